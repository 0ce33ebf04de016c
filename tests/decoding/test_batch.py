import json
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from dsbp_gui import DecoderSettings, decode, decode_batch
from dsbp_gui.codes import pauli
from dsbp_gui.codes.catalogue import catalogue_code
from dsbp_gui.decoding.batch import kernel
from dsbp_gui.decoding.batch import osd as compiled_osd
from dsbp_gui.decoding.batch.arithmetic import BITS_PER_NAT
from dsbp_gui.decoding.batch.decoder import BatchDecoder
from dsbp_gui.decoding.batch.one_try import OSD_MEMORY
from dsbp_gui.decoding.messages import log_priors
from dsbp_gui.decoding.osd import ordered_statistics
from dsbp_gui.decoding.settings import PRESETS, SCHEDULES
from dsbp_gui.errors import InputError
from dsbp_gui.models.catalogue import catalogue_model
from tests import support
from tests.decoding.drawing import drawn


def shots(code, eps_d, eps_s, count, seed=0):
    rng = np.random.default_rng(seed)
    hit = rng.random((count, code.n)) < eps_d
    errors = (rng.integers(1, 4, hit.shape) * hit).astype(np.uint8)
    flips = rng.random((count, code.m)) < eps_s
    return errors, np.array([code.syndrome(error) for error in errors]) ^ flips


def disagreements(code, syndromes, settings):
    many = decode_batch(code, syndromes, settings)
    count = 0
    for shot, syndrome in enumerate(syndromes):
        one = decode(code, syndrome, settings)
        count += not (
            (one.converged, one.iterations) == (many.converged[shot], many.iterations[shot])
            and one.used_osd == many.used_osd[shot]
            and np.array_equal(one.data_error, many.data_errors[shot])
            and np.array_equal(one.syndrome_error, many.syndrome_errors[shot])
        )
    return count


def test_reference_decodes():
    for case in json.loads((support.DATA / "decodes.json").read_text()):
        settings = DecoderSettings(**{key: case[key] for key in ("eps_d", "eps_s", "schedule")})
        syndrome = [int(bit) for bit in case["syndrome"]]
        many = decode_batch(catalogue_code(case["code"]), [syndrome], settings)
        assert (many.converged[0], many.iterations[0]) == (case["converged"], case["iterations"])
        assert pauli.to_string(many.data_errors[0]) == case["estimate"]
        assert (np.flatnonzero(many.syndrome_errors[0]) + 1).tolist() == case["estimated_flips"]


@given(
    seed=st.integers(0, 10**6),
    schedule=st.sampled_from(SCHEDULES),
    eps_s=st.sampled_from([0.0, 1e-7, 0.03]),
    alpha=st.sampled_from([1.0, 1.0, 0.75, "adaptive"]),
    bias=st.sampled_from([(1, 1, 1), (1, 2, 9), (3, 0, 1)]),
    osd=st.booleans(),
)
def test_trace_and_kernel_agree_on_random_codes(seed, schedule, eps_s, alpha, bias, osd):
    rng = np.random.default_rng(seed)
    code = support.random_code(rng, int(rng.integers(4, 12)), int(rng.integers(2, 7)))
    settings = DecoderSettings(
        eps_d=0.07,
        eps_s=eps_s,
        schedule=schedule,
        alpha=alpha,
        bias=bias,
        osd=osd,
        max_iterations=4,
    )
    assert disagreements(code, shots(code, 0.1, eps_s, 40, seed)[1], settings) == 0


@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize(("prior_d", "prior_s"), [(0.01, 0.01), (0.01, 0), (1e-12, 1e-12)])
def test_trace_and_kernel_agree_on_the_papers_code(schedule, prior_d, prior_s):
    code = catalogue_code("hp129-ds")
    settings = DecoderSettings(eps_d=prior_d, eps_s=prior_s, schedule=schedule)
    assert disagreements(code, shots(code, 0.01, 0.01 * bool(prior_s), 80)[1], settings) <= 1


