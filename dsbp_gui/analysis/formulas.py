"""The paper's update formulas, with the numbers that went into one message or belief."""

import math
from dataclasses import dataclass

import numpy as np

from dsbp_gui.analysis.timeline import Frame, Move, Timeline
from dsbp_gui.codes.pauli import ANTICOMMUTES, LETTERS
from dsbp_gui.decoding.messages import probabilities


@dataclass(frozen=True)
class Term:
    value: float
    edge: int | None = None  # where it came from; None for a prior or a sign
    power: float = 1.0


@dataclass(frozen=True)
class Product:
    name: str  # I, X, Y or Z; 0 or 1 for a syndrome bit
    terms: tuple[Term, ...]
    log_value: float  # a logarithm, since a long product can underflow
    commutes: bool = True  # with the edge that the message leaves by


@dataclass(frozen=True)
class BeliefFormula:
    """q^W = p^W ∏ r^(1/α), then normalised."""

    products: tuple[Product, ...]
    belief: tuple[float, ...]


@dataclass(frozen=True)
class VerticalFormula:
    """d = q^(0) − q^(1), the normalised sums of the commuting and the anticommuting products."""

    products: tuple[Product, ...]
    d: float
    sent_at: int | None  # None: the initialisation

    @property
    def shares(self) -> list[float]:
        """The products, normalised."""
        shares: list[float] = probabilities(np.array([p.log_value for p in self.products])).tolist()
        return shares


@dataclass(frozen=True)
class HorizontalFormula:
    """δ = (−1)^z ∏ d. Under min-sum the terms after the first are log-likelihood ratios."""

    terms: tuple[Term, ...]
    delta: float
    sent_at: int | None  # None: nothing has been sent, and δ = 0


def belief_formula(timeline: Timeline, frame: Frame, variable: int) -> BeliefFormula:
    products = _products(timeline, frame, variable, None)
    return BeliefFormula(products, tuple(frame.beliefs[variable, : len(products)].tolist()))


def vertical_formula(timeline: Timeline, frame: Frame, edge: int) -> VerticalFormula:
    """With the inputs as they were when the message was sent, which may since have changed."""
    sent_at = timeline.last_sent(frame.step.index, edge, Move.TO_CHECKS)
    variable = int(timeline.model.edge_variable[edge])
    products = _products(timeline, timeline.frame(sent_at or 0), variable, edge)
    return VerticalFormula(products, math.tanh(frame.to_check[edge] / 2), sent_at)


def horizontal_formula(timeline: Timeline, frame: Frame, edge: int) -> HorizontalFormula:
    sent_at = timeline.last_sent(frame.step.index, edge, Move.TO_VARIABLES)
    if sent_at is None:
        return HorizontalFormula((), 0.0, None)
    check, then = int(timeline.model.edge_check[edge]), timeline.frame(sent_at)
    others = [other for other in timeline.model.check_edges(check).tolist() if other != edge]
    sign = Term(-1.0 if timeline.trace.syndrome[check] else 1.0)
    heard = then.to_check[others]
    values = heard if timeline.trace.settings.rule == "min-sum" else np.tanh(heard / 2)
    terms = (sign, *map(Term, values.tolist(), others))
    return HorizontalFormula(terms, math.tanh(frame.to_variable[edge] / 2), sent_at)


def _products(
    timeline: Timeline, frame: Frame, variable: int, leaving: int | None
) -> tuple[Product, ...]:
    model = timeline.model
    power = 1 / frame.alpha if model.host_check[variable] < 0 else 1.0
    edges = model.variable_edges(variable)
    answers = frame.to_variable[edges]
    log_r = -np.logaddexp(0, np.column_stack([-answers, answers]))
    products = []
    for value, name in enumerate("01" if model.binary[variable] else LETTERS):
        parity = ANTICOMMUTES[value, model.edge_pauli]
        log_value = float(timeline.trace.log_priors[variable, value])
        terms = [Term(math.exp(log_value))]
        for place, edge in enumerate(edges.tolist()):
            # Memory BP divides the edge's own r out once, though it went in to the power 1/α.
            if own_power := power - (edge == leaving):
                terms.append(Term(math.exp(log_r[place, parity[edge]]), edge, own_power))
                log_value += own_power * log_r[place, parity[edge]]
        products.append(
            Product(name, tuple(terms), log_value, leaving is None or not parity[leaving])
        )
    return tuple(products)


def difference(ratio: float) -> float:
    """The paper's d or δ, from a log-likelihood ratio."""
    return math.tanh(ratio / 2) if abs(ratio) > 1e-15 else 0.0


def chance_of_one(ratio: float) -> float:
    """The paper's q^(1) or r^(1)."""
    return 1 / (1 + math.exp(ratio)) if ratio < 700 else math.exp(-ratio)


def gap_to_certainty(ratio: float) -> float:
    """1 − |d|, without the digits that the subtraction would lose."""
    return 2 * chance_of_one(abs(ratio))
