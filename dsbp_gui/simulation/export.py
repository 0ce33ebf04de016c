"""An experiment's results as records and as CSV."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dsbp_gui.decoding.settings import ratio_text
from dsbp_gui.decoding.verdicts import Verdict
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import Experiment, Point
from dsbp_gui.simulation.references import reference_rate

_COLUMNS = (
    *("curve", "code", "kind", "schedule", "max_iterations", "alpha", "osd", "bias", "rounds"),
    *("eps_d", "eps_s", "prior_eps_s", "lambda_per_s", "rate", "low", "high", "standard_error"),
    *("shots", "errors", "method", "seed", "mean_iterations", "answered_by_osd", *Verdict),
)


def point_record(point: Point) -> dict[str, Any]:
    found = point.estimate
    return {
        "eps_d": point.task.channel.eps_d,
        "eps_s": point.task.channel.eps_s,
        "prior_eps_s": point.task.settings.eps_s,
        "rate": found.rate,
        "low": found.low,
        "high": found.high,
        "standard_error": found.standard_error,
        "shots": found.shots,
        "errors": found.errors,
        "method": found.estimator,
        "seed": point.task.seed,
        "mean_iterations": found.mean_iterations,
        "answered_by_osd": found.by_osd,
        "verdicts": dict(found.verdicts),
    }


def results_csv(experiment: Experiment, results: Mapping[str, Counts]) -> str:
    rows = []
    for index, curve in enumerate(experiment.curves):
        shared = {
            "curve": _as_text(curve.title),
            "code": _as_text(curve.code.name),
            "kind": curve.kind,
            "bias": ratio_text(curve.decoder.bias),
            "rounds": curve.rounds,
        }
        if curve.kind == "decoder":
            records = [point_record(point) for point in experiment.points(index, results)]
            records = [{**vars(curve.decoder), **r, **r["verdicts"]} for r in records]
        else:
            records = [
                {"eps_d": e, "rate": reference_rate(curve, e)} for e in experiment.eps_values
            ]
        for record in records:
            decay = experiment.decay_factor(record["eps_d"], curve.rounds)
            rows.append({**record, **shared, "lambda_per_s": decay})
    return csv_text(_COLUMNS, rows)


def csv_text(
    columns: Sequence[str], rows: Iterable[Mapping[str, Any]], *, header: bool = True
) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, columns, extrasaction="ignore", lineterminator="\n")
    if header:
        writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _as_text(cell: str) -> str:
    """Keep a spreadsheet from taking a user's words for a formula."""
    cell = " ".join(cell.split())
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
