"""Circuits with channels whose outcomes exclude each other, such as heralded erasure.

Independent faults only approximate such a channel. That makes a fair prior for a decoder but gives
wrong error rates, so shots are drawn from the circuit itself.
"""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Mask
from dsbp_gui.errors import InputError
from dsbp_gui.models import circuits
from dsbp_gui.models.circuit_limits import require_size
from dsbp_gui.models.faults import Observed

_SUSPECT = re.compile(
    r"(?m)^ *+(ELSE_CORRELATED_ERROR|HERALDED_ERASE|HERALDED_PAULI_CHANNEL_1|PAULI_CHANNEL_[12])"
    r"(?:\[[^\]\n]*+\])?(\([^)\n]*+\))"
)
# One call of Stim's sampler cannot be interrupted, so it handles this many gate targets at most.
# That bounds its memory too, which is a few bits for each qubit and each measurement of a shot.
_TARGETS_PER_BATCH = 200_000_000
_SMALLEST_BATCH = 256
# `eventful_shot` gives up after this many shots, or gate targets.
_MOST_TRIES, _MOST_TARGETS = 4_000_000, 4_000_000_000


def has_exclusive_channels(circuit: str) -> bool:
    """Whether Stim must approximate a channel of this circuit, which is as Stim prints it."""
    channels = {name + arguments for name, arguments in _SUSPECT.findall(circuit)}
    if not channels:
        return False
    # Some Pauli channels equal independent errors exactly. Stim tells which, on two bare qubits.
    try:
        probe = circuits.parse("\n".join(f"{channel} 0 1" for channel in channels), "circuit")
        with circuits.stims_refusals():
            probe.detector_error_model()
    except InputError:
        return True
    return False


class Detections(NamedTuple):
    """Shots of a circuit, as arrays with a row for each."""

    detectors: Mask
    observables: Mask

    @property
    def is_eventful(self) -> Mask:
        """For each shot, whether a detector fired or an observable flipped."""
        return np.asarray(self.detectors.any(axis=1) | self.observables.any(axis=1))

    def shot(self, row: int) -> tuple[tuple[int, ...], Observed]:
        """The detectors that fired in one shot, and the observables that flipped."""
        lit, flipped = (tuple(np.flatnonzero(bits[row]).tolist()) for bits in self)
        return lit, Observed(flipped)


class CircuitSampler:
    """Draws shots through Stim. The same seed and count give the same shots."""

    def __init__(self, text: str, detectors: int, observables: int) -> None:
        self._circuit, size = circuits.checked_circuit(text)
        require_size(measurements=self._circuit.num_measurements)
        if (self._circuit.num_detectors, self._circuit.num_observables) != (detectors, observables):
            raise InputError("The saved circuit has other detectors or observables than its model.")
        self._cost = max(size.gate_targets + self._circuit.num_qubits + detectors + observables, 1)
        self._batch = max(_TARGETS_PER_BATCH // self._cost, _SMALLEST_BATCH)

    def batches(self, count: int, rng: np.random.Generator) -> Iterator[Detections]:
        with circuits.stims_refusals():
            sampler = self._circuit.compile_detector_sampler(seed=int(rng.integers(2**63)))
            for start in range(0, count, self._batch):
                shots = min(self._batch, count - start)
                yield Detections(*sampler.sample(shots, separate_observables=True))

    def eventful_shot(self, rng: np.random.Generator) -> tuple[tuple[int, ...], Observed]:
        """The first shot in which a detector fires or an observable flips."""
        tried, count = 0, _SMALLEST_BATCH
        while tried < min(_MOST_TRIES, _MOST_TARGETS // self._cost):
            for batch in self.batches(count, rng):
                if (eventful := batch.is_eventful).any():
                    return batch.shot(int(eventful.argmax()))
            tried, count = tried + count, min(2 * count, self._batch)
        raise InputError(
            f"Nothing happened in {tried:,} shots of this circuit. Choose a weight instead."
        )


sampler_of = lru_cache(maxsize=8)(CircuitSampler)
