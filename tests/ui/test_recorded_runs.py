"""A run of someone else's decoder, as a side of Compare."""

import numpy as np
import pytest

from dsbp_gui import DecoderSettings, explain, load_code
from dsbp_gui.analysis.timeline import Move
from dsbp_gui.workspace.opening import open_workspace
from tests.audit import foreign

SYNDROME = [0, 0, 0, 1, 1]  # of X1


def run_of(bug=None, keys=("to_checks", "to_variables", "beliefs")):
    problem = foreign.problem(load_code("five-qubit-ds").rows, 0.01, 0.01)
    run = foreign.decode(*problem, SYNDROME, "serial", 3, bug=bug)
    return {key: run[key] for key in keys}


@pytest.fixture
def opened(user, pick, tmp_path):
    def open_run(run):
        np.savez(pick(tmp_path / "mine.npz"), **run)
        user.press("Ctrl+O")
        user.settle()
        return user.window.decode.audit.text

    user.type("Error", "X1")
    assert user.work.syndrome.tolist() == SYNDROME
    return open_run


def test_one_click_goes_to_the_first_difference_with_both_numbers(user, opened):
    run, sound = run_of("own-at-variable"), run_of()
    assert "does not leave out the recipient's own message" in opened(run).text()
    user.click("Go to the first difference")
    side, edge = user.state.watched, user.state.selected_edge
    row, column = np.argwhere(~np.isclose(run["to_checks"], sound["to_checks"]))[0]
    assert (side.index, edge) == (1, column)
    assert (side.frame.step.iteration, side.frame.step.move) == (row + 1, Move.TO_CHECKS)
    assert edge in side.frame.active
    page = " ".join(user.window.decode.inspector.page.toPlainText().split())
    theirs, ours = (f"{each['to_checks'][row, column]:.4g}" for each in (run, sound))
    assert f"{ours} ✗ recorded" in page
    assert theirs in page.partition("✗ recorded")[2]


def test_a_bits_wrong_belief_is_given_as_the_ratio_that_was_recorded(user, opened):
    run = run_of()
    due = np.log(run["beliefs"][1, 5, 0] / run["beliefs"][1, 5, 1])
    run["beliefs"][1, 5, :2] = 0.8, 0.2
    opened(run)
    user.click("Go to the first difference")
    page = user.window.decode.inspector.page.toPlainText()
    assert f"As ln(p0 / p1) that is 1.386, where {due:.4g} follows." in page


def test_the_run_is_stepped_with_its_own_numbers_and_audited_against_the_settings(user, opened):
    bar = opened(run := run_of())
    assert bar.text().startswith("✓ The run is sound BP")
    user.press("Home", "Shift+Right", "Shift+Right")
    assert user.state.sides[1].frame.beliefs == pytest.approx(run["beliefs"][1])
    user.choose("Schedule", "parallel")
    assert "with the serial schedule, not the parallel one" in bar.text()


def test_why_explains_their_estimate_and_offers_none_of_our_remedies(user, opened):
    opened(run_of("no-syndrome"))
    user.press("W", "O")
    user.settle()
    text = user.window.decode.diagnosis.page.toPlainText()
    assert "The recorded decoder's fault" in text
    assert "Tried on this shot" not in text


@pytest.mark.parametrize("keys", [["beliefs"], ["to_variables"], []])
def test_every_tool_takes_a_run_that_recorded_little(user, opened, keys):
    opened(run_of("no-syndrome", keys) | {"estimate": [0, 2, 0, 0, 0]})
    user.click("Go to the first difference")
    user.press("H", "W", "Home", "Right", "A", "End", "I", "Down", "U")
    user.settle()
    assert user.state.sides[1].outcome.operators["estimate"].startswith("Y2")


def test_a_run_is_saved_and_stays_with_its_shot(user, opened, pick, tmp_path):
    bar = opened(run_of("half-angle"))
    user.type("Error", "Z3")
    assert (len(user.state.sides), bar.text()) == (1, "The recorded run is of another shot.")
    user.click("Back to the run")
    assert len(user.state.sides) == 2
    user.type("Error", "Z3")
    pick(tmp_path / "a.dsbp")
    user.press("Ctrl+S")
    user.press("Ctrl+N", "Ctrl+O")
    user.settle()
    user.menu("The recorded run")
    assert user.work.model.describe(user.work.faults) == "X1"
    assert "tanh(L/2)" in bar.text()
    assert open_workspace(tmp_path / "a.dsbp").run == user.work.run


def test_our_exported_trace_opens_as_a_run_with_its_shot(user, pick, tmp_path):
    user.choose("Schedule", "parallel")
    pick(tmp_path / "trace.json")
    user.menu("Messages and beliefs…")
    user.wait((tmp_path / "trace.json").exists)
    lit = user.work.lit
    user.choose("Schedule", "serial")
    user.type("Error", "Z5")
    user.press("Ctrl+O")
    user.settle()
    assert (user.work.lit, user.work.settings.schedule) == (lit, "parallel")
    assert user.window.decode.audit.text.text().startswith("✓")


def test_a_run_of_the_wrong_shape_changes_nothing(user, opened):
    before = user.work
    opened({"to_checks": np.zeros((2, 7))})
    assert "[iterations, 25]" in user.dismiss_message()
    assert user.work is before


def test_a_shot_from_a_script_has_no_file_to_be_saved_over(user, tmp_path):
    path = tmp_path / "handed.dsbp"
    explain("five-qubit-ds", SYNDROME, DecoderSettings(eps_s=0.01), run=run_of()).save(path)
    user.window.files.take_over(path)
    user.settle()
    assert (path.exists(), user.window.session.document.path) == (False, None)
    assert len(user.state.sides) == 2
