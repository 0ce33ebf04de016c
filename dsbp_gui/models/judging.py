"""How a decoding turned out, given the error that really happened."""

from enum import StrEnum

import numpy as np

from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.models.faults import Faults, Observed, Truth
from dsbp_gui.models.model import FaultModel


class Verdict(StrEnum):
    CORRECTED = "corrected"
    DEGENERATE = "degenerate"
    LOGICAL = "logical"
    RESIDUAL = "residual"
    NOT_CONVERGED = "not-converged"

    @property
    def is_success(self) -> bool:
        return self in (Verdict.CORRECTED, Verdict.DEGENERATE)


def is_harmless(model: FaultModel, difference: Paulis) -> bool:
    """Whether two explanations that differ by this give one syndrome, and either would do."""
    if model.syndrome(difference).any():
        return False
    return judge(model, difference, np.zeros_like(difference), converged=True).is_success


def judge(model: FaultModel, truth: Paulis, estimate: Paulis, *, converged: bool) -> Verdict:
    """The verdict on an estimate. It and `truth` hold a value for every variable."""
    if not converged:
        return Verdict.NOT_CONVERGED
    if (truth ^ estimate)[model.must_vanish].any():
        return Verdict.RESIDUAL
    left_over = model.lasting(truth ^ estimate)
    if not left_over.any():
        return Verdict.CORRECTED
    return Verdict.LOGICAL if model.moves_observables(left_over) else Verdict.DEGENERATE


def predicted(model: FaultModel, values: Paulis) -> Observed:
    return Observed(tuple(np.flatnonzero(model.observables.of(values)).tolist()))


def verdict_on(
    model: FaultModel, truth: Truth, estimate: Paulis, *, converged: bool
) -> Verdict | None:
    """The verdict, or None if too little is known.

    If only the observables are known, a right prediction of them is `corrected`.
    """
    if isinstance(truth, Faults):
        return judge(model, model.values(truth), estimate, converged=converged)
    if not converged:
        return Verdict.NOT_CONVERGED
    if truth is None:
        return None
    return Verdict.CORRECTED if predicted(model, estimate) == truth else Verdict.LOGICAL
