"""Putting a recorded run beside our own decoding of the same shot."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from dsbp_gui.codes.bits import as_syndromes
from dsbp_gui.decoding.audit.recorded import RecordedRun
from dsbp_gui.decoding.audit.stage import recorded_trace
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.decoding.trace import Trace, run_trace
from dsbp_gui.errors import Checkpoint, InputError, never_cancel
from dsbp_gui.formats.runs import read_run
from dsbp_gui.models.faults import Faults
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.attached_run import AttachedRun
from dsbp_gui.workspace.state import RECORDED, Workspace


def traces_of(work: Workspace, checkpoint: Checkpoint = never_cancel) -> list[Trace]:
    """The decoding of each side of the Decode tab."""
    model, syndrome, past = work.model, work.syndrome, work.past_convergence
    ours = work.decoders[:1] if work.shown_run else work.decoders
    traces = [
        run_trace(model, syndrome, settings, past_convergence=past, checkpoint=checkpoint)
        for settings in ours
    ]
    if run := work.shown_run:
        traces.append(recorded_trace(run.recorded.on(model), syndrome, work.settings, checkpoint))
    return traces


def with_run(work: Workspace, recorded: RecordedRun, name: str) -> Workspace:
    """The run as the second side of a comparison, taken to be of the present shot."""
    attached = AttachedRun(name, recorded, work.lit, work.truth)
    return replace(work, run=attached, comparison=RECORDED)


def with_run_file(work: Workspace, path: Path) -> Workspace:
    """As `with_run`. One of our own traces in JSON brings its syndrome and settings along."""
    file = read_run(path, work.model)
    try:
        recorded = RecordedRun(work.model, file.arrays)
        if file.settings is not None:
            work = replace(work, settings=DecoderSettings(**file.settings))
            priors_on(work.model, work.settings)  # raises if a single prior does not fit
        if file.syndrome is not None:
            bits = as_syndromes(file.syndrome, work.model.checks, dimensions=1)
            if (lit := tuple(np.flatnonzero(bits).tolist())) != work.lit:
                work = edits.with_measured(work, lit, None)
    except (InputError, TypeError) as error:
        raise InputError(f"Cannot open {path.name} as a run. {error}") from error
    return with_run(work, recorded, path.name)


def with_run_shown(work: Workspace) -> Workspace:
    """Back to the workspace's run, and to its shot if another has been put in since."""
    if not (run := work.run):
        return work
    if run.lit != work.lit:
        if isinstance(run.truth, Faults):
            work = edits.with_faults(work, run.truth)
        else:
            work = edits.with_measured(work, run.lit, run.truth)
    return replace(work, comparison=RECORDED)
