"""Ordered-statistics decoding: solve for the faults that BP believes in most.

Single faults (a Pauli on a qubit, a flipped bit) are ranked by belief. The first independent ones
form a basis, in which the syndrome has one solution. Each other fault is then tried in turn on top
of the basis, and the solution that the prior finds most likely is kept.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from dsbp_gui.codes import gf2, pauli
from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask, Paulis
from dsbp_gui.models.model import FaultModel

# Costs are whole numbers so that equally likely solutions tie exactly, in both decoders.
_COST_UNIT = 1e-4
_IMPOSSIBLE_COST = 10**9


@dataclass(frozen=True, eq=False)
class OsdSolution:
    values: Paulis  # for each variable
    ranking: Indices  # the possible faults as 4 · variable + value, most believed first
    kept: Mask  # along the ranking: independent of those before it, and so in the basis
    first: Paulis  # the solution in the basis alone
    swapped_in: int | None  # the fault from outside the basis that gave a likelier solution


def possible_faults(log_priors: Floats) -> Indices:
    """As 4 · variable + value."""
    return np.flatnonzero(np.isfinite(log_priors) & (np.arange(4) > 0))


def ranked_faults(log_beliefs: Floats, log_priors: Floats) -> Indices:
    """The possible faults, most believed first.

    Beliefs and priors have a row (I, X, Y, Z) for each variable, with a flip in the place of X.
    """
    possible = possible_faults(log_priors)
    surprise = log_beliefs.max(axis=-1, keepdims=True) - log_beliefs
    surprise += np.log(np.exp(-surprise).sum(axis=-1, keepdims=True))
    # Rounded, so that beliefs which are equal but for rounding keep the order of their nodes.
    return possible[np.argsort(surprise.ravel()[possible].round(3), kind="stable")]


def fault_costs(log_priors: Floats) -> Indices:
    """−ln p of each value of each variable."""
    return np.minimum(-log_priors / _COST_UNIT, _IMPOSSIBLE_COST).round().astype(np.intp)


def ordered_statistics(
    model: FaultModel, syndrome: Bits, log_beliefs: Floats, log_priors: Floats
) -> OsdSolution | None:
    """None if no faults that the prior allows give this syndrome."""
    ranking = ranked_faults(log_beliefs, log_priors)
    found = Elimination(model, ranking.tolist())
    left, solution = found.span.reduce(gf2.pack(syndrome))
    if left:
        return None
    costs, first = fault_costs(log_priors), found.values(solution)
    best, swapped_in, saving = 0, None, 0
    for fault, change in found.dependencies:
        variables, values = found.terms(change)
        gain = (
            costs[variables, first[variables]] - costs[variables, first[variables] ^ values]
        ).sum()
        if gain > saving:
            best, swapped_in, saving = change, fault, gain
    kept = ~np.isin(ranking, [fault for fault, _ in found.dependencies])
    return OsdSolution(found.values(solution ^ best), ranking, kept, first, swapped_in)


class Elimination:
    """Faults in order, each either independent of those before it or a sum of them.

    A set of faults is a GF(2) vector: the values of all variables, two bits each.
    """

    def __init__(self, model: FaultModel, faults: Iterable[int]) -> None:
        self.span, self._variables = gf2.Span(), model.variables
        self.dependencies: list[
            tuple[int, int]
        ] = []  # a fault, and a set with it that lights nothing
        for fault in faults:
            variable, value = divmod(fault, 4)
            left, used = self.span.reduce(
                model.matrix.column(variable, value), value << 2 * variable
            )
            if not self.span.add(left, used):
                self.dependencies.append((fault, used))

    def values(self, faults: int) -> Paulis:
        return pauli.unpack(faults, self._variables)

    def terms(self, faults: int) -> tuple[Indices, Paulis]:
        """The variables and their values."""
        values = self.values(faults)
        variables = np.flatnonzero(values)
        return variables, values[variables]
