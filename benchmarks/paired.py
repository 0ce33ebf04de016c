"""Decoders compared on the same shots."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.common import timed

SPREAD = 1.96  # standard errors to either side, for a 95 % interval


class Interval(NamedTuple):
    value: float
    low: float
    high: float

    def __str__(self):
        digits = 3 if self.high - self.low < 0.1 else 2
        return f"{self.value:.{digits}f} ({self.low:.{digits}f} to {self.high:.{digits}f})"


def paired_ratio(ours, theirs):
    """Our errors over theirs, from a loss for each shot: 0 or 1, or a chance of being wrong.

    The interval is normal in the logarithm of the ratio. Shots that both get wrong do not widen it.
    """
    ours, theirs = np.asarray(ours, dtype=float), np.asarray(theirs, dtype=float)
    if not ours.any() or not theirs.any():
        return Interval(math.nan, 0, math.inf)
    ratio = ours.sum() / theirs.sum()
    factor = math.exp(SPREAD * np.linalg.norm(ours / ours.sum() - theirs / theirs.sum()))
    return Interval(ratio, ratio / factor, ratio * factor)


def in_turns(decoders, syndromes, turns=4):
    """For each decoder its seconds a shot, and its answer to each part of the shots.

    Taking turns spreads any change in the machine's speed over all of them.
    """
    seconds, answers = dict.fromkeys(decoders, 0.0), {name: [] for name in decoders}
    for part in np.array_split(syndromes, turns):
        for name, decode in decoders.items():
            taken, answer = timed(partial(decode, part))
            seconds[name] += taken / len(syndromes)
            answers[name].append(answer)
    return seconds, answers
