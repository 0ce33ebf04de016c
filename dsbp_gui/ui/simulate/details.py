"""One point of a curve, and the way from it to a failure."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QListWidget, QListWidgetItem

from dsbp_gui.analysis.outcome import verdict_for
from dsbp_gui.errors import Checkpoint
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.experiment import Point
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.simulate.chart import Chart, describe_point
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import END


class PointDetails(w.Sidebar):
    def __init__(self, session: Session, chart: Chart) -> None:
        self._title = w.label(role="heading", wrap=True)
        self._facts = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.failures = w.described(
            QListWidget(), "Failing shots", "Click one to open it in the Decode tab."
        )
        close = w.button("Close", "Hide this point's details.", lambda: chart.choose(None))
        super().__init__(
            self._title,
            self._facts,
            w.label("Open a failing shot", "heading"),
            self.failures,
            close,
            characters=34,
        )
        self._session, self._chart, self.job = session, chart, Job(self)
        self._point: Point | None = None
        self._listed: list[Faults] = []
        self.failures.itemClicked.connect(self._open)
        self.failures.itemActivated.connect(self._open)
        chart.chosen.connect(self._show)
        self.hide()

    def _show(self) -> None:
        spot, before = self._chart.spot, self._point
        self.setVisible(spot is not None)
        self._point = point = spot.point if spot else None
        if not spot or not point:
            return
        self._title.setText(w.in_words(self._session.workspace.experiment.curves[spot.curve].title))
        self._facts.setText(w.tooltip(describe_point(point)))
        if not before or (before.task, before.counts.failures) != (
            point.task,
            point.counts.failures,
        ):
            self._list([])
            self.job.start(lambda checkpoint: _replayed(point, checkpoint), self._list)

    def _list(self, failures: list[tuple[Faults, Verdict]]) -> None:
        self._listed = [faults for faults, _ in failures]
        self.failures.clear()
        if self._point:
            describe = self._point.task.model.describe
            self.failures.addItems(
                [f"{describe(f) or 'no fault'}  ({verdict})" for f, verdict in failures]
            )

    def _open(self, item: QListWidgetItem) -> None:
        if self._point:
            task, faults = self._point.task, self._listed[self.failures.row(item)]
            case = edits.with_case(self._session.workspace, task.model, faults, task.settings)
            self._session.edit("open failure", case, step=END)
            self._session.wanted.emit("decode")
            self._session.wanted.emit("diagnosis")


def _replayed(point: Point, checkpoint: Checkpoint) -> list[tuple[Faults, Verdict]]:
    """Rounding can tip a chaotic decoding, so offer only shots that fail in the trace too."""
    failures = []
    for faults in point.counts.failures:
        checkpoint()
        verdict = verdict_for(point.task.model, faults, point.task.settings)
        if not verdict.is_success:
            failures.append((faults, verdict))
    return failures
