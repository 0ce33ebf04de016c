"""The marks that the graph is made of. Each is a value that gives its shapes about the origin."""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QFont, QFontMetricsF

from dsbp_gui.codes.arrays import Floats, Mask
from dsbp_gui.codes.pauli import LETTERS, Z
from dsbp_gui.ui.graph.shapes import (
    CANVAS,
    TEXT,
    Bounds,
    Box,
    Disc,
    Ink,
    Pen,
    Polygon,
    Shape,
    Text,
    Wedge,
    around,
    line,
    pauli_ink,
    tone_ink,
)

PIE_STEPS = 60
HEADINGS = 48
# In place of a decision, a bit or a heading that is not to be shown.
BLANK = -1
DIAMOND, SQUARE = 0.72, 0.68  # half their width, where a data node's radius is 1
_LEGIBLE_RADIUS = 7
_FADE = 0.6
_DASHES = ((), (), (4.0, 2.0), (1.0, 1.1))  # for a binary variable's edge, and for X, Y and Z


def font_of(pixels: float, *, bold: bool = False) -> QFont:
    font = QFont()
    font.setPixelSize(max(round(pixels), 1))
    font.setBold(bold)
    return font


@lru_cache(maxsize=4096)
def text_size(text: str, pixels: int, bold: bool = False) -> tuple[float, float]:
    metrics = QFontMetricsF(font_of(pixels, bold=bold))
    return metrics.horizontalAdvance(text), metrics.height()


@lru_cache(maxsize=1024)
def text_bounds(text: Text) -> Bounds:
    """The box that a text's letters fill, without the space between lines."""
    width, _ = text_size(text.text, text.size, text.bold)
    return around(text.x, text.y, width / 2, text.size / 2)


def covering(texts: list[Text], points: Floats, reach: float) -> Mask:
    """[text, point]: whether the text comes within `reach` of the point, across and down."""
    bounds = np.array([text_bounds(text) for text in texts])[:, None]
    meets = (bounds[..., :2] < points + reach) & (bounds[..., 2:] > points - reach)
    return np.asarray(meets.all(axis=2))


def text_from(left: float, y: float, text: str, ink: Ink, size: int) -> Text:
    return Text(left + text_size(text, size)[0] / 2, y, text, ink, size)


def edge_pen(value: int, width: float, fade: float = 0) -> Pen:
    """The pen for an edge. `value` is its Pauli, or 0 for the edge of a binary variable."""
    if not value:
        return Pen(Ink("muted", fade), max(0.7 * width, 1.0))
    if value == Z and width > 1:  # dots have half the ink of a line, and would fade first
        width *= 1.25
    return Pen(pauli_ink(value, fade), width, _DASHES[value])


def trail_pens(tone: int, width: float, *, hollow: bool) -> list[Pen]:
    """The pens for a band along an edge: a solid one, or two rails with nothing between."""
    if hollow:
        return [Pen(tone_ink(tone), 1.25 * width + 3), Pen(CANVAS, 1.25 * width)]
    return [Pen(tone_ink(tone, 0.5), width)]


def _square(half: float) -> Bounds:
    return around(0, 0, half, half)


def _ink(role: str, faded: bool) -> Ink:
    return Ink(role, _FADE if faded else 0.0)


def _outline(ink: Ink, r: float, weight: float = 1) -> Pen:
    return Pen(ink, weight * min(max(r / 12, 0.8), 2.2))


def _letter(text: str, ink: Ink, pixels: float, x: float = 0, y: float = 0) -> Text:
    return Text(x, y, text, ink, max(round(pixels), 1), bold=True)


class DataNode(NamedTuple):
    """A pie of the belief, in steps of 1/PIE_STEPS, lettered with the hard decision."""

    x: int
    y: int
    z: int
    decision: int
    faded: bool

    def reach(self, r: float) -> float:
        return r + 2

    def shapes(self, r: float) -> list[Shape]:
        shapes: list[Shape] = [Disc(0, 0, r, _ink("pauli0", self.faded))]
        start = 0.0
        for value, steps in enumerate((self.x, self.y, self.z), 1):
            if turn := steps / PIE_STEPS:
                shapes.append(Wedge(r, start, turn, _ink(f"pauli{value}", self.faded)))
                if r >= 19 and 0.08 < turn < 0.9 and value != self.decision:
                    angle = math.tau * (start + turn / 2)
                    x, y = 0.77 * r * math.sin(angle), -0.77 * r * math.cos(angle)
                    shapes.append(_letter(LETTERS[value], Ink("white"), 0.34 * r, x, y))
                start += turn
        shapes.append(Disc(0, 0, r, None, _outline(_ink("muted", self.faded), r)))
        if self.decision != BLANK and r >= _LEGIBLE_RADIUS:
            ink = _ink("text" if self.decision else "muted", self.faded)
            shapes.append(Disc(0, 0, 0.55 * r, CANVAS))
            shapes.append(_letter(LETTERS[self.decision], ink, max(0.72 * r, 8)))
        return shapes


class SyndromeNode(NamedTuple):
    """A diamond that fills from below with the belief in a flip."""

    level: int
    decision: int
    faded: bool

    def reach(self, r: float) -> float:
        return DIAMOND * r + 3

    def shapes(self, r: float) -> list[Shape]:
        half, share = DIAMOND * r, self.level / PIE_STEPS
        corners = [(0, half), (half, 0), (0, -half), (-half, 0)]
        shapes: list[Shape] = [Polygon(corners, CANVAS)]
        if self.level:
            # The filled area, not its height, is the belief.
            rise = half * math.sqrt(2 * min(share, 1 - share))
            water = [(0, half), (rise, half - rise), (-rise, half - rise)]
            if share > 0.5:
                water = [*corners[:2], (rise, rise - half), (-rise, rise - half), corners[3]]
            shapes.append(Polygon(water, _ink("suspicion", self.faded)))
        if self.decision > 0:
            outline = _outline(_ink("text", self.faded), r, 1.5)
        else:
            outline = _outline(_ink("muted", self.faded), r, 0.9)
        return [*shapes, Polygon(corners, None, outline)]


