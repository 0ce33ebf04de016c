"""A recorded run in a workspace, with the shot that it was recorded on."""

import base64
import io
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from dsbp_gui.codes import bits
from dsbp_gui.decoding.audit.recorded import RecordedRun
from dsbp_gui.errors import InputError
from dsbp_gui.formats.numpy_files import read_arrays
from dsbp_gui.models.faults import Faults, Observed, Truth
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.syndromes import observed_text, parse_observed

if TYPE_CHECKING:  # saving does without pydantic
    from dsbp_gui.workspace.schema import RunEntry


@dataclass(frozen=True)
class AttachedRun:
    name: str
    recorded: RecordedRun
    lit: tuple[int, ...]  # the checks that read 1
    truth: Truth  # as it was known when the run was opened

    @cached_property
    def packed(self) -> str:
        """Its arrays for the workspace file: an `.npz` in base 64, which keeps every bit."""
        file = io.BytesIO()
        np.savez_compressed(file, **self.recorded.arrays)  # type: ignore[arg-type]
        return base64.b64encode(file.getvalue()).decode()


def run_entry(run: AttachedRun, model: FaultModel) -> dict[str, Any]:
    """The run as the workspace file's `run`."""
    syndrome = np.isin(np.arange(model.checks), run.lit).astype(np.uint8)
    return {
        "name": run.name,
        "syndrome": bits.to_string(syndrome),
        "faults": model.describe(run.truth) if isinstance(run.truth, Faults) else None,
        "observed": observed_text(run.truth) if isinstance(run.truth, Observed) else "",
        "arrays": run.packed,
    }


def run_of(entry: "RunEntry", model: FaultModel) -> AttachedRun:
    try:
        recorded = RecordedRun(model, read_arrays(base64.b64decode(entry.arrays, validate=True)))
        syndrome = bits.as_syndromes(entry.syndrome, model.checks, dimensions=1)
        truth: Truth = parse_observed(model, entry.observed)
        if entry.faults is not None:
            truth = model.parse(entry.faults)
    except ValueError as error:
        raise InputError(f"Its recorded run is damaged: {error}") from error
    return AttachedRun(entry.name, recorded, tuple(np.flatnonzero(syndrome).tolist()), truth)
