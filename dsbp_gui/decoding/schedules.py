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
from dsbp_gui.decoding.settings import DecoderSettings, Schedule, unhandled
from dsbp_gui.models.model import FaultModel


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
        self,
        model: FaultModel,
        settings: DecoderSettings,
        priors: Floats,
        syndrome: Bits,
        alpha: float,
    ) -> None:
        self._model, self._settings, self._schedule = model, settings, settings.schedule
        self._limit = messages.message_limit(settings)
        self._priors, self._syndrome = priors, syndrome
        self._slots = all_slots(model)
        self._weights = messages.memory_weights(model, alpha)
        self.beliefs = priors.copy()
        self.to_variable = np.zeros(model.edges)
        self.to_check = first_messages(model, settings, priors)

    def iterate(self) -> None:
        self.to_check, self.to_variable = self.to_check.copy(), self.to_variable.copy()
        for wave in _waves(self._model, self._schedule):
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
        self.to_check[wave.edges] = messages.vertical_step(
            self.beliefs, wave.slots, answers, self._limit
        )

    def _answers(self, wave: _Wave) -> Floats:
        incoming, syndrome = self.to_check[wave.check_edges], self._syndrome[wave.checks]
        if self._settings.rule == "min-sum":
            least = messages.min_sum_step(incoming, wave.starts, wave.owner, syndrome)
            return self._settings.scaling * least
        return messages.horizontal_step(incoming, wave.starts, wave.owner, syndrome)

    def _absorb(self, wave: _Wave, answers: Floats) -> None:
        change = (answers - self.to_variable[wave.edges]) * self._weights[wave.edges]
        self.to_variable[wave.edges] = answers
        np.subtract.at(self.beliefs.ravel(), wave.slots[2], change)
        np.subtract.at(self.beliefs.ravel(), wave.slots[3], change)


def first_messages(model: FaultModel, settings: DecoderSettings, priors: Floats) -> Floats:
    """The initialisation."""
    silence, limit = np.zeros(model.edges), messages.message_limit(settings)
    return messages.vertical_step(priors, all_slots(model), silence, limit)


@lru_cache(maxsize=8)
def all_slots(model: FaultModel) -> Indices:
    return messages.belief_slots(model, np.arange(model.edges))


@lru_cache(maxsize=8)
def _waves(model: FaultModel, schedule: Schedule) -> tuple[_Wave, ...]:
    match schedule:
        case "parallel":  # Algorithm 1
            groups = iter([np.arange(model.edges)])
        case "serial":  # Algorithm 2's serial update
            groups = _independent(model.checks, model.check_edges, model.edge_variable)
        case "serial-variable":
            groups = _independent(model.variables, model.variable_edges, model.edge_check)
        case _:
            raise unhandled(schedule, "trace")
    return tuple(_wave(model, edges) for edges in groups if edges.size)


def _independent(
    nodes: int, edges_of: Callable[[int], Indices], far_end: Indices
) -> Iterator[Indices]:
    """Group the edges so that a node comes after every earlier one that shares a neighbour."""
    last_wave = np.zeros(far_end.max(initial=0) + 1, dtype=np.intp)
    edge_wave = np.zeros(far_end.size, dtype=np.intp)
    for node in range(nodes):
        edges = edges_of(node)
        neighbours = far_end[edges]
        edge_wave[edges] = last_wave[neighbours] = last_wave[neighbours].max(initial=0) + 1
    order = np.argsort(edge_wave, kind="stable")
    return iter(np.split(order, np.flatnonzero(np.diff(edge_wave[order])) + 1))


def _wave(model: FaultModel, edges: Indices) -> _Wave:
    checks = np.unique(model.edge_check[edges])
    degrees = model.matrix.start[checks + 1] - model.matrix.start[checks]
    starts = np.cumsum(degrees) - degrees
    owner = np.repeat(np.arange(checks.size), degrees)
    check_edges = np.arange(owner.size) + (model.matrix.start[checks] - starts)[owner]
    slots = messages.belief_slots(model, edges)
    updated = np.searchsorted(check_edges, edges)
    return _Wave(edges, slots, checks, check_edges, starts, owner, updated)
