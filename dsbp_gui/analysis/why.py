"""The answer to Why?, for the window, the command line and Python alike.

First comes one sentence on whose fault it is and why, then the evidence, then the remedy.
"""

from collections import Counter
from typing import NamedTuple

from dsbp_gui.analysis.blame import (
    Blame,
    Ruling,
    approximation_note,
    leads,
    opening,
    prospect_clause,
    ruling_on,
)
from dsbp_gui.analysis.diagnosis import Diagnosis, diagnosis_of
from dsbp_gui.analysis.failure import FailureAnalysis
from dsbp_gui.analysis.findings import Oscillation
from dsbp_gui.analysis.outcome import outcome_of
from dsbp_gui.analysis.place_evidence import place_sections
from dsbp_gui.analysis.places import STALL_CAUSES
from dsbp_gui.analysis.remedies import Remedy, remedies
from dsbp_gui.analysis.section import Section
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.analysis.weighing_evidence import weighing_section
from dsbp_gui.decoding.audit.stage import audited_run
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.faults import Observed, Truth
from dsbp_gui.models.judging import is_harmless, predicted
from dsbp_gui.models.phrases import operator


class Advice(NamedTuple):
    sentence: str
    remedy: Remedy | None = None


class Why(NamedTuple):
    """The whole answer, in the order in which it is read."""

    headline: str
    notes: tuple[str, ...]  # how the decoding ended, and what to bear in mind
    sections: tuple[Section, ...]
    advice: Advice
    blame: Blame | None  # None if there is no telling

    @property
    def text(self) -> str:
        evidence = (section.text for section in self.sections)
        return "\n".join(
            filter(None, [self.headline, *self.notes, *evidence, self.advice.sentence])
        )


def why(trace: Trace, truth: Truth, checkpoint: Checkpoint = never_cancel) -> Why:
    diagnosis = diagnosis_of(FailureAnalysis(Timeline(trace), truth))
    ruling = ruling_on(trace, truth, checkpoint)
    return answer_from(diagnosis, ruling, advice_on(diagnosis, ruling, checkpoint))


def answer_from(diagnosis: Diagnosis, ruling: Ruling | None, advice: Advice | None) -> Why:
    """The answer so far. The ruling and the advice take a while, and are None until they come."""
    failure, trace = diagnosis.failure, diagnosis.failure.timeline.trace
    outcome = outcome_of(trace, failure.known)
    if failure.failed:
        headline = _headline(diagnosis, ruling) if ruling else "Asking the best decoder…"
        notes = [f"{outcome.headline}."]
        if (run := audited_run(trace)) and run.examination.first:
            notes.insert(0, "This run is not sound BP, so look at its first difference too.")
        if merit := _merit_of_estimate(failure):
            notes.append(
                f"Its estimate {merit}, but one that does not explain the syndrome counts as a "
                "failure."
            )
        notes += [_reference_note(diagnosis), failure.model.words.notation]
        notes.append(approximation_note(failure.model))
        advice = advice or Advice("Trying other decoders…" if ruling else "")
    elif failure.truth is not None and not (failure.truth.any() or trace.result.values.any()):
        headline, notes = "There is no error yet.", []
    else:
        headline = f"{outcome.headline}."
        notes = [outcome.explanation, _first_try_note(failure)]
    sections = list(place_sections(diagnosis))
    if failure.failed and ruling and ruling.weighing and ruling.weighing.right:
        sections.append(weighing_section(diagnosis, ruling.weighing))
    return Why(
        headline,
        tuple(filter(None, notes)),
        tuple(sections),
        advice or Advice(""),
        ruling.blame if ruling else None,
    )


def advice_on(
    diagnosis: Diagnosis, ruling: Ruling, checkpoint: Checkpoint = never_cancel
) -> Advice:
    failure, trace = diagnosis.failure, diagnosis.failure.timeline.trace
    # A change of our settings is no remedy for someone else's decoder.
    if not failure.failed or audited_run(trace):
        return Advice("")
    if ruling.blame in ("noise", "toss-up"):
        cure = "Less noise or a stronger code would help."
        if _hangs_on_a_measurement(diagnosis, ruling):
            cure = (
                "From one noisy measurement, data errors and wrong readings look alike here. "
                "Redundant checks or more cycles help to tell them apart."
            )
        return Advice(f"A decoder can get this right only by luck. {cure}")
    if failure.known is not None:
        remedy = next(remedies(trace, failure.known, checkpoint), None)
        if remedy:
            hedge = "" if ruling.blame else ", perhaps by luck"
            return Advice(f"Tried on this shot: {remedy.name} corrects it{hedge}.", remedy)
    if diagnosis.ruled_out and diagnosis.ruled_out.needs_eps_s:
        return Advice("Give syndrome errors a prior ε_S above 0.")
    if ruling.blame == "prior":
        return Advice("Give a prior above 0 to all that can happen.")
    if failure.known is None:
        return Advice("OSD would explain the syndrome.", Remedy("OSD", {"osd": True}))
    return Advice("No other schedule or preset corrects this shot either.")


