"""The sections of Why? that say where the decoding went wrong, and how."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from dsbp_gui.analysis.clues import Clue, competition, decoy, hidden_fault, inheritance, stand_ins
from dsbp_gui.analysis.diagnosis import Diagnosis
from dsbp_gui.analysis.findings import (
    Confusion,
    Drawing,
    FixedPoint,
    Logical,
    Oscillation,
    Rivals,
    check_names,
    what_it_is,
)
from dsbp_gui.analysis.places import STALL_CAUSES, Place, faults_on, nodes_around
from dsbp_gui.analysis.section import MOST_IN_TITLE, MOST_LISTED, Section, merged, section_of
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.models.judging import is_harmless
from dsbp_gui.models.phrases import operator
from dsbp_gui.wording import counted, listing, percent

_MOST_STALLS = 5
_MOST_GISTS = 4  # more would push the remedy out of sight


def place_sections(diagnosis: Diagnosis) -> Iterator[Section]:
    for number, place in enumerate(diagnosis.places, 1):
        yield _place_section(diagnosis, place, number)
    for place in filter(_is_tangle, diagnosis.places[:1]):
        if clues := _clues_at(diagnosis, place):
            yield _close_look(diagnosis, place, clues)
    if diagnosis.harmless.any():
        yield _harmless_section(diagnosis)
    if diagnosis.stalls:
        yield _replaced_stall_section(diagnosis)
    elif diagnosis.failure.stalled:
        yield _ending_section(diagnosis)


def _place_section(diagnosis: Diagnosis, place: Place, number: int) -> Section:
    failure, model = diagnosis.failure, diagnosis.failure.model
    found = [
        inheritance(failure, place),
        *(clue.sentence for clue in _clues_at(diagnosis, place)),
        stand_ins(failure, place) or competition(failure, place),
    ]
    clues = list(filter(None, found))
    sentences = [*clues, *(finding.sentence for finding in place.findings)]
    mistake = f"It {_mistake(diagnosis, place.right, place.chosen, MOST_LISTED)}"
    if place.unexplained:
        left = check_names(model, place.unexplained, MOST_LISTED)
        sentences.insert(0, f"{mistake}, which leaves {left} unexplained.")
    elif max(np.count_nonzero(place.right), np.count_nonzero(place.chosen)) > MOST_IN_TITLE:
        sentences.insert(0, f"{mistake}.")
    regrets = _regrets(diagnosis) if number == 1 else []
    title = _title(diagnosis, place, "B") + _best_belief(place)
    section = section_of(diagnosis, title, [*sentences, *regrets], place.shown)
    wrong = np.flatnonzero(change := place.right ^ place.chosen).tolist()
    # A check bears the number, since a variable's one tag says whose fault it is.
    beside = model.matrix.rows_lit_by(wrong[0], change[wrong[0]]).tolist()
    checks = list(place.unexplained)
    if place.torn and place.torn.stabilizer is not None:
        checks.append(place.torn.stabilizer)
    own = nodes_around(model, {"first": place.right, "second": place.chosen}, [place.right])
    return section._replace(
        nodes=section.nodes | own | set(map(model.check_node, checks)),
        number=number,
        anchor=model.check_node((checks or beside)[0]) if checks or beside else wrong[0],
        gist=_gist(diagnosis, place, clues, regrets) if number <= _MOST_GISTS else "",
    )


def _regrets(diagnosis: Diagnosis) -> list[str]:
    """What is to be said if a post-processor had a right answer, and gave it up."""
    trace, reference = diagnosis.failure.timeline.trace, diagnosis.reference
    return [
        step.regret
        for step in trace.answer.steps
        if step.regret
        and step.estimate is not None
        and reference is not None
        and is_harmless(trace.model, reference ^ step.estimate)
    ]


def _gist(diagnosis: Diagnosis, place: Place, clues: list[str], regrets: list[str]) -> str:
    """Why it goes wrong here, in a few sentences."""
    if torn := place.torn:
        right, chosen = (
            np.where(torn.first == torn.second, each, 0) for each in (place.right, place.chosen)
        )
        if not (right.any() or chosen.any()):
            return torn.gist
        return f"{torn.gist} Apart from these, it {_mistake(diagnosis, right, chosen, 4)}."
    if place.unexplained:
        return " ".join(clues[:2])
    told = (each.gist for each in place.findings if isinstance(each, Rivals | Logical | Confusion))
    return " ".join([*clues[:1], *dict.fromkeys(told), *regrets])


def _clues_at(diagnosis: Diagnosis, place: Place) -> list[Clue]:
    found = hidden_fault(diagnosis.failure, place), decoy(diagnosis.failure, place)
    return [] if place.torn else [clue for clue in found if clue]


def _close_look(diagnosis: Diagnosis, place: Place, clues: list[Clue]) -> Section:
    """The clues of a place that is too large to take in, with only the true faults behind them."""
    model, truth = diagnosis.failure.model, diagnosis.failure.truth
    assert truth is not None
    checks = {check for clue in clues for check in clue.checks}
    causes, chosen = np.zeros_like(truth), np.zeros_like(truth)
    near = faults_on(model, truth, checks)
    causes[near] = truth[near]
    titles = []
    for clue in clues:
        if truth[clue.variable]:
            titles.append(f"how {clue.term} hides")
        else:
            titles.append(f"why {clue.term} looks guilty")
            chosen[clue.variable] = place.chosen[clue.variable]
    title, sentences = f"A close look: {listing(titles)}", [clue.sentence for clue in clues]
    section = section_of(diagnosis, title, sentences, {"first": causes, "second": chosen})
    variables = np.flatnonzero(causes | chosen).tolist()
    return section._replace(nodes=frozenset([*variables, *map(model.check_node, checks)]))


def _is_tangle(place: Place) -> bool:
    """Whether a place has wrong and missed faults, and too many to name in a title."""
    sizes = np.count_nonzero(place.right), np.count_nonzero(place.chosen)
    return bool(min(sizes) > 1 and max(sizes) > MOST_IN_TITLE)


def _title(diagnosis: Diagnosis, place: Place, rival: str) -> str:
    if torn := place.torn:
        first, second = (_named(diagnosis, each) for each in (torn.first, torn.second))
        return f"Torn between (A) {first} and ({rival}) {second}"
    right, chosen = (_named(diagnosis, each) for each in (place.right, place.chosen))
    missed, own = np.count_nonzero(place.right), np.count_nonzero(place.chosen)
    if _is_tangle(place):
        return f"Chose {own} faults ({rival}) instead of the {missed} of (A)"
    if not missed:
        return f"Added ({rival}) {chosen}"
    if own:
        return f"Chose ({rival}) {chosen} instead of (A) {right}"
    return f"{'Left out' if diagnosis.failure.truth is None else 'Missed'} (A) {right}"


def _best_belief(place: Place) -> str:
    """The end of the title of a place where BP only misses faults."""
    if (thin := place.thin) is None or place.chosen.any():
        return ""
    beliefs = [thin.beliefs[variable] for variable in np.flatnonzero(thin.missed).tolist()]
    return f", believed {'only' if len(beliefs) == 1 else 'at most'} {percent(max(beliefs))}"


def _named(diagnosis: Diagnosis, values: Paulis) -> str:
    """Faults for a title. A circuit's fault that stands alone is called what it is."""
    model, hit = diagnosis.failure.model, np.flatnonzero(values).tolist()
    terms = operator(model, values, MOST_IN_TITLE)
    return f"{terms}{what_it_is(model, hit[0])}" if len(hit) == 1 else terms


