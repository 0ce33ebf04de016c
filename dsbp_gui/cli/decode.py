"""Decode one error, or one measured syndrome."""

import argparse
from pathlib import Path
from typing import Any

import numpy as np

from dsbp_gui.analysis.blame import Judgement, judgement
from dsbp_gui.analysis.diagnosis import diagnose
from dsbp_gui.analysis.outcome import outcome_of
from dsbp_gui.analysis.trace_export import save_trace
from dsbp_gui.analysis.why import why
from dsbp_gui.cli import recorded, shot_options
from dsbp_gui.cli.options import add_code, add_decoder, labelled, model_from, show
from dsbp_gui.codes import bits, pauli
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.decoding.trace import Trace, run_trace
from dsbp_gui.models.faults import Faults, Truth
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.syndromes import syndrome_text
from dsbp_gui.scripting.arguments import shot_workspace


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code(parser)
    shot_options.add_arguments(parser)
    recorded.add_arguments(parser)
    parser.add_argument(
        "--trace", type=Path, metavar="FILE", help="write every message as .csv or .json"
    )
    parser.add_argument(
        "--exact", action="store_true", help="add the best possible answer, if the graph is narrow"
    )
    add_decoder(parser)


def run(options: argparse.Namespace) -> int:
    model = model_from(options)
    settings = shot_options.settings_with_priors(options, model)
    shot_options.require_outputs(options)
    truth: Truth
    if recorded.is_wanted(options):
        events = recorded.events_from(options, model)
        if options.shot is None:
            return recorded.decode_all(options, model, settings, events)
        syndrome, truth = recorded.chosen_shot(options, model, events)
    else:
        syndrome, truth = shot_options.typed_shot(options, model)
    trace = run_trace(model, syndrome, settings)
    best = judgement(trace, truth) if options.exact else None
    if options.trace:
        save_trace(trace, options.trace)
    outcome, answer = outcome_of(trace, truth), why(trace, truth)
    record = _record(trace) | {
        "verdict": outcome.verdict,
        "diagnosis": [finding.kind for finding in diagnose(trace, truth)],
        "why": answer.text,
        "blame": answer.blame,
    }
    fields = {
        "syndrome": record["syndrome"] if model.can.hold_paulis else syndrome_text(model, syndrome),
        **outcome.operators,
        "verdict": outcome.verdict or "unknown",
    }
    lines = [*labelled(fields), answer.text]
    if best:
        record["exact"] = _exact_record(model, best)
        if truth is None or outcome.verdict is None or outcome.verdict.is_success:
            lines.append(best.sentence)  # on a failure, the answer has begun with the blame
        lines += [line for line in best.details if line not in answer.notes]
    show(options, record, lines)
    shot_options.write_outputs(options, shot_workspace(model, syndrome, truth, settings))
    return 0


def _record(trace: Trace) -> dict[str, Any]:
    model, result = trace.model, trace.result
    record = {
        "converged": result.converged,
        "iterations": result.iterations,
        **_estimate_record(model, result.values),
        "estimated_faults": model.describe(Faults.from_values(result.values)),
        "syndrome": bits.to_string(trace.syndrome),
        "alpha": result.alpha,
        "used_osd": result.used_osd,
        "confidence": result.confidence,
    }
    if model.names_observables:
        record["observables"] = result.observables.tolist()
    return record


def _estimate_record(model: FaultModel, values: Paulis) -> dict[str, Any]:
    has_qubits = model.can.hold_paulis
    return {
        "estimate": pauli.to_string(values[~model.binary])
        if has_qubits
        else bits.to_string(values),
        "estimated_flips": (np.flatnonzero(values[model.binary]) + model.first_number).tolist(),
    }


def _exact_record(model: FaultModel, best: Judgement) -> dict[str, Any]:
    found = best.answer.best
    return {
        **_estimate_record(model, best.estimate),
        "probability": best.probability,
        "verdict": best.verdict,
        "blame": best.blame,
        "optimal": found is not None and found.proved,
        "lightest": model.describe(Faults.from_values(best.answer.lightest)),
    }
