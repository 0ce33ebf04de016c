"""A shot as a Python program gives it."""

import os
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from dsbp_gui.codes.arrays import Bits
from dsbp_gui.codes.bits import as_syndromes
from dsbp_gui.decoding.audit.recorded import RecordedRun, checked_values
from dsbp_gui.decoding.settings import DecoderSettings, required_settings
from dsbp_gui.errors import InputError
from dsbp_gui.formats.loading import load_model
from dsbp_gui.formats.runs import read_run
from dsbp_gui.models.faults import Faults, Observed, Truth
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.syndromes import parse_observed, parse_shot
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.runs import with_run
from dsbp_gui.workspace.state import END, Workspace


def workspace_of(
    source: object,
    syndrome: ArrayLike | str | None,
    settings: DecoderSettings | None,
    error: ArrayLike | str | None,
    observables: ArrayLike | str | None,
    run: object,
) -> Workspace:
    """The arguments are those of `explain`."""
    model = load_model(source)
    if isinstance(syndrome, DecoderSettings) and settings is None:
        syndrome, settings = None, syndrome  # as in explain(model, settings, error=…)
    truth: Truth
    if error is not None:
        if observables is not None:
            raise InputError("An error decides the observables, so leave those out.")
        truth = _faults(model, error)
        bits = model.syndrome(model.values(truth))
        if syndrome is not None:
            _require_same(model, bits, shot_of(model, syndrome)[0])
    elif syndrome is None:
        raise InputError("Pass the syndrome, or the true error as error=.")
    else:
        bits, truth = shot_of(model, syndrome)
        if observables is not None:
            truth = _observed(model, observables)
    settings = DecoderSettings() if settings is None else required_settings(settings)
    work = shot_workspace(model, bits, truth, settings)
    if run is None:
        return work
    name = Path(run).name if isinstance(run, str | os.PathLike) else "your run"
    return with_run(work, recorded_run(model, run), name)


def shot_workspace(
    model: FaultModel, syndrome: Bits, truth: Truth, settings: DecoderSettings
) -> Workspace:
    """A workspace that stands at the end of one shot's decoding."""
    work = Workspace(model=model, settings=settings, step=END)
    if isinstance(truth, Faults):
        return edits.with_faults(work, truth)
    return edits.with_measured(work, tuple(np.flatnonzero(syndrome).tolist()), truth)


def shot_of(model: FaultModel, syndrome: ArrayLike | str) -> tuple[Bits, Observed | None]:
    if isinstance(syndrome, str):
        return parse_shot(model, syndrome)
    return as_syndromes(syndrome, model.checks, dimensions=1), None


def recorded_run(model: FaultModel, run: object) -> RecordedRun:
    if isinstance(run, str | os.PathLike):
        return RecordedRun(model, read_run(Path(run), model).arrays)
    return RecordedRun(model, run)


def _faults(model: FaultModel, error: ArrayLike | str) -> Faults:
    if isinstance(error, str):
        return model.parse(error)
    given = checked_values(model, "error", error)
    values = np.zeros(model.variables, dtype=np.uint8)
    values[slice(None) if given.size == values.size else model.quaternary_variables] = given
    return Faults.from_values(values)


def _require_same(model: FaultModel, of_error: Bits, given: Bits) -> None:
    if (differing := np.flatnonzero(of_error != given)).size:
        raise InputError(
            f"The error does not give this syndrome: they differ at "
            f"{model.check_phrase(int(differing[0]))}. Pass the error alone, with any flips in it."
        )


def _observed(model: FaultModel, observables: ArrayLike | str) -> Observed | None:
    if not model.names_observables:
        raise InputError(
            f"{model.name} has no observables of its own. For a matrix, pass them to load_model; "
            "otherwise give the true error as error=."
        )
    if isinstance(observables, str):
        return parse_observed(model, observables)
    flips, count = np.atleast_1d(observables), model.observables.rows
    if flips.shape != (count,) or not np.isin(flips, (0, 1)).all():
        raise InputError(
            f"observables must be the shot's flips: a 0 or 1 for each, so of shape [{count}], and "
            f"not {list(flips.shape)}."
        )
    return Observed(tuple(np.flatnonzero(flips).tolist()))
