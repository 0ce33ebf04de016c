"""Opening a workspace file, which is plain data: nothing in it is run. This loads pydantic."""

import math
import re
from dataclasses import replace
from pathlib import Path

from pydantic import ValidationError

from dsbp_gui.codes.code import Code, Geometry
from dsbp_gui.codes.faults import Faults
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats import json_codes, sparse_paulis
from dsbp_gui.formats.text import Line, decode_text, read_file
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.simulation.estimates import stratum_size
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.noise import weight_distribution
from dsbp_gui.simulation.tasks import Goal, Task
from dsbp_gui.workspace import edits, schema
from dsbp_gui.workspace.saving import FORMAT, VERSION
from dsbp_gui.workspace.state import Workspace


def open_workspace(path: Path) -> Workspace:
    return parse_workspace(read_file(path), path.name)


def parse_workspace(content: bytes, name: str) -> Workspace:
    """`name` is the file's, for messages."""
    text = decode_text(content)
    try:
        head = json_codes.parse(text)
        if not isinstance(head, dict) or head.get("format") != FORMAT:
            raise InputError("It is not a dsbp-gui workspace.")
        if isinstance(version := head.get("version"), int) and version > VERSION:
            raise InputError(
                f"It was saved by a newer dsbp-gui (format {version}; this one reads up to "
                f"{VERSION}). Update dsbp-gui to open it."
            )
        return _workspace(schema.WorkspaceFile.model_validate_json(text))
    except ValidationError as error:
        first = error.errors()[0]
        place = ".".join(str(part)[:40] for part in first["loc"]) or "the top"
        raise InputError(f"{name} is damaged at {place}: {first['msg']}.") from error
    except InputError as error:
        raise InputError(f"Cannot open {name}. {error}") from error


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
    results = {key: _other_counts(key, entry) for key, entry in file.other_counts.items()}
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
        own_codes=tuple(_numbered(codes, number) for number in file.own_codes),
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


def _numbered(codes: list[Code], number: int) -> Code:
    if number > len(codes):
        raise InputError(f"It names code {number}, but holds {len(codes)}.")
    return codes[number - 1]


def _curve(entry: schema.CurveEntry, codes: list[Code]) -> Curve:
    code = _numbered(codes, entry.code)
    plain = entry.model_dump(exclude={"code", "decoder", "points"})
    return Curve(code=code, decoder=_settings(entry.decoder, code), **plain)


def _counts(point: schema.PointEntry, task: Task) -> Counts:
    place = f"at ε_D = {point.eps_d:g}"
    counts = _tallies(point, place)
    heaviest = weight_distribution(task.code, task.channel).size - 1
    if max([*counts.drawn, *counts.listed], default=0) > heaviest or any(
        tally.shots > stratum_size(task.code, task.channel, weight)
        for weight, tally in counts.listed.items()
    ):
        raise InputError(f"The counts {place} do not add up.")
    return replace(counts, failures=tuple(Faults.parse(text, task.code) for text in point.failures))


def _other_counts(key: str, entry: schema.CountsEntry) -> Counts:
    """Of a setting that no curve has at present, so there is no code to check them against."""
    return replace(
        _tallies(entry, f"of {excerpt(key)}"), failures=tuple(map(_faults, entry.failures))
    )


def _faults(text: str) -> Faults:
    terms = [(kind, int(number) - 1) for kind, number in re.findall("([XYZe])([0-9]{1,9})", text)]
    errors = tuple((index, "IXYZ".index(kind)) for kind, index in terms if kind != "e")
    return Faults(errors, tuple(index for kind, index in terms if kind == "e"))


def _tallies(entry: schema.CountsEntry, place: str) -> Counts:
    counts = Counts(
        Tally(**entry.direct.model_dump()),
        {weight: Tally(**tally.model_dump()) for weight, tally in entry.drawn.items()},
        {weight: Tally(**tally.model_dump()) for weight, tally in entry.listed.items()},
    )
    strata = [*counts.drawn.values(), *counts.listed.values()]
    if not (
        all(0 < tally.total < math.inf and tally.errors <= tally.shots for tally in strata)
        and all(t.errors <= t.shots == t.total for t in (counts.direct, *counts.drawn.values()))
    ):
        raise InputError(f"The counts {place} do not add up.")
    return counts
