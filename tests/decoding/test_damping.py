import math

import numpy as np
import pytest

from dsbp_gui import DecoderSettings, load_model
from dsbp_gui.analysis.playback import Playback
from dsbp_gui.decoding.settings import SCHEDULES
from dsbp_gui.decoding.trace import run_trace
from tests.support import case


@pytest.mark.parametrize("schedule", SCHEDULES)
def test_an_answer_whose_inputs_never_change_closes_in_on_the_undamped_one(schedule):
    model = load_model(np.ones((1, 2), dtype=int), priors=[0.1, 0.2])
    settings = DecoderSettings(damping=0.3, schedule=schedule, max_iterations=4)
    undamped = np.array([-math.log(0.8 / 0.2), -math.log(0.9 / 0.1)])
    trace = run_trace(model, "1", settings, past_convergence=True)
    for number, snapshot in enumerate(trace.snapshots, 1):
        assert snapshot.to_variable == pytest.approx((1 - 0.3**number) * undamped)


def test_the_narration_tells_the_new_answer_apart_from_the_damped_one():
    trace, faults = case("repetition-3", "b1", eps_d=0.1, damping=0.5)
    (told,) = Playback([trace], faults).decodings
    sentence = told.caption(told.timeline.frame(2), "message").sentence
    assert "odds by 9. Damped, it blames b1, multiplying its odds by 3." in sentence


@pytest.mark.parametrize("damping", [1, -0.1, math.nan, "0.3", True])
def test_damping_is_a_share_below_one(damping):
    with pytest.raises(ValueError, match="damping must be"):
        DecoderSettings(damping=damping)
