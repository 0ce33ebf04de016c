"""The column beside the graph: one tool, the history, or both."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QButtonGroup, QSplitter, QTabWidget, QWidget

from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.decode.history import HistoryPanel
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.decode.verdict import SIDE_NAMES
from dsbp_gui.ui.widgets.projection import magnify_text
from dsbp_gui.workspace.state import Workspace

WIDTH, _LEAST_WIDTH = 292, 280
_INSPECTOR = "inspector"


class ToolColumn(QWidget):
    tabs_shown = Signal(bool)

    def __init__(
        self, state: DecodeState, commands: Commands, tools: Sequence[Tool], history: HistoryPanel
    ) -> None:
        super().__init__()
        self._state, self._tools, self._history = (
            state,
            {tool.NAME: tool for tool in tools},
            history,
        )
        self._is_withheld = False  # from the start of a presentation until a tool is asked for
        self._covered: Tool | None = None  # by the Inspector
        self.tabs = tabs = QTabWidget()
        tabs.setAccessibleName("Tools")
        tabs.setUsesScrollButtons(False)
        tabs.setStyleSheet("QTabBar::tab { padding: 5px 5px; }")
        tabs.tabBar().setFocusPolicy(Qt.FocusPolicy.TabFocus)
        close = w.button("✕", "Close the tools", partial(self.show_tool, "none"), "quiet")
        close.setAccessibleName("Close the tools")
        tabs.setCornerWidget(close)
        commands.separate("Decode")
        self.toggles = {}
        for name, tool in self._tools.items():
            tabs.setTabToolTip(tabs.addTab(tool, tool.TITLE), tool.TIP)
            self.toggles[name] = commands.toggle(
                "Decode", tool.TITLE, tool.TIP, partial(self._toggle, name), tool.KEY
            )
        self.toggles["history"] = commands.toggle(
            "Decode", "History", "Show the beliefs against time", self.show_history, "H"
        )
        for tool in tools:
            tool.add_commands(commands)

        self._sides = QButtonGroup(self)
        for side, name in enumerate(SIDE_NAMES):
            button = w.button(
                name, f"Explain the {name.lower()} decoder (O)", partial(state.watch, side)
            )
            button.setCheckable(True)
            self._sides.addButton(button, side)
        row = w.row(w.label("Explain", "muted"), *self._sides.buttons(), w.STRETCH, spacing=4)
        row.setContentsMargins(8, 4, 8, 0)
        self._side_row = w.boxed(row)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=3)
        splitter.setObjectName("tool_and_history")
        splitter.addWidget(tabs)
        splitter.addWidget(history)
        splitter.setSizes([330, 260])
        tabs.setMinimumHeight(90)
        self.setLayout(w.column(self._side_row, splitter, spacing=0))
        self.setMinimumWidth(_LEAST_WIDTH)
        tabs.hide()
        history.hide()
        tabs.currentChanged.connect(self._show)
        tabs.tabBarClicked.connect(self._turn_to_tab)
        state.session.changed.connect(self._follow)
        state.decoded.connect(self._show)
        state.session.wanted.connect(self._grant)
        self._show()

    def show_tool(self, name: str) -> None:
        """Show one of the tools, or `none`, and no trace of another."""
        self._open(name)
        self._cover(None)

    def _open(self, name: str) -> None:
        if name in self._tools:
            self.tabs.setCurrentWidget(self._tools[name])
        self._is_withheld = False
        self.tabs.setVisible(name in self._tools)
        self._show()

    def show_history(self, shown: bool) -> None:
        self._is_withheld = False
        self._history.setVisible(shown)
        self._show()

    def set_presenting(self, presenting: bool) -> None:
        is_explaining = any(t.IS_FOR_AN_AUDIENCE and t.isVisible() for t in self._tools.values())
        self._is_withheld = presenting and not (self._state.session.in_lesson or is_explaining)
        self._show()

    def set_magnification(self, magnification: float) -> None:
        magnify_text(self, magnification)
        self.setMinimumWidth(round(magnification * _LEAST_WIDTH))

    def _toggle(self, name: str, shown: bool) -> None:
        if shown:
            self._grant(name)
        elif self._covered and name == _INSPECTOR:
            self.show_tool(self._covered.NAME)
        else:
            self.show_tool("none")

    def _grant(self, name: str) -> None:
        """Turn to a tool at the user's wish. The Inspector only covers the one before it."""
        present = self.tabs.currentWidget()
        if name == _INSPECTOR:
            if isinstance(present, Tool) and present.isVisible() and name != present.NAME:
                self._cover(present)
            self._open(name)
        elif name in self._tools:
            self.show_tool(name)

    def _turn_to_tab(self, index: int) -> None:
        if index >= 0:
            self._grant(list(self._tools)[index])

    def _cover(self, tool: Tool | None) -> None:
        before, self._covered = self._covered, tool
        if before:
            before.set_covered(False)
        if tool:
            tool.set_covered(True)

    def _follow(self, before: Workspace) -> None:
        if self._state.session.workspace.decoding_inputs == before.decoding_inputs:
            return
        state = self._state
        if self._covered and not state.selection and state.selected_edge is None:
            self.show_tool(self._covered.NAME)  # the Inspector has nothing to say of the new shot
        self._cover(None)

    def _show(self) -> None:
        has_tool, has_history = (
            not (each.isHidden() or self._is_withheld) for each in (self.tabs, self._history)
        )
        for index, (name, tool) in enumerate(self._tools.items()):
            if (
                offered := tool.is_offered or tool is self.tabs.currentWidget()
            ) != self.tabs.isTabVisible(index):
                self.tabs.setTabVisible(index, offered)
            self.toggles[name].setChecked(has_tool and tool is self.tabs.currentWidget())
        if self.tabs.currentWidget() is not self._tools[_INSPECTOR]:
            self._cover(None)
        self.tabs_shown.emit(has_tool)
        self.toggles["history"].setChecked(has_history)
        self._side_row.setVisible(has_tool and len(self._state.session.workspace.decoders) == 2)
        self._sides.button(self._state.watched_side).setChecked(True)
        if self.parent():
            self.setVisible(has_tool or has_history)
