"""The Decode tab: the graph, with controls around it and tools that appear when asked for."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSplitter, QTabWidget, QWidget

from dsbp_gui.analysis.narration import position
from dsbp_gui.analysis.trace_export import save_trace
from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.decode.census import CensusPanel
from dsbp_gui.ui.decode.diagnosis import DiagnosisPanel
from dsbp_gui.ui.decode.exact import ExactPanel
from dsbp_gui.ui.decode.history import HistoryPanel
from dsbp_gui.ui.decode.inspector import Inspector
from dsbp_gui.ui.decode.sidebar import DecodeSidebar
from dsbp_gui.ui.decode.stage import Stage
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.decode.transport import Transport
from dsbp_gui.ui.decode.verdict import VerdictCard
from dsbp_gui.ui.documents.exports import CSV, Exports
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.graph.figure import graph_drawing, save_animation
from dsbp_gui.ui.graph.layouts import LAYOUT_NAMES, resolved
from dsbp_gui.ui.graph.placer import Placer
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.tab import Tab, Zoomable
from dsbp_gui.workspace.state import COMPARISONS, Layout

_FIRST_HINT = "Press Play to watch the decoder find this error. Click any qubit to change it."
_PINNED = "pinned"


class DecodeTab(Tab):
    NAME, TIP = "decode", "Inject errors and step through the decoder"
    selection_changed = Signal()
    GESTURES = (
        "Click a qubit: error  ·  Click a diamond: flip  ·  Right-click: inspect (Shift: "
        "several)  ·  "
        "Drag: move or pan  ·  Wheel: zoom  ·  ← →: step  ·  ↓ ↑: select"
    )

    def __init__(
        self, session: Session, placer: Placer, commands: Commands, exports: Exports
    ) -> None:
        super().__init__()
        self._session = session
        self.state = state = DecodeState(session)
        self.transport = Transport(state, commands)
        self.sidebar = DecodeSidebar(state, commands)
        self.stage = Stage(state, placer, lambda: self.sidebar.brush)
        self.stage.add_commands(commands)
        self.transport.travelled.connect(self.stage.show_progress)
        self.inspector, self.diagnosis = Inspector(state), DiagnosisPanel(state)
        self.exact, self.census, self.history = (
            ExactPanel(state),
            CensusPanel(state),
            HistoryPanel(state),
        )
        panels = (self.inspector, self.diagnosis, self.exact, self.census)
        self._tools: dict[str, Tool] = {tool.NAME: tool for tool in panels}
        self.tools = self._tool_panel(commands)
        self._toolbar = self._graph_toolbar(commands)
        self.verdict = VerdictCard(state, self._tool_actions["diagnosis"])

        self._above = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=1)
        self._above.addWidget(w.boxed(w.column(self._toolbar, self.stage, spacing=0), "canvas"))
        self._above.addWidget(self.history)
        self._beside = QSplitter(childrenCollapsible=False, handleWidth=1)
        self._beside.setObjectName("tools")
        self._beside.addWidget(self._above)
        self._beside.addWidget(self.tools)
        for splitter, sizes in ((self._above, [430, 150]), (self._beside, [700, 370])):
            splitter.setStretchFactor(0, 1)
            splitter.setSizes(sizes)
        self._above.setObjectName("history")
        bottom = w.row(spacing=0)
        bottom.addWidget(self.transport, 3)
        bottom.addWidget(self.verdict, 2)
        main = w.column(self._beside, bottom, spacing=0)
        main.setStretch(0, 1)
        self.setLayout(w.row(self.sidebar, main, spacing=0))
        self.setFocusProxy(self.stage.views[0])
        self._hidden_to_present: list[QWidget] = []
        self.history.hide()
        self.show_tool("none")
        self._first = session.workspace
        session.changed.connect(self._show)
        state.selected.connect(self.selection_changed)
        self._exports = exports
        exports.add(
            "History plots…",
            "Save the beliefs against time as PNG, SVG or PDF",
            partial(exports.save_picture, self.history.drawing),
        )
        exports.add("Decoding as an animation…", "Save the steps as an animated GIF", self._animate)
        exports.add(
            "Messages and beliefs…",
            "Save every message and belief of this decoding as CSV or JSON",
            self._export_trace,
        )
        session.wanted.connect(self._grant)
        self._show()

    @property
    def canvas(self) -> Zoomable:
        return self.stage.views[0]

    def controls(self) -> dict[str, QWidget]:
        return {
            **self.sidebar.controls(),
            "graph": self.stage,
            "play": self.transport.play_button,
            "forward": self.transport.forward_button,
            "verdict": self.verdict,
            "tool": self.tools,
        }

    def escape(self) -> None:
        if self.hasFocus():
            self.state.select()
        self.setFocus()

    def stand_still(self) -> None:
        self.transport.pause()

    @property
    def selected_name(self) -> str:
        selection = self.state.selection
        return self.state.shot.model.node_name(selection[-1]) if selection else ""

    def select_named(self, *names: str) -> None:
        self.state.select(*self._nodes_named(names))

    def point_at_nodes(self, *names: str) -> None:
        self.state.ring(self, self._nodes_named(names))

    def conceal_verdict(self, concealed: bool) -> None:
        self.verdict.set_concealed(concealed)

    def show_tool(self, name: str) -> None:
        """One of the side panels, or `none`."""
        if name in self._tools:
            self.tools.setCurrentIndex(list(self._tools).index(name))
        self.tools.setVisible(name in self._tools and not self.sidebar.isHidden())
        self._show_tool_actions()

    def show_history(self, shown: bool) -> None:
        self.history.setVisible(shown and not self.sidebar.isHidden())
        self._history_action.setChecked(not self.history.isHidden())

    def set_presenting(self, presenting: bool) -> None:
        around = (self.sidebar, self._toolbar, self.tools, self.history, self.verdict)
        if presenting:
            self._hidden_to_present = [widget for widget in around if not widget.isHidden()]
        for widget in self._hidden_to_present:
            widget.setVisible(not presenting)
        self._show_tool_actions()
        self.transport.set_presenting(presenting)
        self.stage.set_large(presenting)

    def drawing(self) -> Drawing:
        pictures, sides = self.stage.pictures(), self.state.sides
        captions = [""] * len(pictures)
        if len(sides) == 2:
            captions = [
                f"{decoder_name(s.timeline.trace.settings)}: "
                f"{s.outcome.headline}\n{position(s.timeline, s.frame)}"
                for s in sides
            ]
        return graph_drawing(pictures, captions)

    def _nodes_named(self, names: Iterable[str]) -> list[int]:
        nodes = map(self.state.shot.model.node_named, names)
        return [node for node in nodes if node is not None]

    def _animate(self) -> None:
        if side := self.state.watched:
            picture = self.stage.pictures()[self.state.watched_side]
            ending = f"{side.outcome.headline} ({decoder_name(side.timeline.trace.settings)})."
            write = partial(save_animation, picture, side.timeline, ending)
            self._exports.write("decoding", {".gif": "Animated GIF"}, write)

    def _export_trace(self) -> None:
        if side := self.state.watched:
            kinds = {**CSV, ".json": "JSON"}
            self._exports.write(
                "trace", kinds, lambda path, _: save_trace(side.timeline.trace, path)
            )

    def _tool_panel(self, commands: Commands) -> QTabWidget:
        tools = QTabWidget()
        tools.setAccessibleName("Tools")
        tools.setMinimumWidth(340)
        tools.setUsesScrollButtons(False)
        tools.setStyleSheet("QTabBar::tab { padding: 7px 9px; }")
        tools.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        close = w.button("✕", "Close the tools", partial(self.show_tool, "none"), "quiet")
        close.setAccessibleName("Close the tools")
        tools.setCornerWidget(close)
        commands.separate("Decode")
        self._tool_actions = {}
        for name, tool in self._tools.items():
            tools.setTabToolTip(tools.addTab(tool, tool.TITLE), tool.TIP)
            self._tool_actions[name] = commands.toggle(
                "Decode", tool.TITLE, tool.TIP, partial(self._toggle_tool, name), tool.KEY
            )
        tools.currentChanged.connect(self._show_tool_actions)
        self._history_action = commands.toggle(
            "Decode", "History", "Show all beliefs against time", self.show_history, "H"
        )
        for tool in self._tools.values():
            tool.add_commands(commands)
        return tools

    def _graph_toolbar(self, commands: Commands) -> QWidget:
        options: dict[str | None, tuple[str, str]] = {
            None: ("Off", "Show one decoder"),
            _PINNED: (
                "The present settings, pinned",
                "Keep these settings on the right while you change the left",
            ),
        }
        options |= {
            key: (name, "Decode the same error this way too, side by side")
            for key, name in COMPARISONS.items()
        }
        self._comparisons = commands.one_of("Decode/Compare with", options, self._compare)
        compare = w.menu_button(
            "Compare",
            "Show the same error under a second setting, side by side.",
            commands.menu("Decode/Compare with"),
        )
        tip = "How the nodes are arranged. Choosing again puts dragged nodes back."
        self._layouts = commands.one_of(
            "View/Graph layout",
            {key: (name, tip) for key, name in LAYOUT_NAMES.items()},
            self._arrange,
        )
        self._layout = w.Choice("Layout", tip, LAYOUT_NAMES, self._arrange).fit_contents()
        fit = w.button("Fit", "Show the whole graph (0)", self.stage.views[0].fit)
        self.hint = w.OneLine("hint")
        toggles = map(w.action_button, (self._tool_actions["inspector"], self._history_action))
        bar = w.row(self.hint, self._layout, fit, *toggles, compare, margin=6, spacing=4)
        bar.setContentsMargins(14, 6, 6, 6)
        bar.setStretch(0, 1)
        return w.boxed(bar)

    def _toggle_tool(self, name: str, shown: bool) -> None:
        self.show_tool(name if shown else "none")

    def _show_tool_actions(self) -> None:
        for index, action in enumerate(self._tool_actions.values()):
            action.setChecked(not self.tools.isHidden() and index == self.tools.currentIndex())

    def _grant(self, name: str) -> None:
        if name in self._tools:
            self.show_tool(name)

    def _compare(self, choice: str | None) -> None:
        work = self._session.workspace
        self.state.edit(
            "compare", replace(work, comparison=work.settings if choice == _PINNED else choice)
        )

    def _arrange(self, layout: Layout) -> None:
        work = self._session.workspace
        if layout != resolved(layout, work.model):
            self._session.noticed.emit(
                "This code has no geometry of its own; lattice and product codes do."
            )
            self._show()
            return
        self._session.edit("change layout", replace(work, layout=layout, positions=None))
        self.stage.views[0].fit()

    def _show(self) -> None:
        work = self._session.workspace
        layout = resolved(work.layout, work.model)
        self._layout.show_value(layout)
        self._layouts[layout].setChecked(True)
        self._comparisons[
            _PINNED if isinstance(work.comparison, DecoderSettings) else work.comparison
        ].setChecked(True)
        if self._session.is_lent:
            hint = ""
        elif work.decoding_inputs == self._first.decoding_inputs:
            hint = _FIRST_HINT
        else:
            hint = (
                ""
                if work.faults.weight or work.measured is not None
                else "Click a qubit to put an error on it."
            )
        self.hint.say(hint)
