"""The batch decoder as Python sees it. Importing this module loads numba."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits, Mask, Paulis
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.batch import kernel, osd, tables
from dsbp_gui.decoding.batch.arithmetic import BITS_PER_NAT, IMPOSSIBLE
from dsbp_gui.decoding.batch.budget import Budget
from dsbp_gui.decoding.bp_setup import bp_setups
from dsbp_gui.decoding.osd import fault_costs, possible_faults
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.models.model import FaultModel

# OSD needs beliefs, so its shots go through in groups that keep them to this many variables.
_VARIABLES_PER_GROUP = 500_000
OSD_MEMORY = Budget(512 * 2**20)


class Estimates(NamedTuple):
    converged: Mask
    iterations: NDArray[np.int32]
    values: Paulis  # [shots, variables]
    used_osd: Mask


def able_forms(settings: DecoderSettings) -> list[int]:
    """The forms of the arithmetic that can do all that these settings ask for."""
    lacking = {form: tables.beyond(form, settings) for form in tables.ABILITIES}
    if forms := [form for form, options in lacking.items() if not options]:
        return forms
    asked = (f"{name} = {getattr(settings, name)}" for name in min(lacking.values(), key=len))
    raise InputError(
        f"The fast decoder cannot do {' with '.join(asked)}, so this setting can decode only one "
        "shot at a time."
    )


class BatchDecoder:
    """One model and one setting, ready to decode on any number of threads."""

    def __init__(self, model: FaultModel, settings: DecoderSettings) -> None:
        self.model, self.settings = model, settings
        self._log_priors = messages.log_priors(model, settings)
        first_try = next(bp_setups(model, settings, self._log_priors))
        self.tables = tables.compiled(first_try, settings, able_forms(settings))
        self.matrix = tables.columns_of(model.matrix)

    def decode(self, syndromes: Bits, stop: Mask | None = None) -> Estimates:
        """Decode every shot. If another thread sets stop[0], it ends soon, with no real result."""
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
                self._rescue(syndromes[group], out, result.used_osd[group], stop)
        return result

    def _rescue(self, syndromes: Bits, out: kernel.Outputs, rescued: Mask, stop: Mask) -> None:
        if not out.converged.all():
            with OSD_MEMORY.taking(osd.bytes_needed(self.model.checks), stop) as granted:
                if granted:
                    osd.solve(self._problem, syndromes, out, rescued, stop)
            out.converged[rescued] = True

    @cached_property
    def _problem(self) -> osd.Problem:
        priors = self._log_priors
        return osd.Problem(
            self.matrix, possible_faults(priors), fault_costs(priors), self.model.is_binary
        )
