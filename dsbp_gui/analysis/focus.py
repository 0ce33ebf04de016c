"""The few nodes of a large graph that a decoding is about. It is a view: the whole is decoded."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dsbp_gui.analysis.belief_changes import belief_changes
from dsbp_gui.analysis.failure import FailureAnalysis, grouped
from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.stages import BpRun
from dsbp_gui.models.model import FaultModel

# What the failure itself needs may go on to the first; bystanders are added only up to the last.
MOST_NODES, _USUAL_NODES, _ROOMY_NODES = 60, 42, 26
_SUSPECTED = 0.2
_MOST_CANDIDATES = 600


@dataclass(frozen=True)
class Focus:
    variables: tuple[int, ...] = ()  # the most suspect first
    checks: tuple[int, ...] = ()
    outside: tuple[int, ...] = ()  # true, chosen or lastingly suspected, but with no room in it

    def nodes(self, model: FaultModel) -> frozenset[int]:
        return frozenset([*self.variables, *map(model.check_node, self.checks)])


def focus_of(
    model: FaultModel,
    syndrome: Bits,
    truth: Paulis | None,
    failures: Sequence[FailureAnalysis] = (),
) -> Focus:
    """The focus of one decoding, or of two. With none yet, it has only the faults and checks."""
    peak, lasting = np.zeros((2, model.variables, 4))
    settled = np.zeros((model.variables, 4), dtype=np.bool_)  # true, or in a final estimate
    in_failure = np.zeros(model.variables, dtype=np.bool_)
    unexplained: list[int] = []
    if truth is not None:
        settled[np.arange(model.variables), truth] = True
    for failure in failures:
        peak, lasting = np.maximum(peak, _peaks(failure)), np.maximum(lasting, failure.beliefs)
        trace = failure.timeline.trace
        estimates = [
            trace.result.values,
            failure.suspects,
            *(values for each in failure.rivalries for values in (each.first, each.second)),
        ]
        estimates += [step.estimate for step in trace.answer.steps if step.estimate is not None]
        for values in estimates:
            settled[np.arange(model.variables), values] = True
        in_failure |= failure.variables
        unexplained += failure.open_checks
    faults: Mask = (settled | (peak >= _SUSPECTED)) & (np.arange(4) > 0)
    in_failure &= faults.any(axis=1)
    suspicion = (peak + lasting)[:, 1:].max(axis=1) / 2
    is_settled = np.asarray((faults & (settled | (lasting >= _SUSPECTED))).any(axis=1))
    score = np.where(in_failure, 4, 0) + np.where(is_settled, 2, 0) + suspicion
    candidates = np.flatnonzero(faults.any(axis=1))
    ranked = candidates[np.argsort(-score[candidates].round(6), kind="stable")][:_MOST_CANDIDATES]
    checks_of = {v: _checks_lit(model, v, faults[v]) for v in ranked.tolist()}

    picked = _Picking(checks_of, {*np.flatnonzero(syndrome).tolist(), *unexplained})
    groups = sorted(grouped(checks_of), key=lambda group: -score[group].max().round(6))
    in_order = [v for group in groups for v in sorted(group.tolist(), key=lambda v: -score[v])]
    picked.add_variables((v for v in in_order if in_failure[v]), MOST_NODES)
    picked.add_checks(unexplained, MOST_NODES)
    picked.add_variables((v for v in in_order if is_settled[v]), _USUAL_NODES)
    picked.add_variables((v for v in checks_of if picked.touches(v)), _USUAL_NODES)
    picked.add_checks(np.flatnonzero(syndrome).tolist(), _USUAL_NODES)
    # The checks that read 0 and so speak against a suspect.
    picked.add_checks((c for v in list(picked.variables) for c in checks_of[v]), _ROOMY_NODES)
    variables = sorted(picked.variables, key=lambda v: (-round(score[v], 6), v))
    outside = (v for v in np.flatnonzero(is_settled).tolist() if v not in picked.variables)
    return Focus(tuple(variables), tuple(sorted(picked.checks)), tuple(outside))


class _Picking:
    def __init__(self, checks_of: dict[int, list[int]], notable: set[int]) -> None:
        self._checks_of = checks_of
        # A variable comes with its checks that are notable, or that join it to an earlier one.
        self._wanted = notable
        self.variables: dict[int, None] = {}
        self.checks: set[int] = set()

    def touches(self, variable: int) -> bool:
        return not self.checks.isdisjoint(self._checks_of[variable])

    def add_variables(self, variables: Iterable[int], most: int) -> None:
        for variable in variables:
            if variable not in self.variables:
                checks = self.checks | self._wanted.intersection(self._checks_of[variable])
                if len(self.variables) + 1 + len(checks) > most:
                    return
                self.variables[variable], self.checks = None, checks
                self._wanted.update(self._checks_of[variable])

    def add_checks(self, checks: Iterable[int], most: int) -> None:
        for check in checks:
            if len(self.variables) + len(self.checks) >= most:
                return
            self.checks.add(check)


def _checks_lit(model: FaultModel, variable: int, values: Mask) -> list[int]:
    edges = model.variable_edges(variable)
    lit: list[int] = model.edge_check[
        edges[ANTICOMMUTES[model.edge_pauli[edges]] @ values > 0]
    ].tolist()
    return lit


def _peaks(failure: FailureAnalysis) -> Floats:
    """The highest belief at any step, as [variable, value]; `_SUSPECTED` if it is ever decided."""
    timeline, model = failure.timeline, failure.model
    could_rise = np.zeros(model.variables, dtype=np.bool_)
    for run in timeline.trace.runs:
        could_rise |= _could_be_suspected(run)
    variables: Indices = np.flatnonzero(could_rise)
    peaks = np.zeros((model.variables, 4))
    for changes in belief_changes(timeline, variables):
        is_decided = changes.decided[..., None] == np.arange(4)
        highest = np.maximum(changes.after, np.where(is_decided, _SUSPECTED, 0)).max(axis=0)
        np.maximum.at(peaks, variables[changes.owner], highest)
    return peaks


def _could_be_suspected(run: BpRun) -> Mask:
    """The odds of a fault cannot pass what the harshest answer of each check would make them."""
    setup, harshest = run.setup, np.zeros(run.setup.model.edges)
    if not run.order.turns:  # its answers are unknown, and it has few enough beliefs to look at all
        return np.ones(setup.model.variables, dtype=np.bool_)
    for snapshot in run.snapshots:
        harshest = np.minimum(harshest, snapshot.to_variable)
    blame = np.bincount(setup.model.edge_variable, -harshest * setup.weights, setup.model.variables)
    odds = setup.log_priors[:, 1:].max(axis=1) - setup.log_priors[:, 0]
    return np.asarray((blame > 0) & (odds + blame > np.log(_SUSPECTED / 4)))
