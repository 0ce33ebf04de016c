"""The batch decoder as sinter's workers use it. Importing this module loads sinter."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.models.circuits import fault_table
from dsbp_gui.models.detectors import DetectorModel

if TYPE_CHECKING:
    Decoder = object
    CompiledDecoder = object
else:
    try:
        from sinter import CompiledDecoder, Decoder
    except ImportError:
        Decoder = CompiledDecoder = object

# Shots go through in groups whose estimates take this many bytes.
_GROUP_BYTES = 16_000_000


@dataclass(frozen=True)
class SinterDecoder(Decoder):
    settings: DecoderSettings

    def compile_decoder_for_dem(self, *, dem: Any) -> "CompiledSinterDecoder":
        return CompiledSinterDecoder(DetectorModel.from_table("", fault_table(dem)), self.settings)


class CompiledSinterDecoder(CompiledDecoder):
    """A decoder of one error model. If nothing explains a shot, BP's last decision answers."""

    def __init__(self, model: DetectorModel, settings: DecoderSettings) -> None:
        # Imported here, so that only sinter's workers load numba.
        from dsbp_gui.decoding.batch.decoder import BatchDecoder

        self._model = model
        self._decoder = BatchDecoder(model, settings) if model.variables else None

    def decode_shots_bit_packed(self, *, bit_packed_detection_event_data: Bits) -> Bits:
        model, packed = self._model, bit_packed_detection_event_data
        flips = np.zeros((len(packed), model.observables.rows), dtype=np.uint8)
        if self._decoder:
            size = max(_GROUP_BYTES // model.nodes, 64)
            for group in (slice(start, start + size) for start in range(0, len(packed), size)):
                lit = np.unpackbits(packed[group], axis=1, count=model.checks, bitorder="little")
                flips[group] = model.observables.of_many(self._decoder.decode(lit).values)
        return np.packbits(flips, axis=1, bitorder="little")
