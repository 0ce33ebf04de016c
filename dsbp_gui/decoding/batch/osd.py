"""Ordered-statistics decoding for many shots: `decoding.osd`, compiled, with the same answers."""

from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Bits, Indices, Mask, Paulis
from dsbp_gui.decoding.batch.basis import (
    END,
    Basis,
    LitChecks,
    add,
    list_shared,
    reduce_fault,
    reduce_syndrome,
    reduced_block,
    reset,
)
from dsbp_gui.decoding.batch.compiler import inlined, kernel
from dsbp_gui.decoding.batch.kernel import Outputs
from dsbp_gui.decoding.batch.ranking import PLACE_MASK, Sorting, rank_faults
from dsbp_gui.decoding.batch.tables import Singles
from dsbp_gui.decoding.batch.words import (
    Words,
    bit,
    blocks_in,
    empty_sets,
    load_block,
    population,
    width_for,
)

_ENDLESS = 2**50  # more than any cost
_GAINING, _LOSING, _LOSING_MUCH = range(3)


class Problem(NamedTuple):
    """What OSD needs to know of a model and its true priors."""

    faults: Indices  # those that the prior allows, as 4 · variable + value
    lit: LitChecks
    costs: Indices  # [variable, value]


class Room(NamedTuple):
    """The memory in which one thread solves its shots."""

    sorting: Sorting
    basis: Basis
    listed: Indices  # some slots, and then END
    slot_on: Indices  # [variable]: its first slot, or −1
    gain_bounds: Indices  # [slot]: summed over a variable's slots in a swap, at least what it gains
    own_bounds: Indices  # [variable, value]: likewise for the fault that a swap brings in
    levels: Words  # the slots that are gaining, losing, and losing much


def room_for(problem: Problem, width: int, checks: int) -> Room:
    variables = len(problem.costs)
    # Variables after the last that can have a fault, such as perfect measurements, need no keys.
    keyed = int(problem.faults.max(initial=0)) // 4 + 1
    return Room(
        Sorting.room_for(width, keyed, problem.faults.size),
        Basis.room_for(checks),
        listed=np.empty(checks + 1, dtype=np.int64),
        slot_on=np.empty(variables, dtype=np.int64),
        gain_bounds=np.empty(checks, dtype=np.int64),
        own_bounds=np.empty((keyed, 4), dtype=np.int64),
        levels=empty_sets(3, checks),
    )


def bytes_needed(checks: int) -> int:
    return 2 * checks * 8 * width_for(checks)


@kernel
def solve(
    problem: Problem,
    syndromes: Bits,
    out: Outputs,
    identity: Singles,
    room: Room,
    solved: Mask,
    stop: Mask,
) -> None:
    """Give each shot of `out` that has not converged a solution, and mark those that have one.

    `identity` is log2 of each variable's belief in I, which stays at its prior.
    """
    blocks = blocks_in(room.levels)
    rank = syndromes.shape[1]  # until the first shot has shown it
    for shot in range(len(syndromes)):
        if out.converged[shot]:
            continue
        side = rank_faults(problem.faults, identity, out.log_beliefs[shot], room.sorting)
        ranking = room.sorting.lists[side]
        syndrome, values = syndromes[shot], out.values[shot]
        # As a constant, `blocks` gives the commonest size loops of its own.
        if blocks == 1:
            rank, solved[shot] = _solve(1, problem, room, ranking, rank, syndrome, values, stop)
        else:
            rank, solved[shot] = _solve(
                blocks, problem, room, ranking, rank, syndrome, values, stop
            )
        if stop[0]:
            return


@inlined
def _solve(
    blocks: int,
    problem: Problem,
    room: Room,
    ranking: Indices,
    rank: int,
    syndrome: Bits,
    values: Paulis,
    stop: Mask,
) -> tuple[int, bool]:
    """Solve one shot. Returns the size of the basis, and whether `values` are a solution."""
    rank = _choose_basis(blocks, problem, room, ranking, rank, stop)
    if stop[0] or not reduce_syndrome(blocks, room.basis, syndrome):
        return rank, False
    values[:] = 0
    _apply(blocks, problem, room, 0, values)
    best = _best_swap(blocks, problem, room, ranking[: ranking.size - rank], values)
    if best >= 0:
        reduce_fault(blocks, problem.lit, room.basis, best)
        _apply(blocks, problem, room, problem.faults[best], values)
    return rank, True


@inlined
def _choose_basis(
    blocks: int, problem: Problem, room: Room, ranking: Indices, rank: int, stop: Mask
) -> int:
    """Keep the first independent faults, and count them. The others move up the ranking."""
    reset(blocks, room.basis)
    kept = 0
    for position in range(ranking.size):
        place = ranking[position] & PLACE_MASK
        if kept < rank and not stop[0] and reduce_fault(blocks, problem.lit, room.basis, place):
            add(blocks, room.basis, problem.faults[np.uint64(place)], room.listed)
            kept += 1
        else:
            ranking[np.uint64(position - kept)] = place
    return kept


