"""One point of a curve, and the way from it to a failure."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.census import Failure
from dsbp_gui.simulation.estimates import Convergence, convergence
from dsbp_gui.simulation.experiment import Point
from dsbp_gui.simulation.failures import kept_failures, more_failures
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.simulate.chart import Chart, describe_point
from dsbp_gui.ui.simulate.histogram import IterationHistogram
from dsbp_gui.ui.widgets.failures import FailureTable
from dsbp_gui.wording import counted, percent
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import END


class PointDetails(w.Sidebar):
    def __init__(self, session: Session, chart: Chart) -> None:
        self._title, self._facts = (
            QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText) for _ in range(2)
        )
        self._title.setProperty("role", "heading")
        self.histogram, self.unharmed = IterationHistogram(session.preferences), w.label(wrap=True)
        self.table = FailureTable("Failing shots")
        self.table.setMinimumHeight(150)
        self._filter = w.Choice(
            "Verdict to list",
            "List only the shots that failed in this way.",
            {},
            lambda _: self._list(),
        )
        self._more = w.button(
            "More", "Look for further failing shots of this point.", self._find_more
        )
        self._more.setAccessibleName("More failing shots")
        self._state = w.label(role="muted", wrap=True)
        close = w.button("✕", "Hide this point's details.", lambda: chart.choose(None), "quiet")
        close.setAccessibleName("Close the details")
        top, picking = w.row(self._title, close), w.row(self._filter, self._more)
        top.setStretch(0, 1)
        picking.setStretch(0, 1)
        super().__init__(
            top,
            self._facts,
            self.histogram,
            self.unharmed,
            picking,
            self._state,
            self.table,
            characters=44,
        )
        self.fill_with(self.table)
        self._session, self._chart, self.job = session, chart, Job(self)
        self._point: Point | None = None
        self._failures: dict[Faults, Failure] = {}
        self._verdicts: list[Verdict] | None = None
        self.table.opened.connect(self._open)
        chart.chosen.connect(self._show)
        self.hide()

    def _show(self) -> None:
        spot, before = self._chart.spot, self._point
        self.setVisible(spot is not None)
        self._point = point = spot.point if spot else None
        if not spot or not point:
            self.job.cancel()
            return
        task, counts, experiment = point.task, point.counts, self._session.workspace.experiment
        self._title.setText(w.tooltip(experiment.name_of(experiment.curves[spot.curve])))
        self._facts.setText(w.tooltip(describe_point(point)))
        found = convergence(task, counts)
        limit = task.settings.max_iterations * len(task.settings.alphas)
        self.histogram.show_chances(found.histogram if found else {}, limit)
        self.unharmed.setText(_unharmed(point, found))
        self.unharmed.setVisible(bool(self.unharmed.text()))
        occurred = [v for v, mass in counts.overall.verdicts.items() if mass and not v.is_success]
        if occurred != self._verdicts:
            self._verdicts = occurred
            self._filter.set_options(
                {None: "Failures of any kind", **{v: f"Only {v}" for v in occurred}}
            )
        if not before or before.task != task:
            self._failures = {}
            self._filter.show_value(None)
        if not before or (before.task, before.counts.failures, before.counts.examples) != (
            task,
            counts.failures,
            counts.examples,
        ):
            self._list("Replaying the failing shots…")
            self.job.start(partial(kept_failures, task, counts), self._add, self._list)

    def _find_more(self) -> None:
        if point := self._point:
            self._list("Looking for more…")
            self.job.start(
                partial(more_failures, point, set(self._failures), self._filter.value),
                lambda found: self._add(found, "No others turned up." * (not found)),
                self._list,
            )

    def _add(self, failures: list[Failure], words: str = "") -> None:
        self._failures |= {failure.faults: failure for failure in failures}
        self._list(words)

    def _list(self, words: str = "") -> None:
        if self._point:
            rows = [f for f in self._failures.values() if self._filter.value in (None, f.verdict)]
            describe = self._point.task.model.describe
            self.table.show_failures(rows, lambda failure: describe(failure.faults))
            self._more.setEnabled(bool(self._verdicts))
            listed = f"{counted(len(rows), 'example')} kept. Click one to open it."
            self._state.setText(words or (listed if rows else "No shot failed."))

    def _open(self, failure: Failure) -> None:
        if self._point:
            task = self._point.task
            before = self._session.workspace
            case = edits.with_case(before, task.model, failure.faults, task.settings)
            self._session.edit("open failure", case, step=END)
            self._session.wanted.emit("decode")
            self._session.wanted.emit("diagnosis")
            if (case.settings, case.model.scale) != (before.settings, before.model.scale):
                name = decoder_name(task.settings, task.model)
                self._session.noticed.emit(
                    f"Opened with the curve's decoder, {name}, and its priors. Undo brings "
                    "yours back."
                )


def _unharmed(point: Point, found: Convergence | None) -> str:
    if not found:
        return "These counts were made without a record of iterations."
    if not (unconverged := point.estimate.verdicts.get(Verdict.NOT_CONVERGED)):
        return ""
    tally = point.counts.direct
    share = f"{percent(found.unharmed / unconverged) if found.unharmed else 'None'} of the"
    if point.estimate.estimator == "direct":
        share = f"{tally.unharmed:,.0f} of {tally.verdicts[Verdict.NOT_CONVERGED]:,.0f}"
    return f"{share} unconverged shots left the data unharmed. They still count as block errors."
