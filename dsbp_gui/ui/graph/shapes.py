"""The few shapes that every picture of the graph is made of, as plain data.

Lengths are in pixels, and y grows downwards. A colour is a role, which a theme fills in, so one
list of shapes serves both themes. A fill or a pen of None is not drawn.
"""

from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from dsbp_gui.codes.arrays import Floats, Indices

_FEW_STAMPS = 40

Point = tuple[float, float]
Bounds = tuple[float, float, float, float]  # left, top, right, bottom


class Ink(NamedTuple):
    role: str  # a key of `Theme.roles`
    fade: float = 0.0  # how far it is mixed towards the canvas, from 0 to 1


CANVAS, TEXT, MUTED = Ink("canvas"), Ink("text"), Ink("muted")


def pauli_ink(value: int, fade: float = 0.0) -> Ink:
    return Ink(f"pauli{value}", fade)


def tone_ink(tone: int, fade: float = 0.0) -> Ink:
    return Ink(f"tone{tone}", fade)


class Pen(NamedTuple):
    """A line with flat ends and round joins."""

    ink: Ink
    width: float
    dashes: tuple[float, ...] = ()  # the lengths of dash and gap, in widths; none for a solid line


class Curves(NamedTuple):
    """Quadratic Bézier curves."""

    points: Floats  # [curve, (start, control point, end), (x, y)]
    pen: Pen


class Polygon(NamedTuple):
    corners: Sequence[Sequence[float]]
    fill: Ink | None
    pen: Pen | None = None


class Box(NamedTuple):
    bounds: Bounds
    rounding: float  # the radius of its corners
    fill: Ink | None
    pen: Pen | None = None


class Disc(NamedTuple):
    x: float
    y: float
    radius: float
    fill: Ink | None
    pen: Pen | None = None


class Wedge(NamedTuple):
    """A slice of a disc about the origin. Angles are in turns, clockwise from the top."""

    radius: float
    start: float
    sweep: float
    fill: Ink


class Text(NamedTuple):
    """One line of plain text, centred on (x, y)."""

    x: float
    y: float
    text: str
    ink: Ink
    size: int
    bold: bool = False
    backed: bool = False  # by a patch of the canvas, so that it reads over a line


class Glyph(Hashable, Protocol):
    """A small drawing that is used many times, such as a node."""

    def shapes(self, r: float) -> list["Shape"]:
        """Its shapes about the origin, where a data node has the radius `r`."""

    def reach(self, r: float) -> float:
        """How far from the origin anything is drawn."""


class Stamps(NamedTuple):
    """At `places[i]` stand the shapes of `glyphs[which[i]].shapes(radius)`."""

    glyphs: Sequence[Glyph]
    which: Indices
    places: Floats
    radius: float


Shape = Curves | Polygon | Box | Disc | Wedge | Text | Stamps


def stamps(kind: Callable[..., Glyph], radius: float, places: Floats, *fields: ArrayLike) -> Stamps:
    """A glyph at each place. `fields` are its small whole numbers, one array for each."""
    if not len(places):
        return Stamps((), np.zeros(0, dtype=np.intp), places, radius)
    rows = np.array(fields, dtype=np.intp).T
    if len(rows) <= _FEW_STAMPS:  # numpy takes longer to start than Python to finish
        listed = list(map(tuple, rows.tolist()))
        distinct = sorted(set(listed), key=lambda row: row[::-1])
        which = np.array(list(map(distinct.index, listed)), dtype=np.intp)
        return Stamps([kind(*row) for row in distinct], which, places, radius)
    _, firsts, which = np.unique((rows + 1) @ 256 ** np.arange(len(fields)), True, True)
    return Stamps([kind(*row) for row in rows[firsts].tolist()], which, places, radius)


def stamp(glyph: Glyph, radius: float, x: float, y: float) -> Stamps:
    return Stamps((glyph,), np.zeros(1, dtype=np.intp), np.array([[x, y]]), radius)


def line(start: Sequence[float], end: Sequence[float], pen: Pen) -> Curves:
    return Curves(np.array([[start, np.add(start, end) / 2, end]], dtype=np.float64), pen)


def around(x: float, y: float, half_width: float, half_height: float) -> Bounds:
    return x - half_width, y - half_height, x + half_width, y + half_height
