"""The evidence of Why? in sections: a title to skim, and under it sentences and figures."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsbp_gui.analysis.best_decoder import Weighing
from dsbp_gui.analysis.blame import odds
from dsbp_gui.analysis.diagnosis import Diagnosis
from dsbp_gui.analysis.findings import (
    Drawing,
    FixedPoint,
    Oscillation,
    Role,
    ThinBelief,
    check_names,
    what_it_is,
)
from dsbp_gui.analysis.places import (
    STALL_CAUSES,
    Place,
    hiding_checks,
    nodes_around,
    separate_parts,
)
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.models.judging import is_harmless
from dsbp_gui.models.phrases import likelier, operator, spoken
from dsbp_gui.wording import capitalised, counted, listing, percent, times

_TAGS: dict[Role, str] = {"first": "(A)", "second": "(B)", "suspect": "(?)"}
_TOO_WIDE = "This graph has too many errors to add up"
_MOST_IN_TITLE, _MOST_LISTED, _MOST_STALLS = 6, 40, 5


class FaultRow(NamedTuple):
    tag: str  # as on the graph
    variable: int
    value: int
    term: str
    description: str  # what a circuit's fault is; "" if the term says it all
    prior: float
    belief: float | None  # BP's last, if it was recorded


class Section(NamedTuple):
    """One piece of evidence.

    Attributes:
        shown, nodes: What to mark on the graph for it, and what to close in on.
        number, anchor: If it is a place where the decoding fails, its number from 1 and the node
            that bears that number.
        shows_reference: Whether what it marks as (A) is part of the reference.
        rival: The letter of the explanation that it sets against (A).
    """

    title: str
    sentences: tuple[str, ...]
    faults: tuple[FaultRow, ...]
    shown: Drawing
    nodes: frozenset[int]
    number: int | None = None
    anchor: int | None = None
    shows_reference: bool = True
    rival: str = "B"

    @property
    def heading(self) -> str:
        return f"{self.number}. {self.title}" if self.number else self.title

    @property
    def text(self) -> str:
        lines = [self.heading, *self.sentences]
        for row in self.faults:
            line = f"{row.tag} {row.term}: prior {figure(row.prior)}".strip()
            if row.belief is not None:
                line += f", belief {figure(row.belief)}"
            lines.append(f"{line}; {row.description}" if row.description else line)
        return "\n   ".join(lines)


def sections_of(diagnosis: Diagnosis, weighing: Weighing | None) -> Iterator[Section]:
    for number, place in enumerate(diagnosis.places, 1):
        yield _place_section(diagnosis, place, number)
    if diagnosis.harmless.any():
        yield _harmless_section(diagnosis)
    if diagnosis.failure.stalled:
        yield _stall_section(diagnosis)
    if weighing and weighing.right and diagnosis.failure.failed:
        yield _weighing_section(diagnosis, weighing)


def _section(
    diagnosis: Diagnosis, title: str, sentences: list[str], shown: Drawing, *, listed: bool = True
) -> Section:
    model, others = diagnosis.failure.model, [diagnosis.failure.timeline.trace.result.values]
    if diagnosis.reference is not None:
        others.append(diagnosis.reference)
    faults = tuple(_rows(diagnosis, shown))[:_MOST_LISTED] if listed else ()
    nodes = frozenset(nodes_around(model, shown, others))
    return Section(title, tuple(filter(None, sentences)), faults, shown, nodes)


def _rows(diagnosis: Diagnosis, shown: Drawing) -> Iterator[FaultRow]:
    model, trace = diagnosis.failure.model, diagnosis.failure.timeline.trace
    run, listed = trace.answer.run, set()
    for role in (role for role in _TAGS if role in shown):
        for variable in np.flatnonzero(shown[role]).tolist():
            if (variable, value := int(shown[role][variable])) in listed:
                continue
            listed.add((variable, value))
            term, words = model.term(variable, value), spoken(model, variable, value)
            belief = float(probabilities(run.final.log_beliefs[variable])[value])
            yield FaultRow(
                _TAGS[role],
                variable,
                value,
                term,
                "" if words == term else words,
                float(np.exp(trace.log_priors[variable, value])),
                belief if run.has_beliefs else None,
            )


def _place_section(diagnosis: Diagnosis, place: Place, number: int) -> Section:
    model, trace = diagnosis.failure.model, diagnosis.failure.timeline.trace
    sentences = [finding.sentence for finding in place.findings]
    if place.unexplained:
        left = check_names(model, place.unexplained, _MOST_LISTED)
        sentences.insert(0, f"{_mistake(diagnosis, place)}, which leaves {left} unexplained.")
    elif max(np.count_nonzero(place.right), np.count_nonzero(place.chosen)) > _MOST_IN_TITLE:
        sentences.insert(0, f"{_mistake(diagnosis, place)}.")
    title = _title(diagnosis, place)
    if not place.torn and (hiding := _hiding(diagnosis, place)):
        title += f", which hide each other on {counted(len(hiding), model.check_noun)}"
        sentences.insert(
            1,
            f"True faults cancel each other on {check_names(model, hiding)}, so nothing shows "
            "there.",
        )
    if number == 1 and diagnosis.reference is not None:
        sentences += (
            step.regret
            for step in trace.answer.steps
            if step.estimate is not None and is_harmless(model, diagnosis.reference ^ step.estimate)
        )
    section = _section(diagnosis, title, sentences, place.shown)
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
    )


def _hiding(diagnosis: Diagnosis, place: Place) -> tuple[int, ...]:
    """Where the true faults of a tangled place cancel, which is what makes them hard to find."""
    failure = diagnosis.failure
    if failure.truth is None or not _is_tangle(place):
        return ()
    return hiding_checks(failure.model, place.right, failure.timeline.trace.syndrome)


def _is_tangle(place: Place) -> bool:
    """Whether a place has wrong and missed faults, and too many to name in a title."""
    sizes = np.count_nonzero(place.right), np.count_nonzero(place.chosen)
    return bool(min(sizes) > 1 and max(sizes) > _MOST_IN_TITLE)


def _title(diagnosis: Diagnosis, place: Place) -> str:
    if torn := place.torn:
        first, second = (_named(diagnosis, each) for each in (torn.first, torn.second))
        return f"Torn between (A) {first} and (B) {second}"
    right, chosen = (_named(diagnosis, each) for each in (place.right, place.chosen))
    if _is_tangle(place):
        own, others = np.count_nonzero(place.chosen), np.count_nonzero(place.right)
        return f"Chose {own} faults (B) instead of the {others} of (A)"
    if not place.right.any():
        return f"Added (B) {chosen}"
    if place.chosen.any():
        return f"Chose (B) {chosen} instead of (A) {right}"
    title = f"{'Left out' if diagnosis.failure.truth is None else 'Missed'} (A) {right}"
    for thin in (each for each in place.findings if isinstance(each, ThinBelief)):
        beliefs = [thin.beliefs[variable] for variable in np.flatnonzero(thin.missed).tolist()]
        title += f", believed {'only' if len(beliefs) == 1 else 'at most'} {percent(max(beliefs))}"
    return title


def _named(diagnosis: Diagnosis, values: Paulis) -> str:
    """Faults for a title. A circuit's fault that stands alone is called what it is."""
    model, hit = diagnosis.failure.model, np.flatnonzero(values).tolist()
    terms = operator(model, values, _MOST_IN_TITLE)
    return f"{terms}{what_it_is(model, hit[0])}" if len(hit) == 1 else terms


