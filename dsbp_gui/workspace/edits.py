"""What a user can do to a workspace. Each edit returns a new one, or raises InputError."""

from dataclasses import replace
from typing import Any

import numpy as np

from dsbp_gui.codes.bits import as_syndromes
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.faults import Faults
from dsbp_gui.decoding.settings import DecoderSettings, without_overrides
from dsbp_gui.simulation.experiment import Curve
from dsbp_gui.simulation.unequal import draw_one
from dsbp_gui.workspace.state import Workspace


def with_code(workspace: Workspace, code: Code) -> Workspace:
    """Another code altogether: nothing that names a node carries over."""
    workspace = without_single_priors(workspace)
    return Workspace(
        code=code,
        own_codes=workspace.own_codes,
        settings=workspace.settings,
        comparison=workspace.comparison,
        past_convergence=workspace.past_convergence,
        experiment=workspace.experiment,
        results=workspace.results,
    )


def with_faults(workspace: Workspace, faults: Faults) -> Workspace:
    return replace(workspace, faults=faults, measured=None)


def with_case(
    workspace: Workspace, code: Code, faults: Faults, settings: DecoderSettings
) -> Workspace:
    """A shot from a simulation or a census, as it was decoded there."""
    base = workspace if code.identity == workspace.code.identity else with_code(workspace, code)
    return replace(with_faults(base, faults), settings=settings, comparison=None)


def with_syndrome(workspace: Workspace, text: str) -> Workspace:
    bits = as_syndromes(text, workspace.code.m, dimensions=1)
    return replace(workspace, faults=Faults(), measured=tuple(np.flatnonzero(bits).tolist()))


def painted(workspace: Workspace, variable: int, brush: int | None) -> Workspace:
    """A click on a variable. With no brush a qubit cycles; a brush toggles its own Pauli."""
    code = workspace.code
    error, flips = workspace.faults.arrays(code)
    if variable >= code.n and workspace.measured is not None:
        return replace(
            workspace, measured=tuple(sorted({variable - code.n} ^ {*workspace.measured}))
        )
    if variable >= code.n:
        flips[variable - code.n] ^= 1
    elif brush is None:
        error[variable] = (error[variable] + 1) % 4
    else:
        error[variable] = 0 if error[variable] == brush else brush
    return with_faults(workspace, Faults.from_arrays(error, flips))


def with_random_faults(
    workspace: Workspace, weight: int | None, rng: np.random.Generator
) -> Workspace:
    """From the decoder's prior, given the number of faults, or given that there is one at all."""
    code = workspace.code
    data, flips = workspace.settings.priors(code.n, code.m)
    never = np.zeros_like(flips)
    priors = np.vstack([data, np.column_stack([1 - flips, flips, never, never])])
    values = draw_one(priors, weight, rng)
    return with_faults(workspace, Faults.from_arrays(values[: code.n], values[code.n :]))


def with_settings(workspace: Workspace, side: int = 0, **changes: Any) -> Workspace:
    """Side 1 is the second decoder of a comparison, which a change pins."""
    settings = replace(workspace.decoders[side], **changes)
    return (
        replace(workspace, comparison=settings) if side else replace(workspace, settings=settings)
    )


def with_prior(workspace: Workspace, variable: int, prior: object, side: int = 0) -> Workspace:
    """Override one node's prior; None gives it back the common one."""
    n = workspace.code.n
    name, index = ("qubit_priors", variable) if variable < n else ("flip_priors", variable - n)
    priors = {**dict(getattr(workspace.decoders[side], name)), index: prior}
    kept = {place: own for place, own in priors.items() if own is not None}
    return with_settings(workspace, side, **{name: kept})


def without_single_priors(workspace: Workspace) -> Workspace:
    comparison = workspace.comparison
    if isinstance(comparison, DecoderSettings):
        comparison = without_overrides(comparison)
    return replace(workspace, settings=without_overrides(workspace.settings), comparison=comparison)


def with_experiment(workspace: Workspace, **changes: Any) -> Workspace:
    return replace(workspace, experiment=replace(workspace.experiment, **changes))


def with_curves(workspace: Workspace, index: int, *curves: Curve) -> Workspace:
    """Put any number of curves in the place of one."""
    old = workspace.experiment.curves
    return with_experiment(workspace, curves=(*old[:index], *curves, *old[index + 1 :]))
