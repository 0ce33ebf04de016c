"""A lecturer builds a lesson, students hand it in, and the lecturer reads the results."""

import csv
import shutil
import tomllib

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QFileDialog, QLabel

from dsbp_gui.resource_files import RESOURCES
from dsbp_gui.ui.lessons.record import LessonRecord
from dsbp_gui.workspace.hand_ins import open_hand_in
from dsbp_gui.workspace.lessons import open_lesson
from tests.support import DATA, errors_of

ADD = "Add this screen as a step"


def write(user, name, *lines):
    box = user.start_typing(name, lines[0])
    for line in lines[1:]:
        QTest.keyClick(box, Qt.Key.Key_Return)
        QTest.keyClicks(box, line)


def add_step(user, text):
    user.menu(ADD)
    write(user, "What the step says", text)
    return user.window.desk.builder


def findings(user):
    builder = user.window.desk.builder
    user.wait(lambda: builder.findings.text() != "Checking…")
    return builder.findings.text()


def test_a_lesson_is_built_reordered_tried_saved_and_edited_again(launch, pick, tmp_path):
    user = launch()
    user.set_up("steane")
    builder = add_step(user, "Put an X on E3.")
    write(user, "Lesson title", "Week 1")
    user.choose("The student", "does a task")
    assert findings(user) == "Step 1 needs a goal for its task."
    user.click_node("E3")
    user.click("This screen is the goal")
    user.choose("Code", "hamming")
    add_step(user, 'How many "checks"?')
    user.choose("The student", "answers a question")
    write(user, "Choices, one to a line", "Two", "Three", "R&D")
    user.choose("Right answer", "Three")
    write(user, "Why that is the answer", "There are {checks}.")
    user.click("Up")
    assert "no flaw" in findings(user)

    own, player = user.work, user.window.lessons
    user.click("Try it")
    assert user.work.model.name == "hamming"
    user.click("Three")
    assert player.feedback.full_text == "✓ Right: “Three”. There are 3."
    user.click("Next")
    assert (user.work.model.name, errors_of(user.work)) == ("steane", "")
    user.click("Show me")
    assert errors_of(user.work) == "X3"
    assert not user.action("Hand in…").isEnabled()
    user.click("Leave")
    assert user.work is own

    path = pick(tmp_path / "week.toml")
    user.click("Save the lesson")
    steane = {"fresh": True, "code": "steane", "eps_s": 0}
    assert tomllib.loads(path.read_text())["step"][1] == {
        "say": "Put an X on E3.",
        "setup": {**steane, "error": ""},
        "wait": {"error": "X3"},
        "solution": {**steane, "error": "X3", "select": "E3"},
    }
    assert builder.windowTitle() == "week.toml"

    later = launch()
    later.menu("Edit a lesson…")
    assert later.find("Right answer").currentText() == "Three"
    later.click_item(later.find("Steps"), 1)
    write(later, "What the step says", "Now E3.")
    later.click("Save the lesson")
    assert [step.say for step in open_lesson(path).step] == ['How many "checks"?', "Now E3."]


def test_a_removed_step_and_a_dropped_question_come_back(user):
    builder = add_step(user, "One")
    user.choose("The student", "answers a question")
    write(user, "Choices, one to a line", "a", "b")
    user.choose("Right answer", "b")
    user.choose("The student", "predicts the result")
    assert "no flaw" in findings(user)
    user.click("Remove")
    assert builder.steps.count() == 0
    user.click("Put back")
    user.choose("The student", "answers a question")
    write(user, "What the step says", "One")
    assert user.find("Choices, one to a line").toPlainText() == "a\nb"
    assert user.find("Right answer").currentText() == "b"


def test_a_question_beside_an_open_why_is_warned_of(user):
    def is_warned():
        shown = (each.text() for each in builder.findChildren(QLabel) if each.isVisible())
        return "Why? is open on this screen, and may give the answer away." in shown

    user.press("W")
    builder = add_step(user, "One")
    assert not is_warned()
    user.choose("The student", "predicts the result")
    assert is_warned()
    user.menu("Why?")
    user.click("Use this screen")
    assert not is_warned()


