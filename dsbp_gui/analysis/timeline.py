"""A trace as the steps of the paper's figures of update order, and those of its post-processors.

Every message is sent once in each iteration, so the state between two snapshots is a mixture of
them: new on the edges whose turn has come, old on the rest.
"""

import bisect
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Mask, Paulis
from dsbp_gui.decoding import messages
from dsbp_gui.decoding.stages import BpRun, PostStage, PostStep, Snapshot
from dsbp_gui.decoding.trace import Trace


class Move(Enum):
    START = auto()
    TO_CHECKS = auto()
    TO_VARIABLES = auto()
    DECIDE = auto()
    POST_PROCESS = auto()


@dataclass(frozen=True)
class Step:
    index: int
    move: Move
    iteration: (
        int  # over all runs, from 1; 0 at the start; a post-processor has the one it rests on
    )
    check: int | None = None  # whose turn it is, in a serial schedule
    variable: int | None = None
    stage: PostStage | None = None  # the post-processor whose step it is
    number: int = 0  # among that post-processor's steps, from 1

    @property
    def is_turn(self) -> bool:
        """Whether one node acts alone."""
        return self.check is not None or self.variable is not None

    @property
    def told(self) -> PostStep | None:
        """What a post-processor has recorded of this step."""
        return self.stage.steps[self.number - 1] if self.stage else None

    @property
    def estimate(self) -> Paulis | None:
        """A post-processor's estimate, which takes the place of BP's hard decision."""
        return self.told.estimate if self.told else None


@dataclass(frozen=True, eq=False)
class Frame:
    """Everything the decoder holds after one step."""

    step: Step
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
        ratios = self.to_check if self.step.move is Move.TO_CHECKS else self.to_variable
        return ratios[self.active]


