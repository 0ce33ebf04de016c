import csv
import itertools
from collections import Counter
from functools import cache

import numpy as np
import pytest

from dsbp_gui import DecoderSettings, decode, decode_batch
from dsbp_gui.codes.catalogue import catalogue_code
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.judging import Verdict
from dsbp_gui.models.one_shot import as_model
from dsbp_gui.simulation.chunks import run_chunk
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.estimates import estimate
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.noise import Channel, draw
from dsbp_gui.simulation.patterns import Patterns
from dsbp_gui.simulation.planning import next_round
from dsbp_gui.simulation.tasks import Goal
from dsbp_gui.simulation.trials import run_trials
from tests.support import DATA, judged


def measured(curve, eps_d, method, goal, seed=0):
    (task,) = Experiment(curves=(curve,), eps_values=(eps_d,), method=method, seed=seed).tasks
    counts = Counts()
    while chunks := next_round(task, counts, goal):
        counts = sum((run_chunk(task, chunk) for chunk in chunks), counts)
    return estimate(task, counts)


@cache
def exact_rate(curve, eps_d):
    """Decode every syndrome, then weigh every data error with every pattern of flips."""
    code, settings = curve.model.code, curve.settings(eps_d)
    flip = curve.channel(eps_d).flip_rate
    syndromes = np.array(list(itertools.product((0, 1), repeat=code.m)), dtype=np.uint8)
    answers = decode_batch(code, syndromes, settings)
    group = {bytes(code.n)}
    for row in code.dense():
        group |= {(np.frombuffer(member, np.uint8) ^ row).tobytes() for member in group}
    success = 0.0
    for syndrome, guess, converged in zip(
        syndromes, answers.data_errors, answers.converged, strict=True
    ):
        flips = int((code.syndrome(guess) ^ syndrome).sum())
        members = np.frombuffer(b"".join(group), np.uint8).reshape(-1, code.n) ^ guess
        chance = np.array(settings.pauli_prior)[members].prod(axis=1).sum()
        success += converged * chance * flip**flips * (1 - flip) ** (code.m - flips)
    return 1 - success


@pytest.mark.parametrize("method", ["direct", "stratified"])
@pytest.mark.parametrize("bias", [(1, 1, 1), (1, 0, 5)])
def test_intervals_cover_the_exact_rate_as_often_as_they_claim(method, bias):
    decoder = DecoderSettings(bias=bias)
    curve = Curve(model=catalogue_model("shor"), decoder=decoder, eps_s_multiple=1.0)
    truth = exact_rate(curve, 0.12)
    runs = [measured(curve, 0.12, method, Goal(100), seed) for seed in range(200)]
    assert 0.90 <= np.mean([run.low <= truth <= run.high for run in runs]) <= 0.995
    assert np.mean([run.rate for run in runs]) == pytest.approx(truth, rel=0.02)


def test_listed_strata_give_the_exact_rate_under_bias_and_voting():
    decoder = DecoderSettings(bias=(1, 2, 7))
    curve = Curve(model=catalogue_model("five-qubit"), decoder=decoder, eps_s_fixed=0.1, rounds=3)
    found = measured(curve, 0.05, "stratified", Goal(10**9))
    assert found.rate == pytest.approx(exact_rate(curve, 0.05), rel=1e-5)
    assert found.low <= exact_rate(curve, 0.05) <= found.high


@pytest.mark.parametrize("method", ["direct", "stratified"])
@pytest.mark.parametrize(
    "row", list(csv.DictReader((DATA / "curves.csv").read_text().splitlines()))
)
def test_reference_curves(row, method):
    curve = Curve(
        model=catalogue_model("hp129-ds"),
        decoder=DecoderSettings(schedule=row["schedule"]),
        eps_s_fixed=float(row["eps_s"]),
        prior_eps_s=float(row["prior_eps_s"]),
        rounds=int(row["rounds"]),
    )
    found = measured(curve, float(row["eps_d"]), method, Goal(400))
    expected = int(row["errors"]) / int(row["shots"])
    error = np.hypot(found.standard_error, np.sqrt(expected * (1 - expected) / int(row["shots"])))
    assert abs(found.rate - expected) < 3.5 * error


