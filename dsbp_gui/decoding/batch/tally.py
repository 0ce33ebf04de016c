"""`decoding.tally` for many shots, compiled, with the same answers.

A solution is known here by three numbers: its cost, a 64-bit signature of its faults, and one of
its class. Two that differ share a signature with a chance of 2^−64.
"""

import math
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Mask, Paulis
from dsbp_gui.decoding.batch.compiler import kernel
from dsbp_gui.decoding.numerics import TALLY_COST_UNIT, TALLY_FULL_WEIGHT

COST, FAULTS, CLASS = range(3)


class Ledger(NamedTuple):
    """What the tries have found, and how each shot's tally stands."""

    entries: Indices  # [shot, distinct solution, COST or FAULTS or CLASS], in the order found
    finders: Indices  # [shot, distinct solution]: the first try that found it
    counts: Indices  # [shot]: of distinct solutions
    taken: Indices  # [shot]: the try whose solution is the answer
    confidence: Floats  # [shot]


@kernel
def enter(
    terms: Indices, ledger: Ledger, index: int, shots: Indices, values: Paulis, solved: Mask
) -> None:
    """Enter what try `index` found for some shots, and tally those anew.

    `terms` holds, for each variable and value, what it adds to the three numbers.
    """
    weights = np.empty(ledger.finders.shape[1], dtype=np.int64)
    for place, shot in enumerate(shots):
        if not solved[place]:
            continue
        cost = faults = its_class = 0
        for variable in range(values.shape[1]):
            value = values[place, variable]
            if value:
                cost += terms[variable, value, COST]
                faults ^= terms[variable, value, FAULTS]
                its_class ^= terms[variable, value, CLASS]
        entries, count = ledger.entries[shot], ledger.counts[shot]
        is_new, least = True, cost
        for other in range(count):
            is_new &= entries[other, FAULTS] != faults
            least = min(least, entries[other, COST])
        if not is_new:
            continue
        entries[count, COST], entries[count, FAULTS] = cost, faults
        entries[count, CLASS], ledger.finders[shot, count] = its_class, index
        count += 1
        ledger.counts[shot] = count
        total = 0
        for each in range(count):
            relative = math.exp((least - entries[each, COST]) * TALLY_COST_UNIT)
            weights[each] = np.rint(TALLY_FULL_WEIGHT * relative)
            total += weights[each]
        most = 0
        for each in range(count):
            weight, likeliest = 0, each
            for other in range(each, count):
                if entries[other, CLASS] == entries[each, CLASS]:
                    weight += weights[other]
                    if entries[other, COST] < entries[likeliest, COST]:
                        likeliest = other
            # From a later member of a class the sum is partial, and so never wins.
            if weight > most:
                most, ledger.taken[shot] = weight, ledger.finders[shot, likeliest]
        ledger.confidence[shot] = most / total
