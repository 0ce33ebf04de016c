"""Recording what the window shows of a shot: at each step, and for each part of Why?.

It works a window that nobody sees, so the page has the window's own focus, layout and marks.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QEventLoop, QRectF, QUrl
from PySide6.QtWidgets import QApplication

from dsbp_gui.analysis.playback import Grain, Playback
from dsbp_gui.analysis.why import Why
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.decode.stage import at_sides
from dsbp_gui.ui.decode.state import Side, sides_at
from dsbp_gui.ui.graph.picture import Picture, Viewport
from dsbp_gui.ui.window import MainWindow
from dsbp_gui.workspace.state import Workspace

# The size of a graph on a desk and on a phone: alone, and as one side of a comparison.
_SIZES = {1: ((960, 460), (400, 440)), 2: ((640, 420), (400, 320))}
_MOST_STOPS = 250


class View(NamedTuple):
    """The graph of each side, laid out for one size of screen."""

    pictures: list[Picture]
    area: QRectF
    viewport: Viewport
    map_box: QRectF | None


class Sheet(NamedTuple):
    """All that the page shows at once."""

    sides: list[Side]
    views: list[View]  # for a desk, and for a phone


class Explanation(NamedTuple):
    """One side's answer to Why?, with the numbers of the sheets that mark it on the graph."""

    why: Why
    overview: int | None
    sections: list[int | None]


@dataclass(frozen=True)
class Recording:
    workspace: Workspace
    playback: Playback
    grain: Grain
    ticks: list[int]  # of the stops
    sheets: list[Sheet]  # one for each stop, and then those of Why?
    explanations: list[Explanation]
    first: int  # the stop at which the page opens


def settle(window: MainWindow) -> None:
    """Wait until the window has nothing left to work out."""
    QApplication.processEvents()
    while window.is_pending() or any(job.running for job in window.findChildren(Job)):
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)


def record(window: MainWindow) -> Recording:
    """Record the window's shot. This leaves the window unfit for anything else."""
    state, workspace = window.decode.state, window.session.workspace
    playback, grain = state.playback, state.grain
    assert playback is not None
    if len(playback.stops(grain)) > _MOST_STOPS:
        grain = "moment"
    ticks = list(playback.stops(grain))
    first = ticks.index(playback.nearest_stop(state.tick, grain))
    state.look(grain=grain)
    state.go_to(playback.end)
    views = _views(window)
    sheets = [_sheet(views, sides_at(playback, tick, grain)) for tick in ticks]
    explanations = [_explain(window, side, sheets) for side in range(len(playback.decodings))]
    return Recording(workspace, playback, grain, ticks, sheets, explanations, first)


def _explain(window: MainWindow, side: int, sheets: list[Sheet]) -> Explanation:
    """Open Why? on one side and unfold each section, adding a sheet for whatever they mark."""
    tab, state = window.decode, window.decode.state
    end = state.tick

    def marked_sheet() -> int | None:
        if not state.highlights(side):
            return None
        sheets.append(_sheet(_views(window), state.sides))
        return len(sheets) - 1

    state.watch(side)
    tab.show_tool("diagnosis")
    settle(window)
    why = tab.diagnosis.answer
    assert why is not None
    overview, sections = marked_sheet(), list[int | None]()
    for index, section in enumerate(why.sections):
        tab.diagnosis.page.anchorClicked.emit(QUrl(f"section:{index}"))
        sections.append(marked_sheet() if section.shown else None)
    state.go_to(end)  # a section can lead to an earlier step
    return Explanation(why, overview, sections)


def _views(window: MainWindow) -> list[View]:
    """What the window draws now, without its step, at each size."""
    stage, views = window.decode.stage, []
    for size in _SIZES[len(window.session.workspace.decoders)]:
        stage.views[0].setFixedSize(*size)
        settle(window)
        pictures = stage.unstepped_pictures()
        fitted = stage.views[0].fitted(pictures[0].placement)
        views.append(View(pictures, QRectF(0, 0, *size), *fitted))
    return views


def _sheet(views: Sequence[View], sides: list[Side]) -> Sheet:
    return Sheet(sides, [view._replace(pictures=at_sides(view.pictures, sides)) for view in views])
