"""The steps of a decoding that are worth stopping at, and the iterations that only repeat."""

import math
from typing import NamedTuple

import numpy as np

from dsbp_gui.analysis.belief_changes import belief_changes
from dsbp_gui.analysis.timeline import Step, Timeline
from dsbp_gui.codes.arrays import Indices

# A belief moves markedly if a probability changes by this much in one step.
MARKED = 0.15
# As many as can be read while they play. Changes of decision are kept up to the second number.
_READABLE, _MOST = 36, 120
_LONGEST_PERIOD = 12


class Repeat(NamedTuple):
    """Iterations, counted over all tries, whose decisions are those of `period` before."""

    iterations: range
    period: int


def repeats_in(timeline: Timeline) -> list[Repeat]:
    names: dict[bytes, int] = {}
    decisions = (snapshot.decision.tobytes() for snapshot in timeline.trace.snapshots)
    states = [-1, *(names.setdefault(decision, len(names)) for decision in decisions)]
    found = []
    for own in timeline.tries:
        first = own.start + 1
        while first < own.stop:

            def length(period: int, first: int = first, own: range = own) -> int:
                later = range(first, own.stop)
                same = next((i for i in later if states[i] != states[i - period]), own.stop) - first
                return same if same >= max(period, 2) else 0

            period = max(range(1, min(first - own.start, _LONGEST_PERIOD) + 1), key=length)
            if count := length(period):
                found.append(Repeat(range(first, first + count), period))
            first += count or 1
    return found


def key_moments(timeline: Timeline, variables: Indices, repeats: list[Repeat]) -> Indices:
    """The steps that change a decision of `variables` or move a belief markedly, and the ends.

    A repeat has only its last hard decision. Only the first try and the one that answers are told
    in full, and of the others only the last step.
    """
    tries, size = timeline.tries, timeline.steps_per_iteration
    told = np.zeros(timeline.iterations + 1, dtype=np.bool_)
    in_full = list(dict.fromkeys([tries[0], timeline.iterations_of(timeline.trace.answer.run)]))
    for own in in_full:
        told[own] = True
    post_steps = timeline.post_steps.values()
    ends = {0, *(own[-1] for own in tries)}
    ends -= {
        step.iteration for step in post_steps if not told[step.iteration] and not _is_last(step)
    }
    of_post = [step.index for step in post_steps if told[step.iteration] or _is_last(step)]
    for repeat in repeats:
        if told[repeat.iterations[0]]:
            ends.add(repeat.iterations[-1])
        told[repeat.iterations] = False
    fixed = [*map(timeline.end_of, ends), *of_post]

    steps, weights = [np.zeros(0, dtype=np.intp)], [np.zeros(0)]
    for own in in_full:
        for changes in belief_changes(timeline, variables, own):
            weight = np.abs(changes.after - changes.before).max(axis=2)
            weight += changes.decided != changes.decided_before
            is_key = (weight >= MARKED) & told[changes.iterations, None]
            steps.append(changes.steps[is_key])
            weights.append(weight[is_key])
    moving, owner = np.unique(np.concatenate(steps), return_inverse=True)
    weight = np.zeros(moving.size)
    np.maximum.at(weight, owner, np.concatenate(weights))

    turning = moving[weight >= 1]
    if turning.size > _MOST:
        # A run that never settles is followed closely at first, and then by its hard decisions.
        iterations = {timeline.step(step).iteration for step in turning[_MOST // 2 :].tolist()}
        later = np.array([timeline.end_of(iteration) for iteration in sorted(iterations)])
        turning = np.append(turning[: _MOST // 2], later[:: math.ceil(later.size / (_MOST // 2))])
    # Of the rest, early ones matter more: later ones are mostly their echo.
    worth = np.where(weight >= 1, 0, weight / (1 + moving / size))
    room = max(_READABLE - turning.size - len(set(fixed)), _READABLE // 6)
    worthiest = np.argsort(-worth, kind="stable")[: min(room, np.count_nonzero(worth))]
    return np.unique(np.concatenate([fixed, turning, moving[worthiest]]))


def _is_last(step: Step) -> bool:
    """Whether a post-processor's step is the last of its stage."""
    return step.stage is not None and step.number == len(step.stage.steps)
