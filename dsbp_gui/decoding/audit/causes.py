"""Looking for the cause of a mismatch. A suspect is the cause only if it reproduces the run."""

import itertools
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.decoding.audit import mistakes, other_priors
from dsbp_gui.decoding.audit.conventions import ReadRun, conventions_for
from dsbp_gui.decoding.audit.differences import Mismatch, Trial, errors_near, reproduces
from dsbp_gui.decoding.audit.mistakes import Family, Suspect
from dsbp_gui.decoding.audit.replay import Theory
from dsbp_gui.decoding.settings import SCHEDULES, DecoderSettings
from dsbp_gui.errors import Checkpoint

# The ends of each grid are not round, so that a round number lies inside an interval.
_BOUNDS = (0.051, 0.93, 1.87, 3.3, 6.1, 11.3, 25.1)
# A run of this many messages does not fit two causes, so the search ends at the first.
_TELLING_MESSAGES = 10_000
_NEGLIGIBLE = 1e-20  # as the product of two errors


@dataclass(frozen=True)
class Search:
    """The search for what explains one failed trial of sound BP."""

    trial: Trial
    first: Mismatch
    settings: DecoderSettings
    checkpoint: Checkpoint

    def causes(self) -> list[Suspect]:
        """The suspects that reproduce the run. There are several only if it cannot tell them apart.

        One with no number to fit goes before any that has, since a fit can succeed by chance.
        """
        sound, settings, read = self.trial.theory, self.settings, self.trial.read
        plain = itertools.chain(
            mistakes.slips(sound, settings),
            mistakes.other_rules(sound, settings),
            other_priors.prior_slips(sound, settings),
        )
        is_short = read.rows * sound.setup.model.edges < _TELLING_MESSAGES
        fitting = (each for each in plain if self._first_of([each], read))
        if causes := list(fitting if is_short else itertools.islice(fitting, 1)):
            return list({_told_apart_by(each): each for each in reversed(causes)}.values())[::-1]
        searches: list[Iterable[Suspect]] = [self._clippings()]
        # A rule or a prior shows from the first answer on; to_checks show it an iteration later.
        if self.first.iteration <= (2 if self.first.kind == "to_checks" else 1):
            priors = map(self._fitted, other_priors.prior_families(sound))
            searches = [
                *map(self._fitted, mistakes.rule_families(sound, settings)),
                *searches,
                itertools.chain(*priors, other_priors.recorded_priors(sound, read)),
            ]
        fitting = (found for each in searches if (found := self._first_of(each, read)))
        return list(fitting if is_short else itertools.islice(fitting, 1))

    def other_schedule(self) -> Suspect | None:
        for theory, read in self._under_other_schedules():
            name, meant = theory.setup.schedule, self.settings.schedule
            sentence = f"It is sound BP with the {name} schedule, not the {meant} one."
            if found := self._first_of([Suspect("schedule", theory, sentence)], read):
                return found
        return None

    def slip_under_other_schedule(self) -> Suspect | None:
        """Two things at once, which is what a bug looks like if the settings were left alone."""
        for theory, read in self._under_other_schedules():
            suspects = itertools.chain(
                mistakes.slips(theory, self.settings), mistakes.other_rules(theory, self.settings)
            )
            if found := self._first_of(suspects, read):
                return found
        return None

    def _under_other_schedules(self) -> Iterator[tuple[Theory, ReadRun]]:
        sound, read = self.trial.theory, self.trial.read
        for schedule in SCHEDULES:
            if schedule != sound.setup.schedule:
                theory = replace(sound, setup=replace(sound.setup, schedule=schedule))
                for convention in conventions_for(read.run, schedule):
                    yield theory, ReadRun(read.run, convention, read.rows)

    def _first_of(self, suspects: Iterable[Suspect], read: ReadRun) -> Suspect | None:
        for suspect in suspects:
            self.checkpoint()
            if reproduces(suspect.theory, read, self.trial.precision, self.first.iteration):
                return suspect
        return None

    def _clippings(self) -> Iterator[Suspect]:
        read = self.trial.read
        for to_checks, to_variables in ((True, False), (False, True), (True, True)):
            member = partial(mistakes.clipped, self.trial.theory, to_checks, to_variables)
            sizes = [read.largest("to_checks")] if to_checks else []
            sizes += [read.largest("to_variables")] if to_variables else []
            # Where the clipped messages were recorded, the largest of them is the bound.
            if bounds := [size for size in sizes if size]:
                yield member(max(bounds))
            else:
                yield from self._fitted(Family(member, _BOUNDS))

    def _fitted(self, family: Family) -> Iterator[Suspect]:
        """The members of a family that fit the first mismatch, round ones first."""
        from scipy.optimize import brentq  # slow to import, and only a faulty run needs it

        @cache
        def errors(number: float) -> Floats:
            self.checkpoint()
            theory, trial = family.member(number).theory, self.trial
            return errors_near(theory, trial.read, trial.precision, self.first)

        def error(number: float, place: int) -> float:
            return float(errors(number)[place])

        for low, high in itertools.pairwise(family.grid):
            # At the right number every error is 0, so most of them change sign around it.
            products = errors(low) * errors(high)
            crossing, staying = (np.count_nonzero(p > _NEGLIGIBLE) for p in (-products, products))
            if crossing and 2 * crossing >= staying:
                steepest = (int(products.argmin()),)
                root = brentq(error, low, high, args=steepest, xtol=1e-16, rtol=1e-9)
                numbers = (float(f"{root:.{digits}g}") for digits in (2, 4, 12))
                for number in dict.fromkeys(numbers):
                    if family.grid[0] <= number <= family.grid[-1]:
                        yield family.member(number)


def _told_apart_by(suspect: Suspect) -> str:
    """Wrong Paulis are different mistakes. The forms of any other cause are one and the same."""
    return suspect.sentence if suspect.cause == "pauli" else suspect.cause
