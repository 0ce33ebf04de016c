"""A detector error model: binary faults with priors of their own, under Stim's names."""

import copy
import hashlib
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Self

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models import circuits
from dsbp_gui.models.binary import BinaryModel, binary_noise, binary_rows, checked_chances
from dsbp_gui.models.detector_places import Coordinates, DetectorPlaces
from dsbp_gui.models.model import Bias, Noise
from dsbp_gui.models.parities import Parities
from dsbp_gui.models.vocabulary import OF_DETECTORS
from dsbp_gui.wording import counted

SCALE_RANGE = (1e-9, 1e6)


class DetectorModel(BinaryModel):
    """The faults F0, F1, … light the detectors D0, D1, … and flip the observables L0, L1, ….

    Attributes:
        chances: The prior of each fault.
        coordinates: Those of each detector, or none at all.
        circuit: The text of the circuit that the faults are in, if there is one.
    """

    variable_letter, check_letter, first_number = "F", "D", 0
    check_noun, readings = "detector", ("stays dark", "fires")
    words, example, names_observables = OF_DETECTORS, "F3 F17", True
    scale: float = 1.0

    def __init__(
        self,
        name: str,
        chances: Floats,
        matrix: Parities,
        observables: Parities,
        coordinates: Coordinates = (),
        circuit: str = "",
        description: str = "",
    ) -> None:
        circuits.require_size(
            faults=matrix.variables,
            detectors=matrix.rows,
            observables=observables.rows,
            edges=matrix.row.size + observables.row.size,
        )
        super().__init__(name, matrix)
        self.chances, self._observables = checked_chances(chances, self.variables), observables
        self.coordinates, self.circuit, self.description = coordinates, circuit, description
        self._places = DetectorPlaces(matrix, coordinates)
        self._unscaled: DetectorModel | None = None

    @classmethod
    def from_table(
        cls,
        name: str,
        table: circuits.FaultTable,
        circuit: str = "",
        description: str = "",
    ) -> Self:
        targets = np.fromiter((target for each in table.effects for target in each), np.intp)
        count, is_detector = len(table.effects), targets >= 0
        fault = np.repeat(np.arange(count), [len(each) for each in table.effects])
        return cls(
            name,
            np.array(table.chances),
            binary_rows(table.detectors, count, targets[is_detector], fault[is_detector]),
            binary_rows(table.observables, count, ~targets[~is_detector], fault[~is_detector]),
            table.coordinates,
            circuit,
            description,
        )

    def noise(self, eps_d: float, eps_s: float, bias: Bias) -> Noise:
        return binary_noise(self.chances)

    def scaled(self, scale: float) -> "DetectorModel":
        base, (low, high) = self.base, SCALE_RANGE
        if scale == 1:
            return base
        if not low <= scale <= high:
            raise InputError(f"A scale is from {low:g} to {high:g}, not {excerpt(scale)}.")
        likeliest = int(base.chances.argmax())
        if scale * (most := base.chances[likeliest]) >= 1:
            raise InputError(
                f"At scale {scale:g} the prior of {self.variable_name(likeliest)}, {most:.3g}, "
                f"would be no probability. Keep the scale below {1 / most:.3g}."
            )
        twin = copy.copy(base)
        twin.chances, twin.scale, twin._unscaled = base.chances * scale, float(scale), base
        twin.fingerprint = hashlib.sha256(f"{base.fingerprint}*{twin.scale}".encode()).hexdigest()
        return twin

    @property
    def base(self) -> "DetectorModel":
        return self._unscaled or self

    @cached_property
    def observables(self) -> Parities:
        return self._observables

    def effect(self, fault: int) -> str:
        """Such as `D3 D17 L0`."""
        detectors = map(self.check_name, self.matrix.rows_lit_by(fault, 1).tolist())
        return " ".join([*detectors, *self._flipped_by(fault)])

    @cached_property
    def effects(self) -> list[str]:
        words: list[list[str]] = [[] for _ in range(self.variables)]
        for letter, rows in (("D", self.matrix), ("L", self.observables)):
            names = [f"{letter}{row}" for row in range(rows.rows)]
            for row, fault in zip(rows.row.tolist(), rows.variable.tolist(), strict=True):
                words[fault].append(names[row])
        return [" ".join(each) for each in words]

    def lines(self) -> Iterator[str]:
        """As a `.dem` file, with fault i on line i + 1."""
        for chance, effect in zip(self.chances.tolist(), self.effects, strict=True):
            yield f"error({chance!r}) {effect}"
        for detector in range(self.checks):
            own = self.coordinates[detector] if self.coordinates else ()
            yield f"detector{f'({_numbers(own)})' * bool(own)} D{detector}"
        yield from (f"logical_observable L{row}" for row in range(self.observables.rows))

    def node_label(self, node: int) -> str:
        flipped = self._flipped_by(node) if node < self.variables else []
        shown = " ".join(flipped) if len(flipped) < 3 else f"{flipped[0]}…"
        return self.node_name(node) + f" → {shown}" * bool(flipped)

    def node_note(self, node: int) -> str:
        if (check := self.check_at(node)) is None:
            return f"error({self.chances[node]:.3g}) {self.effect(node)}"
        own = self.coordinates[check] if self.coordinates else ()
        return f"At ({_numbers(own)})" * bool(own)

    def origins(self, variable: int) -> list[str]:
        return circuits.origins(self.circuit, self.effect(variable)) if self.circuit else []

    @cached_property
    def places(self) -> Floats | None:
        return self._places.points

    @cached_property
    def layers(self) -> Indices | None:
        return self._places.layers

    def layer_name(self, layer: int) -> str:
        return f"t = {self._places.times[layer]:g}"

    @property
    def dimensions(self) -> dict[str, int]:
        return {**super().dimensions, "observables": self.observables.rows}

    @property
    def summary(self) -> str:
        sizes = (self.variables, self.checks, self.observables.rows)
        return ", ".join(map(counted, sizes, ("fault", "detector", "observable")))

    def prepared(self) -> Self:
        _ = self.places
        return super().prepared()

    def _flipped_by(self, fault: int) -> list[str]:
        return [f"L{row}" for row in self.observables.rows_lit_by(fault, 1).tolist()]


def from_stim(source: object, name: str, description: str = "") -> DetectorModel:
    """From a `stim.Circuit` or a `stim.DetectorErrorModel`."""
    is_circuit = isinstance(source, circuits.stim_module().Circuit)
    table = circuits.fault_table(circuits.errors_of(source) if is_circuit else source)
    kind = "circuit" if is_circuit else "error model"
    if not table.detectors:
        raise InputError(
            f"This {kind} has no detectors, so there is nothing to decode."
            + " Declare them with DETECTOR." * is_circuit
        )
    if not table.effects:
        raise InputError(
            f"This {kind} has no noise that reaches a detector or an observable."
            + " Add channels such as DEPOLARIZE1 or X_ERROR." * is_circuit
        )
    description = description or f"Read from a Stim {kind}."
    return DetectorModel.from_table(name, table, str(source) if is_circuit else "", description)


def _numbers(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.12g}" for value in values)
