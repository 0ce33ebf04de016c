"""Pauli operators without phases, as arrays of 0, 1, 2, 3 = I, X, Y, Z.

In this numbering the product of two Paulis is their exclusive or.
"""

import re

import numpy as np

from dsbp_gui.codes.arrays import Paulis, read_only
from dsbp_gui.errors import InputError, excerpt

LETTERS = "IXYZ"
X, Y, Z = 1, 2, 3
ANTICOMMUTES = read_only(
    np.array([[0, 0, 0, 0], [0, 0, 1, 1], [0, 1, 0, 1], [0, 1, 1, 0]], dtype=np.uint8)
)

_LETTER_BYTES = np.frombuffer(LETTERS.encode(), dtype=np.uint8)
_VALUE_OF_BYTE = bytes.maketrans(b"IXYZixyz_.", bytes([0, 1, 2, 3, 0, 1, 2, 3, 0, 0]))
_AS_STIM_PRINTS = re.compile(r"(?:stim\.)?PauliString\(\s*[\"'](.*)[\"']\s*\)")
_SEPARATORS = r"[\s,;*·⊗]"


def to_string(operator: Paulis) -> str:
    """The operator as a string of I, X, Y and Z.

    >>> to_string(from_string("x_yZ"))
    'XIYZ'
    """
    return _LETTER_BYTES[operator].tobytes().decode()


def from_string(text: str) -> Paulis:
    if stray := re.search(r"[^IXYZixyz_.]", text):
        raise InputError(f"{stray[0]!r} at position {stray.start() + 1} is not I, X, Y or Z.")
    return np.frombuffer(text.encode().translate(_VALUE_OF_BYTE), dtype=np.uint8).copy()


def parse_error(text: str, n: int) -> Paulis:
    """An error on n qubits as a person types it: `X1 Y4`, `XIIYI`, or as Stim prints it.

    >>> to_string(parse_error("x1, y4", 5))
    'XIIYI'
    """
    error = np.zeros(n, dtype=np.uint8)
    if not re.search(r"[0-9]", text):
        bare = re.sub(_SEPARATORS, "", _AS_STIM_PRINTS.sub(r"\1", text.replace("−", "-")))
        if sign := re.match(rf"[+-](?:i(?=.{{{n}}}$))?", bare):
            bare = bare[sign.end() :]
        letters = from_string(bare)
        if letters.size == n:
            return letters
        if letters.size > 1 or letters.any():
            raise InputError(
                f"{excerpt(text)} has length {letters.size}, but the code has {n} qubits. "
                "Give a letter for each qubit, or terms such as X1 Y2."
            )
        return error
    for term in re.finditer(rf"([IXYZixyz])([0-9]{{1,9}})|(?!{_SEPARATORS})(.)", text):
        if term[3]:
            raise InputError(
                f"Cannot read {excerpt(text[term.start() :])} at position {term.start() + 1}. "
                "Write terms such as X1 Y2."
            )
        if not 1 <= int(term[2]) <= n:
            raise InputError(f"{term[0]}: the qubits of this code are numbered 1 to {n}.")
        error[int(term[2]) - 1] ^= LETTERS.index(term[1].upper())
    return error


def pack(operator: Paulis) -> int:
    """The operator as a GF(2) vector, two bits a qubit."""
    bits = np.stack([operator & 1, operator >> 1], axis=1)
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def unpack(vector: int, n: int) -> Paulis:
    packed = np.frombuffer(vector.to_bytes((n + 3) // 4, "little"), dtype=np.uint8)
    bits = np.unpackbits(packed, count=2 * n, bitorder="little")
    return (bits[0::2] + 2 * bits[1::2]).astype(np.uint8)
