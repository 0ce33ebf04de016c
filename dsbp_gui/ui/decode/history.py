"""The decoding against time: every variable, the selected ones, and the unexplained checks."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QShowEvent

from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.codes.arrays import Floats
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.graph.painting import DECADES, on_log_scale
from dsbp_gui.ui.widgets import described
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.plotting import line_scale, plot_drawing, plot_item, style_plot
from dsbp_gui.ui.widgets.theme import LIGHT, PAULI_LINES, Theme

_MOST_CURVES, _MOST_BANDS = 5, 60


def _band(model: FaultModel) -> int:
    """How many variables share a row of the heat map."""
    return -(-model.variables // _MOST_BANDS)


class HistoryPlots(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    def __init__(self, caption: str = "") -> None:
        super().__init__()
        self._caption = caption
        self.heat, self.curves, self.checks = self.plots = [plot_item() for _ in range(3)]
        self.cursors = [pg.InfiniteLine() for _ in self.plots]
        for column, plot in enumerate(self.plots):
            self.addItem(plot)
            self.ci.layout.setColumnStretchFactor(column, (4, 4, 3)[column])
            plot.setMouseEnabled(False, False)
        self.ci.setContentsMargins(4, 0, 8, 0)
        self.heat.invertY()

    def draw(self, timeline: Timeline, variables: list[int], theme: Theme, log_scale: bool) -> None:
        """With no variables, the curves are those of the one most often believed to be in error."""
        self.setBackground(theme.canvas)
        iterations = timeline.iterations
        ticks = [(i, str(i)) for i in range(0, iterations + 1, -(-iterations // 5))]
        for plot, cursor in zip(self.plots, self.cursors, strict=True):
            plot.clear()
            style_plot(plot, theme, self.font(), "", self._caption)
            plot.setXRange(-0.5, iterations + 0.5, padding=0)
            plot.getAxis("bottom").setTicks([ticks])
            cursor.setPen(pg.mkPen(theme.accent, width=2 * line_scale(self)))
            cursor.setZValue(10)
            plot.addItem(cursor)
        in_error = timeline.belief_history[:, :, 1:].sum(axis=2)
        titles = (
            self._draw_heat(timeline.model, in_error, theme, log_scale),
            self._draw_curves(
                timeline, variables or [int(in_error.sum(axis=0).argmax())], theme, log_scale
            ),
            self._draw_checks(timeline, theme),
        )
        for plot, title in zip(self.plots, titles, strict=True):
            plot.setTitle(title, color=theme.text, size=f"{self.font().pointSize()}pt")
            plot.titleLabel.setMinimumWidth(1)

    def _draw_heat(self, model: FaultModel, in_error: Floats, theme: Theme, log_scale: bool) -> str:
        # A row thinner than a pixel would be dropped, so a band shows the most suspect of its rows.
        band = _band(model)
        bands = np.maximum.reduceat(in_error, np.arange(0, model.variables, band), axis=1)
        image = pg.ImageItem((on_log_scale(bands) if log_scale else bands).T, levels=(0, 1))
        image.setColorMap(pg.ColorMap([0, 1], [QColor(theme.canvas), QColor(theme.suspicion)]))
        image.setRect(QRectF(-0.5, -0.5, len(bands), band * bands.shape[1]))
        self.heat.addItem(image)
        self.heat.setYRange(-0.5, model.variables - 0.5, padding=0)
        named = {0, model.variables // 2, model.variables - 1}
        self.heat.getAxis("left").setTicks([[(v, model.variable_name(v)) for v in named]])
        return f"Belief in an error{' (log)' * log_scale}, by iteration"

    def _draw_curves(
        self, timeline: Timeline, variables: list[int], theme: Theme, log_scale: bool
    ) -> str:
        model, history, title = timeline.model, timeline.belief_history, "Error on"
        lines = [
            (model.variable_name(v), history[:, v, 1:].sum(axis=1), theme.curves[i], i % 3 + 1)
            for i, v in enumerate(variables)
        ]
        if len(variables) == 1 and not model.binary[variables[0]]:
            colours, title = (
                (theme.muted, *theme.paulis[1:]),
                f"{model.variable_name(variables[0])}:",
            )
            lines = [(LETTERS[v], history[:, variables[0], v], colours[v], v) for v in range(4)]
        for name, values, colour, style in lines:
            pen = pg.mkPen(
                colour, width=(2 if style else 1) * line_scale(self), style=PAULI_LINES[style]
            )
            self.curves.plot(on_log_scale(values) if log_scale else values, pen=pen, name=name)
            title += f" <span style='color: {colour}'>{'—━╍┉'[style]}{name}</span>"
        self.curves.setYRange(0, 1, padding=0.06)
        marks = (f"1e-{DECADES}", f"1e-{DECADES // 2}", "1") if log_scale else ("0", "0.5", "1")
        self.curves.getAxis("left").setTicks([list(zip((0, 0.5, 1), marks, strict=True))])
        return title

    def _draw_checks(self, timeline: Timeline, theme: Theme) -> str:
        counts = [
            int(timeline.frame(0).unexplained.sum()),
            *(s.unexplained for s in timeline.trace.snapshots),
        ]
        bars = {"x": np.arange(len(counts)), "height": counts, "width": 0.8}
        self.checks.addItem(pg.BarGraphItem(**bars, brush=theme.warning, pen=pg.mkPen(None)))
        most = max(*counts, 1)
        self.checks.setYRange(0, most * 1.1, padding=0)
        self.checks.getAxis("left").setTicks(
            [[(count, str(count)) for count in {0, most // 2, most}]]
        )
        return "Unexplained checks"


class HistoryPanel(HistoryPlots):
    def __init__(self, state: DecodeState) -> None:
        super().__init__()
        described(
            self,
            "History",
            "Click anywhere to go to that moment. A click on the heat map also selects its node.",
        )
        self.setMinimumHeight(130)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._state, self._preferences = state, state.session.preferences
        self.scene().sigMouseClicked.connect(self._click)
        for signal in (state.decoded, state.selected, self._preferences.changed):
            signal.connect(self._redraw)
        state.stepped.connect(self._move_cursors)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._redraw()

    def drawing(self) -> Drawing | None:
        if not (side := self._state.watched):
            return None
        plots = HistoryPlots("iteration")
        plots.draw(side.timeline, self._variables(), LIGHT, self._preferences.log_scale)
        for cursor in plots.cursors:
            cursor.hide()
        return plot_drawing(plots, QSize(1100, 320))

    def _variables(self) -> list[int]:
        return [v for v in self._state.selection if self._state.shot.model.check_at(v) is None][
            -_MOST_CURVES:
        ]

    def _redraw(self) -> None:
        if self.isVisible() and (side := self._state.watched):
            self.draw(
                side.timeline,
                self._variables(),
                self._preferences.theme,
                self._preferences.log_scale,
            )
            self._move_cursors()
        else:
            for plot in self.plots:
                plot.clear()

    def _move_cursors(self) -> None:
        if self.isVisible() and (side := self._state.watched):
            for cursor in self.cursors:
                cursor.setValue(side.timeline.time(side.frame.step.index))

    def _click(self, event: Any) -> None:
        plot = next(
            (p for p in self.plots if p.vb.sceneBoundingRect().contains(event.scenePos())), None
        )
        if plot is not None and (side := self._state.watched):
            point = plot.vb.mapSceneToView(event.scenePos())
            step = side.timeline.end_of(round(point.x()))
            self._state.go_to_own(side, step)
            if plot is self.heat:
                model, band = side.timeline.model, _band(side.timeline.model)
                first = min(max(round(point.y()), 0), model.variables - 1) // band * band
                beliefs = side.timeline.frame(step).beliefs
                self._state.select(first + int(beliefs[first : first + band, 0].argmin()))
