"""What a Python program already holds: arrays, sparse matrices and Stim's objects."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.codes.limits import require_size
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.errors import InputError
from dsbp_gui.formats import json_codes
from dsbp_gui.formats.content import Content, Numbers, Table, gauge_remark, remarked
from dsbp_gui.formats.interpretation import of_halves
from dsbp_gui.formats.numpy_files import choose_matrices, named_content, sparse_table
from dsbp_gui.models import circuit_limits
from dsbp_gui.models.binary import binary_rows, checked_chances
from dsbp_gui.models.classical import Classical
from dsbp_gui.models.detectors import DetectorModel
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.parities import Parities

_PAULIS = re.compile(r"(?i) *(?:[+-] *)?[IXYZ_][IXYZ_ ]*|[+-]?(?:[XYZ][0-9]+[ *]+)+[XYZ][0-9]+")


def _stim_type(value: object) -> str:
    """The name of a value's class if it is Stim's, or "". Stim is not imported for this."""
    return type(value).__name__ if type(value).__module__.partition(".")[0] == "stim" else ""


def is_stim_model(value: object) -> bool:
    return _stim_type(value) in ("Circuit", "DetectorErrorModel")


def is_matrix(value: object) -> bool:
    """Whether a value is a matrix of numbers, as far as its first entry shows."""
    if isinstance(value, list | tuple):
        row: Any = value[0] if value else None
        is_row = isinstance(row, list | tuple) or (isinstance(row, np.ndarray) and row.ndim == 1)
        return is_row and all(isinstance(x, int | float | np.number | np.bool_) for x in row[:1])
    if hasattr(value, "tocoo"):
        return True
    return hasattr(value, "__array__") and np.asarray(value).dtype.kind in "biufc"


def are_paulis(items: Sequence[object]) -> bool:
    """Whether items are Pauli strings. One is enough, so that a mistake in another is placed."""
    return any(
        _stim_type(item) == "PauliString" or (isinstance(item, str) and _PAULIS.fullmatch(item))
        for item in items[:20]
    )


def content_of(source: Any) -> Content:
    if isinstance(source, Mapping) and all(isinstance(key, str) for key in source):
        names = choose_matrices({key: _shape(value) for key, value in source.items()})
        tables = {name: _table(source[name]) for name in names}
        return remarked(named_content(tables), gauge_remark(source))
    if is_matrix(source):
        is_pair = isinstance(source, np.ndarray) and source.ndim == 3 and len(source) == 2
        return of_halves(*map(_table, source)) if is_pair else Numbers(_table(source))
    items = [source] if _stim_type(source) == "PauliString" else source
    items = np.asarray(items).tolist() if hasattr(items, "__array__") else items
    if not isinstance(items, list | tuple):
        raise InputError(
            "A code is a catalogue name, a path, a numpy or scipy matrix, or a list of Pauli "
            f"strings, not a {type(source).__name__}."
        )
    if not items:
        return Numbers(Table.without_rows())
    # Stim's strings end at their last Pauli, so they can differ in length.
    length = max(len(item) if _stim_type(item) == "PauliString" else 0 for item in items)
    return json_codes.read([_plain(item, length) for item in items])


def _plain(item: Any, length: int) -> object:
    if _stim_type(item) == "PauliString":
        require_size(qubits=length)
        return "".join(LETTERS[value] for value in item).ljust(length, "I")
    return list(item) if isinstance(item, tuple) else item


def _shape(matrix: Any) -> tuple[int, ...]:
    return tuple((matrix if hasattr(matrix, "tocoo") else as_array(matrix, "A matrix")).shape)


def _table(matrix: Any) -> Table:
    if not hasattr(matrix, "tocoo"):
        return Table.from_array(as_array(matrix, "The matrix"))
    (entries := matrix.tocoo(copy=True)).sum_duplicates()
    return sparse_table(entries)


def binary_model(matrix: object, priors: object, observables: object) -> FaultModel:
    checks = _binary(matrix, "The matrix")
    if not (checks.rows and checks.variables):
        raise InputError("The matrix needs at least one row and one column.")
    chances = None if priors is None else checked_chances(priors, checks.variables)
    if observables is None:
        entries = (checks.row, checks.variable, checks.pauli)
        return Classical(
            CheckMatrix(checks.variables, checks.rows, *entries), "matrix", "", chances
        )
    flips = _binary(observables, "observables")
    if flips.variables != checks.variables:
        raise InputError(
            f"observables has {flips.variables:,} columns, but the matrix has {checks.variables:,}."
        )
    if chances is None:
        raise InputError("With observables, pass priors too: one chance, or one for each column.")
    return DetectorModel("matrix", chances, checks, flips)


def _binary(matrix: Any, name: str) -> Parities:
    is_sparse = hasattr(matrix, "tocoo")
    array = matrix if is_sparse else as_array(matrix, name)
    if array.ndim not in (1, 2) or array.dtype.kind not in "biuf":
        raise InputError(f"{name} must be a matrix of 0 and 1, dense or sparse.")
    array = array.reshape(1, -1) if array.ndim == 1 else array
    height, width = array.shape
    circuit_limits.require_size(detectors=height, faults=width)
    circuit_limits.require_size(edges=array.nnz if is_sparse else int(np.count_nonzero(array)))
    if is_sparse:
        (array := array.tocoo(copy=True)).sum_duplicates()
        row, column, value = (each[array.data != 0] for each in (array.row, array.col, array.data))
    else:
        row, column = np.nonzero(array)
        value = array[row, column]
    if (wrong := np.flatnonzero(value != 1)).size:
        place = f"[{row[wrong[0]]}, {column[wrong[0]]}]"
        raise InputError(f"{name} must hold only 0 and 1, but has {value[wrong[0]]} at {place}.")
    return binary_rows(height, width, row, column)


def as_array(rows: object, name: str) -> Any:
    try:
        return np.asarray(rows)
    except ValueError as error:
        raise InputError(f"{name} has rows of different lengths.") from error
