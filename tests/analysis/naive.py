"""A model as dense tables, and its best decoder by brute force. Nothing of `analysis` is used."""

from functools import cached_property

import numpy as np

from dsbp_gui.decoding.settings import priors_on


def dense(parities):
    table = np.zeros((parities.rows, parities.variables), dtype=np.uint8)
    table[parities.row, parities.variable] = parities.pauli
    return table


def parities(table, values):
    return ((table != 0) & (values != 0) & (table != values)).sum(axis=1) % 2


def ones(values):
    return set(np.flatnonzero(values).tolist())


class Naive:
    def __init__(self, model, settings):
        self.model, self.priors = model, priors_on(model, settings)
        self.checks = dense(model.matrix)
        # Two errors need one correction if they agree on these rows.
        vanishing = 2 * np.eye(model.variables, dtype=np.uint8)[model.must_vanish]
        self.observables = dense(model.observables)
        self.decisive = np.vstack([self.observables, vanishing])
        self.is_small = len(self.checks) + len(self.decisive) <= 18

    def lit(self, values):
        return ones(parities(self.checks, values))

    def touched(self, values):
        """The checks that the X part or the Z part of any one of these faults lights."""
        halves = (1 * np.isin(values, (1, 2)), 3 * np.isin(values, (2, 3)))
        lights = [(self.checks != 0) & (half != 0) & (self.checks != half) for half in halves]
        return ones(np.any(lights, axis=(0, 2)))

    def is_harmless(self, change):
        return not self.lit(change) and not parities(self.decisive, change).any()

    def ratio(self, first, second):
        """The prior of the first over that of the second."""
        own = np.flatnonzero(first != second)
        with np.errstate(divide="ignore", invalid="ignore"):
            return self.priors[own, first[own]].prod() / self.priors[own, second[own]].prod()

    def class_of(self, values):
        return self._number(self.decisive, values)

    def classes(self, syndrome):
        """The probability of each class given the syndrome, and that of its likeliest member."""
        row = sum(1 << check for check in ones(syndrome))
        sums, likeliest = (table[row] for table in self._tables)
        return sums / (sums.sum() or 1), likeliest / (sums.sum() or 1)

    @cached_property
    def _tables(self):
        rows = np.vstack([self.decisive, self.checks])
        states = np.arange(1 << len(rows))
        sums = likeliest = np.where(states == 0, 1.0, 0.0)
        for variable, priors in enumerate(self.priors):
            alone = np.arange(self.model.variables) == variable
            moves = [
                (priors[value], states ^ self._number(rows, alone * value))
                for value in np.flatnonzero(priors)
            ]
            sums = sum(prior * sums[source] for prior, source in moves)
            likeliest = np.max([prior * likeliest[source] for prior, source in moves], axis=0)
        return [table.reshape(1 << len(self.checks), -1) for table in (sums, likeliest)]

    @staticmethod
    def _number(rows, values):
        return sum(1 << row for row in ones(parities(rows, values)))
