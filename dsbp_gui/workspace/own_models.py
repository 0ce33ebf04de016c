"""The user's own codes and other models, which are kept until they are removed on purpose."""

import itertools
from collections.abc import Container, Iterable
from dataclasses import replace

from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.catalogue import LISTED_NAMES, is_listed
from dsbp_gui.models.cycles import in_cycles
from dsbp_gui.models.model import FaultModel
from dsbp_gui.wording import counted, listing, one_line
from dsbp_gui.workspace import edits
from dsbp_gui.workspace.state import Identity, Workspace, first_workspace
from dsbp_gui.workspace.untouched_plot import with_plot_turned

_LONGEST_NAME = 100


def with_free_name(
    model: FaultModel, others: Iterable[FaultModel], drafted: Container[Identity] = ()
) -> FaultModel:
    """The model under its own name, or as `name (2)` if another code has that.

    An equal code counts as the same one, unless it is among the `drafted`, which have a draft.
    """
    taken = {other.name: other for other in others}
    numbered = (f"{model.name} ({number})" for number in itertools.count(2))

    def is_free(name: str) -> bool:
        if (model.fingerprint, name) in drafted:
            return False
        if name in LISTED_NAMES:
            return is_listed(model.renamed(name))
        return taken.get(name, model) == model

    name = next(filter(is_free, itertools.chain([model.name], numbered)))
    return model if name == model.name else model.renamed(name)


def with_own_model(workspace: Workspace, model: FaultModel) -> Workspace:
    """Turn to a code that was opened or built. A plot that nobody has touched turns to it too."""
    work = edits.with_code(workspace, with_free_name(model, workspace.own_models))
    return with_plot_turned(work)


def with_model_renamed(workspace: Workspace, name: str) -> Workspace:
    """The workspace with the open code renamed wherever it is used."""
    old, name = _own_model(workspace), one_line(name)
    if not 0 < len(name) <= _LONGEST_NAME:
        raise InputError(f"A name has 1 to {_LONGEST_NAME} characters.")
    others = (model.name for model in workspace.own_models if model.identity != old.identity)
    if name in (*LISTED_NAMES, *others):
        raise InputError(f"Another code is already called {excerpt(name)}.")
    new = old.renamed(name)

    def renamed(model: FaultModel) -> FaultModel:
        if model.base.identity != old.identity:
            return model
        if model.scale:
            return new.scaled(model.scale)
        return in_cycles(new, model.cycles)

    curves = tuple(replace(c, model=renamed(c.model)) for c in workspace.experiment.curves)
    return replace(
        workspace,
        model=renamed(workspace.model),
        own_models=tuple(map(renamed, workspace.own_models)),
        experiment=replace(workspace.experiment, curves=curves),
    )


def without_open_model(workspace: Workspace) -> tuple[Workspace, str]:
    """The workspace with the next code open and this one's curves gone, and what went, in words."""
    old, curves = _own_model(workspace), workspace.experiment.curves
    kept = tuple(model for model in workspace.own_models if model.identity != old.identity)
    left = tuple(curve for curve in curves if curve.model.base.identity != old.identity)
    following = kept[0] if kept else first_workspace().model
    work = edits.with_code(replace(workspace, draft=None), following)
    gone = [old.name]
    if workspace.draft is not None:
        gone.append("its draft")
    if left != curves:
        gone.append(f"its {counted(len(curves) - len(left), 'curve')}")
    return replace(edits.with_experiment(work, curves=left), own_models=kept), listing(gone)


def _own_model(workspace: Workspace) -> FaultModel:
    if is_listed(workspace.model):
        raise InputError(f"{workspace.model.name} belongs to the catalogue, and stays as it is.")
    return workspace.model.base
