"""Files that hold a recorded run: an `.npz`, or a trace that we exported as JSON or CSV."""

import csv
import io
import math
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats import json_codes
from dsbp_gui.formats.numpy_files import read_arrays
from dsbp_gui.formats.text import decode_text, read_file
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import number

_ARRAYS = {"to_checks", "to_variables", "beliefs", "estimate"}
_COLUMNS = ["alpha", "iteration", "quantity", "variable", "check", "value"]
_CSV_HEAD = re.compile(r"(?im)^(?=.*\biteration\b)(?=.*\bquantity\b).*$")
_JSON_HEAD = re.compile(
    r'(?s)\s*\{.*"(?:to_checks|to_variables|beliefs)"|\s*\{\s*"code".*"settings"'
)
_MESSAGES = {"d_llr": "to_checks", "delta_llr": "to_variables"}
_BELIEFS = {f"belief_{letter.lower()}": value for value, letter in enumerate(LETTERS)}


class RunFile(NamedTuple):
    """A run's arrays, and what one of our own traces says of the shot that it decoded."""

    arrays: dict[str, Any]
    syndrome: str | None = None
    settings: dict[str, Any] | None = None


def holds_run(path: Path) -> bool:
    """Whether a file is a recorded run, as far as its first bytes show."""
    try:
        if zipfile.is_zipfile(path):
            with zipfile.ZipFile(path) as archive:
                return any(
                    name.lower().removesuffix(".npy") in _ARRAYS for name in archive.namelist()
                )
        with path.open("rb") as file:
            head = decode_text(file.read(4096))
    except (OSError, ValueError, zipfile.BadZipFile):
        return False
    return bool(_CSV_HEAD.search(head) or _JSON_HEAD.match(head))


def read_run(path: Path, model: FaultModel) -> RunFile:
    content = read_file(path)
    try:
        if content.startswith(b"PK"):
            return RunFile(read_arrays(content))
        text = decode_text(content)
        if text.lstrip().startswith("{"):
            return _from_json(json_codes.parse(text), model)
        if _CSV_HEAD.search(text[:4096]):
            return _from_csv(text, model)
    except InputError as error:
        raise InputError(f"Cannot open {path.name} as a run. {error}") from error
    raise InputError(
        f"{path.name} is no recorded run. Save one with np.savez(file, to_checks=…, "
        "to_variables=…, beliefs=…); a trace that dsbp-gui exported is read too."
    )


def _from_json(document: Any, model: FaultModel) -> RunFile:
    if not isinstance(document.get("iterations"), list):
        return RunFile(document)
    try:
        ends = [(int(edge["check"]), edge["variable"]) for edge in document["edges"]]
        if ends != list(_edge_names(model)):
            raise _of_another_model(model, document["code"])
        records = document["iterations"]
        # Of several tries, the last is the one that gave the answer.
        records = records[max(i for i, each in enumerate(records) if each["iteration"] == 1) :]
        arrays = {kind: [each[key] for each in records] for key, kind in _MESSAGES.items()}
        beliefs = np.zeros((len(records), model.variables, 4))
        for row, record in zip(beliefs, records, strict=True):
            row[~model.binary] = np.reshape(record["data_beliefs"], (-1, 4))
            row[model.binary, 1] = record["flip_beliefs"]
        estimate = np.zeros(model.variables, dtype=np.uint8)
        estimate[~model.binary] = [*map(LETTERS.index, document["estimate"])]
        flipped = np.array(document["estimated_flips"], dtype=np.intp) - model.first_number
        estimate[model.binary_variables[flipped]] = 1
        all_arrays = {**arrays, "beliefs": _completed(beliefs, model), "estimate": estimate}
        return RunFile(all_arrays, str(document["syndrome"]), dict(document["settings"]))
    except InputError:
        raise
    except KeyError as error:
        raise InputError(f"It looks like an exported trace, but lacks {error}.") from error
    except (TypeError, ValueError, IndexError) as error:
        raise InputError(f"It looks like an exported trace, but is damaged: {error}") from error


