"""Checks as products of numbered Paulis: `X0 Y1 Z2`, `X1*Y2*Z3`, `X0Y1Z2`."""

import re
from collections.abc import Sequence

import numpy as np

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.codes.limits import MAX_QUBITS, require_size
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.errors import InputError
from dsbp_gui.formats.content import Candidate
from dsbp_gui.formats.text import Line, RowSyntax

SYNTAX = RowSyntax(
    cell=re.compile(r"([IXYZixyz])_?([0-9]{1,12})"),
    filler=re.compile(r"[\s,;\"'⊗*·\[\]()+-]+"),
    expected="a term such as X3",
)
_WHOLE_LINE = re.compile(r".+")
_LISTED_PARTS = re.compile(r"[^\])\"',;]+")
_JOINED_TERMS = re.compile(r"[0-9][ *⊗·]*[IXYZixyz]")


def read(lines: list[Line]) -> list[Candidate]:
    entries: list[tuple[int, int, int]] = []
    m = edges = 0
    for line in SYNTAX.after_title(lines):
        if SYNTAX.strays(line.text).strip():
            raise SYNTAX.complain(line)
        # Commas part the checks if something else joins the terms; otherwise they part the terms.
        parts = _LISTED_PARTS if _JOINED_TERMS.search(line.text) else _WHOLE_LINE
        for part in parts.finditer(line.text):
            seen: set[int] = set()
            for term in SYNTAX.cell.finditer(line.text, *part.span()):
                qubit = int(term[2])
                if qubit in seen:
                    raise line.error(term.start(), f"qubit {qubit} appears twice in one check.")
                seen.add(qubit)
                entries.append((m, qubit, LETTERS.index(term[1].upper())))
                if term[1] not in "Ii":
                    edges += 1
            if seen:
                m += 1
        require_size(checks=m, edges=edges)
    return numbered(entries, m, None, usual_base=1)


def check_terms(matrix: CheckMatrix) -> list[str]:
    """Each check as `X1 Y2`. An I stands in where a check or the last qubit would go unsaid."""
    rows: list[list[str]] = [[] for _ in range(matrix.m)]
    for check, qubit, value in matrix.entries():
        rows[check].append(f"{LETTERS[value]}{qubit + 1}")
    if matrix.n - 1 not in matrix.edge_qubit:
        rows[0].append(f"I{matrix.n}")
    return [" ".join(row) or "I1" for row in rows]


def numbered(
    entries: Sequence[tuple[int, int, int]], m: int, n: int | None, *, usual_base: int
) -> list[Candidate]:
    """The matrices that (check, qubit, Pauli) entries give, with qubits counted from 0 or 1."""
    if not entries:
        raise InputError("No check acts on any qubit.")
    lowest, highest = min(entry[1] for entry in entries), max(entry[1] for entry in entries)
    bases = [
        b for b in (usual_base, 1 - usual_base) if b <= lowest and highest - b < (n or highest + 1)
    ]
    if not bases:
        raise InputError(f"The qubits run from {lowest} to {highest}, which does not fit n = {n}.")
    sizes = {base: n or highest + 1 - base for base in bases}
    require_size(qubits=min(sizes.values()))
    checks, qubits, paulis = np.transpose(entries)
    return [
        Candidate(
            f"from-{base}",
            f"lists of qubits counted from {base}",
            CheckMatrix.from_entries(size, m, checks, qubits - base, paulis),
        )
        for base, size in sizes.items()
        if size <= MAX_QUBITS
    ]
