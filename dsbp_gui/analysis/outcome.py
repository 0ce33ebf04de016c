"""The end of a decoding in plain words."""

from collections.abc import Mapping
from dataclasses import dataclass

from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.trace import Trace, decode_one
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.faults import Faults, Observed, Truth
from dsbp_gui.models.judging import Verdict, judge, predicted, verdict_on
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import operator
from dsbp_gui.models.syndromes import observed_text
from dsbp_gui.wording import counted

_MOST_TERMS = 24
_NOT_CONVERGED = "No estimate explained the syndrome within the limit."
_RESIDUAL = "Data and syndrome errors were confused: what is left over would still light a check."
_UNKNOWN = "The true error is unknown, so nothing shows whether this estimate would correct it."
_RIGHT_OBSERVABLES = "The faults themselves are unknown, but the observables are predicted rightly."


@dataclass(frozen=True)
class Outcome:
    verdict: Verdict | None  # None where it cannot be known
    title: str
    effort: str  # such as "after 3 iterations"
    explanation: str
    operators: Mapping[str, str]  # the error, the estimate and what is left over

    @property
    def headline(self) -> str:
        return f"{self.title} {self.effort}"


def outcome_of(trace: Trace, truth: Truth) -> Outcome:
    model, result, words = trace.model, trace.result, trace.model.words
    verdict = verdict_on(model, truth, result.values, converged=result.converged)
    title, explanation = {
        Verdict.CORRECTED: ("Corrected", words.corrected),
        Verdict.DEGENERATE: (words.degenerate_title, words.degenerate),
        Verdict.LOGICAL: (words.logical_title, words.logical),
        Verdict.RESIDUAL: ("Residual error", _RESIDUAL),
        Verdict.NOT_CONVERGED: ("Not converged", _NOT_CONVERGED),
        None: ("Syndrome explained", _UNKNOWN),
    }[verdict]
    if verdict is Verdict.CORRECTED and isinstance(truth, Observed):
        explanation = _RIGHT_OBSERVABLES
    elif verdict is Verdict.CORRECTED and not model.lasting(result.values).any():
        explanation = words.idle
    effort = f"after {counted(result.iterations, 'iteration')}"
    if not trace.answer.run.has_beliefs:
        effort = "by the recorded answer"
    elif trace.answer.reason:
        effort = f"{trace.answer.reason}, {effort}"
    return Outcome(verdict, title, effort, explanation, _operators(model, truth, result.values))


def _operators(model: FaultModel, truth: Truth, estimate: Paulis) -> dict[str, str]:
    found = {"estimate": operator(model, estimate, _MOST_TERMS)}
    if isinstance(truth, Faults):
        values = model.values(truth)
        found = {"error": operator(model, values, _MOST_TERMS), **found}
        if model.names_observables:
            truth = predicted(model, values)
        else:
            left = model.lasting(values ^ estimate)
            found["left over"] = (
                operator(model, left, _MOST_TERMS, lasting=True) if left.any() else "nothing"
            )
    if model.names_observables and model.observables.rows:
        found["predicted flips"] = observed_text(predicted(model, estimate))
    if isinstance(truth, Observed) and model.observables.rows:
        found["true flips"] = observed_text(truth)
    return found


def verdict_for(
    model: FaultModel,
    faults: Faults,
    settings: DecoderSettings,
    checkpoint: Checkpoint = never_cancel,
) -> Verdict:
    truth = model.values(faults)
    result = decode_one(model, model.syndrome(truth), settings, checkpoint)
    return judge(model, truth, result.values, converged=result.converged)


def shrink(
    model: FaultModel,
    faults: Faults,
    settings: DecoderSettings,
    checkpoint: Checkpoint = never_cancel,
) -> Faults:
    """Remove faults for as long as the decoder still fails, until no single one can go."""
    while True:
        before = faults
        for variable, _ in before.terms:
            if not verdict_for(model, faults.without(variable), settings, checkpoint).is_success:
                faults = faults.without(variable)
        if faults == before:
            return faults
