"""The ensemble for many shots: every try in turn, and a tally for each shot."""

from collections.abc import Callable

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.batch import tally
from dsbp_gui.decoding.batch.one_try import Estimates, OneTry
from dsbp_gui.decoding.ensemble import hashed, is_clear
from dsbp_gui.decoding.tally import tally_costs
from dsbp_gui.models.model import FaultModel

# Shots go through in groups whose tries take about this many bytes. Large groups keep the lanes
# full in the later tries, which few shots reach.
_GROUP_BYTES = 32_000_000
_BYTES_PER_TRY, _BYTES_PER_FAULT = 60, 8


class Ensemble:
    def __init__(
        self, model: FaultModel, log_priors: Floats, tries: int, try_of: Callable[[int], OneTry]
    ) -> None:
        self._variables, self._tries, self._try_of = model.variables, tries, try_of
        self._terms = _tally_terms(model, log_priors)
        expected_faults = np.exp(log_priors[:, 1:]).sum()
        of_tries = tries * (_BYTES_PER_TRY + _BYTES_PER_FAULT * expected_faults)
        self._bytes_per_shot = int(of_tries) + 2 * model.variables

    def decode(self, syndromes: Bits, stop: Mask) -> Estimates:
        result = Estimates.blank(len(syndromes), self._variables)
        size = max(64, _GROUP_BYTES // self._bytes_per_shot)
        for group in (slice(start, start + size) for start in range(0, len(syndromes), size)):
            self._decode_group(syndromes[group], Estimates._make(a[group] for a in result), stop)
        return result

    def _decode_group(self, syndromes: Bits, result: Estimates, stop: Mask) -> None:
        count, most = len(syndromes), self._tries
        ledger = tally.Ledger(
            entries=np.empty((most, count, tally.NUMBERS), dtype=np.int64),
            counts=np.zeros(count, dtype=np.int64),
            taken=np.full(count, most - 1),  # the last try answers if none finds a solution
            lead=np.zeros(count, dtype=np.int64),
            confidence=result.confidence,
        )
        shots, history = np.arange(count), []
        always_converged = np.ones(count, dtype=np.bool_)
        for index in range(most):
            if stop[0] or not shots.size:
                break
            own = self._try_of(index).decode(syndromes.take(shots, axis=0), stop)
            faults = tally.listed(own.values, np.flatnonzero(own.values != 0))
            history.append(tally.Found(shots, own.converged, own.used_osd, *faults))
            tally.enter(self._terms, ledger, index, history[-1])
            result.iterations[shots] += own.iterations
            always_converged[shots] &= own.converged & ~own.used_osd
            shots = shots[~is_clear(ledger.lead[shots], always_converged[shots])]
        result.converged[:] = ledger.counts > 0
        for index, found in enumerate(history):
            tally.answer(ledger, index, found, result.values, result.used_osd)


def _tally_terms(model: FaultModel, log_priors: Floats) -> Indices:
    """[4 · variable + value, number]: what a fault adds to a solution's cost and signatures."""
    costs, observables = tally_costs(log_priors), model.observables
    of_fault = hashed(np.arange(costs.size), stream=0).view(np.int64).reshape(costs.shape)
    of_row = hashed(costs.size + observables.row, stream=0).view(np.int64)
    of_class = np.where(model.must_vanish[:, None], of_fault, 0)
    flipped = np.where(ANTICOMMUTES[observables.pauli], of_row[:, None], 0)
    np.bitwise_xor.at(of_class, observables.variable, flipped)
    return np.stack([costs - costs[:, :1], of_fault, of_class], axis=-1).reshape(-1, 3)
