"""Decoding shots that are drawn from a circuit itself. Importing this module loads numba."""

from collections.abc import Iterator

import numpy as np

from dsbp_gui.codes.arrays import Floats, Mask
from dsbp_gui.errors import Cancelled
from dsbp_gui.models.detectors import circuit_sampler
from dsbp_gui.models.exclusive import Detections
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.tasks import Task
from dsbp_gui.simulation.trials import Outcomes, decoder_for

_CORRECTED, _LOGICAL, _NOT_CONVERGED = (
    list(Verdict).index(verdict)
    for verdict in (Verdict.CORRECTED, Verdict.LOGICAL, Verdict.NOT_CONVERGED)
)


def decoded_batches(
    task: Task, count: int, rng: np.random.Generator, stop: Mask | None = None
) -> Iterator[tuple[Detections, Outcomes, Floats]]:
    """`count` shots in batches, each with its outcomes and how many shots each row stands for."""
    for batch in circuit_sampler(task.model).batches(count, rng):
        shots, mass = _with_quiet_shots_as_one(batch)
        yield shots, _outcomes(task, shots, stop), mass


def _with_quiet_shots_as_one(batch: Detections) -> tuple[Detections, Floats]:
    is_eventful = batch.is_eventful
    rows = np.append(np.flatnonzero(is_eventful), np.flatnonzero(~is_eventful)[:1])
    mass = np.where(is_eventful[rows], 1.0, np.count_nonzero(~is_eventful))
    return Detections(batch.detectors[rows], batch.observables[rows]), mass


def _outcomes(task: Task, shots: Detections, stop: Mask | None) -> Outcomes:
    """The faults are unknown, so every right prediction counts as `corrected`."""
    result = decoder_for(task.model, task.settings).decode(shots.detectors.view(np.uint8), stop)
    if stop is not None and stop[0]:
        raise Cancelled
    is_wrong = (task.model.observables.of_many(result.values) != shots.observables).any(axis=1)
    verdicts = np.where(is_wrong, _LOGICAL, _CORRECTED).astype(np.uint8)
    verdicts[~result.converged] = _NOT_CONVERGED
    return Outcomes(verdicts, result.iterations, result.used_osd, np.zeros_like(is_wrong))
