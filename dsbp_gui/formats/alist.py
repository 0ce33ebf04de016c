"""MacKay's alist: binary, or over GF(4) with the values appended or paired with their indices."""

import re
from collections.abc import Iterable

import numpy as np

from dsbp_gui.codes import facts
from dsbp_gui.codes.arrays import Indices, Paulis
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.codes.limits import MAX_QUBITS
from dsbp_gui.errors import InputError
from dsbp_gui.formats import wrapped_alist
from dsbp_gui.formats.content import FROM_XZY, Candidate, Content, Numbers, Table, require_shape
from dsbp_gui.formats.text import Line, RowSyntax

_SYNTAX = RowSyntax(re.compile(r"[0-9]{1,12}"), re.compile(r"[\s,;\"]+"), "a whole number")
_Lists = list[tuple[Line, list[int], list[int]]]  # a line, its indices, their values


def read_if_alist(lines: list[Line]) -> Content | None:
    """What an alist holds, however its lines are wrapped; None if the lines are no alist."""
    failure = None
    if _begins_as_alist(lines):
        try:
            return _read(lines)
        except InputError as error:
            failure = error
    for rewrapped in wrapped_alist.rewrappings(lines):
        try:
            return _read(rewrapped)
        except InputError as error:
            failure = failure or error
    if failure:
        raise failure
    return None


def _begins_as_alist(lines: list[Line]) -> bool:
    rows = [
        _SYNTAX.cell.findall(line.text[:999]) for line in lines[:20] if _SYNTAX.is_row(line.text)
    ]
    if len(rows) < 2 or len(rows[0]) != 2:
        return False
    # A dense matrix, too, can have two words on each line.
    is_even = all(len(row) == 2 and len(row[0]) == len(row[1]) == len(rows[0][0]) for row in rows)
    is_bits = all(set(word) <= {"0", "1"} for row in rows[:2] for word in row) and "0" in rows[0]
    is_bits = is_bits or all(set(word) <= {"0", "1"} for row in rows for word in row)
    in_digits = all(set(word) <= set("0123") for row in rows for word in row)
    return len(rows[1]) == 2 and not is_bits and not (is_even and in_digits)


def _read(lines: list[Line]) -> Content:
    reader = _Reader(list(_SYNTAX.after_title(lines)))
    n, m = reader.numbers("the matrix's size", 2)
    require_shape((m, n))
    reader.numbers("the largest weights", 2)
    column_weights = reader.numbers("the column weights", n)
    require_shape((m, n), sum(column_weights))
    row_weights = reader.numbers("the row weights", m)
    columns, rows = reader.lists(column_weights, m), reader.lists(row_weights, n)
    has_values = any(values for _, _, values in columns)
    if not has_values and reader.has_more:
        rows, columns, has_values = reader.values(rows), reader.values(columns), True
    if reader.has_more:
        raise reader.next("").error(0, "the alist is complete, but more follows.")

    by_row = _entries(rows)
    by_column = {
        (row, column, value): line for (column, row, value), line in _entries(columns).items()
    }
    if unmatched := by_row.keys() ^ by_column.keys():
        row, column, _ = entry = min(unmatched)
        raise (by_row | by_column)[entry].error(
            0, f"the row and column lists disagree about row {row + 1}, column {column + 1}."
        )
    table = Table.from_entries((m, n), *np.array(list(by_row), dtype=np.intp).reshape(-1, 3).T)
    if not has_values:
        return Numbers(table, maybe_transposed=True)
    matrix = table.as_paulis(xzy=True)
    candidates = [Candidate("alist", "a GF(4) alist", matrix)]
    # These files keep to the order of the sizes, so the other order is only a last resort.
    if m <= MAX_QUBITS and next(matrix.anticommuting_pairs(), None):
        flipped = table.transposed.as_paulis(xzy=True)
        candidates.append(Candidate("alist-transposed", "a GF(4) alist, checks first", flipped))
    return candidates