class Check(NamedTuple):
    bit: int
    unexplained: bool
    faded: bool

    def reach(self, r: float) -> float:
        return r + 3 if self.unexplained else SQUARE * r + 2

    def shapes(self, r: float) -> list[Shape]:
        half, is_lit = SQUARE * r, self.bit > 0
        shapes: list[Shape] = []
        if self.unexplained:
            frame = _square(half + max(0.24 * r, 1.5))
            shapes.append(Box(frame, 0.25 * r, CANVAS, _outline(Ink("warning"), r, 2.2)))
        outline = _outline(_ink("text" if is_lit else "muted", self.faded), r)
        shapes.append(Box(_square(half), 0.1 * r, TEXT if is_lit else CANVAS, outline))
        if self.bit != BLANK and r >= 1.5 * _LEGIBLE_RADIUS:
            ink = CANVAS if is_lit else _ink("muted", self.faded)
            shapes.append(_letter(str(self.bit), ink, 0.75 * r))
        return shapes


class Badge(NamedTuple):
    """An injected error: a Pauli, or 0 for a flip."""

    value: int

    def reach(self, r: float) -> float:
        return max(0.42 * r, 6.5) + 1

    def shapes(self, r: float) -> list[Shape]:
        half = self.reach(r) - 1
        fill = pauli_ink(self.value) if self.value else Ink("suspicion")
        return [
            Box(_square(half), 0.45 * half, fill, Pen(CANVAS, 1.5)),
            _letter(LETTERS[self.value] if self.value else "!", CANVAS, 1.45 * half),
        ]


class Ring(NamedTuple):
    """The ring around a selected node."""

    small: bool = False

    def reach(self, r: float) -> float:
        return 1.25 * r + 5

    def shapes(self, r: float) -> list[Shape]:
        radius = (0.85 if self.small else 1.25) * r + 2
        return [Disc(0, 0, radius, None, _outline(Ink("accent"), max(r, 12), 1.6))]


class Tag(NamedTuple):
    """What a tool says of a node. It is round, where the badge of a true error is square."""

    text: str
    tone: int
    solid: bool = False

    def reach(self, r: float) -> float:
        return self.half_width(r) + 1

    def half_width(self, r: float) -> float:
        return self.height(r) * (0.5 + 0.28 * (len(self.text) - 1))

    def height(self, r: float) -> float:
        return min(max(0.85 * r, 14), 20)

    def shapes(self, r: float) -> list[Shape]:
        height, tone = self.height(r), tone_ink(self.tone)
        fill, ink = (tone, CANVAS) if self.solid else (CANVAS, tone)
        bounds = around(0, 0, self.half_width(r), height / 2)
        return [
            Box(bounds, height / 2, fill, Pen(tone, 1.6)),
            _letter(self.text, ink, 0.7 * height),
        ]


class Trail(NamedTuple):
    """A piece of a band with its tag, as the legend shows it."""

    tag: Tag
    hollow: bool

    def reach(self, r: float) -> float:
        return 2.4 * r

    def shapes(self, r: float) -> list[Shape]:
        pens = trail_pens(self.tag.tone, 4 if self.hollow else 8, hollow=self.hollow)
        return [*(line((-2.3 * r, 0), (2.3 * r, 0), pen) for pen in pens), *self.tag.shapes(r)]


class Edge(NamedTuple):
    """A piece of an edge, as the legend shows it."""

    value: int

    def reach(self, r: float) -> float:
        return 1.6 * r

    def shapes(self, r: float) -> list[Shape]:
        return [line((-1.5 * r, 0), (1.5 * r, 0), edge_pen(self.value, r / 4.5))]


class Face(NamedTuple):
    value: int

    def reach(self, r: float) -> float:
        return r

    def shapes(self, r: float) -> list[Shape]:
        return [Box(_square(0.9 * r), 0, pauli_ink(self.value, 0.78))]


class Dot(NamedTuple):
    """A mere point, on the small map or at a site of a lattice."""

    ink: Ink

    def reach(self, r: float) -> float:
        return r + 1

    def shapes(self, r: float) -> list[Shape]:
        return [Disc(0, 0, r, self.ink)]


class Message(NamedTuple):
    """An arrow: hollow for a positive message, solid for a negative one, and larger if surer."""

    negative: bool
    strength: int  # 0 to 4
    heading: int  # in 1/HEADINGS of a turn; BLANK for a mere dot, far from any error

    def reach(self, r: float) -> float:
        return 0.3 * self._size(r) + 1 if self.heading == BLANK else 1.1 * self._size(r) + 2

    def shapes(self, r: float) -> list[Shape]:
        size, role = self._size(r), "suspicion" if self.negative else "text"
        if self.heading == BLANK:
            return [Disc(0, 0, 0.3 * size, Ink(role, 0.6))]
        turn = cmath.rect(size, math.tau * self.heading / HEADINGS)
        corners = [turn * corner for corner in (1.1, -0.8 + 0.75j, -0.35, -0.8 - 0.75j)]
        fill = Ink(role) if self.negative else CANVAS
        return [Polygon([(c.real, c.imag) for c in corners], fill, _outline(Ink(role), r, 0.9))]

    def _size(self, r: float) -> float:
        return min(max(0.42 * r, 5.0), 14) * (0.5 + 0.125 * self.strength)
