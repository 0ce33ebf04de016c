"""Running one chunk of a task. Importing this module loads numba."""

import itertools
from dataclasses import replace

import numpy as np

from dsbp_gui.codes.arrays import Floats, Mask
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.circuit_shots import decoded_batches
from dsbp_gui.simulation.counts import KEPT_EXAMPLES, KEPT_FAILURES, Counts, Tally
from dsbp_gui.simulation.noise import Shots, draw
from dsbp_gui.simulation.patterns import Patterns
from dsbp_gui.simulation.planning import Chunk
from dsbp_gui.simulation.tasks import Task
from dsbp_gui.simulation.trials import Outcomes, run_trials


def generator_of(task: Task, chunk: Chunk) -> np.random.Generator:
    """The random numbers of a chunk, which depend on nothing but the task and its place."""
    stream = (int(task.strong_id[:8], 16), chunk.stream == "direct", chunk.weight, chunk.start)
    return np.random.default_rng(np.random.SeedSequence(task.seed, spawn_key=stream))


def shots_of(task: Task, chunk: Chunk) -> tuple[Shots, Floats]:
    """The shots of a chunk as faults, and how much each shot counts."""
    rng = generator_of(task, chunk)
    patterns = Patterns.of_channel(task.model, task.channel, chunk.weight)
    if chunk.stream == "direct":
        faulty = draw(task.model, task.channel, chunk.count, rng)
        # One more shot stands for all those without a fault.
        shots = replace(faulty, count=faulty.count + 1)
        mass = np.append(np.ones(faulty.count), chunk.count - faulty.count)
    elif chunk.stream == "drawn":
        shots, mass = patterns.drawn(chunk.count, rng), np.ones(chunk.count)
    else:
        shots, mass = patterns.listed(chunk.start, chunk.count)

    return shots, mass


def run_chunk(task: Task, chunk: Chunk, stop: Mask | None = None) -> Counts:
    if not task.model.can.draw_faults:
        return _run_on_circuit(task, chunk, stop)
    shots, mass = shots_of(task, chunk)
    outcomes = run_trials(task.model, task.settings, shots, stop)
    failed = np.flatnonzero(outcomes.failed & (mass > 0))
    errors = failed.size if chunk.stream == "listed" else int(mass[failed].sum())
    tally = _tally(outcomes, mass, chunk.count, errors)
    weights = np.bincount(shots.shot, minlength=shots.count)[failed]
    lightest = failed[np.argsort(weights, kind="stable")]
    kinds = outcomes.verdicts[lightest]
    examples = {
        list(Verdict)[kind]: lightest[kinds == kind][:KEPT_EXAMPLES].tolist()
        for kind in np.unique(kinds)
    }
    kept = np.union1d(
        lightest[:KEPT_FAILURES], np.fromiter(itertools.chain(*examples.values()), np.intp)
    )
    faults = dict(zip(kept.tolist(), shots.faults(kept), strict=True))
    found = Counts(
        failures=tuple(faults[shot] for shot in lightest[:KEPT_FAILURES].tolist()),
        examples={
            verdict: tuple(faults[shot] for shot in own) for verdict, own in examples.items()
        },
    )
    if chunk.stream == "direct":
        return replace(found, direct=tally)
    if chunk.stream == "drawn":
        return replace(found, drawn={chunk.weight: tally})
    return replace(found, listed={chunk.weight: tally})


def _run_on_circuit(task: Task, chunk: Chunk, stop: Mask | None) -> Counts:
    """The counts of shots from the circuit itself. With no faults known, none is kept."""
    total = Tally()
    for _, outcomes, mass in decoded_batches(task, chunk.count, generator_of(task, chunk), stop):
        total += _tally(outcomes, mass, int(mass.sum()), int(mass[outcomes.failed].sum()))
    return Counts(direct=total)


def _tally(outcomes: Outcomes, mass: Floats, shots: int, errors: int) -> Tally:
    by_verdict = np.bincount(outcomes.verdicts, mass, minlength=len(Verdict)).tolist()
    return Tally(
        shots,
        errors,
        dict(zip(Verdict, by_verdict, strict=True)),
        iterations=float((mass * outcomes.iterations).sum()),
        by_osd=float(mass[outcomes.used_osd].sum()),
        histogram={
            count: own
            for count, own in enumerate(np.bincount(outcomes.iterations, mass).tolist())
            if own
        },
        unharmed=float(mass[outcomes.unharmed].sum()),
    )
