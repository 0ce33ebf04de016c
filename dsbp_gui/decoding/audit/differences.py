"""Where a replay first parts from a run."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.decoding.audit.conventions import ReadRun
from dsbp_gui.decoding.audit.recorded import Kind
from dsbp_gui.decoding.audit.replay import Comparison, Precision, Replay, Theory
from dsbp_gui.decoding.schedules import MessageOrder, message_order


@dataclass(frozen=True)
class Mismatch:
    """One recorded number that does not follow, in our units and by our count of iterations."""

    iteration: int
    kind: Kind
    place: int  # an edge; for a belief or the estimate, a variable
    got: float
    expected: float
    value: int | None = None  # for a belief that was recorded as probabilities: whose this is

    @property
    def is_finite(self) -> bool:
        return math.isfinite(self.got)


class Trial(NamedTuple):
    """How a theory fares on a run."""

    theory: Theory
    read: ReadRun
    precision: Precision
    first: Mismatch | None
    followed: int  # how many recorded numbers followed, up to the end of the first's iteration

    @property
    def holds(self) -> bool:
        """Whether all follows, at least until the run holds something that is no number."""
        return self.first is None or not self.first.is_finite


def try_theory(theory: Theory, read: ReadRun, precision: Precision) -> Trial:
    order = message_order(theory.setup.model, theory.setup.schedule)
    followed, differing = 0, []
    for comparison in Replay(theory, read, precision).comparisons():
        if comparison.differs.any():
            differing.append(comparison)
        followed += int(np.count_nonzero(~comparison.differs & (comparison.got != 0).T))
        if differing and comparison.kind == "beliefs":
            break
    return Trial(theory, read, precision, earliest(differing, order), followed)


def reproduces(theory: Theory, read: ReadRun, precision: Precision, at_least: int) -> bool:
    """Like `Trial.holds`, but quick to say no. It must be judged for `at_least` iterations."""
    replay = Replay(theory, read, precision)
    for comparison in replay.comparisons():
        if comparison.differs.any():
            is_blown_up = not np.isfinite(comparison.got[comparison.differs]).all()
            return is_blown_up and try_theory(theory, read, precision).holds
        if replay.chaotic_from:
            return replay.chaotic_from > at_least
    return True


def errors_near(theory: Theory, read: ReadRun, precision: Precision, mismatch: Mismatch) -> Floats:
    """How far another theory is off, on a mismatch and the numbers that are sent along with it."""
    for comparison in Replay(theory, read, precision, judges_drift=False).comparisons():
        is_then = (comparison.iteration, comparison.kind) == (mismatch.iteration, mismatch.kind)
        if is_then and mismatch.place in comparison.places:
            was_recorded = np.isin(comparison.places, read.run.places(mismatch.kind))
            errors = (comparison.expected - comparison.got)[was_recorded].ravel()
            return np.where(np.isfinite(errors), errors, 0.0)
    raise LookupError(f"The replay never reaches {mismatch}.")


def earliest(differing: Iterable[Comparison], order: MessageOrder) -> Mismatch | None:
    """The first mismatch in the order of the schedule's steps, which waves do not keep."""
    steps = {"to_checks": order.asked_at, "to_variables": order.answered_at}
    found: dict[tuple[int, int, int], Mismatch] = {}
    for comparison in differing:
        wrong = np.flatnonzero(comparison.differs)
        places = comparison.places[wrong]
        when = np.full(places.size, order.steps)  # beliefs come with the hard decision
        if comparison.kind in steps:
            when = steps[comparison.kind][places]
        first = np.lexsort((places, when))[0]
        mismatch = _mismatch(comparison, int(wrong[first]))
        found[comparison.iteration, int(when[first]), mismatch.place] = mismatch
    return found[min(found)] if found else None


def _mismatch(comparison: Comparison, index: int) -> Mismatch:
    got, expected, value = comparison.got[index], comparison.expected[index], None
    if comparison.got.ndim == 2:
        # Of the four chances, the one that is off by the largest share of itself; NaN goes first.
        value = int(np.argmax(np.abs(got - expected) / (np.abs(got) + expected + 1e-12)))
        got, expected = got[value], expected[value]
    place = int(comparison.places[index])
    return Mismatch(
        comparison.iteration, comparison.kind, place, float(got), float(expected), value
    )
