"""The line above the graph: what is drawn, how, and beside what."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import excerpt
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.preferences import FIRST_LESSON_DONE
from dsbp_gui.ui.decode.stage import Stage
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.decode.tool_column import ToolColumn
from dsbp_gui.ui.graph.layouts import LAYOUT_NAMES, resolved
from dsbp_gui.ui.graph.space_time import SIGHT_NAMES
from dsbp_gui.wording import counted
from dsbp_gui.workspace.runs import with_run_shown
from dsbp_gui.workspace.state import COMPARISONS, RECORDED, Layout, Sight, View

_FIRST_HINT = "See how a decoder finds a quantum error from its checks alone: press Play."
_EMPTY_HINTS = {
    "qubit": "Click a qubit to put an error on it.",
    "bit": "Click a bit to flip it.",
    "fault": "Press Random, or type the detectors that fired.",
}
_PINNED = "pinned"
_VIEWS: dict[View, tuple[str, str]] = {
    "focus": ("Focus", "Show only the errors, the lit checks and what the decoder suspects"),
    "whole": ("Whole graph", "Show every node, to place an error anywhere"),
}


class GraphToolbar(QWidget):
    omitted = Signal(str)  # the remark on errors that are not drawn, or ""

    def __init__(
        self,
        state: DecodeState,
        stage: Stage,
        commands: Commands,
        fold: QWidget,
        tools: ToolColumn,
    ) -> None:
        super().__init__()
        self._state, self._session, self._stage = state, state.session, stage
        self._first = state.session.workspace
        self._comparisons = commands.one_of(
            "Decode/Compare with", _comparison_options(), self._compare
        )
        compare = w.menu_button(
            "Compare",
            "Show the same error under a second setting, side by side.",
            commands.menu("Decode/Compare with"),
        )
        commands.separate("View")
        self._views = commands.one_of("View", _VIEWS, self._look)
        add = partial(commands.add, "View")
        add(
            "Switch between them", "Switch between the focus and the whole graph", self._switch, "F"
        )
        add("Reset the focus", "Take out the nodes that were brought in", self._reset_focus)
        add("Find a node…", "Select a node by its name", self._start_finding, "Ctrl+F")
        self._switches = w.boxed(w.row(*map(w.action_button, self._views.values()), spacing=0))
        self.finder = w.described(
            QLineEdit(),
            "Find a node",
            "Type a node's name, such as E64, z12 or D3, and press Enter.",
        )
        self.finder.setPlaceholderText("Find node")
        self.finder.setFixedWidth(self.fontMetrics().horizontalAdvance("Find node") + 18)
        self.finder.returnPressed.connect(self._find)

        tip = "How the nodes are arranged. Choosing again puts dragged nodes back."
        options = {key: (name, tip) for key, name in LAYOUT_NAMES.items()}
        self._layouts = commands.one_of("View/Graph layout", options, self._arrange)
        self._layout = w.Choice("Layout", tip, LAYOUT_NAMES, self._arrange).fit_contents()
        self._layout.setMinimumWidth(70)
        fit = w.button("Fit", "Fit the graph to the window (0)", stage.views[0].fit)
        self.hint = w.OneLine("hint")
        self._offer = w.button(
            "New here? Lesson 1",
            "Five minutes on how a decoder thinks. It needs no quantum mechanics.",
            lambda: self._session.wanted.emit("lesson"),
        )
        tip = "See the lattice from above with time flattened, or once for each layer of time."
        options_of_sight = {key: (name, tip) for key, name in SIGHT_NAMES.items()}
        self._sights = commands.one_of("View/Lattice in time", options_of_sight, self._see)
        self._sight = w.Choice("Lattice in time", tip, SIGHT_NAMES, self._see).fit_contents()
        self._sight.setMinimumWidth(70)
        # An open tool column has tabs of the same names.
        openers = [w.action_button(tools.toggles[name]) for name in ("diagnosis", "inspector")]
        for opener in openers:
            tools.tabs_shown.connect(opener.setHidden)
        bar = w.row(
            fold,
            self._switches,
            self.finder,
            self.hint,
            self._offer,
            self._layout,
            self._sight,
            fit,
            *openers,
            w.action_button(tools.toggles["history"]),
            compare,
            spacing=4,
        )
        bar.setContentsMargins(2, 3, 6, 1)
        bar.setStretch(3, 1)
        self.hint.setContentsMargins(6, 0, 0, 0)
        self.setLayout(bar)
        self._shown_for = self._first
        state.edited.connect(self._follow)
        for signal in (state.decoded, stage.framed, stage.views[0].resized):
            signal.connect(self._show)
        self._show()

    def _look(self, view: View) -> None:
        self._stage.framing.let_go()
        self._state.look(view=view)
        if view == "focus" and not self._stage.framing.placement.whole:
            self._session.noticed.emit("There is nothing to focus on until there is an error.")
        self._show()

    def _see(self, sight: Sight) -> None:
        self._stage.framing.let_go()
        self._state.look(sight=sight)
        if self._stage.framing.sight != sight:
            self._session.noticed.emit("This focus has too many layers to stand side by side.")
        self._show()

    def _switch(self) -> None:
        self._look("whole" if self._stage.framing.placement.whole else "focus")

    def _reset_focus(self) -> None:
        self._state.kept_in_view.clear()
        self._state.select()
        self._state.look(revealed=frozenset(), view=None)

    def _start_finding(self) -> None:
        self._session.wanted.emit("decode")
        self.finder.show()
        self.finder.setFocus()
        self.finder.selectAll()

    def _find(self) -> None:
        model, name = self._state.shot.model, self.finder.text().strip()
        nodes = map(model.node_named, (name, name.lower(), name.upper()))
        if (node := next((each for each in nodes if each is not None), None)) is None:
            example = ", ".join(
                map(model.node_name, dict.fromkeys([0, model.variables - 1, model.nodes - 1]))
            )
            self._session.noticed.emit(
                f"No node is called {excerpt(name)}. Names are like {example}."
            )
            return
        self._state.look(revealed=self._session.workspace.revealed | {node})
        self._stage.select(node)
        self.finder.clear()

    def _compare(self, choice: str | None) -> None:
        work = self._session.workspace
        if choice == RECORDED:
            work = with_run_shown(work)
        else:
            work = replace(work, comparison=work.settings if choice == _PINNED else choice)
        self._state.edit("compare", work)

    def _arrange(self, layout: Layout) -> None:
        work = self._session.workspace
        if layout != resolved(layout, work.model):
            self._session.noticed.emit(
                "This code has no geometry of its own; lattice and product codes do."
            )
            self._show()
            return
        self._session.edit("change layout", replace(work, layout=layout, positions=None))
        self._stage.views[0].fit()

    def _follow(self) -> None:
        """Of the step, only whether it is the first matters here."""
        before, work = self._shown_for, self._session.workspace
        self._shown_for = work
        is_step = before.step != work.step and before.same_work(work) and before.view == work.view
        if not (is_step and before.step and work.step):
            self._show()

    def _show(self) -> None:
        work, framing = self._session.workspace, self._stage.framing
        layout, placement = resolved(work.layout, work.model), framing.placement
        geometry = "Layers in time" if work.model.layers is not None else LAYOUT_NAMES["geometry"]
        self._layout.setItemText(list(LAYOUT_NAMES).index("geometry"), geometry)
        self._layout.show_value(layout)
        is_first = (
            work.decoding_inputs == self._first.decoding_inputs and not self._session.in_lesson
        )
        is_offered = is_first and not self._session.preferences.get(FIRST_LESSON_DONE, False)
        self._offer.setVisible(is_offered)
        # The offer takes its place, so that the first screen is no fuller for it.
        self._layout.setVisible(not (placement.whole or is_offered))
        sight = framing.sight
        self._sight.setVisible(sight is not None)
        for key, action in self._sights.items():
            action.setEnabled(sight is not None)
            action.setChecked(key == sight)
        if sight:
            self._sight.show_value(sight)
        self._layouts[layout].setChecked(True)
        self._views["focus" if placement.whole else "whole"].setChecked(True)
        is_large = bool(placement.whole) or not framing.is_legible or placement.layout != "columns"
        self._switches.setVisible(is_large)
        self.finder.setVisible(is_large or self.finder.hasFocus())
        for name in ("bp4", "ds-bp4"):
            self._comparisons[name].setVisible(work.model.can.hold_paulis)
        self._comparisons[RECORDED].setVisible(work.run is not None)
        pinned = isinstance(work.comparison, DecoderSettings)
        self._comparisons[_PINNED if pinned else work.comparison].setChecked(True)
        outside = [variable for variable, _ in work.faults.terms if not placement.shown[variable]]
        if outside:
            side = self._state.watched
            is_harmless = side and not side.decoding.failure.variables[outside].any()
            remark = "that the decoder deals with" if is_harmless else "outside the focus"
            hint = f"Not drawn: {counted(len(outside), 'error')} {remark}."
        elif self._session.in_lesson:
            hint = ""
        elif is_first:
            hint = "Click any qubit to change the error." if work.step else _FIRST_HINT
        elif not work.faults.weight and work.measured is None:
            hint = _EMPTY_HINTS.get(work.model.variable_noun(0), _EMPTY_HINTS["qubit"])
        elif placement.whole:
            hint = "Double-click a node for its hidden neighbours."
        else:
            hint = ""
        self.hint.say(hint)
        self.omitted.emit(hint if outside else "")


def _comparison_options() -> dict[str | None, tuple[str, str]]:
    return {
        None: ("Off", "Show one decoder"),
        _PINNED: (
            "The present settings, pinned",
            "Keep these settings on the right while you change the left",
        ),
        **{
            key: (name, "Decode the same error this way too, side by side")
            for key, name in COMPARISONS.items()
        },
        RECORDED: ("The recorded run", "Go back to the run that was opened, and to its shot"),
    }
