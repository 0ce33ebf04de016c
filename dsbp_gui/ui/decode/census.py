"""Every error of one weight, and a table of those that fail."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSpinBox

from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.approximation import independence_note
from dsbp_gui.simulation.census import MAX_WEIGHT, Census, Failure, take_census
from dsbp_gui.simulation.remedy import REMEDY_TITLE, stall_remark, with_remedy
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.graph.highlights import tagged
from dsbp_gui.ui.widgets.failures import FailureTable
from dsbp_gui.wording import listing
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import END

_INVITATION = "Find every error of one weight that this decoder fails on."
_MARKED = 8


class CensusPanel(Tool):
    NAME, TITLE, KEY = "census", "Census", "N"
    TIP = "Find every error of one weight that the decoder fails on"

    def __init__(self, state: DecodeState) -> None:
        super().__init__(state)
        # A census is of a model and a decoder, so it outlives any one decoding, and being hidden.
        self._counting = Job(self)
        self._subject = (state.shot.model, state.watched_settings)
        self._suspects: list[int] = []
        self._weight = w.described(
            QSpinBox(minimum=1, maximum=MAX_WEIGHT),
            "Census weight",
            "The number of faults in each error.",
        )
        self._weight.setPrefix("weight ")
        self._run = w.button(
            "Run census",
            "Decode every error of this weight with the present settings.",
            self.toggle,
            "primary",
        )
        self._progress = QProgressBar(textVisible=False)
        self._progress.setAccessibleName("Census progress")
        self._share = [0.0]
        self._poll = QTimer(self, interval=100)
        self._poll.timeout.connect(self._show_progress)
        self.summary, self.table = w.label(wrap=True), FailureTable("Failures")
        self.table.opened.connect(self._open)
        self._remedy = w.button(
            REMEDY_TITLE, "Let OSD follow BP, and run this census again.", self._apply_remedy
        )
        top = w.row(self._weight, self._run)
        self.setLayout(
            w.column(top, self._progress, self.summary, self._remedy, self.table, margin=10)
        )
        state.decoded.connect(self._follow)
        self._finish()

    def examine(self, side: Side | None) -> None:
        self._follow()
        self.state.highlight(self, [tagged("often", self._suspects)])

    def toggle(self) -> None:
        was_running = self._counting.running
        self._finish()
        if was_running:
            return
        (model, settings), weight = self._subject, self._weight.value()
        self._share = share = [0.0]

        def advance(done: int, total: int) -> None:
            share[0] = done / total

        self._run.setText("Stop")
        self._progress.show()
        self._poll.start()
        self._counting.start(
            lambda checkpoint: take_census(
                model, settings, weight, checkpoint=checkpoint, progress=advance
            ),
            self._arrive,
            self._finish,
        )
        self._show_progress()

    def _show_progress(self) -> None:
        self._progress.setValue(round(100 * self._share[0]))
        self.summary.setText(
            "Decoding…"
            if self._share[0]
            else "Starting the fast decoder. The first time, it has to be compiled."
        )

    def _finish(self, words: str = _INVITATION) -> None:
        self._counting.cancel()
        self._poll.stop()
        self._run.setText("Run census")
        self._progress.hide()
        self._remedy.hide()
        self.summary.setText(words)
        self.table.show_failures((), str)
        self._suspects = []
        self.state.highlight(self)

    def _arrive(self, census: Census) -> None:
        (model, settings), suspects = self._subject, census.suspects(_MARKED)
        counts = [f"{n:,} {v}" for v, n in census.verdicts.items() if n and not v.is_success]
        sentences = [census.summary]
        if counts:
            sentences.append(f"Of those, {listing(counts)}.")
        if suspects:
            names = listing(map(model.variable_name, suspects), _MARKED)
            sentences.append(f"Most involved: {names}.")
        if len(census.listed) < census.failures:
            sentences.append(f"The first {len(census.listed):,} are listed.")
        stalled = stall_remark(census.failures, census.not_converged, settings, flag=False)
        lines = [
            " ".join(sentences),
            f"{decoder_name(settings, model)}, with {_priors_text(model, settings)}.",
            independence_note(model, "This census"),
            stalled,
        ]
        self._finish("\n".join(filter(None, lines)))
        self._remedy.setVisible(bool(stalled))
        self._suspects = suspects
        self.table.show_failures(census.listed, lambda failure: model.describe(failure.faults))
        if self.isVisible():
            self.examine(self.state.watched)

    def _apply_remedy(self) -> None:
        state = self.state
        changes = vars(with_remedy(state.watched_settings))
        work = edits.with_settings(state.session.workspace, state.watched_side, **changes)
        state.edit("turn on OSD", work)
        self._follow()
        self.toggle()

    def _open(self, failure: Failure) -> None:
        session = self.state.session
        session.edit("open failure", edits.with_faults(session.workspace, failure.faults), step=END)

    def _follow(self) -> None:
        if self._subject != (subject := (self.state.shot.model, self.state.watched_settings)):
            self._subject = subject
            self._finish()


def _priors_text(model: FaultModel, settings: DecoderSettings) -> str:
    if model.can.hold_paulis:
        return f"priors {settings.eps_d:g} for qubits and {settings.eps_s:g} for bits"
    if model.can.scale_priors:
        return f"priors at scale {model.scale:g}"
    return f"prior {settings.eps_d:g}"
