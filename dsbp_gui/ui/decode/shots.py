"""The shots of a file of detection events, all decoded, and a table to pick one from."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer

from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.formats.events import Events, events_in_text, open_events
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.recorded import DecodedEvents, RecordedShot, Selection, decode_events
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.ui.widgets.failures import FailureTable
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import END

_INVITATION = (
    "Open detection events as Stim writes them (01, dets or b8). All are decoded, and those that "
    "fail are listed. A workspace saves the shot that is open, not the file."
)
_KINDS = "Detection events (*.01 *.dets *.b8);;All files (*)"
_SELECTIONS: dict[Selection, str] = {
    "failed": "Shots that fail",
    "stalled": "Shots where BP did not converge",
    "all": "All shots",
}


class ShotsPanel(Tool):
    NAME, TITLE, KEY = "shots", "Shots", "D"
    TIP = "Decode a file of detection events, and pick a shot that fails"

    def __init__(self, state: DecodeState) -> None:
        super().__init__(state)
        # The shots are of a model and a decoder, so they outlive any one decoding.
        self._reading, self._decoding = Job(self), Job(self)
        self._model = state.shot.model.base
        self._path: Path | None = None
        self._events: Events | None = None
        self._earlier: dict[str, tuple[Events | None, Path | None]] = {}  # of other models
        self._decoded: DecodedEvents | None = None
        self._subject: object = None
        self._share = [0.0]
        self._poll = QTimer(self, interval=100)
        self._poll.timeout.connect(self._show)
        self.summary, self.complaint = w.label(wrap=True), w.Complaint()
        self._which = w.Choice(
            "Shots to list", "Which shots the table lists.", _SELECTIONS, lambda _: self._show()
        )
        self.table = FailureTable("Recorded shots", "Shot")
        self.table.opened.connect(self._open)
        self._observables = w.button(
            "Observables…",
            "Open the observables of these shots, if they are in a file of their own.",
            self._ask_for_observables,
        )
        buttons = w.row(w.button("Open events…", _INVITATION, self.ask), self._observables)
        self.setLayout(
            w.column(buttons, self.complaint, self.summary, self._which, self.table, margin=10)
        )
        state.decoded.connect(self._follow)
        self._show()

    @property
    def is_offered(self) -> bool:
        return self.state.shot.model.names_observables or self._events is not None

    def add_commands(self, commands: Commands) -> None:
        commands.add("Decode", "Open detection events…", self.TIP, self.ask)

    def examine(self, side: Side | None) -> None:
        self._follow()

    def ask(self) -> None:
        self.open_files(dialogs.ask_for_files(self, "Open detection events", _KINDS))

    def open_files(self, paths: list[Path]) -> None:
        """Of two files, the one with `obs` in its name, or else the smaller, holds observables."""
        if len(paths) > 2:
            self._refuse("Open one file of detection events, and at most one of observables.")
        elif paths:
            events, *rest = sorted(paths, key=_kind_and_size, reverse=True)
            self._read(events, lambda model: open_events(model, events, *rest))

    def open_text(self, text: str) -> None:
        self._read(None, lambda model: events_in_text(model, text, "the pasted text"))

    def _ask_for_observables(self) -> None:
        if events := self._path:
            for path in dialogs.ask_for_files(self, "Open the observables", _KINDS)[:1]:
                self._read(events, partial(open_events, path=events, observables=path))

    def _read(self, path: Path | None, read: Callable[[FaultModel], Events]) -> None:
        def arrive(events: Events) -> None:
            self._path, self._events, self._subject = path, events, None
            self._which.show_value("stalled" if events.observables is None else "failed")
            self.complaint.say("")
            self.state.session.wanted.emit("decode")
            self.state.session.wanted.emit(self.NAME)
            self._follow()

        model = self._model
        self._reading.start(lambda _: read(model), arrive, self._refuse, patience=0.03)

    def _refuse(self, reason: str) -> None:
        if self.isVisible():
            self.complaint.say(reason)
        else:
            dialogs.complain(self.window(), reason)

    def _follow(self) -> None:
        model, settings = self.state.shot.model, self.state.watched_settings
        if model.base != self._model:
            if self._events:
                self._earlier[self._model.fingerprint] = self._events, self._path
            self._model = model.base
            self._events, self._path = self._earlier.pop(self._model.fingerprint, (None, None))
            self._reading.cancel()
            self.complaint.say("")
        if self._subject == (model, settings):
            return
        self._decoding.cancel()
        self._subject = self._decoded = None
        if (events := self._events) and self.isVisible():
            self._subject, self._share = (model, settings), (share := [0.0])

            def advance(done: int, total: int) -> None:
                share[0] = done / total

            self._decoding.start(
                lambda checkpoint: decode_events(model, settings, events, checkpoint, advance),
                self._arrive,
            )
        self._show()

    def _arrive(self, decoded: DecodedEvents) -> None:
        self._decoded = decoded
        self._show()

    def _show(self) -> None:
        decoded, model = self._decoded, self.state.shot.model
        (self._poll.start if self._decoding.running else self._poll.stop)()
        self._observables.setEnabled(self._path is not None and model.names_observables)
        self._which.setVisible(decoded is not None)
        shots = decoded.shots(self._which.value) if decoded else []
        self.table.show_failures(shots, lambda shot: f"{shot.number} ({len(shot.lit)} lit)")
        if decoded:
            name = decoder_name(self.state.watched_settings, model)
            is_cut = len(shots) < decoded.chosen(self._which.value).sum()
            cut = f" The first {len(shots):,} are listed." * bool(is_cut)
            self.summary.setText(f"With {name}, {decoded.summary}{cut} Shots count from 0.")
        elif self._events and not self._share[0]:
            self.summary.setText(
                "Starting the fast decoder. The first time, it has to be compiled."
            )
        else:
            self.summary.setText(f"Decoding… {self._share[0]:.0%}" if self._events else _INVITATION)

    def _open(self, shot: RecordedShot) -> None:
        session = self.state.session
        session.edit(
            "open shot", edits.with_measured(session.workspace, shot.lit, shot.observed), step=END
        )
        if self._events:
            session.noticed.emit(f"This is shot {shot.number} of {self._events.name}.")


def _kind_and_size(path: Path) -> tuple[bool, int]:
    return "obs" not in path.name.lower(), path.stat().st_size if path.is_file() else 0
