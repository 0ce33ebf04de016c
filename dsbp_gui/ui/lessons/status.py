"""What the lesson's bar says about a step, worked out from the real decoder."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from dsbp_gui.ui.lessons.banner import Tone
from dsbp_gui.workspace.conditions import right_choices, unmet
from dsbp_gui.workspace.observations import Observer, filled

if TYPE_CHECKING:
    from dsbp_gui.workspace.lessons import LessonStep

# How far “Show me” has come. It is `under way` while it steps, or waits for a button's work.
Showing = Literal["not asked", "under way", "over"]

_NOT_YET = "Not there yet. “Try again” starts this step afresh, and “Show me” does it for you."
_UNDER_WAY = "Watch…"
_NOT_SHOWN = "“Show me” has not done this task. Try it yourself, or press Next to go on without it."


@dataclass(frozen=True)
class Effort:
    """What the student has done on a step so far."""

    guess: str | None = None  # empty if the answer was asked for
    showing: Showing = "not asked"


@dataclass(frozen=True)
class Status:
    text: str
    may_go_on: bool
    result: str = ""
    tone: Tone = "plain"
    explanation: str = ""
    right: bool | None = None  # of the student's own answer or work


def status_of(step: LessonStep, effort: Effort, observer: Observer, *, has_acted: bool) -> Status:
    text = filled(step.say, observer)
    if step.choices and effort.guess is None:
        return Status(text, False)
    if unmet(step.wait, observer):
        if effort.showing == "over":
            return Status(text, True, _NOT_SHOWN)
        if effort.showing == "under way":
            return Status(text, False, _UNDER_WAY)
        return Status(text, False, _NOT_YET if has_acted else "Your turn.")
    if step.choices:
        return _judged(text, step, effort.guess or "", observer)
    if not step.wait:
        return Status(text, True)
    if effort.showing != "not asked":
        return Status(text, True, "Like this. Press Next to go on.")
    return Status(text, True, "✓ Done.", "right", right=True)


def _judged(text: str, step: LessonStep, guess: str, observer: Observer) -> Status:
    right, why = [], ""
    if question := step.question:
        right, why = [question.right_choice or ""], filled(question.explain, observer)
    elif prediction := step.predict:
        right = right_choices(prediction.choices, prediction.about, observer)
        why = filled(prediction.explain, observer)
        if not right:
            truth = observer[prediction.about]
            return Status(text, True, f"None of the choices fits: it is “{truth}”.")
    if not guess:
        return Status(text, True, f"The answer is “{right[0]}”.", "plain", why)
    if guess in right:
        return Status(text, True, f"✓ Right: “{guess}”.", "right", why, right=True)
    correction = f"✗ You said “{guess}”, but it is “{right[0]}”."
    return Status(text, True, correction, "wrong", why, right=False)