@pytest.mark.parametrize("schedule", SCHEDULES)
@pytest.mark.parametrize("eps_s", [0, 0.1])
def test_heavy_checks_and_heavy_qubits_do_not_overflow(schedule, eps_s):
    heavy_checks = support.code_of(f"{'X' * 600} {'Z' * 600} {'ZZ' + 'I' * 598}")
    heavy_qubits = support.code_of(" ".join(["XZZXI IXZZX XIXZZ ZXIXZ"] * 200))
    for code, eps_d in ((heavy_checks, 0.6), (heavy_qubits, 0.1)):
        settings = DecoderSettings(eps_d=eps_d, eps_s=eps_s, schedule=schedule, max_iterations=2)
        assert disagreements(code, shots(code, 0.1, eps_s, 6)[1], settings) == 0


def test_a_result_does_not_depend_on_its_neighbours_in_the_lanes():
    code, settings = catalogue_code("hp129-ds"), DecoderSettings(eps_s=0.01)
    syndromes = shots(code, 0.02, 0.02, 300)[1]
    forward, backward = (decode_batch(code, s, settings) for s in (syndromes, syndromes[::-1]))
    assert np.array_equal(forward.data_errors, backward.data_errors[::-1])
    assert np.array_equal(forward.iterations, backward.iterations[::-1])


def test_memory_rescues_the_surface_code():
    code = catalogue_code("surface-5")
    errors, syndromes = shots(code, 0.08, 0, 3000)

    def rate(**options):
        many = decode_batch(code, syndromes, DecoderSettings(eps_d=0.08, **options))
        verdicts = map(
            lambda e, g, c: support.judged(code, e, g, converged=c),
            errors,
            many.data_errors,
            many.converged,
        )
        return np.mean([not verdict.is_success for verdict in verdicts])

    assert rate(max_iterations=50) == pytest.approx(0.39, abs=0.05)
    assert rate(max_iterations=50, alpha="adaptive") == pytest.approx(0.24, abs=0.05)
    assert rate(**PRESETS["memory"].changes) == pytest.approx(0.041, abs=0.015)


@pytest.mark.parametrize("eps_s", [0, 0.03])
def test_osd_explains_every_possible_syndrome_and_only_acts_on_failures(eps_s):
    code = catalogue_code("toric-4")
    syndromes = shots(code, 0.1, eps_s, 300)[1]
    alone = decode_batch(code, syndromes, DecoderSettings(eps_d=0.1, eps_s=eps_s))
    many = decode_batch(code, syndromes, DecoderSettings(eps_d=0.1, eps_s=eps_s, osd=True))
    explained = np.array([code.syndrome(e) for e in many.data_errors]) ^ many.syndrome_errors
    assert np.array_equal(explained, syndromes)
    assert many.converged.all()
    assert many.used_osd.sum() > 30
    assert np.mean(many.used_osd != alone.converged) > 0.99
    assert many.syndrome_errors.any() == bool(eps_s)


def test_osd_gives_up_on_an_impossible_syndrome():
    code, settings = support.code_of("ZZ ZZ"), DecoderSettings(osd=True)
    assert not decode_batch(code, [[1, 0]], settings).converged[0]
    assert not decode(code, [1, 0], settings).converged


def test_shapes():
    code = catalogue_code("steane")
    assert decode_batch(code, np.zeros((0, 6)), DecoderSettings()).data_errors.shape == (0, 7)
    with pytest.raises(InputError, match="length 5"):
        decode_batch(code, np.zeros((3, 5)), DecoderSettings())


@given(seed=st.integers(0, 10**6), schedule=st.sampled_from(SCHEDULES), osd=st.booleans())
def test_trace_and_kernel_agree_under_single_priors(seed, schedule, osd):
    rng = np.random.default_rng(seed)
    code = support.random_code(rng, 9, 6)
    weights = [(1, 1, 1, 1), (9, 0, 2, 0), tuple(rng.random(4))]
    settings = DecoderSettings(
        eps_d=0.07,
        eps_s=rng.choice([0, 0.02]),
        schedule=schedule,
        osd=osd,
        max_iterations=4,
        qubit_priors=dict(zip(rng.permutation(9).tolist(), weights, strict=False)),
        flip_priors=dict(zip(rng.permutation(6).tolist(), (0.4, 0.1, 0.003), strict=False)),
    )
    assert disagreements(code, shots(code, 0.15, 0.05, 40, seed)[1], settings) == 0


