"""What the decoder assumes and how it runs."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any, Literal, get_args

import numpy as np

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.errors import InputError, excerpt

Schedule = Literal["parallel", "serial", "serial-variable"]
SCHEDULES: tuple[Schedule, ...] = get_args(Schedule)
Bias = tuple[float, float, float]
QubitPrior = tuple[float, float, float, float]

MAX_ITERATIONS = 10_000
SMALLEST_RATE = 1e-15
ALPHA_RANGE = (0.1, 2.0)
ADAPTIVE_ALPHAS = tuple(twentieths / 20 for twentieths in range(20, 9, -1))
DEPOLARIZING: Bias = (1.0, 1.0, 1.0)
ERASED: QubitPrior = (0.25, 0.25, 0.25, 0.25)

# Named combinations, as changes to apply with `dataclasses.replace`.
PRESETS: dict[str, dict[str, Any]] = {
    "paper": {"schedule": "serial", "alpha": 1.0, "max_iterations": 12, "osd": False},
    "memory": {"schedule": "serial-variable", "alpha": "adaptive", "max_iterations": 50},
}


@dataclass(frozen=True, kw_only=True)
class DecoderSettings:
    """The decoder's prior, which need not be the channel, and its schedule.

    `bias` is the ratio pX : pY : pZ. `qubit_priors` and `flip_priors` override the prior of single
    nodes, by index from 0: as a mapping, or as pairs, of (pI, pX, pY, pZ) and of a flip rate.

    >>> DecoderSettings(eps_d=0.03, bias=(1, 0, 2)).pauli_prior
    (0.97, 0.01, 0.0, 0.02)
    """

    eps_d: float = 0.01
    eps_s: float = 0.0
    schedule: Schedule = "serial"
    max_iterations: int = 12
    alpha: float | Literal["adaptive"] = 1.0
    osd: bool = False
    bias: Bias = DEPOLARIZING
    qubit_priors: tuple[tuple[int, QubitPrior], ...] = ()
    flip_priors: tuple[tuple[int, float], ...] = ()

    def __post_init__(self) -> None:
        if self.schedule not in SCHEDULES:
            raise InputError(
                f"Unknown schedule {excerpt(self.schedule)}; choose {', '.join(SCHEDULES)}."
            )
        if self.osd not in (True, False):
            raise InputError(f"osd must be True or False, not {excerpt(self.osd)}.")
        checked = {
            "eps_d": checked_rate(self.eps_d, "eps_d (ε_D)"),
            "eps_s": checked_rate(self.eps_s, "eps_s (ε_S)"),
            "max_iterations": checked_count(self.max_iterations, "max_iterations", MAX_ITERATIONS),
            "alpha": _checked_alpha(self.alpha),
            "osd": bool(self.osd),
            "bias": checked_ratio(self.bias, "bias", "pX : pY : pZ"),
            "qubit_priors": tuple(
                (index, checked_ratio(prior, "A qubit's prior", "pI : pX : pY : pZ"))
                for index, prior in _overrides(self.qubit_priors, "qubit_priors")
            ),
            "flip_priors": tuple(
                (index, checked_rate(prior, "A syndrome bit's prior"))
                for index, prior in _overrides(self.flip_priors, "flip_priors")
            ),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    @property
    def alphas(self) -> tuple[float, ...]:
        """The α of each try, in order."""
        return ADAPTIVE_ALPHAS if self.alpha == "adaptive" else (self.alpha,)

    @property
    def pauli_prior(self) -> QubitPrior:
        return pauli_rates(self.eps_d, self.bias)

    def priors(self, n: int, m: int) -> tuple[Floats, Floats]:
        """(pI, pX, pY, pZ) of each qubit, and the flip rate of each syndrome bit."""
        for overrides, count, noun in (
            (self.qubit_priors, n, "qubit"),
            (self.flip_priors, m, "syndrome bit"),
        ):
            if overrides and overrides[-1][0] >= count:
                raise InputError(
                    f"A prior is set for {noun} {overrides[-1][0] + 1}, but the code has {count}."
                )
        data, flips = np.tile(self.pauli_prior, (n, 1)), np.full(m, self.eps_s)
        for qubit, weights in self.qubit_priors:
            data[qubit] = np.array(weights) / sum(weights)
        for check, rate in self.flip_priors:
            flips[check] = rate
        return data, flips


def without_overrides(settings: DecoderSettings) -> DecoderSettings:
    return replace(settings, qubit_priors=(), flip_priors=())


def ratio_text(shares: Iterable[float], separator: str = ":") -> str:
    """As `checked_ratio` reads it."""
    return separator.join(f"{share:g}" for share in shares)


def pauli_rates(eps_d: float, bias: Bias) -> QubitPrior:
    x, y, z = (eps_d * share / sum(bias) for share in bias)
    return (1 - eps_d, x, y, z)


def checked_rate(value: object, name: str) -> float:
    number = _number(value)
    if number == 0 or SMALLEST_RATE <= number < 1:
        return abs(number)
    raise InputError(
        f"{name} must be a probability below 1, either 0 or at least {SMALLEST_RATE:g}, "
        f"not {excerpt(value)}."
    )


def checked_count(value: object, name: str, most: int, least: int = 1) -> int:
    if isinstance(value, Integral) and not isinstance(value, bool) and least <= int(value) <= most:
        return int(value)
    raise InputError(
        f"{name} must be a whole number from {least} to {most:,}, not {excerpt(value)}."
    )


def checked_ratio(values: object, name: str, form: str) -> tuple[float, ...]:
    """The parts of a ratio such as pX : pY : pZ, also from text such as `1:1:10`."""
    parts: list[object] = []
    if isinstance(values, str):
        parts += [_parsed(word) for word in values.replace(":", " ").split()]
    elif isinstance(values, Iterable):
        parts += values
    numbers = tuple(_number(part) for part in parts)
    total = sum(numbers)
    if len(numbers) != form.count(":") + 1 or not 0 < total < math.inf or min(numbers) < 0:
        raise InputError(
            f"{name} must be a ratio {form} of numbers that are not negative and not all 0, "
            f"not {excerpt(values)}."
        )
    return numbers


def _checked_alpha(value: object) -> float | str:
    if value == "adaptive":
        return "adaptive"
    low, high = ALPHA_RANGE
    if low <= _number(value) <= high:
        return _number(value)
    raise InputError(f"alpha must be from {low} to {high:g}, or 'adaptive', not {excerpt(value)}.")


def _overrides(pairs: Any, name: str) -> list[tuple[int, object]]:
    try:
        by_index: Mapping[object, object] = dict(pairs)
    except (TypeError, ValueError) as error:
        raise InputError(f"{name} must map indices to priors, not {excerpt(pairs)}.") from error
    return sorted(
        (checked_count(index, f"An index in {name}", 10**6, least=0), prior)
        for index, prior in by_index.items()
    )


def _number(value: object) -> float:
    """NaN, which fails every comparison, for anything but a number."""
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan


def _parsed(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return math.nan
