"""Laying out a focus afresh, to fill a canvas of a given shape."""

from dataclasses import replace

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.ui.graph.layers import in_columns
from dsbp_gui.ui.graph.layouts import MARGIN, SHORT_EDGE, Placement

# Pixels for each unit of the lattice, below which its nodes could not be labelled.
_LEGIBLE_SCALE = 34
BAND_TITLE = 18  # pixels
_EDGE, _FLIP_EDGE, _GAP = 1.45, 1.1, 1.35
_STARTS, _RELAXATIONS, _CLEARINGS = 6, 60, 25
_MOST_STRETCH = 1.7


def focus_placement(
    whole: Placement,
    nodes: frozenset[int],
    width: float,
    height: float,
    earlier: Placement | None = None,
) -> Placement:
    """A lattice or layers keep their order if that fits; otherwise each part is untangled.

    Nodes that are added to an `earlier` focus leave the others about where they were.
    """
    model, order = whole.model, np.array(sorted(nodes))
    omitted = np.ones(model.nodes, dtype=np.bool_)
    omitted[order] = False
    kept = replace(whole, omitted=omitted, whole=whole)
    ends = order.searchsorted(
        [model.edge_variable[kept.edges], model.edge_check_node[kept.edges]]
    ).T
    own = whole.points[order]
    is_long = np.hypot(*(own[ends[:, 0]] - own[ends[:, 1]]).T) > SHORT_EDGE
    if (
        whole.is_lattice
        and not is_long.any()
        and _scale(np.ptp(own, axis=0), width, height) >= _LEGIBLE_SCALE
    ):
        return kept

    if whole.is_layered:
        points = np.zeros((model.nodes, 2))
        points[order] = in_columns(model, order, ends, own[:, 1])
        span, least = np.ptp(points[order], axis=0), _LEGIBLE_SCALE
        # A detector has so many faults that a long column of them hides which edge is whose.
        if _scale(span, width, height) >= (least if model.can.hold_paulis else 1.4 * least):
            points[order] *= _stretch(span, width, height - BAND_TITLE).clip(max=1.4)
            return replace(kept, points=points)

    lengths = np.where(model.beside_check[order[ends[:, 0]]] < 0, _EDGE, _FLIP_EDGE)
    distances = _distances(order.size, ends, lengths)
    parts = [np.flatnonzero(row) for row in np.unique(np.isfinite(distances), axis=0)]
    shapes = []
    for part in parts:
        inside = np.isin(ends[:, 0], part)
        if whole.is_lattice and not is_long[inside].any():
            shapes.append(own[part] * 1.2)
        else:
            own_distances, own_ends = distances[np.ix_(part, part)], part.searchsorted(ends[inside])
            start = _continued(earlier, order[part], own_distances) if earlier else None
            shapes.append(_untangled(own_distances, own_ends, width / height, start))
    points = np.zeros((model.nodes, 2))
    for part, shape in zip(parts, _packed(shapes, width, height), strict=True):
        points[order[part]] = shape
    if not whole.is_lattice:
        points[order] *= _stretch(np.ptp(points[order], axis=0), width, height)
    return Placement(model, "force", points, omitted, whole)


def _scale(span: Floats, width: float, height: float) -> float:
    return float(np.min(np.array([width, height]) / (span + 2 * MARGIN)))


def _stretch(span: Floats, width: float, height: float) -> Floats:
    """The factors that stretch a focus along whichever direction has room to spare."""
    room = np.array([width, height]) / _scale(span, width, height) - 2 * MARGIN
    return np.asarray(room / np.maximum(span, 1e-6)).clip(1, _MOST_STRETCH)


def _distances(count: int, ends: Indices, lengths: Floats) -> Floats:
    distances = np.where(np.eye(count), 0, np.inf)
    distances[ends[:, 0], ends[:, 1]] = distances[ends[:, 1], ends[:, 0]] = lengths
    for through in range(count):
        distances = np.minimum(distances, distances[:, through, None] + distances[through])
    return distances


def _continued(earlier: Placement, nodes: Indices, distances: Floats) -> Floats | None:
    """Each new node starts at the nearest old one."""
    old = np.flatnonzero(earlier.shown[nodes])
    if old.size < 3:
        return None
    return np.asarray(earlier.points[nodes[old[distances[:, old].argmin(axis=1)]]] @ [1, 1j])


