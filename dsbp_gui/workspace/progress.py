"""How far a student has come in a lesson or a puzzle, kept for the next time that it is opened."""

from contextlib import suppress
from pathlib import Path

from pydantic import Field, NonNegativeInt, PositiveInt

from dsbp_gui.errors import InputError
from dsbp_gui.storage import digest, state_folder, write_atomically
from dsbp_gui.workspace.hand_ins import Item
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.saving import SUFFIX, save_workspace
from dsbp_gui.workspace.schema import Strict
from dsbp_gui.workspace.state import Workspace


class Progress(Strict):
    version: int = 1
    page: NonNegativeInt = 0
    finished: bool = False
    attempt: PositiveInt = 1
    items: dict[int, Item] = Field(default_factory=dict)  # by step or round, from 0

    def afresh(self) -> "Progress":
        return Progress(attempt=self.attempt + 1)


class ProgressFile:
    def __init__(self, subject: str) -> None:
        """`subject` is any text that tells this lesson or puzzle from all others."""
        name = digest(subject.encode(errors="replace"))[:24]
        self._path = state_folder() / "progress" / f"{name}.json"

    def read(self) -> Progress:
        try:
            return Progress.model_validate_json(self._path.read_bytes())
        except (OSError, ValueError):
            return Progress()

    def write(self, progress: Progress) -> None:
        with suppress(OSError):  # writing says what is wrong
            self._path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self._path, progress.model_dump_json().encode())

    def workspace_at(self, page: int) -> Workspace | None:
        """The workspace with which the student came to a page, if it was kept."""
        try:
            return open_workspace(self._workspace_path(page))
        except InputError:
            return None

    def keep_workspace(self, page: int, workspace: Workspace) -> None:
        path = self._workspace_path(page)
        save_workspace(workspace, path)
        for other in path.parent.glob(f"{self._path.stem}-*{SUFFIX}"):
            if other != path:
                with suppress(OSError):
                    other.unlink()

    def _workspace_path(self, page: int) -> Path:
        return self._path.with_name(f"{self._path.stem}-{page}{SUFFIX}")
