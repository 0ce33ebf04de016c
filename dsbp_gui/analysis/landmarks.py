"""The places in a playback that its timeline marks."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from dsbp_gui.analysis.playback import Playback
from dsbp_gui.analysis.timeline import OSD_MOVES
from dsbp_gui.wording import round_stride

_MOST_ITERATIONS = 25


class Mark(NamedTuple):
    tick: int
    kind: Literal["turn", "osd", "try", "iteration", "moment"]
    text: str  # beside it, if there is room
    tip: str


def marks_of(playback: Playback, watched: int) -> Iterator[Mark]:
    """By falling importance. Tries and iterations are those of the longer decoding."""
    story = playback.stories[watched]
    if turn := story.trouble.first_wrong_turn:
        tip = f"The first wrong turn, on {story.timeline.model.variable_name(turn[1])}"
        yield Mark(playback.tick_of(watched, turn[0]), "turn", "wrong turn", tip)
    for side, each in enumerate(playback.stories):
        for number in range(1, each.timeline.last - each.timeline.end_of_bp + 1):
            tick = playback.tick_of(side, each.timeline.end_of_bp + number)
            yield Mark(tick, "osd", "OSD" * (number == 2), f"OSD {number} of {len(OSD_MOVES)}")
    lead, timeline = playback.lead, playback.stories[playback.lead].timeline
    has_tries, snapshots = len(timeline.tries) > 1, timeline.trace.snapshots
    for number, own in enumerate(timeline.tries if has_tries else [], 1):
        tick, alpha = (
            playback.tick_of(lead, timeline.end_of(own[0] - 1) + 1),
            snapshots[own[0] - 1].alpha,
        )
        yield Mark(tick, "try", f"α {alpha:g}", f"Try {number}, with α = {alpha:g}")
    stride = round_stride(max(timeline.iterations, 1) / _MOST_ITERATIONS)
    for iteration, snapshot in enumerate(snapshots, 1):
        if snapshot.number % stride == 0 or iteration == timeline.iterations:
            tick, number = playback.tick_of(lead, timeline.end_of(iteration)), snapshot.number
            text = "" if has_tries else str(number)
            yield Mark(tick, "iteration", text, f"The end of iteration {number}")
    for step in story.moments.tolist():
        yield Mark(playback.tick_of(watched, step), "moment", "", "A key moment")
