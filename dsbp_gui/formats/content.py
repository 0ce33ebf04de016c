"""What a reader finds in a file, before it is settled which code that is."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Bits, Indices, Paulis
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.codes.limits import MAX_CHECKS, MAX_EDGES, MAX_QUBITS, require_size
from dsbp_gui.errors import InputError
from dsbp_gui.formats import base_matrices

# From the digits 0, 1, 2, 3 = I, X, Z, Y, which are also x + 2z.
FROM_XZY = np.array([0, 1, 3, 2], dtype=np.uint8)


@dataclass(frozen=True, eq=False)
class Table:
    """A sparse matrix of the numbers 0 to 3."""

    height: int
    width: int
    row: Indices
    column: Indices
    value: Paulis

    @classmethod
    def from_entries(
        cls, shape: Sequence[int], row: NDArray[Any], column: NDArray[Any], value: NDArray[Any]
    ) -> Self:
        height, width = require_shape(shape, value.size)
        if value.dtype.kind not in "biuf":
            raise InputError(f"The matrix holds values of type {value.dtype}, not plain numbers.")
        row, column = row.astype(np.intp), column.astype(np.intp)
        _, first = np.unique(row * width + column, return_index=True)
        for wrong, complaint in (
            (np.flatnonzero(~np.isin(value, (-1, 0, 1, 2, 3))), "is {}, not 0, 1, 2 or 3"),
            (np.delete(np.arange(value.size), first), "is given twice"),
        ):
            if wrong.size:
                place = f"row {row[wrong[0]] + 1}, column {column[wrong[0]] + 1}"
                raise InputError(f"The entry in {place} {complaint.format(value[wrong[0]])}.")
        kept = value != 0
        return cls(height, width, row[kept], column[kept], np.abs(value[kept]).astype(np.uint8))

    @classmethod
    def without_rows(cls) -> Self:
        """One half of a CSS code that has checks of only the other kind."""
        return cls(0, 0, np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0, np.uint8))

    @classmethod
    def from_array(cls, array: NDArray[Any]) -> Self:
        if not array.size and array.ndim:
            return cls.without_rows()
        array = array[None] if array.ndim == 1 else array
        require_shape(array.shape, int(np.count_nonzero(array)))
        base_matrices.refuse_array(array)
        row, column = np.nonzero(array)
        return cls.from_entries(array.shape, row, column, array[row, column])

    @property
    def is_binary(self) -> bool:
        return bool(self.value.max(initial=0) <= 1)

    @property
    def transposed(self) -> "Table":
        return Table(self.width, self.height, self.column, self.row, self.value)

    def rows(self, start: int, stop: int) -> "Table":
        kept = (self.row >= start) & (self.row < stop)
        entries = (self.row[kept] - start, self.column[kept], self.value[kept])
        return Table(stop - start, self.width, *entries)

    def columns(self, start: int, stop: int) -> "Table":
        return self.transposed.rows(start, stop).transposed

    def dense(self) -> Bits:
        array = np.zeros((self.height, self.width), dtype=np.uint8)
        array[self.row, self.column] = self.value
        return array

    def as_paulis(self, *, xzy: bool = False) -> CheckMatrix:
        paulis = FROM_XZY[self.value] if xzy else self.value
        return CheckMatrix.from_entries(self.width, self.height, self.row, self.column, paulis)


class TableBuilder:
    """Collects rows one by one, and refuses as soon as a limit is passed."""

    def __init__(self) -> None:
        self.height = self.width = self._entries = 0
        self._rows: list[tuple[Indices, Paulis]] = []

    def add(self, cells: Paulis, placed: Callable[[str], InputError]) -> None:
        """Adds a row. `placed` makes an error that says where that row is."""
        if self.height and cells.size != self.width:
            raise placed(f"this row has {cells.size} entries, but the first has {self.width}.")
        columns = np.flatnonzero(cells)
        self.height, self.width = self.height + 1, cells.size
        self._entries += columns.size
        require_shape((self.height, self.width), self._entries)
        self._rows.append((columns, cells[columns]))

    def build(self) -> Table:
        require_shape((self.height, self.width))
        columns, values = zip(*self._rows, strict=True)
        row = np.repeat(np.arange(self.height), [column.size for column in columns])
        return Table(self.height, self.width, row, np.concatenate(columns), np.concatenate(values))


def require_shape(shape: Sequence[int], entries: int = 0) -> tuple[int, int]:
    """Refuses a table past the limits, allowing two columns a qubit and two entries a Y."""
    if len(shape) != 2 or min(shape) < 1:
        raise InputError(f"Found an array of shape {list(shape)}, not a matrix with rows in it.")
    height, width = map(int, shape)
    if width > 2 * MAX_QUBITS or height > MAX_CHECKS:
        raise InputError(
            f"The matrix is {height:,} × {width:,} or more; "
            f"the limit is {MAX_CHECKS:,} checks on {MAX_QUBITS:,} qubits."
        )
    if entries > 2 * MAX_EDGES:
        require_size(edges=entries)
    return height, width


@dataclass(frozen=True, eq=False)
class Candidate:
    """One way to read a file. `key` is what a user passes to choose it."""

    key: str
    description: str
    matrix: CheckMatrix
    remark: str = ""  # what was left out or filled in
    is_spare: bool = False  # far-fetched: taken on request, or if nothing else commutes


@dataclass(frozen=True, eq=False)
class Numbers:
    """One matrix of numbers, which alone does not say what its columns or digits mean."""

    table: Table
    maybe_transposed: bool = False
    maybe_interleaved: bool = False
    splits: tuple[int, ...] = ()  # rows at which Hx may end and Hz begin
    name: str = ""  # what the file itself calls the matrix
    is_barred: bool = False  # a bar divides each row in half
    is_gf4: bool = False  # it was written with w and w², which are 2 and 3 here
    remark: str = ""


Content = list[Candidate] | Numbers


def remarked(content: Content, *remarks: str) -> Content:
    """The content with these remarks added to each way of reading it."""

    def joined(own: str) -> str:
        return " ".join(filter(None, [own, *remarks]))

    if isinstance(content, Numbers):
        return replace(content, remark=joined(content.remark))
    return [replace(each, remark=joined(each.remark)) for each in content]


def gauge_remark(names: Iterable[str]) -> str:
    """The remark that is due if the sections, keys or arrays passed over hold gauge operators."""
    if any(re.search(r"(?i)gauge|^g_?[xz]$", name) for name in names):
        return (
            "Its gauge operators are ignored, so they count as logical errors, and k includes "
            "the gauge qubits."
        )
    return ""
