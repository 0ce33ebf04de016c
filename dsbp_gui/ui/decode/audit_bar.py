"""The line above the graphs that says whether a recorded run is sound, and opening such a run."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QFrame

from dsbp_gui.analysis.audit_report import AuditWords
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.decode.state import DecodeState
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.workspace.runs import with_run_file, with_run_shown
from dsbp_gui.workspace.state import END, Workspace

_KINDS = "Recorded runs (*.npz *.json *.csv);;All files (*)"
_GO_TIP = "Go to the first recorded number that does not follow, and inspect it"


class AuditBar(QFrame):
    def __init__(self, state: DecodeState, commands: Commands) -> None:
        super().__init__()
        self.setObjectName("remark")
        self._state, self._session, self._reading = state, state.session, Job(self)
        self.text = w.label(wrap=True)
        self.text.setAccessibleName("Audit")
        self._go = w.button("Go to the first difference", _GO_TIP, self.go_to_difference, "primary")
        self._back = w.button("Back to the run", "Put the run's own shot in again", self._go_back)
        self._close = w.button(
            "✕", "Dismiss this. The Compare menu still has the run.", self.hide, "quiet"
        )
        self._close.setAccessibleName("Dismiss the run")
        layout = w.row(self.text, self._go, self._back, self._close, spacing=12)
        layout.setStretch(0, 1)
        layout.setContentsMargins(14, 4, 8, 4)
        self.setLayout(layout)
        commands.add(
            "Decode/Compare with",
            "Open a run of your own decoder…",
            "Audit the messages that your decoder recorded on this shot, and step through them",
            self._ask,
        )
        self._go_action = commands.add(
            "Decode", "Go to the first difference", _GO_TIP, self.go_to_difference
        )
        state.decoded.connect(self._show)
        self.hide()
        self._show()

    def open_file(self, path: Path) -> None:
        before = self._session.workspace

        def arrive(opened: Workspace) -> None:
            if self._session.workspace.decoding_inputs != before.decoding_inputs:
                self._session.noticed.emit(f"The shot changed, so {path.name} was not opened.")
                return
            shot = ("faults", "measured", "observed", "settings", "run", "comparison")
            work = replace(
                self._session.workspace, **{name: getattr(opened, name) for name in shot}
            )
            self._session.edit("open run", work, step=END)
            self._session.wanted.emit("decode")
            self._session.noticed.emit(f"Opened {path.name} as a run on this shot.")

        def refuse(reason: str) -> None:
            dialogs.complain(self.window(), reason)

        self._reading.start(lambda _: with_run_file(before, path), arrive, refuse, patience=0.03)

    def go_to_difference(self) -> None:
        state, audit = self._state, self._audit
        if not (audit and (first := audit.difference)):
            return
        state.watch(1)
        state.look(grain="message")  # so that our side stands at the same step
        state.go_to_own(state.sides[1], audit.step)
        if audit.edge is None:
            state.select(first.variable)
        else:
            state.select(edge=audit.edge)
        self._session.wanted.emit("inspector")

    @property
    def _audit(self) -> AuditWords | None:
        return self._state.sides[-1].decoding.audit if self._state.sides else None

    def _ask(self) -> None:
        for path in dialogs.ask_for_files(self, "Open a recorded run", _KINDS)[:1]:
            self.open_file(path)

    def _go_back(self) -> None:
        self._state.edit("compare", with_run_shown(self._session.workspace))

    def _show(self) -> None:
        audit = self._audit
        differs = bool(audit and audit.mismatch)
        work = self._session.workspace
        # Where a change of shot has just taken the run away, that is said until it is dismissed.
        is_left = bool(work.run and work.run.lit != work.lit and not self.isHidden())
        self.setVisible(work.shown_run is not None or is_left)
        for button in (self._back, self._close):
            button.setVisible(is_left)
        self._go.setVisible(differs)
        self._go_action.setEnabled(differs)
        if not audit:
            waiting = self._state.refusal or "Auditing the recorded run…"
            self.text.setText("The recorded run is of another shot." if is_left else waiting)
            return
        sentences = ["✗" if differs else "✓", audit.headline, audit.because, *audit.remarks()]
        self.text.setText(" ".join(filter(None, sentences)))
