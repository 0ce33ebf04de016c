"""`decoding.osd.ranked_faults`, compiled: the possible faults, most believed first."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.decoding.batch.compiler import inlined
from dsbp_gui.decoding.batch.tables import Singles, Unsigned

# A ranked fault is one number: its key, and below that its place among the possible faults.
PLACE_BITS = 26
PLACE_MASK = (1 << PLACE_BITS) - 1
_LARGEST_KEY = 2.0 ** (62 - PLACE_BITS)
_NATS_PER_BIT = math.log(2)
_NEGLIGIBLE = 14  # e^−14 is below the rounding of a float32 belief of that size
_DEEPEST = 40  # e^−40 is below the rounding of a float64
_MOST_DIGIT_BITS = 11


def _polynomial(function: Callable[[Floats], Floats], end: float) -> tuple[float, ...]:
    """Coefficients, the highest first, that follow a function from 0 to `end`."""
    fitted = np.polynomial.Chebyshev.interpolate(function, 9, domain=[0, end])
    return tuple(fitted.convert(kind=np.polynomial.Polynomial).coef[::-1].tolist())


# Unlike the library's exp and log, polynomials vectorise. These are right to twelve digits.
_DECAY = _polynomial(lambda x: np.exp(-x / 64), _DEEPEST)
_ARTANH = _polynomial(lambda x: 2 * np.arctanh(np.sqrt(x)) / np.sqrt(x), 1 / 9)


class Sorting(NamedTuple):
    """Room in which to rank the faults of one shot."""

    keys: Floats  # [value − 1, variable]: −ln of a fault's probability, in thousandths
    lists: Indices  # [2, fault]
    buckets: Unsigned

    @staticmethod
    def room_for(width: int, variables: int, faults: int) -> "Sorting":
        buckets = np.empty(1 << _MOST_DIGIT_BITS, dtype=np.uint32)
        return Sorting(np.empty((width, variables)), np.empty((2, faults), np.int64), buckets)


@inlined
def rank_faults(faults: Indices, identity: Singles, beliefs: Singles, room: Sorting) -> int:
    """Rank by log2 of the beliefs in I and in each fault. Returns which list holds the ranking."""
    if len(beliefs) == 1:
        _find_binary_keys(identity, beliefs[0], room.keys[0])
    else:
        _find_keys(identity, beliefs, room.keys)
    all_bits = 0
    for place in range(faults.size):
        key = room.keys[np.uint64((faults[place] & 3) - 1), np.uint64(faults[place] >> 2)]
        room.lists[0, place] = np.int64(min(key, _LARGEST_KEY)) << PLACE_BITS | place
        all_bits |= room.lists[0, place]
    return _sort(room, _bit_length(all_bits >> PLACE_BITS))


@inlined
def _find_binary_keys(identity: Singles, beliefs: Singles, keys: Floats) -> None:
    for variable in range(keys.size):
        against = (np.float64(identity[variable]) - beliefs[variable]) * _NATS_PER_BIT
        rest = _log(1 + _decay(abs(against)))
        if abs(against) >= _NEGLIGIBLE:
            rest = 0.0
        keys[variable] = np.rint((max(against, 0.0) + rest) * 1000)


@inlined
def _find_keys(identity: Singles, beliefs: Singles, keys: Floats) -> None:
    for variable in range(keys.shape[1]):
        i = np.float64(identity[variable]) * _NATS_PER_BIT
        x = np.float64(beliefs[0, variable]) * _NATS_PER_BIT
        y = np.float64(beliefs[1, variable]) * _NATS_PER_BIT
        z = np.float64(beliefs[2, variable]) * _NATS_PER_BIT
        most = max(max(i, x), max(y, z))
        rest = _log(_decay(most - i) + _decay(most - x) + _decay(most - y) + _decay(most - z))
        keys[0, variable] = np.rint((most - x + rest) * 1000)
        keys[1, variable] = np.rint((most - y + rest) * 1000)
        keys[2, variable] = np.rint((most - z + rest) * 1000)


@inlined
def _decay(x: float) -> float:
    """e^−x, for x of at least 0."""
    value = _evaluated(_DECAY, min(x, _DEEPEST))
    for _ in range(6):
        value *= value
    return value


@inlined
def _log(x: float) -> float:
    """ln x, for x from 1 to 4."""
    ratio = (x - 2) / (x + 2)
    return _NATS_PER_BIT + ratio * _evaluated(_ARTANH, ratio * ratio)


@inlined
def _evaluated(coefficients: tuple[float, ...], x: float) -> float:
    value = coefficients[0]
    for coefficient in coefficients[1:]:
        value = value * x + coefficient
    return value


@inlined
def _bit_length(number: int) -> int:
    length = 0
    while number >> length:
        length += 1
    return length


@inlined
def _sort(room: Sorting, key_bits: int) -> int:
    """A stable radix sort between the two lists; which of them holds the result."""
    # More buckets than faults would cost more to clear and add up than they save.
    widest = min(max(_bit_length(room.lists.shape[1]) + 1, 6), _MOST_DIGIT_BITS)
    passes = (key_bits + widest - 1) // widest
    for done in range(passes):
        digit_bits = (key_bits + passes - 1) // passes
        shift, last = PLACE_BITS + done * digit_bits, (1 << digit_bits) - 1
        source, target = room.lists[done & 1], room.lists[1 - (done & 1)]
        buckets = room.buckets[: last + 1]
        buckets[:] = 0
        for item in source:
            buckets[np.uint64(item >> shift & last)] += 1
        start = 0
        for digit in range(buckets.size):
            start, buckets[digit] = start + buckets[digit], start
        for item in source:
            its_digit = np.uint64(item >> shift & last)
            place = buckets[its_digit]
            target[place], buckets[its_digit] = item, place + 1
    return passes & 1