@inlined
def _best_swap(blocks: int, problem: Problem, room: Room, others: Indices, first: Paulis) -> int:
    """The place of the fault from outside the basis that saves most, or −1.

    A bound from three counts of slots rules out nearly every fault without adding up its costs.
    """
    _bound_gains(problem.costs, room, first)
    most, little, much = _find_levels(room)
    best, saving = -1, 0
    for place in others:
        fault = problem.faults[np.uint64(place)]
        bound = room.own_bounds[np.uint64(fault >> 2), np.uint64(fault & 3)]
        for block in range(blocks):
            slots = reduced_block(blocks, problem.lit, room.basis, place, block)
            gaining = population(slots & load_block(room.levels, _GAINING * blocks + block))
            losing = population(slots & load_block(room.levels, _LOSING * blocks + block))
            worse = population(slots & load_block(room.levels, _LOSING_MUCH * blocks + block))
            bound += most * gaining - little * losing - (much - little) * worse
        if bound > saving:
            reduce_fault(blocks, problem.lit, room.basis, place)
            gain = _apply(blocks, problem, room, fault, first)
            _apply_listed(problem.costs, room, fault, first)  # which undoes it
            if gain > saving:
                best, saving = place, gain
    return best


@inlined
def _gain(costs: Indices, first: Paulis, variable: np.uint64, change: int) -> int:
    old = first[variable]
    return int(costs[variable, old] - costs[variable, np.uint64(old ^ change)])


@inlined
def _bound_gains(costs: Indices, room: Room, first: Paulis) -> None:
    """Fill in both kinds of bound. A variable can have two slots, whose gains do not add up."""
    bounds, own = room.gain_bounds, room.own_bounds
    room.slot_on[:] = -1
    for each in range(len(own)):
        for value in range(1, 4):
            own[each, value] = costs[each, 0] - costs[each, value]
    for slot in range(bounds.size):
        fault = room.basis.fault_in[slot]
        variable, value = np.uint64(fault >> 2), fault & 3
        bounds[slot] = _gain(costs, first, variable, value)
        if not fault:
            continue
        other = room.slot_on[variable]
        if other < 0:
            room.slot_on[variable] = slot
            for new in range(1, 4):
                with_slot = _gain(costs, first, variable, new ^ value) - bounds[slot]
                own[variable, new] = max(_gain(costs, first, variable, new), with_slot)
        else:
            both = _gain(costs, first, variable, value ^ room.basis.fault_in[other] & 3)
            high, low = (slot, other) if bounds[slot] > bounds[other] else (other, slot)
            bounds[high] = max(bounds[high], (both + 1) >> 1)
            bounds[low] = max(bounds[low], both - bounds[high])
            own[variable] = -_ENDLESS  # its third fault is the product of these two


@inlined
def _find_levels(room: Room) -> tuple[int, int, int]:
    """Fill in the levels. Returns the most that a slot gains, and the least loss of each level."""
    bounds = room.gain_bounds
    most = total = count = 0
    for slot in range(bounds.size):
        most = max(most, bounds[slot])
        total += max(-bounds[slot], 0)
        count += bounds[slot] < 0
    mean = max(total // max(count, 1), 1)
    little = much = _ENDLESS
    for slot in range(bounds.size):
        loss = -bounds[slot]
        little = min(little, loss if 2 * loss >= mean else _ENDLESS)
        much = min(much, loss if loss >= mean else _ENDLESS)
    room.levels[:] = 0
    for word in range((bounds.size + 63) >> 6):
        gaining = losing = worse = nothing = np.uint64(0)
        own = bounds[64 * word : 64 * word + 64]
        for slot in range(own.size):
            gaining |= bit(slot) if own[slot] > 0 else nothing
            losing |= bit(slot) if own[slot] <= -little else nothing
            worse |= bit(slot) if own[slot] <= -much else nothing
        room.levels[_GAINING, word] = gaining
        room.levels[_LOSING, word] = losing
        room.levels[_LOSING_MUCH, word] = worse
    return most, little, much


@inlined
def _apply(blocks: int, problem: Problem, room: Room, fault: int, values: Paulis) -> int:
    """Multiply `values` by a fault and by those of the vector, and return the cost saved."""
    list_shared(blocks, room.basis.vector, 0, room.basis.vector, 0, room.listed)
    return _apply_listed(problem.costs, room, fault, values)


@inlined
def _apply_listed(costs: Indices, room: Room, fault: int, values: Paulis) -> int:
    saving, place = 0, 0
    while True:
        variable = np.uint64(fault >> 2)
        saving += _gain(costs, values, variable, fault & 3)
        values[variable] ^= fault & 3
        if room.listed[place] == END:
            return saving
        fault = room.basis.fault_in[np.uint64(room.listed[place])]
        place += 1
