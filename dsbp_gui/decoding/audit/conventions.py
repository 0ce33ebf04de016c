"""Ways of writing a run down that are no fault, and a run as it reads under one of them."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.decoding.audit.recorded import MESSAGES, Kind, RecordedRun
from dsbp_gui.decoding.numerics import MESSAGE_LIMIT
from dsbp_gui.decoding.settings import Schedule

Delay = Literal[-1, 0, 1]
# A parallel loop often records to_checks after updating it, and a serial-variable one before.
_OTHER_DELAY: dict[Schedule, Delay] = {"parallel": 1, "serial-variable": -1}


@dataclass(frozen=True)
class Convention:
    """How a run's numbers differ from ours.

    Attributes:
        is_negated: Its ratios are ln(p1 / p0).
        in_differences: Its messages are the paper's d and δ, and not ratios.
        delay: Row t of its `to_checks` holds the messages of iteration t + delay.
    """

    is_negated: bool = False
    in_differences: bool = False
    delay: Delay = 0

    def remarks(self) -> Iterator[str]:
        if self.is_negated:
            yield "Its signs are the opposite of ours throughout, which is only a convention."
        if self.in_differences:
            yield "Its messages are the paper's d and δ, which is only a convention."
        if self.delay:
            which = "the next iteration" if self.delay > 0 else "the iteration before"
            yield f"Each row of to_checks holds the messages of {which}, and is read so."

    def as_ours(self, kind: Kind, theirs: Floats) -> Floats:
        """Recorded numbers as our ratios. Beliefs that are probabilities are only normalised."""
        with np.errstate(divide="ignore", invalid="ignore"):
            if kind == "beliefs" and theirs.ndim == 3:
                normalised: Floats = theirs / theirs.sum(axis=2, keepdims=True)
                return normalised
            if self.in_differences and kind in MESSAGES:
                ratios = np.clip(2 * np.arctanh(theirs.clip(-1, 1)), -MESSAGE_LIMIT, MESSAGE_LIMIT)
                theirs = np.where(np.isfinite(theirs), ratios, theirs)
        return -theirs if self.is_negated else theirs

    def as_theirs(self, kind: Kind, ratio: float) -> float:
        if self.in_differences and kind in MESSAGES and np.isfinite(ratio):
            ratio = float(np.tanh(ratio / 2))
        return -ratio if self.is_negated else ratio


def conventions_for(run: RecordedRun, schedule: Schedule) -> list[Convention]:
    """Those that the run's numbers allow, ours first."""
    messages = [run.arrays[kind] for kind in MESSAGES if kind in run.arrays]
    largest = max((np.abs(a[np.isfinite(a)]).max(initial=0) for a in messages), default=np.inf)
    has_ratios = run.has_messages or ("beliefs" in run.arrays and run.arrays["beliefs"].ndim == 2)
    signs = [False, True] if has_ratios else [False]
    forms = [False, True] if largest <= 1 + 1e-6 else [False]
    delays: list[Delay] = [0]
    if "to_checks" in run.arrays and schedule in _OTHER_DELAY and not run.is_stuck("to_checks"):
        delays.append(_OTHER_DELAY[schedule])
    return [
        Convention(sign, form, delay)
        for delay, sign, form in itertools.product(delays, signs, forms)
    ]


class ReadRun:
    """The first `rows` rows of a run, in our units and by our iterations."""

    def __init__(self, run: RecordedRun, convention: Convention, rows: int) -> None:
        self.run, self.convention, self.rows = run, convention, rows
        # A late last row of to_checks is checked in one more iteration.
        self.iterations = rows + max(convention.delay, 0)
        self._arrays = {
            kind: convention.as_ours(kind, array[:rows].astype(np.float64))
            for kind, array in run.arrays.items()
            if kind != "estimate"
        }

    def row_number(self, kind: Kind, iteration: int) -> int:
        """The row, from 1, that holds an iteration's numbers of some kind."""
        return iteration - self.convention.delay if kind == "to_checks" else iteration

    def row(self, kind: Kind, iteration: int) -> tuple[Indices, Floats] | None:
        """The edges or variables that were recorded in an iteration, and their numbers."""
        number = self.row_number(kind, iteration)
        if kind not in self._arrays or not 1 <= number <= self.rows:
            return None
        return self.run.places(kind), self._arrays[kind][number - 1]

    def largest(self, kind: Kind) -> float | None:
        """The size of the largest finite message of some kind, if any was recorded."""
        if kind not in self._arrays:
            return None
        sizes = np.abs(self._arrays[kind])
        return float(sizes[np.isfinite(sizes)].max(initial=0))
