"""The key to the graph, drawn with the graph's own glyphs."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.graph import glyphs
from dsbp_gui.ui.graph.painting import DECADES, edge_pen
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.graph.stamps import Stamper
from dsbp_gui.ui.widgets.theme import Theme

PIXELS, _PROJECTED_PIXELS = 12, 17
_Entry = tuple[glyphs.Glyph | int, str]  # a glyph, or the Pauli of an edge


class Legend:
    """Entries flow into as many centred lines as the width needs."""

    def __init__(self, entries: tuple[_Entry, ...], width: int, pixels: int = PIXELS) -> None:
        self._font, self._pixels, self.width = glyphs.font_of(pixels), pixels, width
        metrics = QFontMetricsF(self._font)
        self._lines: list[list[tuple[_Entry, float]]] = [[]]
        for entry in entries:
            size = 3.0 * pixels + metrics.horizontalAdvance(entry[1])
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


class LegendBar(QWidget):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.setAccessibleName("Legend")
        self._preferences, self._pixels = preferences, PIXELS
        self._entries: tuple[_Entry, ...] = ()

    def explain(self, picture: Picture) -> None:
        if (entries := entries_for(picture)) != self._entries:
            self._entries = entries
            self._lay_out()

    def set_large(self, large: bool) -> None:
        self._pixels = _PROJECTED_PIXELS if large else PIXELS
        self._lay_out()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._lay_out()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            theme, legend = (
                self._preferences.theme,
                Legend(self._entries, self.width(), self._pixels),
            )
            painter.fillRect(self.rect(), QColor(theme.canvas))
            legend.draw(painter, theme, self.height() - legend.height)

    def _lay_out(self) -> None:
        # Room is kept for the rings' entry, so that the graph does not jump when it appears.
        lasting = tuple(entry for entry in self._entries if not isinstance(entry[0], glyphs.Ring))
        fullest = (*lasting, (glyphs.Ring(False), "often in a failure"))
        self.setFixedHeight(Legend(fullest, self.width(), self._pixels).height)
        self.update()


def entries_for(picture: Picture) -> tuple[_Entry, ...]:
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
            (glyphs.DataNode(14, 10, 12, glyphs.BLANK, False), f"belief{scale}"),
            (glyphs.Check(1, False, False), "reads 1"),
            (glyphs.Check(0, True, False), "unexplained"),
            (glyphs.SyndromeNode(30, glyphs.BLANK, False), "flip belief"),
            (glyphs.Badge(1), "true error"),
            (glyphs.Message(False, 4, 0), "commutes"),
            (glyphs.Message(True, 4, 0), "anticommutes"),
        ]
    if picture.marks.meaning:
        entries.append((glyphs.Ring(False), picture.marks.meaning))
    return tuple(entries)
