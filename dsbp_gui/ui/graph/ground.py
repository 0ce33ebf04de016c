"""What lies under the nodes and edges: a lattice, the layers of time, or the heads of columns."""

import numpy as np
from PySide6.QtCore import QRectF

from dsbp_gui.models.model import CHECK
from dsbp_gui.ui.graph.faces import faces_of
from dsbp_gui.ui.graph.glyphs import Dot, covering, text_size
from dsbp_gui.ui.graph.heads import has_heads, head_texts
from dsbp_gui.ui.graph.layers import bands
from dsbp_gui.ui.graph.layouts import Backdrop, Face, Placement
from dsbp_gui.ui.graph.picture import Viewport
from dsbp_gui.ui.graph.shapes import (
    CANVAS,
    MUTED,
    Box,
    Ink,
    Pen,
    Polygon,
    Shape,
    Stamps,
    Text,
    pauli_ink,
)

_TINT, _NEUTRAL_TINT = 0.88, 0.92
_PLAIN = Ink("muted", _NEUTRAL_TINT)
_MOST_FACES = 3000
_SITE_RADIUS = 2


def ground_shapes(placement: Placement, view: Viewport, area: QRectF) -> list[Shape]:
    if placement.backdrop:
        return _backdrop(placement.backdrop, view)
    if placement.is_lattice:
        centres = view.pixels(placement.points[placement.model.kinds == CHECK])
        reach = np.array([area.width(), area.height()]) / 2 + view.scale + 2 * view.radius + 8
        checks = np.flatnonzero((np.abs(centres - area.center().toTuple()) < reach).all(axis=1))
        if checks.size > _MOST_FACES:
            return []
        return [_face(face, view) for face in faces_of(placement, checks)]
    if placement.is_layered:
        return _bands(placement, view, area)
    if has_heads(placement):
        return [*head_texts(placement, view)]
    return []


def site_covers(placement: Placement, view: Viewport, labels: list[Text]) -> list[Stamps]:
    """Patches for the sites' dots that lie under labels, where they would read as points."""
    if not (placement.backdrop and placement.backdrop.sites.size and labels):
        return []
    sites, reach = view.pixels(placement.backdrop.sites), _SITE_RADIUS + 1
    hidden = sites[covering(labels, sites, reach).any(axis=0)]
    return [Stamps([Dot(_PLAIN)], np.zeros(len(hidden), np.intp), hidden, reach)]


def _face(face: Face, view: Viewport) -> Polygon:
    fill = pauli_ink(face.pauli, _TINT) if face.pauli else _PLAIN
    return Polygon(view.pixels(face.corners).tolist(), fill, Pen(CANVAS, 1.5))


def _backdrop(backdrop: Backdrop, view: Viewport) -> list[Shape]:
    shapes: list[Shape] = [_face(face, view) for face in backdrop.faces]
    sites = view.pixels(backdrop.sites)
    shapes.append(
        Stamps([Dot(Ink("muted", 0.6))], np.zeros(len(sites), np.intp), sites, _SITE_RADIUS)
    )
    for name, place in backdrop.titles:
        x, y = view.pixels(place).tolist()
        shapes.append(_title(name, x, y, backdrop.pitch * view.scale - 6, view.title_type))
    return shapes


def _bands(placement: Placement, view: Viewport, area: QRectF) -> list[Shape]:
    before = 0.45 if placement.whole else 0.7  # in the whole graph the names stand to the left
    shapes: list[Shape] = []
    for name, *sides in bands(placement.model, placement.nodes, placement.points, before):
        left, right = (x * view.scale + view.x for x in sides)
        if left < area.right() and right > area.left():
            shapes.append(
                Box((left, area.top() + 2, right, area.bottom() - 2), 6, Ink("muted", 0.93))
            )
            shapes.append(
                _title(
                    name, (left + right) / 2, area.top() + 12, right - left + 22, view.title_type
                )
            )
    return shapes


def _title(name: str, x: float, y: float, room: float, size: int) -> Text:
    """A layer's name, or as much of its end as there is room for."""
    names = (name, name.split()[-1])
    fitting = next((each for each in names if text_size(each, size, True)[0] <= room), "")
    return Text(x, y, fitting, MUTED, size, bold=True)
