"""Matrix Market, including QDistRnd's complex entries `row qubit x z`. Importing it loads scipy."""

import io
import re
from collections.abc import Sequence

import numpy as np
import scipy.io
import scipy.sparse

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.errors import InputError
from dsbp_gui.formats import base_matrices
from dsbp_gui.formats.content import FROM_XZY, Candidate, Content, Numbers, Table, require_shape
from dsbp_gui.formats.text import Line, content_lines, require_bytes

_BANNER = re.compile(
    r"(?i)%%matrixmarket[ \t,;]+matrix[ \t,;]+(coordinate|array)[ \t,;]+"
    r"(integer|real|complex|pattern)[ \t,;]+(general|symmetric)\b"
)
_FIELD = re.compile(r"(?im)^\s*%+\s*field\s*:\s*GF\(\s*([^)]{1,20}?)\s*\)")
_WORD = re.compile(r"[^\s,;]+")
_INDEX = re.compile(r"[0-9]{1,15}")
_VALUE = re.compile(r"(?i)-?[0-9]{1,15}(\.0*)?(e[+-]?0+)?")


def read(text: str) -> Content:
    banner = _BANNER.search(text)
    if not banner:
        raise InputError("Its Matrix Market banner does not describe a general matrix of numbers.")
    if (field := _FIELD.search(text)) and field[1] not in ("2", "2^1"):
        raise InputError(f"This matrix is over GF({field[1]}), so it is not a qubit code.")
    layout, kind, symmetry = (word.lower() for word in banner.groups())
    banner_line = text.count("\n", 0, banner.start()) + 1
    lines = [line for line in content_lines(text) if line.number > banner_line]
    if not lines:
        raise InputError("The Matrix Market file ends before its size line.")
    is_sparse = layout == "coordinate"
    size = [int(word) for word in _words(lines[0], [None] * (3 if is_sparse else 2), 0)]
    shape = require_shape(size[:2], size[2] if is_sparse else 0)
    if not is_sparse:
        require_bytes(8 * size[0] * size[1])
    if is_sparse and len(lines) - 1 != size[2]:
        raise lines[0].error(0, f"{size[2]} entries are announced, but {len(lines) - 1} follow.")
    if symmetry == "symmetric" and (size[0] != size[1] or not is_sparse):
        raise lines[0].error(0, "only a square coordinate matrix can be read as symmetric.")

    # scipy's reader is strict about blank lines and vague about mistakes: give it a checked copy.
    values = {"pattern": 0, "complex": 2}.get(kind, 1)
    index_limits = shape if is_sparse else ()
    body = [" ".join(_words(line, index_limits, values)) for line in lines[1:]]
    head = f"%%MatrixMarket matrix {layout} {kind.replace('integer', 'real')} {symmetry}"
    try:
        clean = "\n".join([head, " ".join(map(str, size)), *body, ""])
        matrix = scipy.sparse.coo_array(scipy.io.mmread(io.BytesIO(clean.encode())))
    except ValueError as error:
        raise InputError(f"This is not a valid Matrix Market file: {error}") from error
    if kind != "complex":
        if not is_sparse:
            base_matrices.refuse_array(matrix.toarray())
        table = Table.from_entries(shape, matrix.row, matrix.col, matrix.data)
        return Numbers(table, maybe_interleaved=True)
    x, z = np.abs(matrix.data.real), np.abs(matrix.data.imag)
    if max(x.max(initial=0), z.max(initial=0)) > 1:
        line = lines[1 + int(np.argmax(np.maximum(x, z)))]
        raise line.error(0, "the x and z of an entry must each be 0 or 1.")
    table = Table.from_entries(shape, matrix.row, matrix.col, x + 2 * z)
    return [Candidate("complex", "Matrix Market entries x + iz", table.as_paulis(xzy=True))]


def write(matrix: CheckMatrix, *, binary: bool = False) -> bytes:
    digits = FROM_XZY[matrix.edge_pauli]
    values = np.ones(digits.size, dtype=np.intp) if binary else (digits & 1) + 1j * (digits >> 1)
    entries = (values, (matrix.edge_check, matrix.edge_qubit))
    file = io.BytesIO()
    sparse = scipy.sparse.coo_array(entries, shape=(matrix.m, matrix.n))
    scipy.io.mmwrite(file, sparse, comment=" Field: GF(2)", symmetry="general")
    return file.getvalue()


def _words(line: Line, limits: Sequence[int | None], values: int) -> list[str]:
    """A line's indices, each from 1 to its limit if it has one, and then its values."""
    words = list(_WORD.finditer(line.text))
    if len(words) != len(limits) + values:
        raise line.error(0, f"expected {len(limits) + values} numbers, found {len(words)}.")
    for word, limit in zip(words, limits, strict=False):
        if not _INDEX.fullmatch(word[0]) or (limit and not 1 <= int(word[0]) <= limit):
            wanted = f"1 to {limit}" if limit else "a whole number"
            raise line.error(word.start(), f"found {word[0][:20]!r} where {wanted} should be.")
    for word in words[len(limits) :]:
        if not _VALUE.fullmatch(word[0]):
            raise line.error(word.start(), f"found {word[0][:20]!r} where 0 or 1 should be.")
    return [word[0] for word in words]
