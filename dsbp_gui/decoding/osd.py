"""Ordered-statistics decoding: solve for the faults that BP believes in most."""

from dataclasses import dataclass

import numpy as np

from dsbp_gui.codes import gf2
from dsbp_gui.codes.arrays import Bits, Floats, Indices, Paulis
from dsbp_gui.codes.code import Code


@dataclass(frozen=True, eq=False)
class OsdSolution:
    values: Paulis  # for each variable: data nodes, then syndrome nodes
    solved_for: Indices  # the variables that were free to take an error, most suspect first


def ordered_statistics(
    code: Code, syndrome: Bits, log_beliefs: Floats, log_priors: Floats
) -> OsdSolution | None:
    """None if no faults that the prior allows give this syndrome.

    Beliefs and priors have a row (I, X, Y, Z) for each variable, with a flip in the place of X.
    """
    odds = (log_beliefs - np.logaddexp.reduce(log_beliefs, axis=1, keepdims=True))[:, 1:].ravel()
    possible = np.isfinite(log_priors[:, 1:]).ravel()
    span, basis = gf2.Span(), list[tuple[int, int]]()
    for fault in np.argsort(-odds, kind="stable").tolist():
        variable, value = fault // 3, fault % 3 + 1
        if not possible[fault]:
            continue
        is_data = variable < code.n
        column = code.fault_syndromes[variable][value] if is_data else 1 << (variable - code.n)
        if span.add(column, 1 << len(basis)):
            basis.append((variable, value))
    left, chosen = span.reduce(gf2.pack(syndrome))
    if left:
        return None
    values = np.zeros(code.n + code.m, dtype=np.uint8)
    for variable, value in (basis[index] for index in gf2.ones(chosen)):
        values[variable] ^= value
    solved_for = list(dict.fromkeys(variable for variable, _ in basis))
    return OsdSolution(values, np.array(solved_for, dtype=np.intp))
