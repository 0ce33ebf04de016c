"""One iteration of each schedule.

A serial schedule visits nodes one by one, but nodes that share no neighbour cannot affect each
other. Such nodes are updated together, as a wave, with the same result as in strict order.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Indices
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.settings import Schedule
from dsbp_gui.decoding.tanner import TannerGraph


@dataclass(frozen=True)
class _Wave:
    edges: Indices  # the edges that are updated
    slots: Indices  # their places in the beliefs
    checks: Indices  # the checks at their ends
    check_edges: Indices  # every edge of those checks, in runs
    starts: Indices  # where each check's run begins
    owner: Indices  # the run of each of check_edges
    updated: Indices  # where `edges` stand in check_edges


class Propagation:
    """The messages of one try at one α, from the initialisation on."""

    def __init__(
        self, graph: TannerGraph, schedule: Schedule, priors: Floats, syndrome: Bits, alpha: float
    ) -> None:
        self._graph, self._schedule = graph, schedule
        self._priors, self._syndrome = priors, syndrome
        self._slots = all_slots(graph)
        self._weights = messages.memory_weights(graph, alpha)
        self.beliefs = priors.copy()
        self.to_variable = np.zeros(graph.edges)
        self.to_check = messages.vertical_step(priors, self._slots, self.to_variable)

    def iterate(self) -> None:
        self.to_check, self.to_variable = self.to_check.copy(), self.to_variable.copy()
        for wave in _waves(self._graph, self._schedule):
            if self._schedule == "serial-variable":
                self._absorb(wave, self._answers(wave)[wave.updated])
                self._send(wave)
            else:
                self._send(wave)
                self._absorb(wave, self._answers(wave))
        # Summed afresh, so that the running updates leave no rounding behind.
        weighted = self._weights * self.to_variable
        self.beliefs = messages.log_beliefs(self._priors, self._slots, weighted)

    def _send(self, wave: _Wave) -> None:
        answers = self.to_variable[wave.edges]
        self.to_check[wave.edges] = messages.vertical_step(self.beliefs, wave.slots, answers)

    def _answers(self, wave: _Wave) -> Floats:
        incoming, syndrome = self.to_check[wave.check_edges], self._syndrome[wave.checks]
        return messages.horizontal_step(incoming, wave.starts, wave.owner, syndrome)

    def _absorb(self, wave: _Wave, answers: Floats) -> None:
        change = (answers - self.to_variable[wave.edges]) * self._weights[wave.edges]
        self.to_variable[wave.edges] = answers
        np.subtract.at(self.beliefs.ravel(), wave.slots[2], change)
        np.subtract.at(self.beliefs.ravel(), wave.slots[3], change)


@lru_cache(maxsize=8)
def all_slots(graph: TannerGraph) -> Indices:
    return messages.belief_slots(graph, np.arange(graph.edges))


@lru_cache(maxsize=8)
def _waves(graph: TannerGraph, schedule: Schedule) -> tuple[_Wave, ...]:
    if schedule == "parallel":
        groups = iter([np.arange(graph.edges)])
    elif schedule == "serial":
        groups = _independent(graph.code.m, graph.check_edges, graph.edge_variable)
    else:
        groups = _independent(graph.variables, graph.variable_edges, graph.edge_check)
    return tuple(_wave(graph, edges) for edges in groups)


def _independent(
    nodes: int, edges_of: Callable[[int], Indices], far_end: Indices
) -> Iterator[Indices]:
    """Group the edges so that a node comes after every earlier one that shares a neighbour."""
    last_wave = np.zeros(far_end.max() + 1, dtype=np.intp)
    edge_wave = np.zeros(far_end.size, dtype=np.intp)
    for node in range(nodes):
        edges = edges_of(node)
        neighbours = far_end[edges]
        edge_wave[edges] = last_wave[neighbours] = last_wave[neighbours].max(initial=0) + 1
    order = np.argsort(edge_wave, kind="stable")
    return iter(np.split(order, np.flatnonzero(np.diff(edge_wave[order])) + 1))


def _wave(graph: TannerGraph, edges: Indices) -> _Wave:
    checks = np.unique(graph.edge_check[edges])
    degrees = graph.check_start[checks + 1] - graph.check_start[checks]
    starts = np.cumsum(degrees) - degrees
    owner = np.repeat(np.arange(checks.size), degrees)
    check_edges = np.arange(owner.size) + (graph.check_start[checks] - starts)[owner]
    slots = messages.belief_slots(graph, edges)
    updated = np.searchsorted(check_edges, edges)
    return _Wave(edges, slots, checks, check_edges, starts, owner, updated)
