"""All that the mouse does on the graph, for the keyboard."""

from functools import partial

import numpy as np

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.decode.stage import Stage
from dsbp_gui.ui.decode.state import DecodeState


class GraphKeys:
    def __init__(self, state: DecodeState, stage: Stage) -> None:
        self._state, self._session, self._stage = state, state.session, stage

    def add_commands(self, commands: Commands) -> None:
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
        commands.add(
            change,
            "Bring in its neighbours",
            "Add the selected node's hidden neighbours to the focus",
            self._open_selected,
            "B",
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

    def _select_next(self, by: int) -> None:
        """Select the next of the nodes that are drawn, or the one before."""
        nodes, selection = self._stage.framing.placement.nodes, self._state.selection
        place = nodes.searchsorted(selection[-1]) + by if selection else min(by, 0)
        self._stage.select(int(nodes[place % nodes.size]))

    def _select_next_kind(self) -> None:
        placement, node = self._stage.framing.placement, (self._state.selection or (-1,))[-1]
        _, firsts = np.unique(placement.model.kinds[placement.nodes], return_index=True)
        nodes = sorted(placement.nodes[firsts].tolist())
        self._stage.select(next((first for first in nodes if first > node), nodes[0]))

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
                [node]
                if check is None
                else np.flatnonzero(model.beside_check == check)[:1].tolist()
            ):
                self._stage.paint(variable, brush)

    def _open_selected(self) -> None:
        if self._has_selection():
            self._stage.reveal_neighbours(self._state.selection[-1])

    def _nudge(self, shift: tuple[int, int]) -> None:
        if self._has_selection():
            points = self._stage.framing.placement.points.copy()
            points[list(self._state.selection)] += 0.2 * np.array(shift)
            self._stage.framing.move_nodes(points)

    def _has_selection(self) -> bool:
        if not self._state.selection:
            self._session.noticed.emit("Select a node first: press Down or Up, or right-click one.")
        return bool(self._state.selection)
