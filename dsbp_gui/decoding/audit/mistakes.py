"""The known ways in which a decoder differs from ours, each as a theory that can be replayed."""

import itertools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.codes.pauli import ANTICOMMUTES, LETTERS
from dsbp_gui.decoding.audit.replay import Theory
from dsbp_gui.decoding.expressions import Equation
from dsbp_gui.decoding.rules import CheckRule, Damped, Incoming, Question, rule_of
from dsbp_gui.decoding.settings import SUM_PRODUCT, DecoderSettings

Cause = Literal[
    "own-message-at-variable", "own-message-at-check", "syndrome-ignored", "half-angle",
    "prior-missing", "prior", "pauli", "schedule", "rule", "damping", "clipping", "unknown",
]  # fmt: skip


class Suspect(NamedTuple):
    """A cause, the decoder that has it, and the words for it if that reproduces the run."""

    cause: Cause
    theory: Theory
    sentence: str


class Family(NamedTuple):
    """Suspects that differ by one number, which is fitted to the run."""

    member: Callable[[float], Suspect]
    grid: tuple[float, ...]  # the number is looked for between each of these and the next


def slips(sound: Theory, settings: DecoderSettings) -> Iterator[Suspect]:
    """The mistakes that have no number to fit."""
    yield Suspect(
        "own-message-at-variable",
        replace(sound, keeps_own_answer=True),
        "A variable does not leave out the recipient's own message. What it tells a check must "
        "come from its prior and its other checks only.",
    )
    yield Suspect(
        "own-message-at-check",
        _with_rule(sound, settings, _IncludingOwn),
        "A check does not leave out the recipient's own message. What it tells a variable must "
        "come from its other neighbours only.",
    )
    yield Suspect(
        "syndrome-ignored",
        replace(sound, syndrome=np.zeros_like(sound.syndrome)),
        "The checks ignore the syndrome. An answer lacks the sign (−1)^z, which turns it round "
        "where the check reads 1.",
    )
    yield Suspect(
        "half-angle",
        _with_rule(sound, settings, _WithoutHalves),
        "The checks use tanh(L) and artanh where tanh(L/2) and 2 artanh belong.",
    )
    yield from _missing_priors(sound)
    if sound.setup.model.can.hold_paulis:
        yield from _wrong_paulis(sound)


def other_rules(sound: Theory, settings: DecoderSettings) -> Iterator[Suspect]:
    """Sound BP with another setting that has no number to fit."""
    if settings.rule == "min-sum":
        theory = _with_settings(sound, replace(settings, **SUM_PRODUCT))
        yield Suspect("rule", theory, "It is sound BP with the sum-product rule, not min-sum.")
    yield _min_sum(sound, settings, 1.0)
    if settings.damping:
        yield _damped(sound, settings, 0.0)


def rule_families(sound: Theory, settings: DecoderSettings) -> Iterator[Family]:
    yield Family(lambda scaling: _min_sum(sound, settings, scaling), (0.051, 0.37, 0.57, 0.77, 1.0))
    yield Family(lambda damping: _damped(sound, settings, damping), (0.0, 0.27, 0.57, 0.99))


def clipped(sound: Theory, to_checks: bool, to_variables: bool, bound: float) -> Suspect:
    theory = replace(
        sound,
        bound_to_checks=bound if to_checks else math.inf,
        bound_to_variables=bound if to_variables else math.inf,
    )
    which = "messages"
    if to_checks != to_variables:
        which = "messages to the checks" if to_checks else "checks' answers"
    return Suspect("clipping", theory, f"It is sound BP with the {which} clipped to ±{bound:.4g}.")


def _min_sum(sound: Theory, settings: DecoderSettings, scaling: float) -> Suspect:
    theory = _with_settings(sound, replace(settings, rule="min-sum", scaling=scaling))
    scaled = "unscaled" if scaling == 1 else f"scaled by {scaling:.4g}"
    return Suspect("rule", theory, f"It is sound BP with the min-sum rule, {scaled}.")


def _damped(sound: Theory, settings: DecoderSettings, damping: float) -> Suspect:
    theory = _with_settings(sound, replace(settings, damping=damping))
    how = f"with damping {damping:.4g}" if damping else "without damping"
    return Suspect("damping", theory, f"It is sound BP {how}.")


