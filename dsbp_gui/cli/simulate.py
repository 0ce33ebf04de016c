"""Estimate block error rates."""

import argparse
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from dsbp_gui.cli import options as shared
from dsbp_gui.cli.earlier_counts import approximate_counts_note
from dsbp_gui.cli.keeping import Results, Store, sinter_store
from dsbp_gui.cli.output import show_with_remarks, spelled_for_output
from dsbp_gui.cli.running import run_to_the_end
from dsbp_gui.cli.workspace_store import WorkspaceStore
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.simulation.approximation import refusal, sampling_note
from dsbp_gui.simulation.experiment import (
    SCALING_NOTE,
    Curve,
    Experiment,
    Point,
    eps_range,
    scale_range,
)
from dsbp_gui.simulation.export import caveats, point_record, results_csv
from dsbp_gui.simulation.references import Reference, reference_points
from dsbp_gui.simulation.remedy import curve_stall_remark
from dsbp_gui.simulation.tasks import METHODS, Goal
from dsbp_gui.storage import require_writable, write_atomically


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser)
    parser.add_argument("--eps-d", help="the channel's ε_D: a list 0.002,0.01 or a range 1e-5..0.1")
    parser.add_argument(
        "--scale",
        help="for a circuit, in place of --eps-d: factors on its own priors, as 0.5,1 or 0.2..2 "
        "(default 1)",
    )
    parser.add_argument(
        "--eps-s-multiple", type=float, default=0.0, metavar="F", help="add F · ε_D to ε_S"
    )
    parser.add_argument(
        "--prior-eps-s",
        type=float,
        metavar="P",
        help="the decoder's ε_S; 0 is BP4 (default: the channel's)",
    )
    parser.add_argument(
        "--rounds",
        type=int,
        default=1,
        metavar="R",
        help="measurements of one fixed error in a majority vote; not with --cycles",
    )
    parser.add_argument("--method", choices=METHODS, default="auto")
    shared.add_max_errors(parser)
    parser.add_argument(
        "--max-shots",
        type=int,
        default=Goal.max_shots,
        metavar="N",
        help="for each point (default %(default)s)",
    )
    parser.add_argument(
        "--optimum",
        action="store_true",
        help="add the maximum-likelihood rate: summed on small codes, sampled on narrow ones",
    )
    parser.add_argument("--csv", type=Path, metavar="FILE", help="write the points as CSV")
    store = parser.add_mutually_exclusive_group()
    store.add_argument(
        "--workspace",
        type=Path,
        metavar="FILE",
        help="add this curve to a .dsbp file, and continue from its counts",
    )
    store.add_argument(
        "--sinter-csv",
        type=Path,
        metavar="FILE",
        help="sample directly, and add to the counts in FILE",
    )
    shared.add_workers(parser)
    shared.add_decoder(parser, single_eps_d=False)


def run(options: argparse.Namespace) -> int:
    if options.sinter_csv and options.method == "stratified":
        raise InputError(
            "--sinter-csv holds direct counts, so it cannot go with --method stratified."
        )
    same = options.eps_s == "same"
    curve = Curve(
        model=shared.model_from(options),
        decoder=DecoderSettings(**shared.decoder_choices(options)),
        eps_s_multiple=options.eps_s_multiple + 1 if same else options.eps_s_multiple,
        eps_s_fixed=0.0 if same else options.eps_s,
        prior_eps_s=options.prior_eps_s,
        rounds=options.rounds,
    )
    experiment = Experiment(
        curves=(curve,),
        **_levels(options, curve),
        method="direct" if options.sinter_csv else options.method,
        goal=Goal(options.max_errors, options.max_shots),
        seed=options.seed,
    )
    best = replace(curve, kind="optimal")
    optimum = reference_points(best, experiment) if options.optimum else None
    if options.csv:
        require_writable(options.csv)
    with ExitStack() as stack:
        store: Store | None = None
        if options.sinter_csv:
            store = stack.enter_context(sinter_store(options.sinter_csv, experiment.tasks))
        elif options.workspace:
            store = WorkspaceStore(options.workspace, experiment)
        earlier = approximate_counts_note(experiment, store)
        results, status = stack.enter_context(
            run_to_the_end(experiment.tasks, experiment.goal, options.workers, store)
        )
        _show(options, experiment, results, optimum, earlier)
        if options.csv:
            write_atomically(options.csv, results_csv(experiment, results).encode())
    return status


