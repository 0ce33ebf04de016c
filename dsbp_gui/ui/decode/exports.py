"""The Decode tab as files: a picture, an animation, and the trace."""

from dataclasses import replace
from functools import partial

from dsbp_gui.analysis.narration import position
from dsbp_gui.analysis.playback import Grain, Playback
from dsbp_gui.analysis.trace_export import save_trace
from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.ui.decode.history import HistoryPanel
from dsbp_gui.ui.decode.stage import Stage, at_sides
from dsbp_gui.ui.decode.state import DecodeState, Side, sides_at
from dsbp_gui.ui.decode.verdict import shown_operators, signed, verdict_colour
from dsbp_gui.ui.documents.export_options import Look, Stops
from dsbp_gui.ui.documents.exports import CSV, Exports
from dsbp_gui.ui.graph.figure import Scene, graph_drawing, save_animation
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.widgets.theme import DARK, LIGHT, Theme
from dsbp_gui.workspace.state import Workspace

_MOST_STOPS, _MOST_ANIMATED_STOPS = 80, 40
_STOP_MS: dict[Grain, int] = {"message": 1200, "moment": 2500, "iteration": 1200}
_FAULTS_IN_A_NAME = 4


def shot_name(work: Workspace) -> str:
    """A name for a file: the code, and the error if it is short."""
    parts = [work.model.name]
    if cycles := work.model.cycles:
        parts.append(f"{cycles}-cycles")
    if 0 < work.faults.weight <= _FAULTS_IN_A_NAME:
        parts.append(work.model.describe(work.faults))
    return "-".join(parts)


def scene_of(pictures: list[Picture], sides: list[Side], theme: Theme, is_told: bool) -> Scene:
    titles = []
    for side in sides:
        outcome, timeline = side.outcome, side.timeline
        name = decoder_name(timeline.trace.settings, timeline.model)
        if side.decoding.audit:
            name = "the recorded run"
        verdict = f": {signed(outcome, outcome.headline)}" if is_told else ""
        operators = list(shown_operators(outcome, is_told).items())[:2]
        second = "    ".join(f"{word}: {value}" for word, value in operators)
        colour = verdict_colour(outcome, theme) if is_told else theme.text
        titles.append((f"{timeline.model.name[:40]}, {name}{verdict}\n{second}", colour))
    captions = [f"{position(side.timeline, side.frame.step)}. {side.caption}" for side in sides]
    return Scene(pictures, titles, captions)


def add_exports(exports: Exports, state: DecodeState, stage: Stage, history: HistoryPanel) -> None:
    def named(what: str) -> str:
        return f"{shot_name(state.session.workspace)}-{what}"

    def animation() -> None:
        if not (playback := state.playback):
            return
        is_long = len(playback.stops(state.grain)) > _MOST_STOPS
        grain: Grain = "moment" if is_long and state.grain == "message" else state.grain
        stops = playback.stops(grain)
        scene = partial(_scene, playback, grain, stage.unstepped_pictures())

        def describe(stop: int) -> str:
            side = sides_at(playback, stops[stop], grain)[0]
            return f"{position(side.timeline, side.frame.step)}, step {side.frame.step.index:,}"

        def write(look: Look) -> None:
            *earlier, last = stops[look.stops.start : look.stops.stop]
            ticks = [*earlier[:: len(earlier) // _MOST_STOPS + 1], last]
            scenes = (scene(tick, look.theme) for tick in ticks)
            is_animated = len(look.stops) <= _MOST_ANIMATED_STOPS
            exports.write(
                named("decoding"),
                {".gif": "Animated GIF"},
                partial(
                    save_animation, scenes, _STOP_MS[grain], is_animated, look.theme, look.scale
                ),
            )

        exports.ask_for_look(
            lambda theme: graph_drawing(scene(playback.end, theme), theme, legend_lines=3),
            write,
            Stops(len(stops), describe),
        )

    def beliefs() -> None:
        # Drawn now, since the decoding may be another by the time a theme is chosen.
        drawings = {theme: history.drawing(theme) for theme in (LIGHT, DARK)}
        if ready := {theme: drawing for theme, drawing in drawings.items() if drawing}:
            exports.save_picture(named("beliefs"), ready.__getitem__)

    def trace() -> None:
        if side := state.watched:
            kinds = {**CSV, ".json": "JSON"}
            exports.write(
                named("trace"), kinds, lambda path, _: save_trace(side.timeline.trace, path)
            )

    exports.add("History plots…", "Save the beliefs against time as PNG, SVG or PDF", beliefs)
    exports.add("Decoding as an animation…", "Save the steps as an animated GIF", animation)
    exports.add(
        "Messages and beliefs…",
        "Save every message and belief of this decoding as CSV or JSON",
        trace,
    )


def _scene(
    playback: Playback, grain: Grain, pictures: list[Picture], tick: int, theme: Theme
) -> Scene:
    plain = [replace(each, marks=replace(each.marks, edges=frozenset())) for each in pictures]
    sides = sides_at(playback, tick, grain)
    return scene_of(at_sides(plain, sides), sides, theme, tick == playback.end)
