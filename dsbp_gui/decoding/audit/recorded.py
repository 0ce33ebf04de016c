"""A recorded run: a user's arrays, checked against a model and put into its order of edges."""

import copy
import difflib
import hashlib
from collections.abc import Mapping
from functools import cached_property
from typing import Any, Literal, get_args

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes import pauli
from dsbp_gui.codes.arrays import Indices, Paulis, read_only
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.pipeline import most_snapshots
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import listing

Kind = Literal["to_checks", "to_variables", "beliefs", "estimate"]
KINDS: tuple[Kind, ...] = get_args(Kind)
MESSAGES: tuple[Kind, ...] = ("to_checks", "to_variables")
LARGEST_RATIO = 1e12  # that is worked with, so that sums of ratios stay finite


class RecordedRun:
    """The arrays of one run. Each may leave out the flips of a code's syndrome bits.

    Attributes:
        arrays: Those that were given, with messages as [iterations, edges].
        iterations: How many rows they have; 0 if there is only an estimate.
    """

    def __init__(self, model: FaultModel, given: object) -> None:
        self.model = model
        self.arrays: dict[Kind, NDArray[Any]] = {}
        for kind, value in _known_entries(given).items():
            if kind == "estimate":
                array = checked_values(model, kind, value)
            elif kind == "beliefs":
                array = self._beliefs(_numbers(kind, value))
            else:
                array = self._messages(kind, _numbers(kind, value))
            self.arrays[kind] = read_only(np.ascontiguousarray(array))
        rows = {kind: len(array) for kind, array in self.arrays.items() if kind != "estimate"}
        if len(set(rows.values())) > 1:
            found = listing(f"{kind} has {count:,}" for kind, count in rows.items())
            raise InputError(f"Each array needs one row for each iteration, but {found}.")
        self.iterations = max(rows.values(), default=0)
        if self.iterations > (most := most_snapshots(model)):
            raise InputError(
                f"This run has {self.iterations:,} iterations; for this code the limit is {most:,}."
            )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RecordedRun) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def on(self, model: FaultModel) -> "RecordedRun":
        """The same run on a model that has the same graph, but may have other priors or names."""
        twin = copy.copy(self)
        twin.model = model
        return twin

    @property
    def has_messages(self) -> bool:
        return any(kind in self.arrays for kind in MESSAGES)

    @property
    def estimate(self) -> Paulis | None:
        """The recorded answer for every variable, with any flips that it leaves out at 0."""
        if "estimate" not in self.arrays:
            return None
        values = np.zeros(self.model.variables, dtype=np.uint8)
        values[self.places("estimate")] = self.arrays["estimate"]
        return values

    @cached_property
    def is_single_precision(self) -> bool:
        """Whether any of its arrays holds float32 numbers, whatever type it is stored as."""
        with np.errstate(over="ignore"):
            return any(
                np.array_equal(array, array.astype(np.float32), equal_nan=True)
                for kind, array in self.arrays.items()
                if kind != "estimate"
            )

    def is_stuck(self, kind: Kind) -> bool:
        """Whether an array has several rows, and all are equal."""
        array = self.arrays[kind]
        return self.iterations > 1 and bool((array == array[0]).all())

    def places(self, kind: Kind) -> Indices:
        """The edges, or the variables, that the columns of an array stand for."""
        array = self.arrays[kind]
        width = len(array) if kind == "estimate" else array.shape[1]
        choices = self._edge_choices if kind in MESSAGES else self._variable_choices
        return next(places for places in choices if places.size == width)

    @cached_property
    def _variable_choices(self) -> list[Indices]:
        return _variable_choices(self.model)

    @cached_property
    def _edge_choices(self) -> list[Indices]:
        ends = self.model.edge_variable
        return [np.flatnonzero(np.isin(ends, variables)) for variables in self._variable_choices]

    @cached_property
    def _digest(self) -> str:
        digest = hashlib.sha256()
        for kind, array in self.arrays.items():
            digest.update(f"{kind}{array.shape}".encode() + array.tobytes())
        return digest.hexdigest()

    def _messages(self, kind: Kind, array: NDArray[Any]) -> NDArray[Any]:
        model, shapes = self.model, []
        for edges, variables in zip(self._edge_choices, self._variable_choices, strict=True):
            if array.shape[1:] == (edges.size,):
                return array
            if array.shape[1:] == (model.checks, variables.size):
                columns = variables.searchsorted(model.edge_variable[edges])
                return array[:, model.edge_check[edges], columns]
            shapes.append(
                f"[iterations, {edges.size}] for the edges in the order of np.nonzero(H), or "
                f"[iterations, {model.checks}, {variables.size}]"
            )
        raise _wrong_shape(self.model, kind, array, shapes)

    def _beliefs(self, array: NDArray[Any]) -> NDArray[Any]:
        has_qubits, shapes = self.model.can.hold_paulis, []
        for variables in self._variable_choices:
            if array.shape[1:] == (variables.size, 4):
                return array
            if array.shape[1:] == (variables.size,) and not has_qubits:
                return array
            if array.shape[1:] == (variables.size, 2) and not has_qubits:
                return np.concatenate([array, np.zeros_like(array)], axis=2)
            if has_qubits:
                shapes.append(f"[iterations, {variables.size}, 4] for the chances of I, X, Y, Z")
            else:
                shapes.append(f"[iterations, {variables.size}] for each ln(p0 / p1)")
        raise _wrong_shape(self.model, "beliefs", array, shapes)


