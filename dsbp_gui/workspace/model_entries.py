"""Each source of fault models as an entry of a workspace file's `codes`, and back."""

from typing import TYPE_CHECKING, Any

from dsbp_gui.codes.code import CheckMatrix, Geometry
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats import sparse_paulis
from dsbp_gui.formats.text import Line
from dsbp_gui.models.binary import checked_chances
from dsbp_gui.models.by_hand import ByHand
from dsbp_gui.models.circuit_limits import require_size
from dsbp_gui.models.classical import Classical
from dsbp_gui.models.detectors import DetectorModel, sampled_from_circuit
from dsbp_gui.models.error_models import FaultTable
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.one_shot import OneShot

if TYPE_CHECKING:  # saving does without pydantic
    from dsbp_gui.workspace.schema import DetectorsEntry, ModelEntry

# The first line of a saved circuit whose shots are drawn from it. Release 0.1 drew every shot from
# the priors and wrote no such line, so its models keep their counts apart from true ones.
_SAMPLED = "# Shots are drawn from this circuit.\n"


def entry_of(model: FaultModel) -> dict[str, Any]:
    words = {"name": model.name, "description": model.description}
    if isinstance(model, OneShot):
        geometry = vars(model.code.geometry) if model.code.geometry else None
        return {**words, **_matrix_entry(model.code), "geometry": geometry}
    if isinstance(model, Classical):
        priors = {} if model.chances is None else {"chances": model.chances.tolist()}
        return {"kind": "classical", **words, **_matrix_entry(model.check_matrix), **priors}
    if isinstance(model, ByHand):
        return {"kind": "built", "name": model.name, **model.arguments()}
    if isinstance(model, DetectorModel):
        # The faults themselves, since another version of Stim could number them differently.
        return {
            "kind": "detectors",
            **words,
            "detectors": model.checks,
            "observables": model.observables.rows,
            "chances": model.chances.tolist(),
            "effects": model.effects,
            "coordinates": model.coordinates,
            "circuit": model.circuit if model.can.draw_faults else _SAMPLED + model.circuit,
        }
    raise InputError(f"A workspace file has no form for a model such as {model.name}.")


def model_of(entry: "ModelEntry") -> FaultModel:
    from dsbp_gui.workspace.schema import BuiltEntry, ClassicalEntry, DetectorsEntry

    if isinstance(entry, BuiltEntry):
        return ByHand(entry.name, entry.variables, entry.checks, entry.observables)
    if isinstance(entry, DetectorsEntry):
        circuit = entry.circuit.removeprefix(_SAMPLED)
        model = DetectorModel.from_table(
            entry.name, _fault_table(entry), circuit, entry.description
        )
        return sampled_from_circuit(model) if entry.circuit.startswith(_SAMPLED) else model
    matrix = _matrix(entry.checks, entry.n)
    if isinstance(entry, ClassicalEntry):
        chances = None if entry.chances is None else checked_chances(entry.chances, matrix.n)
        return Classical(matrix, entry.name, entry.description, chances)
    places = entry.geometry
    if places and (len(places.qubits), len(places.checks)) != (matrix.n, matrix.m):
        raise InputError("A geometry must place every qubit and every check.")
    geometry = Geometry(places.qubits, places.checks) if places else None
    return OneShot(matrix.as_code(entry.name, entry.description, geometry))


def _matrix_entry(matrix: CheckMatrix) -> dict[str, Any]:
    return {"n": matrix.n, "checks": sparse_paulis.check_terms(matrix)}


def _matrix(checks: list[str], n: int) -> CheckMatrix:
    lines = [Line(number, text) for number, text in enumerate(checks, 1)]
    if not lines or not all(sparse_paulis.SYNTAX.is_row(line.text) for line in lines):
        raise InputError("Each check must be written as terms such as X1 Z2.")
    found = sparse_paulis.read(lines)[0]
    if (found.key, found.matrix.n, found.matrix.m) != ("from-1", n, len(lines)):
        raise InputError(f"The checks do not act on qubits 1 to n = {n}.")
    return found.matrix


def _fault_table(entry: "DetectorsEntry") -> FaultTable:
    require_size(
        detectors=entry.detectors, observables=entry.observables, faults=len(entry.effects)
    )
    if len(entry.coordinates) not in (0, entry.detectors):
        raise InputError("coordinates must be empty, or have an entry for each detector.")
    targets = {f"D{row}": row for row in range(entry.detectors)}
    targets |= {f"L{row}": ~row for row in range(entry.observables)}
    try:
        effects = [tuple({targets[word] for word in each.split()}) for each in entry.effects]
    except KeyError as error:
        raise InputError(f"{excerpt(error.args[0])} is no detector or observable.") from None
    coordinates = tuple(map(tuple, entry.coordinates))
    return FaultTable(entry.chances, effects, entry.detectors, entry.observables, coordinates)
