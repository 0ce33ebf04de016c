"""How a check answers. A rule gives both the message and the terms that are printed for it.

Messages are log-likelihood ratios, as in `messages`. In a statement, ^{…} is a superscript.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Indices
from dsbp_gui.decoding.expressions import Equation, Least, Number, Product, Sum
from dsbp_gui.decoding.numerics import MESSAGE_LIMIT, MIN_SUM_LIMIT
from dsbp_gui.decoding.settings import DecoderSettings

# These are arrays because numpy converts a plain number anew in each of its many small calls.
_WEAKEST = np.array(np.log1p(2 / np.expm1(MESSAGE_LIMIT)))
_STRONGEST, _MOST, _ZERO, _TWO = map(np.array, (float(MESSAGE_LIMIT), 0.75, 0.0, 2.0))
# A product of more terms than the first number shows only the second number of them singly.
_MOST_FACTORS, _TELLING_TERMS = 13, 5


class Incoming(NamedTuple):
    """What several checks have heard. The edges of each check stand together, as a run."""

    ratios: Floats  # the message on each edge
    starts: Indices  # where each run begins
    owner: Indices  # the run of each edge
    syndrome: Bits  # of each run's check


class Question(NamedTuple):
    """All that one answer of one check depends on."""

    edges: Indices  # the check's other edges
    ratios: Floats  # what it has heard on them
    bit: int  # what it reads
    previous: float  # the answer that it sent before, or 0


class CheckRule(ABC):
    limit = MESSAGE_LIMIT  # of the size of a message to a check
    reads_ratios = False  # whether its terms are the ratios L, and not the paper's d
    remembers = False  # whether an answer depends on the one before it

    @property
    @abstractmethod
    def statement(self) -> str:
        """The rule in symbols."""

    @abstractmethod
    def answers(self, incoming: Incoming, previous: Floats) -> Floats:
        """The answer on every edge of some checks, given the answers that they sent before."""

    @abstractmethod
    def equations(self, question: Question) -> tuple[Equation, ...]:
        """The calculation of one answer. The last equation's result is the message."""

    def answer(self, question: Question) -> float:
        """One answer alone. No answer depends on what its own edge said, so that is 0 here."""
        ratios = np.append(question.ratios, 0.0)
        one_run = np.zeros(ratios.size, dtype=np.intp)
        incoming = Incoming(ratios, one_run[:1], one_run, np.array([question.bit], np.uint8))
        return float(self.answers(incoming, np.full(ratios.size, question.previous))[-1])


@dataclass(frozen=True)
class SumProduct(CheckRule):
    """Algorithm 1's horizontal step."""

    @property
    def statement(self) -> str:
        return "δ = (−1)^{z} ∏ d of the other neighbours"

    def answers(self, incoming: Incoming, previous: Floats) -> Floats:
        starts, owner = incoming.starts, incoming.owner
        weakness = phi(np.abs(incoming.ratios))
        total = np.add.reduceat(weakness, starts)[owner]
        # Subtracting a term that is most of its sum would cancel, so its fellows are summed apart.
        others = total - weakness
        if np.count_nonzero(dominant := weakness > _MOST * total):
            weakness[dominant] = _ZERO
            others[dominant] = np.add.reduceat(weakness, starts)[owner[dominant]]
        return _signed(phi(others), incoming)

    def equations(self, question: Question) -> tuple[Equation, ...]:
        differences, edges = np.tanh(question.ratios / 2), question.edges
        rest = []
        if edges.size > _MOST_FACTORS:
            # Those that are nearly 1 say least, so they go into one factor.
            telling, others = np.split(np.argsort(differences, kind="stable"), [_TELLING_TERMS])
            rest = [Number(float(differences[others].prod()), note=f"the other {others.size}")]
            differences, edges = differences[telling], edges[telling]
        factors = (_sign(question), *map(Number, differences.tolist(), edges.tolist()), *rest)
        return (Equation("δ", Product(factors), self.answer(question), is_difference=True),)


