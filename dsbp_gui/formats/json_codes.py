"""JSON: a list of Pauli strings or of rows, Hx and Hz, or each check's qubits."""

import json
import re
from functools import partial
from typing import Any

import numpy as np

from dsbp_gui.codes import pauli
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats import pauli_strings, placeholders, sparse_paulis
from dsbp_gui.formats.content import (
    Candidate,
    Content,
    Numbers,
    Table,
    TableBuilder,
    gauge_remark,
    remarked,
)
from dsbp_gui.formats.interpretation import of_halves
from dsbp_gui.formats.text import Line

_LIST_KEYS = ("stabilizers", "stabilisers", "checks", "rows", "generators", "h")


def parse(text: str) -> Any:
    try:
        return json.loads(text, parse_float=_whole_if_possible)
    except json.JSONDecodeError as error:
        raise InputError(
            f"Line {error.lineno}, column {error.colno}: this is not valid JSON ({error.msg}).",
            line=error.lineno,
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError("This JSON is nested too deeply, or holds an absurd number.") from error


def read(document: Any) -> Content:
    if not isinstance(document, dict):
        return _from_list(document)
    return remarked(_from_fields(document), gauge_remark(key for key in document if document[key]))


def _from_fields(document: dict[str, Any]) -> Content:
    fields = _lower_keys(document)
    if str(fields.get("format")).startswith("dsbp-gui"):
        raise InputError("This is a workspace, not a check matrix. Open it with dsbp-gui.")
    if isinstance(fields.get("checks"), dict):
        return _from_supports(_lower_keys(fields["checks"]), fields.get("n"))
    halves = {name: _table(fields[name], name) for name in ("hx", "hz") if name in fields}
    if len(halves) == 2:
        return of_halves(halves["hx"], halves["hz"])
    for name, table in halves.items():
        return Numbers(table, name=name)
    for key in _LIST_KEYS:
        if key in fields:
            return _from_list(fields[key])
    raise InputError(
        f"This JSON has the keys {excerpt(', '.join(document), 80)}; "
        "expected checks, stabilizers, or hx and hz."
    )


def _whole_if_possible(text: str) -> float:
    return int(number) if (number := float(text)).is_integer() else number


def _lower_keys(fields: dict[str, Any]) -> dict[str, Any]:
    return {key.strip().lower().replace("_", ""): value for key, value in fields.items()}


def _from_list(rows: Any) -> Content:
    if not isinstance(rows, list) or not rows:
        raise InputError(f"Expected a list of checks in this JSON, found {excerpt(rows)}.")
    if (
        all(isinstance(row, list) and row and isinstance(row[0], list) for row in rows)
        and len(rows) == 2
    ):
        return of_halves(_table(rows[0], "Hx"), _table(rows[1], "Hz"))
    texts = [" ".join(map(_cell, row)) if isinstance(row, list) else str(row) for row in rows]
    for reader in (sparse_paulis, pauli_strings):
        if any(reader.SYNTAX.is_row(text) for text in texts[:20]) and re.search(
            "(?i)[ixyz]", "".join(texts[:20])
        ):
            lines = placeholders.marks_filled([Line(n, text) for n, text in enumerate(texts, 1)])
            try:
                # A list has no title, so every item must be a check.
                if stray := next((ln for ln in lines if not reader.SYNTAX.is_row(ln.text)), None):
                    raise reader.SYNTAX.complain(stray)
                content: Content = reader.read(lines)
            except InputError as error:
                raise InputError(str(error).replace("Line", "Item", 1)) from error
            return content
    return Numbers(_table(rows, "The matrix"))


def _cell(item: object) -> str:
    """An item of a row as text. An empty item keeps its column."""
    return "_" if item is None or not str(item).strip() else str(item)


def _table(rows: Any, name: str) -> Table:
    builder = TableBuilder()
    if rows == []:
        return Table.without_rows()
    for number, row in enumerate(rows if isinstance(rows, list) else [rows], 1):
        if isinstance(row, dict):
            raise InputError(
                f"{name}, row {number}: an object is no row. Write each row as a Pauli string such "
                'as "XZZXI", or as a list of numbers.'
            )
        cells: list[Any] = list(row) if isinstance(row, list | str) else [None]
        for column, cell in enumerate(cells, 1):
            if cell not in (0, 1, 2, 3, "0", "1", "2", "3"):
                found = excerpt(row if cell is None else cell)
                raise InputError(f"{name}, row {number}, column {column}: {found} is not 0 to 3.")
        builder.add(
            np.array([int(cell) for cell in cells], np.uint8), partial(_in_row, name, number)
        )
    return builder.build()


def _from_supports(checks: dict[str, Any], n: Any) -> list[Candidate]:
    if n is not None and (type(n) is not int or n < 1):
        raise InputError(f"n must be the number of qubits, not {excerpt(n)}.")
    if not checks.keys() <= set("xyz") or not all(isinstance(v, list) for v in checks.values()):
        raise InputError("checks must hold a list under X and a list under Z.")
    entries, m = [], 0
    for letter in sorted(checks):
        for number, qubits in enumerate(checks[letter], 1):
            is_list = isinstance(qubits, list) and all(type(q) is int and q >= 0 for q in qubits)
            if not is_list or len(set(qubits)) < len(qubits):
                raise InputError(
                    f"{letter.upper()} check {number} must list different qubits by number, "
                    f"not {excerpt(qubits)}."
                )
            entries += [(m, qubit, pauli.LETTERS.index(letter.upper())) for qubit in qubits]
            m += 1
    return sparse_paulis.numbered(entries, m, n, usual_base=0)


def _in_row(name: str, number: int, complaint: str) -> InputError:
    return InputError(f"{name}, row {number}: {complaint}")
