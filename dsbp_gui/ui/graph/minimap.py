"""A small map of the whole graph that shows where the focus lies, and the room that it takes."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.models.model import BINARY
from dsbp_gui.ui.graph.focus_layout import BAND_TITLE
from dsbp_gui.ui.graph.glyphs import Dot
from dsbp_gui.ui.graph.heads import has_heads, room_for_heads
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.picture import SMALLEST_TYPE, Shot, Viewport
from dsbp_gui.ui.graph.shapes import MUTED, TEXT, Box, Ink, Pen, Shape, Stamps, Text

_INSET, _CAPTION, _MOST_DOTS = 6, 14, 2500


@lru_cache(maxsize=8)
def framed(
    placement: Placement,
    box: tuple[float, ...],
    largest_scale: float,
    least_type: int = SMALLEST_TYPE,
) -> tuple[Viewport, QRectF | None]:
    """The view that fits a placement into an area, and a corner for its map that hides no node."""
    area = QRectF(*box)
    if has_heads(placement):
        area.setTop(area.top() + room_for_heads(area.height()))
    view = Viewport.fitting(placement, area, largest_scale, least_type)
    if not placement.whole or placement.backdrop:  # a lattice is its own map
        return view, None
    span = placement.whole.bounds[1] - placement.whole.bounds[0] + 1
    width, height = span * min(
        min(0.24 * area.width(), 130) / span[0], min(0.22 * area.height(), 80) / span[1]
    )
    width, height = max(width, 84), height + _CAPTION + _INSET
    corners = [
        QRectF(x, y, width, height)
        for y in (
            area.top() + _INSET + (BAND_TITLE if placement.is_layered else 0),
            area.bottom() - height - _INSET,
        )
        for x in (area.right() - width - _INSET, area.left() + _INSET)
    ]
    middles = (placement.along(placement.edges, share)[0] for share in (0.3, 0.7))
    points = np.vstack([placement.points[placement.nodes], *middles])
    # Room is taken from the side or from the top, a little at a time, until a corner is free.
    for share in (0, 0.25, 0.5, 0.75, 1):
        rooms = (area.adjusted(0, 0, -share * width, 0), area.adjusted(0, share * height, 0, 0))
        views = [Viewport.fitting(placement, room, largest_scale, least_type) for room in rooms]
        view = max(views, key=lambda each: each.scale)
        for corner in corners:
            gaps = np.abs(view.pixels(points) - corner.center().toTuple()) - (width / 2, height / 2)
            if gaps.max(axis=1).min() > view.radius + 26:
                return view, corner
    return view, corners[0]


def map_shapes(placement: Placement, shot: Shot, box: QRectF) -> list[Shape]:
    whole, model = placement.whole or placement, placement.model
    view = Viewport.fitting(whole, box.adjusted(2, 2, -2, -_CAPTION), 30)

    def dots(points: Floats, ink: Ink, size: float) -> Stamps:
        cells = np.unique((view.pixels(points) / size * 2).round() @ [1, 1j]) * size / 2
        places = np.column_stack([cells.real, cells.imag])[:: cells.size // _MOST_DOTS + 1]
        return Stamps([Dot(ink)], np.zeros(len(places), dtype=np.intp), places, size / 2)

    others = whole.points[whole.shown & (model.kinds != BINARY)]
    size = float(np.clip(0.45 * view.scale, 1.5, 3))
    caption = f"{placement.nodes.size} of {whole.nodes.size:,}"
    return [
        Box(
            (box.left(), box.top(), box.right(), box.bottom()),
            4,
            Ink("panel"),
            Pen(Ink("border"), 1),
        ),
        dots(others[:: len(others) // _MOST_DOTS + 1], Ink("muted", 0.6), size),
        dots(whole.points[np.flatnonzero(shot.faults)], TEXT, 2.5),
        dots(whole.points[placement.nodes], Ink("accent"), 4),
        Text(box.center().x(), box.bottom() - _CAPTION / 2 - 1, caption, MUTED, 10),
    ]
