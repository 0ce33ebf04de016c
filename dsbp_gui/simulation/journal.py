"""The counts of an unfinished run, kept so that the same command continues it."""

import contextlib
import hashlib
from collections.abc import Iterable, Mapping

from pydantic import TypeAdapter

from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.tasks import Goal, Task
from dsbp_gui.storage import state_folder, write_atomically

_FORMAT = TypeAdapter(dict[str, Counts])


class Journal:
    """It holds totals, not increments, so nothing can be counted twice."""

    def __init__(self, tasks: Iterable[Task], goal: Goal) -> None:
        run = f"{sorted(task.key for task in tasks)}{goal}"
        self._path = state_folder() / "runs" / f"{hashlib.sha256(run.encode()).hexdigest()}.json"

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
