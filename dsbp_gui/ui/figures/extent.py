"""How far the shapes of a scene reach, and how small their type is."""

import math
from collections.abc import Iterable

import numpy as np

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.ui.graph.glyphs import text_bounds
from dsbp_gui.ui.graph.shapes import Box, Curves, Disc, Polygon, Shape, Stamps, Text, around


def extent(shapes: Iterable[Shape]) -> Floats:
    """The upper left and the lower right corner of all that is drawn."""
    points = np.vstack([_outline(shape) for shape in shapes])
    return np.array([points.min(axis=0), points.max(axis=0)])


def smallest_label(shapes: Iterable[Shape]) -> float:
    """The size of the smallest text, other than the letters inside glyphs."""
    sizes = (shape.size for shape in shapes if isinstance(shape, Text) and shape.text)
    return min(sizes, default=math.inf)


def _outline(shape: Shape) -> Floats:
    """Points whose bounds are the shape's."""
    if isinstance(shape, Curves):
        start, control, end = shape.points.transpose(1, 0, 2)
        return np.vstack([start, end, (start + 2 * control + end) / 4])
    if isinstance(shape, Stamps):
        reaches = np.array([glyph.reach(shape.radius) for glyph in shape.glyphs])[shape.which, None]
        return np.vstack([shape.places - reaches, shape.places + reaches])
    if isinstance(shape, Polygon):
        return np.array(shape.corners)
    if isinstance(shape, Text):
        bounds = text_bounds(shape)
    elif isinstance(shape, Box):
        bounds = shape.bounds
    elif isinstance(shape, Disc):
        bounds = around(shape.x, shape.y, shape.radius, shape.radius)
    else:
        bounds = around(0, 0, shape.radius, shape.radius)
    return np.reshape(bounds, (2, 2))
