"""The form for one step of a lesson that is being built."""

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QPlainTextEdit, QWidget

from dsbp_gui.errors import Checkpoint, InputError
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.wording import listing, one_line
from dsbp_gui.workspace.lesson_drafts import Activity, Table, activity_of, set_activity
from dsbp_gui.workspace.lesson_screens import Screen, setup_of
from dsbp_gui.workspace.observations import Observer

_ACTIVITIES: dict[Activity, str] = {
    "read": "only reads",
    "task": "does a task",
    "question": "answers a question",
    "predict": "predicts the result",
}
# The observations that a task can wait for, with a space between two.
_GOALS = {
    "error": "the error",
    "syndrome": "the syndrome",
    "verdict": "the verdict",
    "verdict error": "the verdict, on this error",
    "step": "the step of the decoding",
    "selected": "the selected node",
    "schedule": "the schedule",
    "preset": "the decoder's preset",
    "code": "the code",
    "cycles": "the cycles",
    "ds_distance": "the DS distance",
}
_TELLING_TOOLS = {"diagnosis": "Why?", "exact": "Exact"}


class TextBox(QPlainTextEdit):
    """A few lines of text. `typed` hears only the user, never `show_text`."""

    def __init__(self, name: str, tip: str, lines: int, typed: Callable[[str], None]) -> None:
        super().__init__(tabChangesFocus=True)
        w.described(self, name, tip)
        self.setPlaceholderText(name)
        self.setFixedHeight(lines * self.fontMetrics().lineSpacing() + 12)
        self.textChanged.connect(lambda: typed(self.toPlainText()))

    def show_text(self, text: str) -> None:
        if text != self.toPlainText():
            with QSignalBlocker(self):
                self.setPlainText(text)


