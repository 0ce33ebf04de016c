"""Opening a workspace file, which is plain data: nothing in it is run. This loads pydantic."""

import contextlib
import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats import json_codes
from dsbp_gui.formats.text import decode_text, read_file
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.faults import Faults
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.counts import Counts, Tally
from dsbp_gui.simulation.estimates import stratum_size
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.simulation.patterns import Patterns
from dsbp_gui.simulation.tasks import Goal, Task
from dsbp_gui.workspace import edits, schema
from dsbp_gui.workspace.attached_run import run_of
from dsbp_gui.workspace.links import event_files_of, folder_of
from dsbp_gui.workspace.model_entries import model_of
from dsbp_gui.workspace.saving import FORMAT, VERSION
from dsbp_gui.workspace.state import END, Workspace

# Autosave reads files back on a thread of its own, and pydantic does not guard the building of a
# schema on first use against a second thread. So they are built here, under the import lock.
for _entry in vars(schema).values():
    if isinstance(_entry, type) and issubclass(_entry, schema.Strict):
        _entry.model_rebuild()


def open_workspace(path: Path) -> Workspace:
    return parse_workspace(read_file(path), path.name, folder_of(path))


def parse_workspace(
    content: bytes,
    name: str,
    folder: Path | None = None,
    built: Mapping[int, FaultModel] | None = None,
) -> Workspace:
    """The workspace in a file's content. `name` is the file's, for messages.

    Files that moved with it are looked for from `folder`. `built` has models that need not be
    built again, by their place in the file's `codes`.
    """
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
        return _workspace(schema.WorkspaceFile.model_validate_json(text), folder, built or {})
    except ValidationError as error:
        first = error.errors()[0]
        parts = list(first["loc"])
        if parts[:1] == ["codes"]:
            del parts[2:3]  # the kind of the entry, which is no field
        place = ".".join(str(part)[:40] for part in parts) or "the top"
        raise InputError(f"{name} is damaged at {place}: {first['msg']}.") from error
    except InputError as error:
        raise InputError(f"Cannot open {name}. {error}") from error


def _workspace(
    file: schema.WorkspaceFile, folder: Path | None, built: Mapping[int, FaultModel]
) -> Workspace:
    codes = [built.get(place) or model_of(entry) for place, entry in enumerate(file.codes)]
    model, comparison = in_cycles(codes[0], file.cycles), file.comparison
    model = model if file.scale == 1 else model.scaled(file.scale)
    if file.positions is not None and len(file.positions) != model.nodes:
        raise InputError(f"positions must hold {model.nodes} points, one for each node.")
    if max(file.revealed, default=0) > model.nodes:
        raise InputError(f"revealed must name nodes from 1 to {model.nodes}.")
    experiment = Experiment(
        **file.experiment.model_dump(exclude={"curves", "max_errors", "max_shots"}),
        goal=Goal(file.experiment.max_errors, file.experiment.max_shots),
        curves=tuple(_curve(entry, codes) for entry in file.experiment.curves),
    )
    results = {
        key: _read_counts(entry, f"of {excerpt(key)}", _numbered_faults)
        for key, entry in file.other_counts.items()
    }
    for entry, tasks in zip(file.experiment.curves, experiment.curve_tasks, strict=True):
        by_eps = {task.level: task for task in tasks}
        for point in entry.points:
            if point.eps_d not in by_eps:
                raise InputError(
                    f"A curve has counts at ε_D = {point.eps_d:g}, which is not in eps_values."
                )
            results[by_eps[point.eps_d].key] = _counts(point, by_eps[point.eps_d])
    if len({entry.model for entry in file.event_files}) < len(file.event_files):
        raise InputError("event_files must have at most one entry for each model.")
    workspace = Workspace(
        **file.model_dump(
            include={
                "past_convergence",
                "step",
                "between",
                "grain",
                "view",
                "sight",
                "layout",
                "draft",
                "positions",
            }
        ),
        revealed=frozenset(number - 1 for number in file.revealed),
        model=model,
        other_drafts={(entry.fingerprint, entry.name): entry.text for entry in file.other_drafts},
        event_files=tuple(event_files_of(entry, folder) for entry in file.event_files),
        own_models=tuple(_numbered(codes, number) for number in file.own_codes),
        faults=model.parse(file.faults),
        settings=_settings(file.settings, model),
        run=run_of(file.run, model) if file.run else None,
        experiment=experiment,
        results=results,
    )
    if file.syndrome is not None:
        workspace = edits.with_observed(
            edits.with_syndrome(workspace, file.syndrome), file.observed
        )
    # Set last, because a comparison with a run holds only on that run's shot.
    if isinstance(comparison, schema.SettingsEntry):
        workspace = replace(workspace, comparison=_settings(comparison, model))
    else:
        workspace = replace(workspace, comparison=comparison)
    return _with_osd_as_one_step(workspace) if file.version == 1 else workspace


