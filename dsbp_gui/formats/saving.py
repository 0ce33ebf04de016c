"""Writing a check matrix for other programs."""

from pathlib import Path

from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.errors import InputError
from dsbp_gui.formats import alist, pauli_strings
from dsbp_gui.models.detectors import DetectorModel
from dsbp_gui.models.model import FaultModel, required_code
from dsbp_gui.storage import write_atomically

FORMATS = {
    ".txt": "Pauli strings",
    ".alist": "GF(4) alist",
    ".mtx": "Matrix Market",
    ".npz": "scipy sparse matrix",
}


def formats_for(model: FaultModel) -> dict[str, str]:
    return {".dem": "Detector error model"} if isinstance(model, DetectorModel) else FORMATS


def save_model(model: FaultModel, path: Path) -> None:
    if not isinstance(model, DetectorModel):
        save_matrix(required_code(model), path)
    elif path.suffix.lower() == ".dem":
        write_atomically(path, "".join(f"{line}\n" for line in model.lines()).encode())
    else:
        raise InputError(f"Cannot write {path.name}: an error model's name must end in .dem.")


def save_matrix(matrix: CheckMatrix, path: Path) -> None:
    """The format follows the suffix."""
    from dsbp_gui.formats import matrix_market, numpy_files  # these load scipy

    writers = (pauli_strings.write, alist.write, matrix_market.write, numpy_files.write_npz)
    writer = dict(zip(FORMATS, writers, strict=True)).get(path.suffix.lower())
    if writer is None:
        raise InputError(f"Cannot write {path.name}: its name must end in {', '.join(FORMATS)}.")
    write_atomically(path, writer(matrix))
