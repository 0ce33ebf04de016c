"""What the widgets of the Decode tab share: the decoding, and what is selected in it."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QObject, Signal

from dsbp_gui.analysis.diagnosis import four_cycles_through
from dsbp_gui.analysis.outcome import Outcome, outcome_of
from dsbp_gui.analysis.timeline import Frame, Move, Timeline
from dsbp_gui.decoding.settings import DecoderSettings
from dsbp_gui.decoding.trace import run_trace
from dsbp_gui.errors import Checkpoint
from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.documents.session import Session
from dsbp_gui.ui.graph.picture import Marks, Shot
from dsbp_gui.workspace.state import END, Workspace

# A small code is decoded within this, so that its picture never shows without its beliefs.
_PATIENCE = 0.012


@dataclass(frozen=True)
class Side:
    """One decoder at the present step. There are two in a comparison."""

    timeline: Timeline
    outcome: Outcome
    frame: Frame


class DecodeState(QObject):
    """A widget that reads this state listens to it and not to the session, so it is never early."""

    decoded = Signal()  # the sides are new, or have gone while a decoding is under way
    stepped = Signal()  # also after every `decoded`
    selected = Signal()
    marked = Signal()
    edited = Signal()  # after each change of the workspace, once this state has followed it

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self.session, self.job = session, Job(self)
        self.sides: list[Side] = []
        self.refusal = ""
        self.selection: tuple[int, ...] = ()
        self.selected_edge: int | None = None
        self.shows_cycles = False
        self._watched = 0
        self._rings: dict[object, tuple[frozenset[int], str]] = {}
        self._hovered_edge: int | None = None
        self._decode()
        session.changed.connect(self._follow)

    @property
    def lead(self) -> Side | None:
        """The side whose steps the timeline counts: the one that runs longer."""
        return max(self.sides, key=lambda side: side.timeline.iterations, default=None)

    @property
    def watched(self) -> Side | None:
        """The side that the tools explain: the one last clicked."""
        return self.sides[min(self._watched, len(self.sides) - 1)] if self.sides else None

    @property
    def watched_side(self) -> int:
        return min(self._watched, int(self.session.workspace.comparison is not None))

    @property
    def watched_settings(self) -> DecoderSettings:
        return self.session.workspace.decoders[self.watched_side]

    @property
    def at_end(self) -> bool:
        return self.session.workspace.step >= (self.lead.timeline.last if self.lead else END)

    def side_prefix(self, side: Side) -> str:
        return f"{('Left', 'Right')[side is self.sides[-1]]} · " if len(self.sides) == 2 else ""

    def edit(self, label: str, workspace: Workspace) -> None:
        """Someone who was looking at the end of one decoding sees the end of the next."""
        self.session.edit(label, workspace, step=END if self.at_end else 0)

    def go_to(self, index: int) -> None:
        if lead := self.lead:
            self.session.update(
                replace(self.session.workspace, step=lead.timeline.step(index).index)
            )

    def go_to_own(self, side: Side, index: int) -> None:
        """To a step as one side counts them."""
        if lead := self.lead:
            time = side.timeline.time(index)
            self.go_to(math.ceil(time * lead.timeline.steps_per_iteration - 1e-6))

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

    def ring(self, owner: object, nodes: Iterable[int] = (), meaning: str = "") -> None:
        """The owner that spoke last is the one shown. No nodes withdraws its rings."""
        before = self._rings.pop(owner, None)
        if ringed := frozenset(nodes):
            self._rings[owner] = (ringed, meaning)
        if before or ringed:
            self.marked.emit()

    def cycles(self) -> tuple[int, list[int]]:
        """The number of 4-cycles through the selected node, and their edges."""
        model, node = self.shot.model, self.selection[-1]
        count, edges = four_cycles_through(
            model, model.node_edges(node), of_check=model.check_at(node) is not None
        )
        return count, edges.tolist()

    @property
    def marks(self) -> Marks:
        edges = self.cycles()[1] if self.shows_cycles and self.selection else [self.selected_edge]
        edges = edges if self._hovered_edge is None else [self._hovered_edge]
        ringed, meaning = next(reversed(self._rings.values()), (frozenset[int](), ""))
        side = self.watched
        if (
            side
            and side.frame.step.move is Move.OSD
            and (osd := side.timeline.trace.osd)
            and not ringed
        ):
            ringed, meaning = frozenset(osd.solved_for.tolist()), "OSD solved for"
        if len(self.sides) == 2 and not ringed:
            differ = np.flatnonzero(self.sides[0].frame.decision != self.sides[1].frame.decision)
            ringed, meaning = frozenset(differ.tolist()), "decisions differ"
        return Marks(self.selection, ringed, meaning, frozenset(e for e in edges if e is not None))

    def _follow(self, before: Workspace) -> None:
        work = self.session.workspace
        if work.model != before.model:
            self.selection, self.selected_edge, self._hovered_edge = (), None, None
            self._rings.clear()
        if work.decoding_inputs != before.decoding_inputs:
            self._decode()
        elif work.step != before.step and self.sides:
            self.sides = self._at_step([(side.timeline, side.outcome) for side in self.sides])
            self.stepped.emit()
        self.edited.emit()

    def _decode(self) -> None:
        work = self.session.workspace
        self.shot = Shot(work.model, work.syndrome, work.model.values(work.faults))
        self.sides, self.refusal = [], ""

        def decode(checkpoint: Checkpoint) -> list[tuple[Timeline, Outcome]]:
            past = work.past_convergence
            traces = (
                run_trace(
                    work.model, work.syndrome, s, past_convergence=past, checkpoint=checkpoint
                )
                for s in work.decoders
            )
            return [(Timeline(trace), outcome_of(trace, work.known_faults)) for trace in traces]

        self.job.start(
            decode, self._arrive, lambda text: self._arrive([], text), patience=_PATIENCE
        )
        if self.job.running:
            self._arrive([])

    def _arrive(self, decodings: list[tuple[Timeline, Outcome]], refusal: str = "") -> None:
        self.sides, self.refusal = self._at_step(decodings) if decodings else [], refusal
        self.decoded.emit()
        self.stepped.emit()

    def _at_step(self, decodings: list[tuple[Timeline, Outcome]]) -> list[Side]:
        lead = max(
            (timeline for timeline, _ in decodings), key=lambda timeline: timeline.iterations
        )
        step = self.session.workspace.step
        time = lead.time(step)
        return [
            Side(
                timeline,
                outcome,
                timeline.frame(END if step >= lead.last else timeline.index_at(time)),
            )
            for timeline, outcome in decodings
        ]
