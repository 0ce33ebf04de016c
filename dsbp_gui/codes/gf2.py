"""Linear algebra over GF(2), with a vector held in the bits of a Python int."""

from collections.abc import Iterable, Iterator

import numpy as np

from dsbp_gui.codes.arrays import Bits


def pack(bits: Bits) -> int:
    return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")


def ones(vector: int) -> Iterator[int]:
    """The positions of the set bits, lowest first."""
    while vector:
        lowest = vector & -vector
        yield lowest.bit_length() - 1
        vector ^= lowest


class Span:
    """A growing subspace that remembers how its basis was combined from the vectors added."""

    def __init__(self, vectors: Iterable[int] = ()) -> None:
        self._by_leading_bit: dict[int, tuple[int, int]] = {}
        for vector in vectors:
            self.add(vector)

    @property
    def rank(self) -> int:
        return len(self._by_leading_bit)

    def __contains__(self, vector: int) -> bool:
        return not self.reduce(vector)[0]

    def reduce(self, vector: int, label: int = 0) -> tuple[int, int]:
        """What is left of `vector` (0 if it is in the span), and the sum of the labels used."""
        while entry := self._by_leading_bit.get(vector.bit_length()):
            vector ^= entry[0]
            label ^= entry[1]
        return vector, label

    def add(self, vector: int, label: int = 0) -> bool:
        """Add a vector; True if it was independent of the others."""
        vector, label = self.reduce(vector, label)
        if vector:
            self._by_leading_bit[vector.bit_length()] = (vector, label)
        return bool(vector)

    def copy(self) -> "Span":
        duplicate = Span()
        duplicate._by_leading_bit = dict(self._by_leading_bit)
        return duplicate


def dependencies(vectors: Iterable[int]) -> Iterator[int]:
    """A basis of the subsets of `vectors` that sum to zero, each as a bit mask."""
    span = Span()
    for index, vector in enumerate(vectors):
        left, subset = span.reduce(vector, 1 << index)
        if not span.add(left, subset):
            yield subset
