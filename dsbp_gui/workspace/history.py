"""Undo and redo."""

from collections import deque
from dataclasses import dataclass, replace

from dsbp_gui.simulation.counts import furthest
from dsbp_gui.workspace.state import Workspace

_DEPTH = 200


@dataclass(frozen=True)
class _Entry:
    label: str
    workspace: Workspace  # on the far side of the edit
    forgets: bool  # whether the edit threw the counts away


class History:
    """The workspace before and after each edit.

    Counts take long to gather, so they outlive undo. Only forgetting them is an edit.
    """

    def __init__(self, workspace: Workspace) -> None:
        self.present = workspace
        self._past: deque[_Entry] = deque(maxlen=_DEPTH)
        self._future: deque[_Entry] = deque()

    @property
    def undo_label(self) -> str | None:
        return self._past[-1].label if self._past else None

    @property
    def redo_label(self) -> str | None:
        return self._future[-1].label if self._future else None

    def push(self, label: str, workspace: Workspace, *, merge: bool = False) -> None:
        """Record an edit. With `merge`, a run of edits with one label is undone as one."""
        if not workspace.same_work(self.present):
            if not (merge and label == self.undo_label and not self._future):
                forgets = bool(self.present.results) and not workspace.results
                self._past.append(_Entry(label, self.present, forgets))
            self._future.clear()
        self.present = workspace

    def undo(self) -> None:
        if self._past:
            entry, results = self._past.pop(), self.present.results
            self._future.append(replace(entry, workspace=self.present))
            if entry.forgets:
                results = furthest(entry.workspace.results, results)
            self.present = replace(entry.workspace, results=results)

    def retract(self) -> None:
        self.undo()
        self._future.clear()

    def redo(self) -> None:
        if self._future:
            entry = self._future.pop()
            self._past.append(replace(entry, workspace=self.present))
            results = entry.workspace.results if entry.forgets else self.present.results
            self.present = replace(entry.workspace, results=results)
