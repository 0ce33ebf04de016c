"""Put a class's hand-ins into one table, by student and by question."""

import argparse
from collections.abc import Sequence
from pathlib import Path

from dsbp_gui.cli.output import show_with_remarks, spelled_for_output
from dsbp_gui.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help="a hand-in, or a folder of them"
    )
    parser.add_argument("--csv", type=Path, metavar="OUT", help="write the table to this file")


def run(options: argparse.Namespace) -> int:
    # These are slow to import, and no other command needs them.
    from dsbp_gui.workspace.class_results import LAST_COLUMNS, gather
    from dsbp_gui.workspace.hand_ins import ON_TRUST

    results = gather(options.files)
    if not results.hand_ins:
        raise InputError("\n".join(["No hand-in was found.", *results.problems]))
    if options.csv:
        results.save_csv(options.csv)
    record = {
        "hand_ins": [{"file": str(path), **each.model_dump()} for path, each in results.hand_ins],
        "left_out": results.problems,
    }
    width = len(results.columns) - len(LAST_COLUMNS) + 1  # up to the attempt
    lines = _aligned([results.columns[:width], *(row[:width] for row in results.rows)])
    if results.questions:
        heading = ("Question", "Right at first", "Wrong answers")
        lines += ["", *_aligned([heading, *(line[:3] for line in results.by_question)])]
    lines += ["", *(f"Left out: {problem}" for problem in results.problems)]
    show_with_remarks(options, record, lines, [ON_TRUST])
    return 0


def _aligned(rows: Sequence[Sequence[object]]) -> list[str]:
    cells = [[spelled_for_output(str(cell)) for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in cells]
