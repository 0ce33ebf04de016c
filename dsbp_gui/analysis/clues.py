"""What in the syndrome leads a decoder astray at one place."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsbp_gui.analysis.failure import CLEARLY, FailureAnalysis
from dsbp_gui.analysis.findings import check_names
from dsbp_gui.analysis.places import Place, faults_on
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.models.judging import is_harmless
from dsbp_gui.models.phrases import likelier, operator, prior_gap
from dsbp_gui.wording import counted, listing, percent


class Clue(NamedTuple):
    """One fault, the checks that it would light alone, and what is to be said of them."""

    variable: int
    term: str
    checks: tuple[int, ...]
    lit: int  # how many of them are lit
    sentence: str = ""

    @property
    def share(self) -> float:
        return self.lit / len(self.checks)


def hidden_fault(failure: FailureAnalysis, place: Place) -> Clue | None:
    """The missed fault that shows least in the syndrome, if others hide it."""
    clue = min(_clues(failure, place.right), key=lambda each: each.share, default=None)
    if clue is None or clue.share == 1:
        return None
    noun, share = failure.model.check_noun, f"only {clue.lit}" if clue.lit else "none"
    shows = f"shows on {share} of its {len(clue.checks)} {noun}s"
    if len(clue.checks) == 1:
        shows = f"does not show on its only {noun}"
    model, truth = failure.model, failure.truth
    assert truth is not None
    dark = {check for check in clue.checks if not failure.timeline.trace.syndrome[check]}
    others = [
        model.term(variable, truth[variable])
        for variable in faults_on(model, truth, dark)
        if variable != clue.variable
    ]
    cause = f"the true {listing(others, 3)} {'cancels' if len(others) == 1 else 'cancel'} it"
    return clue._replace(sentence=f"{clue.term} {shows}, since {cause}.")


def decoy(failure: FailureAnalysis, place: Place) -> Clue | None:
    """The wrongly chosen fault that the syndrome speaks for most, if it does."""
    innocent = np.where(place.right == 0, place.chosen, 0)
    clue = max(_clues(failure, innocent), key=lambda each: (each.share, each.lit), default=None)
    if clue is None or clue.share <= 0.5:
        return None
    noun = failure.model.check_noun
    lit = f"{clue.lit} of its {len(clue.checks)} {noun}s are lit"
    if len(clue.checks) == 1:
        lit = f"its only {noun} is lit"
    return clue._replace(sentence=f"{clue.term} is innocent but looks guilty, since {lit}.")


def stand_ins(failure: FailureAnalysis, place: Place) -> str:
    """The suspects that did not happen, but would each put this place right."""
    if failure.truth is None or (thin := place.thin) is None:
        return ""
    model, told = failure.model, []
    for variable in np.flatnonzero(thin.suspects).tolist():
        left = place.right ^ place.chosen
        left[variable] ^= (value := thin.suspects[variable])
        if is_harmless(model, left):
            told.append(f"{model.term(variable, value)} ({percent(thin.beliefs[variable])})")
    if not told:
        return ""
    doubt = "BP is not sure enough of it" if len(told) == 1 else "they share BP's belief"
    return f"Adding {' or '.join(told)} would put this right, but {doubt}."


def inheritance(failure: FailureAnalysis, place: Place) -> str:
    """How OSD came to an answer that the prior finds less likely than the right one."""
    trace = failure.timeline.trace
    if trace.tally or not trace.result.used_osd:
        return ""
    if not prior_gap(trace.log_priors, place.chosen, place.right) > CLEARLY:
        return ""
    kept = np.count_nonzero((place.chosen > 0) & (place.chosen == trace.answer.run.values))
    if 2 * kept <= (total := np.count_nonzero(place.chosen)):
        return "OSD tries only solutions built on BP's beliefs, so it can miss a likelier one."
    share = "all of (B)" if kept == total else f"{kept} of the {total} faults of (B)"
    return f"OSD builds on BP's beliefs, and BP had already chosen {share}."


def competition(failure: FailureAnalysis, place: Place) -> str:
    """How many faults share the suspicion at an unexplained check, and which gets most."""
    model, syndrome = failure.model, failure.timeline.trace.syndrome
    if failure.truth is None or (thin := place.thin) is None or not thin.suspects.any():
        return ""
    suspect = max(np.flatnonzero(thin.suspects).tolist(), key=thin.beliefs.__getitem__)
    value = thin.suspects[suspect]
    lit = {check for check in model.matrix.rows_lit_by(suspect, value).tolist() if syndrome[check]}
    if not (shared := sorted(lit.intersection(place.unexplained))):
        return ""
    edges = model.check_edges(shared[0])
    is_possible = np.isfinite(failure.timeline.trace.log_priors[model.edge_variable[edges]])
    count = int((is_possible & (ANTICOMMUTES[model.edge_pauli[edges]] > 0)).any(axis=1).sum())
    sentence = (
        f"{counted(count, 'node')} could light {model.check_name(shared[0])}. BP also suspects "
        f"the innocent {model.term(suspect, value)} ({percent(thin.beliefs[suspect])})"
    )
    own = set(np.flatnonzero(model.syndrome(place.right)).tolist())
    if further := tuple(sorted(lit - own - set(shared))):
        sentence += f", which would explain {check_names(model, further, 3)} too"
    return f"{sentence}.{_commoner(failure, place, suspect, value)}"


def _commoner(failure: FailureAnalysis, place: Place, suspect: int, value: int) -> str:
    """A further sentence, if a suspect is much likelier beforehand than the one missed fault."""
    if np.count_nonzero(place.right) != 1:
        return ""
    other = np.zeros_like(place.right)
    other[suspect] = value
    gap = prior_gap(failure.timeline.trace.log_priors, place.right, other)
    if not np.log(2) <= gap < np.inf:
        return ""
    return f" By the prior, that is {likelier(gap)} as {operator(failure.model, place.right)}."


def _clues(failure: FailureAnalysis, faults: Paulis) -> Iterator[Clue]:
    model, syndrome = failure.model, failure.timeline.trace.syndrome
    if failure.truth is None:
        return
    # A place can also have pieces that do no harm, and those explain nothing.
    for variable in np.flatnonzero((faults > 0) & (failure.mistake > 0)).tolist():
        if (checks := model.matrix.rows_lit_by(variable, faults[variable])).size:
            term, lit = model.term(variable, faults[variable]), int(syndrome[checks].sum())
            yield Clue(variable, term, tuple(checks.tolist()), lit)
