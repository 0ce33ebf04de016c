"""Large graphs: the focus, key moments, History, Why? and Compare."""

import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from PIL import Image
from PySide6.QtCore import QPoint, QPointF

from dsbp_gui.ui.decode.transport import seconds_per_stop
from dsbp_gui.ui.widgets.theme import LIGHT
from tests.support import errors_of
from tests.ui.driver import RIGHT
from tests.ui.test_why import open_section


@pytest.fixture
def failing(user):
    user.fail_on_the_papers_code()
    return user


def click_mark(user, text):
    slider = user.find("Timeline")
    mark = next(mark for mark in slider.marks if mark.text == text)
    user.click(slider, QPoint(round(slider.x_of(mark.tick)), 18))
    return user.state.watched.frame.step


def test_focus_is_the_default_where_labels_do_not_fit(failing):
    user, focus = failing, failing.drawn
    assert {"e3", "e34", "z3", "z34", "E64"} <= focus
    user.press("Right", "Right")
    assert user.drawn == focus
    user.click("Whole graph")
    assert len(user.drawn) == 331
    user.press("F")
    assert user.drawn == focus
    view = user.window.decode.stage.views[0]
    user.click(view, view.fitted(user.picture.placement)[1].center().toPoint())
    assert len(user.drawn) == 331


def test_a_small_code_is_drawn_whole_and_stepped_by_message(user):
    assert (len(user.drawn), user.find("Step by").currentText()) == (15, "Messages")


def test_a_double_click_brings_in_neighbours_and_changes_no_error(failing):
    user, model = failing, failing.work.model
    for name in ("E64", "E34", "z3"):
        user.double_click(*user.place_of(name))
        user.settle()
        assert errors_of(user.work) == "e3 e34"
        assert set(map(model.node_name, model.neighbours(model.node_named(name)))) <= user.drawn
    user.menu("Reset the focus")
    assert len(user.drawn) < 25


def test_nodes_keep_their_side_when_neighbours_come_in(failing):
    names = sorted(failing.drawn)
    before = [failing.place_of(name)[1].toTuple() for name in names]
    failing.double_click(*failing.place_of("E4"))
    failing.settle()
    after = [failing.place_of(name)[1].toTuple() for name in names]
    assert len(failing.drawn) > len(names)
    assert np.corrcoef(before, after, rowvar=False)[[0, 1], [2, 3]].min() > 0.7


def test_the_wrong_turn_is_told_as_one(failing):
    click_mark(failing, "wrong turn")
    assert re.search(
        r"(e34?)'s belief .* first wrong turn: \1 really is flipped", failing.narration
    )


def test_errors_can_be_placed_outside_the_focus(failing):
    user = failing
    user.type("Find a node", "E129")
    assert "E129" in user.drawn
    user.click_node("E129")
    user.click("Whole graph")
    user.click_node("E100")
    assert errors_of(user.work) == "X100 X129 e3 e34"
    with user.qtbot.waitSignal(user.window.session.noticed) as notice:
        user.type("Find a node", "E130")
    assert "No node is called 'E130'" in notice.args[0]


def test_an_export_shows_what_the_screen_shows(failing):
    texts = {
        text.strip() for text in ET.fromstring(failing.window.decode.drawing().svg()).itertext()
    }
    model = failing.work.model
    assert texts & set(map(model.node_name, range(model.nodes))) == failing.drawn


def test_each_grain_has_its_own_stops(failing):
    user, reached = failing, {}
    for grain in ("Messages", "Key moments", "Iterations"):
        user.choose("Step by", grain)
        user.press("Home", "Right")
        reached[grain] = user.work.step
    # Check 34 answers in step 68, and an iteration is 2 · 101 + 1 steps.
    assert reached == {"Messages": 1, "Key moments": 68, "Iterations": 203}


@pytest.mark.parametrize("grain", ["message", "moment", "iteration"])
@pytest.mark.parametrize("stops", [1, 11, 36, 406, 231_883])
def test_any_decoding_plays_within_45_seconds(stops, grain):
    assert stops * seconds_per_stop(1.2, stops, grain) <= 45


def test_play_passes_over_steps_to_keep_its_time(failing):
    user, seen = failing, []
    user.choose("Step by", "Messages")
    user.choose("Speed", "Fastest")
    user.state.stepped.connect(lambda: seen.append(user.work.step))
    user.click("Play")
    user.wait(lambda: not user.window.decode.transport.playing)
    assert (seen[-1], len(seen) < 100) == (12 * 203, True)


def test_a_click_on_a_mark_lands_on_its_step(failing):
    user = failing
    assert click_mark(user, "7").index == 7 * 203
    assert (
        click_mark(user, "wrong turn").index
        == user.state.watched.decoding.failure.first_wrong_turn[0]
    )
    user.choose("Decoder preset", "BP + OSD")
    assert click_mark(user, "OSD").index == 12 * 203 + 2
    user.choose("Decoder preset", "Memory BP")
    assert click_mark(user, "α 0.9").iteration == 101


