"""How the best possible decoder would do on a shot: exactly, or else by the ensemble's tally."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from dsbp_gui.analysis.failure import harmless_pieces, ruled_out, solved
from dsbp_gui.codes.arrays import Bits, Floats, Mask, Paulis
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.exact import SAME, BestClass, Posterior
from dsbp_gui.decoding.settings import PRESETS, SUM_PRODUCT, DecoderSettings, priors_on
from dsbp_gui.decoding.tally import SolutionClass, tally
from dsbp_gui.decoding.trace import Trace, run_trace
from dsbp_gui.decoding.trellis import TooWide, states_needed
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.faults import Faults, Observed
from dsbp_gui.models.judging import is_harmless
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import prior_gap

# "exact" sums over every error. "tally" adds up the solutions that the ensemble found, and
# "nearby" every error on the variables that those solutions are made of.
Method = Literal["exact", "nearby", "tally"]
Prospect = Literal["wins", "ties", "loses"]

# One class must be this many times as likely as the other for a method to tell; see docs/why.md.
MARGINS: dict[Method, float] = {"exact": 1 / SAME, "nearby": 1.05, "tally": 10.0}
_BEYOND_DOUBT = 1e4  # a tally as clear as this is not worth more tries
_NEGLIGIBLE = 1e-3  # a solution's probability, as a part of that of the likeliest in its class
_MOST_NEARBY, _MOST_ADDED = 160, 40  # variables
_MOST_STATES = 1_000_000  # of a trellis on those variables
_EDGES_OF_ALL_TRIES, _FIRST_TRIES = 2_000_000, 5


@dataclass(frozen=True, eq=False)
class WeighedClass:
    """Errors that one correction serves. Chances are parts of all that the method counted."""

    member: Paulis  # the likeliest
    chance: float
    member_chance: float


@dataclass(frozen=True, eq=False)
class Weighing:
    """The right class beside the others.

    Attributes:
        right: None if the prior allows no error of that class.
        rival: The likeliest wrong class, if it is at least as likely as the right one or the
            method is not exact. None too if the method came across no wrong class.
        answered: The class of the decoder's answer, if it gave one.
        prospect: How the best decoder does; None if the method cannot tell.
    """

    method: Method
    right: WeighedClass | None
    rival: WeighedClass | None
    answered: WeighedClass | None
    prospect: Prospect | None


@dataclass(frozen=True, eq=False)
class Case:
    """A shot whose truth is known, and what a decoder answered, if it explained the syndrome."""

    model: FaultModel
    syndrome: Bits
    settings: DecoderSettings
    known: Faults | Observed
    answer: Paulis | None = None

    @staticmethod
    def of(trace: Trace, known: Faults | Observed) -> "Case":
        answer = trace.result.values if trace.result.converged else None
        return Case(trace.model, trace.syndrome, trace.settings, known, answer)

    def right_answer(self, log_beliefs: Floats | None = None) -> Paulis | None:
        """The truth, or any faults that give the known observables."""
        if isinstance(self.known, Faults):
            return self.model.values(self.known)
        priors = messages.log_priors(self.model, self.settings)
        ranking = priors if log_beliefs is None else log_beliefs
        return solved(self.model, self.syndrome, ranking, priors, self.known)


def weigh(case: Case, checkpoint: Checkpoint = never_cancel) -> Weighing:
    """The classes of a shot, by the best method that its graph allows."""
    try:
        posterior = Posterior(
            case.model, case.syndrome, priors_on(case.model, case.settings), checkpoint
        )
    except TooWide:
        return weigh_by_tally(case, checkpoint)
    except InputError:  # the prior allows no explanation at all
        return Weighing("exact", None, None, None, "loses")
    lightest = posterior.likeliest()
    if posterior.trellis.has_classes and (best := posterior.best_class(lightest)).proved:
        return weigh_exactly(case, posterior, best)
    return weigh_by_tally(case, checkpoint, lightest)


def weigh_exactly(case: Case, posterior: Posterior, best: BestClass) -> Weighing:
    right = _summed(posterior, case.right_answer())
    is_right = right is not None and is_harmless(case.model, right.member ^ best.member)
    prospect: Prospect = "loses"
    if is_right and best.ties == 1:
        prospect = "wins"
    elif right and right.chance >= SAME * best.chance:
        prospect = "ties"
    rival = None if is_right else _summed(posterior, best.member)
    return Weighing("exact", right, rival, _summed(posterior, case.answer), prospect)


def weigh_by_tally(
    case: Case, checkpoint: Checkpoint = never_cancel, lightest: Paulis | None = None
) -> Weighing:
    """The ensemble's solutions, with the truth and the decoder's answer counted in."""
    preset = PRESETS["ensemble"].changes
    settings = replace(case.settings, damping=0.0, **SUM_PRODUCT | preset)
    most = min(settings.tries, _EDGES_OF_ALL_TRIES // max(case.model.edges, 1))
    # A few tries settle most shots.
    for tries in sorted({_FIRST_TRIES, max(most, _FIRST_TRIES)}):
        own = replace(settings, tries=tries)
        ensemble = run_trace(case.model, case.syndrome, own, keep=False, checkpoint=checkpoint)
        truth = case.right_answer(ensemble.runs[0].final.log_beliefs)
        found = [truth, case.answer, lightest]
        if ensemble.tally:
            found += ensemble.tally.solutions
        priors = ensemble.log_priors
        allowed = [v for v in found if v is not None and not ruled_out(priors, v).any()]
        if truth is None or not allowed:
            return Weighing("tally", None, None, None, "loses")
        allowed += _grafts(case.model, priors, allowed)
        classes = {
            WeighedClass(each.solutions[0].values, each.share, each.solutions[0].share): each
            for each in tally(case.model, priors, allowed)
        }
        rough = _compared("tally", case, truth, list(classes))
        if not (rough.right and rough.rival):
            return rough
        if rough.right.chance > _BEYOND_DOUBT * rough.rival.chance:
            break
    assert truth is not None
    assert rough.right is not None
    assert rough.rival is not None
    # A tally misses most equivalents of each solution, so its odds can be far out.
    least = _NEGLIGIBLE * max(rough.right.chance, rough.rival.chance)
    contenders = [
        members
        for each, members in classes.items()
        if each in (rough.right, rough.rival, rough.answered) or each.chance > least
    ]
    sums = _summed_nearby(case, ensemble, contenders, checkpoint)
    return _compared("nearby", case, truth, sums) if sums else rough


def _grafts(model: FaultModel, log_priors: Floats, solutions: list[Paulis]) -> list[Paulis]:
    """Each class's likeliest solution, with any harmless part that makes it likelier.

    The parts are taken from the likeliest solution of all. Without them a class would pay for
    being needlessly heavy somewhere else, as the truth often is.
    """
    best, *others = (each.solutions[0].values for each in tally(model, log_priors, solutions))
    grafts = []
    for values in others:
        for piece in harmless_pieces(model, values ^ best):
            if prior_gap(log_priors, values, values ^ piece) > 0:
                values = values ^ piece
        grafts.append(values)
    return grafts


def _summed_nearby(
    case: Case, ensemble: Trace, classes: list[SolutionClass], checkpoint: Checkpoint
) -> list[WeighedClass]:
    """These classes and the likeliest, over all errors near their solutions; none if too many."""
    is_nearby = _nearby(ensemble, classes)
    confined = np.where(is_nearby[:, None], priors_on(case.model, case.settings), [1.0, 0, 0, 0])
    try:
        if is_nearby.sum() > _MOST_NEARBY or states_needed(case.model, confined) > _MOST_STATES:
            return []
        posterior = Posterior(case.model, case.syndrome, confined, checkpoint)
    except InputError:
        return []
    if not posterior.trellis.has_classes:
        return []
    best = posterior.best_class(posterior.likeliest())
    members = [best.member, *(each.solutions[0].values for each in classes)]
    return [each for member in members if (each := _summed(posterior, member))]


def _compared(method: Method, case: Case, truth: Paulis, classes: list[WeighedClass]) -> Weighing:
    def is_of(values: Paulis | None, each: WeighedClass) -> bool:
        return values is not None and is_harmless(case.model, values ^ each.member)

    right = next((each for each in classes if is_of(truth, each)), None)
    answered = next((each for each in classes if is_of(case.answer, each)), None)
    wrong = (each for each in classes if not is_of(truth, each))
    rival = max(wrong, key=lambda each: each.chance, default=None)
    own, other = right.chance if right else 0.0, rival.chance if rival else 0.0
    prospect: Prospect | None = None
    if own > MARGINS[method] * other:
        prospect = "wins"
    elif other > MARGINS[method] * own:
        prospect = "loses"
    elif method == "nearby" and math.isclose(own, other):
        prospect = "ties"
    return Weighing(method, right, rival, answered, prospect)


def _nearby(ensemble: Trace, classes: list[SolutionClass]) -> Mask:
    """The variables of these classes' likely solutions, and the likeliest to stand in for them."""
    model = ensemble.model
    is_used = np.isinf(ensemble.log_priors[:, 0])
    for each in classes:
        for solution in each.solutions:
            if solution.log_prior - each.solutions[0].log_prior >= math.log(_NEGLIGIBLE):
                is_used |= solution.values > 0
    beliefs = [messages.probabilities(run.final.log_beliefs)[:, 0] for run in ensemble.runs]
    score = 1 - np.min(beliefs, axis=0)
    # A stabilizer that is partly used already leads to an equivalent error that is little heavier.
    rows = model.stabilizers
    used = np.bincount(rows.row, is_used[rows.variable], rows.rows)
    share = np.where(used > 1, used / np.diff(rows.start).clip(min=1), 0)
    np.add.at(score, rows.variable, share[rows.row])
    score[is_used] = -1
    is_used[np.argsort(-score, kind="stable")[:_MOST_ADDED]] = True
    return is_used


def _summed(posterior: Posterior, values: Paulis | None) -> WeighedClass | None:
    """The class of these values, if the prior allows it."""
    if values is None or not (chance := posterior.chance(values)):
        return None
    member = posterior.likeliest_in_class(values)
    return WeighedClass(member, chance, posterior.single_chance(member))
