"""The separate places in which an estimate differs from a right answer."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dsbp_gui.analysis.failure import grouped
from dsbp_gui.analysis.findings import Confusion, Drawing, Finding, Logical, ThinBelief, Torn
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.codes.pauli import X, Y, Z
from dsbp_gui.models.model import FaultModel

Cause = Literal["logical", "confusion", "split", "torn", "missed", "misled"]
STALL_CAUSES: dict[Cause, str] = {
    "split": "torn between equivalent errors",
    "torn": "torn between two explanations",
    "missed": "too unsure to pick the right faults",
    "misled": "trusting the wrong faults",
}


@dataclass(frozen=True, eq=False)
class Place:
    """Wrong variables that hang together by the checks that they light, or by one rivalry.

    Attributes:
        right, chosen: The right answer and the estimate. Each is 0 outside these variables.
        unexplained: The checks that their difference leaves so.
    """

    right: Paulis
    chosen: Paulis
    unexplained: tuple[int, ...]
    findings: tuple[Finding, ...]

    @property
    def torn(self) -> Torn | None:
        return next((each for each in self.findings if isinstance(each, Torn)), None)

    @property
    def thin(self) -> ThinBelief | None:
        return next((each for each in self.findings if isinstance(each, ThinBelief)), None)

    @property
    def cause(self) -> Cause:
        if self.torn:
            return "split" if self.torn.equivalent else "torn"
        if any(isinstance(each, Logical) for each in self.findings):
            return "logical"
        if any(isinstance(each, Confusion) for each in self.findings):
            return "confusion"
        return "misled" if self.chosen.any() else "missed"

    @property
    def shown(self) -> Drawing:
        drawing: Drawing = {"first": self.right, "second": self.chosen}
        for finding in self.findings:
            drawing |= finding.shown
        return drawing


def separate_parts(model: FaultModel, change: Paulis) -> list[Paulis]:
    """`change` in parts that share no variable and light no check in common, the largest first."""
    lit: dict[int, list[int]] = {}
    for variable in np.flatnonzero(change).tolist():
        halves = (half for half in (X, Z) if change[variable] in (half, Y))
        lit[variable] = [c for h in halves for c in model.matrix.rows_lit_by(variable, h).tolist()]
    parts = []
    for group in grouped(lit):
        parts.append(part := np.zeros_like(change))
        part[group] = change[group]
    return parts


def joined_by_rivalry(places: Iterable[Place]) -> list[Place]:
    """`places`, with each made part of another if that one's rivalry accounts for it too."""
    joined = dict(enumerate(places))
    rivalries = {n: p.torn.first != p.torn.second for n, p in joined.items() if p.torn}
    for number in sorted(rivalries, key=lambda n: -np.count_nonzero(rivalries[n])):
        for other in list(joined):
            if other == number or number not in joined:
                continue
            place, part, disputed = joined[number], joined[other], rivalries[number]
            is_same = other in rivalries and np.array_equal(rivalries[other], disputed)
            if is_same or disputed[part.right != part.chosen].all():
                unexplained = tuple(sorted(place.unexplained + part.unexplained))
                right, chosen = place.right | part.right, place.chosen | part.chosen
                joined[number] = Place(right, chosen, unexplained, place.findings)
                del joined[other]
    return list(joined.values())


def faults_on(model: FaultModel, faults: Paulis, checks: set[int]) -> list[int]:
    """The variables whose fault would alone light one of these checks."""
    return [
        variable
        for variable in np.flatnonzero(faults).tolist()
        if checks.intersection(model.matrix.rows_lit_by(variable, faults[variable]).tolist())
    ]


def nodes_around(model: FaultModel, drawing: Drawing, others: list[Paulis]) -> set[int]:
    """The drawn faults, the checks that they disagree on, and the `others` that light those."""
    first, second = (drawing.get(role, np.zeros_like(others[0])) for role in ("first", "second"))
    nodes = {
        variable for values in drawing.values() for variable in np.flatnonzero(values).tolist()
    }
    checks = set[int]()
    # A suspect is drawn for the checks that it shares with the rest, and brings none of its own.
    rest = [
        values for role, values in drawing.items() if role not in ("first", "second", "suspect")
    ]
    for values in (first ^ second, *rest):
        for variable in np.flatnonzero(values).tolist():
            checks.update(model.matrix.rows_lit_by(variable, values[variable]).tolist())
    for values in others:
        nodes.update(faults_on(model, values, checks))
    return nodes | set(map(model.check_node, checks))
