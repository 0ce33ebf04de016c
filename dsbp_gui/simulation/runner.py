"""Running tasks on a pool of threads, all of them together and coarse first."""

import contextlib
import heapq
import os
import sys
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np

from dsbp_gui.decoding.validation import checked_count
from dsbp_gui.errors import Cancelled
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.estimates import estimate
from dsbp_gui.simulation.planning import Chunk, effort, next_round, progress
from dsbp_gui.simulation.tasks import Goal, Task

MAX_WORKERS = 1024
# The effort spent on a point, the point, a place in its round, and the chunk; or None, to plan.
_Job = tuple[float, int, int, Chunk | None]


def all_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def thread_count(workers: int | None) -> int:
    return all_cores() if workers is None else checked_count(workers, "workers", MAX_WORKERS)


@dataclass(frozen=True)
class Status:
    counts: Mapping[str, Counts]  # by task key; whole rounds only
    errors: Mapping[str, str]  # by task key
    progress: float
    preparing: bool  # the kernels are being loaded or compiled
    finished: bool


@dataclass
class _Progress:
    task: Task
    counts: Counts
    progress: float = 0.0
    results: list[Counts | None] | None = None
    error: str | None = None


class Run:
    """A simulation, which starts at once. Any thread may call it, and only `wait` blocks."""

    def __init__(
        self,
        tasks: Iterable[Task],
        goal: Goal,
        known: Mapping[str, Counts] | None = None,
        workers: int | None = None,
        *,
        yielding: bool = False,
    ) -> None:
        """Start the workers. If `yielding`, their low priority leaves a core to the window."""
        count = thread_count(workers)
        unique = {task.key: task for task in tasks}
        self._entries = [
            _Progress(t, (known or {}).get(key, Counts())) for key, t in unique.items()
        ]
        self._goal, self._yielding = goal, yielding
        self._changed = threading.Condition()
        self._queue: list[_Job] = [(0, index, 0, None) for index in range(len(self._entries))]
        self._busy = 0
        self._paused = False
        self._preparing = True
        self._stop = np.zeros(1, dtype=np.bool_)
        self._threads = [
            threading.Thread(target=self._work, name="simulation") for _ in range(count)
        ]
        for thread in self._threads:
            thread.start()

    def pause(self, paused: bool = True) -> None:
        with self._changed:
            self._paused = paused
            self._changed.notify_all()

    def stop(self) -> None:
        with self._changed:
            self._stop[0] = True
            self._changed.notify_all()

    def wait(self, seconds: float | None = None) -> Status:
        if alive := next((thread for thread in self._threads if thread.is_alive()), None):
            for thread in self._threads if seconds is None else [alive]:
                thread.join(seconds)
        return self.status()

    def status(self) -> Status:
        finished = not any(thread.is_alive() for thread in self._threads)
        entries = self._entries
        return Status(
            counts={entry.task.key: entry.counts for entry in entries},
            errors={entry.task.key: entry.error for entry in entries if entry.error},
            progress=sum(entry.progress for entry in entries) / max(len(entries), 1),
            preparing=self._preparing and not finished,
            finished=finished,
        )

    def _work(self) -> None:
        if self._yielding and sys.platform == "linux":  # elsewhere it would affect every thread
            with contextlib.suppress(OSError):
                os.nice(10)
        while job := self._take():
            _, index, place, chunk = job
            entry = self._entries[index]
            try:
                if entry.error is None and (chunk is None or self._run(entry, place, chunk)):
                    self._plan(index)
            except Cancelled:
                pass
            except Exception as error:  # one point's failure must not cost the others
                entry.error, entry.progress = f"{type(error).__name__}: {error}", 1.0
            finally:
                with self._changed:
                    self._busy -= 1
                    self._changed.notify_all()

    def _take(self) -> _Job | None:
        with self._changed:
            while not self._stop[0] and (self._queue or self._busy):
                if self._queue and not self._paused:
                    self._busy += 1
                    return heapq.heappop(self._queue)
                self._changed.wait()
            return None

    def _run(self, entry: _Progress, place: int, chunk: Chunk) -> bool:
        """Run a chunk, and return whether it completed its round."""
        # Imported here so that numba loads on a worker, not on the caller's thread.
        from dsbp_gui.simulation import chunks

        counts = chunks.run_chunk(entry.task, chunk, self._stop)
        with self._changed:
            self._preparing = False
            results = entry.results or []
            results[place] = counts
            if any(result is None for result in results):
                return False
        entry.counts = sum(filter(None, results), entry.counts)
        return True

    def _plan(self, index: int) -> None:
        entry = self._entries[index]
        planned = next_round(entry.task, entry.counts, self._goal)
        done = progress(estimate(entry.task, entry.counts), self._goal) if planned else 1.0
        spent = effort(entry.task, entry.counts)
        with self._changed:
            entry.progress = max(entry.progress, done)
            entry.results = [None] * len(planned)
            for place, chunk in enumerate(planned):
                heapq.heappush(self._queue, (spent, index, place, chunk))