def test_history_has_a_coloured_row_for_each_variable_and_leads_to_it(user):
    user.set_up("five-qubit", "Y4")
    user.choose("Schedule", "parallel")
    user.click("History")
    rows = user.window.decode.history.rows
    place = QPointF(rows.chart.x_of(0, 4.5), rows.chart.tops[3] - 4).toPoint()
    assert rows.grab().toImage().pixelColor(place).name() == LIGHT.paulis[2].lower()
    user.click(rows, place)
    assert (user.work.step, user.state.selection) == (15, (2,))
    user.menu("Run until the decision changes")
    assert user.work.step == 17


def test_history_follows_the_focus_of_both_runs(failing):
    user = failing
    user.menu("Memory BP")
    user.click("History")
    texts = {
        t.strip() for t in ET.fromstring(user.window.decode.history.drawing().svg()).itertext()
    }
    assert {name for name in user.drawn if name[0] != "z"} <= texts
    assert {"Left", "Right", "α 0.9", "α 0.5", "100", "10"} <= texts


def test_each_side_has_its_verdict_and_the_tools_a_switch(user, pick, tmp_path):
    user.set_up("five-qubit", "Y4")
    user.menu("The parallel schedule")
    left, right = user.window.decode.stage.verdicts
    assert LIGHT.good in left.title.markup
    assert LIGHT.bad in right.title.markup
    assert [
        "Y4" in card.operators.full_text.split("estimate")[1][:5] for card in (left, right)
    ] == [True, False]
    user.press("End", "W")
    assert user.caption(0) != user.caption(1)
    user.click("Right")
    assert "oscillate with period 2" in user.window.decode.diagnosis.page.toPlainText()
    open_section(user, "oscillate with period 2")
    assert user.tagged("cycle") == {"E1", "E2", "E3", "E4", "E5"}
    user.click("Left")
    assert not user.tagged("cycle")
    user.choose("Step by", "Key moments")
    path = pick(tmp_path / "both.gif")
    user.export("Decoding as an animation…")
    user.wait(path.exists)
    with Image.open(path) as gif:
        halves = (
            gif.convert("L").crop((x, 80, x + gif.width // 2, 500)) for x in (0, gif.width // 2)
        )
        assert all(half.getextrema()[0] < 60 for half in halves)
        assert gif.width > 1.5 * gif.height


def test_why_draws_the_logical_operator(user):
    user.set_up("steane", "X1 X2")
    user.click("Why?")
    assert user.tagged("logical") == {"E1", "E2", "E3"}
    assert (user.tagged("first"), user.tagged("second")) == ({"E1", "E2"}, {"E3"})
    assert "both trails together are the logical operator" in user.window.decode.stage.legend.words
    user.click("Close the tools")
    assert (
        "both trails together are the logical operator" not in user.window.decode.stage.legend.words
    )


def test_why_closes_in_on_the_failure(user):
    user.set_up("bb144", "X16 X39 Z47 Z100 X111 Z115 e78 e123", "0.02")
    user.type("Prior data error rate", "0.03")
    user.press("End")
    assert {"E16", "E39"} <= user.drawn
    user.click("Why?")
    assert user.drawn == {"E39", "e114", "e117", "e123", "z114", "z117", "z123"}
    text = open_section(user, "Chose (B) e114 e117 instead of (A) X39 e123")
    assert text.startswith("Probably lost anyway")
    assert "flip of e123 hid part of the data error on E39" in text
    assert "mistaken for a data error" not in text


def test_the_inspector_shows_decision_and_truth_apart(failing):
    failing.press("End")
    failing.click_node("e3", RIGHT)
    decision, truth = failing.window.decode.inspector.standing.text().split("\n")
    assert decision == "Decision: unflipped"
    assert truth.startswith("Truth: flipped")


def test_a_lattice_has_faces_and_no_idle_syndrome_nodes(user):
    user.set_up("surface-5", "X13")
    assert not any(name[0] == "e" for name in user.drawn)
    assert {"X face", "Z face"} <= set(user.window.decode.stage.legend.words)
    assert not any(
        "flip" in words or words == "Y" for words in user.window.decode.stage.legend.words
    )
    view, tints = user.window.decode.stage.views[0], []
    image = view.grab().toImage()
    for name in ("z4", "z17"):
        colour = image.pixelColor(
            user.place_of(name)[1] + QPoint(round(1.8 * view.viewport.radius), 0)
        )
        tints.append(colour.red() - colour.blue())
    assert tints[0] > 0 > tints[1]
    user.type("Error", "X13 e2")
    assert [name for name in user.drawn if name[0] == "e"] == ["e2"]


def test_a_long_syndrome_reads_and_types_as_a_list(failing):
    assert failing.find("Syndrome").text() == "z3 z34"
    failing.type("Syndrome", "z101, z7")
    assert failing.work.measured == (6, 100)
