from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from dsbp_gui import load_code, load_model
from dsbp_gui.ui.documents.readings import ReadingsDialog
from dsbp_gui.workspace.opening import open_workspace
from tests.ui.driver import CONTROL
from tests.ui.oracles import check_screen


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.menu("Paste a code")
    return next(
        (each for each in user.window.findChildren(ReadingsDialog) if each.isVisible()), None
    )


def choose(user, dialog, words):
    rows = range(dialog.options.count())
    user.click_item(dialog.options, next(r for r in rows if words in dialog.options.item(r).text()))
    user.click("Use this reading")


def test_a_lone_matrix_opens_with_a_remark_and_can_be_read_another_way(user):
    assert not paste(user, "0001111\n0110011\n1010101")
    assert user.work.model == load_model("hamming")
    assert "classical code" in user.window.remark.text.text()
    user.menu("Read it another way…")
    choose(user, user.window.findChild(ReadingsDialog), "as Hx and as Hz")
    assert (user.work.model.code, user.window.remark.isVisible()) == (load_code("steane"), False)


def test_a_mistyped_matrix_is_asked_about_and_can_be_corrected(user):
    dialog = paste(user, "11110000\n00001110")
    assert "may be mistyped" in dialog.question.text()
    user.click("Correct it")
    assert (user.window.tab, user.work.draft) == ("code", "XXXX\nZZZI")


def test_syndrome_columns_are_asked_about(user):
    dialog = paste(user, "XXXXXI\nZZZZIZ")
    assert "syndrome bits, not qubits" in dialog.remark.text()
    choose(user, dialog, "[H | I]")
    assert user.work.model.code.rows == ["XXXX", "ZZZZ"]


def test_the_css_page_asks_as_open_does(user, tmp_path):
    user.menu("New code…")
    user.find("Construction").setCurrentIndex(3)
    for name, text in (("Hx", "1111\n0000"), ("Hz", "0000\n1111")):
        (tmp_path / name).write_text(text)
        user.find(f"{name} file").setText(str(tmp_path / name))
    user.click("Build")
    choose(user, user.window.findChild(ReadingsDialog), "Hx and Hz")
    assert user.work.model.code.rows == ["XXXX", "IIII", "IIII", "ZZZZ"]


def test_a_classical_code_gets_every_tool_and_is_edited_and_saved(user, pick, tmp_path):
    user.choose("Code", "hamming")
    user.click_node("b1")
    user.click_node("b2")
    user.press("End")
    assert user.verdict.startswith("✗ Wrong codeword")
    for key in "WAIHN":
        user.press(key)
        check_screen(user)
    user.press("Ctrl+3")
    editor, facts = user.window.code.editor, user.window.code.facts
    assert (editor.text.toPlainText()[:7], facts.values["Distance d"].text()) == ("0001111", "3")
    user.click_row(1)
    user.click_row(2, CONTROL)
    user.click("Add product")
    user.click_item(editor.grid, 0, 0)
    user.press("1")
    assert user.work.model.rows == ["1001111", "0110011", "1010101", "0111100"]
    assert [model.name for model in user.work.own_models] == ["hamming (edited)"]
    path = pick(tmp_path / "work.dsbp")
    user.menu("Save")
    assert open_workspace(path).same_work(user.work)


def test_a_mistyped_file_is_a_draft_of_its_own_and_the_entry_is_named(user, pick, tmp_path):
    user.choose("Code", "steane")
    rows = ["XZZXI", "IXZZX", "XIXZZ", "ZXIXZ", "ZZXIX"]
    pick(tmp_path / "typo.txt").write_text("\n".join(rows).replace("XIXZZ", "XYXZZ"))
    user.menu("Open…")
    editor = user.window.code.editor
    assert user.work.model.code.rows == rows[:2] + rows[3:]
    assert "I in row 3, qubit 2" in editor.complaint.text()
    user.click_item(editor.grid, 2, 1)
    QTest.keyClicks(editor.grid, "i")
    assert [(m.name, m.code.rows) for m in user.work.own_models] == [("typo (edited)", rows)]