def _hangs_on_a_measurement(diagnosis: Diagnosis, ruling: Ruling) -> bool:
    """Whether the best wrong answer is wrong about a flip that must be got exactly right."""
    rival = ruling.weighing.rival if ruling.weighing else None
    if rival is None or diagnosis.reference is None:
        return False
    return bool((rival.member != diagnosis.reference)[diagnosis.failure.model.must_vanish].any())


def _headline(diagnosis: Diagnosis, ruling: Ruling) -> str:
    trace, weighing = diagnosis.failure.timeline.trace, ruling.weighing
    who = trace.answer.decoder
    if ruling.blame == "prior" and diagnosis.ruled_out:
        return (
            f"The prior's fault: it {diagnosis.ruled_out.clause}, so no decoder that trusts it "
            "can find what happened."
        )
    if weighing is None:
        return f"Cannot tell whose fault without the true error: {_mishap(diagnosis, 'BP')}."
    if ruling.blame == "decoder":
        hedge = "" if weighing.method == "exact" else "Probably "
        if hedge and who.startswith("The "):
            who = f"the {who[4:]}"
        right, answered, clause = weighing.right, weighing.answered, prospect_clause(weighing)
        if right and answered:
            clause = f"the right one {leads(weighing, right, answered)}"
        return f"{hedge}{who}'s fault: {_mishap(diagnosis, 'it')}, though {clause}."
    start = "Cannot tell whose fault"
    if ruling.blame:
        start = opening(weighing, "A toss-up" if ruling.blame == "toss-up" else "Lost anyway")
    stall = "" if trace.result.converged else f"{_mishap(diagnosis, 'the decoder')}, but "
    rival, is_third = weighing.rival, False
    if rival and trace.result.converged:
        is_third = not is_harmless(trace.model, rival.member ^ trace.result.values)
    wrong = "another wrong answer" if is_third else "a wrong answer"
    return f"{start}: {stall}{prospect_clause(weighing, wrong)}."


def _mishap(diagnosis: Diagnosis, subject: str) -> str:
    """What the decoder did, as a clause."""
    failure, trace = diagnosis.failure, diagnosis.failure.timeline.trace
    if trace.tally:
        return "its tries favoured a wrong answer"
    if trace.result.converged:
        if trace.result.used_osd:
            return "BP stalled and OSD picked a wrong answer"
        return f"{subject} settled on a wrong answer"
    stalls = [
        place for place in diagnosis.places if place.unexplained and place.cause in STALL_CAUSES
    ]
    if diagnosis.stalls or not (failure.stalled and stalls):
        return "its answer does not explain the syndrome"
    ((cause, count),) = Counter(place.cause for place in stalls).most_common(1)
    is_split = cause == "split" and count == len(stalls)
    if not is_split and any(isinstance(each, Oscillation) for each in diagnosis.ending):
        return f"{subject} stalled, going round the same few decisions"
    if len(stalls) == 1:
        return f"{subject} stalled, {STALL_CAUSES[cause]}"
    if 2 * count <= len(stalls):
        return f"{subject} stalled in {len(stalls)} places"
    how_many = "each time" if count == len(stalls) else "mostly"
    return f"{subject} stalled in {len(stalls)} places, {how_many} {STALL_CAUSES[cause]}"


def _merit_of_estimate(failure: FailureAnalysis) -> str:
    """What an estimate that leaves checks unexplained gets right all the same."""
    model, known, result = failure.model, failure.known, failure.timeline.trace.result
    if known is None or result.converged:
        return ""
    if model.names_observables and model.observables.rows:
        true = known if isinstance(known, Observed) else predicted(model, model.values(known))
        return "predicts the observables rightly" if predicted(model, result.values) == true else ""
    if failure.truth is None or model.lasting(failure.truth ^ result.values).any():
        return ""
    return "would undo every data error"


def _first_try_note(failure: FailureAnalysis) -> str:
    """What an ensemble that got it right owes to its further tries."""
    trace = failure.timeline.trace
    if not trace.tally or failure.known is None:
        return ""
    first = trace.tally.tries[0].stage
    if first.is_solution and is_harmless(trace.model, first.values ^ trace.result.values):
        return ""
    return (
        "The first try alone would have failed. The others start from jittered priors, each "
        "times a random factor, and so find other solutions."
    )


def _reference_note(diagnosis: Diagnosis) -> str:
    """What (A) stands for."""
    failure, reference = diagnosis.failure, diagnosis.reference
    if reference is None:
        return ""
    if failure.truth is not None:
        return (
            "(A) is what really happened." if any(p.right.any() for p in diagnosis.places) else ""
        )
    merit = "explains the syndrome" if failure.known is None else "gives the right observables"
    return (
        f"The true faults are unknown. (A) is taken from a guess that {merit}: "
        f"{operator(failure.model, reference, 8)}."
    )
