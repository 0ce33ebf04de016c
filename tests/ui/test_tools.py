"""Tools explain the side that is chosen, show nothing stale, and can be interrupted."""

import threading

from PySide6.QtTest import QTest

from dsbp_gui.ui.decode import diagnosis, exact
from tests.support import errors_of
from tests.ui.driver import RIGHT
from tests.ui.oracles import texts_in


def test_no_verdict_stays_above_a_new_error(user, slow_jobs):
    user.set_up("hp129-ds", "X1", eps_s="0.001")
    user.menu("Memory BP")
    assert texts_in(user.window.decode).count("✓") >= 2
    QTest.keyClick(user.window.decode.stage.views[0], "R")
    assert "✓" not in texts_in(user.window.decode)


def test_tools_act_on_the_chosen_side(user):
    user.set_up("five-qubit", "Y4")
    user.menu("The parallel schedule")
    user.press("O")
    user.menu("Census")
    user.click("Run census")
    assert "1 of all 15" in user.window.decode.census.summary.text()
    user.click_item(user.window.decode.census.table, 0)
    assert [side.outcome.verdict for side in user.state.sides] == ["corrected", "not-converged"]
    right = user.window.decode.stage.views[1]
    user.click(right, right.node_position(3).toPoint(), RIGHT)
    user.click("Erase")
    assert [len(settings.qubit_priors) for settings in user.work.decoders] == [0, 1]
    assert user.find("Prior of this node").text() == "0.25 : 0.25 : 0.25 : 0.25"


def test_an_exact_answer_that_is_no_longer_wanted_is_abandoned(user, monkeypatch):
    finished, real = [], exact.judgement
    monkeypatch.setattr(exact, "judgement", lambda *given: finished.append(real(*given)))
    user.window.files.open_sources(["surface-13"])
    user.settle()
    threads = set(threading.enumerate())
    for key in "ARRRRRA":
        QTest.keyClick(user.window.decode.stage.views[0], key)
    user.wait(lambda: not any(t.name == "job" for t in set(threading.enumerate()) - threads))
    assert finished == []


def test_shrinking_outlives_a_change_of_speed_and_ends_with_its_decoding(user, monkeypatch):
    go_on, real = threading.Event(), diagnosis.shrink
    monkeypatch.setattr(diagnosis, "shrink", lambda *given: go_on.wait() and real(*given))
    user.set_up("hp129-ds", "X4 Y41 Z91 e8")
    user.click("Why?")
    view = user.window.decode.stage.views[0]
    try:
        user.action("Shrink the error").trigger()
        QTest.keyClicks(view, "]w")
    finally:
        go_on.set()
    user.settle()
    assert errors_of(user.work) == "e8"
    go_on.clear()
    try:
        user.action("Shrink the error").trigger()
        QTest.keyClick(view, "c")
    finally:
        go_on.set()
    user.settle()
    assert (user.work.faults.weight, "stopped" in user.window.status_line.full_text) == (0, True)
