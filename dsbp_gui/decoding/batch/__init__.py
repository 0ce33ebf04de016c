"""The batch decoder: float32, compiled by numba, with shots across the vector lanes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from dsbp_gui.codes.arrays import Bits, Mask, Paulis
from dsbp_gui.codes.bits import as_syndromes
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding.settings import DecoderSettings


@dataclass(frozen=True, eq=False)
class BatchDecoding:
    """The answers for many syndromes: the fields of `Decoding`, with a first axis of shots."""

    converged: Mask
    iterations: NDArray[np.int32]
    data_errors: Paulis
    syndrome_errors: Bits
    used_osd: Mask


def decode_batch(code: Code, syndromes: ArrayLike, settings: DecoderSettings) -> BatchDecoding:
    """Decode syndromes shaped [shots, m] on the calling thread. The first call ever compiles.

    >>> from dsbp_gui.codes.catalogue import catalogue_code
    >>> many = decode_batch(catalogue_code("five-qubit"), [[1, 1, 1, 1]], DecoderSettings())
    >>> many.data_errors.tolist()
    [[0, 0, 0, 2, 0]]
    """
    checked = as_syndromes(syndromes, code.m, dimensions=2)
    # Imported late, so that the window and the trace start without numba.
    from dsbp_gui.decoding.batch.decoder import BatchDecoder

    return BatchDecoder(code, settings).decode(checked)
