"""What a Python program already holds: arrays, sparse matrices and Stim's objects."""

from typing import Any

import numpy as np

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.errors import InputError
from dsbp_gui.models import circuits
from dsbp_gui.models.binary import binary_rows, checked_chances
from dsbp_gui.models.classical import Classical
from dsbp_gui.models.detectors import DetectorModel
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.parities import Parities


def _stim_type(value: object) -> str:
    """Told without importing Stim."""
    return type(value).__name__ if type(value).__module__.partition(".")[0] == "stim" else ""


def is_stim_model(value: object) -> bool:
    return _stim_type(value) in ("Circuit", "DetectorErrorModel")


def is_matrix(value: object) -> bool:
    """Of numbers, as far as its first entry shows."""
    if isinstance(value, list | tuple):
        row: Any = value[0] if value else None
        is_row = isinstance(row, list | tuple) or (isinstance(row, np.ndarray) and row.ndim == 1)
        return is_row and all(isinstance(x, int | float | np.number | np.bool_) for x in row[:1])
    if hasattr(value, "tocoo"):
        return True
    return hasattr(value, "__array__") and np.asarray(value).dtype.kind in "biufc"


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
    circuits.require_size(detectors=height, faults=width)
    circuits.require_size(edges=array.nnz if is_sparse else int(np.count_nonzero(array)))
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
