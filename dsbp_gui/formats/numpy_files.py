"""numpy's `.npy` and `.npz`, and scipy's sparse `.npz`. Nothing is ever unpickled."""

import io
import math
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from dsbp_gui.codes.arrays import Indices
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.errors import InputError
from dsbp_gui.formats.content import (
    FROM_XZY,
    Content,
    Numbers,
    Table,
    gauge_remark,
    remarked,
    require_shape,
)
from dsbp_gui.formats.interpretation import of_halves
from dsbp_gui.formats.text import require_bytes
from dsbp_gui.formats.unreadable import require_arrays


def read_npy(content: bytes) -> Content:
    with _as_input_error(".npy"):
        shape, dtype = _header(io.BytesIO(content))
        if math.prod(shape):
            require_shape(shape if len(shape) != 1 else (1, *shape))
        require_bytes(math.prod(shape) * dtype.itemsize)
        return Numbers(_table(content))


def read_npz(content: bytes) -> Content:
    import scipy.sparse  # slow to import, so not at start-up

    with _as_input_error(".npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        require_bytes(sum(member.file_size for member in archive.infolist()))
        require_arrays(archive.namelist())
        members = {name[:-4]: name for name in archive.namelist() if name.endswith(".npy")}
        headers = {key: _header(archive.open(name)) for key, name in members.items()}
        require_bytes(sum(math.prod(shape) * dtype.itemsize for shape, dtype in headers.values()))
        if {"format", "shape", "data"} <= members.keys():
            require_shape(np.load(archive.open(members["shape"]), allow_pickle=False).tolist())
            return Numbers(sparse_table(scipy.sparse.load_npz(io.BytesIO(content))))
        names = choose_matrices({key: shape for key, (shape, _) in headers.items()})
        tables = {name: _table(archive.read(members[name])) for name in names}
        return remarked(named_content(tables), gauge_remark(members))


def write_npz(matrix: CheckMatrix) -> bytes:
    """scipy's sparse format, holding [X | Z]."""
    digits = FROM_XZY[matrix.edge_pauli]
    part, edge = np.nonzero([digits & 1, digits >> 1])
    places = (matrix.edge_check[edge], matrix.edge_qubit[edge] + part * matrix.n)
    return write_binary_npz(places, (matrix.m, 2 * matrix.n))


def write_binary_npz(places: tuple[Indices, Indices], shape: tuple[int, int]) -> bytes:
    import scipy.sparse

    ones, file = np.ones(places[0].size, dtype=np.uint8), io.BytesIO()
    scipy.sparse.save_npz(file, scipy.sparse.csr_array((ones, places), shape))
    return file.getvalue()


def choose_matrices(shapes: Mapping[str, tuple[int, ...]]) -> list[str]:
    """Of a file's arrays, Hx and Hz, or the one matrix."""
    plain = {re.sub(r"[_\s]", "", name).lower(): name for name in shapes}
    for wanted in (["hx", "hz"], ["qx", "qz"], ["x", "z"], ["arr0", "arr1"], ["h"], ["hx"], ["hz"]):
        if all(name in plain for name in wanted):
            return [plain[name] for name in wanted]
    matrices = [name for name, shape in shapes.items() if len(shape) == 2 and math.prod(shape) > 1]
    if len(matrices) != 1:
        found = ", ".join(list(shapes)[:10]) or "no arrays"
        raise InputError(f"It holds {found}; expected hx and hz, or a single matrix.")
    return matrices


def named_content(tables: Mapping[str, Table]) -> Content:
    if len(tables) == 2:
        hx, hz = tables.values()
        return of_halves(hx, hz)
    ((name, table),) = tables.items()
    return Numbers(table, name=name)


def sparse_table(matrix: Any) -> Table:
    # Converting trusts the indices, and would read out of bounds if they were damaged.
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)
    if not math.prod(matrix.shape):
        return Table.without_rows()
    require_shape(matrix.shape, matrix.nnz)
    entries = matrix.tocoo()
    return Table.from_entries(matrix.shape, entries.row, entries.col, entries.data)


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    is_first_version = npy.read_magic(file) == (1, 0)
    read = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read(file)
    return shape, dtype


def _table(content: bytes) -> Table:
    if _header(io.BytesIO(content))[1].hasobject:
        raise InputError("It holds pickled Python objects, which are never loaded. Save numbers.")
    return Table.from_array(np.load(io.BytesIO(content), allow_pickle=False))


@contextmanager
def _as_input_error(suffix: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib and numpy's header parser each have their own
        raise InputError(f"This {suffix} file is damaged: {error}") from error
