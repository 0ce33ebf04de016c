"""Which nodes the Decode tab draws, and where: the whole graph, or its focus."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import QObject, QTimer, Signal

from dsbp_gui.analysis.focus import focus_of
from dsbp_gui.codes.arrays import Floats, Mask
from dsbp_gui.decoding.settings import priors_on
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.graph.focus_layout import focus_placement
from dsbp_gui.ui.graph.labels import can_be_labelled
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.placer import Placer
from dsbp_gui.ui.graph.view import GraphView

MOST_REVEALED = 100
_HOLD_MS = 1200
_SIZE_STEP = 40
# While one of these is drawn on the result, the focus closes in on it.
_FINDINGS = {"first", "suspect", "logical", "cycle", "trap"}


class Framing(QObject):
    changed = Signal()

    def __init__(self, state: DecodeState, placer: Placer, view: GraphView) -> None:
        super().__init__(state)
        self._state, self._placer, self._view = state, placer, view
        self._whole_key: object = None
        self._whole_of: Placement | None = None
        self._pruned = self._focus = placer.placement
        self._settled = self._focus  # the last focus of a finished decoding
        self._focus_key: object = None
        # While errors are being clicked in, what is under the pointer must stay there.
        self._held: Placement | None = None
        self._held_for: object = None
        self._release = QTimer(self, singleShot=True, interval=_HOLD_MS)
        self._release.timeout.connect(self.let_go)
        state.edited.connect(self._follow)
        placer.arrived.connect(self.let_go)
        view.resized.connect(self.changed)

    @property
    def placement(self) -> Placement:
        whole, view = self._whole(), self._state.session.workspace.view
        if self._held and self._held.model == whole.model:
            return self._held if self._held.whole else whole
        if view == "whole" or (view is None and self.is_legible):
            return whole
        nodes = self._focus_nodes()
        width, height = (
            max(round(side / _SIZE_STEP), 1) * _SIZE_STEP for side in self._view.size().toTuple()
        )
        if nodes and (key := (whole, nodes, width, height)) != self._focus_key:
            has_grown = self._settled.whole is whole and nodes > set(self._settled.nodes.tolist())
            earlier = self._settled if has_grown and self._wanted() else None
            self._focus_key, self._focus = key, focus_placement(*key, earlier)
        if self._state.playback:
            self._settled = self._focus
        return self._focus if nodes else whole

    @property
    def is_legible(self) -> bool:
        """Whether the whole graph can be drawn with labels."""
        return can_be_labelled(self._whole(), self._view.fitted(self._whole())[0])

    def hold(self) -> None:
        """Keep the present picture through the edit that follows.

        A focus catches up after a moment. The whole graph stays until something else is done.
        """
        self._held, self._held_for = self.placement, None
        if self._held.whole:
            self._release.start()

    def let_go(self) -> None:
        self._release.stop()
        self._held = None
        self.changed.emit()

    def move_nodes(self, points: Floats) -> None:
        """The places of a focus are not the graph's, and last only as long as it does."""
        if (placement := self.placement).whole:
            self._focus = replace(placement, points=points)
            self.let_go()
        else:
            self._placer.move_nodes(points)

    def _follow(self) -> None:
        work = self._state.session.workspace
        shape = (work.view, work.revealed, work.layout, work.positions)
        looking = (work.decoding_inputs, work.step, work.between, shape)
        self._held_for = self._held_for or looking
        if looking != self._held_for:
            self._held = None
        self.changed.emit()

    def _wanted(self) -> set[int]:
        """Nodes that the user, or a lesson, has asked to see."""
        state, model = self._state, self._state.shot.model
        wanted = {*state.session.workspace.revealed, *state.selection}
        if (edge := state.selected_edge) is not None:
            wanted |= {int(model.edge_variable[edge]), int(model.edge_check_node[edge])}
        for highlight in state.tool_marks(state.watched_side).highlights:
            wanted.update(
                highlight.nodes[:MOST_REVEALED] if highlight.kind in ("lesson", "often") else ()
            )
        return wanted

    def _focus_nodes(self) -> frozenset[int]:
        state, shot = self._state, self._state.shot
        focus = (
            state.playback.focus
            if state.playback
            else focus_of(shot.model, shot.syndrome, shot.faults)
        )
        kinds = {each.kind for each in state.tool_marks(state.watched_side).highlights}
        if state.playback and state.at_end and kinds & _FINDINGS:
            focus = state.playback.close_ups[state.watched_side]
        nodes = state.close_up or focus.nodes(shot.model)
        # With nothing wrong there is nothing to focus on, unless the user insists.
        return nodes | self._wanted() if nodes or state.session.workspace.view == "focus" else nodes

    def _whole(self) -> Placement:
        """Without the flips that can play no part. The paper's columns keep them all."""
        base, shot = self._placer.placement, self._state.shot
        if base.layout == "columns" or base.model != shot.model:
            return base
        key = (base, shot, frozenset(self._wanted()))
        if key != self._whole_key:
            self._whole_key, omitted = key, self._idle(key[2])
            is_same = self._whole_of is base and np.array_equal(omitted, ~self._pruned.shown)
            if not is_same:
                self._whole_of, self._pruned = base, replace(base, omitted=omitted)
        return self._pruned

    def _idle(self, wanted: frozenset[int]) -> Mask:
        shot, work = self._state.shot, self._state.session.workspace
        idle = np.zeros(shot.model.nodes, dtype=np.bool_)
        possible = sum(priors_on(shot.model, settings)[:, 1] for settings in work.decoders)
        idle[: shot.model.variables] = shot.model.binary & (possible == 0) & (shot.faults == 0)
        idle[list(wanted)] = False
        return idle
