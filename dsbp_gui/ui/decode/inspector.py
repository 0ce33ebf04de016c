"""The selected node or edge at the present step."""

import numpy as np
from PySide6.QtCore import QRectF, Qt, QUrl
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QWidget

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.decoding.settings import ERASED, ratio_text
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.explanations import UNIT_NAMES, Explainer, figure
from dsbp_gui.ui.decode.model import DecodeModel, Side
from dsbp_gui.ui.graph.painting import on_log_scale
from dsbp_gui.ui.preferences import Preferences
from dsbp_gui.ui.tables import Page, paragraph
from dsbp_gui.wording import counted
from dsbp_gui.workspace import edits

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


class Inspector(QWidget):
    def __init__(self, model: DecodeModel) -> None:
        super().__init__()
        self._model, self._preferences = model, model.session.preferences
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
            model.show_cycles,
        )
        problem = w.Problem()
        self._prior = w.Field(
            "Prior of this node",
            (
                "A prior for this node alone: pI : pX : pY : pZ for a qubit, or the chance of a "
                "flip. Leave it empty for the common prior."
            ),
            problem,
            self._type_prior,
        )
        self._prior.setPlaceholderText("common prior")
        erase = w.button(
            "Erase", "Tell the decoder that nothing is known of this node.", self._erase
        )
        self._prior_row = w.boxed(w.column(w.row(w.label("Prior"), self._prior, erase), problem))
        self._run = w.button(
            "Run until its decision changes",
            "Go to the next step at which this node is decided differently.",
            self.run_until_change,
        )
        top = w.column(self.title, self._bars, margin=10)
        bottom = w.column(self._prior_row, self._run, w.row(self._units, self._cycles), margin=10)
        self.setLayout(w.column(top, self.page, bottom, spacing=0))
        for signal in (model.stepped, model.selected, self._preferences.changed):
            signal.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def run_until_change(self) -> None:
        model, variable = self._model, self._variable
        if variable is None or not (side := model.watched):
            model.session.noticed.emit("Select a qubit or a syndrome bit first.")
        elif (step := side.timeline.next_change(side.frame.step.index, variable)) is None:
            model.session.noticed.emit("Its decision does not change again.")
        else:
            model.go_to_own(side, step)

    @property
    def _variable(self) -> int | None:
        selection = self._model.selection
        return (
            selection[-1]
            if selection and selection[-1] < self._model.shot.graph.variables
            else None
        )

    def _show(self) -> None:
        if not self.isVisible():
            return
        model, side = self._model, self._model.watched
        units = self._preferences.get("units", "difference")
        self._units.show_value(units if units in UNIT_NAMES else "difference")
        variable = self._variable if side and model.selected_edge is None else None
        for widget in (self._bars, self._prior_row, self._run):
            widget.setVisible(variable is not None)
        self._cycles.setChecked(model.shows_cycles)
        counting = model.shows_cycles and model.selection
        self._cycles.setText(counted(model.cycles()[0], "4-cycle") if counting else "4-cycles")
        title, markup = self._explain(side) if side else ("Decoding…", "")
        self.title.say(title)
        self.page.show_markup(markup, self._preferences.theme)

    def _explain(self, side: Side) -> tuple[str, str]:
        model, graph = self._model, side.timeline.graph
        explainer = Explainer(side.timeline, side.frame, self._units.value)
        if (edge := model.selected_edge) is not None:
            variable = int(graph.edge_variable[edge])
            kind = LETTERS[graph.edge_pauli[edge]] if variable < graph.code.n else "Syndrome"
            return (
                (
                    f"{kind} edge, {graph.variable_name(variable)} to check "
                    f"{graph.edge_check[edge] + 1}"
                ),
                explainer.edge(edge),
            )
        if not model.selection:
            return "Nothing selected", paragraph(_NOTHING_SELECTED, muted=True)
        if (node := model.selection[-1]) >= graph.variables:
            return f"Check {node - graph.variables + 1}", explainer.check(node - graph.variables)
        is_data, settings = node < graph.code.n, model.watched_settings
        names = list(LETTERS) if is_data else ["right", "flipped"]
        self._bars.show_beliefs(names, side.frame.beliefs[node, : len(names)])
        own = dict(settings.qubit_priors).get(node, ())
        flip = dict(settings.flip_priors).get(node - graph.code.n, "")
        self._prior.show_value(ratio_text(own, " : ") if is_data else flip)
        noun = "Qubit" if is_data else "Syndrome bit"
        return (
            f"{noun} {graph.variable_name(node)}: {names[side.frame.decision[node]]}",
            explainer.variable(node),
        )

    def _hover(self, link: QUrl) -> None:
        self._model.hover(int(link.path()) if link.scheme() == "edge" else None)

    def _follow_link(self, link: QUrl) -> None:
        if link.scheme() == "edge":
            self._model.select(edge=int(link.path()))
        elif side := self._model.watched:
            self._model.go_to_own(side, int(link.path()))

    def _type_prior(self, text: str) -> None:
        if text.strip():
            self._set_prior(text if self._is_qubit else w.number(text))
        else:
            self._set_prior(None)

    def _erase(self) -> None:
        self._set_prior(ERASED if self._is_qubit else 0.5)

    @property
    def _is_qubit(self) -> bool:
        return (self._variable or 0) < self._model.shot.graph.code.n

    def _set_prior(self, prior: object) -> None:
        if (variable := self._variable) is not None:
            self._model.edit(
                "change prior",
                edits.with_prior(
                    self._model.session.workspace, variable, prior, self._model.watched_side
                ),
            )
