"""The shots of a file of detection events, all decoded, and a table to pick one from."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QLabel, QPushButton, QScrollArea

from dsbp_gui.analysis.best_decoder import Case
from dsbp_gui.analysis.blame import whether_lost_anyway
from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.formats.shot_files import STIM_FORMATS, write_predictions
from dsbp_gui.simulation.recorded import (
    DecodedEvents,
    RecordedShot,
    Selection,
    decode_events,
    their_answer,
)
from dsbp_gui.simulation.remedy import REMEDY_TITLE, with_remedy
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.decode.shot_source import ShotSource
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.decode.tool import Tool
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.ui.widgets.failures import FailureTable
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import END

_INVITATION = (
    "Open detection events: Stim's 01, dets or b8, a NumPy array, or CSV. All are decoded, and "
    "those that fail are listed. A workspace remembers where the files are."
)
_OBSERVABLES_TIP = "Open the observables of these shots, if they are in a file of their own"
_PREDICTIONS_TIP = "Open the observables that another decoder predicts, to compare it with ours"
_WRITING_TIP = "Write the observables that our decoder predicts for these shots"
_KINDS = "Shots (*.01 *.dets *.b8 *.npy *.npz *.csv *.txt);;All files (*)"
_SELECTIONS: dict[Selection, str] = {
    "only theirs": "Only theirs fails",
    "only ours": "Only ours fails",
    "both": "Both fail",
    "differing": "Theirs and ours differ",
    "failed": "Shots that fail",
    "stalled": "Shots where BP did not converge",
    "all": "All shots",
}
_COMPARISONS: tuple[Selection, ...] = ("only theirs", "only ours", "both")


class ShotsPanel(Tool):
    NAME, TITLE, KEY = "shots", "Shots", "D"
    TIP = "Decode a file of detection events, and pick a shot that fails"

    def __init__(self, state: DecodeState) -> None:
        super().__init__(state)
        # The shots are of a model and a decoder, so they outlive any one decoding.
        self._source = source = ShotSource(self, state.session)
        self._decoding, self._judging, self._writing = Job(self), Job(self), Job(self)
        self._decoded: DecodedEvents | None = None
        self._subject: object = None  # what is decoded, or is being decoded
        self._share = [0.0]
        self._listed: tuple[DecodedEvents | None, Selection | None] = (None, None)
        self._selection: Selection | None = None  # the user's choice
        self._opened: RecordedShot | None = None
        self._actions: dict[QPushButton, QAction] = {}  # the menu entries of buttons
        self._poll = QTimer(self, interval=100)
        self._poll.timeout.connect(self._show)
        self._build()
        source.changed.connect(self._follow)
        source.wanted.connect(self._come_into_view)
        source.refused.connect(self._complain_if_hidden)
        state.edited.connect(self._follow)
        self._show()

    def _build(self) -> None:
        source = self._source
        self.summary, self.complaint = w.label(wrap=True), w.Complaint()
        self.doubt, self.comparison = w.label(wrap=True), w.label(wrap=True)
        self.remedy, self.shot_note = w.label(wrap=True), w.label(wrap=True)
        w.set_role(self.doubt, "problem")
        self._observables = w.button(
            "Observables…", _OBSERVABLES_TIP, partial(self._ask_to_add, "observables")
        )
        self._predictions = w.button(
            "Their predictions…", _PREDICTIONS_TIP, partial(self._ask_to_add, "predictions")
        )
        self._write = w.button("Write ours…", _WRITING_TIP, self._ask_to_write)
        self._convert = w.button(
            "Convert measurements",
            "Take the file for raw measurements, and have Stim turn them into detection events",
            lambda: source.open_as(source.convertible, "measurements"),
            "primary",
        )
        self._widths = [
            w.button(name, "Read the file this way", partial(self._settle_width, place), role)
            for place, (name, role) in enumerate(
                (("Likelier width", "primary"), ("Other width", ""))
            )
        ]
        self._apply_remedy = w.button(
            REMEDY_TITLE, "Follow BP with OSD wherever it does not converge", self._use_remedy
        )
        self._which = w.Choice("Shots to list", "Which shots the table lists.", {}, self._select)
        self.table = FailureTable("Recorded shots", "Shot", "Our verdict")
        self.table.opened.connect(self._open)
        self._second_row = w.boxed(w.row(self._predictions, self._write))
        column = w.column(
            w.row(w.button("Open events…", _INVITATION, self.ask), self._observables),
            self._second_row,
            self.complaint,
            self.doubt,
            self._convert,
            self.summary,
            *self._widths,
            self.comparison,
            self.remedy,
            self._apply_remedy,
            self._which,
            self.table,
            self.shot_note,
            margin=10,
        )
        column.setStretchFactor(self.table, 1)
        column.addStretch(0)
        self.table.setMinimumHeight(6 * self.fontMetrics().height())
        # Above the History there may be too little room for all of it.
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(w.boxed(column))
        scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setLayout(w.column(scroller))

    @property
    def is_offered(self) -> bool:
        return self.state.shot.model.names_observables or self._source.exists

    def add_commands(self, commands: Commands) -> None:
        add = partial(commands.add, "Decode")
        add("Open detection events…", self.TIP, self.ask)
        self._actions = {
            self._predictions: add(
                "Open another decoder's predictions…", _PREDICTIONS_TIP, self._predictions.click
            ),
            self._write: add("Write our predictions…", _WRITING_TIP, self._write.click),
        }
        self._show()

    def examine(self, side: Side | None) -> None:
        self._follow()

    def ask(self) -> None:
        self.open_files(dialogs.ask_for_files(self, "Open detection events", _KINDS))

    def open_files(self, paths: list[Path]) -> None:
        if paths:
            self._source.open_paths(paths)

    def open_text(self, text: str) -> None:
        self._source.open_text(text)

    # What the user can do.

    def _ask_to_add(self, part: str) -> None:
        """`part` is `observables` or `predictions`."""
        paths = dialogs.ask_for_files(self, f"Open the {part}", _KINDS)
        if paths and (files := self._source.files):
            if part == "observables":
                self._source.open(replace(files, observables=paths[0].absolute()))
            else:
                self._source.open(replace(files, predictions=paths[0].absolute()))

    def _ask_to_write(self) -> None:
        if not (decoded := self._decoded):
            return
        name = f"{Path(decoded.events.name).stem}-predictions"
        if path := dialogs.ask_where_to_save(self, "Write our predictions", name, STIM_FORMATS):
            count = decoded.model.observables.rows
            self._writing.start(
                lambda _: write_predictions(path, decoded.predictions, count),
                lambda _: self.state.session.noticed.emit(f"Saved {path}."),
                partial(dialogs.complain, self.window()),
            )

    def _settle_width(self, place: int) -> None:
        if events := self._source.events:
            self._source.open_as(self._source.files, events.widths[place][0])

    def _use_remedy(self) -> None:
        work, settings = self.state.session.workspace, with_remedy(self.state.watched_settings)
        if self.state.watched_side:
            self.state.edit("turn on OSD", replace(work, comparison=settings))
        else:
            self.state.edit("turn on OSD", replace(work, settings=settings))

    def _select(self, which: Selection) -> None:
        self._selection = which
        self._show()

    def _open(self, shot: RecordedShot) -> None:
        session, decoded = self.state.session, self._decoded
        if decoded is None:
            return
        session.edit(
            "open shot", edits.with_measured(session.workspace, shot.lit, shot.observed), step=END
        )
        session.noticed.emit(f"This is shot {shot.number} of {decoded.events.name}.")
        self._opened = shot
        self._judging.cancel()
        note = f"Shot {shot.number}. {their_answer(decoded.model, decoded.events, shot.number)}"
        note = note.strip()
        _say(self.shot_note, note)
        is_right = {"Ours": not decoded.failed[shot.number]}
        if decoded.their_failures is not None:
            is_right["Theirs"] = not decoded.their_failures[shot.number]
        if shot.observed and not all(is_right.values()):
            winner = next((name for name, right in is_right.items() if right), "")
            case = Case(decoded.model, session.workspace.syndrome, decoded.settings, shot.observed)
            _say(self.shot_note, f"{note} Asking the best decoder…")
            self._judging.start(
                partial(whether_lost_anyway, case, winner),
                lambda sentence: _say(self.shot_note, f"{note} {sentence}"),
                patience=0.02,
            )

    # What follows from the workspace.

    def _come_into_view(self) -> None:
        self._selection = None
        self.state.session.wanted.emit("decode")
        self.state.session.wanted.emit(self.NAME)

    def _complain_if_hidden(self, reason: str) -> None:
        if not self.isVisible():
            dialogs.complain(self.window(), reason)

    def _follow(self) -> None:
        work, settings = self.state.session.workspace, self.state.watched_settings
        self._source.follow(may_read=self.isVisible())
        model, events = work.model, self._source.events
        if self._subject != (model, settings, events):
            self._decoding.cancel()
            self._subject = self._decoded = None
            if events and not events.widths and self.isVisible():
                self._subject, self._share = (model, settings, events), (share := [0.0])

                def advance(done: int, total: int) -> None:
                    share[0] = done / total

                self._decoding.start(
                    lambda checkpoint: decode_events(model, settings, events, checkpoint, advance),
                    self._arrive,
                )
        shot = self._opened
        if not (
            shot and self._decoded and (work.measured, work.observed) == (shot.lit, shot.observed)
        ):
            self._opened = None
            self._judging.cancel()
            _say(self.shot_note, "")
        self._show()

    def _arrive(self, decoded: DecodedEvents) -> None:
        self._decoded = decoded
        self._show()

    def _show(self) -> None:
        source, decoded = self._source, self._decoded
        if self._decoding.running:
            self._poll.start()
        else:
            self._poll.stop()
        has_observables = self.state.shot.model.names_observables
        can_add = has_observables and source.files is not None
        self._observables.setEnabled(can_add)
        self._predictions.setEnabled(can_add)
        self._write.setEnabled(has_observables and decoded is not None)
        self._second_row.setVisible(has_observables and source.exists)
        for button, action in self._actions.items():
            action.setEnabled(button.isEnabled())
        self.complaint.say(source.complaint)
        _say(self.doubt, source.events.doubt if source.events else "")
        self._convert.setVisible(source.convertible is not None)
        widths = source.events.widths if source.events else ()
        for place, button in enumerate(self._widths):
            button.setVisible(bool(widths))
            if widths:
                button.setText(widths[place][1])
        theirs = source.files.predictions if source.files else None
        compared = f"Theirs is {theirs.name}. {decoded.comparison}" if decoded and theirs else ""
        _say(self.comparison, compared)
        _say(self.remedy, decoded.remedy(flag=False) if decoded else "")
        self._apply_remedy.setVisible(bool(self.remedy.text()))
        self._list()
        _say(self.summary, self._summary())

    def _list(self) -> None:
        decoded, which = self._decoded, self._selection
        if decoded and which not in decoded.selections:
            # Of the comparisons, the first that has any shots in it.
            filled = (key for key in _COMPARISONS if np.any(decoded.selections.get(key, False)))
            which = next(filled, next(iter(decoded.selections)))
        for widget in (self._which, self.table):
            widget.setVisible(decoded is not None)
        if self._listed == (decoded, which):
            return  # filling the table again would lose its selected row
        self._listed = decoded, which
        if decoded and which:
            self._which.set_options({key: _SELECTIONS[key] for key in decoded.selections})
            self._which.show_value(which)
        shots = decoded.shots(which) if decoded and which else []
        self.table.show_failures(shots, lambda shot: f"{shot.number} ({len(shot.lit)} lit)")

    def _summary(self) -> str:
        source, events = self._source, self._source.events
        decoded, which = self._listed
        if decoded and which:
            name = decoder_name(decoded.settings, decoded.model)
            sentences = [f"With {name}, {decoded.summary}"]
            listed = self.table.model().rowCount()
            if listed < decoded.selections[which].sum():
                sentences.append(f"The first {listed:,} are listed.")
            return " ".join([*sentences, "Shots count from 0."])
        if source.is_busy:
            return "Reading…"
        if events is None:
            return "" if source.complaint else _INVITATION
        if events.widths:
            return (
                f"{events.name} does not say how long a shot is, and two lengths fit. Which does "
                "it hold? The first is likelier."
            )
        if not self._share[0]:
            return "Starting the fast decoder. The first time, it has to be compiled."
        return f"Decoding… {self._share[0]:.0%}"


def _say(label: QLabel, text: str) -> None:
    """An empty label takes no room."""
    label.setText(text)
    label.setVisible(bool(text))
