"""One try for many shots: BP from one set of priors, then OSD where that is asked for."""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits, Floats, Mask, Paulis
from dsbp_gui.decoding.batch import kernel, osd, tables
from dsbp_gui.decoding.batch.budget import Budget
from dsbp_gui.decoding.bp_setup import BpSetup

# OSD needs beliefs, so its shots go through in groups that keep them to this many numbers.
_BELIEFS_PER_GROUP = 3_000_000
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
    """A decoder with fixed priors. With no `problem`, it has no OSD."""

    def __init__(
        self, setup: BpSetup, its_tables: tables.Tables, problem: osd.Problem | None
    ) -> None:
        self._model, self.tables, self._problem = setup.model, its_tables, problem
        self._identity = tables.log2_priors(setup)[:, 0].astype(np.float32)

    def decode(self, syndromes: Bits, stop: Mask) -> Estimates:
        shots, variables = len(syndromes), self._model.variables
        result = Estimates.blank(shots, variables)
        state = tables.scratch(self.tables)
        size, kept_beliefs = max(shots, 1), 0
        if self._problem:
            size = max(64, _BELIEFS_PER_GROUP // (self.tables.width * variables))
            kept_beliefs = min(size, shots)
        beliefs = np.empty((kept_beliefs, self.tables.width, variables), dtype=np.float32)
        for group in (slice(start, start + size) for start in range(0, shots, size)):
            out = kernel.Outputs(
                result.converged[group], result.iterations[group], result.values[group], beliefs
            )
            kernel.run(self.tables, state, syndromes[group], out, stop)
            if self._problem and not stop[0] and not out.converged.all():
                self._rescue(self._problem, syndromes[group], out, result.used_osd[group], stop)
        return result

    def _rescue(
        self, problem: osd.Problem, syndromes: Bits, out: kernel.Outputs, rescued: Mask, stop: Mask
    ) -> None:
        checks = self._model.checks
        with OSD_MEMORY.taking(osd.bytes_needed(checks), stop) as granted:
            if granted:
                room = osd.room_for(problem, self.tables.width, checks)
                osd.solve(problem, syndromes, out, self._identity, room, rescued, stop)
                del room  # before another thread is given the allowance
        out.converged[rescued] = True
