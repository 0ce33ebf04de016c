"""Where and how a decoding went wrong. Only what is detected is recorded."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, product
from typing import get_args

import numpy as np

from dsbp_gui.analysis.failure import (
    FailureAnalysis,
    believed_changes,
    explanation_with,
    ruled_out,
)
from dsbp_gui.analysis.findings import (
    Confusion,
    Finding,
    FixedPoint,
    Kind,
    Logical,
    Oscillation,
    Rivals,
    RuledOut,
    ThinBelief,
    Torn,
    TrappingSet,
)
from dsbp_gui.analysis.places import Place, joined_by_rivalry, separate_parts
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.codes.arrays import Floats, Indices, Mask, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.settings import DEPOLARIZING
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.models.faults import Observed, Truth
from dsbp_gui.models.judging import Verdict, is_harmless, judge, predicted
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import prior_gap

# Beliefs that move by less than this from one iteration to the next have settled.
_SETTLED = 0.01
# BP is torn between two explanations if of late it believes the faults of each this much on
# average, and no fault of the rival less than faintly.
TORN, _FAINT = 0.2, 0.05
# A belief is split evenly if both of two values are believed this much, on every qubit.
_SPLIT = 0.1
_SUSPECTED, _MOST_SUSPECTS = 0.1, 3
_SMALL_TRAP, _MOST_CANDIDATES = 16, 30


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """All that is found in one decoding, apart from whose fault it is.

    Attributes:
        reference: What the estimate is held against: the truth; or else likely faults that give
            the syndrome and any known observables. None if there are none, or nothing went wrong.
        places: Where the answer is wrong, if the decoder failed.
        harmless: The rest of the difference between the reference and the answer.
        stalls: Where BP stalled, if the answer is not its last decision.
        ending: How the run of BP as a whole ended, if it stalled.
        splits: The stabilizers across which BP's belief is split evenly, wherever they are.
    """

    failure: FailureAnalysis
    reference: Paulis | None
    ruled_out: RuledOut | None
    places: tuple[Place, ...]
    harmless: Paulis
    stalls: tuple[Place, ...]
    ending: tuple[Finding, ...]
    splits: tuple[Torn, ...]

    @property
    def findings(self) -> list[Finding]:
        """Every finding once, in the order of their kinds."""
        placed = (each for place in (*self.places, *self.stalls) for each in place.findings)
        found = dict.fromkeys(filter(None, [self.ruled_out, *self.splits, *self.ending, *placed]))
        return sorted(found, key=lambda finding: get_args(Kind).index(finding.kind))


def diagnose(trace: Trace, truth: Truth) -> list[Finding]:
    return diagnosis_of(FailureAnalysis(Timeline(trace), truth)).findings


def diagnosis_of(failure: FailureAnalysis) -> Diagnosis:
    model, trace = failure.model, failure.timeline.trace
    estimate, decision = trace.result.values, trace.answer.run.values
    reference = failure.truth
    if reference is None and (failure.failed or failure.stalled):
        observed = failure.known if isinstance(failure.known, Observed) else None
        reference = explanation_with(trace, observed)
    ending = list(_dynamics(trace)) if failure.stalled else []
    places: list[Place] = []
    stalls: list[Place] = []
    splits: list[Torn] = []
    harmless = np.zeros_like(estimate)
    if reference is not None:
        ends_stalled = failure.stalled and np.array_equal(estimate, decision)
        if failure.stalled:
            splits = list(_even_splits(failure, reference))
            stalls = joined_by_rivalry(
                _stall(failure, reference, part, splits)
                for part in separate_parts(model, reference ^ decision)
                if model.syndrome(part).any()
            )
            ending += _trapping_set(failure, reference, stalls)
        if ends_stalled:
            places, stalls = stalls, []
        for part in separate_parts(model, reference ^ estimate) if failure.failed else ():
            if is_harmless(model, part):
                harmless ^= part
            elif not (ends_stalled and model.syndrome(part).any()):
                places.append(_wrong_part(trace, reference, part))
    return Diagnosis(
        failure,
        reference,
        _ruled_out(failure, reference) if failure.failed else None,
        tuple(places),
        harmless,
        tuple(stalls),
        tuple(ending),
        tuple(splits),
    )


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


def follows_eps_s(model: FaultModel) -> Mask:
    """The variables whose prior ε_S sets."""
    low, high = (model.noise(0.1, eps_s, DEPOLARIZING).chances for eps_s in (0.1, 0.2))
    return np.asarray(low != high)


def _ruled_out(failure: FailureAnalysis, reference: Paulis | None) -> RuledOut | None:
    model, trace = failure.model, failure.timeline.trace
    is_off = follows_eps_s(model) & (trace.settings.eps_s == 0)
    if reference is None:
        nothing = np.zeros(model.variables, dtype=np.uint8)
        if explanation_with(trace) is None:
            return RuledOut(model, "syndrome", (), nothing, bool(is_off.any()))
        return RuledOut(model, "observables", (), nothing, needs_eps_s=False)
    if not (is_barred := ruled_out(trace.log_priors, reference)).any():
        return None
    faults = np.where(is_barred, reference, 0)
    return RuledOut(model, "faults", _where(is_barred), faults, bool(is_off[is_barred].any()))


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
        is_moving = (decisions[-period:] != last.decision).any(axis=0)
        if is_moving.any():
            yield Oscillation(model, tuple(np.where(is_moving, decisions[-period:], 0)))
            return
        now, before = (probabilities(snapshot.log_beliefs) for snapshot in recent[-2:])
        if np.abs(now - before).max() < _SETTLED:
            yield FixedPoint(model, _where(model.syndrome(last.decision) != trace.syndrome))
            return


def _trapping_set(
    failure: FailureAnalysis, reference: Paulis, stalls: list[Place]
) -> Iterator[Finding]:
    change = np.zeros_like(reference)
    for place in stalls:
        change ^= place.right ^ place.chosen
    # Without the truth, nobody knows which variables are wrong.
    if failure.failed and failure.truth is not None and 1 < np.count_nonzero(change) <= _SMALL_TRAP:
        yield TrappingSet(failure.model, change, _where(failure.model.syndrome(change)))


def _wrong_part(trace: Trace, reference: Paulis, change: Paulis) -> Place:
    """A place that is told without BP's beliefs."""
    model, right = trace.model, np.where(change > 0, reference, 0)
    chosen, unexplained = right ^ change, _where(model.syndrome(change))
    if unexplained:
        return Place(right, chosen, unexplained, ())
    findings: list[Finding] = [
        Rivals(model, right, chosen, _log_ratio(trace, right, chosen)),
    ]
    if judge(model, right, chosen, converged=True) is Verdict.LOGICAL:
        flipped = predicted(model, change) if model.names_observables else None
        findings.append(Logical(model, change, flipped))
    else:
        findings += _confusions(model, right, chosen)
    return Place(right, chosen, (), tuple(findings))


