"""The batch decoder: float32, compiled by numba, with shots across the vector lanes."""

from dataclasses import InitVar, dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask, Paulis
from dsbp_gui.codes.bits import as_syndromes
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding.settings import PRESETS, DecoderSettings, required_settings
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.one_shot import as_model


@dataclass(frozen=True, eq=False)
class BatchDecoding:
    """The answers for many syndromes: the fields of `Decoding`, with a first axis of shots."""

    converged: Mask
    iterations: NDArray[np.int32]
    data_errors: Paulis
    syndrome_errors: Bits
    used_osd: Mask
    values: Paulis
    model: InitVar[FaultModel | None] = None
    confidence: Floats = field(default_factory=lambda: np.zeros(0))  # NaN where there is no tally

    def __post_init__(self, model: FaultModel | None) -> None:
        vars(self)["_model"] = model

    @cached_property
    def observables(self) -> Bits:
        model: FaultModel = vars(self)["_model"]
        return model.observables.of_many(self.values)


def decode_batch(
    code: Code | FaultModel, syndromes: ArrayLike, settings: DecoderSettings
) -> BatchDecoding:
    """Decode many syndromes in float32, on the calling thread and without holding the GIL.

    The first call ever compiles the decoder, which takes about twenty seconds.

    Args:
        code: A code from `load_code`, or a fault model.
        syndromes: 0 and 1, shaped [shots, checks], dense or sparse. There may be no shots.
        settings: The prior and the decoder.

    Returns:
        Arrays with a first axis of shots: `converged`, `iterations`, `used_osd`, and the estimates
        as `data_errors`, `syndrome_errors`, `values` and `observables`. Each means what it does
        for `decode`, and so does `confidence`, which is NaN where there is no tally.

    Raises:
        ValueError: If the syndromes or a single prior do not fit the code.

    >>> from dsbp_gui.codes.catalogue import catalogue_code
    >>> many = decode_batch(catalogue_code("five-qubit"), [[1, 1, 1, 1]], DecoderSettings())
    >>> many.data_errors.tolist()
    [[0, 0, 0, 2, 0]]
    """
    model, settings = as_model(code), required_settings(settings)
    checked = as_syndromes(syndromes, model.checks, dimensions=2)
    # Imported late, so that the window and the trace start without numba.
    from dsbp_gui.decoding.batch.decoder import BatchDecoder

    found = BatchDecoder(model, settings).decode(checked)
    data, flips = (
        _columns(found.values, v) for v in (model.quaternary_variables, model.binary_variables)
    )
    return BatchDecoding(
        found.converged,
        found.iterations,
        data,
        flips,
        found.used_osd,
        found.values,
        model,
        found.confidence,
    )


def _columns(values: Paulis, wanted: Indices) -> Paulis:
    """A copy of some columns. Where they are a slice, that is ten times as quick as picking."""
    if wanted.size and wanted[-1] - wanted[0] + 1 == wanted.size:
        return values[:, wanted[0] : wanted[-1] + 1].copy()
    return values.take(wanted, axis=1)


def sinter_decoders() -> dict[str, Any]:
    """Decoders for `sinter collect --custom_decoders_module_function dsbp_gui:sinter_decoders`.

    Returns:
        `"dsbp-bp"`, the paper's serial BP with 12 iterations; `"dsbp-osd"`, the same followed
        by OSD; and `"dsbp-ensemble"`, the preset `ensemble`. Each is a `sinter.Decoder`, for
        `sinter.collect(custom_decoders=…)` too.

    Raises:
        ValueError: Later, in sinter's worker, for an error model that is past the limits.

    >>> sorted(sinter_decoders())
    ['dsbp-bp', 'dsbp-ensemble', 'dsbp-osd']
    """
    from dsbp_gui.decoding.batch.for_sinter import SinterDecoder  # sinter is slow to import

    return {
        "dsbp-bp": SinterDecoder(DecoderSettings()),
        "dsbp-osd": SinterDecoder(DecoderSettings(osd=True)),
        "dsbp-ensemble": SinterDecoder(DecoderSettings(**PRESETS["ensemble"].changes)),
    }
