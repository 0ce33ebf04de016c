"""What the widgets of the Decode tab share: the decoding, and what is selected in it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from dsbp_gui.analysis.diagnosis import four_cycles_through
from dsbp_gui.analysis.narration import Caption
from dsbp_gui.analysis.outcome import Outcome
from dsbp_gui.analysis.playback import Grain, NarratedDecoding, Playback, usual_grain
from dsbp_gui.analysis.timeline import Frame, Timeline
from dsbp_gui.decoding.settings import DecoderSettings, priors_on
from dsbp_gui.errors import Checkpoint
from dsbp_gui.models.detectors import origin_of
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.graph.highlights import Highlight, of_step, tagged
from dsbp_gui.ui.graph.picture import Marks, Shot
from dsbp_gui.wording import percent
from dsbp_gui.workspace.runs import traces_of
from dsbp_gui.workspace.state import END, Workspace

# The seconds to wait for a decoding, by the most edges that they are for. Even a failing shot of a
# small code is decoded by then, so it is painted once and not twice. A huge code never would be.
_PATIENCE = {2000: 0.04, 10_000: 0.06, math.inf: 0.025}

_MOST_PRIORS = 12


@dataclass(frozen=True)
class Side:
    """One decoder at the present step. There are two in a comparison."""

    index: int
    decoding: NarratedDecoding
    frame: Frame
    grain: Grain

    @property
    def timeline(self) -> Timeline:
        return self.decoding.timeline

    @property
    def outcome(self) -> Outcome:
        return self.decoding.outcome

    @property
    def is_over(self) -> bool:
        return self.frame.step.index == self.timeline.last

    @cached_property
    def caption(self) -> Caption:
        return self.decoding.caption(self.frame, self.grain)


def sides_at(playback: Playback, tick: int, grain: Grain) -> list[Side]:
    return [
        Side(
            index, decoding, decoding.timeline.frame(playback.shown_step(index, tick, grain)), grain
        )
        for index, decoding in enumerate(playback.decodings)
    ]


def own_marks(side: Side, sides: list[Side], marks: Marks) -> Marks:
    """The tools' marks, with what the step itself has to show."""
    told, highlights = side.frame.step.told, marks.highlights
    # At the very end, a tool's finding on the result matters more than the last step's own marks.
    if told and told.marks and not (side.is_over and highlights):
        highlights = tuple(of_step(side.timeline.model, mark) for mark in told.marks)
    if len(sides) == 2:
        differ = np.flatnonzero(sides[0].frame.decision != sides[1].frame.decision)
        highlights += (tagged("differ", differ.tolist()),)
    # Beside another decoder's beliefs, a prior would pass for a disagreement.
    priors = _rival_priors(side, highlights) if len(sides) == 1 else ()
    return replace(marks, highlights=highlights, told_edge=side.caption.edge, priors=priors)


def _rival_priors(side: Side, highlights: tuple[Highlight, ...]) -> tuple[tuple[int, str], ...]:
    """The priors of the truth and its rival, where both are drawn, since priors tell them apart."""
    rivals = [each for each in highlights if each.kind in ("first", "second")]
    if len({each.kind for each in rivals}) < 2:
        return ()
    # A stall is a matter of beliefs, and a crowd of priors is unreadable. Why? lists them anyway.
    is_crowd = sum(len(each.faults) for each in rivals) > _MOST_PRIORS
    if is_crowd or side.frame.unexplained.any() or not side.timeline.trace.result.converged:
        return ()
    log_priors, texts = side.timeline.trace.runs[0].setup.log_priors, dict[int, list[str]]()
    for variable, value in (fault for each in rivals for fault in each.faults):
        texts.setdefault(variable, []).append(percent(float(np.exp(log_priors[variable, value]))))
    return tuple((v, f"prior {' or '.join(dict.fromkeys(own))}") for v, own in texts.items())


def _impossible(shot: Shot, work: Workspace) -> frozenset[int]:
    """The binary variables that have not happened, and that no decoder believes can."""
    chances = sum(priors_on(shot.model, settings)[:, 1] for settings in work.decoders)
    idle = shot.model.binary & (chances == 0) & (shot.faults == 0)
    return frozenset(np.flatnonzero(idle).tolist())


