"""What the decoder assumes and how it runs.

An option is declared here and nowhere else: task keys, the workspace file, lessons, exported
tables, command-line flags, the window's forms and the decoder's name all follow from `OPTIONS`.
"""

import math
from collections.abc import Callable, Mapping, Sized
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import Any, Literal, NamedTuple, get_args

import numpy as np

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.decoding.validation import (
    as_number,
    checked_count,
    checked_rate,
    checked_ratio,
    ratio_text,
)
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.model import Bias, FaultModel
from dsbp_gui.wording import counted, number, whole_number

Schedule = Literal["parallel", "serial", "serial-variable"]
SCHEDULES: tuple[Schedule, ...] = get_args(Schedule)
Rule = Literal["sum-product", "min-sum"]
QubitPrior = tuple[float, float, float, float]

MAX_ITERATIONS = 10_000
MAX_TRIES = 256
ALPHA_RANGE = (0.1, 2.0)
ADAPTIVE_ALPHAS = tuple(twentieths / 20 for twentieths in range(20, 9, -1))
DEPOLARIZING: Bias = (1.0, 1.0, 1.0)
SUM_PRODUCT: dict[str, Any] = {"rule": "sum-product", "scaling": 1.0}
ERASED: QubitPrior = (0.25, 0.25, 0.25, 0.25)


@dataclass(frozen=True, kw_only=True)
class Option:
    """How a field of `DecoderSettings` is offered. With no `read` or `choices` it is a switch."""

    title: str
    label: str = ""  # beside its control, if the title is too long for that
    tip: str
    words: str = ""  # in the decoder's name when it is not at its default; {} is the value
    choices: tuple[str, ...] = ()
    read: Callable[[str], object] | None = None  # from what was typed
    show: Callable[[Any], object] = lambda value: value
    checked: Callable[[Any], object] = lambda value: value  # raises InputError


def _option(default: Any, **declaration: Any) -> Any:
    return field(default=default, metadata={"option": Option(**declaration)})


def _read_alpha(text: str) -> float | str:
    word = text.strip().lower()
    return "adaptive" if word and "adaptive".startswith(word) else number(text)


def _checked_alpha(value: object) -> float | str:
    if value == "adaptive":
        return "adaptive"
    low, high = ALPHA_RANGE
    if low <= as_number(value) <= high:
        return as_number(value)
    raise InputError(f"alpha must be from {low} to {high:g}, or 'adaptive', not {excerpt(value)}.")


def _checked_scaling(value: object) -> float:
    if 0 < as_number(value) <= 1:
        return as_number(value)
    raise InputError(f"scaling must be above 0 and at most 1, not {excerpt(value)}.")


def _checked_damping(value: object) -> float:
    if 0 <= as_number(value) < 1:
        return abs(as_number(value))
    raise InputError(f"damping must be at least 0 and below 1, not {excerpt(value)}.")


