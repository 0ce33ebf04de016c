"""What really went wrong in one shot: Pauli errors on qubits and flipped syndrome bits."""

import re
from dataclasses import dataclass
from typing import Self

import numpy as np

from dsbp_gui.codes.arrays import Bits, Paulis
from dsbp_gui.codes.bits import parse_flips
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.pauli import LETTERS, parse_error
from dsbp_gui.errors import InputError

_FLIP = re.compile(r"e[0-9]+")


@dataclass(frozen=True, order=True)
class Faults:
    """Indices count from 0 and ascend.

    >>> str(Faults(errors=((0, 1), (3, 2)), flips=(1,)))
    'X1 Y4 e2'
    """

    errors: tuple[tuple[int, int], ...] = ()  # (qubit, Pauli)
    flips: tuple[int, ...] = ()

    @classmethod
    def from_arrays(cls, error: Paulis, flips: Bits) -> Self:
        errors = tuple((qubit, int(error[qubit])) for qubit in np.flatnonzero(error).tolist())
        return cls(errors, tuple(np.flatnonzero(flips).tolist()))

    @classmethod
    def parse(cls, text: str, code: Code) -> Self:
        """From `X1 Y4 e2` or `XIIYI e2`."""
        flips = parse_flips(" ".join(_FLIP.findall(text)), code.m)
        error = parse_error(_FLIP.sub(lambda flip: " " * len(flip[0]), text), code.n)
        return cls.from_arrays(error, flips)

    @property
    def weight(self) -> int:
        return len(self.errors) + len(self.flips)

    def arrays(self, code: Code) -> tuple[Paulis, Bits]:
        """The data error and the flips. Raises InputError if they do not fit the code."""
        error, flips = np.zeros(code.n, dtype=np.uint8), np.zeros(code.m, dtype=np.uint8)
        for qubit, value in self.errors:
            if not (0 <= qubit < code.n and 1 <= value <= 3):
                raise InputError(f"This code cannot have Pauli {value} on qubit {qubit + 1}.")
            error[qubit] = value
        for check in self.flips:
            if not 0 <= check < code.m:
                raise InputError(f"This code has no syndrome bit {check + 1}.")
            flips[check] = 1
        return error, flips

    def syndrome(self, code: Code) -> Bits:
        """The syndrome as it is measured."""
        error, flips = self.arrays(code)
        return code.syndrome(error) ^ flips

    def __str__(self) -> str:
        terms = [f"{LETTERS[value]}{qubit + 1}" for qubit, value in self.errors]
        return " ".join(terms + [f"e{check + 1}" for check in self.flips])