def test_a_hand_in_has_no_raw_placeholder():
    lesson = open_lesson(RESOURCES / "lessons" / "08-degeneracy.toml")
    first = LessonRecord(lesson, print, is_kept=False).items[0]
    assert first.question.startswith("This surface code has distance …, so")


def test_an_opened_hand_in_is_shown_as_results(user, pick):
    pick(DATA / "hand-in-v1.handin")
    user.press("Ctrl+O")
    window = user.window.desk.results
    assert window.students.cells.item(0, 0).text() == "Zoë Müller"
    window.activateWindow()
    user.wait(window.isActiveWindow)
    QTest.keySequence(window, "Ctrl+W")
    assert (window.isVisible(), user.window.isVisible()) == (False, True)


def test_closing_asks_about_the_lesson_and_stays_if_it_cannot_be_saved(user, pick, tmp_path):
    builder, path = add_step(user, "One"), pick(tmp_path / "a.toml")
    user.choose("The student", "does a task")
    builder.close()
    for answer in ("Cancel", "Save"):
        asked = user.will_answer(answer)
        assert not user.window.close()
        assert asked == ["Save the changes to the lesson that you are building?"]
    assert builder.isVisible()
    user.return_to_window()
    user.choose("The student", "only reads")
    user.will_answer("Save")
    assert user.window.close()
    assert open_lesson(path).step[0].say == "One"


def test_an_unsaved_lesson_outlives_a_kill_and_is_not_taken_from_a_living_window(
    launch, private_state
):
    user = launch()
    add_step(user, "Hours of work")
    user.choose("The student", "answers a question")
    findings(user)
    assert not launch().window.desk.builder.isVisible()
    (copy,) = private_state.glob("lesson-drafts/*.toml")
    shutil.copy(copy, copy.with_name("of-a-dead-process.toml"))
    later = launch()
    assert later.find("What the step says").toPlainText() == "Hours of work"
    assert later.window.desk.builder.windowTitle() == "New lesson (not saved)"


@pytest.mark.parametrize("change", ["a comment", "another writer"])
def test_saving_does_not_overwrite_what_it_would_lose(user, pick, tmp_path, change):
    path, text = pick(tmp_path / "a.toml"), (DATA / "lesson-v3.toml").read_text("utf-8")
    theirs = f"# a note\n{text}"
    path.write_text(theirs if change == "a comment" else text, "utf-8")
    user.menu("Edit a lesson…")
    path.write_text(theirs, "utf-8")
    write(user, "Lesson title", "Other")
    other = pick(tmp_path / "b.toml")
    user.click("Save the lesson")
    assert (path.read_text("utf-8"), open_lesson(other).title) == (theirs, "Other")


def test_first_answers_outlast_the_window_and_are_handed_in(launch, pick, tmp_path):
    title, user = "5. When a measurement lies", launch()
    user.menu(title)
    user.click_node("e2")
    user.click("Next")
    user.click("Yes, a wrong one")
    user.click("Try again")
    user.click("No, it runs out of iterations")
    user.click("Next")
    left = user.work
    assert user.window.close()

    user = launch()
    assert user.action(title).text().endswith("step 3 of 5")
    user.menu(title)
    assert (user.window.lessons.page, user.work.decoding_inputs) == (2, left.decoding_inputs)
    user.click("Back")
    user.click("No, it runs out of iterations")
    for button in ("Next", "Next", "Show me", "Next", "Next"):
        user.click(button)
    assert user.window.close()

    user, path = launch(), pick(tmp_path / "a.handin")
    user.menu(title)
    user.click("Hand in")
    user.type("Your name", " ")
    assert not path.exists()
    user.type("Your name", "Ada")
    found = open_hand_in(path)
    assert (found.name, found.title, found.score, found.attempt) == ("Ada", title, 1, 1)
    assert [(item.label, item.answer, item.right, item.show_me) for item in found.items] == [
        ("Step 1", None, True, 0),
        ("Step 2", "Yes, a wrong one", False, 0),
        ("Step 4", None, None, 1),
    ]
    user.return_to_window()
    user.click("Start afresh")
    while user.window.lessons.step:
        user.press("PgDown")
    user.click("Hand in")
    user.click("Save the hand-in")
    assert (open_hand_in(path).score, open_hand_in(path).attempt) == (0, 2)


