"""A trace as the steps of the paper's figures of update order.

Every message is sent once in each iteration, so the state between two snapshots is a mixture of
them: new on the edges whose turn has come, old on the rest.
"""

import itertools
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Mask, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.schedules import all_slots, first_messages
from dsbp_gui.decoding.settings import unhandled
from dsbp_gui.decoding.trace import Snapshot, Trace


class Move(Enum):
    START = auto()
    TO_CHECKS = auto()
    TO_VARIABLES = auto()
    DECIDE = auto()
    RANK = auto()
    BASIS = auto()
    SOLVE = auto()
    SWAP = auto()


OSD_MOVES = (Move.RANK, Move.BASIS, Move.SOLVE, Move.SWAP)


@dataclass(frozen=True)
class Step:
    index: int
    move: Move
    iteration: int  # over all tries, from 1; 0 at the start
    check: int | None = None  # whose turn it is, in a serial schedule
    variable: int | None = None

    @property
    def is_turn(self) -> bool:
        """Whether one node acts alone."""
        return self.check is not None or self.variable is not None


@dataclass(frozen=True, eq=False)
class Frame:
    """Everything the decoder holds after one step."""

    step: Step
    alpha: float
    to_check: Floats
    to_variable: Floats
    log_beliefs: Floats
    beliefs: Floats  # a row (I, X, Y, Z) for each variable, with a flip in the place of X
    decision: Paulis
    unexplained: Mask
    active: Indices  # the edges that carried a message in this step

    @property
    def sent(self) -> Floats:
        """The messages on the active edges."""
        return (self.to_check if self.step.move is Move.TO_CHECKS else self.to_variable)[
            self.active
        ]


