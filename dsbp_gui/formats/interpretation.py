"""The ways in which tables of numbers can stand for checks, the usual way first."""

from collections.abc import Iterator

import numpy as np

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.codes.limits import MAX_QUBITS
from dsbp_gui.codes.pauli import X, Z
from dsbp_gui.errors import InputError
from dsbp_gui.formats.content import Candidate, Numbers, Table


def css_pair(hx: Table, hz: Table, key: str = "css", description: str = "Hx and Hz") -> Candidate:
    for name, half in (("Hx", hx), ("Hz", hz)):
        if not half.is_binary:
            place = int(half.value.argmax())
            raise InputError(
                f"{name} must be binary, but row {half.row[place] + 1}, "
                f"column {half.column[place] + 1} is {half.value[place]}."
            )
    if hx.width != hz.width:
        raise InputError(f"Hx has {hx.width} columns and Hz has {hz.width}; they must agree.")
    matrix = CheckMatrix.from_entries(
        hx.width,
        hx.height + hz.height,
        np.concatenate([hx.row, hx.height + hz.row]),
        np.concatenate([hx.column, hz.column]),
        np.repeat([X, Z], [hx.row.size, hz.row.size]),
    )
    return Candidate(key, description, matrix)


def symplectic(table: Table, *, interleaved: bool, suffix: str = "") -> Candidate:
    n = table.width // 2
    qubit, is_z = np.divmod(table.column, 2) if interleaved else np.divmod(table.column, n)[::-1]
    matrix = CheckMatrix.from_entries(n, table.height, table.row, qubit, np.where(is_z, Z, X))
    key, words = (
        ("interleaved", "x1 z1 x2 z2 …") if interleaved else ("blocks", "X part, then Z part")
    )
    return Candidate(key + suffix, f"columns as {words}{suffix.replace('-', ', ')}", matrix)


def of_pair(hx: Numbers, hz: Numbers) -> list[Candidate]:
    ways = [(hx.table, hz.table, "css", "Hx and Hz")]
    if hx.maybe_transposed or hz.maybe_transposed:
        x, z = (half.table.transposed if half.maybe_transposed else half.table for half in (hx, hz))
        ways.append((x, z, "css-transposed", "Hx and Hz, checks listed first"))
    fitting = [way for way in ways if way[0].width == way[1].width <= MAX_QUBITS]
    return [css_pair(*way) for way in fitting or ways[:1]]


def of_one(numbers: Numbers) -> list[Candidate]:
    table = numbers.table
    if not table.is_binary:
        return [
            Candidate("ixyz", "digits 0 1 2 3 as I X Y Z", table.as_paulis()),
            Candidate("ixzy", "digits 0 1 2 3 as I X Z Y", table.as_paulis(xzy=True)),
        ]
    pairs = []
    for split in numbers.splits if table.width <= MAX_QUBITS else ():
        hx, hz = table.rows(0, split), table.rows(split, table.height)
        # Blocks that share no column are the two halves of one matrix [Hx 0; 0 Hz].
        if np.intersect1d(hx.column, hz.column).size:
            key = "css" if split == numbers.splits[0] else f"css-{split}"
            pairs.append(css_pair(hx, hz, key, f"Hx of {split} rows, then Hz"))
    return [*pairs, *_symplectic_ways(numbers)]


def self_dual(numbers: Numbers) -> list[Candidate]:
    """Offered, never assumed: the one matrix serves as both Hx and Hz."""
    if not numbers.table.is_binary or numbers.table.width > MAX_QUBITS:
        return []
    return [
        Candidate(
            way.key.replace("css", "self-dual"), "the same matrix as Hx and as Hz", way.matrix
        )
        for way in of_pair(numbers, numbers)
    ]


def _symplectic_ways(numbers: Numbers) -> Iterator[Candidate]:
    tables = {"": numbers.table}
    if numbers.maybe_transposed:
        tables["-transposed"] = numbers.table.transposed
    for suffix, table in tables.items():
        if table.width % 2 == 0:
            if numbers.maybe_interleaved:
                yield symplectic(table, interleaved=True, suffix=suffix)
            yield symplectic(table, interleaved=False, suffix=suffix)
