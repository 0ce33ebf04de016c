"""The places in a playback that its timeline marks."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from dsbp_gui.analysis.narration import position
from dsbp_gui.analysis.playback import Playback
from dsbp_gui.wording import round_stride

_MOST_ITERATIONS = 25


class Mark(NamedTuple):
    tick: int
    kind: Literal["difference", "turn", "post-process", "try", "iteration", "moment"]
    text: str  # beside it, if there is room
    tip: str


def marks_of(playback: Playback, watched: int) -> Iterator[Mark]:
    """The marks, the most important first. Tries and iterations are the longer decoding's."""
    for side, each in enumerate(playback.decodings):
        if each.audit and each.audit.mismatch:
            tick = playback.tick_of(side, each.audit.step)
            yield Mark(tick, "difference", "first difference", each.audit.headline)
    decoding = playback.decodings[watched]
    if turn := decoding.failure.first_wrong_turn:
        tip = f"The first wrong turn, on {decoding.timeline.model.variable_name(turn[1])}"
        yield Mark(playback.tick_of(watched, turn[0]), "turn", "wrong turn", tip)
    for side, each in enumerate(playback.decodings):
        last_stage = each.timeline.trace.stages[-1]
        for step in (s for s in each.timeline.post_steps.values() if s.stage is last_stage):
            # The label stands over the second step, which is clear of BP's last iteration.
            is_named = step.stage and step.number == min(2, len(step.stage.steps))
            text = step.stage.label if step.stage and is_named else ""
            tick = playback.tick_of(side, step.index)
            yield Mark(tick, "post-process", text, position(each.timeline, step))
    lead, timeline = playback.lead, playback.decodings[playback.lead].timeline
    has_tries, snapshots = len(timeline.tries) > 1, timeline.trace.snapshots
    if has_tries:
        for own in timeline.tries:
            setup = timeline.run_of(own[0]).setup
            tick = playback.tick_of(lead, timeline.start_of(own[0]) + 1)
            yield Mark(tick, "try", setup.mark, f"{setup.label}, with {setup.trait}")
    stride = round_stride(max(timeline.iterations, 1) / _MOST_ITERATIONS)
    is_ensemble = playback.decodings[lead].tally is not None  # its tries fill the timeline
    for iteration, snapshot in enumerate(() if is_ensemble else snapshots, 1):
        if snapshot.number % stride == 0 or iteration == timeline.iterations:
            tick, number = playback.tick_of(lead, timeline.end_of(iteration)), snapshot.number
            text = "" if has_tries else str(number)
            yield Mark(tick, "iteration", text, f"The end of iteration {number}")
    for step in decoding.moments.tolist():
        yield Mark(playback.tick_of(watched, step), "moment", "", "A key moment")
