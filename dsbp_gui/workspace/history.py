"""Undo and redo."""

from collections import deque
from dataclasses import replace

from dsbp_gui.workspace.state import Workspace

_DEPTH = 200


class History:
    def __init__(self, workspace: Workspace) -> None:
        self.present = workspace
        self._past: deque[tuple[str, Workspace]] = deque(maxlen=_DEPTH)
        self._future: deque[tuple[str, Workspace]] = deque()

    @property
    def undo_label(self) -> str | None:
        return self._past[-1][0] if self._past else None

    @property
    def redo_label(self) -> str | None:
        return self._future[-1][0] if self._future else None

    def push(self, label: str, workspace: Workspace, *, merge: bool = False) -> None:
        """With `merge`, a run of edits with one label, such as typing, is undone as one."""
        if not workspace.same_work(self.present):
            if not (merge and label == self.undo_label and not self._future):
                self._past.append((label, self.present))
            self._future.clear()
        self.present = workspace

    def undo(self) -> None:
        self._move(self._past, self._future)

    def redo(self) -> None:
        self._move(self._future, self._past)

    def _move(
        self, source: deque[tuple[str, Workspace]], sink: deque[tuple[str, Workspace]]
    ) -> None:
        if source:
            label, workspace = source.pop()
            sink.append((label, self.present))
            self.present = replace(workspace, results=self.present.results)
