"""The list of curves, and how they are sampled."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QColor, QIcon, QPainter, QPixmap
from PySide6.QtWidgets import QListWidget, QListWidgetItem

from dsbp_gui.decoding.settings import without_overrides
from dsbp_gui.simulation.experiment import Curve, CurveKind, Experiment, eps_range, scale_range
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.figures.looks import curve_looks
from dsbp_gui.ui.simulate.curve_form import CurveForm
from dsbp_gui.ui.widgets.rich_items import SubscriptDelegate
from dsbp_gui.wording import number, whole_number
from dsbp_gui.workspace import edits

_KINDS: dict[CurveKind, tuple[str, str]] = {
    "decoder": ("Simulated decoder", "Simulate the code and decoder of the Decode tab"),
    "bounded-distance": (
        "Bounded-distance reference",
        "A decoder that corrects all errors up to weight t",
    ),
    "lookup-table": ("Lookup-table reference", "A table of the lightest error for each syndrome"),
    "optimal": (
        "Maximum-likelihood optimum",
        "The best that any decoder can do, on a small or narrow code",
    ),
}
_METHODS = {"auto": "automatic", "direct": "direct", "stratified": "stratified by weight"}


class SimulateSidebar(w.Sidebar):
    def __init__(self, session: Session, commands: Commands) -> None:
        self._session = session
        self._shown: object = None
        self._complaint = w.Complaint()
        self._heading = w.OneLine("heading")
        self.curves = w.described(
            QListWidget(),
            "Curves",
            "Select a curve to edit it. Untick it to hide it; it is then not run.",
        )
        self.curves.setItemDelegate(SubscriptDelegate(self.curves))
        self.curves.setFixedHeight(6 * (self.curves.fontMetrics().height() + 6))
        self.curves.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.form = CurveForm(lambda curve: self._replace("change curve", curve))
        for kind, (text, tip) in _KINDS.items():
            commands.add("Simulate/Add a curve", text, tip, partial(self._add, kind))
        add = w.menu_button(
            "Add",
            "Add a simulated curve, a reference curve, or a family of distances for a threshold.",
            commands.menu("Simulate/Add a curve"),
        )
        self._duplicate = commands.add(
            "Simulate",
            "Duplicate the curve",
            "Copy the selected curve, to change one thing in it",
            self._copy,
            short="Duplicate",
        )
        self._remove = commands.add(
            "Simulate",
            "Remove the curve",
            "Remove the selected curve",
            partial(self._replace, "remove curve"),
            short="Remove",
        )
        super().__init__(
            self._heading,
            self.curves,
            w.row(add, w.action_button(self._duplicate), w.action_button(self._remove), w.STRETCH),
            self._complaint,
            self.form,
            w.label("Sampling", "heading"),
            *self._sampling_controls(),
            characters=40,
        )
        self.curves.currentRowChanged.connect(self._show_form)
        self.curves.itemChanged.connect(self._tick, Qt.ConnectionType.QueuedConnection)
        session.changed.connect(self._show)
        session.preferences.changed.connect(self._show)
        self._show()

    @property
    def _experiment(self) -> Experiment:
        return self._session.workspace.experiment

    def _sampling_controls(self) -> list[w.Part]:
        complaint = w.Complaint()

        def field(name: str, tip: str, changes: Callable[[str], dict[str, Any]]) -> w.Field:
            return w.Field(name, tip, complaint, lambda text: self._change(**changes(text)))

        def span(*_: str) -> dict[str, Any]:
            return {"eps_values": eps_range(number(self._low.text()), number(self._high.text()))}

        def goal(name: str, text: str) -> dict[str, Any]:
            return {"goal": replace(self._experiment.goal, **{name: whole_number(text)})}

        self._low: w.Field = field(
            "Lowest data error rate", "The lowest ε_D. Even 1e-6 is cheap.", span
        )
        self._high: w.Field = field("Highest data error rate", "The highest ε_D.", span)

        def scales(*_: str) -> dict[str, Any]:
            return {"scales": scale_range(*(number(each.text()) for each in self._scales))}

        self._scales: list[w.Field] = [
            field(f"{end} scale", f"The {end.lower()} factor on the model's own priors.", scales)
            for end in ("Lowest", "Highest")
        ]
        self._ranges = {
            is_scale: w.boxed(w.row(low, w.label("to"), high))
            for is_scale, (low, high) in ((False, (self._low, self._high)), (True, self._scales))
        }
        self._range_form = w.form(
            {"Errors ε_D": self._ranges[False], "Priors ×": self._ranges[True]}
        )
        self._method = w.Choice(
            "Estimator",
            (
                "Direct sampling counts failures as they come. Stratified sampling splits "
                "errors by weight, and reaches tiny rates. Automatic chooses for each point."
            ),
            _METHODS,
            lambda method: self._change(method=method),
        )
        self._errors = field(
            "Errors for each point",
            "Stop a point at this many block errors N, or at a relative standard error of 1/√N.",
            partial(goal, "max_errors"),
        )
        self._shots = field(
            "Shot limit",
            "Stop a point after this many shots in any case.",
            partial(goal, "max_shots"),
        )
        self._seed = field(
            "Seed",
            "The same seed gives the same counts.",
            lambda text: {"seed": whole_number(text)},
        )
        more = w.form(
            {
                "Estimator": self._method,
                "Errors": self._errors,
                "Shot limit": self._shots,
                "Seed": self._seed,
            }
        )
        return [
            self._range_form,
            w.Fold("Precision", "The estimator, when to stop, and the seed", more),
            complaint,
        ]

    def _change(self, **changes: Any) -> None:
        self._session.edit(
            "change sampling", edits.with_experiment(self._session.workspace, **changes)
        )

    def _replace(self, label: str, *curves: Curve) -> None:
        if (row := self.curves.currentRow()) >= 0:
            self._put(label, row, *curves)

    def _put(self, label: str, row: int, *curves: Curve) -> None:
        """Put curves in a row's place, and hide the others if they are on another axis."""
        work = self._session.workspace
        kinds = {curve.model.can.scale_priors for curve in curves if curve.visible}
        if kinds and not kinds & work.experiment.level_kinds:
            others = tuple(replace(each, visible=False) for each in work.experiment.curves)
            if any(each.visible for i, each in enumerate(work.experiment.curves) if i != row):
                self._session.noticed.emit(
                    "The other curves have another axis, so they are hidden."
                )
            work = edits.with_experiment(work, curves=others)
        self._session.edit(label, edits.with_curves(work, row, *curves))

    def _copy(self) -> None:
        if (row := self.curves.currentRow()) >= 0:
            self._append(self._experiment.curves[row])

    def _add(self, kind: CurveKind) -> None:
        work, row = self._session.workspace, self.curves.currentRow()
        decoder = without_overrides(work.settings)
        multiple = 1.0 if decoder.eps_s > 0 else 0.0
        curve = Curve(model=work.model, decoder=decoder, eps_s_multiple=multiple)
        if kind != "decoder" and row >= 0:
            curve = self._experiment.curves[row]
        if kind in ("bounded-distance", "lookup-table"):
            curve = replace(curve, model=curve.model.base)
        radius = min(2 if kind == "lookup-table" else 1, curve.most_errors)
        self._complaint.attempt(
            lambda: self._append(
                replace(curve, kind=kind, radius=radius, gammas=(), label="", visible=True)
            )
        )

    def _append(self, curve: Curve) -> None:
        end = len(self._experiment.curves)
        self._put("add curve", end, curve)
        self.curves.setCurrentRow(end)

    def _tick(self) -> None:
        ticked = (
            self.curves.item(row).checkState() == Qt.CheckState.Checked
            for row in range(self.curves.count())
        )
        curves = tuple(
            replace(c, visible=on) for c, on in zip(self._experiment.curves, ticked, strict=True)
        )
        self._session.edit(
            "show or hide curve", edits.with_experiment(self._session.workspace, curves=curves)
        )

    def _show(self) -> None:
        experiment, theme = self._experiment, self._session.preferences.theme
        state = (
            experiment,
            theme,
            [model.identity for model in self._session.workspace.own_models],
        )
        if state == self._shown:
            return
        self._shown, row = state, self.curves.currentRow()
        with QSignalBlocker(self.curves):
            self.curves.clear()
            one_code = len({curve.model.base.identity for curve in experiment.curves}) == 1
            self._heading.say(
                f"Curves of {experiment.curves[0].model.name}" if one_code else "Curves"
            )
            looks = curve_looks(experiment, theme)
            for index, curve in enumerate(experiment.curves):
                item = QListWidgetItem(
                    _swatch(looks[index].colour, theme.canvas),
                    experiment.name_of(curve),
                )
                item.setToolTip(w.tooltip(curve.title))
                item.setCheckState(
                    Qt.CheckState.Checked if curve.visible else Qt.CheckState.Unchecked
                )
                self.curves.addItem(item)
            self.curves.setCurrentRow(min(max(row, 0), self.curves.count() - 1))
        self._show_form()
        self._low.show_value(min(experiment.eps_values))
        self._high.show_value(max(experiment.eps_values))
        for field, end in zip(self._scales, (min, max), strict=True):
            field.show_value(end(experiment.scales))
        for is_scale, fields in self._ranges.items():
            self._range_form.setRowVisible(fields, is_scale in (experiment.level_kinds or {False}))
        self._method.show_value(experiment.method)
        shown = [curve.model for curve in experiment.curves if curve.visible]
        only_circuits = bool(shown) and not any(model.can.draw_faults for model in shown)
        # A circuit that is sampled itself has neither a scale nor strata.
        self._method.setEnabled(not only_circuits)
        if only_circuits:
            self._range_form.setRowVisible(self._ranges[True], False)
            self._method.show_value("direct")
        self._errors.show_value(experiment.goal.max_errors)
        self._shots.show_value(f"{experiment.goal.max_shots:,}")
        self._seed.show_value(experiment.seed)

    def _show_form(self) -> None:
        row, curves = self.curves.currentRow(), self._experiment.curves
        self.form.setVisible(row >= 0)
        for action in (self._duplicate, self._remove):
            action.setEnabled(row >= 0)
        if row >= 0:
            self.form.show_curve(curves[row], self._session.workspace.own_models)


def _swatch(colour: str, border: str) -> QIcon:
    pixmap = QPixmap(14, 14)
    pixmap.fill(QColor(border))
    with QPainter(pixmap) as painter:
        painter.fillRect(2, 2, 10, 10, QColor(colour))
    icon = QIcon(pixmap)
    icon.addPixmap(pixmap, QIcon.Mode.Selected)  # or Qt tints it
    return icon
