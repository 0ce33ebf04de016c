"""The fault patterns of one weight: counted, listed in a fixed order, or drawn."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.models.model import FaultModel, Noise
from dsbp_gui.simulation import unequal
from dsbp_gui.simulation.noise import Channel, Group, Shots, grouped, groups_of, log_choices

_Split = tuple[int, ...]  # how many of the faults are in each group


@dataclass(frozen=True, eq=False)
class Patterns:
    """The patterns of one weight. Each is as likely as the product of its faults' odds.

    Faults of odds 0 are left out.
    """

    groups: tuple[Group, ...]
    weight: int

    @classmethod
    def of_channel(cls, model: FaultModel, channel: Channel, weight: int) -> Self:
        return cls(groups_of(model, channel), weight)

    @classmethod
    def equally_likely(cls, model: FaultModel, settings: DecoderSettings, weight: int) -> Self:
        """The patterns of the faults that the prior allows, with data errors even at ε_D = 0."""
        allowed = priors_on(model, replace(settings, eps_d=settings.eps_d or 0.5))[:, 1:] > 0
        count = allowed.sum(axis=1)
        return cls(grouped(model, Noise(count / (count + 1), allowed.astype(np.float64))), weight)

    @property
    def heaviest(self) -> int:
        """The highest weight that has any pattern."""
        return sum(group.variables.size for group in self.groups)

    @cached_property
    def size(self) -> int:
        return sum(map(self._block_size, self._splits))

    def listed(self, start: int, count: int) -> tuple[Shots, Floats]:
        """Patterns start to start + count, and the chance of each among all of this weight."""
        blocks = []
        for split in self._splits:
            size = self._block_size(split)
            if start < size and start + count > 0:
                blocks.append(
                    self._unranked(split, np.arange(max(start, 0), min(start + count, size)))
                )
            start -= size
        variable, value, log_odds = (np.concatenate(parts) for parts in zip(*blocks, strict=True))
        return _shots(variable, value), np.exp(log_odds - np.logaddexp.reduce(self._log_split_odds))

    def drawn(self, count: int, rng: np.random.Generator) -> Shots:
        shares = np.exp(self._log_split_odds - self._log_split_odds.max())
        variables, values = [], []
        for split, shots in zip(
            self._splits, rng.multinomial(count, shares / shares.sum()), strict=True
        ):
            if shots:
                parts = list(zip(self.groups, split, strict=True))
                # Seeded counts depend on this order of drawing.
                places = [_drawn_places(group, size, shots, rng) for group, size in parts[::-1]]
                pairs = list(zip(self.groups, places[::-1], strict=True))
                variables.append(_beside(shots, [group.variables[own] for group, own in pairs]))
                drawn = [
                    group.draw_values(own.ravel(), rng).reshape(own.shape) for group, own in pairs
                ]
                values.append(_beside(shots, drawn))
        return _shots(np.vstack(variables), np.vstack(values))

    def _unranked(self, split: _Split, ranks: Indices) -> tuple[Indices, Indices, Floats]:
        parts, values, places = list(zip(self.groups, split, strict=True)), [], []
        for group, size in parts:
            ranks, letters = np.divmod(ranks, group.values.size**size)
            digits = letters[:, None] // group.values.size ** np.arange(size)
            values.append(group.values[digits % group.values.size])
        for group, size in reversed(parts):
            ranks, own = np.divmod(ranks, math.comb(group.variables.size, size))
            places.append(_combinations(group.variables.size, size, own))
        variables, log_odds = [], np.zeros(ranks.size)
        for group, own, value in zip(self.groups, places[::-1], values, strict=True):
            variables.append(group.variables[own])
            log_odds += np.log(group.odds[own, value - 1]).sum(axis=1)
        return _beside(ranks.size, variables), _beside(ranks.size, values), log_odds

    @cached_property
    def _splits(self) -> list[_Split]:
        return list(_compositions(self.weight, [group.variables.size for group in self.groups]))

    @cached_property
    def _log_split_odds(self) -> Floats:
        sizes = np.array(self._splits, dtype=np.intp).reshape(len(self._splits), len(self.groups))
        odds = np.zeros(len(sizes))
        for group, size in zip(self.groups, sizes.T, strict=True):
            if group.is_uniform:
                odds += log_choices(group.variables.size)[size] + size * math.log(
                    group.odds[0].sum()
                )
            else:
                odds += unequal.log_subset_sums(np.log(group.odds.sum(axis=1)), size.max())[
                    size, -1
                ]
        return odds

    def _block_size(self, split: _Split) -> int:
        return math.prod(
            math.comb(group.variables.size, size) * int(group.values.size) ** size
            for group, size in zip(self.groups, split, strict=True)
        )


def _compositions(total: int, limits: list[int]) -> Iterator[_Split]:
    if not limits:
        if total == 0:
            yield ()
        return
    for first in range(max(total - sum(limits[1:]), 0), min(total, limits[0]) + 1):
        yield from ((first, *rest) for rest in _compositions(total - first, limits[1:]))


def _drawn_places(group: Group, size: int, count: int, rng: np.random.Generator) -> Indices:
    if group.is_uniform:
        return _subsets(group.variables.size, size, count, rng)
    return unequal.subsets(np.log(group.odds.sum(axis=1)), size, count, rng)


def _beside(rows: int, blocks: Sequence[NDArray[Any]]) -> Indices:
    return np.hstack([np.zeros((rows, 0), dtype=np.intp), *blocks])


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