class Timeline:
    """The steps of a trace, numbered from 0, which is the start.

    Attributes:
        tries: The iterations of each run of BP.
        post_steps: The steps of all post-processors, by their index.
    """

    def __init__(self, trace: Trace) -> None:
        self.trace, self.model = trace, trace.model
        self.order = trace.runs[0].order
        self.steps_per_iteration = self.order.steps
        answered = self.order.answered_at.clip(min=1)
        self._first_answer = answered.min(initial=self.steps_per_iteration)
        self._last_answer = answered.max(initial=1)
        self.tries: list[range] = []
        self.post_steps: dict[int, Step] = {}
        self._runs: list[BpRun] = []  # of each iteration
        self._ends = [0]  # the start, and then the index of each iteration's hard decision
        self.last = 0
        for stage in trace.stages:
            if isinstance(stage, BpRun):
                self._add_run(stage)
            else:
                self._add_post_stage(stage)
        self.end_of_bp = self._ends[-1]

    @property
    def iterations(self) -> int:
        return len(self._runs)

    def end_of(self, iteration: int) -> int:
        """The index of an iteration's hard decision, or of the nearest step that exists."""
        return self._ends[max(iteration, 0)] if iteration <= self.iterations else self.last

    def start_of(self, iteration: int) -> int:
        """The index of the step just before an iteration's first."""
        return max(self._ends[iteration] - self.steps_per_iteration, 0)

    def step(self, index: int) -> Step:
        index = min(max(int(index), 0), self.last)
        if index == 0:
            return Step(0, Move.START, 0)
        if index in self.post_steps:
            return self.post_steps[index]
        iteration, order = bisect.bisect_left(self._ends, index), self.order
        turn, is_second = divmod(index - self.start_of(iteration) - 1, 2)
        if turn == order.turns:
            return Step(index, Move.DECIDE, iteration)
        is_answer = bool(is_second) != order.answers_first
        return Step(
            index,
            Move.TO_VARIABLES if is_answer else Move.TO_CHECKS,
            iteration,
            check=turn if order.actor == "check" else None,
            variable=turn if order.actor == "variable" else None,
        )

    def time(self, index: int) -> float:
        """A step's time in iterations, with the steps of each spread evenly."""
        step = self.step(index)
        share = min(self._place(step) / self.steps_per_iteration, 1)
        return max(step.iteration - 1, 0) + share

    def run_of(self, iteration: int) -> BpRun:
        """The run that an iteration belongs to. The start belongs to the first."""
        return self._runs[max(iteration - 1, 0)]

    def iterations_of(self, run: BpRun) -> range:
        return self.tries[self.trace.runs.index(run)]

    def snapshot(self, step: Step) -> Snapshot:
        """The snapshot of the iteration that a step belongs to."""
        return self.trace.snapshots[max(step.iteration - 1, 0)]

    def before(self, iteration: int) -> Snapshot | None:
        """The snapshot that an iteration goes on from; None at the start of a run."""
        snapshots = self.trace.snapshots
        if iteration and snapshots[iteration - 1].number > 1:
            return snapshots[iteration - 2]
        return None

    def frame(self, index: int) -> Frame:
        step = self.step(index)
        to_check, to_variable = self.messages(index, slice(None))
        if kept := self._snapshot_at(step):
            log_beliefs, decision = kept.log_beliefs, kept.decision
        else:
            log_beliefs = self.run_of(step.iteration).setup.log_beliefs(to_variable)
            decision = messages.hard_decision(log_beliefs, self.model.binary)
        if step.estimate is not None:
            decision = step.estimate
        place = self._place(step)
        is_active = (self.order.asked_at == place) | (self.order.answered_at == place)
        return Frame(
            step,
            to_check,
            to_variable,
            log_beliefs,
            messages.probabilities(log_beliefs),
            decision,
            unexplained=self.model.syndrome(decision) != self.trace.syndrome,
            active=np.flatnonzero(is_active),
        )

    def messages(self, index: int, edges: Indices | slice) -> tuple[Floats, Floats]:
        """The messages to the checks and to the variables on some edges, without a whole frame."""
        step = self.step(index)
        now, place = self.snapshot(step), self._place(step)
        old_to_check, old_answers = self.messages_before(step.iteration, edges)
        return (
            np.where(self.order.asked_at[edges] <= place, now.to_check[edges], old_to_check),
            np.where(self.order.answered_at[edges] <= place, now.to_variable[edges], old_answers),
        )

    def messages_before(self, iteration: int, edges: Indices | slice) -> tuple[Floats, Floats]:
        """The messages that an iteration goes on from."""
        if before := self.before(iteration):
            return before.to_check[edges], before.to_variable[edges]
        first = self.run_of(iteration).setup.first_messages[edges]
        return first, np.zeros(first.size)

    def log_beliefs(self, index: int, variables: Indices) -> Floats:
        """Some rows of `frame(index).log_beliefs`."""
        step = self.step(index)
        if kept := self._snapshot_at(step):
            return kept.log_beliefs[variables]
        setup, (edges, owner) = self.run_of(step.iteration).setup, self.model.edges_of(variables)
        beliefs = setup.log_priors[variables]
        np.add.at(beliefs, owner, setup.belief_shifts(edges, self.messages(index, edges)[1]))
        return beliefs

    def decisions(self, index: int, variables: Indices) -> Paulis:
        if (estimate := self.step(index).estimate) is not None:
            return estimate[variables]
        if kept := self._snapshot_at(self.step(index)):
            return kept.decision[variables]
        beliefs = self.log_beliefs(index, variables)
        return messages.hard_decision(beliefs, self.model.binary[variables])

    def last_sent(self, index: int, edge: int, move: Move) -> int | None:
        """The step that sent the message now on an edge; None if it still has its initial value."""
        step, order = self.step(index), self.order
        own = int((order.asked_at if move is Move.TO_CHECKS else order.answered_at)[edge])
        if own <= self._place(step):
            return self.start_of(step.iteration) + own
        return self.start_of(step.iteration - 1) + own if self.before(step.iteration) else None

    def next_change(self, index: int, variable: int) -> int | None:
        """The next step at which a variable's hard decision changes."""
        frame, one = self.frame(index), np.array([variable])
        # Only an answer to the variable, the start of a run or a post-processor can move it.
        answered = self.order.answered_at[self.model.variable_edges(variable)]
        places = {1, *answered[answered > 0].tolist()}
        iterations = range(max(frame.step.iteration, 1), self.iterations + 1)
        in_bp = (self.start_of(iteration) + place for iteration in iterations for place in places)
        for later in sorted([*in_bp, *self.post_steps]):
            if later > index and self.decisions(later, one)[0] != frame.decision[variable]:
                return later
        return None

    def belief_history(self, variables: Indices) -> Floats:
        """The beliefs as [iteration, variable, value], with the first run's prior first."""
        logs = [self.run_of(0).setup.log_priors, *(s.log_beliefs for s in self.trace.snapshots)]
        return messages.probabilities(np.array([each[variables] for each in logs]))

    def _add_run(self, run: BpRun) -> None:
        count, size = len(run.snapshots), self.steps_per_iteration
        self.tries.append(range(self.iterations + 1, self.iterations + count + 1))
        self._runs += [run] * count
        self._ends += range(self.last + size, self.last + size * count + 1, size)
        self.last = self._ends[-1]

    def _add_post_stage(self, stage: PostStage) -> None:
        answer = self.trace.answer
        iteration = self.iterations_of(answer.run)[-1] if stage is answer.stage else self.iterations
        for number in range(1, len(stage.steps) + 1):
            self.last += 1
            self.post_steps[self.last] = Step(
                self.last, Move.POST_PROCESS, iteration, stage=stage, number=number
            )

    def _place(self, step: Step) -> int:
        """A step's place within its iteration, from 1."""
        return step.index - self.start_of(step.iteration)

    def _snapshot_at(self, step: Step) -> Snapshot | None:
        """The snapshot whose beliefs hold at this step, unless its answers are only partly in."""
        if not step.iteration:
            return None
        if self._place(step) < self._first_answer:
            return self.before(step.iteration)
        return self.snapshot(step) if self._place(step) >= self._last_answer else None
