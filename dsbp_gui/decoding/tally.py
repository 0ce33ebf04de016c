"""Distinct solutions, with their prior probabilities added up by class.

Two solutions are in one class if one correction serves both: they agree on the observables and on
the variables that must vanish. Sums are taken in whole numbers, so equal classes tie exactly.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Paulis
from dsbp_gui.decoding.numerics import TALLY_COST_UNIT, TALLY_FULL_WEIGHT
from dsbp_gui.models.judging import is_harmless
from dsbp_gui.models.model import FaultModel

_IMPOSSIBLE_COST = 10_000  # as −ln p, far beyond any prior that can be set


@dataclass(frozen=True, eq=False)
class Solution:
    """One distinct solution in a tally.

    Attributes:
        log_prior: ln of its true prior probability, which itself can underflow on a large model.
        share: Its part of the whole tally.
        found_by: Its places in the list that was tallied, from 0. In an ensemble, its tries.
    """

    values: Paulis
    log_prior: float
    share: float
    found_by: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class SolutionClass:
    """Solutions that one correction serves, the likeliest first, and their part of the tally."""

    share: float
    solutions: tuple[Solution, ...]


def tally_costs(log_priors: Floats) -> Indices:
    """−ln p of each value of each variable, in whole units."""
    return (np.minimum(-log_priors, _IMPOSSIBLE_COST) / TALLY_COST_UNIT).round().astype(np.int64)


def tally(
    model: FaultModel, log_priors: Floats, solutions: Sequence[Paulis | None]
) -> tuple[SolutionClass, ...]:
    """The classes of some solutions of one syndrome, the likeliest first.

    A repeated solution counts once, and None stands for a try that found nothing. Of equally
    likely classes or solutions, the one that is earlier in the list comes first.

    >>> model = FaultModel.build({"a": 0.2, "b": 0.5}, checks={"c": ["a", "b"]})
    >>> priors = np.log([[0.8, 0.2], [0.5, 0.5]])
    >>> classes = tally(model, priors, np.array([[1, 0], [0, 1], [1, 0]], dtype=np.uint8))
    >>> [(round(each.share, 6), each.solutions[0].found_by) for each in classes]
    [(0.8, (1,)), (0.2, (0, 2))]
    """
    places: dict[bytes, list[int]] = {}
    distinct: list[Paulis] = []
    for place, values in enumerate(solutions):
        if values is not None:
            if values.tobytes() not in places:
                distinct.append(values)
            places.setdefault(values.tobytes(), []).append(place)
    variables, table = np.arange(model.variables), tally_costs(log_priors)
    costs = [int(table[variables, values].sum()) for values in distinct]
    weights = [
        round(TALLY_FULL_WEIGHT * math.exp((min(costs) - cost) * TALLY_COST_UNIT)) for cost in costs
    ]

    def solution(index: int) -> Solution:
        values = distinct[index]
        log_prior = float(log_priors[variables, values].sum())
        found_by = tuple(places[values.tobytes()])
        return Solution(values, log_prior, weights[index] / sum(weights), found_by)

    def weight_of(members: list[int]) -> int:
        return sum(weights[index] for index in members)

    return tuple(
        SolutionClass(
            weight_of(members) / sum(weights),
            tuple(map(solution, sorted(members, key=costs.__getitem__))),
        )
        for members in sorted(_classes(model, distinct), key=weight_of, reverse=True)
    )


def _classes(model: FaultModel, solutions: list[Paulis]) -> list[list[int]]:
    """The indices of each class. Comparing pairs needs no logical operators, which are slow."""
    classes: list[list[int]] = []
    for index, values in enumerate(solutions):
        for members in classes:
            if is_harmless(model, values ^ solutions[members[0]]):
                members.append(index)
                break
        else:
            classes.append([index])
    return classes
