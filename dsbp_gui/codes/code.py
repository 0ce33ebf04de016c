"""A stabilizer code with its measured checks, redundant ones included."""

import copy
import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from dsbp_gui.codes import gf2, pauli
from dsbp_gui.codes.arrays import Bits, Indices, Paulis, read_only
from dsbp_gui.codes.limits import require_size
from dsbp_gui.errors import InputError

Place = tuple[float, float]


@dataclass(frozen=True)
class Geometry:
    """Where a construction puts its qubits and checks, with neighbours about 1 apart."""

    qubits: tuple[Place, ...]
    checks: tuple[Place, ...]


class AnticommutingRows(InputError):
    def __init__(self, matrix: "CheckMatrix", first: int, second: int) -> None:
        super().__init__(
            f"Rows {first + 1} and {second + 1} anticommute; the checks of a code must commute."
        )
        self.matrix = matrix


@dataclass(frozen=True, eq=False)
class CheckMatrix:
    """A sparse matrix of Paulis whose rows need not commute: one edge for each entry but I.

    Edges are sorted by check, then by qubit.
    """

    n: int
    m: int
    edge_check: Indices
    edge_qubit: Indices
    edge_pauli: Paulis

    @classmethod
    def from_entries(
        cls, n: int, m: int, checks: ArrayLike, qubits: ArrayLike, paulis: ArrayLike
    ) -> Self:
        """The matrix with these entries, in any order. Several in one place are multiplied."""
        require_size(qubits=n, checks=m)
        if n < 1 or m < 1:
            raise InputError("A code needs at least one qubit and one check.")
        places = np.asarray(checks, dtype=np.intp) * n + np.asarray(qubits, dtype=np.intp)
        places, slots = np.unique(places, return_inverse=True)
        values = np.zeros(places.size, dtype=np.uint8)
        np.bitwise_xor.at(values, slots, np.asarray(paulis, dtype=np.uint8))
        require_size(edges=int(np.count_nonzero(values)))
        check, qubit = np.divmod(places[values != 0], n)
        return cls(n, m, read_only(check), read_only(qubit), read_only(values[values != 0]))

    @classmethod
    def from_dense(cls, matrix: ArrayLike) -> Self:
        dense = np.asarray(matrix, dtype=np.uint8)
        require_size(edges=int(np.count_nonzero(dense)))
        checks, qubits = np.nonzero(dense)
        m, n = dense.shape
        return cls.from_entries(n, m, checks, qubits, dense[checks, qubits])

    @classmethod
    def from_rows(cls, rows: Iterable[str]) -> Self:
        """The matrix whose rows are these clean Pauli strings, all of one length."""
        return cls.from_dense([pauli.from_string(row) for row in rows])

    @property
    def edges(self) -> int:
        return int(self.edge_pauli.size)

    @cached_property
    def check_start(self) -> Indices:
        """The edges of check c are check_start[c] to check_start[c + 1]."""
        return read_only(np.searchsorted(self.edge_check, np.arange(self.m + 1)))

    def row(self, check: int) -> Paulis:
        edges = slice(self.check_start[check], self.check_start[check + 1])
        operator = np.zeros(self.n, dtype=np.uint8)
        operator[self.edge_qubit[edges]] = self.edge_pauli[edges]
        return operator

    @property
    def rows(self) -> list[str]:
        """The checks as Pauli strings."""
        return [pauli.to_string(self.row(check)) for check in range(self.m)]

    def dense(self) -> Paulis:
        matrix = np.zeros((self.m, self.n), dtype=np.uint8)
        matrix[self.edge_check, self.edge_qubit] = self.edge_pauli
        return matrix

    def syndrome(self, error: Paulis) -> Bits:
        """Which checks anticommute with `error`."""
        lit = pauli.ANTICOMMUTES[self.edge_pauli, error[self.edge_qubit]]
        return (np.bincount(self.edge_check[lit == 1], minlength=self.m) & 1).astype(np.uint8)

    @cached_property
    def fault_syndromes(self) -> tuple[tuple[int, int, int, int], ...]:
        """The syndrome of each Pauli on each qubit, as a GF(2) vector: [qubit][Pauli]."""
        of_type = [[0, 0, 0, 0] for _ in range(self.n)]
        for check, qubit, value in self.entries():
            of_type[qubit][value] |= 1 << check
        return tuple((0, y | z, x | z, x | y) for _, x, y, z in of_type)

    def anticommuting_pairs(self) -> Iterator[tuple[int, int]]:
        clashes = [0] * self.m
        for check, qubit, value in self.entries():
            clashes[check] ^= self.fault_syndromes[qubit][value]
        for check, others in enumerate(clashes):
            yield from ((check, check + offset) for offset in gf2.ones(others >> check))

    @cached_property
    def css(self) -> bool:
        """Whether each row is made of X alone or of Z alone."""
        same_check = self.edge_check[1:] == self.edge_check[:-1]
        mixed = same_check & (self.edge_pauli[1:] != self.edge_pauli[:-1])
        return not (mixed.any() or (self.edge_pauli == pauli.Y).any())

    @cached_property
    def fingerprint(self) -> str:
        """A hash that is the same for equal matrices, on any machine, whatever they are called."""
        parts = ([self.n, self.m], self.edge_check, self.edge_qubit, self.edge_pauli)
        return hashlib.sha256(np.concatenate(parts).astype("<u4").tobytes()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckMatrix) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def as_code(self, name: str, description: str = "", geometry: Geometry | None = None) -> "Code":
        edges = (self.edge_check, self.edge_qubit, self.edge_pauli)
        return Code(self.n, self.m, *edges, name, description, geometry)

    def entries(self) -> Iterator[tuple[int, int, int]]:
        columns = (self.edge_check, self.edge_qubit, self.edge_pauli)
        return zip(*(column.tolist() for column in columns), strict=True)


