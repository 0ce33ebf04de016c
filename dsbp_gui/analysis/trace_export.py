"""Every message and belief of a trace, for comparison with another decoder."""

import csv
import io
import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from dsbp_gui.codes import bits, pauli
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.errors import InputError
from dsbp_gui.storage import write_atomically

_MOST_MESSAGES = 5_000_000


def save_trace(trace: Trace, path: Path) -> None:
    """Write a trace in the format that the suffix names: .csv or .json."""
    writer = {".csv": _as_csv, ".json": _as_json}.get(path.suffix.lower())
    if writer is None:
        raise InputError(f"Cannot write {path.name}: its name must end in .csv or .json.")
    if (size := trace.model.edges * len(trace.snapshots)) > _MOST_MESSAGES:
        raise InputError(
            f"This trace has {size:,} edge updates; the limit for a file is {_MOST_MESSAGES:,}."
        )
    write_atomically(path, writer(trace).encode())


def _iterations(trace: Trace) -> Iterator[dict[str, Any]]:
    binary, first = trace.model.binary, trace.model.first_number
    setups = [run.setup for run in trace.runs for _ in run.snapshots]
    for setup, snapshot in zip(setups, trace.snapshots, strict=True):
        beliefs = probabilities(snapshot.log_beliefs)
        yield {
            "alpha": setup.alpha,
            "iteration": snapshot.number,
            "d": np.tanh(snapshot.to_check / 2).tolist(),
            "delta": np.tanh(snapshot.to_variable / 2).tolist(),
            "d_llr": snapshot.to_check.tolist(),
            "delta_llr": snapshot.to_variable.tolist(),
            "data_beliefs": beliefs[~binary].tolist(),
            "flip_beliefs": beliefs[binary, 1].tolist(),
            "estimate": pauli.to_string(snapshot.decision[~binary]),
            "estimated_flips": (np.flatnonzero(snapshot.decision[binary]) + first).tolist(),
            "unexplained_checks": snapshot.unexplained,
        }


def _edges(trace: Trace) -> list[dict[str, Any]]:
    model = trace.model
    columns = (model.edge_check.tolist(), model.edge_variable.tolist())
    return [
        {
            "check": check + model.first_number,
            "variable": model.variable_name(variable),
            "type": model.edge_letter(edge) or ("syndrome" if model.can.hold_paulis else "binary"),
        }
        for edge, (check, variable) in enumerate(zip(*columns, strict=True))
    ]


def _as_json(trace: Trace) -> str:
    document = {
        "code": trace.model.name,
        "settings": asdict(trace.settings),
        "syndrome": bits.to_string(trace.syndrome),
        "edges": _edges(trace),
        "iterations": list(_iterations(trace)),
        "converged": trace.result.converged,
        "used_osd": trace.result.used_osd,
        "estimate": pauli.to_string(trace.result.data_error),
        "estimated_flips": (
            np.flatnonzero(trace.result.syndrome_error) + trace.model.first_number
        ).tolist(),
    }
    return json.dumps(document)


def _as_csv(trace: Trace) -> str:
    text, edges = io.StringIO(), _edges(trace)
    model = trace.model
    qubits, flips = (
        [*map(model.variable_name, v)]
        for v in (model.quaternary_variables.tolist(), model.binary_variables.tolist())
    )
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["alpha", "iteration", "quantity", "variable", "check", "value"])
    for record in _iterations(trace):
        when = (record["alpha"], record["iteration"])
        for quantity in ("d", "delta", "d_llr", "delta_llr"):
            for edge, value in zip(edges, record[quantity], strict=True):
                writer.writerow([*when, quantity, edge["variable"], edge["check"], value])
        for name, belief in zip(qubits, record["data_beliefs"], strict=True):
            for letter, value in zip(pauli.LETTERS, belief, strict=True):
                writer.writerow([*when, f"belief_{letter}", name, "", value])
        for name, value in zip(flips, record["flip_beliefs"], strict=True):
            writer.writerow([*when, "belief_flip", name, "", value])
    return text.getvalue()
