"""How well recorded shots fit a model, which tells whether they were read as they were meant."""

import math
from functools import cached_property

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Mask
from dsbp_gui.formats.shot_bits import ShotBits, unpacked
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import percent

SAMPLED_SHOTS = 2000
# Logarithms of likelihood ratios. They take the bits of a shot as independent, and so overstate.
_DECISIVE, _SUGGESTIVE = 14.0, 3.0
_FAR_MORE_OFTEN = 1.5


class ShotFit:
    """Tests for a model with priors of its own. Each looks at the first shots only."""

    def __init__(self, model: FaultModel) -> None:
        self._model = model

    def observables_follow(self, narrow: ShotBits, wide: ShotBits) -> bool:
        """Whether `wide` is the likelier of two readings of one `b8` file."""
        wide_count = min(len(wide.leading), SAMPLED_SHOTS)
        narrow_count = wide_count * len(narrow.leading) // len(wide.leading)  # the same bytes
        narrow_bits, wide_bits = self._bits(narrow, narrow_count), self._bits(wide, wide_count)
        evidence = self._log_fit(wide_bits) - self._log_fit(narrow_bits)
        if abs(evidence) > _DECISIVE:
            return evidence > 0
        # So few bits are set that most shots should have one fault or none.
        narrow_odd = np.count_nonzero(~self._have_one_fault_at_most(narrow_bits))
        wide_odd = np.count_nonzero(~self._have_one_fault_at_most(wide_bits))
        return bool(wide_odd < narrow_odd) if wide_odd != narrow_odd else evidence > _SUGGESTIVE

    def excess(self, shots: ShotBits) -> str:
        """A clause on how often the detectors fire, if that is far more often than predicted."""
        bits = unpacked(shots.leading[:SAMPLED_SHOTS], self._model.checks)
        predicted = float(self._rates[: self._model.checks].mean())
        expected = predicted * bits.size
        # Detectors fire in clusters, so chance accounts for more than it would with single bits.
        if bits.sum() <= _FAR_MORE_OFTEN * expected + 6 * math.sqrt(expected) + 8:
            return ""
        return (
            f"{percent(float(bits.mean()))} of them are 1, where the model predicts "
            f"{percent(predicted)}"
        )

    def is_clearly_better(self, shots: ShotBits, than: ShotBits) -> bool:
        """Whether single faults explain many more of them, in another reading of the same file."""
        count = min(len(shots.leading), len(than.leading), SAMPLED_SHOTS)
        own = self._have_one_fault_at_most(self._bits(shots, count))
        other = self._have_one_fault_at_most(self._bits(than, count))
        return bool(np.count_nonzero(own & ~other) >= 2 * np.count_nonzero(other & ~own) + 3)

    @cached_property
    def _rates(self) -> Floats:
        """The chance that each detector, and then each observable, is 1."""
        rows = self._model.matrix.stacked(self._model.observables)
        chances = self._model.noise(0, 0, (1, 1, 1)).chances
        evenness = np.ones(rows.rows)
        np.multiply.at(evenness, rows.row, 1 - 2 * chances[rows.variable])
        return ((1 - evenness) / 2).clip(1e-9, 1 - 1e-9)

    def _bits(self, shots: ShotBits, count: int) -> Bits:
        """[shot, bit] for the first `count` shots: the detectors, and then any observables."""
        bits = unpacked(shots.leading[:count], self._model.checks)
        if shots.observables is None:
            return bits
        return np.hstack([bits, unpacked(shots.observables[:count], self._model.observables.rows)])

    def _log_fit(self, bits: Bits) -> float:
        """How well the ones fall where they should, however many of them there are."""
        rates = self._rates[: bits.shape[1]]
        return float(bits.sum(axis=0) @ np.log(rates / rates.sum() / len(bits)))

    def _have_one_fault_at_most(self, bits: Bits) -> Mask:
        """For each shot, whether it is empty or is exactly what one fault does."""
        rows = self._model.matrix.stacked(self._model.observables)
        # A random number for each row makes a set of rows one number, the XOR of theirs.
        keys = np.random.default_rng(0).integers(1 << 62, size=rows.rows)
        keys[bits.shape[1] :] = 0
        of_faults = np.zeros(rows.variables, dtype=keys.dtype)
        np.bitwise_xor.at(of_faults, rows.variable, keys[rows.row])
        of_shots = np.zeros(len(bits), dtype=keys.dtype)
        shot, row = np.nonzero(bits)
        np.bitwise_xor.at(of_shots, shot, keys[row])
        return np.isin(of_shots, np.append(of_faults, 0))