@dataclass(frozen=True, eq=False, repr=False)
class Code(CheckMatrix):
    """A stabilizer code with its measured checks, as `load_code` returns it.

    Codes are equal when their matrices are, whatever they are called.

    Attributes:
        name: From the catalogue, or from the file's name.
        n, k, m: The numbers of qubits, encoded qubits and checks, redundant ones included.
        rows: The checks as Pauli strings.

    >>> from dsbp_gui import load_code
    >>> code = load_code("example")
    >>> code.n, code.k, code.m, code.rows
    (3, 1, 2, ['XYI', 'ZZY'])
    """

    name: str = ""
    description: str = ""
    geometry: Geometry | None = None

    def __post_init__(self) -> None:
        if pair := next(self.anticommuting_pairs(), None):
            raise AnticommutingRows(self, *pair)

    def __repr__(self) -> str:
        return f"<Code {self.name} {self.parameters}>"

    @property
    def k(self) -> int:
        return self.n - self._stabilizers.rank

    @property
    def parameters(self) -> str:
        return f"[[{self.n},{self.k}|{self.m}]]"

    def renamed(self, name: str) -> Self:
        """A copy that keeps whatever has been worked out, which for a large code took a while."""
        twin = copy.copy(self)
        object.__setattr__(twin, "name", name)
        return twin

    def is_stabilizer(self, operator: Paulis) -> bool:
        return pauli.pack(operator) in self._stabilizers

    @cached_property
    def logicals(self) -> Paulis:
        """2k operators, one a row, that generate the normalizer together with the checks."""
        generators = (syndromes[w] for syndromes in self.fault_syndromes for w in (1, 2))
        known = self._stabilizers.copy()
        found = [pauli.unpack(v, self.n) for v in gf2.dependencies(generators) if known.add(v)]
        return read_only(np.array(found, dtype=np.uint8).reshape(-1, self.n))

    @cached_property
    def _stabilizers(self) -> gf2.Span:
        return gf2.Span(pauli.pack(self.row(check)) for check in range(self.m))
