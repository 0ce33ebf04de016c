"""Where a decoding goes wrong, apart from all that it gets right elsewhere in the graph."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from dsbp_gui.analysis.belief_changes import belief_changes
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.codes import gf2
from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES, X, Y, Z
from dsbp_gui.decoding.exact import Posterior
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.orders import candidate_orders, plain_width
from dsbp_gui.decoding.osd import Elimination, ordered_statistics
from dsbp_gui.decoding.settings import priors_on
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.models.faults import Faults, Observed, Truth
from dsbp_gui.models.judging import is_harmless, verdict_on
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import prior_gap

_RECENT_ITERATIONS = 4
# A rival is made of faults that BP believes at least this much, and of this many at most.
_CREDIBLE, _MOST_SUSPECTS = 0.02, 120
_SERIOUS = 0.2  # a rival believed less is only one suspect among others
_MOST_RIVALRIES, _MOST_PIECES = 3, 60
_SMALL_VARIABLES, _QUICK_WIDTH = 100, 14
CLEARLY = 0.05  # the logarithm of a ratio of priors that is more than rounding


@dataclass(frozen=True, eq=False)
class Rivalry:
    """Two explanations of the same checks. Each is 0 wherever they agree."""

    first: Paulis  # the right answer, where one is known
    second: Paulis
    harmless: bool  # either would do

    @property
    def variables(self) -> Indices:
        return np.flatnonzero(self.first | self.second)


class FailureAnalysis:
    """What went wrong in one decoding, if anything did.

    `truth` holds a value for each variable, if the faults are known.
    """

    def __init__(self, timeline: Timeline, known: Truth) -> None:
        self.timeline, self.known = timeline, known
        self.model, trace = timeline.model, timeline.trace
        self.truth = self.model.values(known) if isinstance(known, Faults) else None
        self._result, run = trace.result, trace.answer.run
        self._recent = run.snapshots[: run.final.number][-_RECENT_ITERATIONS:]
        self.stalled = run.has_beliefs and not run.is_solution
        verdict = verdict_on(
            self.model, known, self._result.values, converged=self._result.converged
        )
        self.failed = verdict is not None and not verdict.is_success

    @property
    def answered_wrongly(self) -> bool:
        return self.failed and self._result.converged

    @cached_property
    def beliefs(self) -> Floats:
        """BP's beliefs, averaged over its last few iterations."""
        mean: Floats = np.mean([probabilities(each.log_beliefs) for each in self._recent], axis=0)
        return mean

    @cached_property
    def unexplained(self) -> Indices:
        """The checks that BP's last decision leaves unexplained."""
        lit = self.model.syndrome(self._recent[-1].decision)
        return np.flatnonzero(lit != self.timeline.trace.syndrome)

    @property
    def open_checks(self) -> list[int]:
        """The unexplained checks that matter: none, once there is a wrong answer to look at."""
        return [] if self.answered_wrongly else self.unexplained.tolist()

    @cached_property
    def wavering(self) -> Mask:
        decisions = np.array([each.decision for each in self._recent])
        return np.asarray((decisions != decisions[-1]).any(axis=0) & self.stalled)

    @cached_property
    def right_answer(self) -> Paulis | None:
        """The truth; or, beside a wrong answer, likely faults that give the known observables."""
        if not (isinstance(self.known, Observed) and self.answered_wrongly):
            return self.truth
        return explanation_with(self.timeline.trace, self.known)

    @cached_property
    def mistake(self) -> Paulis:
        """The right answer times the estimate, without the pieces that do no harm."""
        if self.right_answer is None or not self.failed:
            return np.zeros(self.model.variables, dtype=np.uint8)
        return self._harmful(self.right_answer ^ self._result.values)

    @cached_property
    def rivalries(self) -> list[Rivalry]:
        """The truth against a wrong answer; or, with no answer, what BP was torn between."""
        if self.answered_wrongly and (right := self.right_answer) is not None:
            return [self._rivalry(right, self._around_mistake(right))]
        return list(filter(self._is_serious, self._torn_between())) if self.stalled else []

    @cached_property
    def variables(self) -> Mask:
        """The variables that take part in the failure."""
        involved: Mask = (self.mistake > 0) | (self.suspects > 0)
        if not self.answered_wrongly:
            involved |= self.wavering
        for rivalry in self.rivalries:
            involved[rivalry.variables] = True
        return involved

    @cached_property
    def first_wrong_turn(self) -> tuple[int, int] | None:
        """The first step that gives a variable the wrong value it ends with, and that variable.

        If BP only misses errors, it is its first wrong guess among those that waver, or else the
        step that takes most belief from a fault that it misses, or else the one that gives it
        most and still too little. There is none where no decoder could have known better.
        """
        if self.truth is None or not (self.failed and self.timeline.trace.answer.run.has_beliefs):
            return None
        if not self._could_have_known(self.truth):
            return None
        truth, final, timeline = self.truth, self._result.values, self.timeline
        own = np.flatnonzero((self.mistake > 0) | self.wavering)
        turns: list[tuple[float, int, int]] = []  # the lower the first number, the more telling
        answer = timeline.trace.answer
        for changes in belief_changes(timeline, own, timeline.iterations_of(answer.run)):
            variable = np.broadcast_to(own[changes.owner], changes.steps.shape)
            true, is_wrong = truth[variable], changes.decided != truth[variable]
            guesses = is_wrong & (changes.decided != changes.decided_before) & (changes.decided > 0)
            loss = np.take_along_axis(changes.before - changes.after, true[..., None], axis=2)[
                ..., 0
            ]
            telling = np.where(loss > _CREDIBLE, 3 - loss, 5 + loss)
            rank = np.where(is_wrong & (true > 0), telling, np.inf)
            rank[guesses] = np.where(changes.decided == final[variable], 0, 1)[guesses]
            columns = (each[rank < np.inf].tolist() for each in (rank, changes.steps, variable))
            turns += sorted(zip(*columns, strict=True))[:1]
        # Where a post-processor answered, BP turned wrong only if it made the same wrong guess.
        if turns and not (answer.steps and min(turns)[0]):
            return min(turns)[1:]
        if not (wrong := np.flatnonzero(self.mistake)).size:
            return None
        for step in timeline.post_steps.values():
            is_final = step.estimate is not None and (step.estimate[wrong] == final[wrong]).all()
            if step.stage is answer.stage and is_final:
                return step.index, int(wrong[0])
        return timeline.last, int(wrong[0])

    @cached_property
    def suspects(self) -> Paulis:
        """The false faults believed most at the open checks, if no rival would explain those."""
        model, values = self.model, np.zeros(self.model.variables, dtype=np.uint8)
        if self._result.converged or self.rivalries or not self.stalled:
            return values
        edges = np.flatnonzero(np.isin(model.edge_check, self.unexplained))
        variables = model.edge_variable[edges]
        beliefs = self.beliefs[variables] * ANTICOMMUTES[model.edge_pauli[edges]]
        if self.truth is not None:
            beliefs[self.truth[variables] > 0] = 0
        for place in np.argsort(-beliefs.max(axis=1), kind="stable").tolist():
            if beliefs[place].max() > 5 * _CREDIBLE and np.count_nonzero(values) < _MOST_RIVALRIES:
                values[variables[place]] = beliefs[place].argmax()
        return values

    def _harmful(self, difference: Paulis) -> Paulis:
        harmful = difference.copy()
        for piece in harmless_pieces(self.model, difference):
            harmful ^= piece
        return harmful

    def _around_mistake(self, truth: Paulis) -> Paulis:
        """The mistake and the harmless pieces on its qubits, so that no Y is cut in two."""
        change, rest = self.mistake.copy(), truth ^ self._result.values ^ self.mistake
        apart = list(pieces(self.model, rest))
        while touching := [piece for piece in apart if change[piece > 0].any()]:
            apart = [piece for piece in apart if not change[piece > 0].any()]
            change ^= np.bitwise_xor.reduce(touching)
        return change

    def _is_serious(self, rivalry: Rivalry) -> bool:
        hit = np.flatnonzero(rivalry.second)
        return not hit.size or bool(self.beliefs[hit, rivalry.second[hit]].mean() >= _SERIOUS)

    def _rivalry(self, reference: Paulis, change: Paulis) -> Rivalry:
        first = np.where(change > 0, reference, 0)
        return Rivalry(first, first ^ change, is_harmless(self.model, change))

    def _torn_between(self) -> Iterator[Rivalry]:
        """A few rivalries with no variable in common, where BP has not settled."""
        model = self.model
        if (reference := self.truth) is None:
            found = Elimination(model, _credible_faults(self.beliefs))
            left, solution = found.span.reduce(gf2.pack(self.timeline.trace.syndrome))
            if left:
                return
            reference = found.values(solution)
        # The pieces that BP has not settled, and not those that it explains otherwise but as well.
        open_question = (self._harmful(reference ^ self._recent[-1].decision) > 0) | self.wavering
        taken, count = np.zeros(model.variables, dtype=np.bool_), 0
        for change in believed_changes(model, reference, self.beliefs, open_question):
            if count < _MOST_RIVALRIES and not taken[change > 0].any():
                taken, count = taken | (change > 0), count + 1
                yield self._rivalry(reference, change)

    def _could_have_known(self, truth: Paulis) -> bool:
        """Whether the syndrome speaks for the truth.

        Every click waits for this. So only a small graph asks the best decoder, and any other
        holds the truth against the wrong explanations that are at hand.
        """
        model, trace = self.model, self.timeline.trace
        if not trace.syndrome.any() or ruled_out(trace.log_priors, truth).any():
            return False
        if _is_quick_to_solve(model):
            posterior = Posterior(model, trace.syndrome, priors_on(model, trace.settings))
            best = posterior.best_class(truth)
            return best.ties == 1 and is_harmless(model, truth ^ best.member)
        other = self._result.values if self._result.converged else explanation_with(trace)
        changes = [each.first ^ each.second for each in self.rivalries]
        if other is not None:
            changes += [
                truth ^ other,
                *itertools.islice(pieces(model, truth ^ other), _MOST_PIECES),
            ]
        return all(
            prior_gap(trace.log_priors, truth, truth ^ change) < -CLEARLY
            or is_harmless(model, change)
            for change in changes
        )


