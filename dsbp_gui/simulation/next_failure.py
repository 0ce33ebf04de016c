"""Drawing one shot that a decoder fails on, quickly even where its failures are rare."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.decoding.trace import decode_one
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.detectors import circuit_sampler
from dsbp_gui.models.faults import Faults, Observed
from dsbp_gui.models.judging import verdict_on
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.approximation import independence_note
from dsbp_gui.simulation.unequal import draw_one
from dsbp_gui.wording import counted

_NATURAL_DRAWS, _MOST_DRAWS = 16, 400
_DRAWS_PER_WEIGHT, _GROWTH = 4, 1.2


class DrawnShot(NamedTuple):
    syndrome: Bits
    truth: Faults | Observed
    note: str = ""  # how it differs from a shot as the noise would give it


def next_failure(
    model: FaultModel,
    settings: DecoderSettings,
    rng: np.random.Generator,
    checkpoint: Checkpoint = never_cancel,
) -> DrawnShot:
    """The first to fail of a few shots from the prior, and then of ever heavier ones."""
    shots = _ever_heavier(model, priors_on(model, settings), rng)
    for _, shot in zip(range(_MOST_DRAWS), shots, strict=False):
        result = decode_one(model, shot.syndrome, settings, checkpoint)
        verdict = verdict_on(model, shot.truth, result.values, converged=result.converged)
        if verdict and not verdict.is_success:
            return shot
    raise InputError(f"This decoder corrected all {_MOST_DRAWS} shots tried, heavy ones too.")


def _ever_heavier(
    model: FaultModel, priors: Floats, rng: np.random.Generator
) -> Iterator[DrawnShot]:
    def drawn(weight: int | None, note: str = "") -> DrawnShot:
        values = draw_one(priors, weight, rng)
        return DrawnShot(model.syndrome(values), Faults.from_values(values), note)

    for _ in range(_NATURAL_DRAWS):
        if model.can.trust_priors:
            yield drawn(None)
        else:
            lit, observed = circuit_sampler(model).eventful_shot(rng)
            yield DrawnShot(np.isin(np.arange(model.checks), lit).astype(np.uint8), observed)
    chances = priors[:, 1:].sum(axis=1)
    usual, possible = float(chances.sum()), int(np.count_nonzero(chances))
    weight = lightest = min(math.floor(usual) + 1, possible)
    while True:
        note = (
            f"None of {_NATURAL_DRAWS} ordinary shots failed, so this one was given "
            f"{counted(weight, 'fault')}, where the average is {float(f'{usual:.2g}'):g}. "
            f"{independence_note(model, 'It')}"
        )
        for _ in range(_DRAWS_PER_WEIGHT):
            yield drawn(weight, note.strip())
        weight = lightest if weight == possible else min(math.ceil(weight * _GROWTH), possible)
