"""Where the Shots tool has its shots from: the files that the workspace remembers, or a paste."""

import re
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from dsbp_gui.errors import InputError
from dsbp_gui.formats.events import Events, RawMeasurements, ShotContent, events_in_text
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.workspace.event_files import EventFiles, files_of, key_of, with_files

_PATIENCE = 0.03
_PASTED = "the pasted text"
_NAME_OF_PREDICTIONS = re.compile(r"(?i)pred")
_NAME_OF_OBSERVABLES = re.compile(r"(?i)obs")
_NAME_OF_EVENTS = re.compile(r"(?i)det|event|shot|append|with")


class _Reading(NamedTuple):
    """What came of reading a source: its events, or a complaint, or both if it has changed."""

    events: Events | None = None
    complaint: str = ""
    convertible: EventFiles | None = None  # files that were refused, but fit as measurements


class ShotSource(QObject):
    changed = Signal()
    wanted = Signal()  # the user has opened something that the tool should now show
    refused = Signal(str)

    def __init__(self, parent: QObject, session: Session) -> None:
        super().__init__(parent)
        self._session = session
        self._opening, self._rereading = Job(self), Job(self)
        self._pasted: dict[str, str] = {}  # by the model's key
        self._subject: object = None  # what `_reading` is of
        self._reading = _Reading()
        self._refusal = _Reading()  # of the last thing that the user tried to open
        session.replacing.connect(self._forget)

    @property
    def files(self) -> EventFiles | None:
        return files_of(self._session.workspace.event_files, self._model)

    @property
    def exists(self) -> bool:
        return self.files is not None or key_of(self._model) in self._pasted

    @property
    def is_busy(self) -> bool:
        return self._opening.running or self._rereading.running

    @property
    def events(self) -> Events | None:
        return self._reading.events

    @property
    def complaint(self) -> str:
        return self._refusal.complaint or self._reading.complaint

    @property
    def convertible(self) -> EventFiles | None:
        """The files that may be raw measurements, if any are in question."""
        if self._refusal.complaint:
            return self._refusal.convertible
        return self.files if self.events and self.events.may_be_measurements else None

    def follow(self, *, may_read: bool) -> None:
        """Drops shots that are no longer the workspace's, and reads those that are."""
        subject = self._present_subject()
        if subject == self._subject:
            return
        if self._subject is not None:
            self._opening.cancel()
            self._refusal = _Reading()
        self._rereading.cancel()
        self._subject, self._reading = None, _Reading()
        if may_read:
            self._subject = subject
            model, files = self._model, self.files
            text = self._pasted.get(key_of(model), "")
            if files or text:
                self._rereading.start(
                    lambda _: _reread(model, files, text), self._arrive, patience=_PATIENCE
                )

    def open_paths(self, paths: list[Path]) -> None:
        """Their names say which holds what. Failing that, the observables are the smaller file."""
        paths = sorted((path.absolute() for path in paths), key=_size, reverse=True)
        predictions = [path for path in paths if _NAME_OF_PREDICTIONS.search(path.name)]
        rest = sorted((path for path in paths if path not in predictions), key=_is_observables)
        if len(predictions) > 1 or len(rest) > 2:
            self._refuse(
                "Open one file of detection events, with at most one of observables and one of "
                "predictions."
            )
            return
        files = self.files
        if rest and not (files and len(rest) == 1 and _is_observables(rest[0])):
            files = EventFiles(key_of(self._model), rest.pop(0))
        if files is None:
            self._refuse("Open the detection events that these predictions are for first.")
            return
        if rest:
            files = replace(files, observables=rest[0])
        if predictions:
            files = replace(files, predictions=predictions[0])
        self.open(files)

    def open(self, files: EventFiles) -> None:
        """If the files can be read, they become the workspace's. If not, nothing changes."""
        model = self._model

        def read(_: object) -> tuple[EventFiles | None, _Reading]:
            try:
                return files.as_they_are_now(), _Reading(files.open(model))
            except RawMeasurements as error:
                return None, _Reading(None, str(error), files)

        self._opening.start(
            read, lambda found: self._adopt(model, *found), self._refuse, patience=_PATIENCE
        )
        self.changed.emit()

    def open_as(self, files: EventFiles | None, content: ShotContent) -> None:
        if files:
            self.open(replace(files, reading=content))

    def open_text(self, text: str) -> None:
        model = self._model

        def adopt(events: Events) -> None:
            self._pasted[key_of(model)] = text
            self._adopt(model, None, _Reading(events))

        self._opening.start(
            lambda _: events_in_text(model, text, _PASTED), adopt, self._refuse, patience=_PATIENCE
        )

    @property
    def _model(self) -> FaultModel:
        return self._session.workspace.model

    def _forget(self) -> None:
        """Another document has its files read afresh, even if they are the same ones."""
        self._opening.cancel()
        self._subject, self._refusal = None, _Reading()

    def _present_subject(self) -> object:
        return self._model, self.files or self._pasted.get(key_of(self._model))

    def _adopt(self, model: FaultModel, files: EventFiles | None, reading: _Reading) -> None:
        if model != self._model:
            return
        if reading.events is None:
            self.wanted.emit()
            self._refusal = reading
            self.changed.emit()
            return
        self._rereading.cancel()
        self._reading, self._refusal = reading, _Reading()
        self._subject = model, files or self._pasted[key_of(model)]
        if files != self.files:
            work = self._session.workspace
            entries = with_files(work.event_files, model, files)
            self._session.edit("open shots", replace(work, event_files=entries))
        self.wanted.emit()
        self.changed.emit()

    def _arrive(self, reading: _Reading) -> None:
        self._reading = reading
        self.changed.emit()

    def _refuse(self, reason: str) -> None:
        self._refusal = _Reading(None, reason)
        self.refused.emit(reason)
        self.changed.emit()


def _reread(model: FaultModel, files: EventFiles | None, text: str) -> _Reading:
    changes = ""
    try:
        if files is None:
            return _Reading(events_in_text(model, text, _PASTED))
        changes = files.changes()
        events = files.open(model)
    except InputError as error:
        return _Reading(None, f"{changes} {error}".strip())
    return _Reading(events, f"{changes} These are the shots as they are now." if changes else "")


def _is_observables(path: Path) -> bool:
    return bool(_NAME_OF_OBSERVABLES.search(path.stem)) and not _NAME_OF_EVENTS.search(path.stem)


def _size(path: Path) -> int:
    return path.stat().st_size if path.is_file() else 0
