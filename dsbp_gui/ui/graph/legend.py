"""The key to the graph, drawn with the graph's own glyphs."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QImage, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.models.model import BINARY, QUATERNARY
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.graph import glyphs
from dsbp_gui.ui.graph.arrows import drawn_edges, sent_on
from dsbp_gui.ui.graph.faces import face_kinds
from dsbp_gui.ui.graph.highlights import HOLLOW_TRAILS, SOLID_TAGS, STYLES
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.painting import paint_shapes
from dsbp_gui.ui.graph.picture import DECADES, Picture
from dsbp_gui.ui.graph.shapes import MUTED, Glyph, Shape, stamp
from dsbp_gui.ui.widgets.theme import Theme

PIXELS, _SMALLEST_PIXELS = 11, 8
_SIDES = ("left", "right")


class _Entry(NamedTuple):
    sample: Glyph | None
    text: str


class Legend:
    """The entries flow into as many centred lines as the width needs."""

    def __init__(self, entries: tuple[_Entry, ...], width: int, pixels: int = PIXELS) -> None:
        self._pixels, self.width = pixels, width
        self._lines: list[list[_Entry]] = [[]]
        for entry in entries:
            if self._lines[-1] and self._length([*self._lines[-1], entry]) > width - pixels:
                self._lines.append([])
            self._lines[-1].append(entry)
        self.height = round(1.55 * pixels * len(self._lines)) + 2

    def shapes(self, top: float, room: float = math.inf) -> list[Shape]:
        """Lines that there is no room for are left out."""
        unit, shapes = self._pixels, list[Shape]()
        for number, entries in enumerate(self._lines):
            if 1.55 * unit * (number + 1) > room:
                break
            x = (self.width - self._length(entries) + unit) / 2
            y = top + 1 + 1.55 * unit * (number + 0.5)
            for entry in entries:
                radius = unit * (1.3 if isinstance(entry.sample, glyphs.Message) else 0.68)
                half = self._sample_width(entry) / 2
                if entry.sample is not None:
                    shapes.append(stamp(entry.sample, radius, x + half, y))
                shapes.append(
                    glyphs.text_from(x + 2 * half + 0.1 * unit, y, entry.text, MUTED, unit)
                )
                x += self._length([entry])
        return shapes

    def _sample_width(self, entry: _Entry) -> float:
        if isinstance(entry.sample, glyphs.Tag) and len(entry.sample.text) > 1:
            return 2 * entry.sample.reach(self._pixels) + 4
        widths: dict[type, float] = {glyphs.Trail: 3.7, glyphs.Edge: 2.5, type(None): 0.5}
        return self._pixels * widths.get(type(entry.sample), 2.0)

    def _length(self, entries: list[_Entry]) -> float:
        unit = self._pixels
        return sum(
            self._sample_width(e) + glyphs.text_size(e.text, unit)[0] + unit for e in entries
        )


class LegendBar(QWidget):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.setAccessibleName("Legend")
        self._preferences = preferences
        self._pictures: Sequence[Picture] = ()
        self.set_lines(2)

    @property
    def _entries(self) -> tuple[_Entry, ...]:
        return entries_for(self._pictures) if self._pictures else ()

    @property
    def words(self) -> list[str]:
        return [text for _, text in self._entries]

    def explain(self, pictures: Sequence[Picture]) -> None:
        """List what these pictures show. One input can bring several, so only the last counts."""
        self._pictures = pictures
        self.update()

    def set_lines(self, lines: int) -> None:
        """Its height is fixed, so that the graph does not jump as entries come and go."""
        self.setFixedHeight(round(1.55 * PIXELS * lines) + 2)

    def paintEvent(self, event: QPaintEvent) -> None:
        size, theme = self.size().toTuple(), self._preferences.theme
        with QPainter(self) as painter:
            painter.drawImage(0, 0, _bar(self._entries, size, theme, self.devicePixelRatioF()))


@lru_cache(maxsize=16)
def _bar(
    entries: tuple[_Entry, ...], size: tuple[int, int], theme: Theme, density: float
) -> QImage:
    for pixels in range(PIXELS, _SMALLEST_PIXELS - 1, -1):
        if (legend := Legend(entries, size[0], pixels)).height <= size[1]:
            break
    image = QImage(QSize(*size) * density, QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(density)
    image.fill(QColor(theme.canvas))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        top = max(size[1] - legend.height, 0) / 2
        paint_shapes(painter, legend.shapes(top, size[1]), theme, density)
    return image


def entries_for(pictures: Sequence[Picture]) -> tuple[_Entry, ...]:
    """The entries for what is on one of these pictures, and for nothing else."""
    present = [dict(_entries(picture)) for picture in pictures]
    listed = {**present[0], **present[-1]}
    entries = [_Entry(*entry) for entry in listed if any(each.get(entry) for each in present)]
    # One mark can stand for something else on each side of a comparison.
    samples = Counter(entry.sample for entry in entries)

    def with_side(entry: _Entry) -> _Entry:
        sides = [side for side, each in zip(_SIDES, present, strict=False) if each.get(entry)]
        is_shared = isinstance(entry.sample, glyphs.Trail) and samples[entry.sample] > 1
        if is_shared and len(sides) < len(present):
            return entry._replace(text=f"{sides[0]}: {entry.text}")
        return entry

    return tuple(map(with_side, entries))


def _entries(picture: Picture) -> Iterator[tuple[tuple[Glyph | None, str], object]]:
    """Each entry, and whether the picture has it."""
    placement, shot, frame, model = (
        picture.placement,
        picture.shot,
        picture.frame,
        picture.shot.model,
    )
    edge_kinds, node_kinds, faces = _kinds(placement)
    variables, checks = np.split(placement.shown, [model.variables])
    for value in (1, 2, 3):
        yield (glyphs.Edge(value), LETTERS[value]), value in edge_kinds
    for value in (1, 3):
        yield (glyphs.Face(value), f"{LETTERS[value]} face"), value in faces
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
            whose = f"decision ({frame.step.stage.label})"
        scale = f" (log, {DECADES} decades)" if picture.log_scale else ""
        yield (
            (glyphs.DataNode(14, 10, 12, glyphs.BLANK, False), f"belief{scale}; letter: {whose}"),
            QUATERNARY in node_kinds,
        )
        belief = f"belief that a {model.binary_noun.split()[-1]} is {model.binary_values[1]}"
        if model.is_binary:  # with qubits there is no room, and their letters say it
            belief += "; bold: decided"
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
    for highlight in picture.marks.highlights:
        style = STYLES[highlight.kind]
        tag = glyphs.Tag(highlight.symbol or style.tag, style.tone, highlight.kind in SOLID_TAGS)
        sample: Glyph | None = tag if any(text for _, text in highlight.tags) else None
        if highlight.edges:
            sample = glyphs.Trail(tag, highlight.kind in HOLLOW_TRAILS)
        yield (sample, highlight.meaning or style.meaning), placement.shown[highlight.nodes].any()


@lru_cache(maxsize=4)
def _kinds(placement: Placement) -> tuple[set[int], set[int], set[int]]:
    """The Paulis of the edges that are drawn, the kinds of the nodes, and the Paulis of faces."""
    model, edges = placement.model, placement.edges
    paulis = model.edge_pauli[edges[~model.binary[model.edge_variable[edges]]]]
    faces = {face.pauli for face in placement.backdrop.faces} if placement.backdrop else set()
    if placement.is_lattice:
        faces = set(face_kinds(model).tolist())
    return set(paulis.tolist()), set(model.kinds[placement.nodes].tolist()), faces
