"""A plot's worth of curves, and the tasks that they stand for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Literal

from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.decoding.settings import DEFAULTS, DEPOLARIZING, DecoderSettings
from dsbp_gui.decoding.validation import SMALLEST_RATE, checked_count, checked_rate, ratio_text
from dsbp_gui.errors import InputError
from dsbp_gui.models.detectors import SCALE_RANGE
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.approximation import draws_approximately
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.estimates import Estimate, estimate
from dsbp_gui.simulation.noise import Channel
from dsbp_gui.simulation.planning import has_reached
from dsbp_gui.simulation.tasks import LARGEST_SEED, Goal, Method, Task, choose_estimator
from dsbp_gui.wording import capitalised, counted, listing, one_line

CurveKind = Literal["decoder", "bounded-distance", "lookup-table", "optimal"]
Axis = Literal["eps", "decay"]
MAX_POINTS = 200
_SPELLED = {3: "three", 5: "five", 7: "seven", 9: "nine"}
SCALING_NOTE = (
    "Scaling the model's priors only approximates scaling the circuit's noise. At scale 1 they are "
    "the circuit's own."
)


@dataclass(frozen=True, kw_only=True)
class Curve:
    """A simulated decoder, or a reference that is calculated.

    The channel's ε_S is `eps_s_fixed` + `eps_s_multiple` · ε_D. The decoder's prior follows the
    channel, unless `prior_eps_s` is set: 0 there is BP4. `decoder.bias` serves channel and prior.
    A point's *level* is its ε_D, or, if the model has priors of its own, their scale.
    """

    model: FaultModel
    kind: CurveKind = "decoder"
    decoder: DecoderSettings = DecoderSettings()
    eps_s_multiple: float = 0.0
    eps_s_fixed: float = 0.0
    prior_eps_s: float | None = None
    rounds: int = 1
    radius: int = 1  # t, for a bounded-distance or lookup-table curve
    gammas: tuple[float, ...] = ()  # γ1, γ2, …; those not given are 1
    label: str = ""
    visible: bool = True
    # Models are equal whatever they are called, but curves of differently named ones are not.
    model_name: str = field(init=False, repr=False)

    def __post_init__(self) -> None:
        object.__setattr__(self, "model_name", self.model.name)
        if not self.model.can.hold_paulis:  # it has no qubits or measurements for these to be about
            plain = {"eps_s_multiple": 0.0, "eps_s_fixed": 0.0, "prior_eps_s": None, "rounds": 1}
            vars(self).update(plain, decoder=replace(self.decoder, bias=DEPOLARIZING))
        if self.model.can.scale_priors:
            object.__setattr__(self, "model", self.model.base)
            if self.kind in ("bounded-distance", "lookup-table"):
                raise InputError(f"A {self.kind} curve needs a code with one rate of errors.")
        Channel(0.0, self.eps_s_fixed, self.rounds)
        if self.model.cycles and self.rounds > 1:
            raise InputError(
                "Cycles and a majority vote cannot be combined. A vote repeats the measurement of "
                "one fixed error; with cycles new errors arrive in between, and the decoder weighs "
                "every measurement itself."
            )
        if self.model.cycles and self.kind in ("bounded-distance", "lookup-table"):
            raise InputError(f"A {self.kind} curve is about one shot, so it has no cycles.")
        checked_rate(self.prior_eps_s or 0.0, "prior_eps_s")
        checked_count(self.radius, "The radius t", self.most_errors, least=0)
        if not 0 <= self.eps_s_multiple < math.inf:
            raise InputError(f"ε_S cannot be {self.eps_s_multiple:g} times ε_D.")
        if len(self.gammas) > self.radius or not all(0 <= gamma <= 1 for gamma in self.gammas):
            raise InputError(f"γ takes up to t = {self.radius} numbers, each from 0 to 1.")

    @property
    def most_errors(self) -> int:
        return self.model.quaternary_variables.size or self.model.variables

    @property
    def is_approximate(self) -> bool:
        """Whether it treats channels that exclude each other as independent."""
        return draws_approximately(self.model)

    def model_at(self, level: float) -> FaultModel:
        return self.model.scaled(level) if self.model.can.scale_priors else self.model

    def channel(self, level: float) -> Channel:
        if self.model.can.scale_priors:
            return Channel(0.0)
        eps_s = self.eps_s_fixed + self.eps_s_multiple * level
        return Channel(level, eps_s, self.rounds, self.decoder.bias)

    def settings(self, level: float) -> DecoderSettings:
        flip_rate = self.channel(level).flip_rate
        eps_d = DEFAULTS["eps_d"] if self.model.can.scale_priors else level
        follows = min(max(flip_rate, SMALLEST_RATE), 1 - SMALLEST_RATE) if flip_rate else 0.0
        eps_s = follows if self.prior_eps_s is None else self.prior_eps_s
        return replace(self.decoder, eps_d=eps_d, eps_s=eps_s, qubit_priors=(), flip_priors=())

    @property
    def title(self) -> str:
        if not self.label:
            return f"{self.model.name}, {self.summary}"
        return f"{self.label} (approximate)" if self.is_approximate else self.label

    @property
    def summary(self) -> str:
        if self.kind == "bounded-distance":
            gammas = (
                f", γ{j} = {gamma:.4g}" for j, gamma in enumerate(self.gammas, 1) if gamma < 1
            )
            return f"BDD t = {self.radius}{''.join(gammas)}"
        if self.kind == "lookup-table":
            return f"lookup table t = {self.radius}"
        words = ", ".join(filter(None, [*self._decoder_words(), *self._noise_words()]))
        return f"{words} (approximate)" if self.is_approximate else words

    @property
    def has_noisy_measurements(self) -> bool:
        return bool(self.eps_s_multiple or self.eps_s_fixed)

    @property
    def meaning(self) -> str:
        """What the symbols of `summary` stand for, in words; empty if they need none."""
        if self.kind == "bounded-distance":
            share = "all" if all(gamma == 1 for gamma in self.gammas) else "a share γ of the"
            return f"corrects {share} errors up to weight {self.radius}"
        if self.kind == "lookup-table":
            return f"holds errors up to weight {self.radius}"
        if not self.has_noisy_measurements:
            return ""
        if self.rounds > 1:
            return f"{_SPELLED.get(self.rounds, self.rounds)} votes"
        if self.kind == "optimal":
            return ""
        return (
            "ignores measurement errors" if self.prior_eps_s == 0 else "weighs measurement errors"
        )

    def _decoder_words(self) -> list[str]:
        if self.kind == "optimal":
            return ["maximum likelihood"]
        doubts_bits = self.prior_eps_s or (self.has_noisy_measurements and self.prior_eps_s is None)
        return [
            decoder_name(
                replace(self.decoder, eps_s=SMALLEST_RATE if doubts_bits else 0.0),
                self.model,
            ),
            f"prior ε_S = {self.prior_eps_s:g}" if self.prior_eps_s else "",
        ]

    def _noise_words(self) -> list[str]:
        if not self.model.can.hold_paulis:
            return []
        multiple = {0.0: "", 1.0: "ε_D"}.get(self.eps_s_multiple, f"{self.eps_s_multiple:g} ε_D")
        terms = filter(None, [multiple, f"{self.eps_s_fixed:g}" if self.eps_s_fixed else ""])
        bias = self.decoder.bias
        return [
            f"ε_S = {' + '.join(terms) or 0}",
            counted(self.model.cycles, "cycle") if self.model.cycles else "",
            "" if self.rounds == 1 else f"r = {self.rounds}",
            "" if len(set(bias)) == 1 else f"bias {ratio_text(bias)}",
        ]


@dataclass(frozen=True)
class Point:
    task: Task
    counts: Counts
    estimate: Estimate
    goal: Goal

    @cached_property
    def reached_goal(self) -> bool:
        return has_reached(self.task, self.counts, self.goal)

    @property
    def stopped_at_limit(self) -> bool:
        """Whether the shot limit ended the point before it was as precise as was asked."""
        return self.estimate.shots >= self.goal.max_shots and not self.reached_goal


@dataclass(frozen=True, kw_only=True)
class Experiment:
    curves: tuple[Curve, ...] = ()
    eps_values: tuple[float, ...] = (0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1)
    scales: tuple[float, ...] = (0.3, 0.5, 0.7, 1.0)  # in their place, for a model's own priors
    method: Method = "auto"
    goal: Goal = Goal()
    seed: int = 0
    axis: Axis = "eps"
    round_ns: float = 740.0
    per_cycle: bool = False  # how rates are plotted

    def __post_init__(self) -> None:
        checked_count(len(self.eps_values), "The number of ε_D values", MAX_POINTS)
        checked_count(self.seed, "seed", LARGEST_SEED, least=0)
        if not 1e-3 <= self.round_ns <= 1e12:
            raise InputError(
                f"The round time must be from 0.001 to 1e12 ns, not {self.round_ns:g}."
            )
        for eps_d in self.eps_values:
            checked_rate(eps_d, "eps_d (ε_D)")
        checked_count(len(self.scales), "The number of scales", MAX_POINTS)
        for curve in self.curves:
            levels = self.point_levels(curve)
            for level in (min(levels), max(levels)):
                curve.channel(level)
                curve.model_at(level)

    def levels(self, curve: Curve) -> tuple[float, ...]:
        """The levels of the axis that a curve is plotted against."""
        return self.scales if curve.model.can.scale_priors else self.eps_values

    def point_levels(self, curve: Curve) -> tuple[float, ...]:
        """The levels at which a curve has points. A circuit itself cannot be scaled."""
        return self.levels(curve) if curve.model.can.draw_faults else (1.0,)

    @property
    def level_kinds(self) -> set[bool]:
        """For each curve that is shown, whether its levels are scales."""
        return {curve.model.can.scale_priors for curve in self.curves if curve.visible}

    @cached_property
    def curve_tasks(self) -> tuple[tuple[Task, ...], ...]:
        """The tasks of each curve; a reference curve has none."""
        return tuple(
            tuple(
                self._task(curve, level)
                for level in self.point_levels(curve)
                if curve.kind == "decoder"
            )
            for curve in self.curves
        )

    @property
    def tasks(self) -> list[Task]:
        return [task for tasks in self.curve_tasks for task in tasks]

    @property
    def shown_tasks(self) -> list[Task]:
        pairs = zip(self.curves, self.curve_tasks, strict=True)
        return [task for curve, tasks in pairs if curve.visible for task in tasks]

    def points(self, curve: int, results: Mapping[str, Counts]) -> list[Point]:
        """The points of a curve that have counts."""
        counted = ((task, results.get(task.key, Counts())) for task in self.curve_tasks[curve])
        return [
            Point(t, counts, found, self.goal)
            for t, counts in counted
            if (found := estimate(t, counts))
        ]

    @property
    def heading(self) -> str:
        names = list(dict.fromkeys(curve.model.name for curve in self.curves if curve.visible))
        rate = capitalised(self.rate_name)
        return f"{rate} of {listing(names, 3)}" if names else rate

    @property
    def has_cycles(self) -> bool:
        return any(curve.model.cycles for curve in self.curves)

    @property
    def rate_name(self) -> str:
        if self.per_cycle and self.has_cycles:
            return "block error rate per cycle"
        return "block error rate"

    @property
    def sampling_note(self) -> str:
        """Which estimator gives the points."""
        shown = self.shown_tasks
        stratified, direct = (
            [t for t in shown if t.estimator == e] for e in ("stratified", "direct")
        )
        if not (stratified and direct):
            method = "stratified sampling" if stratified else "direct sampling"
        elif not all(task.model.can.draw_faults for task in shown):
            method = "stratified or direct sampling"
        elif (last := max(stratified, key=lambda t: t.level)).level < min(t.level for t in direct):
            method = f"stratified sampling up to {last.level_text}, direct above"
        else:
            method = "stratified sampling at low noise, direct at high"
        return f"{method}; bars are 95 % intervals" if shown else ""

    def name_of(self, curve: Curve) -> str:
        """A curve's name in the list. A model shared by all is in the heading."""
        is_shared = len({each.model.base.identity for each in self.curves}) == 1
        return one_line(curve.summary if is_shared and not curve.label else curve.title)

    def legend_of(self, curve: Curve) -> str:
        """A curve's name and its meaning, unless all curves just weigh measurement errors."""
        shown = [each for each in self.curves if each.visible]
        meaning = curve.meaning
        if curve.kind == "decoder" and curve.model.can.hold_paulis:
            if not meaning and any(each.has_noisy_measurements for each in shown):
                meaning = "perfect measurements"
            is_shared = len(shown) > 1 and all(each.meaning == meaning for each in shown)
            if is_shared and curve.rounds == 1 and curve.prior_eps_s != 0:
                meaning = ""
        name = self.name_of(curve)
        return f"{name}: {meaning}" if meaning and not curve.label else name

    def decay_factor(self, eps_d: float, rounds: int) -> float:
        """The decay factor λ per second, from 1 − ε = exp(−λτ) with τ the time of all rounds."""
        return -math.log1p(-eps_d) / (rounds * self.round_ns * 1e-9)

    def x(self, curve: Curve, level: float) -> float:
        is_plain = self.axis == "eps" or curve.model.can.scale_priors
        return level if is_plain else self.decay_factor(level, curve.rounds)

    def y(self, curve: Curve, rate: float) -> float:
        return per_cycle(rate, curve.model.cycles) if self.per_cycle else rate

    def _task(self, curve: Curve, level: float) -> Task:
        model, channel = curve.model_at(level), curve.channel(level)
        estimator = choose_estimator(self.method, model, channel)
        return Task(model, channel, curve.settings(level), estimator, self.seed)


