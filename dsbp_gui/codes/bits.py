"""Syndromes and syndrome flips as a person gives them."""

import re

import numpy as np
from numpy.typing import ArrayLike

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.errors import InputError, excerpt


def to_string(bits: Bits) -> str:
    return (bits + ord("0")).astype(np.uint8).tobytes().decode()


def as_syndromes(values: ArrayLike | str, m: int, *, dimensions: int) -> Bits:
    """Check one syndrome (1 dimension; also as text) or a row for each shot (2 dimensions)."""
    if isinstance(values, str):
        if stray := re.search(r"[^01\s,;\[\]]", values):
            raise InputError(f"A syndrome holds only 0 and 1, not {stray[0]!r}.")
        values = [int(bit) for bit in re.findall("[01]", values)]
    elif dense := getattr(values, "toarray", None):
        rows = dense()
        values = rows[0] if dimensions == 1 and rows.shape[:-1] == (1,) else rows
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise InputError(f"Every syndrome must have {m} bits, one for each check.") from error
    if dimensions == 2 and array.shape == (0,):
        array = array.reshape(0, m)
    if array.ndim != dimensions:
        wanted = f"[{m}]" if dimensions == 1 else f"[shots, {m}]"
        raise InputError(f"Expected a syndrome array of shape {wanted}, not {list(array.shape)}.")
    if array.shape[-1] != m:
        raise InputError(f"The syndrome has length {array.shape[-1]}, but the code has {m} checks.")
    if array.dtype.kind not in "biuf":
        raise InputError(f"A syndrome holds the numbers 0 and 1, not values of type {array.dtype}.")
    # One pass settles the usual case, which matters for large batches.
    if array.dtype.kind not in "bu" or array.max(initial=0) > 1:
        wrong = np.argwhere((array != 0) & (array != 1))
        if wrong.size:
            place = wrong[0].tolist()
            raise InputError(
                f"A syndrome holds only 0 and 1, not {array[tuple(place)]} (at index {place})."
            )
    return np.ascontiguousarray(array, dtype=np.uint8)


def parse_flips(text: str, m: int) -> Bits:
    """The flipped syndrome bits that a text gives by number, counted from 1.

    >>> to_string(parse_flips("2, e4", 5))
    '01010'
    """
    flips = np.zeros(m, dtype=np.uint8)
    for word in re.findall(r"[^\s,;]+", text):
        number = re.fullmatch(r"[eE]?([0-9]{1,9})", word)
        if not number or not 1 <= int(number[1]) <= m:
            raise InputError(f"Cannot flip {excerpt(word)}: syndrome bits are numbered 1 to {m}.")
        flips[int(number[1]) - 1] = 1
    return flips
