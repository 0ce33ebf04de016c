"""Laying out a graph in time on its lattice: from above, or as a sheet for each layer."""

import math
from functools import lru_cache

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.models.lattice import Lattice, lattice_of
from dsbp_gui.models.model import BINARY, CHECK, FaultModel
from dsbp_gui.ui.graph.faces import faces_of
from dsbp_gui.ui.graph.layouts import MARGIN, Backdrop, Face, Placement, place
from dsbp_gui.workspace.state import Sight

SIGHT_NAMES: dict[Sight, str] = {"above": "From above", "layers": "Layer by layer"}

# Lengths are in the units of a placement, in which a node is about 0.6 wide.
_NODE_GAP, _EDGE_GAP, _FAN, _SHEET_GAP, _TITLE = 0.88, 0.42, 0.85, 0.7, 0.45
# The distance between neighbouring sites: the least that is of use, and what is comfortable.
_LEAST_PITCH, _LEAST_SHEET_PITCH, _ROOMY_PITCH, _WIDEST_PITCH = 0.45, 0.2, 0.95, 2.6
_SHEAR = 0.28
_CLEARINGS, _FEW_NODES = 20, 24
# Shares of the checks that, from above, stand on the site of another.
_ROWS_NEED_ROOM, _CROWDED, _CROWDED_STRING = 0.25, 1 / 3, 0.4
_MOST_SHEET_FACES = 1500


def has_lattice_in_time(whole: Placement) -> bool:
    model = whole.model
    if not whole.is_layered or lattice_of(model) is None:
        return False
    return model.code is None or _base_placement(model.base).is_lattice


def suited_sight(model: FaultModel, nodes: frozenset[int], *, has_string: bool) -> Sight:
    """Layers, if from above too many checks would stand on another's site.

    A logical error is a string from edge to edge, which is worth some crowding to see.
    """
    share = _share_hidden(model, nodes)
    if len(nodes) > _FEW_NODES:
        return "layers" if share else "above"
    return "layers" if share >= (_CROWDED_STRING if has_string else _CROWDED) else "above"


def on_lattice(
    whole: Placement, nodes: frozenset[int], sight: Sight, width: float, height: float
) -> Placement | None:
    """A focus that fills a canvas of this many pixels; None if it is too spread out to be read."""
    model, order = whole.model, np.array(sorted(nodes))
    lattice = lattice_of(model)
    assert lattice is not None
    unit = float(np.clip(math.sqrt(width * height / max(order.size, 24)) / 2.4, 44, 90))
    room = np.maximum(np.array([width, height]) / unit - 2 * MARGIN, 1)
    hidden = _share_hidden(model, nodes) if sight == "above" else 0.0
    low, high = _window(lattice, order, room, _WIDEST_PITCH if hidden >= _CROWDED else _ROOMY_PITCH)
    if sight == "above":
        # A wide canvas stretches the lattice, since labels are wide, and more so rows of nodes.
        stretch = 2.4 if hidden >= _ROWS_NEED_ROOM else 1.5
        laid_out = _from_above(model, lattice, order, low, high, room, stretch)
    else:
        laid_out = _in_sheets(model, lattice, order, low, high, room, is_whole=False)
    if laid_out is None:
        return None
    points, backdrop = laid_out
    placement = _placement(model, order, points, backdrop, whole)
    _clear(placement, order, np.where(model.kinds[order] == CHECK, 0.5, 1.0))
    return placement


@lru_cache(maxsize=4)
def detectors_in_sheets(
    whole: Placement, faults: frozenset[int], width: float, height: float
) -> Placement:
    """A circuit's whole graph: every detector on its lattice, and only these faults."""
    model = whole.model
    lattice = lattice_of(model)
    assert lattice is not None
    chosen = np.array(sorted(faults), dtype=np.intp)
    order = np.append(chosen, np.arange(model.variables, model.nodes))
    room = np.maximum(np.array([width, height]) / 34 - 2 * MARGIN, 1)
    laid_out = _in_sheets(model, lattice, order, *lattice.bounds, room, is_whole=True)
    assert laid_out is not None
    placement = _placement(model, order, *laid_out, None)
    near = np.union1d(chosen, model.edge_check_node[placement.edges])
    if near.size <= 400:
        _clear(placement, near, np.where(model.kinds[near] == CHECK, 0.0, 1.0))
    return placement


@lru_cache(maxsize=2)
def _base_placement(base: FaultModel) -> Placement:
    return place(base, "geometry")


def _placement(
    model: FaultModel, order: Indices, own: Floats, backdrop: Backdrop, whole: Placement | None
) -> Placement:
    points, omitted = np.zeros((model.nodes, 2)), np.ones(model.nodes, dtype=np.bool_)
    points[order], omitted[order] = own, False
    return Placement(model, "geometry", points, omitted, whole, backdrop)


def _share_hidden(model: FaultModel, nodes: frozenset[int]) -> float:
    """The share of the checks that, from above, stand on the site of another."""
    lattice = lattice_of(model)
    assert lattice is not None
    sites = [tuple(lattice.sites[node]) for node in nodes if node >= model.variables]
    return (len(sites) - len(set(sites))) / max(len(sites), 1)


def _window(lattice: Lattice, order: Indices, room: Floats, pitch: float) -> tuple[Floats, Floats]:
    """The corners of what is shown: the lattice from edge to edge, if it fits at this pitch."""
    low, high = lattice.bounds
    if (room / (high - low)).min() >= pitch:
        return low, high
    sites = lattice.sites[order]
    return np.maximum(sites.min(axis=0) - 1, low), np.minimum(sites.max(axis=0) + 1, high)


