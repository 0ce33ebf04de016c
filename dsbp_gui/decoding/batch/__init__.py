"""The batch decoder: float32, compiled by numba, with shots across the vector lanes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsbp_gui.codes.arrays import Bits, Indices, Mask, Paulis
from dsbp_gui.codes.bits import as_syndromes
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding.settings import DecoderSettings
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


def decode_batch(
    code: Code | FaultModel, syndromes: ArrayLike, settings: DecoderSettings
) -> BatchDecoding:
    """Decode many syndromes in float32, on the calling thread and without holding the GIL.

    The first call ever compiles the decoder, which takes about ten seconds.

    Args:
        code: A code from `load_code`, or a fault model.
        syndromes: 0 and 1, shaped [shots, checks].
        settings: The prior and the decoder.

    Returns:
        Arrays with a first axis of shots: `converged`, `iterations`, `used_osd`, and the estimates
        as `data_errors`, `syndrome_errors` and `values`. Each means what it does for `decode`.

    Raises:
        ValueError: If the syndromes or a single prior do not fit the code.

    >>> from dsbp_gui.codes.catalogue import catalogue_code
    >>> many = decode_batch(catalogue_code("five-qubit"), [[1, 1, 1, 1]], DecoderSettings())
    >>> many.data_errors.tolist()
    [[0, 0, 0, 2, 0]]
    """
    model = as_model(code)
    checked = as_syndromes(syndromes, model.checks, dimensions=2)
    # Imported late, so that the window and the trace start without numba.
    from dsbp_gui.decoding.batch.decoder import BatchDecoder

    converged, iterations, values, used_osd = BatchDecoder(model, settings).decode(checked)
    data, flips = (
        _columns(values, v) for v in (model.quaternary_variables, model.binary_variables)
    )
    return BatchDecoding(converged, iterations, data, flips, used_osd, values)


def _columns(values: Paulis, wanted: Indices) -> Paulis:
    """Copying a slice is ten times as quick as picking columns."""
    if wanted.size and wanted[-1] - wanted[0] + 1 == wanted.size:
        return values[:, wanted[0] : wanted[-1] + 1].copy()
    return values.take(wanted, axis=1)
