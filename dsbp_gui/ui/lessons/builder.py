"""The panel in which a lesson is built from what the window shows."""

import copy
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QDockWidget,
    QLineEdit,
    QListWidget,
    QMainWindow,
    QMenu,
)

from dsbp_gui.errors import InputError
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.lessons.draft_file import DraftFile
from dsbp_gui.ui.lessons.player import LessonPlayer
from dsbp_gui.ui.lessons.step_form import StepForm, TextBox
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.wording import one_line
from dsbp_gui.workspace.lesson_drafts import Table
from dsbp_gui.workspace.lesson_flaws import flaws_of
from dsbp_gui.workspace.lesson_screens import Screen, setup_of

_PAUSE_MS = 500
_HOW = "Set the window up as the student should find it, and add that screen as a step."


class LessonBuilder(QDockWidget):
    def __init__(
        self, window: QMainWindow, player: LessonPlayer, screen: Callable[[], Screen]
    ) -> None:
        super().__init__(window)
        self.setObjectName("builder")
        self.setAllowedAreas(Qt.DockWidgetArea.RightDockWidgetArea)
        self._player, self._screen, self._file = player, screen, DraftFile(window)
        self._removed: list[tuple[int, Table]] = []
        self._checking, self._complaint = Job(self), w.Complaint()
        self.pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)  # after typing
        self.pause.timeout.connect(self._check)
        self._title = w.described(QLineEdit(), "Lesson title", "It heads each step and hand-in.")
        self._title.setPlaceholderText("The lesson's title")
        self._title.textEdited.connect(self._set_title)
        self._learned = TextBox(
            "What was learned", "If given, it is shown on a last page.", 2, self._set_learned
        )
        self.steps = w.described(QListWidget(), "Steps", "Click a step to edit it.")
        self.steps.setFixedHeight(5 * (self.fontMetrics().height() + 2) + 6)
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.steps.currentRowChanged.connect(self._show_step)
        self._form = StepForm(screen)
        self._form.edited.connect(self._follow_edit)
        self.findings = w.label(role="muted", wrap=True)
        add = w.button(
            "Add this screen as a step",
            "A new step after the selected one, which starts from what the window shows now.",
            self.add_step,
            "primary",
        )
        parts = (self._title, add, self.steps, self._step_buttons(), self._form)
        ending = (w.label("After the last step", "heading"), self._learned)
        foot = w.column(self._complaint, self._file_buttons(), margin=8)
        body = w.Sidebar(*parts, *ending, self.findings, characters=40)
        self.setWidget(w.boxed(w.column(body, foot, spacing=0)))
        window.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self)
        self.hide()
        self._show_draft()

    def _step_buttons(self) -> w.Part:
        self._up = w.button("Up", "Move this step earlier.", partial(self._move, -1))
        self._down = w.button("Down", "Move this step later.", partial(self._move, 1))
        self._remove = w.button("Remove", "Take this step out.", self._remove_step)
        self._restore = w.button("Put back", "Bring back the step last removed.", self._put_back)
        return w.row(self._up, self._down, self._remove, self._restore, w.STRETCH, spacing=4)

    def _file_buttons(self) -> w.Part:
        self._try = w.button("Try it", "Play the lesson from the selected step.", self._try_out)
        save = w.button("Save the lesson", "Save it as a TOML file.", self._save)
        menu = QMenu(self)
        menu.addAction("Save the lesson as…", partial(self._save, ask=True))
        menu.addAction("Edit another lesson…", self.ask_to_open)
        menu.addAction("Begin a new lesson", self._begin_another)
        more = w.menu_button("More", "Save under another name, or take up another lesson.", menu)
        return w.row(self._try, save, w.STRETCH, more, spacing=4)

    @property
    def _steps(self) -> list[Table]:
        return self._file.draft.steps

    def add_step(self) -> None:
        self.show()
        step: Table = {"say": ""}
        if self._complaint.attempt(lambda: step.update(setup=setup_of(self._screen()))):
            self._insert(self.steps.currentRow() + 1, step)
            self._form.text.setFocus()

    def ask_to_open(self) -> None:
        kinds = "Lessons (*.toml);;All files (*)"
        for path in dialogs.ask_for_files(self.window(), "Edit a lesson", kinds)[:1]:
            if self.may_discard():
                self._open(path)

    def may_discard(self) -> bool:
        try:
            return self._file.may_discard()
        except InputError as error:
            self.show()
            self._complaint.say(f"Not saved. {error}")
            return False

    def recover(self) -> None:
        try:
            if self._file.recover():
                self.show()
                self._show_draft()
                self._complaint.say("Restored from a window that did not close properly.")
        except InputError as error:
            dialogs.complain(self.window(), str(error))

    def shut_down(self) -> None:
        self.pause.stop()
        self._file.drop_copy()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Keep the panel's keys from the graph, where they would change the error or the step."""
        is_enter = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if is_enter and isinstance(button := self.focusWidget(), QAbstractButton):
            button.click()
        elif event.key() == Qt.Key.Key_Escape:
            event.ignore()

    def _open(self, path: Path) -> None:
        try:
            remark = self._file.open(path)
        except InputError as error:
            dialogs.complain(self.window(), str(error))
            return
        self.show()
        self._show_draft()
        self._complaint.say(remark)

    def _begin_another(self) -> None:
        if self.may_discard():
            self._file.clear()
            self._show_draft()

    def _save(self, *, ask: bool = False) -> None:
        try:
            self._file.save(ask=ask)
            self._complaint.say("")
        except InputError as error:
            self._complaint.say(f"Not saved. {error}")
        self._show_name()

    def _try_out(self) -> None:
        page = self.steps.currentRow()
        self._complaint.attempt(lambda: self._player.try_out(self._file.draft.lesson(), page))

    def _set_title(self, text: str) -> None:
        self._file.draft.title = text
        self._follow_edit()

    def _set_learned(self, text: str) -> None:
        self._file.draft.learned = text
        self._follow_edit()

    def _insert(self, index: int, step: Table) -> None:
        self._steps.insert(index, step)
        self._list_steps(index)

    def _move(self, by: int) -> None:
        index = self.steps.currentRow()
        self._insert(index + by, self._steps.pop(index))

    def _remove_step(self) -> None:
        index = self.steps.currentRow()
        self._removed.append((index, self._steps.pop(index)))
        self._list_steps(index)

    def _put_back(self) -> None:
        self._insert(*self._removed.pop())

    def _show_draft(self) -> None:
        self._removed.clear()
        self._title.setText(self._file.draft.title)
        self._learned.show_text(self._file.draft.learned)
        self._list_steps(0)

    def _list_steps(self, selected: int) -> None:
        with QSignalBlocker(self.steps):
            self.steps.clear()
            self.steps.addItems([""] * len(self._steps))
            self.steps.setCurrentRow(min(selected, len(self._steps) - 1))
        self._show_step()
        self._follow_edit()

    def _show_step(self) -> None:
        index, count = self.steps.currentRow(), len(self._steps)
        self._form.setVisible(index >= 0)
        if index >= 0:
            self._form.show_step(self._steps[index])
        self._up.setEnabled(index > 0)
        self._down.setEnabled(0 <= index < count - 1)
        self._remove.setEnabled(index >= 0)
        self._try.setEnabled(index >= 0)
        self._restore.setVisible(bool(self._removed))

    def _show_name(self) -> None:
        name = self._file.path.name.replace("&", "&&") if self._file.path else "New lesson"
        self.setWindowTitle(f"{name} (not saved)" if self._file.modified else name)

    def _follow_edit(self) -> None:
        for index, step in enumerate(self._steps):
            self.steps.item(index).setText(f"{index + 1}. {one_line(step['say'])[:100] or '…'}")
        self._show_name()
        self._complaint.say("")
        self._checking.cancel()
        self._say_findings("Checking…" if self._steps else _HOW)
        self.pause.start()

    def _check(self) -> None:
        try:
            self._file.keep_copy()
        except InputError as error:
            self._complaint.say(f"No safety copy is being kept, so save often. {error}")
        if self._steps:
            draft = copy.deepcopy(self._file.draft)
            self._checking.start(
                lambda checkpoint: flaws_of(draft.lesson(), checkpoint),
                self._show_flaws,
                lambda reason: self._show_flaws([reason]),
            )

    def _show_flaws(self, flaws: list[str]) -> None:
        if flaws:
            self._say_findings("\n".join(flaws), "problem")
        else:
            self._say_findings("Checked with the decoder: no flaw was found.")

    def _say_findings(self, text: str, role: str = "muted") -> None:
        w.set_role(self.findings, role)
        self.findings.setText(text)
