"""Block error rates with 95 % intervals, from counts."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from dsbp_gui.models.judging import Verdict
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.simulation.noise import Channel, weight_distribution
from dsbp_gui.simulation.patterns import Patterns
from dsbp_gui.simulation.tasks import Estimator, Task

Z_95 = NormalDist().inv_cdf(0.975)
# A sum over listed strata is exact but for rounding, which its interval must still cover.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Stratum:
    """All shots of one weight; or, for direct sampling, all shots."""

    weight: int | None
    chance: float
    tally: Tally
    exact: bool

    @property
    def failure_rate(self) -> float:
        if not self.exact:
            return self.tally.errors / self.tally.shots
        failed = sum(
            mass for verdict, mass in self.tally.verdicts.items() if not verdict.is_success
        )
        return failed / self.tally.total

    @property
    def spread(self) -> float:
        """The standard deviation that one shot adds; not 0 just because none has failed yet."""
        rate = (self.tally.errors + 0.5) / (self.tally.shots + 1)
        return 0.0 if self.exact else self.chance * math.sqrt(rate * (1 - rate))

    @property
    def interval(self) -> tuple[float, float]:
        if self.exact:
            return self.failure_rate, self.failure_rate
        return wilson(self.tally.errors, self.tally.shots)


@dataclass(frozen=True)
class Estimate:
    estimator: Estimator
    rate: float
    low: float
    high: float
    standard_error: float
    unvisited: float  # the chance of the strata with no shots, which `high` includes
    shots: int
    errors: int
    upper_bound: bool  # most of `high` is owed to strata that saw no failure, so `rate` says little
    # These three are None or empty for counts from a sinter file without its custom counts.
    mean_iterations: float | None
    verdicts: Mapping[Verdict, float]  # the chance of each
    by_osd: float | None  # the chance that OSD gives the answer


def wilson(errors: int, shots: int) -> tuple[float, float]:
    """Wilson's 95 % interval for a rate.

    >>> [round(end, 4) for end in wilson(10, 100)]
    [0.0552, 0.1744]
    """
    centre = (errors + Z_95**2 / 2) / (shots + Z_95**2)
    half = Z_95 * math.sqrt(errors * (shots - errors) / shots + Z_95**2 / 4) / (shots + Z_95**2)
    return (centre - half if errors else 0.0), (centre + half if errors < shots else 1.0)


@lru_cache(maxsize=4096)
def stratum_size(model: FaultModel, channel: Channel, weight: int) -> int:
    return Patterns.of_channel(model, channel, weight).size


def visited_strata(task: Task, counts: Counts) -> list[Stratum]:
    if task.estimator == "direct":
        return [Stratum(None, 1.0, counts.direct, exact=False)] if counts.direct.shots else []
    strata = []
    for weight, chance in enumerate(weight_distribution(task.model, task.channel).tolist()):
        listed = counts.listed.get(weight)
        if listed and listed.shots == stratum_size(task.model, task.channel, weight):
            strata.append(Stratum(weight, chance, listed, exact=True))
        elif weight in counts.drawn:
            strata.append(Stratum(weight, chance, counts.drawn[weight], exact=False))
    return strata


def estimate(task: Task, counts: Counts) -> Estimate | None:
    """The rate, or None until something is counted. The strata's intervals add in quadrature."""
    strata = visited_strata(task, counts)
    if not strata:
        return None
    unvisited = 0.0
    if task.estimator == "stratified":
        visited = [stratum.weight or 0 for stratum in strata]
        unvisited = float(np.delete(weight_distribution(task.model, task.channel), visited).sum())
    rate = min(sum(s.chance * s.failure_rate for s in strata), 1.0)
    below = math.hypot(*(s.chance * (s.failure_rate - s.interval[0]) for s in strata))
    above = math.hypot(*(s.chance * (s.interval[1] - s.failure_rate) for s in strata))
    high = min(rate * (1 + _ROUNDING) + above + unvisited, 1.0)
    unseen = math.hypot(*(s.chance * s.interval[1] for s in strata if not s.tally.errors))
    overall, is_itemised = counts.overall, counts.direct.is_itemised

    def mean(part: Callable[[Tally], float]) -> float:
        return sum(s.chance / s.tally.total * part(s.tally) for s in strata)

    def chance_of(verdict: Verdict) -> float:
        return mean(lambda tally: tally.verdicts.get(verdict, 0.0))

    return Estimate(
        estimator=task.estimator,
        rate=rate,
        low=max(rate * (1 - _ROUNDING) - below, 0.0),
        high=high,
        standard_error=math.hypot(*(s.spread / math.sqrt(s.tally.shots) for s in strata)),
        unvisited=unvisited,
        shots=overall.shots,
        errors=overall.errors,
        upper_bound=unseen + unvisited > high / 2,
        mean_iterations=mean(lambda tally: tally.iterations) / sum(s.chance for s in strata)
        if is_itemised
        else None,
        verdicts={verdict: chance_of(verdict) for verdict in Verdict if is_itemised},
        by_osd=mean(lambda tally: tally.by_osd) if is_itemised else None,
    )


class Convergence(NamedTuple):
    histogram: dict[int, float]  # the chance of each number of iterations
    unharmed: float  # the chance of not converging, with an estimate that does the data no harm


def convergence(task: Task, counts: Counts) -> Convergence | None:
    """How the shots converged, or None if the counts were not all recorded in this detail."""
    histogram, unharmed = defaultdict[int, float](float), 0.0
    for stratum in visited_strata(task, counts):
        tally = stratum.tally
        if not (tally.histogram and math.isclose(sum(tally.histogram.values()), tally.total)):
            return None
        unharmed += stratum.chance * tally.unharmed / tally.total
        for iterations, mass in tally.histogram.items():
            histogram[iterations] += stratum.chance * mass / tally.total
    return Convergence(dict(sorted(histogram.items())), unharmed)
