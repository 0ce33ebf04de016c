"""What a user can do to a workspace. Each edit returns a new one, or raises InputError."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from dsbp_gui.decoding.settings import (
    DecoderSettings,
    priors_on,
    single_prior_place,
    without_overrides,
)
from dsbp_gui.errors import InputError
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.detectors import circuit_sampler
from dsbp_gui.models.faults import Faults, Observed
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.syndromes import parse_observed, parse_shot
from dsbp_gui.simulation.experiment import Curve
from dsbp_gui.simulation.next_failure import DrawnShot
from dsbp_gui.simulation.unequal import draw_one
from dsbp_gui.workspace.state import Workspace
from dsbp_gui.workspace.untouched_plot import with_plot_turned_back


def with_model(workspace: Workspace, model: FaultModel) -> Workspace:
    """The workspace with another model altogether. Nothing that names a node carries over."""
    workspace = without_single_priors(workspace)
    return Workspace(
        model=model,
        own_models=workspace.own_models,
        settings=workspace.settings,
        comparison=workspace.comparison,
        past_convergence=workspace.past_convergence,
        experiment=workspace.experiment,
        results=workspace.results,
        **workspace.kept_on_opening(model),
    )


def with_code(workspace: Workspace, model: FaultModel) -> Workspace:
    """The workspace with another code: in as many cycles if it can have them, else as one shot."""
    with suppress(InputError):
        model = in_cycles(model, workspace.model.cycles)
    return with_model(with_plot_turned_back(workspace), model)


def with_cycles(workspace: Workspace, cycles: int) -> Workspace:
    """The workspace in this many cycles, with the errors and single priors of those that remain.

    One shot counts as the first cycle.
    """
    model = in_cycles(workspace.model, cycles)
    if model == workspace.model:
        return workspace

    def fitted(settings: DecoderSettings) -> DecoderSettings:
        qubits, flips = model.quaternary_variables.size, model.binary_variables.size
        return replace(
            settings,
            qubit_priors=tuple(each for each in settings.qubit_priors if each[0] < qubits),
            flip_priors=tuple(each for each in settings.flip_priors if each[0] < flips),
        )

    other = workspace.comparison
    return replace(
        with_model(workspace, model),
        draft=workspace.draft,
        faults=Faults(tuple(t for t in workspace.faults.terms if t[0] < model.variables)),
        settings=fitted(workspace.settings),
        comparison=fitted(other) if isinstance(other, DecoderSettings) else other,
    )


def with_faults(workspace: Workspace, faults: Faults) -> Workspace:
    return replace(workspace, faults=faults, measured=None, observed=None, revealed=frozenset())


def with_case(
    workspace: Workspace, model: FaultModel, faults: Faults, settings: DecoderSettings
) -> Workspace:
    """The workspace on a shot from a simulation or a census, with the decoder that it had there."""
    base = workspace if model.identity == workspace.model.identity else with_model(workspace, model)
    return replace(with_faults(base, faults), settings=settings, comparison=None, view=None)


def with_syndrome(workspace: Workspace, text: str) -> Workspace:
    bits, observed = parse_shot(workspace.model, text)
    return with_measured(workspace, tuple(np.flatnonzero(bits).tolist()), observed)


def with_measured(
    workspace: Workspace, lit: tuple[int, ...], observed: Observed | None
) -> Workspace:
    return replace(workspace, faults=Faults(), measured=lit, observed=observed)


def with_observed(workspace: Workspace, text: str) -> Workspace:
    """The same syndrome with these observables. Any faults that were known are forgotten."""
    lit = tuple(np.flatnonzero(workspace.syndrome).tolist())
    return with_measured(workspace, lit, parse_observed(workspace.model, text))


def with_scale(workspace: Workspace, scale: float) -> Workspace:
    return replace(workspace, model=workspace.model.scaled(scale))


def painted(workspace: Workspace, variable: int, brush: int | None) -> Workspace:
    """The workspace after a click. With no brush a qubit cycles; a brush toggles its own Pauli."""
    model = workspace.model
    values = model.values(workspace.faults)
    if model.binary[variable] and workspace.measured is not None:
        checks = model.edge_check[model.variable_edges(variable)].tolist()
        observed = workspace.observed
        if observed:
            flips = {*model.observables.rows_lit_by(variable, 1).tolist()} ^ {*observed.flipped}
            observed = Observed(tuple(sorted(flips)))
        return with_measured(workspace, tuple(sorted({*checks} ^ {*workspace.measured})), observed)
    if model.binary[variable]:
        values[variable] ^= 1
    elif brush is None:
        values[variable] = (values[variable] + 1) % 4
    else:
        values[variable] = 0 if values[variable] == brush else brush
    # Whatever the click makes of it, the node stays in view.
    revealed = workspace.revealed | {variable}
    return replace(with_faults(workspace, Faults.from_values(values)), revealed=revealed)


def with_random_faults(
    workspace: Workspace, weight: int | None, rng: np.random.Generator
) -> Workspace:
    """A random error from the decoder's prior: of this weight, or else with at least one fault.

    Where the priors are only approximate, a shot of any weight comes from the circuit itself. It
    has detectors and observables, but no known faults.
    """
    if weight is None and not workspace.model.can.trust_priors:
        return with_measured(workspace, *circuit_sampler(workspace.model).eventful_shot(rng))
    values = draw_one(priors_on(workspace.model, workspace.settings), weight, rng)
    return with_faults(workspace, Faults.from_values(values))


def with_drawn(workspace: Workspace, shot: DrawnShot) -> Workspace:
    if isinstance(shot.truth, Faults):
        return with_faults(workspace, shot.truth)
    return with_measured(workspace, tuple(np.flatnonzero(shot.syndrome).tolist()), shot.truth)


def with_settings(workspace: Workspace, side: int = 0, **changes: Any) -> Workspace:
    """The workspace with a decoder changed. Side 1 is the second of a comparison, now pinned."""
    settings = replace(workspace.decoders[side], **changes)
    if side and not workspace.shown_run:  # a run has no settings but those it is audited against
        return replace(workspace, comparison=settings)
    return replace(workspace, settings=settings)


def with_prior(workspace: Workspace, variable: int, prior: object, side: int = 0) -> Workspace:
    """Override one node's prior; None gives it back the common one."""
    name, index = single_prior_place(workspace.model, variable)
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
