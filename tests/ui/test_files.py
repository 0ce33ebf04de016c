import errno
import os
import xml.etree.ElementTree as ET

import pytest
from PIL import Image
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMessageBox

from dsbp_gui.ui.application import report_exception
from dsbp_gui.ui.autosave import abandoned_autosaves
from dsbp_gui.ui.readings import ReadingsDialog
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
    assert user.model.lead.frame.step.index == 2


def test_the_question_before_discarding(user):
    user.click_node("E4")
    user.will_answer("Cancel")
    assert not user.window.close()
    user.will_answer("Discard")
    user.menu("New workspace")
    assert str(user.work.faults) == "X2"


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
    assert user.work.code.rows == ["XYZ", "ZZI"]


def test_an_opened_code_is_simulated_and_stays_in_the_list(user, pick, tmp_path):
    pick(tmp_path / "mine.txt").write_text("XXXX\nZZZZ")
    user.press("Ctrl+O")
    assert user.work.experiment.curves[0].code.name == "mine"
    user.choose("Code", "steane")
    user.choose("Code", "mine")
    assert user.work.code.rows == ["XXXX", "ZZZZ"]


def test_a_file_whose_rows_anticommute_opens_as_a_draft(user, pick, tmp_path):
    pick(tmp_path / "typo.txt").write_text("XXXX\nZZZI")
    user.press("Ctrl+O")
    assert (user.window.tab, user.work.draft) == ("code", "XXXX\nZZZI")
    assert "Rows 1 and 2 anticommute" in user.window.status_line.full_text


def test_a_dropped_half_asks_for_the_other(user, pick, tmp_path):
    (tmp_path / "hx.txt").write_text("1111")
    pick(tmp_path / "other.txt").write_text("1100\n0011")
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(tmp_path / "hx.txt")])
    copy = Qt.DropAction.CopyAction
    QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(9, 9), copy, data, LEFT, NONE))
    QApplication.sendEvent(user.window, QDropEvent(QPointF(9, 9), copy, data, LEFT, NONE))
    user.settle()
    user.click("Choose the other file")
    assert user.work.code.rows == ["XXXX", "ZZII", "IIZZ"]


def test_live_windows_keep_their_autosaves_to_themselves(launch, private_state):
    users = [launch(), launch()]
    for user in users:
        user.click_node("E1")
    user.wait(lambda: len(list(private_state.glob("autosave/*.dsbp"))) == 2)
    assert abandoned_autosaves() == []
    user.will_answer("Discard")
    user.window.close()
    assert len(list(private_state.glob("autosave/*.dsbp"))) == 1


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
        ("Ctrl+1", "History plots…", "Unexplained checks"),
    ],
)
def test_pictures(user, pick, tmp_path, keys, entry, words):
    user.press(keys)
    for suffix in ("png", "svg", "pdf"):
        pick(tmp_path / f"picture.{suffix}")
        user.menu(entry)
    with Image.open(tmp_path / "picture.png") as image:
        assert image.width > 2000
        assert image.convert("L").getextrema()[0] < 100
    assert words in "".join(ET.parse(tmp_path / "picture.svg").getroot().itertext())
    assert "non-scaling-stroke" not in (tmp_path / "picture.svg").read_text("utf-8")
    assert (tmp_path / "picture.pdf").read_bytes().startswith(b"%PDF")
    user.menu("Copy the picture")
    assert QApplication.clipboard().image().width() > 2000


def test_an_animation_has_every_step(user, pick, tmp_path):
    path = pick(tmp_path / "decoding.gif")
    user.menu("Decoding as an animation…")
    with Image.open(path) as image:
        assert image.n_frames == 1 + 10 * 4 + 1


def test_matrix_and_trace_exports(user, pick, tmp_path):
    pick(tmp_path / "checks.txt")
    user.menu("Check matrix…")
    assert (tmp_path / "checks.txt").read_text().split() == user.work.code.rows
    pick(tmp_path / "missing" / "trace.json")
    user.menu("Messages and beliefs…")
    assert "Cannot write" in user.dismiss_message()
