import pytest
from PySide6.QtTest import QTest

from dsbp_gui import load_code
from dsbp_gui.ui.code.constructors import ConstructorDialog
from tests.ui.driver import CONTROL


@pytest.fixture
def user(launch):
    user = launch()
    user.press("Ctrl+3")
    user.choose("Code", "steane")
    return user


def fact(user, name):
    return user.window.code.facts.values[name].text()


def test_anticommuting_rows_are_marked_and_the_draft_survives(user):
    editor = user.window.code.editor
    user.click_item(editor.grid, 0, 0)
    user.press("X")
    assert editor.grid.cells.clashing == {0, 5}
    assert "Rows 1 and 6 anticommute" in editor.complaint.text()
    user.press("Ctrl+1", "Ctrl+3")
    assert user.work.model.code == load_code("steane")
    assert editor.text.toPlainText().startswith("XIIXXXX")
    user.click("Discard the draft")
    assert not editor.complaint.isVisible()


def test_typing_a_code(user):
    editor = user.window.code.editor
    editor.views.setCurrentIndex(1)
    editor.text.setFocus()
    editor.text.selectAll()
    QTest.keyClicks(editor.text, "xxxx")
    user.press("Return")
    QTest.keyClicks(editor.text, "zzq")
    assert "Line 2, column 3" in editor.complaint.text()
    assert [mark.cursor.blockNumber() for mark in editor.text.extraSelections()] == [1]
    user.press("Backspace")
    QTest.keyClicks(editor.text, "zz")
    assert (user.work.model.code.rows, editor.text.toPlainText()) == (
        ["XXXX", "ZZZZ"],
        "xxxx\nzzzz",
    )
    user.press("Ctrl+Z")
    assert user.work.model.code == load_code("steane")


def test_design_moves_are_undoable(user):
    user.click("Multiply")
    assert "Select two rows" in user.window.code.editor.complaint.text()
    user.click_row(2)
    user.click_row(1, CONTROL)
    user.click("Multiply")
    assert user.work.model.code.rows[:2] == ["IIIXXXX", "IXXXXII"]
    user.click_row(1)
    user.click("Down")
    user.click("Down")
    assert user.work.model.code.rows[2] == "IIIXXXX"
    user.click("Delete")
    assert (user.work.model.code.m, user.work.model.code.k) == (5, 2)
    user.press(*["Ctrl+Z"] * 4)
    assert user.work.model.code == load_code("steane")


def test_facts_and_protection(user):
    assert (fact(user, "Distance d"), fact(user, "DS distance")) == ("3", "2")
    assert user.window.code.editor.grid.cells.offending == {0, 1, 3}
    user.click("May add checks")
    user.click("Protect against syndrome errors")
    assert "found no way" in user.window.code.protect.report.text()
    user.click("May add checks")
    user.click("Protect against syndrome errors")
    assert "DS distance 2 → 3, checks 6 → 8" in user.window.code.protect.report.text()
    user.wait(lambda: fact(user, "Theorem 2").startswith("holds"))


def build(user, page):
    user.click("New…")
    dialog = user.window.findChild(ConstructorDialog)
    dialog.pages.setCurrentIndex(page)
    return dialog


@pytest.mark.parametrize(("page", "name"), [(0, "surface-11"), (2, "bb72")])
def test_constructors(user, page, name):
    build(user, page)
    user.click("Build")
    assert user.work.model.code == load_code(name)


def test_the_papers_code_from_its_polynomials(user):
    dialog = build(user, 1)
    for name in ("Code A", "Code B"):
        dialog.activateWindow()
        QTest.keyClicks(user.find(f"Kind of {name}"), "C")
    user.find("Length of Code B").setText("15")
    user.click("Build")
    assert "factor of x^15 + 1" in dialog.complaint.text()
    user.find("Generator of Code B").setText("1 + x^4 + x^6 + x^7 + x^8")
    user.click("Build")
    assert user.work.model.code == load_code("hp129")


def test_css_from_two_files(user, tmp_path):
    build(user, 3)
    for name in ("Hx", "Hz"):
        (tmp_path / name).write_text("1111")
        user.find(f"{name} file").setText(str(tmp_path / name))
    user.click("Build")
    assert user.work.model.code.rows == ["XXXX", "ZZZZ"]
