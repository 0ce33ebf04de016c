"""One sentence for each step."""

import numpy as np

from dsbp_gui.analysis.timeline import Frame, Move, Timeline
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import capitalised, counted, listing


def operator(model: FaultModel, values: Paulis, most: int = 10) -> str:
    """A value for every variable, as `X1 Y4 e2`."""
    terms = model.describe(Faults.from_values(values)).split()
    shown = terms if len(terms) <= most else [*terms[: most - 1], f"… ({len(terms)} in all)"]
    return " ".join(shown) or "no error"


def position(timeline: Timeline, frame: Frame) -> str:
    """Such as `Iteration 2`, or `Try 3 (α = 0.9), iteration 2`."""
    if frame.step.move in (Move.START, Move.OSD):
        return "Start" if frame.step.move is Move.START else "OSD"
    snapshot = timeline.snapshot(frame.step)
    if timeline.trace.settings.alpha == "adaptive":
        return f"Try {snapshot.attempt + 1} (α = {snapshot.alpha:g}), iteration {snapshot.number}"
    return f"Iteration {snapshot.number}"


def narrate(timeline: Timeline, frame: Frame) -> str:
    step, model, trace = frame.step, timeline.model, timeline.trace
    if step.move is Move.START:
        lit = int(trace.syndrome.sum())
        return (
            f"Every node holds only its prior, and {lit} of "
            f"{counted(model.checks, 'check')} read 1."
        )
    if step.move is Move.OSD and trace.osd:
        return (
            f"BP did not converge, so OSD solves for the {trace.osd.solved_for.size} variables "
            f"that BP suspects most, and finds {operator(model, frame.decision)}."
        )
    if step.move is Move.DECIDE:
        left = int(frame.unexplained.sum())
        result = f"leaves {counted(left, 'check')} unexplained" if left else "explains every check"
        return f"The hard decision is {operator(model, frame.decision)}, which {result}."
    if step.move is Move.TO_CHECKS:
        return _asking(model, frame)
    return f"{_answering(timeline, frame)}{_changes(timeline, frame)}."


def _asking(model: FaultModel, frame: Frame) -> str:
    step, count = frame.step, frame.active.size
    if step.check is not None:
        return (
            f"{capitalised(model.check_phrase(step.check))} "
            f"hears what its {counted(count, 'neighbour')} "
            f"believe{'s' * (count == 1)}."
        )
    if step.variable is not None:
        return (
            f"{model.variable_name(step.variable)} passes its new belief on to "
            f"{counted(count, 'check')}."
        )
    return "Every variable tells each of its checks what it believes."


def _answering(timeline: Timeline, frame: Frame) -> str:
    step, count = frame.step, frame.active.size
    if step.check is not None:
        bit, name = timeline.trace.syndrome[step.check], timeline.model.check_phrase(step.check)
        return f"{capitalised(name)}, which reads {bit}, answers its {counted(count, 'neighbour')}"
    if step.variable is not None:
        return f"{timeline.model.variable_name(step.variable)} hears from {counted(count, 'check')}"
    return "Every check answers all its neighbours"


def _changes(timeline: Timeline, frame: Frame) -> str:
    model = timeline.model
    changed = np.flatnonzero(timeline.frame(frame.step.index - 1).decision != frame.decision)
    if not changed.size:
        return ""

    by_value: dict[str, list[str]] = {}
    for variable in changed.tolist():
        words = model.value_names(variable)
        by_value.setdefault(words[frame.decision[variable]], []).append(
            model.variable_name(variable)
        )
    turns = (
        f"{listing(names, 5 if len(by_value) == 1 else 2)} to {word}"
        for word, names in by_value.items()
    )
    return f", which turns {'; '.join(turns)}"
