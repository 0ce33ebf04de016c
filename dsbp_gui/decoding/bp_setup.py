"""All that one run of BP goes by: its priors, weights, rule and schedule, and what it is called."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.codes.pauli import ANTICOMMUTES, LETTERS
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.ensemble import priors_of_try
from dsbp_gui.decoding.rules import CheckRule, rule_of
from dsbp_gui.decoding.settings import DecoderSettings, Schedule
from dsbp_gui.models.model import FaultModel


@dataclass(frozen=True)
class Factor:
    value: float
    edge: int | None = None  # whose answer r it is; None for the prior
    power: float = 1.0


@dataclass(frozen=True)
class ValueProduct:
    """The product that a variable forms for one of its values."""

    name: str  # I, X, Y or Z; 0 or 1 for a binary variable
    factors: tuple[Factor, ...]
    log_value: float  # a logarithm, since a long product can underflow
    commutes: bool = True  # with the edge that the message leaves by


@dataclass(frozen=True, eq=False)
class BpSetup:
    """One try of BP. A decoder that makes only one leaves its three names empty.

    Attributes:
        log_priors: Those that this run starts from, which need not be the true ones.
        label: Such as "Try 3".
        trait: What sets it apart from the other tries, such as "α = 0.9".
        mark: The few letters that stand for it on an axis.
        unjittered: The true priors, in a try of an ensemble.
    """

    model: FaultModel
    schedule: Schedule
    rule: CheckRule
    log_priors: Floats
    alpha: float = 1.0
    label: str = ""
    trait: str = ""
    mark: str = ""
    unjittered: Floats | None = None

    @property
    def true_log_priors(self) -> Floats:
        """The priors by which solutions are weighed."""
        return self.log_priors if self.unjittered is None else self.unjittered

    @cached_property
    def weights(self) -> Floats:
        """The power of each edge's r in its variable's belief: 1/α, but 1 for a lone flip."""
        is_lone_flip = self.model.host_check[self.model.edge_variable] >= 0
        return np.where(is_lone_flip, 1.0, 1 / self.alpha)

    @cached_property
    def first_messages(self) -> Floats:
        """The initialisation: what each variable tells its checks before any has answered."""
        slots, silence = messages.all_slots(self.model), np.zeros(self.model.edges)
        return messages.vertical_step(self.log_priors, slots, silence, self.rule.limit)

    def log_beliefs(self, answers: Floats) -> Floats:
        """The beliefs of all variables, given an answer on every edge."""
        slots = messages.all_slots(self.model)
        return messages.log_beliefs(self.log_priors, slots, self.weights * answers)

    def belief_shifts(self, edges: Indices, answers: Floats) -> Floats:
        """What answers on these edges add to their variables' log beliefs, as […, edge, value]."""
        anticommutes = ANTICOMMUTES[self.model.edge_pauli[edges]]
        shifts: Floats = -(answers * self.weights[edges])[..., None] * anticommutes
        return shifts

    def products(
        self, variable: int, answers: Floats, leaving: int | None = None
    ) -> tuple[ValueProduct, ...]:
        """The terms of a variable's belief, or of its message along the edge `leaving`.

        `answers` are those on the variable's own edges.
        """
        model, edges = self.model, self.model.variable_edges(variable)
        log_r = -np.logaddexp(0, np.column_stack([-answers, answers]))
        # A message divides its own edge's r out once, though it went in with its weight.
        powers = np.where(edges == leaving, self.weights[edges] - 1, self.weights[edges]).tolist()
        products = []
        for value, name in enumerate("01" if model.binary[variable] else LETTERS):
            parities = ANTICOMMUTES[value, model.edge_pauli[edges]]
            log_value = float(self.log_priors[variable, value])
            factors = [Factor(math.exp(log_value))]
            for place, (edge, power) in enumerate(zip(edges.tolist(), powers, strict=True)):
                if power:
                    factors.append(Factor(math.exp(log_r[place, parities[place]]), edge, power))
                    log_value += power * log_r[place, parities[place]]
            commutes = leaving is None or not ANTICOMMUTES[value, model.edge_pauli[leaving]]
            products.append(ValueProduct(name, tuple(factors), log_value, commutes))
        return tuple(products)

    def weights_note(self, variable: int, *, of_message: bool = False) -> str:
        """A sentence on the powers in `products`, if there are any."""
        if (self.weights[self.model.variable_edges(variable)] == 1).all():
            return ""
        own = ", and this check's own r to the power 1/α − 1" if of_message else ""
        return f"With α = {self.alpha:g}, each r is taken to the power 1/α{own}."


def bp_setups(
    model: FaultModel, settings: DecoderSettings, log_priors: Floats, index: int = 0
) -> Iterator[BpSetup]:
    """The runs of BP, one for each α, that the ensemble's try `index` makes until one converges."""
    priors = priors_of_try(log_priors, index)
    plain = BpSetup(model, settings.schedule, rule_of(settings), priors, settings.alphas[0])
    if settings.tries > 1:
        trait = "jittered priors" if index else "the true priors"
        label, mark = f"Try {index + 1}", f"#{index + 1}"
        plain = replace(plain, label=label, trait=trait, mark=mark, unjittered=log_priors)
    if len(settings.alphas) == 1:
        yield plain
        return
    for number, alpha in enumerate(settings.alphas, 1):
        label, trait, mark = f"Try {number}", f"α = {alpha:g}", f"α {alpha:g}"
        if settings.tries > 1:
            label, trait, mark = plain.label, f"{plain.trait} and {trait}", f"{plain.mark} {mark}"
        yield replace(plain, alpha=alpha, label=label, trait=trait, mark=mark)
