"""How the beliefs of some variables move, answer by answer, through a whole decoding."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.codes.arrays import Floats, Indices, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding import messages

_ENTRIES_AT_ONCE = 100_000


class Course(NamedTuple):
    """Each step at which one of the variables hears from its checks, in some iterations.

    Arrays are [iteration, event], with the events of an iteration in the order of `owner`.
    """

    owner: Indices  # [event]: a place among the variables
    steps: Indices
    before: Floats  # beliefs, with a last axis of values
    after: Floats
    decided_before: Paulis
    decided: Paulis


def courses(
    timeline: Timeline, variables: Indices, iterations: range | None = None
) -> Iterator[Course]:
    """A few iterations at a time, so that a long decoding of a large code fits in memory."""
    model, trace = timeline.model, timeline.trace
    edges, owner = model.edges_of(variables)
    if not edges.size:
        return
    places = timeline.answer_places(edges)
    # Answers that reach a variable in the same step are one event.
    starts = np.flatnonzero(np.diff(owner * timeline.steps_per_iteration + places, prepend=-1))
    owner, places, odd = owner[starts], places[starts], ANTICOMMUTES[model.edge_pauli[edges]]
    last_of_owner = np.searchsorted(owner, owner, side="right") - 1
    binary = model.binary[variables][owner]

    def decisions(beliefs: Floats) -> Paulis:
        flat = messages.hard_decision(beliefs.reshape(-1, 4), np.tile(binary, len(beliefs)))
        return flat.reshape(beliefs.shape[:2])

    def change_in(iteration: int) -> Floats:
        now, before = trace.snapshots[iteration - 1], timeline.before(iteration)
        answers = now.to_variable[edges] - (before.to_variable[edges] if before else 0)
        return -answers * messages.memory_weights(model, now.alpha, edges)

    wanted = iterations or range(1, timeline.iterations + 1)
    size = max(_ENTRIES_AT_ONCE // edges.size, 1)
    for some in (wanted[start : start + size] for start in range(0, len(wanted), size)):
        changes = np.add.reduceat(
            np.array([change_in(i) for i in some])[..., None] * odd, starts, 1
        )
        so_far = np.cumsum(changes, axis=1)
        ends = np.array([trace.snapshots[i - 1].log_beliefs[variables[owner]] for i in some])
        after = ends - (so_far[:, last_of_owner] - so_far)
        steps = (np.array(some)[:, None] - 1) * timeline.steps_per_iteration + places
        before = after - changes
        beliefs = (messages.probabilities(before), messages.probabilities(after))
        yield Course(owner, steps, *beliefs, decisions(before), decisions(after))
