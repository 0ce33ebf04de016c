"""An experiment's results as records and as CSV."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from dsbp_gui.decoding.settings import OPTIONS, OPTIONS_OF_VERSION_1
from dsbp_gui.decoding.validation import ratio_text
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.judging import Verdict
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import Curve, Experiment, Point, per_cycle
from dsbp_gui.simulation.references import reference_points
from dsbp_gui.wording import one_line

# These come last, so that the released columns keep their places.
_LATER_OPTIONS = [name for name in OPTIONS if name not in OPTIONS_OF_VERSION_1]
_COLUMNS = (
    *("curve", "code", "kind", *OPTIONS_OF_VERSION_1, "rounds"),
    *("eps_d", "eps_s", "prior_eps_s", "lambda_per_s", "rate", "low", "high", "standard_error"),
    *("shots", "errors", "method", "seed", "mean_iterations", "answered_by_osd", *Verdict),
    *("reached_goal", "upper_bound", "note", "cycles", "rate_per_cycle", "scale"),
    *_LATER_OPTIONS,
)


def point_record(point: Point) -> dict[str, Any]:
    found = point.estimate
    channel, has_scale = point.task.channel, point.task.model.can.scale_priors
    return {
        "eps_d": None if has_scale else channel.eps_d,
        "eps_s": None if has_scale else channel.eps_s,
        "prior_eps_s": None if has_scale else point.task.settings.eps_s,
        "scale": point.task.model.scale,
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
        "reached_goal": point.reached_goal,
        "upper_bound": found.upper_bound,
        "cycles": point.task.model.cycles,
        "rate_per_cycle": per_cycle(found.rate, point.task.model.cycles),
    }


def caveats(point: Point) -> list[str]:
    """What a reader must know before trusting a point's rate."""
    words = []
    if point.task.is_approximate:
        words.append("approximate")
    if point.estimate.upper_bound:
        words.append("upper bound")
    if point.stopped_at_limit:
        words.append("stopped at the shot limit")
    return words


def results_csv(
    experiment: Experiment, results: Mapping[str, Counts], checkpoint: Checkpoint = never_cancel
) -> str:
    rows = []
    for index, curve in enumerate(experiment.curves):
        shared = {
            "curve": _as_text(curve.title),
            "code": _as_text(curve.model.name),
            "kind": curve.kind,
            "bias": ratio_text(curve.decoder.bias),
            "rounds": curve.rounds,
            "cycles": curve.model.cycles,
        }
        if curve.kind == "decoder":
            points = experiment.points(index, results)
            records = [{**point_record(p), "note": "; ".join(caveats(p))} for p in points]
            records = [{**vars(curve.decoder), **r, **r["verdicts"]} for r in records]
        else:
            records = _reference_records(curve, experiment, checkpoint)
        for record in records:
            eps_d = record.get("eps_d")
            decay = None if eps_d is None else experiment.decay_factor(eps_d, curve.rounds)
            rows.append({**record, **shared, "lambda_per_s": decay})
    return csv_text(_COLUMNS, rows)


def _reference_records(
    curve: Curve, experiment: Experiment, checkpoint: Checkpoint
) -> list[dict[str, Any]]:
    """A point that cannot be calculated has no rate, and a note that says why."""
    column = "scale" if curve.model.can.scale_priors else "eps_d"
    levels = experiment.point_levels(curve)
    try:
        found = reference_points(curve, experiment, checkpoint)
    except InputError as error:
        return [{column: level, "note": _as_text(str(error))} for level in levels]
    records: dict[float, dict[str, Any]] = {
        eps_d: {"rate": rate} for eps_d, rate in found.rates.items()
    } | {
        eps_d: {**vars(sample), "method": "sampled", "seed": experiment.seed}
        for eps_d, sample in found.samples.items()
    }
    for record in records.values():
        record["rate_per_cycle"] = per_cycle(record["rate"], curve.model.cycles)
    missing = {"note": "too rare to sample"}
    return [{column: level, **records.get(level, missing)} for level in levels]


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
    cell = one_line(cell)
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell
