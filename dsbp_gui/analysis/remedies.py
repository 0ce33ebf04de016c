"""Changes of the decoder that correct a shot. Each is tried on it."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from dsbp_gui.analysis.diagnosis import follows_eps_s
from dsbp_gui.analysis.failure import ruled_out
from dsbp_gui.decoding.settings import PRESETS, SCHEDULES, SUM_PRODUCT
from dsbp_gui.decoding.trace import Trace, decode_one
from dsbp_gui.errors import Checkpoint, never_cancel
from dsbp_gui.models.faults import Faults, Observed
from dsbp_gui.models.judging import verdict_on


class Remedy(NamedTuple):
    name: str
    changes: dict[str, Any]


def remedies(
    trace: Trace, truth: Faults | Observed, checkpoint: Checkpoint = never_cancel
) -> Iterator[Remedy]:
    """The remedies that work on this very shot, the simplest first."""
    tried = {trace.settings}
    for idea in _ideas(trace, truth):
        checkpoint()
        if (settings := replace(trace.settings, **idea.changes)) not in tried:
            tried.add(settings)
            result = decode_one(trace.model, trace.syndrome, settings, checkpoint)
            verdict = verdict_on(trace.model, truth, result.values, converged=result.converged)
            if verdict and verdict.is_success:
                yield idea


def _ideas(trace: Trace, truth: Faults | Observed) -> Iterator[Remedy]:
    model, own = trace.model, trace.settings
    if isinstance(truth, Faults) and not own.eps_s:
        is_barred = ruled_out(trace.log_priors, model.values(truth))
        if np.any(follows_eps_s(model) & is_barred):
            doubting = {"eps_s": own.eps_d}
            yield Remedy(f"DS-BP4 with ε_S = {own.eps_d:g}", doubting)
            yield Remedy(f"DS-BP4 + OSD with ε_S = {own.eps_d:g}", doubting | {"osd": True})
            return
    if own.rule == "min-sum":
        yield Remedy("the sum-product rule", SUM_PRODUCT)
    if not trace.answer.run.is_solution:  # OSD has no say once BP has converged
        yield Remedy(PRESETS["osd"].title, PRESETS["osd"].changes)
    for schedule in SCHEDULES:
        yield Remedy(f"the {schedule} schedule", {"schedule": schedule})
    yield Remedy("the ensemble", PRESETS["ensemble"].changes)
    yield Remedy(PRESETS["memory"].title, PRESETS["memory"].changes)
