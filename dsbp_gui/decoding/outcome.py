"""The end of a decoding in plain words."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from dsbp_gui.codes.code import Code
from dsbp_gui.codes.faults import Faults
from dsbp_gui.decoding.narration import operator
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.trace import Trace, decode
from dsbp_gui.decoding.verdicts import Verdict, judge
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.wording import counted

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
    graph, result = trace.graph, trace.result
    estimate = np.concatenate([result.data_error, result.syndrome_error])
    verdict = None if result.converged else Verdict.NOT_CONVERGED
    operators = {"estimate": operator(graph, estimate)}
    if faults is not None:
        error, flips = faults.arrays(graph.code)
        verdict = judge(graph.code, error, result.data_error, converged=result.converged)
        left = error ^ result.data_error
        operators = {
            "error": operator(graph, np.concatenate([error, flips])),
            **operators,
            "left over": operator(graph, left) if left.any() else "nothing",
        }
    title, explanation = _WORDS[verdict]
    if verdict is Verdict.CORRECTED and not result.data_error.any():
        explanation = "There was no data error, and the decoder leaves the qubits alone."
    effort = f"after {counted(result.iterations, 'iteration')}"
    if result.used_osd:
        effort = f"by OSD, {effort}"
    elif result.converged and trace.settings.alpha == "adaptive":
        effort = f"at α = {result.alpha:g}, {effort}"
    return Outcome(verdict, title, effort, explanation, operators)


def verdict_for(code: Code, faults: Faults, settings: DecoderSettings) -> Verdict:
    result = decode(code, faults.syndrome(code), settings)
    return judge(code, faults.arrays(code)[0], result.data_error, converged=result.converged)


def shrink(
    code: Code,
    faults: Faults,
    settings: DecoderSettings,
    checkpoint: Checkpoint = never_cancel,
) -> Faults:
    """Remove faults for as long as the decoder still fails, until no single one can go."""
    while True:
        before = faults
        for fault in (*faults.errors, *faults.flips):
            checkpoint()
            errors = tuple(other for other in faults.errors if other != fault)
            fewer = replace(
                faults, errors=errors, flips=tuple(f for f in faults.flips if f != fault)
            )
            if not verdict_for(code, fewer, settings).is_success:
                faults = fewer
        if faults == before:
            return faults
