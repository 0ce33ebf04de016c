"""Sparse rows of Paulis over a model's variables: its checks, observables and stabilizers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from dsbp_gui.codes.arrays import Bits, Indices, Paulis, read_only
from dsbp_gui.codes.pauli import ANTICOMMUTES


@dataclass(frozen=True, eq=False)
class Parities:
    """A sparse matrix of Paulis, with one entry for each edge, sorted by row and then variable."""

    rows: int
    variables: int
    row: Indices
    variable: Indices
    pauli: Paulis

    @classmethod
    def from_entries(
        cls, rows: int, variables: int, row: ArrayLike, variable: ArrayLike, pauli: ArrayLike
    ) -> Self:
        """The matrix of these entries, which come in any order and at most one in each place."""
        row, variable = np.asarray(row, dtype=np.intp), np.asarray(variable, dtype=np.intp)
        order = np.argsort(row * variables + variable, kind="stable")
        columns = (row[order], variable[order], np.asarray(pauli, dtype=np.uint8)[order])
        return cls(rows, variables, *map(read_only, columns))

    @cached_property
    def start(self) -> Indices:
        """The entries of row r are start[r] to start[r + 1]."""
        return read_only(np.searchsorted(self.row, np.arange(self.rows + 1)))

    @cached_property
    def by_variable(self) -> tuple[Indices, Indices]:
        """The entries in the order of their variables, and where each variable's begin."""
        order = read_only(np.argsort(self.variable, kind="stable"))
        return order, np.searchsorted(self.variable[order], np.arange(self.variables + 1))

    def of(self, values: Paulis) -> Bits:
        """Which rows anticommute with a value for every variable."""
        odd = ANTICOMMUTES[self.pauli, values[self.variable]]
        return (np.bincount(self.row[odd == 1], minlength=self.rows) & 1).astype(np.uint8)

    def of_many(self, values: Paulis) -> Bits:
        """The parities [shot, row] of many shots' values [shot, variable]."""
        found = np.zeros((len(values), self.rows), dtype=np.uint8)
        for row in range(self.rows):
            entries = slice(self.start[row], self.start[row + 1])
            own = values.take(self.variable[entries], axis=1)
            found[:, row] = np.bitwise_xor.reduce((own != 0) & (own != self.pauli[entries]), axis=1)
        return found

    def stacked(self, below: "Parities") -> "Parities":
        return Parities(
            self.rows + below.rows,
            self.variables,
            np.append(self.row, below.row + self.rows),
            np.append(self.variable, below.variable),
            np.append(self.pauli, below.pauli),
        )

    def operator(self, row: int) -> Paulis:
        """One row, as a value for every variable."""
        entries = slice(self.start[row], self.start[row + 1])
        values = np.zeros(self.variables, dtype=np.uint8)
        values[self.variable[entries]] = self.pauli[entries]
        return values

    def rows_lit_by(self, variable: int, value: int) -> Indices:
        order, start = self.by_variable
        entries = order[start[variable] : start[variable + 1]]
        rows: Indices = self.row[entries[ANTICOMMUTES[self.pauli[entries], value] == 1]]
        return rows

    def column(self, variable: int, value: int) -> int:
        """The rows that one fault lights, as a GF(2) vector."""
        return sum(1 << row for row in self.rows_lit_by(variable, value).tolist())
