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
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.estimates import Z_95
from dsbp_gui.simulation.experiment import Curve, Experiment

_DISTANCES = {"surface": (5, 9, 13, 17), "xzzx": (5, 9, 13, 17), "toric": (4, 6, 8, 12)}
_EPS_VALUES = (0.14, 0.15, 0.16, 0.17, 0.18, 0.19, 0.2)
_ERRORS = 4000
_SIZES_IN_CYCLES = {"surface": (3, 5, 7), "xzzx": (3, 5, 7), "toric": (3, 4, 6)}
_EPS_VALUES_IN_CYCLES = (0.038, 0.042, 0.046, 0.05, 0.054, 0.058)
_Rates = dict[float, tuple[float, float]]  # by ε_D: the rate of the whole experiment, and its error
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
            return (
                f"The {self.family} crossings drift, so they fix no threshold; the largest pair is "
                f"the best guide. By fitted lines (×), distances {each}."
            )
        small, large = self.marked.sizes
        sentence = (
            f"By fitted lines, {self.family}-{small} and {self.family}-{large} cross at "
            f"ε_D = {self.marked} (95 %)."
        )
        if len(self.crossings) > 1:
            sentence += f" No drift is seen so far (×): {each}."
        return sentence


def with_family(experiment: Experiment, family: str, *, cycles: bool = False) -> Experiment:
    """The experiment with BP + OSD on some distances, set up to show where they cross.

    With `cycles` each code has as many as its distance, and ε_S = ε_D. Curves that were made for
    another range stay, hidden.
    """
    decoder = DecoderSettings(**PRESETS["osd"].changes)
    sizes = (_SIZES_IN_CYCLES if cycles else _DISTANCES)[family]
    models = (
        in_cycles(catalogue_model(f"{family}-{size}"), size if cycles else 0) for size in sizes
    )
    multiple = 1.0 if cycles else 0.0
    curves = (Curve(model=each, decoder=decoder, eps_s_multiple=multiple) for each in models)
    eps_values, own = _EPS_VALUES_IN_CYCLES if cycles else _EPS_VALUES, list(curves)
    others = (
        replace(curve, visible=curve.visible and experiment.eps_values == eps_values)
        for curve in experiment.curves
        if replace(curve, visible=True) not in own
    )
    return replace(
        experiment,
        curves=(*others, *own),
        eps_values=eps_values,
        per_cycle=False,
        goal=replace(experiment.goal, max_errors=max(experiment.goal.max_errors, _ERRORS)),
        axis="eps",
    )


def thresholds(experiment: Experiment, results: Mapping[str, Counts]) -> list[Threshold]:
    """A threshold for each set of visible curves that differ only in a catalogue code's size.

    Their cycles are either equal, or equal to their sizes.
    """
    families: dict[tuple[object, ...], dict[int, int]] = {}
    for place, curve in enumerate(experiment.curves):
        is_drawn = curve.visible and curve.kind == "decoder"
        if is_drawn and (member := family_and_size(curve.model.name)) and _is_catalogued(curve):
            (family, size), cycles = member, curve.model.cycles
            noise = (curve.eps_s_multiple, curve.eps_s_fixed, curve.prior_eps_s, curve.rounds)
            rules = [cycles, "size"] if cycles == size else [cycles]
            for rule in rules:
                families.setdefault((family, rule, curve.decoder, noise), {})[size] = place
    found = []
    for (name, *_), places in families.items():
        rates = {size: _rates(experiment, places[size], results) for size in sorted(places)}
        if len(sizes := list(rates)) > 1 and all(rates.values()):
            pairs = [*itertools.pairwise(sizes), (sizes[0], sizes[-1])]
            *near, overall = (crossing(pair, rates[pair[0]], rates[pair[1]]) for pair in pairs)
            own, curves = tuple(filter(None, near)), tuple(places[size] for size in sizes)
            found.append(Threshold(str(name), curves, own, overall, _drifts(own)))
    return found


def _rates(experiment: Experiment, place: int, results: Mapping[str, Counts]) -> _Rates:
    rates = {}
    for point in experiment.points(place, results):
        rate, error = point.estimate.rate, point.estimate.standard_error
        if point.task.channel.eps_d and 0 < error < rate and not point.estimate.upper_bound:
            rates[point.task.channel.eps_d] = rate, error
    return rates


def crossing(sizes: tuple[int, int], small: _Rates, large: _Rates) -> Crossing | None:
    """The root of a weighted line through ln(large / small) against ln ε_D."""
    if len(shared := sorted(small.keys() & large.keys())) < 2:
        return None
    rates, errors = np.array([(small[eps_d], large[eps_d]) for eps_d in shared]).T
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
    margin = Z_95 * math.sqrt(gradient @ covariance @ gradient) * math.exp(root)
    return Crossing(
        sizes, math.exp(root), margin, math.exp(np.interp(root, x, np.log(rates).mean(axis=0)))
    )


def _is_catalogued(curve: Curve) -> bool:
    """Whether a curve's code is the catalogue's own. A user's code may bear any name."""
    try:
        return curve.model.base == catalogue_model(curve.model.name)
    except InputError:
        return False


def _drifts(crossings: Sequence[Crossing]) -> bool:
    if len(crossings) < 2:
        return False
    first, last = crossings[0], crossings[-1]
    variance = first.margin**2 + last.margin**2
    if first.sizes[1] == last.sizes[0]:
        # Neighbouring pairs share a curve, whose noise moves their crossings apart.
        variance += first.margin * last.margin
    return abs(last.eps_d - first.eps_d) > math.sqrt(variance)
