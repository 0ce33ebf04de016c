"""The tools read a trace's records, so stages that they have never heard of are told truly."""

from dataclasses import replace

import numpy as np
import pytest

from dsbp_gui import DecoderSettings, decode, load_model
from dsbp_gui.analysis.diagnosis import diagnose
from dsbp_gui.analysis.landmarks import marks_of
from dsbp_gui.analysis.narration import position
from dsbp_gui.analysis.playback import Playback
from dsbp_gui.decoding import pipeline
from dsbp_gui.decoding.bp_setup import bp_setups
from dsbp_gui.decoding.messages import log_priors
from dsbp_gui.decoding.settings import SCHEDULES
from dsbp_gui.decoding.stages import PostStage, PostStep
from dsbp_gui.decoding.trace import run_trace
from tests.decoding.printed import assert_printed_formulas_hold
from tests.support import case


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_a_try_with_other_priors_is_stepped_as_if_it_stood_alone(monkeypatch, schedule):
    model = load_model("example")
    first = DecoderSettings(eps_d=0.1, eps_s=0.02, schedule=schedule, max_iterations=2)
    second = replace(first, eps_d=0.4, eps_s=0.3, bias=(5, 1, 1))
    alone = Playback([run_trace(model, "10", second)], None).decodings[0].timeline

    def two_tries(model, settings, priors):
        (plain,) = bp_setups(model, settings, priors)
        yield replace(plain, label="Try 1", trait="the true priors")
        yield replace(plain, label="Try 2", trait="others", log_priors=log_priors(model, second))

    monkeypatch.setattr(pipeline, "bp_setups", two_tries)
    timeline = Playback([run_trace(model, "10", first)], None).decodings[0].timeline
    start = timeline.end_of(2)
    assert position(timeline, timeline.step(start + 1)) == "Try 2 (others), iteration 1"
    for step in range(1, alone.last + 1):
        frame = timeline.frame(start + step)
        assert frame.beliefs == pytest.approx(alone.frame(step).beliefs)
        assert_printed_formulas_hold(timeline, frame)
    assert decode(model, "10", first).values.tolist() == alone.trace.result.values.tolist()


class Oracle(PostStage):
    label = "Oracle"

    def __init__(self, values):
        self.values = values

    def tell(self):
        return PostStep("It thinks."), PostStep("It knows.", estimate=self.values)


def test_a_new_post_processor_needs_no_word_in_any_tool(monkeypatch):
    model = load_model("five-qubit")
    wrong = model.values(model.parse("X1 X2 X3 Z4 X5"))  # the truth, times a logical operator
    monkeypatch.setitem(pipeline.POST_PROCESSORS, "osd", lambda run, syndrome: Oracle(wrong))
    trace, faults = case("five-qubit", "Y4", schedule="parallel", osd=True)
    played = Playback([trace], faults)
    (told,) = played.decodings
    last = told.timeline.frame(told.timeline.last)
    assert told.outcome.headline == "Logical error by Oracle, after 12 iterations"
    assert position(told.timeline, last.step) == "Oracle 2 of 2"
    assert told.caption(last, "moment").sentence == "It knows."
    assert np.array_equal(last.decision, wrong)
    assert "Oracle" in [mark.text for mark in marks_of(played, 0)]
    assert "logical" in [finding.kind for finding in diagnose(trace, faults)]
    assert not trace.result.used_osd
