"""The Decode tab: the graph, with controls around it and tools that appear when asked for."""

from collections.abc import Iterable

from PySide6.QtCore import Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.decode import tool_column
from dsbp_gui.ui.decode.audit_bar import AuditBar
from dsbp_gui.ui.decode.census import CensusPanel
from dsbp_gui.ui.decode.diagnosis import DiagnosisPanel
from dsbp_gui.ui.decode.exact import ExactPanel
from dsbp_gui.ui.decode.exports import add_exports, scene_of, shot_name
from dsbp_gui.ui.decode.history import HistoryPanel
from dsbp_gui.ui.decode.inspector import Inspector
from dsbp_gui.ui.decode.keyboard import GraphKeys
from dsbp_gui.ui.decode.shots import ShotsPanel
from dsbp_gui.ui.decode.sidebar import DecodeSidebar
from dsbp_gui.ui.decode.stage import Stage
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.decode.tally_strip import TallyStrip
from dsbp_gui.ui.decode.toolbar import GraphToolbar
from dsbp_gui.ui.decode.transport import Transport
from dsbp_gui.ui.documents.exports import Exports
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.figures.graph import graph_figure
from dsbp_gui.ui.figures.style import Style
from dsbp_gui.ui.graph.highlights import tagged
from dsbp_gui.ui.graph.placer import Placer
from dsbp_gui.ui.page.export import add_page_export
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.projection import magnification_for, magnify_text
from dsbp_gui.ui.widgets.tab import Tab, Zoomable
from dsbp_gui.ui.widgets.theme import LIGHT, Theme

_LARGEST_TALLY = 1.6  # any larger, and its rows would take height from the graph


class DecodeTab(Tab):
    NAME, TIP = "decode", "Inject errors and step through the decoder"
    GESTURES = (
        "Click a qubit, bit or fault: error  ·  Right-click: inspect (Shift: several)"
        "  ·  Drag: move or pan  ·  Wheel: zoom  ·  ← →: step  ·  ↓ ↑: select"
    )
    selection_changed = Signal()

    def __init__(
        self, session: Session, placer: Placer, commands: Commands, exports: Exports
    ) -> None:
        super().__init__()
        self.state = state = DecodeState(session)
        self.transport = Transport(state, commands)
        self.sidebar = DecodeSidebar(state, commands, lambda: self.shots.ask())
        self.stage = Stage(state, placer, lambda: self.sidebar.brush)
        self._keys = GraphKeys(state, self.stage)
        self._keys.add_commands(commands)
        commands.add(
            "Decode", "Show the verdict", "Say now how this decoding ends", state.reveal, "V"
        )
        self.transport.travelled.connect(self.stage.show_progress)
        self.inspector, self.diagnosis = Inspector(state), DiagnosisPanel(state)
        self.exact, self.census, self.history = (
            ExactPanel(state),
            CensusPanel(state),
            HistoryPanel(state),
        )
        self.shots = ShotsPanel(state)
        panels = (self.inspector, self.diagnosis, self.exact, self.census, self.shots)
        self.tools = tool_column.ToolColumn(state, commands, panels, self.history)
        self._fold = w.fold_button(self.sidebar)
        self.toolbar = GraphToolbar(state, self.stage, commands, self._fold, self.tools)
        self.audit = AuditBar(state, commands)
        add_page_export(exports, session)
        add_exports(exports, state, self.stage, self.history)

        self.tally = TallyStrip(state)
        graph = w.boxed(w.column(self.stage, self.tally, spacing=0))
        self._beside = beside = w.Split("graph_and_tools", [graph, self.tools], graph)
        beside.setSizes([800, tool_column.WIDTH])
        top = w.boxed(w.column(self.toolbar), "canvas")
        main = w.column(top, self.audit, beside, self.transport, spacing=0)
        main.setStretch(2, 1)
        self.setLayout(
            w.row(w.Split("decode_sidebar", [self.sidebar, rest := w.boxed(main)], rest))
        )
        self.setFocusProxy(self.stage.views[0])
        self.tools.show_tool("none")
        self._was_folded = self._is_presenting = False
        self._magnification, self._desk_split = 1.0, beside.saveState()
        state.selected.connect(self.selection_changed)

    @property
    def canvas(self) -> Zoomable:
        return self.stage.views[0]

    def drawing(self, theme: Theme = LIGHT) -> Drawing:
        state = self.state
        scene = scene_of(self.stage.pictures(), state.sides, is_told=state.shows_verdict)
        return graph_figure(scene, Style(theme=theme))

    @property
    def subject(self) -> str:
        return f"{shot_name(self.state.session.workspace)}-graph"

    def controls(self) -> dict[str, QWidget]:
        return {
            **self.sidebar.controls(),
            "graph": self.stage,
            "play": self.transport.play_button,
            "forward": self.transport.forward_button,
            "verdict": self.stage.verdicts[0],
            "tool": self.tools,
        }

    def set_presenting(self, presenting: bool) -> None:
        self._was_folded = self.sidebar.isHidden() if presenting else self._was_folded
        self.sidebar.setVisible(not (presenting or self._was_folded))
        self.toolbar.setVisible(not presenting)
        self.tools.set_presenting(presenting)
        self._is_presenting = presenting
        self._magnify()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._magnify()

    def _magnify(self) -> None:
        """Set the graph's text and the tools' for the screen, and widen the tools to match."""
        magnification = magnification_for(self.window().height()) if self._is_presenting else 1.0
        if magnification == self._magnification:
            return
        if self._magnification == 1:
            self._desk_split = self._beside.saveState()
        self._magnification = magnification
        self.stage.set_magnification(magnification)
        self.transport.set_magnification(magnification)
        magnify_text(self.tally, min(magnification, _LARGEST_TALLY))
        self.tools.set_magnification(magnification)
        if magnification == 1:
            self._beside.restoreState(self._desk_split)

    def fold_sidebar(self) -> None:
        self._fold.click()

    def escape(self) -> None:
        if self.hasFocus():
            self.state.select()
        self.setFocus()

    def stand_still(self) -> None:
        self.transport.pause()

    def show_findings(self) -> None:
        """Open what a shot that comes from a script is likeliest to be wanted for."""
        if self.state.session.workspace.shown_run:
            self.fold_sidebar()  # two graphs need the room
        else:
            self.tools.show_tool("diagnosis")

    # What a lesson can do here.

    @property
    def selected_name(self) -> str:
        selection = self.state.selection
        return self.state.shot.model.node_name(selection[-1]) if selection else ""

    def select_named(self, *names: str) -> None:
        self.state.select(*self._nodes_named(names))

    def point_at_nodes(self, *names: str) -> None:
        self.state.highlight(self, [tagged("lesson", self._nodes_named(names))])

    def uncover(self, control: QWidget) -> None:
        if self.sidebar.isHidden() and self.sidebar.isAncestorOf(control):
            self.fold_sidebar()

    def conceal_verdict(self, concealed: bool) -> None:
        self.transport.slider.set_concealed(concealed)
        for card in self.stage.verdicts:
            card.set_concealed(concealed)

    def show_tool(self, name: str) -> None:
        self.tools.show_tool(name)

    def show_history(self, shown: bool) -> None:
        self.tools.show_history(shown)

    def _nodes_named(self, names: Iterable[str]) -> list[int]:
        nodes = map(self.state.shot.model.node_named, names)
        return [node for node in nodes if node is not None]
