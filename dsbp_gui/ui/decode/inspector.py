"""The selected node or edge at the present step."""

import numpy as np
from PySide6.QtCore import QEvent, QRectF, Qt, QTimer, QUrl
from PySide6.QtGui import QColor, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.analysis.formula_markup import figure
from dsbp_gui.codes.arrays import Floats
from dsbp_gui.decoding.settings import ERASED, single_prior_place
from dsbp_gui.decoding.validation import ratio_text
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.decode.fault_source import FaultSource
from dsbp_gui.ui.decode.inspector_pages import UNIT_NAMES, InspectorPages
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.graph.picture import on_log_scale
from dsbp_gui.ui.widgets.pages import Page, paragraph
from dsbp_gui.ui.widgets.projection import magnification_of
from dsbp_gui.wording import capitalised, counted, number
from dsbp_gui.workspace import edits

_PAGE_MARGINS, _WIDEST_DIAGRAM = 38, 420  # pixels, with the scroll bar
_NOTHING_SELECTED = (
    "Right-click a node, or click a check or an edge, to see its numbers at this step. "
    "Down and Up select nodes from the keyboard."
)


class _BeliefBars(QWidget):
    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.setAccessibleName("Belief")
        self._preferences = preferences
        self._names: list[str] = []
        self._beliefs: Floats = np.zeros(0)

    def show_beliefs(self, names: list[str], beliefs: Floats) -> None:
        self._names, self._beliefs = names, beliefs
        self.setFixedHeight(len(names) * (self.fontMetrics().height() + 3))
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, metrics = self._preferences.theme, self.fontMetrics()
        colours = (
            (theme.muted, *theme.paulis[1:])
            if len(self._names) == 4
            else (theme.muted, theme.suspicion)
        )
        lengths = on_log_scale(self._beliefs) if self._preferences.log_scale else self._beliefs
        left = max(map(metrics.horizontalAdvance, self._names), default=0) + 8
        room, pitch = (
            self.width() - left - metrics.horizontalAdvance("0.00e-000") - 6,
            metrics.height() + 3,
        )
        with QPainter(self) as painter:
            for index, name in enumerate(self._names):
                line, bar = (
                    QRectF(0, index * pitch, self.width(), pitch),
                    QRectF(left, index * pitch + 3, room, pitch - 6),
                )
                painter.fillRect(bar, QColor(theme.paulis[0]))
                bar.setWidth(room * lengths[index])
                painter.fillRect(bar, QColor(colours[index]))
                painter.drawText(line, Qt.AlignmentFlag.AlignVCenter, name)
                painter.drawText(
                    line,
                    Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight,
                    figure(self._beliefs[index]),
                )