def _with_osd_as_one_step(work: Workspace) -> Workspace:
    """Move a decoding that stood on OSD to its end, since in version 1 OSD was a single step."""
    if work.step and any(settings.osd for settings in work.decoders):
        with contextlib.suppress(InputError):  # too long to step through, which the window will say
            past = work.past_convergence
            traces = (
                run_trace(work.model, work.syndrome, s, past_convergence=past)
                for s in work.decoders
            )
            lead = max(map(Timeline, traces), key=lambda timeline: timeline.iterations)
            if work.step >= min(lead.end_of_bp + 1, lead.last):
                return replace(work, step=END)
    return work


def _settings(entry: schema.SettingsEntry, model: FaultModel) -> DecoderSettings:
    settings = DecoderSettings(
        **entry.model_dump(exclude={"qubit_priors", "flip_priors"}),
        qubit_priors=tuple((number - 1, prior) for number, prior in entry.qubit_priors.items()),
        flip_priors=tuple((number - 1, prior) for number, prior in entry.flip_priors.items()),
    )
    priors_on(model, settings)  # raises if an override names a node that is not there
    return settings


def _numbered(codes: list[FaultModel], number: int) -> FaultModel:
    if number > len(codes):
        raise InputError(f"It names code {number}, but holds {len(codes)}.")
    return codes[number - 1]


def _curve(entry: schema.CurveEntry, codes: list[FaultModel]) -> Curve:
    model = in_cycles(_numbered(codes, entry.code), entry.cycles)
    plain = entry.model_dump(exclude={"code", "cycles", "decoder", "points"})
    return Curve(model=model, decoder=_settings(entry.decoder, model), **plain)


def _counts(point: schema.PointEntry, task: Task) -> Counts:
    place = f"at {task.level_text}"
    counts = _read_counts(point, place, task.model.parse)
    heaviest = Patterns.of_channel(task.model, task.channel, 0).heaviest
    if max([*counts.drawn, *counts.listed], default=0) > heaviest or any(
        tally.shots > stratum_size(task.model, task.channel, weight)
        for weight, tally in counts.listed.items()
    ):
        raise InputError(f"The counts {place} do not add up.")
    return counts


def _numbered_faults(terms: list[tuple[int, int]]) -> Faults:
    return Faults(tuple((number - 1, value) for number, value in terms))


def _read_counts(
    entry: schema.PointEntry | schema.OtherCountsEntry, place: str, read: Callable[[Any], Faults]
) -> Counts:
    counts = Counts(
        Tally(**entry.direct.model_dump()),
        {weight: Tally(**tally.model_dump()) for weight, tally in entry.drawn.items()},
        {weight: Tally(**tally.model_dump()) for weight, tally in entry.listed.items()},
        tuple(map(read, entry.failures)),
        {verdict: tuple(map(read, own)) for verdict, own in entry.examples.items()},
    )
    strata = [*counts.drawn.values(), *counts.listed.values()]
    if not (
        all(0 < tally.total < math.inf and tally.errors <= tally.shots for tally in strata)
        and all(t.errors <= t.shots == t.total for t in (counts.direct, *counts.drawn.values()))
    ):
        raise InputError(f"The counts {place} do not add up.")
    return counts