class StepForm(QWidget):
    edited = Signal()

    def __init__(self, screen: Callable[[], Screen]) -> None:
        super().__init__()
        self._screen, self._job, self._complaint = screen, Job(self), w.Complaint()
        self._step: Table = {}
        self.text = TextBox(
            "What the step says",
            "Two lines fit. A name in braces, such as {estimate} or {syndrome}, is filled in.",
            4,
            self._set_text,
        )
        self._hide = w.check_box(
            "Hide the verdict", "Keep the decoding's result out of sight.", self._set_hidden
        )
        retake = w.button(
            "Use this screen", "Let this step start from what the window shows now.", self._retake
        )
        self._activity = w.Choice(
            "The student", "What the student does before going on.", _ACTIVITIES, self._set_activity
        )
        self._goal = w.Choice(
            "What must match", "The part of the screen that is checked.", _GOALS, self._ask_for_goal
        )
        self._goal_words, self._prediction, self._giveaway = (
            w.label(role="muted", wrap=True) for _ in range(3)
        )
        take_goal = w.button(
            "This screen is the goal",
            "Do the task in the window first. “Show me” will then lead to this screen.",
            self._take_goal,
        )
        self._task = w.boxed(
            w.column(w.form({"Must match": self._goal}), take_goal, self._goal_words)
        )
        self._choices = TextBox("Choices, one to a line", "Two to six.", 4, self._set_choices)
        self._answer = w.Choice("Right answer", "The choice that is right.", {}, self._set_answer)
        self._question = w.boxed(w.column(self._choices, w.form({"Right one": self._answer})))
        self._explanation = TextBox(
            "Why that is the answer", "Shown once the student has answered.", 2, self._explain
        )
        self.setLayout(
            w.column(
                self.text,
                w.row(self._hide, w.STRETCH, retake),
                w.form({"The student": self._activity}),
                self._task,
                self._question,
                self._prediction,
                self._explanation,
                self._giveaway,
                self._complaint,
            )
        )

    def show_step(self, step: Table) -> None:
        self._step = step
        self._complaint.say("")
        self.text.show_text(step["say"])
        self._hide.setChecked(step.get("hide_verdict", False))
        awaited = list(step.get("wait", ()))
        if goals := [name for name in (" ".join(awaited), *awaited) if name in _GOALS]:
            self._goal.show_value(goals[0])
        self._show_activity()

    @property
    def _asked(self) -> Table:
        asked: Table = self._step.get("question") or self._step.get("predict") or {}
        return asked

    def _show_activity(self) -> None:
        step, activity, asked = self._step, activity_of(self._step), self._asked
        self._activity.show_value(activity)
        self._task.setVisible("wait" in step)
        self._question.setVisible(activity == "question")
        self._prediction.setVisible(activity == "predict")
        self._explanation.setVisible(bool(asked))
        self._explanation.show_text(asked.get("explain", ""))
        goals = [
            f"{_GOALS.get(name, name)} is “{value}”" for name, value in step.get("wait", {}).items()
        ]
        self._goal_words.setText(
            f"Done when {listing(goals)}." if goals else "Do the task yourself, then press this."
        )
        if activity == "question":
            self._choices.show_text("\n".join(map(one_line, asked["choices"])))
            self._list_answers()
        elif activity == "predict":
            choices = listing((f"“{words}”" for words in asked["choices"]), 6)
            self._prediction.setText(f"The choices are {choices}. The decoder says which is right.")
        tool = _TELLING_TOOLS.get(step.get("setup", {}).get("tool"))
        self._giveaway.setText(f"{tool} is open on this screen, and may give the answer away.")
        self._giveaway.setVisible(bool(tool and asked))

    def _list_answers(self) -> None:
        self._answer.set_options({choice: choice for choice in self._asked["choices"]})
        self._answer.show_value(self._asked["answer"])

    def _set_text(self, text: str) -> None:
        self._step["say"] = text
        self.edited.emit()

    def _set_hidden(self, is_hidden: bool) -> None:
        _set_or_drop(self._step, "hide_verdict", is_hidden)
        self.edited.emit()

    def _explain(self, text: str) -> None:
        _set_or_drop(self._asked, "explain", text)
        self.edited.emit()

    def _set_activity(self, activity: Activity) -> None:
        set_activity(self._step, activity)
        self._show_activity()
        self.edited.emit()

    def _set_choices(self, text: str) -> None:
        question = self._asked
        old, new = question["choices"], [*filter(None, map(one_line, text.splitlines()))]
        if question["answer"] not in new:
            # The mark stays on a choice that is being reworded, and goes with one that is removed.
            is_reworded = question["answer"] in old and len(new) == len(old)
            question["answer"] = new[old.index(question["answer"])] if is_reworded else ""
        question["choices"] = new
        self._list_answers()
        self.edited.emit()

    def _set_answer(self, choice: str) -> None:
        self._asked["answer"] = choice
        self.edited.emit()

    def _retake(self) -> None:
        if self._complaint.attempt(lambda: self._step.update(setup=setup_of(self._screen()))):
            self._step.pop("expect", None)  # it was about the old screen
            self._show_activity()
            self.edited.emit()

    def _ask_for_goal(self, _: object) -> None:
        self._goal_words.setText("To use this, do the task and press the button.")

    def _take_goal(self) -> None:
        self._complaint.attempt(lambda: self._aim_at(self._screen()))

    def _aim_at(self, screen: Screen) -> None:
        step, name = self._step, self._goal.value
        if name == "step" and screen.at_end:
            name = "at_end"

        def observe(checkpoint: Checkpoint) -> Table:
            observer = Observer(screen.workspace, screen.selected, checkpoint)
            if name == "selected" and not observer[name]:
                raise InputError("Right-click the node first.")
            values = {each: observer[each] for each in name.split()}
            goal: Table = {
                "wait": {each: str(v) if isinstance(v, str) else v for each, v in values.items()}
            }
            if name not in ("step", "at_end"):  # to these “Show me” steps by itself
                goal["solution"] = setup_of(screen)
            return goal

        def arrive(goal: Table) -> None:
            step.pop("solution", None)
            step.update(goal)
            self.show_step(self._step)
            self.edited.emit()

        self._goal_words.setText("Working it out…")
        self._job.start(observe, arrive, self._refuse_goal)

    def _refuse_goal(self, reason: str) -> None:
        self._show_activity()
        self._complaint.say(reason)


def _set_or_drop(table: Table, key: str, value: object) -> None:
    """Set a key, or leave it out of the file if it has nothing to say."""
    if value:
        table[key] = value
    else:
        table.pop(key, None)