def _ground(
    model: FaultModel, lattice: Lattice, low: Floats, high: Floats
) -> tuple[list[Face], Floats]:
    """One layer's faces in a window; for a circuit, one plain face and its detectors' sites."""
    sites = lattice.check_sites
    inside = np.flatnonzero(((sites >= low - 0.01) & (sites <= high + 0.01)).all(axis=1))
    if model.code is not None:
        return faces_of(_base_placement(model.base), inside), np.zeros((0, 2))
    corners = np.array([low, (high[0], low[1]), high, (low[0], high[1])])
    return [Face(corners, 0)], sites[inside]


def _from_above(
    model: FaultModel,
    lattice: Lattice,
    order: Indices,
    low: Floats,
    high: Floats,
    room: Floats,
    stretch: float,
) -> tuple[Floats, Backdrop] | None:
    fitting = room / (high - low)
    if fitting.min() < _LEAST_PITCH:
        return None
    pitch = np.minimum(fitting, min(fitting.min(), _WIDEST_PITCH) * np.array([stretch, 1.1]))
    points = lattice.sites[order] * pitch
    # Nodes on one site stand in a row in the order of time, with the diamonds a little above.
    _, site = np.unique(lattice.sites[order].round(2), axis=0, return_inverse=True)
    for shared in np.flatnonzero(np.bincount(site) > 1):
        own = np.flatnonzero(site == shared)
        own = own[np.argsort(lattice.times[order[own]], kind="stable")]
        is_diamond = model.kinds[order[own]] == BINARY
        step = 0.8 * _FAN if is_diamond.any() else _FAN
        points[own, 0] += step * (np.arange(own.size) - (own.size - 1) / 2)
        points[own, 1] -= np.where(is_diamond, 0.85, 0)
    faces, sites = _ground(model, lattice, low, high)
    faces = [face._replace(corners=face.corners * pitch) for face in faces]
    return points, Backdrop(faces, sites * pitch, [], 0, np.array([low, high]) * pitch)


def _in_sheets(
    model: FaultModel,
    lattice: Lattice,
    order: Indices,
    low: Floats,
    high: Floats,
    room: Floats,
    *,
    is_whole: bool,
) -> tuple[Floats, Backdrop] | None:
    """Time runs to the right. Where the sheets must be narrow, they are seen at a slant."""
    times, span = lattice.times[order], high - low
    layers = np.union1d(np.floor(times), np.ceil(times))
    height = max(room[1] - _TITLE, 0.5)
    across = ((room[0] + _SHEET_GAP) / layers.size - _SHEET_GAP) / span[0]
    if across < _LEAST_SHEET_PITCH and not is_whole:
        return None
    shear = _SHEAR if across < 0.7 * min(height / span[1], _WIDEST_PITCH) else 0.0
    down = min(height / (span[1] + shear * span[0]), _WIDEST_PITCH)
    if is_whole:
        across, down = max(across, 0.55), max(down, 0.9)
    elif down < _LEAST_PITCH:
        return None
    across = min(across, down)
    slant = np.array([[across, -shear * down], [0, down]])
    pitch = across * span[0] + _SHEET_GAP
    starts = np.column_stack([pitch * np.arange(layers.size), np.zeros(layers.size)])
    points = (lattice.sites[order] - low) @ slant
    points[:, 0] += np.interp(times, layers, starts[:, 0])
    faces, sites = _ground(model, lattice, low, high)
    if len(faces) * layers.size > _MOST_SHEET_FACES:
        faces = []
    top = -shear * down * span[0] - _TITLE
    backdrop = Backdrop(
        [Face((f.corners - low) @ slant + start, f.pauli) for start in starts for f in faces],
        ((sites[:0] if is_whole else sites) - low) @ slant + starts[:, None],
        [
            (model.layer_name(int(layer)), np.array([start + across * span[0] / 2, top]))
            for layer, start in zip(layers, starts[:, 0], strict=True)
        ],
        pitch,
        np.array([[0, top + _TITLE / 2], [starts[-1, 0] + across * span[0], down * span[1]]]),
    )
    return points, backdrop._replace(sites=backdrop.sites.reshape(-1, 2))


def _clear(placement: Placement, nodes: Indices, freedom: Floats) -> None:
    """Move nodes just far enough to be off each other, and off edges that are not theirs."""
    model, edges = placement.model, placement.edges
    ends = nodes.searchsorted([model.edge_variable[edges], model.edge_check_node[edges]]).T
    is_own = (np.arange(nodes.size)[:, None, None] == ends).any(axis=2)
    # Points are complex numbers here. A nudge parts those that coincide.
    points = placement.points[nodes] @ [1, 1j] + 0.01 * freedom * np.exp(2.4j * nodes)
    for _ in range(_CLEARINGS):
        gaps = points[:, None] - points
        push = (gaps * (_NODE_GAP / (np.abs(gaps) + 1e-9) - 1).clip(0)).sum(axis=1) * 0.6
        start, along = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]] + 1e-9
        offsets = points[:, None] - start
        offsets -= along * (offsets / along).real.clip(0, 1)
        off_edge = np.where(is_own, 0, offsets * (_EDGE_GAP / (np.abs(offsets) + 1e-9) - 1).clip(0))
        push += off_edge.sum(axis=1) / 3
        np.subtract.at(push, ends[:, 0], off_edge.sum(axis=0) / 4)
        points = points + freedom * push
        if np.abs(freedom * push).max(initial=0) < 0.01:
            break
    placement.points[nodes] = np.column_stack([points.real, points.imag])
