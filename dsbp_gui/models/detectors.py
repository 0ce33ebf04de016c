"""A detector error model: binary faults with priors of their own, under Stim's names."""

import copy
import hashlib
import math
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Self

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Mask
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models import circuits, exclusive
from dsbp_gui.models.abilities import Abilities
from dsbp_gui.models.binary import BinaryModel, binary_noise, binary_rows, checked_chances
from dsbp_gui.models.circuit_limits import require_size
from dsbp_gui.models.detector_places import DetectorPlaces
from dsbp_gui.models.error_models import Coordinates, FaultTable, fault_table
from dsbp_gui.models.likeliest_origins import Origin, likeliest_origins
from dsbp_gui.models.model import Bias, FaultModel, Noise
from dsbp_gui.models.origins import origins
from dsbp_gui.models.parities import Parities
from dsbp_gui.models.vocabulary import OF_DETECTORS
from dsbp_gui.wording import counted, listing

SCALE_RANGE = (1e-9, 1e6)
_EXCLUSIVE_REMARK = (
    "Some of its channels exclude each other, so its faults and priors are approximate. Shots "
    "are drawn from the circuit itself."
)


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
    _samples_circuit = False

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
        require_size(
            faults=matrix.variables,
            detectors=matrix.rows,
            observables=observables.rows,
            edges=matrix.row.size + observables.row.size,
        )
        super().__init__(name, matrix)
        self.chances, self._observables = checked_chances(chances, self.variables), observables
        self.coordinates = _finite(coordinates)
        self.circuit, self.description = circuit, description
        self._places = DetectorPlaces(matrix, self.coordinates)
        self._unscaled: DetectorModel | None = None

    @classmethod
    def from_table(
        cls,
        name: str,
        table: FaultTable,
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

    @property
    def can(self) -> Abilities:
        return super().can._replace(
            trust_priors=not (self._samples_circuit or self.base._has_exclusive_channels),
            draw_faults=not self._samples_circuit,
        )

    @cached_property
    def _has_exclusive_channels(self) -> bool:
        return exclusive.has_exclusive_channels(self.circuit)

    def _sampling(self, *, circuit: bool) -> "DetectorModel":
        """The unscaled model, with its shots drawn from its circuit or else from its priors."""
        twin = copy.copy(self.base)
        twin._samples_circuit = circuit
        vars(twin).pop("fingerprint", None)
        return twin

    @cached_property
    def fingerprint(self) -> str:
        of_priors = super().fingerprint
        if not self._samples_circuit:
            return of_priors
        # Circuits with equal priors can differ in their rates, and so do the priors alone.
        return hashlib.sha256(f"{of_priors}\n{self.circuit}".encode(errors="replace")).hexdigest()

    @cached_property
    def _is_gauge(self) -> Mask:
        """For each fault, whether it stands for the random result of a gauge detector."""
        is_gauge = np.zeros(self.variables, dtype=np.bool_)
        halves = np.flatnonzero(np.isclose(self.chances, 0.5)).tolist()
        if halves and self.circuit:
            with suppress(InputError):  # a saved circuit opens where Stim is missing
                random = circuits.faults_of_circuit(self.circuit, noiseless=True).effects
                effects = {" ".join(f"D{row}" for row in effect) for effect in random}
                is_gauge[halves] = [self.effects[fault] in effects for fault in halves]
        return is_gauge

    def noise(self, eps_d: float, eps_s: float, bias: Bias) -> Noise:
        return binary_noise(self.chances)

    def scaled(self, scale: float) -> "DetectorModel":
        base, (low, high) = self.base, SCALE_RANGE
        if scale == 1:
            return base
        if not low <= scale <= high:
            raise InputError(f"A scale is from {low:g} to {high:g}, not {excerpt(scale)}.")
        # A gauge detector is as random under any noise.
        chances = np.where(base._is_gauge, base.chances, base.chances * scale)
        likeliest = int(chances.argmax())
        if chances[likeliest] >= 1:
            most = base.chances[likeliest]
            raise InputError(
                f"At scale {scale:g} the prior of {self.variable_name(likeliest)}, {most:.3g}, "
                f"would be no probability. Keep the scale below {1 / most:.3g}."
            )
        twin = copy.copy(base)
        twin.chances, twin.scale, twin._unscaled = chances, float(scale), base
        twin.fingerprint = hashlib.sha256(f"{base.fingerprint}*{twin.scale}".encode()).hexdigest()
        return twin

    @property
    def base(self) -> "DetectorModel":
        return self._unscaled or self

    @cached_property
    def observables(self) -> Parities:
        return self._observables

    def effect(self, fault: int) -> str:
        """What a fault lights and flips, such as `D3 D17 L0`."""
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
        """The model as a `.dem` file, with fault i on line i + 1."""
        for chance, effect in zip(self.chances.tolist(), self.effects, strict=True):
            yield f"error({chance!r}) {effect}"
        for detector in range(self.checks):
            own = self.coordinates[detector] if self.coordinates else ()
            yield f"detector({_numbers(own)}) D{detector}" if own else f"detector D{detector}"
        yield from (f"logical_observable L{row}" for row in range(self.observables.rows))

    def node_label(self, node: int) -> str:
        flipped = self._flipped_by(node) if node < self.variables else []
        if not flipped:
            return self.node_name(node)
        shown = " ".join(flipped) if len(flipped) < 3 else f"{flipped[0]}…"
        return f"{self.node_name(node)} → {shown}"

    def node_note(self, node: int) -> str:
        if (check := self.check_at(node)) is None:
            return f"error({self.chances[node]:.3g}) {self.effect(node)}"
        own = self.coordinates[check] if self.coordinates else ()
        return f"At ({_numbers(own)})" if own else ""

    def origins(self, variable: int) -> list[str]:
        return origins(self.circuit, self.effect(variable)) if self.circuit else []

    @cached_property
    def _likeliest_origins(self) -> list[Origin | None]:
        found = likeliest_origins(self.circuit) if self.circuit else {}
        return [found.get(effect) for effect in self.effects] if found else []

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
    """The model of a `stim.Circuit` or a `stim.DetectorErrorModel`."""
    if isinstance(source, circuits.stim_module().Circuit):
        text = circuits.exact_text(source)
        table = circuits.faults_of_circuit(text)
        kind, noise_advice = "circuit", " Add channels such as DEPOLARIZE1 or X_ERROR."
        detector_advice = " Declare them with DETECTOR."
    else:
        text, table = "", fault_table(source)
        kind, noise_advice, detector_advice = "error model", "", ""
    if not table.detectors:
        raise InputError(
            f"This {kind} has no detectors, so there is nothing to decode.{detector_advice}"
        )
    if not table.effects:
        raise InputError(
            f"This {kind} has no noise that reaches a detector or an observable.{noise_advice}"
        )
    model = DetectorModel.from_table(name, table, text)
    model.description = f"{description or f'Read from a Stim {kind}.'} {remark_on(model)}".strip()
    return model if model.can.trust_priors else model._sampling(circuit=True)


def origin_of(model: FaultModel, variable: int) -> Origin | None:
    """Where in its circuit a fault likeliest arises; None without a circuit, or in a huge one.

    The first call for a circuit finds the origins of all its faults, which can take a second.
    """
    if isinstance(model, DetectorModel) and (origins := model.base._likeliest_origins):
        return origins[variable]
    return None


def knows_origins(model: FaultModel) -> bool:
    """Whether `origin_of` answers at once."""
    return not isinstance(model, DetectorModel) or "_likeliest_origins" in vars(model.base)


def remark_on(model: FaultModel) -> str:
    """What the user must be told on opening a circuit; "" for most, and for any other model."""
    if not isinstance(model, DetectorModel):
        return ""
    remarks = []
    random = np.unique(model.edge_check[model.base._is_gauge[model.edge_variable]]).tolist()
    if random:
        names = listing(map(model.check_name, random))
        subject = "is a gauge detector" if len(random) == 1 else "are gauge detectors"
        remarks.append(
            f"{names} {subject}: random even without noise, which is modelled by faults of prior "
            "0.5. If that is not meant, a reset or a rec[…] is missing."
        )
    if not model.can.trust_priors:
        remarks.append(_EXCLUSIVE_REMARK)
    return " ".join(remarks)


def sampled_from_circuit(model: FaultModel) -> FaultModel:
    """The unscaled model, with its shots drawn from its circuit."""
    return _with_circuit(model)._sampling(circuit=True)


def approximated(model: FaultModel) -> FaultModel:
    """The unscaled model, with its shots drawn from its priors, as release 0.1 drew them."""
    return _with_circuit(model)._sampling(circuit=False)


def circuit_sampler(model: FaultModel) -> exclusive.CircuitSampler:
    return exclusive.sampler_of(_with_circuit(model).circuit, model.checks, model.observables.rows)


def _with_circuit(model: FaultModel) -> DetectorModel:
    if not (isinstance(model, DetectorModel) and model.circuit):
        raise InputError(f"{model.name} has no circuit to draw shots from.")
    return model


def _finite(coordinates: Coordinates) -> Coordinates:
    """A detector loses its coordinates if shifts made them overflow, since no file holds that."""
    kept = tuple(own if all(map(math.isfinite, own)) else () for own in coordinates)
    return kept if any(kept) else ()


def _numbers(values: Iterable[float]) -> str:
    return ", ".join(f"{value:.12g}" for value in values)