class Inspector(Tool):
    NAME, TITLE, KEY = "inspector", "Inspector", "I"
    TIP = "Show the numbers and formulas of the selected node or edge"

    def __init__(self, state: DecodeState) -> None:
        super().__init__(state)
        self._preferences = state.session.preferences
        self.title, self._bars, self.page = (
            w.OneLine("title"),
            _BeliefBars(self._preferences),
            Page("Formulas"),
        )
        self.page.highlighted.connect(self._hover)
        self.page.anchorClicked.connect(self._follow_link)
        self._units = w.Choice(
            "Units",
            "How messages are shown.",
            UNIT_NAMES,
            lambda u: self._preferences.set("units", u),
        )
        self._cycles = w.check_box(
            "4-cycles",
            "Show the shortest loops through this node, which mislead BP.",
            state.show_cycles,
        )
        complaint = w.Complaint()
        self._prior = w.Field(
            "Prior of this node",
            (
                "A prior for this node alone: pI : pX : pY : pZ for a qubit, or the chance of a "
                "flip. Leave it empty for the usual prior, which is in the table."
            ),
            complaint,
            self._type_prior,
        )
        self._prior.setPlaceholderText("as usual")
        erase = w.button(
            "Erase", "Tell the decoder that nothing is known of this node.", self._erase
        )
        self._prior_row = w.boxed(w.column(w.row(w.label("Prior"), self._prior, erase), complaint))
        self._run = w.button(
            "Run until its decision changes",
            "Go to the next step at which this node is decided differently.",
            self.run_until_change,
        )
        self.standing = w.label(wrap=True)
        self.source = FaultSource(self)
        self.source.arrived.connect(self._show)
        top = w.column(self.title, self.standing, self._bars, margin=8, spacing=3)
        bottom = w.column(
            self._prior_row, self._run, w.row(self._units, self._cycles), margin=8, spacing=4
        )
        self.setLayout(w.column(top, self.page, bottom, spacing=0))
        for signal in (state.stepped, state.selected, self._preferences.changed):
            signal.connect(self._show)

    def add_commands(self, commands: Commands) -> None:
        commands.add(
            "Decode",
            "Run until the decision changes",
            "Go to the next change of the selected node's decision",
            self.run_until_change,
            "U",
        )
        commands.add(
            "Decode",
            "Show or hide 4-cycles",
            "Show the 4-cycles through the selected node",
            lambda: self.state.show_cycles(not self.state.shows_cycles),
            "4",
        )

    def examine(self, side: Side | None) -> None:
        self._show()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.FontChange:  # once its parts have the new font and width
            QTimer.singleShot(0, self, self._show)

    def run_until_change(self) -> None:
        state, variable = self.state, self._variable
        if variable is None or not (side := state.watched):
            state.session.noticed.emit("Select a qubit, a bit or a fault first.")
        elif (step := side.timeline.next_change(side.frame.step.index, variable)) is None:
            state.session.noticed.emit("Its decision does not change again.")
        else:
            state.go_to_own(side, step)

    @property
    def _variable(self) -> int | None:
        selection = self.state.selection
        return (
            selection[-1]
            if selection and self.state.shot.model.check_at(selection[-1]) is None
            else None
        )

    def _show(self) -> None:
        if not self.isVisible():
            return
        state, side = self.state, self.state.watched
        units = self._preferences.get("units", "difference")
        self._units.show_value(units if units in UNIT_NAMES else "difference")
        variable = self._variable if side and state.selected_edge is None else None
        for widget in (self.standing, self._bars, self._prior_row, self._run):
            widget.setVisible(variable is not None)
        self._cycles.setChecked(state.shows_cycles)
        counting = state.shows_cycles and state.selection
        self._cycles.setText(counted(state.cycles()[0], "4-cycle") if counting else "4-cycles")
        title, markup = self._explain(side) if side else ("Decoding…", "")
        self.title.say(title)
        self.page.show_markup(markup, self._preferences.theme)

    def _explain(self, side: Side) -> tuple[str, str]:
        state, model = self.state, side.timeline.model
        pages = InspectorPages(side.timeline, side.frame, self._units.value)
        if (edge := state.selected_edge) is not None:
            kind = f"{model.edge_letter(edge)} edge".strip()
            name, check = model.variable_name(model.edge_variable[edge]), model.edge_check[edge]
            return f"{capitalised(kind)}, {name} to {model.check_phrase(check)}", pages.edge(edge)
        if not state.selection:
            return "Nothing selected", paragraph(_NOTHING_SELECTED, muted=True)
        if (check := model.check_at(node := state.selection[-1])) is not None:
            note = paragraph(model.node_note(node)) if model.node_note(node) else ""
            return capitalised(model.check_phrase(check)), note + pages.check(check)
        names = list(model.value_names(node))
        self._bars.show_beliefs(names, side.frame.beliefs[node, : len(names)])
        field, index = single_prior_place(model, node)
        own = dict(getattr(state.watched_settings, field)).get(index, "")
        self._prior.show_value(ratio_text(own, " : ") if isinstance(own, tuple) else own)
        title = f"{capitalised(model.variable_noun(node))} {model.variable_name(node)}"
        decided, known = side.frame.decision[node], state.session.workspace.known_faults is not None
        truth = names[state.shot.faults[node]] if known else "unknown"
        sign = ""
        if known:
            sign = "  ✓" if truth == names[decided] else "  ✗"
        step, decision = side.frame.step, names[decided]
        if step.stage and step.estimate is not None:
            decision += f" ({step.stage.label}; the bars are BP's)"
        self.standing.setText(f"Decision: {decision}\nTruth: {truth}{sign}")
        return title, self._with_source(model, node, pages.variable(node))

    def _with_source(self, model: FaultModel, variable: int, formulas: str) -> str:
        """The formulas, between the circuit's picture and what the model's file says."""
        if not (note := model.node_note(variable)):
            return formulas
        self.source.look_up(model, variable)
        zoom = magnification_of(self)
        width = min(round((self.width() - _PAGE_MARGINS) / zoom), _WIDEST_DIAGRAM)
        theme, density = self._preferences.theme, self.devicePixelRatioF()
        if picture := self.source.picture_markup(width, theme, density, zoom):
            return picture + formulas + self.source.origins_markup() + paragraph(note)
        return paragraph(note) + self.source.origins_markup() + formulas

    def _hover(self, link: QUrl) -> None:
        self.state.hover(int(link.path()) if link.scheme() == "edge" else None)

    def _follow_link(self, link: QUrl) -> None:
        if link.scheme() == "edge":
            self.state.select(edge=int(link.path()))
        elif side := self.state.watched:
            self.state.go_to_own(side, int(link.path()))

    def _type_prior(self, text: str) -> None:
        if text.strip():
            self._set_prior(text if self._is_qubit else number(text))
        else:
            self._set_prior(None)

    def _erase(self) -> None:
        self._set_prior(ERASED if self._is_qubit else 0.5)

    @property
    def _is_qubit(self) -> bool:
        return not self.state.shot.model.binary[self._variable or 0]

    def _set_prior(self, prior: object) -> None:
        if (variable := self._variable) is not None:
            self.state.edit(
                "change prior",
                edits.with_prior(
                    self.state.session.workspace, variable, prior, self.state.watched_side
                ),
            )
