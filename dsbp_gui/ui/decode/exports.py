"""The Decode tab as files: a figure, its steps as slides or an animation, and the trace."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from dsbp_gui.analysis.narration import position
from dsbp_gui.analysis.playback import Grain, Playback
from dsbp_gui.analysis.trace_export import save_trace
from dsbp_gui.ui.decode.history import HistoryPanel, decoder_title
from dsbp_gui.ui.decode.stage import Stage, at_sides
from dsbp_gui.ui.decode.state import DecodeState, Side, sides_at
from dsbp_gui.ui.decode.verdict import shown_operators, signed
from dsbp_gui.ui.documents.export_options import Look, Stops
from dsbp_gui.ui.documents.exports import CSV, Exports
from dsbp_gui.ui.figures.animation import save_animation, save_pages
from dsbp_gui.ui.figures.graph import GraphStep, Words, graph_figure
from dsbp_gui.ui.figures.style import SLIDE, Style
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.wording import counted
from dsbp_gui.workspace.state import Workspace

_MOST_PAGES, _MOST_STOPS_OF_A_GIF, _MOST_STOPS_WITH_TRAVEL = 300, 80, 40
_FAULTS_IN_A_NAME = 4


def shot_name(work: Workspace) -> str:
    """A name for a file: the code, and the error if it is short."""
    parts = [work.model.name]
    if cycles := work.model.cycles:
        parts.append(f"{cycles}-cycles")
    if 0 < work.faults.weight <= _FAULTS_IN_A_NAME:
        parts.append(work.model.describe(work.faults))
    return "-".join(parts)


def scene_of(pictures: list[Picture], sides: list[Side], *, is_told: bool) -> GraphStep:
    """The pictures with their words."""
    words = []
    for picture, side in zip(pictures, sides, strict=False):
        outcome, timeline = side.outcome, side.timeline
        operators = list(shown_operators(outcome, is_told).items())[:2]
        is_drawn = picture.placement.shown[np.flatnonzero(picture.shot.faults)]
        if outside := int(np.count_nonzero(~is_drawn)):
            operators.append(("not drawn", counted(outside, "error")))
        words.append(
            Words(
                f"{timeline.model.name[:40]}, {decoder_title(side)}",
                signed(outcome, outcome.headline) if is_told else "",
                "; ".join(f"{word}: {value}" for word, value in operators),
                f"{position(timeline, side.frame.step)}. {side.caption}",
            )
        )
    return GraphStep(pictures, words)


def add_exports(exports: Exports, state: DecodeState, stage: Stage, history: HistoryPanel) -> None:
    def named(what: str) -> str:
        return f"{shot_name(state.session.workspace)}-{what}"

    def ask_for_steps(
        write: Callable[[Iterator[GraphStep], Look], None], *, is_animated: bool
    ) -> None:
        if not (playback := state.playback):
            return
        most = _MOST_STOPS_OF_A_GIF if is_animated else _MOST_PAGES
        is_long = len(playback.stops(state.grain)) > most
        grain: Grain = "moment" if is_long and state.grain == "message" else state.grain
        ticks, pictures = playback.stops(grain), stage.unstepped_pictures()

        def step(stop: int) -> GraphStep:
            return _step_at(playback, grain, pictures, ticks[stop])

        def describe(stop: int) -> str:
            side = sides_at(playback, ticks[stop], grain)[0]
            return f"{position(side.timeline, side.frame.step)}, step {side.frame.step.index:,}"

        stops = Stops(
            len(ticks),
            describe,
            lambda stop, style: graph_figure(step(stop), style),
            most,
            is_animated,
        )
        exports.ask_for_look(
            stops.draw(0, Style(SLIDE)), lambda look: write(map(step, look.stops), look), stops
        )

    def animation(steps: Iterator[GraphStep], look: Look) -> None:
        travels = len(look.stops) <= _MOST_STOPS_WITH_TRAVEL
        save = partial(save_animation, steps, look.style, look.scale, look.pace, travels)
        exports.write(named("decoding"), {".gif": "Animated GIF"}, save)

    def slides(steps: Iterator[GraphStep], look: Look) -> None:
        save = partial(save_pages, steps, look.style)
        exports.write(named("steps"), {".pdf": "PDF document"}, save)

    def beliefs() -> None:
        if drawing := history.drawing():
            exports.save_picture(named("beliefs"), drawing)

    def trace() -> None:
        if side := state.watched:
            kinds = {**CSV, ".json": "JSON"}
            exports.write(
                named("trace"), kinds, lambda path, _: save_trace(side.timeline.trace, path)
            )

    exports.add("History plots…", "Save the beliefs against time as PDF, SVG or PNG", beliefs)
    exports.add(
        "Decoding as slides…",
        "Save a PDF with a page for each step",
        partial(ask_for_steps, slides, is_animated=False),
    )
    exports.add(
        "Decoding as an animation…",
        "Save the steps as an animated GIF",
        partial(ask_for_steps, animation, is_animated=True),
    )
    exports.add(
        "Messages and beliefs…",
        "Save every message and belief of this decoding as CSV or JSON",
        trace,
    )


def _step_at(playback: Playback, grain: Grain, pictures: list[Picture], tick: int) -> GraphStep:
    plain = [replace(each, marks=replace(each.marks, edges=frozenset())) for each in pictures]
    sides = sides_at(playback, tick, grain)
    return scene_of(at_sides(plain, sides), sides, is_told=tick == playback.end)
