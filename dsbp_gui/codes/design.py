"""The paper's design moves. Each gives a new matrix whose rows are products of the old rows."""

from collections.abc import Sequence

import numpy as np

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.errors import InputError


def combine_rows(matrix: CheckMatrix, products: Sequence[Sequence[int]]) -> CheckMatrix:
    """Row i of the result is the product of the rows `products[i]`."""
    if not products:
        raise InputError("A code needs at least one check.")
    start = matrix.check_start
    runs = [
        (new, np.arange(start[row], start[row + 1]))
        for new, rows in enumerate(products)
        for row in rows
    ]
    edges = np.concatenate([run for _, run in runs])
    checks = np.repeat([new for new, _ in runs], [run.size for _, run in runs])
    entries = (checks, matrix.edge_qubit[edges], matrix.edge_pauli[edges])
    return CheckMatrix.from_entries(matrix.n, len(products), *entries)


def multiply_into(matrix: CheckMatrix, source: int, target: int) -> CheckMatrix:
    if source == target:
        raise InputError("A row times itself is the identity. Choose two different rows.")
    return combine_rows(matrix, [[r, source] if r == target else [r] for r in range(matrix.m)])


def add_product(matrix: CheckMatrix, rows: Sequence[int]) -> CheckMatrix:
    extended = combine_rows(matrix, [*([row] for row in range(matrix.m)), rows])
    if not extended.row(matrix.m).any():
        raise InputError("The product of these rows is the identity, which checks nothing.")
    return extended


def delete_rows(matrix: CheckMatrix, rows: Sequence[int]) -> CheckMatrix:
    return combine_rows(matrix, [[row] for row in range(matrix.m) if row not in rows])


def move_row(matrix: CheckMatrix, row: int, place: int) -> CheckMatrix:
    order = [other for other in range(matrix.m) if other != row]
    order.insert(place, row)
    return combine_rows(matrix, [[other] for other in order])


def set_entry(matrix: CheckMatrix, check: int, qubit: int, value: int) -> CheckMatrix:
    change = matrix.row(check)[qubit] ^ value
    checks, qubits = np.append(matrix.edge_check, check), np.append(matrix.edge_qubit, qubit)
    return CheckMatrix.from_entries(
        matrix.n, matrix.m, checks, qubits, np.append(matrix.edge_pauli, change)
    )
