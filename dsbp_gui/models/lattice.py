"""Where and when each node is, for a model that repeats a flat lattice in time."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.models.cycles import Cycles
from dsbp_gui.models.detectors import DetectorModel
from dsbp_gui.models.model import BINARY, CHECK, FaultModel

_BEYOND_BOUNDARY = 0.6
_MOST_COMPARED_SITES = 200


class Lattice(NamedTuple):
    """Neighbouring sites are about 1 apart."""

    sites: Floats  # [node, 2], seen from above
    times: Floats  # for each node, in layers; a fault between two layers has a fraction
    check_sites: Floats  # the sites of one layer's checks
    bounds: tuple[Floats, Floats]  # the lowest and the highest corner


def lattice_of(model: FaultModel) -> Lattice | None:
    """None unless the model has both time and two coordinates of space."""
    return _lattice(model, id(model))


@lru_cache(maxsize=4)
def _lattice(model: FaultModel, _: int) -> Lattice | None:
    """The cached lattice. The key holds the id, as equal models can differ in geometry."""
    if isinstance(model, Cycles):
        return _of_cycles(model)
    if isinstance(model, DetectorModel):
        return _of_detectors(model)
    return None


def _of_cycles(model: Cycles) -> Lattice | None:
    if not (geometry := model.code.geometry):
        return None
    qubits, checks = np.array(geometry.qubits), np.array(geometry.checks)
    layer = np.vstack([qubits, checks]).astype(np.float64)
    sites = np.vstack(
        [np.resize(layer, (model.variables, 2)), np.resize(checks, (model.checks, 2))]
    )
    times = model.layers + np.where(model.kinds == BINARY, 0.5, 0.0)
    return Lattice(sites, times.astype(np.float64), checks, _bounds(layer, 0.05))


def _of_detectors(model: DetectorModel) -> Lattice | None:
    if model.layers is None or min(map(len, model.coordinates)) < 3:
        return None
    detectors = np.array([own[:2] for own in model.coordinates])
    distinct = np.unique(detectors, axis=0)
    if not np.ptp(distinct, axis=0).all():
        return None
    apart = np.hypot(*(distinct[:_MOST_COMPARED_SITES, None] - distinct).T)
    unit = np.median(np.where(apart > 0, apart, np.inf).min(axis=0))
    places = np.column_stack([detectors / unit, model.layers[model.kinds == CHECK]])
    sums = [
        np.bincount(model.edge_variable, own[model.edge_check], model.variables) for own in places.T
    ]
    faults = np.column_stack(sums) / np.maximum(model.degrees, 1)[:, None]
    faults[model.degrees == 0] = places[0]
    # A fault on one detector is at a boundary, and so stands further out.
    lone = model.degrees <= 1
    outward = faults[lone, :2] - distinct.mean(axis=0) / unit
    faults[lone, :2] += _BEYOND_BOUNDARY * outward / (np.hypot(*outward.T)[:, None] + 1e-9)
    nodes = np.vstack([faults, places])
    return Lattice(nodes[:, :2], nodes[:, 2], distinct / unit, _bounds(distinct / unit, 0.35))


def _bounds(sites: Floats, margin: float) -> tuple[Floats, Floats]:
    return sites.min(axis=0) - margin, sites.max(axis=0) + margin
