"""MATLAB `.mat` files up to version 7.

scipy's reader can crash on a damaged file, so this module runs it in a process of its own.
"""

import io
import json
import struct
import subprocess
import sys
import zlib
from typing import Any

import numpy as np
import scipy.io
import scipy.sparse

from dsbp_gui.errors import InputError
from dsbp_gui.formats.content import Content, Table, gauge_remark, remarked, require_shape
from dsbp_gui.formats.numpy_files import choose_matrices, named_content, sparse_table
from dsbp_gui.formats.text import MAX_BYTES, require_bytes

_HEADER_BYTES, _COMPRESSED = 128, 15
_NOT_NUMBERS = ("cell", "struct", "object", "char", "function", "opaque")


def read(content: bytes) -> Content:
    if content.startswith(b"MATLAB 7.3"):
        raise InputError("This is a MATLAB 7.3 (HDF5) file. Save it again with the option -v7.")
    # -P keeps the current folder, and any Python file in it, off the import path.
    command = [sys.executable, "-P", "-m", __name__]
    done = subprocess.run(command, input=content, capture_output=True, check=False)
    reply = json.loads(done.stdout) if done.returncode == 0 else "This MATLAB file is damaged."
    if isinstance(reply, str):
        raise InputError(reply)
    tables = {
        name: Table.from_entries(shape, *map(np.array, rest)) if shape[0] else Table.without_rows()
        for name, (shape, *rest) in reply["tables"].items()
    }
    return remarked(named_content(tables), gauge_remark(reply["names"]))


def _tables(content: bytes) -> tuple[dict[str, Table], list[str]]:
    """The arrays that hold the code, and the names of all the arrays."""
    _require_unpacked_size(content)
    file: Any = io.BytesIO(content)  # scipy's stubs admit only paths
    listing = scipy.io.whosmat(file)
    shapes = {name: tuple(shape) for name, shape, kind in listing if kind not in _NOT_NUMBERS}
    names = choose_matrices(shapes)
    for name in names:
        if all(shapes[name]):
            require_shape(shapes[name])
    arrays = scipy.io.loadmat(file, variable_names=names)
    return {
        name: (sparse_table if scipy.sparse.issparse(arrays[name]) else Table.from_array)(
            arrays[name]
        )
        for name in names
    }, list(shapes)


def _require_unpacked_size(content: bytes) -> None:
    """Refuses a file that unpacks past the limit, by the size that each variable states."""
    tag = "<II" if content[126:128] == b"IM" else ">II"
    position, total = _HEADER_BYTES, 0
    while position + 8 <= len(content) and total <= MAX_BYTES:
        kind, size = struct.unpack_from(tag, content, position)
        body = content[position + 8 : position + 8 + min(size, 4096)]
        packed = kind == _COMPRESSED
        total += struct.unpack(tag, zlib.decompressobj().decompress(body, 8))[1] if packed else size
        position += 8 + size
    require_bytes(total)


def _reply() -> object:
    try:
        tables, names = _tables(sys.stdin.buffer.read())
    except InputError as error:
        return str(error)
    plain = {
        name: [[t.height, t.width], t.row.tolist(), t.column.tolist(), t.value.tolist()]
        for name, t in tables.items()
    }
    return {"tables": plain, "names": names}


if __name__ == "__main__":
    json.dump(_reply(), sys.stdout)
