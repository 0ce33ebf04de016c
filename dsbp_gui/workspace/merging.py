"""Bringing together what two writers have made of one workspace."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import TypeVar

from dsbp_gui.models.catalogue import catalogue_model
from dsbp_gui.simulation.counts import furthest
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.workspace.event_files import EventFiles
from dsbp_gui.workspace.own_models import with_free_name
from dsbp_gui.workspace.state import Identity, Workspace

_Item = TypeVar("_Item")
_Key = TypeVar("_Key")
_MERGED_APART = ("own_models", "experiment", "results", "draft", "other_drafts", "event_files")


def joined(first: Experiment, second: Experiment) -> Experiment:
    """The first experiment, with the curves and points that only the second has."""
    return replace(
        first,
        curves=_with_additions(first.curves, (), second.curves),
        eps_values=_levels(first, second, of_scales=False),
        scales=_levels(first, second, of_scales=True),
    )


def _levels(first: Experiment, second: Experiment, *, of_scales: bool) -> tuple[float, ...]:
    """The scales or the ε values of both. Those that no curve uses are only defaults."""
    levels: set[float] = set()
    for experiment in (first, second):
        for curve in experiment.curves:
            if curve.model.can.scale_priors == of_scales:
                levels.update(experiment.levels(curve))
    if levels:
        return tuple(sorted(levels))
    return first.scales if of_scales else first.eps_values


def merged(base: Workspace | None, ours: Workspace, theirs: Workspace) -> Workspace:
    """Our work, with every code, draft, curve, point and count that they added since `base`.

    Of what there is only one, such as the shot on the Decode tab, theirs is taken if we left it
    alone. With no `base`, all that they have counts as added.
    """
    own, other = ours.experiment, theirs.experiment
    then = base.experiment if base else None
    choices = {
        entry.name: getattr(other, entry.name)
        for entry in fields(Experiment)
        if then and getattr(own, entry.name) == getattr(then, entry.name)
    }
    choices["curves"] = _with_additions(own.curves, then.curves if then else (), other.curves)
    for name in ("eps_values", "scales"):
        levels = (getattr(each, name, ()) for each in (own, then, other))
        choices[name] = tuple(sorted(_with_additions(*levels)))

    old_drafts = base.drafts if base else {}
    new_drafts = _changed(old_drafts, theirs.drafts)
    # A code that we removed stays removed, unless the other writer has gone on with its draft.
    known = {model.identity for model in base.own_models} - set(new_drafts) if base else set()
    known |= {model.identity for model in ours.own_models}
    added = (model for model in theirs.own_models if model.identity not in known)
    # Counts that we forgot stay forgotten, unless the other writer has gone on with them.
    new_counts = _changed(base.results if base else {}, theirs.results)
    event_files = _with_their_changes(*map(_event_files_by_model, (ours, base, theirs)))
    both = replace(
        theirs if base and _same_shot(base, ours) and not _same_shot(base, theirs) else ours,
        own_models=(*added, *ours.own_models),
        experiment=replace(own, **choices),
        results=furthest(ours.results, new_counts),
        event_files=tuple(event_files.values()),
    )
    both = both.with_drafts(_with_their_changes(ours.drafts, old_drafts, theirs.drafts))
    for identity, text in new_drafts.items():
        if text not in both.drafts.values():
            both = _with_draft_on_a_copy(both, identity, text)
    return both


def _with_draft_on_a_copy(work: Workspace, identity: Identity, text: str) -> Workspace:
    """Give the other writer's draft to a copy of its code, since we have a draft of it too."""
    own = [model for model in work.own_models if model.identity == identity]
    code = own[0] if own else catalogue_model(identity[1])
    copy = with_free_name(code, work.own_models, work.drafts)
    others = (model for model in work.own_models if model.identity != copy.identity)
    work = replace(work, own_models=(copy, *others))
    return work.with_drafts({**work.drafts, copy.identity: text})


def _event_files_by_model(work: Workspace | None) -> dict[str, EventFiles]:
    return {files.model: files for files in work.event_files} if work else {}


def _with_their_changes(
    ours: Mapping[_Key, _Item], base: Mapping[_Key, _Item], theirs: Mapping[_Key, _Item]
) -> dict[_Key, _Item]:
    """Our entries, and those that they added or changed while we did not. None is removed."""
    return {**ours, **_changed(base, theirs), **_changed(base, ours)}


def _changed(before: Mapping[_Key, _Item], after: Mapping[_Key, _Item]) -> dict[_Key, _Item]:
    return {key: item for key, item in after.items() if item != before.get(key)}


def _same_shot(first: Workspace, second: Workspace) -> bool:
    return first.same_work(
        replace(second, **{name: getattr(first, name) for name in _MERGED_APART})
    )


def _with_additions(
    ours: Sequence[_Item], base: Sequence[_Item], theirs: Sequence[_Item]
) -> tuple[_Item, ...]:
    return (*ours, *(item for item in theirs if item not in base and item not in ours))
