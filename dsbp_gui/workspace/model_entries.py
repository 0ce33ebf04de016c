"""Each source of fault models as an entry of a workspace file's `codes`, and back."""

from typing import TYPE_CHECKING, Any

from dsbp_gui.codes.code import Geometry
from dsbp_gui.errors import InputError
from dsbp_gui.formats import sparse_paulis
from dsbp_gui.formats.text import Line
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.one_shot import OneShot

if TYPE_CHECKING:  # saving does without pydantic
    from dsbp_gui.workspace.schema import CodeEntry


def entry_of(model: FaultModel) -> dict[str, Any]:
    if not isinstance(model, OneShot):
        raise InputError(f"A workspace file has no form for a model such as {model.name}.")
    code = model.code
    return {
        "name": code.name,
        "description": code.description,
        "n": code.n,
        "checks": sparse_paulis.check_terms(code),
        "geometry": vars(code.geometry) if code.geometry else None,
    }


def model_of(entry: "CodeEntry") -> FaultModel:
    lines = [Line(number, text) for number, text in enumerate(entry.checks, 1)]
    if not lines or not all(sparse_paulis.SYNTAX.is_row(line.text) for line in lines):
        raise InputError("Each check must be written as terms such as X1 Z2.")
    found = sparse_paulis.read(lines)[0]
    matrix, places = found.matrix, entry.geometry
    if (found.key, matrix.n, matrix.m) != ("from-1", entry.n, len(lines)):
        raise InputError(f"The checks do not act on qubits 1 to n = {entry.n}.")
    if places and (len(places.qubits), len(places.checks)) != (matrix.n, matrix.m):
        raise InputError("A geometry must place every qubit and every check.")
    geometry = Geometry(places.qubits, places.checks) if places else None
    return OneShot(matrix.as_code(entry.name, entry.description, geometry))
