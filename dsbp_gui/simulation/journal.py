"""The counts of an unfinished run, kept so that the same command continues it."""

import contextlib
import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from pydantic import TypeAdapter

from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.tasks import Goal, Task
from dsbp_gui.storage import digest, state_folder, write_atomically

_FORMAT = TypeAdapter(dict[str, Counts])


class Journal:
    """The file of an unfinished run's counts.

    `purpose` is the run's goal, or the file that the counts are waiting to be written to.
    """

    def __init__(self, tasks: Iterable[Task], purpose: Goal | Path) -> None:
        run = f"{sorted(task.key for task in tasks)}{purpose}"
        self._path = state_folder() / "runs" / f"{digest(os.fsencode(run))}.json"

    @property
    def counts(self) -> dict[str, Counts]:
        try:
            return _FORMAT.validate_json(self._path.read_bytes())
        except (OSError, ValueError):
            return {}

    def record(self, results: Mapping[str, Counts]) -> None:
        with contextlib.suppress(OSError):  # writing reports it
            self._path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(self._path, _FORMAT.dump_json(dict(results)))

    def discard(self) -> None:
        with contextlib.suppress(OSError):
            self._path.unlink()
