"""The key to the graph, drawn with the graph's own glyphs."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.models.model import BINARY, QUATERNARY
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.graph import glyphs
from dsbp_gui.ui.graph.arrows import drawn_edges, sent_on
from dsbp_gui.ui.graph.faces import face_kinds
from dsbp_gui.ui.graph.highlights import STYLES
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.painting import DECADES, edge_pen
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.graph.stamps import Stamper
from dsbp_gui.ui.widgets.theme import Theme

PIXELS, _PROJECTED_PIXELS, _SMALLEST_PIXELS = 11, 17, 8
_LINES = 2
_Entry = tuple[glyphs.Glyph | int, str]  # a glyph, or the Pauli of an edge


class Legend:
    """Entries flow into as many centred lines as the width needs."""

    def __init__(self, entries: tuple[_Entry, ...], width: int, pixels: int = PIXELS) -> None:
        self._font, self._pixels, self.width = glyphs.font_of(pixels), pixels, width
        metrics = QFontMetricsF(self._font)
        self._lines: list[list[tuple[_Entry, float]]] = [[]]
        for entry in entries:
            size = 3.0 * pixels + metrics.horizontalAdvance(entry[1])
            if (
                self._lines[-1]
                and sum(other for _, other in self._lines[-1]) + size > width - pixels
            ):
                self._lines.append([])
            self._lines[-1].append((entry, size))
        self.height = round(1.55 * pixels * len(self._lines)) + 2

    def draw(self, painter: QPainter, theme: Theme, top: float, room: float = math.inf) -> None:
        """Lines that there is no room for are left out."""
        unit = self._pixels
        painter.fillRect(QRectF(0, top, self.width, self.height), QColor(theme.canvas))
        for number, line in enumerate(self._lines):
            if 1.55 * unit * (number + 1) > room:
                return
            x, y = (
                (self.width - sum(size for _, size in line) + unit) / 2,
                top + 1 + 1.55 * unit * (number + 0.5),
            )
            for (sample, text), size in line:
                if isinstance(sample, int):
                    painter.setPen(edge_pen(theme, sample, unit / 7))
                    painter.drawLine(QPointF(x - 0.2 * unit, y), QPointF(x + 1.8 * unit, y))
                else:
                    radius = unit * (1.3 if isinstance(sample, glyphs.Message) else 0.68)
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

        self.set_large(False)

    @property
    def words(self) -> list[str]:
        return [text for _, text in self._entries]

    def explain(self, pictures: Sequence[Picture]) -> None:
        if (entries := entries_for(pictures)) != self._entries:
            self._entries = entries
            self.update()

    def set_large(self, large: bool) -> None:
        """Its height is fixed, so that the graph does not jump as entries come and go."""
        self._pixels = _PROJECTED_PIXELS if large else PIXELS
        self.setFixedHeight(round(1.55 * self._pixels * _LINES) + 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        size, theme = self.size().toTuple(), self._preferences.theme
        with QPainter(self) as painter:
            painter.drawImage(
                0, 0, _bar(self._entries, size, self._pixels, theme, self.devicePixelRatioF())
            )


@lru_cache(maxsize=16)
def _bar(
    entries: tuple[_Entry, ...], size: tuple[int, int], largest: int, theme: Theme, density: float
) -> QImage:
    for pixels in range(largest, _SMALLEST_PIXELS - 1, -1):
        if (legend := Legend(entries, size[0], pixels)).height <= size[1]:
            break
    image = QImage(QSize(*size) * density, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(density)
    image.fill(QColor(theme.canvas))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        legend.draw(painter, theme, max(size[1] - legend.height, 0) / 2, size[1])
    return image


def entries_for(pictures: Sequence[Picture]) -> tuple[_Entry, ...]:
    """Only what is on one of these pictures."""
    present = [dict(_entries(picture)) for picture in pictures]
    return tuple(
        entry for entry in {**present[0], **present[-1]} if any(each.get(entry) for each in present)
    )


def _entries(picture: Picture) -> Iterator[tuple[_Entry, object]]:
    """Each entry, and whether the picture has it."""
    placement, shot, frame, model = (
        picture.placement,
        picture.shot,
        picture.frame,
        picture.shot.model,
    )
    edge_kinds, node_kinds = _kinds(placement)
    variables, checks = np.split(placement.shown, [model.variables])
    for value in (1, 2, 3):
        yield (value, LETTERS[value]), value in edge_kinds
    for value in (1, 3) if placement.is_lattice else ():
        yield (
            (glyphs.Face(value), f"{LETTERS[value]} face"),
            value in face_kinds(placement.whole or placement),
        )
    if picture.structure_only:
        yield (glyphs.DataNode(0, 0, 0, glyphs.BLANK, False), "qubit"), QUATERNARY in node_kinds
        yield (glyphs.Check(glyphs.BLANK, False, False), model.check_noun), True
        yield (glyphs.SyndromeNode(0, glyphs.BLANK, False), model.binary_noun), BINARY in node_kinds
    elif picture.badges:
        lit = f"{model.check_noun} {model.readings[1]}"
        yield (glyphs.Check(1, False, False), lit), True
        yield (glyphs.Badge(int(model.can.hold_paulis)), picture.badges), True
    else:
        whose = "decision"
        if frame and frame.step.stage and frame.step.estimate is not None:
            whose = f"{frame.step.stage.label}'s decision"
        scale = f" (log, {DECADES} decades)" if picture.log_scale else ""
        yield (
            (glyphs.DataNode(14, 10, 12, glyphs.BLANK, False), f"belief{scale}; letter: {whose}"),
            QUATERNARY in node_kinds,
        )
        belief = f"belief that a {model.binary_noun.split()[-1]} is {model.binary_values[1]}"
        yield (glyphs.SyndromeNode(30, glyphs.BLANK, False), belief), BINARY in node_kinds
        yield (
            (glyphs.Check(1, False, False), f"{model.check_noun} {model.readings[1]}"),
            shot.syndrome[checks].any(),
        )
        yield (
            (glyphs.Check(0, True, False), "unexplained"),
            frame and frame.unexplained[checks].any(),
        )
        hit = np.flatnonzero(np.where(variables, shot.faults, 0))
        errors = shot.faults[hit[~model.binary[hit]]]
        yield (glyphs.Badge(int(errors.min(initial=3))), "true error"), errors.size
        yield (glyphs.Badge(0), f"truly {model.binary_values[1]}"), model.binary[hit].any()
        edges = drawn_edges(picture, frame) if frame else np.zeros(0, dtype=np.intp)
        told = picture.marks.told_edge
        sent = sent_on(frame, edges if told is None else np.append(edges, told)) if frame else edges
        yield (glyphs.Message(False, 4, 0), f"says: {model.words.messages[0]}"), (sent >= 0).any()
        yield (glyphs.Message(True, 4, 0), f"says: {model.words.messages[1]}"), (sent < 0).any()
    yield (glyphs.Count(), "hidden neighbours"), any(placement.hidden_neighbours.values())
    for highlight in picture.marks.highlights:
        tag, tone, meaning = STYLES[highlight.kind]
        yield (
            (glyphs.Tag(highlight.symbol or tag, tone), highlight.meaning or meaning),
            placement.shown[highlight.nodes].any(),
        )


@lru_cache(maxsize=4)
def _kinds(placement: Placement) -> tuple[set[int], set[int]]:
    """The Paulis of the edges that are drawn, and the kinds of the nodes."""
    model, edges = placement.model, placement.edges
    paulis = model.edge_pauli[edges] * ~model.binary[model.edge_variable[edges]]
    return set(np.unique(paulis).tolist()), set(np.unique(model.kinds[placement.nodes]).tolist())
