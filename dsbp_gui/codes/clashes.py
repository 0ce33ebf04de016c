"""Where the mistake may be, in a matrix whose rows anticommute."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.codes.pauli import ANTICOMMUTES

Pairs = Sequence[tuple[int, int]]


def suspect_rows(pairs: Pairs) -> Iterator[int]:
    """Rows without which the rest would commute, the one in most clashes first."""
    while pairs:
        ((worst, _),) = Counter(itertools.chain(*pairs)).most_common(1)
        yield worst
        pairs = [pair for pair in pairs if worst not in pair]


def mends(matrix: CheckMatrix, pairs: Pairs) -> Iterator[tuple[int, int, int]]:
    """Each single entry whose change makes all these pairs commute: row, qubit and new Pauli."""
    for row in sorted(set(pairs[0]).intersection(*pairs)):
        clashing = np.isin(np.arange(matrix.m), [other for pair in pairs for other in pair])
        clashing[row], own = False, matrix.row(row)
        for change in (1, 2, 3):
            hit = (ANTICOMMUTES[matrix.edge_pauli, change] > 0) & (matrix.edge_check != row)
            all_hit, rightly_hit = (
                np.bincount(matrix.edge_qubit[edges], minlength=matrix.n)
                for edges in (hit, hit & clashing[matrix.edge_check])
            )
            for qubit in np.flatnonzero((all_hit == len(pairs)) & (rightly_hit == len(pairs))):
                yield row, int(qubit), int(own[qubit] ^ change)
