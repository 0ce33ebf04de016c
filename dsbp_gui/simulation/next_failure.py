"""Drawing one shot that a decoder fails on, quickly even where its failures are rare."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.decoding.trace import decode_one
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.detectors import circuit_sampler
from dsbp_gui.models.faults import Faults, Observed
from dsbp_gui.models.judging import verdict_on
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.approximation import independence_note
from dsbp_gui.simulation.unequal import draw_one

_NATURAL_DRAWS, _MOST_DRAWS = 10, 400
_DRAWS_PER_SIZE, _GROWTH = 3, 1.3
_PULL = 3  # a fault's chance to join a cluster goes with this power of the lit checks that it hides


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
    """The first to fail of a few shots from the prior, and then of ever larger clusters.

    Where failures are rare they come from a few faults close together, and so do these.
    """
    shots = _candidates(model, priors_on(model, settings), rng)
    for _, shot in zip(range(_MOST_DRAWS), shots, strict=False):
        result = decode_one(model, shot.syndrome, settings, checkpoint)
        verdict = verdict_on(model, shot.truth, result.values, converged=result.converged)
        if verdict and not verdict.is_success:
            return shot
    raise InputError(f"This decoder corrected all {_MOST_DRAWS} shots tried, heavy ones too.")


def _candidates(model: FaultModel, priors: Floats, rng: np.random.Generator) -> Iterator[DrawnShot]:
    def shot_of(values: Paulis, note: str = "") -> DrawnShot:
        return DrawnShot(model.syndrome(values), Faults.from_values(values), note)

    for _ in range(_NATURAL_DRAWS):
        if model.can.trust_priors:
            yield shot_of(draw_one(priors, None, rng))
        else:
            lit, observed = circuit_sampler(model).eventful_shot(rng)
            yield DrawnShot(np.isin(np.arange(model.checks), lit).astype(np.uint8), observed)
    note = (
        f"None of {_NATURAL_DRAWS} ordinary shots failed, so this one was given extra faults, "
        f"close together. {independence_note(model, 'It')}"
    ).strip()
    size = 1
    while True:
        for _ in range(_DRAWS_PER_SIZE):
            ordinary = (rng.random((model.variables, 1)) > priors.cumsum(axis=1)[:, :3]).sum(axis=1)
            cluster = _cluster(model, priors, size + 1, rng)
            yield shot_of(np.where(cluster > 0, cluster, ordinary).astype(np.uint8), note)
        size = math.ceil(size * _GROWTH) if size < model.variables else 1


def _cluster(model: FaultModel, priors: Floats, size: int, rng: np.random.Generator) -> Paulis:
    """Up to `size` faults, each of which tends to hide the checks that the earlier ones light."""
    values = np.zeros(model.variables, dtype=np.uint8)
    for _ in range(size):
        edges = np.flatnonzero(model.syndrome(values)[model.edge_check])
        hidden = np.zeros((model.variables, 4))
        np.add.at(hidden, model.edge_variable[edges], ANTICOMMUTES[model.edge_pauli[edges]])
        chances = np.where(values[:, None] == 0, priors, 0)[:, 1:]
        if (nearby := chances * hidden[:, 1:] ** _PULL).any():
            chances = nearby
        if not chances.any():
            break
        variable, value = divmod(rng.choice(chances.size, p=chances.ravel() / chances.sum()), 3)
        values[variable] = value + 1
    return values
