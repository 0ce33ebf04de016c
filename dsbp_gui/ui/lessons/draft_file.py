"""The lesson that is being built: its file, and a copy that outlives a kill."""

import contextlib
import uuid
from pathlib import Path

from PySide6.QtCore import QLockFile
from PySide6.QtWidgets import QMessageBox, QWidget

from dsbp_gui.errors import InputError
from dsbp_gui.formats.text import decode_text, read_file
from dsbp_gui.storage import digest, write_atomically
from dsbp_gui.ui.lessons.desk import copies_folder
from dsbp_gui.ui.widgets import dialogs
from dsbp_gui.workspace.lesson_drafts import LessonDraft
from dsbp_gui.workspace.lessons import parse_lesson


class DraftFile:
    def __init__(self, window: QWidget) -> None:
        self._window = window
        self.draft = LessonDraft()
        self.path: Path | None = None
        self._saved, self._digest = self.draft.document, ""
        self._copy = copies_folder() / f"{uuid.uuid4().hex}.toml"
        self._lock = _lock_of(self._copy)

    @property
    def modified(self) -> bool:
        return self.draft.document != self._saved

    def clear(self) -> None:
        self._adopt(LessonDraft(), None, "")

    def open(self, path: Path) -> str:
        """Take up a lesson's file, or raise InputError. Returns a remark, or ""."""
        content = read_file(path)
        parse_lesson(text := decode_text(content), path.name)
        draft = LessonDraft.read(text)
        if text.count("#") > draft.text.count("#"):
            self._adopt(draft, None, "")
            return f"The comments in {path.name} cannot be kept, so Save will ask for a name."
        self._adopt(draft, path, digest(content))
        return ""

    def save(self, *, ask: bool = False) -> bool:
        """Returns whether it was saved. Raises InputError if the lesson is not complete."""
        self.draft.lesson()
        path, title = self.path, "Save the lesson"
        if path and path.exists() and digest(read_file(path)) != self._digest:
            ask, title = True, f"{path.name} has changed on disk. Save this lesson as"
        if ask or not path:
            name = self.draft.title or "lesson"
            path = dialogs.ask_where_to_save(self._window, title, name, {".toml": "Lesson"})
        if not path:
            return False
        write_atomically(path, content := self.draft.text.encode(errors="replace"))
        self._adopt(self.draft, path, digest(content))
        return True

    def may_discard(self) -> bool:
        if not self.modified:
            return True
        name = f"the lesson {self.path.name}" if self.path else "the lesson that you are building"
        answer = dialogs.ask_to_save(self._window, name)
        if answer == QMessageBox.StandardButton.Save:
            return self.save()
        return answer == QMessageBox.StandardButton.Discard

    def keep_copy(self) -> None:
        if not self.modified:
            self.drop_copy()
            return
        with contextlib.suppress(OSError):  # writing says what is wrong
            self._copy.parent.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        write_atomically(self._copy, self.draft.text.encode(errors="replace"))

    def drop_copy(self) -> None:
        with contextlib.suppress(OSError):
            self._copy.unlink()
        self._lock.unlock()

    def recover(self) -> bool:
        """Take up a draft that a process which is gone left unsaved, if there is one."""
        for path in sorted(copies_folder().glob("*.toml")):
            if (lock := _lock_of(path)).tryLock(0):
                self._copy, self._lock = path, lock
                try:
                    self.draft = LessonDraft.read(decode_text(read_file(path)))
                except (ValueError, KeyError) as error:
                    kept = path.replace(path.with_suffix(".unreadable"))
                    raise InputError(f"An unsaved lesson cannot be read. It is {kept}.") from error
                return True
        return False

    def _adopt(self, draft: LessonDraft, path: Path | None, content_digest: str) -> None:
        self.draft, self.path = draft, path
        self._saved, self._digest = draft.document, content_digest
        self.drop_copy()


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # it holds for as long as its process lives
    return lock
