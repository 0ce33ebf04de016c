"""What the best possible decoder would say, on codes small enough to sum over every error.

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
from dsbp_gui.decoding.settings import DecoderSettings, QubitPrior
from dsbp_gui.errors import Checkpoint, InputError, never_cancel

MAX_CLASS_BITS = 20
MAX_TABLE_BITS = 22
_SAME = 1 - 1e-9


@dataclass(frozen=True, eq=False)
class _Classes:
    rank: int
    names: Indices  # [qubit, Pauli]: the class of each single error, syndrome in the low bits
    checks: Indices  # each check as a set of the independent ones

    @property
    def size(self) -> int:
        return 1 << (2 * len(self.names) - self.rank)

    def name_of(self, error: Paulis) -> int:
        return int(np.bitwise_xor.reduce(self.names[np.arange(error.size), error]))

    def lit(self, check: int) -> Bits:
        """Whether a check is lit, for each syndrome of the independent ones."""
        shared: Bits = np.bitwise_count(np.arange(1 << self.rank) & self.checks[check])
        return shared & np.uint8(1)


@dataclass(frozen=True, eq=False)
class ExactAnswer:
    marginals: Floats  # a row (I, X, Y, Z) for each variable, with a flip in the place of X
    best_error: Paulis  # the likeliest member of the likeliest class
    _chances: Floats
    _classes: _Classes

    def chance(self, error: Paulis) -> float:
        """The probability, given the syndrome, of `error` or any equivalent of it."""
        return float(self._chances[self._classes.name_of(error)])

    def is_best(self, error: Paulis) -> bool:
        return self.chance(error) >= _SAME * float(self._chances.max())

    @property
    def best_classes(self) -> int:
        """More than 1 if even the best decoder has to guess."""
        return int(np.count_nonzero(self._chances >= _SAME * self._chances.max()))


def exact_answer(
    code: Code, syndrome: Bits, settings: DecoderSettings, checkpoint: Checkpoint = never_cancel
) -> ExactAnswer:
    classes = _classes(code)
    priors, flip_priors = settings.priors(code.n, code.m)
    evidence = np.zeros(1 << classes.rank)
    with np.errstate(divide="ignore"):
        for check, rate in enumerate(flip_priors):
            checkpoint()
            evidence += np.log(np.where(classes.lit(check) == syndrome[check], 1 - rate, rate))
    evidence = np.exp(evidence - max(evidence.max(), -1e300))
    chances = _spread(classes.names, priors, classes.size, checkpoint)
    chances = chances.reshape(-1, evidence.size) * evidence
    if not chances.sum():
        raise InputError("No error that the prior allows gives this syndrome.")
    chances = chances.ravel() / chances.sum()

    marginals = np.zeros((code.n + code.m, 4))
    syndromes, shifts = np.arange(evidence.size), classes.names % evidence.size
    for qubit in range(code.n):
        others = _spread(
            np.delete(shifts, qubit, 0), np.delete(priors, qubit, 0), evidence.size, checkpoint
        )
        marginals[qubit] = [(others * evidence[syndromes ^ shift]).sum() for shift in shifts[qubit]]
    marginals[: code.n] *= priors
    by_syndrome = chances.reshape(-1, evidence.size).sum(axis=0)
    for check in range(code.m):
        flipped = classes.lit(check) ^ syndrome[check]
        marginals[code.n + check, :2] = np.bincount(flipped, by_syndrome, minlength=2)
    marginals /= marginals.sum(axis=1, keepdims=True)
    best = _likeliest_member(classes, priors, int(chances.argmax()), checkpoint)
    return ExactAnswer(marginals, best, chances, classes)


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
            f"Exact answers are limited to N + K ≤ {MAX_CLASS_BITS}; "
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


def _likeliest_member(
    classes: _Classes, priors: Floats, name: int, checkpoint: Checkpoint
) -> Paulis:
    places, best, choices = np.arange(classes.size), np.eye(1, classes.size)[0], []
    for shifts, prior in zip(classes.names, priors, strict=True):
        checkpoint()
        options = np.array([p * best[places ^ s] for s, p in zip(shifts, prior, strict=True)])
        best = options.max(axis=0)
        choices.append(options.argmax(axis=0).astype(np.uint8))
    error = np.zeros(len(priors), dtype=np.uint8)
    for qubit in reversed(range(error.size)):
        error[qubit] = choices[qubit][name]
        name ^= int(classes.names[qubit, error[qubit]])
    return error