def _confusions(model: FaultModel, right: Paulis, chosen: Paulis) -> Iterator[Finding]:
    change, variables = right ^ chosen, model.edge_variable
    lights = ANTICOMMUTES[model.edge_pauli, change[variables]] > 0
    is_flip, is_real = model.must_vanish[variables], right[variables] > 0
    for flip_is_real, error_is_real in product((False, True), (True, False)):
        errors = lights & ~is_flip & (is_real == error_is_real)
        flips = lights & is_flip & (is_real == flip_is_real)
        checks = np.intersect1d(model.edge_check[errors], model.edge_check[flips])
        if (shared := np.isin(model.edge_check, checks)).any():
            qubits, bits = (np.unique(variables[shared & e]).tolist() for e in (errors, flips))
            yield Confusion(model, tuple(qubits), tuple(bits), error_is_real, flip_is_real)


def _stall(
    failure: FailureAnalysis, reference: Paulis, change: Paulis, splits: list[Torn]
) -> Place:
    """A place where BP's last decision leaves checks unexplained."""
    right = np.where(change > 0, reference, 0)
    chosen, unexplained = right ^ change, _where(failure.model.syndrome(change))

    def is_cause(torn: Torn | None) -> bool:
        """Whether BP's mistake between the two is a good part of what is wrong here."""
        if torn is None:
            return False
        mistake = np.where(torn.first != torn.second, change, 0)
        checks = np.count_nonzero(failure.model.syndrome(mistake)[list(unexplained)])
        is_most = 2 * np.count_nonzero(mistake) > np.count_nonzero(change)
        return bool(2 * checks >= len(unexplained) or (checks and is_most))

    found: Finding | None = next(filter(is_cause, splits), None)
    if not found and is_cause(rival := _rival(failure, reference, change)):
        found = rival
    if not found and right.any():
        found = _thin_belief(failure, reference, right, change)
    return Place(right, chosen, unexplained, (found,) if found else ())


def _even_splits(failure: FailureAnalysis, error: Paulis) -> Iterator[Torn]:
    """Stabilizers that lead from an explanation to another as heavy that BP believes too."""
    rows, beliefs = failure.model.stabilizers, failure.beliefs
    qubit, own = rows.variable, error[rows.variable]
    torn = np.minimum(beliefs[qubit, own], beliefs[qubit, own ^ rows.pauli]) > _SPLIT
    heavier = np.where(own == 0, 1, 0) - np.where(own == rows.pauli, 1, 0)
    weights = np.diff(rows.start)
    is_split = (np.bincount(rows.row, torn, rows.rows) == weights) & (weights > 0)
    is_split &= np.bincount(rows.row, heavier, rows.rows) == 0
    for check in np.flatnonzero(is_split).tolist():
        yield _torn(failure, error, rows.operator(check), is_even=True)


