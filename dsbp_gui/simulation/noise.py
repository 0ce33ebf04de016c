"""The channel: independent Pauli errors on qubits and flips of syndrome bits."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Paulis, read_only
from dsbp_gui.decoding.settings import DEPOLARIZING
from dsbp_gui.decoding.validation import checked_count, checked_rate, checked_ratio
from dsbp_gui.errors import InputError
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.model import Bias, FaultModel, Noise
from dsbp_gui.simulation.unequal import draw_values

MAX_ROUNDS = 99


@dataclass(frozen=True)
class Channel:
    eps_d: float
    eps_s: float = 0.0
    rounds: int = 1
    bias: Bias = DEPOLARIZING

    def __post_init__(self) -> None:
        object.__setattr__(self, "eps_d", checked_rate(self.eps_d, "eps_d (ε_D)"))
        object.__setattr__(self, "eps_s", checked_rate(self.eps_s, "eps_s (ε_S)"))
        object.__setattr__(self, "bias", checked_ratio(self.bias, "bias", "pX : pY : pZ"))
        if checked_count(self.rounds, "rounds", MAX_ROUNDS) % 2 == 0:
            raise InputError(f"rounds must be odd, for a majority vote, not {self.rounds}.")

    @property
    def flip_rate(self) -> float:
        """The chance that a syndrome bit is wrong after the majority vote.

        >>> round(Channel(0.1, 0.1, rounds=3).flip_rate, 6)
        0.028
        """
        if self.rounds == 1:
            return self.eps_s
        wrong = float(binomial(self.rounds, self.eps_s)[self.rounds // 2 + 1 :].sum())
        # The sum can round up to 1, which no rate may be.
        return min(wrong, math.nextafter(1, 0))


@dataclass(frozen=True, eq=False)
class Shots:
    """Many shots as a list of their faults, in any order."""

    count: int
    shot: Indices
    variable: Indices
    value: Paulis

    def faults(self, shots: Indices) -> list[Faults]:
        found: dict[int, list[tuple[int, int]]] = {shot: [] for shot in shots.tolist()}
        wanted = np.isin(self.shot, shots)
        columns = (column[wanted].tolist() for column in (self.shot, self.variable, self.value))
        for shot, variable, value in sorted(zip(*columns, strict=True)):
            found[shot].append((variable, value))
        return [Faults(tuple(terms)) for terms in found.values()]


@dataclass(frozen=True, eq=False)
class Group:
    """Variables of one kind on which the same faults are possible."""

    variables: Indices
    noise: Noise  # of those variables
    is_binary: bool

    @cached_property
    def values(self) -> Indices:
        return np.flatnonzero(self.noise.shares[0]) + 1

    @cached_property
    def odds(self) -> Floats:
        """The odds of each fault against no fault, as [place, value − 1]."""
        priors = self.noise.priors
        return priors[:, 1:] / priors[:, :1]

    @cached_property
    def is_uniform(self) -> bool:
        return all((column == column[0]).all() for column in self.noise)

    def draw_values(self, places: Indices, rng: np.random.Generator) -> Paulis:
        if self.is_binary:
            return np.ones(places.size, dtype=np.uint8)
        shares = self.noise.shares
        return draw_values(shares[:1] if self.is_uniform else shares[places], places.size, rng)


def grouped(model: FaultModel, noise: Noise) -> tuple[Group, ...]:
    """The variables that can have a fault, quaternary ones first."""
    # A kind has a bit for each of X, Y and Z that is possible, and one for being binary.
    kinds = (noise.shares > 0) @ [1, 2, 4] + np.where(model.binary, 8, 0)
    kinds[noise.chances == 0] = 0
    members = (np.flatnonzero(kinds == kind) for kind in np.unique(kinds[kinds > 0]))
    return tuple(
        Group(own, Noise(noise.chances[own], noise.shares[own]), bool(model.binary[own[0]]))
        for own in members
    )


@lru_cache(maxsize=256)
def groups_of(model: FaultModel, channel: Channel) -> tuple[Group, ...]:
    return grouped(model, model.noise(channel.eps_d, channel.flip_rate, channel.bias))


def mean_weight(model: FaultModel, channel: Channel) -> float:
    return sum(count * chance for chance, count in _rates(model, channel))


@lru_cache(maxsize=1024)
def _rates(model: FaultModel, channel: Channel) -> list[tuple[float, int]]:
    """Each chance of a fault, and how many variables of a group have it."""
    distinct = (np.unique(g.noise.chances, return_counts=True) for g in groups_of(model, channel))
    return [pair for each in distinct for pair in zip(*(a.tolist() for a in each), strict=True)]


@lru_cache(maxsize=64)
def log_choices(n: int) -> Floats:
    """The values ln C(n, j), for j from 0 to n."""
    factorials = np.array([math.lgamma(j + 1) for j in range(n + 1)])
    choices: Floats = factorials[-1] - factorials - factorials[::-1]
    return read_only(choices)


def binomial(n: int, p: float) -> Floats:
    """The chance of j events, for j from 0 up to where it underflows."""
    if p == 0:
        return np.ones(1)
    j = np.arange(n + 1)
    chances: Floats = np.exp(log_choices(n) + j * math.log(p) + (n - j) * math.log1p(-p))
    return chances[: np.flatnonzero(chances)[-1] + 1]


@lru_cache(maxsize=1024)
def weight_distribution(model: FaultModel, channel: Channel) -> Floats:
    """The chance that a shot has w faults, for w from 0 up to where it underflows."""
    chances = np.ones(1)
    for chance, count in _rates(model, channel):
        chances = np.trim_zeros(np.convolve(chances, binomial(count, chance)), "b")
    return read_only(chances)


def draw(model: FaultModel, channel: Channel, count: int, rng: np.random.Generator) -> Shots:
    """Draw `count` shots and return those with a fault, in time proportional to their faults."""
    groups, none = groups_of(model, channel), np.zeros(0, dtype=np.intp)
    hits = [_group_hits(group, count, rng) for group in groups]
    pairs = [(group, places) for group, (_, places) in zip(groups, hits, strict=True)]
    shot = np.concatenate([none, *(shots for shots, _ in hits)])
    variable = np.concatenate([none, *(group.variables[places] for group, places in pairs)])
    values = np.concatenate([none, *(group.draw_values(places, rng) for group, places in pairs)])
    # Sorted runs, which a stable sort merges in linear time.
    order = np.argsort(shot, kind="stable")
    renumbered = np.cumsum(np.diff(shot[order], prepend=-1) > 0) - 1
    faulty = int(renumbered[-1]) + 1 if shot.size else 0
    return Shots(faulty, renumbered, variable[order], values[order].astype(np.uint8))


def _group_hits(group: Group, count: int, rng: np.random.Generator) -> tuple[Indices, Indices]:
    """The shot and the place in the group of each fault.

    Unequal chances are drawn at the highest, and thinned.
    """
    chances = group.noise.chances
    shot, place = np.divmod(_hits(count * chances.size, chances.max(), rng), chances.size)
    if group.is_uniform:
        return shot, place
    kept = rng.random(place.size) * chances.max() < chances[place]
    return shot[kept], place[kept]


def _hits(places: int, p: float, rng: np.random.Generator) -> Indices:
    """Which of many places are hit, each with chance p, found by jumping from hit to hit."""
    runs, last = [np.zeros(0, dtype=np.intp)], -1
    while p > 0 and last < places:
        expected = (places - last) * p
        waits = rng.standard_exponential(int(expected + 4 * math.sqrt(expected)) + 4)
        gaps = np.minimum(waits / -math.log1p(-p), places).astype(np.intp) + 1
        runs.append(last + np.cumsum(gaps))
        last = int(runs[-1][-1])
    hits = np.concatenate(runs)
    return hits[: np.searchsorted(hits, places)]
