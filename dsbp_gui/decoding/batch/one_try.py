"""One try for many shots: BP from one set of priors, then OSD where that is asked for."""

from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits, Floats, Mask, Paulis
from dsbp_gui.decoding.batch import kernel, osd, tables
from dsbp_gui.decoding.batch.arithmetic import BITS_PER_NAT, IMPOSSIBLE
from dsbp_gui.decoding.batch.budget import Budget
from dsbp_gui.decoding.bp_setup import BpSetup
from dsbp_gui.decoding.osd import fault_costs, possible_faults
from dsbp_gui.decoding.settings import DecoderSettings

# OSD needs beliefs, so its shots go through in groups that keep them to this many variables.
_VARIABLES_PER_GROUP = 500_000
OSD_MEMORY = Budget(512 * 2**20)


class Estimates(NamedTuple):
    converged: Mask
    iterations: NDArray[np.int32]
    values: Paulis  # [shots, variables]
    used_osd: Mask
    confidence: Floats  # the answer's share of an ensemble's tally; NaN where there is no tally

    @classmethod
    def blank(cls, shots: int, variables: int) -> Self:
        return cls(
            converged=np.zeros(shots, dtype=np.bool_),
            iterations=np.zeros(shots, dtype=np.int32),
            values=np.zeros((shots, variables), dtype=np.uint8),
            used_osd=np.zeros(shots, dtype=np.bool_),
            confidence=np.full(shots, np.nan),
        )


class OneTry:
    def __init__(
        self, setup: BpSetup, settings: DecoderSettings, forms: list[int], matrix: tables.Columns
    ) -> None:
        self._model, self._log_priors, self._matrix = setup.model, setup.log_priors, matrix
        self._true_log_priors = setup.true_log_priors
        self._with_osd = settings.osd
        self.tables = tables.compiled(setup, settings, forms)

    def decode(self, syndromes: Bits, stop: Mask) -> Estimates:
        shots, variables = len(syndromes), self._model.variables
        result = Estimates.blank(shots, variables)
        state = tables.scratch(self.tables)
        with_osd = self._with_osd
        size = max(64, _VARIABLES_PER_GROUP // variables if with_osd else shots)
        priors = np.maximum(self._log_priors * BITS_PER_NAT, IMPOSSIBLE).astype(np.float32)
        for group in (slice(start, start + size) for start in range(0, shots, size)):
            out = kernel.Outputs(
                result.converged[group],
                result.iterations[group],
                result.values[group],
                np.tile(priors, (len(syndromes[group]) if with_osd else 0, 1, 1)),
            )
            kernel.run(self.tables, state, syndromes[group], out, stop)
            if with_osd and not stop[0]:
                self._rescue(syndromes[group], out, result.used_osd[group], stop)
        return result

    def _rescue(self, syndromes: Bits, out: kernel.Outputs, rescued: Mask, stop: Mask) -> None:
        if not out.converged.all():
            with OSD_MEMORY.taking(osd.bytes_needed(self._model.checks), stop) as granted:
                if granted:
                    osd.solve(self._problem, syndromes, out, rescued, stop)
            out.converged[rescued] = True

    @cached_property
    def _problem(self) -> osd.Problem:
        priors = self._true_log_priors
        return osd.Problem(
            self._matrix, possible_faults(priors), fault_costs(priors), self._model.is_binary
        )
