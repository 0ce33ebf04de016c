"""What a lesson can ask about a workspace. Every answer comes from the real decoder or search."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from dsbp_gui.analysis.blame import ruling_on
from dsbp_gui.analysis.diagnosis import diagnose
from dsbp_gui.analysis.outcome import outcome_of
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.codes import bits, facts, pauli
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.distance import distance, ds_distance
from dsbp_gui.decoding.settings import preset_of
from dsbp_gui.decoding.tally_stage import TallyStage
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.judging import Verdict
from dsbp_gui.models.model import required_code
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.estimates import Estimate
from dsbp_gui.simulation.planning import next_round
from dsbp_gui.wording import percent
from dsbp_gui.workspace.runs import traces_of
from dsbp_gui.workspace.state import Workspace

Value = str | int | float | bool
PLACEHOLDER = re.compile(r"\{([a-z_0-9]+)\}")

# The findings that a lesson can name.
_DIAGNOSES = ("ruled-out", "oscillation", "fixed-point", "split-belief", "logical", "confusion")


class Observer:
    def __init__(
        self,
        workspace: Workspace,
        selected: str = "",
        checkpoint: Checkpoint = never_cancel,
    ) -> None:
        self.workspace, self.selected, self.checkpoint = workspace, selected, checkpoint

    def __getitem__(self, name: str) -> Value:
        return OBSERVATIONS[name](self)

    @cached_property
    def timelines(self) -> list[Timeline]:
        return [*map(Timeline, traces_of(self.workspace, self.checkpoint))]

    @property
    def code(self) -> Code:
        return required_code(self.workspace.model)

    def verdict(self, side: int) -> str:
        return outcome_of(self.timelines[side].trace, self.workspace.truth).verdict or "unknown"

    def estimate(self, side: int) -> str:
        return outcome_of(self.timelines[side].trace, None).operators["estimate"]

    def at_end(self) -> bool:
        return self.workspace.step >= max(self.timelines, key=lambda t: t.iterations).last

    def beliefs(self) -> str:
        """Of the selected variable, at the present step."""
        model, timeline = self.workspace.model, self.timelines[0]
        if (node := model.node_named(self.selected)) is None or node >= model.variables:
            return "none"
        own = timeline.frame(min(self.workspace.step, timeline.last)).beliefs[node]
        if model.binary[node]:
            return f"{100 * own[1]:.0f} %"
        return ", ".join(
            f"{name} {100 * p:.0f} %" for name, p in zip(pauli.LETTERS, own, strict=True)
        )

    def lit(self) -> str:
        work = self.workspace
        return (
            " ".join(map(work.model.check_name, np.flatnonzero(work.syndrome).tolist())) or "none"
        )

    def blame(self) -> str:
        found = ruling_on(self.timelines[0].trace, self.workspace.truth, self.checkpoint)
        return found.blame or "unknown"

    def diagnosis(self) -> str:
        findings = diagnose(self.timelines[0].trace, self.workspace.truth)
        return next((each.kind for each in findings if each.kind in _DIAGNOSES), "none")

    @property
    def tally(self) -> TallyStage:
        last = self.timelines[0].trace.stages[-1]
        if not isinstance(last, TallyStage):
            raise InputError("There is no tally: that takes the ensemble, and a solution.")
        return last

    def simulated(self) -> bool:
        experiment, results = self.workspace.experiment, self.workspace.results
        return not any(
            next_round(t, results.get(t.key, Counts()), experiment.goal)
            for t in experiment.shown_tasks
        )

    def best_curve(self) -> int:
        """The lowest simulated curve in the middle of the plot, from 1; or 0 if none."""
        experiment, results = self.workspace.experiment, self.workspace.results
        lines = {}
        for index, curve in enumerate(experiment.curves):
            points = [p for p in experiment.points(index, results) if _is_measured(p.estimate)]
            pairs = [(experiment.x(curve, p.task.level), p.estimate.rate) for p in points]
            if pairs:
                lines[index + 1] = np.log(sorted(pairs)).T
        middle = np.mean([line[0].mean() for line in lines.values()] or 0)
        return min(lines, key=lambda number: np.interp(middle, *lines[number]), default=0)


def _is_measured(found: Estimate) -> bool:
    return found.rate > 0 and not found.upper_bound


OBSERVATIONS: dict[str, Callable[[Observer], Value]] = {
    "code": lambda o: o.workspace.model.name,
    "checks": lambda o: o.workspace.model.checks,
    "last_check": lambda o: pauli.to_string(o.code.row(o.code.m - 1)),
    "error": lambda o: o.workspace.model.describe(o.workspace.faults),
    "syndrome": lambda o: bits.to_string(o.workspace.syndrome),
    "lit": Observer.lit,
    "cycles": lambda o: o.workspace.model.cycles,
    "beliefs": Observer.beliefs,
    "blame": Observer.blame,
    "used_osd": lambda o: o.timelines[0].trace.result.used_osd,
    "schedule": lambda o: o.workspace.settings.schedule,
    "alpha": lambda o: o.workspace.settings.alpha,
    "step": lambda o: o.workspace.step,
    "at_end": Observer.at_end,
    "selected": lambda o: o.selected,
    "verdict": lambda o: o.verdict(0),
    "succeeds": lambda o: o.verdict(0) in (Verdict.CORRECTED, Verdict.DEGENERATE),
    "estimate": lambda o: o.estimate(0),
    "iterations": lambda o: o.timelines[0].trace.result.iterations,
    "final_alpha": lambda o: o.timelines[0].trace.result.alpha,
    "preset": lambda o: preset_of(o.workspace.settings) or "none",
    "solutions": lambda o: sum(len(each.solutions) for each in o.tally.classes),
    "classes": lambda o: len(o.tally.classes),
    "confidence": lambda o: percent(o.tally.confidence),
    "diagnosis": Observer.diagnosis,
    "other_verdict": lambda o: o.verdict(-1),
    "other_estimate": lambda o: o.estimate(-1),
    "distance": lambda o: str(distance(o.code, checkpoint=o.checkpoint)),
    "ds_distance": lambda o: str(ds_distance(o.code, checkpoint=o.checkpoint)),
    "theorem_2": lambda o: facts.theorem_2(o.code).holds,
    "axis": lambda o: o.workspace.experiment.axis,
    "simulated": Observer.simulated,
    "best_curve": Observer.best_curve,
}


def filled(text: str, observer: Observer) -> str:
    """`text` with each {observation} replaced by its value."""
    return PLACEHOLDER.sub(lambda match: str(observer[match[1]]), " ".join(text.split()))


def holds(conditions: dict[str, Value], observer: Observer) -> bool:
    """`step` is met once it is reached, since playing can run past it."""
    return all(
        observer.workspace.step >= value
        if name == "step" and isinstance(value, int)
        else same(observer[name], value)
        for name, value in conditions.items()
    )


def same(observed: Value, written: Value) -> bool:
    return observed == written or str(observed) == str(written)