def _rival(failure: FailureAnalysis, reference: Paulis, wrong: Paulis) -> Torn | None:
    """Of the explanations that BP believes beside the reference, the one most like its mistake."""
    model, beliefs, rows = failure.model, failure.beliefs, failure.model.stabilizers
    changes = [*map(rows.operator, np.unique(rows.row[wrong[rows.variable] > 0]).tolist())]
    changes += islice(believed_changes(model, reference, beliefs, wrong > 0), _MOST_CANDIDATES)

    def belief_in(values: Paulis, change: Paulis) -> Floats:
        hit = np.flatnonzero((values > 0) & (change > 0))
        return beliefs[hit, values[hit]] if hit.size else np.zeros(1)

    def fit(change: Paulis) -> tuple[int, int]:
        return int(np.count_nonzero(wrong[change > 0])), -int(np.count_nonzero(change))

    def is_rival(change: Paulis) -> bool:
        own, other = belief_in(reference, change), belief_in(reference ^ change, change)
        covers_most = 2 * fit(change)[0] > np.count_nonzero(wrong)
        return bool(covers_most and min(own.mean(), other.mean()) >= TORN and other.min() >= _FAINT)

    best = max(filter(is_rival, changes), key=fit, default=None)
    return None if best is None else _torn(failure, reference, best, is_even=False)


def _torn(failure: FailureAnalysis, reference: Paulis, change: Paulis, *, is_even: bool) -> Torn:
    model, trace, own = failure.model, failure.timeline.trace, np.flatnonzero(change)
    first, run, rows = np.where(change > 0, reference, 0), trace.answer.run, model.stabilizers
    second, places = first ^ change, np.arange(own.size)
    beliefs = probabilities(np.array([each.log_beliefs[own] for each in run.snapshots]))
    in_first, in_second = (beliefs[:, places, each[own]] for each in (first, second))
    lead = (in_first - in_second).sum(axis=1)
    leaders = np.sign(lead[np.abs(lead) > _SETTLED])
    through = rows.row[rows.variable == own[0]].tolist()
    held = [int(np.count_nonzero((run.values == each) & (each > 0))) for each in (first, second)]
    return Torn(
        model,
        first,
        second,
        _log_ratio(trace, first, second),
        equivalent=is_harmless(model, change),
        stabilizer=next((r for r in through if np.array_equal(rows.operator(r), change)), None),
        is_even=is_even,
        held=(held[0], held[1]),
        lead_changes=int(np.count_nonzero(np.diff(leaders))),
        iterations=len(run.snapshots),
        is_moving=bool(np.ptp(beliefs[-2:], axis=0).max() >= _SETTLED),
        is_split=bool(np.minimum(in_first[-1], in_second[-1]).max() > _SPLIT),
    )


def _thin_belief(
    failure: FailureAnalysis, reference: Paulis, missed: Paulis, change: Paulis
) -> ThinBelief:
    model = failure.model
    last = probabilities(failure.timeline.trace.answer.run.final.log_beliefs)
    lights = ANTICOMMUTES[model.edge_pauli, np.where(missed > 0, change, 0)[model.edge_variable]]
    edges = np.flatnonzero(np.isin(model.edge_check, model.edge_check[lights > 0]))
    variables = model.edge_variable[edges]
    beliefs = last[variables] * ANTICOMMUTES[model.edge_pauli[edges]]
    beliefs[(reference | change)[variables] > 0] = 0
    suspects = np.zeros_like(missed)
    for place in np.argsort(-beliefs.max(axis=1), kind="stable").tolist():
        is_new = not suspects[variables[place]] and np.count_nonzero(suspects) < _MOST_SUSPECTS
        if is_new and beliefs[place].max() >= _SUSPECTED:
            suspects[variables[place]] = beliefs[place].argmax()
    both = missed | suspects
    return ThinBelief(model, missed, suspects, {v: float(last[v, both[v]]) for v in _where(both)})


def _log_ratio(trace: Trace, first: Paulis, second: Paulis) -> float:
    with np.errstate(invalid="ignore"):  # the prior may rule out both
        return prior_gap(trace.log_priors, first, second)


def _where(values: Mask | Paulis) -> tuple[int, ...]:
    return tuple(np.flatnonzero(values).tolist())
