"""One window's workspace. Widgets read it, send it edits, and hear when it has changed."""

from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.workspace.history import History
from dsbp_gui.workspace.state import Workspace, first_workspace


@dataclass
class Document:
    history: History
    saved: Workspace | None  # as on disk, or as it began; None for recovered work
    path: Path | None = None
    digest: str = ""  # of the file as it was when this window last read or wrote it

    @property
    def modified(self) -> bool:
        return self.saved is None or not self.saved.same_work(self.history.present)


class Session(QObject):
    changed = Signal(object)  # with the workspace as it was before
    replacing = Signal()  # another document is about to take this one's place
    noticed = Signal(str)  # a line for the status bar
    remarked = Signal(str)  # what must not be missed: it stays until it is dismissed or outdated
    wanted = Signal(str)  # a tab or a tool that should come into view

    def __init__(self, parent: QObject, preferences: Preferences) -> None:
        super().__init__(parent)
        self.preferences = preferences
        first = first_workspace()
        self.document = Document(History(first), first)
        self._set_aside: Document | None = None

    @property
    def workspace(self) -> Workspace:
        return self.document.history.present

    @property
    def own_document(self) -> Document:
        """The user's work, even while a lesson has the window."""
        return self._set_aside or self.document

    @property
    def in_lesson(self) -> bool:
        return self._set_aside is not None

    @property
    def saved_lesson(self) -> Document | None:
        """The lesson's document, once the user has saved it. From then on it is theirs too."""
        return self.document if self.in_lesson and self.document.path else None

    def edit(self, label: str, workspace: Workspace, *, merge: bool = False, step: int = 0) -> None:
        """Make an undoable change. If it leads to another decoding, the timeline goes to `step`."""
        before = self.workspace
        if workspace.decoding_inputs != before.decoding_inputs:
            workspace = replace(workspace, step=step, between=0)
        self.document.history.push(label, workspace, merge=merge)
        self.changed.emit(before)

    def update(self, workspace: Workspace) -> None:
        """Make a change that undo passes over: the step, or counts from a run."""
        before, self.document.history.present = self.workspace, workspace
        self.changed.emit(before)

    def undo(self) -> None:
        before = self.workspace
        self.document.history.undo()
        self.noticed.emit("")  # it may have been about what is now undone
        self.changed.emit(before)

    def retract(self) -> None:
        """Take the last edit back for good."""
        before = self.workspace
        self.document.history.retract()
        self.changed.emit(before)

    def redo(self) -> None:
        before = self.workspace
        self.document.history.redo()
        self.changed.emit(before)

    def load(
        self, workspace: Workspace, path: Path | None, digest: str = "", *, recovered: bool = False
    ) -> None:
        self.replacing.emit()
        self._switch_to(
            Document(History(workspace), None if recovered else workspace, path, digest)
        )

    def mark_saved(self, path: Path, digest: str) -> None:
        document = self.document
        document.saved, document.path, document.digest = self.workspace, path, digest
        self.changed.emit(self.workspace)

    def begin_lesson(self) -> None:
        """Set the user's work aside, undo history and all, and give a lesson a fresh workspace."""
        self.replacing.emit()
        self._set_aside, first = self.own_document, first_workspace()
        self._switch_to(Document(History(first), first))

    def end_lesson(self) -> None:
        if document := self._set_aside:
            self.replacing.emit()
            self._set_aside = None
            self._switch_to(document)

    def _switch_to(self, document: Document) -> None:
        before, self.document = self.workspace, document
        self.changed.emit(before)
