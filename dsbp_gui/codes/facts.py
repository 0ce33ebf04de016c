"""Weights, short cycles and the conditions of the paper's Theorem 2."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from dsbp_gui.codes.arrays import Indices
from dsbp_gui.codes.code import CheckMatrix, Code
from dsbp_gui.codes.pauli import X, Z

_MOST_PAIRS = 50_000_000


@dataclass(frozen=True)
class Theorem2:
    """Hx and Hz have classical distance 3 or more, and no column of either has weight below 2."""

    css: bool
    light_columns: tuple[int, ...] = ()
    repeated_columns: tuple[int, ...] = ()

    @property
    def holds(self) -> bool:
        return self.css and not self.offending

    @property
    def offending(self) -> frozenset[int]:
        return frozenset(self.light_columns + self.repeated_columns)

    def __str__(self) -> str:
        if not self.css:
            return "does not apply: the code is not CSS"
        causes = [
            f"{len(columns)} {'qubit has' if len(columns) == 1 else 'qubits have'} "
            f"{what} in Hx or Hz"
            for columns, what in (
                (self.light_columns, "a column of weight below 2"),
                (self.repeated_columns, "the same column as another"),
            )
            if columns
        ]
        if causes:
            return f"not met by this valid code: {'; '.join(causes)}"
        return "holds, so the DS distance is at least 3"


def theorem_2(code: Code) -> Theorem2:
    if not code.css:
        return Theorem2(css=False)
    light, repeated = set[int](), set[int]()
    for value in (X, Z):
        columns = [syndromes[value] for syndromes in code.fault_syndromes]
        seen = Counter(columns)
        light |= {qubit for qubit, column in enumerate(columns) if column.bit_count() < 2}
        repeated |= {qubit for qubit, column in enumerate(columns) if column and seen[column] > 1}
    return Theorem2(True, tuple(sorted(light)), tuple(sorted(repeated)))


def row_weights(matrix: CheckMatrix) -> Indices:
    return np.diff(matrix.check_start)


def column_weights(matrix: CheckMatrix) -> Indices:
    return np.bincount(matrix.edge_qubit, minlength=matrix.n)


def describe_weights(weights: Indices) -> str:
    """The range and the mean of some weights, in words.

    >>> describe_weights(np.array([2, 4, 4]))
    '2 to 4, mean 3.3'
    """
    low, high = weights.min(), weights.max()
    return f"{low}" if low == high else f"{low} to {high}, mean {weights.mean():.1f}"


def four_cycles(code: CheckMatrix) -> int | None:
    """The number of 4-cycles in the Tanner graph; None if it is too dense to count quickly."""
    import scipy.sparse  # not needed at the window's start-up

    support = scipy.sparse.csr_array(
        (np.ones(code.edges, dtype=np.int64), (code.edge_check, code.edge_qubit)), (code.m, code.n)
    )
    by_checks, by_qubits = (int((w**2).sum()) for w in (column_weights(code), row_weights(code)))
    if min(by_checks, by_qubits) > _MOST_PAIRS:
        return None
    overlaps = support @ support.T if by_checks <= by_qubits else support.T @ support
    shared = scipy.sparse.triu(overlaps, k=1).data
    return int((shared * (shared - 1) // 2).sum())
