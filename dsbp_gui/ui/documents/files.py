"""Opening and saving: workspaces, check matrices and lessons, however they arrive."""

import os
import re
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from dsbp_gui.codes.code import AnticommutingRows, CheckMatrix
from dsbp_gui.errors import InputError
from dsbp_gui.formats.events import files_of_shots, is_shot_list
from dsbp_gui.formats.opening import codes_among, open_files, open_text
from dsbp_gui.formats.readings import Reading, Unsettled, has_rivals
from dsbp_gui.formats.runs import holds_run
from dsbp_gui.formats.text import read_file
from dsbp_gui.models.catalogue import catalogue_model, is_catalogue_name
from dsbp_gui.storage import digest, locked
from dsbp_gui.ui.app.commands import Commands
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.readings import WHICH, ReadingsDialog
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.documents.typed_text import TypedText
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.wording import listing
from dsbp_gui.workspace import drafting, edits
from dsbp_gui.workspace.hand_in_names import is_hand_in
from dsbp_gui.workspace.links import folder_of
from dsbp_gui.workspace.merging import merged
from dsbp_gui.workspace.own_models import with_own_model
from dsbp_gui.workspace.saving import SUFFIX, is_workspace, save_workspace
from dsbp_gui.workspace.shared_pages import is_page, open_page
from dsbp_gui.workspace.state import END, Workspace, first_workspace

_RECENT = "File/Open recent"
_PASTED = "pasted code"
_LIT_DETECTORS = re.compile(r"(?i)(?:shot|[DL][0-9]+)(?:[ \t,;]+[DL][0-9]+)*")
_PATIENCE = 0.03


