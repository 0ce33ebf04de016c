"""The tinted faces that make a lattice code look like itself."""

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QPainter, QPen

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.ui.graph.layouts import SHORT_EDGE, Placement
from dsbp_gui.ui.widgets.theme import Theme, blend

TINT = 0.88


@lru_cache(maxsize=4)
def face_kinds(placement: Placement) -> Indices:
    """For each check its Pauli, or 0 if it has several."""
    model = placement.model
    main = model.beside_check[model.edge_variable] < 0
    low, high = np.full(model.checks, 3), np.zeros(model.checks, dtype=np.intp)
    np.minimum.at(low, model.edge_check[main], model.edge_pauli[main])
    np.maximum.at(high, model.edge_check[main], model.edge_pauli[main])
    return np.where(low == high, low, 0)


def draw_faces(
    painter: QPainter, placement: Placement, pixels: Floats, checks: Indices, theme: Theme
) -> None:
    """`pixels` are those of all nodes. A face at the boundary is closed through its check."""
    model, kinds = placement.model, face_kinds(placement.whole or placement)
    painter.setPen(QPen(QColor(theme.canvas), 1.5))
    brushes = [blend(colour, theme.canvas, TINT) for colour in (theme.muted, *theme.paulis[1:])]
    for check in checks.tolist():
        centre = model.check_node(check)
        nodes = model.neighbours(centre)
        offsets = placement.points[nodes] - placement.points[centre]
        corners = pixels[
            nodes[(model.beside_check[nodes] < 0) & (np.hypot(*offsets.T) <= SHORT_EDGE)]
        ]
        if len(corners) < 4:
            corners = np.vstack([corners, pixels[centre]])
        x, y = (corners - corners.mean(axis=0)).T
        painter.setBrush(brushes[kinds[check]])
        painter.drawPolygon(
            [QPointF(*corner) for corner in corners[np.argsort(np.arctan2(y, x))].tolist()]
        )
