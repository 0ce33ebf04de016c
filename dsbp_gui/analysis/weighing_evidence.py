"""The section of Why? that says by how much the best decoder wins or loses, and what it counts."""

import numpy as np

from dsbp_gui.analysis.best_decoder import Weighing
from dsbp_gui.analysis.blame import odds
from dsbp_gui.analysis.diagnosis import Diagnosis
from dsbp_gui.analysis.findings import Drawing
from dsbp_gui.analysis.places import separate_parts
from dsbp_gui.analysis.section import MOST_IN_TITLE, Section, section_of
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.models.judging import is_harmless
from dsbp_gui.models.phrases import likelier, operator, prior_gap
from dsbp_gui.wording import capitalised, percent, times

_TITLE = "How the best decoder weighs it"
_TOO_WIDE = "This graph has too many errors to add up"
_SCOPES = {
    "exact": "It adds up every error that gives this syndrome, by the correction that it needs",
    "nearby": f"{_TOO_WIDE}, so this adds up those near the truth and the ensemble's answers",
    "tally": f"{_TOO_WIDE}, so this adds up the truth and the ensemble's answers",
}
_SAME_ODDS = 0.05  # as a difference of logarithms


def weighing_section(diagnosis: Diagnosis, weighing: Weighing) -> Section:
    section = _figures_section(diagnosis, weighing)
    # Where the section draws another error as (A), the two are called by words.
    names = ("(A)", "(B)")
    if not section.shows_reference:
        is_known = diagnosis.failure.truth is not None
        names = ("the truth" if is_known else "the guess", "the decoder's answer")
    if reconciled := _odds_alone(diagnosis, weighing, names):
        return section._replace(sentences=(*section.sentences, reconciled), gist=reconciled)
    return section


def _figures_section(diagnosis: Diagnosis, weighing: Weighing) -> Section:
    right, answered = weighing.right, weighing.answered
    assert right is not None
    wins = weighing.prospect == "wins"
    other = (answered or weighing.rival) if wins else (weighing.rival or answered)
    figures = f"the right answer gets {percent(right.chance)}"
    if other:
        is_ours = _is_answer(diagnosis, other.member)
        whose = "the decoder's" if is_ours else "the likeliest wrong one"
        figures += f", and {whose} {percent(other.chance)}"
    elif weighing.method != "exact":
        figures = "they all need the right correction"
    sentences = [f"{_SCOPES[weighing.method]}. {capitalised(figures)}."]
    if wins and not answered:
        gain = np.log(right.chance / right.member_chance) if right.member_chance else 0.0
        if times(gain) != "1":
            sentences.append(
                f"Equivalent errors add up: together they are {likelier(gain)} as the "
                "likeliest alone."
            )
        title = "The best decoder weighs whole errors, where BP decides each node alone"
        return section_of(diagnosis, title, sentences, {})
    if other is None:
        return section_of(diagnosis, _TITLE, sentences, {})
    if wins:
        return _overlooked_section(diagnosis, right.member, sentences)
    return _rival_section(diagnosis, other.member, sentences, loses=weighing.prospect == "loses")


def _is_answer(diagnosis: Diagnosis, values: Paulis) -> bool:
    """Whether these faults need the same correction as the decoder's answer."""
    trace = diagnosis.failure.timeline.trace
    return trace.result.converged and is_harmless(trace.model, values ^ trace.result.values)


def _odds_alone(diagnosis: Diagnosis, weighing: Weighing, names: tuple[str, str]) -> str:
    """Why the odds of whole classes are not those of (A) against (B), where they differ."""
    right, answered, reference = weighing.right, weighing.answered, diagnosis.reference
    if right is None or answered is None or reference is None:
        return ""
    trace = diagnosis.failure.timeline.trace
    with np.errstate(divide="ignore", invalid="ignore"):  # the prior may rule out either
        alone = prior_gap(trace.log_priors, trace.result.values, reference ^ diagnosis.harmless)
        together = np.log(right.chance) - np.log(answered.chance)
    if not np.isfinite(alone):
        return ""
    if weighing.method == "tally":  # which has no odds of classes to give
        return f"Alone, {_contest(alone, *names)}."
    if not abs(together - alone) > _SAME_ODDS:
        return ""
    counted = "all the errors" if weighing.method == "exact" else "the likely errors"
    return (
        f"Alone, {_contest(alone, *names)}. Counting {counted} that need the same correction "
        f"as each, {_contest(together, *names)}."
    )


