"""The paper's update rules on lanes.

The vertical step's message d is held as a *doubt*, (1 − |d|) / (1 + |d|) with the sign of d: the
smaller of q^(0) and q^(1) over the larger. The horizontal step's product of d is taken on doubts,
as an (even, odd) pair of positive sums, so nothing cancels. Its result δ is the check's *answer*.

Beliefs and answers come in two forms. As logarithms to base 2, log q^W and log r^(0)/r^(1), they
cannot overflow on any code. In *linear* form, q^W and r^(1)/r^(0), they take half the time, and are
used where they are sure to fit.

Min-sum holds everything as logarithms, messages too. In place of a pair it has their least size.
"""

import math

import numpy as np

from dsbp_gui.decoding.batch.compiler import inlined
from dsbp_gui.decoding.batch.lanes import (
    Lanes,
    as_exponent,
    by_sign,
    greater,
    lesser,
    magnitude,
    multiply_add,
    octaves_between,
    quotient,
    scaled_near,
    sign_bit,
    splat,
    where,
)
from dsbp_gui.decoding.numerics import MESSAGE_LIMIT, MIN_SUM_LIMIT, TIE_TOLERANCE

Edge = int | np.int64 | np.uint32

BITS_PER_NAT = 1 / math.log(2)
TIE = TIE_TOLERANCE * BITS_PER_NAT
LEAST_DOUBT = math.exp(-MESSAGE_LIMIT)
SUREST = MIN_SUM_LIMIT * BITS_PER_NAT
LINEAR, LOGARITHMIC, MIN_SUM = range(3)
# Stands for log 0. Adding messages to it changes nothing, and unlike −∞ it can be subtracted.
IMPOSSIBLE = -1e30

_DEEPEST = MESSAGE_LIMIT * BITS_PER_NAT + 2
# Adding this rounds a float32 to a whole number, and leaves a biased exponent in its low bits.
_ROUNDER = 1.5 * 2**23 + 127
_HALVING = tuple(
    np.polynomial.Chebyshev.interpolate(lambda x: 2.0**-x, 5, domain=[-0.5, 0.5])
    .convert(kind=np.polynomial.Polynomial)
    .coef[::-1]
    .tolist()
)
_ARTANH = tuple(2 * BITS_PER_NAT / power for power in (7, 5, 3, 1))


@inlined
def _decay(x: Lanes) -> Lanes:
    """2^−|x|, kept above the subnormal numbers, which are slow."""
    depth = lesser(magnitude(x), splat(_DEEPEST))
    rounded = splat(_ROUNDER) - depth
    fraction = depth + (rounded - splat(_ROUNDER))
    value = splat(_HALVING[0])
    for coefficient in _HALVING[1:]:
        value = multiply_add(value, fraction, splat(coefficient))
    return value * as_exponent(rounded)


@inlined
def answer(even: Lanes, odd: Lanes, parity: Lanes) -> Lanes:
    """The end of the horizontal step: log2(even / odd), negated by the sign of `parity`."""
    near = scaled_near(even, odd)
    x = (even - near) / (even + near)
    series = splat(_ARTANH[0])
    for coefficient in _ARTANH[1:]:
        series = multiply_add(series, x * x, splat(coefficient))
    return multiply_add(series, x, octaves_between(even, odd)) ^ sign_bit(parity)


@inlined
def doubt(identity: Lanes, same: Lanes, first: Lanes, second: Lanes, old_answer: Lanes) -> Lanes:
    """The vertical step, from the beliefs in I, in the edge's Pauli and in the other two."""
    lead = greater(identity, same) - greater(first, second) - old_answer
    commuting, anticommuting = splat(1) + _decay(identity - same), splat(1) + _decay(first - second)
    odd = lead < splat(0)
    ratio = where(odd, commuting, anticommuting) / where(odd, anticommuting, commuting)
    return greater(_decay(lead) * ratio, splat(LEAST_DOUBT)) ^ where(odd, splat(-0.0), splat(0))


@inlined
def binary_doubt(ratio: Lanes) -> Lanes:
    """The vertical step of a binary variable, from log q^(0)/q^(1)."""
    return greater(_decay(ratio), splat(LEAST_DOUBT)) ^ sign_bit(ratio)


@inlined
def log_ratio(identity: Lanes, same: Lanes, first: Lanes, second: Lanes) -> Lanes:
    """log q^(0)/q^(1), from the beliefs that `doubt` takes."""
    commuting, anticommuting = splat(1) + _decay(identity - same), splat(1) + _decay(first - second)
    lead = greater(identity, same) - greater(first, second)
    return lead + answer(commuting, anticommuting, splat(0))


@inlined
def linear_doubt(
    identity: Lanes, same: Lanes, first: Lanes, second: Lanes, old_odds: Lanes
) -> Lanes:
    commuting, anticommuting = (identity + same) * old_odds, first + second
    ratio = quotient(lesser(commuting, anticommuting), greater(commuting, anticommuting))
    return ratio ^ sign_bit(commuting - anticommuting)


@inlined
def linear_change(even: Lanes, odd: Lanes, parity: Lanes, old_odds: Lanes) -> Lanes:
    """A check's new odds over its old ones, in one division."""
    return quotient(by_sign(parity, even, odd), by_sign(parity, odd, even) * old_odds)


@inlined
def pair_of(form: int, message: Lanes) -> tuple[Lanes, Lanes]:
    """The (even, odd) pair of one message alone."""
    return (magnitude(message), splat(0)) if form == MIN_SUM else (splat(1), magnitude(message))


@inlined
def empty_pair(form: int) -> tuple[Lanes, Lanes]:
    return splat(SUREST if form == MIN_SUM else 1), splat(0)


@inlined
def extend(form: int, even: Lanes, odd: Lanes, message: Lanes, edge: Edge) -> tuple[Lanes, Lanes]:
    """Take one more edge's message into a check's pair."""
    weight = magnitude(message)
    if form == MIN_SUM:
        return lesser(even, weight), odd
    even, odd = multiply_add(odd, weight, even), multiply_add(even, weight, odd)
    # A pair can triple with each edge, so a heavy check would overflow without this.
    if edge % 32 == 0:
        return splat(1), odd / even
    return even, odd


@inlined
def join(
    form: int, even: Lanes, odd: Lanes, other_even: Lanes, other_odd: Lanes
) -> tuple[Lanes, Lanes]:
    if form == MIN_SUM:
        return lesser(even, other_even), odd
    return (
        multiply_add(odd, other_odd, even * other_even),
        multiply_add(odd, other_even, even * other_odd),
    )
