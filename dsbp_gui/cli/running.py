"""A simulation in the foreground: a progress bar, a journal, and a clean Ctrl-C."""

import sys
from collections.abc import Mapping, Sequence
from typing import Never, Protocol

from tqdm import tqdm

from dsbp_gui.errors import InputError
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.journal import Journal
from dsbp_gui.simulation.runner import Run, Status
from dsbp_gui.simulation.tasks import Goal, Task

_SECONDS_BETWEEN_RECORDS = 0.25


class Store(Protocol):
    @property
    def counts(self) -> Mapping[str, Counts]: ...

    def record(self, results: Mapping[str, Counts]) -> None: ...


def progress_bar(total: float) -> "tqdm[Never]":
    """Shown only on a terminal."""
    layout = "{desc}{percentage:3.0f}%|{bar}| {elapsed}"
    return tqdm(total=total, bar_format=layout, disable=None, leave=False)


def run_to_the_end(
    tasks: Sequence[Task], goal: Goal, workers: int | None, store: Store | None = None
) -> tuple[Mapping[str, Counts], int]:
    """The counts and an exit status. With no `store`, a journal is kept until the run ends."""
    journal = None if store else Journal(tasks, goal)
    keeper: Store | None = store or journal
    known = keeper.counts if keeper else {}
    if shots := sum(counts.overall.shots for counts in known.values()):
        print(f"Continuing from {shots:,} shots.", file=sys.stderr)

    def record(status: Status) -> None:
        nonlocal keeper, known
        try:
            if keeper and status.counts != known:
                keeper.record(status.counts)
                known = status.counts
        except InputError as error:
            print(f"dsbp: {error} The run goes on without that file.", file=sys.stderr)
            keeper = None

    run, exit_status = Run(tasks, goal, known, workers), 0
    try:
        with progress_bar(1.0) as bar:
            while not (status := run.wait(_SECONDS_BETWEEN_RECORDS)).finished:
                bar.set_description(
                    "Preparing the decoder (compiled once)" if status.preparing else ""
                )
                bar.update(status.progress - bar.n)
                record(status)
    except KeyboardInterrupt:
        exit_status = 130
        print("Interrupted. The same command continues from these counts.", file=sys.stderr)
    finally:
        run.stop()
    status = run.wait()
    record(status)
    for task in tasks:
        if error_text := status.errors.get(task.key):
            print(
                f"dsbp: the point at ε_D = {task.channel.eps_d:g} failed: {error_text}",
                file=sys.stderr,
            )
            exit_status = exit_status or 1
    if journal and not exit_status:
        journal.discard()
    return status.counts, exit_status or int(bool(store) and not keeper)
