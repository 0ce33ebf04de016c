"""Direct counts in sinter's CSV format, whose rows are increments that merge by `strong_id`."""

import csv
import io
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from dsbp_gui.decoding.naming import decoder_slug
from dsbp_gui.errors import InputError
from dsbp_gui.formats.text import decode_text, read_file
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.simulation.export import csv_text
from dsbp_gui.simulation.tasks import Task
from dsbp_gui.storage import locked, write_atomically

_REQUIRED = ("shots", "errors", "discards", "seconds", "decoder", "strong_id", "json_metadata")
_COLUMNS = (*_REQUIRED, "custom_counts")


def sinter_text(tasks: Iterable[Task], results: Mapping[str, Counts]) -> str:
    """A whole file, with one row for each direct task that has shots."""
    unique = {task.key: task for task in tasks if task.key in results}
    tallies = ((task, results[key].direct) for key, task in unique.items())
    return csv_text(_COLUMNS, [_row(task, tally) for task, tally in tallies if tally.shots])


@dataclass
class _Content:
    text: str
    columns: tuple[str, ...] = _COLUMNS
    # By strong_id. sinter merges rows only if these cells agree, so new rows repeat a file's own.
    identities: dict[str, dict[str, str]] = field(default_factory=dict)
    tallies: dict[str, Tally] = field(default_factory=dict)


class SinterFile:
    """A file that several runs may grow at once, and whose counts a later run continues."""

    def __init__(self, path: Path, tasks: Iterable[Task]) -> None:
        self.path, self._tasks = path, {task.key: task for task in tasks}
        with locked(path):
            content = self._read()
            write_atomically(path, content.text.encode())
        # What the file held when this run began, and what this run has added since.
        self.counts = {
            key: Counts(content.tallies.get(task.strong_id, Tally()))
            for key, task in self._tasks.items()
        }

    def unsaved(self, results: Mapping[str, Counts]) -> dict[str, Counts]:
        """This run's shots that the file does not have yet."""
        extra = {key: results[key].direct - known.direct for key, known in self.counts.items()}
        return {key: Counts(tally) for key, tally in extra.items() if tally.shots > 0}

    def including(self, unsaved: Mapping[str, Counts]) -> dict[str, Counts]:
        return {key: known + unsaved.get(key, Counts()) for key, known in self.counts.items()}

    def counts_of(self, tasks: Iterable[Task]) -> dict[str, Counts]:
        return SinterFile(self.path, tasks).counts

    def record(self, results: Mapping[str, Counts]) -> None:
        if not (unsaved := self.unsaved(results)):
            return
        with locked(self.path):
            content = self._read()
            tasks = ((self._tasks[key], counts.direct) for key, counts in unsaved.items())
            rows = (_row(t, tally) | content.identities.get(t.strong_id, {}) for t, tally in tasks)
            # Rewritten whole, so that a kill cannot leave half a row.
            text = content.text + csv_text(content.columns, rows, header=False)
            write_atomically(self.path, text.encode())
            self.counts = self.including(unsaved)

    def _read(self) -> _Content:
        text = decode_text(read_file(self.path)).strip("\n") if self.path.exists() else ""
        content = _Content(_with_commas(f"{text}\n") if text else csv_text(_COLUMNS, []))
        reader = csv.DictReader(io.StringIO(content.text), skipinitialspace=True)
        try:
            reader.fieldnames = [name.strip().lower() for name in reader.fieldnames or ()]
            content.columns = tuple(reader.fieldnames)
            if not set(_REQUIRED) <= set(content.columns):
                raise ValueError(f"its columns must include {', '.join(_REQUIRED)}")
            for row in self._own_rows(reader):
                name = row["strong_id"]
                content.tallies[name] = content.tallies.get(name, Tally()) + _tally(row)
                content.identities.setdefault(
                    name, {c: row[c] for c in ("decoder", "json_metadata")}
                )
        except (ValueError, TypeError, AttributeError, csv.Error) as error:
            raise InputError(
                f"{self.path}, line {reader.line_num}: not a sinter CSV file ({error})."
            ) from error
        return content

    def _own_rows(self, rows: Iterable[dict[str, str]]) -> Iterator[dict[str, str]]:
        ours = {task.strong_id for task in self._tasks.values()}
        return (row for row in rows if row["strong_id"] in ours)


def _with_commas(text: str) -> str:
    """The text with commas, if a spreadsheet saved it with semicolons or tabs."""
    separator, converted = max(",;\t", key=text.partition("\n")[0].count), io.StringIO()
    if separator == ",":
        return text
    with suppress(csv.Error):
        rows = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
        csv.writer(converted, lineterminator="\n").writerows(rows)
        return converted.getvalue()
    return text


def _tally(row: Mapping[str, str]) -> Tally:
    custom = json.loads((row.get("custom_counts") or "").strip() or "{}")
    verdicts = {verdict: float(custom.get(verdict, 0)) for verdict in Verdict}
    iterations, by_osd = (float(custom.get(name, 0)) for name in ("iterations", "answered_by_osd"))
    tally = Tally(int(row["shots"]), int(row["errors"]), verdicts, iterations, by_osd)
    if not (0 <= tally.total <= tally.shots and 0 <= tally.errors <= tally.shots):
        raise ValueError("its counts do not add up")
    return tally


def _row(task: Task, tally: Tally) -> dict[str, object]:
    custom = {
        **{verdict.value: tally.verdicts.get(verdict, 0) for verdict in Verdict},
        "iterations": tally.iterations,
        "answered_by_osd": tally.by_osd,
    }
    # A code's name is left out too: sinter refuses rows of one strong_id whose metadata differ.
    metadata = {**task.description, **task.model.dimensions}
    if task.model.can.scale_priors:
        metadata["scale"] = task.model.scale
    if not task.model.can.draw_faults:
        metadata["shots_from"] = "circuit"
    return {
        "shots": tally.shots,
        "errors": tally.errors,
        "discards": 0,
        "seconds": 0,
        "decoder": decoder_slug(
            task.settings, task.model, noisy_syndrome=task.channel.flip_rate > 0
        ),
        "strong_id": task.strong_id,
        "json_metadata": json.dumps(metadata, sort_keys=True, separators=(",", ":")),
        "custom_counts": json.dumps({name: round(n) for name, n in custom.items() if n}),
    }
