import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsbp_gui import DecoderSettings, decode
from dsbp_gui.codes import pauli
from dsbp_gui.codes.catalogue import catalogue_code
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.settings import SCHEDULES
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.errors import InputError
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.judging import judge
from dsbp_gui.models.one_shot import as_model
from tests import support

REFERENCE = json.loads((support.DATA / "decodes.json").read_text())


@pytest.mark.parametrize("case", REFERENCE, ids=lambda c: f"{c['code']}-{c['schedule']}")
def test_reference_decodes(case):
    code = catalogue_code(case["code"])
    settings = DecoderSettings(**{key: case[key] for key in ("eps_d", "eps_s", "schedule")})
    trace = run_trace(as_model(code), case["syndrome"], settings)
    result = trace.result
    assert (result.converged, result.iterations) == (case["converged"], case["iterations"])
    assert pauli.to_string(result.data_error) == case["estimate"]
    assert (np.flatnonzero(result.syndrome_error) + 1).tolist() == case["estimated_flips"]
    for snapshot, expected in zip(trace.snapshots, case["first_iterations"], strict=False):
        beliefs = probabilities(snapshot.log_beliefs)
        np.testing.assert_allclose(beliefs[: code.n], expected["data_beliefs"], atol=2e-9)
        np.testing.assert_allclose(beliefs[code.n :, 1], expected["flip_beliefs"], atol=2e-9)


@pytest.mark.parametrize(("name", "eps_s", "tried", "failures"), support.SINGLE_ERROR_TABLE)
def test_single_error_table(name, eps_s, tried, failures):
    code = catalogue_code(name)
    faults = list(support.single_faults(code, flips=eps_s > 0))
    assert len(faults) == tried
    for schedule, expected in zip(SCHEDULES, failures, strict=True):
        settings = DecoderSettings(eps_d=0.001, eps_s=eps_s, schedule=schedule)
        results = [(error, decode(code, syndrome, settings)) for error, syndrome in faults]
        verdicts = [
            support.judged(code, e, r.data_error, converged=r.converged) for e, r in results
        ]
        assert sum(not verdict.is_success for verdict in verdicts) == expected


@given(st.integers(0, 10**6), st.sampled_from(SCHEDULES), st.sampled_from([1.0, 0.6]))
def test_beliefs_equal_those_of_the_algorithms_as_printed(seed, schedule, alpha):
    rng = np.random.default_rng(seed)
    code, syndrome = support.random_code(rng, 12, 6), rng.integers(0, 2, 6)
    settings = DecoderSettings(eps_d=0.1, eps_s=0.03, schedule=schedule, alpha=alpha)
    trace = run_trace(as_model(code), syndrome, settings, past_convergence=True)
    literal = support.literal_beliefs(code, syndrome, 0.1, 0.03, schedule, alpha, 4)
    for snapshot, expected in zip(trace.snapshots, literal, strict=False):
        np.testing.assert_allclose(probabilities(snapshot.log_beliefs)[:12], expected, atol=1e-9)


def test_parallel_oscillates_on_the_five_qubit_code():
    settings = DecoderSettings(eps_d=0.01, schedule="parallel", max_iterations=40)
    trace = run_trace(catalogue_model("five-qubit"), "1111", settings)
    assert [pauli.to_string(s.decision[:5]) for s in trace.snapshots] == ["YYYYY", "IIIII"] * 20


@given(
    rows=st.sampled_from(["ZZII IZZI IIZZ", "XYIII IYZXI IIIXZ", "XYZ", "YXII YIZI YIIY"]),
    schedule=st.sampled_from(SCHEDULES),
    eps_d=st.sampled_from([1e-12, 0.01, 0.3]),
    eps_s=st.sampled_from([0.0, 1e-9, 0.1]),
    bias=st.sampled_from([(1, 1, 1), (1, 0, 9), (5, 2, 1)]),
    seed=st.integers(0, 1000),
)
def test_beliefs_are_exact_without_cycles(rows, schedule, eps_d, eps_s, bias, seed):
    code = support.code_of(rows)
    syndrome = np.random.default_rng(seed).integers(0, 2, code.m)
    settings = DecoderSettings(eps_d=eps_d, eps_s=eps_s, schedule=schedule, bias=bias)
    trace = run_trace(as_model(code), syndrome, settings, past_convergence=True)
    beliefs = probabilities(trace.snapshots[-1].log_beliefs)
    data, flips = support.brute_force_marginals(code, syndrome, *settings.priors(code.n, code.m))
    np.testing.assert_allclose(beliefs[: code.n], data, rtol=1e-8, atol=1e-20)
    np.testing.assert_allclose(beliefs[code.n :, 1], flips, rtol=1e-8, atol=1e-20)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("alpha", [1.0, 0.5])
