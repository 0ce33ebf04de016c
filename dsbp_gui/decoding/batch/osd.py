"""Ordered-statistics decoding for many shots: `decoding.osd`, compiled, with the same answers.

Only the elimination itself is stored: a square matrix over the checks, which turns any syndrome
into basis faults. Each basis fault takes the *slot* of one check. A fault lights few checks, so it
is reduced by adding a few columns of that matrix.
"""

import math
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Bits, Indices, Mask, Paulis
from dsbp_gui.decoding.batch.arithmetic import BITS_PER_NAT
from dsbp_gui.decoding.batch.compiler import inlined, kernel
from dsbp_gui.decoding.batch.kernel import Outputs
from dsbp_gui.decoding.batch.tables import Columns, Singles
from dsbp_gui.decoding.batch.words import ONE, Words, bit, lowest, population

_NEGLIGIBLE = 14  # e^−14 is below the rounding of a float32 belief of that size
_FEW_WORDS = 4  # up to here, setting up a vector loop costs more than it saves
_DIGIT = 8  # bits of a key that are sorted on at a time


class Problem(NamedTuple):
    matrix: Columns
    faults: Indices  # those that the prior allows, as 4 · variable + value
    costs: Indices  # [variable, value]
    is_binary: bool


class _Basis(NamedTuple):
    columns: Words  # [check]: the slots that a syndrome of this check alone turns into
    rows: Words  # [slot]: the same matrix by rows, kept up only for slots that are still free
    sizes: Indices  # of those rows
    free: Words  # [1]
    vector: Words  # [1]: what is being reduced
    fault_in: Indices  # [slot]


