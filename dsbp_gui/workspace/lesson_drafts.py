"""A lesson while it is being built. It is the file's own tables, so it may be incomplete."""

import copy
import tomllib
from dataclasses import dataclass, field
from typing import Any, Literal

import tomli_w

from dsbp_gui.errors import InputError
from dsbp_gui.workspace.lessons import VERSION, Lesson, lesson_from

Table = dict[str, Any]
Activity = Literal["read", "task", "question", "predict"]

_KEYS_OF: dict[Activity, tuple[str, ...]] = {
    "predict": ("predict",),
    "question": ("question",),
    "task": ("wait", "solution"),
    "read": (),
}
# A step keeps here what it had as another activity, in case the author changes back.
_ASIDE = "set aside"
_VERDICT_PREDICTION = {
    "about": "succeeds",
    "choices": {"It corrects the error": True, "It fails": False},
    "then": {"step": "end"},
}


@dataclass
class LessonDraft:
    title: str = ""
    learned: str = ""
    steps: list[Table] = field(default_factory=list)

    @classmethod
    def read(cls, text: str) -> "LessonDraft":
        """The draft in TOML that is known to be a lesson or a draft."""
        document = tomllib.loads(text)
        return cls(document["title"], document.get("learned", ""), document["step"])

    @property
    def document(self) -> Table:
        document: Table = {"version": VERSION, "title": self.title}
        if self.learned:
            document["learned"] = self.learned
        steps = [{key: each for key, each in step.items() if key != _ASIDE} for step in self.steps]
        return copy.deepcopy(document | {"step": steps})

    @property
    def text(self) -> str:
        document = self.document
        if not document["step"]:
            return tomli_w.dumps(document)
        # Step by step, or short ones would be packed into one array.
        steps = [_step_text(step) for step in document.pop("step")]
        return "\n".join([tomli_w.dumps(document), *steps])

    def lesson(self) -> Lesson:
        """The finished lesson. Raises InputError, which says what it still lacks."""
        if not self.steps:
            raise InputError("The lesson has no step yet.")
        for number, step in enumerate(self.steps, 1):
            if lack := _lack_of(step):
                raise InputError(f"Step {number} needs {lack}.")
        return lesson_from(self.document, "The lesson")


def activity_of(step: Table) -> Activity:
    return next((name for name, keys in _KEYS_OF.items() if keys and keys[0] in step), "read")


def set_activity(step: Table, activity: Activity) -> None:
    if activity == activity_of(step):
        return
    aside = step.setdefault(_ASIDE, {})
    for keys in _KEYS_OF.values():
        aside |= {key: step.pop(key) for key in keys if key in step}
    step |= {key: aside.pop(key) for key in _KEYS_OF[activity] if key in aside}
    if activity == "task":
        step.setdefault("wait", {})
    elif activity == "question":
        step.setdefault("question", {"choices": [], "answer": ""})
    elif activity == "predict":
        step.setdefault("predict", copy.deepcopy(_VERDICT_PREDICTION))


def _lack_of(step: Table) -> str:
    if "wait" in step and not step["wait"] and activity_of(step) == "task":
        return "a goal for its task"
    if question := step.get("question"):
        if len(question["choices"]) < 2:
            return "two choices or more"
        if not question["answer"]:
            return "a right answer"
    return ""


def _step_text(step: Table) -> str:
    text = tomli_w.dumps({"step": step})
    return "[[step]]\n" + text.removeprefix("[step]\n")
