"""The tinted faces that make a lattice code look like itself."""

from functools import lru_cache

import numpy as np

from dsbp_gui.codes.arrays import Indices
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui.graph.layouts import SHORT_EDGE, Face, Placement


@lru_cache(maxsize=4)
def face_kinds(model: FaultModel) -> Indices:
    """For each check its Pauli, or 0 if it has several."""
    main = model.beside_check[model.edge_variable] < 0
    low, high = np.full(model.checks, 3), np.zeros(model.checks, dtype=np.intp)
    np.minimum.at(low, model.edge_check[main], model.edge_pauli[main])
    np.maximum.at(high, model.edge_check[main], model.edge_pauli[main])
    return np.where(low == high, low, 0)


def faces_of(placement: Placement, checks: Indices) -> list[Face]:
    """The face of each check. One at the boundary is closed through its check."""
    model, points, faces = placement.model, placement.points, []
    kinds = face_kinds(model)
    for check in checks.tolist():
        centre = model.check_node(check)
        nodes = model.neighbours(centre)
        is_near = np.hypot(*(points[nodes] - points[centre]).T) <= SHORT_EDGE
        corners = points[nodes[(model.beside_check[nodes] < 0) & is_near]]
        if len(corners) < 4:
            corners = np.vstack([corners, points[centre]])
        x, y = (corners - corners.mean(axis=0)).T
        faces.append(Face(corners[np.argsort(np.arctan2(y, x))], int(kinds[check])))
    return faces