def test_a_clicker_stops_at_the_end_of_a_lesson(user, tmp_path):
    path = tmp_path / "short.toml"
    path.write_text('version = 3\ntitle = "Short"\n[[step]]\nsay = "One"\n[[step]]\nsay = "Two"\n')
    user.window.files.open_sources([path])
    user.press(*["PgDown"] * 4)
    assert user.window.lessons.step.say == "Two"
    user.press("PgUp")
    assert user.window.lessons.step.say == "One"


def test_a_lesson_is_played_even_if_its_progress_is_damaged_or_cannot_be_kept(user, private_state):
    user.menu("2. Reading a Tanner graph")
    user.click("Next")
    user.click("Leave")
    for file in private_state.glob("progress/*"):
        file.write_text('{"page": 400}')
    user.menu("2. Reading a Tanner graph")
    assert user.window.lessons.page == 0
    shutil.rmtree(private_state / "progress")
    (private_state / "progress").touch()
    user.click("Next")
    assert user.window.lessons.page == 1
    assert "will not outlast this window" in user.window.status_line.full_text


def test_the_results_of_a_folder(user, pick, tmp_path, monkeypatch):
    folder, text = tmp_path / "class", (DATA / "hand-in-v1.handin").read_text("utf-8")
    folder.mkdir()
    (folder / "a.handin").write_text(text, "utf-8")
    (folder / "b.handin").write_text(text.replace("Zoë Müller", "=<b>Al"), "utf-8")
    (folder / "c.handin").write_text(text[:50], "utf-8")
    shutil.copy(RESOURCES / "glossary.toml", folder)
    monkeypatch.setattr(QFileDialog, "getExistingDirectory", lambda *_: str(folder))
    user.menu("A class's results…")
    window = user.window.desk.results
    cells = window.students.cells
    assert [cells.item(row, 0).text() for row in range(cells.rowCount())] == [
        "=<b>Al",
        "Zoë Müller",
    ]
    assert "&lt;b&gt;" in cells.item(0, 0).toolTip()
    assert window.questions.cells.item(0, 1).text() == "2 of 2"
    assert all(name in window.left_out.toPlainText() for name in ("c.handin", "glossary.toml"))
    path = pick(tmp_path / "marks.csv")
    user.click("Save as CSV")
    rows = csv.DictReader(path.read_text("utf-8-sig").splitlines())
    assert [row["Name"] for row in rows] == ["'=<b>Al", "Zoë Müller"]


def test_keys_in_the_panel_leave_the_graph_alone_until_the_lesson_is_tried(user):
    user.click_node("E1")
    before = user.work
    add_step(user, "One")
    user.press("Right", "Down", "PgDown")
    user.find("Steps").setFocus()
    user.press("Return", "X")
    assert user.work is before
    user.click("Try it")
    user.press("Right")
    assert user.work.step == 1


def test_a_task_can_ask_for_a_verdict_on_one_error(launch):
    user = launch()
    user.set_up("surface-5", "X5 X22")
    add_step(user, "Find a decoder that corrects this.")
    user.choose("The student", "does a task")
    user.choose("What must match", "the verdict, on this error")
    user.choose("Decoder preset", "BP + OSD")
    user.click("This screen is the goal")
    findings(user)
    user.click("Try it")
    user.type("Error", "X5")
    assert not user.window.lessons.next_button.isEnabled()
    user.type("Error", "X5 X22")
    user.choose("Decoder preset", "BP + OSD")
    assert user.window.lessons.next_button.isEnabled()
