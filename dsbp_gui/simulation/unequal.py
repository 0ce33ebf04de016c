"""Faults whose chances differ from variable to variable: their number is Poisson-binomial."""

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Paulis
from dsbp_gui.errors import InputError

# The table for drawing a given number of faults has this many entries at most.
_LARGEST_TABLE = 30_000_000


def draw_one(priors: Floats, weight: int | None, rng: np.random.Generator) -> Paulis:
    """A value for each row of `priors`: with `weight` faults, or else with at least one."""
    chances = priors[:, 1:].sum(axis=1)
    possible = np.flatnonzero(chances)
    if not possible.size:
        raise InputError("The prior allows no error at all. Raise ε_D or ε_S above 0.")
    if weight is None:
        hit = possible[_at_least_one(chances[possible], rng)]
    else:
        certain = possible[priors[possible, 0] == 0]
        free = np.setdiff1d(possible, certain)
        most = min(possible.size, certain.size + _LARGEST_TABLE // (free.size + 1))
        if not certain.size <= weight <= most:
            raise InputError(
                f"With these priors the weight must be from {max(certain.size, 1)} to {most:,}."
            )
        log_odds = np.log(chances[free] / priors[free, 0])
        hit = np.append(certain, free[subsets(log_odds, weight - certain.size, 1, rng)[0]])
    values = np.zeros(len(priors), dtype=np.uint8)
    values[hit] = draw_values(priors[hit, 1:], hit.size, rng)
    return values


def draw_values(shares: Floats, count: int, rng: np.random.Generator) -> Paulis:
    """Draw X, Y or Z in the ratio of each row of `shares`, or all in that of its only row."""
    x, y, z = shares.T
    uniform = rng.random(count) * (x + y + z)
    values: Paulis = np.add(uniform >= x, uniform >= x + y, dtype=np.uint8) + np.uint8(1)
    return values


def log_subset_sums(log_odds: Floats, size: int) -> Floats:
    """A table whose [j, i] is ln Σ of the product of odds, over sets of j of the first i places."""
    table = np.full((size + 1, log_odds.size + 1), -np.inf)
    table[0] = 0
    for j in range(1, size + 1):
        table[j, 1:] = np.logaddexp.accumulate(log_odds + table[j - 1, :-1])
    return table


def subsets(log_odds: Floats, size: int, count: int, rng: np.random.Generator) -> Indices:
    """Draw `count` rows of `size` places, each as likely as the product of its odds."""
    table = log_subset_sums(log_odds, size)
    chosen, below = np.zeros((count, size), dtype=np.intp), np.full(count, log_odds.size)
    for j in range(size, 0, -1):
        target = table[j, below] + np.log1p(-rng.random(count))
        chosen[:, j - 1] = below = np.searchsorted(table[j], target) - 1
    return chosen


def _at_least_one(chances: Floats, rng: np.random.Generator) -> Indices:
    """The places of at least one fault: the first is drawn on that condition, the rest freely."""
    first = chances * np.cumprod(np.append(1, 1 - chances[:-1]).clip(0))
    start = rng.choice(chances.size, p=first / first.sum())
    later = np.flatnonzero(rng.random(chances.size) < chances)
    return np.append(start, later[later > start])
