import errno
import os
import threading
import xml.etree.ElementTree as ET
from dataclasses import replace

import pytest
from PIL import Image
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox, QProgressDialog

from dsbp_gui import load_model
from dsbp_gui.cli.main import main
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.ui.app.application import report_exception
from dsbp_gui.ui.code.constructors import ConstructorDialog
from dsbp_gui.ui.documents.autosave import abandoned_autosaves
from dsbp_gui.ui.documents.readings import ReadingsDialog
from dsbp_gui.ui.window import MainWindow
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.saving import save_workspace
from dsbp_gui.workspace.state import Workspace
from tests.support import errors_of
from tests.ui.driver import LEFT, NONE


def test_save_and_reopen(user, pick, tmp_path):
    user.click_node("E4")
    user.drag(*user.place_of("z2"), QPoint(30, 20))
    user.press("Right", "Right")
    assert user.window.isWindowModified()
    pick(tmp_path / "class")
    user.press("Ctrl+S")
    saved = user.work
    assert not user.window.isWindowModified()
    user.press("Ctrl+N")
    assert user.work != saved
    recent = user.window.commands.menu("File/Open recent")
    recent.aboutToShow.emit()
    recent.actions()[0].trigger()
    user.settle()
    assert user.work == saved
    assert user.window.windowTitle().startswith("class.dsbp")
    assert user.state.watched.frame.step.index == 2


def test_the_question_before_discarding(user):
    user.click_node("E4")
    user.will_answer("Cancel")
    assert not user.window.close()
    user.will_answer("Discard")
    user.menu("New workspace")
    assert errors_of(user.work) == "X2"


def test_a_full_disk_changes_nothing(user, pick, tmp_path, monkeypatch):
    path = pick(tmp_path / "work.dsbp")
    user.menu("Save")
    before = path.read_bytes()
    user.click_node("E4")

    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr(os, "fsync", full)
    user.menu("Save")
    assert "No space left" in user.dismiss_message()
    assert (path.read_bytes(), list(tmp_path.iterdir())) == (before, [path])
    assert user.window.isWindowModified()


def test_a_damaged_file_changes_nothing(user, pick, tmp_path):
    pick(tmp_path / "<i>.dsbp").write_text('{"format": "dsbp-gui workspace", "version": 1')
    before = user.work
    user.press("Ctrl+O")
    assert "<i>.dsbp" in user.dismiss_message()
    assert user.work is before


def test_paste_previews_an_ambiguous_matrix(user):
    QApplication.clipboard().setText("1 3 2\n2 2 0")
    user.press("Ctrl+V")
    dialog = user.window.findChild(ReadingsDialog)
    user.click_item(dialog.options, 1)
    assert dialog.preview.toPlainText() == "XYZ\nZZI"
    user.click("Use this reading")
    assert user.work.model.code.rows == ["XYZ", "ZZI"]


def test_an_opened_code_is_simulated_and_stays_in_the_list(user, pick, tmp_path):
    pick(tmp_path / "mine.txt").write_text("XXXX\nZZZZ")
    user.press("Ctrl+O")
    assert user.work.experiment.curves[0].model.name == "mine"
    user.choose("Code", "steane")
    user.choose("Code", "mine")
    assert user.work.model.code.rows == ["XXXX", "ZZZZ"]


def test_a_file_whose_rows_anticommute_opens_as_a_draft(user, pick, tmp_path):
    pick(tmp_path / "typo.txt").write_text("XXXX\nZZZI")
    user.press("Ctrl+O")
    assert (user.window.tab, user.work.draft) == ("code", "XXXX\nZZZI")
    assert "Rows 1 and 2 anticommute" in user.window.code.editor.complaint.text()


@pytest.mark.filterwarnings("ignore:.*QDragEnterEvent")  # PySide6 6.8 has only the old form
def test_a_dropped_half_asks_for_the_other(user, pick, tmp_path):
    (tmp_path / "hx.txt").write_text("1111")
    pick(tmp_path / "other.txt").write_text("1100\n0011")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "hx.txt")])
    copy = Qt.DropAction.CopyAction
    QApplication.sendEvent(user.window, QDragEnterEvent(QPoint(9, 9), copy, data, LEFT, NONE))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), copy, data, LEFT, NONE))
    user.settle()
    user.click("Choose the other file")
    assert user.work.model.code.rows == ["XXXX", "ZZII", "IIZZ"]


