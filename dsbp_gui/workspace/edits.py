"""What a user can do to a workspace. Each edit returns a new one, or raises InputError."""

from dataclasses import replace
from typing import Any

import numpy as np

from dsbp_gui.codes.bits import as_syndromes
from dsbp_gui.codes.code import Code
from dsbp_gui.codes.faults import Faults
from dsbp_gui.decoding.settings import DecoderSettings, checked_count, without_overrides
from dsbp_gui.errors import InputError
from dsbp_gui.simulation.experiment import Curve
from dsbp_gui.simulation.noise import Channel, weight_distribution
from dsbp_gui.simulation.patterns import Patterns
from dsbp_gui.workspace.state import Workspace, first_workspace


def with_code(workspace: Workspace, code: Code) -> Workspace:
    """Another code altogether: nothing that names a node carries over."""
    comparison = workspace.comparison
    if isinstance(comparison, DecoderSettings):
        comparison = without_overrides(comparison)
    return Workspace(
        code=code,
        settings=without_overrides(workspace.settings),
        comparison=comparison,
        past_convergence=workspace.past_convergence,
        experiment=workspace.experiment,
        results=workspace.results,
    )


def with_own_code(workspace: Workspace, code: Code) -> Workspace:
    """A code that was opened or built. A plot that nobody has touched turns to it too."""
    work = with_code(workspace, code)
    if work.experiment != first_workspace().experiment or work.results:
        return work
    return with_curves(work, 0, Curve(code=code))


def with_faults(workspace: Workspace, faults: Faults) -> Workspace:
    return replace(workspace, faults=faults, measured=None)


def with_case(
    workspace: Workspace, code: Code, faults: Faults, settings: DecoderSettings
) -> Workspace:
    """A shot from a simulation or a census, as it was decoded there."""
    base = workspace if code == workspace.code else with_code(workspace, code)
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
    """Of a given weight; or from the prior channel, given that it errs at all."""
    code, settings = workspace.code, workspace.settings
    if weight is not None:
        checked_count(weight, "The weight", code.n + code.m * (settings.eps_s > 0))
        patterns = Patterns.equally_likely(code, weight, settings.bias, flips=settings.eps_s > 0)
        return with_faults(workspace, patterns.one(rng))
    channel = Channel(settings.eps_d, settings.eps_s, bias=settings.bias)
    chances = weight_distribution(code, channel)[1:]
    if not chances.any():
        raise InputError("With ε_D = ε_S = 0 the channel makes no errors.")
    drawn = 1 + int(rng.choice(chances.size, p=chances / chances.sum()))
    return with_faults(workspace, Patterns.of_channel(code, channel, drawn).one(rng))


def with_settings(workspace: Workspace, **changes: Any) -> Workspace:
    return replace(workspace, settings=replace(workspace.settings, **changes))


def with_prior(workspace: Workspace, variable: int, prior: object) -> Workspace:
    """Override one node's prior; None gives it back the common one."""
    n = workspace.code.n
    name, index = ("qubit_priors", variable) if variable < n else ("flip_priors", variable - n)
    priors = {**dict(getattr(workspace.settings, name)), index: prior}
    return with_settings(workspace, **{name: {i: p for i, p in priors.items() if p is not None}})


def with_experiment(workspace: Workspace, **changes: Any) -> Workspace:
    return replace(workspace, experiment=replace(workspace.experiment, **changes))


def with_curves(workspace: Workspace, index: int, *curves: Curve) -> Workspace:
    """Put any number of curves in the place of one."""
    old = workspace.experiment.curves
    return with_experiment(workspace, curves=(*old[:index], *curves, *old[index + 1 :]))
