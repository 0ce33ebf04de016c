"""All that is asked of Stim, which is imported on first use: errors, and where they arise."""

import importlib
import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any, NamedTuple

from dsbp_gui.codes.limits import MAX_CHECKS
from dsbp_gui.errors import InputError
from dsbp_gui.models.detector_places import Coordinates
from dsbp_gui.wording import counted, one_line

# With every `repeat` unrolled.
LIMITS = {
    "faults": 1_000_000,
    "detectors": MAX_CHECKS,
    "observables": 1000,
    "edges": 6_000_000,
    "qubits": 100_000,
    "instructions": 3_000_000,
    "gate_targets": 20_000_000,
}


class FaultTable(NamedTuple):
    chances: list[float]
    effects: list[tuple[int, ...]]  # of each fault: detector i as i, and observable i as ~i
    detectors: int
    observables: int
    coordinates: Coordinates


def stim_module() -> Any:
    try:
        return importlib.import_module("stim")
    except ImportError as error:
        raise InputError(
            "Circuits and error models are read by Stim, which is not installed. It has no "
            "ready-made package for Linux on ARM; with a C++ compiler, `pip install stim` builds "
            "it."
        ) from error


def require_size(**counts: int) -> None:
    for name, count in counts.items():
        if count > LIMITS[name]:
            amount = f"{count:,}" if count < 10**18 else "over 10¹⁸"
            raise InputError(
                f"Written out in full, this has {amount} {name.replace('_', ' ')}; the limit is "
                f"{LIMITS[name]:,}."
            )


@contextmanager
def stims_refusals() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (ValueError, IndexError, OverflowError, RuntimeError) as error:
        # It goes on to say how to draw the problem, and then lists every qubit that is involved.
        parts = (one_line(part) for part in str(error).split("\n\n"))
        told = (part for part in parts if not re.match("To make an SVG|The backward-prop", part))
        raise InputError(f"Stim rejects it: {' '.join(told)[:500]}") from error


def errors_of(circuit: Any) -> Any:
    """Its detector error model."""
    stim_module()
    require_size(gate_targets=_unrolled_targets(circuit))
    require_size(
        detectors=circuit.num_detectors,
        observables=circuit.num_observables,
        qubits=circuit.num_qubits,
    )
    with stims_refusals():
        return circuit.detector_error_model(approximate_disjoint_errors=True, flatten_loops=True)


def fault_table(errors: Any) -> FaultTable:
    """Faults with one effect are merged, and stand where the first of them does."""
    require_size(instructions=_unrolled_instructions(errors))
    require_size(detectors=errors.num_detectors, observables=errors.num_observables)
    chances: dict[tuple[int, ...], float] = {}
    edges = 0
    for instruction in errors.flattened():
        if instruction.type == "error" and (chance := instruction.args_copy()[0]):
            odd: set[int] = set()
            for target in instruction.targets_copy():
                if target.is_relative_detector_id():
                    odd ^= {target.val}
                elif not target.is_separator():
                    odd ^= {~target.val}
            if (other := chances.get(effect := tuple(sorted(odd)))) is None:
                other, edges = 0.0, edges + len(effect)
                if edges > LIMITS["edges"] or len(chances) > LIMITS["faults"]:
                    require_size(edges=edges, faults=len(chances))
            chances[effect] = chance * (1 - other) + other * (1 - chance)
    kept = {effect: chance for effect, chance in chances.items() if effect and chance}
    places = errors.get_detector_coordinates()
    coordinates = tuple(tuple(places[detector]) for detector in range(errors.num_detectors))
    return FaultTable(
        list(kept.values()),
        list(kept),
        errors.num_detectors,
        errors.num_observables,
        coordinates if any(coordinates) else (),
    )


@lru_cache(maxsize=256)
def origins(circuit: str, effect: str) -> list[str]:
    """Each noisy gate that can have exactly this effect, in the order of time."""
    stim = stim_module()
    with stims_refusals():
        explained = (parsed := _parsed(circuit)).explain_detector_error_model_errors(
            dem_filter=stim.DetectorErrorModel(f"error(1) {effect}")
        )
    errors: dict[tuple[int, str, str], list[str]] = {}
    for place in (place for each in explained for place in each.circuit_error_locations):
        gate = place.instruction_targets
        qubits = [t.gate_target.qubit_value for t in gate.targets_in_range]
        paulis = (t.gate_target for t in place.flipped_pauli_product)
        error = "*".join(f"{target.pauli_type}{target.value}" for target in paulis)
        key = (
            place.tick_offset,
            f"{gate.gate}({', '.join(f'{value:g}' for value in gate.args)})",
            _qubit_words([qubit for qubit in qubits if qubit is not None])
            + _gate_before(parsed, place.stack_frames, set(qubits)) * bool(error),
        )
        errors.setdefault(key, []).append(error or "a wrong result")
    return [
        f"Tick {tick}: {' or '.join(dict.fromkeys(own))}, from {gate}{qubits}"
        for (tick, gate, qubits), own in sorted(errors.items(), key=lambda item: item[0][0])
    ]


def _gate_before(circuit: Any, frames: list[Any], qubits: set[int | None]) -> str:
    """The gate that a noise channel follows on these qubits, within the same tick."""
    for frame in frames[:-1]:
        circuit = circuit[frame.instruction_offset].body_copy()
    for offset in reversed(range(frames[-1].instruction_offset)):
        if (part := circuit[offset]).name in ("TICK", "REPEAT"):
            break
        kind = stim_module().gate_data(part.name)
        acts = kind.is_unitary or kind.is_reset or kind.produces_measurements
        if acts and qubits <= {target.qubit_value for target in part.targets_copy()}:
            return f", after {part.name}"
    return ""


def _qubit_words(qubits: list[int]) -> str:
    noun = counted(len(qubits), "qubit").partition(" ")[2]
    return f" on {noun} {', '.join(map(str, qubits))}" * bool(qubits)


@lru_cache(maxsize=2)
def _parsed(text: str) -> Any:
    circuit = stim_module().Circuit(text)
    require_size(gate_targets=_unrolled_targets(circuit), qubits=circuit.num_qubits)
    return circuit


def _unrolled_targets(circuit: Any) -> int:
    return sum(
        part.repeat_count * max(_unrolled_targets(part.body_copy()), 1)
        if part.name == "REPEAT"
        else max(len(part.targets_copy()), 1)
        for part in circuit
    )


def _unrolled_instructions(errors: Any) -> int:
    return sum(
        part.repeat_count * max(_unrolled_instructions(part.body_copy()), 1)
        if part.type == "repeat"
        else 1
        for part in errors
    )
