"""Classical check matrices and polynomials, the ingredients of product codes."""

import re

import numpy as np

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.codes.limits import MAX_QUBITS
from dsbp_gui.codes.products import Monomial
from dsbp_gui.errors import InputError, excerpt

MAX_LENGTH = MAX_QUBITS // 4
_FACTOR = r"([xy])(?:(?:\^|\*\*)?([0-9]{1,6}))?"


def repetition(length: int) -> Bits:
    return _shifts(0b11, length - 1, _checked_length(length))


def hamming(checks: int) -> Bits:
    if not 2 <= checks < MAX_LENGTH.bit_length():
        raise InputError(f"A Hamming code here has 2 to {MAX_LENGTH.bit_length() - 1} checks.")
    return (np.arange(1, 2**checks) >> np.arange(checks)[::-1, None] & 1).astype(np.uint8)


def cyclic(length: int, generator: str) -> Bits:
    """The checks of the cyclic code with a generator polynomial g(x).

    >>> cyclic(7, "1 + x + x^3")[0].tolist()
    [1, 0, 1, 1, 1, 0, 0]
    """
    monomials = parse_polynomial(generator, "x")
    divisor = sum(1 << power for power, _ in monomials)
    remainder, quotient = 1 << _checked_length(length) | 1, 0
    while (shift := remainder.bit_length() - divisor.bit_length()) >= 0:
        remainder, quotient = remainder ^ divisor << shift, quotient | 1 << shift
    if remainder or divisor == 1:
        raise InputError(f"{excerpt(generator)} must be a factor of x^{length} + 1, other than 1.")
    return _shifts(int(f"{quotient:b}"[::-1], 2), divisor.bit_length() - 1, length)


def _shifts(first: int, count: int, length: int) -> Bits:
    row = np.array([first >> place & 1 for place in range(length)], dtype=np.uint8)
    return np.array([np.roll(row, shift) for shift in range(count)])


def parse_polynomial(text: str, variables: str = "xy") -> list[Monomial]:
    """The powers (of x, of y) in a sum over GF(2).

    >>> parse_polynomial("1 + x^3 + x*y**2")
    [(0, 0), (1, 2), (3, 0)]
    """
    monomials: set[Monomial] = set()
    plain = re.sub(r"\s", "", text.lower()).translate(str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789"))
    for term in plain.split("+"):
        factors = re.findall(_FACTOR, term)
        if not re.fullmatch(rf"1|{_FACTOR}([*·]?{_FACTOR})*", term) or any(
            v not in variables for v, _ in factors
        ):
            raise InputError(
                f"Cannot read the term {excerpt(term)}. Write a sum such as 1 + x + x^3."
            )
        i, j = (sum(int(power or 1) for name, power in factors if name == v) for v in "xy")
        monomials ^= {(i, j)}
    if not monomials:
        raise InputError(f"{excerpt(text)} is zero over GF(2).")
    return sorted(monomials)


def _checked_length(length: int) -> int:
    if not 2 <= length <= MAX_LENGTH:
        raise InputError(f"A classical code here has 2 to {MAX_LENGTH:,} bits, not {length}.")
    return length
