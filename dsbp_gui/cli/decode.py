"""Decode one error, or one measured syndrome."""

import argparse
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from dsbp_gui.analysis.blame import Judgement, judgement
from dsbp_gui.analysis.diagnosis import diagnose
from dsbp_gui.analysis.outcome import outcome_of
from dsbp_gui.analysis.trace_export import save_trace
from dsbp_gui.cli import recorded
from dsbp_gui.cli.options import add_code, add_decoder, labelled, model_from, settings_from, show
from dsbp_gui.codes import bits, pauli
from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.decoding.settings import DecoderSettings, single_prior_place
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.faults import Faults, Truth
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.syndromes import parse_shot, syndrome_text
from dsbp_gui.wording import number


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_code(parser)
    parser.add_argument(
        "--error",
        help="the data error, as 'X1 Y4' or XIIYI; with cycles, as 'X3@2 e1@1'; a circuit's "
        "faults, as 'F3 F17'",
    )
    parser.add_argument(
        "--flip",
        action="append",
        default=[],
        metavar="BITS",
        help="flipped syndrome bits, from 1: 2 or 2,5",
    )
    parser.add_argument(
        "--syndrome",
        metavar="BITS",
        help="a measured syndrome with no known error, as 0110 or 'z2 z3'; for a circuit, as 'D3 "
        "D17', or 'D3 D17 L0' if L0 is known to be flipped",
    )
    recorded.add_arguments(parser)
    parser.add_argument(
        "--trace", type=Path, metavar="FILE", help="write every message as .csv or .json"
    )
    parser.add_argument(
        "--prior",
        action="append",
        default=[],
        metavar="NODE=P",
        help="one node's prior: E3=1:1:1:1 (pI:pX:pY:pZ, here an erasure) or e2=0.5",
    )
    parser.add_argument(
        "--exact", action="store_true", help="add the best possible answer, if the graph is narrow"
    )
    add_decoder(parser)


def run(options: argparse.Namespace) -> int:
    model = model_from(options)
    settings = _with_priors(model, settings_from(options), options.prior)
    truth: Truth
    if options.events or options.observables or options.shot is not None:
        events = recorded.events_from(options, model)
        if options.shot is None:
            return recorded.decode_all(options, model, settings, events)
        syndrome, truth = recorded.chosen_shot(options, model, events)
    elif options.syndrome is None:
        values = model.values(model.parse(options.error or ""))
        values |= _flips(model, " ".join(options.flip))
        syndrome, truth = model.syndrome(values), Faults.from_values(values)
    elif options.error is None and not options.flip:
        syndrome, truth = parse_shot(model, options.syndrome)
    else:
        raise InputError("Give --syndrome, or --error and --flip, but not both.")
    trace = run_trace(model, syndrome, settings)
    best = judgement(trace, truth) if options.exact else None
    if options.trace:
        save_trace(trace, options.trace)
    result, outcome = trace.result, outcome_of(trace, truth)
    findings = diagnose(trace, truth)
    record: dict[str, Any] = {
        "converged": result.converged,
        "iterations": result.iterations,
        "estimate": pauli.to_string(result.data_error),
        "estimated_flips": (np.flatnonzero(result.syndrome_error) + model.first_number).tolist(),
        "estimated_faults": model.describe(Faults.from_values(result.values)),
        "verdict": outcome.verdict,
        "syndrome": bits.to_string(trace.syndrome),
        "diagnosis": [finding.kind for finding in findings],
        "alpha": result.alpha,
        "used_osd": result.used_osd,
    }
    if model.is_binary:
        record["estimate"] = bits.to_string(result.values)
    if model.names_observables:
        record["observables"] = result.observables.tolist()
    if best:
        record["exact"] = _exact_record(model, best)
    fields = {
        "syndrome": syndrome_text(model, syndrome) if model.is_binary else record["syndrome"],
        **outcome.operators,
        "verdict": outcome.verdict or "unknown",
    }
    show(
        options,
        record,
        [
            *labelled(fields),
            f"{outcome.headline}. {outcome.explanation}",
            *(f.sentence for f in findings),
            *((best.sentence, *best.details) if best else ()),
        ],
    )
    return 0


def _flips(model: FaultModel, text: str) -> Paulis:
    if model.is_binary and text:
        raise InputError(
            f"{model.name} has no syndrome bits to flip. Use --error, as {model.example!r}."
        )
    if model.cycles:
        return model.values(model.parse(re.sub(r"(?<![\w@])(?=[0-9])", "e", text)))
    values = np.zeros(model.variables, dtype=np.uint8)
    values[model.binary] = bits.parse_flips(text, model.binary_variables.size)
    return values


def _exact_record(model: FaultModel, best: Judgement) -> dict[str, Any]:
    found = best.answer.best
    return {
        "estimate": bits.to_string(best.estimate)
        if model.is_binary
        else pauli.to_string(best.estimate[~model.binary]),
        "estimated_flips": (
            np.flatnonzero(best.estimate[model.binary]) + model.first_number
        ).tolist(),
        "probability": best.probability,
        "verdict": best.verdict,
        "blame": best.blame,
        "optimal": found is not None and found.proved,
        "lightest": model.describe(Faults.from_values(best.answer.lightest)),
    }


def _with_priors(
    model: FaultModel, settings: DecoderSettings, overrides: list[str]
) -> DecoderSettings:
    priors: dict[str, Any] = {"qubit_priors": {}, "flip_priors": {}}
    for text in overrides:
        name, _, prior = text.partition("=")
        if "@" in name or model.is_binary:
            node = model.node_named(name)
            if node is None or model.check_at(node) is not None:
                raise InputError(f"--prior {excerpt(text)}: there is no variable {excerpt(name)}.")
            field, index = single_prior_place(model, node)
            priors[field][index] = number(prior) if model.binary[node] else prior
        elif qubit := re.fullmatch(r"E([1-9][0-9]{0,5})=(.+)", text):
            priors["qubit_priors"][int(qubit[1]) - 1] = qubit[2]
        elif flip := re.fullmatch(r"e([1-9][0-9]{0,5})=([0-9]*\.?[0-9]+(e-[0-9]+)?)", text):
            priors["flip_priors"][int(flip[1]) - 1] = float(flip[2])
        else:
            raise InputError(f"--prior takes E3=1:1:1:1 or e2=0.5, not {excerpt(text)}.")
    return replace(settings, **priors)