def test_live_windows_keep_their_autosaves_to_themselves(launch, private_state):
    users = [launch(), launch()]
    for user in users:
        user.click_node("E1")
    user.wait(lambda: len(list(private_state.glob("autosave/*.dsbp"))) == 2)
    assert abandoned_autosaves() == []
    user.will_answer("Discard")
    user.window.close()
    assert len(list(private_state.glob("autosave/*.dsbp"))) == 1


@pytest.mark.parametrize(("pauses", "intervals"), [(True, 2), (False, 11)])
def test_a_large_code_is_autosaved_at_a_pause_or_after_ten_seconds(
    user, private_state, pauses, intervals
):
    model, autosave = load_model("toric-32"), user.window.autosave
    autosave.findChild(QTimer).setInterval(3_600_000)  # the test is the clock
    for interval in range(1, intervals + 1):
        if interval == 1 or not pauses:
            work = Workspace(model=model, faults=model.parse(f"X{interval}"))
            user.window.session.edit("edit", work)
        autosave.save()
    user.wait(lambda: list(private_state.glob("autosave/*.dsbp")))
    (copy,) = private_state.glob("autosave/*.dsbp")
    assert errors_of(open_workspace(copy)) == ("X1" if pauses else "X11")


def test_growing_counts_are_autosaved_at_a_pause(user, private_state):
    def saved_shots():
        copies = map(open_workspace, private_state.glob("autosave/*.dsbp"))
        return [sum(each.overall.shots for each in copy.results.values()) for copy in copies]

    user.click_node("E1")
    user.wait(lambda: saved_shots() == [0])
    session, autosave = user.window.session, user.window.autosave
    autosave.findChild(QTimer).setInterval(3_600_000)  # the test is the clock
    for shots in (10, 20, 30):
        counts = Counts(direct=Tally(shots, verdicts={Verdict.CORRECTED: shots}))
        session.update(replace(user.work, results={"task": counts}))
        autosave.save()
        QTest.qWait(50)
    assert saved_shots() == [0]
    autosave.save()
    user.wait(lambda: saved_shots() == [30])


def test_an_unexpected_exception_offers_its_details(user):
    before = user.work
    report_exception(KeyError, KeyError("lost"), None)
    box = user.window.findChild(QMessageBox)
    next(button for button in box.buttons() if button.text() == "Copy details").click()
    assert "KeyError: 'lost'" in QApplication.clipboard().text()
    assert user.work is before


@pytest.mark.parametrize(
    ("keys", "entry", "words"),
    [
        ("Ctrl+1", "This graph or plot…", "true error"),
        ("Ctrl+2", "This graph or plot…", "block error rate"),
        ("Ctrl+3", "This graph or plot…", "syndrome bit"),
        ("Ctrl+1", "History plots…", "Belief in"),
    ],
)
def test_pictures(user, pick, tmp_path, keys, entry, words):
    user.press(keys)
    for suffix in ("png", "svg", "pdf"):
        pick(tmp_path / f"picture.{suffix}")
        user.export(entry)
    with Image.open(tmp_path / "picture.png") as image:
        assert image.width > 2000
        assert image.convert("L").getextrema()[0] < 100
    assert words in "".join(ET.parse(tmp_path / "picture.svg").getroot().itertext())
    assert "non-scaling-stroke" not in (tmp_path / "picture.svg").read_text("utf-8")
    assert (tmp_path / "picture.pdf").read_bytes().startswith(b"%PDF")
    user.menu("Copy the picture")
    assert QApplication.clipboard().image().width() > 1000


def test_an_animation_has_every_step(user, pick, tmp_path):
    path = pick(tmp_path / "decoding.gif")
    user.export("Decoding as an animation…")
    with Image.open(path) as image:
        assert image.n_frames == 1 + 5 * (4 + 5) + 1  # an answer has a frame more, for the beliefs


