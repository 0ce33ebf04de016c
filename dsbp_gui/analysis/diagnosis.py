"""Why a decoding went as it did. Only what is detected is said."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dsbp_gui.analysis.narration import operator
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.codes.arrays import Indices
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.osd import ordered_statistics
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import Verdict, judge
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import counted, listing

Kind = Literal["ruled-out", "oscillation", "fixed-point", "split-belief", "logical", "confusion"]

# Beliefs that move by less than this from one iteration to the next have settled.
_SETTLED = 0.01
# A belief is split on a qubit if multiplying by the stabilizer leads to a value this likely.
_SPLIT = 0.1
_FOLLOWED = 20


@dataclass(frozen=True)
class Finding:
    kind: Kind
    sentence: str
    variables: frozenset[int] = frozenset()
    checks: frozenset[int] = frozenset()


def diagnose(trace: Trace, faults: Faults | None) -> list[Finding]:
    findings = list(_ruled_out(trace, faults))
    if trace.result.used_osd or not trace.result.converged:
        findings += [*_split_belief(trace, faults), *_dynamics(trace)]
    if faults is not None and trace.result.converged:
        findings += _wrong_answer(trace, faults)
    return findings


def first_wrong_turn(timeline: Timeline, faults: Faults) -> tuple[int, int] | None:
    """The first step that gives a variable the wrong value it ends with, and that variable.

    If the decoder only missed errors, it is the last step and the first of those.
    """
    start, end = timeline.frame(0).decision, timeline.frame(timeline.last).decision
    wrong = np.flatnonzero(end != timeline.model.values(faults))
    turns = [(timeline.last, variable) for variable in wrong[:1].tolist()]
    for variable in wrong[start[wrong] != end[wrong]][:_FOLLOWED].tolist():
        step = timeline.next_change(0, variable)
        while step and timeline.frame(step).decision[variable] != end[variable]:
            step = timeline.next_change(step, variable)
        turns.append((step or timeline.last, variable))
    return min(turns, default=None)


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


def _names(model: FaultModel, variables: Indices) -> str:
    return listing(map(model.variable_name, variables.tolist()), 5)


def _ruled_out(trace: Trace, faults: Faults | None) -> Iterator[Finding]:
    """The prior gives no chance to what happened, and the decoder failed."""
    model, result = trace.model, trace.result
    advice = "Give syndrome errors a prior ε_S above 0."
    if faults is not None:
        values = model.values(faults)
        if judge(model, values, result.values, converged=result.converged).is_success:
            return
        barred = np.flatnonzero(np.isinf(trace.log_priors[np.arange(values.size), values]))
        if barred.size:
            sentence = (
                f"The prior gives no chance to what happened on {_names(model, barred)}, so the "
                "decoder can never find it."
            )
            sentence += f" {advice}" * bool(model.must_vanish[barred].any())
            yield Finding("ruled-out", sentence, frozenset(barred.tolist()))
    elif not result.converged and not ordered_statistics(
        model, trace.syndrome, trace.snapshots[-1].log_beliefs, trace.log_priors
    ):
        yield Finding("ruled-out", f"No error that the prior allows gives this syndrome. {advice}")


def _dynamics(trace: Trace) -> Iterator[Finding]:
    model, last = trace.model, trace.snapshots[-1]
    recent = trace.snapshots[-last.number :][-200:]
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
            states = (operator(model, decision, 6) for decision in decisions[-period:])
            sentence = (
                f"The decisions of {_names(model, moving)} oscillate with period {period}: "
                f"{' → '.join(states) if period <= 3 else 'they repeat without settling'}."
            )
            yield Finding("oscillation", sentence, frozenset(moving.tolist()))
            return
        now, before = (probabilities(snapshot.log_beliefs) for snapshot in recent[-2:])
        if np.abs(now - before).max() < _SETTLED:
            checks = np.flatnonzero(model.syndrome(last.decision) != trace.syndrome).tolist()
            sentence = (
                f"The beliefs have settled at a fixed point that leaves "
                f"{counted(len(checks), 'check')} unexplained: "
                f"{listing(map(model.check_name, checks))}."
            )
            yield Finding("fixed-point", sentence, checks=frozenset(checks))
            return


def _split_belief(trace: Trace, faults: Faults | None) -> Iterator[Finding]:
    """A stabilizer that leads from an explanation to another that BP believes as much."""
    model, rows, last = trace.model, trace.model.stabilizers, trace.snapshots[-1]
    recent = trace.snapshots[-min(last.number, 4) :]
    beliefs = np.mean([probabilities(snapshot.log_beliefs) for snapshot in recent], axis=0)
    if faults is not None:
        error = model.values(faults)
    elif solution := ordered_statistics(model, trace.syndrome, last.log_beliefs, trace.log_priors):
        error = solution.values
    else:
        return
    qubit, own = rows.variable, error[rows.variable]
    torn = np.minimum(beliefs[qubit, own], beliefs[qubit, own ^ rows.pauli]) > _SPLIT
    heavier = (own == 0).astype(np.intp) - (own == rows.pauli)
    weights = np.diff(rows.start)
    is_split = (np.bincount(rows.row, torn, rows.rows) == weights) & (weights > 0)
    is_split &= np.bincount(rows.row, heavier, rows.rows) == 0
    for check in np.flatnonzero(is_split)[:3].tolist():
        row = rows.operator(check)
        here = error * (row > 0)
        sentence = (
            f"The belief is split between {operator(model, here)} and "
            f"{operator(model, here ^ row)}, "
            f"which differ by the stabilizer of {model.check_phrase(check)}. Either would do."
        )
        yield Finding(
            "split-belief", sentence, frozenset(np.flatnonzero(row).tolist()), frozenset([check])
        )


def _wrong_answer(trace: Trace, faults: Faults) -> Iterator[Finding]:
    model, truth, estimate = trace.model, trace.model.values(faults), trace.result.values
    left = model.lasting(truth ^ estimate)
    verdict = judge(model, truth, estimate, converged=True)
    if verdict is Verdict.LOGICAL:
        sentence = (
            "The error and the estimate together make the logical operator "
            f"{operator(model, left, 14)}."
        )
        yield Finding("logical", sentence, frozenset(np.flatnonzero(left).tolist()))
    if verdict is not Verdict.RESIDUAL:
        return
    for wrong, template in (
        (estimate > truth, "A data error on {qubits} was mistaken for a flip of {bits}."),
        (estimate < truth, "The flip of {bits} was mistaken for a data error on {qubits}."),
    ):
        if (flipped := np.flatnonzero(wrong & model.must_vanish)).size:
            checks = model.edge_check[np.isin(model.edge_variable, flipped)]
            touched = np.unique(model.edge_variable[np.isin(model.edge_check, checks)])
            qubits = touched[left[touched] > 0]
            sentence = template.format(qubits=_names(model, qubits), bits=_names(model, flipped))
            yield Finding("confusion", sentence, frozenset([*qubits.tolist(), *flipped.tolist()]))
