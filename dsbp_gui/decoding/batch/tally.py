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

COST, FAULTS, CLASS = range(3)


class Ledger(NamedTuple):
    """What the tries have found, and how each shot's tally stands."""

    entries: Indices  # [shot, distinct solution, COST or FAULTS or CLASS], in the order found
    finders: Indices  # [shot, distinct solution]: the first try that found it
    votes: Indices  # [shot, distinct solution]: how many tries found it
    counts: Indices  # [shot]: of distinct solutions
    taken: Indices  # [shot]: the try whose solution is the answer
    lead: Indices  # [shot]: the votes for the answer's class, less those for all others
    confidence: Floats  # [shot]


@kernel
def enter(
    terms: Indices, ledger: Ledger, index: int, shots: Indices, values: Paulis, solved: Mask
) -> None:
    """Enter what try `index` found for some shots, and tally those anew.

    `terms` holds, for each variable and value, what it adds to the three numbers.
    """
    weights = np.empty(ledger.finders.shape[1], dtype=np.int64)
    for place in range(shots.size):
        if not solved[place]:
            continue
        cost = faults = its_class = 0
        for variable in range(values.shape[1]):
            value = values[place, variable]
            if value:
                cost += terms[variable, value, COST]
                faults ^= terms[variable, value, FAULTS]
                its_class ^= terms[variable, value, CLASS]
        shot, entry = shots[place], 0
        entries = ledger.entries[shot]
        while entry < ledger.counts[shot] and entries[entry, FAULTS] != faults:
            entry += 1
        if entry == ledger.counts[shot]:
            entries[entry, COST], entries[entry, FAULTS] = cost, faults
            entries[entry, CLASS], ledger.finders[shot, entry] = its_class, index
            ledger.counts[shot] += 1
        ledger.votes[shot, entry] += 1
        _tally(ledger, shot, weights)


@inlined
def _tally(ledger: Ledger, shot: int, weights: Indices) -> None:
    entries, count = ledger.entries[shot], ledger.counts[shot]
    least, total, all_votes = entries[0, COST], 0, 0
    for each in range(count):
        least = min(least, entries[each, COST])
    for each in range(count):
        relative = math.exp((least - entries[each, COST]) * TALLY_COST_UNIT)
        weights[each] = np.rint(TALLY_FULL_WEIGHT * relative)
        total += weights[each]
        all_votes += ledger.votes[shot, each]
    most = 0
    for first in range(count):
        weight, votes, likeliest = 0, 0, first
        for member in range(first, count):
            if entries[member, CLASS] == entries[first, CLASS]:
                weight += weights[member]
                votes += ledger.votes[shot, member]
                if entries[member, COST] < entries[likeliest, COST]:
                    likeliest = member
        # Begun at a later member of its class, a sum is partial, and so never wins.
        if weight > most:
            most = weight
            ledger.taken[shot] = ledger.finders[shot, likeliest]
            ledger.lead[shot] = votes - (all_votes - votes)
    ledger.confidence[shot] = most / total
