"""Orders in which to visit a model's variables so that few checks are open at a time."""

from collections.abc import Iterator

import numpy as np

from dsbp_gui.codes.arrays import Indices, Mask
from dsbp_gui.models.model import FaultModel

_GREEDY_UP_TO_EDGES = 6000


def candidate_orders(model: FaultModel, free: Mask) -> Iterator[Indices]:
    """Orders of the `free` variables: as numbered, across the geometry, and through the graph."""
    yield np.flatnonzero(free)
    core = np.flatnonzero(free & (model.host_check < 0))
    if not core.size:
        return
    sweeps = [core, _banded(model, core)]
    if model.places is not None:
        x, y = model.places[core].T
        sweeps += [core[np.lexsort(keys)] for keys in ((x, y), (y, x))]
    if model.edges <= _GREEDY_UP_TO_EDGES:
        sweeps.append(_greedy(model, sweeps[1]))
    for sweep in sweeps:
        # A lone flip follows the last other variable of its check, and so closes it.
        place = np.full(model.variables, -1.0)
        place[sweep] = np.arange(sweep.size)
        last = np.full(model.checks, -1.0)
        np.maximum.at(last, model.edge_check, place[model.edge_variable])
        place = np.where(model.host_check >= 0, last[model.host_check] + 0.5, place)
        yield np.flatnonzero(free)[np.argsort(place[free], kind="stable")]


def plain_width(model: FaultModel, order: Indices) -> int:
    """The most checks that are open at once in this order, if none is added to another."""
    place = np.full(model.variables, -1)
    place[order] = np.arange(order.size)
    edges = np.flatnonzero(place[model.edge_variable] >= 0)
    first, last = np.full(model.checks, order.size), np.full(model.checks, -1)
    np.minimum.at(first, model.edge_check[edges], place[model.edge_variable[edges]])
    np.maximum.at(last, model.edge_check[edges], place[model.edge_variable[edges]])
    opened, closed = (np.bincount(ends[last >= 0], minlength=order.size) for ends in (first, last))
    return int(np.cumsum(opened - closed).max(initial=0))


def _banded(model: FaultModel, variables: Indices) -> Indices:
    """The order that keeps neighbours close together, by reverse Cuthill-McKee."""
    import scipy.sparse.csgraph  # not needed at the window's start-up

    ends = (model.edge_variable, model.variables + model.edge_check)
    entries = (np.ones(2 * model.edges), (np.concatenate(ends), np.concatenate(ends[::-1])))
    graph = scipy.sparse.csr_array(entries, shape=(model.nodes, model.nodes))
    nodes = scipy.sparse.csgraph.reverse_cuthill_mckee(graph, symmetric_mode=True).astype(np.intp)
    return nodes[np.isin(nodes, variables)]


def _greedy(model: FaultModel, variables: Indices) -> Indices:
    """The order that always takes the first variable that opens fewest checks and closes most."""
    place = np.full(model.variables, -1)
    place[variables] = np.arange(variables.size)
    kept = place[model.edge_variable] >= 0
    check, variable = model.edge_check[kept], place[model.edge_variable[kept]]
    total = np.bincount(check, minlength=model.checks)
    left, done, order = total.copy(), np.zeros(variables.size), []
    for _ in range(variables.size):
        would_open, would_close = left == total, left == 1
        growth = would_open.astype(float) - would_close
        order.append(int((np.bincount(variable, growth[check], variables.size) + done).argmin()))
        done[order[-1]] = np.inf
        left[check[variable == order[-1]]] -= 1
    return variables[order]
