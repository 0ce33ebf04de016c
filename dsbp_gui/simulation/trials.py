"""From faults to verdicts, many shots at a time. Importing this module loads numba."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Mask
from dsbp_gui.decoding.batch import judging
from dsbp_gui.decoding.batch.decoder import BatchDecoder
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import Cancelled
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.judging import Verdict
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.noise import Channel, Shots, draw

_IS_FAILURE = np.array([not verdict.is_success for verdict in Verdict])
decoder_for = lru_cache(maxsize=128)(BatchDecoder)
_success = lru_cache(maxsize=8)(judging.success_of)


@dataclass(frozen=True, eq=False)
class Outcomes:
    verdicts: NDArray[np.uint8]  # places in `Verdict`
    iterations: NDArray[np.int32]
    used_osd: Mask
    unharmed: Mask  # not converged, though the estimate would have done the data no harm

    @property
    def failed(self) -> Mask:
        return _IS_FAILURE[self.verdicts]


def run_trials(
    model: FaultModel, settings: DecoderSettings, shots: Shots, stop: Mask | None = None
) -> Outcomes:
    decoder = decoder_for(model, settings)
    faults = (shots.shot, shots.variable, shots.value)
    syndromes = np.zeros((shots.count, model.checks), dtype=np.uint8)
    judging.measure(decoder.matrix, faults, syndromes)
    result = decoder.decode(syndromes, stop)
    if stop is not None and stop[0]:
        raise Cancelled
    verdicts = judging.judge(
        _success(model), decoder.matrix, faults, result.values, result.converged
    )
    unharmed = verdicts == judging.UNHARMED
    verdicts[unharmed] = list(Verdict).index(Verdict.NOT_CONVERGED)
    return Outcomes(verdicts, result.iterations, result.used_osd, unharmed)


def warm_up() -> None:
    """Load the kernels from disk, or compile them if this is the first time."""
    model = catalogue_model("example")
    run_trials(model, DecoderSettings(), draw(model, Channel(0.5), 4, np.random.default_rng(0)))
