"""The few ticks of a circuit around a fault, on the qubits where it arises."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any, NamedTuple

from dsbp_gui.models import circuits
from dsbp_gui.models.detectors import DetectorModel, origin_of
from dsbp_gui.models.likeliest_origins import is_operation, qubit_groups
from dsbp_gui.models.model import FaultModel

_MOST_WIRES, _COLUMNS = 2, 6
CONTROL, TARGET = "control", "target"
# What each end of a two-qubit gate looks like. Any other gate is a box with its name.
_ENDS = {"CX": (CONTROL, TARGET), "CY": (CONTROL, "Y"), "CZ": (CONTROL, CONTROL)}


class Gate(NamedTuple):
    """A gate, a reset or a measurement."""

    ends: tuple[tuple[int, str], ...]  # each qubit, with CONTROL, TARGET or the text of a box
    is_wrong: bool = False  # it is the measurement that the fault spoils


class Column(NamedTuple):
    tick: int
    gates: tuple[Gate, ...] = ()
    error: tuple[tuple[str, int], ...] = ()  # in the fault's own column: its letters and qubits


class Excerpt(NamedTuple):
    wires: tuple[int, ...]  # qubits; every gate on them is shown, and may reach to others
    columns: tuple[Column, ...]
    detectors: tuple[str, ...]  # that the fault lights
    observables: tuple[str, ...]  # that it flips


def excerpt_of(model: FaultModel, fault: int) -> Excerpt | None:
    """The circuit around a fault's likeliest origin; None where that is not known."""
    origin = origin_of(model, fault)
    if origin is None or not isinstance(model, DetectorModel):
        return None
    # A fault has an origin only if its circuit is small, so it is cheap to write that out.
    circuit = circuits.checked_circuit(model.circuit).parsed.flattened()
    qubits = dict.fromkeys([*(qubit for _, qubit in origin.error), *origin.qubits])
    wires = tuple(sorted([*qubits][:_MOST_WIRES]))

    def columns(positions: Iterable[int], way: int) -> Iterator[Column]:
        tick = origin.tick
        for position in positions:
            part = circuit[position]
            if part.name == "TICK":
                tick += way
            elif is_operation(part.name) and (gates := _gates_on(part, wires)):
                touched = [qubit for gate in gates for qubit, _ in gate.ends if qubit in wires]
                if len(touched) > len(set(touched)):  # one instruction acts on a qubit twice
                    yield from (Column(tick, (gate,)) for gate in gates[::way])
                else:
                    yield Column(tick, gates)

    if origin.round:
        gates = _gates_on(circuit[origin.position], wires)
        own = Column(origin.tick, tuple(gate._replace(is_wrong=True) for gate in gates))
    else:
        letters = origin.error or tuple(("!", qubit) for qubit in wires)  # a herald alone
        own = Column(origin.tick, error=tuple(each for each in letters if each[1] in wires))
    before = [*islice(columns(reversed(range(origin.position)), -1), _COLUMNS)]
    after = [*islice(columns(range(origin.position + 1, len(circuit)), 1), _COLUMNS)]
    before = before[: max(_COLUMNS // 2, _COLUMNS - len(after))]
    words = model.effect(fault).split()
    return Excerpt(
        wires,
        (*reversed(before), own, *after[: _COLUMNS - len(before)]),
        tuple(word for word in words if word.startswith("D")),
        tuple(word for word in words if word.startswith("L")),
    )


def _gates_on(instruction: Any, wires: tuple[int, ...]) -> tuple[Gate, ...]:
    gates = []
    for qubits in qubit_groups(instruction):
        if not set(qubits).isdisjoint(wires):
            symbols = [instruction.name] * len(qubits)
            if len(qubits) == 2:
                symbols = list(_ENDS.get(instruction.name, symbols))
            gates.append(Gate(tuple(zip(qubits, symbols, strict=True))))
    return tuple(gates)
