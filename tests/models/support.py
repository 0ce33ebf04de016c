"""Models as `FaultModel.build` takes them, and brute force on that description alone."""

import itertools
import math

import numpy as np

from tests.support import anticommute

# A tree, in which binary and quaternary variables alternate, and `link` lies on two checks.
CHAIN = (
    {
        "stray": 0.15,
        "q": (0.85, 0.05, 0.04, 0.06),
        "link": 0.1,
        "r": (0.9, 0.07, 0, 0.03),
        "end": 0.02,
    },
    {"A": ["stray", ("Z", "q"), "link"], "B": ["link", ("Z", "r")], "C": [("X", "r"), "end"]},
    {"L": [("Z", "q")]},
)


def random_description(rng, variables, checks):
    priors = {
        f"v{index}": rng.uniform(0.02, 0.3)
        if rng.random() < 0.5
        else tuple(rng.dirichlet([20, 2, 2, 2]))
        for index in range(variables)
    }

    def row():
        names = rng.choice(list(priors), rng.integers(1, 5), replace=False).tolist()
        return [n if np.isscalar(priors[n]) else ("XYZ"[rng.integers(3)], n) for n in names]

    return priors, {f"c{i}": row() for i in range(checks)}, {f"L{i}": row() for i in range(2)}


def parities(description, rows, values):
    value = dict(zip(description[0], values, strict=True))
    return tuple(
        sum(
            value[t] if isinstance(t, str) else anticommute("IXYZ".index(t[0]), value[t[1]])
            for t in terms
        )
        % 2
        for terms in rows.values()
    )


def explanations(description, syndrome=None):
    """Each possible value of all the variables, with its probability."""
    priors = [(1 - p, p) if np.isscalar(p) else p for p in description[0].values()]
    for values in itertools.product(*(np.flatnonzero(prior).tolist() for prior in priors)):
        if syndrome is None or parities(description, description[1], values) == tuple(syndrome):
            chance = math.prod(prior[value] for prior, value in zip(priors, values, strict=True))
            yield np.array(values, np.uint8), chance


def marginals(description, syndrome):
    sums = np.zeros((len(description[0]), 4))
    for values, chance in explanations(description, syndrome):
        sums[range(values.size), values] += chance
    return sums / sums[0].sum()