@dataclass(frozen=True, kw_only=True)
class DecoderSettings:
    """The decoder's prior, which need not be the channel, and how it runs.

    Args:
        eps_d: The prior chance ε_D of an error on each qubit.
        eps_s: The prior chance ε_S that a syndrome bit is wrong. At 0 the decoder is BP4.
        schedule: `"parallel"` (Algorithm 1), `"serial"` (Algorithm 2) or `"serial-variable"`.
        max_iterations: The limit for each run of BP, up to 10,000.
        alpha: Memory BP's α, from 0.1 to 2; or `"adaptive"`, to try 1, 0.95, … 0.5 in turn.
        osd: Whether ordered-statistics decoding answers when BP does not converge.
        bias: The ratio pX : pY : pZ.
        rule: How a check answers: `"sum-product"` (the paper's) or `"min-sum"`.
        scaling: Min-sum's factor on each answer, above 0 and at most 1.
        damping: G, from 0 to below 1. As a log-likelihood ratio, a check's answer is (1 − G) times
            the new one plus G times the one that it sent before.
        tries: Above 1, an ensemble: decode up to this many times with jittered priors, add up the
            solutions by class, and answer from the likeliest class. It stops once that is clear.
            At most 256. Without `osd`, only the tries in which BP converges have a solution.
        qubit_priors: (pI, pX, pY, pZ), or a rate that `bias` divides: for single qubits as a
            mapping or pairs, by index from 0; or for all qubits as an array.
        flip_priors: The chance of syndrome bits, or of other binary variables, likewise.

    Raises:
        ValueError: If a value is out of its range. The message names the field.

    >>> DecoderSettings(eps_d=0.03, bias=(1, 0, 2)).pauli_prior
    (0.97, 0.01, 0.0, 0.02)
    """

    eps_d: float = 0.01
    eps_s: float = 0.0
    schedule: Schedule = _option(
        "serial",
        title="Schedule",
        tip="The order of the messages: all at once, check by check, or variable by variable.",
        choices=SCHEDULES,
    )
    max_iterations: int = _option(
        12,
        title="Iteration limit",
        label="Iterations",
        tip="The decoder gives up after this many iterations (in each try, if it makes several).",
        words=", {} it.",
        read=whole_number,
        checked=partial(checked_count, name="max_iterations", most=MAX_ITERATIONS),
    )
    alpha: float | Literal["adaptive"] = _option(
        1.0,
        title="Memory α",
        tip="1 is the paper's decoder; less takes bolder steps. “adaptive” tries 1, 0.95, … 0.5.",
        words=", α = {}",
        read=_read_alpha,
        checked=_checked_alpha,
    )
    osd: bool = _option(
        False,
        title="OSD when BP fails",
        tip="If BP does not converge, solve for the faults that it suspects most "
        "(ordered-statistics decoding): order 0, then a sweep that tries every other fault "
        "singly. That is OSD-CS without its pairs.",
        words=" + OSD",
    )
    bias: Bias = _option(
        DEPOLARIZING,
        title="Noise bias",
        label="X : Y : Z",
        tip="The ratio pX : pY : pZ, such as 1:1:10. Zeros are allowed.",
        read=str,
        show=ratio_text,
        checked=partial(checked_ratio, name="bias", form="pX : pY : pZ"),
    )
    rule: Rule = _option(
        "sum-product",
        title="Check rule",
        label="Rule",
        tip="How a check answers: by the paper's product of d, or as surely as its least sure "
        "other neighbour (min-sum).",
        words=", {}",
        choices=get_args(Rule),
    )
    scaling: float = _option(
        1.0,
        title="Min-sum scaling",
        label="Scaling",
        tip="Min-sum is too sure of itself, so its answers are multiplied by this, such as 0.625.",
        words=", scaling {}",
        read=number,
        checked=_checked_scaling,
    )
    damping: float = _option(
        0.0,
        title="Damping",
        tip="Each answer of a check keeps this share of the answer before it, from 0 to below 1. "
        "That can calm an oscillation.",
        words=", damping {}",
        read=number,
        checked=_checked_damping,
    )
    tries: int = _option(
        1,
        title="Ensemble tries",
        label="Tries",
        tip="Above 1, decode up to this many times with jittered priors, and answer from the class "
        "of solutions that is likeliest in sum. It works best with OSD.",
        words=", up to {} tries",
        read=whole_number,
        checked=partial(checked_count, name="tries", most=MAX_TRIES),
    )
    qubit_priors: tuple[tuple[int, QubitPrior], ...] = ()
    flip_priors: tuple[tuple[int, float], ...] = ()

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if isinstance(value, np.ndarray | np.generic):
                object.__setattr__(self, name, value.tolist())
        for name, field_name in (("eps_d", "qubit_priors"), ("eps_s", "flip_priors")):
            if isinstance(getattr(self, name), list | tuple):
                raise InputError(f"{name} is one number. Pass a prior for each as {field_name}.")
        checked = {
            **{name: _checked_option(name, getattr(self, name)) for name in OPTIONS},
            "eps_d": checked_rate(self.eps_d, "eps_d (ε_D)"),
            "eps_s": checked_rate(self.eps_s, "eps_s (ε_S)"),
        }
        qubit = partial(_checked_qubit_prior, bias=checked["bias"])
        flip = partial(checked_rate, name="A syndrome bit's prior")
        checked["qubit_priors"] = _overrides(self.qubit_priors, "qubit_priors", qubit)
        checked["flip_priors"] = _overrides(self.flip_priors, "flip_priors", flip)
        for name, value in checked.items():
            object.__setattr__(self, name, value)
        if self.scaling != 1 and self.rule != "min-sum":
            raise InputError(f"scaling {self.scaling:g} is for the rule min-sum; choose that too.")

    @property
    def alphas(self) -> tuple[float, ...]:
        """The α of each run of BP, in order."""
        return ADAPTIVE_ALPHAS if self.alpha == "adaptive" else (self.alpha,)

    @property
    def pauli_prior(self) -> QubitPrior:
        x, y, z = (self.eps_d * share / sum(self.bias) for share in self.bias)
        return (1 - self.eps_d, x, y, z)

    def priors(self, n: int, m: int) -> tuple[Floats, Floats]:
        """The prior (pI, pX, pY, pZ) of each of `n` qubits, and that of each of `m` flips."""
        data, flips = np.tile(self.pauli_prior, (n, 1)), np.full(m, self.eps_s)
        _override(self, data, flips)
        return data, flips


OPTIONS: dict[str, Option] = {
    entry.name: entry.metadata["option"] for entry in fields(DecoderSettings) if entry.metadata
}
OPTIONS_OF_VERSION_1 = ("schedule", "max_iterations", "alpha", "osd", "bias")
DEFAULTS: dict[str, Any] = {entry.name: entry.default for entry in fields(DecoderSettings)}


class Preset(NamedTuple):
    title: str
    tip: str
    changes: dict[str, Any]  # to apply with `dataclasses.replace`