def _untangled(distances: Floats, ends: Indices, aspect: float, start: Floats | None) -> Floats:
    """Stress majorisation from several starts, keeping the one with fewest crossings."""
    count = len(distances)
    if count == 1:
        return np.zeros((1, 2))
    # Points are complex numbers here: [start, node].
    rng, weights = np.random.default_rng(0), 1 / np.where(distances > 0, distances, np.inf) ** 2
    centred = np.eye(count) - 1 / count
    values, vectors = np.linalg.eigh(-0.5 * centred @ distances**2 @ centred)
    axes = vectors[:, -5:] * np.sqrt(values[-5:].clip(1e-3))
    mixtures = rng.normal(size=(_STARTS, axes.shape[1], 2)) @ [1, 1j]
    mixtures[0] = np.append(np.zeros(axes.shape[1] - 2), [1j, 1])
    points = (mixtures @ axes.T if start is None else start) + rng.normal(
        0, 0.05, (_STARTS, count, 2)
    ) @ [1, 1j]
    solve = np.linalg.pinv(np.diag(weights.sum(axis=1)) - weights)
    for _ in range(_RELAXATIONS):
        pull = weights * distances / (np.abs(points[:, :, None] - points[:, None]) + 1e-9)
        points = (pull.sum(axis=2) * points - (pull @ points[..., None])[..., 0]) @ solve
    best = points[np.argmin([_crossings(each, ends) for each in points])]
    best -= best.mean()
    if start is None:
        best *= np.exp(-0.5j * np.angle((best**2).sum())) * (1 if aspect >= 1 else 1j)
    else:
        best *= np.exp(1j * np.angle((start * best.conj()).sum()))
    best = _cleared(best, ends)
    return np.column_stack([best.real, best.imag])


def _crossings(points: Floats, ends: Indices) -> int:
    start, along = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
    sides = [
        ((points[ends[:, end]] - start[:, None]) * along.conj()[:, None]).imag for end in (0, 1)
    ]
    straddles = sides[0] * sides[1] < -1e-9
    return int((straddles & straddles.T).sum())


def _cleared(points: Floats, ends: Indices) -> Floats:
    """Push nodes off each other, and off edges that are not theirs."""
    is_own = (np.arange(points.size)[:, None, None] == ends).any(axis=2)
    for _ in range(_CLEARINGS):
        gaps = points[:, None] - points
        push = (gaps * (1.15 / (np.abs(gaps) + 1e-9) - 1).clip(0)).sum(axis=1) / 2
        start, along = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
        offsets = points[:, None] - start
        offsets -= along * (offsets / along).real.clip(0, 1)
        off_edge = np.where(is_own, 0, offsets * (0.5 / (np.abs(offsets) + 1e-9) - 1).clip(0))
        push += off_edge.sum(axis=1) / 2
        np.subtract.at(push, ends.ravel(), off_edge.sum(axis=0).repeat(2) / 4)
        points = points + push
    return points


def _packed(shapes: list[Floats], width: float, height: float) -> list[Floats]:
    """The shapes in centred rows, the tallest first, of the length that draws them largest."""
    spans = np.array([np.ptp(shape, axis=0) for shape in shapes]) + _GAP
    order = np.argsort(-spans[:, 1], kind="stable").tolist()

    def rows_within(length: float) -> list[list[int]]:
        rows: list[list[int]] = []
        for index in order:
            roomy = (row for row in rows if spans[[*row, index], 0].sum() <= length + 1e-9)
            if (row := next(roomy, None)) is None:
                rows.append(row := [])
            row.append(index)
        return rows

    def scale(rows: list[list[int]]) -> float:
        span = [max(spans[row, 0].sum() for row in rows), sum(spans[row[0], 1] for row in rows)]
        return _scale(np.array(span) - _GAP, width, height)

    lengths = np.geomspace(spans[:, 0].max(), spans[:, 0].sum(), 12)
    placed, top = list(shapes), 0.0
    for row in max(map(rows_within, lengths), key=scale):
        left, tallest = -spans[row, 0].sum() / 2, spans[row[0], 1]
        for index in row:
            corner = [left, top + (tallest - spans[index, 1]) / 2]
            placed[index] = shapes[index] - shapes[index].min(axis=0) + corner
            left += spans[index, 0]
        top += tallest
    return placed
