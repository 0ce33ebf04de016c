"""Painting the graph's shapes as SVG, with colours that follow the reader's theme."""

import html
import math
from collections.abc import Iterable, Sequence

import numpy as np

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.ui.graph.painting import colour_of
from dsbp_gui.ui.graph.shapes import (
    Box,
    Curves,
    Disc,
    Ink,
    Pen,
    Polygon,
    Shape,
    Stamps,
    Text,
    Wedge,
)
from dsbp_gui.ui.widgets.theme import Theme


class SvgPainter:
    """It collects the glyphs and inks that it meets, which the page then defines once."""

    def __init__(self) -> None:
        self._inks: dict[Ink, str] = {}
        self._glyph_ids: dict[object, str] = {}
        self._definitions: list[str] = []

    @property
    def definitions(self) -> str:
        return "".join(self._definitions)

    def colours(self, theme: Theme) -> dict[str, str]:
        """The value of each CSS variable that the markup so far refers to."""
        return {name: colour_of(ink, theme).name() for ink, name in self._inks.items()}

    def markup(self, shapes: Iterable[Shape]) -> str:
        return "".join(map(self.shape, shapes))

    def shape(self, shape: Shape, earlier: Shape | None = None) -> str:
        """One shape. `earlier` is the same shape before the step's messages have travelled."""
        match shape:
            case Stamps():
                return self._stamps(shape, earlier)
            case Text():
                return self._text(shape)
            case Curves():
                curves = shape.points.reshape(-1, 6).tolist()
                path = "".join(f"M{_numbers(*c[:2])}Q{_numbers(*c[2:])}" for c in curves)
                return f'<path d="{path}" {self._style(None, shape.pen)}/>'
            case Polygon():
                points = _numbers(*np.ravel(shape.corners))
                return f'<polygon points="{points}" {self._style(shape.fill, shape.pen)}/>'
            case Box():
                left, top, right, bottom = shape.bounds
                width, height = max(right - left, 0), max(bottom - top, 0)
                sizes = _attributes(x=left, y=top, width=width, height=height, rx=shape.rounding)
                return f"<rect {sizes} {self._style(shape.fill, shape.pen)}/>"
            case Disc():
                sizes = _attributes(cx=shape.x, cy=shape.y, r=shape.radius)
                return f"<circle {sizes} {self._style(shape.fill, shape.pen)}/>"
            case Wedge():
                return f'<path d="{_wedge_path(shape)}" {self._style(shape.fill, None)}/>'

    def _stamps(self, stamps: Stamps, earlier: Shape | None) -> str:
        ids = []
        for glyph in stamps.glyphs:
            key = (type(glyph), glyph, stamps.radius)  # two kinds can be equal as tuples
            if key not in self._glyph_ids:
                drawing = self.markup(glyph.shapes(stamps.radius))
                self._glyph_ids[key] = f"g{len(self._glyph_ids)}"
                self._definitions.append(f'<g id="{self._glyph_ids[key]}">{drawing}</g>')
            ids.append(self._glyph_ids[key])
        shifts: Floats = np.zeros_like(stamps.places)
        if isinstance(earlier, Stamps) and earlier.places.shape == stamps.places.shape:
            shifts = np.round(earlier.places - stamps.places)
        uses = []
        for index, (x, y), (across, down) in zip(
            stamps.which.tolist(), stamps.places.tolist(), shifts.tolist(), strict=True
        ):
            travel = f' style="--from:{across:g}px {down:g}px"' if across or down else ""
            uses.append(f'<use href="#{ids[index]}" {_attributes(x=x, y=y)}{travel}/>')
        return "".join(uses)

    def _text(self, text: Text) -> str:
        looks = [look for look in ("bold", "backed") if getattr(text, look)]
        return (
            f'<text {_attributes(x=text.x, y=text.y)} font-size="{text.size}" '
            f'class="{" ".join(looks)}" {self._style(text.ink, None)}>'
            f"{html.escape(text.text)}</text>"
        )

    def _style(self, fill: Ink | None, pen: Pen | None) -> str:
        rules = [f"fill:{self._colour(fill) if fill else 'none'}"]
        if pen:
            rules += [f"stroke:{self._colour(pen.ink)}", f"stroke-width:{pen.width:.3g}"]
            if pen.dashes:
                rules.append(f"stroke-dasharray:{_numbers(*(d * pen.width for d in pen.dashes))}")
        return f'style="{";".join(rules)}"'

    def _colour(self, ink: Ink) -> str:
        return f"var(--{self._inks.setdefault(ink, f'ink{len(self._inks)}')})"


def svg_element(box: Sequence[float], content: str, attributes: str = "") -> str:
    """An `<svg>` that shows the box (left, top, width, height), at its true size by default."""
    size = _attributes(width=box[2], height=box[3])
    return f'<svg viewBox="{_numbers(*box)}" {size} {attributes}>{content}</svg>'


def _wedge_path(wedge: Wedge) -> str:
    """Two arcs, since one arc of a whole turn would end where it starts, and not be drawn."""
    r = wedge.radius
    angles = (math.tau * (wedge.start + share * wedge.sweep) for share in (0, 0.5, 1))
    start, middle, end = (f"{r * math.sin(a):.3f} {-r * math.cos(a):.3f}" for a in angles)
    arc = f"A{r:g} {r:g} 0 0 1 "
    return f"M0 0L{start}{arc}{middle}{arc}{end}Z"


def _numbers(*values: float) -> str:
    return " ".join(f"{round(value, 1):g}" for value in values)


def _attributes(**values: float) -> str:
    return " ".join(f'{name}="{_numbers(value)}"' for name, value in values.items())
