"""The likeliest origin of every fault of a circuit, found at once so that faults can be named.

A fault of an error model is merged from all the errors in the circuit that have its effect. An
*origin* is one noise channel on its qubits at one time, with those of its errors that do.
"""

import itertools
from collections import Counter
from functools import lru_cache, partial
from typing import Any, NamedTuple

from dsbp_gui.errors import InputError
from dsbp_gui.models import circuits
from dsbp_gui.models.confinement import limits

# A larger circuit would take more than about a second, and its faults keep their numbers.
_MOST_CHANNEL_TARGETS, _MOST_GATE_TARGETS = 8000, 30_000
_PAIRS = ["".join(pair) for pair in itertools.product("IXYZ", repeat=2)]
_EQUAL_ERRORS = {"DEPOLARIZE1": 3, "DEPOLARIZE2": 15, "HERALDED_ERASE": 4}
_HERALDS = ("HERALDED_ERASE", "HERALDED_PAULI_CHANNEL_1")
_MOST_NAMED_QUBITS = 3

Error = tuple[tuple[str, int], ...]  # each Pauli's letter and qubit


class Origin(NamedTuple):
    tick: int  # how many TICKs come before it
    position: int  # of its channel among the instructions of the flattened circuit
    qubits: tuple[int, ...]  # that the channel acts on
    error: Error  # the likeliest there, and then the lightest; none for a wrong measurement
    gate: str  # such as "after the CX", or "" where the qubits are idle in this tick
    round: int  # for a wrong measurement, how often its qubits have been measured; otherwise 0
    others: int = 0  # how many other origins the fault has

    @property
    def phrase(self) -> str:
        if self.round:
            return f"measurement of {_qubits(self.qubits)}, round {self.round}"
        what = " and ".join(f"{letter} on qubit {qubit}" for letter, qubit in self.error)
        if not self.error:
            what = f"a herald on {_qubits(self.qubits)}"
        elif len(self.error) > _MOST_NAMED_QUBITS:
            what = f"an error on {len(self.error)} qubits"
        if self.gate:
            return f"{what} {self.gate} of tick {self.tick}"
        return f"{what} in tick {self.tick}"

    @property
    def label(self) -> str:
        """The phrase, cut down to stand beside a node."""
        if self.round:
            return f"meas. {_few([f'q{qubit}' for qubit in self.qubits])}, round {self.round}"
        what = _few([f"{letter}{qubit}" for letter, qubit in self.error])
        return f"{what or f'herald {self.qubits[0]}'}, tick {self.tick}"


def _qubits(qubits: tuple[int, ...]) -> str:
    if len(qubits) == 1:
        return f"qubit {qubits[0]}"
    if len(qubits) > _MOST_NAMED_QUBITS:
        return f"{len(qubits)} qubits"
    return f"qubits {', '.join(map(str, qubits[:-1]))} and {qubits[-1]}"


def _few(words: list[str]) -> str:
    return " ".join(words) if len(words) <= 2 else f"{words[0]}…"


@lru_cache(maxsize=8)
def likeliest_origins(text: str) -> dict[str, Origin]:
    """The origin for each effect, such as `D3 D17 L0`. Empty if the circuit is too large."""
    try:
        circuit = circuits.checked_circuit(text)
        size = circuit.size
        if size.channel_targets > _MOST_CHANNEL_TARGETS or size.gate_targets > _MOST_GATE_TARGETS:
            return {}
        return circuit.guarded(partial(_search, text))
    except InputError:  # Stim is missing, or was stopped
        return {}


def _search(text: str) -> dict[str, Origin]:
    found = {}
    with limits(), circuits.stims_refusals():
        circuit = circuits.parse(text, "circuit").flattened()
        surroundings = _Surroundings(circuit)
        for explained in circuit.explain_detector_error_model_errors():
            effect = " ".join(str(term.dem_target) for term in explained.dem_error_terms)
            if origin := _likeliest(explained.circuit_error_locations, surroundings):
                found[effect] = origin
    return found


