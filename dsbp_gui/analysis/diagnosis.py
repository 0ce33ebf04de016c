"""Why a decoding went as it did. Only what is detected is said."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np

from dsbp_gui.analysis.failure import FailureAnalysis, Rivalry, explanation_with, pieces
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.codes.arrays import Indices, Mask, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.settings import (
    DEPOLARIZING,
    PRESETS,
    SCHEDULES,
    SUM_PRODUCT,
    DecoderSettings,
)
from dsbp_gui.decoding.trace import Trace, decode_one
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.faults import Faults, Observed, Truth
from dsbp_gui.models.judging import Verdict, is_harmless, judge, predicted, verdict_on
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import likelier, names, operator, prior_gap
from dsbp_gui.models.syndromes import observed_text
from dsbp_gui.wording import capitalised, counted, listing, percent

Kind = Literal[
    "ruled-out", "oscillation", "fixed-point", "split-belief", "logical", "confusion", "rivals",
    "thin-belief", "trapping-set",
]  # fmt: skip
Role = Literal["first", "second", "suspect", "logical", "cycle", "ruled-out", "trap"]

# Beliefs that move by less than this from one iteration to the next have settled.
_SETTLED = 0.01
# A belief is split on a qubit if multiplying by the stabilizer leads to a value this likely.
_SPLIT = 0.1
_SMALL_TRAP = 16
_OF_BP = ("split-belief", "oscillation", "fixed-point")


@dataclass(frozen=True, eq=False)
class Finding:
    kind: Kind
    sentence: str
    shown: dict[Role, Paulis] = field(default_factory=dict)  # a value for each variable, to draw
    is_aside: bool = False  # true, but not why the decoding failed


class Remedy(NamedTuple):
    name: str
    changes: dict[str, Any]


def diagnose(trace: Trace, truth: Truth) -> list[Finding]:
    return findings_in(FailureAnalysis(Timeline(trace), truth))


def findings_in(failure: FailureAnalysis) -> list[Finding]:
    findings = list(_ruled_out(failure))
    if failure.stalled:
        findings += [*_split_belief(failure), *_dynamics(failure.timeline.trace)]
    if failure.right_answer is not None and failure.timeline.trace.result.converged:
        findings += _wrong_answer(failure, failure.right_answer)
    if failure.answered_wrongly:
        # BP's doubts on the way are beside the point once OSD has given a wrong answer.
        findings = [
            replace(f, shown={}, is_aside=True) if f.kind in _OF_BP else f for f in findings
        ]
    told = [f.shown["first"] | f.shown["second"] for f in findings if "first" in f.shown]
    for rivalry in failure.rivalries:
        if not any(each[rivalry.variables].any() for each in told):
            findings.append(_rivals(failure, rivalry))
    return (
        [*findings, *_thin_belief(failure), *_trapping_set(failure)] if failure.failed else findings
    )


def difference(failure: FailureAnalysis) -> str:
    """What the estimate has wrong, in a sentence."""
    if failure.truth is None or not failure.failed:
        return ""
    model, estimate = failure.model, failure.timeline.trace.result.values
    differ = (estimate != failure.truth) & failure.variables
    verbs = {
        "missed": np.where(differ, failure.truth, 0),
        "wrongly chose": np.where(differ, estimate, 0),
    }
    parts = [f"{verb} {operator(model, own)}" for verb, own in verbs.items() if own.any()]
    if not parts:
        return ""
    sentence = f"The decoder {', and '.join(parts)}."
    if (estimate | failure.truth)[~failure.variables].any():
        sentence += " The rest does no harm."
    return sentence


def remedies(
    trace: Trace, truth: Faults | Observed, checkpoint: Checkpoint = never_cancel
) -> list[Remedy]:
    """The changes of decoder that correct this very shot. Each is tried."""
    own = trace.settings
    ideas = [Remedy(PRESETS[name].title, PRESETS[name].changes) for name in ("osd", "memory")]
    ideas += [Remedy(f"the {each} schedule", {"schedule": each}) for each in SCHEDULES]
    if own.rule == "min-sum":
        ideas.insert(0, Remedy("the sum-product rule", SUM_PRODUCT))
    hit = [variable for variable, _ in truth.terms] if isinstance(truth, Faults) else []
    if not own.eps_s and _follows_eps_s(trace.model)[hit].any():
        ideas.insert(0, Remedy("DS-BP4, which doubts the syndrome", {"eps_s": own.eps_d}))
    tried: set[DecoderSettings] = {own}
    found = []
    for idea in ideas:
        checkpoint()
        if (settings := replace(own, **idea.changes)) not in tried:
            tried.add(settings)
            result = decode_one(trace.model, trace.syndrome, settings, checkpoint)
            verdict = verdict_on(trace.model, truth, result.values, converged=result.converged)
            if verdict and verdict.is_success:
                found.append(idea)
    return found


def four_cycles_through(
    model: FaultModel, edges: Indices, *, of_check: bool
) -> tuple[int, Indices]:
    """How many 4-cycles pass through the node that has these edges, and the edges on them."""
    near, far = model.edge_check, model.edge_variable
    if not of_check:
        near, far = far, near
    onward = np.flatnonzero(np.isin(far, far[edges]) & ~np.isin(near, near[edges]))
    shared = np.bincount(near[onward], minlength=1)
    closing = onward[shared[near[onward]] > 1]
    on_cycles = np.concatenate([edges[np.isin(far[edges], far[closing])], closing])
    return int((shared * (shared - 1) // 2).sum()), on_cycles


def _follows_eps_s(model: FaultModel) -> Mask:
    low, high = (model.noise(0.1, eps_s, DEPOLARIZING).chances for eps_s in (0.1, 0.2))
    return np.asarray(low != high)


def _ruled_out(failure: FailureAnalysis) -> Iterator[Finding]:
    """The prior gives no chance to what happened, and the decoder failed."""
    model, trace, truth = failure.model, failure.timeline.trace, failure.truth
    advice = "Give syndrome errors a prior ε_S above 0."
    if not failure.failed:
        return
    if truth is not None:
        is_barred = np.isinf(trace.log_priors[np.arange(truth.size), truth])
        if is_barred.any():
            sentence = (
                f"The prior gives no chance to what happened on "
                f"{names(model, np.flatnonzero(is_barred))}, so the decoder can never find it."
            )
            if _follows_eps_s(model)[is_barred].any():
                sentence += f" {advice}"
            yield Finding("ruled-out", sentence, {"ruled-out": np.where(is_barred, truth, 0)})
    elif explanation_with(trace) is None:
        sentence = "No error that the prior allows gives this syndrome."
        if _follows_eps_s(model).any():
            sentence += f" {advice}"
        yield Finding("ruled-out", sentence)
    elif failure.answered_wrongly and failure.right_answer is None:
        yield Finding("ruled-out", "No faults of this model give these detectors and observables.")


def _dynamics(trace: Trace) -> Iterator[Finding]:
    model, recent = trace.model, trace.answer.run.snapshots[-200:]
    last = recent[-1]
    decisions = np.array([snapshot.decision for snapshot in recent])
    for period in range(1, len(recent) // 2 + 1):
        # Two whole repeats where the run is long enough to show them, and at least one.
        span = min(max(2 * period, 4), len(recent) - period)
        if span < max(period, 2) or not np.array_equal(
            decisions[-span:], decisions[-span - period : -period]
        ):
            continue
        moving = np.flatnonzero((decisions[-period:] != last.decision).any(axis=0))
        if moving.size:
            swings = np.zeros_like(decisions[-period:])
            swings[:, moving] = decisions[-period:, moving]
            states = (" ↔ " if period == 2 else " → ").join(operator(model, s, 6) for s in swings)
            sentence = (
                f"The decisions of {names(model, moving)} oscillate with period {period}: "
                f"{states if period <= 3 else 'they repeat without settling'}."
            )
            yield Finding("oscillation", sentence, {"cycle": swings.max(axis=0)})
            return
        now, before = (probabilities(snapshot.log_beliefs) for snapshot in recent[-2:])
        if np.abs(now - before).max() < _SETTLED:
            checks = np.flatnonzero(model.syndrome(last.decision) != trace.syndrome).tolist()
            sentence = (
                f"The beliefs have settled at a fixed point that leaves "
                f"{counted(len(checks), model.check_noun)} unexplained: "
                f"{listing(map(model.check_name, checks))}."
            )
            yield Finding("fixed-point", sentence)
            return


def _split_belief(failure: FailureAnalysis) -> Iterator[Finding]:
    """A stabilizer that leads from an explanation to another that BP believes as much."""
    model, rows, beliefs = failure.model, failure.model.stabilizers, failure.beliefs
    if not rows.rows:
        return
    error = explanation_with(failure.timeline.trace) if failure.truth is None else failure.truth
    if error is None:
        return
    qubit, own = rows.variable, error[rows.variable]
    torn = np.minimum(beliefs[qubit, own], beliefs[qubit, own ^ rows.pauli]) > _SPLIT
    heavier = (own == 0).astype(np.intp) - (own == rows.pauli)
    weights = np.diff(rows.start)
    is_split = (np.bincount(rows.row, torn, rows.rows) == weights) & (weights > 0)
    is_split &= np.bincount(rows.row, heavier, rows.rows) == 0
    in_failure = np.bincount(rows.row, failure.variables[qubit], rows.rows) == weights
    for check in sorted(np.flatnonzero(is_split).tolist(), key=lambda c: not in_failure[c])[:3]:
        row = rows.operator(check)
        here = np.where(row > 0, error, 0)
        sentence = (
            f"The belief is split between {operator(model, here)} and "
            f"{operator(model, here ^ row)}, which differ by the stabilizer that "
            f"{model.check_name(check)} measures. Either would do, but each qubit decides alone."
        )
        yield Finding("split-belief", sentence, {"first": here, "second": here ^ row})


def _wrong_answer(failure: FailureAnalysis, truth: Paulis) -> Iterator[Finding]:
    model, estimate = failure.model, failure.timeline.trace.result.values
    left = model.lasting(failure.mistake)
    verdict = judge(model, truth, estimate, converged=True)
    if verdict is Verdict.LOGICAL:
        words, has_rest = model.words, bool((truth ^ estimate ^ failure.mistake).any())
        up_to = f", up to {words.harmless}," if has_rest else ""
        flipped = observed_text(predicted(model, left)) if model.names_observables else ""
        sentence = (
            f"{'The two' if failure.truth is None else 'The error and the estimate'} together "
            f"make{up_to} the {words.unseen} {operator(model, left, lasting=True)}: it lights no "
            f"{model.check_noun}, yet {f'flips {flipped}' if flipped else words.harm}."
        )
        for step in failure.timeline.trace.answer.steps:
            if (
                step.regret
                and step.estimate is not None
                and is_harmless(model, truth ^ step.estimate)
            ):
                sentence += f" {step.regret}"
        yield Finding("logical", sentence, {"logical": failure.mistake})
    if verdict is not Verdict.RESIDUAL:
        return
    true, chosen = np.where(left > 0, truth, 0), np.where(left > 0, estimate, 0)
    invented = np.where(true == 0, chosen, 0)
    for bits, qubits, template in (
        (estimate > truth, true, "A data error on {qubits} was mistaken for a flip of {bits}."),
        (
            estimate > truth,
            invented,
            "It took a flip of {bits} to hide a data error on {qubits}.",
        ),
        (estimate < truth, true, "The flip of {bits} hid part of the data error on {qubits}."),
        (
            estimate < truth,
            invented,
            "The flip of {bits} was mistaken for a data error on {qubits}.",
        ),
    ):
        seen = (
            ANTICOMMUTES[model.edge_pauli, np.where(qubits > 0, left, 0)[model.edge_variable]] > 0
        )
        flips = (bits & model.must_vanish)[model.edge_variable]
        shared = np.isin(
            model.edge_check, np.intersect1d(model.edge_check[seen], model.edge_check[flips])
        )
        if shared.any():
            on, of = (
                names(model, np.unique(model.edge_variable[shared & e])) for e in (seen, flips)
            )
            yield Finding("confusion", template.format(qubits=on, bits=of))


def _rivals(failure: FailureAnalysis, rivalry: Rivalry) -> Finding:
    model, trace = failure.model, failure.timeline.trace
    first, second = (operator(model, values) for values in (rivalry.first, rivalry.second))
    was_chosen = failure.answered_wrongly
    own, other = "the true error", "the decoder's choice" if was_chosen else "its rival"
    checks = f"{model.check_noun}s"
    if failure.truth is None and was_chosen:
        own = "the first"
        sentence = (
            f"The true faults are unknown. One guess, {first}, gives the right observables, and "
            f"lights the same {checks} as {other}, {second}."
        )
    elif failure.truth is None:
        own = "the first"
        sentence = f"Two explanations light the same {checks}: {first}, and {second}."
    else:
        part = "" if np.array_equal(rivalry.first, failure.truth) else "This part of "
        sentence = capitalised(
            f"{part}{own}, {first}, lights the same {checks} as {other}, {second}."
        )
    gap = prior_gap(trace.log_priors, rivalry.first, rivalry.second)
    if abs(gap) < 0.05:
        sentence += " By the prior, they are equally likely."
    elif np.isfinite(gap):
        sentence += f" By the prior, {other if gap > 0 else own} is {likelier(abs(gap))}."
    if not was_chosen:
        shares = [
            percent(failure.beliefs[np.flatnonzero(values), values[values > 0]].mean())
            for values in (rivalry.first, rivalry.second)
            if values.any()
        ]
        sentence += (
            " BP takes neither whole: over its last iterations, its mean belief in their faults "
            f"is {listing(shares)}."
        )
        if rivalry.harmless:
            sentence += " Both make the same correction."
        elif judge(model, rivalry.first, rivalry.second, converged=True) is Verdict.LOGICAL:
            sentence += f" They differ by a {model.words.unseen}, so only one is right."
    return Finding("rivals", sentence, {"first": rivalry.first, "second": rivalry.second})


def _thin_belief(failure: FailureAnalysis) -> Iterator[Finding]:
    """The blame for the open checks is spread so widely that no fault is decided on."""
    model, suspects, wavers = failure.model, failure.suspects, failure.wavering.any()
    if not suspects.any():
        return
    last = probabilities(failure.timeline.trace.answer.run.final.log_beliefs)
    beliefs = failure.beliefs if wavers else last

    def believed(values: Paulis) -> str:
        hit = sorted(np.flatnonzero(values).tolist(), key=lambda v: -beliefs[v, values[v]])
        return listing(
            f"{model.term(v, values[v])} ({percent(beliefs[v, values[v]])})" for v in hit
        )

    when = "On average over its last iterations, " if wavers else ""
    sentence = f"{when}BP spreads the blame over {believed(suspects)}."
    shown: dict[Role, Paulis] = {"suspect": suspects}
    top = int(np.argmax(np.where(suspects > 0, beliefs[np.arange(suspects.size), suspects], 0)))
    lit = model.matrix.rows_lit_by(top, int(suspects[top]))
    if (against := np.setdiff1d(lit, failure.unexplained)).size:
        sentence += (
            f" But {model.term(top, suspects[top])} would also upset "
            f"{listing(map(model.check_name, against.tolist()))}, so it is not taken."
        )
    missed = np.where(failure.mistake > 0, 0 if failure.truth is None else failure.truth, 0)
    if missed.any():
        sentence += (
            f" That leaves the truth, {operator(model, missed)}, too little belief to be decided "
            f"on: {believed(missed)}."
        )
        shown["first"] = missed
    yield Finding("thin-belief", sentence, shown)


def _trapping_set(failure: FailureAnalysis) -> Iterator[Finding]:
    """An (a, b) trapping set: a variables that stay in doubt or wrong, and b checks that see it."""
    model, values = failure.model, failure.mistake | failure.suspects
    if failure.rivalries and not failure.answered_wrongly:
        values = failure.rivalries[0].first ^ failure.rivalries[0].second
    if np.count_nonzero(values) > _SMALL_TRAP:
        values = next(pieces(model, values))
    if not (members := np.flatnonzero(values)).size:
        return
    odd = [*map(model.check_name, np.flatnonzero(model.syndrome(values)).tolist())]
    if failure.answered_wrongly and not odd:  # that is the logical error, which has been told
        return
    which = f" ({listing(odd, 5)})" if odd else ""
    sentence = (
        f"It sits on a ({members.size}, {len(odd)}) trapping set: "
        f"{counted(members.size, 'variable')} in doubt ({names(model, members, 6)}), and "
        f"{counted(len(odd), model.check_noun)}{which} to tell the two readings of them apart."
    )
    yield Finding("trapping-set", sentence, {"trap": values})
