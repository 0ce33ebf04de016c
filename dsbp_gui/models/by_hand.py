"""A fault model that is written out variable by variable."""

import re
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from dsbp_gui.codes.pauli import LETTERS, X, Z
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.abilities import Abilities
from dsbp_gui.models.model import BINARY_SHARES, Bias, FaultModel, Noise, Rows, Variables
from dsbp_gui.models.parities import Parities


class ByHand(FaultModel):
    """The model that `FaultModel.build` makes. That method describes the arguments."""

    def __init__(
        self, name: str, variables: Variables, checks: Rows, observables: Rows | None
    ) -> None:
        if not all(isinstance(each, Mapping) for each in (variables, checks, observables or {})):
            raise InputError(
                "Pass variables, checks and observables as dicts by name. For a matrix, use "
                "load_model."
            )
        self._variable_names, self._check_names = list(variables), list(checks)
        names = [*variables, *checks]
        is_word = (isinstance(each, str) and re.fullmatch(r"[^\s,;]+", each) for each in names)
        if not (variables and checks and all(is_word) and len(set(names)) == len(names)):
            raise InputError("A model needs variables and checks, each named by a word of its own.")
        self._binary = np.array([not np.iterable(prior) for prior in variables.values()])
        faults = [_checked_fault(*entry) for entry in variables.items()]
        self._noise = Noise(*(np.array(column) for column in zip(*faults, strict=True)))
        self._observables = self._parities(observables or self._every_fault())
        super().__init__(name, self._binary, self._parities(checks))
        self._given_priors = [
            np.asarray(prior, np.float64).tolist() for prior in variables.values()
        ]
        self._has_observables = bool(observables)

    @property
    def can(self) -> Abilities:
        return super().can._replace(set_rates=False)

    def arguments(self) -> dict[str, Any]:
        """What `FaultModel.build` needs to make this model again."""
        rows = self._observables.rows if self._has_observables else 0
        return {
            "variables": dict(zip(self._variable_names, self._given_priors, strict=True)),
            "checks": self._rows(self.matrix, self._check_names),
            "observables": self._rows(self._observables, [f"L{row}" for row in range(rows)]),
        }

    def noise(self, eps_d: float, eps_s: float, bias: Bias) -> Noise:
        return self._noise

    @cached_property
    def observables(self) -> Parities:
        return self._observables

    def variable_name(self, variable: int) -> str:
        return self._variable_names[variable]

    def check_name(self, check: int) -> str:
        return self._check_names[check]

    def _rows(self, parities: Parities, names: list[str]) -> Rows:
        def term(entry: int) -> str | tuple[str, str]:
            variable = parities.variable[entry]
            name = self._variable_names[variable]
            return name if self._binary[variable] else (LETTERS[parities.pauli[entry]], name)

        start = parities.start
        return {name: [*map(term, range(*start[row : row + 2]))] for row, name in enumerate(names)}

    def _every_fault(self) -> Rows:
        return {
            f"{letter}({name})": [name if is_binary else (letter, name)]
            for name, is_binary in zip(self._variable_names, self._binary, strict=True)
            for letter in ([LETTERS[Z]] if is_binary else [LETTERS[X], LETTERS[Z]])
        }

    def _parities(self, rows: Rows) -> Parities:
        numbers = {name: variable for variable, name in enumerate(self._variable_names)}
        entries: dict[tuple[int, int], int] = {}
        for row, (row_name, terms) in enumerate(rows.items()):
            if not np.iterable(terms) or not all(map(_is_term, terms := list(terms))):
                raise InputError(
                    f"{row_name}: list its terms as names, or as (letter, name) pairs."
                )
            for term in terms:
                letter, name = ("", term) if isinstance(term, str) else term
                variable = numbers.get(name)
                if variable is None or (row, variable) in entries:
                    raise InputError(f"{row_name}: {excerpt(name)} is no variable, or comes twice.")
                if letter not in ([""] if self._binary[variable] else ["X", "Y", "Z"]):
                    form = repr(name) if self._binary[variable] else f"('X', {name!r})"
                    raise InputError(f"{row_name}: write a term on {name} like {form}.")
                entries[row, variable] = LETTERS.index(letter or "Z")
        places = np.array(list(entries), dtype=np.intp).reshape(-1, 2)
        return Parities.from_entries(
            len(rows), len(numbers), places[:, 0], places[:, 1], list(entries.values())
        )


def _is_term(term: object) -> bool:
    if isinstance(term, tuple | list):
        return len(term) == 2 and all(isinstance(part, str) for part in term)
    return isinstance(term, str)


def _checked_fault(name: str, prior: object) -> tuple[float, Bias]:
    """The chance of a fault, and its shares."""
    try:
        given = np.array(prior).astype(np.float64, casting="same_kind")
    except (TypeError, ValueError):
        given = np.array(np.nan)
    if given.shape == () and 0 <= given < 1:
        return float(given), BINARY_SHARES
    if given.shape == (4,) and given[0] > 0 and given.min() >= 0 and np.isclose(given.sum(), 1):
        x, y, z = given[1:].tolist()
        return x + y + z, (x, y, z) if x + y + z else (1.0, 1.0, 1.0)
    raise InputError(
        f"The prior of {name} must be a probability below 1, or (pI, pX, pY, pZ) that add up to 1 "
        f"with pI above 0, not {excerpt(prior)}."
    )
