"""Checking the numbers that a user gives. Each function returns the value in its plain type."""

import math
from collections.abc import Iterable
from numbers import Integral, Real

from dsbp_gui.errors import InputError, excerpt

SMALLEST_RATE = 1e-15


def checked_rate(value: object, name: str) -> float:
    number = as_number(value)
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
    elif isinstance(values, Iterable) and getattr(values, "shape", None) != ():
        parts += values
    numbers = tuple(as_number(part) for part in parts)
    total = sum(numbers)
    if len(numbers) != form.count(":") + 1 or not 0 < total < math.inf or min(numbers) < 0:
        raise InputError(
            f"{name} must be a ratio {form} of numbers that are not negative and not all 0, "
            f"not {excerpt(values)}."
        )
    return numbers


def as_number(value: object) -> float:
    """The value as a float. Anything but a number becomes NaN, which fails every comparison."""
    return float(value) if isinstance(value, Real) and not isinstance(value, bool) else math.nan


def _parsed(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        return math.nan


def ratio_text(shares: Iterable[float], separator: str = ":") -> str:
    """A ratio as text that `checked_ratio` can read."""
    return separator.join(f"{share:g}" for share in shares)
