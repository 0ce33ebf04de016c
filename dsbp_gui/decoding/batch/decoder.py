"""The batch decoder as Python sees it. Importing this module loads numba."""

import numpy as np

from dsbp_gui.codes.arrays import Bits, Mask
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.batch import BatchDecoding, kernel, osd, tables
from dsbp_gui.decoding.batch.arithmetic import BITS_PER_NAT, IMPOSSIBLE
from dsbp_gui.decoding.osd import fault_costs, ranked_faults
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.tanner import tanner_graph

# OSD needs beliefs, so its shots go through in groups that keep them to this many variables.
_VARIABLES_PER_GROUP = 500_000


class BatchDecoder:
    """One code and one setting, ready to decode on any number of threads."""

    def __init__(self, code: Code, settings: DecoderSettings) -> None:
        self.code, self.settings = code, settings
        self._log_priors = messages.log_priors(tanner_graph(code), settings)
        self.problem = tables.problem(code, settings, self._log_priors)

    def decode(self, syndromes: Bits, stop: Mask | None = None) -> BatchDecoding:
        """If another thread sets stop[0], this returns soon, with a result that is no use."""
        stop = np.zeros(1, dtype=np.bool_) if stop is None else stop
        # A read-only array is another type to numba, and would be compiled for anew.
        syndromes = np.require(syndromes, np.uint8, ["C", "W"])
        shots, n, m = len(syndromes), self.code.n, self.code.m
        result = BatchDecoding(
            converged=np.zeros(shots, dtype=np.bool_),
            iterations=np.zeros(shots, dtype=np.int32),
            data_errors=np.zeros((shots, n), dtype=np.uint8),
            syndrome_errors=np.zeros((shots, m), dtype=np.uint8),
            used_osd=np.zeros(shots, dtype=np.bool_),
        )
        state = tables.scratch(self.code)
        with_osd = self.settings.osd
        size = max(64, _VARIABLES_PER_GROUP // (n + m) if with_osd else shots)
        priors = np.maximum(self._log_priors * BITS_PER_NAT, IMPOSSIBLE).astype(np.float32)
        for group in (slice(start, start + size) for start in range(0, shots, size)):
            out = kernel.Outputs(
                result.converged[group],
                result.iterations[group],
                result.data_errors[group],
                result.syndrome_errors[group],
                np.tile(priors, (len(syndromes[group]) if with_osd else 0, 1, 1)),
            )
            kernel.run(self.problem, state, syndromes[group], out, stop)
            if with_osd and not stop[0]:
                result.used_osd[group] = self._rescue(syndromes[group], out, stop)
        return result

    def _rescue(self, syndromes: Bits, out: kernel.Outputs, stop: Mask) -> Mask:
        failed, n = np.flatnonzero(~out.converged), self.code.n
        rescued = np.zeros(len(syndromes), dtype=np.bool_)
        if failed.size:
            beliefs = out.log_beliefs[failed].astype(np.float64) / BITS_PER_NAT
            rankings = np.ascontiguousarray(ranked_faults(beliefs, self._log_priors))
            values = np.zeros(beliefs.shape[:2], dtype=np.uint8)
            costs = fault_costs(self._log_priors)
            solved = osd.solve(self.problem, syndromes[failed], rankings, costs, values, stop)
            rescued[failed[solved]] = out.converged[failed[solved]] = True
            out.data_errors[rescued] = values[solved, :n]
            out.syndrome_errors[rescued] = values[solved, n:]
        return rescued