def test_matrix_and_trace_exports(user, pick, tmp_path):
    pick(tmp_path / "checks.txt")
    user.menu("Check matrix…")
    assert (tmp_path / "checks.txt").read_text().split() == user.work.model.code.rows
    pick(tmp_path / "missing" / "trace.json")
    user.menu("Messages and beliefs…")
    assert "Cannot write" in user.dismiss_message()


def test_every_code_in_the_picker_is_saved_renamed_and_removed(user, pick, tmp_path):
    user.press("Ctrl+3")
    user.click("New…")
    user.window.findChild(ConstructorDialog).pages.setCurrentIndex(2)
    user.click("Build")
    user.return_to_window()
    user.type("Name of the code", "<b>mine")
    user.choose("Code", "surface-3")
    user.click("Protect against syndrome errors")
    user.choose("Code", "steane")
    pick(tmp_path / "work.dsbp")
    user.press("Ctrl+S", "Ctrl+N")
    assert user.choices("Code")[0] == "example"
    user.press("Ctrl+O")
    assert user.choices("Code")[:3] == ["surface-3-protected", "<b>mine", "example"]
    user.choose("Code", "<b>mine")
    assert user.work.model.code.n == 72
    user.click("Remove")
    assert user.choices("Code")[:2] == ["surface-3-protected", "example"]
    user.press("Ctrl+Z")
    assert user.work.model.code.name == "<b>mine"


@pytest.mark.parametrize(
    ("answer", "codes", "error"),
    [
        ("Merge", ["hp129-ds", "steane"], "X2 X4"),
        ("Replace", ["hp129-ds"], "X2 X4"),
        ("Cancel", ["hp129-ds", "steane"], "X2"),
        ("Save as…", ["hp129-ds", "steane"], "X2"),
    ],
)
def test_saving_asks_if_the_file_has_changed(user, pick, tmp_path, answer, codes, error):
    path = pick(tmp_path / "work.dsbp")
    user.press("Ctrl+S", "Ctrl+S")
    main(["simulate", "steane", "--eps-d", "0.3", "--workspace", str(path)])
    user.click_node("E4")
    other = pick(tmp_path / "other.dsbp")
    user.will_answer(answer)
    user.menu("Save")
    saved = open_workspace(path)
    assert ([c.model.name for c in saved.experiment.curves], errors_of(saved)) == (codes, error)
    assert len(saved.results) == len(codes) - 1
    assert (user.window.isWindowModified(), other.exists()) == (answer == "Cancel", "as" in answer)
    assert (user.work == saved) == (answer in ("Merge", "Replace"))


def test_each_document_gets_a_window(user, tmp_path):
    for name in ("steane", "shor"):
        save_workspace(Workspace(model=catalogue_model(name)), tmp_path / f"{name}.dsbp")
    texts = {"m.txt": "XX\nZZ", "n.txt": "XY", "hz.txt": "1100", "hx.txt": "1111"}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    names = ["steane.dsbp", "shor.dsbp", *texts]
    user.window.files.open_sources([*(str(tmp_path / name) for name in names), "example"])

    def opened():
        sessions = (window.session for window in MainWindow.open_windows)
        return [
            (s.workspace.model.code.rows[0], s.document.path and s.document.path.name)
            for s in sessions
        ]

    expected = [("IIIXXXX", names[0]), ("ZZIIIIIII", names[1])]
    expected += [(row, None) for row in ("XX", "XY", "XXXX", "XYI")]
    user.wait(lambda: opened() == expected)
    assert not any(window.isWindowModified() for window in MainWindow.open_windows)


def test_closing_asks_while_an_export_is_being_written(user, pick, tmp_path, monkeypatch):
    go_on = threading.Event()
    monkeypatch.setattr("dsbp_gui.ui.decode.exports.save_trace", lambda *_: go_on.wait(30))
    pick(tmp_path / "trace.csv")
    user.action("Messages and beliefs…").trigger()
    user.wait(lambda: any(d.isVisible() for d in user.window.findChildren(QProgressDialog)))
    user.will_answer("Cancel")
    assert not user.window.close()
    go_on.set()
    user.settle()
    assert user.window.close()
