"""The Decode tab as files: a picture, an animation, and the trace."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from dsbp_gui.analysis.narration import position
from dsbp_gui.analysis.playback import Grain, Playback
from dsbp_gui.analysis.trace_export import save_trace
from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.ui.decode.history import HistoryPanel
from dsbp_gui.ui.decode.stage import Stage, at_sides
from dsbp_gui.ui.decode.state import DecodeState, Side, sides_at
from dsbp_gui.ui.decode.verdict import signed, verdict_colour
from dsbp_gui.ui.documents.exports import CSV, Exports
from dsbp_gui.ui.graph.figure import Scene, save_animation
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.widgets.theme import LIGHT

_MOST_STOPS, _MOST_ANIMATED_STOPS = 80, 40
_STOP_MS: dict[Grain, int] = {"message": 1200, "moment": 2500, "iteration": 1200}


def scene_of(pictures: list[Picture], sides: list[Side]) -> Scene:
    titles = [
        (
            f"{decoder_name(s.timeline.trace.settings, binary=s.timeline.model.is_binary)}: "
            f"{signed(s.outcome, s.outcome.headline)}\n"
            + "    ".join(
                f"{name}: {value}" for name, value in list(s.outcome.operators.items())[:2]
            ),
            verdict_colour(s.outcome, LIGHT),
        )
        for s in sides
    ]
    captions = [f"{position(side.timeline, side.frame)}. {side.caption}" for side in sides]
    return Scene(pictures, titles, captions)


def add_exports(exports: Exports, state: DecodeState, stage: Stage, history: HistoryPanel) -> None:
    def animation() -> None:
        if playback := state.playback:
            is_long = len(playback.stops(state.grain)) > _MOST_STOPS
            grain: Grain = "moment" if is_long and state.grain == "message" else state.grain
            is_animated = len(playback.stops(grain)) <= _MOST_ANIMATED_STOPS
            scenes = _scenes(playback, grain, stage.unstepped_pictures())
            exports.write(
                "decoding",
                {".gif": "Animated GIF"},
                partial(save_animation, scenes, _STOP_MS[grain], is_animated),
            )

    def trace() -> None:
        if side := state.watched:
            kinds = {**CSV, ".json": "JSON"}
            exports.write("trace", kinds, lambda path, _: save_trace(side.timeline.trace, path))

    exports.add(
        "History plots…",
        "Save the beliefs against time as PNG, SVG or PDF",
        partial(exports.save_picture, history.drawing),
    )
    exports.add("Decoding as an animation…", "Save the steps as an animated GIF", animation)
    exports.add(
        "Messages and beliefs…",
        "Save every message and belief of this decoding as CSV or JSON",
        trace,
    )


def _scenes(playback: Playback, grain: Grain, pictures: list[Picture]) -> Iterator[Scene]:
    stops = playback.stops(grain)
    plain = [replace(each, marks=replace(each.marks, edges=frozenset())) for each in pictures]
    for tick in [*stops[: -1 : (len(stops) - 1) // _MOST_STOPS + 1], playback.end]:
        sides = sides_at(playback, tick, grain)
        yield scene_of(at_sides(plain, sides), sides)
