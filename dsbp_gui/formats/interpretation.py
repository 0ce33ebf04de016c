"""The ways in which tables of numbers can stand for checks, the usual way first."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.codes.facts import row_weights
from dsbp_gui.codes.limits import MAX_CHECKS, MAX_QUBITS
from dsbp_gui.codes.pauli import X, Z
from dsbp_gui.errors import InputError
from dsbp_gui.formats import augmented
from dsbp_gui.formats.content import Candidate, Numbers, Table
from dsbp_gui.wording import counted


def css_pair(hx: Table, hz: Table, key: str = "css", description: str = "Hx and Hz") -> Candidate:
    for name, half in (("Hx", hx), ("Hz", hz)):
        if not half.is_binary:
            place = int(half.value.argmax())
            raise InputError(
                f"{name} must be binary, but row {half.row[place] + 1}, "
                f"column {half.column[place] + 1} is {half.value[place]}."
            )
    width = hx.width if hx.height else hz.width
    if hz.height and hz.width != width:
        raise InputError(f"Hx has {hx.width} columns and Hz has {hz.width}; they must agree.")
    matrix = CheckMatrix.from_entries(
        width,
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


def of_halves(hx: Table, hz: Table) -> list[Candidate]:
    """The readings of two binary matrices: as Hx and Hz, or as two parts of the same checks."""
    x, z = augmented.without_identity(hx), augmented.without_identity(hz)
    ds = [augmented.as_ds(css_pair(x, z))] if x and z and x.width == z.width else []
    if ds and hx.width != hz.width:
        return ds
    candidates = [css_pair(hx, hz), *(replace(each, is_spare=True) for each in ds)]
    if (hx.height, hx.width) != (hz.height, hz.width):
        return candidates
    entries = (np.append(hx.row, hz.row), np.append(hx.column, hx.width + hz.column))
    beside = Table(hx.height, 2 * hx.width, *entries, np.append(hx.value, hz.value))
    parts = Candidate(
        "parts",
        "the X part and the Z part of the same checks",
        symplectic(beside, interleaved=False).matrix,
    )
    # Rows of zeros make sense only as the X part of Z checks, and the other way round.
    if row_weights(parts.matrix).all() and not row_weights(candidates[0].matrix).all():
        return [parts, *candidates]
    return [*candidates, replace(parts, is_spare=True)]


def of_pair(hx: Numbers, hz: Numbers) -> list[Candidate]:
    turned = []
    if hx.maybe_transposed or hz.maybe_transposed:
        x, z = (half.table.transposed if half.maybe_transposed else half.table for half in (hx, hz))
        if x.width == z.width <= MAX_QUBITS:
            turned = [css_pair(x, z, "css-transposed", "Hx and Hz, checks listed first")]
    try:
        return [*of_halves(hx.table, hz.table), *turned]
    except InputError:
        if not turned:
            raise
    return turned


def of_digits(numbers: Numbers) -> list[Candidate]:
    table = numbers.table
    if numbers.is_gf4:
        value = np.array([0, 2, 1, 3], dtype=np.uint8)[table.value]
        return [
            Candidate("gf4", "GF(4), with 1 w w² as X Z Y", table.as_paulis(xzy=True)),
            Candidate(
                "gf4-yxz", "GF(4), with 1 w w² as Y X Z", replace(table, value=value).as_paulis()
            ),
        ]
    candidates = [
        Candidate("ixyz", "digits 0 1 2 3 as I X Y Z", table.as_paulis()),
        Candidate("ixzy", "digits 0 1 2 3 as I X Z Y", table.as_paulis(xzy=True)),
    ]
    return sorted(candidates, key=lambda each: not each.matrix.css)


def at_gaps(numbers: Numbers) -> Iterator[Candidate]:
    """The readings in which a blank line parts Hx from Hz."""
    table = numbers.table
    for split in numbers.splits if table.width <= MAX_QUBITS else ():
        hx, hz = table.rows(0, split), table.rows(split, table.height)
        # Blocks that share no column are the two halves of one matrix [Hx 0; 0 Hz].
        if np.intersect1d(hx.column, hz.column).size:
            key = "css" if split == numbers.splits[0] else f"css-{split}"
            yield css_pair(hx, hz, key, f"Hx of {counted(split, 'row')}, then Hz")
            yield from (each for each in of_halves(hx, hz) if each.key == "ds")


def with_syndrome_bits(numbers: Numbers) -> Iterator[Candidate]:
    """The readings of a binary matrix as [X | Z | I], or as the paper writes a CSS code."""
    for table in _orientations(numbers).values():
        if data := augmented.without_identity(table):
            ways = symplectic_ways(replace(numbers, table=data, maybe_transposed=False))
            yield from (augmented.as_ds(way, f"ds-{way.key}") for way in ways)
        if halves := augmented.css_halves(table):
            yield augmented.as_ds(css_pair(*halves), "ds-css")


def self_dual(numbers: Numbers) -> list[Candidate]:
    """The readings with one matrix as both Hx and Hz, which are offered but never assumed."""
    return [
        css_pair(table, table, f"self-dual{suffix}", "the same matrix as Hx and as Hz")
        for suffix, table in _orientations(numbers).items()
        if table.width <= MAX_QUBITS and 2 * table.height <= MAX_CHECKS
    ]


def symplectic_ways(numbers: Numbers) -> Iterator[Candidate]:
    for suffix, table in _orientations(numbers).items():
        if table.width % 2 == 0:
            if numbers.maybe_interleaved:
                yield symplectic(table, interleaved=True, suffix=suffix)
            yield symplectic(table, interleaved=False, suffix=suffix)


def _orientations(numbers: Numbers) -> dict[str, Table]:
    turned = {"-transposed": numbers.table.transposed} if numbers.maybe_transposed else {}
    return {"": numbers.table, **turned}
