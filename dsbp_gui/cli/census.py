"""Decode every error of one weight, and list those that fail."""

import argparse

from dsbp_gui.cli import options as shared
from dsbp_gui.cli.output import show_with_remarks
from dsbp_gui.cli.running import progress_bar
from dsbp_gui.simulation.approximation import independence_note
from dsbp_gui.simulation.census import DEFAULT_PATTERNS, take_census
from dsbp_gui.simulation.remedy import stall_remark

_SHOWN_FAILURES = 20


def add_arguments(parser: argparse.ArgumentParser) -> None:
    shared.add_code(parser)
    parser.add_argument("--weight", type=int, default=1, help="faults in each error (default 1)")
    parser.add_argument(
        "--max-patterns",
        type=int,
        default=DEFAULT_PATTERNS,
        metavar="N",
        help="sample N errors if there are more (default %(default)s)",
    )
    shared.add_workers(parser)
    shared.add_decoder(parser)


def run(options: argparse.Namespace) -> int:
    model, settings = shared.model_from(options), shared.settings_from(options)
    with progress_bar(1.0) as bar:

        def advance(done: int, total: int) -> None:
            bar.update(done / total - bar.n)

        census = take_census(
            model,
            settings,
            options.weight,
            max_patterns=options.max_patterns,
            seed=options.seed,
            workers=options.workers,
            progress=advance,
        )
    examples = census.listed[:_SHOWN_FAILURES]
    record = {
        "weight": census.weight,
        "patterns": census.patterns,
        "possible": census.possible,
        "sampled": census.sampled,
        "failures": census.failures,
        "verdicts": census.verdicts,
        "examples": [{"faults": model.describe(f.faults), "verdict": f.verdict} for f in examples],
    }
    lines = [census.summary, *shared.labelled({v: f"{n:,}" for v, n in census.verdicts.items()})]
    if examples:
        lines += [
            "",
            "The first failures:",
            *(f"  {model.describe(f.faults):<24}{f.verdict}" for f in examples),
        ]
    remarks = [
        independence_note(model, "This census"),
        stall_remark(census.failures, census.not_converged, settings, flag=True),
    ]
    show_with_remarks(options, record, lines, remarks)
    return 0
