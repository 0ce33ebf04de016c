"""The decoding against time: every variable, the selected ones, and the unexplained checks."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QShowEvent

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.decoding.timeline import Timeline
from dsbp_gui.ui.decode.model import DecodeModel
from dsbp_gui.ui.drawing import Drawing
from dsbp_gui.ui.graph.painting import DECADES, on_log_scale
from dsbp_gui.ui.plotting import plot_drawing, plot_item, style_plot
from dsbp_gui.ui.theme import LIGHT, PAULI_LINES, Theme
from dsbp_gui.ui.widgets import described

_MOST_CURVES = 8


class HistoryPlots(pg.GraphicsLayoutWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        super().__init__()
        self.heat, self.curves, self.checks = self.plots = [plot_item() for _ in range(3)]
        self.cursors = [pg.InfiniteLine() for _ in self.plots]
        for column, plot in enumerate(self.plots):
            self.addItem(plot)
            self.ci.layout.setColumnStretchFactor(column, (4, 4, 3)[column])
            plot.setMouseEnabled(False, False)
        self.heat.invertY()
        self._legend = self.curves.addLegend(offset=(-2, 2), colCount=4, horSpacing=2)
        self._legend.setAcceptedMouseButtons(Qt.MouseButton.NoButton)

    def draw(self, timeline: Timeline, variables: list[int], theme: Theme, log_scale: bool) -> None:
        self.setBackground(theme.canvas)
        self._legend.setLabelTextColor(theme.text)
        graph, history, iterations = timeline.graph, timeline.belief_history, timeline.iterations
        in_error = history[:, :, 1:].sum(axis=2)
        scale = f", log over {DECADES} decades" if log_scale else ""
        titles = (
            f"Belief in an error: blank 0, solid 1{scale}",
            "Belief of "
            f"{', '.join(map(graph.variable_name, variables[:3]))}{' …' * (len(variables) > 3)}"
            if variables
            else "Select a node for its beliefs",
            "Unexplained checks",
        )
        stride = -(-iterations // 6)
        for plot, title, cursor in zip(self.plots, titles, self.cursors, strict=True):
            plot.clear()
            style_plot(plot, theme, "", "iteration")
            plot.setTitle(title, color=theme.text, size=f"{self.font().pointSize()}pt")
            plot.titleLabel.setMinimumWidth(1)
            plot.setXRange(-0.5, iterations + 0.5, padding=0)
            plot.getAxis("bottom").setTicks(
                [[(i, str(i)) for i in range(0, iterations + 1, stride)]]
            )
            cursor.setPen(pg.mkPen(theme.accent, width=2))
            cursor.setZValue(10)
            plot.addItem(cursor)

        image = pg.ImageItem((on_log_scale(in_error) if log_scale else in_error).T, levels=(0, 1))
        image.setColorMap(pg.ColorMap([0, 1], [QColor(theme.canvas), QColor(theme.suspicion)]))
        image.setRect(QRectF(-0.5, -0.5, iterations + 1, graph.variables))
        self.heat.addItem(image)
        self.heat.setYRange(-0.5, graph.variables - 0.5, padding=0)
        named = (
            range(graph.variables)
            if graph.variables <= 10
            else sorted({0, graph.code.n // 2, graph.code.n, graph.variables - 1})
        )
        self.heat.getAxis("left").setTicks([[(v, graph.variable_name(v)) for v in named]])

        lines = [
            (graph.variable_name(v), in_error[:, v], theme.curves[i], i % 3 + 1)
            for i, v in enumerate(variables)
        ]
        if len(variables) == 1 and variables[0] < graph.code.n:
            colours = (theme.muted, *theme.paulis[1:])
            lines = [(LETTERS[v], history[:, variables[0], v], colours[v], v) for v in range(4)]
        self.curves.setLogMode(y=log_scale)
        for name, values, colour, style in lines:
            pen = pg.mkPen(colour, width=2 if style else 1, style=PAULI_LINES[style])
            self.curves.plot(np.maximum(values, 10.0**-DECADES), pen=pen, name=name)
        self.curves.setYRange(*((-DECADES, 1.5) if log_scale else (0, 1.3)), padding=0.02)
        ticks = (
            [(-p, f"1e-{p}" if p else "1") for p in (0, 3, 6)]
            if log_scale
            else [(p, f"{p:g}") for p in (0, 0.5, 1)]
        )
        self.curves.getAxis("left").setTicks([ticks])

        unexplained = [
            int(timeline.frame(0).unexplained.sum()),
            *(s.unexplained for s in timeline.trace.snapshots),
        ]
        self.checks.addItem(
            pg.BarGraphItem(
                x=np.arange(iterations + 1),
                height=unexplained,
                width=0.8,
                brush=theme.warning,
                pen=pg.mkPen(None),
            )
        )
        most = max(*unexplained, 1)
        self.checks.setYRange(0, most * 1.1, padding=0)
        self.checks.getAxis("left").setTicks(
            [[(count, str(count)) for count in {0, most // 2, most}]]
        )


class HistoryPanel(HistoryPlots):
    def __init__(self, model: DecodeModel) -> None:
        super().__init__()
        described(
            self,
            "History",
            "Click anywhere to go to that moment. A click on the heat map also selects its node.",
        )
        self.setMinimumHeight(170)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._model, self._preferences = model, model.session.preferences
        self.scene().sigMouseClicked.connect(self._click)
        for signal in (model.decoded, model.selected, self._preferences.changed):
            signal.connect(self._redraw)
        model.stepped.connect(self._move_cursors)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._redraw()

    def drawing(self) -> Drawing | None:
        if not (side := self._model.watched):
            return None
        plots = HistoryPlots()
        plots.draw(side.timeline, self._variables(), LIGHT, self._preferences.log_scale)
        for cursor in plots.cursors:
            cursor.hide()
        return plot_drawing(plots, QSize(1100, 320))

    def _variables(self) -> list[int]:
        return [v for v in self._model.selection if v < self._model.shot.graph.variables][
            -_MOST_CURVES:
        ]

    def _redraw(self) -> None:
        if self.isVisible() and (side := self._model.watched):
            self.draw(
                side.timeline,
                self._variables(),
                self._preferences.theme,
                self._preferences.log_scale,
            )
            self._move_cursors()

    def _move_cursors(self) -> None:
        if self.isVisible() and (side := self._model.watched):
            for cursor in self.cursors:
                cursor.setValue(side.timeline.time(side.frame.step.index))

    def _click(self, event: Any) -> None:
        plot = next(
            (p for p in self.plots if p.vb.sceneBoundingRect().contains(event.scenePos())), None
        )
        if plot is not None and (side := self._model.watched):
            point = plot.vb.mapSceneToView(event.scenePos())
            self._model.go_to_own(side, side.timeline.end_of(round(point.x())))
            if plot is self.heat:
                self._model.select(min(max(round(point.y()), 0), side.timeline.graph.variables - 1))
