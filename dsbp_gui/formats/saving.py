"""Writing a check matrix for other programs."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.errors import InputError
from dsbp_gui.formats import alist, fault_files, numpy_files, pauli_strings
from dsbp_gui.models.classical import Classical
from dsbp_gui.models.detectors import DetectorModel
from dsbp_gui.models.model import FaultModel, required_code
from dsbp_gui.storage import write_atomically

FORMATS = {
    ".txt": "Pauli strings",
    ".alist": "GF(4) alist",
    ".mtx": "Matrix Market",
    ".npz": "scipy sparse matrix",
}
_OF_BITS = FORMATS | {".txt": "Rows of 0 and 1", ".alist": "MacKay's alist"}
_OF_DETECTORS = {
    ".dem": "Detector error model",
    ".npz": "Matrix, with its priors and observables in two files beside it",
}


def formats_for(model: FaultModel) -> dict[str, str]:
    if isinstance(model, DetectorModel):
        return _OF_DETECTORS
    return _OF_BITS if isinstance(model, Classical) else FORMATS


def save_model(model: FaultModel, path: Path) -> None:
    """Writes a model in the format that the suffix of `path` names."""
    if isinstance(model, Classical):
        _save_classical(model, path)
    elif not isinstance(model, DetectorModel):
        save_matrix(required_code(model), path)
    elif path.suffix.lower() == ".dem":
        write_atomically(path, "".join(f"{line}\n" for line in model.lines()).encode())
    elif path.suffix.lower() == ".npz":
        fault_files.save_fault_files(model, model.chances, path)
    else:
        raise InputError(
            f"Cannot write {path.name}: an error model's name must end in .dem, or in .npz for "
            "its matrix, priors and observables."
        )


def save_matrix(matrix: CheckMatrix, path: Path) -> None:
    """Writes a check matrix in the format that the suffix of `path` names."""
    from dsbp_gui.formats import matrix_market  # it loads scipy

    writers = (pauli_strings.write, alist.write, matrix_market.write, numpy_files.write_npz)
    _save(matrix, path, writers)


def _save_classical(model: Classical, path: Path) -> None:
    from dsbp_gui.formats import matrix_market

    writers = (
        lambda matrix: pauli_strings.write(matrix).translate(bytes.maketrans(b"IZ", b"01")),
        partial(alist.write, binary=True),
        partial(matrix_market.write, binary=True),
        lambda own: numpy_files.write_binary_npz((own.edge_check, own.edge_qubit), (own.m, own.n)),
    )
    _save(model.check_matrix, path, writers)


def _save(
    matrix: CheckMatrix, path: Path, writers: Sequence[Callable[[CheckMatrix], bytes]]
) -> None:
    writer = dict(zip(FORMATS, writers, strict=True)).get(path.suffix.lower())
    if writer is None:
        raise InputError(f"Cannot write {path.name}: its name must end in {', '.join(FORMATS)}.")
    write_atomically(path, writer(matrix))
