"""Kernel, trace and printed formulas agree, for every declared option and every pair of them."""

import numpy as np
import pytest

from dsbp_gui import DecoderSettings, decode, load_model
from dsbp_gui.analysis.playback import Playback
from dsbp_gui.decoding.batch import decoder, tables
from dsbp_gui.decoding.batch.cache import sources_of
from dsbp_gui.decoding.settings import OPTIONS
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.errors import InputError
from tests.decoding.printed import assert_printed_formulas_hold
from tests.decoding.variants import BY_OPTION, PAIRS, VARIANTS, named

BASE = {"eps_d": 0.061, "eps_s": 0.023, "max_iterations": 4}
# Flips that are folded into their checks, flips on two checks, and no qubits at all.
MODELS = [("five-qubit-ds", 0), ("surface-3", 1), ("repetition-circuit-3", 0)]


def syndromes_of(model, count):
    rng = np.random.default_rng(5)
    hit = rng.random((count, model.variables)) < 2.5 / model.variables
    values = hit * np.where(model.binary, 1, rng.integers(1, 4, hit.shape))
    return model.matrix.of_many(values.astype(np.uint8))


def hard_trace(changes):
    """Of a shot on which plain BP does not converge."""
    return run_trace(load_model("example"), "10", DecoderSettings(**BASE | changes))


@pytest.mark.parametrize("name", OPTIONS)
def test_each_option_has_a_value_to_test_and_it_makes_a_difference(name):
    def course(changes):
        trace = hard_trace(changes)
        return len(trace.stages), [each.log_beliefs.tolist() for each in trace.snapshots]

    assert BY_OPTION[name], "Add a valid value to TYPED in variants.py."
    for changes in BY_OPTION[name]:
        assert course(changes) != course({n: v for n, v in changes.items() if n != name})


@pytest.mark.parametrize("changes", [{}, *VARIANTS, *PAIRS], ids=named)
def test_each_form_of_the_kernel_gives_the_traces_answers_or_refuses(monkeypatch, changes):
    settings = DecoderSettings(**BASE | changes)
    forms = [form for form in tables.ABILITIES if not tables.beyond(form, settings)]
    if not forms:
        with pytest.raises(InputError, match="fast decoder cannot do"):
            decoder.BatchDecoder(load_model("example"), settings)
    for name, cycles in MODELS:
        model = load_model(name, cycles=cycles)
        syndromes = syndromes_of(model, 12)
        expected = [decode(model, syndrome, settings) for syndrome in syndromes]
        for first in range(len(forms)):
            monkeypatch.setattr(decoder, "able_forms", lambda _, slower=forms[first:]: slower)
            many = decoder.BatchDecoder(model, settings).decode(syndromes)
            assert many.values.tolist() == [one.values.tolist() for one in expected]
            assert many.iterations.tolist() == [one.iterations for one in expected]
            assert many.converged.tolist() == [one.converged for one in expected]
            assert many.used_osd.tolist() == [one.used_osd for one in expected]
            shares = [one.confidence or np.nan for one in expected]
            assert many.confidence == pytest.approx(shares, abs=1e-9, nan_ok=True)


def test_the_models_reach_every_form_of_the_kernel():
    models = [load_model(name, cycles=cycles) for name, cycles in MODELS]
    decoders = [DecoderSettings(**BASE | changes) for changes in VARIANTS]
    able = [s for s in decoders if not all(tables.beyond(form, s) for form in tables.ABILITIES)]
    forms = {decoder.BatchDecoder(model, each).tables.form for model in models for each in able}
    assert forms == set(tables.ABILITIES)


@pytest.mark.parametrize("changes", [{}, *VARIANTS, *PAIRS], ids=named)
def test_the_trace_is_told_truly_at_every_kind_of_step(changes):
    trace = hard_trace(changes)
    direct = decode(trace.model, trace.syndrome, trace.settings)
    assert direct.values.tolist() == trace.result.values.tolist()
    (told,) = Playback([trace], None).decodings
    timeline = told.timeline
    steps = np.random.default_rng(0).integers(0, timeline.last, 6).tolist()
    for frame in map(timeline.frame, [0, *steps, timeline.last]):
        assert told.caption(frame, "message").sentence.endswith(".")
        assert_printed_formulas_hold(timeline, frame)
    assert frame.decision.tolist() == direct.values.tolist()


@pytest.mark.parametrize("changes", VARIANTS, ids=named)
def test_the_shortened_formulas_of_a_heavy_check_hold_too(changes):
    model = load_model(np.ones((1, 20), dtype=int), priors=np.linspace(0.01, 0.2, 20))
    (told,) = Playback([run_trace(model, "1", DecoderSettings(**BASE | changes))], None).decodings
    assert_printed_formulas_hold(told.timeline, told.timeline.frame(told.timeline.last))


@pytest.mark.parametrize("module", ["kernel", "osd", "judging"])
def test_a_kernels_cache_is_keyed_on_no_more_than_it_is_compiled_from(module):
    sources = set(sources_of(f"dsbp_gui.decoding.batch.{module}"))
    assert "dsbp_gui.decoding.batch.tables" in sources
    outside = {name for name in sources if not name.startswith("dsbp_gui.decoding.batch.")}
    assert outside <= {"dsbp_gui.decoding.numerics", "dsbp_gui.codes.arrays"}
