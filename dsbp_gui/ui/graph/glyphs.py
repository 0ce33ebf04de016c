"""The marks that the graph is made of. Each is a value that can draw itself about the origin."""

import math
from collections.abc import Hashable
from functools import lru_cache
from typing import NamedTuple, Protocol

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.ui.widgets.theme import Theme, blend

PIE_STEPS = 60
HEADINGS = 48
# In place of a decision, a bit or a heading that is not to be shown.
BLANK = -1
DIAMOND = 0.66
_LEGIBLE_RADIUS = 7
_FADE = 0.68
_CENTRED = Qt.AlignmentFlag.AlignCenter


class Glyph(Hashable, Protocol):
    def draw(self, painter: QPainter, theme: Theme, r: float) -> None:
        """`r` is the radius of a data node."""

    def reach(self, r: float) -> float:
        """How far from the origin anything is drawn."""


def font_of(pixels: float, *, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(max(round(pixels), 1))
    font.setBold(bold)
    return font


def _square(half: float) -> QRectF:
    return QRectF(-half, -half, 2 * half, 2 * half)


def _ink(colour: str, theme: Theme, faded: bool) -> QColor:
    return blend(colour, theme.canvas, _FADE * faded)


def _line(colour: QColor | str, r: float, weight: float = 1) -> QPen:
    pen = QPen(QColor(colour), weight * min(max(r / 12, 0.7), 2.2))
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    return pen


def _letter(
    painter: QPainter, text: str, colour: QColor | str, pixels: float, at: QPointF | None = None
) -> None:
    painter.setFont(font_of(pixels, bold=True))
    painter.setPen(QColor(colour))
    painter.drawText(_square(2 * pixels).translated(at or QPointF()), _CENTRED, text)


class DataNode(NamedTuple):
    """A pie of the belief, in steps of 1/PIE_STEPS, lettered with the hard decision."""

    x: int
    y: int
    z: int
    decision: int
    faded: bool

    def reach(self, r: float) -> float:
        return r + 2

    def draw(self, painter: QPainter, theme: Theme, r: float) -> None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(_ink(theme.paulis[0], theme, self.faded))
        painter.drawEllipse(_square(r))
        start = 0.0
        for value, steps in enumerate((self.x, self.y, self.z), 1):
            if turn := steps / PIE_STEPS:
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(_ink(theme.paulis[value], theme, self.faded))
                painter.drawPie(_square(r), round(5760 * (0.25 - start)), round(-5760 * turn))
                if r >= 19 and 0.08 < turn < 0.9:
                    angle = math.tau * (start + turn / 2)
                    place = QPointF(math.sin(angle), -math.cos(angle)) * 0.77 * r
                    _letter(painter, LETTERS[value], "#FFFFFF", 0.34 * r, place)
                start += turn
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.setPen(_line(_ink(theme.muted, theme, self.faded), r))
        painter.drawEllipse(_square(r))
        if self.decision != BLANK and r >= _LEGIBLE_RADIUS:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(theme.canvas))
            painter.drawEllipse(_square(0.55 * r))
            ink = _ink(theme.text if self.decision else theme.muted, theme, self.faded)
            _letter(painter, LETTERS[self.decision], ink, max(0.72 * r, 8))


class SyndromeNode(NamedTuple):
    """A diamond that fills from below with the belief in a flip."""

    level: int
    decision: int
    faded: bool

    def reach(self, r: float) -> float:
        return DIAMOND * r + 3

    def draw(self, painter: QPainter, theme: Theme, r: float) -> None:
        half, share = DIAMOND * r, self.level / PIE_STEPS
        corners = [QPointF(0, half), QPointF(half, 0), QPointF(0, -half), QPointF(-half, 0)]
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.canvas))
        painter.drawPolygon(corners)
        if self.level:
            # The filled area, not its height, is the belief.
            rise = half * math.sqrt(2 * min(share, 1 - share))
            top = half - rise if share <= 0.5 else rise - half
            water = QPolygonF(QRectF(-half, top, 2 * half, 2 * half))
            painter.setBrush(_ink(theme.suspicion, theme, self.faded))
            painter.drawPolygon(QPolygonF(corners).intersected(water))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        outline = _ink(theme.text if self.decision > 0 else theme.muted, theme, self.faded)
        painter.setPen(_line(outline, r, 1.5 if self.decision > 0 else 0.8))
        painter.drawPolygon(corners)


class Check(NamedTuple):
    bit: int
    unexplained: bool
    faded: bool

    def reach(self, r: float) -> float:
        return r + 3 if self.unexplained else 0.68 * r + 2

    def draw(self, painter: QPainter, theme: Theme, r: float) -> None:
        half = 0.68 * r
        if self.unexplained:
            painter.setPen(_line(theme.warning, r, 2.2))
            painter.setBrush(QColor(theme.canvas))
            painter.drawRoundedRect(_square(half + max(0.24 * r, 1.5)), 0.25 * r, 0.25 * r)
        painter.setPen(
            _line(_ink(theme.text if self.bit > 0 else theme.muted, theme, self.faded), r)
        )
        painter.setBrush(QColor(theme.text if self.bit > 0 else theme.canvas))
        painter.drawRoundedRect(_square(half), 0.1 * r, 0.1 * r)
        if self.bit != BLANK and r >= 1.5 * _LEGIBLE_RADIUS:
            ink = theme.canvas if self.bit else _ink(theme.muted, theme, self.faded)
            _letter(painter, str(self.bit), ink, 0.75 * r)


