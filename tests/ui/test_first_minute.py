"""The first screen, the glossary, presenting and exports."""

import re
import xml.etree.ElementTree as ET
from pathlib import Path

import pytest
from PIL import Image
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QTextCursor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QApplication,
    QComboBox,
    QFileDialog,
    QLineEdit,
)

from dsbp_gui.ui.widgets.glossary import entries, glossed
from tests.support import errors_of
from tests.ui.oracles import texts_in

CONTROLS_OF_THE_RELEASE = 29


@pytest.fixture
def newcomer(launch):
    return launch(early_verdict=False)


def words_in(drawing):
    return {text.strip() for text in ET.fromstring(drawing.svg()).itertext()}


def close_entry():
    box = QApplication.activePopupWidget()
    text = box.text()
    QTest.keyClick(box, Qt.Key.Key_Escape)
    return text


def test_the_columns_are_headed_and_no_number_passes_for_a_distance(newcomer):
    heads = {"Qubits", "Checks", "Measurement errors", "letter: the decoder's guess"}
    assert heads <= words_in(newcomer.window.decode.drawing())
    assert newcomer.find("Code parameters").text() == "5 qubits encoding 1, with 5 checks"
    newcomer.choose("Code", "hamming")
    assert heads & words_in(newcomer.window.decode.drawing()) == {"Checks"}


def test_the_first_screen_offers_lesson_1_and_has_no_more_controls_than_the_release(newcomer):
    kinds = (QAbstractButton, QComboBox, QLineEdit)
    shown = [c for kind in kinds for c in newcomer.window.findChildren(kind) if c.isVisible()]
    assert len(shown) <= CONTROLS_OF_THE_RELEASE
    newcomer.click("New here? Lesson 1")
    assert newcomer.window.lessons.lesson.title == "Finding a flipped bit"


@pytest.mark.parametrize("key", ["End", "V", "W", "link"])
def test_the_verdict_waits_for_the_end_or_for_a_question(newcomer, key):
    tab = newcomer.window.decode
    card = tab.stage.verdicts[0]
    newcomer.press("Right")
    assert not re.search("Corrected|estimate", texts_in(card) + " ".join(words_in(tab.drawing())))
    newcomer.click_link(card.title, -1) if key == "link" else newcomer.press(key)
    newcomer.press("Home")
    assert newcomer.verdict == "✓ Corrected after 1 iteration"
    if key != "W":
        newcomer.fail_on_the_papers_code()
        assert "comes at the end" in texts_in(card)
        assert not any(mark.kind == "turn" for mark in tab.transport.slider.marks)
        newcomer.menu("Verdicts at once")
        assert newcomer.verdict.startswith("✗")
        assert any(mark.kind == "turn" for mark in tab.transport.slider.marks)


def test_a_term_opens_its_entry_from_a_verdict_a_diagnosis_and_a_lesson(user):
    user.set_up("steane", "X1 X2")
    user.click_link(user.window.decode.stage.verdicts[0].title)
    assert close_entry().startswith("<b>Logical error</b>")
    user.return_to_window()
    user.press("W")
    page = user.window.decode.diagnosis.page
    cursor = page.document().find("best decoder")
    cursor.movePosition(QTextCursor.MoveOperation.Left)
    user.click(page.viewport(), page.cursorRect(cursor).center() + QPoint(6, 0))
    assert close_entry().startswith("<b>Optimum</b>")
    user.menu("1. Finding a flipped bit")
    user.click_link(user.window.lessons.text)
    assert close_entry().startswith("<b>Check</b>")


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("✓ Corrected", "Corrected"),
        ("✓ Corrected up to a stabilizer", "Degenerate"),
        ("Corrected by equivalent faults", "Degenerate"),
        ("Wrong codeword", "Codeword"),
        ("Residual error", "Residual error"),
        ("Not converged", "Converged"),
        ("Syndrome explained", "Converged"),
        ("the DS distance", "DS distance"),
        ("belief propagation", "Belief propagation"),
        ("DS-BP4", "BP4, DS-BP4"),
        ("Memory BP", "Memory BP"),
        ("<p class=check>a 4-cycle, a 4-cycle</p>", "4-cycle"),
    ],
)
def test_the_longest_term_is_linked_once(text, term):
    links = re.findall(r"term:(\d+)", glossed(text, "all", set()))
    assert [entries()[int(link)].term for link in links] == [term]


