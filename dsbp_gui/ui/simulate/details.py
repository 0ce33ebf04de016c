"""One point of a curve, and the way from it to a failure."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation import failures
from dsbp_gui.simulation.census import Failure
from dsbp_gui.simulation.estimates import Convergence, convergence
from dsbp_gui.simulation.experiment import Point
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
        self._failures: list[Failure] = []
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
            self._failures = []
            self._filter.show_value(None)
        if not before or _examples_of(before) != _examples_of(point):
            self._list("Replaying the failing shots…")
            self.job.start(partial(failures.first_failures, point), self._add, self._list)

    def _find_more(self) -> None:
        if point := self._point:
            self._list("Looking for more…")
            self.job.start(
                partial(failures.more_failures, point, tuple(self._failures), self._filter.value),
                lambda found: self._add(found, "" if found else "No others turned up."),
                self._list,
            )

    def _add(self, found: list[Failure], words: str = "") -> None:
        self._failures = list(dict.fromkeys([*self._failures, *found]))
        self._list(words)

    def _list(self, words: str = "") -> None:
        if self._point:
            rows = [f for f in self._failures if self._filter.value in (None, f.verdict)]
            describe = partial(failures.describe_failure, self._point.task.model)
            self.table.show_failures(rows, describe)
            self._more.setEnabled(bool(self._verdicts))
            listed = f"{counted(len(rows), 'example')}. Click one to open it."
            if not rows:
                listed = "None is listed yet." if self._verdicts else "No shot failed."
            self._state.setText(words or listed)

    def _open(self, failure: Failure) -> None:
        if self._point:
            task = self._point.task
            before = self._session.workspace
            case = edits.with_case(before, task.model, failure.faults, task.settings)
            if isinstance(failure, failures.CircuitFailure):
                case = edits.with_measured(case, failure.lit, failure.observed)
            self._session.edit("open failure", case, step=END)
            self._session.wanted.emit("decode")
            self._session.wanted.emit("diagnosis")
            if (case.settings, case.model.scale) != (before.settings, before.model.scale):
                name = decoder_name(task.settings, task.model)
                self._session.noticed.emit(
                    f"Opened with the curve's decoder, {name}, and its priors. Undo brings "
                    "yours back."
                )


def _examples_of(point: Point) -> tuple[object, ...]:
    """All that the first failures offered for a point depend on."""
    return point.task, point.counts.failures, point.counts.examples, point.estimate.errors > 0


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
