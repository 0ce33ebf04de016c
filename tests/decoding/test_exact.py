import itertools
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsbp_gui import DecoderSettings, FaultModel
from dsbp_gui.decoding import exact
from dsbp_gui.decoding.exact import exact_answer
from dsbp_gui.errors import InputError
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.judging import judge
from dsbp_gui.models.one_shot import as_model
from tests import support
from tests.models import support as by_hand


def answer_for(name, error, **settings):
    model = catalogue_model(name)
    truth = model.values(model.parse(error))
    return model, truth, exact_answer(model, model.syndrome(truth), DecoderSettings(**settings))


@given(st.integers(0, 10**6))
def test_any_model_against_brute_force(seed):
    rng = np.random.default_rng(seed)
    description = by_hand.random_description(rng, 7, 4)
    model = FaultModel.build(*description)
    syndrome = model.syndrome(rng.integers(0, 2, 7))
    found, classes = exact_answer(model, syndrome, DecoderSettings()), defaultdict(list)
    for values, chance in by_hand.explanations(description, syndrome):
        classes[by_hand.parities(description, description[2], values)].append(
            (chance, values.tolist())
        )
    sums = {name: sum(chance for chance, _ in members) for name, members in classes.items()}
    np.testing.assert_allclose(
        found.marginals, by_hand.marginals(description, syndrome), atol=1e-12
    )
    assert found.lightest.tolist() == max(map(max, classes.values()))[1]
    assert found.best.member.tolist() == max(classes[max(sums, key=sums.get)])[1]
    for name, members in classes.items():
        chance = found.posterior.chance(np.array(members[0][1], np.uint8))
        assert chance == pytest.approx(sums[name] / sum(sums.values()))


@given(st.integers(0, 10**6), st.sampled_from([0.0, 0.07, 0.3]))
def test_codes_with_flips_and_single_priors_against_brute_force(seed, eps_s):
    rng = np.random.default_rng(seed)
    code = support.random_code(rng, 4, int(rng.integers(1, 7)))
    settings = DecoderSettings(
        eps_d=0.2, eps_s=eps_s, bias=(1, 2, 3), qubit_priors={1: (1, 1, 0, 1)}, flip_priors={0: 0.1}
    )
    syndrome, (data, flips) = code.syndrome(rng.choice([0, 1, 3], 4)), settings.priors(4, code.m)
    group = {bytes(4)}
    for row in code.dense():
        group |= {(np.frombuffer(member, np.uint8) ^ row).tobytes() for member in group}
    classes = defaultdict(float)
    for error in map(np.uint8, itertools.product(range(4), repeat=4)):
        chance = (
            data[range(4), error].prod()
            * np.where(code.syndrome(error) ^ syndrome, flips, 1 - flips).prod()
        )
        classes[min((error ^ np.frombuffer(member, np.uint8)).tobytes() for member in group)] += (
            chance
        )
    chances = np.array(list(classes.values())) / sum(classes.values())

    found = exact_answer(as_model(code), syndrome, settings)
    expected = support.brute_force_marginals(code, syndrome, data, flips)
    np.testing.assert_allclose(found.marginals[:4], expected[0], atol=1e-12)
    np.testing.assert_allclose(found.marginals[4:, 1], expected[1], atol=1e-12)
    assert found.best.chance == pytest.approx(chances.max())
    assert found.posterior.chance(found.best.member) == pytest.approx(chances.max())
    assert (found.best.ties, found.best.proved) == (
        np.sum(chances > chances.max() * (1 - 1e-9)),
        True,
    )


def test_the_best_class_on_shors_code_holds_equivalent_errors():
    model, truth, found = answer_for("shor", "Z2")
    assert np.count_nonzero(found.best.member) == 1
    assert judge(model, truth, found.best.member, converged=True).is_success
    assert found.posterior.chance(truth) == pytest.approx(found.best.chance)
    assert found.posterior.chance(model.values(model.parse("Z4 Z7"))) < found.best.chance / 10


@pytest.mark.parametrize("eps_s", [0, 0.01])
def test_surface_11_is_in_reach(eps_s):
    model, truth, found = answer_for("surface-11", "X8 Y50 Z100 Y115", eps_d=0.03, eps_s=eps_s)
    assert (found.best.proved, found.best.chance > 0.5) == (True, True)
    assert judge(model, truth, found.best.member, converged=True).is_success


def test_many_redundant_checks_do_not_widen_the_trellis():
    code = support.code_of(" ".join(["XZZXI IXZZX XIXZZ ZXIXZ"] * 30))
    syndrome = code.syndrome(np.array([0, 2, 0, 0, 0])) ^ np.eye(1, 120, dtype=np.uint8)[0]
    model = as_model(code)
    found = exact_answer(model, syndrome, DecoderSettings(eps_s=0.1))
    assert np.flatnonzero(found.best.member).tolist() == [1, 5]


def test_with_many_logical_qubits_the_classes_are_left_out():
    rows = ["I" * (4 * i) + letter * 4 + "I" * (56 - 4 * i) for i in range(15) for letter in "XZ"]
    settings = DecoderSettings(eps_d=1e-6, qubit_priors={2: (9, 1, 0, 0)})
    found = exact_answer(support.model_of(" ".join(rows)), np.eye(30, dtype=np.uint8)[1], settings)
    assert (found.best, np.flatnonzero(found.lightest).tolist()) == (None, [2])


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    whole = answer_for("surface-5", "X5 Z9 Y20 e3", eps_d=0.1, eps_s=0.1)[2].best
    monkeypatch.setattr(exact, "_SEARCH_WORK", 1)
    short = answer_for("surface-5", "X5 Z9 Y20 e3", eps_d=0.1, eps_s=0.1)[2].best
    assert (whole.proved, short.proved, short.chance <= whole.chance * 1.000001) == (
        True,
        False,
        True,
    )


@pytest.mark.parametrize("name", ["bb144", "hp129-ds", "surface-17", "toric-100"])
def test_a_wide_graph_is_refused_with_the_reason(name):
    with pytest.raises(InputError, match=r"too wide.* checks are open at once"):
        answer_for(name, "X1")


@pytest.mark.parametrize(("error", "bias"), [("e1", (1, 1, 1)), ("X1 X2", (0, 0, 1))])
def test_an_impossible_syndrome_is_refused(error, bias):
    with pytest.raises(InputError, match="No error"):
        answer_for("steane-ds", error, bias=bias)
