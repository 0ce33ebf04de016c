"""The fault patterns of one weight: counted, listed in a fixed order, or drawn."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.faults import Faults
from dsbp_gui.decoding.settings import Bias, pauli_rates
from dsbp_gui.simulation.noise import Channel, Shots, draw_paulis, log_choices


@dataclass(frozen=True)
class Patterns:
    """A pattern's likelihood is the product of its faults' odds; faults of odds 0 are left out."""

    n: int
    m: int
    weight: int
    pauli_odds: Bias
    flip_odds: float

    @classmethod
    def of_channel(cls, code: Code, channel: Channel, weight: int) -> Self:
        clean, x, y, z = pauli_rates(channel.eps_d, channel.bias)
        flip = channel.flip_rate
        return cls(code.n, code.m, weight, (x / clean, y / clean, z / clean), flip / (1 - flip))

    @classmethod
    def equally_likely(cls, code: Code, weight: int, bias: Bias, *, flips: bool) -> Self:
        x, y, z = (float(share > 0) for share in bias)
        return cls(code.n, code.m, weight, (x, y, z), float(flips))

    @cached_property
    def size(self) -> int:
        return sum(self._block_size(errors) for errors in self._splits)

    def listed(self, start: int, count: int) -> tuple[Shots, Floats]:
        """Patterns start to start + count, and the chance of each among all of this weight."""
        variables, values = [], []
        for errors in self._splits:
            size = self._block_size(errors)
            if start < size and start + count > 0:
                ranks = np.arange(max(start, 0), min(start + count, size))
                ranks, letters = np.divmod(ranks, len(self._paulis) ** errors)
                qubit_ranks, flip_ranks = np.divmod(ranks, math.comb(self.m, self.weight - errors))
                flips = self.n + _combinations(self.m, self.weight - errors, flip_ranks)
                variables.append(np.hstack([_combinations(self.n, errors, qubit_ranks), flips]))
                digits = letters[:, None] // len(self._paulis) ** np.arange(errors)
                paulis = self._paulis[digits % max(len(self._paulis), 1)]
                values.append(np.hstack([paulis, np.ones_like(flips)]))
            start -= size
        variable, value = np.vstack(variables), np.vstack(values)
        odds = np.where(variable < self.n, np.array(self.pauli_odds)[value - 1], self.flip_odds)
        total = np.logaddexp.reduce(self._log_split_odds)
        return _shots(variable, value), np.exp(np.log(odds).sum(axis=1) - total)

    def drawn(self, count: int, rng: np.random.Generator) -> Shots:
        shares = np.exp(self._log_split_odds - self._log_split_odds.max())
        variables, values = [], []
        for errors, shots in zip(
            self._splits, rng.multinomial(count, shares / shares.sum()), strict=True
        ):
            if shots:
                flips = self.n + _subsets(self.m, self.weight - errors, shots, rng)
                variables.append(np.hstack([_subsets(self.n, errors, shots, rng), flips]))
                paulis = draw_paulis(self.pauli_odds, shots * errors, rng).reshape(shots, errors)
                values.append(np.hstack([paulis, np.ones_like(flips)]))
        return _shots(np.vstack(variables), np.vstack(values))

    def one(self, rng: np.random.Generator) -> Faults:
        return self.drawn(1, rng).faults(np.arange(1), self.n)[0]

    @cached_property
    def _paulis(self) -> Indices:
        return np.flatnonzero(self.pauli_odds) + 1

    @cached_property
    def _splits(self) -> range:
        """How many of the faults can be on qubits."""
        fewest = max(self.weight - (self.m if self.flip_odds else 0), 0)
        return range(fewest, min(self.weight, self.n if self._paulis.size else 0) + 1)

    @cached_property
    def _log_split_odds(self) -> Floats:
        errors = np.array(self._splits)
        flips = self.weight - errors
        data = log_choices(self.n)[errors] + errors * math.log(sum(self.pauli_odds) or 1)
        odds: Floats = data + log_choices(self.m)[flips] + flips * math.log(self.flip_odds or 1)
        return odds

    def _block_size(self, errors: int) -> int:
        places = math.comb(self.n, errors) * math.comb(self.m, self.weight - errors)
        return places * int(len(self._paulis) ** errors)


def _shots(variable: Indices, value: Indices) -> Shots:
    shot = np.repeat(np.arange(len(variable)), variable.shape[1])
    return Shots(len(variable), shot, variable.ravel(), value.ravel().astype(np.uint8))


def _combinations(n: int, size: int, ranks: Indices) -> Indices:
    """The subsets with these ranks in the combinatorial number system."""
    subsets = np.zeros((ranks.size, size), dtype=np.intp)
    for place in range(size, 0, -1):
        below = np.array([min(math.comb(top, place), 2**62) for top in range(n)])
        subsets[:, place - 1] = np.searchsorted(below, ranks, side="right") - 1
        ranks = ranks - below[subsets[:, place - 1]]
    return subsets


def _subsets(n: int, size: int, count: int, rng: np.random.Generator) -> Indices:
    """Uniform subsets by Floyd's algorithm."""
    subsets = np.zeros((size, count), dtype=np.intp)
    for place, top in enumerate(range(n - size, n)):
        pick = rng.integers(0, top + 1, count)
        subsets[place] = np.where((subsets[:place] == pick).any(axis=0), top, pick)
    return subsets.T
