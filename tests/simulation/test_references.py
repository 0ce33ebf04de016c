import itertools
import math
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest

from dsbp_gui.codes.catalogue import catalogue_code
from dsbp_gui.errors import InputError
from dsbp_gui.simulation.optimum import optimal_failure_rate
from dsbp_gui.simulation.references import bounded_distance_rate, lookup_table


def test_the_papers_gamma():
    assert lookup_table(catalogue_code("hp129"), 2) == ((387, 387), (73_359, 74_304))


@pytest.mark.parametrize("eps", [1e-12, 1e-5, 0.05])
def test_bounded_distance_keeps_its_digits(eps):
    e, gammas = Fraction(eps), (1, 1, Fraction(3, 4))
    exact = 1 - sum(
        g * math.comb(129, j) * e**j * (1 - e) ** (129 - j) for j, g in enumerate(gammas)
    )
    assert bounded_distance_rate(129, [1, 0.75], eps) == pytest.approx(
        float(exact), rel=1e-10, abs=0
    )


@pytest.mark.parametrize("flip", [0.0, 0.05])
def test_the_optimum_against_enumeration(flip):
    code, prior = catalogue_code("five-qubit-ds"), (0.9, 0.05, 0.01, 0.04)
    group = [
        np.bitwise_xor.reduce(code.dense()[list(rows)])
        for rows in itertools.product((False, True), repeat=5)
    ]
    classes = defaultdict(float)
    for error in itertools.product(range(4), repeat=5):
        name = min((np.array(error, np.uint8) ^ member).tobytes() for member in group)
        classes[name] += math.prod(prior[value] for value in error)
    success = 0.0
    for measured in itertools.product((0, 1), repeat=5):
        flips = {
            c: int((code.syndrome(np.frombuffer(c, np.uint8)) != measured).sum()) for c in classes
        }
        success += max(
            p * flip ** flips[c] * (1 - flip) ** (5 - flips[c]) for c, p in classes.items()
        )
    assert optimal_failure_rate(code, prior, flip) == pytest.approx(1 - success)


def test_limits_are_stated():
    with pytest.raises(InputError, match=r"N \+ K ≤ 20"):
        optimal_failure_rate(catalogue_code("surface-5"), (0.9, 0.1, 0, 0), 0)
    with pytest.raises(InputError, match="limit"):
        lookup_table(catalogue_code("hp129"), 3)
