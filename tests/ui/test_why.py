"""Why? and Next failure in the window."""

import pytest
from PySide6.QtCore import QPoint
from PySide6.QtGui import QTextCursor

from dsbp_gui.analysis.outcome import verdict_for
from tests.support import DATA
from tests.ui.oracles import check_screen
from tests.ui.overlaps import scene_on

FOUR_PLACES = "Z12 X28 X37 Y85 e14 e44 e48 e56 e80"


def page_text(user):
    return user.window.decode.diagnosis.page.toPlainText()


def open_section(user, title):
    page = user.window.decode.diagnosis.page
    cursor = page.document().find(title)
    assert not cursor.isNull(), page_text(user)
    cursor.movePosition(QTextCursor.MoveOperation.Left)
    page.setTextCursor(cursor)
    user.click(page.viewport(), page.cursorRect(cursor).center() + QPoint(4, 0))
    return page_text(user)


def test_places_are_numbered_and_choosing_one_closes_in_on_it(user):
    user.set_up("hp129-ds", FOUR_PLACES, "0.01")
    user.press("End", "W")
    check_screen(user)
    assert page_text(user).startswith("Probably BP's fault: it stalled in 4 places")
    (numbers,) = (each for each in user.picture.marks.highlights if each.kind == "place")
    assert sorted(text for _, text in numbers.tags) == ["1", "2", "3", "4"]
    everything = {"E28", "E89", "e44", "e56", "e80", "z14", "z30", "z56", "z58", "z59", "z80"}
    assert everything <= user.drawn
    assert "leaves z58 and z59 unexplained" not in page_text(user)
    assert "leaves z58 and z59 unexplained" in open_section(user, "Missed (A) X28")
    assert user.drawn & everything == {"E28", "z58", "z59"}
    assert user.tagged("first") == {"E28"}
    open_section(user, "Missed (A) X28")
    assert everything <= user.drawn


def test_a_folded_place_gives_its_gist(user):
    user.set_up("surface-5", "X5 X22")
    user.press("End", "W")
    gist = "BP splits its belief between them, and ends with none of (A) and part of (B)."
    assert gist in page_text(user)
    assert gist not in open_section(user, "Torn between (A)")


def test_why_bp_stalled_is_shown_at_bps_last_decision(user):
    user.set_up("surface-9", "Z3 X7 X17 Z18 X21 Y32 Z37 Z45 Y51 X78")
    user.type("Prior data error rate", "0.08")
    user.choose("Decoder preset", "BP + OSD")
    user.press("End", "W")
    assert not user.picture.frame.unexplained.any()
    open_section(user, "Why BP stalled")
    assert user.picture.frame.unexplained.any()
    assert "which leaves z67 unexplained" in user.narration
    assert {"E18", "E39", "E58", "E75"} <= user.tagged("second")
    assert not user.picture.marks.priors
    open_section(user, "Why BP stalled")
    assert user.window.decode.state.at_end


def test_a_close_look_at_a_tangle_has_only_two_faults_and_their_causes(user):
    error = "X7 Z14 Y25 X32 Z36 Y53 Z69 X75 X79 Y86 X101 Z107 Z110 Y113 Y127 Y136 Z137"
    user.set_up("bb144", error)
    user.type("Prior data error rate", "0.05")
    user.press("End", "W")
    assert len(user.drawn) > 25
    open_section(user, "A close look")
    assert 4 <= len(user.drawn) <= 16


def test_a_marked_qubit_shows_the_belief_in_the_fault_that_the_text_names(user):
    user.set_up("surface-5", eps_s="0.02")
    user.type("Prior data error rate", "0.02")
    user.choose("Noise", "5 cycles")
    user.type("Error", "Y7@5 Z14@5 Z24@5")
    user.press("End", "W")
    assert "Y7@5 (11 %)" in open_section(user, "Missed").replace("\xa0", " ")
    labels = scene_on(user.window.decode.stage.views[0]).labels
    assert "Y 11 %" in {label.text.replace("\xa0", " ") for label in labels}


def test_a_wrong_prior_is_blamed_and_mended(user):
    user.set_up("steane", "e1")
    user.press("End", "W")
    assert page_text(user).startswith("The prior's fault")
    assert not any(mark.kind == "turn" for mark in user.window.decode.transport.slider.marks)
    user.click("Apply the remedy")
    assert (user.work.settings.eps_s, user.verdict[0]) == (0.01, "✓")


@pytest.mark.parametrize(("code", "rate"), [("steane", "0.1"), ("bb144", "0.0001")])
def test_next_failure_fails_however_rare_that_is(user, code, rate):
    user.set_up(code)
    user.type("Prior data error rate", rate)
    user.click("Next failure")
    first = user.work.faults
    assert not verdict_for(user.work.model, first, user.work.settings).is_success
    assert user.verdict.startswith("✗")
    if code == "bb144":
        assert "was given extra faults" in user.window.status_line.full_text
        user.press("Shift+R")
        assert user.work.faults != first


def test_approximate_priors_are_owned_up_to(user):
    user.window.files.open_sources([str(DATA / "erasure.stim")])
    user.settle()
    user.click("Next failure")
    user.press("W")
    assert "chances are approximate" in page_text(user)
    user.press("A")
    assert "chances are approximate" in user.window.decode.exact.page.toPlainText()
