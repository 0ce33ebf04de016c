"""The batch decoder as Python sees it. Importing this module loads numba."""

from functools import cache, lru_cache

import numpy as np

from dsbp_gui.codes.arrays import Bits, Mask
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.batch import osd, tables
from dsbp_gui.decoding.batch.basis import LitChecks
from dsbp_gui.decoding.batch.ensemble import Ensemble
from dsbp_gui.decoding.batch.one_try import Estimates, OneTry
from dsbp_gui.decoding.bp_setup import bp_setups
from dsbp_gui.decoding.osd import fault_costs, possible_faults
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.models.model import FaultModel

__all__ = ["BatchDecoder", "Estimates"]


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


@lru_cache(maxsize=8)
def _lit_checks(model: FaultModel, faults: bytes) -> LitChecks:
    """The checks that the possible faults light. They take longer to list than a shot to decode."""
    return LitChecks.of(tables.columns_of(model.matrix), np.frombuffer(faults, dtype=np.intp))


class BatchDecoder:
    """One model and one setting, ready to decode on any number of threads."""

    def __init__(self, model: FaultModel, settings: DecoderSettings) -> None:
        self.model, self.settings = model, settings
        self.matrix = tables.columns_of(model.matrix)
        log_priors, forms = messages.log_priors(model, settings), able_forms(settings)
        problem = None
        if settings.osd:
            faults = possible_faults(log_priors)
            lit = _lit_checks(model, faults.tobytes())
            problem = osd.Problem(faults, lit, fault_costs(log_priors))
        first_run = next(bp_setups(model, settings, log_priors))
        self.tables = first_tables = tables.compiled(first_run, settings, forms)
        first_try = OneTry(first_run, first_tables, problem)

        @cache  # built on first use, since few shots need the last tries
        def try_of(index: int) -> OneTry:
            if index == 0:
                return first_try
            run = next(bp_setups(model, settings, log_priors, index))
            return OneTry(run, tables.with_priors_of(run, first_tables), problem)

        self._decoder: OneTry | Ensemble = first_try
        if settings.tries > 1:
            self._decoder = Ensemble(model, log_priors, settings.tries, try_of)

    def decode(self, syndromes: Bits, stop: Mask | None = None) -> Estimates:
        """Decode every shot. If another thread sets stop[0], it ends soon, with no real result."""
        stop = np.zeros(1, dtype=np.bool_) if stop is None else stop
        # A read-only array is another type to numba, and would be compiled for anew.
        return self._decoder.decode(np.require(syndromes, np.uint8, ["C", "W"]), stop)
