"""Families of distances, and where their curves cross."""

import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.catalogue import family_and_size
from dsbp_gui.decoding.settings import PRESETS, DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import Curve, Experiment, Point

_DISTANCES = {"surface": (5, 9, 13, 17), "xzzx": (5, 9, 13, 17), "toric": (4, 6, 8, 12)}
_EPS_VALUES = (0.14, 0.15, 0.16, 0.17, 0.18, 0.19, 0.2)
_ERRORS = 4000
_Z = 1.96
# A line is fitted to the points within this factor of where the difference changes sign.
_REACH = 1.25


class Crossing(NamedTuple):
    sizes: tuple[int, int]
    eps_d: float
    margin: float  # half of the 95 % interval
    rate: float

    def __str__(self) -> str:
        digits = 1 - math.floor(math.log10(self.margin * 3))
        return f"{self.eps_d:.{digits}f} ± {self.margin:.{digits}f}"


@dataclass(frozen=True)
class Threshold:
    family: str
    curves: tuple[int, ...]  # places in the experiment, by size
    crossings: tuple[Crossing, ...]  # of neighbouring sizes
    overall: Crossing | None  # of the smallest and the largest
    drifts: bool

    @property
    def marked(self) -> Crossing | None:
        """The best guide: where crossings drift, that of the largest sizes."""
        return (
            self.crossings[-1]
            if self.drifts or (self.crossings and not self.overall)
            else self.overall
        )

    @property
    def sentence(self) -> str:
        if not self.marked:
            return f"The {self.family} curves show no clear crossing in this range."
        each = "; ".join(f"{c.sizes[0]} and {c.sizes[1]} at {c}" for c in self.crossings)
        if self.drifts:
            return f"The {self.family} crossings drift, so they fix no threshold: distances {each}."
        small, large = self.marked.sizes
        return (
            f"{self.family}-{small} and {self.family}-{large} cross at ε_D = {self.marked} (95 %)."
            + f" No drift is seen: {each}." * (len(self.crossings) > 1)
        )


def with_family(experiment: Experiment, family: str) -> Experiment:
    """With BP + OSD on four distances, and a range and a precision that show their crossing."""
    decoder = DecoderSettings(**PRESETS["osd"].changes)
    curves = (
        Curve(model=catalogue_model(f"{family}-{d}"), decoder=decoder) for d in _DISTANCES[family]
    )
    return replace(
        experiment,
        curves=tuple(dict.fromkeys([*experiment.curves, *curves])),
        eps_values=_EPS_VALUES,
        goal=replace(experiment.goal, max_errors=max(experiment.goal.max_errors, _ERRORS)),
        axis="eps",
    )


def thresholds(experiment: Experiment, results: Mapping[str, Counts]) -> list[Threshold]:
    """One for each set of visible curves that differ only in the size of a catalogue family."""
    families: dict[tuple[object, ...], dict[int, int]] = {}
    for place, curve in enumerate(experiment.curves):
        member = (
            family_and_size(curve.model.name) if curve.visible and curve.kind == "decoder" else None
        )
        if member and _is_catalogued(curve):
            alike = (curve.decoder, curve.eps_s_multiple, curve.eps_s_fixed, curve.prior_eps_s)
            families.setdefault((member[0], curve.rounds, *alike), {})[member[1]] = place
    found = []
    for (family, *_), places in families.items():
        if len(sizes := sorted(places)) < 2:
            continue
        points = {size: experiment.points(places[size], results) for size in sizes}
        pairs = [*itertools.pairwise(sizes), (sizes[0], sizes[-1])]
        *near, overall = (crossing(pair, points[pair[0]], points[pair[1]]) for pair in pairs)
        own = tuple(filter(None, near))
        if all(points.values()):
            found.append(
                Threshold(
                    str(family), tuple(map(places.__getitem__, sizes)), own, overall, _drifts(own)
                )
            )
    return found


def crossing(
    sizes: tuple[int, int], small: Sequence[Point], large: Sequence[Point]
) -> Crossing | None:
    """The root of a weighted line through ln(large / small) against ln ε_D."""
    first, second = (
        {
            p.task.channel.eps_d: p.estimate
            for p in own
            if p.estimate.standard_error and not p.estimate.upper_bound
        }
        for own in (small, large)
    )
    shared = sorted(filter(None, first.keys() & second.keys()))
    if len(shared) < 2:
        return None
    rates, errors = np.array(
        [[(own[e].rate, own[e].standard_error) for own in (first, second)] for e in shared]
    ).T
    x, gap, noise = np.log(shared), np.log(rates[1] / rates[0]), np.hypot(*(errors / rates))
    # The best place to split the points into those where the large code wins and where it loses.
    split = int(np.argmin(np.cumsum(gap / noise)[:-1])) + 1
    middle = (x[split - 1] + x[split]) / 2
    near = np.abs(x - middle) <= max(math.log(_REACH), x[split] - middle + 1e-9)
    design = np.column_stack([np.ones(near.sum()), x[near] - middle]) / noise[near, None]
    covariance = np.linalg.inv(design.T @ design)
    height, slope = covariance @ design.T @ (gap / noise)[near]
    if (
        slope < 3 * math.sqrt(covariance[1, 1])
        or not x[near][0] < middle - height / slope < x[near][-1]
    ):
        return None
    root, gradient = middle - height / slope, np.array([-1, height / slope]) / slope
    margin = _Z * math.sqrt(gradient @ covariance @ gradient) * math.exp(root)
    return Crossing(
        sizes, math.exp(root), margin, math.exp(np.interp(root, x, np.log(rates).mean(axis=0)))
    )


def _is_catalogued(curve: Curve) -> bool:
    """A user's code may bear any name."""
    try:
        return curve.model == catalogue_model(curve.model.name)
    except InputError:
        return False


def _drifts(crossings: Sequence[Crossing]) -> bool:
    if len(crossings) < 2:
        return False
    first, last = crossings[0], crossings[-1]
    # Neighbouring pairs share a curve, whose noise moves their crossings apart.
    is_shared = first.sizes[1] == last.sizes[0]
    allowed = math.sqrt(first.margin**2 + last.margin**2 + is_shared * first.margin * last.margin)
    return abs(last.eps_d - first.eps_d) > allowed
