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
from numpy.typing import NDArray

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
from dsbp_gui.formats.unreadable import READABLE, require_arrays

_SPARSE_MEMBERS = {"format", "shape", "data"}


def is_numpy(content: bytes) -> bool:
    """Whether it begins as an `.npy` does, or as a zip archive such as an `.npz`."""
    return content.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06"))


def read_npy(content: bytes) -> Content:
    with _as_input_error(".npy"):
        shape, _ = _header(io.BytesIO(content))
        if math.prod(shape):
            require_shape(shape if len(shape) != 1 else (1, *shape))
        return Numbers(Table.from_array(_array(content)))


def read_npz(content: bytes) -> Content:
    import scipy.sparse  # slow to import, so not at start-up

    with _as_input_error(".npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        shapes = _member_shapes(archive, READABLE)
        if shapes.keys() >= _SPARSE_MEMBERS:
            require_shape(_array(archive.read("shape.npy")).tolist())
            return Numbers(sparse_table(scipy.sparse.load_npz(io.BytesIO(content))))
        names = choose_matrices(shapes)
        tables = {name: Table.from_array(_array(archive.read(f"{name}.npy"))) for name in names}
        return remarked(named_content(tables), gauge_remark(shapes))


def read_arrays(content: bytes, readable: str = READABLE) -> dict[str, Any]:
    """The arrays of an `.npy` or `.npz` by name, without the limits on a code's size.

    An `.npy` and a sparse `.npz` hold one array, named "". The sparse one stays sparse.
    """
    if not content.startswith(b"PK"):
        with _as_input_error(".npy"):
            return {"": _array(content)}
    with _as_input_error(".npz"), zipfile.ZipFile(io.BytesIO(content)) as archive:
        shapes = _member_shapes(archive, readable)
        if not shapes.keys() >= _SPARSE_MEMBERS:
            return {name: _array(archive.read(f"{name}.npy")) for name in shapes}
        import scipy.sparse

        matrix = scipy.sparse.load_npz(io.BytesIO(content))
        _require_sound_indices(matrix)
        return {"": matrix}


def write_npy(array: NDArray[Any]) -> bytes:
    file = io.BytesIO()
    np.save(file, array, allow_pickle=False)
    return file.getvalue()


def write_npz(matrix: CheckMatrix) -> bytes:
    """The matrix as [X | Z], in scipy's sparse format."""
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
    """The names of the arrays that hold the code: Hx and Hz, or the one matrix."""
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
    _require_sound_indices(matrix)
    if not math.prod(matrix.shape):
        return Table.without_rows()
    require_shape(matrix.shape, matrix.nnz)
    entries = matrix.tocoo()
    return Table.from_entries(matrix.shape, entries.row, entries.col, entries.data)


def _require_sound_indices(matrix: Any) -> None:
    # Converting trusts the indices, and would read out of bounds if they were damaged.
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)


def _member_shapes(archive: zipfile.ZipFile, readable: str) -> dict[str, tuple[int, ...]]:
    """The shape of each array, once it is known that together they are within the limit."""
    require_bytes(sum(member.file_size for member in archive.infolist()))
    require_arrays(archive.namelist(), readable)
    members = [name for name in archive.namelist() if name.endswith(".npy")]
    headers = {name.removesuffix(".npy"): _header(archive.open(name)) for name in members}
    require_bytes(sum(math.prod(shape) * dtype.itemsize for shape, dtype in headers.values()))
    return {name: shape for name, (shape, _) in headers.items()}


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], np.dtype[Any]]:
    is_first_version = npy.read_magic(file) == (1, 0)
    read = npy.read_array_header_1_0 if is_first_version else npy.read_array_header_2_0
    shape, _, dtype = read(file)
    return shape, dtype


def _array(content: bytes) -> Any:
    shape, dtype = _header(io.BytesIO(content))
    require_bytes(math.prod(shape) * dtype.itemsize)
    if dtype.hasobject:
        raise InputError("It holds pickled Python objects, which are never loaded. Save numbers.")
    return np.load(io.BytesIO(content), allow_pickle=False)


@contextmanager
def _as_input_error(suffix: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Exception as error:  # zipfile, zlib and numpy's header parser each have their own
        raise InputError(f"This {suffix} file is damaged: {error}") from error