class DecodeState(QObject):
    """The present decoding, and what is selected in it.

    A widget that reads this state listens to it and not to the session, so it is never early.
    """

    decoded = Signal()  # the sides are new, or have gone while a decoding is under way
    stepped = Signal()  # also after every `decoded`
    revealed = Signal()  # `shows_verdict` may have changed
    selected = Signal()
    marked = Signal()
    edited = Signal()  # after each change of the workspace, once this state has followed it

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session, self.job = session, Job(self)
        self.playback: Playback | None = None
        self.sides: list[Side] = []
        self.refusal = ""
        self.selection: tuple[int, ...] = ()
        self.selected_edge: int | None = None
        self.shows_cycles = False
        self.close_up: frozenset[int] | None = None
        # Selected nodes that had to be brought into the picture stay there for this decoding.
        self.kept_in_view: set[int] = set()
        self._watched = 0
        self._is_told = False
        self._highlights: dict[object, tuple[int | None, tuple[Highlight, ...]]] = {}
        self._hovered_edge: int | None = None
        self._decode()
        session.changed.connect(self._follow)
        session.preferences.changed.connect(self.revealed)

    @property
    def shows_verdict(self) -> bool:
        """Whether the verdict is shown. It waits for the end, unless it has been asked for."""
        return self._is_told or self.session.preferences.early_verdict

    def reveal(self) -> None:
        if not self._is_told:
            self._is_told = True
            self.revealed.emit()

    @property
    def watched(self) -> Side | None:
        """The side that the tools explain."""
        return self.sides[min(self._watched, len(self.sides) - 1)] if self.sides else None

    @property
    def watched_side(self) -> int:
        return min(self._watched, int(self.session.workspace.comparison is not None))

    @property
    def watched_settings(self) -> DecoderSettings:
        return self.session.workspace.decoders[self.watched_side]

    @property
    def grain(self) -> Grain:
        return self.session.workspace.grain or usual_grain(self.session.workspace.model)

    @property
    def tick(self) -> int:
        work = self.session.workspace
        return self.playback.tick_at(work.step, work.between) if self.playback else 0

    @property
    def at_end(self) -> bool:
        return (
            self.tick == self.playback.end if self.playback else self.session.workspace.step >= END
        )

    def edit(self, label: str, workspace: Workspace) -> None:
        """Make an edit. Someone who was at the end of one decoding sees the end of the next."""
        self.session.edit(label, workspace, step=END if self.at_end else 0)

    def look(self, **viewing: Any) -> None:
        """Change how the work is looked at, which undo passes over."""
        self.session.update(replace(self.session.workspace, **viewing))

    def go_to(self, tick: int) -> None:
        if self.playback:
            step, between = self.playback.place_of(tick)
            self.look(step=step, between=between)

    def go_to_own(self, side: Side, step: int) -> None:
        if self.playback:
            self.go_to(self.playback.tick_of(side.index, step))

    def watch(self, side: int) -> None:
        if side != self._watched:
            self._watched = side
            self.decoded.emit()
            self.stepped.emit()

    def select(self, *nodes: int, edge: int | None = None) -> None:
        self.selection, self.selected_edge, self._hovered_edge = nodes, edge, None
        self.selected.emit()
        self.marked.emit()

    def hover(self, edge: int | None) -> None:
        self._hovered_edge = edge
        self.marked.emit()

    def show_cycles(self, shown: bool) -> None:
        self.shows_cycles = shown
        self.select(*self.selection, edge=self.selected_edge)

    def highlight(
        self, owner: object, highlights: Iterable[Highlight] = (), side: int | None = None
    ) -> None:
        """Show highlights on one side, or on both, in place of what this owner showed before."""
        before = self._highlights.pop(owner, None)
        if shown := tuple(each for each in highlights if each.tags):
            self._highlights[owner] = (side, shown)
        if before or shown:
            self.marked.emit()

    def close_in(self, nodes: Iterable[int] | None) -> None:
        """Ask the focus to show just these nodes, until the next decoding; None takes that back."""
        wanted = None if nodes is None else frozenset(nodes)
        if wanted != self.close_up:
            self.close_up = wanted
            self.marked.emit()

    def cycles(self) -> tuple[int, list[int]]:
        """The number of 4-cycles through the selected node, and their edges."""
        model, node = self.shot.model, self.selection[-1]
        is_check = model.check_at(node) is not None
        count, edges = four_cycles_through(model, model.node_edges(node), of_check=is_check)
        return count, edges.tolist()

    def highlights(self, side: int) -> tuple[Highlight, ...]:
        shown = (some for where, some in self._highlights.values() if where in (None, side))
        return tuple(each for some in shown for each in some)

    def tool_marks(self, side: int) -> Marks:
        """The marks that do not depend on the step."""
        edges = [] if self.selected_edge is None else [self.selected_edge]
        if self._hovered_edge is not None:
            edges = [self._hovered_edge]
        elif self.shows_cycles and self.selection:
            edges = self.cycles()[1]
        return Marks(self.selection, self.highlights(side), frozenset(edges))

    def _follow(self, before: Workspace) -> None:
        work = self.session.workspace
        if work.model != before.model:
            self.selection, self.selected_edge, self._hovered_edge = (), None, None
            self._highlights.clear()
        if work.decoding_inputs != before.decoding_inputs:
            self._decode()
        elif self.playback and (work.step, work.between, work.grain) != (
            before.step,
            before.between,
            before.grain,
        ):
            self.sides = sides_at(self.playback, self.tick, self.grain)
            if self.at_end:
                self.reveal()
            self.stepped.emit()
        self.edited.emit()

    def _decode(self) -> None:
        work = self.session.workspace
        self.shot = Shot(work.model, work.syndrome, work.model.values(work.faults))
        self.impossible = _impossible(self.shot, work)
        self.playback, self.sides, self.refusal, self.close_up = None, [], "", None
        self.kept_in_view.clear()
        # They were findings on the last decoding, and must not be drawn on this one.
        self._highlights = {owner: own for owner, own in self._highlights.items() if own[0] is None}

        def decode(checkpoint: Checkpoint) -> Playback:
            origin_of(work.model, 0)  # so that naming a fault never holds up the interface thread
            return Playback(traces_of(work, checkpoint), work.truth, checkpoint)

        patience = next(wait for most, wait in _PATIENCE.items() if work.model.edges <= most)
        self.job.start(
            decode, self._arrive, lambda text: self._arrive(None, text), patience=patience
        )
        if self.job.running:
            self._arrive(None)

    def _arrive(self, playback: Playback | None, refusal: str = "") -> None:
        self.playback, self.refusal = playback, refusal
        self.sides = sides_at(playback, self.tick, self.grain) if playback else []
        self._is_told = self.at_end
        self.decoded.emit()
        self.stepped.emit()
