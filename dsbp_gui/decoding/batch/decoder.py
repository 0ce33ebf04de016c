"""The batch decoder as Python sees it. Importing this module loads numba."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits, Mask, Paulis
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.batch import kernel, osd, tables
from dsbp_gui.decoding.batch.arithmetic import BITS_PER_NAT, IMPOSSIBLE
from dsbp_gui.decoding.osd import fault_costs, ranked_faults
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.models.model import FaultModel

# OSD needs beliefs, so its shots go through in groups that keep them to this many variables.
_VARIABLES_PER_GROUP = 500_000


class Estimates(NamedTuple):
    converged: Mask
    iterations: NDArray[np.int32]
    values: Paulis  # [shots, variables]
    used_osd: Mask


class BatchDecoder:
    """One model and one setting, ready to decode on any number of threads."""

    def __init__(self, model: FaultModel, settings: DecoderSettings) -> None:
        self.model, self.settings = model, settings
        self._log_priors = messages.log_priors(model, settings)
        self.tables = tables.compiled(model, settings, self._log_priors)
        self.matrix = tables.columns_of(model.matrix)

    def decode(self, syndromes: Bits, stop: Mask | None = None) -> Estimates:
        """If another thread sets stop[0], this returns soon, with a result that is no use."""
        stop = np.zeros(1, dtype=np.bool_) if stop is None else stop
        # A read-only array is another type to numba, and would be compiled for anew.
        syndromes = np.require(syndromes, np.uint8, ["C", "W"])
        shots, variables = len(syndromes), self.model.variables
        result = Estimates(
            converged=np.zeros(shots, dtype=np.bool_),
            iterations=np.zeros(shots, dtype=np.int32),
            values=np.zeros((shots, variables), dtype=np.uint8),
            used_osd=np.zeros(shots, dtype=np.bool_),
        )
        state = tables.scratch(self.tables)
        with_osd = self.settings.osd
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
                result.used_osd[group] = self._rescue(syndromes[group], out, stop)
        return result

    def _rescue(self, syndromes: Bits, out: kernel.Outputs, stop: Mask) -> Mask:
        failed = np.flatnonzero(~out.converged)
        rescued = np.zeros(len(syndromes), dtype=np.bool_)
        if failed.size:
            beliefs = out.log_beliefs[failed].astype(np.float64) / BITS_PER_NAT
            rankings = np.ascontiguousarray(ranked_faults(beliefs, self._log_priors))
            values = np.zeros(beliefs.shape[:2], dtype=np.uint8)
            costs = fault_costs(self._log_priors)
            solved = osd.solve(self.matrix, syndromes[failed], rankings, costs, values, stop)
            rescued[failed[solved]] = out.converged[failed[solved]] = True
            out.values[rescued] = values[solved]
        return rescued
