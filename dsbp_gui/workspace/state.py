"""The one value that undo, saving, autosave and lessons share."""

from collections.abc import Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any, Literal

import numpy as np

from dsbp_gui.analysis.playback import Grain
from dsbp_gui.codes.arrays import Bits
from dsbp_gui.codes.code import Place
from dsbp_gui.decoding.settings import PRESETS, SCHEDULES, SUM_PRODUCT, DecoderSettings
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.models.catalogue import catalogue_model, is_listed
from dsbp_gui.models.faults import Faults, Observed, Truth
from dsbp_gui.models.model import FaultModel
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import Curve, Experiment
from dsbp_gui.workspace.attached_run import AttachedRun
from dsbp_gui.workspace.event_files import EventFiles

Layout = Literal["auto", "columns", "geometry", "force"]

View = Literal["focus", "whole"]
Sight = Literal["above", "layers"]  # of a lattice in time
Identity = tuple[str, str]  # a model's fingerprint and name
# How the work is being looked at. These are saved, but to change them is not to change the work.
VIEWING = ("step", "between", "grain", "view", "sight", "revealed")
# A step past the end of any timeline, which stands for its last.
END = 10**15

# What a second decoder can be, relative to the first.
COMPARISONS = {
    **{str(schedule): f"The {schedule} schedule" for schedule in SCHEDULES},
    "bp4": "BP4, which trusts the syndrome",
    "ds-bp4": "DS-BP4, which doubts the syndrome",
    "min-sum": "Min-sum, scaled by 0.625",
    "sum-product": "Sum-product",
    **{name: preset.title for name, preset in PRESETS.items()},
    "paper": "The paper's decoder",
}
# The comparison with the workspace's recorded run, which is no decoder of ours.
RECORDED = "recorded"


@dataclass(frozen=True, kw_only=True)
class Workspace:
    model: FaultModel
    own_models: tuple[FaultModel, ...] = ()  # opened, built or edited, in use or not; newest first
    draft: str | None = None  # the Code tab's text, while it is not a valid code
    other_drafts: Mapping[Identity, str] = field(default_factory=dict)  # of codes that are not open
    event_files: tuple[EventFiles, ...] = ()  # one entry for each model that has recorded shots
    faults: Faults = Faults()
    measured: tuple[int, ...] | None = None  # the lit checks of a syndrome with no known error
    observed: Observed | None = None  # with such a syndrome, if its observables are known
    settings: DecoderSettings = DecoderSettings()
    comparison: str | DecoderSettings | None = None
    run: AttachedRun | None = None  # of someone else's decoder, on a shot of this model
    past_convergence: bool = False
    layout: Layout = "auto"
    positions: tuple[Place, ...] | None = None  # of every node, once one has been dragged
    experiment: Experiment = Experiment()
    step: int = 0
    between: int = 0  # in a comparison of two schedules: ticks of the playback past that step
    grain: Grain | None = None  # None: what suits the model
    view: View | None = None  # None: the whole graph if it can be labelled
    sight: Sight | None = None  # None: what suits the shot
    revealed: frozenset[int] = frozenset()  # nodes that were brought into the focus
    results: Mapping[str, Counts] = field(default_factory=dict)  # by task key

    def __post_init__(self) -> None:
        known = {model.identity for model in self.own_models}
        in_use = (self.model.base, *(curve.model.base for curve in self.experiment.curves))
        new = {c.identity: c for c in in_use if c.identity not in known and not is_listed(c)}
        if new:
            object.__setattr__(self, "own_models", (*new.values(), *self.own_models))
        if self.comparison == RECORDED:
            if not self.run or self.run.lit != self.lit:  # it says nothing of another shot
                object.__setattr__(self, "comparison", None)
        elif isinstance(self.comparison, str) and self.comparison not in COMPARISONS:
            raise InputError(
                f"Unknown comparison {excerpt(self.comparison)}; choose {', '.join(COMPARISONS)}."
            )

    @property
    def drafts(self) -> dict[Identity, str]:
        """Every draft, under the identity of its code."""
        if self.draft is None:
            return dict(self.other_drafts)
        return {**self.other_drafts, self.model.base.identity: self.draft}

    def kept_on_opening(self, model: FaultModel) -> dict[str, Any]:
        """The fields that belong to models, for a workspace in which `model` is the open one."""
        drafts = self.drafts
        draft = drafts.pop(model.base.identity, None)
        return {"draft": draft, "other_drafts": drafts, "event_files": self.event_files}

    def with_drafts(self, drafts: Mapping[Identity, str]) -> "Workspace":
        others = dict(drafts)
        draft = others.pop(self.model.base.identity, None)
        return replace(self, draft=draft, other_drafts=others)

    @property
    def known_faults(self) -> Faults | None:
        return self.faults if self.measured is None else None

    @property
    def truth(self) -> Truth:
        return self.faults if self.measured is None else self.observed

    @property
    def syndrome(self) -> Bits:
        if self.measured is None:
            return self.model.syndrome(self.model.values(self.faults))
        return np.isin(np.arange(self.model.checks), self.measured).astype(np.uint8)

    @property
    def lit(self) -> tuple[int, ...]:
        """The checks that read 1."""
        return tuple(np.flatnonzero(self.syndrome).tolist())

    @property
    def shown_run(self) -> AttachedRun | None:
        """The recorded run, if it is the second side of the comparison."""
        return self.run if self.comparison == RECORDED else None

    @property
    def decoders(self) -> tuple[DecoderSettings, ...]:
        """The settings, and those that stand beside them if there is a comparison."""
        own, other = self.settings, self.comparison
        if other == RECORDED:  # the run is audited against our own settings
            return own, own
        if other is None or isinstance(other, DecoderSettings):
            return (own,) if other is None else (own, other)
        changes: dict[str, dict[str, Any]] = {
            **{name: preset.changes for name, preset in PRESETS.items()},
            "bp4": {"eps_s": 0.0, "flip_priors": ()},
            "ds-bp4": {"eps_s": own.eps_d},
            "min-sum": {"rule": "min-sum", "scaling": 0.625},
            "sum-product": SUM_PRODUCT,
        }
        return own, replace(own, **changes.get(other, {"schedule": other}))

    @property
    def decoding_inputs(self) -> tuple[object, ...]:
        """All that a decoding depends on."""
        shot = (self.faults, self.measured, self.observed)
        second = self.shown_run or self.comparison
        return self.model.identity, shot, self.settings, second, self.past_convergence

    def same_work(self, other: "Workspace") -> bool:
        """Whether two workspaces are equal, apart from how they are being looked at."""
        names = [entry.name for entry in fields(self) if entry.name not in VIEWING]
        # Tuples compare by identity first, which spares the large fields.
        own, theirs = (tuple(getattr(w, name) for name in names) for w in (self, other))
        return own == theirs and self._model_names == other._model_names

    @property
    def _model_names(self) -> list[str]:
        return [model.name for model in (self.model, *self.own_models)]


def first_workspace() -> Workspace:
    """What the first launch shows: an error that is already placed, so that Play has work to do."""
    model = catalogue_model("five-qubit-ds")
    return Workspace(
        model=model,
        faults=model.parse("X2"),
        settings=DecoderSettings(eps_d=0.01, eps_s=0.01),
        experiment=Experiment(
            curves=(Curve(model=catalogue_model("hp129-ds"), eps_s_multiple=1.0),)
        ),
    )
