"""Bringing together what two writers have made of one workspace."""

from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from typing import TypeVar

from dsbp_gui.simulation.counts import furthest
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.workspace.event_files import EventFiles
from dsbp_gui.workspace.state import Workspace

_Item = TypeVar("_Item")
_Key = TypeVar("_Key")
_MERGED_APART = ("own_models", "experiment", "results", "draft", "other_drafts", "event_files")


def joined(first: Experiment, second: Experiment) -> Experiment:
    """The first, with the curves and points that only the second has."""
    return replace(
        first,
        curves=_with_additions(first.curves, (), second.curves),
        eps_values=_levels(first, second, of_scales=False),
        scales=_levels(first, second, of_scales=True),
    )


def _levels(first: Experiment, second: Experiment, *, of_scales: bool) -> tuple[float, ...]:
    """Those that an experiment has no curve for are only its defaults."""
    own, other = (
        next((each.levels(c) for c in each.curves if bool(c.model.scale) == of_scales), ())
        for each in (first, second)
    )
    return tuple(sorted({*own, *other})) or (first.scales if of_scales else first.eps_values)


def merged(base: Workspace | None, ours: Workspace, theirs: Workspace) -> Workspace:
    """Ours, with every code, curve, point and count that the other writer added since `base`.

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

    known = {model.identity for work in (ours, base) if work for model in work.own_models}
    added = (model for model in theirs.own_models if model.identity not in known)
    # Counts that we forgot stay forgotten, unless the other writer has gone on with them.
    old_counts = base.results if base else {}
    new_counts = {key: c for key, c in theirs.results.items() if c != old_counts.get(key)}
    event_files = _with_their_changes(*map(_event_files_by_model, (ours, base, theirs)))
    both = replace(
        theirs if base and _same_shot(base, ours) and not _same_shot(base, theirs) else ours,
        own_models=(*added, *ours.own_models),
        experiment=replace(own, **choices),
        results=furthest(ours.results, new_counts),
        event_files=tuple(event_files.values()),
    )
    return both.with_drafts(
        _with_their_changes(ours.drafts, base.drafts if base else {}, theirs.drafts)
    )


def _event_files_by_model(work: Workspace | None) -> dict[str, EventFiles]:
    return {files.model: files for files in work.event_files} if work else {}


def _with_their_changes(
    ours: Mapping[_Key, _Item], base: Mapping[_Key, _Item], theirs: Mapping[_Key, _Item]
) -> dict[_Key, _Item]:
    """Our entries, and those that they added or changed while we did not. None is removed."""
    changed = {key: item for key, item in theirs.items() if item != base.get(key)}
    changed_by_us = {key: item for key, item in ours.items() if item != base.get(key)}
    return {**ours, **changed, **changed_by_us}


def _same_shot(first: Workspace, second: Workspace) -> bool:
    return first.same_work(
        replace(second, **{name: getattr(first, name) for name in _MERGED_APART})
    )


def _with_additions(
    ours: Sequence[_Item], base: Sequence[_Item], theirs: Sequence[_Item]
) -> tuple[_Item, ...]:
    return (*ours, *(item for item in theirs if item not in base and item not in ours))
