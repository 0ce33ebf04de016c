"""Writing a workspace file, and recognising one."""

import json
import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from dsbp_gui.codes import bits
from dsbp_gui.codes.code import Code
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.formats import sparse_paulis
from dsbp_gui.formats.text import decode_text
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.tasks import Task
from dsbp_gui.storage import write_atomically
from dsbp_gui.workspace.state import Workspace

FORMAT = "dsbp-gui workspace"
VERSION = 1
SUFFIX = ".dsbp"
# Lists of numbers stay on one line. A line break inside a JSON string is escaped, so never matches.
_NUMBER_LIST = re.compile(r"\[\n[-+0-9.e,\s]*\]")


def is_workspace(path: Path) -> bool:
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        with path.open("rb") as file:
            return FORMAT in decode_text(file.read(1024))
    except OSError:
        return False


def save_workspace(workspace: Workspace, path: Path) -> None:
    text = json.dumps(_document(workspace), indent=1)
    text = _NUMBER_LIST.sub(lambda numbers: json.dumps(json.loads(numbers[0])), text)
    write_atomically(path, f"{text}\n".encode())


def _document(workspace: Workspace) -> dict[str, Any]:
    experiment, comparison = workspace.experiment, workspace.comparison
    used = (workspace.code, *(curve.code for curve in experiment.curves))
    numbers: dict[tuple[Code, str], int] = {}
    for code in used:
        numbers.setdefault((code, code.name), len(numbers) + 1)
    curves = [
        {
            **vars(curve),
            "code": numbers[curve.code, curve.code.name],
            "decoder": _settings_entry(curve.decoder),
            "points": [
                _point_entry(task, workspace.results[task.key])
                for task in tasks
                if task.key in workspace.results
            ],
        }
        for curve, tasks in zip(experiment.curves, experiment.curve_tasks, strict=True)
    ]
    plain = ("eps_values", "method", "seed", "axis", "round_ns")
    return {
        "format": FORMAT,
        "version": VERSION,
        "faults": str(workspace.faults),
        "syndrome": None if workspace.measured is None else bits.to_string(workspace.syndrome),
        "settings": _settings_entry(workspace.settings),
        "comparison": _settings_entry(comparison)
        if isinstance(comparison, DecoderSettings)
        else comparison,
        **{
            name: getattr(workspace, name)
            for name in ("past_convergence", "step", "layout", "draft")
        },
        "codes": [_code_entry(code) for code, _ in numbers],
        "positions": workspace.positions,
        "experiment": {
            **{name: getattr(experiment, name) for name in plain},
            **asdict(experiment.goal),
            "curves": curves,
        },
    }


def _code_entry(code: Code) -> dict[str, Any]:
    return {
        # A file name that is not valid Unicode leaves surrogates, which JSON readers refuse.
        "name": code.name.encode(errors="replace").decode(),
        "description": code.description.encode(errors="replace").decode(),
        "n": code.n,
        "checks": sparse_paulis.check_terms(code),
        "geometry": vars(code.geometry) if code.geometry else None,
    }


def _settings_entry(settings: DecoderSettings) -> dict[str, Any]:
    return {
        **vars(settings),
        "qubit_priors": {index + 1: prior for index, prior in settings.qubit_priors},
        "flip_priors": {index + 1: prior for index, prior in settings.flip_priors},
    }


def _point_entry(task: Task, counts: Counts) -> dict[str, Any]:
    entry = asdict(replace(counts, failures=()))
    return {"eps_d": task.channel.eps_d, **entry, "failures": list(map(str, counts.failures))}
