"""One decoding, or two side by side, as a single run of stops that can be stepped and played.

Time is counted in *ticks*, so fine that every step of either decoding falls on one.
"""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from dsbp_gui.analysis.audit_report import AuditWords, audit_words
from dsbp_gui.analysis.failure import FailureAnalysis
from dsbp_gui.analysis.focus import focus_of
from dsbp_gui.analysis.moments import Repeat, key_moments, repeats_in
from dsbp_gui.analysis.narration import Caption, narrate, passed_over, wrong_turn
from dsbp_gui.analysis.outcome import Outcome, outcome_of
from dsbp_gui.analysis.tallying import GrowingTally, growing_tally
from dsbp_gui.analysis.timeline import Frame, Move, Timeline
from dsbp_gui.codes.arrays import Indices
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.faults import Truth
from dsbp_gui.models.model import FaultModel

Grain = Literal["message", "moment", "iteration"]
_SMALL_NODES = 48


def usual_grain(model: FaultModel) -> Grain:
    return "message" if model.nodes <= _SMALL_NODES else "moment"


@dataclass(frozen=True, eq=False)
class NarratedDecoding:
    """All that is told of one decoding."""

    timeline: Timeline
    outcome: Outcome
    failure: FailureAnalysis
    variables: Indices  # of the focus
    repeats: list[Repeat]
    moments: Indices
    audit: AuditWords | None  # if it is a recorded run
    tally: GrowingTally | None  # if it is an ensemble

    def caption(self, frame: Frame, grain: Grain) -> Caption:
        if self.audit and self.audit.mismatch and self.audit.step == frame.step.index:
            return Caption(self.audit.headline, self.audit.edge)
        turn = self.failure.first_wrong_turn
        if turn and turn[0] == frame.step.index:
            caption = narrate(self.timeline, frame, np.array(turn[1:]), self.repeats)
            return caption._replace(aside=wrong_turn(self.failure, frame, turn[1]))
        own = self.variables
        if self.failure.failed and frame.step.index == self.timeline.last:
            own = own[self.failure.variables[own]]
        caption = narrate(self.timeline, frame, own, self.repeats)
        if self.tally and (news := self.tally.news(frame.step.index)):
            return Caption(f"{caption.sentence} {news}", caption.edge)
        place = int(self.moments.searchsorted(frame.step.index))
        if grain != "moment" or not place or self.moments[place] != frame.step.index:
            return caption
        since = int(self.moments[place - 1])
        return caption._replace(
            aside=passed_over(self.timeline, since, frame.step, self.variables, self.repeats)
        )


class Playback:
    def __init__(
        self, traces: Sequence[Trace], known: Truth, checkpoint: Checkpoint = never_cancel
    ) -> None:
        model = traces[0].model
        failures = [FailureAnalysis(Timeline(trace), known) for trace in traces]
        self.focus = focus_of(model, traces[0].syndrome, failures[0].truth, failures)
        variables = np.array(self.focus.variables, dtype=np.intp)
        self.decodings: list[NarratedDecoding] = []
        for failure in failures:
            checkpoint()
            timeline, turn = failure.timeline, failure.first_wrong_turn
            repeats = repeats_in(timeline)
            audit = audit_words(timeline.trace)
            notable = [turn[0] if turn else 0, audit.step if audit else 0]
            moments = np.union1d(key_moments(timeline, variables, repeats), notable)
            outcome, tally = outcome_of(timeline.trace, known), growing_tally(timeline, known)
            self.decodings.append(
                NarratedDecoding(
                    timeline, outcome, failure, variables, repeats, moments, audit, tally
                )
            )
        self._timelines = timelines = [decoding.timeline for decoding in self.decodings]
        self.ticks_per_iteration = math.lcm(*(each.steps_per_iteration for each in timelines))
        self._strides = [self.ticks_per_iteration // each.steps_per_iteration for each in timelines]
        # The workspace counts the steps of the decoding that has more iterations.
        self.lead = max(range(len(timelines)), key=lambda side: timelines[side].iterations)
        self.end = max(self.tick_of(side, each.last) for side, each in enumerate(timelines))

    def tick_of(self, side: int, step: int) -> int:
        return step * self._strides[side]

    def step_at(self, side: int, tick: int) -> int:
        return min(tick // self._strides[side], self._timelines[side].last)

    def shown_step(self, side: int, tick: int, grain: Grain) -> int:
        """A side's step at a tick. During the other's key moment, it rests on its own last."""
        step, decoding = self.step_at(side, tick), self.decodings[side]
        is_stop = grain == "moment" and self.nearest_stop(tick, grain) == tick
        if not is_stop or decoding.timeline.step(step).move is Move.DECIDE:
            return step
        return int(decoding.moments[decoding.moments.searchsorted(step, side="right") - 1])

    def tick_at(self, step: int, between: int) -> int:
        """The tick that lies `between` ticks after a step of the lead."""
        return min(self.tick_of(self.lead, step) + between, self.end)

    def place_of(self, tick: int) -> tuple[int, int]:
        """The inverse of `tick_at`."""
        return divmod(min(max(tick, 0), self.end), self._strides[self.lead])

    def stops(self, grain: Grain) -> Sequence[int]:
        if grain == "message":
            return self._messages
        return self._moments if grain == "moment" else self._iterations

    def stop_after(self, tick: int, grain: Grain, by: int) -> int:
        """The tick that lies `by` stops later, or earlier if that is negative."""
        stops = self.stops(grain)
        place = (
            bisect.bisect_right(stops, tick) - 1 if by > 0 else bisect.bisect_left(stops, tick)
        ) + by
        return int(stops[min(max(place, 0), len(stops) - 1)])

    def nearest_stop(self, tick: int, grain: Grain) -> int:
        around = (self.stop_after(tick + 1, grain, -1), self.stop_after(tick, grain, 1))
        return min(around, key=lambda stop: abs(stop - tick))

    @cached_property
    def _messages(self) -> Sequence[int]:
        if len(set(self._strides)) == 1:
            return range(self.end + 1)
        return self._merged([np.arange(each.last + 1) for each in self._timelines])

    @cached_property
    def _moments(self) -> Sequence[int]:
        return self._merged([decoding.moments for decoding in self.decodings])

    @cached_property
    def _iterations(self) -> Sequence[int]:
        # One iteration past the last stands for the very end, after any post-processor.
        ends = ([*map(each.end_of, range(each.iterations + 2))] for each in self._timelines)
        return self._merged([np.array(own) for own in ends])

    def _merged(self, steps: list[Indices]) -> Sequence[int]:
        ticks = np.unique(
            np.concatenate([own * stride for own, stride in zip(steps, self._strides, strict=True)])
        )
        return ticks.astype(np.int64).data
