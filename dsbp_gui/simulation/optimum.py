"""The block error rate of the best possible decoder, summed over every error of a small code.

Errors that differ by a stabilizer form a class, named by n + k bits: the syndrome under independent
checks, and which logical operators the error anticommutes with. The chance of every class is built
up one qubit at a time, from sums of positive terms.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dsbp_gui.codes import gf2, pauli
from dsbp_gui.codes.arrays import Bits, Floats, Indices, Paulis
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding.settings import QubitPrior
from dsbp_gui.errors import Checkpoint, InputError, never_cancel

MAX_CLASS_BITS = 20
MAX_TABLE_BITS = 22


@dataclass(frozen=True, eq=False)
class _Classes:
    rank: int
    names: Indices  # [qubit, Pauli]: the class of each single error, syndrome in the low bits
    checks: Indices  # each check as a set of the independent ones

    @property
    def size(self) -> int:
        return 1 << (2 * len(self.names) - self.rank)

    def lit(self, check: int) -> Bits:
        """Whether a check is lit, for each syndrome of the independent ones."""
        shared: Bits = np.bitwise_count(np.arange(1 << self.rank) & self.checks[check])
        return shared & np.uint8(1)


def can_be_summed(code: Code, flip_rate: float) -> bool:
    fits_table = not flip_rate or code.m + code.n - code.k <= MAX_TABLE_BITS
    return code.n + code.k <= MAX_CLASS_BITS and fits_table


def optimal_failure_rate(
    code: Code, prior: QubitPrior, flip_rate: float, checkpoint: Checkpoint = never_cancel
) -> float:
    """The block error rate of choosing the likeliest class for each measured syndrome."""
    classes = _classes(code)
    if flip_rate and code.m + classes.rank > MAX_TABLE_BITS:
        raise InputError(
            f"With syndrome errors the optimum is limited to M + N − K ≤ {MAX_TABLE_BITS}; "
            f"{code.name} has {code.m + classes.rank}."
        )
    chances = _spread(classes.names, np.tile(prior, (code.n, 1)), classes.size, checkpoint)
    best, lost = _keep_best(chances.reshape(-1, 1 << classes.rank))
    if flip_rate:
        true = sum(classes.lit(check).astype(np.intp) << check for check in range(code.m))
        flips = np.bitwise_count(np.asarray(true)[:, None] ^ np.arange(1 << code.m))
        counts = np.arange(code.m + 1)
        by_count = flip_rate**counts * (1 - flip_rate) ** counts[::-1]
        lost += _keep_best(best[:, None] * by_count[flips])[1]
    return lost


def _keep_best(chances: Floats) -> tuple[Floats, float]:
    """The greatest of each column, and the sum of all the rest. Overwrites `chances`."""
    places = chances.argmax(axis=0), np.arange(chances.shape[1])
    best, chances[places] = chances[places], 0
    return best, float(chances.sum())


@lru_cache(maxsize=4)
def _classes(code: Code) -> _Classes:
    if code.n + code.k > MAX_CLASS_BITS:
        raise InputError(
            f"The summed optimum is limited to N + K ≤ {MAX_CLASS_BITS}; "
            f"{code.name} has {code.n + code.k}."
        )
    span, independent, checks = gf2.Span(), list[Paulis](), list[int]()
    for row in code.dense():
        if span.add(pauli.pack(row), 1 << len(independent)):
            independent.append(row)
        checks.append(span.reduce(pauli.pack(row))[1])
    operators = np.array([*independent, *code.logicals])
    bits = pauli.ANTICOMMUTES[operators].astype(np.intp) << np.arange(len(operators))[:, None, None]
    return _Classes(len(independent), bits.sum(axis=0), np.array(checks))


def _spread(names: Indices, priors: Floats, size: int, checkpoint: Checkpoint) -> Floats:
    """The distribution of the exclusive or of one name from each row."""
    places, chances = np.arange(size), np.eye(1, size).ravel()
    for shifts, prior in zip(names, priors, strict=True):
        checkpoint()
        chances = np.sum([p * chances[places ^ s] for s, p in zip(shifts, prior, strict=True)], 0)
    return chances