@dataclass(frozen=True)
class MinSum(CheckRule):
    """The same sign as sum-product, and the least size among the other edges, scaled."""

    scaling: float = 1.0
    limit = MIN_SUM_LIMIT
    reads_ratios = True

    @property
    def statement(self) -> str:
        return (
            "Min-sum: Λ = scaling × (−1)^{z} ∏ sign L × min |L| of the other neighbours, "
            "with L = ln q^{(0)}/q^{(1)}; δ = tanh(Λ/2)"
        )

    def answers(self, incoming: Incoming, previous: Floats) -> Floats:
        size, starts, owner = np.abs(incoming.ratios), incoming.starts, incoming.owner
        least = np.minimum.reduceat(size, starts)[owner]
        is_alone_least = (size == least) & (np.add.reduceat(size == least, starts) == 1)[owner]
        second = np.minimum.reduceat(np.where(is_alone_least, MIN_SUM_LIMIT, size), starts)[owner]
        return self.scaling * _signed(np.where(is_alone_least, second, least), incoming)

    def equations(self, question: Question) -> tuple[Equation, ...]:
        edges, sizes = question.edges, np.abs(question.ratios)
        signs = (Number(-1, edge) for edge in edges[question.ratios < 0].tolist())
        smallest = np.argsort(sizes, kind="stable")[:_TELLING_TERMS]
        candidates = tuple(map(Number, sizes[smallest].tolist(), edges[smallest].tolist()))
        least = Least(candidates or (Number(MIN_SUM_LIMIT),), edges.size - smallest.size)
        product = Product((Number(self.scaling), _sign(question), *signs, least))
        return (Equation("Λ", product, self.answer(question), is_difference=False),)


class Damped(CheckRule):
    """Another rule's answer, mixed with the answer before it."""

    remembers = True

    def __init__(self, inner: CheckRule, damping: float) -> None:
        self.inner, self.damping = inner, damping
        self.limit, self.reads_ratios = inner.limit, inner.reads_ratios

    @property
    def statement(self) -> str:
        return (
            f"{self.inner.statement}. That is the new answer. With damping G, what is sent is "
            "Λ = (1 − G) × the new Λ + G × the last Λ, where Λ = ln r^{(0)}/r^{(1)}"
        )

    def answers(self, incoming: Incoming, previous: Floats) -> Floats:
        return (1 - self.damping) * self.inner.answers(incoming, previous) + self.damping * previous

    def equations(self, question: Question) -> tuple[Equation, ...]:
        *earlier, new = self.inner.equations(question)
        kept = Product((Number(self.damping), Number(question.previous)))
        mixture = Sum((Product((Number(1 - self.damping), Number(new.ratio))), kept))
        damped = Equation("Λ", mixture, self.answer(question), is_difference=False, words="Damped")
        return (*earlier, replace(new, symbol=f"new {new.symbol}"), damped)


def rule_of(settings: DecoderSettings) -> CheckRule:
    rule = MinSum(settings.scaling) if settings.rule == "min-sum" else SumProduct()
    return Damped(rule, settings.damping) if settings.damping else rule


def phi(x: Floats) -> Floats:
    """−ln tanh(x/2), which is its own inverse and turns the product of d into a sum."""
    clipped = np.minimum(np.maximum(x, _WEAKEST), _STRONGEST)
    result: Floats = np.log1p(_TWO / np.expm1(clipped))
    return result


def _sign(question: Question) -> Number:
    return Number(-1.0 if question.bit else 1.0)


def _signed(strength: Floats, incoming: Incoming) -> Floats:
    """Each strength with the sign (−1)^z ∏ sign L of the other edges of its check."""
    negative = incoming.ratios < _ZERO
    is_odd_check = np.logical_xor.reduceat(negative, incoming.starts) != incoming.syndrome
    return np.where(is_odd_check[incoming.owner] != negative, -strength, strength)
