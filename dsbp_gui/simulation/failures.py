"""The failing shots of a point: those that were kept, and as many more as are asked for."""

import itertools
import time
from collections.abc import Collection, Iterable, Iterator

import numpy as np

from dsbp_gui.decoding.trace import decode_one
from dsbp_gui.errors import Checkpoint
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import Verdict, judge
from dsbp_gui.simulation.census import Failure
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.estimates import stratum_size, visited_strata
from dsbp_gui.simulation.experiment import Point
from dsbp_gui.simulation.planning import Chunk, chunk_size, decoded_share
from dsbp_gui.simulation.tasks import Task

_MORE, _SECONDS = 20, 5.0


def kept_failures(task: Task, counts: Counts, checkpoint: Checkpoint) -> list[Failure]:
    kept = dict.fromkeys([*counts.failures, *itertools.chain(*counts.examples.values())])
    return list(_replayed(task, kept, checkpoint))


def more_failures(
    point: Point, known: Collection[Faults], wanted: Verdict | None, checkpoint: Checkpoint
) -> list[Failure]:
    """New ones from the point's own noise, sought for a few seconds. They are not counted."""
    # Imported here so that numba loads on the thread that does the work.
    from dsbp_gui.simulation.chunks import shots_of
    from dsbp_gui.simulation.trials import run_trials

    task, seen, found = point.task, set(known), list[Failure]()
    deadline = time.monotonic() + _SECONDS
    for chunk in _chunks(point, wanted, len(known)):
        checkpoint()
        shots, mass = shots_of(task, chunk)
        outcomes = run_trials(task.model, task.settings, shots)
        is_wanted = outcomes.verdicts == list(Verdict).index(wanted) if wanted else outcomes.failed
        fresh = [
            f
            for f in dict.fromkeys(shots.faults(np.flatnonzero(is_wanted & (mass > 0))))
            if f not in seen
        ]
        seen.update(fresh[: _MORE - len(found)])
        found += _replayed(task, fresh[: _MORE - len(found)], checkpoint)
        if len(found) >= _MORE or time.monotonic() > deadline:
            break
    return found


def _chunks(point: Point, wanted: Verdict | None, round_number: int) -> Iterator[Chunk]:
    """From the strata in which such failures were seen, those that add most to the rate first."""
    task, size = point.task, min(chunk_size(point.task.model, point.task.settings), 4096)
    starts = (point.estimate.shots + (round_number << 20) + turn for turn in itertools.count())
    if task.estimator == "direct":
        yield from (Chunk("direct", 0, start, int(size / decoded_share(task))) for start in starts)
    strata = [
        s
        for s in visited_strata(task, point.counts)
        if (s.tally.verdicts.get(wanted) if wanted else s.tally.errors)
    ]
    strata.sort(key=lambda stratum: -stratum.chance * stratum.failure_rate)
    weights = [stratum.weight or 0 for stratum in strata]
    small = [w for w in weights if stratum_size(task.model, task.channel, w) <= size]
    yield from (Chunk("listed", w, 0, stratum_size(task.model, task.channel, w)) for w in small)
    for weight, start in zip(itertools.cycle(w for w in weights if w not in small), starts):
        yield Chunk("drawn", weight, start, size)


def _replayed(task: Task, shots: Iterable[Faults], checkpoint: Checkpoint) -> Iterator[Failure]:
    """Rounding can tip a chaotic decoding, so offer only shots that fail in the trace too."""
    model = task.model
    for faults in shots:
        truth = model.values(faults)
        result = decode_one(model, model.syndrome(truth), task.settings, checkpoint)
        if not (
            verdict := judge(model, truth, result.values, converged=result.converged)
        ).is_success:
            yield Failure(faults, verdict, result.iterations)
