"""Whether a shot was lost anyway, or the decoder is at fault, by the exact answer."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from dsbp_gui.analysis.failure import FailureAnalysis, explanation_with
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.decoding.exact import SAME, ExactAnswer, exact_answer
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.faults import Faults, Observed, Truth
from dsbp_gui.models.judging import Verdict, judge
from dsbp_gui.models.phrases import likelier, operator, prior_gap

_LIGHTEST = "a decoder that takes the lightest explanation"
Blame = Literal["none", "luck", "noise", "toss-up", "decoder"]


@dataclass(frozen=True, eq=False)
class Judgement:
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
    found_best = result.converged and chance(result.values) >= SAME * top
    truth = model.values(known) if isinstance(known, Faults) else None
    if isinstance(known, Observed) and best:
        # Any faults with these observables will do, since the classes are what is compared.
        truth = explanation_with(trace, known)
    if truth is None:
        kind = "in a most likely class" if best else "a lightest explanation"
        sentence = f"The estimate is {'' if found_best else 'not '}{kind}."
        return Judgement(answer, estimate, top, None, None, sentence, details)

    verdict = judge(model, truth, estimate, converged=True)
    rival = _LIGHTEST
    if best:
        rival = "the best decoder" if best.proved else "the best decoder found"
    blame: Blame
    who = trace.answer.decoder
    if judge(model, truth, result.values, converged=result.converged).is_success:
        blame = "none" if found_best or verdict.is_success else "luck"
        ending = f"as {rival} would" if blame == "none" else f"by luck: {rival} would not"
        sentence = f"{who} got it right, {ending}."
    elif verdict.is_success and not (best and best.ties > 1):
        blame, sentence = "decoder", f"{who}'s fault: {rival} would have corrected this error."
    elif chance(truth) >= SAME * top:
        blame, sentence = "toss-up", f"A toss-up: even {rival} would have to guess here."
    else:
        what = "Summed over all equivalent errors, the truth" if best else "The truth"
        blame = "noise"
        sentence = (
            f"{'Lost anyway' if best else 'Probably lost anyway'}: even "
            f"{'the best decoder' if best else rival} would get this wrong. {what} has "
            f"probability {chance(truth):.3g}, against {top:.3g} for a wrong answer."
        )
    return Judgement(answer, estimate, top, verdict, blame, sentence, details)


def rough_blame(failure: FailureAnalysis) -> str:
    """The blame for a wrong answer by the prior alone, where the exact one is out of reach."""
    trace, right = failure.timeline.trace, failure.right_answer
    if right is None or not trace.result.converged:
        return ""
    gap = prior_gap(trace.log_priors, right, trace.result.values)
    if not np.isfinite(gap):
        return ""
    truth = "the best right one found" if failure.truth is None else "the truth"
    if abs(gap) < 0.05:
        return f"Probably a toss-up: the wrong answer is as likely as {truth}."
    if gap > 0:
        return f"Probably bad luck: the wrong answer is {likelier(gap)} as {truth}."
    return f"Probably the decoder's fault: {truth} is {likelier(-gap)} as its answer."


def _details(trace: Trace, answer: ExactAnswer) -> tuple[str, ...]:
    model, best = trace.model, answer.best
    lightest = (
        f"The lightest explanation is {operator(model, answer.lightest)}, with probability "
        f"{answer.posterior.single_chance(answer.lightest):.3g}."
    )
    if not best:
        return lightest, "There are too many logical operators to sum over each class."
    likeliest = (
        f"The most likely class {'is' if best.proved else 'found is'} that of "
        f"{operator(model, best.member)}, with probability {best.chance:.3g}."
    )
    if best.ties > 1:
        likeliest += f" It is one of {best.ties} that are equally likely."
    return likeliest, lightest
