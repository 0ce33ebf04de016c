"""Keeping a run's counts safe while it goes on: in the user's file, or else in a journal."""

import contextlib
import sys
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Protocol

from dsbp_gui.errors import InputError
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.journal import Journal
from dsbp_gui.simulation.sinter_csv import SinterFile
from dsbp_gui.simulation.tasks import Goal, Task
from dsbp_gui.storage import Locked, locked

Results = Mapping[str, Counts]


class Store(Protocol):
    """A file of the user's that holds counts."""

    path: Path

    def unsaved(self, results: Results) -> Results:
        """What a journal must hold if `results` cannot be recorded."""

    def including(self, unsaved: Results) -> Results:
        """The counts to go on from: the file's, with what such a journal holds."""

    def counts_of(self, tasks: Sequence[Task]) -> Results:
        """What the file holds for other tasks than those of this run."""

    def record(self, results: Results) -> None: ...


class Keeper:
    """The writer of a run's counts. A write that fails is tried again with the next counts."""

    def __init__(self, tasks: Sequence[Task], goal: Goal, store: Store | None) -> None:
        self._store = store
        self._journal = Journal(tasks, store.path.resolve() if store else goal)
        kept = self._journal.counts
        self.known = store.including(kept) if store else kept
        self._recorded: Results | None = None
        self._journalled = False
        self._said: set[str] = set()

    def record(self, results: Results) -> None:
        if results == self._recorded:
            return
        store, self._recorded = self._store, None
        if store:
            with self._reporting("The run goes on, and keeps trying."):
                store.record(results)
                self._journal.discard()
                self._recorded = results
                return
        self._journalled = False
        with self._reporting("For now the counts are in memory only."):
            self._journal.record(store.unsaved(results) if store else results)
            self._journalled, self._recorded = True, None if store else results

    def settle(self, results: Results) -> bool:
        """Write for the last time. If the user's file lacks counts, say so and return False."""
        self.record(results)
        if not self._store or self._recorded is not None:
            return True
        remedy = "They are kept, and the same command will write them." if self._journalled else ""
        print(f"dsbp: {self._store.path} lacks the last counts. {remedy}", file=sys.stderr)
        return False

    def discard_journal(self) -> None:
        self._journal.discard()

    @contextlib.contextmanager
    def _reporting(self, consequence: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if consequence not in self._said:
                print(f"dsbp: {error} {consequence}", file=sys.stderr)
            self._said.add(consequence)


@contextlib.contextmanager
def sinter_store(path: Path, tasks: Sequence[Task]) -> Iterator[SinterFile]:
    """A sinter file, once no other run is adding the same shots, which sinter would count twice."""
    with contextlib.ExitStack() as claims:
        for key in sorted({task.key for task in tasks}):
            try:
                claims.enter_context(locked(path, key, seconds=0))
            except Locked:
                print(
                    f"Waiting for a run that is adding the same shots to {path}. "
                    "Runs with different --seed go side by side.",
                    file=sys.stderr,
                )
                claims.enter_context(locked(path, key, seconds=-1))
        yield SinterFile(path, tasks)