PRESETS = {
    "paper": Preset(
        "Plain BP",
        "the decoder of Kuo, Chern and Lai's paper: serial, 12 iterations, no OSD",
        {name: DEFAULTS[name] for name in OPTIONS if name != "bias"},
    ),
    "osd": Preset(
        "BP + OSD",
        "the paper's decoder, then OSD if it has not converged; quick and good on surface codes",
        {"schedule": "serial", "alpha": 1.0, "max_iterations": 12, "osd": True, "tries": 1},
    ),
    "memory": Preset(
        "Memory BP",
        "adaptive α, serial-variable, 50 iterations a try",
        {"schedule": "serial-variable", "alpha": "adaptive", "max_iterations": 50, "tries": 1},
    ),
    "ensemble": Preset(
        "Ensemble",
        "BP + OSD up to 24 times with jittered priors, then the likeliest class; the most accurate",
        {"schedule": "serial", "alpha": 1.0, "max_iterations": 12, "osd": True, "tries": 24},
    ),
}


def preset_of(settings: DecoderSettings) -> str | None:
    """The preset that these settings amount to, if any. Plain BP may have any schedule."""
    for name, preset in PRESETS.items():
        free: dict[str, Any] = {"schedule": settings.schedule} if name == "paper" else {}
        if replace(settings, **preset.changes | free) == settings:
            return name
    return None


def required_settings(settings: object) -> DecoderSettings:
    if not isinstance(settings, DecoderSettings):
        raise InputError(
            f"Pass the settings as DecoderSettings(eps_d=…), not as {type(settings).__name__}."
        )
    return settings


def priors_on(model: FaultModel, settings: DecoderSettings) -> Floats:
    """A row (pI, pX, pY, pZ) for each variable, with a binary fault in the place of X."""
    priors = model.noise(settings.eps_d, settings.eps_s, settings.bias).priors
    data, flips = priors[~model.binary], priors[model.binary, 1]
    _override(settings, data, flips, model.binary_noun)
    priors[~model.binary] = data
    priors[model.binary, :2] = np.column_stack([1 - flips, flips])
    return priors


def single_prior_place(model: FaultModel, variable: int) -> tuple[str, int]:
    """The field that can override a variable's prior, and its index there."""
    is_binary = model.binary[variable]
    index = int(np.count_nonzero(model.binary[:variable] == is_binary))
    return "flip_priors" if is_binary else "qubit_priors", index


def without_overrides(settings: DecoderSettings) -> DecoderSettings:
    return replace(settings, qubit_priors=(), flip_priors=())


def unhandled(schedule: object, part: str) -> NotImplementedError:
    return NotImplementedError(f"The {part} does not handle the schedule {schedule!r}.")


def _override(
    settings: DecoderSettings, data: Floats, flips: Floats, binary_noun: str = "syndrome bit"
) -> None:
    for overrides, count, noun in (
        (settings.qubit_priors, len(data), "qubit"),
        (settings.flip_priors, len(flips), binary_noun),
    ):
        if isinstance(overrides, _ForAll) and len(overrides) != count:
            raise InputError(
                f"There are priors for {counted(len(overrides), noun)}, but the code has {count:,}."
            )
        if overrides and overrides[-1][0] >= count:
            raise InputError(
                f"A prior is set for {noun} {overrides[-1][0] + 1}, but the code has {count}."
            )
    for qubit, weights in settings.qubit_priors:
        data[qubit] = np.array(weights) / sum(weights)
    for bit, rate in settings.flip_priors:
        flips[bit] = rate


def _checked_option(name: str, value: Any) -> object:
    option = OPTIONS[name]
    if option.choices and value not in option.choices:
        raise InputError(f"Unknown {name} {excerpt(value)}; choose {', '.join(option.choices)}.")
    if option.choices or option.read:
        return option.checked(value)
    if value not in (True, False):
        raise InputError(f"{name} must be True or False, not {excerpt(value)}.")
    return bool(value)


class _ForAll(tuple[tuple[int, object], ...]):
    """Priors that came as an array, and so must fit the code exactly."""


def _checked_qubit_prior(prior: object, bias: Any) -> tuple[float, ...]:
    if math.isnan(as_number(prior)):
        return checked_ratio(prior, "A qubit's prior", "pI : pX : pY : pZ")
    rate = checked_rate(prior, "A qubit's prior")
    return (1 - rate, *(rate * share / sum(bias) for share in bias))


def _overrides(
    given: Any, name: str, checked: Callable[[Any], object]
) -> tuple[tuple[int, object], ...]:
    is_array = isinstance(given, list | tuple) and any(
        not isinstance(item, Sized) or len(item) != 2 for item in given
    )
    try:
        by_index: Mapping[object, object] = dict(enumerate(given) if is_array else given)
    except (TypeError, ValueError) as error:
        raise InputError(
            f"{name} must map indices to priors, or be an array with a prior for each, not "
            f"{excerpt(given)}."
        ) from error
    pairs = sorted(
        (checked_count(index, f"An index in {name}", 10**6, least=0), checked(prior))
        for index, prior in by_index.items()
    )
    return _ForAll(pairs) if is_array or isinstance(given, _ForAll) else tuple(pairs)
