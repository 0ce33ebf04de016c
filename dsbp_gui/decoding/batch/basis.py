"""OSD's basis, compiled: independent faults, each in the *slot* of one check.

Only the elimination itself is stored: a square matrix over the checks, which turns any syndrome
into basis faults. A fault lights few checks, so it is reduced by adding a few columns of that.

Most loops here take one or two turns. LLVM unrolls a loop whose length it can compute, and at such
lengths that doubles the time. So lists end with `END` and are not counted, and `blocks`, the
number of blocks in a set of slots, is an argument that the caller makes a constant where it can.
"""

from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Bits, Indices
from dsbp_gui.decoding.batch.compiler import inlined
from dsbp_gui.decoding.batch.tables import Columns, Unsigned
from dsbp_gui.decoding.batch.words import (
    BLOCK_BITS,
    BLOCK_WORDS,
    ONE,
    Block,
    Words,
    empty_sets,
    load_block,
    lowest,
    occupied,
    only,
    population,
    store_block,
)

END = -1
_GROUP = 4


class LitChecks(NamedTuple):
    """The checks that each possible fault lights, in groups of four.

    A fault's first group has the number of its place among the faults, and most have no other.
    Groups are filled up with a check past the last, whose column is empty.
    """

    checks: Unsigned  # [4 · group + member]
    next_group: Indices  # [group]

    @staticmethod
    def of(matrix: Columns, faults: Indices) -> "LitChecks":
        starts = matrix.start.astype(np.intp)
        degrees = np.diff(starts)[faults >> 2]
        owner = np.repeat(np.arange(faults.size), degrees)
        entries = starts[faults >> 2][owner] + _places_within(degrees)
        is_lit = matrix.pauli[entries] != faults[owner] & 3
        owner, entries = owner[is_lit], entries[is_lit]
        turn = _places_within(np.bincount(owner, minlength=faults.size))
        opens_group = (turn % _GROUP == 0) & (turn > 0)
        group = np.where(turn < _GROUP, owner, faults.size - 1 + np.cumsum(opens_group))
        next_group = np.full(faults.size + np.count_nonzero(opens_group), END)
        next_group[group[np.flatnonzero(opens_group) - 1]] = group[opens_group]
        checks = np.full(_GROUP * next_group.size, matrix.rows, dtype=np.uint32)
        checks[_GROUP * group + turn % _GROUP] = matrix.row[entries]
        return LitChecks(checks, next_group)


def _places_within(counts: Indices) -> Indices:
    """0 to count − 1, for each count in turn."""
    return np.arange(counts.sum()) - np.repeat(np.cumsum(counts) - counts, counts)


class Basis(NamedTuple):
    columns: Words  # [check]: the slots that a syndrome of this check alone turns into
    rows: Words  # [slot]: the same matrix by rows, kept up only for slots that are still free
    sizes: Indices  # of those rows
    free: Words  # [1]
    vector: Words  # [1]: what has last been reduced
    fault_in: Indices  # [slot]: 0 while it is free

    @staticmethod
    def room_for(checks: int) -> "Basis":
        return Basis(
            columns=empty_sets(checks + 1, checks),
            rows=empty_sets(checks, checks),
            sizes=np.empty(checks, dtype=np.int64),
            free=empty_sets(1, checks),
            vector=empty_sets(1, checks),
            fault_in=np.empty(checks, dtype=np.int64),
        )


@inlined
def reset(blocks: int, basis: Basis) -> None:
    for block in range(blocks):
        for check in range(basis.sizes.size):
            itself = only(check - BLOCK_BITS * block)
            store_block(basis.columns, check * blocks + block, itself)
            store_block(basis.rows, check * blocks + block, itself)
    basis.sizes[:] = 1
    basis.fault_in[:] = 0
    basis.free[:] = ~np.uint64(0)


@inlined
def reduced_block(blocks: int, lit: LitChecks, basis: Basis, place: int, block: int) -> Block:
    """One block of the slots that the possible fault in this place turns into."""
    slots, group = only(END), place
    while True:
        for member in range(_GROUP):
            check = lit.checks[np.uint64(_GROUP * group + member)]
            slots = slots ^ load_block(basis.columns, check * blocks + block)
        group = lit.next_group[np.uint64(group)]
        if group == END:
            return slots


@inlined
def reduce_fault(blocks: int, lit: LitChecks, basis: Basis, place: int) -> bool:
    """Make the vector the slots of a possible fault. Whether it is independent of the basis."""
    any_free = np.uint64(0)
    for block in range(blocks):
        slots = reduced_block(blocks, lit, basis, place, block)
        store_block(basis.vector, block, slots)
        any_free |= occupied(slots & load_block(basis.free, block))
    return bool(any_free)


@inlined
def reduce_syndrome(blocks: int, basis: Basis, syndrome: Bits) -> bool:
    """Make the vector the slots of a syndrome. Whether faults of the basis can give it."""
    any_free = np.uint64(0)
    for block in range(blocks):
        slots = only(END)
        for check in range(syndrome.size):
            column = check if syndrome[check] else syndrome.size
            slots = slots ^ load_block(basis.columns, column * blocks + block)
        store_block(basis.vector, block, slots)
        any_free |= occupied(slots & load_block(basis.free, block))
    return not any_free


@inlined
def add(blocks: int, basis: Basis, fault: int, listed: Indices) -> None:
    """Give the independent fault that has just been reduced a slot. `listed` is for scratch."""
    list_shared(blocks, basis.vector, 0, basis.free, 0, listed)
    # The free slot with the shortest row is the least work. It changes places with the first.
    slot, place = listed[0], 1
    while listed[place] != END:
        other = listed[place]
        is_shorter = basis.sizes[np.uint64(other)] < basis.sizes[np.uint64(slot)]
        slot, listed[place] = (other, slot) if is_shorter else (slot, other)
        place += 1
    basis.fault_in[np.uint64(slot)] = fault
    for block in range(blocks):
        itself = only(slot - BLOCK_BITS * block)
        store_block(basis.free, block, load_block(basis.free, block) ^ itself)
        store_block(basis.vector, block, load_block(basis.vector, block) ^ itself)
    place = 1
    while listed[place] != END:
        other = listed[place]
        basis.sizes[np.uint64(other)] = _toggle(blocks, basis.rows, other, basis.rows, slot)
        place += 1
    list_shared(blocks, basis.rows, slot, basis.rows, slot, listed)
    place = 0
    while listed[place] != END:
        _toggle(blocks, basis.columns, listed[place], basis.vector, 0)
        place += 1


@inlined
def list_shared(
    blocks: int, sets: Words, row: int, others: Words, other_row: int, listed: Indices
) -> None:
    """List the members that two sets share."""
    count = 0
    for block in range(blocks):
        shared = load_block(sets, row * blocks + block)
        words = occupied(shared & load_block(others, other_row * blocks + block))
        while words:
            word = BLOCK_WORDS * block + lowest(words)
            left = sets[np.uint64(row), np.uint64(word)]
            left &= others[np.uint64(other_row), np.uint64(word)]
            while left:
                listed[np.uint64(count)] = 64 * word + lowest(left)
                left, count = left & (left - ONE), count + 1
            words &= words - ONE
    listed[np.uint64(count)] = END


@inlined
def _toggle(blocks: int, target: Words, row: int, source: Words, other: int) -> int:
    """Add one set to another, and return the size of the sum."""
    size = 0
    for block in range(blocks):
        index = row * blocks + block
        total = load_block(target, index) ^ load_block(source, other * blocks + block)
        store_block(target, index, total)
        size += population(total)
    return size