class Badge(NamedTuple):
    """An injected error: a Pauli, or 0 for a flip."""

    value: int

    def reach(self, r: float) -> float:
        return max(0.42 * r, 6.0) + 1

    def draw(self, painter: QPainter, theme: Theme, r: float) -> None:
        half = max(0.42 * r, 6.0)
        painter.setPen(QPen(QColor(theme.canvas), 1.5))
        painter.setBrush(QColor(theme.paulis[self.value] if self.value else theme.suspicion))
        painter.drawRoundedRect(_square(half), 0.45 * half, 0.45 * half)
        _letter(painter, LETTERS[self.value] if self.value else "!", theme.canvas, 1.45 * half)


class Ring(NamedTuple):
    """Around a selected node."""

    small: bool = False

    def reach(self, r: float) -> float:
        return 1.25 * r + 5

    def draw(self, painter: QPainter, theme: Theme, r: float) -> None:
        painter.setPen(_line(theme.accent, max(r, 12), 1.6))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(_square(1.25 * r * (0.62 if self.small else 1) + 2))


class Tag(NamedTuple):
    """What a tool says of a node: round and hollow, where the badge of a true error is square."""

    text: str
    tone: int

    def reach(self, r: float) -> float:
        return self.height(r) * (0.5 + 0.28 * (len(self.text) - 1))

    def height(self, r: float) -> float:
        return min(max(0.85 * r, 14), 20)

    def draw(self, painter: QPainter, theme: Theme, r: float) -> None:
        half, height = self.reach(r), self.height(r)
        painter.setPen(QPen(QColor(theme.tones[self.tone]), 1.6))
        painter.setBrush(QColor(theme.canvas))
        painter.drawRoundedRect(
            QRectF(-half, -height / 2, 2 * half, height), height / 2, height / 2
        )
        _letter(painter, self.text, theme.tones[self.tone], 0.7 * height)


class Face(NamedTuple):
    value: int

    def reach(self, r: float) -> float:
        return r

    def draw(self, painter: QPainter, theme: Theme, r: float) -> None:
        painter.fillRect(_square(0.9 * r), blend(theme.paulis[self.value], theme.canvas, 0.78))


class Count(NamedTuple):
    """Of hidden neighbours, as the legend shows it."""

    def reach(self, r: float) -> float:
        return r

    def draw(self, painter: QPainter, theme: Theme, r: float) -> None:
        _letter(painter, "(+9)", theme.accent, 1.05 * r)


class Message(NamedTuple):
    """Hollow for a positive message, solid for a negative one, and larger the surer it is."""

    negative: bool
    strength: int  # 0 to 4
    heading: int  # in 1/HEADINGS of a turn; BLANK for a mere dot, far from any error

    def reach(self, r: float) -> float:
        return 0.3 * self._size(r) + 1 if self.heading == BLANK else 1.1 * self._size(r) + 2

    def draw(self, painter: QPainter, theme: Theme, r: float) -> None:
        size = self._size(r)
        colour = theme.suspicion if self.negative else theme.text
        if self.heading == BLANK:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(blend(colour, theme.canvas, 0.6))
            painter.drawEllipse(_square(0.3 * size))
            return
        painter.rotate(360 * self.heading / HEADINGS)
        painter.setPen(_line(colour, r, 0.9))
        painter.setBrush(QColor(colour if self.negative else theme.canvas))
        outline = ((1.1, 0), (-0.8, 0.75), (-0.35, 0), (-0.8, -0.75))
        painter.drawPolygon([QPointF(x * size, y * size) for x, y in outline])

    def _size(self, r: float) -> float:
        return min(max(0.42 * r, 5.0), 14) * (0.5 + 0.125 * self.strength)


@lru_cache(maxsize=4096)
def text_size(text: str, pixels: int, bold: bool = False) -> tuple[float, float]:
    metrics = QFontMetricsF(font_of(pixels, bold=bold))
    return metrics.horizontalAdvance(text), metrics.height()


def text_box(text: str, font: QFont, centre: QPointF) -> QRectF:
    width, height = text_size(text, font.pixelSize(), font.bold())
    return QRectF(centre.x() - width / 2 - 3, centre.y() - height / 2, width + 6, height)


class Words(NamedTuple):
    """Texts, each with its colour, centred on one line."""

    parts: tuple[tuple[str, str], ...]
    pixels: int
    backed: bool
    bold: bool = False

    @property
    def size(self) -> tuple[float, float]:
        return text_size("".join(text for text, _ in self.parts), self.pixels, self.bold)

    def draw(self, painter: QPainter, theme: Theme) -> None:
        (width, height), font = self.size, font_of(self.pixels, bold=self.bold)
        if self.backed:
            paper = QColor(theme.canvas)
            paper.setAlpha(200)
            painter.fillRect(QRectF(-width / 2 - 1, 2 - height / 2, width + 2, height - 4), paper)
        painter.setFont(font)
        x, base = -width / 2, round(QFontMetricsF(font).ascent() - height / 2)
        for text, colour in self.parts:
            if text:
                painter.setPen(QColor(colour))
                painter.drawText(QPointF(x, base), text)
                x += text_size(text, self.pixels, self.bold)[0]
