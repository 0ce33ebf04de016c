"""A simulation in the foreground: a progress bar, and a clean Ctrl-C."""

import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Never

from tqdm import tqdm

from dsbp_gui.cli.keeping import Keeper, Results, Store
from dsbp_gui.simulation.runner import Run
from dsbp_gui.simulation.tasks import Goal, Task

_SECONDS_BETWEEN_RECORDS = 0.25
# Bars are updated steadily, so they need no thread to watch them, which would never end.
tqdm.monitor_interval = 0


def progress_bar(total: float) -> "tqdm[Never]":
    """A progress bar, which is shown only on a terminal."""
    layout = "{desc}{percentage:3.0f}%|{bar}| {elapsed}"
    return tqdm(total=total, bar_format=layout, disable=None, leave=False)


@contextmanager
def run_to_the_end(
    tasks: Sequence[Task], goal: Goal, workers: int | None, store: Store | None = None
) -> Iterator[tuple[Results, int]]:
    """The counts and an exit status. The journal stays until the caller has written its output."""
    keeper = Keeper(tasks, goal, store)
    if shots := sum(counts.overall.shots for counts in keeper.known.values()):
        print(f"Continuing from {shots:,} shots.", file=sys.stderr)

    run, exit_status = Run(tasks, goal, keeper.known, workers), 0
    try:
        with progress_bar(1.0) as bar:
            while not (status := run.wait(_SECONDS_BETWEEN_RECORDS)).finished:
                bar.set_description(
                    "Preparing the decoder (compiled once)" if status.preparing else ""
                )
                bar.update(status.progress - bar.n)
                with _interrupt_held_back():
                    keeper.record(status.counts)
    except KeyboardInterrupt:
        exit_status = 130
        print("Interrupted. The same command continues from these counts.", file=sys.stderr)
    finally:
        run.stop()
    status = run.wait()
    with _interrupt_held_back():
        is_kept = keeper.settle(status.counts)
    for task in tasks:
        if error_text := status.errors.get(task.key):
            print(
                f"dsbp: the point at {task.level_text} failed: {error_text}",
                file=sys.stderr,
            )
    if not exit_status and (status.errors or not is_kept):
        exit_status = 1
    yield status.counts, exit_status
    if not exit_status:
        keeper.discard_journal()


@contextmanager
def _interrupt_held_back() -> Iterator[None]:
    """Delay Ctrl-C, which between a write and the note of it would have it made twice."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    pressed: list[object] = []
    usual = signal.signal(signal.SIGINT, lambda *arguments: pressed.append(arguments))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, usual)
    if pressed:
        signal.raise_signal(signal.SIGINT)
