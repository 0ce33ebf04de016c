"""Check a recorded run of your own decoder, message by message."""

import argparse
import math
from dataclasses import asdict
from pathlib import Path

from dsbp_gui.analysis.audit_report import audit_words
from dsbp_gui.cli import shot_options
from dsbp_gui.cli.options import add_code, add_decoder, model_from, show
from dsbp_gui.errors import InputError
from dsbp_gui.scripting.arguments import recorded_run, shot_workspace
from dsbp_gui.workspace.runs import traces_of, with_run

DIFFERS = 1


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code(parser)
    parser.add_argument(
        "--run",
        type=Path,
        required=True,
        metavar="FILE",
        help="an .npz with any of to_checks, to_variables, beliefs and estimate; or an exported "
        "trace. The exit status is 1 if it is not sound BP with these settings",
    )
    shot_options.add_arguments(parser)
    add_decoder(parser)


def run(options: argparse.Namespace) -> int:
    if options.syndrome is None and options.error is None and not options.flip:
        raise InputError("Give the shot that the run decoded, as --syndrome or --error.")
    model = model_from(options)
    settings = shot_options.settings_with_priors(options, model)
    shot_options.require_outputs(options)
    work = shot_workspace(model, *shot_options.typed_shot(options, model), settings)
    work = with_run(work, recorded_run(model, options.run), options.run.name)
    words = audit_words(traces_of(work)[1])
    assert words is not None
    report = words.report()
    first = None
    if report.first:
        # JSON has no NaN or infinity, so those go as text.
        first = {
            name: str(value) if isinstance(value, float) and not math.isfinite(value) else value
            for name, value in asdict(report.first).items()
        }
    record = {"agrees": report.agrees, "first": first, "cause": report.cause, "text": str(report)}
    show(options, record, [str(report)])
    shot_options.write_outputs(options, work)
    return 0 if report.agrees else DIFFERS
