"""The timeline: a slider that marks iterations, tries, post-processors and the first wrong turn."""

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFontMetricsF,
    QHelpEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QPen,
)
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from dsbp_gui.analysis.landmarks import Mark, marks_of
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.graph.glyphs import font_of
from dsbp_gui.ui.widgets.theme import Theme

_END_ROOM, _SNAP, _TRACK = 8, 4, 20
_FLAGS = ("difference", "turn")  # the marks of where something went wrong
_SHARE_OF_POST_STEP = 0.035  # of the width


class Scrubber(QWidget):
    moved = Signal(object)  # to a tick, which may not fit a C integer

    def __init__(self, state: DecodeState) -> None:
        super().__init__()
        w.described(
            self, "Timeline", "Click a mark to go there, or drag to move through the steps."
        )
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setMinimumSize(80, 30)
        self._state = state
        self._concealed = False
        self.marks: list[Mark] = []
        self._drawn: tuple[object, QImage] = (None, QImage())
        self._breaks = ([0.0, 1.0], [0.0, 1.0])  # ticks, and their shares of the width
        state.decoded.connect(self._find_marks)
        state.revealed.connect(self._find_marks)
        state.stepped.connect(self.update)
        self._find_marks()

    def set_concealed(self, concealed: bool) -> None:
        """The mark of a wrong turn would give a verdict away."""
        self._concealed = concealed
        self._find_marks()

    def x_of(self, tick: int) -> float:
        return _END_ROOM + float(np.interp(tick, *self._breaks)) * (self.width() - 2 * _END_ROOM)

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, here = self._state.session.preferences.theme, self.x_of(self._state.tick)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for shade, end in ((theme.border, self.width() - _END_ROOM), (theme.accent, here)):
                painter.setPen(QPen(QColor(shade), 4, c=Qt.PenCapStyle.RoundCap))
                painter.drawLine(QPointF(_END_ROOM, _TRACK), QPointF(end, _TRACK))
            painter.drawImage(0, 0, self._marks_image(theme))
            painter.setPen(QPen(QColor(theme.accent), 3 if self.hasFocus() else 2))
            painter.setBrush(QColor(theme.field))
            painter.drawEllipse(QPointF(here, _TRACK), 5, 5)

    def _marks_image(self, theme: Theme) -> QImage:
        """The marks as an image, since they stay as they are from step to step."""
        ratio = self.devicePixelRatioF()
        if self._drawn[0] != (key := (self.marks, self._state.grain, self.size(), theme, ratio)):
            image = QImage(self.size() * ratio, QImage.Format.Format_ARGB32_Premultiplied)
            image.setDevicePixelRatio(ratio)
            image.fill(0)
            with QPainter(image) as painter:
                painter.setRenderHint(QPainter.RenderHint.Antialiasing)
                self._paint_marks(painter, theme)
            self._drawn = key, image
        return self._drawn[1]

    def _paint_marks(self, painter: QPainter, theme: Theme) -> None:
        painter.setFont(font := font_of(10))
        metrics, taken = QFontMetricsF(font), list[QRectF]()
        colours = dict.fromkeys(_FLAGS, theme.bad) | {"try": theme.text, "post-process": theme.text}
        kind = None
        for mark in self._visible_marks():
            x = self.x_of(mark.tick)
            if mark.kind != kind:
                kind, colour = mark.kind, QColor(colours.get(mark.kind, theme.muted))
                painter.setPen(QPen(colour, 1.5 if kind == "try" else 1))
                painter.setBrush(colour)
            if mark.kind in _FLAGS:
                painter.drawPolygon(
                    [
                        QPointF(x, _TRACK - 2),
                        QPointF(x - 4, _TRACK - 8),
                        QPointF(x + 4, _TRACK - 8),
                    ]
                )
            elif mark.kind == "moment":
                painter.drawEllipse(QPointF(x, _TRACK + 7), 1, 1)
            else:
                reach = 8 if mark.kind == "try" else 5
                painter.drawLine(QPointF(x, _TRACK - reach), QPointF(x, _TRACK + 4))
            if not mark.text:
                continue
            width = metrics.horizontalAdvance(mark.text) + 6
            box = QRectF(min(max(x - width / 2, 0), self.width() - width), 0, width, 12)
            if not any(map(box.intersects, taken)):
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, mark.text)
                taken.append(box)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if mark := self._mark_at(event.position().x()):
            self.moved.emit(mark.tick)
        else:
            self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() and (playback := self._state.playback):
            share = (event.position().x() - _END_ROOM) / (self.width() - 2 * _END_ROOM)
            self.moved.emit(
                playback.nearest_stop(round(np.interp(share, *self._breaks[::-1])), "message")
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # the window's keys for stepping serve here too

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (mark := self._mark_at(event.pos().x())):
            QToolTip.showText(event.globalPos(), w.tooltip(mark.tip), self)
            return True
        return super().event(event)

    def _mark_at(self, x: float) -> Mark | None:
        def distance(mark: Mark) -> float:
            head_start = 2 if mark.kind in _FLAGS else 0
            return abs(self.x_of(mark.tick) - x) - head_start

        near = (mark for mark in self._visible_marks() if distance(mark) <= _SNAP)
        return min(near, key=distance, default=None)

    def _visible_marks(self) -> list[Mark]:
        by_moment = self._state.grain == "moment"
        return [mark for mark in self.marks if by_moment or mark.kind != "moment"]

    def _find_marks(self) -> None:
        playback, side = self._state.playback, self._state.watched
        self.marks = []
        self.update()
        if not (playback and side):
            return
        # A post-processor's few steps get room of their own, however long BP was.
        timelines = [each.timeline for each in playback.decodings]
        counts = [len(each.trace.answer.steps) for each in timelines]
        bp = max(playback.tick_of(i, each.last - counts[i]) for i, each in enumerate(timelines))
        share = min(_SHARE_OF_POST_STEP * max(counts), 0.3) if playback.end > bp else 0
        self._breaks = ([0, bp, playback.end], [0, 1 - share, 1])
        marks = marks_of(playback, side.index)
        is_told = self._state.shows_verdict and not self._concealed
        self.marks = [mark for mark in marks if is_told or mark.kind != "turn"]
