"""The numbers that went into one message or belief, gathered for the run's own rules to print."""

from dataclasses import dataclass

import numpy as np

from dsbp_gui.analysis.timeline import Frame, Move, Timeline
from dsbp_gui.decoding.bp_setup import ValueProduct
from dsbp_gui.decoding.expressions import Equation
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.rules import Question


@dataclass(frozen=True)
class VariableFormula:
    """A product for each value of a variable: its belief, or what a message of it is made from."""

    products: tuple[ValueProduct, ...]
    sent_at: int | None = None  # None: a belief, or the initialisation

    @property
    def shares(self) -> list[float]:
        """The products, normalised."""
        shares: list[float] = probabilities(np.array([p.log_value for p in self.products])).tolist()
        return shares

    @property
    def ratio(self) -> float:
        """The message that the products make: ln of those that commute over those that do not."""
        commuting, others = (
            np.logaddexp.reduce([p.log_value for p in self.products if p.commutes is side])
            for side in (True, False)
        )
        return float(commuting - others)


@dataclass(frozen=True)
class CheckFormula:
    """The calculation of a check's answer."""

    equations: tuple[Equation, ...]  # none before the first answer, which counts as δ = 0
    sent_at: int | None


def belief_formula(timeline: Timeline, frame: Frame, variable: int) -> VariableFormula:
    answers = frame.to_variable[timeline.model.variable_edges(variable)]
    return VariableFormula(timeline.run_of(frame.step.iteration).setup.products(variable, answers))


def vertical_formula(timeline: Timeline, frame: Frame, edge: int) -> VariableFormula:
    """The message to a check, from its inputs as they were when it was sent."""
    sent_at = timeline.last_sent(frame.step.index, edge, Move.TO_CHECKS)
    variable = int(timeline.model.edge_variable[edge])
    edges = timeline.model.variable_edges(variable)
    answers = np.zeros(edges.size) if sent_at is None else timeline.messages(sent_at, edges)[1]
    setup = timeline.run_of(frame.step.iteration).setup
    return VariableFormula(setup.products(variable, answers, edge), sent_at)


def horizontal_formula(timeline: Timeline, frame: Frame, edge: int) -> CheckFormula:
    """The answer of a check, from its inputs as they were when it was sent."""
    sent_at = timeline.last_sent(frame.step.index, edge, Move.TO_VARIABLES)
    if sent_at is None:
        return CheckFormula((), None)
    check, iteration = int(timeline.model.edge_check[edge]), timeline.step(sent_at).iteration
    edges = timeline.model.check_edges(check)
    others = edges[edges != edge]
    question = Question(
        edges=others,
        ratios=timeline.messages(sent_at, others)[0],
        bit=int(timeline.trace.syndrome[check]),
        previous=float(timeline.messages_before(iteration, np.array([edge]))[1][0]),
    )
    return CheckFormula(timeline.run_of(iteration).setup.rule.equations(question), sent_at)
