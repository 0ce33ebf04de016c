"""Ordered-statistics decoding: solve for the faults that BP believes in most.

Single faults (a Pauli on a qubit, a flipped bit) are ranked by belief. The first independent ones
form a basis, in which the syndrome has one solution. Each other fault is then tried in turn on top
of the basis, and the solution that the prior finds most likely is kept.
"""

from dataclasses import dataclass

import numpy as np

from dsbp_gui.codes import gf2, pauli
from dsbp_gui.codes.arrays import Bits, Floats, Indices, Paulis
from dsbp_gui.models.model import FaultModel

# Costs are whole numbers so that equally likely solutions tie exactly, in both decoders.
_COST_UNIT = 1e-4
_IMPOSSIBLE_COST = 10**9


@dataclass(frozen=True, eq=False)
class OsdSolution:
    values: Paulis  # for each variable
    solved_for: Indices  # the variables that were free to take an error, most suspect first


def ranked_faults(log_beliefs: Floats, log_priors: Floats) -> Indices:
    """The possible faults as 4 · variable + value, most believed first, for one shot or many.

    Beliefs and priors have a row (I, X, Y, Z) for each variable, with a flip in the place of X.
    """
    possible = np.flatnonzero(np.isfinite(log_priors) & (np.arange(4) > 0))
    surprise = log_beliefs.max(axis=-1, keepdims=True) - log_beliefs
    surprise += np.log(np.exp(-surprise).sum(axis=-1, keepdims=True))
    surprise = surprise.reshape(*log_beliefs.shape[:-2], -1)[..., possible]
    # Rounded, so that beliefs which are equal but for rounding keep the order of their nodes.
    return possible[np.argsort(surprise.round(3), axis=-1, kind="stable")]


def fault_costs(log_priors: Floats) -> Indices:
    """−ln p of each value of each variable."""
    return np.minimum(-log_priors / _COST_UNIT, _IMPOSSIBLE_COST).round().astype(np.intp)


def ordered_statistics(
    model: FaultModel, syndrome: Bits, log_beliefs: Floats, log_priors: Floats
) -> OsdSolution | None:
    """None if no faults that the prior allows give this syndrome."""
    span, basis, alternatives = gf2.Span(), list[int](), list[int]()
    for fault in ranked_faults(log_beliefs, log_priors).tolist():
        variable, value = divmod(fault, 4)
        column = model.matrix.columns[variable][value]
        # A label is a set of faults: the values of all variables, two bits each.
        left, faults = span.reduce(column, value << 2 * variable)
        if span.add(left, faults):
            basis.append(variable)
        else:
            alternatives.append(faults)
    left, solution = span.reduce(gf2.pack(syndrome))
    if left:
        return None
    costs = fault_costs(log_priors)
    variables = np.arange(len(costs))
    candidates = (pauli.unpack(solution ^ other, len(costs)) for other in [0, *alternatives])
    values = min(candidates, key=lambda candidate: int(costs[variables, candidate].sum()))
    solved_for = dict.fromkeys([*basis, *np.flatnonzero(values).tolist()])
    return OsdSolution(values, np.array(list(solved_for), dtype=np.intp))
