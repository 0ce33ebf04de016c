import itertools

import numpy as np
import pytest
import stim

from dsbp_gui import DecoderSettings, decode, decode_batch, load_code, load_model
from dsbp_gui.codes.pauli import to_string
from dsbp_gui.decoding.exact import exact_answer
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.settings import SCHEDULES
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.judging import judge
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.noise import Channel, draw
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.tasks import Goal
from tests.support import code_of


def sampled(model, channel, count):
    shots = draw(model, channel, count, np.random.default_rng(0))
    values = np.zeros((count, model.variables), dtype=np.uint8)
    values[shots.shot, shots.variable] = shots.value
    return values


def rate_of(model, eps, method, goal, **decoder):
    curve = Curve(model=model, decoder=DecoderSettings(**decoder), eps_s_multiple=1)
    experiment = Experiment(curves=(curve,), eps_values=(eps,), method=method, goal=goal)
    return experiment.points(0, Run(experiment.tasks, goal).wait().counts)[0].estimate


def test_marginals_on_a_tree_are_those_of_measuring_every_history():
    """One check, ZZ, measured twice and read out. The graph is a tree, so BP is exact too."""
    model = load_model(code_of("ZZ"), cycles=2)
    settings = DecoderSettings(eps_d=0.2, eps_s=0.1, bias=(1, 2, 3), schedule="serial")
    qubit, flip = np.array([0.8, 0.2 / 6, 0.4 / 6, 0.6 / 6]), (0.9, 0.1)
    chances = np.zeros((8, 4))
    for history in itertools.product(*[range(4), range(4), range(2)] * 2, range(4), range(4)):
        odd = [sum(value in (1, 2) for value in history[3 * t : 3 * t + 2]) for t in range(3)]
        measured = (np.add(np.cumsum(odd), [history[2], history[5], 0])) % 2
        if measured.tolist() == [1, 0, 1]:
            weights = [(flip if i % 3 == 2 else qubit)[value] for i, value in enumerate(history)]
            chances[range(8), history] += np.prod(weights)
    chances /= chances.sum(axis=1, keepdims=True)
    syndrome = np.ones(3, dtype=np.uint8)
    assert model.record(syndrome).ravel().tolist() == [1, 0, 1]
    assert exact_answer(model, syndrome, settings).marginals == pytest.approx(chances)
    trace = run_trace(model, syndrome, settings, past_convergence=True)
    assert probabilities(trace.snapshots[-1].log_beliefs) == pytest.approx(chances)


@pytest.mark.parametrize("name", ["five-qubit", "surface-3"])
def test_a_stim_circuit_of_the_experiment_has_the_same_detectors(name):
    code, cycles, count, eps_d, eps_s = load_code(name), 3, 40_000, 0.06, 0.03
    x, y, z = eps_d * np.array([1, 2, 5]) / 8

    def product(row):
        return "*".join(f"{letter}{qubit}" for qubit, letter in enumerate(row) if letter != "I")

    checks = " ".join(map(product, code.rows))
    # A spare qubit for each logical qubit lets its X and its Z be measured together.
    logicals = [to_string(row) for row in code.logicals]
    both = " ".join(
        f"{product(row)}*{spare}{code.n}" for row, spare in zip(logicals, "XZ", strict=True)
    )
    lines = [f"MPP {both}", f"MPP {checks}"]
    for layer in range(cycles + 1):
        lines += [f"PAULI_CHANNEL_1({x},{y},{z}) " + " ".join(map(str, range(code.n)))]
        lines += [f"MPP({eps_s * (layer < cycles)}) {checks}"]
        lines += [f"DETECTOR rec[{c - code.m}] rec[{c - 2 * code.m}]" for c in range(code.m)]
    back = 4 + code.m * (cycles + 2)
    lines += [
        f"MPP {both}",
        *(f"OBSERVABLE_INCLUDE({i}) rec[{i - 2}] rec[{i - back}]" for i in (0, 1)),
    ]
    theirs = (
        stim.Circuit("\n".join(lines))
        .compile_detector_sampler(seed=1)
        .sample(count, append_observables=True)
    )

    model = load_model(code, cycles=cycles)
    values = sampled(model, Channel(eps_d, eps_s, bias=(1, 2, 5)), count)
    ours = np.array([np.append(model.syndrome(own), model.observables.of(own)) for own in values])
    # How often each detector or observable fires, and each pair together.
    first, second = (each.T.astype(float) @ each / count for each in (ours, theirs))
    assert (np.abs(first - second) < 4.5 * np.sqrt((first + second) / count)).all()


