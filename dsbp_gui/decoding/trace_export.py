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
    """The format follows the suffix: .csv or .json."""
    writer = {".csv": _as_csv, ".json": _as_json}.get(path.suffix.lower())
    if writer is None:
        raise InputError(f"Cannot write {path.name}: its name must end in .csv or .json.")
    if (size := trace.graph.edges * len(trace.snapshots)) > _MOST_MESSAGES:
        raise InputError(
            f"This trace has {size:,} edge updates; the limit for a file is {_MOST_MESSAGES:,}."
        )
    write_atomically(path, writer(trace).encode())


def _iterations(trace: Trace) -> Iterator[dict[str, Any]]:
    n = trace.graph.code.n
    for snapshot in trace.snapshots:
        beliefs = probabilities(snapshot.log_beliefs)
        yield {
            "alpha": snapshot.alpha,
            "iteration": snapshot.number,
            "d": np.tanh(snapshot.to_check / 2).tolist(),
            "delta": np.tanh(snapshot.to_variable / 2).tolist(),
            "d_llr": snapshot.to_check.tolist(),
            "delta_llr": snapshot.to_variable.tolist(),
            "data_beliefs": beliefs[:n].tolist(),
            "flip_beliefs": beliefs[n:, 1].tolist(),
            "estimate": pauli.to_string(snapshot.decision[:n]),
            "estimated_flips": (np.flatnonzero(snapshot.decision[n:]) + 1).tolist(),
            "unexplained_checks": snapshot.unexplained,
        }


def _edges(trace: Trace) -> list[dict[str, Any]]:
    graph = trace.graph
    columns = (graph.edge_check.tolist(), graph.edge_variable.tolist(), graph.edge_pauli.tolist())
    return [
        {
            "check": check + 1,
            "variable": graph.variable_name(variable),
            "type": pauli.LETTERS[value] if variable < graph.code.n else "syndrome",
        }
        for check, variable, value in zip(*columns, strict=True)
    ]


def _as_json(trace: Trace) -> str:
    document = {
        "code": trace.graph.code.name,
        "settings": asdict(trace.settings),
        "syndrome": bits.to_string(trace.syndrome),
        "edges": _edges(trace),
        "iterations": list(_iterations(trace)),
        "converged": trace.result.converged,
        "used_osd": trace.result.used_osd,
        "estimate": pauli.to_string(trace.result.data_error),
        "estimated_flips": (np.flatnonzero(trace.result.syndrome_error) + 1).tolist(),
    }
    return json.dumps(document)


def _as_csv(trace: Trace) -> str:
    text, edges = io.StringIO(), _edges(trace)
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["alpha", "iteration", "quantity", "variable", "check", "value"])
    for record in _iterations(trace):
        when = (record["alpha"], record["iteration"])
        for quantity in ("d", "delta", "d_llr", "delta_llr"):
            for edge, value in zip(edges, record[quantity], strict=True):
                writer.writerow([*when, quantity, edge["variable"], edge["check"], value])
        for qubit, belief in enumerate(record["data_beliefs"], 1):
            for letter, value in zip(pauli.LETTERS, belief, strict=True):
                writer.writerow([*when, f"belief_{letter}", f"E{qubit}", "", value])
        for check, value in enumerate(record["flip_beliefs"], 1):
            writer.writerow([*when, "belief_flip", f"e{check}", "", value])
    return text.getvalue()
