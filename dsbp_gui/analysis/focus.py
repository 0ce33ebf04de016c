"""The few nodes of a large graph that a decoding is about. It is a view: the whole is decoded."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from dsbp_gui.analysis.course import courses
from dsbp_gui.analysis.trouble import Trouble, grouped
from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.models.model import FaultModel

# What the failure itself needs may go on to the first; bystanders are added only up to the last.
MOST_NODES, _USUAL_NODES, _ROOMY_NODES = 60, 42, 26
_SUSPECTED = 0.2
_MOST_CANDIDATES = 600


@dataclass(frozen=True)
class Focus:
    variables: tuple[int, ...] = ()  # the most suspect first
    checks: tuple[int, ...] = ()

    def nodes(self, model: FaultModel) -> frozenset[int]:
        return frozenset([*self.variables, *map(model.check_node, self.checks)])


def focus_of(
    model: FaultModel, syndrome: Bits, truth: Paulis | None, troubles: Sequence[Trouble] = ()
) -> Focus:
    """Shared by the decodings of a comparison. With none yet, it has only the faults and checks."""
    peak, lasting = np.zeros((2, model.variables, 4))
    settled = np.zeros((model.variables, 4), dtype=np.bool_)  # true, or in a final estimate
    in_trouble = np.zeros(model.variables, dtype=np.bool_)
    unexplained: list[int] = []
    if truth is not None:
        settled[np.arange(model.variables), truth] = True
    for trouble in troubles:
        peak, lasting = np.maximum(peak, _peaks(trouble)), np.maximum(lasting, trouble.beliefs)
        trace = trouble.timeline.trace
        estimates = [
            trace.result.values,
            trouble.suspects,
            *(values for each in trouble.rivalries for values in (each.first, each.second)),
        ]
        for values in [*estimates, *([trace.osd.first] if trace.osd else [])]:
            settled[np.arange(model.variables), values] = True
        in_trouble |= trouble.variables
        unexplained += trouble.open_checks
    faults: Mask = (settled | (peak >= _SUSPECTED)) & (np.arange(4) > 0)
    in_trouble &= faults.any(axis=1)
    suspicion = (peak + lasting)[:, 1:].max(axis=1) / 2
    is_settled = np.asarray((faults & (settled | (lasting >= _SUSPECTED))).any(axis=1))
    score = 4 * in_trouble + 2 * is_settled + suspicion
    candidates = np.flatnonzero(faults.any(axis=1))
    ranked = candidates[np.argsort(-score[candidates].round(6), kind="stable")][:_MOST_CANDIDATES]
    checks_of = {v: _checks_lit(model, v, faults[v]) for v in ranked.tolist()}

    picked = _Picking(checks_of, {*np.flatnonzero(syndrome).tolist(), *unexplained})
    groups = sorted(grouped(checks_of), key=lambda group: -score[group].max().round(6))
    in_order = [v for group in groups for v in sorted(group.tolist(), key=lambda v: -score[v])]
    picked.add_variables((v for v in in_order if in_trouble[v]), MOST_NODES)
    picked.add_checks(unexplained, MOST_NODES)
    picked.add_variables((v for v in in_order if is_settled[v]), _USUAL_NODES)
    picked.add_variables((v for v in checks_of if picked.touches(v)), _USUAL_NODES)
    picked.add_checks(np.flatnonzero(syndrome).tolist(), _USUAL_NODES)
    # The checks that read 0 and so speak against a suspect.
    picked.add_checks((c for v in list(picked.variables) for c in checks_of[v]), _ROOMY_NODES)
    variables = sorted(picked.variables, key=lambda v: (-round(score[v], 6), v))
    return Focus(tuple(variables), tuple(sorted(picked.checks)))


def close_up(trouble: Trouble, focus: Focus) -> Focus:
    """Of a focus only the failure, and the other faults that act on its checks."""
    model, estimate = trouble.model, trouble.timeline.trace.result.values
    if not trouble.failed:
        return focus
    faults = np.zeros((model.variables, 4), dtype=np.bool_)
    rivals = (values for each in trouble.rivalries for values in (each.first, each.second))
    for values in (
        estimate,
        trouble.suspects,
        *rivals,
        *[trouble.truth] * (trouble.truth is not None),
    ):
        faults[np.arange(model.variables), values] = True
    lit = {v: set(_checks_lit(model, v, faults[v])) for v in focus.variables}
    own = [v for v in focus.variables if trouble.variables[v]]
    checks = {check for variable in own for check in lit[variable]}
    checks |= set(focus.checks) & set(trouble.open_checks)
    if len(own) + len(checks) > _USUAL_NODES:
        checks &= set(focus.checks)
    variables = (v for v in focus.variables if trouble.variables[v] or lit[v] & checks)
    # A stabilizer that lies wholly in the failure is what two equivalent rivals differ by.
    rows = model.stabilizers
    outside = np.bincount(rows.row, ~np.isin(rows.variable, own), rows.rows)
    within = np.flatnonzero((outside == 0) & (np.diff(rows.start) > 0)).tolist()
    return Focus(tuple(variables), tuple(sorted({*checks, *within}))) if checks else focus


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


def _peaks(trouble: Trouble) -> Floats:
    """[variable, value]: the highest belief at any step; at least `_SUSPECTED` if ever decided."""
    timeline, model = trouble.timeline, trouble.model
    trace, harshest = timeline.trace, np.zeros(model.edges)
    for snapshot in trace.snapshots:
        harshest = np.minimum(harshest, snapshot.to_variable / min(snapshot.alpha, 1))
    # The odds of a fault cannot pass what the harshest answer of each check would make them.
    blame = np.bincount(model.edge_variable, -harshest, model.variables)
    odds = trace.log_priors[:, 1:].max(axis=1) - trace.log_priors[:, 0]
    variables: Indices = np.flatnonzero((blame > 0) & (odds + blame > np.log(_SUSPECTED / 4)))
    peaks = np.zeros((model.variables, 4))
    for course in courses(timeline, variables):
        is_decided = course.decided[..., None] == np.arange(4)
        highest = np.maximum(course.after, _SUSPECTED * is_decided).max(axis=0)
        np.maximum.at(peaks, variables[course.owner], highest)
    return peaks
