"""What a plot of rates holds, for the screen and for a figure. Coordinates are logarithms."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Floats, Mask
from dsbp_gui.simulation.experiment import Curve, Experiment, Point
from dsbp_gui.simulation.threshold import Threshold
from dsbp_gui.wording import round_stride, superscript

Polyline = Sequence[tuple[float, float, float]]  # ε_D, a rate, and half of its 95 % interval
Span = tuple[float, float]
_NARROW = 0.95  # decades, below which an axis has plain numbers
_DEEPEST_BAR = 30  # an interval that reaches 0 is drawn down to the rate divided by this
_X_CAPTIONS = {"eps": "data error rate ε_D", "decay": "decay factor λ (per second)"}


class Series(NamedTuple):
    """One curve."""

    x: Floats
    y: Floats
    is_rate: Mask  # and not an upper bound
    bars: Floats  # [bar, (x, lower end, upper end)]
    points: Sequence[Point] = ()  # none for a reference

    @property
    def heights(self) -> list[float]:
        return [*self.y, *self.bars[:, 1:].ravel()]


def measured_series(experiment: Experiment, curve: Curve, points: Sequence[Point]) -> Series:
    own = [point for point in points if point.task.level and point.estimate.high]
    own.sort(key=lambda point: point.task.level)
    x = np.log10([experiment.x(curve, point.task.level) for point in own])
    found = [(p.estimate.rate, p.estimate.low, p.estimate.high) for p in own]
    plotted = [experiment.y(curve, value) for values in found for value in values]
    rate, low, high = np.reshape(plotted, (-1, 3)).T
    is_rate = np.array([not point.estimate.upper_bound for point in own], dtype=np.bool_)
    ends = np.log10([np.maximum(low, rate / _DEEPEST_BAR)[is_rate], high[is_rate]])
    y = np.log10(np.where(is_rate, rate, high))
    return Series(x, y, is_rate, np.column_stack([x[is_rate], *ends]), own)


def reference_series(experiment: Experiment, curve: Curve, line: Polyline) -> Series:
    own = [each for each in line if each[1] > 0]
    x = np.log10([experiment.x(curve, eps_d) for eps_d, _, _ in own])
    plotted = [
        experiment.y(curve, max(rate + side * margin, rate / _DEEPEST_BAR))
        for _, rate, margin in own
        for side in (0, -1, 1)
    ]
    y, low, high = np.log10(plotted).reshape(-1, 3).T
    is_sampled = any(margin for *_, margin in own)
    bars = np.column_stack([x, low, high]) if is_sampled else np.zeros((0, 3))
    return Series(x, y, np.ones(x.size, dtype=np.bool_), bars)


class ThresholdMark(NamedTuple):
    x: float
    y: float
    band: Span  # its 95 % interval
    label: str
    crossings: Floats  # [crossing of neighbouring sizes, (x, y)]


def threshold_marks(experiment: Experiment, found: Sequence[Threshold]) -> list[ThresholdMark]:
    marks = []
    for each in found:
        curve, marked = experiment.curves[each.curves[-1]], each.marked
        if not marked or (experiment.per_cycle and curve.model.cycles):
            continue
        levels = marked.eps_d + marked.margin * np.array([-1, 0, 1])
        low, x, high = (
            math.log10(experiment.x(curve, level)) for level in levels.clip(marked.eps_d / 9, 0.99)
        )
        label = f"{each.family} crossing: {marked}"
        if each.drifts:
            label += ", drifting"
        places = np.log10([(experiment.x(curve, c.eps_d), c.rate) for c in each.crossings])
        marks.append(
            ThresholdMark(x, math.log10(marked.rate), (low, high), label, places.reshape(-1, 2))
        )
    return marks


def x_caption(experiment: Experiment) -> str:
    captions = {False: _X_CAPTIONS[experiment.axis], True: "scale of the model's own priors"}
    return ", or ".join(captions[kind] for kind in sorted(experiment.level_kinds or {False}))


def x_span(experiment: Experiment) -> Span:
    xs = [
        experiment.x(curve, level)
        for curve in experiment.curves
        for level in experiment.point_levels(curve)
        if level and curve.visible
    ]
    span = np.log10(xs or [1e-3, 0.1])
    margin = 0.04 * (np.ptp(span) or 1)  # room for the labels at both ends
    return float(span.min() - margin), float(span.max() + margin)


def y_span(heights: Sequence[float], across: Span) -> Span:
    """Whole decades up to 1, or close around the curves if the plot is narrow."""
    if heights and across[1] - across[0] < _NARROW:
        return math.floor(20 * min(heights) - 0.3) / 20, math.ceil(20 * max(heights) + 0.3) / 20
    lowest = min(math.floor(min(heights, default=-4)), -1)
    return lowest, -0.03 * lowest


def is_narrow(low: float, high: float) -> bool:
    return 0 < high - low < _NARROW


def labelled_ticks(low: float, high: float, length: float) -> list[float]:
    """The ticks of an axis of this length: whole decades, and round steps if they are few."""
    if is_narrow(low, high):
        unit = 10.0 ** (math.floor(high) - 3)
        unit *= round_stride(max((10**high - 10**low) / unit * 70 / max(length, 1), 1))
        multiples = range(math.ceil(10**low / unit), math.floor(10**high / unit) + 1)
        return [math.log10(unit * each) for each in multiples if each]
    decades = range(math.floor(low), math.ceil(high) + 1)
    stride = max(math.ceil(28 * (high - low) / max(length, 1)), 1)
    ticks = [float(decade) for decade in decades if decade % stride == 0]
    digits: Sequence[int] = ()
    if high - low < 1.2 and length > 900 * (high - low):
        digits = range(2, 10)
    elif high - low < 3.2 and length > 140 * (high - low):
        digits = (2, 5)
    ticks += [decade + math.log10(digit) for decade in decades for digit in digits]
    return [tick for tick in ticks if low <= tick <= high]


def minor_ticks(low: float, high: float, length: float) -> list[float]:
    """The ticks at 1 to 9 times each power of ten, or at the powers alone if they are close."""
    if is_narrow(low, high):
        return []
    digits = range(1, 10) if length > 20 * (high - low) else range(1, 2)
    decades = range(math.floor(low), math.ceil(high) + 1)
    ticks = (decade + math.log10(digit) for decade in decades for digit in digits)
    return [tick for tick in ticks if low <= tick <= high]


def tick_label(value: float, *, plain: bool) -> str:
    if plain:
        return f"{10**value:.4g}"
    power = math.floor(value + 1e-9)
    digit = round(10 ** (value - power))
    if power == 0:
        return str(digit)
    decade = f"10{superscript(power)}"
    return f"{digit}×{decade}" if digit > 1 else decade
