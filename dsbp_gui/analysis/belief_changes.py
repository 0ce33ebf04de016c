"""How the beliefs of some variables move, answer by answer, through a whole decoding."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.codes.arrays import Floats, Indices, Paulis
from dsbp_gui.decoding import messages

_ENTRIES_AT_ONCE = 100_000


class BeliefChanges(NamedTuple):
    """Each step at which one of the variables hears from its checks, in some iterations.

    Arrays are [iteration, event], with the events of an iteration in the order of `owner`.
    """

    owner: Indices  # [event]: a place among the variables
    iterations: Indices  # [iteration]
    steps: Indices
    before: Floats  # beliefs, with a last axis of values
    after: Floats
    decided_before: Paulis
    decided: Paulis


def belief_changes(
    timeline: Timeline, variables: Indices, iterations: range | None = None
) -> Iterator[BeliefChanges]:
    """The changes of a few iterations at a time, so that a long decoding fits in memory."""
    model, snapshots = timeline.model, timeline.trace.snapshots
    edges, owner = model.edges_of(variables)
    if not edges.size:
        return
    # A run whose messages are unknown changes all its beliefs in the one step of an iteration.
    places = timeline.order.answered_at[edges].clip(min=1)
    # Answers that reach a variable in the same step are one event.
    starts = np.flatnonzero(np.diff(owner * timeline.steps_per_iteration + places, prepend=-1))
    owner, places = owner[starts], places[starts]
    last_of_owner = np.searchsorted(owner, owner, side="right") - 1
    binary = model.binary[variables][owner]

    def decisions(beliefs: Floats) -> Paulis:
        flat = messages.hard_decision(beliefs.reshape(-1, 4), np.tile(binary, len(beliefs)))
        return flat.reshape(beliefs.shape[:2])

    def shifts_in(iteration: int) -> Floats:
        earlier = timeline.messages_before(iteration, edges)[1]
        news = snapshots[iteration - 1].to_variable[edges] - earlier
        return timeline.run_of(iteration).setup.belief_shifts(edges, news)

    wanted = iterations or range(1, timeline.iterations + 1)
    size = max(_ENTRIES_AT_ONCE // edges.size, 1)
    for some in (wanted[start : start + size] for start in range(0, len(wanted), size)):
        shifts = np.add.reduceat(np.array([shifts_in(i) for i in some]), starts, axis=1)
        so_far = np.cumsum(shifts, axis=1)
        ends = np.array([snapshots[i - 1].log_beliefs[variables[owner]] for i in some])
        after = ends - (so_far[:, last_of_owner] - so_far)
        before = after - shifts
        if not timeline.order.turns:
            earlier = (timeline.log_beliefs(timeline.start_of(i), variables[owner]) for i in some)
            before, after = np.array(list(earlier)), ends
        yield BeliefChanges(
            owner,
            iterations=np.array(some),
            steps=np.array([timeline.start_of(i) for i in some])[:, None] + places,
            before=messages.probabilities(before),
            after=messages.probabilities(after),
            decided_before=decisions(before),
            decided=decisions(after),
        )
