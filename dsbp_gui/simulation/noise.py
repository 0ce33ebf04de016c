"""The channel: independent Pauli errors on qubits and flips of syndrome bits."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Paulis, read_only
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.faults import Faults
from dsbp_gui.decoding.settings import (
    DEPOLARIZING,
    Bias,
    checked_count,
    checked_rate,
    checked_ratio,
)
from dsbp_gui.errors import InputError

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
    """Many shots as a list of their faults, in any order. Variables are qubits, then bits."""

    count: int
    shot: Indices
    variable: Indices
    value: Paulis

    def faults(self, shots: Indices, n: int) -> list[Faults]:
        found: dict[int, list[tuple[int, int]]] = {shot: [] for shot in shots.tolist()}
        wanted = np.isin(self.shot, shots)
        columns = (column[wanted].tolist() for column in (self.shot, self.variable, self.value))
        for shot, variable, value in sorted(zip(*columns, strict=True)):
            found[shot].append((variable, value))
        return [
            Faults(tuple(f for f in own if f[0] < n), tuple(v - n for v, _ in own if v >= n))
            for own in found.values()
        ]


@lru_cache(maxsize=64)
def log_choices(n: int) -> Floats:
    """ln C(n, j) for j from 0 to n."""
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
def weight_distribution(code: Code, channel: Channel) -> Floats:
    """The chance that a shot has w faults, for w from 0."""
    data, flips = binomial(code.n, channel.eps_d), binomial(code.m, channel.flip_rate)
    return read_only(np.convolve(data, flips).astype(np.float64))


def draw(code: Code, channel: Channel, count: int, rng: np.random.Generator) -> Shots:
    """Those of `count` shots that have a fault, in time proportional to the number of faults."""
    data_shot, qubit = np.divmod(_hits(count * code.n, channel.eps_d, rng), code.n)
    flip_shot, check = np.divmod(_hits(count * code.m, channel.flip_rate, rng), code.m)
    shot = np.concatenate([data_shot, flip_shot])
    # Two sorted runs, which a stable sort merges in linear time.
    order = np.argsort(shot, kind="stable")
    renumbered = np.cumsum(np.diff(shot[order], prepend=-1) > 0) - 1
    values = np.concatenate([draw_paulis(channel.bias, qubit.size, rng), np.ones_like(check)])
    variable = np.concatenate([qubit, code.n + check])
    faulty = int(renumbered[-1]) + 1 if shot.size else 0
    return Shots(faulty, renumbered, variable[order], values[order].astype(np.uint8))


def draw_paulis(bias: Bias, count: int, rng: np.random.Generator) -> Paulis:
    uniform = rng.random(count) * sum(bias)
    return np.add(uniform >= bias[0], uniform >= bias[0] + bias[1], dtype=np.uint8) + np.uint8(1)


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