def write(matrix: CheckMatrix, *, binary: bool = False) -> bytes:
    """The matrix as an alist padded with zeros, with its values appended unless it is `binary`."""
    digits = FROM_XZY[matrix.edge_pauli]
    by_qubit = np.argsort(matrix.edge_qubit, kind="stable")
    column_weights = facts.column_weights(matrix)
    row_weights = facts.row_weights(matrix)

    def padded(items: Indices | Paulis, weights: Indices) -> list[list[int]]:
        width = max(int(weights.max()), 1)
        runs = np.split(items, np.cumsum(weights)[:-1])
        return [run.tolist() + [0] * (width - run.size) for run in runs]

    lines: list[Iterable[int]] = [
        (matrix.n, matrix.m),
        (column_weights.max(), row_weights.max()),
        column_weights,
        row_weights,
        *padded(matrix.edge_check[by_qubit] + 1, column_weights),
        *padded(matrix.edge_qubit + 1, row_weights),
    ]
    if not binary:
        lines += [*padded(digits, row_weights), *padded(digits[by_qubit], column_weights)]
    return "".join(" ".join(map(str, line)) + "\n" for line in lines).encode()


def _entries(lists: _Lists) -> dict[tuple[int, int, int], Line]:
    return {
        (owner, index - 1, value): line
        for owner, (line, indices, values) in enumerate(lists)
        for index, value in zip(indices, values or [1] * len(indices), strict=True)
    }


class _Reader:
    def __init__(self, lines: list[Line]) -> None:
        self._waiting, self._line = lines[::-1], lines[0]

    @property
    def has_more(self) -> bool:
        return bool(self._waiting)

    def next(self, what: str) -> Line:
        if not self._waiting:
            raise InputError(f"The alist ends at line {self._line.number}, before {what}.")
        self._line = self._waiting.pop()
        return self._line

    def numbers(self, what: str, count: int | None = None) -> list[int]:
        line = self.next(what)
        if re.search(r"[^0-9\s,;\"]", line.text):
            raise _SYNTAX.complain(line)
        numbers = [int(word) for word in _SYNTAX.cell.findall(line.text)]
        if count is not None and len(numbers) != count:
            raise line.error(0, f"expected {count} numbers for {what}, found {len(numbers)}.")
        return numbers

    def lists(self, weights: list[int], highest: int) -> _Lists:
        lists: _Lists = []
        for weight in weights:
            numbers = self._unpadded(weight, "all its lists are given")
            if len(numbers) not in (weight, 2 * weight):
                raise self._line.error(0, f"expected {weight} entries, found {len(numbers)}.")
            indices, values = (
                (numbers, []) if len(numbers) == weight else (numbers[::2], numbers[1::2])
            )
            self._require_range(indices, highest)
            self._require_range(values, 3)
            if len(set(indices)) < weight:
                raise self._line.error(0, "an index appears twice in this list.")
            lists.append((self._line, indices, values))
        return lists

    def values(self, lists: _Lists) -> _Lists:
        valued: _Lists = []
        for _, indices, _ in lists:
            values = self._unpadded(len(indices), "all its values are given")
            if len(values) != len(indices):
                raise self._line.error(0, f"expected {len(indices)} values, found {len(values)}.")
            self._require_range(values, 3)
            valued.append((self._line, indices, values))
        return valued

    def _unpadded(self, weight: int, what: str) -> list[int]:
        # Without padding an empty list is a blank line, and those are gone already.
        if weight == 0 and (not self._waiting or re.search("[1-9]", self._waiting[-1].text)):
            return []
        return [number for number in self.numbers(what) if number]

    def _require_range(self, numbers: list[int], highest: int) -> None:
        if numbers and max(numbers) > highest:
            column = self._line.text.rfind(str(max(numbers)))
            raise self._line.error(column, f"found {max(numbers)} where 1 to {highest} should be.")