def test_strata_reach_tiny_rates_in_few_shots():
    curve = Curve(model=catalogue_model("hp129-ds"), eps_s_multiple=1.0)
    tiny, usual = (measured(curve, eps_d, "stratified", Goal(100)) for eps_d in (1e-6, 1e-2))
    assert 1e-10 < tiny.rate < 1e-8
    assert tiny.standard_error <= 0.1 * tiny.rate
    assert max(tiny.shots, usual.shots) < 10_000


@pytest.mark.parametrize("method", ["direct", "stratified"])
@pytest.mark.parametrize("limit", [1, 200])
def test_the_shot_limit_holds_and_no_errors_give_an_upper_bound(method, limit):
    found = measured(Curve(model=catalogue_model("bb72")), 1e-6, method, Goal(100, limit))
    assert (found.shots, found.errors, found.rate, found.low) == (limit, 0, 0, 0)
    assert found.high > 0


@pytest.mark.parametrize("method", ["direct", "stratified"])
def test_no_noise_gives_no_errors(method):
    assert measured(Curve(model=catalogue_model("steane")), 0.0, method, Goal()).rate == 0


def test_the_channel_has_the_stated_rates():
    shots = draw(
        catalogue_model("steane"),
        Channel(0.1, 0.2, 3, (1, 0, 3)),
        100_000,
        np.random.default_rng(0),
    )
    seen = Counter(zip(shots.variable.tolist(), shots.value.tolist(), strict=True))
    expected = {(q, w): p for q in range(7) for w, p in ((1, 0.025), (3, 0.075))}
    expected |= {(7 + check, 1): 0.104 for check in range(6)}
    assert {key: n / 100_000 for key, n in seen.items()} == pytest.approx(expected, abs=0.004)
    assert shots.count / 100_000 == pytest.approx(1 - 0.9**7 * 0.896**6, abs=0.005)


def test_listing_gives_each_pattern_once_however_it_is_cut():
    patterns = Patterns.of_channel(catalogue_model("five-qubit"), Channel(0.1, 0.3), 3)
    assert patterns.size == 10 * 27 + 10 * 9 * 4 + 5 * 3 * 6 + 4
    found, total = set(), 0.0
    for start in range(0, patterns.size, 97):
        shots, chances = patterns.listed(start, min(97, patterns.size - start))
        found |= set(shots.faults(np.arange(shots.count)))
        total += chances.sum()
    assert len(found) == patterns.size
    assert {faults.weight for faults in found} == {3}
    assert total == pytest.approx(1)


def test_compiled_verdicts_equal_the_plain_ones():
    code, settings = catalogue_code("shor"), DecoderSettings(eps_d=0.15, eps_s=0.03, osd=False)
    shots = draw(as_model(code), Channel(0.2, 0.03), 400, np.random.default_rng(1))
    expected = []
    for faults in shots.faults(np.arange(shots.count)):
        error, flips = np.split(as_model(code).values(faults), [code.n])
        one = decode(code, code.syndrome(error) ^ flips, settings)
        expected.append(judged(code, error, one.data_error, converged=one.converged))
    assert [
        list(Verdict)[v] for v in run_trials(as_model(code), settings, shots).verdicts
    ] == expected
    assert set(expected) == set(Verdict)


@pytest.mark.parametrize("method", ["direct", "stratified"])
def test_a_vote_that_is_all_but_always_wrong_can_be_simulated(method):
    curve = Curve(model=catalogue_model("five-qubit"), eps_s_fixed=0.999999, rounds=9)
    # A decoder that knows every bit is flipped does as well as one that hears the truth.
    truth = exact_rate(Curve(model=curve.model), 0.1)
    assert measured(curve, 0.1, method, Goal(10_000)).rate == pytest.approx(truth, rel=0.05)
