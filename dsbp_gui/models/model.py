"""The fault model: all that a decoder or a tool may know of a code, a circuit or an experiment."""

import copy
import hashlib
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask, Paulis, read_only
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.abilities import Abilities
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.parities import Parities
from dsbp_gui.models.vocabulary import Vocabulary

Bias = tuple[float, float, float]
Variables = Mapping[str, float | Sequence[float]]
Rows = Mapping[str, Iterable[str | tuple[str, str]]]
QUATERNARY, BINARY, CHECK = range(3)
# The shares of X, Y and Z in the fault of a binary variable.
BINARY_SHARES = (1.0, 0.0, 0.0)


class Noise(NamedTuple):
    """Independent faults: for each variable their chance, and their ratio X : Y : Z."""

    chances: Floats
    shares: Floats

    @property
    def priors(self) -> Floats:
        """A row (pI, pX, pY, pZ) for each variable."""
        total = self.shares.sum(axis=1, keepdims=True)
        return np.column_stack([1 - self.chances, self.chances[:, None] * self.shares / total])


class FaultModel:
    """Variables that can go wrong, the checks that see it, and what decides success.

    `decode` and `decode_batch` take a model wherever they take a code. Get one from `load_model`,
    or write one out with `build`.

    A variable is quaternary, with the values 0, 1, 2, 3 = I, X, Y, Z, or binary. A binary variable
    is held as a qubit that can only be I or X and is checked by Z, so one set of formulas serves
    both. The *nodes* of the Tanner graph are the variables and then the checks.

    A source, such as `OneShot`, is a subclass. It gives its variables their priors, and overrides
    whichever names, places and terms of success it knows better than the defaults here.

    Attributes:
        name: What the model is called. Models are equal whatever they are called.
        variables, checks, edges: How many it has of each.
        binary: For each variable, whether it is binary.

    >>> model = FaultModel.build({"a": 0.1, "b": 0.1}, checks={"c": ["a", "b"]})
    >>> model.variables, model.checks, model.edges
    (2, 1, 2)
    """

    description = ""
    binary_noun, binary_values = "fault", ("absent", "present")
    readings = ("reads 0", "reads 1")  # what a check does
    code: Code | None = None  # for the Code tab and the reference curves, which are about codes
    cycles = 0  # of noisy measurement, if the model has a layer for each
    scale: float | None = None  # the factor on its priors, if they are its own and not ε_D and ε_S
    words = Vocabulary()
    check_noun = "check"
    first_number = 1  # in the names of its nodes
    names_observables = False  # as L0, L1, …, so that a user can say how they came out
    example = "X1 Y4"  # of faults as they are typed

    def __init__(self, name: str, binary: Mask, matrix: Parities) -> None:
        self.name, self.binary, self.matrix = name, read_only(binary), matrix
        self.variables, self.checks, self.edges = matrix.variables, matrix.rows, matrix.row.size
        self.edge_check, self.edge_variable = matrix.row, matrix.variable
        self.edge_pauli = matrix.pauli

    @staticmethod
    def build(
        variables: Variables, checks: Rows, observables: Rows | None = None, name: str = "model"
    ) -> "FaultModel":
        """A model written out by hand.

        Args:
            variables: Each name with its prior: a probability for a binary variable, or
                (pI, pX, pY, pZ) for a quaternary one.
            checks: Each name with its terms: the name of a binary variable, or a pair of a Pauli
                letter and the name of a quaternary one.
            observables: In the same form. A decoding succeeds if it predicts them all. Without
                any, it must find the faults themselves.
            name: What to call it.

        Returns:
            The model. Its priors are its own, so `eps_d`, `eps_s` and `bias` do not affect it.

        Raises:
            ValueError: If a prior is no probability, or a term does not fit its variable.

        >>> qubit = (0.97, 0.01, 0.01, 0.01)
        >>> model = FaultModel.build({"q": qubit, "f": 0.1}, {"c": [("Z", "q"), "f"], "d": ["f"]})
        >>> model.binary.tolist()
        [False, True]
        """
        from dsbp_gui.models.by_hand import ByHand  # a subclass, which needs this module first

        return ByHand(name, variables, checks, observables)

    # What a source says about chances and success.

    @property
    def can(self) -> Abilities:
        return Abilities(
            set_rates=self.scale is None,
            scale_priors=self.scale is not None,
            hold_paulis=not self.is_binary,
            repeat_in_cycles=self.code is not None,
        )

    def noise(self, eps_d: float, eps_s: float, bias: Bias) -> Noise:
        """What the rates ε_D and ε_S mean for each variable."""
        raise NotImplementedError

    def scaled(self, scale: float) -> "FaultModel":
        """The same model with its source's own priors multiplied by `scale`."""
        raise InputError(f"{self.name} takes its priors from ε_D, so it has none to scale.")

    @cached_property
    def observables(self) -> Parities:
        """The rows that decide success: the error times the estimate must commute with each."""
        raise NotImplementedError

    @cached_property
    def must_vanish(self) -> Mask:
        """Variables that the estimate must get exactly right, or the verdict is `residual`."""
        return np.zeros(self.variables, dtype=np.bool_)

    @cached_property
    def lands_on(self) -> Indices:
        """Where each variable's fault is afterwards: on which variable, or −1 if nothing lasts."""
        return np.arange(self.variables)

    @cached_property
    def stabilizers(self) -> Parities:
        """Light operators known to do nothing. Row i, if there is one, is that of check i."""
        return Parities.from_entries(0, self.variables, [], [], [])

    def moves_observables(self, lasting: Paulis) -> bool:
        """Whether a lasting error, which lights no check, changes an observable."""
        return bool(self.observables.of(lasting).any())

    # What a source says about names and places.

    def variable_name(self, variable: int) -> str:
        raise NotImplementedError

    def check_name(self, check: int) -> str:
        raise NotImplementedError

    def check_phrase(self, check: int) -> str:
        """A check as a sentence calls it, such as "check 3"."""
        return f"{self.check_noun} {self.check_name(check)}"

    def check_index(self, check: int) -> str:
        """A check's number, as the subscript in a formula."""
        return str(check + self.first_number)

    def node_label(self, node: int) -> str:
        """The label drawn beside a node in the focus view."""
        return self.node_name(node)

    def node_note(self, node: int) -> str:
        """What the source knows of a node besides its name, such as its coordinates."""
        return ""

    def origins(self, variable: int) -> list[str]:
        """Where in the experiment this fault can arise. It may take a while."""
        return []

    def term(self, variable: int, value: int) -> str:
        """One fault, as it is shown and typed."""
        name = self.variable_name(variable)
        return name if self.binary[variable] else f"{LETTERS[value]}({name})"

    def lasting_term(self, variable: int, value: int) -> str:
        """One fault that is left when the experiment is over."""
        return self.term(variable, value)

    def parse(self, text: str) -> Faults:
        """The inverse of `describe`."""
        values = np.zeros(self.variables, dtype=np.uint8)
        for word in re.findall(r"[^\s,;]+", text):
            if word not in self._terms:
                raise InputError(f"{excerpt(word)} is not a fault of {self.name}.")
            values[self._terms[word][0]] ^= self._terms[word][1]
        return Faults.from_values(values)

    @cached_property
    def places(self) -> Floats | None:
        """The (x, y) of each node, with neighbours about 1 apart; None without a geometry."""
        return None

    @cached_property
    def layers(self) -> Indices | None:
        """For each node its layer in time, from 0; None if the source has no time."""
        return None

    def layer_name(self, layer: int) -> str:
        raise NotImplementedError

    def record(self, syndrome: Bits) -> Bits | None:
        """The measurements as [layer, check], if the checks read only their changes."""
        return None

    @property
    def base(self) -> "FaultModel":
        """The model as a list of codes holds it: without cycles, and at scale 1."""
        return self

    @property
    def dimensions(self) -> dict[str, int]:
        return {"variables": self.variables, "checks": self.checks}

    @property
    def summary(self) -> str:
        return ", ".join(f"{count:,} {noun}" for noun, count in self.dimensions.items())

    @cached_property
    def fingerprint(self) -> str:
        """A digest that models share if they behave alike. Counts are filed under it."""
        rows = [
            a
            for p in (self.matrix, self.observables)
            for a in ([p.rows], p.row, p.variable, p.pauli)
        ]
        whole = np.concatenate([*rows, self.binary, self.must_vanish, self.lands_on])
        noise = self.noise(0.125, 0.25, (1.0, 2.0, 4.0)).priors
        return hashlib.sha256(
            whole.astype("<i8").tobytes() + noise.astype("<f8").tobytes()
        ).hexdigest()

    # What follows for every source.

    def __eq__(self, other: object) -> bool:
        return isinstance(other, FaultModel) and self.fingerprint == other.fingerprint

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        return f"<FaultModel {self.name}: {self.summary}>"

    @property
    def identity(self) -> tuple[str, str]:
        """What tells two entries of a list of models apart."""
        return self.fingerprint, self.name

    def renamed(self, name: str) -> Self:
        twin = copy.copy(self)
        twin.name, twin.code = name, self.code.renamed(name) if self.code else None
        return twin

    def prepared(self) -> Self:
        """Work out now, on this thread, what is slow to work out on first use."""
        _ = self.fingerprint, self.dimensions
        return self

    @cached_property
    def quaternary_variables(self) -> Indices:
        return read_only(np.flatnonzero(~self.binary))

    @cached_property
    def binary_variables(self) -> Indices:
        return read_only(np.flatnonzero(self.binary))

    @cached_property
    def degrees(self) -> Indices:
        return read_only(np.bincount(self.edge_variable, minlength=self.variables))

    @cached_property
    def host_check(self) -> Indices:
        """The only check of each binary variable that has just one, such as a flip; else −1."""
        hosts = np.full(self.variables, -1)
        hosts[self.edge_variable] = self.edge_check
        return read_only(np.where(self.binary & (self.degrees == 1), hosts, -1))

    @cached_property
    def is_binary(self) -> bool:
        """Whether the model has no qubits."""
        return bool(self.binary.all())

    @cached_property
    def beside_check(self) -> Indices:
        """The check that a variable is a mere appendage of, or −1. Only among qubits is any."""
        return np.full(self.variables, -1) if self.is_binary else self.host_check

    def check_edges(self, check: int) -> Indices:
        return np.arange(self.matrix.start[check], self.matrix.start[check + 1])

    def variable_edges(self, variable: int) -> Indices:
        order, start = self.matrix.by_variable
        return order[start[variable] : start[variable + 1]]

    def edges_of(self, variables: Indices) -> tuple[Indices, Indices]:
        """The edges of each variable in turn, and for each edge its variable's place among them."""
        (order, start), counts = self.matrix.by_variable, self.degrees[variables]
        owner = np.repeat(np.arange(variables.size), counts)
        offsets = start[variables] - (np.cumsum(counts) - counts)
        return order[np.arange(owner.size) + offsets[owner]], owner

    def syndrome(self, values: Paulis) -> Bits:
        """What the checks read under a value for every variable."""
        return self.matrix.of(values)

    def lasting(self, values: Paulis) -> Paulis:
        """What these faults leave behind once the experiment is over."""
        left, lasts = np.zeros_like(values), np.flatnonzero((self.lands_on >= 0) & (values > 0))
        np.bitwise_xor.at(left, self.lands_on[lasts], values[lasts])
        return left

    def values(self, faults: Faults) -> Paulis:
        """A value for every variable. Raises InputError if the faults do not fit."""
        values = np.zeros(self.variables, dtype=np.uint8)
        for variable, value in faults.terms:
            if not (0 <= variable < self.variables and 0 < value < len(self.value_names(variable))):
                raise InputError(f"{self.name} has no value {value} on variable {variable + 1}.")
            values[variable] = value
        return values

    def describe(self, faults: Faults) -> str:
        return " ".join(self.term(variable, value) for variable, value in faults.terms)

    def value_names(self, variable: int) -> Sequence[str]:
        return self.binary_values if self.binary[variable] else LETTERS

    def variable_noun(self, variable: int) -> str:
        return self.binary_noun if self.binary[variable] else "qubit"

    def edge_letter(self, edge: int) -> str:
        """The Pauli letter of an edge; nothing for the edge of a binary variable."""
        return "" if self.binary[self.edge_variable[edge]] else LETTERS[self.edge_pauli[edge]]

    @property
    def nodes(self) -> int:
        return self.variables + self.checks

    def check_node(self, check: int) -> int:
        return self.variables + check

    @cached_property
    def edge_check_node(self) -> Indices:
        return read_only(self.variables + self.edge_check)

    @cached_property
    def kinds(self) -> Indices:
        """The kind of each node: QUATERNARY, BINARY or CHECK."""
        return read_only(np.append(self.binary, np.full(self.checks, CHECK)).astype(np.intp))

    def check_at(self, node: int) -> int | None:
        """The number of the check at a node, or None if the node is a variable."""
        return node - self.variables if node >= self.variables else None

    def node_name(self, node: int) -> str:
        check = self.check_at(node)
        return self.variable_name(node) if check is None else self.check_name(check)

    def node_named(self, name: str) -> int | None:
        return self._nodes_by_name.get(name)

    def node_edges(self, node: int) -> Indices:
        check = self.check_at(node)
        return self.variable_edges(node) if check is None else self.check_edges(check)

    def neighbours(self, node: int) -> Indices:
        far_ends = self.edge_check_node if self.check_at(node) is None else self.edge_variable
        return far_ends[self.node_edges(node)]

    @cached_property
    def _nodes_by_name(self) -> dict[str, int]:
        return {self.node_name(node): node for node in range(self.nodes)}

    @cached_property
    def _terms(self) -> dict[str, tuple[int, int]]:
        return {
            self.term(variable, value): (variable, value)
            for variable in range(self.variables)
            for value in range(1, len(self.value_names(variable)))
        }


def required_code(model: FaultModel) -> Code:
    """The model's stabilizer code, for a tool that needs one. Raises InputError if it has none."""
    if model.code is None:
        raise InputError(f"This needs a stabilizer code, and {model.name} is not made from one.")
    return model.code