def test_a_presenter_changes_code_schedule_and_error_and_finds_the_way_out(user):
    user.press("F5")
    user.choose("Code", "steane")
    user.choose("Schedule", "parallel")
    user.click("New error")
    assert (user.work.model.name, bool(errors_of(user.work))) == ("steane", True)
    assert user.window.presenter.name.full_text == "Decoder: parallel DS-BP4"
    assert not user.window.decode.sidebar.isVisible()
    user.click("Next failure")
    assert user.verdict.startswith("✗")
    user.menu("1. Finding a flipped bit")
    lesson, caption = (
        float(re.search(r"([\d.]+)pt", each.markup)[1])
        for each in (user.window.lessons.text, user.window.decode.transport.captions[0])
    )
    assert lesson > caption
    user.click("Stop presenting (Esc)")
    assert user.window.menuBar().isVisible()


@pytest.mark.parametrize("keys", ["Ctrl+1", "Ctrl+2", "Ctrl+3"])
def test_a_picture_has_the_chosen_size_and_theme(user, pick, tmp_path, keys):
    user.press(keys)
    seen = []
    for size, theme in (("Small", "Dark"), ("Large", "Light")):
        path = pick(tmp_path / f"{size}.png")
        user.export("This graph or plot…", Size=size, Theme=theme)
        with Image.open(path) as image:
            seen.append((image.width, image.convert("L").getpixel((1, 1)) < 60))
    assert seen == [(seen[0][0], True), (pytest.approx(3 * seen[0][0], abs=2), False)]


def test_an_animation_has_the_chosen_range(user, pick, tmp_path):
    path = pick(tmp_path / "part.gif")
    user.export("Decoding as an animation…", From=2, To=4, Size="Small", Theme="Dark")
    with Image.open(path) as image:
        assert (image.n_frames, image.width) == (1 + 4 + 5, 960)
        assert image.convert("L").getpixel((1, 1)) < 60


def test_exports_are_named_after_what_they_show(user, monkeypatch):
    names = []

    def cancel(parent, title, path, kinds):
        names.append(Path(path).name)
        return "", ""

    monkeypatch.setattr(QFileDialog, "getSaveFileName", cancel)
    for keys in ("Ctrl+1", "Ctrl+2", "Ctrl+3"):
        user.press(keys)
        user.export("This graph or plot…")
    user.menu("Curves as CSV…")
    assert names == [
        "five-qubit-ds-X2-graph",
        "hp129-ds-error-rates",
        "five-qubit-ds-tanner-graph",
        "hp129-ds-curves",
    ]


def test_a_successful_protection_says_so_and_flags_nothing(user):
    user.choose("Code", "shor")
    user.press("Ctrl+3")
    tab = user.window.code
    assert tab.editor.grid.cells.offending
    user.click("Protect against syndrome errors")
    assert tab.protect.success.isVisible()
    assert tab.facts.values["DS distance"].text() == "3"
    assert tab.facts.values["Theorem 2"].text().startswith("not needed")
    assert not tab.editor.grid.cells.offending
    user.menu("Undo protect")
    assert not tab.protect.success.isVisible()


def test_a_refused_entry_keeps_the_keyboard(user):
    user.type("Error", "X99")
    assert user.find("Error").hasFocus()


def test_the_guides_walk_goes_as_it_says(newcomer):
    newcomer.choose("Code", "surface-5")
    newcomer.type("Prior syndrome error rate", "0")
    newcomer.click_node("E5")
    newcomer.press(Qt.Key.Key_Right)
    assert "Check 17 reads 1" in newcomer.narration
    newcomer.press(Qt.Key.Key_End)
    assert "Corrected" in newcomer.verdict
    newcomer.click_node("E22")
    assert "Not converged" in newcomer.verdict
    newcomer.click("Why?")
    newcomer.settle()
    assert newcomer.find("Apply the remedy").text() == "Use BP + OSD"
    newcomer.click("Apply the remedy")
    assert "Corrected" in newcomer.verdict


def test_a_presentation_says_which_errors_are_not_drawn(user):
    user.set_up("surface-9", "X8 Y42 X43 Y52 Z81")
    user.press("End", "F5", "W")
    assert user.window.presenter.name.full_text.startswith("Not drawn: 4 errors")


def test_why_stays_open_in_a_presentation_and_has_a_button_there(user):
    user.set_up("surface-5", "X5 X22")
    user.click("Why?")
    user.press("F5")
    assert user.window.decode.diagnosis.isVisible()
    user.press("W")
    assert not user.window.decode.diagnosis.isVisible()
    user.click("Why?")
    assert user.window.decode.diagnosis.isVisible()
