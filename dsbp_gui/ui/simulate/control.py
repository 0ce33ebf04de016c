"""Running the workspace's experiment, and putting its counts into the workspace as they come."""

from dataclasses import replace

from PySide6.QtCore import QObject, QTimer, Signal

from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.runner import Run, Status
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import Workspace
from dsbp_gui.workspace.true_curves import with_true_curves

_POLL_MS = 150


class SimulationControl(QObject):
    changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._session, self._warming = session, Job(self)
        self._run: Run | None = None
        self._warm = False
        self.status: Status | None = None
        self.paused = False
        self._poll = QTimer(self, interval=_POLL_MS)
        self._poll.timeout.connect(self._collect)
        session.changed.connect(self._follow)
        session.replacing.connect(self._forget)

    @property
    def running(self) -> bool:
        return self._run is not None

    def warm_up(self) -> None:
        """Load or compile the kernels while the user is still choosing curves."""
        if not self._warm:
            self._warm = True
            self._warming.start(lambda _: _load_kernels(), lambda _: None)

    def start(self) -> None:
        """Continue the curves that are shown, from whatever has been counted."""
        work = self._session.workspace
        if (corrected := with_true_curves(work)) is not work:
            self._session.edit("sample the circuit itself", corrected)
        self._restart()

    def _restart(self) -> None:
        if self._run:
            self._run.stop()
        work = self._session.workspace
        tasks = [task for task in work.experiment.shown_tasks if not task.is_approximate]
        self._run = Run(tasks, work.experiment.goal, work.results, yielding=True)
        self.paused = False
        self._poll.start()
        self._collect()

    def toggle(self) -> None:
        if not self._run:
            self.start()
            return
        self.paused = not self.paused
        self._run.pause(self.paused)
        self.changed.emit()

    def refine(self) -> None:
        work = self._session.workspace
        self._session.edit(
            "more precision", edits.with_experiment(work, goal=work.experiment.goal.refined())
        )
        self.start()

    def stop(self) -> None:
        if self._run:
            self._run.stop()
            self._collect()
            self._end()

    def clear(self) -> None:
        self._forget()
        work = self._session.workspace
        shots = sum(counts.overall.shots for counts in work.results.values())
        self._session.edit("forget the counts", replace(work, results={}))
        if shots:
            self._session.noticed.emit(f"Forgot {shots:,} shots. Undo (Ctrl+Z) brings them back.")

    def _forget(self) -> None:
        self.stop()
        self.status = None
        self.changed.emit()

    def _end(self) -> None:
        self._run, self.paused = None, False
        self._poll.stop()
        self.changed.emit()

    def _collect(self) -> None:
        if not self._run:
            return
        self.status, work = self._run.status(), self._session.workspace
        fresh = {
            key: counts
            for key, counts in self.status.counts.items()
            if counts.overall.shots > work.results.get(key, Counts()).overall.shots
        }
        if fresh:
            self._session.update(replace(work, results={**work.results, **fresh}))
        if self.status.finished:
            self._end()
        self.changed.emit()

    def _follow(self, before: Workspace) -> None:
        old, new = before.experiment, self._session.workspace.experiment
        if before.results and not self._session.workspace.results:
            # A redo forgot the counts, and a run would only put them back.
            if self._run:
                self._run.stop()
            self.status = None
            self._end()
        if new is old or (new.goal, new.shown_tasks) == (old.goal, old.shown_tasks):
            return
        if self._run and not self.paused:
            self._restart()
        else:
            self._forget()


def _load_kernels() -> None:
    from dsbp_gui.simulation.trials import warm_up  # loads numba

    warm_up()
