"""Whatever is typed or drafted reaches the file, or the user is told why not."""

import json

import pytest
from PySide6.QtTest import QTest

from dsbp_gui.ui.documents.autosave import abandoned_autosaves
from dsbp_gui.ui.widgets import keys
from dsbp_gui.ui.window import MainWindow
from dsbp_gui.workspace.opening import open_workspace
from tests.support import errors_of

LESSON = "5. When a measurement lies"


@pytest.fixture
def path(pick, tmp_path):
    return pick(tmp_path / "work.dsbp")


def notice(user):
    return user.window.status_line.full_text


def test_a_draft_is_there_again_with_its_code_even_after_reopening(user, pick, tmp_path):
    pick(tmp_path / "typo.txt").write_text("XXXX\nZZZI")
    user.press("Ctrl+O")
    user.choose("Code", "steane")
    editor = user.window.code.editor
    assert not editor.complaint.isVisible()
    pick(tmp_path / "work.dsbp")
    user.press("Ctrl+S", "Ctrl+N", "Ctrl+O", "Ctrl+3")
    user.choose("Code", "typo (edited)")
    assert editor.text.toPlainText() == "XXXX\nZZZI"
    assert "Rows 1 and 2 anticommute" in editor.complaint.text()


@pytest.mark.parametrize("key", ["Ctrl+S", "Ctrl+Shift+S"])
def test_saving_takes_what_is_being_typed(user, path, key):
    user.start_typing("Error", "Y4")
    user.press(key)
    assert errors_of(open_workspace(path)) == "Y4"
    assert not user.window.isWindowModified()


def test_saving_takes_the_last_key_typed_in_a_long_matrix(user, path):
    user.press("Ctrl+3")
    user.choose("Code", "hp129-ds")
    editor = user.window.code.editor
    editor.views.setCurrentIndex(1)
    editor.text.setFocus()
    QTest.keyClicks(editor.text, "?")
    user.action("Save").trigger()
    assert open_workspace(path).draft.startswith("?")


def test_saving_tells_of_text_that_cannot_be_used(user, path):
    field = user.start_typing("Error", "Y44")
    user.press("Ctrl+2", "Ctrl+S")
    assert notice(user).startswith("Saved work.dsbp. 'Y44' in the field “Error” is left out. Y44")
    assert (errors_of(open_workspace(path)), field.text()) == ("X2", "Y44")


def test_closing_asks_about_what_is_being_typed(user, path):
    user.start_typing("Prior data error rate", "0.125")
    user.will_answer("Save")
    assert user.window.close()
    assert open_workspace(path).settings.eps_d == 0.125


def test_closing_asks_about_text_that_cannot_be_used(user):
    field = user.start_typing("Error", "Y44")
    asked = user.will_answer("Cancel")
    assert not user.window.close()
    assert "'Y44' in the field “Error”" in asked[0]
    user.will_answer("Discard")
    user.menu("New workspace")
    assert field.text() == "X2"


@pytest.mark.usefixtures("slow_jobs")
def test_an_export_waits_for_the_decoding_of_what_is_being_typed(user, pick, tmp_path):
    typed, entered = tmp_path / "typed.json", tmp_path / "entered.json"
    user.start_typing("Error", "Y4")
    pick(typed)
    user.menu("Messages and beliefs…")
    user.wait(typed.exists)
    user.type("Error", "Y4")
    user.start_typing("Error", "Y44")
    pick(entered)
    user.menu("Messages and beliefs…")
    assert json.loads(typed.read_text("utf-8")) == json.loads(entered.read_text("utf-8"))
    assert "'Y44' in the field “Error” is left out" in notice(user)


def save_and_change_a_lesson(user):
    user.menu(LESSON)
    user.press("Ctrl+S")
    user.type("Error", "Z1")


@pytest.mark.parametrize(
    "entry", ["Close the window", "Leave the lesson", "New workspace", LESSON, "Open…"]
)
def test_work_saved_from_a_lesson_is_not_dropped_unasked(user, path, pick, tmp_path, entry):
    save_and_change_a_lesson(user)
    assert user.window.isWindowModified()
    assert user.window.windowTitle().startswith("work.dsbp")
    pick(tmp_path / "code.txt").write_text("XXXX\nZZZZ")
    asked = user.will_answer("Cancel")
    user.menu(entry)
    assert (asked, errors_of(user.work)) == (["Save the changes to work.dsbp?"], "Z1")
    assert user.window.lessons.step
    user.return_to_window()
    user.will_answer("Save")
    user.action(entry).trigger()
    user.wait(lambda: errors_of(open_workspace(path)) == "Z1")


def test_closing_asks_about_the_lesson_and_then_the_work_set_aside(user, path):
    user.start_typing("Error", "Y4")
    save_and_change_a_lesson(user)
    asked = user.will_answer("Discard", "Cancel")
    assert not user.window.close()
    assert asked == [f"Save the changes to {name}?" for name in ("work.dsbp", "this workspace")]
    assert errors_of(user.work) == "Y4"


def test_both_are_autosaved(user, path, private_state):
    def autosaved():
        files = private_state.glob("autosave/*.dsbp")
        return sorted(errors_of(open_workspace(file)) for file in files)

    user.type("Error", "Y4")
    save_and_change_a_lesson(user)
    user.wait(lambda: autosaved() == ["Y4", "Z1"])
    user.will_answer("Discard", "Discard")
    assert user.window.close()
    assert (autosaved(), abandoned_autosaves()) == ([], [])


def test_an_edit_after_undo_leaves_nothing_to_redo(user):
    user.type("Error", "Y4")
    user.press("Ctrl+Z")
    assert (errors_of(user.work), user.action("Redo type error").isEnabled()) == ("X2", True)
    user.press("Ctrl+Shift+Z")
    assert errors_of(user.work) == "Y4"
    user.press("Ctrl+Z")
    user.type("Error", "Z1")
    user.press("Ctrl+Shift+Z")
    assert (errors_of(user.work), user.action("Redo").isEnabled()) == ("Z1", False)


def test_quit_closes_every_window_unless_one_is_kept(launch):
    first, _, last = launch(), launch(), launch()
    first.return_to_window()
    first.type("Error", "Y4")
    last.return_to_window()
    last.will_answer("Cancel")
    QTest.keySequence(last.window, "Ctrl+Q")
    assert last.window not in MainWindow.open_windows
    assert first.window in MainWindow.open_windows
    first.will_answer("Discard")
    first.action("Quit").trigger()
    assert MainWindow.open_windows == []


@pytest.mark.parametrize(
    ("text", "on_a_mac"),
    [
        ("Undo (Ctrl+Z) brings it back.", "Undo (⌘Z) brings it back."),
        ("Ctrl+Shift+Z redoes, and Ctrl+G returns.", "⇧⌘Z redoes, and ⌘G returns."),
        ("Select it (Ctrl: several), or Ctrl+click.", "Select it (⌘: several), or ⌘-click."),
        ("Saved Ctrl+Z.dsbp and /a/Ctrl+Z/b.", "Saved Ctrl+Z.dsbp and /a/Ctrl+Z/b."),
    ],
)
def test_notices_name_the_keys_of_this_system(user, monkeypatch, text, on_a_mac):
    for is_mac, expected in ((False, text), (True, on_a_mac)):
        monkeypatch.setattr(keys, "ON_A_MAC", is_mac)
        user.window.session.noticed.emit(text)
        user.window.session.remarked.emit(text)
        assert notice(user) == user.window.remark.text.text() == expected
