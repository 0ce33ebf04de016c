"""A copy of each window's unsaved work, which outlives a kill.

Each window has a file of its own and holds a lock beside it. A file whose lock can be taken belongs
to a process that is gone.
"""

import contextlib
import importlib
import uuid
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from dsbp_gui.errors import InputError
from dsbp_gui.storage import state_folder, write_atomically
from dsbp_gui.ui.documents.session import Document, Session
from dsbp_gui.workspace.saving import SUFFIX, save_workspace
from dsbp_gui.workspace.state import Workspace

_INTERVAL_MS, _PREPARING_MS = 1000, 250
_LARGE = 2000  # variables
_MOST_WAITS = 10


@dataclass(frozen=True)
class Slot:
    file: Path
    lock: QLockFile

    @property
    def origin(self) -> Path:
        """The file that holds the path that the work was last saved to."""
        return self.file.with_suffix(".origin")

    @property
    def digest(self) -> Path:
        """The file that holds the digest that the file at that path had."""
        return self.file.with_suffix(".digest")


def abandoned_autosaves() -> list[Slot]:
    slots = map(_slot, sorted((state_folder() / "autosave").glob(f"*{SUFFIX}")))
    return [slot for slot in slots if slot.lock.tryLock(0)]


class Autosave(QObject):
    def __init__(
        self, session: Session, document: Callable[[], Document | None], recovered: Slot | None
    ) -> None:
        """`document` gives the one to keep a copy of, if there is one at present."""
        super().__init__(session)
        self._session, self._document = session, document
        self._slot = recovered or _slot(state_folder() / "autosave" / f"{uuid.uuid4().hex}{SUFFIX}")
        # One thread, so that writes land in order.
        self._writer = ThreadPoolExecutor(1, thread_name_prefix="autosave")
        self._writing: Future[None] | None = None
        self._written: Workspace | None = None
        self._seen: Workspace | None = None
        self._waits = 0  # intervals for which the copy has been put off
        self._warned = False
        self._timer = QTimer(self, interval=_INTERVAL_MS)
        self._timer.timeout.connect(self.save)
        self._timer.start()
        QTimer.singleShot(_PREPARING_MS, self, self._prepare)

    def _prepare(self) -> None:
        """Import the reader that checks each copy now, and not in the midst of the first edits."""
        if self._timer.isActive():
            self._writer.submit(importlib.import_module, "dsbp_gui.workspace.opening")

    def restore(self) -> None:
        """Open the copy. If that fails, move it out of the way and raise InputError."""
        from dsbp_gui.workspace.opening import open_workspace  # slow to import, so not at start-up

        slot, origin, digest = self._slot, "", ""
        with contextlib.suppress(OSError):
            origin = slot.origin.read_text("utf-8", "surrogateescape")
            digest = slot.digest.read_text("ascii", "replace")
        try:
            workspace = open_workspace(slot.file)
        except InputError as error:
            kept = slot.file.replace(slot.file.with_suffix(".unreadable"))
            raise InputError(
                f"Unsaved work could not be restored. {error} It is kept as {kept}."
            ) from error
        self._session.load(workspace, Path(origin) if origin else None, digest, recovered=True)

    def save(self) -> None:
        if self._writing and not self._writing.done():
            return
        if self._writing and (error := self._writing.exception()):
            self._written = None
            if not self._warned:
                self._session.noticed.emit(f"Autosave is not working. {error}")
            self._warned = True
        document, self._writing = self._document(), None
        wanted = document.history.present if document and document.modified else None
        is_moving, self._seen = wanted is not self._seen, wanted
        if is_moving and wanted and self._can_wait(wanted):
            self._waits += 1
        elif wanted is not self._written:
            self._written, self._waits = wanted, 0
            origin = (document.path, document.digest) if document else (None, "")
            self._writing = self._writer.submit(self._write, wanted, *origin)

    def close(self) -> None:
        """Delete the copy, since the user has saved the work or let it go."""
        self._timer.stop()
        self._writer.shutdown()
        self._write(None, None)
        self._slot.lock.unlock()

    def _can_wait(self, workspace: Workspace) -> bool:
        """Whether the copy waits for a pause, since writing much slows the window."""
        written = self._written
        if written and workspace.same_work(written):
            return True
        is_counting = written and workspace.same_work(replace(written, results=workspace.results))
        return bool(is_counting or _is_large(workspace)) and self._waits < _MOST_WAITS

    def _write(self, workspace: Workspace | None, path: Path | None, digest: str = "") -> None:
        slot = self._slot
        if workspace is None:
            for file in (slot.file, slot.origin, slot.digest):
                with contextlib.suppress(OSError):
                    file.unlink()
            return
        slot.file.parent.mkdir(parents=True, exist_ok=True)
        if not slot.lock.isLocked():
            slot.lock.tryLock(0)
        write_atomically(slot.origin, str(path or "").encode(errors="surrogateescape"))
        write_atomically(slot.digest, digest.encode())
        # Reading a large code back would slow the window for seconds.
        save_workspace(workspace, slot.file, read_back=not _is_large(workspace))


def _is_large(workspace: Workspace) -> bool:
    return workspace.model.variables > _LARGE


def _slot(file: Path) -> Slot:
    lock = QLockFile(str(file.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only when its process is gone, however old
    return Slot(file, lock)
