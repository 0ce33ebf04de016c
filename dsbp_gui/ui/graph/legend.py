"""The key to the graph, drawn with the graph's own glyphs."""

from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.ui.drawing import Drawing
from dsbp_gui.ui.graph import glyphs
from dsbp_gui.ui.graph.painting import DECADES, edge_pen
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.graph.stamps import Stamper
from dsbp_gui.ui.theme import Theme

_Entry = tuple[glyphs.Glyph | int, str]  # a glyph, or the Pauli of an edge


class Legend:
    """Entries flow into as many centred lines as the width needs."""

    def __init__(self, entries: tuple[_Entry, ...], width: int, pixels: int) -> None:
        self._font, self._pixels, self.width = glyphs.font_of(pixels), pixels, width
        metrics = QFontMetricsF(self._font)
        self._lines: list[list[tuple[_Entry, float]]] = [[]]
        for entry in entries:
            size = 3.4 * pixels + metrics.horizontalAdvance(entry[1])
            if self._lines[-1] and sum(other for _, other in self._lines[-1]) + size > width:
                self._lines.append([])
            self._lines[-1].append((entry, size))
        self.height = 2 * pixels * len(self._lines) + 6

    def draw(self, painter: QPainter, theme: Theme, top: float) -> None:
        unit = self._pixels
        painter.fillRect(QRectF(0, top, self.width, self.height), QColor(theme.canvas))
        for number, line in enumerate(self._lines):
            x, y = (
                (self.width - sum(size for _, size in line) + unit) / 2,
                top + 3 + unit * (2 * number + 1),
            )
            for (sample, text), size in line:
                if isinstance(sample, int):
                    painter.setPen(edge_pen(theme, sample, unit / 7))
                    painter.drawLine(QPointF(x - 0.2 * unit, y), QPointF(x + 1.8 * unit, y))
                else:
                    radius = unit * {glyphs.Message: 1.3, glyphs.Ring: 0.4}.get(type(sample), 0.75)
                    Stamper(painter, theme, radius, None).draw(sample, x + unit, y)
                painter.setFont(self._font)
                painter.setPen(QColor(theme.muted))
                painter.drawText(
                    QRectF(x + 2.1 * unit, y - unit, size, 2 * unit),
                    Qt.AlignmentFlag.AlignVCenter,
                    text,
                )
                x += size


def legend_for(picture: Picture, width: int, pixels: int = 12) -> Legend:
    return _legend(_entries(picture), width, pixels)


_legend = lru_cache(maxsize=8)(Legend)


@lru_cache(maxsize=8)
def legend_image(legend: Legend, theme: Theme, density: float) -> QImage:
    return Drawing(QSize(legend.width, legend.height), lambda p: legend.draw(p, theme, 0)).image(
        density
    )


def _entries(picture: Picture) -> tuple[_Entry, ...]:
    entries: list[_Entry] = [(value, LETTERS[value]) for value in (1, 2, 3)]
    if picture.structure_only:
        entries += [
            (glyphs.DataNode(0, 0, 0, glyphs.BLANK, False), "qubit"),
            (glyphs.Check(glyphs.BLANK, False, False), "check"),
            (glyphs.SyndromeNode(0, glyphs.BLANK, False), "syndrome bit"),
        ]
    else:
        scale = f" (log, {DECADES} decades)" if picture.log_scale else ""
        entries += [
            (glyphs.DataNode(14, 10, 12, glyphs.BLANK, False), f"qubit's belief{scale}"),
            (glyphs.Check(1, False, False), "check reads 1"),
            (glyphs.Check(0, True, False), "unexplained"),
            (glyphs.SyndromeNode(30, glyphs.BLANK, False), "belief in a flip"),
            (glyphs.Badge(1), "true error"),
            (glyphs.Message(False, 4, 0), "+ commutes"),
            (glyphs.Message(True, 4, 0), "− anticommutes"),
        ]
    if picture.marks.meaning:
        entries.append((glyphs.Ring(False), picture.marks.meaning))
    return tuple(entries)
