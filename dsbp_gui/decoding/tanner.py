"""The Tanner graph of [S I].

Variables are the N data nodes, then the M syndrome nodes. A syndrome node is treated as a qubit
that can only be I or X and is checked by Z, so one set of formulas serves both kinds.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from dsbp_gui.codes.arrays import Bits, Indices, Paulis, read_only
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.pauli import Z


@dataclass(frozen=True, eq=False)
class TannerGraph:
    """Edges are sorted by check; each check's last edge leads to its syndrome node."""

    code: Code
    edge_check: Indices
    edge_variable: Indices
    edge_pauli: Paulis
    check_start: Indices

    @property
    def variables(self) -> int:
        return self.code.n + self.code.m

    @property
    def edges(self) -> int:
        return int(self.edge_check.size)

    def check_edges(self, check: int) -> Indices:
        return np.arange(self.check_start[check], self.check_start[check + 1])

    def variable_edges(self, variable: int) -> Indices:
        order, start = self._by_variable
        return order[start[variable] : start[variable + 1]]

    def variable_name(self, variable: int) -> str:
        """E1, E2, … then e1, e2, …, as in the paper."""
        n = self.code.n
        return f"E{variable + 1}" if variable < n else f"e{variable - n + 1}"

    def syndrome(self, values: Paulis) -> Bits:
        """The syndrome measured under a value for every variable."""
        n = self.code.n
        return self.code.syndrome(values[:n]) ^ values[n:]

    @cached_property
    def _by_variable(self) -> tuple[Indices, Indices]:
        order = read_only(np.argsort(self.edge_variable, kind="stable"))
        return order, np.searchsorted(self.edge_variable[order], np.arange(self.variables + 1))


def tanner_graph(code: Code) -> TannerGraph:
    return _built(code, code.name)


@lru_cache(maxsize=8)
def _built(code: Code, name: str) -> TannerGraph:
    """`name` is part of the key, because codes are equal whatever they are called."""
    checks, ends = np.arange(code.m), code.check_start[1:]
    return TannerGraph(
        code,
        read_only(np.insert(code.edge_check, ends, checks)),
        read_only(np.insert(code.edge_qubit, ends, code.n + checks)),
        read_only(np.insert(code.edge_pauli, ends, Z)),
        read_only(code.check_start + np.arange(code.m + 1)),
    )
