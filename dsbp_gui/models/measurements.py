"""Turning a circuit's raw measurements into its detection events, which Stim does."""

from functools import partial

import numpy as np

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.errors import InputError
from dsbp_gui.models import circuits
from dsbp_gui.models.confinement import confined, limits
from dsbp_gui.models.detectors import DetectorModel
from dsbp_gui.models.model import FaultModel

# Stim first runs the circuit without noise, in memory that grows with the square of this.
_MOST_QUBITS = 10_000
# Up to this many gate targets times qubits, that run is spared the start of a process.
_SURELY_CHEAP = 20_000_000


class MeasurementConverter:
    """Compares measurements with those of the same circuit without noise.

    Attributes:
        count: The number of measurements in a shot.
    """

    def __init__(self, model: FaultModel) -> None:
        """Raises InputError if the model has no circuit whose measurements can be converted."""
        if not (isinstance(model, DetectorModel) and model.circuit):
            raise InputError(
                f"Measurements are converted by their circuit, and {model.name} has none. "
                "Open the .stim file."
            )
        self._text, self._checked = model.circuit, circuits.checked_circuit(model.circuit)
        circuit = self._checked.parsed
        if circuit.num_sweep_bits:
            raise InputError(
                f"{model.name} has sweep bits, which differ from shot to shot. Convert its "
                "measurements with `stim m2d --sweep`."
            )
        if circuit.num_qubits > _MOST_QUBITS:
            raise InputError(
                f"Measurements are converted for up to {_MOST_QUBITS:,} qubits, and {model.name} "
                f"has {circuit.num_qubits:,}. Convert them with `stim m2d`."
            )
        sizes = circuit.num_detectors, circuit.num_observables
        if sizes != (model.checks, model.observables.rows):
            raise InputError(f"The circuit saved with {model.name} has other detectors than it.")
        self.count: int = circuit.num_measurements

    def convert(self, measurements: Bits) -> tuple[Bits, Bits]:
        """The detectors and the observables. All three are [shot, byte], packed as in `b8`."""
        work = partial(_convert, self._text, np.array(measurements))
        if self._checked.size.gate_targets * self._checked.parsed.num_qubits <= _SURELY_CHEAP:
            return work()
        return confined(work, self._checked.allowed_seconds)


def _convert(text: str, measurements: Bits) -> tuple[Bits, Bits]:
    with circuits.stims_refusals():
        with limits():
            converter = circuits.parse(text, "circuit").compile_m2d_converter()
        detectors, observables = converter.convert(
            measurements=measurements, separate_observables=True, bit_packed=True
        )
    return detectors, observables
