"""The ensemble for many shots: every try in turn, and a tally for each shot."""

from collections.abc import Sequence

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.batch import tally
from dsbp_gui.decoding.batch.one_try import Estimates, OneTry
from dsbp_gui.decoding.ensemble import hashed, is_clear
from dsbp_gui.decoding.tally import tally_costs
from dsbp_gui.models.model import FaultModel

# Shots go through in groups, so that the solutions of all their tries fit in this many bytes.
_GROUP_BYTES = 32_000_000
_LEDGER_BYTES = 40  # for each shot and try


class Ensemble:
    def __init__(self, model: FaultModel, log_priors: Floats, tries: Sequence[OneTry]) -> None:
        self._variables, self._tries = model.variables, tries
        self._terms = _tally_terms(model, log_priors)

    def decode(self, syndromes: Bits, stop: Mask) -> Estimates:
        result = Estimates.blank(len(syndromes), self._variables)
        size = max(64, _GROUP_BYTES // (len(self._tries) * (self._variables + _LEDGER_BYTES)))
        for group in (slice(start, start + size) for start in range(0, len(syndromes), size)):
            self._decode_group(syndromes[group], Estimates._make(a[group] for a in result), stop)
        return result

    def _decode_group(self, syndromes: Bits, result: Estimates, stop: Mask) -> None:
        count, most = len(syndromes), len(self._tries)
        ledger = tally.Ledger(
            entries=np.empty((count, most, 3), dtype=np.int64),
            finders=np.empty((count, most), dtype=np.int64),
            votes=np.zeros((count, most), dtype=np.int64),
            counts=np.zeros(count, dtype=np.int64),
            taken=np.full(count, most - 1),  # the last try answers if none finds a solution
            lead=np.zeros(count, dtype=np.int64),
            confidence=result.confidence,
        )
        shots, history = np.arange(count), []
        always_converged = np.ones(count, dtype=np.bool_)
        for index, one_try in enumerate(self._tries):
            if stop[0] or not shots.size:
                break
            found = one_try.decode(syndromes[shots], stop)
            tally.enter(self._terms, ledger, index, shots, found.values, found.converged)
            result.iterations[shots] += found.iterations
            history.append((shots, found))
            always_converged[shots] &= found.converged & ~found.used_osd
            shots = shots[~is_clear(ledger.lead[shots], always_converged[shots])]
        for index, (shots, found) in enumerate(history):
            places = np.flatnonzero(ledger.taken[shots] == index)
            result.values[shots[places]] = found.values[places]
            result.converged[shots[places]] = found.converged[places]
            result.used_osd[shots[places]] = found.used_osd[places]


def _tally_terms(model: FaultModel, log_priors: Floats) -> Indices:
    """[variable, value, number]: what a fault adds to a solution's cost and its two signatures."""
    costs, observables = tally_costs(log_priors), model.observables
    of_fault = hashed(np.arange(costs.size), stream=0).view(np.int64).reshape(costs.shape)
    of_row = hashed(costs.size + observables.row, stream=0).view(np.int64)
    of_class = np.where(model.must_vanish[:, None], of_fault, 0)
    flipped = np.where(ANTICOMMUTES[observables.pauli], of_row[:, None], 0)
    np.bitwise_xor.at(of_class, observables.variable, flipped)
    return np.stack([costs - costs[:, :1], of_fault, of_class], axis=-1)