def _likeliest(locations: list[Any], surroundings: "_Surroundings") -> Origin | None:
    errors: dict[tuple[int, int, tuple[int, ...]], list[tuple[float, Error]]] = {}
    for location in locations:
        channel = location.instruction_targets
        targets = (each.gate_target.qubit_value for each in channel.targets_in_range)
        qubits = tuple(qubit for qubit in targets if qubit is not None)
        paulis = (each.gate_target for each in location.flipped_pauli_product)
        error = tuple((pauli.pauli_type, pauli.value) for pauli in paulis)
        chance = _chance(channel.gate, channel.args, qubits, error)
        if chance and qubits:
            place = (location.tick_offset, location.stack_frames[0].instruction_offset, qubits)
            errors.setdefault(place, []).append((chance, error))
    if not errors:
        return None
    totals = {place: sum(chance for chance, _ in own) for place, own in errors.items()}
    highest = max(totals.values())
    tied = [
        surroundings.origin(*place, min(errors[place], key=lambda e: (-e[0], len(e[1]), e[1]))[1])
        for place, total in totals.items()
        if total >= highest * (1 - 1e-9)
    ]
    plainest = min(tied, key=lambda origin: (not origin.round, len(origin.error), origin.position))
    return plainest._replace(others=len(errors) - 1)


def _chance(channel: str, arguments: list[float], qubits: tuple[int, ...], error: Error) -> float:
    """The probability that a channel makes this one error."""
    if channel in _EQUAL_ERRORS:
        return arguments[0] / _EQUAL_ERRORS[channel]
    if len(arguments) <= 1:
        return sum(arguments)
    on_qubit = {qubit: letter for letter, qubit in error}
    letters = "".join(on_qubit.get(qubit, "I") for qubit in qubits)
    if channel == "PAULI_CHANNEL_2":
        return arguments[_PAIRS.index(letters) - 1]
    if channel == "PAULI_CHANNEL_1":
        return arguments["XYZ".index(letters)]
    return arguments["IXYZ".index(letters)]


class _Act(NamedTuple):
    """A gate, a reset or a measurement, as one of its qubits sees it."""

    position: int
    name: str
    partners: tuple[int, ...]  # all the qubits that it joins
    round: int  # if it measures them, for which time
    resets: bool

    @property
    def noun(self) -> str:
        if self.round:
            return "measurement"
        return "reset" if self.resets else self.name


class _Surroundings:
    """What is done to each qubit in each tick of a flattened circuit."""

    def __init__(self, circuit: Any) -> None:
        self._acts: dict[tuple[int, int], list[_Act]] = {}
        tick, measured = 0, Counter[tuple[int, ...]]()
        for position, part in enumerate(circuit):
            if part.name == "TICK":
                tick += 1
            if not is_operation(part.name):
                continue
            kind = circuits.stim_module().gate_data(part.name)
            for qubits in qubit_groups(part):
                count = 0
                if kind.produces_measurements:
                    measured[qubits] += 1
                    count = measured[qubits]
                act = _Act(position, part.name, qubits, count, kind.is_reset)
                for qubit in qubits:
                    self._acts.setdefault((tick, qubit), []).append(act)

    def origin(self, tick: int, position: int, qubits: tuple[int, ...], error: Error) -> Origin:
        acts = self._acts.get((tick, error[0][1] if error else qubits[0]), [])
        hit = {qubit for _, qubit in error}
        before = [act for act in acts if act.position < position]
        after = [act for act in acts if act.position >= position]
        origin = Origin(tick, position, qubits, error, "", 0)
        if after and after[0].round and hit <= set(after[0].partners):
            is_own_noise = after[0].position == position
            # An error that a reset wipes out at once can do nothing but change the result.
            if is_own_noise or after[0].resets:
                return Origin(tick, after[0].position, after[0].partners, (), "", after[0].round)
        if before and hit <= set(before[-1].partners):
            return origin._replace(gate=f"after the {before[-1].noun}")
        if after and hit <= set(after[0].partners):
            return origin._replace(gate=f"before the {after[0].noun}")
        return origin


def is_operation(name: str) -> bool:
    """Whether an instruction is a gate, a reset or a measurement, and not noise or a remark."""
    kind = circuits.stim_module().gate_data(name)
    acts = kind.is_unitary or kind.is_reset or kind.produces_measurements
    return bool(acts) and name not in (*_HERALDS, "MPAD")


def qubit_groups(instruction: Any) -> list[tuple[int, ...]]:
    """The qubits of each separate gate in an instruction."""
    groups = ([target.qubit_value for target in group] for group in instruction.target_groups())
    return [tuple(qubit for qubit in group if qubit is not None) for group in groups]
