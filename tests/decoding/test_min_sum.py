import itertools
import math

import numpy as np
import pytest
import scipy.sparse
import stim
from ldpc import BpDecoder

from dsbp_gui import DecoderSettings, decode, decode_batch, load_code, load_model
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.decoding.settings import SCHEDULES
from dsbp_gui.decoding.trace import run_trace
from tests.decoding.printed import assert_printed_formulas_hold
from tests.support import anticommute

RULES = [("sum-product", 1.0), ("min-sum", 1.0), ("min-sum", 0.625)]


def circuit_shots(name, count):
    model = load_model(name)
    lit = stim.Circuit(model.circuit).compile_detector_sampler(seed=4).sample(count)
    return model, lit[lit.any(axis=1)].astype(np.uint8)


@pytest.mark.parametrize(("rule", "scaling"), RULES)
@pytest.mark.parametrize(("schedule", "theirs"), [("parallel",) * 2, ("serial-variable", "serial")])
def test_binary_models_give_ldpcs_beliefs_and_decisions(rule, scaling, schedule, theirs):
    model, shots = circuit_shots("surface-circuit-3-p0.01", 80)
    entries = (np.ones(model.edges, np.uint8), (model.edge_check, model.edge_variable))
    peer = BpDecoder(
        scipy.sparse.csr_matrix(entries),
        error_channel=model.chances.tolist(),
        max_iter=12,
        schedule=theirs,
        bp_method={"min-sum": "minimum_sum", "sum-product": "product_sum"}[rule],
        ms_scaling_factor=scaling,
    )
    settings = DecoderSettings(schedule=schedule, rule=rule, scaling=scaling)
    many, failures = decode_batch(model, shots, settings), 0
    for shot, lit in enumerate(shots):
        wanted, trace = peer.decode(lit), run_trace(model, lit, settings)
        beliefs = trace.snapshots[-1].log_beliefs
        assert beliefs[:, 0] - beliefs[:, 1] == pytest.approx(peer.log_prob_ratios, abs=1e-6)
        # Min-sum meets exact ties, which rounding settles there and a convention here.
        clear = np.abs(peer.log_prob_ratios) > 1e-4
        for values in (trace.result.values, many.values[shot]):
            assert np.array_equal(values[clear], wanted[clear])
        assert (trace.result.converged, trace.result.iterations) == (peer.converge, peer.iter)
        failures += not peer.converge
    assert failures > 0


def test_min_sum_on_qubits_is_the_rule_as_stated():
    code, syndrome, scaling = load_code("five-qubit-ds"), [1, 0, 1, 1, 0], 0.8
    rows, prior, flip = code.dense().tolist(), [0.94, 0.01, 0.02, 0.03], math.log(0.999 / 0.001)
    edges = [(m, n) for m in range(code.m) for n in range(code.n) if rows[m][n]]
    answers = dict.fromkeys(edges, 0.0)

    def belief(n, but=None):
        own = [edge for edge in edges if edge[1] == n and edge != but]
        return [
            p * math.exp(-sum(answers[e] * anticommute(w, rows[e[0]][n]) for e in own))
            for w, p in enumerate(prior)
        ]

    settings = DecoderSettings(
        eps_d=0.06,
        bias=(1, 2, 3),
        eps_s=0.001,
        schedule="parallel",
        rule="min-sum",
        scaling=scaling,
        max_iterations=4,
    )
    trace = run_trace(load_model(code), syndrome, settings, past_convergence=True)
    for snapshot in trace.snapshots:
        sent = {}
        for m, n in edges:
            q = belief(n, but=(m, n))
            sent[m, n] = math.log((even := q[0] + q[rows[m][n]]) / (sum(q) - even))
        for m, n in edges:
            others = [flip, *(sent[e] for e in edges if e[0] == m and e[1] != n)]
            answers[m, n] = (
                scaling * (-1) ** syndrome[m] * np.prod(np.sign(others)) * min(map(abs, others))
            )
        assert np.exp(snapshot.log_beliefs[: code.n]) == pytest.approx(
            np.array([*map(belief, range(code.n))])
        )


@pytest.mark.parametrize(
    ("name", "cycles", "schedule", "options"),
    [
        (*model, schedule, options)
        for model, schedule, options in itertools.product(
            [("surface-3", 2), ("hp129-ds", 0), ("colour-circuit-3", 0), ("hamming", 0)],
            SCHEDULES,
            [
                {"rule": "min-sum", "scaling": 0.73, "eps_s": 0.013},
                {"rule": "min-sum", "scaling": 0.9, "alpha": 0.83, "osd": True},
                {"alpha": 0.83, "osd": True},
            ],
        )
    ],
)
def test_the_kernel_follows_the_trace(name, cycles, schedule, options):
    model, rng = load_model(name, cycles=cycles), np.random.default_rng(2)
    settings = DecoderSettings(eps_d=0.02, schedule=schedule, max_iterations=5, **options)
    hit = rng.random((16, model.variables)) < 2.5 / model.variables
    values = hit * np.where(model.binary, 1, rng.integers(1, 4, hit.shape))
    syndromes = model.matrix.of_many(values.astype(np.uint8))
    many = decode_batch(model, syndromes, settings)
    for shot, syndrome in enumerate(syndromes):
        one = decode(model, syndrome, settings)
        assert (one.iterations, one.values.tolist()) == (
            many.iterations[shot],
            many.values[shot].tolist(),
        )
        assert np.array_equal(one.observables, many.observables[shot])


def test_formulas_give_the_numbers_that_were_sent_even_when_they_are_huge():
    model = load_model("toric-3")
    settings = DecoderSettings(rule="min-sum", max_iterations=60, eps_d=1e-9)
    timeline = Timeline(run_trace(model, np.zeros(18), settings, past_convergence=True))
    frame = timeline.frame(timeline.last)
    assert np.abs(frame.to_variable).max() > 710
    assert_printed_formulas_hold(timeline, frame)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"scaling": 0.5}, "is for the rule min-sum"),
        ({"rule": "min-sum", "scaling": 0}, "above 0"),
        ({"rule": "max-product"}, "choose sum-product, min-sum"),
    ],
)
def test_no_option_turns_into_another(options, cause):
    with pytest.raises(ValueError, match=cause):
        DecoderSettings(**options)
