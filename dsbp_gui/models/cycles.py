"""Many cycles of noisy measurement and then a perfect readout: a Tanner graph in space and time."""

import hashlib
import operator
import re
from functools import cached_property, lru_cache
from typing import Self

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Indices, Paulis, read_only
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.limits import MAX_CHECKS, MAX_EDGES, MAX_QUBITS
from dsbp_gui.codes.pauli import Z
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.model import Bias, FaultModel, Noise
from dsbp_gui.models.one_shot import OneShot, qubit_and_flip_noise
from dsbp_gui.models.parities import Parities
from dsbp_gui.wording import counted

MAX_CYCLES = 1000
_PITCH = 3.6  # of the layers, at the least


class Cycles(FaultModel):
    """A code that is measured in many cycles, with a layer of the graph for each.

    Layer t has fresh data errors E1@t, …, the flips e1@t, … of its measurement, and checks.
    Check z1@t compares measurement t with the one before, so a data error lights one layer and a
    flip two. The last layer is the readout, and has no flips.

    >>> from dsbp_gui.models.catalogue import catalogue_model
    >>> model = in_cycles(catalogue_model("five-qubit"), 2)
    >>> model.syndrome(model.values(model.parse("X1@3 e2@1"))).reshape(3, 4).tolist()
    [[0, 1, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1]]
    """

    binary_noun, binary_values = OneShot.binary_noun, OneShot.binary_values
    readings = ("sees no change", "sees a change")
    example = "X1@2 e1@1"
    code: Code

    def __init__(self, shot: OneShot, cycles: int) -> None:
        code = self.code = shot.code
        self._shot, self.cycles, self.description = shot, cycles, shot.description
        self.words = shot.words._replace(
            notation=f"@1 means in cycle 1, and @{cycles + 1} in the perfect readout at the end."
        )
        self._stride = code.n + code.m
        count = cycles * self._stride + code.n
        binary = np.arange(count) % self._stride >= code.n
        own, flips = self._in_every_layer(count), np.flatnonzero(binary)
        earlier = np.arange(flips.size)
        matrix = Parities.from_entries(
            own.rows,
            count,
            np.concatenate([own.row, earlier, earlier + code.m]),
            np.concatenate([own.variable, flips, flips]),
            np.append(own.pauli, np.full(2 * flips.size, Z)),
        )
        super().__init__(shot.name, binary, matrix)

    def noise(self, eps_d: float, eps_s: float, bias: Bias) -> Noise:
        return qubit_and_flip_noise(self.binary, eps_d, eps_s, bias)

    @cached_property
    def observables(self) -> Parities:
        own, starts = self._shot.observables, self._stride * np.arange(self.cycles + 1)[:, None]
        row, pauli = (np.tile(each, self.cycles + 1) for each in (own.row, own.pauli))
        return Parities.from_entries(
            own.rows, self.variables, row, (own.variable + starts).ravel(), pauli
        )

    @cached_property
    def lands_on(self) -> Indices:
        """The qubit that each error stays on. The first layer stands for the qubits."""
        return np.where(self.binary, -1, np.arange(self.variables) % self._stride)

    @cached_property
    def stabilizers(self) -> Parities:
        return self._in_every_layer(self.variables)

    def moves_observables(self, lasting: Paulis) -> bool:
        return self._shot.moves_observables(lasting)

    def variable_name(self, variable: int) -> str:
        layer, own = divmod(variable, self._stride)
        return f"{self._shot.variable_name(own)}@{layer + 1}"

    def check_name(self, check: int) -> str:
        layer, own = divmod(check, self.code.m)
        return f"{self._shot.check_name(own)}@{layer + 1}"

    def term(self, variable: int, value: int) -> str:
        return f"{self.lasting_term(variable, value)}@{variable // self._stride + 1}"

    def lasting_term(self, variable: int, value: int) -> str:
        return self._shot.term(variable % self._stride, value)

    def parse(self, text: str) -> Faults:
        """The faults in `X3@2 e1@1` or `XIIYI@2`. One that names no cycle is in the first."""
        values = np.zeros((self.cycles + 1, self._stride), dtype=np.uint8)
        for word in re.findall(r"[^\s,;]+", re.sub(r"\s*@\s*", "@", text)):
            own, at, number = word.partition("@")
            layer = 1
            if at:
                layer = int(number) if re.fullmatch("[0-9]{1,9}", number) else 0
            if not (own and 1 <= layer <= self.cycles + 1):
                raise InputError(
                    f"{excerpt(word)}: write a fault and its cycle, such as X1@1. The cycles are 1 "
                    f"to {self.cycles}, and {self.cycles + 1} is the readout."
                )
            faults = self._shot.values(self._shot.parse(own))
            if layer > self.cycles and faults[self._shot.binary].any():
                raise InputError(f"{excerpt(word)}: the readout is perfect, so it has no flips.")
            values[layer - 1] ^= faults
        return Faults.from_values(values.ravel()[: self.variables])

    @cached_property
    def places(self) -> Floats:
        """The nodes' places. Time runs right, and a flip's edge passes between the next qubits."""
        n, m = self.code.n, self.code.m
        pitch = max(_PITCH, 1.7 * max(n, m) / (self.cycles + 1))
        qubits, checks = np.arange(n) - (n - 1) / 2, np.arange(m) - (m - 1 - (n + m + 1) % 2) / 2
        heights = np.concatenate(
            [np.resize([*qubits, *checks], self.variables), np.tile(checks, self.cycles + 1)]
        )
        return np.column_stack(
            [pitch * (self.layers + np.array([0, 0.72, 0.5])[self.kinds]), heights]
        )

    @cached_property
    def layers(self) -> Indices:
        of_checks = np.arange(self.checks) // self.code.m
        return read_only(np.append(np.arange(self.variables) // self._stride, of_checks))

    def layer_name(self, layer: int) -> str:
        return "perfect readout" if layer == self.cycles else f"cycle {layer + 1}"

    def record(self, syndrome: Bits) -> Bits:
        return np.bitwise_xor.accumulate(syndrome.reshape(-1, self.code.m))

    @property
    def base(self) -> FaultModel:
        return self._shot

    @property
    def dimensions(self) -> dict[str, int]:
        return {**self._shot.dimensions, "cycles": self.cycles}

    @property
    def summary(self) -> str:
        return self._shot.summary

    @cached_property
    def fingerprint(self) -> str:
        return hashlib.sha256(f"{self._shot.fingerprint}@{self.cycles}".encode()).hexdigest()

    def __repr__(self) -> str:
        return f"<FaultModel {self.name}, {counted(self.cycles, 'cycle')}>"

    def renamed(self, name: str) -> Self:
        return type(self)(self._shot.renamed(name), self.cycles)

    def _in_every_layer(self, variables: int) -> Parities:
        code, layer = self.code, np.arange(self.cycles + 1)[:, None]
        row, variable = code.edge_check + code.m * layer, code.edge_qubit + self._stride * layer
        paulis = np.tile(code.edge_pauli, layer.size)
        return Parities(code.m * layer.size, variables, row.ravel(), variable.ravel(), paulis)


def in_cycles(model: FaultModel, cycles: int) -> FaultModel:
    """The model's code, measured this many times and then read out; 0 is the paper's one shot."""
    shot = model.base
    if (
        isinstance(cycles, bool)
        or not isinstance(cycles, int | np.integer)
        or not 0 <= cycles <= MAX_CYCLES
    ):
        raise InputError(
            f"The number of cycles must be from 0 (one shot) to {MAX_CYCLES:,}, not "
            f"{excerpt(cycles)}."
        )
    if not cycles:
        return shot if model.cycles else model
    if not isinstance(shot, OneShot):
        raise InputError(f"Cycles need a stabilizer code, and {shot.name} is not made from one.")
    code = shot.code
    most = (
        min(
            MAX_QUBITS // code.n,
            MAX_CHECKS // code.m,
            (MAX_EDGES + 2 * code.m) // (code.edges + 2 * code.m),
        )
        - 1
    )
    if cycles > most:
        allowed = f"at most {most:,}" if most > 0 else "no"
        raise InputError(
            f"{code.name} allows {allowed} cycles, not {cycles:,}: all layers together may have "
            f"{MAX_QUBITS:,} qubits, {MAX_CHECKS:,} checks and {MAX_EDGES:,} edges."
        )
    return _cycles(shot, id(shot), operator.index(cycles))


@lru_cache(maxsize=32)
def _cycles(shot: OneShot, _: int, cycles: int) -> Cycles:
    """The cached model. The key holds the object's id, as equal models can differ in name."""
    return Cycles(shot, cycles)
