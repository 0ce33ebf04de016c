"""Ordered-statistics decoding for many shots: `decoding.osd`, compiled, on packed words."""

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits, Indices, Mask, Paulis
from dsbp_gui.decoding.batch.compiler import inlined, kernel
from dsbp_gui.decoding.batch.tables import Columns

_Words = NDArray[np.int64]
# Half a word: shifts then never reach the sign bit.
_BITS = 32


@kernel
def solve(
    matrix: Columns, syndromes: Bits, rankings: Indices, costs: Indices, values: Paulis, stop: Mask
) -> Mask:
    """Write each shot's solution into `values`; True for the shots that have one.

    A vector is a syndrome followed by the faults that give it, two bits for each variable.
    """
    variables, m = len(costs), syndromes.shape[1]
    head = (m + _BITS - 1) // _BITS
    width = head + (2 * variables + _BITS - 1) // _BITS
    vectors = np.zeros((rankings.shape[1] + 1, width), dtype=np.int64)
    pivot_of = np.empty(len(vectors), dtype=np.int64)
    basis = np.empty(m, dtype=np.int64)
    solved = np.zeros(len(syndromes), dtype=np.bool_)
    for shot in range(len(syndromes)):
        vectors.fill(0)
        target, rank = len(vectors) - 1, 0
        for row in range(len(vectors)):
            if stop[0]:
                return solved
            if row == target:
                for check in range(m):
                    _toggle(vectors, row, check, syndromes[shot, check])
            else:
                _write_fault(matrix, vectors, row, head, rankings[shot, row])
            pivot_of[row] = _reduce(vectors, row, head, basis, rank, pivot_of)
            if pivot_of[row] >= 0 and row != target:
                basis[rank] = row
                rank += 1
        if pivot_of[target] >= 0:
            continue
        best, saving = -1, 0
        for row in range(target):
            if pivot_of[row] < 0:
                gain = _saving(vectors, target, row, head, costs)
                if gain > saving:
                    best, saving = row, gain
        for variable in range(variables):
            word, shift = head + 2 * variable // _BITS, 2 * variable % _BITS
            bits = vectors[target, word] ^ (vectors[best, word] if best >= 0 else 0)
            values[shot, variable] = bits >> shift & 3
        solved[shot] = True
    return solved


@inlined
def _toggle(vectors: _Words, row: int, position: int, bits: int) -> None:
    vectors[row, position // _BITS] ^= np.int64(bits) << position % _BITS


@inlined
def _write_fault(matrix: Columns, vectors: _Words, row: int, head: int, fault: int) -> None:
    variable, value = fault // 4, fault % 4
    _toggle(vectors, row, head * _BITS + 2 * variable, value)
    for entry in range(matrix.start[variable], matrix.start[variable + 1]):
        _toggle(vectors, row, matrix.row[entry], matrix.pauli[entry] != value)


@inlined
def _reduce(vectors: _Words, row: int, head: int, basis: _Words, rank: int, pivots: _Words) -> int:
    """Eliminate the basis from a row; the first check left in it, or −1."""
    for index in range(rank):
        other = basis[index]
        if vectors[row, pivots[other] // _BITS] >> pivots[other] % _BITS & 1:
            for word in range(vectors.shape[1]):
                vectors[row, word] ^= vectors[other, word]
    for word in range(head):
        if vectors[row, word]:
            for bit in range(_BITS):
                if vectors[row, word] >> bit & 1:
                    return word * _BITS + bit
    return -1


@inlined
def _saving(vectors: _Words, solution: int, change: int, head: int, costs: Indices) -> int:
    saving = 0
    for word in range(head, vectors.shape[1]):
        old, toggled = vectors[solution, word], vectors[change, word]
        variable = (word - head) * _BITS // 2
        while toggled:
            saving += costs[variable, old & 3] - costs[variable, (old ^ toggled) & 3]
            old, toggled, variable = old >> 2, toggled >> 2, variable + 1
    return saving
