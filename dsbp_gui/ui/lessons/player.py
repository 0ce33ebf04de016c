"""The bar that leads through a lesson, in a workspace of its own."""

from __future__ import annotations

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import QTimer, SignalInstance
from PySide6.QtWidgets import QFrame, QPushButton, QWidget

from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.resource_files import RESOURCES
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.lessons.pointer import Pointer
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.workspace.observations import Observer, filled, holds, same
from dsbp_gui.workspace.state import Workspace

if TYPE_CHECKING:
    from dsbp_gui.workspace.lessons import Lesson, LessonStep, Setup

_NOT_YET = "Not there yet. “Try again” starts this step afresh."


class Scene(Protocol):
    """What a lesson can do on the Decode tab, beyond editing the workspace."""

    @property
    def selection_changed(self) -> SignalInstance: ...
    @property
    def selected_name(self) -> str: ...
    def select_named(self, *names: str) -> None: ...
    def point_at_nodes(self, *names: str) -> None: ...
    def conceal_verdict(self, concealed: bool) -> None: ...
    def show_tool(self, name: str) -> None: ...
    def show_history(self, shown: bool) -> None: ...


@dataclass(frozen=True)
class _Reading:
    """What the bar shows, worked out from the real decoder."""

    text: str
    feedback: str
    done: bool