def _show(
    options: argparse.Namespace,
    experiment: Experiment,
    results: Results,
    optimum: Reference | None,
    earlier: str,
) -> None:
    curve, points = experiment.curves[0], experiment.points(0, results)
    records = [point_record(point) | _optimum_record(point, optimum) for point in points]
    level = spelled_for_output(curve.model.words.level)
    eps_s = spelled_for_output("ε_S") if curve.model.can.hold_paulis else ""
    lines = [
        curve.title,
        f"{level:<9}{eps_s:<9}{'rate':<12}{'95 % interval':<23}{'shots':>12}{'errors':>9}  method",
        *map(_line, points, records),
    ]
    if any(point.estimate.estimator == "stratified" for point in points):
        lines.append(
            "Stratified shots are weighed by the chance of their weight: the rate is not "
            "errors / shots."
        )
    if curve.model.can.scale_priors and experiment.scales != (1,):
        lines.append(SCALING_NOTE)
    remarks = [sampling_note(curve.model), earlier, curve_stall_remark(points, flag=True)]
    show_with_remarks(options, {"points": records}, lines, remarks)


def _optimum_record(point: Point, optimum: Reference | None) -> dict[str, float | None]:
    if not optimum:
        return {}
    sample = optimum.samples.get(point.task.level)
    return {
        "optimum": optimum.rates.get(point.task.level),
        "optimum_standard_error": sample.standard_error if sample else None,
    }


def _levels(options: argparse.Namespace, curve: Curve) -> dict[str, Any]:
    """The experiment's `eps_values` or `scales`."""
    if curve.model.can.scale_priors:
        text, name, spaced = options.scale or "1", "scales", scale_range
        usage = "--scale takes a list 0.5,1 or a range 0.2..2"
    else:
        text, name, spaced = options.eps_d, "eps_values", eps_range
        usage = "--eps-d takes a list 0.002,0.01 or a range 1e-5..0.1"
    if text is None:
        raise InputError(f"--eps-d is required for {curve.model.name}. {usage}.")
    try:
        numbers = tuple(float(word) for word in text.split(".." if ".." in text else ","))
    except ValueError:
        numbers = ()
    if not numbers or (".." in text and len(numbers) != 2):
        raise InputError(f"{usage}, not {text!r}.")
    if not curve.model.can.draw_faults and set(numbers) != {1}:
        raise InputError(f"{refusal(curve.model, '--scale')} Change the noise in the file instead.")
    return {name: spaced(*numbers) if ".." in text else numbers}


def _line(point: Point, record: dict[str, Any]) -> str:
    model, found = point.task.model, point.estimate
    eps_s = f"{point.task.channel.eps_s:.3g}" if model.can.hold_paulis else ""
    rate = f"< {found.high:.1e}" if found.upper_bound else f"{found.rate:.3e}"
    line = (
        f"{point.task.level:<9.3g}{eps_s:<9}{rate:<12}{found.low:.2e} to "
        f"{found.high:<11.2e}"
        f"{found.shots:>12,}{found.errors:>9,}  {found.estimator}"
    )
    if "optimum" in record:
        best, error = record["optimum"], record["optimum_standard_error"]
        line += "  optimum too rare to sample" if best is None else f"  optimum {best:.3e}"
        if error:
            line += f" ± {error:.1e}"
    if model.cycles and not found.upper_bound:
        line += f"  per cycle {record['rate_per_cycle']:.3e}"
    return line + "".join(f"  ({words})" for words in caveats(point))
