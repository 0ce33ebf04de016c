"""The order in which each schedule sends its messages.

A serial schedule visits nodes one by one, but nodes that share no neighbour cannot affect each
other. Such nodes are updated together, as a wave, with the same result as in strict order.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Indices
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.settings import Schedule, unhandled
from dsbp_gui.models.model import FaultModel


@dataclass(frozen=True)
class Wave:
    edges: Indices  # the edges that are updated
    slots: Indices  # their places in the beliefs
    checks: Indices  # the checks at their ends
    check_edges: Indices  # every edge of those checks, in runs
    starts: Indices  # where each check's run begins
    owner: Indices  # the run of each of check_edges
    updated: Indices  # where `edges` stand in check_edges


class MessageOrder(NamedTuple):
    """The steps of one iteration, from 1, as in the paper's figures of update order.

    A turn is two steps, one for each direction. The hard decision follows the last turn.
    """

    turns: int
    actor: Literal["all", "check", "variable"]  # whose turn each is
    asked_at: Indices  # the step at which each edge carries its message to the check
    answered_at: Indices  # and the step at which it carries the check's answer

    @property
    def steps(self) -> int:
        return 2 * self.turns + 1

    @property
    def answers_first(self) -> bool:
        """Whether a turn begins with the checks' answers."""
        return self.actor == "variable"


def message_order(model: FaultModel, schedule: Schedule) -> MessageOrder:
    match schedule:
        case "parallel":
            first = np.ones(model.edges, dtype=np.intp)
            return MessageOrder(1, "all", first, first + 1)
        case "serial":
            first = 2 * model.edge_check + 1
            return MessageOrder(model.checks, "check", first, first + 1)
        case "serial-variable":
            first = 2 * model.edge_variable + 1
            return MessageOrder(model.variables, "variable", first + 1, first)
    raise unhandled(schedule, "timeline")


@lru_cache(maxsize=8)
def waves(model: FaultModel, schedule: Schedule) -> tuple[Wave, ...]:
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


def _wave(model: FaultModel, edges: Indices) -> Wave:
    checks = np.unique(model.edge_check[edges])
    degrees = model.matrix.start[checks + 1] - model.matrix.start[checks]
    starts = np.cumsum(degrees) - degrees
    owner = np.repeat(np.arange(checks.size), degrees)
    check_edges = np.arange(owner.size) + (model.matrix.start[checks] - starts)[owner]
    slots = messages.belief_slots(model, edges)
    updated = np.searchsorted(check_edges, edges)
    return Wave(edges, slots, checks, check_edges, starts, owner, updated)
