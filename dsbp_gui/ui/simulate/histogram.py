"""How many iterations the shots of a point took."""

import math

from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.graph.glyphs import font_of
from dsbp_gui.wording import round_stride, superscript

_LEFT, _TOP, _BOTTOM, _MOST_BARS, _MOST_DECADES = 34, 16, 14, 55, 12
_Align = Qt.AlignmentFlag


class IterationHistogram(QWidget):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        w.described(
            self,
            "Iteration histogram",
            "The share of shots that end after each number of iterations, on a log scale. The bar "
            "at the limit includes those on which BP did not converge.",
        )
        self.setFixedHeight(92)
        self._preferences = preferences
        self.chances: dict[int, float] = {}
        self._limit = 1

    def show_chances(self, chances: dict[int, float], limit: int) -> None:
        self.chances, self._limit = {count: p for count, p in chances.items() if p > 0}, limit
        self.setVisible(bool(self.chances))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, group = self._preferences.theme, -(-self._limit // _MOST_BARS)
        bars = [0.0] * -(-self._limit // group)
        for count, chance in self.chances.items():
            bars[min((count - 1) // group, len(bars) - 1)] += chance
        decades = min(
            math.ceil(0.2 - math.log10(min(filter(None, bars), default=1))), _MOST_DECADES
        )
        area = QRectF(self.rect()).adjusted(_LEFT, _TOP, -8, -_BOTTOM)
        pitch = area.width() / len(bars)
        with QPainter(self) as painter:
            painter.fillRect(area, QColor(theme.canvas))
            for index, chance in enumerate(bars):
                height = (
                    area.height() * max(1 + math.log10(chance) / decades, 0.02) if chance else 0
                )
                bar = QRectF(area.left() + index * pitch, area.bottom() - height, pitch - 1, height)
                painter.fillRect(
                    bar, QColor(theme.warning if index == len(bars) - 1 else theme.accent)
                )
            painter.setFont(font_of(10))
            painter.setPen(QColor(theme.muted))
            painter.drawText(
                QRectF(0, 0, self.width(), _TOP), "Share of shots, by iterations taken"
            )
            for y, text in ((area.top(), "1"), (area.bottom() - 11, f"10{superscript(-decades)}")):
                painter.drawText(QRectF(0, y, _LEFT - 3, 12), _Align.AlignRight, text)
            stride = round_stride(self._limit / 6)
            for count in range(stride, self._limit + 1, stride):
                x = area.left() + (count - 0.5) / group * pitch
                painter.drawText(
                    QRectF(x - 20, area.bottom(), 40, _BOTTOM), _Align.AlignCenter, str(count)
                )
