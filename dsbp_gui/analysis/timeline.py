"""A trace as the steps of the paper's figures of update order.

Every message is sent once in each iteration, so the state between two snapshots is a mixture of
them: new on the edges whose turn has come, old on the rest.
"""

import math
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Mask, Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.schedules import all_slots
from dsbp_gui.decoding.settings import unhandled
from dsbp_gui.decoding.trace import Snapshot, Trace


class Move(Enum):
    START = auto()
    TO_CHECKS = auto()
    TO_VARIABLES = auto()
    DECIDE = auto()
    OSD = auto()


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
        self.iterations = len(trace.snapshots)
        self.last = self.iterations * self.steps_per_iteration + (trace.osd is not None)

    def end_of(self, iteration: int) -> int:
        """The index of an iteration's hard decision, or of the nearest that exists."""
        return min(max(iteration, 0) * self.steps_per_iteration, self.last)

    def step(self, index: int) -> Step:
        index = min(max(index, 0), self.last)
        if index == 0:
            return Step(0, Move.START, 0)
        iteration, place = divmod(index - 1, self.steps_per_iteration)
        if iteration == self.iterations:
            return Step(index, Move.OSD, iteration)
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

    def index_at(self, time: float) -> int:
        return self.step(math.floor(time * self.steps_per_iteration + 1e-6)).index

    def snapshot(self, step: Step) -> Snapshot:
        """Of the iteration that a step belongs to."""
        return self.trace.snapshots[max(step.iteration - 1, 0)]

    def frame(self, index: int) -> Frame:
        step, trace = self.step(index), self.trace
        now, place = self.snapshot(step), self._place(step)
        before = trace.snapshots[step.iteration - 2] if now.number > 1 else None
        old_to_check = before.to_check if before else self._initial
        to_check = np.where(self._asked <= place, now.to_check, old_to_check)
        to_variable = np.where(
            self._answered <= place, now.to_variable, before.to_variable if before else 0.0
        )
        weighted = messages.memory_weights(self.model, now.alpha) * to_variable
        log_beliefs = messages.log_beliefs(trace.log_priors, all_slots(self.model), weighted)
        decision = messages.hard_decision(log_beliefs, self.model.binary)
        if step.move is Move.OSD and trace.osd:
            decision = trace.osd.values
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
        for later in (*(start + place for start in starts for place in places), self.last):
            if later > index and self._decision(later, variable) != frame.decision[variable]:
                return later
        return None

    @cached_property
    def belief_history(self) -> Floats:
        """[iteration, variable, value], from the prior at iteration 0."""
        logs = [self.trace.log_priors, *(s.log_beliefs for s in self.trace.snapshots)]
        return messages.probabilities(np.array(logs))

    @cached_property
    def _initial(self) -> Floats:
        silence = np.zeros(self.model.edges)
        return messages.vertical_step(self.trace.log_priors, all_slots(self.model), silence)

    def _place(self, step: Step) -> int:
        return step.index - max(step.iteration - 1, 0) * self.steps_per_iteration

    def _decision(self, index: int, variable: int) -> int:
        """One entry of `frame(index).decision`, without the cost of the whole frame."""
        step, trace = self.step(index), self.trace
        if step.move is Move.OSD and trace.osd:
            return int(trace.osd.values[variable])
        now, edges = self.snapshot(step), self.model.variable_edges(variable)
        old = trace.snapshots[step.iteration - 2].to_variable[edges] if now.number > 1 else 0.0
        answers = np.where(self._answered[edges] <= self._place(step), now.to_variable[edges], old)
        alpha = now.alpha if self.model.host_check[variable] < 0 else 1
        belief = (
            trace.log_priors[variable]
            - answers @ ANTICOMMUTES[self.model.edge_pauli[edges]] / alpha
        )
        return int(messages.hard_decision(belief[None], self.model.binary[[variable]])[0])
