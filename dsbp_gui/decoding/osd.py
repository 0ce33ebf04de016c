"""Ordered-statistics decoding: solve for the faults that BP believes in most.

Single faults (a Pauli on a qubit, a flipped bit) are ranked by belief. The first independent ones
form a basis, in which the syndrome has one solution. Each other fault is then tried in turn on top
of the basis, and the solution that the prior finds most likely is kept.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dsbp_gui.codes import gf2, pauli
from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask, Paulis
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.parities import Parities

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
    """The faults that the prior allows, each as 4 · variable + value."""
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
    matrix: Parities, syndrome: Bits, log_beliefs: Floats, log_priors: Floats
) -> OsdSolution | None:
    """OSD's solution, or None if no faults that the prior allows give this syndrome."""
    ranking, basis = ranked_faults(log_beliefs, log_priors), _Basis(matrix.rows)
    lit, kept = _lit_checks(matrix), np.zeros(ranking.size, dtype=np.bool_)
    for place, fault in enumerate(ranking.tolist()):
        if not basis.free:  # every later fault depends on these
            break
        if basis.add(fault, lit[fault]):
            kept[place] = True
    solution = basis.slots_for(np.flatnonzero(syndrome).tolist())
    if solution & basis.free:
        return None
    first = _times(np.zeros(matrix.variables, dtype=np.uint8), basis.faults(solution))
    others = [(fault, lit[fault]) for fault in ranking[~kept].tolist()]
    swap = _best_swap(basis, first, others, fault_costs(log_priors))
    return OsdSolution(_times(first, swap), ranking, kept, first, swap[0] if swap else None)


class _Basis:
    """Independent faults, each in the *slot* of one check. A set of slots is a GF(2) vector."""

    def __init__(self, checks: int) -> None:
        # For each check, the slots that a syndrome of it alone turns into; and that matrix by rows.
        self._columns = [1 << check for check in range(checks)]
        self._rows = self._columns.copy()
        self.free, self.fault_in = (1 << checks) - 1, dict[int, int]()

    def slots_for(self, checks: list[int]) -> int:
        """The slots whose faults light just these checks. If one is free, the basis cannot."""
        slots = 0
        for check in checks:
            slots ^= self._columns[check]
        return slots

    def faults(self, slots: int) -> list[int]:
        return [self.fault_in[slot] for slot in gf2.ones(slots)]

    def add(self, fault: int, checks: list[int]) -> bool:
        """Give a fault a slot, or return False if it depends on the faults before it."""
        slots, rows = self.slots_for(checks), self._rows
        if not slots & self.free:
            return False
        slot = min(gf2.ones(slots & self.free), key=lambda each: rows[each].bit_count())
        self.fault_in[slot] = fault
        self.free ^= 1 << slot
        slots ^= 1 << slot
        for check in gf2.ones(rows[slot]):
            self._columns[check] ^= slots
        for other in gf2.ones(slots & self.free):
            rows[other] ^= rows[slot]
        return True


class _LitChecks(dict[int, list[int]]):
    """The checks that each fault lights, worked out when first asked for."""

    def __init__(self, matrix: Parities) -> None:
        order, self._start = (each.tolist() for each in matrix.by_variable)
        self._rows, self._paulis = matrix.row[order].tolist(), matrix.pauli[order].tolist()

    def __missing__(self, fault: int) -> list[int]:
        variable, value = divmod(fault, 4)
        edges = range(self._start[variable], self._start[variable + 1])
        self[fault] = checks = [self._rows[edge] for edge in edges if self._paulis[edge] != value]
        return checks


@lru_cache(maxsize=2)
def _lit_checks(matrix: Parities) -> _LitChecks:
    """One table serves every decoding of a model."""
    return _LitChecks(matrix)


def _times(values: Paulis, faults: list[int]) -> Paulis:
    product = values.copy()
    for fault in faults:
        product[fault >> 2] ^= fault & 3
    return product


def _best_swap(
    basis: _Basis, first: Paulis, others: list[tuple[int, list[int]]], costs: Indices
) -> list[int]:
    """One of the other faults and those of the basis that cancel it, if they lower the cost."""
    changes = first[:, None] ^ np.arange(4)
    gains = np.take_along_axis(costs, first[:, None], 1) - np.take_along_axis(costs, changes, 1)
    at_best = gains[:, 1:].max(axis=1)
    # A bound from two counts passes over most: few slots can gain, and every other one loses.
    helpful = sum(1 << slot for slot, fault in basis.fault_in.items() if at_best[fault >> 2] > 0)
    most, least = int(at_best.max(initial=0)), -int(at_best[at_best <= 0].max(initial=-(2**40)))
    slots_a_variable = int(
        np.bincount([fault >> 2 for fault in basis.fault_in.values()]).max(initial=1)
    )
    best, saving, can_gain = list[int](), 0, (at_best > 0).tolist()
    gain_of, in_basis = gains.ravel().tolist(), {fault >> 2 for fault in basis.fault_in.values()}
    for fault, checks in others:
        slots = basis.slots_for(checks)
        gaining = (slots & helpful).bit_count()
        losing = max((slots.bit_count() - gaining) // slots_a_variable - 1, 0)
        if can_gain[fault >> 2]:
            gaining += 1
        if most * gaining - least * losing <= saving:
            continue
        swap = [fault, *basis.faults(slots)]
        if slots_a_variable == 1 and fault >> 2 not in in_basis:  # no two share a variable
            gain = sum(map(gain_of.__getitem__, swap))
        else:
            change = dict[int, int]()
            for each in swap:
                change[each >> 2] = change.get(each >> 2, 0) ^ each & 3
            gain = sum(gain_of[4 * variable + value] for variable, value in change.items())
        if gain > saving:
            best, saving = swap, gain
    return best


class Elimination:
    """Faults in order, each either independent of those before it or a sum of them.

    A set of faults is a GF(2) vector: the values of all variables, two bits each.
    """

    def __init__(self, model: FaultModel, faults: Iterable[int]) -> None:
        self.span, self._variables = gf2.Span(), model.variables
        # Each is a fault, and a set with it that lights nothing.
        self.dependencies: list[tuple[int, int]] = []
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
        """The variables of a set of faults, and their values."""
        values = self.values(faults)
        variables = np.flatnonzero(values)
        return variables, values[variables]