def _mistake(diagnosis: Diagnosis, place: Place) -> str:
    verbs = ("missed", "wrongly chose")
    if diagnosis.failure.truth is None:
        verbs = ("left out", "chose")
    parts = [
        f"{verb} {operator(diagnosis.failure.model, values, _MOST_LISTED)}"
        for verb, values in zip(verbs, (place.right, place.chosen), strict=True)
        if values.any()
    ]
    return f"It {' and '.join(parts)}"


def _harmless_section(diagnosis: Diagnosis) -> Section:
    assert diagnosis.reference is not None
    model, change = diagnosis.failure.model, diagnosis.harmless
    right = np.where(change > 0, diagnosis.reference, 0)
    ours, theirs = (operator(model, each, _MOST_LISTED) for each in (right ^ change, right))
    sentence = f"It has {ours} in place of {theirs}. One correction serves both."
    shown: Drawing = {"first": right, "second": right ^ change}
    return _section(diagnosis, "Other differences do no harm", [sentence], shown, listed=False)


def _stall_section(diagnosis: Diagnosis) -> Section:
    """How BP's run ended; and where it stalled, if that is not told as the places of the answer."""
    failure, model = diagnosis.failure, diagnosis.failure.model
    run = failure.timeline.trace.answer.run
    sentences = [finding.sentence for finding in diagnosis.ending]
    shown = diagnosis.ending[0].shown if diagnosis.ending else {}
    title = f"BP stopped with {counted(failure.unexplained.size, model.check_noun)} unexplained"
    for finding in diagnosis.ending:
        if isinstance(finding, Oscillation):
            title = f"BP's decisions oscillate with period {len(finding.states)}"
        elif isinstance(finding, FixedPoint):
            title = "BP is stuck at a fixed point"
    if not any(isinstance(each, FixedPoint) for each in diagnosis.ending):
        left = check_names(model, tuple(failure.unexplained.tolist()))
        iterations = counted(run.final.number, "iteration")
        sentences.insert(0, f"After {iterations}, its decision leaves {left} unexplained.")
    if not diagnosis.stalls:
        return _section(diagnosis, title, sentences, shown, listed=False)
    told, drawing = ["This is BP's last decision, which the final answer replaces."], Drawing()
    for place in diagnosis.stalls[:_MOST_STALLS]:
        told.append(
            " ".join([f"{_title(diagnosis, place)}.", *(f.sentence for f in place.findings)])
        )
        drawing = merged([drawing, place.shown])
    if (more := len(diagnosis.stalls) - _MOST_STALLS) > 0:
        told.append(f"It stalled in {counted(more, 'more place')}.")
    causes = dict.fromkeys(STALL_CAUSES[place.cause] for place in diagnosis.stalls)
    title = f"Why BP stalled: {listing(causes)}"
    return _with_third(_section(diagnosis, title, [*told, *sentences], drawing, listed=False))


