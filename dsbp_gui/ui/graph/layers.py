"""A graph in time: a band for each layer, and a focus that keeps the layers in order."""

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.models.model import BINARY, CHECK, FaultModel

_COLUMN, _ROW, _SWEEPS = 1.75, 1.3, 40


def in_columns(model: FaultModel, nodes: Indices, ends: Indices, heights: Floats) -> Floats:
    """Variables and checks in alternate columns, each node near the height of its neighbours.

    `ends` are the edges as places in `nodes`, and `heights` give the order to start from.
    """
    assert model.layers is not None
    kinds = model.kinds[nodes]
    within_layer = np.select([kinds == CHECK, kinds == BINARY], [1, 2], 0)
    times, column = np.unique(2 * model.layers[nodes] + within_layer, return_inverse=True)
    members = [np.flatnonzero(column == each) for each in range(times.size)]
    joined = np.eye(nodes.size) * 0.3
    joined[ends[:, 0], ends[:, 1]] = joined[ends[:, 1], ends[:, 0]] = 1
    joined /= joined.sum(axis=1, keepdims=True)
    y = heights - heights.mean()
    for sweep in range(_SWEEPS):
        for own in reversed(members) if sweep % 2 else members:
            y[own] = _spaced(0.9 * joined[own] @ y)
    # A flip stands a little before the next layer's qubits, on the border between the two.
    shift = 0.42 if model.can.hold_paulis else 0.0
    return np.column_stack([_COLUMN * (column - np.where(kinds == BINARY, shift, 0)), y])


def _spaced(wanted: Floats) -> Floats:
    """The nearest heights in the same order that leave room for each node and its label."""
    order, steps = np.argsort(wanted, kind="stable"), _ROW * np.arange(wanted.size)
    runs: list[tuple[float, int]] = []  # of nodes that touch: their sum and their number
    for total in (wanted[order] - steps).tolist():
        count = 1
        while runs and runs[-1][0] / runs[-1][1] > total / count:
            before = runs.pop()
            total, count = total + before[0], count + before[1]
        runs.append((total, count))
    spaced = np.empty(wanted.size)
    spaced[order] = [total / count for total, count in runs for _ in range(count)] + steps
    return spaced


def bands(
    model: FaultModel, nodes: Indices, points: Floats, before: float
) -> list[tuple[str, float, float]]:
    """The name of each layer that has a qubit or a check among `nodes`, and its left and right."""
    assert model.layers is not None
    own = nodes[model.kinds[nodes] != BINARY]
    count = int(model.layers.max()) + 1
    left, right = np.full(count, np.inf), np.full(count, -np.inf)
    np.minimum.at(left, model.layers[own], points[own, 0])
    np.maximum.at(right, model.layers[own], points[own, 0])
    return [
        (model.layer_name(layer), low - before, high + 0.45)
        for layer, (low, high) in enumerate(zip(left.tolist(), right.tolist(), strict=True))
        if low <= high
    ]
