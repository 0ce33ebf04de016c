"""Direct counts in sinter's CSV format, whose rows are increments that merge by `strong_id`."""

import csv
import io
import json
from collections.abc import Iterable, Mapping
from pathlib import Path

from dsbp_gui.decoding.verdicts import Verdict
from dsbp_gui.errors import InputError
from dsbp_gui.formats.text import decode_text, read_file
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.simulation.export import csv_text
from dsbp_gui.simulation.tasks import Task
from dsbp_gui.storage import write_atomically

_COLUMNS = (
    *("shots", "errors", "discards", "seconds"),
    *("decoder", "strong_id", "json_metadata", "custom_counts"),
)


def sinter_text(tasks: Iterable[Task], results: Mapping[str, Counts]) -> str:
    """A whole file, with one row for each direct task that has shots."""
    unique = {task.key: task for task in tasks if task.key in results}
    tallies = ((task, results[key].direct) for key, task in unique.items())
    return csv_text(
        _COLUMNS, [_row(task, tally, Tally()) for task, tally in tallies if tally.shots]
    )


class SinterFile:
    """A file that grows by increments, and whose counts a later run continues."""

    def __init__(self, path: Path, tasks: Iterable[Task]) -> None:
        self._path, self._tasks = path, {task.key: task for task in tasks}
        self._stored()
        self._append("")

    @property
    def counts(self) -> dict[str, Counts]:
        stored = self._stored()
        return {key: Counts(stored.get(t.strong_id, Tally())) for key, t in self._tasks.items()}

    def record(self, results: Mapping[str, Counts]) -> None:
        """Append whatever `results` hold beyond the file."""
        rows = [
            _row(self._tasks[key], results[key].direct, stored.direct)
            for key, stored in self.counts.items()
            if results[key].direct.shots > stored.direct.shots
        ]
        if rows:
            self._append(csv_text(_COLUMNS, rows, header=False))

    def _text(self) -> str:
        text = decode_text(read_file(self._path)).strip("\n") if self._path.exists() else ""
        return f"{text}\n" if text else csv_text(_COLUMNS, [])

    def _append(self, rows: str) -> None:
        # Rewritten whole, so that a kill cannot leave half a row.
        write_atomically(self._path, (self._text() + rows).encode())

    def _stored(self) -> dict[str, Tally]:
        reader = csv.DictReader(io.StringIO(self._text()), skipinitialspace=True)
        stored: dict[str, Tally] = {}
        try:
            reader.fieldnames = [name.strip().lower() for name in reader.fieldnames or ()]
            if tuple(reader.fieldnames) != _COLUMNS:
                raise ValueError(f"its columns must be {', '.join(_COLUMNS)}")
            ours = {task.strong_id for task in self._tasks.values()}
            for row in (row for row in reader if row["strong_id"] in ours):
                stored[row["strong_id"]] = stored.get(row["strong_id"], Tally()) + _tally(row)
        except (ValueError, TypeError, AttributeError, csv.Error) as error:
            raise InputError(
                f"{self._path}, line {reader.line_num}: not a sinter CSV file ({error})."
            ) from error
        return stored


def _tally(row: Mapping[str, str]) -> Tally:
    custom = json.loads(row["custom_counts"])
    verdicts = {verdict: float(custom.get(verdict, 0)) for verdict in Verdict}
    extras = (float(custom.get(name, 0)) for name in ("iterations", "answered_by_osd"))
    tally = Tally(int(row["shots"]), int(row["errors"]), verdicts, *extras)
    if tally.total != tally.shots or not 0 <= tally.errors <= tally.shots:
        raise ValueError("its counts do not add up")
    return tally


def _row(task: Task, now: Tally, before: Tally) -> dict[str, object]:
    custom = {
        **{v.value: now.verdicts.get(v, 0) - before.verdicts.get(v, 0) for v in Verdict},
        "iterations": now.iterations - before.iterations,
        "answered_by_osd": now.by_osd - before.by_osd,
    }
    # A code's name is left out too: sinter refuses rows of one strong_id whose metadata differ.
    metadata = {**task.description, "n": task.code.n, "k": task.code.k, "m": task.code.m}
    return {
        "shots": now.shots - before.shots,
        "errors": now.errors - before.errors,
        "discards": 0,
        "seconds": 0,
        "decoder": f"ds-bp4-{task.settings.schedule}",
        "strong_id": task.strong_id,
        "json_metadata": json.dumps(metadata, sort_keys=True, separators=(",", ":")),
        "custom_counts": json.dumps({name: round(n) for name, n in custom.items() if n}),
    }
