"""Whose fault a failure is: the decoder's, the prior's, or nobody's but the noise's."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from dsbp_gui.analysis.best_decoder import (
    Case,
    Prospect,
    WeighedClass,
    Weighing,
    weigh,
    weigh_exactly,
)
from dsbp_gui.analysis.failure import explanation_with, ruled_out
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.decoding.exact import SAME, ExactAnswer, exact_answer
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.faults import Faults, Observed, Truth
from dsbp_gui.models.judging import Verdict, judge, verdict_on
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import likelier, operator
from dsbp_gui.wording import percent, times

Blame = Literal["none", "luck", "noise", "toss-up", "decoder", "prior"]

_LIGHTEST = "a decoder that takes the lightest explanation"


@dataclass(frozen=True, eq=False)
class Ruling:
    """The blame, which is None if there is no telling, and the weighing that it rests on."""

    blame: Blame | None
    weighing: Weighing | None


def ruling_on(trace: Trace, known: Truth, checkpoint: Checkpoint = never_cancel) -> Ruling:
    if known is None:
        is_impossible = not trace.result.converged and explanation_with(trace) is None
        return Ruling("prior" if is_impossible else None, None)
    weighing = weigh(Case.of(trace, known), checkpoint)
    return Ruling(blame_by(trace, known, weighing.prospect), weighing)


def blame_by(trace: Trace, known: Faults | Observed, prospect: Prospect | None) -> Blame | None:
    """The blame, given how the best decoder does."""
    model, result = trace.model, trace.result
    verdict = verdict_on(model, known, result.values, converged=result.converged)
    if verdict and verdict.is_success:
        if prospect is None:
            return None
        return "luck" if prospect == "loses" else "none"
    if prospect == "wins":
        return "decoder"
    if isinstance(known, Faults):
        is_impossible = bool(ruled_out(trace.log_priors, model.values(known)).any())
    else:
        is_impossible = explanation_with(trace, known) is None
    if is_impossible:
        return "prior"
    if prospect is None:
        return None
    return "toss-up" if prospect == "ties" else "noise"


def prospect_clause(weighing: Weighing, wrong: str = "a wrong answer") -> str:
    """How the best decoder does and by how much, to follow a colon. `wrong` names its rival."""
    right, rival = weighing.right, weighing.rival
    if right is None:
        return "the right answer has next to no chance, so even the best decoder fails"
    if weighing.prospect == "wins":
        if weighing.method == "exact":
            return f"the best decoder gets it right, and is {percent(right.chance)} sure"
        if rival is None:
            return "a better decoder gets it right"
        return f"the right answer {leads(weighing, right, rival, 'any other found')}"
    if weighing.prospect == "ties" or rival is None:
        return f"{wrong} is just as likely as the right one, so any decoder has to guess"
    if weighing.prospect == "loses":
        lead = leads(weighing, rival, right, "the right one")
        return f"{wrong} {lead}, so even the best decoder fails"
    return "the right answer and a wrong one are about as likely, and it is too close to call"


def leads(weighing: Weighing, more: WeighedClass, less: WeighedClass, other: str = "") -> str:
    """Words such as "is 3 times as likely as `other`", no surer than the method allows."""
    if weighing.method == "tally":  # its odds can be out by powers of ten
        return f"seems likelier than {other}" if other else "seems likelier"
    hedge = "" if weighing.method == "exact" else "about "
    return f"is {hedge}{odds(more.chance, less.chance)}" + (f" as {other}" if other else "")


def odds(more: float, less: float) -> str:
    """Words such as "3 times as likely", for one chance above another."""
    if less <= 0:
        return "over a billion times as likely"  # a smaller chance is rounded to nothing
    if times(gap := math.log(more) - math.log(less)) == "1":
        return f"{1 + float(f'{math.expm1(gap):.1g}'):.10g} times as likely"
    return likelier(gap)


def opening(weighing: Weighing, words: str) -> str:
    """The words that name a blame, hedged unless it is exact."""
    return words if weighing.method == "exact" else f"Probably {words[0].lower()}{words[1:]}"


def approximation_note(model: FaultModel) -> str:
    """The warning for a circuit whose priors are not exactly its noise; "" for any other model."""
    if model.can.trust_priors:
        return ""
    return (
        f"These chances are approximate: {model.name} has channels that exclude each other, and "
        "the priors take them as independent."
    )


def whether_lost_anyway(case: Case, winner: str = "", checkpoint: Checkpoint = never_cancel) -> str:
    """How the best decoder does on a shot, whichever decoder it is that failed on it.

    `winner` names a decoder that got the shot right, if there is one.
    """
    if case.right_answer() is None:
        return "The prior's fault: it allows no faults that give these detectors and observables."
    weighing, start = weigh(case, checkpoint), "Cannot tell"
    if weighing.prospect:
        words = {"wins": "Not lost anyway", "ties": "A toss-up", "loses": "Lost anyway"}
        start = opening(weighing, words[weighing.prospect])
    sentences = [f"{start}: {prospect_clause(weighing)}."]
    if winner and weighing.prospect == "loses":
        sentences.append(f"{winner} is right by luck.")
    return " ".join([*sentences, approximation_note(case.model)]).strip()


@dataclass(frozen=True, eq=False)
class Judgement:
    """What the Exact tool shows."""

    answer: ExactAnswer
    estimate: Paulis  # the best decoder's
    probability: float  # of its class, or of itself where classes are out of reach
    verdict: Verdict | None  # on that estimate; None for a bare syndrome
    blame: Blame | None
    sentence: str  # who is to blame
    details: tuple[str, ...]

    @cached_property
    def notable(self) -> list[int]:
        """The variables that can have a fault, the likeliest to have one first."""
        possible = np.flatnonzero(self.answer.posterior.priors[:, 1:].any(axis=1))
        clean = self.answer.marginals[possible, 0].round(12)
        ranked: list[int] = possible[np.argsort(clean, kind="stable")].tolist()
        return ranked


def judgement(trace: Trace, known: Truth, checkpoint: Checkpoint = never_cancel) -> Judgement:
    """The decoding beside the best possible one.

    Raises InputError if the model is too wide, or nothing explains the syndrome.
    """
    model, result = trace.model, trace.result
    answer = exact_answer(model, trace.syndrome, trace.settings, checkpoint)
    best, posterior = answer.best, answer.posterior
    chance = posterior.chance if best else posterior.single_chance
    estimate = best.member if best else answer.lightest
    top, details = chance(estimate), _details(trace, answer)
    if known is None or (isinstance(known, Observed) and not best):
        found_best = result.converged and chance(result.values) >= SAME * top
        kind = "in a most likely class" if best else "a lightest explanation"
        sentence = f"The estimate is {'' if found_best else 'not '}{kind}."
        return Judgement(answer, estimate, top, None, None, sentence, details)

    case = Case.of(trace, known)
    truth, verdict = case.right_answer(), Verdict.LOGICAL
    if truth is not None:
        verdict = judge(model, truth, estimate, converged=True)
    own = 0.0 if truth is None else chance(truth)
    prospect: Prospect | None = "ties" if own >= SAME * top else "loses"
    rival = _LIGHTEST
    if best:
        prospect = weigh_exactly(case, posterior, best).prospect
        rival = "the best decoder" if best.proved else "the best decoder found"
    elif verdict.is_success:
        prospect = "wins"
    blame, who = blame_by(trace, known, prospect), trace.answer.decoder
    what = "Summed over all equivalent errors, the truth" if best else "The truth"
    sentence = {
        "none": f"{who} got it right, as {rival} {'might' if prospect == 'ties' else 'would'}.",
        "luck": f"{who} got it right, by luck: {rival} would not.",
        "decoder": f"{who}'s fault: {rival} would have corrected this error.",
        "toss-up": f"A toss-up: even {rival} would have to guess here.",
        "prior": f"The prior's fault: it gives no chance to what happened, and misleads {rival}.",
        "noise": (
            f"{'Lost anyway' if best else 'Probably lost anyway'}: even {rival} would get this "
            f"wrong. {what} has probability {own:.3g}, against {top:.3g} for a wrong answer."
        ),
    }[str(blame)]
    return Judgement(answer, estimate, top, verdict, blame, sentence, details)


def _details(trace: Trace, answer: ExactAnswer) -> tuple[str, ...]:
    model, best = trace.model, answer.best
    lightest = (
        f"The lightest explanation is {operator(model, answer.lightest)}, with probability "
        f"{answer.posterior.single_chance(answer.lightest):.3g}."
    )
    details = [lightest, "There are too many logical operators to sum over each class."]
    if best:
        likeliest = (
            f"The most likely class {'is' if best.proved else 'found is'} that of "
            f"{operator(model, best.member)}, with probability {best.chance:.3g}."
        )
        if best.ties > 1:
            likeliest += f" It is one of {best.ties} that are equally likely."
        details = [likeliest, lightest]
    return tuple(filter(None, [*details, approximation_note(model)]))
