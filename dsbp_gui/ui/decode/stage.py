"""The graph, or two side by side, and what clicks and keys on it do."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.framing import MOST_REVEALED, Framing
from dsbp_gui.ui.decode.record import RecordView
from dsbp_gui.ui.decode.state import DecodeState, Side, own_marks
from dsbp_gui.ui.decode.verdict import VerdictCard
from dsbp_gui.ui.graph.legend import LegendBar
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.graph.placer import Placer
from dsbp_gui.ui.graph.view import GraphView, describe_node
from dsbp_gui.workspace import edits

_VERDICT_SCALES = (1.6, 1.3, 1.0)  # alone, with a lesson or a comparison, and with both
_WIDTH_FOR_ONE_LINE = 1300  # of the legend, in pixels
_REVEALED_AT_ONCE = 12  # of a check's neighbours, the most suspect first


def at_sides(pictures: list[Picture], sides: list[Side]) -> list[Picture]:
    """Pictures that have no frame yet, at the step where the sides stand."""
    return [
        replace(picture, frame=side.frame, marks=own_marks(side, sides, picture.marks))
        for picture, side in zip(pictures, sides, strict=True)
    ]


class Stage(QWidget):
    framed = Signal()  # other nodes are drawn, or in other places

    def __init__(self, state: DecodeState, placer: Placer, brush: Callable[[], int | None]) -> None:
        super().__init__()
        self.setObjectName("canvas")
        self._state, self._session, self._brush = state, state.session, brush
        preferences = self._session.preferences
        self.views = [
            GraphView(preferences, name) for name in ("Tanner graph", "Compared Tanner graph")
        ]
        self.verdicts = [VerdictCard(state, side) for side in range(2)]
        self.framing, self.legend = Framing(state, placer, self.views[0]), LegendBar(preferences)
        self.record = RecordView(preferences)
        self.record.node_clicked.connect(self.select)
        self._click_painted = self._is_large = False
        state.decoded.connect(self._share_room)
        self._panes = [
            w.boxed(w.column(*pair, spacing=0))
            for pair in zip(self.verdicts, self.views, strict=True)
        ]
        panes = w.row(spacing=14)
        self.setLayout(w.column(panes, self.record, self.legend, spacing=0))
        for side, (view, other) in enumerate(zip(self.views, self.views[::-1], strict=True)):
            panes.addWidget(self._panes[side], 1)
            view.node_clicked.connect(partial(self._click, side))
            view.node_opened.connect(self._open)
            view.node_inspected.connect(partial(self._inspect, side))
            view.edge_clicked.connect(partial(self._inspect_edge, side))
            view.background_clicked.connect(partial(state.watch, side))
            view.background_clicked.connect(state.select)
            view.map_clicked.connect(lambda: state.look(view="whole"))
            view.nodes_moved.connect(self.framing.move_nodes)
            view.view_changed.connect(other.set_view)
        for signal in (state.stepped, state.marked, preferences.changed):
            signal.connect(self._show)
        self.framing.changed.connect(self._follow)
        self._show()

    def unstepped_pictures(self) -> list[Picture]:
        state, log_scale = self._state, self._session.preferences.log_scale
        placement, sides = self.framing.placement, range(len(self._session.workspace.decoders))
        return [Picture(placement, state.shot, None, state.tool_marks(s), log_scale) for s in sides]

    def pictures(self) -> list[Picture]:
        pictures = self.unstepped_pictures()
        return at_sides(pictures, self._state.sides) if self._state.sides else pictures

    def set_magnification(self, magnification: float) -> None:
        self._is_large = magnification > 1
        for view in self.views:
            view.set_magnification(magnification)
        self._share_room()
        self._fit_legend()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_legend()

    def _fit_legend(self) -> None:
        is_wide = self._is_large and self.width() >= _WIDTH_FOR_ONE_LINE
        self.legend.set_lines(1 if is_wide else 2)

    def _share_room(self) -> None:
        """Enlarge the verdicts, but less if a lesson or a comparison needs the room too."""
        needs = self._session.in_lesson + (len(self._session.workspace.decoders) == 2)
        for card in self.verdicts:
            card.set_scale(_VERDICT_SCALES[needs] if self._is_large else 1.0)

    def show_progress(self, progress: float) -> None:
        for view in self.views:
            view.show_progress(progress)

    def select(self, node: int) -> None:
        """Select a node, and bring it into view."""
        self._state.select(node)
        self.views[0].reveal(node)
        words = describe_node(self.pictures()[self._state.watched_side], node)
        self.views[0].setAccessibleDescription(words.replace("\n", "  "))
        name = self._state.shot.model.node_name(node)
        keys = "Enter, X, Y or Z" if self._state.shot.model.can.hold_paulis else "Enter"
        self._session.noticed.emit(f"{name} is selected. {keys} changes it, and I inspects it.")

    def paint(self, variable: int, brush: int | None) -> None:
        self.framing.hold()
        self._state.edit("change error", edits.painted(self._session.workspace, variable, brush))
        if self._session.workspace.measured is not None:
            model = self._state.shot.model
            self._session.noticed.emit(
                f"Added {model.node_name(variable)} to this shot, which changed its "
                f"{model.check_noun}s. Ctrl+Z takes that back; right-click only inspects."
            )

    def reveal_neighbours(self, node: int) -> None:
        hidden = self.framing.placement.hidden_neighbours.get(node, [])
        revealed = self._session.workspace.revealed
        room = min(max(MOST_REVEALED - len(revealed), 0), _REVEALED_AT_ONCE)
        if (side := self._state.watched) and self._state.shot.model.check_at(node) is not None:
            hidden = sorted(hidden, key=lambda variable: side.frame.beliefs[variable, 0])
        if hidden and room:
            self._state.look(revealed=revealed | {node, *hidden[:room]})
            self._session.noticed.emit("View ▸ Reset the focus takes these nodes out again.")
        elif hidden:
            self._session.noticed.emit(
                "The focus is full. Reset it in the View menu, or see the whole graph."
            )
        else:
            self._session.noticed.emit("All of this node's neighbours are drawn already.")

    def _follow(self) -> None:
        picture = self.views[0].picture
        if not picture or picture.placement is not self.framing.placement:
            self._show()

    def _show(self) -> None:
        pictures, before = self.pictures(), self.views[0].picture
        if (len(pictures) == 2) == self._panes[1].isHidden():
            self._panes[1].setVisible(len(pictures) == 2)
            self.views[0].fit()
        for view, picture in zip(self.views, pictures, strict=False):
            view.show_picture(picture)
        self.legend.explain(pictures)
        self.record.show_picture(pictures[0])
        if not before or before.placement is not pictures[0].placement:
            self.framed.emit()

    def _click(self, side: int, node: int) -> None:
        self._click_painted = self._state.shot.model.check_at(node) is None
        if not self._click_painted:
            self._inspect(side, node, False)
        else:
            self._state.watch(side)
            self.paint(node, self._brush())
            self._state.select(node)

    def _open(self, node: int) -> None:
        if self._click_painted:
            # The first click of a double-click was not meant to place an error.
            self._session.retract()
        self.reveal_neighbours(node)

    def _stand_still(self) -> None:
        """Inspecting moves nothing and hides nothing, not even what was selected before."""
        self.framing.keep_shape()
        self._state.kept_in_view |= self.framing.brought_in

    def _inspect(self, side: int, node: int, joins: bool) -> None:
        self._stand_still()
        self._state.watch(side)
        others = [other for other in self._state.selection if other != node] if joins else []
        self._state.select(*others, node)
        self._session.wanted.emit("inspector")

    def _inspect_edge(self, side: int, edge: int) -> None:
        self._stand_still()
        self._state.watch(side)
        self._state.select(edge=edge)
        self._session.wanted.emit("inspector")
