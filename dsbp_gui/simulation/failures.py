"""The failing shots of a point: those that were kept, and as many more as are asked for."""

import itertools
import time
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from dsbp_gui.codes.arrays import Mask
from dsbp_gui.decoding.trace import decode_one
from dsbp_gui.errors import Checkpoint
from dsbp_gui.models.faults import Faults, Observed
from dsbp_gui.models.judging import Verdict, judge, verdict_on
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.census import Failure
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.estimates import stratum_size, visited_strata
from dsbp_gui.simulation.experiment import Point
from dsbp_gui.simulation.planning import Chunk, chunk_size, decoded_share
from dsbp_gui.simulation.tasks import Task

if TYPE_CHECKING:  # importing it loads numba
    from dsbp_gui.simulation.trials import Outcomes

_MORE, _SECONDS = 20, 5.0


@dataclass(frozen=True)
class CircuitFailure(Failure):
    """A failing shot of a circuit itself. Its faults are unknown, so `faults` is empty."""

    lit: tuple[int, ...]
    observed: Observed

    @property
    def order(self) -> tuple[int, Faults]:
        return len(self.lit), self.faults


def describe_failure(model: FaultModel, failure: Failure) -> str:
    """A failure as it would be typed: its faults, or else its detectors and observables."""
    if not isinstance(failure, CircuitFailure):
        return model.describe(failure.faults)
    flipped = (f"L{row}" for row in failure.observed.flipped)
    return " ".join([*map(model.check_name, failure.lit), *flipped])


def first_failures(point: Point, checkpoint: Checkpoint) -> list[Failure]:
    """The failing shots that a point offers at once: those it kept, or new ones of its circuit."""
    if point.task.model.can.draw_faults:
        return kept_failures(point.task, point.counts, checkpoint)
    if not point.estimate.errors:
        return []
    return _circuit_failures(point, (), None, checkpoint)


def _circuit_failures(
    point: Point, known: Collection[Failure], wanted: Verdict | None, checkpoint: Checkpoint
) -> list[Failure]:
    """New failing shots of a point's circuit, sought for a few seconds. They are not counted."""
    # Imported here so that numba loads on the thread that does the work.
    from dsbp_gui.simulation.chunks import generator_of
    from dsbp_gui.simulation.circuit_shots import decoded_batches

    task, found = point.task, list[Failure]()
    seen = {(each.lit, each.observed) for each in known if isinstance(each, CircuitFailure)}
    deadline = time.monotonic() + _SECONDS
    for chunk in _chunks(point, wanted, len(known)):
        before, repeats = len(found), 0
        for shots, outcomes, _ in decoded_batches(task, chunk.count, generator_of(task, chunk)):
            for row in np.flatnonzero(_is_wanted(outcomes, wanted)).tolist():
                if (shot := shots.shot(row)) in seen:
                    repeats += 1
                    continue
                seen.add(shot)
                found += _replayed_shot(task, *shot, checkpoint)
                if len(found) >= _MORE:
                    return found
            checkpoint()
            if time.monotonic() > deadline:
                return found
        if len(found) == before and repeats >= _MORE:  # a small circuit has few ways to fail
            break
    return found


def _is_wanted(outcomes: "Outcomes", wanted: Verdict | None) -> Mask:
    if wanted is None:
        return outcomes.failed
    return np.asarray(outcomes.verdicts == list(Verdict).index(wanted))


def _replayed_shot(
    task: Task, lit: tuple[int, ...], observed: Observed, checkpoint: Checkpoint
) -> Iterator[Failure]:
    """The shot as a failure, if it fails in the trace too."""
    syndrome = np.isin(np.arange(task.model.checks), lit).astype(np.uint8)
    result = decode_one(task.model, syndrome, task.settings, checkpoint)
    verdict = verdict_on(task.model, observed, result.values, converged=result.converged)
    if verdict and not verdict.is_success:
        yield CircuitFailure(Faults(), verdict, result.iterations, lit, observed)


def kept_failures(task: Task, counts: Counts, checkpoint: Checkpoint) -> list[Failure]:
    kept = dict.fromkeys([*counts.failures, *itertools.chain(*counts.examples.values())])
    return list(_replayed(task, kept, checkpoint))


def more_failures(
    point: Point, known: Collection[Failure], wanted: Verdict | None, checkpoint: Checkpoint
) -> list[Failure]:
    """New failures from the point's own noise, sought for a few seconds. They are not counted."""
    if not point.task.model.can.draw_faults:
        return _circuit_failures(point, known, wanted, checkpoint)
    # Imported here so that numba loads on the thread that does the work.
    from dsbp_gui.simulation.chunks import shots_of
    from dsbp_gui.simulation.trials import run_trials

    task, seen, found = point.task, {each.faults for each in known}, list[Failure]()
    deadline = time.monotonic() + _SECONDS
    for chunk in _chunks(point, wanted, len(known)):
        checkpoint()
        shots, mass = shots_of(task, chunk)
        outcomes = run_trials(task.model, task.settings, shots)
        is_wanted = _is_wanted(outcomes, wanted)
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
    """Chunks of the strata that showed such failures, those that add most to the rate first."""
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
    """The shots that fail in the trace too, since rounding can tip a chaotic decoding."""
    model = task.model
    for faults in shots:
        truth = model.values(faults)
        result = decode_one(model, model.syndrome(truth), task.settings, checkpoint)
        if not (
            verdict := judge(model, truth, result.values, converged=result.converged)
        ).is_success:
            yield Failure(faults, verdict, result.iterations)