def _missing_priors(sound: Theory) -> Iterator[Suspect]:
    never = math.inf
    for in_messages, in_beliefs, words in (
        (1, never, "of the messages to the checks after the first iteration"),
        (1, 1, "of the messages and the beliefs after the first iteration"),
        (1, 0, "of the beliefs, and of the messages after the first iteration"),
        (0, never, "of the messages to the checks after the initialisation"),
        (0, 0, "of the messages and the beliefs after the initialisation"),
        (never, 0, "of the beliefs"),
    ):
        theory = replace(
            sound, prior_in_messages_until=in_messages, prior_in_beliefs_until=in_beliefs
        )
        yield Suspect("prior-missing", theory, f"The prior is left out {words}.")


def _wrong_paulis(sound: Theory) -> Iterator[Suspect]:
    setup = sound.setup
    for order in itertools.islice(itertools.permutations((1, 2, 3)), 1, None):
        columns = [0, *order]
        moved = [LETTERS[value] for value in (1, 2, 3) if columns[value] != value]
        sentence = f"It has the Paulis in the order I, {', '.join(LETTERS[v] for v in order)}."
        if len(moved) == 2:
            sentence = f"It has {moved[0]} and {moved[1]} exchanged."
        theory = replace(sound, anticommutes=ANTICOMMUTES[:, columns])
        yield Suspect("pauli", theory, sentence)
        priors = np.where(
            setup.model.binary[:, None], setup.log_priors, setup.log_priors[:, columns]
        )
        if not np.array_equal(priors, setup.log_priors):  # then its priors may be exchanged too
            relabelled = replace(theory, setup=replace(setup, log_priors=priors))
            yield Suspect("pauli", relabelled, sentence)
    is_error = np.arange(4) > 0
    for table, sentence in (
        (np.outer(is_error, is_error), "It takes an edge's own Pauli to anticommute with it."),
        (
            np.diag(is_error),
            "It takes an edge's own Pauli to anticommute with it, and the other two to commute.",
        ),
    ):
        yield Suspect("pauli", replace(sound, anticommutes=table.astype(np.uint8)), sentence)
    for value in (1, 2, 3):
        blind = np.where(np.arange(4) == value, 0, ANTICOMMUTES).astype(np.uint8)
        sentence = f"It takes the error {LETTERS[value]} to commute with every check."
        yield Suspect("pauli", replace(sound, anticommutes=blind), sentence)


def _with_settings(sound: Theory, settings: DecoderSettings) -> Theory:
    return replace(sound, setup=replace(sound.setup, rule=rule_of(settings)))


def _with_rule(sound: Theory, settings: DecoderSettings, mistake: type["_Mistaken"]) -> Theory:
    rule: CheckRule = mistake(rule_of(replace(settings, damping=0.0)))
    if settings.damping:
        rule = Damped(rule, settings.damping)
    return replace(sound, setup=replace(sound.setup, rule=rule))


class _Mistaken(CheckRule):
    """A rule gone wrong. The terms that it prints are those of the rule that it should be."""

    def __init__(self, right: CheckRule) -> None:
        self.right, self.limit, self.reads_ratios = right, right.limit, right.reads_ratios

    @property
    def statement(self) -> str:
        return self.right.statement

    def equations(self, question: Question) -> tuple[Equation, ...]:
        return self.right.equations(question)


class _IncludingOwn(_Mistaken):
    def answers(self, incoming: Incoming, previous: Floats) -> Floats:
        # Every neighbour gets the answer that one more neighbour would get.
        starts, runs = incoming.starts, np.arange(incoming.starts.size)
        ratios = np.insert(incoming.ratios, starts, 0.0)
        owner = np.insert(incoming.owner, starts, runs)
        wider = Incoming(ratios, starts + runs, owner, incoming.syndrome)
        return self.right.answers(wider, np.zeros(ratios.size))[wider.starts][incoming.owner]


class _WithoutHalves(_Mistaken):
    def answers(self, incoming: Incoming, previous: Floats) -> Floats:
        return self.right.answers(incoming._replace(ratios=2 * incoming.ratios), previous) / 2
