"""Saving and opening workspaces. A file is plain data: opening one runs nothing in it."""

import json
import math
import re
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from dsbp_gui.codes import bits
from dsbp_gui.codes.code import Code, Geometry
from dsbp_gui.codes.faults import Faults
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import InputError
from dsbp_gui.formats import json_codes, sparse_paulis
from dsbp_gui.formats.text import Line, decode_text, read_file
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.simulation.estimates import stratum_size
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.noise import weight_distribution
from dsbp_gui.simulation.tasks import Goal, Task
from dsbp_gui.storage import write_atomically
from dsbp_gui.workspace import edits, schema
from dsbp_gui.workspace.state import Workspace

SUFFIX = ".dsbp"
# Lists of numbers stay on one line. A line break inside a JSON string is escaped, so never matches.
_NUMBER_LIST = re.compile(r"\[\n[-+0-9.e,\s]*\]")


def is_workspace(path: Path) -> bool:
    if path.suffix.lower() == SUFFIX:
        return True
    try:
        with path.open("rb") as file:
            return schema.FORMAT in decode_text(file.read(1024))
    except OSError:
        return False


def save_workspace(workspace: Workspace, path: Path) -> None:
    text = json.dumps(_document(workspace), indent=1)
    text = _NUMBER_LIST.sub(lambda numbers: json.dumps(json.loads(numbers[0])), text)
    write_atomically(path, f"{text}\n".encode())


def open_workspace(path: Path) -> Workspace:
    text = decode_text(read_file(path))
    try:
        head = json_codes.parse(text)
        if not isinstance(head, dict) or head.get("format") != schema.FORMAT:
            raise InputError("It is not a dsbp-gui workspace.")
        if isinstance(version := head.get("version"), int) and version > schema.VERSION:
            raise InputError(
                f"It was saved by a newer dsbp-gui (format {version}; this one reads up to "
                f"{schema.VERSION}). Update dsbp-gui to open it."
            )
        return _workspace(schema.WorkspaceFile.model_validate_json(text))
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part)[:40] for part in first["loc"]) or "the top"
        raise InputError(f"{path.name} is damaged at {place}: {first['msg']}.") from error
    except InputError as error:
        raise InputError(f"Cannot open {path.name}. {error}") from error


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
        "format": schema.FORMAT,
        "version": schema.VERSION,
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


def _workspace(file: schema.WorkspaceFile) -> Workspace:
    codes = [_code(entry) for entry in file.codes]
    code, comparison = codes[0], file.comparison
    if file.positions is not None and len(file.positions) != code.n + 2 * code.m:
        raise InputError(f"positions must hold {code.n + 2 * code.m} points, one for each node.")
    experiment = Experiment(
        **file.experiment.model_dump(exclude={"curves", "max_errors", "max_shots"}),
        goal=Goal(file.experiment.max_errors, file.experiment.max_shots),
        curves=tuple(_curve(entry, codes) for entry in file.experiment.curves),
    )
    results = {}
    for entry, tasks in zip(file.experiment.curves, experiment.curve_tasks, strict=True):
        by_eps = {task.channel.eps_d: task for task in tasks}
        for point in entry.points:
            if point.eps_d not in by_eps:
                raise InputError(
                    f"A curve has counts at ε_D = {point.eps_d:g}, which is not in eps_values."
                )
            results[by_eps[point.eps_d].key] = _counts(point, by_eps[point.eps_d])
    workspace = Workspace(
        **file.model_dump(include={"past_convergence", "step", "layout", "draft", "positions"}),
        code=code,
        faults=Faults.parse(file.faults, code),
        settings=_settings(file.settings, code),
        comparison=_settings(comparison, code)
        if isinstance(comparison, schema.SettingsEntry)
        else comparison,
        experiment=experiment,
        results=results,
    )
    return workspace if file.syndrome is None else edits.with_syndrome(workspace, file.syndrome)


def _code(entry: schema.CodeEntry) -> Code:
    lines = [Line(number, text) for number, text in enumerate(entry.checks, 1)]
    if not lines or not all(sparse_paulis.SYNTAX.is_row(line.text) for line in lines):
        raise InputError("Each check must be written as terms such as X1 Z2.")
    found = sparse_paulis.read(lines)[0]
    matrix, places = found.matrix, entry.geometry
    if (found.key, matrix.n, matrix.m) != ("from-1", entry.n, len(lines)):
        raise InputError(f"The checks do not act on qubits 1 to n = {entry.n}.")
    if places and (len(places.qubits), len(places.checks)) != (matrix.n, matrix.m):
        raise InputError("A geometry must place every qubit and every check.")
    return matrix.as_code(
        entry.name, entry.description, Geometry(places.qubits, places.checks) if places else None
    )


def _settings(entry: schema.SettingsEntry, code: Code) -> DecoderSettings:
    settings = DecoderSettings(
        **entry.model_dump(exclude={"qubit_priors", "flip_priors"}),
        qubit_priors=tuple((number - 1, prior) for number, prior in entry.qubit_priors.items()),
        flip_priors=tuple((number - 1, prior) for number, prior in entry.flip_priors.items()),
    )
    settings.priors(code.n, code.m)  # raises if an override names a node that is not there
    return settings


def _curve(entry: schema.CurveEntry, codes: list[Code]) -> Curve:
    if entry.code > len(codes):
        raise InputError(f"A curve names code {entry.code}, but the file has {len(codes)}.")
    code = codes[entry.code - 1]
    plain = entry.model_dump(exclude={"code", "decoder", "points"})
    return Curve(code=code, decoder=_settings(entry.decoder, code), **plain)


def _counts(point: schema.PointEntry, task: Task) -> Counts:
    counts = Counts(
        Tally(**point.direct.model_dump()),
        {weight: Tally(**tally.model_dump()) for weight, tally in point.drawn.items()},
        {weight: Tally(**tally.model_dump()) for weight, tally in point.listed.items()},
        tuple(Faults.parse(text, task.code) for text in point.failures),
    )
    heaviest = weight_distribution(task.code, task.channel).size - 1
    strata = [*counts.drawn.items(), *counts.listed.items()]
    if not (
        all(w <= heaviest and 0 < tally.total < math.inf for w, tally in strata)
        and all(t.errors <= t.shots == t.total for t in (counts.direct, *counts.drawn.values()))
        and all(
            t.errors <= t.shots <= stratum_size(task.code, task.channel, w)
            for w, t in counts.listed.items()
        )
    ):
        raise InputError(f"The counts at ε_D = {point.eps_d:g} do not add up.")
    return counts
