"""The bar that leads through a lesson, in a workspace of its own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Protocol

from PySide6.QtCore import QTimer, SignalInstance
from PySide6.QtWidgets import QAbstractButton, QWidget

from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.files import Files
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.lessons.banner import Banner, Tone
from dsbp_gui.ui.lessons.built_in import BuiltInLessons
from dsbp_gui.ui.lessons.pointer import Pointer
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.workspace.observations import Observer, filled, holds, same
from dsbp_gui.workspace.state import Workspace

if TYPE_CHECKING:
    from dsbp_gui.workspace.lessons import Lesson, LessonStep, Prediction, Setup

_NOT_YET = "Not there yet. “Try again” starts this step afresh, and “Show me” does it for you."


class Scene(Protocol):
    """What a lesson can do on the Decode tab, beyond editing the workspace."""

    @property
    def selection_changed(self) -> SignalInstance: ...
    @property
    def selected_name(self) -> str: ...
    def select_named(self, *names: str) -> None: ...
    def point_at_nodes(self, *names: str) -> None: ...
    def uncover(self, control: QWidget) -> None: ...
    def conceal_verdict(self, concealed: bool) -> None: ...
    def show_tool(self, name: str) -> None: ...
    def show_history(self, shown: bool) -> None: ...


@dataclass(frozen=True)
class _Progress:
    """What the bar shows, worked out from the real decoder."""

    text: str
    done: bool
    result: str = ""
    tone: Tone = "plain"
    explanation: str = ""


class LessonPlayer(Banner):
    def __init__(
        self,
        session: Session,
        commands: Commands,
        files: Files,
        scene: Scene,
        control: Callable[[str], QWidget],
    ) -> None:
        super().__init__(session.preferences)
        self._files = files
        self._session, self._scene, self._control = session, scene, control
        self.job, self.pointer = Job(self), Pointer(self)
        self.lesson: Lesson | None = None
        self._path = Path()
        self._entered: list[Workspace] = []  # the workspace as each step so far found it
        self._guess: str | None = None  # empty if the answer was asked for
        self._done = self._was_shown = False
        self._as_set_up: object = None
        self._recheck = QTimer(self, singleShot=True, interval=30)
        self._recheck.timeout.connect(self._observe)
        self._built_in = BuiltInLessons(commands, session.preferences, self.open)
        commands.separate("Lessons")
        add = partial(commands.add, "Lessons")
        add("Open a lesson…", "Play a lesson from a file", self._ask)
        self._next = add(
            "Next step", "The lesson's next step", self._advance, "Ctrl+PgDown", short="Next"
        )
        self._back = add(
            "Previous step", "The lesson's previous step", self._retreat, "Ctrl+PgUp", short="Back"
        )
        self._solve = add("Show me", "Do this step's task for me", self._show_solution)
        self._again = add(
            "Try this step again",
            "Undo everything since this step began",
            self._retry,
            short="Try again",
        )
        self._leave = add(
            "Leave the lesson", "Go back to your own work", files.leave_lesson, short="Leave"
        )
        self.next_button = w.action_button(self._next, "primary")
        self.add_buttons(
            w.action_button(self._solve),
            w.action_button(self._again, "quiet"),
            w.action_button(self._back),
            self.next_button,
            w.action_button(self._leave, "quiet"),
        )
        session.changed.connect(self._follow)
        session.wanted.connect(self._grant)
        scene.selection_changed.connect(self._follow)
        self._end()

    @property
    def step(self) -> LessonStep | None:
        """The step that is shown, or None on the page that sums the lesson up."""
        if self.lesson and 0 < len(self._entered) <= len(self.lesson.step):
            return self.lesson.step[len(self._entered) - 1]
        return None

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
        if not self._files.may_begin_lesson():
            return
        self._end()
        self._session.begin_lesson()
        self._close_tools()
        self._session.wanted.emit("decode")
        self.lesson, self._path = lesson, path
        self.show()
        self._enter(self._session.workspace)

    def set_presenting(self, presenting: bool) -> None:
        self.set_large(presenting)
        self._point()

    def _grant(self, name: str) -> None:
        if name == "lesson":
            self.open(self._built_in.paths[0])

    def _ask(self) -> None:
        kinds = "Lessons (*.toml);;All files (*)"
        for path in dialogs.ask_for_files(self.window(), "Open a lesson", kinds)[:1]:
            self.open(path)

    @property
    def _is_last_page(self) -> bool:
        if not (lesson := self.lesson):
            return True
        pages = len(lesson.step) + 1 if lesson.learned else len(lesson.step)
        return len(self._entered) == pages

    def _advance(self) -> None:
        if not self._is_last_page:
            self._enter(self._session.workspace)
        elif following := self._built_in.after(self._path):
            self.open(following)
        else:
            self._files.leave_lesson()

    def _retreat(self) -> None:
        self._entered.pop()
        self._retry()

    def _retry(self) -> None:
        self._enter(replace(self._entered.pop(), results=self._session.workspace.results))

    def _enter(self, workspace: Workspace) -> None:
        self._entered.append(workspace)
        self._guess, self._done, self._was_shown = None, False, False
        if not (lesson := self.lesson):
            return
        step, title = self.step, self._built_in.titles.get(self._path, lesson.title)
        following = self._built_in.after(self._path)
        onward = "Next lesson" if following else "Finish"
        self._next.setIconText(onward if self._is_last_page else "Next")
        self._next.setEnabled(step is None)
        self._back.setEnabled(len(self._entered) > 1)
        self._leave.setEnabled(True)
        self._again.setEnabled(step is not None)
        self._solve.setEnabled(False)
        self.offer(list(step.predict.choices) if step and step.predict else [], self._predict)
        if not step:
            self.job.cancel()
            self._built_in.mark_done(self._path)
            self.title.say(f"{title} · What you learned")
            onward = f"Next comes “{self._built_in.titles[following]}”." if following else ""
            self.say(" ".join(lesson.learned.split()), "✓ Lesson done.", onward, "right")
            self._point()
            return
        self._scene.select_named()
        self._set_up(step.setup, workspace)
        self.title.say(f"{title} · {len(self._entered)} of {len(lesson.step)}")
        self._as_set_up = self._session.workspace.decoding_inputs
        self._scene.conceal_verdict(step.hide_verdict or step.predict is not None)
        self._point()
        self._observe()

    def _point(self) -> None:
        point = self.step.point if self.step else None
        control = self._control(point) if isinstance(point, str) else None
        if control:
            self._scene.uncover(control)
        self.pointer.point_at(control)
        self._scene.point_at_nodes(*(point if isinstance(point, list) else []))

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
        if setup.press and isinstance(button := self._control(setup.press), QAbstractButton):
            button.click()

    def _show_solution(self) -> None:
        if not (step := self.step):
            return
        if step.predict and self._guess is None:
            self._predict("")
            return
        solution = step.shown_solution
        if not solution.press:  # from the start of the step, whatever has been tried since
            self._retry()
        # What a button starts takes a while, and the step is done only once it has ended.
        self._was_shown = not solution.press
        self._set_up(solution, self._session.workspace)
        self._observe()

    def _predict(self, guess: str) -> None:
        if self.step and self.step.predict:
            self._guess = guess
            self.offer([], self._predict)
            self._scene.conceal_verdict(self.step.hide_verdict)
            self._set_up(self.step.predict.then, self._session.workspace)
            self._observe()

    def _follow(self) -> None:
        if self.lesson and not self._session.in_lesson:
            self._end()
            self._close_tools()
        elif self.step and (self.step.wait or not self._done) and not self._recheck.isActive():
            self._recheck.start()

    def _observe(self) -> None:
        if not (step := self.step):
            return
        workspace, guess, was_shown = self._session.workspace, self._guess, self._was_shown
        selected = self._scene.selected_name
        has_acted = workspace.decoding_inputs != self._as_set_up

        def read(checkpoint: Checkpoint) -> _Progress:
            observer = Observer(workspace, selected, checkpoint)
            text = filled(step.say, observer)
            if step.predict and guess is None:
                return _Progress(text, False)
            if not (was_shown or holds(step.wait, observer)):
                return _Progress(text, False, _NOT_YET if has_acted else "Your turn.")
            if step.predict:
                return _judged(text, step.predict, guess or "", observer)
            if was_shown:
                return _Progress(text, True, "Like this. Press Next to go on.")
            return _Progress(text, True, "✓ Done." if step.wait else "", "right")

        self._recheck.stop()
        self.job.start(
            read,
            self._show,
            lambda reason: self._show(_Progress(step.say, True, reason, "wrong")),
            patience=0.01,
        )

    def _show(self, progress: _Progress) -> None:
        self._done = progress.done
        self.say(progress.text, progress.result, progress.explanation, progress.tone)
        self._next.setEnabled(progress.done)
        self._solve.setEnabled(not progress.done)

    def _close_tools(self) -> None:
        self._scene.show_tool("none")
        self._scene.show_history(False)

    def _end(self) -> None:
        self.lesson, self._entered = None, []
        self.job.cancel()
        self._point()
        self._scene.conceal_verdict(False)
        for action in (self._next, self._back, self._solve, self._again, self._leave):
            action.setEnabled(False)
        self.hide()


def _judged(text: str, prediction: Prediction, guess: str, observer: Observer) -> _Progress:
    truth, why = observer[prediction.about], filled(prediction.explain, observer)
    answer = next(
        (words for words, value in prediction.choices.items() if same(truth, value)), truth
    )
    if not guess:
        return _Progress(text, True, f"The answer is “{answer}”.", "plain", why)
    if answer == guess:
        return _Progress(text, True, f"✓ Right: “{answer}”.", "right", why)
    return _Progress(text, True, f"✗ You said “{guess}”, but it is “{answer}”.", "wrong", why)