@lru_cache(maxsize=8)
def _is_quick_to_solve(model: FaultModel) -> bool:
    if model.variables > _SMALL_VARIABLES:
        return False
    orders = candidate_orders(model, np.ones(model.variables, dtype=np.bool_))
    width = min(plain_width(model, order) for order in orders)
    return width + model.observables.rows <= _QUICK_WIDTH


def ruled_out(log_priors: Floats, values: Paulis) -> Mask:
    """The variables whose value the prior gives no chance."""
    return np.asarray(np.isinf(log_priors[np.arange(values.size), values]))


def believed_changes(
    model: FaultModel, reference: Paulis, beliefs: Floats, touching: Mask
) -> Iterator[Paulis]:
    """Changes of `reference` that light no check and lead to faults that BP finds credible.

    Each has a variable among `touching`. The one whose weakest fault is believed most comes first.
    """
    own = (4 * np.flatnonzero(reference) + reference[reference > 0]).tolist()
    faults = dict.fromkeys([*own[: 4 * _MOST_SUSPECTS], *_credible_faults(beliefs)])
    found, changes = Elimination(model, faults), []
    for _, change in found.dependencies:
        variables, values = found.terms(change)
        if touching[variables].any() and reference[variables].any():
            least = round(float(beliefs[variables, reference[variables] ^ values].min()), 2)
            if least >= _CREDIBLE:
                changes.append((-least, variables.size, change))
    return (found.values(change) for _, _, change in sorted(changes))


