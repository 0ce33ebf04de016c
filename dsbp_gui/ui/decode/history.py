"""The panel that shows the focus's beliefs against time, and leads to any moment of them."""

import numpy as np
from PySide6.QtCore import QPointF, QSize, Qt
from PySide6.QtGui import (
    QColor,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QScrollArea, QWidget

from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.history_chart import HistoryChart
from dsbp_gui.ui.decode.history_figure import history_figure
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.decode.verdict import SIDE_NAMES
from dsbp_gui.ui.figures.style import Style
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.projection import magnification_of
from dsbp_gui.ui.widgets.theme import LIGHT, Theme

_ALL_VARIABLES_UP_TO = 12


class HistoryPanel(QScrollArea):
    def __init__(self, state: DecodeState) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName("History")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumHeight(60)
        self._state, self.rows = state, _Rows(state)
        self.setWidget(self.rows)

    def drawing(self, theme: Theme = LIGHT) -> Drawing | None:
        if not (chart := self.rows.present_chart(self.width())):
            return None
        names = [decoder_title(side) for side in self._state.sides]
        return history_figure(chart, names, Style(theme=theme))


def decoder_title(side: Side) -> str:
    if side.decoding.audit:
        return "the recorded run"
    return decoder_name(side.timeline.trace.settings, side.timeline.model)


class _Rows(QWidget):
    def __init__(self, state: DecodeState) -> None:
        super().__init__()
        w.described(
            self, "Beliefs by iteration", "Click to go to that iteration and select that node."
        )
        self._state, self._preferences = state, state.session.preferences
        self.chart: HistoryChart | None = None
        self._image = QImage()
        for signal in (state.decoded, state.selected, self._preferences.changed):
            signal.connect(self._redraw)
        state.stepped.connect(self.update)

    def present_chart(self, width: int) -> HistoryChart | None:
        state, model = self._state, self._state.shot.model
        if not state.playback:
            return None
        selected = [node for node in state.selection if model.check_at(node) is None]
        variables = sorted(state.playback.focus.variables, key=lambda v: not state.shot.faults[v])
        if model.variables <= _ALL_VARIABLES_UP_TO:
            possible = sum(np.isfinite(s.timeline.trace.log_priors[:, 1:]) for s in state.sides)
            variables = np.flatnonzero(np.any(possible, axis=1) | (state.shot.faults > 0)).tolist()
        timelines = [side.timeline for side in state.sides]
        return HistoryChart(
            timelines,
            SIDE_NAMES if len(timelines) == 2 else [""],
            list(dict.fromkeys([*(v for v in selected if v not in variables), *variables])),
            selected,
            state.shot.faults,
            self._preferences.log_scale,
            width,
        )

    def showEvent(self, event: QShowEvent) -> None:
        self._redraw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if event.size().width() != event.oldSize().width():
            self._redraw()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._preferences.theme
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.canvas))
            if not (chart := self.chart):
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, "Decoding…")
                return
            painter.drawImage(0, 0, self._image)
            painter.scale(magnification_of(self), magnification_of(self))
            painter.setPen(QPen(QColor(theme.accent), 2))
            for side in self._state.sides:
                x = chart.x_of(side.index, side.timeline.time(side.frame.step.index))
                painter.drawLine(QPointF(x, chart.tops[0] - 28), QPointF(x, chart.tops[-1]))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.chart:
            place = event.position() / magnification_of(self)
            index, iteration, variable = self.chart.place_at(place)
            state = self._state
            state.watch(index)
            state.go_to_own(state.sides[index], state.sides[index].timeline.end_of(iteration))
            if variable is not None:
                state.select(variable)

    def _redraw(self) -> None:
        zoom = magnification_of(self)
        width = round(self.width() / zoom)
        self.chart = chart = self.present_chart(width) if self.isVisible() else None
        if chart:
            self.setMinimumHeight(round(zoom * chart.height))
            ratio = self.devicePixelRatioF()
            self._image = QImage(
                QSize(chart.width, chart.height) * (zoom * ratio), QImage.Format.Format_RGB32
            )
            self._image.setDevicePixelRatio(ratio)
            self._image.fill(QColor(self._preferences.theme.canvas))
            with QPainter(self._image) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                painter.scale(zoom, zoom)
                chart.paint(painter, self._preferences.theme)
        self.update()