class Files(QObject):
    lesson_wanted = Signal(object)  # its path
    results_wanted = Signal(object)  # the paths of hand-ins
    events_wanted = Signal(object)  # the paths of detection events and their observables
    run_wanted = Signal(object)  # the path of a recorded run
    shots_pasted = Signal(str)
    window_wanted = Signal(object)  # the sources of the document to open in it

    def __init__(
        self, window: QWidget, session: Session, commands: Commands, typed: TypedText
    ) -> None:
        super().__init__(window)
        self._typed = typed
        self._window, self._session, self.job = window, session, Job(self)
        # Files of events and recorded runs wait for the model that they came with.
        self._waiting: list[Path] = []
        add = partial(commands.add, "File")
        add(
            "New workspace",
            "Start again from the first screen",
            partial(self._adopt, first_workspace(), None),
            "Ctrl+N",
        )
        self.open_action = add(
            "Open…",
            "Open a workspace, an exported page, a check matrix or an Hx and Hz pair, a Stim "
            "circuit, detection events, or a run that your own decoder recorded",
            self._ask_to_open,
            "Ctrl+O",
            short="Open…",
        )
        self._offered: tuple[list[Reading], list[Path]] = ([], [])
        self._reread = add(
            "Read it another way…",
            "Choose another reading of the matrix that was opened last",
            self._offer_again,
        )
        self._reread.setEnabled(False)
        self._recent = commands.menu(_RECENT)
        self._recent.aboutToShow.connect(self._list_recent)
        add("Save", "Save the workspace", self.save, "Ctrl+S")
        add("Save as…", "Save the workspace under another name", self.save_as, "Ctrl+Shift+S")
        commands.add(
            "Edit",
            "Paste a code",
            "Open the check matrix, circuit or lit detectors on the clipboard",
            lambda: self.open_data(QApplication.clipboard().mimeData()),
            "Ctrl+V",
        )

    def open_sources(self, sources: Sequence[str | Path]) -> None:
        """Open the first document here, and each further one in a window of its own."""
        paths = [*map(Path, sources)]
        if paths and all(is_hand_in(path.name) for path in paths):
            self.results_wanted.emit(paths)
            return
        self._waiting = list(dict.fromkeys([*filter(holds_run, paths), *files_of_shots(paths)]))
        sources = [source for source in sources if Path(source) not in self._waiting]
        if not sources:
            self._open_waiting_files()
        elif len(sources) > 1:
            self._session.noticed.emit("Opening…")
            self.job.start(lambda _: _documents(sources), self._open_each, patience=_PATIENCE)
        else:
            self.open_document(sources)

    def open_document(self, sources: Sequence[str | Path]) -> None:
        """Open one workspace, page, lesson, catalogue name or matrix, or an Hx and Hz pair."""
        paths = [Path(source) for source in sources]
        if isinstance(sources[0], str) and is_catalogue_name(sources[0]):
            self._open_code(partial(_from_catalogue, sources[0]), [])
        elif paths[0].suffix.lower() == ".toml":
            self.lesson_wanted.emit(paths[0])
        elif is_page(paths[0]):
            self._open_page(paths[0])
        elif is_workspace(paths[0]):
            self._open_workspace(paths[0])
        else:
            self._open_code(partial(open_files, paths), paths)

    def take_over(self, path: Path) -> None:
        """Open a workspace that a script has handed over in a temporary file, and remove that."""
        try:
            self._session.load(_read_workspace(path)[0], None)
            path.unlink()
        except (InputError, OSError) as error:
            self._complain(str(error))

    def _open_each(self, documents: list[Sequence[str | Path]]) -> None:
        self._session.noticed.emit("")
        self.open_document(documents[0])
        for document in documents[1:]:
            self.window_wanted.emit(document)

    def open_data(self, data: QMimeData | None) -> None:
        """Open what was dropped or pasted."""
        if data and (
            paths := [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
        ):
            self.open_sources(paths)
        elif data and _LIT_DETECTORS.fullmatch(data.text().strip()):
            self._use_shot(data.text())
        elif data and is_shot_list(data.text()):
            self.shots_pasted.emit(data.text())
        elif data and data.text().strip():
            self._waiting = []
            self._open_code(partial(open_text, data.text(), _PASTED), [])
        else:
            self._session.noticed.emit("There is no text or file to open.")

    def _use_shot(self, text: str) -> None:
        session = self._session
        try:
            session.edit("paste shot", edits.with_syndrome(session.workspace, text), step=END)
            session.wanted.emit("decode")
        except InputError as error:
            complaint = f"These look like lit detectors. {error}"
            if not session.workspace.model.names_observables:
                complaint += " Open their circuit first."
            self._complain(complaint)

    def _open_waiting_files(self) -> None:
        waiting, self._waiting = self._waiting, []
        runs = [path for path in waiting if holds_run(path)]
        if len(runs) > 1:
            self._complain(f"Open one recorded run at a time, not {listing(p.name for p in runs)}.")
        elif runs:
            self.run_wanted.emit(runs[0])
        if events := [path for path in waiting if path not in runs]:
            self.events_wanted.emit(events)

    def save(self) -> bool:
        path = self._session.document.path
        return self._save_to(path) if path else self.save_as()

    def save_as(self) -> bool:
        self._typed.take()  # it may be the code's name
        name = self._session.workspace.model.name
        path = dialogs.ask_where_to_save(
            self._window, "Save the workspace", name, {SUFFIX: "dsbp-gui workspace"}
        )
        return path is not None and self._save_to(path)

    def may_discard(self) -> bool:
        """Whether the window's work may go. Any lesson ends first, to bring that work back."""
        return self.leave_lesson() and self._is_saved_or_let_go()

    def leave_lesson(self) -> bool:
        """End any lesson, unless the user would rather stay with their changes to it."""
        if not self._may_drop_lesson():
            return False
        self._session.end_lesson()
        return True

    def may_begin_lesson(self) -> bool:
        """Whether a lesson may take the window. It first applies whatever is being typed."""
        if self._session.in_lesson:
            return self._may_drop_lesson()
        refused = self._typed.take()
        return not refused or dialogs.ask_to_go_on(self._window, refused)

    def _may_drop_lesson(self) -> bool:
        return self._session.saved_lesson is None or self._is_saved_or_let_go()

    def _is_saved_or_let_go(self) -> bool:
        refused, document = self._typed.take(), self._session.document
        if not document.modified:
            return not refused or dialogs.ask_to_go_on(self._window, refused)
        name = document.path.name if document.path else "this workspace"
        answer = dialogs.ask_to_save(self._window, name, refused)
        if answer == QMessageBox.StandardButton.Save:
            return self.save()
        return answer == QMessageBox.StandardButton.Discard

    def _save_to(self, path: Path) -> bool:
        """Save the workspace. If another writer has changed its file, the user says what to do."""
        session, path, refused = self._session, path.absolute(), self._typed.take()
        own_path = session.document.path
        expected = session.document.digest if own_path and _is_same(path, own_path) else None
        merging, shot = False, session.workspace.decoding_inputs
        try:
            while True:
                with locked(path):
                    theirs = read_file(path) if expected is not None and path.exists() else None
                    if theirs is None or merging or digest(theirs) == expected:
                        if merging and theirs is not None:
                            self._merge(theirs, path)
                        written = save_workspace(session.workspace, path)
                        break
                # Asked without the lock, so that a run which is writing the file can go on.
                match dialogs.ask_about_changed_file(self._window, path.name):
                    case "merge":
                        merging = True
                    case "replace":
                        expected = None
                    case answer:
                        return answer == "elsewhere" and self.save_as()
        except InputError as error:
            self._complain(f"{error} Nothing was changed, and your work is still open.")
            return False
        session.mark_saved(path, written)
        session.preferences.remember_file(path)
        notes = [refused] if refused else []
        if session.workspace.decoding_inputs != shot:
            notes.append("You had not changed the Decode tab, so it now shows the file's shot.")
        verb = "Merged and saved" if merging else "Saved"
        session.noticed.emit(" ".join([f"{verb} {path.name if notes else path}.", *notes]))
        return True

    def _merge(self, content: bytes, path: Path) -> None:
        session = self._session
        both = merged(session.document.saved, session.workspace, _parsed(content, path))
        session.edit("merge", both, step=both.step)

    def _ask_to_open(self) -> None:
        self.open_sources(
            dialogs.ask_for_files(
                self._window, "Open a workspace, a check matrix, a circuit or shots"
            )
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
            lambda found: self._adopt(found[0], path.absolute(), found[1]),
            self._complain,
            patience=_PATIENCE,
        )

    def _open_page(self, path: Path) -> None:
        """Open a page's shot as a new document, so that saving never writes over the page."""

        def read(_: object) -> Workspace:
            workspace = open_page(path)
            workspace.model.prepared()
            return workspace

        def adopt(workspace: Workspace) -> None:
            if self.may_discard():
                self._session.load(workspace, None)
                self._session.preferences.remember_file(path.absolute())
                self._session.wanted.emit("decode")
                self._session.noticed.emit(f"Opened the shot of {path.name} as a new workspace.")
                self._open_waiting_files()

        self.job.start(read, adopt, self._complain, patience=_PATIENCE)

    def _adopt(self, workspace: Workspace, path: Path | None, content_digest: str = "") -> None:
        if self.may_discard():
            self._session.load(workspace, path, content_digest)
            if path:
                self._session.preferences.remember_file(path)
                self._open_waiting_files()

    def _open_code(self, read: Callable[[], list[Reading]], paths: list[Path]) -> None:
        def work(_: object) -> Callable[[], None]:
            try:
                readings, unsettled = read(), None
            except Unsettled as error:
                readings, unsettled = error.readings, error
            except AnticommutingRows as error:
                return partial(self._use_as_draft, error.matrix, paths)
            for reading in readings:
                reading.model.prepared()
            return partial(self._offer, readings, unsettled, paths)

        self._session.noticed.emit("Opening…")
        self.job.start(work, lambda show: show(), self._complain, patience=_PATIENCE)

    def _use_as_draft(self, matrix: CheckMatrix, paths: list[Path]) -> None:
        session, name = self._session, paths[0].stem if paths else _PASTED
        if not self.leave_lesson():
            return
        session.edit("open draft", drafting.with_mistyped(session.workspace, matrix, name))
        session.wanted.emit("code")
        session.noticed.emit(f"Opened {name} as a draft, to be corrected.")

    def _offer(
        self, readings: list[Reading], unsettled: Unsettled | None, paths: list[Path]
    ) -> None:
        self._offered = (readings, paths)
        self._reread.setEnabled(len(readings) > 1)
        if not (unsettled or has_rivals(readings)):
            self._use(paths, readings[0], unasked=True)
            return

        def find_partner() -> None:
            if other := dialogs.ask_for_files(self._window, "Open the other half of the code")[:1]:
                self.open_document([*paths, *other])

        self._session.noticed.emit("")
        correct = None
        if unsettled and unsettled.draft:
            correct = partial(self._use_as_draft, unsettled.draft, paths)
        wants_partner = unsettled and unsettled.needs_partner and paths
        ReadingsDialog(
            self._window,
            str(unsettled or WHICH),
            readings,
            partial(self._use, paths),
            find_partner if wants_partner else None,
            correct,
        ).open()

    def _offer_again(self) -> None:
        readings, paths = self._offered
        ReadingsDialog(self._window, WHICH, readings, partial(self._use, paths)).open()

    def _use(self, paths: list[Path], reading: Reading, *, unasked: bool = False) -> None:
        session, model = self._session, reading.model
        if not self.leave_lesson():
            return
        opened, document = with_own_model(session.workspace, model), session.document
        if (
            model.name == _PASTED
            or document.path
            or document.modified
            or document.history.undo_label
        ):
            session.edit("open code", opened)
        else:  # a fresh window and a code that is stored elsewhere: nothing to save yet
            session.load(opened, None)
        told = f"{reading.reason} {reading.remark}".strip()
        session.noticed.emit(f"Opened {opened.model.name}, {model.summary}.")
        if told and unasked:
            if self._reread.isEnabled():
                told += " File ▸ Read it another way… has the other readings."
            session.remarked.emit(
                f"{listing(path.name for path in paths) or 'The pasted text'}: taken as "
                f"{reading.description}. {told}"
            )
        session.wanted.emit("graph")
        for path in paths[:1]:
            session.preferences.remember_file(path)
        self._open_waiting_files()

    def _complain(self, text: str) -> None:
        self._session.noticed.emit("")
        dialogs.complain(self._window, text)


def _from_catalogue(name: str) -> list[Reading]:
    return [Reading("catalogue", "from the catalogue", catalogue_model(name))]


def _documents(sources: Sequence[str | Path]) -> list[Sequence[str | Path]]:
    def is_matrix(source: str | Path) -> bool:
        path, is_name = Path(source), isinstance(source, str) and is_catalogue_name(source)
        return not (
            is_name or path.suffix.lower() == ".toml" or is_workspace(path) or is_page(path)
        )

    unique = list(dict.fromkeys(sources))
    codes = {files[0]: files for files in codes_among([Path(s) for s in unique if is_matrix(s)])}
    return [
        codes[Path(source)] if is_matrix(source) else [source]
        for source in unique
        if Path(source) in codes or not is_matrix(source)
    ]


def _is_same(first: Path, second: Path) -> bool:
    return os.path.normcase(os.path.realpath(first)) == os.path.normcase(os.path.realpath(second))


def _read_workspace(path: Path) -> tuple[Workspace, str]:
    content = read_file(path)
    workspace = _parsed(content, path)
    workspace.model.prepared()
    return workspace, digest(content)


def _parsed(content: bytes, path: Path) -> Workspace:
    from dsbp_gui.workspace.opening import parse_workspace  # slow to import, so not at start-up

    return parse_workspace(content, path.name, folder_of(path))