@pytest.mark.parametrize(
    ("rows", "syndrome", "eps_d", "iterations"),
    [
        ("XZZXI IXZZX XIXZZ ZXIXZ", "1111", 1e-12, 1000),
        ("ZII IZI IIX", "101", 1e-12, 12),
        ("ZI ZI II", "101", 0.01, 50),
        ("XX ZZ", "10", 0.0, 12),
        (" ".join(["X" * 10 + "I" * 36, "Z" * 46] * 400), "1000" * 200, 0.01, 3),
    ],
    ids=["long", "weight-one", "impossible", "no-errors", "800-checks"],
)
def test_hard_cases_stay_finite(rows, syndrome, eps_d, iterations, schedule, alpha):
    settings = DecoderSettings(
        eps_d=eps_d, schedule=schedule, max_iterations=iterations, alpha=alpha
    )
    trace = run_trace(support.model_of(rows), syndrome, settings, past_convergence=True)
    for snapshot in trace.snapshots:
        values = (snapshot.to_check, snapshot.to_variable, probabilities(snapshot.log_beliefs))
        assert all(np.isfinite(value).all() for value in values)
    assert not trace.result.syndrome_error.any()


@pytest.mark.parametrize(
    ("error", "estimate", "converged", "verdict"),
    [
        ("ZIIIIIIII", "ZIIIIIIII", True, "corrected"),
        ("ZIIIIIIII", "IZIIIIIII", True, "degenerate"),
        ("XXXIIIIII", "IIIIIIIII", True, "logical"),
        ("XIIIIIIII", "e1", True, "residual"),
        ("ZIIIIIIII", "ZIIIIIIII", False, "not-converged"),
    ],
)
def test_verdicts(error, estimate, converged, verdict):
    model = catalogue_model("shor")
    operators = (model.values(model.parse(text)) for text in (error, estimate))
    assert judge(model, *operators, converged=converged) == verdict


def test_ties_go_to_the_first_pauli_and_to_a_flip():
    assert decode(support.code_of("X"), "1", DecoderSettings()).data_error.tolist() == [pauli.Y]
    even = DecoderSettings(eps_d=0.75, eps_s=0.5, max_iterations=1)
    assert decode(support.code_of("X"), "0", even).syndrome_error.tolist() == [1]


def test_a_check_on_no_qubit_settles_its_own_flip():
    settings = DecoderSettings(flip_priors={0: 0.5}, eps_s=0.1)
    assert decode(support.code_of("I"), "0", settings).syndrome_error.tolist() == [0]


def test_an_erased_qubit_takes_the_blame():
    settings = DecoderSettings(qubit_priors={0: (1, 1, 1, 1), 1: (1, 1, 1, 1)})
    code, error = catalogue_code("five-qubit"), pauli.from_string("XZIII")
    assert decode(code, code.syndrome(error), settings).data_error.tolist() == error.tolist()
    assert (
        decode(code, code.syndrome(error), DecoderSettings()).data_error.tolist() != error.tolist()
    )


@pytest.mark.parametrize(
    "change",
    [
        {"eps_d": -0.1},
        {"eps_d": float("nan")},
        {"eps_d": "0.1"},
        {"eps_s": 1.5},
        {"schedule": "flooding"},
        {"max_iterations": 0},
        {"max_iterations": 2.5},
        {"alpha": 0},
        {"alpha": "auto"},
        {"osd": "yes"},
        {"bias": (0, 0, 0)},
        {"bias": (1, -1, 1)},
        {"qubit_priors": 3},
    ],
)
def test_bad_settings_name_their_field(change):
    with pytest.raises(InputError, match=next(iter(change))):
        DecoderSettings(**change)


def test_the_trace_loads_without_numba():
    program = "import sys, dsbp_gui.decoding.trace; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
