"""What the best possible decoder would say, by sums over the paths of a trellis.

Explanations that one correction serves equally well form a *class*: they agree on the observables
and on the variables that must vanish. The best decoder chooses the most likely class.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Bits, Floats, Paulis
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.decoding.trellis import Stage, Trellis, trellis_of
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.model import FaultModel

SAME = 1 - 1e-9
# The search among classes visits at most this many states in all, and holds this many at once.
_SEARCH_WORK, _SEARCH_STATES = 150_000_000, 4_000_000


class BestClass(NamedTuple):
    member: Paulis  # its most likely explanation
    chance: float
    ties: int  # how many classes are as likely, itself included
    proved: bool  # False if the search through patterns of flips had to be cut short


@dataclass(frozen=True, eq=False)
class ExactAnswer:
    marginals: Floats  # a row (I, X, Y, Z) for each variable, with a binary fault in the place of X
    lightest: Paulis  # the most likely single explanation
    best: BestClass | None  # None if there are too many observables to tell the classes apart
    posterior: "Posterior"


def exact_answer(
    model: FaultModel,
    syndrome: Bits,
    settings: DecoderSettings,
    checkpoint: Checkpoint = never_cancel,
) -> ExactAnswer:
    posterior = Posterior(model, syndrome, priors_on(model, settings), checkpoint)
    lightest = posterior.likeliest()
    best = posterior.best_class(lightest) if posterior.trellis.has_classes else None
    return ExactAnswer(posterior.marginals(), lightest, best, posterior)


def class_chances(
    trellis: Trellis, priors: Floats, explanations: Paulis, checkpoint: Checkpoint = never_cancel
) -> Floats:
    """The chance of each class, as [shot, class].

    Each shot is given by one explanation, whose own class comes first. Variables that must vanish
    are summed over, so these are the classes of the observables alone.
    """
    table = np.ones((1, len(explanations)))
    for stage in trellis.stages:
        checkpoint()
        own = explanations[:, stage.variable] ^ np.arange(4)[:, None]
        table = _advanced(stage, table, priors[stage.variable][own])
        table /= table.max(axis=0)
    return np.asarray(table / table.sum(axis=0)).T


class Posterior:
    """The explanations of one syndrome. Tables are rescaled at each stage, against underflow."""

    def __init__(
        self,
        model: FaultModel,
        syndrome: Bits,
        priors: Floats,
        checkpoint: Checkpoint = never_cancel,
    ) -> None:
        self.model, self.priors, self._syndrome = model, priors, syndrome
        self._checkpoint = checkpoint
        self.trellis = trellis_of(model, priors, checkpoint)
        solution = self.trellis.solution(syndrome)
        self._origin = np.zeros(model.variables, np.uint8) if solution is None else solution
        # Along a path, a variable's value is its difference from the origin.
        self._weights = np.take_along_axis(priors, self._origin[:, None] ^ np.arange(4), axis=1)
        table, log_scale = self._summed(self._weights)
        if solution is None or not table.any():
            raise InputError("No error that the prior allows gives this syndrome.")
        self._log_total = log_scale + math.log(table.sum())

    def chance(self, values: Paulis) -> float:
        """The probability, given the syndrome, of the class of `values`."""
        if not self._explains(values):
            return 0.0
        table, log_scale = self._summed(self._pinned(values))
        end = table[self.trellis.end_state(values ^ self._origin)]
        return math.exp(math.log(end) + log_scale - self._log_total) if end else 0.0

    def single_chance(self, values: Paulis) -> float:
        """The probability, given the syndrome, of exactly these values."""
        own = self.priors[np.arange(values.size), values]
        if not (self._explains(values) and own.all()):
            return 0.0
        return math.exp(np.log(own).sum() - self._log_total)

    def marginals(self) -> Floats:
        before, found = [np.ones(1)], self._weights.copy()
        for stage in self.trellis.stages:
            self._checkpoint()
            table = _advanced(stage, before[-1], self._weights[stage.variable])
            before.append(table / table.max())
        after: Floats = np.ones(before.pop().size)
        for stage in reversed(self.trellis.stages):
            self._checkpoint()
            table, onward = before.pop(), self._weights[stage.variable][stage.values] * after
            through = (onward * table[stage.sources]).ravel()
            found[stage.variable] = np.bincount(stage.values.ravel(), through, minlength=4)
            sums = np.bincount(stage.sources.ravel(), onward.ravel(), minlength=table.size)
            after = sums / sums.max()
        found /= found.sum(axis=1, keepdims=True)
        return np.take_along_axis(found, self._origin[:, None] ^ np.arange(4), axis=1)

    def likeliest(self, weights: Floats | None = None, end: int | None = None) -> Paulis:
        """The most likely single explanation; of those that end in a state, if one is given."""
        weights = self._weights if weights is None else weights
        table, choices = np.ones(1), []
        for stage in self.trellis.stages:
            self._checkpoint()
            options = table[stage.sources] * weights[stage.variable][stage.values]
            choices.append(options.argmax(axis=0).astype(np.uint8))
            table = options.max(axis=0)
            table /= table.max()
        state, values = int(table.argmax()) if end is None else end, self._origin.copy()
        for stage, choice in zip(self.trellis.stages[::-1], choices[::-1], strict=True):
            values[stage.variable] ^= stage.values[choice[state], state]
            state = int(stage.sources[choice[state], state])
        return values

    def likeliest_in_class(self, values: Paulis) -> Paulis:
        """The most likely single explanation in the class of `values`, which must have a chance."""
        return self.likeliest(self._pinned(values), self.trellis.end_state(values ^ self._origin))

    def best_class(self, guess: Paulis) -> BestClass:
        """The likeliest class.

        The search follows each pattern of the variables that must vanish for as long as it could
        still beat the class of `guess`.
        """
        stages, decisive = self.trellis.stages, self.model.must_vanish
        is_search = any(decisive[stage.variable] for stage in stages)
        bounds = self._bounds() if is_search else []
        to_beat = math.log(self.chance(guess) * SAME) + self._log_total
        widest = max((stage.sources.size for stage in stages), default=1)
        most = max(min(_SEARCH_WORK // (self.trellis.states + 1), _SEARCH_STATES // widest), 1)
        table, log_scale, proved = np.ones((1, 1)), 0.0, True
        patterns = self._origin[None].copy()
        for index, stage in enumerate(stages):
            self._checkpoint()
            weights = self._weights[stage.variable][:, None]
            if decisive[stage.variable]:
                values = np.flatnonzero(weights)
                only = (np.where(np.arange(4)[:, None] == value, weights, 0) for value in values)
                table = np.hstack([_advanced(stage, table, each) for each in only])
                bound, log_bound = bounds[index]
                with np.errstate(divide="ignore"):
                    promise = np.log(bound @ table) + log_scale + log_bound
                kept = np.argsort(-promise, kind="stable")[: np.count_nonzero(promise >= to_beat)]
                if not kept.size:  # every pattern that could match the guess has been cut off
                    return BestClass(guess, self.chance(guess), 1, proved=False)
                proved, kept = proved and kept.size <= most, kept[:most]
                value, parent = np.divmod(kept, len(patterns))
                table, patterns = table[:, kept], patterns[parent]
                patterns[:, stage.variable] ^= values[value].astype(np.uint8)
            else:
                table = _advanced(stage, table, weights)
            log_scale += math.log(table.max())
            table /= table.max()
        if log_scale < to_beat:
            return BestClass(guess, self.chance(guess), 1, proved=False)
        end, pattern = map(int, np.unravel_index(table.argmax(), table.shape))
        member = self.likeliest(self._pinned(patterns[pattern]), end)
        ties = int(np.count_nonzero(table >= SAME))
        return BestClass(member, math.exp(log_scale - self._log_total), ties, proved)

    def _bounds(self) -> list[tuple[Floats, float]]:
        """For each stage, a bound on what one pattern can make of each state, and its log scale."""
        stages = self.trellis.stages
        bounds = [(np.ones(stages[-1].sources.shape[1]), 0.0)]
        for stage, earlier in zip(stages[:0:-1], stages[-2::-1], strict=True):
            self._checkpoint()
            (after, log_scale), table = bounds[-1], np.zeros(earlier.sources.shape[1])
            onward = self._weights[stage.variable][stage.values] * after
            gather = np.maximum if self.model.must_vanish[stage.variable] else np.add
            gather.at(table, stage.sources.ravel(), onward.ravel())
            bounds.append((table / table.max(), log_scale + math.log(table.max())))
        return bounds[::-1]

    def _explains(self, values: Paulis) -> bool:
        is_free = self.priors[:, 1:].any(axis=1)
        return (
            np.array_equal(self.model.syndrome(values), self._syndrome)
            and not values[~is_free].any()
        )

    def _pinned(self, values: Paulis) -> Floats:
        """The weights, with each variable that must vanish held to its value among `values`."""
        fits = np.arange(4) == (values ^ self._origin)[:, None]
        return np.where(self.model.must_vanish[:, None] & ~fits, 0.0, self._weights)

    def _summed(self, weights: Floats) -> tuple[Floats, float]:
        """The sum over all paths to each last state, and the logarithm of that table's scale."""
        table, log_scale = np.ones(1), 0.0
        for stage in self.trellis.stages:
            self._checkpoint()
            table = _advanced(stage, table, weights[stage.variable])
            if scale := table.max():
                table, log_scale = table / scale, log_scale + math.log(scale)
        return table, log_scale


def _advanced(stage: Stage, table: Floats, weights: Floats) -> Floats:
    """The table of states after a stage. It and the weights of values may have a further axis."""
    total: Floats = table.take(stage.sources[0], axis=0) * weights.take(stage.values[0], axis=0)
    for sources, values in zip(stage.sources[1:], stage.values[1:], strict=True):
        total += table.take(sources, axis=0) * weights.take(values, axis=0)
    return total
