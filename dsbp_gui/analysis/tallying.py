"""An ensemble's tally as it grows, try by try, along the timeline."""

import bisect
import math
from typing import NamedTuple

from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.decoding.stages import BpRun
from dsbp_gui.decoding.tally import Solution
from dsbp_gui.decoding.tally_stage import TallyStage
from dsbp_gui.models.faults import Truth
from dsbp_gui.models.judging import verdict_on
from dsbp_gui.models.phrases import operator
from dsbp_gui.wording import listing, percent

_RESOLVED = 1e-4


class Bar(NamedTuple):
    """One class at some step: the solutions found so far, and their shares of all those found."""

    name: str
    solutions: tuple[Solution, ...]
    shares: tuple[float, ...]
    is_right: bool | None  # None if the truth is unknown

    @property
    def share(self) -> float:
        """Rounded, so that classes which tie stay in the order in which the decoder takes them."""
        return round(sum(self.shares), 9)


class GrowingTally:
    """The tally of one decoding. Its classes are numbered in the order in which they were found."""

    def __init__(self, timeline: Timeline, stage: TallyStage, truth: Truth) -> None:
        self._model, self.stage = timeline.model, stage
        self.classes = sorted(stage.classes, key=lambda c: min(s.found_by[0] for s in c.solutions))
        self._is_right = []
        for each in self.classes:
            verdict = verdict_on(self._model, truth, each.solutions[0].values, converged=True)
            self._is_right.append(verdict.is_success if verdict else None)
        last_steps = {step.stage: step.index for step in timeline.post_steps.values()}
        self.ends = [  # the step at which each try has its answer
            timeline.end_of(timeline.iterations_of(each.stage)[each.stage.final.number - 1])
            if isinstance(each.stage, BpRun)
            else last_steps[each.stage]
            for each in stage.tries
        ]

    def tries_done(self, step: int) -> int:
        return bisect.bisect_right(self.ends, step)

    def bars(self, step: int) -> list[Bar]:
        """A bar for each class that has been found by a step, the largest first."""
        done = self.tries_done(step)
        found = [[s for s in each.solutions if s.found_by[0] < done] for each in self.classes]
        so_far = [each for own in found for each in own]
        # The tally's own shares give the decoder's very numbers, but round the unlikely to 0.
        weights = {each: each.share for each in so_far}
        if so_far and sum(weights.values()) < _RESOLVED:
            most = max(each.log_prior for each in so_far)
            weights = {each: math.exp(each.log_prior - most) for each in so_far}
        total, bars = sum(weights.values()), []
        for place, own in enumerate(found):
            if shares := tuple(round(weights[each] / total, 12) for each in own):
                bars.append(Bar(_class_name(place), tuple(own), shares, self._is_right[place]))
        return sorted(bars, key=lambda bar: -bar.share)

    def news(self, step: int) -> str:
        """What the try that ends at this step adds to the tally; nothing at any other step."""
        if step not in self.ends:
            return ""
        index = self.ends.index(step)
        for place, each in enumerate(self.classes):
            for solution in each.solutions:
                if index not in solution.found_by:
                    continue
                if (first := solution.found_by[0]) < index:
                    return f"Try {first + 1} found this already, so try {index + 1} adds nothing."
                is_new = all(other.found_by[0] >= index for other in each.solutions)
                verb = "starts" if is_new else "joins"
                return f"Try {index + 1} has a new solution, which {verb} {_class_name(place)}."
        return f"Try {index + 1} has found no solution."

    def describe(self, bar: Bar, place: int) -> str:
        """A sentence on one solution of a bar."""
        solution = bar.solutions[place]
        tries = listing((str(index + 1) for index in solution.found_by), 6)
        return (
            f"{operator(self._model, solution.values, 10)}: {percent(bar.shares[place])} of the "
            f"tally, in {bar.name}. Found by {'tries' if solution.found_by[1:] else 'try'} {tries}."
        )


def growing_tally(timeline: Timeline, truth: Truth) -> GrowingTally | None:
    """None unless the decoding is an ensemble's."""
    stage = timeline.trace.answer.stage
    return GrowingTally(timeline, stage, truth) if isinstance(stage, TallyStage) else None


def _class_name(place: int) -> str:
    return f"class {place + 1}"