def _contest(gap: float, first: str, second: str) -> str:
    """Which is likelier, given the logarithm of the first one's chance over the second's."""
    more, less = (first, second) if gap > 0 else (second, first)
    if not np.isfinite(gap):
        return f"{more} is far likelier"
    if times(abs(gap)) == "1":
        return f"{first} and {second} are equally likely"
    return f"{more} is {likelier(abs(gap))} as {less}"


def _rival_section(
    diagnosis: Diagnosis, rival: Paulis, figures: list[str], *, loses: bool
) -> Section:
    """The wrong answer that beats the right one, or comes close."""
    model, reference = diagnosis.failure.model, diagnosis.reference
    assert reference is not None
    if _is_answer(diagnosis, rival):
        title = "The best decoder makes the same mistake" if loses else _TITLE
        return section_of(diagnosis, title, figures, {})
    parts = separate_parts(model, reference ^ rival)
    change = np.bitwise_xor.reduce([part for part in parts if not is_harmless(model, part)])
    first = np.where(change > 0, reference, 0)
    second = first ^ change
    is_told = any(
        np.array_equal(place.shown["first"] ^ place.shown["second"], change)
        for place in diagnosis.places
    )
    letter, true, wrong = "B" if is_told else "C", operator(model, first), operator(model, second)
    sentence = (
        f"Where they differ, that wrong answer has ({letter}) {wrong} in place of (A) {true}."
    )
    size = np.count_nonzero(second)
    named = f"({letter}) {wrong}" if size <= MOST_IN_TITLE else f"{size} faults ({letter})"
    title = f"The wrong answer that rivals the right one has {named}"
    if loses:
        title = f"The best decoder is wrong too: it chooses {named}"
    if not is_told and diagnosis.failure.answered_wrongly:
        title += ", a third answer"
    shown: Drawing = {"first": first, "second": second}
    return section_of(
        diagnosis, title, [*figures, sentence], shown, listed=not is_told, rival=letter
    )


def _overlooked_section(diagnosis: Diagnosis, right: Paulis, figures: list[str]) -> Section:
    """What the best decoder counted and this one did not, where this one answered wrongly."""
    trace = diagnosis.failure.timeline.trace
    model, estimate = trace.model, trace.result.values
    own, other = (trace.log_priors[np.arange(model.variables), v].sum() for v in (right, estimate))
    if not own - other > _SAME_ODDS:
        sentence = (
            "No right error that it counted is alone clearly likelier than the decoder's answer. "
            "The right answer wins because its equivalent errors add up to more, which BP does "
            "not count."
        )
        title = "The best decoder wins by adding up equivalent errors"
        return section_of(diagnosis, title, [*figures, sentence], {})
    better, chosen = (np.where(right != estimate, v, 0) for v in (right, estimate))
    with_faults = f", with {operator(model, better, 8)}," if better.any() else ""
    gain = odds(1.0, float(np.exp(other - own)))
    sentence = (
        f"The decoder overlooked a right error{with_faults} that alone is {gain} as its answer."
    )
    if diagnosis.reference is None or np.array_equal(right, diagnosis.reference):
        return section_of(diagnosis, _TITLE, [*figures, sentence], {})
    title = "It overlooked a likelier error, which needs the right correction"
    shown: Drawing = {"first": better, "second": chosen}
    section = section_of(diagnosis, title, [sentence, *figures], shown, listed=False)
    return section._replace(shows_reference=False)
