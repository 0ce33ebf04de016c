"""Where in a circuit a fault can arise."""

from functools import lru_cache, partial
from typing import Any

from dsbp_gui.models import circuits
from dsbp_gui.models.confinement import confined, limits


@lru_cache(maxsize=256)
def origins(circuit: str, effect: str) -> list[str]:
    """Each noisy gate that can have exactly this effect, in the order of time."""
    # The search has no cheap bound, and the text may come from a workspace file unchecked.
    seconds = circuits.checked_circuit(circuit).allowed_seconds
    return confined(partial(_search, circuit, effect), seconds)


def _search(text: str, effect: str) -> list[str]:
    circuit = circuits.parse(text, "circuit")
    wanted = circuits.parse(f"error(1) {effect}", "errors")
    errors: dict[tuple[int, str], list[str]] = {}
    with limits(), circuits.stims_refusals():
        explained = circuit.explain_detector_error_model_errors(dem_filter=wanted)
        for place in (place for each in explained for place in each.circuit_error_locations):
            paulis = (each.gate_target for each in place.flipped_pauli_product)
            error = "*".join(f"{target.pauli_type}{target.value}" for target in paulis)
            source = _source(circuit, place, is_pauli=bool(error))
            errors.setdefault((place.tick_offset, source), []).append(error or "a wrong result")
    return [
        f"Tick {tick}: {' or '.join(dict.fromkeys(own))}, from {source}"
        for (tick, source), own in sorted(errors.items(), key=lambda item: item[0][0])
    ]


def _source(circuit: Any, place: Any, *, is_pauli: bool) -> str:
    """The noisy instruction in words, such as `X_ERROR(0.1) on qubit 1, after R`."""
    gate = place.instruction_targets
    targets = [each.gate_target.qubit_value for each in gate.targets_in_range]
    words = f"{gate.gate}({', '.join(f'{value:g}' for value in gate.args)})"
    if qubits := [str(qubit) for qubit in targets if qubit is not None]:
        noun = "qubit" if len(qubits) == 1 else "qubits"
        words += f" on {noun} {', '.join(qubits)}"
    if is_pauli:
        words += _gate_before(circuit, place.stack_frames, set(targets))
    return words


def _gate_before(circuit: Any, frames: list[Any], qubits: set[int | None]) -> str:
    """The gate that a noise channel follows on these qubits, within the same tick."""
    for frame in frames[:-1]:
        circuit = circuit[frame.instruction_offset].body_copy()
    for offset in reversed(range(frames[-1].instruction_offset)):
        if (part := circuit[offset]).name in ("TICK", "REPEAT"):
            break
        kind = circuits.stim_module().gate_data(part.name)
        acts = kind.is_unitary or kind.is_reset or kind.produces_measurements
        if acts and qubits <= {target.qubit_value for target in part.targets_copy()}:
            return f", after {part.name}"
    return ""