def test_the_kernel_blames_erased_qubits_and_a_doubtful_bit():
    code, error = catalogue_code("five-qubit"), pauli.from_string("XZIII")
    erased = DecoderSettings(qubit_priors={0: (1, 1, 1, 1), 1: (1, 1, 1, 1)})
    assert decode_batch(code, [code.syndrome(error)], erased).data_errors.tolist() == [
        [1, 3, 0, 0, 0]
    ]
    doubtful = decode_batch(code, [[0, 0, 0, 1]], DecoderSettings(flip_priors={3: 0.4}))
    assert (doubtful.syndrome_errors.tolist(), doubtful.data_errors.any()) == (
        [[0, 0, 0, 1]],
        False,
    )


@pytest.mark.parametrize("osd", [False, True])
def test_a_stop_flag_ends_a_run_that_is_under_way(monkeypatch, osd):
    """No error gives this syndrome, so each shot takes every iteration: seconds in all."""
    settings = DecoderSettings(max_iterations=10_000, osd=osd)
    decoder, stop = BatchDecoder(catalogue_model("toric-3"), settings), np.zeros(1, bool)
    syndromes = np.tile(np.eye(1, 18, dtype=np.uint8), (10_000, 1))
    run, outputs = kernel.run, []
    monkeypatch.setattr(kernel, "run", lambda *given: outputs.append(given[3]) or run(*given))
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(decoder.decode, syndromes, stop)
        support.eventually(lambda: outputs and outputs[0].iterations.any())
        stop[0] = True
    assert 0 < np.count_nonzero(running.result().iterations) < 5000


@pytest.mark.parametrize(
    ("name", "priors", "count"),
    [
        ("surface-13", {"eps_d": 0.16}, 25),
        ("surface-25", {"eps_d": 0.17}, 6),  # the sets of slots take two blocks, and then more
        ("toric-24", {"eps_d": 0.17}, 5),
        ("bb144", {"eps_s": 0.04}, 25),
        ("surface-9", {"eps_d": 0.2, "bias": (1, 0, 3)}, 60),
        ("surface-9", {"eps_d": 0.2, "bias": (1, 5, 30), "eps_s": 0.01}, 40),
        ("surface-9", {"qubit_priors": dict.fromkeys(range(0, 81, 5), (1, 2, 1, 3))}, 40),
        ("surface-circuit-5", {"flip_priors": dict.fromkeys(range(0, 1600, 40), 0.3)}, 25),
    ],
)
def test_compiled_osd_gives_the_plain_ones_answer_from_the_same_beliefs(
    monkeypatch, name, priors, count
):
    model, settings = catalogue_model(name), DecoderSettings(**{"eps_d": 0.1} | priors, osd=True)
    syndromes, seen, solve = drawn(model, settings, count)[1], [], compiled_osd.solve
    monkeypatch.setattr(
        compiled_osd, "solve", lambda *given: (seen.append(given[2]), solve(*given))
    )
    many, priors = BatchDecoder(model, settings).decode(syndromes), log_priors(model, settings)
    swaps = 0
    for shot in np.flatnonzero(many.used_osd):
        of_faults = seen[0].log_beliefs[shot].T.astype(np.float64) / BITS_PER_NAT
        beliefs = priors.copy()
        beliefs[:, 1 : 1 + of_faults.shape[1]] = of_faults
        plain = ordered_statistics(model.matrix, syndromes[shot], beliefs, priors)
        assert np.array_equal(many.values[shot], plain.values)
        swaps += plain.swapped_in is not None
    assert swaps >= 3


def test_workers_share_one_allowance_of_memory_for_osd(monkeypatch):
    model, inside, most = catalogue_model("surface-5"), [], []

    def solve(*_):
        inside.append(None)
        most.append(len(inside))
        time.sleep(0.05)
        inside.pop()

    monkeypatch.setattr(compiled_osd, "solve", solve)
    monkeypatch.setattr(OSD_MEMORY, "total", 2 * compiled_osd.bytes_needed(model.checks))
    decoder = BatchDecoder(model, DecoderSettings(eps_d=0.1, osd=True))
    syndromes = shots(model.code, 0.1, 0, 40)[1]
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(decoder.decode, [syndromes] * 8))
    assert (len(most), max(most)) == (8, 2)
