"""What would go wrong in front of the class, found by playing a lesson with the real decoder."""

from collections.abc import Iterator

from dsbp_gui.errors import Checkpoint, InputError, excerpt, never_cancel
from dsbp_gui.wording import listing
from dsbp_gui.workspace.conditions import right_choices, unmet
from dsbp_gui.workspace.lessons import Lesson, LessonStep, Rehearsed, rehearsal
from dsbp_gui.workspace.observations import Observer, filled


def flaws_of(lesson: Lesson, checkpoint: Checkpoint = never_cancel) -> list[str]:
    """A sentence for each flaw. None of them stops the lesson from being played."""
    flaws, follows_a_button = [], False
    for number, (step, played) in enumerate(zip(lesson.step, rehearsal(lesson), strict=True), 1):
        checkpoint()
        if step.setup.is_whole:
            follows_a_button = False
        # What a button does is known only in the window, so what rests on it cannot be checked.
        setups = (step.setup, step.shown_solution, step.predict.then if step.predict else None)
        follows_a_button |= any(setup and setup.press for setup in setups)
        if follows_a_button:
            continue
        try:
            for flaw in _flaws_of_step(step, played, checkpoint):
                flaws.append(f"Step {number}: {flaw}")
        except InputError as error:
            flaws.append(f"Step {number}: {error}")
    return flaws


def _flaws_of_step(step: LessonStep, played: Rehearsed, checkpoint: Checkpoint) -> Iterator[str]:
    model, selected = played.set_up.model, step.setup.select or ""
    for name in [*(step.point if isinstance(step.point, list) else []), selected]:
        if name and model.node_named(name) is None:
            yield f"{model.name} has no node {excerpt(name)}."
    at_first = Observer(played.set_up, selected, checkpoint)
    filled(step.say, at_first)
    if step.predict:
        selected = step.predict.then.select or selected
    at_last = Observer(played.solved, step.shown_solution.select or selected, checkpoint)
    if step.wait and not step.predict and not unmet(step.wait, at_first):
        yield "its task is done before the student does anything."
    if missed := unmet(step.wait, at_last):
        yield f"“Show me” cannot do its task: {_difference(missed[0], at_last)}."
        return
    if asked := step.predict or step.question:
        filled(asked.explain, at_last)
    if step.predict:
        right = right_choices(step.predict.choices, step.predict.about, at_last)
        if not right:
            yield f"none of its choices is right: {_difference(step.predict.about, at_last)}."
        elif len(right) > 1:
            yield f"more than one choice is right: {listing(map(excerpt, right))}."
    for name in unmet(step.expect, at_last):
        yield f"it expects {excerpt(step.expect[name])}, but {_difference(name, at_last)}."


def _difference(name: str, observer: Observer) -> str:
    return f"{name} is {excerpt(observer[name])}"
