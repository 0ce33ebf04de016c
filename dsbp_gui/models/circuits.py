"""Reading circuits and error models through Stim, which is imported on first use, within limits."""

import importlib
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any, Literal, NamedTuple, TypeVar

from dsbp_gui.errors import InputError
from dsbp_gui.models import stim_syntax
from dsbp_gui.models.circuit_limits import require_size
from dsbp_gui.models.confinement import Exhausted, confined, limits
from dsbp_gui.models.error_models import FaultTable, fault_table
from dsbp_gui.wording import one_line

__all__ = [
    "Kind",
    "checked_circuit",
    "exact_text",
    "fault_table",
    "faults_of_circuit",
    "parse",
    "require_size",
    "stim_module",
    "stims_refusals",
]

Kind = Literal["circuit", "errors"]
_Result = TypeVar("_Result")

# At worst every gate touches every detector. A circuit whose characters times detectors stay below
# this is cheap even then, and is spared the start of a process.
_SURELY_CHEAP = 4_000_000
_LEAST_SECONDS, _MOST_SECONDS = 2.5, 30.0
_SECONDS_PER_TARGET, _SECONDS_PER_CHANNEL_TARGET = 3e-6, 40e-6
_WIDE_FAULTS = (
    "That happens when single faults reach very many detectors. Check that each DETECTOR compares "
    "a measurement with the one before it, as in DETECTOR rec[-1] rec[-2]."
)


def stim_module() -> Any:
    try:
        return importlib.import_module("stim")
    except ImportError as error:
        raise InputError(
            "Circuits and error models are read by Stim, which is not installed. Run `pip install "
            "stim`. Where Stim has no ready-made package, as for Linux and Windows on ARM or a "
            "very new Python, that needs a C++ compiler."
        ) from error


@contextmanager
def stims_refusals() -> Iterator[None]:
    """Turn Stim's own exceptions into messages for the user."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError, RuntimeError) as error:
        # It goes on to say how to draw the problem, and then lists every qubit that is involved.
        parts = (one_line(part) for part in str(error).split("\n\n"))
        told = (part for part in parts if not re.match("To make an SVG|The backward-prop", part))
        raise InputError(f"Stim rejects it: {' '.join(told)[:500]}") from error


def parse(text: str, kind: Kind) -> Any:
    """The `stim.Circuit` or `stim.DetectorErrorModel` of a text that may hold anything."""
    stim = stim_module()
    text = stim_syntax.without_comments(text.encode(errors="replace").decode())
    stim_syntax.require_shallow(text)
    reader = stim.Circuit if kind == "circuit" else stim.DetectorErrorModel
    with stims_refusals():
        # Without a last line break, Stim reads an unclosed tag for ever.
        return reader(f"{text}\n")


def exact_text(circuit: Any) -> str:
    """The text of a `stim.Circuit`, with all the digits that Stim's own printing would drop."""
    _require_shallow(circuit)
    text = str(circuit)
    with suppress(InputError):
        if parse(text, "circuit") == circuit:
            return text
    return "\n".join(_exact_lines(circuit, ""))


def _require_shallow(circuit: Any, depth: int = 0) -> None:
    stim_syntax.require_depth(depth)
    for part in circuit:
        if part.name == "REPEAT":
            _require_shallow(part.body_copy(), depth + 1)


def _exact_lines(circuit: Any, indent: str) -> Iterator[str]:
    for part in circuit:
        if part.name == "REPEAT":
            yield f"{indent}REPEAT {part.repeat_count} {{"
            yield from _exact_lines(part.body_copy(), f"{indent}    ")
            yield f"{indent}}}"
        elif arguments := part.gate_args_copy():
            head, _, rest = str(part).rpartition("(")
            numbers = ", ".join(repr(value).removesuffix(".0") for value in arguments)
            yield f"{indent}{head}({numbers}){rest.partition(')')[2]}"
        else:
            yield f"{indent}{part}"


class CheckedCircuit(NamedTuple):
    """A circuit that is within the limits."""

    parsed: Any
    size: stim_syntax.UnrolledSize

    @property
    def allowed_seconds(self) -> float:
        """How long Stim may work on it: several times what an ordinary one of its size takes."""
        seconds = _LEAST_SECONDS + _SECONDS_PER_TARGET * self.size.gate_targets
        seconds += _SECONDS_PER_CHANNEL_TARGET * self.size.channel_targets
        return min(seconds, _MOST_SECONDS)

    def guarded(self, work: Callable[[], _Result]) -> _Result:
        """The result of some work on it, done in a confined process unless it is surely cheap."""
        rows = self.parsed.num_detectors + self.parsed.num_observables + 1
        if self.size.characters * rows <= _SURELY_CHEAP:
            return work()
        return confined(work, self.allowed_seconds)


def checked_circuit(text: str) -> CheckedCircuit:
    circuit = parse(text, "circuit")
    size = stim_syntax.unrolled_size(str(circuit))
    require_size(gate_targets=size.gate_targets)
    require_size(
        detectors=circuit.num_detectors,
        observables=circuit.num_observables,
        qubits=circuit.num_qubits,
    )
    return CheckedCircuit(circuit, size)


def faults_of_circuit(text: str, *, noiseless: bool = False) -> FaultTable:
    """The faults of a circuit. Without its noise, only those of gauge detectors are left."""
    try:
        return checked_circuit(text).guarded(partial(_analyse, text, noiseless))
    except Exhausted as error:
        raise InputError(f"{error} {_WIDE_FAULTS}") from error


def _analyse(text: str, noiseless: bool) -> FaultTable:
    circuit = parse(text, "circuit")
    with limits(), stims_refusals():
        errors = (circuit.without_noise() if noiseless else circuit).detector_error_model(
            approximate_disjoint_errors=True, allow_gauge_detectors=True, flatten_loops=True
        )
    return fault_table(errors)
