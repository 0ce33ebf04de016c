"""`decoding.tally` for many shots, compiled, with the same answers.

A solution is known here by three numbers: its cost, a 64-bit signature of its faults, and one of
its class. Two that differ share a signature with a chance of 2^−64.
"""

import math
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Mask, Paulis
from dsbp_gui.decoding.batch.compiler import inlined, kernel
from dsbp_gui.decoding.numerics import TALLY_COST_UNIT, TALLY_FULL_WEIGHT

# An entry holds those three, the first try that found it, and how many tries did.
NUMBERS = 5
COST, FAULTS, CLASS, FINDER, VOTES = range(NUMBERS)


class Found(NamedTuple):
    """What one try found for some shots, as a list of faults."""

    shots: Indices
    solved: Mask
    used_osd: Mask
    starts: Indices  # the faults of the shot in place p are starts[p] to starts[p + 1]
    faults: Indices  # as 4 · variable + value


class Ledger(NamedTuple):
    """The distinct solutions of each shot, in the order found, and how its tally stands."""

    entries: Indices  # [solution, shot, number]
    counts: Indices  # [shot]: of solutions
    taken: Indices  # [shot]: the try whose solution is the answer
    lead: Indices  # [shot]: the votes for the answer's class, less those for all others
    confidence: Floats  # [shot]


@kernel
def listed(values: Paulis, nonzero: Indices) -> tuple[Indices, Indices]:
    """`starts` and `faults` of `Found`, from the flat places at which values are not zero."""
    starts, faults = np.zeros(len(values) + 1, dtype=np.int64), np.empty_like(nonzero)
    fault, variables = 0, values.shape[1]
    for shot in range(len(values)):
        while fault < nonzero.size and nonzero[fault] < (shot + 1) * variables:
            variable = nonzero[fault] - shot * variables
            faults[fault] = 4 * variable + values[shot, variable]
            fault += 1
        starts[shot + 1] = fault
    return starts, faults


@kernel
def enter(terms: Indices, ledger: Ledger, index: int, found: Found) -> None:
    """Enter what try `index` found, and tally its shots anew.

    `terms` holds, for each fault, what it adds to COST, FAULTS and CLASS.
    """
    entries, weights = ledger.entries, np.empty(len(ledger.entries), dtype=np.int64)
    for place in range(found.shots.size):
        if not found.solved[place]:
            continue
        cost = faults = its_class = 0
        for each in range(found.starts[place], found.starts[place + 1]):
            fault = found.faults[each]
            cost += terms[fault, COST]
            faults ^= terms[fault, FAULTS]
            its_class ^= terms[fault, CLASS]
        shot, entry = found.shots[place], 0
        while entry < ledger.counts[shot] and entries[entry, shot, FAULTS] != faults:
            entry += 1
        if entry == ledger.counts[shot]:
            for number, value in enumerate((cost, faults, its_class, index, 0)):
                entries[entry, shot, number] = value
            ledger.counts[shot] += 1
        entries[entry, shot, VOTES] += 1
        _tally(ledger, shot, weights)


@kernel
def answer(ledger: Ledger, index: int, found: Found, values: Paulis, used_osd: Mask) -> None:
    """Write out the estimates of the shots that take those of try `index`."""
    for place in range(found.shots.size):
        shot = found.shots[place]
        if ledger.taken[shot] == index:
            used_osd[shot] = found.used_osd[place]
            for each in range(found.starts[place], found.starts[place + 1]):
                values[shot, found.faults[each] >> 2] = found.faults[each] & 3


@inlined
def _tally(ledger: Ledger, shot: int, weights: Indices) -> None:
    entries, count = ledger.entries[:, shot], ledger.counts[shot]
    least, total, all_votes = entries[0, COST], 0, 0
    for each in range(count):
        least = min(least, entries[each, COST])
    for each in range(count):
        relative = math.exp((least - entries[each, COST]) * TALLY_COST_UNIT)
        weights[each] = np.rint(TALLY_FULL_WEIGHT * relative)
        total += weights[each]
        all_votes += entries[each, VOTES]
    most = 0
    for first in range(count):
        weight, votes, likeliest = 0, 0, first
        for member in range(first, count):
            if entries[member, CLASS] == entries[first, CLASS]:
                weight += weights[member]
                votes += entries[member, VOTES]
                if entries[member, COST] < entries[likeliest, COST]:
                    likeliest = member
        # Begun at a later member of its class, a sum is partial, and so never wins.
        if weight > most:
            most = weight
            ledger.taken[shot] = entries[likeliest, FINDER]
            ledger.lead[shot] = votes - (all_votes - votes)
    ledger.confidence[shot] = most / total
