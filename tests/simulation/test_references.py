import csv
import itertools
import math
from collections import defaultdict
from fractions import Fraction

import numpy as np
import pytest

from dsbp_gui.codes.catalogue import catalogue_code
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.errors import InputError, never_cancel
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.export import results_csv
from dsbp_gui.simulation.optimum import optimal_failure_rate
from dsbp_gui.simulation.references import bounded_distance_rate, lookup_table
from dsbp_gui.simulation.sampled_optimum import sampled_optimum
from dsbp_gui.simulation.tasks import Goal


def test_the_papers_gamma():
    assert lookup_table(catalogue_model("hp129"), 2) == ((387, 387), (73_359, 74_304))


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
        lookup_table(catalogue_model("hp129"), 3)


@pytest.mark.parametrize(("name", "eps_s"), [("surface-3", 0), ("five-qubit-ds", 0.05)])
def test_the_sampled_optimum_agrees_with_the_summed_one(name, eps_s):
    model, settings = catalogue_model(name), DecoderSettings(eps_d=0.1, eps_s=eps_s, bias=(1, 1, 4))
    found = sampled_optimum(model, priors_on(model, settings), Goal(), 0, never_cancel)
    summed = optimal_failure_rate(model.code, settings.pauli_prior, eps_s)
    assert abs(found.rate - summed) < 3 * found.standard_error < 0.16 * summed


def test_the_optimum_is_sampled_on_a_larger_code_as_far_as_failures_occur():
    curve = Curve(model=catalogue_model("surface-5"), kind="optimal")
    experiment = Experiment(curves=(curve,), eps_values=(1e-5, 0.08), goal=Goal(400, 20_000))
    low, high = csv.DictReader(results_csv(experiment, {}).splitlines())
    assert (low["rate"], low["note"]) == ("", "too rare to sample")
    assert (float(high["rate"]), high["method"]) == (pytest.approx(0.039, rel=0.1), "sampled")
