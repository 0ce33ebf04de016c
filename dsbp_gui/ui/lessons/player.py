"""The bar that leads through a lesson, in a workspace of its own."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QWidget

from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.files import Files
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.lessons.banner import Banner
from dsbp_gui.ui.lessons.built_in import BuiltInLessons
from dsbp_gui.ui.lessons.scene import Scene, Stagehand
from dsbp_gui.ui.lessons.status import Effort, Status, status_of
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.wording import counted, one_line
from dsbp_gui.workspace.observations import Observer
from dsbp_gui.workspace.state import Workspace

# Whatever reads a lesson's file is slow to import, so that waits until a lesson is opened.
if TYPE_CHECKING:
    from dsbp_gui.ui.lessons.record import LessonRecord
    from dsbp_gui.workspace.lessons import Lesson, LessonStep


class LessonPlayer(Banner):
    focus_released = Signal()  # the keyboard should go back to the tab

    def __init__(
        self,
        session: Session,
        commands: Commands,
        files: Files,
        scene: Scene,
        control: Callable[[str], QWidget],
    ) -> None:
        super().__init__(session.preferences)
        self._session, self._files, self._scene = session, files, scene
        self._stagehand = Stagehand(self, session, scene, control)
        self._stagehand.arrived.connect(self._finish_showing)
        self.job, self._checking, self.pointer = Job(self), Job(self), self._stagehand.pointer
        self.lesson: Lesson | None = None
        self._record: LessonRecord | None = None
        self._path = Path()
        self._entered: list[Workspace] = []  # the workspace as each step so far found it
        self._effort, self._done = Effort(), False
        self._as_set_up: object = None
        self._recheck = QTimer(self, singleShot=True, interval=30)
        self._recheck.timeout.connect(self._observe)
        self._built_in = BuiltInLessons(commands, session.preferences, self.open)
        self._add_commands(commands)
        session.changed.connect(self._follow)
        session.wanted.connect(self._grant)
        scene.selection_changed.connect(self._follow)
        self._end()

    def _add_commands(self, commands: Commands) -> None:
        commands.separate("Lessons")
        commands.add("Lessons", "Open a lesson…", "Play a lesson from a file", self._ask)
        add = partial(commands.add, "Lessons/This lesson")
        self._next = add(
            "Next step", "The lesson's next step", self._advance, "Ctrl+PgDown", short="Next"
        )
        self._back = add(
            "Previous step", "The lesson's previous step", self._retreat, "Ctrl+PgUp", short="Back"
        )
        self._solve = add("Show me", "Do this step's task for me", self._show_solution)
        tip = "In a lesson: go to the next step, or else do as Show me does"
        self._carry = add("Carry on", tip, self._carry_on)
        # A clicker's keys. As shortcuts they work on every tab, whichever control has the focus.
        commands.claim_key(self._carry, "PgDown", tip)
        commands.claim_key(self._back, "PgUp", "In a lesson: the previous step")
        self._again = add(
            "Try this step again",
            "Undo everything since this step began",
            self._retry,
            short="Try again",
        )
        self._afresh = add(
            "Start afresh", "Forget your answers, and go to the first step", self._start_afresh
        )
        self._hand_in = add("Hand in…", "Save your first answers for your teacher", self._hand_over)
        self._leave = add(
            "Leave the lesson", "Go back to your own work", self._files.leave_lesson, short="Leave"
        )
        self._actions = commands.menu("Lessons/This lesson").actions()
        self.next_button = w.action_button(self._next, "primary")
        self._afresh_button = w.action_button(self._afresh, "quiet")
        self._hand_in_button = w.action_button(self._hand_in)
        self.add_buttons(
            self._afresh_button,
            self._hand_in_button,
            w.action_button(self._solve),
            w.action_button(self._again, "quiet"),
            w.action_button(self._back),
            self.next_button,
            w.action_button(self._leave, "quiet"),
        )

    @property
    def page(self) -> int:
        """The index of the step that is shown. The page that sums up comes after the last."""
        return len(self._entered) - 1

    @property
    def step(self) -> LessonStep | None:
        """The step that is shown, or None on the page that sums the lesson up."""
        if self.lesson and 0 <= self.page < len(self.lesson.step):
            return self.lesson.step[self.page]
        return None

    @property
    def busy(self) -> bool:
        return self.job.running or self._recheck.isActive() or self._stagehand.is_walking

    def open(self, path: Path) -> None:
        """Play a lesson's file, from where the student left it."""
        from dsbp_gui.workspace.lesson_flaws import flaws_of
        from dsbp_gui.workspace.lessons import open_lesson

        try:
            lesson = open_lesson(path)
        except InputError as error:
            dialogs.complain(self.window(), str(error))
            return
        # The built-in lessons are checked by the tests.
        if self._begin(lesson, path, None) and path not in self._built_in.titles:
            self._session.preferences.remember_file(path)
            self._checking.start(partial(flaws_of, lesson), self._report_flaws)

    def try_out(self, lesson: Lesson, page: int) -> None:
        """Play a lesson for its author, from any step. Nothing is recorded."""
        self._begin(lesson, Path(), page)

    def set_presenting(self, presenting: bool) -> None:
        self.set_large(presenting)
        self._stagehand.point_for(self.step)

    def _begin(self, lesson: Lesson, path: Path, page: int | None) -> bool:
        from dsbp_gui.ui.lessons.record import LessonRecord

        if not self._files.may_begin_lesson():
            return False
        self._end()
        self._session.begin_lesson()
        record = LessonRecord(lesson, self._session.noticed.emit, is_kept=page is None)
        self.lesson, self._path, self._record = lesson, path, record
        progress = record.progress
        is_resumed = bool(progress.page or progress.finished)
        self._entered = record.workspaces_up_to(progress.page if page is None else page)
        self.show()
        self.focus_released.emit()
        self._return_to_step()
        self._afresh_button.setVisible(is_resumed)
        if is_resumed:
            self._session.noticed.emit(
                "Your first answers from last time still count. “Start afresh” forgets them."
            )
        return True

    def _report_flaws(self, flaws: list[str]) -> None:
        if flaws:
            count = counted(len(flaws), "flaw")
            more = " Lessons ▸ Edit a lesson… lists them all." if flaws[3:] else ""
            text = f"{self._path.name} has {count}. {' '.join(flaws[:3])}{more}"
            self._session.remarked.emit(text)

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

    def _carry_on(self) -> None:
        """Do whatever comes next, so that one key leads through the whole lesson."""
        if self._recheck.isActive():
            self._observe()
        if self._next.isEnabled():
            # One press too many must not put the lecturer's own work on the wall.
            if not self._is_last_page or self._built_in.after(self._path):
                self._advance()
        elif self.step and not (self.job.running and self._effort.showing == "not asked"):
            goal = self._timeline_goal(self.step)
            is_by_hand = self._effort.showing == "not asked" and isinstance(goal, int)
            if not (is_by_hand and self._stagehand.step_towards(int(goal or 0))):
                self._show_solution()

    def _advance(self) -> None:
        if not self._is_last_page:
            self._enter(self._session.workspace)
        elif following := self._built_in.after(self._path):
            self.open(following)
        else:
            can_hand_in = self._hand_in.isEnabled()
            self._files.leave_lesson()
            if can_hand_in:
                self._session.noticed.emit(
                    "Your answers are kept. If you have yet to hand them in, open the lesson again."
                )

    def _retreat(self) -> None:
        if self.page > 0:
            self._entered.pop()
            self._return_to_step()

    def _start_afresh(self) -> None:
        if self._record:
            self._record.start_afresh()
            del self._entered[1:]
            self._return_to_step()

    def _return_to_step(self) -> None:
        if self.lesson:
            self._stagehand.open_panels_after(self.lesson.step[: self.page])
            self._retry()

    def _retry(self) -> None:
        found = self._entered.pop()
        self._enter(replace(found, results={**found.results, **self._session.workspace.results}))

    def _enter(self, workspace: Workspace) -> None:
        self._stagehand.stop_walking()
        self._entered.append(workspace)
        self._effort, self._done = Effort(), False
        if not ((lesson := self.lesson) and (record := self._record)):
            return
        step = self.step
        title = self._built_in.titles.get(self._path, one_line(lesson.title))
        following = self._built_in.after(self._path)
        self._release_focus()
        self._enable_actions(record, "Next lesson" if following else "Finish")
        if not step:
            self.job.cancel()
            self.offer([], self._answer)
            self.title.say(f"{title} · What you learned")
            onward = f"Next comes “{self._built_in.titles[following]}”." if following else ""
            self.say(" ".join(lesson.learned.split()), "✓ Lesson done.", onward, "right")
            self._stagehand.point_for(None)
            self._allow_going_on()
            return
        record.reach(self.page, workspace)
        self._built_in.mark_place(self._path, self.page, len(lesson.step))
        self._scene.select_named()
        self._stagehand.set_up(step.setup, workspace)
        self.title.say(f"{title} · {self.page + 1} of {len(lesson.step)}")
        self.offer(step.choices, self._answer)
        self._as_set_up = self._session.workspace.decoding_inputs
        self._scene.conceal_verdict(step.hide_verdict or step.predict is not None)
        self._stagehand.point_for(step)
        if step.wait and not step.choices:
            self.is_led_by_keys = False  # a task needs the keys for the graph
        self._observe()

    def _enable_actions(self, record: LessonRecord, last_words: str) -> None:
        for action in self._actions:
            action.setEnabled(True)
        self._next.setIconText(last_words if self._is_last_page else "Next")
        self._next.setEnabled(False)
        self._solve.setEnabled(False)
        self._back.setEnabled(self.page > 0)
        self._again.setEnabled(self.step is not None)
        self._afresh_button.hide()
        self._offer_hand_in(record)

    def _offer_hand_in(self, record: LessonRecord) -> None:
        is_ready = record.is_kept and record.progress.finished
        self._hand_in.setEnabled(is_ready)
        self._hand_in_button.setVisible(is_ready)

    def _release_focus(self) -> None:
        """Give the keyboard back before the button that has it goes, and Qt picks another."""
        if self.has_focus_within:
            self.focus_released.emit()

    def _timeline_goal(self, step: LessonStep) -> int | str | None:
        """The step of the decoding to be reached, if that is all that is left of the task."""
        solution = step.shown_solution
        is_as_set_up = self._session.workspace.decoding_inputs == self._as_set_up
        if solution.model_fields_set == {"step"} and is_as_set_up and not step.choices:
            return solution.step
        return None

    def _show_solution(self) -> None:
        if not ((step := self.step) and self._record):
            return
        if self._effort.showing == "under way":  # asked again: wait no longer
            self._finish_showing()
            return
        self._record.note_show_me(self.page)
        if step.choices and self._effort.guess is None:
            self._answer("")
            return
        solution, guess = step.shown_solution, self._effort.guess
        if not solution.press and self._timeline_goal(step) is None:
            self._retry()  # from the start of the step, whatever has been tried since
            if guess is not None:
                self._answer(guess)
        self._effort = Effort(guess, "under way")
        if solution.press:  # what a button starts takes a while
            self._stagehand.set_up(solution, self._session.workspace)
            self._observe()
        elif (goal := self._timeline_goal(step)) is not None:
            self._stagehand.walk_to(goal)
            self._observe()
        else:
            self._finish_showing()

    def _finish_showing(self) -> None:
        self._stagehand.stop_walking()
        if self.step:
            self._effort = replace(self._effort, showing="over")
            if not (solution := self.step.shown_solution).press:
                self._stagehand.set_up(solution, self._session.workspace)
            self._observe()

    def _answer(self, guess: str) -> None:
        if (step := self.step) and self._record:
            self._effort = replace(self._effort, guess=guess)
            if guess:
                self._record.note_answer(self.page, guess)
            self._release_focus()
            self.offer([], self._answer)
            self._scene.conceal_verdict(step.hide_verdict)
            if step.predict:
                self._stagehand.set_up(step.predict.then, self._session.workspace)
            self._observe()

    def _follow(self) -> None:
        if self.lesson and not self._session.in_lesson:
            self._end()
            self._stagehand.close_tools()
        elif self.step and (self.step.wait or not self._done) and not self._recheck.isActive():
            self._recheck.start()

    def _observe(self) -> None:
        if not (step := self.step):
            return
        workspace, effort = self._session.workspace, self._effort
        selected = self._scene.selected_name
        has_acted = workspace.decoding_inputs != self._as_set_up

        def read(checkpoint: Checkpoint) -> Status:
            observer = Observer(workspace, selected, checkpoint)
            return status_of(step, effort, observer, has_acted=has_acted)

        self._recheck.stop()
        self.job.start(
            read,
            self._show,
            lambda reason: self._show(Status(step.say, True, reason, "wrong")),
            patience=0.01,
        )

    def _show(self, status: Status) -> None:
        self._done = status.may_go_on
        self.say(status.text, status.result, status.explanation, status.tone)
        self._solve.setEnabled(not status.may_go_on)
        if status.right is not None and self._record:
            self._record.note_result(self.page, self._effort.guess, status.right)
        if status.may_go_on:
            self._stagehand.stop_walking()
            self._allow_going_on()
        else:
            self._next.setEnabled(False)

    def _allow_going_on(self) -> None:
        self._next.setEnabled(True)
        if self.is_led_by_keys:
            self.is_led_by_keys = False
            self.next_button.setFocus()
        if self._is_last_page and self._record:
            self._record.finish()
            self._built_in.mark_done(self._path)
            self._offer_hand_in(self._record)

    def _hand_over(self) -> None:
        from dsbp_gui.ui.lessons.hand_in import HandInDialog

        if self.lesson and (record := self._record):
            title = self._built_in.titles.get(self._path, self.lesson.title)
            dialog = HandInDialog(
                self.window(),
                self._session.preferences,
                "lesson",
                title,
                record.items,
                record.progress.attempt,
            )
            saved = "Your hand-in is saved. Give that file to your teacher."
            dialog.accepted.connect(lambda: self._session.noticed.emit(saved))
            dialog.open()

    def _end(self) -> None:
        self.lesson, self._record, self._entered = None, None, []
        self.job.cancel()
        self._checking.cancel()
        self._stagehand.stop_walking()
        self._stagehand.point_for(None)
        self._scene.conceal_verdict(False)
        self._release_focus()
        for action in self._actions:
            action.setEnabled(False)
        self.hide()
