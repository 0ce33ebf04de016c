"""A binary fault model kept as three files: its check matrix, its priors and its observables."""

import re
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats import numpy_files, objects, unreadable
from dsbp_gui.formats.content import Numbers
from dsbp_gui.formats.detection import read_bytes
from dsbp_gui.formats.readings import as_binary
from dsbp_gui.formats.text import content_lines, decode_text, naming, read_file, tidy
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.parities import Parities
from dsbp_gui.storage import require_writable, write_atomically
from dsbp_gui.wording import listing

_READABLE = "Priors are read from .npy, .npz, or text with one number for each fault."
_NUMBER = re.compile(r"(?i)[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?")
_DECIMAL_COMMA = re.compile(r"(?i)(?<![^\s;\"])([0-9]),([0-9]+(?:e[+-]?[0-9]+)?)(?![^\s;\"])")
_NAME_OF_OBSERVABLES = re.compile(r"(?i)obs|logical|action|(?<![a-z])l_?[xz]?(?![a-z])")
_NAME_OF_MATRIX = re.compile(r"(?i)(?:^|(?<=[-_. ]))(?:checks?(?:[-_ ]matrix)?|pcm|h)$")
_ARRAY_NAMES = {
    "matrix": "^(?:h|pcm|checks?(?:_matrix)?)$",
    "priors": "prior|prob|channel|^p$",
    "observables": "obs|logical|action|^[al]$",
}


class FaultFiles(NamedTuple):
    matrix: Path
    priors: Path
    observables: Path | None


def open_fault_files(files: FaultFiles) -> FaultModel:
    """The model in these files. Without observables it is a classical code with these priors."""
    priors = _read_priors(files.priors)
    matrix = _read_matrix(files.matrix, "matrix", priors.size)
    columns = matrix.shape[-1]
    if priors.size not in (1, columns):
        raise InputError(
            f"{files.priors.name} has {priors.size:,} priors, but {files.matrix.name} has "
            f"{columns:,} columns."
        )
    observables = None
    if files.observables:
        observables = _read_matrix(files.observables, "observables", columns)
        if observables.shape[-1] != columns:
            raise InputError(
                f"{files.observables.name} has {observables.shape[-1]:,} columns, but "
                f"{files.matrix.name} has {columns:,}."
            )
    names = listing(path.name for path in files if path)
    with naming(names):
        model = objects.binary_model(matrix, np.broadcast_to(priors, columns), observables)
    model = model.renamed(_common_stem(files.matrix).strip("-_. ") or files.matrix.stem)
    model.description = f"Read from {names}."
    return model


def fault_files_among(paths: Sequence[Path]) -> FaultFiles | None:
    """The part that each of two or three files plays, if one of them holds priors."""
    if len(paths) not in (2, 3):
        return None
    priors = [path for path in paths if _holds_priors(path)]
    if len(priors) != 1:
        return None
    matrices = [path for path in paths if path != priors[0]]
    if len(matrices) == 1:
        return FaultFiles(matrices[0], priors[0], None)
    named = [path for path in matrices if _NAME_OF_OBSERVABLES.search(path.stem)]
    if len(named) == 1:
        matrices.sort(key=lambda path: path in named)
    else:  # there are fewer observables than checks
        matrices.sort(key=_row_count, reverse=True)
    return FaultFiles(matrices[0], priors[0], matrices[1])


def export_paths(matrix: Path) -> list[Path]:
    """Where the matrix, the priors and the observables are written."""
    stem = _common_stem(matrix)
    if stem == matrix.stem:
        stem += "-"
    return [matrix, *(matrix.with_name(stem + end) for end in ("priors.npy", "observables.npz"))]


def save_fault_files(model: FaultModel, chances: Floats, path: Path) -> None:
    """Writes the matrix to `path`, and the other two files beside it."""
    parts = _as_npz(model.matrix), numpy_files.write_npy(chances), _as_npz(model.observables)
    contents = dict(zip(export_paths(path), parts, strict=True))
    for target in contents:
        # The user chose only the first name. If that is new, the others are no earlier export.
        if target.exists() and not path.exists():
            raise InputError(f"Cannot write {path.name}: {target.name} would be replaced with it.")
        require_writable(target)
    for target, content in contents.items():
        write_atomically(target, content)


