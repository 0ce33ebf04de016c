"""What has been counted for one task. Counts of separate chunks add."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import Verdict

KEPT_FAILURES, KEPT_EXAMPLES = 6, 4


@dataclass(frozen=True)
class Tally:
    """Sums over shots. A drawn shot counts 1, and a listed pattern its chance in its stratum."""

    shots: int = 0
    errors: int = 0
    verdicts: Mapping[Verdict, float] = field(default_factory=dict)
    iterations: float = 0.0
    by_osd: float = 0.0
    # These two are missing from older counts and from sinter's files.
    histogram: Mapping[int, float] = field(default_factory=dict)  # by the number of iterations
    unharmed: float = 0.0  # did not converge, though the estimate would have done the data no harm

    @property
    def total(self) -> float:
        return sum(self.verdicts.values())

    @property
    def is_itemised(self) -> bool:
        """Whether the sums cover all drawn shots. A sinter file may lack the sums."""
        return self.total == self.shots

    def __add__(self, other: "Tally") -> "Tally":
        return self._plus(other, 1)

    def __sub__(self, other: "Tally") -> "Tally":
        return self._plus(other, -1)

    def _plus(self, other: "Tally", sign: int) -> "Tally":
        return Tally(
            self.shots + sign * other.shots,
            self.errors + sign * other.errors,
            {v: self.verdicts.get(v, 0.0) + sign * other.verdicts.get(v, 0.0) for v in Verdict},
            self.iterations + sign * other.iterations,
            self.by_osd + sign * other.by_osd,
            {
                i: self.histogram.get(i, 0.0) + sign * other.histogram.get(i, 0.0)
                for i in sorted({*self.histogram, *other.histogram})
            },
            self.unharmed + sign * other.unharmed,
        )


@dataclass(frozen=True)
class Counts:
    direct: Tally = Tally()
    drawn: Mapping[int, Tally] = field(default_factory=dict)  # by the stratum's weight
    listed: Mapping[int, Tally] = field(default_factory=dict)
    failures: tuple[Faults, ...] = ()  # a few, lightest first
    examples: Mapping[Verdict, tuple[Faults, ...]] = field(default_factory=dict)  # of each failure

    @cached_property
    def overall(self) -> Tally:
        return sum([*self.drawn.values(), *self.listed.values()], self.direct)

    def __add__(self, other: "Counts") -> "Counts":
        examples = {
            verdict: _lightest(self.examples.get(verdict, ()) + other.examples.get(verdict, ()))[
                :KEPT_EXAMPLES
            ]
            for verdict in {**self.examples, **other.examples}
        }
        return Counts(
            self.direct + other.direct,
            _merged(self.drawn, other.drawn),
            _merged(self.listed, other.listed),
            _lightest(self.failures + other.failures)[:KEPT_FAILURES],
            examples,
        )


def furthest(*results: Mapping[str, Counts]) -> dict[str, Counts]:
    """For each task the counts with most shots. They come from one stream, so must not be added."""
    merged: dict[str, Counts] = {}
    for key, counts in (entry for each in results for entry in each.items()):
        if key not in merged or counts.overall.shots > merged[key].overall.shots:
            merged[key] = counts
    return merged


def _lightest(failures: tuple[Faults, ...]) -> tuple[Faults, ...]:
    return tuple(sorted(set(failures), key=lambda faults: (faults.weight, faults)))


def _merged(first: Mapping[int, Tally], second: Mapping[int, Tally]) -> dict[int, Tally]:
    return {w: first.get(w, Tally()) + second.get(w, Tally()) for w in sorted({*first, *second})}
