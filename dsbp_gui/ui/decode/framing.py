"""Which nodes the Decode tab draws, and where: the whole graph, or its focus."""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from dsbp_gui.analysis.focus import Focus, focus_of
from dsbp_gui.codes.arrays import Floats
from dsbp_gui.models.judging import Verdict
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.graph.focus_layout import focus_placement
from dsbp_gui.ui.graph.heads import has_heads
from dsbp_gui.ui.graph.labels import can_be_labelled
from dsbp_gui.ui.graph.layouts import Placement, widened
from dsbp_gui.ui.graph.picture import Shot
from dsbp_gui.ui.graph.placer import Placer
from dsbp_gui.ui.graph.space_time import (
    detectors_in_sheets,
    has_lattice_in_time,
    on_lattice,
    suited_sight,
)
from dsbp_gui.ui.graph.view import GraphView
from dsbp_gui.workspace.state import Sight, Workspace

MOST_REVEALED = 100
_HOLD_MS = 1200
_SIZE_STEP = 40


class _Request(NamedTuple):
    """All that decides how some nodes of a graph are laid out."""

    whole: Placement
    nodes: frozenset[int]
    is_focus: bool  # otherwise they are the faults to draw among all of a circuit's detectors
    sight: Sight | None
    size: tuple[int, int]