def checked_values(model: FaultModel, name: str, given: object) -> Paulis:
    """A value for each variable, or for each qubit alone."""
    array = pauli.from_string(given) if isinstance(given, str) else _numbers(name, given)
    choices = _variable_choices(model)
    for variables in choices:
        if array.shape == variables.shape:
            most = np.where(model.binary[variables], 1, 3)
            wrong = np.flatnonzero(~np.isin(array, range(4)) | (array > most))
            if not wrong.size:
                return array.astype(np.uint8)
            allowed = "0 or 1" if most[wrong[0]] == 1 else "0, 1, 2 or 3 for I, X, Y or Z"
            raise InputError(f"{name}[{wrong[0]}] is {array[wrong[0]]:g}, but must be {allowed}.")
    raise _wrong_shape(model, name, array, [f"[{variables.size}]" for variables in choices])


def arrays_of(trace: Trace) -> dict[str, NDArray[Any]]:
    """One of our own decodings as a recorded run: its last try of BP from the true priors."""
    run = [each for each in trace.runs if each.setup.log_priors is trace.log_priors][-1]
    logs = np.array([snapshot.log_beliefs for snapshot in run.snapshots])
    if trace.model.can.hold_paulis:
        beliefs = probabilities(logs)
    else:
        beliefs = np.clip(logs[..., 0] - logs[..., 1], -LARGEST_RATIO, LARGEST_RATIO)
    return {
        "to_checks": np.array([snapshot.to_check for snapshot in run.snapshots]),
        "to_variables": np.array([snapshot.to_variable for snapshot in run.snapshots]),
        "beliefs": beliefs,
        "estimate": (trace.result.values if trace.result.converged else run.values).copy(),
    }


def _variable_choices(model: FaultModel) -> list[Indices]:
    """All variables; and, where there are qubits and flips, the qubits alone."""
    everything, qubits = np.arange(model.variables), model.quaternary_variables
    return [everything, qubits] if 0 < qubits.size < everything.size else [everything]


def _wrong_shape(
    model: FaultModel, name: str, array: NDArray[Any], shapes: list[str]
) -> InputError:
    message = (
        f"{name} has the shape {list(array.shape)}, but for {model.name} it must be {shapes[0]}."
    )
    if len(shapes) > 1:
        message += f" With the syndrome bits left out it is {shapes[1]}."
    return InputError(message)


def _known_entries(given: object) -> dict[Kind, object]:
    expected = f"A run holds any of {listing(KINDS)}"
    if not isinstance(given, Mapping):
        raise InputError(f"{expected}, as a dict or an .npz file, not a {type(given).__name__}.")
    by_key = {str(key).lower(): key for key in given}
    entries = {kind: given[by_key[kind]] for kind in KINDS if kind in by_key}
    # Anything else may come along, but a slip in one of our names must not go unchecked.
    absent = [kind for kind in KINDS if kind not in entries]
    for key in sorted(by_key.keys() - set(KINDS)):
        if meant := difflib.get_close_matches(key, absent, n=1, cutoff=0.75):
            raise InputError(f"This run has {excerpt(by_key[key])}. Call it {meant[0]}.")
    if not (entries := {kind: value for kind, value in entries.items() if value is not None}):
        found = listing(map(excerpt, given), 6) or "nothing"
        raise InputError(f"{expected}, but this one holds {found}.")
    return entries


def _numbers(name: str, value: Any) -> NDArray[Any]:
    if isinstance(value, list | tuple):
        value = [row.toarray() if hasattr(row, "toarray") else row for row in value]
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise InputError(f"The rows of {name} differ in length.") from error
    if array.dtype.kind not in "biuf":
        raise InputError(f"{name} must hold real numbers, not values of type {array.dtype}.")
    if array.ndim and not len(array):
        raise InputError(f"{name} is empty.")
    return array.astype(np.float32 if array.dtype == np.float32 else np.float64)