def _common_stem(matrix: Path) -> str:
    """What the three names share: `memory-` for `memory-checks.npz`."""
    return _NAME_OF_MATRIX.sub("", matrix.stem)


def _as_npz(rows: Parities) -> bytes:
    return numpy_files.write_binary_npz((rows.row, rows.variable), (rows.rows, rows.variables))


def _holds_priors(path: Path) -> bool:
    """Whether it is a list of probabilities, which no check matrix is."""
    with suppress(InputError):
        if path.is_file():
            priors = _read_priors(path)
            return bool(((priors > 0) & (priors < 1)).any())
    return "prior" in path.stem.lower()  # reading it will say what is wrong


def _row_count(path: Path) -> int:
    with suppress(InputError):
        return int(min((1, *_read_matrix(path, "matrix", 0).shape)[-2:]))
    return 0  # reading it will say what is wrong


def _read_priors(path: Path) -> Floats:
    content = read_file(path)
    with naming(path.name):
        if numpy_files.is_numpy(content):
            array = _chosen_array(content, "priors")
            is_list = isinstance(array, np.ndarray) and array.size == max(array.shape, default=1)
            if not (is_list and array.dtype.kind in "iuf"):
                raise InputError(
                    f"Found an array of {array.dtype} with shape {list(array.shape)}, not a list "
                    "of probabilities."
                )
            priors = np.asarray(array, dtype=np.float64).ravel()
        else:
            unreadable.require_known_bytes(content, _READABLE)
            priors = _numbers_in(decode_text(content))
        if not priors.size:
            raise InputError(f"It holds no numbers. {_READABLE}")
        if (wrong := np.flatnonzero(~((priors >= 0) & (priors <= 1)))).size:
            raise InputError(
                f"Its entry {wrong[0]}, counted from 0, is {priors[wrong[0]]:g}, which is no "
                "probability."
            )
    return priors


def _numbers_in(text: str) -> Floats:
    """The numbers of a row or a column, below any title."""
    numbers: list[float] = []
    for line in content_lines(tidy(text)):
        if not numbers and re.match(r"(?i)[\s\"',;]*(?!nan\b|inf\b)[^\W\d][^\[]*$", line.text):
            continue
        for word in re.finditer(r"[^\s,;\[\]\"']+", _DECIMAL_COMMA.sub(r"\1.\2", line.text)):
            if not _NUMBER.fullmatch(word[0]):
                complaint = f"found {excerpt(word[0])} where a probability should be."
                raise line.error(word.start(), complaint)
            numbers.append(float(word[0]))
            if not 0 <= numbers[-1] <= 1:
                raise line.error(word.start(), f"{word[0]} is no probability.")
    return np.array(numbers)


def _read_matrix(path: Path, part: str, columns: int) -> Any:
    """A dense or sparse array. An alist is turned if only then it has this many `columns`."""
    content = read_file(path)
    with naming(path.name):
        if numpy_files.is_numpy(content):
            array = _chosen_array(content, part)
            if array.ndim not in (1, 2):
                raise InputError(f"Found an array of shape {list(array.shape)}, not a matrix.")
            return array
        found = read_bytes(content)
        if not (table := as_binary(found)):
            raise InputError("With priors, a matrix must hold only 0 and 1.")
    may_turn = isinstance(found, Numbers) and found.maybe_transposed
    if may_turn and table.height == columns != table.width:
        table = table.transposed
    import scipy.sparse  # slow to import, so not at start-up

    shape = (table.height, table.width)
    return scipy.sparse.coo_array((table.value, (table.row, table.column)), shape)


def _chosen_array(content: bytes, part: str) -> Any:
    """The one array of a NumPy file, or the one that is named for this part of the model."""
    arrays = numpy_files.read_arrays(content)
    names = [name for name in arrays if re.search(_ARRAY_NAMES[part], name.lower())]
    if len(arrays) == 1:
        names = list(arrays)
    if len(names) != 1:
        wanted = "checks" if part == "matrix" else part
        raise InputError(f"It holds {listing(arrays, 10)}; expected one array named {wanted}.")
    return arrays[names[0]]
