"""The end of a decoding in plain words."""

from collections.abc import Mapping
from dataclasses import dataclass

from dsbp_gui.analysis.phrases import operator
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.trace import Trace, decode_one
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.judging import Verdict, judge
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import counted

_MOST_TERMS = 24
_WORDS = {
    Verdict.CORRECTED: ("Corrected", "The estimate is the data error itself."),
    Verdict.DEGENERATE: (
        "Corrected up to a stabilizer",
        "The estimate differs from the error by a stabilizer, which does no harm.",
    ),
    Verdict.LOGICAL: (
        "Logical error",
        "Every check is satisfied, but what is left over changes the encoded state.",
    ),
    Verdict.RESIDUAL: (
        "Residual error",
        "Data and syndrome errors were confused: what is left over would still light a check.",
    ),
    Verdict.NOT_CONVERGED: (
        "Not converged",
        "No estimate explained the syndrome within the limit.",
    ),
    None: (
        "Syndrome explained",
        "The true error is unknown, so nothing shows whether this estimate would correct it.",
    ),
}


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


def outcome_of(trace: Trace, faults: Faults | None) -> Outcome:
    """`faults` is None for a bare syndrome."""
    model, result = trace.model, trace.result
    verdict = None if result.converged else Verdict.NOT_CONVERGED
    operators = {"estimate": operator(model, result.values, _MOST_TERMS)}
    if faults is not None:
        truth = model.values(faults)
        verdict = judge(model, truth, result.values, converged=result.converged)
        left = model.lasting(truth ^ result.values)
        operators = {
            "error": operator(model, truth, _MOST_TERMS),
            **operators,
            "left over": operator(model, left, _MOST_TERMS, lasting=True)
            if left.any()
            else "nothing",
        }
    title, explanation = _WORDS[verdict]
    if verdict is Verdict.CORRECTED and not model.lasting(result.values).any():
        explanation = "There was no data error, and the decoder leaves the qubits alone."
    effort = f"after {counted(result.iterations, 'iteration')}"
    if result.used_osd:
        effort = f"by OSD, {effort}"
    elif result.converged and trace.settings.alpha == "adaptive":
        effort = f"at α = {result.alpha:g}, {effort}"
    return Outcome(verdict, title, effort, explanation, operators)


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