@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("options", [{}, {"osd": True, "bias": (1, 1, 4)}, {"alpha": 0.8}])
def test_trace_and_kernel_agree(schedule, options):
    model, single = (
        load_model("steane", cycles=2),
        {"qubit_priors": {8: (1, 1, 1, 2)}, "flip_priors": {7: 0.3}},
    )
    settings = DecoderSettings(
        eps_d=0.03, eps_s=0.02, schedule=schedule, max_iterations=5, **single, **options
    )
    syndromes = [model.syndrome(own) for own in sampled(model, Channel(0.05, 0.05), 50)]
    many, ones = (
        decode_batch(model, syndromes, settings),
        [decode(model, s, settings) for s in syndromes],
    )
    assert many.iterations.tolist() == [one.iterations for one in ones]
    assert np.array_equal(many.values, [one.values for one in ones])


@pytest.mark.parametrize(
    ("name", "cycles", "eps", "sizes", "plain", "with_osd", "shots"),
    [
        ("steane", 3, 0.01, (46, 24, 132), 0.0171, 0.0087, 40_000),
        ("surface-3", 3, 0.02, (60, 32, 144), 0.216, 0.0351, 40_000),
        ("surface-5", 5, 0.02, (270, 144, 720), 0.493, 0.0127, 40_000),
        ("surface-7", 7, 0.02, (728, 384, 2016), 0.759, 0.0042, 30_000),
        ("bb72", 6, 0.02, (936, 504, 3888), 0.0140, 0.0068, 6000),
    ],
)
def test_the_reference_rates(name, cycles, eps, sizes, plain, with_osd, shots):
    model = load_model(name, cycles=cycles)
    assert (model.variables, model.checks, model.edges) == sizes
    for osd, expected in ((False, plain), (True, with_osd)):
        found = rate_of(model, eps, "direct", Goal(2000, 20_000), osd=osd)
        error = np.hypot(found.standard_error, np.sqrt(expected * (1 - expected) / shots))
        assert abs(found.rate - expected) < 3 * error


def test_both_estimators_agree():
    model = load_model("surface-3", cycles=3)
    direct, strata = (
        rate_of(model, 0.004, m, Goal(400), osd=True) for m in ("direct", "stratified")
    )
    assert abs(direct.rate - strata.rate) < 3 * np.hypot(
        direct.standard_error, strata.standard_error
    )


@pytest.mark.parametrize(
    ("estimate", "verdict"),
    [
        ("X1@1", "corrected"),
        ("X1@2 e6@1", "corrected"),
        ("X3@1 X5@1 X7@1", "degenerate"),
        ("X2@1 X3@1", "logical"),
    ],
)
def test_success_is_judged_by_the_net_error(estimate, verdict):
    model = load_model("steane", cycles=2)
    truth, other = (model.values(model.parse(text)) for text in ("X1@1", estimate))
    assert np.array_equal(model.syndrome(truth), model.syndrome(other))
    assert judge(model, truth, other, converged=True) == verdict


def test_faults_are_typed_with_their_cycle():
    model = load_model("five-qubit", cycles=2)
    assert model.describe(model.parse("IIXII@3, z1 @ 2; e4")) == "e4@1 Z1@2 X3@3"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("X1@4", "3 is the readout"),
        ("X1@0", "1 to 2"),
        ("X1@", "X1@1"),
        ("e1@3", "perfect"),
        ("X6@1", "1 to 5"),
    ],
)
def test_a_bad_fault_is_explained(text, cause):
    with pytest.raises(ValueError, match=cause):
        load_model("five-qubit", cycles=2).parse(text)


@pytest.mark.parametrize(
    ("name", "cycles", "cause"),
    [
        ("bb144", 138, "at most 137"),
        ("toric-100", 1, "no cycles"),
        ("steane", 10**9, "1,000"),
        ("steane", 2.5, "2.5"),
        ("steane", -1, "-1"),
    ],
)
def test_too_many_cycles_are_refused_before_anything_is_built(name, cycles, cause, monkeypatch):
    monkeypatch.setattr("dsbp_gui.models.cycles.Cycles", None)
    with pytest.raises(ValueError, match=cause):
        load_model(name, cycles=cycles)


def test_counts_of_different_cycles_are_kept_apart():
    models = [in_cycles(load_model("steane"), cycles) for cycles in range(3)]
    experiment = Experiment(curves=tuple(Curve(model=each) for each in models), eps_values=(0.1,))
    assert len({task.strong_id for task in experiment.tasks}) == 3
