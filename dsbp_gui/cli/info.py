"""Describe a code: its size, its distances and its checks."""

import argparse
from pathlib import Path
from typing import Any

from dsbp_gui.cli.options import add_code, labelled, model_from, show
from dsbp_gui.cli.output import show_with_remarks
from dsbp_gui.codes import facts
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.codes.distance import (
    DEFAULT_SECONDS,
    Distance,
    classical_distance,
    distance,
    ds_distance,
)
from dsbp_gui.errors import InputError
from dsbp_gui.formats.fault_files import export_paths
from dsbp_gui.formats.saving import FORMATS, save_model
from dsbp_gui.models.classical import Classical
from dsbp_gui.models.model import required_code
from dsbp_gui.wording import listing

_LISTED_ENTRIES = 2000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code(parser)
    parser.add_argument(
        "--seconds",
        type=float,
        default=DEFAULT_SECONDS,
        help=f"time to search for each distance (default {DEFAULT_SECONDS})",
    )
    parser.add_argument(
        "--export",
        type=Path,
        metavar="FILE",
        help=f"write the matrix as {', '.join(FORMATS)}; a circuit's as .dem, or as .npz with "
        "its priors and observables beside it",
    )


def run(options: argparse.Namespace) -> int:
    if not 0 < options.seconds < 1e9:
        raise InputError(f"--seconds must be above 0, not {options.seconds:g}.")
    model = model_from(options)
    if options.export:
        save_model(model, options.export)
    if isinstance(model, Classical):
        _describe_classical(options, model)
        return 0
    if not model.can.repeat_in_cycles or (model.cycles and not options.export):
        sizes = {name: getattr(model, name) for name in ("variables", "checks", "edges")}
        record: dict[str, Any] = {
            "name": model.name,
            **sizes,
            "observables": model.observables.rows,
            **model.dimensions,
        }
        remarks = []
        if options.export and options.export.suffix.lower() == ".npz":
            remarks.append(f"Wrote {listing(map(str, export_paths(options.export)))}.")
        show_with_remarks(options, record, labelled(record), remarks)
        return 0
    code = required_code(model)
    d, ds = distance(code, options.seconds), ds_distance(code, options.seconds)
    theorem, cycles = facts.theorem_2(code), facts.four_cycles(code)
    record = {
        "name": code.name,
        "description": code.description,
        **{name: getattr(code, name) for name in ("n", "k", "m", "edges", "css")},
        "distance": d.exact if d else None,
        "ds_distance": ds.exact,
        "distance_bounds": _bounds(d),
        "ds_distance_bounds": _bounds(ds),
        "four_cycles": cycles,
        "theorem_2": theorem.holds,
        "rows": code.rows if options.json else None,
    }
    fields = {
        "code": f"{code.name} {code.parameters}, {'CSS' if code.css else 'not CSS'}",
        "about": code.description,
        **_graph_fields(code, cycles),
        "distance": _with_witness(d) if d else "none: no qubit is encoded",
        "DS distance": _with_witness(ds),
        "Theorem 2": theorem,
    }
    is_small = code.n * code.m <= _LISTED_ENTRIES
    rows = ["", *code.rows] if is_small else []
    show(options, record, [*labelled(fields), *rows])
    return 0


def _describe_classical(options: argparse.Namespace, model: Classical) -> None:
    matrix = model.check_matrix
    d, cycles = classical_distance(matrix, options.seconds), facts.four_cycles(matrix)
    record = {
        "name": model.name,
        "description": model.description,
        "classical": True,
        **model.dimensions,
        "edges": model.edges,
        "distance": d.exact if d else None,
        "distance_bounds": _bounds(d),
        "four_cycles": cycles,
        "rows": model.rows if options.json else None,
    }
    fields = {
        "code": f"{model.name} {model.summary}",
        "about": model.description,
        **_graph_fields(matrix, cycles),
        "distance": _with_witness(d).replace("X", "b") if d else "none: there is no codeword",
    }
    is_small = model.n * model.m <= _LISTED_ENTRIES
    rows = ["", *model.rows] if is_small else []
    show(options, record, [*labelled(fields), *rows])


def _graph_fields(matrix: CheckMatrix, cycles: int | None) -> dict[str, object]:
    return {
        "edges": matrix.edges,
        "row weights": facts.describe_weights(facts.row_weights(matrix)),
        "column weights": facts.describe_weights(facts.column_weights(matrix)),
        "4-cycles": "too many to count" if cycles is None else cycles,
    }


def _bounds(found: Distance | None) -> list[int | None] | None:
    if not found:
        return None
    return [found.at_least, found.witness.weight if found.witness else None]


def _with_witness(found: Distance) -> str:
    return f"{found}  ({found.witness})" if found.witness else str(found)