class Framing(QObject):
    changed = Signal()

    def __init__(self, state: DecodeState, placer: Placer, view: GraphView) -> None:
        super().__init__(state)
        self._state, self._placer, self._view = state, placer, view
        self._latest: tuple[_Request, Placement] | None = None
        # While errors are being clicked in, what is under the pointer must stay there.
        self._held: Placement | None = None
        self._is_holding = False  # the edit that a hold is for has yet to come
        self._keeps_shape = False  # the Inspector has taken some of the canvas
        self._release = QTimer(self, singleShot=True, interval=_HOLD_MS)
        self._release.timeout.connect(self.let_go)
        self._seen = state.session.workspace
        state.edited.connect(self._follow)
        placer.arrived.connect(self.let_go)
        view.resized.connect(self.changed)

    @property
    def placement(self) -> Placement:
        whole, view = self._whole(), self._state.session.workspace.view
        if self._held and self._held.model == whole.model:
            if self._held.whole:
                return self._held
            view = "whole"
        if view == "focus" or (view is None and not self.is_legible):
            nodes = self._focus_nodes()
            if nodes:
                return self._laid_out(whole, nodes, is_focus=True)
        if _is_cloud(whole):
            return self._laid_out(whole, self._notable_faults(), is_focus=False)
        return self._filling(whole)

    @property
    def is_legible(self) -> bool:
        """Whether the whole graph can be drawn with labels."""
        whole = self._whole()
        return not whole.is_crowded and can_be_labelled(whole, self._view.fitted(whole)[0])

    @property
    def sight(self) -> Sight | None:
        """How the focus shows its lattice in time, if it does."""
        placement = self.placement
        if not (placement.whole and placement.backdrop):
            return None
        return "layers" if placement.backdrop.titles else "above"

    @property
    def brought_in(self) -> frozenset[int]:
        """The nodes that are drawn only because they were asked for."""
        usual = self._state.close_up or self._shot_focus().nodes(self._state.shot.model)
        return self._wanted() - usual if self.placement.whole else frozenset()

    def hold(self) -> None:
        """Keep the present picture through the edit that follows.

        A focus catches up after a moment. The whole graph stays until something else is done.
        """
        self._held, self._is_holding = self.placement, True
        if self._held.whole:
            self._release.start()

    def let_go(self) -> None:
        self._release.stop()
        self._held = None
        self.changed.emit()

    def keep_shape(self) -> None:
        """Do not lay these nodes out afresh when the canvas changes its size."""
        self._keeps_shape = True

    def move_nodes(self, points: Floats) -> None:
        """The places of some nodes are not the graph's, and last only as long as those nodes do."""
        placement = self.placement
        if self._latest and (placement.whole or placement.backdrop):
            self._latest = self._latest[0], replace(placement, points=points)
            self.let_go()
        else:  # without the widening, which belongs to the screen
            self._placer.move_nodes(points + (self._whole().points - placement.points))

    def _filling(self, whole: Placement) -> Placement:
        """In a presentation, columns take the whole width."""
        if not (self._view.is_projected and has_heads(whole)):
            return whole
        return widened(whole, self._view.width() / max(self._view.height(), 1))

    def _follow(self) -> None:
        before, work = self._seen, self._state.session.workspace
        if not self._is_holding and _looking(work) != _looking(before):
            self._held = None
        self._seen, self._is_holding = work, False
        self.changed.emit()

    def _laid_out(self, whole: Placement, nodes: frozenset[int], *, is_focus: bool) -> Placement:
        width, height = (max(round(side / _SIZE_STEP), 1) for side in self._view.size().toTuple())
        size = (width * _SIZE_STEP, height * _SIZE_STEP)
        sight = self._state.session.workspace.sight
        request, earlier = _Request(whole, nodes, is_focus, sight, size), None
        if self._latest:
            asked, placement = self._latest
            if request == (asked._replace(size=size) if self._keeps_shape else asked):
                return placement
            if placement.whole is whole and asked.nodes < nodes <= asked.nodes | self._wanted():
                earlier = placement
        if is_focus:
            placement = self._focus(request, earlier)
        elif has_lattice_in_time(whole) and not self._state.session.workspace.positions:
            placement = detectors_in_sheets(whole, nodes, *size)
        else:
            omitted = np.arange(whole.model.nodes) < whole.model.variables
            omitted[list(nodes)] = False
            placement = replace(whole, omitted=omitted)
        self._latest, self._keeps_shape = (request, placement), False
        return placement

    def _focus(self, request: _Request, earlier: Placement | None) -> Placement:
        whole, nodes = request.whole, request.nodes
        if has_lattice_in_time(whole):
            verdicts = {side.outcome.verdict for side in self._state.sides}
            suited = suited_sight(whole.model, nodes, has_string=Verdict.LOGICAL in verdicts)
            if earlier and earlier.backdrop:
                suited = "layers" if earlier.backdrop.titles else "above"
            sights: tuple[Sight, ...] = (request.sight or suited, "above")
            for sight in sights:
                if placement := on_lattice(whole, nodes, sight, *request.size):
                    return placement
        return focus_placement(whole, nodes, *request.size, earlier)

    def _wanted(self) -> frozenset[int]:
        """The nodes that the user, or a lesson, has asked to see."""
        state, model = self._state, self._state.shot.model
        wanted = {*state.session.workspace.revealed, *state.selection, *state.kept_in_view}
        if (edge := state.selected_edge) is not None:
            wanted |= {int(model.edge_variable[edge]), int(model.edge_check_node[edge])}
        for highlight in state.highlights(state.watched_side):
            if highlight.kind in ("lesson", "often"):
                wanted.update(highlight.nodes[:MOST_REVEALED])
        return frozenset(wanted)

    def _shot_focus(self) -> Focus:
        playback = self._state.playback
        return playback.focus if playback else _undecoded_focus(self._state.shot)

    def _focus_nodes(self) -> frozenset[int]:
        state, focus = self._state, self._shot_focus()
        nodes = state.close_up or focus.nodes(state.shot.model)
        if not state.playback and self._latest:
            asked = self._latest[0]
            # Until the decoding arrives, the last focus serves if it has all that is known.
            if nodes and asked.is_focus and asked.whole.model is state.shot.model:
                nodes = asked.nodes if nodes <= asked.nodes else nodes
        # With nothing wrong there is nothing to focus on, unless the user insists.
        if nodes or state.session.workspace.view == "focus":
            return nodes | self._wanted()
        return nodes

    def _notable_faults(self) -> frozenset[int]:
        """The faults that are true, chosen, suspected or asked for."""
        state, focus = self._state, self._shot_focus()
        marked = (node for each in state.highlights(state.watched_side) for node in each.nodes)
        nodes = {*focus.variables, *focus.outside, *marked, *self._wanted()}
        return frozenset(node for node in nodes if node < state.shot.model.variables)

    def _whole(self) -> Placement:
        base, shot = self._placer.placement, self._state.shot
        if base.model != shot.model:
            return base
        impossible = self._state.impossible
        if impossible and (wanted := impossible & self._wanted()):
            impossible -= wanted
        return _without(base, impossible)


def _looking(work: Workspace) -> tuple[object, ...]:
    shape = (work.view, work.sight, work.revealed, work.layout, work.positions)
    return work.decoding_inputs, work.step, work.between, shape


def _is_cloud(whole: Placement) -> bool:
    """Whether this is a circuit's graph, with far too many faults to draw."""
    return whole.is_layered and whole.is_crowded and not whole.model.can.hold_paulis


@lru_cache(maxsize=1)
def _undecoded_focus(shot: Shot) -> Focus:
    return focus_of(shot.model, shot.syndrome, shot.faults)


@lru_cache(maxsize=2)
def _without(base: Placement, nodes: frozenset[int]) -> Placement:
    omitted = np.zeros(base.model.nodes, dtype=np.bool_)
    omitted[list(nodes)] = True
    return replace(base, omitted=omitted)
