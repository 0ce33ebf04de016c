"""The ensemble: its tally against sums by hand, and the kernel against the trace."""

import itertools
import math
from dataclasses import replace

import numpy as np
import pytest

from dsbp_gui import DecoderSettings, FaultModel, decode, decode_batch, load_model
from dsbp_gui.decoding import ensemble
from dsbp_gui.decoding.batch import ensemble as compiled_ensemble
from dsbp_gui.decoding.exact import Posterior
from dsbp_gui.decoding.messages import log_priors
from dsbp_gui.decoding.settings import PRESETS, preset_of, priors_on
from dsbp_gui.decoding.tally import tally
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.models.judging import is_harmless
from dsbp_gui.simulation.noise import Channel
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.tasks import Goal, Task
from tests.decoding.drawing import drawn

ENSEMBLE = DecoderSettings(eps_d=0.1, **PRESETS["ensemble"].changes)
HAMMING = np.array([[1, 0, 1, 0, 1, 0, 1], [0, 1, 1, 0, 0, 1, 1], [0, 0, 0, 1, 1, 1, 1]])


def one_heavy_against_two_light(heavy):
    """Any one fault explains the check. Only `a` flips the observable."""
    return FaultModel.build({"a": heavy, "b": 0.2, "c": 0.2}, {"z": "abc"}, {"L": ["a"]})


def test_the_likeliest_class_beats_the_likeliest_error():
    model = one_heavy_against_two_light(0.25)
    assert decode(model, "1", DecoderSettings(osd=True)).values.tolist() == [1, 0, 0]
    trace = run_trace(model, "1", ENSEMBLE)
    assert trace.result.observables.tolist() == [0]
    # The odds of the three faults are 1/3, 1/4 and 1/4.
    assert trace.result.confidence == pytest.approx(0.6)
    assert trace.stages[-1] is trace.tally
    assert trace.tally.steps[0].sentence.startswith("The 24 tries found 3 different solutions in 2")
    assert "likeliest single solution loses" in trace.tally.steps[0].sentence
    lone = trace.tally.classes[1].solutions[0]
    assert math.exp(lone.log_prior) == pytest.approx(0.25 * 0.8 * 0.8)
    assert lone.found_by[0] == 0


def test_a_tie_goes_to_what_was_found_first_and_repeats_count_once():
    model = FaultModel.build({"a": 0.2, "b": 0.2}, {"z": "ab"})
    a, b = np.eye(2, dtype=np.uint8)
    first, second = tally(model, log_priors(model, ENSEMBLE), [None, b, a, a])
    assert (first.share, first.solutions[0].found_by) == (0.5, (1,))
    assert (second.share, second.solutions[0].found_by) == (0.5, (2, 3))


def test_a_tally_of_every_solution_is_the_exact_posterior():
    model, settings = load_model("example"), DecoderSettings(eps_d=0.1, eps_s=0.07, bias=(1, 2, 4))
    choices = [range(2 if is_binary else 4) for is_binary in model.binary]
    every = np.array(list(itertools.product(*choices)), dtype=np.uint8)
    syndrome = np.array([1, 0], dtype=np.uint8)
    solutions = every[(model.matrix.of_many(every) == syndrome).all(axis=1)]
    classes = tally(model, log_priors(model, settings), solutions)
    exact = Posterior(model, syndrome, priors_on(model, settings))
    assert len(classes) == 16  # four logical classes for each pattern of flips
    for each in classes:
        assert each.share == pytest.approx(exact.chance(each.solutions[0].values), abs=1e-7)


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        (load_model("surface-5"), {}),
        (load_model("surface-5"), {"osd": False, "tries": 9}),
        (load_model("steane"), {"eps_s": 0.08, "bias": (1, 0, 3)}),
        (load_model("surface-3", cycles=2), {"eps_d": 0.04, "eps_s": 0.04}),
        (load_model("repetition-circuit-3").scaled(8), {}),
        (load_model(HAMMING, priors=np.linspace(0.1, 0.3, 7)), {}),
    ],
    ids=["code", "no-osd", "flips", "cycles", "circuit", "classical"],
)
def test_the_kernel_gives_the_traces_tally(model, changes):
    settings = replace(ENSEMBLE, **changes)
    syndromes = drawn(model, settings, 30)[1]
    many = decode_batch(model, syndromes, settings)
    traces = [run_trace(model, syndrome, settings) for syndrome in syndromes]
    for field in ("values", "iterations", "converged", "used_osd"):
        assert np.array_equal(getattr(many, field), [getattr(t.result, field) for t in traces])
    shares = [trace.result.confidence or np.nan for trace in traces]
    assert many.confidence == pytest.approx(shares, nan_ok=True)
    assert len({len(trace.runs) for trace in traces}) > 1, "Some shots should stop early."
    for trace in traces:
        if trace.tally:
            taken = trace.tally.taken
            assert trace.answer.run is taken.run
            assert np.array_equal(taken.stage.values, trace.result.values)


