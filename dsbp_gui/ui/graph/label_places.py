"""Finding room for labels: beside their nodes, and clear of edges, nodes and each other."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.ui.graph.shapes import Bounds

_CELL = 2  # pixels
# The ways to go from a node, the preferred first: below, above, beside, corners, and in between.
_ANGLES = np.radians([90, 270, 0, 180, 45, 135, 315, 225, *np.arange(22.5, 360, 45)])
_WAYS = np.tile(np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), (4, 1))
_GAPS = np.repeat([1.0, 6.0, 12.0, 19.0], _ANGLES.size)
_PREFERENCE = np.tile(np.arange(_ANGLES.size), 4) + 3 * _GAPS
# To shorten a label is better than to cross an edge, and anything is better than to cover a node.
_SHORTER, _CROSSING, _COVERING = 100, 1000, 100_000
_STRAYING = 700  # for standing nearer to another node than to its own, which misleads
_ROUNDS = 4


class LabelPlace(NamedTuple):
    form: int
    bounds: Bounds
    crosses: bool  # an edge, since there was no better place


def place_labels(
    centres: Floats,
    extents: Floats,
    sizes: Floats,
    obstacles: Floats,
    curves: Floats,
    area: Bounds,
    weights: Sequence[float],
) -> list[LabelPlace | None]:
    """For each node the form of its label and its box, or None where it would cover something.

    Args:
        centres, extents: Each node's place, and how far from it the label must keep.
        sizes: [node, form, (width, height)], the fullest form first.
        obstacles: The bounds of nodes and of their marks.
        curves: The edges, as `Curves` holds them.
        area: What is outside this is cut off.
        weights: How much it matters that each label keeps its fullest form.
    """
    count, forms = sizes.shape[:2]
    if not count:
        return []
    # These arrays keep each axis together in memory: numpy is slow along a last axis of two.
    half = sizes.transpose(2, 0, 1)[..., None] / 2  # [axis, node, form, way]
    ways = np.ascontiguousarray(_WAYS.T)[:, None, None]
    # The box slides round its node, and touches it with a side or a corner.
    slide = np.clip(ways * 1.5, -1, 1)
    reach = (extents[:, None] + _GAPS)[:, None] * ways
    middles = (centres.T[..., None, None] + reach + slide * half).reshape(2, count, -1)
    halves = np.repeat(half, len(_WAYS), axis=3).reshape(2, count, -1)
    boxes = np.concatenate([middles - halves, middles + halves])
    middles, halves, boxes = (np.moveaxis(each, 0, -1) for each in (middles, halves, boxes))
    shortened = np.repeat(np.arange(forms), len(_WAYS))
    costs = np.tile(_PREFERENCE, forms) + _SHORTER * np.outer(weights, shortened)
    fixed = _fixed_costs(boxes, obstacles, curves, area)
    costs += fixed + _STRAYING * _strays(middles, halves, centres)

    chosen = np.zeros(count, dtype=np.intp)
    taken = np.full((count, 4), -1e9)
    near = _neighbours(boxes)
    order = np.argsort(-np.asarray(weights), kind="stable").tolist()
    # Each label first takes the best place left. Where that is bad it may take another's, which
    # then looks again in the next round.
    for turn in range(_ROUNDS):
        is_last, pushes = turn == _ROUNDS - 1, 0
        for node in order:
            if turn and taken[node, 0] > -1e9:
                continue
            met = _meeting(boxes[node], taken[near[node]])
            price = _COVERING if is_last or not turn else 0.6 * _CROSSING * turn
            own = costs[node] + price * met.sum(axis=1)
            best = chosen[node] = own.argmin()
            if not turn and own[best] >= _CROSSING > costs[node].min():
                pushes += 1
            elif own[best] < _COVERING:
                pushed = near[node][met[best]]
                taken[pushed], taken[node] = -1e9, boxes[node, best]
                pushes += pushed.size
        if not pushes:
            break
    forms_taken, crossing = shortened[chosen].tolist(), fixed[np.arange(count), chosen] > 0
    return [
        LabelPlace(form, (box[0], box[1], box[2], box[3]), crosses) if box[0] > -1e9 else None
        for form, box, crosses in zip(forms_taken, taken.tolist(), crossing.tolist(), strict=True)
    ]


def _neighbours(boxes: Floats) -> list[Indices]:
    """For each node, the others whose labels could meet its own."""
    reach = np.hstack([boxes[..., :2].min(axis=1), boxes[..., 2:].max(axis=1)])
    meets = _meeting(reach, reach) & ~np.eye(len(reach), dtype=np.bool_)
    return [np.flatnonzero(row) for row in meets]


def _meeting(boxes: Floats, others: Floats) -> np.ndarray:
    """[box, other]: whether the two overlap."""
    left, top, right, bottom = boxes.T[..., None]
    across = (left < others[:, 2]) & (right > others[:, 0])
    return np.asarray(across & (top < others[:, 3]) & (bottom > others[:, 1]))


def _strays(middles: Floats, halves: Floats, centres: Floats) -> np.ndarray:
    """[node, place]: whether one of the nearest other nodes is nearer to the box than its own."""
    apart = np.hypot(*(centres[:, None] - centres).T)
    nearest = centres[np.argsort(apart, axis=1)[:, :4]]  # the node itself comes first
    across, down = (
        (np.abs(middles[..., axis] - nearest.T[axis][..., None]) - halves[..., axis]).clip(0)
        for axis in (0, 1)
    )
    distances = across**2 + down**2
    return np.asarray(distances.min(axis=0) < distances[0])


def _fixed_costs(boxes: Floats, obstacles: Floats, curves: Floats, area: Bounds) -> Floats:
    """What each box pays for the edges and obstacles under it, counted on a coarse grid."""
    corner = np.array(area[:2])
    size = np.ceil((np.array(area[2:]) - corner) / _CELL).astype(np.intp) + 1

    def cells(points: Floats) -> Indices:
        return np.asarray(((points - corner) / _CELL).astype(np.intp).clip(0, size - 1))

    grid = np.zeros(size + 1, dtype=np.int32)
    x, y = cells(_points_along(curves)).T
    grid[x + 1, y + 1] = 1
    solid = 1 << 14  # more than the cells of any label, so one sum tells both counts
    for left, top, right, bottom in cells(obstacles.reshape(-1, 2)).reshape(-1, 4).tolist():
        grid[left + 1 : right + 2, top + 1 : bottom + 2] = solid
    # Sums may wrap round, but their differences are right all the same.
    sums = grid.cumsum(axis=0, dtype=np.int32).cumsum(axis=1, dtype=np.int32)
    (left, top), (right, bottom) = cells(boxes[..., :2]).T, cells(boxes[..., 2:]).T + 1
    under = (sums[right, bottom] - sums[left, bottom] - sums[right, top] + sums[left, top]).T
    is_outside = (boxes[..., :2] < area[:2]).any(axis=2) | (boxes[..., 2:] > area[2:]).any(axis=2)
    crossing = np.where(under > 0, _CROSSING + 10 * under, 0)
    return np.where((under >= solid) | is_outside, _COVERING, crossing).astype(np.float64)


def _points_along(curves: Floats) -> Floats:
    """Points on the curves, a few pixels apart."""
    counts = (np.hypot(*(curves[:, 2] - curves[:, 0]).T) / 2.5).astype(np.intp).clip(2, 400)
    firsts = counts.cumsum() - counts
    share = (np.arange(counts.sum()) - firsts.repeat(counts)) / counts.repeat(counts)
    start, control, end = np.ascontiguousarray(curves.transpose(1, 2, 0)).repeat(counts, axis=2)
    points = (1 - share) ** 2 * start + 2 * share * (1 - share) * control + share**2 * end
    return np.asarray(points.T)
