"""Run the paper's three experiments, and test its claims."""

import argparse
import sys
from collections.abc import Mapping
from dataclasses import asdict, replace
from pathlib import Path

from dsbp_gui.cli.options import add_max_errors, add_workers, show
from dsbp_gui.cli.running import run_to_the_end
from dsbp_gui.errors import InputError
from dsbp_gui.simulation import paper
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.simulation.export import results_csv
from dsbp_gui.simulation.tasks import Goal
from dsbp_gui.storage import require_writable, write_atomically


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--out", type=Path, required=True, metavar="DIR", help="where to write")
    add_max_errors(parser)
    add_workers(parser)


def run(options: argparse.Namespace) -> int:
    goal, folder = Goal(options.max_errors), options.out
    figures = {
        f"{number}-{name}": replace(experiment, seed=options.seed, goal=goal)
        for number, (name, experiment) in enumerate(paper.experiments().items(), 1)
    }
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    outputs = (f"{name}.{kind}" for name in figures for kind in ("csv", "png", "svg", "pdf"))
    for output in ("claims.md", *outputs):
        require_writable(folder / output)
    tasks = [task for experiment in figures.values() for task in experiment.tasks]
    with run_to_the_end(tasks, goal, options.workers) as (results, status):
        return status or _report(options, figures, results)


def _report(
    options: argparse.Namespace, figures: Mapping[str, Experiment], results: Mapping[str, Counts]
) -> int:
    folder = options.out

    first, second, _ = figures.values()
    claims = paper.claims(first, second, results)
    report = [
        paper.RECONSTRUCTION,
        (
            f"Each ratio of block error rates is measured from ε = {first.eps_values[0]:g} to "
            f"{paper.CLAIMS_UP_TO:g}."
        ),
        "",
        "| claim | ratio | measured | must be | holds |",
        "|---|---|---|---|---|",
        *(
            f"| {c.statement} | {c.measure} | {c.lowest:.2g} to {c.highest:.2g} "
            f"| below {c.limit:g} | {'yes' if c.holds else 'no'} |"
            for c in claims
        ),
    ]
    write_atomically(folder / "claims.md", "\n".join([*report, ""]).encode())
    for name, experiment in figures.items():
        write_atomically(folder / f"{name}.csv", results_csv(experiment, results).encode())
    records = [{**asdict(claim), "holds": claim.holds} for claim in claims]
    show(options, {"note": paper.RECONSTRUCTION, "claims": records}, report)
    return _draw(figures, results, folder)


def _draw(figures: Mapping[str, Experiment], results: Mapping[str, Counts], folder: Path) -> int:
    # Imported late: the other commands work on machines where Qt cannot load.
    from dsbp_gui.ui.app.preflight import obstacle

    if complaint := obstacle(needs_display=False):
        print(f"dsbp: the data is written, but not the figures. {complaint}", file=sys.stderr)
        return 1
    from dsbp_gui.ui.simulate.figures import save_figure_headless

    for (name, experiment), title in zip(figures.items(), paper.TITLES.values(), strict=True):
        save_figure_headless(experiment, results, title, folder / name)
    return 0