def _with_third(section: Section) -> Section:
    """The section with its rival called (C), since (B) belongs to the numbered places."""
    return section._replace(
        sentences=tuple(each.replace("(B)", "(C)") for each in section.sentences),
        faults=tuple(row._replace(tag=row.tag.replace("B", "C")) for row in section.faults),
        rival="C",
    )


def _weighing_section(diagnosis: Diagnosis, weighing: Weighing) -> Section:
    """By how much the best decoder wins or loses, and what it counts."""
    model, right = diagnosis.failure.model, weighing.right
    assert right is not None
    wins, answered = weighing.prospect == "wins", weighing.answered
    other = (answered or weighing.rival) if wins else (weighing.rival or answered)
    scope = {
        "exact": "It adds up every error that gives this syndrome, by the correction that it needs",
        "nearby": f"{_TOO_WIDE}, so this adds up those near the truth and the ensemble's answers",
        "tally": f"{_TOO_WIDE}, so this adds up the truth and the ensemble's answers",
    }[weighing.method]
    figures = f"the right answer gets {percent(right.chance)}"
    if other:
        whose = "the decoder's" if other is answered else "the likeliest wrong one"
        figures += f", and {whose} {percent(other.chance)}"
    elif weighing.method != "exact":
        figures = "they all need the right correction"
    sentences = [f"{scope}. {capitalised(figures)}."]
    title = "How the best decoder weighs it"
    if wins and not answered:
        gain = np.log(right.chance / right.member_chance) if right.member_chance else 0.0
        if times(gain) != "1":
            sentences.append(
                f"Equivalent errors add up: together they are {likelier(gain)} as the "
                "likeliest alone."
            )
        title = "The best decoder weighs whole errors, where BP decides each node alone"
        return _section(diagnosis, title, sentences, {})
    if other is None:
        return _section(diagnosis, title, sentences, {})
    if wins:
        return _overlooked_section(diagnosis, weighing, sentences)
    assert diagnosis.reference is not None
    parts = separate_parts(model, diagnosis.reference ^ other.member)
    change = np.bitwise_xor.reduce([part for part in parts if not is_harmless(model, part)])
    first = np.where(change > 0, diagnosis.reference, 0)
    true, wrong = (operator(model, each) for each in (first, first ^ change))
    sentences.append(f"That wrong answer has (B) {wrong} in place of (A) {true}.")
    is_told = any(
        np.array_equal(place.shown["first"] ^ place.shown["second"], change)
        for place in diagnosis.places
    )
    if not is_told:
        true, wrong = (operator(model, each, _MOST_IN_TITLE) for each in (first, first ^ change))
        start = "The wrong answer that rivals the right one"
        if weighing.prospect == "loses":
            start = "The likeliest answer is wrong too"
        title = f"{start}: {wrong} instead of {true}"
    shown: Drawing = {"first": first, "second": first ^ change}
    section = _section(diagnosis, title, sentences, shown, listed=not is_told)
    return section if is_told else _with_third(section)


def _overlooked_section(diagnosis: Diagnosis, weighing: Weighing, figures: list[str]) -> Section:
    """What the best decoder counted and this one did not, where this one answered wrongly."""
    trace, right = diagnosis.failure.timeline.trace, weighing.right
    assert right is not None
    model, estimate = trace.model, trace.result.values
    variables, title = np.arange(model.variables), "How the best decoder weighs it"
    own, other = (trace.log_priors[variables, each].sum() for each in (right.member, estimate))
    if not own - other > 0.05:
        sentence = (
            "No right error that it counted is alone clearly likelier than the decoder's answer. "
            "The right answer wins because its equivalent errors add up to more, which BP does "
            "not count."
        )
        return _section(diagnosis, f"{title}: equivalent errors add up", [*figures, sentence], {})
    better, chosen = (np.where(right.member != estimate, v, 0) for v in (right.member, estimate))
    with_faults = f", with {operator(model, better, 8)}," if better.any() else ""
    gain = odds(1.0, float(np.exp(other - own)))
    sentence = (
        f"The decoder overlooked a right error{with_faults} that alone is {gain} as its answer."
    )
    if diagnosis.reference is None or np.array_equal(right.member, diagnosis.reference):
        return _section(diagnosis, title, [*figures, sentence], {})
    title = f"It overlooked another right error, {gain} as its own answer"
    shown: Drawing = {"first": better, "second": chosen}
    section = _section(diagnosis, title, [sentence, *figures], shown, listed=False)
    return section._replace(shows_reference=False)


def figure(probability: float) -> str:
    """A probability in a table of faults, where no chance at all must not pass for a small one."""
    return percent(probability) if probability else "0"


def merged(drawings: list[Drawing]) -> Drawing:
    whole: Drawing = {}
    for drawing in drawings:
        for role, values in drawing.items():
            whole[role] = np.where(values > 0, values, whole.get(role, 0)).astype(np.uint8)
    return whole