def bytes_needed(checks: int) -> int:
    return 2 * checks * 8 * -(-checks // 64)


@kernel
def solve(problem: Problem, syndromes: Bits, out: Outputs, solved: Mask, stop: Mask) -> None:
    """Give each shot of `out` that has not converged a solution, and mark those that have one."""
    checks, count = syndromes.shape[1], problem.faults.size
    width = (checks + 63) // 64
    basis = _Basis(
        np.empty((checks, width), dtype=np.uint64),
        np.empty((checks, width), dtype=np.uint64),
        np.empty(checks, dtype=np.int64),
        np.empty((1, width), dtype=np.uint64),
        np.empty((1, width), dtype=np.uint64),
        np.empty(checks, dtype=np.int64),
    )
    keys, buckets = np.empty(4 * len(problem.costs), np.int64), np.empty(1 << _DIGIT, np.int64)
    lists = np.empty((2, count), dtype=np.int64)
    first, touched = np.empty(len(problem.costs), np.uint8), np.empty(checks + 1, np.int64)
    rank = checks  # until the first shot has shown it
    for shot in range(len(syndromes)):
        if out.converged[shot]:
            continue
        if problem.is_binary:
            _find_binary_keys(problem.faults, out.log_beliefs[shot], keys)
        else:
            _find_keys(problem.faults, out.log_beliefs[shot], keys)
        ranking = lists[_sort(problem.faults, keys, lists, buckets)]
        _reset(basis)
        skipped = kept = 0
        for fault in ranking:
            if stop[0]:
                return
            if kept < rank:
                _reduce(problem.matrix, basis, fault)
            if kept < rank and _add(basis, fault):
                kept += 1
            else:
                ranking[skipped] = fault  # over those that have been read
                skipped += 1
        rank = kept
        basis.vector[:] = 0
        for check in range(checks):
            if syndromes[shot, check]:
                _toggle(basis.vector, 0, basis.columns, check)
        if _free_slot(basis) >= 0:
            continue
        first[:] = 0
        _apply(basis, 0, first, problem.costs, touched)
        if problem.is_binary:
            best = _best_binary_swap(problem, basis, ranking[:skipped], first, touched)
        else:
            best = _best_swap(problem, basis, ranking[:skipped], first, touched)
        if best >= 0:
            _reduce(problem.matrix, basis, best)
            _apply(basis, best, first, problem.costs, touched)
        for variable in range(first.size):
            out.values[shot, variable] = first[variable]
        solved[shot] = True


@inlined
def _best_swap(
    problem: Problem, basis: _Basis, others: Indices, first: Paulis, touched: Indices
) -> int:
    """The fault from outside the basis that saves most, or −1."""
    best, saving = -1, 0
    for fault in others:
        _reduce(problem.matrix, basis, fault)
        gain, changed = _apply(basis, fault, first, problem.costs, touched)
        for each in touched[:changed]:
            first[each >> 2] ^= each & 3
        if gain > saving:
            best, saving = fault, gain
    return best


@inlined
def _best_binary_swap(
    problem: Problem, basis: _Basis, others: Indices, first: Paulis, gains: Indices
) -> int:
    """Each slot has a gain of its own here, and the few that are positive bound the sum."""
    costs, helpful, width = problem.costs, basis.rows[:1], basis.vector.shape[1]
    helpful[:] = 0
    for slot in range(basis.sizes.size):
        if not basis.free[0, slot >> 6] & bit(slot):
            variable = basis.fault_in[slot] >> 2
            gains[slot] = costs[variable, first[variable]] - costs[variable, first[variable] ^ 1]
            if gains[slot] > 0:
                helpful[0, slot >> 6] |= bit(slot)
    best, saving = -1, 0
    for fault in others:
        _reduce(problem.matrix, basis, fault)
        gain = costs[fault >> 2, 0] - costs[fault >> 2, 1]
        for word in range(width):
            left = basis.vector[0, word] & helpful[0, word]
            while left:
                gain, left = gain + gains[np.uint64(64 * word + lowest(left))], left & (left - ONE)
        for word in range(width):
            left = basis.vector[0, word] & ~helpful[0, word]
            while left and gain > saving:
                gain, left = gain + gains[np.uint64(64 * word + lowest(left))], left & (left - ONE)
        if gain > saving:
            best, saving = fault, gain
    return best


@inlined
def _find_binary_keys(faults: Indices, beliefs: Singles, keys: Indices) -> None:
    for fault in faults:
        against = (np.float64(beliefs[fault >> 2, 0]) - beliefs[fault >> 2, 1]) / BITS_PER_NAT
        rest = math.log1p(math.exp(-abs(against))) if abs(against) < _NEGLIGIBLE else 0.0
        keys[fault] = np.int64(np.rint((max(against, 0.0) + rest) * 1000))


@inlined
def _find_keys(faults: Indices, beliefs: Singles, keys: Indices) -> None:
    """−ln of each fault's probability in thousandths, as `ranked_faults` rounds it."""
    variable, most, total = -1, 0.0, 0.0
    for fault in faults:
        if fault >> 2 != variable:
            variable, most, total = fault >> 2, -math.inf, 0.0
            for value in range(4):
                most = max(most, np.float64(beliefs[variable, value]) / BITS_PER_NAT)
            for value in range(4):
                gap = np.float64(beliefs[variable, value]) / BITS_PER_NAT - most
                total += 1.0 if gap == 0 else math.exp(gap) if gap > -40 else 0.0
            total = math.log(total)
        surprise = most - np.float64(beliefs[variable, fault & 3]) / BITS_PER_NAT + total
        keys[fault] = np.int64(np.rint(surprise * 1000))


@inlined
def _sort(faults: Indices, keys: Indices, lists: Indices, buckets: Indices) -> int:
    """A stable radix sort between the two `lists`; which of them holds the result."""
    largest, side, shift, last = 0, 0, 0, buckets.size - 1
    for place in range(faults.size):
        lists[0, place] = faults[place]
        largest |= keys[faults[place]]
    while largest >> shift > 0:
        buckets[:] = 0
        for fault in faults:
            buckets[keys[fault] >> shift & last] += 1
        start = 0
        for digit in range(buckets.size):
            start, buckets[digit] = start + buckets[digit], start
        for fault in lists[side]:
            digit = keys[fault] >> shift & last
            lists[1 - side, buckets[digit]] = fault
            buckets[digit] += 1
        side, shift = 1 - side, shift + _DIGIT
    return side


@inlined
def _reset(basis: _Basis) -> None:
    basis.columns[:] = 0
    basis.rows[:] = 0
    basis.free[:] = 0
    for check in range(basis.sizes.size):
        basis.columns[check, check >> 6] = basis.rows[check, check >> 6] = bit(check)
        basis.free[0, check >> 6] |= bit(check)
        basis.sizes[check] = 1


@inlined
def _toggle(target: Words, row: int, source: Words, other: int) -> None:
    for word in range(target.shape[1]):
        target[np.uint64(row), np.uint64(word)] ^= source[np.uint64(other), np.uint64(word)]


@inlined
def _reduce(matrix: Columns, basis: _Basis, fault: int) -> None:
    variable, width = np.uint64(fault >> 2), basis.vector.shape[1]
    entries = range(matrix.start[variable], matrix.start[variable + ONE])
    if width <= _FEW_WORDS:
        for word in range(np.uint64(width)):
            total = np.uint64(0)
            for entry in entries:
                column = basis.columns[matrix.row[entry], word]
                total ^= column if matrix.pauli[entry] != fault & 3 else np.uint64(0)
            basis.vector[0, word] = total
        return
    basis.vector[:] = 0
    for entry in entries:
        if matrix.pauli[entry] != fault & 3:
            _toggle(basis.vector, 0, basis.columns, matrix.row[entry])


@inlined
def _free_slot(basis: _Basis) -> int:
    """Of the vector's free slots the one whose row is shortest, which is least work; or −1."""
    best = -1
    for word in range(basis.vector.shape[1]):
        left = basis.vector[0, word] & basis.free[0, word]
        while left:
            slot, left = 64 * word + lowest(left), left & (left - ONE)
            if best < 0 or basis.sizes[slot] < basis.sizes[best]:
                best = slot
    return best


@inlined
def _add(basis: _Basis, fault: int) -> bool:
    """Give the fault that has just been reduced a slot, unless it depends on the basis."""
    slot, width = _free_slot(basis), basis.vector.shape[1]
    if slot < 0:
        return False
    basis.fault_in[slot] = fault
    basis.free[0, slot >> 6] ^= bit(slot)
    basis.vector[0, slot >> 6] ^= bit(slot)
    for word in range(width):
        left = basis.rows[slot, word]
        while left:
            _toggle(basis.columns, 64 * word + lowest(left), basis.vector, 0)
            left &= left - ONE
        left = basis.vector[0, word] & basis.free[0, word]
        while left:
            other, left = 64 * word + lowest(left), left & (left - ONE)
            _toggle(basis.rows, other, basis.rows, slot)
            basis.sizes[other] = 0
            for each in basis.rows[other]:
                basis.sizes[other] += population(each)
    return True


@inlined
def _apply(
    basis: _Basis, fault: int, values: Paulis, costs: Indices, touched: Indices
) -> tuple[int, int]:
    """Multiply `values` by a fault and by those of the vector. The cost saved, and their number."""
    touched[0], count, saving = fault, 1, 0
    for word in range(basis.vector.shape[1]):
        left = basis.vector[0, word]
        while left:
            touched[np.uint64(count)] = basis.fault_in[np.uint64(64 * word + lowest(left))]
            left, count = left & (left - ONE), count + 1
    for each in touched[:count]:
        variable = np.uint64(each >> 2)
        old = values[variable]
        values[variable] = new = np.uint8(old ^ each & 3)
        saving += costs[variable, old] - costs[variable, new]
    return saving, count