class LessonPlayer(QFrame):
    def __init__(
        self,
        session: Session,
        commands: Commands,
        scene: Scene,
        controls: Mapping[str, QWidget],
    ) -> None:
        super().__init__()
        self.setObjectName("lesson")
        self.setAccessibleName("Lesson")
        self._session, self._scene, self._controls = session, scene, controls
        self.job, self.pointer = Job(self), Pointer(self)
        self.lesson: Lesson | None = None
        self._entered: list[Workspace] = []  # the workspace as each step so far found it
        self._guess: str | None = None
        self._done = False
        self._as_set_up: object = None
        self._recheck = QTimer(self, singleShot=True, interval=30)
        self._recheck.timeout.connect(self._observe)
        for number, path in enumerate(sorted((RESOURCES / "lessons").glob("*.toml")), 1):
            title = tomllib.loads(path.read_text("utf-8"))["title"]
            commands.add(
                "Lessons",
                f"{number}. {title}",
                "Start this lesson. Your own work is set aside until it ends",
                partial(self.open, path),
            )
        commands.separate("Lessons")
        add = partial(commands.add, "Lessons")
        add("Open a lesson…", "Play a lesson from a file", self._ask)
        self._next = add(
            "Next step", "The lesson's next step", self._advance, "Ctrl+PgDown", short="Next"
        )
        self._back = add(
            "Previous step", "The lesson's previous step", self._retreat, "Ctrl+PgUp", short="Back"
        )
        self._again = add(
            "Try this step again",
            "Undo everything since this step began",
            self._retry,
            short="Try again",
        )
        self._leave = add(
            "Leave the lesson", "Go back to your own work", session.take_back, short="Leave"
        )
        self._title, self.text, self.feedback = (
            w.OneLine("heading"),
            w.label(role="narration", wrap=True),
            w.label(role="hint", wrap=True),
        )
        self._choices = w.row(w.STRETCH)
        self.choice_buttons: list[QPushButton] = []
        self.next_button = w.action_button(self._next, "primary")
        words = w.column(self._title, self.text, self._choices, self.feedback, spacing=4)
        layout = w.row(
            words,
            w.action_button(self._again, "quiet"),
            w.action_button(self._back),
            self.next_button,
            w.action_button(self._leave, "quiet"),
        )
        layout.setStretch(0, 1)
        layout.setContentsMargins(14, 0, 14, 8)
        self.setLayout(layout)
        session.changed.connect(self._follow)
        scene.selection_changed.connect(self._follow)
        self._end()

    @property
    def step(self) -> LessonStep | None:
        return self.lesson.step[len(self._entered) - 1] if self.lesson and self._entered else None

    @property
    def busy(self) -> bool:
        return self.job.running or self._recheck.isActive()

    def open(self, path: Path) -> None:
        from dsbp_gui.workspace.lessons import open_lesson  # slow to import, so not at start-up

        try:
            lesson = open_lesson(path)
        except InputError as error:
            dialogs.complain(self.window(), str(error))
            return
        self._end()
        self._session.lend()
        self._close_tools()
        self._session.wanted.emit("decode")
        self.lesson = lesson
        self.show()
        self._enter(self._session.workspace)

    def _ask(self) -> None:
        for path in dialogs.ask_for_files(
            self.window(), "Open a lesson", "Lessons (*.toml);;All files (*)"
        )[:1]:
            self.open(path)

    def _advance(self) -> None:
        if self.lesson and len(self._entered) == len(self.lesson.step):
            self._session.take_back()
        else:
            self._enter(self._session.workspace)

    def _retreat(self) -> None:
        self._entered.pop()
        self._retry()

    def _retry(self) -> None:
        self._enter(replace(self._entered.pop(), results=self._session.workspace.results))

    def _enter(self, workspace: Workspace) -> None:
        self._entered.append(workspace)
        if not (self.lesson and (step := self.step)):
            return
        self._guess, self._done = None, False
        self._scene.select_named()
        self._set_up(step.setup, workspace)
        count = len(self.lesson.step)
        self._title.say(f"{self.lesson.title} · {len(self._entered)} of {count}")
        self._next.setIconText("Finish" if len(self._entered) == count else "Next")
        self._next.setEnabled(False)
        self._back.setEnabled(len(self._entered) > 1)
        self._leave.setEnabled(True)
        self._again.setEnabled(True)
        self._as_set_up = self._session.workspace.decoding_inputs
        self._scene.conceal_verdict(step.hide_verdict or step.predict is not None)
        self._offer(list(step.predict.choices) if step.predict else [])
        self.pointer.point_at(self._controls[step.point] if isinstance(step.point, str) else None)
        self._scene.point_at_nodes(*(step.point if isinstance(step.point, list) else []))
        self._observe()

    def _set_up(self, setup: Setup, workspace: Workspace) -> None:
        try:
            workspace = setup.applied(workspace)
        except InputError as error:  # the student may have moved to a code that it does not fit
            self._session.noticed.emit(f"This step could not be set up. {error}")
        self._session.edit("lesson step", workspace, step=workspace.step)
        if setup.tab:
            self._session.wanted.emit(setup.tab)
        if setup.tool:
            self._scene.show_tool(setup.tool)
        if setup.history is not None:
            self._scene.show_history(setup.history)
        if setup.select:
            self._scene.select_named(setup.select)

    def _offer(self, choices: list[str]) -> None:
        for button in self.choice_buttons:
            button.hide()
            button.deleteLater()
        self.choice_buttons = [
            w.button(text.replace("&", "&&"), "Predict this.", partial(self._predict, text))
            for text in choices
        ]
        for index, button in enumerate(self.choice_buttons):
            self._choices.insertWidget(index, button)

    def _predict(self, guess: str) -> None:
        if self.step and self.step.predict:
            self._guess = guess
            self._offer([])
            self._scene.conceal_verdict(self.step.hide_verdict)
            self._set_up(self.step.predict.then, self._session.workspace)
            self._observe()

    def _follow(self) -> None:
        if self.lesson and not self._session.is_lent:
            self._end()
            self._close_tools()
        elif self.step and (self.step.wait or not self._done) and not self._recheck.isActive():
            self._recheck.start()

    def _observe(self) -> None:
        if not (step := self.step):
            return
        workspace, guess = self._session.workspace, self._guess
        selected = self._scene.selected_name

        has_acted = workspace.decoding_inputs != self._as_set_up

        def read(checkpoint: Checkpoint) -> _Reading:
            observer = Observer(workspace, selected, checkpoint)
            text = filled(step.say, observer)
            if step.predict and guess is None:
                return _Reading(text, "", done=False)
            if not holds(step.wait, observer):
                return _Reading(text, _NOT_YET if has_acted else "Your turn.", done=False)
            if not step.predict:
                return _Reading(text, "✓ Done." * bool(step.wait), done=True)
            truth, choices = observer[step.predict.about], step.predict.choices
            answer = next((words for words, value in choices.items() if same(truth, value)), truth)
            result = (
                "✓ Right." if answer == guess else f"✗ You said “{guess}”, but it is “{answer}”."
            )
            return _Reading(text, f"{result} {filled(step.predict.explain, observer)}", done=True)

        self._recheck.stop()
        self.job.start(read, self._show, self.feedback.setText, patience=0.01)

    def _show(self, reading: _Reading) -> None:
        self._done = reading.done
        self.text.setText(reading.text)
        self.feedback.setText(reading.feedback)
        self.feedback.setVisible(bool(reading.feedback))
        self._next.setEnabled(reading.done)

    def _close_tools(self) -> None:
        self._scene.show_tool("none")
        self._scene.show_history(False)

    def _end(self) -> None:
        self.lesson, self._entered = None, []
        self.job.cancel()
        self.pointer.point_at(None)
        self._scene.point_at_nodes()
        self._scene.conceal_verdict(False)
        for action in (self._next, self._back, self._again, self._leave):
            action.setEnabled(False)
        self.hide()
