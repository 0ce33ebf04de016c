"""Opening and saving: workspaces, check matrices and lessons, however they arrive."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from dsbp_gui.codes.catalogue import catalogue_code, is_catalogue_name
from dsbp_gui.codes.code import AnticommutingRows, Code
from dsbp_gui.errors import InputError
from dsbp_gui.formats.opening import Reading, Unsettled, open_files, open_text
from dsbp_gui.ui import dialogs
from dsbp_gui.ui.commands import Commands
from dsbp_gui.ui.jobs import Job
from dsbp_gui.ui.readings import ReadingsDialog
from dsbp_gui.ui.session import Session
from dsbp_gui.workspace import drafting, edits
from dsbp_gui.workspace.saving import SUFFIX, is_workspace, save_workspace
from dsbp_gui.workspace.state import Workspace, first_workspace

_RECENT = "File/Open recent"
_PASTED = "pasted code"
_PATIENCE = 0.03


class Files(QObject):
    lesson_wanted = Signal(object)  # its path

    def __init__(self, window: QWidget, session: Session, commands: Commands) -> None:
        super().__init__(window)
        self._window, self._session, self.job = window, session, Job(self)
        add = partial(commands.add, "File")
        add(
            "New workspace",
            "Start again from the first screen",
            partial(self._adopt, first_workspace(), None),
            "Ctrl+N",
        )
        self.open_action = add(
            "Open…",
            "Open a workspace, a check matrix, or an Hx and Hz pair",
            self._ask_to_open,
            "Ctrl+O",
            short="Open…",
        )
        self._recent = commands.menu(_RECENT)
        self._recent.aboutToShow.connect(self._list_recent)
        add("Save", "Save the workspace", self.save, "Ctrl+S")
        add("Save as…", "Save the workspace under another name", self.save_as, "Ctrl+Shift+S")
        commands.add(
            "Edit",
            "Paste a code",
            "Open the check matrix that is on the clipboard",
            lambda: self.open_data(QApplication.clipboard().mimeData()),
            "Ctrl+V",
        )

    def open_sources(self, sources: Sequence[str | Path]) -> None:
        """Workspaces, lessons and catalogue names stand alone; other files make one code."""
        matrices = []
        for source in sources:
            path = Path(source)
            if isinstance(source, str) and is_catalogue_name(source):
                self._open_code(partial(_from_catalogue, source), [])
            elif path.suffix.lower() == ".toml":
                self.lesson_wanted.emit(path)
            elif is_workspace(path):
                self._open_workspace(path)
            else:
                matrices.append(path)
        if matrices:
            self._open_code(partial(open_files, matrices), matrices)

    def open_data(self, data: QMimeData | None) -> None:
        """What was dropped or pasted."""
        if data and (
            paths := [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
        ):
            self.open_sources(paths)
        elif data and data.text().strip():
            self._open_code(partial(open_text, data.text(), _PASTED), [])
        else:
            self._session.noticed.emit("There is no text or file to open.")

    def save(self) -> bool:
        path = self._session.document.path
        return self._save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        name = self._session.workspace.code.name
        path = dialogs.ask_where_to_save(
            self._window, "Save the workspace", name, {SUFFIX: "dsbp-gui workspace"}
        )
        return path is not None and self._save_to(path)

    def may_discard(self) -> bool:
        """Ends any lesson, so that the question is about the user's own work."""
        self._session.take_back()
        document = self._session.document
        if not document.modified:
            return True
        answer = dialogs.ask_to_save(
            self._window, document.path.name if document.path else "this workspace"
        )
        return (
            self.save()
            if answer == QMessageBox.StandardButton.Save
            else answer == QMessageBox.StandardButton.Discard
        )

    def _save_to(self, path: Path) -> bool:
        try:
            save_workspace(self._session.workspace, path)
        except InputError as error:
            self._complain(f"{error} Nothing was changed, and your work is still open.")
            return False
        self._session.mark_saved(path.absolute())
        self._session.preferences.remember_file(path)
        self._session.noticed.emit(f"Saved {path}.")
        return True

    def _ask_to_open(self) -> None:
        self.open_sources(
            dialogs.ask_for_files(self._window, "Open a workspace, a check matrix, or Hx and Hz")
        )

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in self._session.preferences.recent_files:
            self._recent.addAction(str(path).replace("&", "&&"), partial(self.open_sources, [path]))
        if self._recent.isEmpty():
            self._recent.addAction("Nothing yet").setEnabled(False)

    def _open_workspace(self, path: Path) -> None:
        self.job.start(
            lambda _: _read_workspace(path),
            lambda workspace: self._adopt(workspace, path.absolute()),
            self._complain,
            patience=_PATIENCE,
        )

    def _adopt(self, workspace: Workspace, path: Path | None) -> None:
        if self.may_discard():
            self._session.load(workspace, path)
            if path:
                self._session.preferences.remember_file(path)

    def _open_code(self, read: Callable[[], list[Reading]], paths: list[Path]) -> None:
        def work(_: object) -> Callable[[], None]:
            try:
                readings, doubt = read(), None
            except Unsettled as error:
                readings, doubt = error.readings, error
            except AnticommutingRows as error:
                return partial(self._use_as_draft, drafting.matrix_text(error.matrix), str(error))
            for reading in readings:
                reading.code.prepared()
            return partial(self._offer, readings, doubt, paths)

        self._session.noticed.emit("Opening…")
        self.job.start(work, lambda show: show(), self._complain, patience=_PATIENCE)

    def _use_as_draft(self, text: str, reason: str) -> None:
        session = self._session
        session.take_back()
        session.edit("open draft", drafting.with_text(session.workspace, text))
        session.wanted.emit("code")
        session.noticed.emit(f"{reason} It is open as a draft, to be corrected.")

    def _offer(self, readings: list[Reading], doubt: Unsettled | None, paths: list[Path]) -> None:
        use = partial(self._use, paths)
        if len(readings) == 1 and not doubt:
            use(readings[0].code)
            return

        def find_partner() -> None:
            if other := dialogs.ask_for_files(self._window, "Open the other half of the code")[:1]:
                self.open_sources([*paths, *other])

        self._session.noticed.emit("")
        question = str(
            doubt or "This can be read in more than one way. The first is the usual one."
        )
        wants_partner = doubt and doubt.needs_partner and paths
        ReadingsDialog(
            self._window, question, readings, use, find_partner if wants_partner else None
        ).open()

    def _use(self, paths: list[Path], code: Code) -> None:
        session = self._session
        session.take_back()
        opened, document = edits.with_own_code(session.workspace, code), session.document
        if (
            code.name == _PASTED
            or document.path
            or document.modified
            or document.history.undo_label
        ):
            session.edit("open code", opened)
        else:  # a fresh window and a code that is stored elsewhere: nothing to save yet
            session.load(opened, None)
        session.noticed.emit(f"Opened {code.name}, {code.parameters}.")
        session.wanted.emit("graph")
        for path in paths[:1]:
            session.preferences.remember_file(path)

    def _complain(self, text: str) -> None:
        self._session.noticed.emit("")
        dialogs.complain(self._window, text)


def _from_catalogue(name: str) -> list[Reading]:
    return [Reading("catalogue", "from the catalogue", catalogue_code(name))]


def _read_workspace(path: Path) -> Workspace:
    from dsbp_gui.workspace.opening import open_workspace  # slow to import, so not at start-up

    workspace = open_workspace(path)
    workspace.code.prepared()
    return workspace
