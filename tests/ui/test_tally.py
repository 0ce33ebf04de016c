"""The ensemble on the timeline, and its tally under the graph."""

import json

import numpy as np
import pytest
from PySide6.QtCore import Qt

from dsbp_gui import DecoderSettings, decode, load_model
from dsbp_gui.cli.main import main
from dsbp_gui.decoding.settings import PRESETS
from tests import support

# BP + OSD's solution for this error is as likely as the truth, but of another class.
ERROR = "Z1 X15 Z21 Y25"


@pytest.fixture
def strip(user):
    user.set_up("surface-5", ERROR)
    user.type("Prior data error rate", "0.08")
    user.choose("Decoder preset", "Ensemble")
    user.press("End")
    return user.window.decode.tally


def test_the_bars_are_the_solutions_prior_probabilities_added_up_by_class(user, strip):
    code, truth = user.work.model.code, user.state.shot.faults[:25]
    pieces = list(strip.pieces())
    errors = [piece.bar.solutions[piece.place].values[:25] for piece in pieces]
    priors = np.array([(0.08 / 3 / 0.92) ** np.count_nonzero(error) for error in errors])
    assert len({piece.bar.name for piece in pieces}) > 1
    for piece, error, share in zip(pieces, errors, priors / priors.sum(), strict=True):
        assert piece.bar.shares[piece.place] == pytest.approx(share, rel=1e-3, abs=1e-6)
        assert piece.bar.is_right == support.judged(code, truth, error, converged=True).is_success
    assert pieces[0].bar.share == pytest.approx(
        user.state.sides[0].timeline.trace.result.confidence
    )


def test_a_click_draws_a_solution_and_stepping_takes_it_off(user, strip):
    piece = list(strip.pieces())[-1]
    hit = np.flatnonzero(piece.bar.solutions[piece.place].values)
    user.click(strip, piece.box.center().toPoint())
    assert user.tagged("chosen") == {f"E{qubit + 1}" for qubit in hit}
    assert piece.bar.name in strip.heading
    user.press("Home")
    assert user.tagged("chosen") == set()


def test_each_try_is_a_stage_that_adds_to_the_tally_and_the_graph_stays_put(user, strip):
    height, side = strip.height(), user.state.sides[0]
    tries = [mark for mark in user.window.decode.transport.slider.marks if mark.kind == "try"]
    assert len(tries) == len(side.decoding.tally.ends) > 2
    user.press("Home")
    seen, counts = set(), []
    for _ in side.decoding.moments[1:]:
        user.press("Right")
        side = user.state.sides[0]
        if side.frame.step.index in side.decoding.tally.ends:
            is_new = side.frame.decision.tobytes() not in seen
            assert ("new solution" in user.narration) == is_new
            seen.add(side.frame.decision.tobytes())
            counts.append((len(list(strip.pieces())), len(seen)))
    assert len(counts) == len(tries)
    assert all(drawn == found for drawn, found in counts)
    assert strip.height() == height
    user.choose("Decoder preset", "BP + OSD")
    assert strip.isHidden()


def test_a_shots_confidence_is_in_the_json_and_in_the_table(user, pick, tmp_path, capsys):
    name, path = "repetition-circuit-3", tmp_path / "shots.dets"
    path.write_text("shot D0 D1 D2 L0\nshot D0 D1 D2\n")
    lit = np.isin(range(8), [0, 1, 2])
    share = decode(load_model(name), lit, DecoderSettings(**PRESETS["ensemble"].changes)).confidence
    assert 0.5 < share < 0.995
    main(["decode", name, "--preset", "ensemble", "--events", str(path), "--json"])
    assert json.loads(capsys.readouterr().out)["confidence"] == pytest.approx([share] * 2)
    user.choose("Code", name)
    user.choose("Decoder preset", "Ensemble")
    pick(path)
    user.press("Ctrl+O")
    user.settle()
    table = user.window.decode.shots.table.model()
    assert table.headerData(2, Qt.Orientation.Horizontal) == "Confidence"
    assert table.index(0, 2).data() == f"{100 * share:.0f} %"