def per_cycle(rate: float, cycles: int) -> float:
    """The rate of one cycle, 1 − (1 − rate)^(1/R); one shot counts as one cycle.

    >>> round(per_cycle(0.19, 2), 12)
    0.1
    """
    return -math.expm1(math.log1p(-rate) / cycles) if cycles > 1 and rate < 1 else rate


def eps_range(low: float, high: float) -> tuple[float, ...]:
    """Values of ε_D: both ends, and round values between, in finer steps if the range is narrow.

    >>> eps_range(0.002, 0.03)
    (0.002, 0.005, 0.01, 0.02, 0.03)
    """
    if not 0 < checked_rate(low, "The lowest ε_D") <= checked_rate(high, "The highest ε_D"):
        raise InputError(f"ε_D must rise from above 0, not run from {low:g} to {high:g}.")
    digits = (1, 2, 5) if high >= 9.99 * low else (1, 1.2, 1.5, 2, 3, 4, 5, 6, 7, 8, 9)
    steps = (float(f"{digit}e{power}") for power in range(-15, 0) for digit in digits)
    return tuple(sorted({low, high, *(step for step in steps if low < step < high)}))


def scale_range(low: float, high: float) -> tuple[float, ...]:
    """Scales: both ends, and the round values between them.

    >>> scale_range(0.3, 2)
    (0.3, 0.5, 0.7, 1.0, 1.5, 2)
    """
    if not SCALE_RANGE[0] <= low <= high <= SCALE_RANGE[1]:
        raise InputError(f"The scale must rise from above 0, not run from {low:g} to {high:g}.")
    digits = (1, 2, 5) if high >= 20 * low else (1, 1.5, 2, 3, 5, 7)
    steps = (float(f"{digit}e{power}") for power in range(-9, 6) for digit in digits)
    return tuple(sorted({low, high, *(step for step in steps if low < step < high)}))