def test_answers_do_not_depend_on_the_order_or_the_grouping_of_shots(monkeypatch):
    model = load_model("surface-5")
    syndromes = drawn(model, ENSEMBLE, 500)[1]
    forward = decode_batch(model, syndromes, ENSEMBLE)
    monkeypatch.setattr(compiled_ensemble, "_GROUP_BYTES", 1)
    backward = decode_batch(model, syndromes[::-1], ENSEMBLE)
    assert np.array_equal(forward.values, backward.values[::-1])
    assert np.array_equal(forward.confidence, backward.confidence[::-1])


def test_a_simulation_gives_the_same_counts_with_any_number_of_workers():
    task = Task(
        load_model("surface-3"), Channel(0.1, 0.02), replace(ENSEMBLE, eps_s=0.02), "direct", 4
    )
    one, three = (Run([task], Goal(3000), workers=count).wait().counts for count in (1, 3))
    assert one == three
    assert one[task.key].overall.shots > 3000


def test_it_makes_fewer_errors_than_osd_and_doubts_those_that_it_makes():
    model = load_model("bb72")
    settings = replace(ENSEMBLE, eps_d=0.07)
    errors, syndromes = drawn(model, settings, 3000)
    many, once = (decode_batch(model, syndromes, s) for s in (settings, replace(settings, tries=1)))
    wrong, wrong_once = (
        np.array([not is_harmless(model, left) for left in errors ^ each.values])
        for each in (many, once)
    )
    assert wrong.sum() < 0.92 * wrong_once.sum()
    assert many.confidence[wrong].mean() < 0.9 < many.confidence[~wrong].mean()
    assert np.isnan(once.confidence).all()


def test_the_jitter_is_splitmix64_and_leaves_the_impossible_impossible():
    # The published first outputs of the generator from the seed 0.
    assert ensemble.hashed(np.arange(2), 0).tolist() == [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4]
    true = log_priors(load_model("surface-17"), DecoderSettings(bias=(1, 0, 2)))
    jittered = ensemble.priors_of_try(true, 5)
    assert np.array_equal(np.isinf(jittered), np.isinf(true))
    assert np.exp(jittered).sum(axis=1) == pytest.approx(1)
    qubits = np.isfinite(true[:, 1])
    factors = (jittered[qubits, 1::2] - jittered[qubits, :1]) - (true[qubits, 1::2] - true[0, 0])
    assert (factors.mean(), factors.std()) == pytest.approx((0, ensemble.JITTER), abs=0.08)


def test_with_no_solution_there_is_no_tally():
    model, syndrome = load_model("toric-3"), np.eye(1, 18, dtype=np.uint8)
    settings = replace(ENSEMBLE, tries=3)
    one, many = decode(model, syndrome[0], settings), decode_batch(model, syndrome, settings)
    assert (one.converged, one.confidence, one.iterations) == (False, None, 36)
    assert (many.converged[0], many.iterations[0]) == (False, 36)
    assert np.isnan(many.confidence[0])


def test_a_click_needs_no_logical_operators():
    model = load_model(list(load_model("surface-5").code.rows))
    trace = run_trace(model, drawn(model, ENSEMBLE, 1)[1][0], ENSEMBLE)
    assert trace.tally.steps
    assert "logicals" not in vars(model.code)


def test_every_other_preset_goes_back_to_one_try():
    assert preset_of(ENSEMBLE) == "ensemble"
    for name in PRESETS.keys() - {"ensemble"}:
        assert replace(ENSEMBLE, **PRESETS[name].changes).tries == 1


@pytest.mark.parametrize("tries", [0, 257, 2.5, True, "many"])
def test_a_bad_number_of_tries_is_named(tries):
    with pytest.raises(ValueError, match="tries must be a whole number from 1 to 256"):
        DecoderSettings(tries=tries)