def _mistake(diagnosis: Diagnosis, right: Paulis, chosen: Paulis, most: int) -> str:
    verbs = ("missed", "wrongly chose")
    if diagnosis.failure.truth is None:
        verbs = ("left out", "chose")
    parts = [
        f"{verb} {operator(diagnosis.failure.model, values, most)}"
        for verb, values in zip(verbs, (right, chosen), strict=True)
        if values.any()
    ]
    return " and ".join(parts)


def _harmless_section(diagnosis: Diagnosis) -> Section:
    assert diagnosis.reference is not None
    model, change = diagnosis.failure.model, diagnosis.harmless
    right = np.where(change > 0, diagnosis.reference, 0)
    ours, theirs = (operator(model, each, MOST_LISTED) for each in (right ^ change, right))
    sentence = f"It has {ours} in place of {theirs}. One correction serves both."
    shown: Drawing = {"first": right, "second": right ^ change}
    return section_of(diagnosis, "Other differences do no harm", [sentence], shown, listed=False)


def _ending_section(diagnosis: Diagnosis) -> Section:
    """How BP's stalled run ended as a whole."""
    failure, model = diagnosis.failure, diagnosis.failure.model
    sentences = [finding.sentence for finding in diagnosis.ending]
    title = f"BP stopped with {counted(failure.unexplained.size, model.check_noun)} unexplained"
    for finding in diagnosis.ending:
        if isinstance(finding, Oscillation):
            title = f"BP's decisions oscillate with period {len(finding.states)}"
        elif isinstance(finding, FixedPoint):
            title = "BP is stuck at a fixed point"
    if not any(isinstance(each, FixedPoint) for each in diagnosis.ending):
        left = check_names(model, tuple(failure.unexplained.tolist()))
        iterations = counted(failure.timeline.trace.answer.run.final.number, "iteration")
        sentences.insert(0, f"After {iterations}, its decision leaves {left} unexplained.")
    shown = diagnosis.ending[0].shown if diagnosis.ending else {}
    return section_of(diagnosis, title, sentences, shown, listed=False)


def _replaced_stall_section(diagnosis: Diagnosis) -> Section:
    """Where BP stalled before the final answer. Its rival is (C), since (B) is that answer."""
    stalls, timeline = diagnosis.stalls[:_MOST_STALLS], diagnosis.failure.timeline
    told = ["This is BP's last decision, which the final answer replaces."]
    for place in stalls:
        sentences = (f.told("C") if isinstance(f, Rivals) else f.sentence for f in place.findings)
        told.append(" ".join([f"{_title(diagnosis, place, 'C')}.", *sentences]))
    if more := len(diagnosis.stalls) - len(stalls):
        told.append(f"It stalled in {counted(more, 'more place')}.")
    told += _ending_section(diagnosis).sentences
    ((cause, count),) = Counter(place.cause for place in diagnosis.stalls).most_common(1)
    title = f"Why BP stalled: {STALL_CAUSES[cause]}"
    if count < len(diagnosis.stalls):
        title += f", in {count} of {len(diagnosis.stalls)} places"
    drawing = merged([place.shown for place in stalls])
    section = section_of(diagnosis, title, told, drawing, listed=False, rival="C")
    return section._replace(
        step=timeline.end_of(timeline.iterations_of(timeline.trace.answer.run)[-1])
    )
