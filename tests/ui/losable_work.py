"""Random actions on work that is easily lost. Each checks that it was not."""

from dataclasses import replace

from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest

from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.faults import Faults
from dsbp_gui.workspace import drafting, edits
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.saving import save_workspace
from tests.support import errors_of


def type_a_draft(user, rng, path):
    user.window.show_tab("code")
    editor, junk = user.window.code.editor, f"?{rng.randrange(10**6)}"
    if editor.isVisible():  # a circuit has no matrix
        editor.views.setCurrentIndex(1)
        editor.text.setFocus()
        editor.text.moveCursor(QTextCursor.MoveOperation.End)
        QTest.keyClicks(editor.text, junk)
        editor.views.setCurrentIndex(0)
        assert junk in user.work.draft


def save_while_typing(user, rng, path):
    user.window.show_tab("decode")
    model, before = user.work.model, errors_of(user.work)
    is_valid = rng.random() < 0.6
    faults = Faults(((rng.randrange(model.variables), 1),))
    user.start_typing("Error", model.describe(faults) if is_valid else "Q?")
    user.action("Save").trigger()
    saved = open_workspace(path)
    if is_valid:
        assert saved.faults == faults
    else:
        assert errors_of(saved) == before
        assert "'Q?' in the field “Error”" in user.window.status_line.full_text
        user.type("Error", before)


def open_events(user, rng, path):
    """A file of shots for the open model, whatever its cycles, and then one of those shots."""
    model, panel = user.work.model, user.window.decode.shots
    shots = ["".join(rng.choices("01", (9, 1), k=model.checks)) for _ in range(3)]
    file = path.with_name(f"events-{rng.randrange(10**9)}.01")
    file.write_text("".join(f"{shot}\n" for shot in shots))
    user.window.files.open_sources([file])
    user.settle()
    user.choose("Shots to list", "All shots")
    user.click_item(panel.table, row := rng.randrange(len(shots)))
    assert "".join(map(str, user.work.syndrome)) == shots[row]


def merge_with_a_second_writer(user, rng, path):
    user.window.simulate.control.stop()
    user.menu("Save")
    theirs, text = open_workspace(path), f"theirs {rng.random()}"
    if rng.random() < 0.5 or drafting.matrix_of(theirs.model) is None:
        theirs = edits.with_code(theirs, catalogue_model("shor").renamed(text))
    save_workspace(replace(theirs, draft=text), path)
    if rng.random() < 0.5:
        type_a_draft(user, rng, path)
    old, ours = theirs.drafts, user.work
    user.will_answer("Merge")
    user.menu("Save")
    user.return_to_window()
    saved = open_workspace(path)
    changed = [draft for code, draft in ours.drafts.items() if draft != old.get(code)]
    assert {text, *changed} <= set(saved.drafts.values())
    assert set(ours.drafts) <= set(saved.drafts)
    assert (saved.drafts, saved.event_files) == (user.work.drafts, ours.event_files)


LOSABLE_WORK = (
    type_a_draft,
    type_a_draft,
    save_while_typing,
    open_events,
    merge_with_a_second_writer,
)