def _credible_faults(beliefs: Floats) -> list[int]:
    """The faults that BP believes at all, the most believed first, as 4 · variable + value."""
    credible = np.flatnonzero((beliefs > _CREDIBLE) & (np.arange(4) > 0))
    ranked: list[int] = credible[np.argsort(-beliefs.ravel()[credible], kind="stable")].tolist()
    return ranked[:_MOST_SUSPECTS]


def explanation_with(trace: Trace, observed: Observed | None = None) -> Paulis | None:
    """Likely faults that give the syndrome, and these observables too; None if there are none."""
    beliefs = trace.answer.run.final.log_beliefs
    return solved(trace.model, trace.syndrome, beliefs, trace.log_priors, observed)


def solved(
    model: FaultModel,
    syndrome: Bits,
    log_beliefs: Floats,
    log_priors: Floats,
    observed: Observed | None,
) -> Paulis | None:
    """OSD's solution from these beliefs, with any known observables as further checks."""
    matrix = model.matrix
    if observed is not None:
        flips = np.isin(np.arange(model.observables.rows), observed.flipped)
        matrix, syndrome = matrix.stacked(model.observables), np.append(syndrome, flips)
    found = ordered_statistics(matrix, syndrome, log_beliefs, log_priors)
    return found.values if found else None


def pieces(model: FaultModel, values: Paulis) -> Iterator[Paulis]:
    """`values` as a product of parts that light no check in common, the largest first.

    A Y is taken as an X and a Z, which on a CSS code go separate ways.
    """
    hit = np.flatnonzero(values).tolist()
    parts = [4 * v + part for v in hit for part in (X, Z) if values[v] in (part, Y)]
    lit = {fault: model.matrix.rows_lit_by(*divmod(fault, 4)).tolist() for fault in parts}
    for group in grouped(lit):
        piece = np.zeros_like(values)
        np.bitwise_xor.at(piece, group // 4, (group % 4).astype(np.uint8))
        yield piece


def harmless_pieces(model: FaultModel, difference: Paulis) -> Iterator[Paulis]:
    """Those of the largest pieces of a difference that change nothing."""
    largest = itertools.islice(pieces(model, difference), _MOST_PIECES)
    return (piece for piece in largest if is_harmless(model, piece))


def grouped(checks_of: dict[int, list[int]]) -> list[Indices]:
    """The connected groups of variables that each have some checks; the largest first."""
    on_check: dict[int, list[int]] = {}
    for variable, checks in checks_of.items():
        for check in checks:
            on_check.setdefault(check, []).append(variable)
    seen, groups = set[int](), []
    for first in checks_of:
        if first not in seen:
            seen.add(first)
            group = [first]
            for variable in group:
                for check in checks_of[variable]:
                    fresh = [other for other in on_check.pop(check, []) if other not in seen]
                    seen.update(fresh)
                    group += fresh
            groups.append(np.array(sorted(group)))
    return sorted(groups, key=len, reverse=True)
