"""The paper's DS matrix [H | I], whose last columns are syndrome bits and not qubits."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dsbp_gui.codes.arrays import Indices
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.formats.content import Candidate, Table


def ends_in_identity(row: Indices, column: Indices, height: int, width: int) -> bool:
    tail = column >= width - height
    on_diagonal = (column[tail] - row[tail] == width - height).all()
    return bool(1 < height < width and tail.sum() == height and on_diagonal)


def without_identity(table: Table) -> Table | None:
    if not ends_in_identity(table.row, table.column, table.height, table.width):
        return None
    return table.columns(0, table.width - table.height)


def as_ds(data: Candidate, key: str = "ds") -> Candidate:
    """The DS reading whose H is `data`, which is what is left without the syndrome columns."""
    return replace(data, key=key, description=f"a DS matrix [H | I], with H as {data.description}")


def ds_candidates(candidates: list[Candidate]) -> Iterator[Candidate]:
    """The DS readings of candidates that have Paulis down the diagonal of their last columns."""
    for candidate in candidates:
        whole = candidate.matrix
        if ends_in_identity(whole.edge_check, whole.edge_qubit, whole.m, whole.n):
            kept = whole.edge_qubit < whole.n - whole.m
            entries = (
                each[kept] for each in (whole.edge_check, whole.edge_qubit, whole.edge_pauli)
            )
            data = CheckMatrix.from_entries(whole.n - whole.m, whole.m, *entries)
            yield as_ds(replace(candidate, matrix=data), f"ds-{candidate.key}")


def css_halves(table: Table) -> tuple[Table, Table] | None:
    """Hx and Hz from the paper's binary form [Hx I 0 0; 0 0 Hz I]."""
    n, odd = divmod(table.width - table.height, 2)
    split = int(table.row[table.column < n].max(initial=-1)) + 1
    if odd or not 0 < split < table.height:
        return None
    x_rows, z_rows = table.rows(0, split), table.rows(split, table.height)
    hx, hz = x_rows.columns(0, n + split), z_rows.columns(n + split, table.width)
    halves = without_identity(hx), without_identity(hz)
    is_all = hx.row.size + hz.row.size == np.size(table.row)
    return (halves[0], halves[1]) if is_all and halves[0] and halves[1] else None
