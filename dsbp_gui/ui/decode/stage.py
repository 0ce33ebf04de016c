"""The graph, or two side by side, and what clicks and keys on it do."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtWidgets import QWidget

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.decode.verdict import signed
from dsbp_gui.ui.graph.legend import LegendBar
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.graph.placer import Placer
from dsbp_gui.ui.graph.view import GraphView, describe_node
from dsbp_gui.workspace import edits


class Stage(QWidget):
    def __init__(self, state: DecodeState, placer: Placer, brush: Callable[[], int | None]) -> None:
        super().__init__()
        self.setObjectName("canvas")
        self._state, self._session, self._placer, self._brush = state, state.session, placer, brush
        preferences, self._large = self._session.preferences, False
        self.views = [
            GraphView(preferences, name) for name in ("Tanner graph", "Compared Tanner graph")
        ]
        self._names = [w.OneLine("title") for _ in self.views]
        self._verdicts = [w.OneLine() for _ in self.views]
        self.headers = [
            w.boxed(w.column(*pair, margin=8, spacing=0))
            for pair in zip(self._names, self._verdicts, strict=True)
        ]
        self._panes = [
            w.boxed(w.column(*pair, spacing=0))
            for pair in zip(self.headers, self.views, strict=True)
        ]
        panes = w.row(spacing=0)
        self._legend = LegendBar(preferences)
        self.setLayout(w.column(panes, self._legend, spacing=0))
        for side, (view, other) in enumerate(zip(self.views, self.views[::-1], strict=True)):
            panes.addWidget(self._panes[side], 1)
            for signal in (view.node_clicked, view.node_inspected, view.edge_clicked):
                signal.connect(lambda *_, side=side: state.watch(side))
            view.node_clicked.connect(self._click)
            view.node_inspected.connect(self._inspect)
            view.edge_clicked.connect(self._inspect_edge)
            view.background_clicked.connect(partial(state.watch, side))
            view.background_clicked.connect(state.select)
            view.nodes_moved.connect(placer.move_nodes)
            view.view_changed.connect(other.set_view)
        for signal in (state.stepped, state.marked, placer.arrived, preferences.changed):
            signal.connect(self._show)
        state.edited.connect(self._follow)
        state.decoded.connect(self._show_titles)
        self._show_titles()
        self._show()

    def add_commands(self, commands: Commands) -> None:
        """All that the mouse does on the graph, for the keyboard."""
        select, change = "Decode/Select", "Decode/Selected node"
        commands.add(
            select, "Next node", "Select the next node", lambda: self._select_next(1), "Down"
        )
        commands.add(
            select, "Previous node", "Select the previous node", lambda: self._select_next(-1), "Up"
        )
        commands.add(
            select,
            "Next kind of node",
            "Select among qubits, syndrome bits or checks",
            self._select_next_kind,
            "K",
        )
        commands.add(
            select,
            "Next edge",
            "Select the next edge of the selected node",
            self._select_next_edge,
            "E",
        )
        commands.add(
            select, "Other side", "Explain the other side of a comparison", self._watch_other, "O"
        )
        commands.add(
            change,
            "Cycle or flip",
            "Cycle the selected qubit's error, or flip the selected bit",
            partial(self._paint_selected, None),
            "Return",
            "Enter",
        )
        for value, letter in list(enumerate(LETTERS))[1:]:
            tip = f"Put {letter} on the selected qubit, or take it off"
            commands.add(
                change, f"Toggle {letter}", tip, partial(self._paint_selected, value), letter
            )
        for name, shift in {
            "left": (-1, 0),
            "right": (1, 0),
            "up": (0, -1),
            "down": (0, 1),
        }.items():
            tip = f"Move the selected node {name}"
            commands.add(
                change, f"Move {name}", tip, partial(self._nudge, shift), f"Alt+{name.title()}"
            )

    def pictures(self) -> list[Picture]:
        state = self._state
        base = Picture(
            self._placer.placement,
            state.shot,
            None,
            state.marks,
            self._session.preferences.log_scale,
        )
        waiting = [base] * len(self._session.workspace.decoders)
        return [replace(base, frame=side.frame) for side in state.sides] or waiting

    def set_large(self, large: bool) -> None:
        for part in (self.views[0], self.views[1], self._legend):
            part.set_large(large)
        self._large = large
        for name, verdict in zip(self._names, self._verdicts, strict=True):
            w.set_role(name, "projected-heading" if large else "title")
            w.set_role(verdict, "title" if large else "")
        self._show_titles()

    def show_progress(self, progress: float) -> None:
        for view in self.views:
            view.show_progress(progress)

    def _follow(self) -> None:
        picture = self.views[0].picture
        if picture and picture.placement is not self._placer.placement:
            self._show()

    def _show(self) -> None:
        for view, picture in zip(self.views, self.pictures(), strict=False):
            view.show_picture(picture)
            self._legend.explain(picture)

    def _show_titles(self) -> None:
        decoders, sides = self._session.workspace.decoders, self._state.sides
        comparing = len(decoders) == 2
        if comparing == self._panes[1].isHidden():
            self.views[0].fit()
        self._panes[1].setVisible(comparing)
        self.headers[0].setVisible(comparing)
        for name, settings in zip(self._names, decoders, strict=False):
            name.say(decoder_name(settings))
        for verdict in self._verdicts:
            verdict.say("" if self._state.refusal else "Decoding…")
        for verdict, side in zip(self._verdicts, sides, strict=False):
            watched = "  (shown in the tools)" * (side is self._state.watched and not self._large)
            verdict.say(signed(side.outcome, side.outcome.headline) + watched)

    def _click(self, node: int) -> None:
        if self._state.shot.model.check_at(node) is not None:
            self._inspect(node, False)
        else:
            self._paint(node, self._brush())
            self._state.select(node)

    def _paint(self, variable: int, brush: int | None) -> None:
        self._state.edit("change error", edits.painted(self._session.workspace, variable, brush))

    def _inspect(self, node: int, joins: bool) -> None:
        others = [other for other in self._state.selection if other != node] if joins else []
        self._state.select(*others, node)
        self._session.wanted.emit("inspector")

    def _inspect_edge(self, edge: int) -> None:
        self._state.select(edge=edge)
        self._session.wanted.emit("inspector")

    def _select_next(self, by: int) -> None:
        model, selection = self._state.shot.model, self._state.selection
        self._select((selection[-1] + by if selection else min(by, 0)) % model.nodes)

    def _select_next_kind(self) -> None:
        model, node = self._state.shot.model, (self._state.selection or (-1,))[-1]
        firsts = sorted(np.unique(model.kinds, return_index=True)[1].tolist())
        self._select(next((first for first in firsts if first > node), 0))

    def _select(self, node: int) -> None:
        self._state.select(node)
        self.views[0].reveal(node)
        words = describe_node(self.pictures()[self._state.watched_side], node).replace("\n", "  ")
        self.views[0].setAccessibleDescription(words)
        name = self._state.shot.model.node_name(node)
        self._session.noticed.emit(
            f"{name} is selected. Enter, X, Y or Z changes it, and I inspects it."
        )

    def _select_next_edge(self) -> None:
        state = self._state
        if self._has_selection() and (
            edges := state.shot.model.node_edges(state.selection[-1]).tolist()
        ):
            choices = [*edges, None]
            place = choices.index(state.selected_edge) if state.selected_edge in edges else -1
            state.select(*state.selection, edge=choices[place + 1])
            self._session.wanted.emit("inspector")

    def _watch_other(self) -> None:
        state = self._state
        state.watch(int(bool(state.sides) and state.watched is state.sides[0]))

    def _paint_selected(self, brush: int | None) -> None:
        if self._has_selection():
            model, node = self._state.shot.model, self._state.selection[-1]
            # On a check, it is that check's flip that changes.
            check = model.check_at(node)
            for variable in (
                [node] if check is None else np.flatnonzero(model.host_check == check)[:1].tolist()
            ):
                self._paint(variable, brush)

    def _nudge(self, shift: tuple[int, int]) -> None:
        if self._has_selection():
            points = self._placer.placement.points.copy()
            points[list(self._state.selection)] += 0.2 * np.array(shift)
            self._placer.move_nodes(points)

    def _has_selection(self) -> bool:
        if not self._state.selection:
            self._session.noticed.emit("Select a node first: press Down or Up, or right-click one.")
        return bool(self._state.selection)