def _from_csv(text: str, model: FaultModel) -> RunFile:
    edges = {(str(c), v): edge for edge, (c, v) in enumerate(_edge_names(model))}
    iterations: list[dict[str, Any]] = []
    for line, row in _rows(text):
        try:
            iteration, quantity = int(number(row["iteration"])), row["quantity"].lower()
            if iteration != len(iterations):
                if iteration not in (1, len(iterations) + 1):
                    raise InputError(f"iteration {iteration} is out of turn.")
                # Of several tries, the last is the one that gave the answer.
                iterations[iteration - 1 :] = [_blank_iteration(model)]
            value = number(row["value"])
        except (ValueError, OverflowError) as error:
            raise InputError(f"Line {line}: {error}") from error
        if quantity in _MESSAGES:
            if (edge := edges.get((re.sub(r"[.,]0$", "", row["check"]), row["variable"]))) is None:
                raise _of_another_model(
                    model, f"one with an edge from {row['variable']}, line {line}"
                )
            iterations[-1][_MESSAGES[quantity]][edge] = value
        elif quantity.startswith("belief_"):
            variable = model.node_named(row["variable"])
            if variable is None or variable >= model.variables:
                raise _of_another_model(model, f"one with {excerpt(row['variable'])}, line {line}")
            iterations[-1]["beliefs"][variable, _BELIEFS.get(quantity, 1)] = value
    if not iterations:
        raise InputError("It has a header, but no rows.")
    arrays = {kind: np.array([each[kind] for each in iterations]) for kind in iterations[0]}
    for kind in _MESSAGES.values():
        for row_number, edge in np.argwhere(np.isnan(arrays[kind]))[:1].tolist():
            check, variable = list(edges)[edge]
            raise InputError(
                f"Iteration {row_number + 1} lacks a message between {variable} and check {check} "
                f"of {model.name}. It may be cut short, or be of another code."
            )
    return RunFile({**arrays, "beliefs": _completed(arrays["beliefs"], model)})


def _rows(text: str) -> Iterator[tuple[int, dict[str, str]]]:
    """The rows below the header that have anything in them, each with its line's number."""
    head = _CSV_HEAD.search(text[:4096])
    assert head is not None
    start = head.start()
    separator = max(",;\t|", key=text[start : head.end()].count)
    reader = csv.reader(
        io.StringIO(text[start:], newline=None), delimiter=separator, skipinitialspace=True
    )
    above = text.count("\n", 0, start)
    try:
        names = [name.strip().lower() for name in next(reader)]
        if missing := [name for name in _COLUMNS[1:] if name not in names]:
            raise InputError(f"Its header lacks the column {missing[0]}.")
        for cells in reader:
            if any(cell.strip() for cell in cells):
                row = dict(zip(names, (cell.strip() for cell in cells), strict=False))
                yield above + reader.line_num, dict.fromkeys(_COLUMNS, "") | row
    except csv.Error as error:
        raise InputError(f"Line {above + reader.line_num}: {error}.") from error


def _blank_iteration(model: FaultModel) -> dict[str, Any]:
    messages = {kind: np.full(model.edges, math.nan) for kind in _MESSAGES.values()}
    return {**messages, "beliefs": np.zeros((model.variables, 4))}


def _completed(beliefs: Any, model: FaultModel) -> Any:
    """A trace gives a binary variable only its chance of 1."""
    beliefs[:, model.binary, 0] = 1 - beliefs[:, model.binary, 1]
    return beliefs


def _edge_names(model: FaultModel) -> Iterator[tuple[int, str]]:
    names = [*map(model.variable_name, range(model.variables))]
    for check, variable in zip(
        model.edge_check.tolist(), model.edge_variable.tolist(), strict=True
    ):
        yield check + model.first_number, names[variable]


def _of_another_model(model: FaultModel, which: str) -> InputError:
    return InputError(
        f"It is not of {model.name}, but of {str(which)[:100]}. Open that code first."
    )
