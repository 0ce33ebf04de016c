"""Writing a workspace file, and recognising one."""

import json
import re
import weakref
from collections.abc import Callable
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import Any

from dsbp_gui.codes import bits
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.formats.text import MAX_BYTES, decode_text
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.syndromes import observed_text
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.storage import digest, write_atomically
from dsbp_gui.workspace.attached_run import run_entry
from dsbp_gui.workspace.links import event_files_entry, folder_of
from dsbp_gui.workspace.model_entries import entry_of
from dsbp_gui.workspace.state import Identity, Workspace

FORMAT = "dsbp-gui workspace"
VERSION = 3
SUFFIX = ".dsbp"
_INDENTED_UP_TO = 2000  # variables
# Lists of numbers stay on one line. A line break inside a JSON string is escaped, so never matches.
_NUMBER_LIST = re.compile(r"\[\n[-+0-9.e,\s]*\]")
# The models that are known to open again, by id: rebuilding a large one takes seconds.
_reopened: weakref.WeakValueDictionary[int, FaultModel] = weakref.WeakValueDictionary()


def is_workspace(path: Path) -> bool:
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        with path.open("rb") as file:
            return FORMAT in decode_text(file.read(1024))
    except OSError:
        return False


def save_workspace(workspace: Workspace, path: Path, *, read_back: bool = True) -> str:
    """Write the file if it would open again, and return its digest.

    The caller holds the lock of a file that others may write. Without `read_back`, only its size
    is checked.
    """
    models = _models_in(workspace)
    # Half a surrogate pair, as a badly encoded file name leaves, is not JSON that can be read back.
    text = _as_json(_document(workspace, models, folder_of(path)))
    content = f"{text}\n".encode(errors="replace")
    if len(content) > MAX_BYTES:
        raise InputError(
            f"Cannot write {path}: at {len(content) / 1e6:,.0f} MB it would be too large to open "
            f"again (the limit is {MAX_BYTES // 10**6} MB). Remove a code that you do not need."
        )
    if read_back:
        _require_opening(content, models, path)
    write_atomically(path, content)
    return digest(content)


def _require_opening(content: bytes, models: list[FaultModel], path: Path) -> None:
    from dsbp_gui.workspace.opening import parse_workspace  # slow to import, so not at start-up

    built = {place: model for place, model in enumerate(models) if id(model) in _reopened}
    try:
        parse_workspace(content, path.name, built=built)
    except InputError as error:
        raise InputError(
            f"Cannot write {path}, because it would not open again: {error}"
        ) from error
    _reopened.update({id(model): model for model in models})


def _models_in(workspace: Workspace) -> list[FaultModel]:
    """The entries of the file's `codes`: each model once, and the open one first."""
    plotted = (curve.model for curve in workspace.experiment.curves)
    models: dict[Identity, FaultModel] = {}
    for model in (workspace.model, *plotted, *workspace.own_models):
        models.setdefault(model.base.identity, model.base)
    return list(models.values())


def _as_json(document: dict[str, Any]) -> str:
    """The file's text. Indenting is ten times as slow, so with a large code it is one line."""
    if any(
        entry.get("n", len(entry.get("effects", ()))) > _INDENTED_UP_TO
        for entry in document["codes"]
    ):
        return json.dumps(document, ensure_ascii=False)
    text = json.dumps(document, indent=1, ensure_ascii=False)
    return _NUMBER_LIST.sub(lambda numbers: json.dumps(json.loads(numbers[0])), text)


def _document(workspace: Workspace, models: list[FaultModel], folder: Path) -> dict[str, Any]:
    experiment, comparison = workspace.experiment, workspace.comparison
    numbers = {model.identity: number for number, model in enumerate(models, 1)}
    shown = {task.key for task in experiment.tasks}
    curves = [
        {
            **{
                entry.name: getattr(curve, entry.name)
                for entry in fields(curve)
                if entry.init and entry.name != "model"
            },
            "code": numbers[curve.model.base.identity],
            "cycles": curve.model.cycles,
            "decoder": _settings_entry(curve.decoder),
            "points": [
                {
                    "eps_d": task.level,
                    **_counts_entry(workspace.results[task.key], curve.model.describe),
                }
                for task in tasks
                if task.key in workspace.results
            ],
        }
        for curve, tasks in zip(experiment.curves, experiment.curve_tasks, strict=True)
    ]
    plain = ("eps_values", "scales", "method", "seed", "axis", "round_ns", "per_cycle")
    return {
        "format": FORMAT,
        "version": VERSION,
        "cycles": workspace.model.cycles,
        "scale": workspace.model.scale or 1.0,
        "observed": observed_text(workspace.observed),
        "faults": workspace.model.describe(workspace.faults),
        "syndrome": None if workspace.measured is None else bits.to_string(workspace.syndrome),
        "settings": _settings_entry(workspace.settings),
        "comparison": _settings_entry(comparison)
        if isinstance(comparison, DecoderSettings)
        else comparison,
        **{
            name: getattr(workspace, name)
            for name in ("past_convergence", "step", "between", "grain", "view", "layout", "draft")
        },
        "codes": [entry_of(model) for model in models],
        "own_codes": [numbers[model.identity] for model in workspace.own_models],
        "other_drafts": [
            {"fingerprint": fingerprint, "name": name, "text": text}
            for (fingerprint, name), text in workspace.other_drafts.items()
        ],
        "event_files": [event_files_entry(files, folder) for files in workspace.event_files],
        "run": run_entry(workspace.run, workspace.model) if workspace.run else None,
        "sight": workspace.sight,
        "revealed": [node + 1 for node in sorted(workspace.revealed)],
        "positions": workspace.positions,
        "experiment": {
            **{name: getattr(experiment, name) for name in plain},
            **asdict(experiment.goal),
            "curves": curves,
        },
        "other_counts": {
            key: _counts_entry(counts, _numbered)
            for key, counts in workspace.results.items()
            if key not in shown
        },
    }


def _settings_entry(settings: DecoderSettings) -> dict[str, Any]:
    return {
        **vars(settings),
        "qubit_priors": {index + 1: prior for index, prior in settings.qubit_priors},
        "flip_priors": {index + 1: prior for index, prior in settings.flip_priors},
    }


def _counts_entry(counts: Counts, written: Callable[[Faults], object]) -> dict[str, Any]:
    return {
        **asdict(replace(counts, failures=(), examples={})),
        "failures": list(map(written, counts.failures)),
        "examples": {verdict: list(map(written, own)) for verdict, own in counts.examples.items()},
    }


def _numbered(faults: Faults) -> list[tuple[int, int]]:
    return [(variable + 1, value) for variable, value in faults.terms]
