"""The bits that a file holds for each shot, and the rules that every format of shots shares."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.errors import InputError
from dsbp_gui.wording import counted

_BYTES_AT_ONCE = 1_000_000


class ShotBits(NamedTuple):
    """The shots of a file. Both arrays are [shot, byte], with the bits packed as in `b8`."""

    leading: Bits  # the detectors, or the measurements
    observables: Bits | None


class WrongWidth(InputError):
    """A file's shots do not have the bits that are expected of them."""


@dataclass(frozen=True)
class ShotShape:
    """The bits that are expected in a shot: some leading ones, and then perhaps the observables."""

    leading: int
    observables: int
    noun: str = "detector"  # what a leading bit is
    array_names: str = "det|event|syndrome|arr_0"  # a pattern for its array in an `.npz`
    must_have_observables: bool = False

    @classmethod
    def of_observables(cls, count: int, array_names: str) -> "ShotShape":
        return cls(0, count, array_names=array_names, must_have_observables=True)

    @property
    def letter(self) -> str:
        """Stim's letter for a leading bit."""
        return "M" if self.noun == "measurement" else "D"

    @property
    def widths(self) -> list[int]:
        """The numbers of bits that a shot may have, the smaller first."""
        whole = self.leading + self.observables
        return [whole] if self.must_have_observables else sorted({self.leading, whole})

    def refusal(self, found: str) -> WrongWidth:
        """The error for a file in which this was found."""
        leading = counted(self.leading, self.noun)
        observables = counted(self.observables, "observable")
        if not self.leading:
            expected = observables
        elif not self.observables:
            expected = leading
        elif self.must_have_observables:
            expected = f"{leading} and {observables}"
        else:
            expected = f"{leading}, or {self.widths[-1]:,} bits with its observables"
        return WrongWidth(f"{found}, but the model has {expected}.")

    def split(self, bits: Bits) -> ShotBits:
        """Parts an array [shot, bit] that has one of the widths."""
        rest = bits[:, self.leading :]
        return ShotBits(packed(bits[:, : self.leading]), packed(rest) if rest.shape[1] else None)

    def split_packed(self, rows: Bits, width: int) -> ShotBits:
        """Parts an array [shot, byte] that holds `width` bits in each shot."""
        if width == self.leading:
            return ShotBits(rows, None)
        parts = np.array_split(rows, rows.size // _BYTES_AT_ONCE + 1)
        leading, observables = zip(*(self.split(unpacked(p, width)) for p in parts), strict=True)
        return ShotBits(np.vstack(leading), np.vstack(observables))


def packed(bits: Bits) -> Bits:
    return np.packbits(bits, axis=1, bitorder="little")


def unpacked(rows: Bits, count: int) -> Bits:
    return np.unpackbits(rows, axis=-1, count=count, bitorder="little")


def bytes_for(bits: int) -> int:
    return (bits + 7) // 8


def holds_exactly(rows: Bits, width: int) -> bool:
    """Whether packed rows are just long enough for `width` bits, and their spare bits are 0."""
    if rows.shape[1] != bytes_for(width):
        return False
    return not (rows[:, -1] >> np.uint8((width - 1) % 8) > 1).any()
