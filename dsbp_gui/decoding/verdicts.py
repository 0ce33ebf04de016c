"""How a decoding turned out, given the error that really happened."""

from enum import StrEnum

from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.codes.code import Code


class Verdict(StrEnum):
    CORRECTED = "corrected"
    DEGENERATE = "degenerate"
    LOGICAL = "logical"
    RESIDUAL = "residual"
    NOT_CONVERGED = "not-converged"

    @property
    def is_success(self) -> bool:
        return self in (Verdict.CORRECTED, Verdict.DEGENERATE)


def judge(code: Code, error: Paulis, estimate: Paulis, *, converged: bool) -> Verdict:
    if not converged:
        return Verdict.NOT_CONVERGED
    left_over = error ^ estimate
    if not left_over.any():
        return Verdict.CORRECTED
    if code.syndrome(left_over).any():
        return Verdict.RESIDUAL
    return Verdict.DEGENERATE if code.is_stabilizer(left_over) else Verdict.LOGICAL