class Timeline:
    def __init__(self, trace: Trace) -> None:
        self.trace, self.model = trace, trace.model
        model = self.model
        # Within an iteration, from 1: the step at which each edge carries each of its messages.
        match trace.settings.schedule:
            case "parallel":
                self._turns, self._asked = 1, np.ones(model.edges, dtype=np.intp)
                self._answered = self._asked + 1
            case "serial":
                self._turns, self._asked = model.checks, 2 * model.edge_check + 1
                self._answered = self._asked + 1
            case "serial-variable":
                self._turns, self._answered = model.variables, 2 * model.edge_variable + 1
                self._asked = self._answered + 1
            case schedule:
                raise unhandled(schedule, "timeline")
        self.steps_per_iteration = 2 * self._turns + 1
        self._answering = (
            self._answered.min(initial=self.steps_per_iteration),
            self._answered.max(initial=1),
        )
        self.iterations = len(trace.snapshots)
        self.end_of_bp = self.iterations * self.steps_per_iteration
        self.last = self.end_of_bp + len(OSD_MOVES) * (trace.osd is not None)

    def end_of(self, iteration: int) -> int:
        """The index of an iteration's hard decision, or of the nearest that exists."""
        return min(max(iteration, 0) * self.steps_per_iteration, self.last)

    def step(self, index: int) -> Step:
        index = min(max(index, 0), self.last)
        if index == 0:
            return Step(0, Move.START, 0)
        if index > self.end_of_bp:
            return Step(index, OSD_MOVES[index - self.end_of_bp - 1], self.iterations)
        iteration, place = divmod(index - 1, self.steps_per_iteration)
        turn, second = divmod(place, 2)
        if turn == self._turns:
            return Step(index, Move.DECIDE, iteration + 1)
        schedule = self.trace.settings.schedule
        if schedule == "serial-variable":
            move = Move.TO_CHECKS if second else Move.TO_VARIABLES
            return Step(index, move, iteration + 1, variable=turn)
        move = Move.TO_VARIABLES if second else Move.TO_CHECKS
        return Step(index, move, iteration + 1, check=turn if schedule == "serial" else None)

    def time(self, index: int) -> float:
        """In iterations, with the steps of each spread evenly."""
        return self.step(index).index / self.steps_per_iteration

    def snapshot(self, step: Step) -> Snapshot:
        """Of the iteration that a step belongs to."""
        return self.trace.snapshots[max(step.iteration - 1, 0)]

    def frame(self, index: int) -> Frame:
        step, trace = self.step(index), self.trace
        now, place = self.snapshot(step), self._place(step)
        to_check, to_variable = self.messages(index, slice(None))
        kept = self._snapshot_at(step)
        if kept:
            log_beliefs, decision = kept.log_beliefs, kept.decision
        else:
            weighted = messages.memory_weights(self.model, now.alpha) * to_variable
            log_beliefs = messages.log_beliefs(trace.log_priors, all_slots(self.model), weighted)
            decision = messages.hard_decision(log_beliefs, self.model.binary)
        if (solved := self._osd_estimate(step)) is not None:
            decision = solved
        return Frame(
            step,
            now.alpha,
            to_check,
            to_variable,
            log_beliefs,
            messages.probabilities(log_beliefs),
            decision,
            unexplained=self.model.syndrome(decision) != trace.syndrome,
            active=np.flatnonzero((self._asked == place) | (self._answered == place)),
        )

    def _snapshot_at(self, step: Step) -> Snapshot | None:
        """The one whose beliefs hold at this step, unless its answers are only partly in."""
        place, (first, last) = self._place(step), self._answering
        if step.iteration and place < first:
            return self.before(step.iteration)
        return self.snapshot(step) if step.iteration and place >= last else None

    def messages(self, index: int, edges: Indices | slice) -> tuple[Floats, Floats]:
        """To the checks and to the variables, on some edges, without the cost of a whole frame."""
        step = self.step(index)
        now, place, before = self.snapshot(step), self._place(step), self.before(step.iteration)
        old_to_check = (before.to_check if before else self._initial)[edges]
        old_answers = before.to_variable[edges] if before else 0.0
        return (
            np.where(self._asked[edges] <= place, now.to_check[edges], old_to_check),
            np.where(self._answered[edges] <= place, now.to_variable[edges], old_answers),
        )

    def log_beliefs(self, index: int, variables: Indices) -> Floats:
        """Some rows of `frame(index).log_beliefs`."""
        edges, owner = self.model.edges_of(variables)
        alpha = self.snapshot(self.step(index)).alpha
        answers = self.messages(index, edges)[1] * messages.memory_weights(self.model, alpha, edges)
        beliefs = self.trace.log_priors[variables]
        np.subtract.at(
            beliefs, owner, answers[:, None] * ANTICOMMUTES[self.model.edge_pauli[edges]]
        )
        return beliefs

    def decisions(self, index: int, variables: Indices) -> Paulis:
        if (solved := self._osd_estimate(self.step(index))) is not None:
            return solved[variables]
        return messages.hard_decision(
            self.log_beliefs(index, variables), self.model.binary[variables]
        )

    def before(self, iteration: int) -> Snapshot | None:
        """The snapshot that an iteration goes on from; None at the start of a try."""
        snapshots = self.trace.snapshots
        return (
            snapshots[iteration - 2] if iteration and snapshots[iteration - 1].number > 1 else None
        )

    def answer_places(self, edges: Indices) -> Indices:
        """The step within an iteration, from 1, at which each edge carries its check's answer."""
        return self._answered[edges]

    @cached_property
    def tries(self) -> list[range]:
        """The iterations of each."""
        firsts = [i for i, s in enumerate(self.trace.snapshots, 1) if s.number == 1]
        return [range(*ends) for ends in itertools.pairwise([*firsts, self.iterations + 1])]

    def last_sent(self, index: int, edge: int, move: Move) -> int | None:
        """The step that sent the message now on an edge; None if it still has its initial value."""
        step = self.step(index)
        own = int((self._asked if move is Move.TO_CHECKS else self._answered)[edge])
        start = (step.iteration - 1) * self.steps_per_iteration
        if own <= self._place(step):
            return start + own
        return start + own - self.steps_per_iteration if self.snapshot(step).number > 1 else None

    def next_change(self, index: int, variable: int) -> int | None:
        """The next step at which a variable's hard decision changes."""
        frame = self.frame(index)
        # Only a message to the variable, or the start of another try, can move its belief.
        places = sorted({1, *self._answered[self.model.variable_edges(variable)].tolist()})
        starts = range(
            self.end_of(frame.step.iteration - 1),
            self.end_of(self.iterations),
            self.steps_per_iteration,
        )
        by_osd, one = range(self.end_of_bp + 1, self.last + 1), np.array([variable])
        for later in (*(start + place for start in starts for place in places), *by_osd):
            if later > index and self.decisions(later, one)[0] != frame.decision[variable]:
                return later
        return None

    def belief_history(self, variables: Indices) -> Floats:
        """[iteration, variable, value], from the prior at iteration 0."""
        logs = [self.trace.log_priors, *(s.log_beliefs for s in self.trace.snapshots)]
        return messages.probabilities(np.array([each[variables] for each in logs]))

    @cached_property
    def _initial(self) -> Floats:
        return first_messages(self.model, self.trace.settings, self.trace.log_priors)

    def _place(self, step: Step) -> int:
        return step.index - max(step.iteration - 1, 0) * self.steps_per_iteration

    def _osd_estimate(self, step: Step) -> Paulis | None:
        osd = self.trace.osd
        return {Move.SOLVE: osd.first, Move.SWAP: osd.values}.get(step.move) if osd else None
