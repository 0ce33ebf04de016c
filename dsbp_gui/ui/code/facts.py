"""Live facts about the code. The slow ones arrive from the background."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QWidget

from dsbp_gui.codes import facts
from dsbp_gui.codes.code import CheckMatrix, Code
from dsbp_gui.codes.distance import Distance, classical_distance, distance, ds_distance
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.wording import counted
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.drafting import matrix_of

_SECONDS = 4.0
_NEEDLESS = "not needed: this code reaches DS distance 3 without meeting its conditions"
_WITNESS_TIP = "Put this lightest undetectable error on the graph in the Decode tab."


class FactsPanel(QWidget):
    offending_found = Signal(object)  # the columns that break Theorem 2

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setAccessibleName("Facts")
        self._session, self._job = session, Job(self)
        self._code: CheckMatrix | None = None
        self._witnesses: dict[str, str] = {}
        self._title = w.OneLine("title")
        names = (
            "Row weights",
            "Column weights",
            "4-cycles",
            "Distance d",
            "DS distance",
            "Theorem 2",
        )
        self.values = {name: w.label(wrap=name == "Theorem 2") for name in names}
        self.witness_buttons = {
            name: w.button("Inject", _WITNESS_TIP, partial(self._inject, name))
            for name in names[3:5]
        }
        self._names: dict[str, QWidget] = {}
        grid = QGridLayout()
        grid.setHorizontalSpacing(12)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(1, 1)
        for line, (name, value) in enumerate(self.values.items()):
            self._names[name] = w.label(name, "muted")
            grid.addWidget(self._names[name], line, 0)
            if witness := self.witness_buttons.get(name):
                grid.setRowMinimumHeight(line, witness.sizeHint().height())
            grid.addLayout(w.row(value, witness, w.STRETCH) if witness else w.row(value), line, 1)
        self.setLayout(w.column(self._title, grid))
        session.changed.connect(self._show)

    def showEvent(self, event: QShowEvent) -> None:
        self._show()

    def _show(self) -> None:
        model = self._session.workspace.model
        code = matrix_of(model)
        if code is self._code:
            return
        self._job.cancel()
        self._code = code if self.isVisible() else None
        if not (code and self._code):
            return
        for name in ("DS distance", "Theorem 2"):
            for part in (self._names[name], self.values[name]):
                part.setVisible(isinstance(code, Code))
        for value in self.values.values():
            value.setText("…")
        for button in self.witness_buttons.values():
            button.hide()
        self.values["Row weights"].setText(facts.describe_weights(facts.row_weights(code)))
        self.values["Column weights"].setText(facts.describe_weights(facts.column_weights(code)))
        self.offending_found.emit(frozenset())
        if not isinstance(code, Code):
            self._title.say(f"{model.name}, {model.summary}")
            self._job.start(
                lambda checkpoint: (
                    facts.four_cycles(code),
                    classical_distance(code, _SECONDS, checkpoint),
                ),
                lambda found: self._show_classical_facts(*found),
            )
            return
        self._title.say(
            f"{code.name}: [[{code.n},{code.k}]], {counted(code.m, 'check')}, "
            f"{'CSS' if code.css else 'not CSS'}"
        )
        self._job.start(
            lambda checkpoint: (
                facts.theorem_2(code),
                facts.four_cycles(code),
                ds_distance(code, _SECONDS, checkpoint),
            ),
            lambda found: self._show_quick_facts(code, *found),
        )

    def _show_quick_facts(
        self, code: Code, theorem: facts.Theorem2, cycles: int | None, ds: Distance
    ) -> None:
        is_needless = ds.at_least >= 3 and bool(theorem.offending)
        marked = f"{theorem} (marked !)" if theorem.offending else str(theorem)
        self.values["Theorem 2"].setText(_NEEDLESS if is_needless else marked)
        self._show_cycles(cycles)
        self.offending_found.emit(frozenset() if is_needless else theorem.offending)
        self._show_distance("DS distance", ds)
        self._job.start(
            partial(distance, code, _SECONDS), partial(self._show_distance, "Distance d")
        )

    def _show_classical_facts(self, cycles: int | None, found: Distance | None) -> None:
        self._show_cycles(cycles)
        self._show_distance("Distance d", found)

    def _show_cycles(self, cycles: int | None) -> None:
        self.values["4-cycles"].setText("too many to count" if cycles is None else f"{cycles:,}")

    def _show_distance(self, name: str, found: Distance | None) -> None:
        if found is None:
            text = "none: nothing is encoded"
        elif found.exact:
            text = str(found)
        else:
            text = f"{found} (out of time)"
        self.values[name].setText(text)
        if found and found.witness:
            terms = str(found.witness)
            terms = terms if isinstance(self._code, Code) else terms.replace("X", "b")
            self._witnesses[name] = terms
            self.witness_buttons[name].setText(
                f"Inject {terms if len(terms) < 24 else 'a witness'}"
            )
            self.witness_buttons[name].show()

    def _inject(self, name: str) -> None:
        if self._session.workspace.model.cycles:
            self._session.noticed.emit("A witness is about one shot, so Noise is now one shot.")
        work = edits.with_cycles(self._session.workspace, 0)
        self._session.edit(
            "inject witness", edits.with_faults(work, work.model.parse(self._witnesses[name]))
        )
        self._session.wanted.emit("decode")
