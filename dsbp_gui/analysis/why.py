"""The answer to Why? as text, for the command line and for Python."""

from contextlib import suppress
from typing import NamedTuple

from dsbp_gui.analysis.blame import Blame, judgement
from dsbp_gui.analysis.diagnosis import diagnose
from dsbp_gui.analysis.outcome import outcome_of
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.models.faults import Truth


class Why(NamedTuple):
    text: str
    blame: Blame | None  # None if there is no telling


def why(trace: Trace, truth: Truth, checkpoint: Checkpoint = never_cancel) -> Why:
    outcome, blame = outcome_of(trace, truth), None
    lines = [f"{outcome.headline}. {outcome.explanation}"]
    if truth is not None:
        with suppress(InputError):  # the graph is too wide, or the prior allows no explanation
            best = judgement(trace, truth, checkpoint)
            blame = best.blame
            lines.append(best.sentence)
    lines += [finding.sentence for finding in diagnose(trace, truth)]
    return Why("\n".join(lines), blame)
