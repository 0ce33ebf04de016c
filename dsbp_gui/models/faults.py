"""What really went wrong in one shot."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from dsbp_gui.codes.arrays import Paulis


@dataclass(frozen=True, order=True)
class Faults:
    """The faults of a shot, as ascending (variable, value) pairs. A model names them.

    >>> Faults.from_values(np.array([1, 0, 0, 2]))
    Faults(terms=((0, 1), (3, 2)))
    """

    terms: tuple[tuple[int, int], ...] = ()

    @classmethod
    def from_values(cls, values: Paulis) -> Self:
        hit = np.flatnonzero(values)
        return cls(tuple(zip(hit.tolist(), values[hit].tolist(), strict=True)))

    @property
    def weight(self) -> int:
        return len(self.terms)

    def without(self, variable: int) -> "Faults":
        return Faults(tuple(term for term in self.terms if term[0] != variable))


@dataclass(frozen=True)
class Observed:
    """All that an experiment reveals of its faults: the observables that came out flipped."""

    flipped: tuple[int, ...] = ()


# What is known of a shot besides its syndrome.
Truth = Faults | Observed | None
