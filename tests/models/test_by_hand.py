"""A model that no source made: every tool must serve it with no code written for it."""

import itertools
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsbp_gui import DecoderSettings, FaultModel, decode, decode_batch
from dsbp_gui.analysis.diagnosis import diagnose
from dsbp_gui.analysis.outcome import outcome_of, verdict_for
from dsbp_gui.decoding.exact import exact_answer
from dsbp_gui.decoding.settings import SCHEDULES
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.errors import InputError
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import judge
from dsbp_gui.simulation.census import take_census
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.noise import Channel
from dsbp_gui.simulation.patterns import Patterns
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.tasks import Goal
from tests.models import support
from tests.models.support import CHAIN

MODEL, SETTINGS = FaultModel.build(*CHAIN), DecoderSettings()


@pytest.mark.parametrize("syndrome", list(itertools.product((0, 1), repeat=3)))
@pytest.mark.parametrize("schedule", SCHEDULES)
def test_beliefs_and_exact_marginals_are_those_of_brute_force(syndrome, schedule):
    expected = support.marginals(CHAIN, syndrome)
    trace = run_trace(MODEL, syndrome, DecoderSettings(schedule=schedule), past_convergence=True)
    beliefs = np.exp(trace.snapshots[-1].log_beliefs)
    np.testing.assert_allclose(beliefs / beliefs.sum(axis=1, keepdims=True), expected, atol=1e-12)
    np.testing.assert_allclose(
        exact_answer(MODEL, trace.syndrome, SETTINGS).marginals, expected, atol=1e-12
    )


@pytest.mark.parametrize(
    ("error", "estimate", "verdict"),
    [
        ("link", "link", "corrected"),
        ("Y(q)", "X(q)", "degenerate"),
        ("X(q) end", "link X(r)", "logical"),
    ],
)
def test_verdicts(error, estimate, verdict):
    values = [MODEL.values(MODEL.parse(text)) for text in (error, estimate)]
    assert judge(MODEL, *values, converged=True) == verdict


def test_a_failure_is_told_in_the_models_own_words():
    faults = MODEL.parse("X(q)")
    trace = run_trace(MODEL, MODEL.syndrome(MODEL.values(faults)), SETTINGS)
    assert outcome_of(trace, faults).operators == {
        "error": "X(q)",
        "estimate": "stray",
        "left over": "stray X(q)",
    }
    assert "logical operator stray X(q)" in diagnose(trace, faults)[0].sentence


@pytest.mark.parametrize("weight", [1, 2, 3])
def test_a_census_equals_decoding_each_pattern(weight):
    patterns = [v for v, _ in support.explanations(CHAIN) if np.count_nonzero(v) == weight]
    expected = Counter(verdict_for(MODEL, Faults.from_values(v), SETTINGS) for v in patterns)
    census = take_census(MODEL, SETTINGS, weight)
    assert (census.patterns, +Counter(census.verdicts)) == (len(patterns), expected)
    assert 0 < census.failures < census.patterns


@pytest.mark.parametrize("method", ["direct", "stratified"])
def test_both_estimators_find_the_summed_rate(method):
    exact = sum(
        chance
        for values, chance in support.explanations(CHAIN)
        if not verdict_for(MODEL, Faults.from_values(values), SETTINGS).is_success
    )
    experiment = Experiment(curves=(Curve(model=MODEL),), eps_values=(0.1,), method=method)
    (point,) = experiment.points(0, Run(experiment.tasks, Goal(20_000)).wait().counts)
    assert point.estimate.rate == pytest.approx(exact, rel=0.025 if method == "direct" else 1e-4)


def test_a_stratum_is_drawn_by_its_unequal_chances():
    chances = {
        Faults.from_values(v): p for v, p in support.explanations(CHAIN) if np.count_nonzero(v) == 2
    }
    shots = Patterns.of_channel(MODEL, Channel(0.1), 2).drawn(40_000, np.random.default_rng(0))
    seen = Counter(shots.faults(np.arange(shots.count)))
    assert {faults: seen[faults] / 40_000 for faults in {*chances, *seen}} == pytest.approx(
        {faults: chance / math.fsum(chances.values()) for faults, chance in chances.items()},
        abs=0.007,
    )


@given(
    seed=st.integers(0, 10**6),
    schedule=st.sampled_from(SCHEDULES),
    alpha=st.sampled_from([1.0, 0.7]),
    osd=st.booleans(),
)
def test_trace_and_kernel_agree_on_any_mixture_of_variables(seed, schedule, alpha, osd):
    rng = np.random.default_rng(seed)
    model = FaultModel.build(*support.random_description(rng, 9, 5))
    settings = DecoderSettings(schedule=schedule, alpha=alpha, osd=osd, max_iterations=4)
    hits = rng.integers(1, 4, (20, 9)) * (rng.random((20, 9)) < 0.2)
    syndromes = [model.syndrome(np.where(model.binary, values > 0, values)) for values in hits]
    many = decode_batch(model, syndromes, settings)
    for shot, syndrome in enumerate(syndromes):
        one = decode(model, syndrome, settings)
        assert (one.converged, one.iterations) == (many.converged[shot], many.iterations[shot])
        assert one.values.tolist() == many.values[shot].tolist()
        assert one.data_error.tolist() == many.data_errors[shot].tolist()


def test_a_tied_binary_variable_is_taken_as_present_by_both_decoders():
    model = FaultModel.build({"a": 0.2, "b": 0.2}, {"c": ["a", "b"], "d": []})
    assert decode(model, [1, 0], SETTINGS).values.tolist() == [1, 1]
    assert decode_batch(model, [[1, 0]], SETTINGS).values.tolist() == [[1, 1]]


@pytest.mark.parametrize(
    ("variables", "terms", "cause"),
    [
        ({"a": 1.5}, ["a"], "prior of a"),
        ({"a": (1, 1, 1, 1)}, ["a"], "prior of a"),
        ({"a": 0.1}, ["b"], "'b' is no variable"),
        ({"a": 0.1}, [("X", "a")], "like 'a'"),
        ({"a": (0.7, 0.1, 0.1, 0.1)}, ["a"], "like .'X', 'a'."),
        ({"c": 0.1}, ["c"], "of its own"),
    ],
)
def test_a_mistake_is_named(variables, terms, cause):
    with pytest.raises(InputError, match=cause):
        FaultModel.build(variables, {"c": terms})
