"""The records that a decoding is made of: runs of BP, and post-processors with their own steps."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from dsbp_gui.codes.arrays import Floats, Paulis
from dsbp_gui.decoding.bp_setup import BpSetup
from dsbp_gui.decoding.schedules import MessageOrder, message_order


@dataclass(frozen=True, eq=False)
class Snapshot:
    """BP after a whole iteration. Messages and beliefs are as `messages` keeps them."""

    number: int  # within its run, from 1
    to_check: Floats
    to_variable: Floats
    log_beliefs: Floats
    decision: Paulis
    unexplained: int  # how many checks the decision leaves so


@dataclass(frozen=True, eq=False)
class BpRun:
    """One try of BP.

    Attributes:
        snapshots: One for each iteration, or only the last if nobody will step through them.
        final: The one that the run ends with. Any after it went on past convergence.
    """

    setup: BpSetup
    snapshots: tuple[Snapshot, ...]
    final: Snapshot

    @property
    def values(self) -> Paulis:
        return self.final.decision

    @property
    def is_solution(self) -> bool:
        """Whether its values explain the syndrome."""
        return not self.final.unexplained

    @property
    def has_beliefs(self) -> bool:
        """False for a recorded run that holds nothing but its estimate."""
        return True

    @cached_property
    def order(self) -> MessageOrder:
        """The steps of an iteration. A run whose messages are unknown has no turns."""
        return message_order(self.setup.model, self.setup.schedule)

    def stray_message(self, kind: str, iteration: int, edge: int) -> float | None:
        """A message `to_checks` or `to_variables` as it was recorded, if it breaks the rule."""
        return None


@dataclass(frozen=True, eq=False)
class StepMark:
    """Variables that a post-processor's step points at on the graph.

    Attributes:
        role: Decides the colour.
        symbol: Stands for the mark in the legend, and is each variable's tag unless it has one.
        meaning: The legend's words.
        tags: The text on each marked variable.
        faults: In place of tags: a value for every variable, drawn with the edges that it lights.
    """

    role: Literal["noted", "chosen", "dropped"]
    symbol: str
    meaning: str
    tags: Mapping[int, str] = field(default_factory=dict)
    faults: Paulis | None = None


@dataclass(frozen=True, eq=False)
class PostStep:
    """One step of a post-processor, as it is told.

    Attributes:
        estimate: The answer as it stands after this step, if there is one yet.
        regret: A sentence for the case that this estimate was right and the last one is wrong.
    """

    sentence: str
    marks: tuple[StepMark, ...] = ()
    estimate: Paulis | None = None
    regret: str = ""


class PostStage(ABC):
    """What a post-processor made of the stages before it."""

    label: str  # such as "OSD"
    values: Paulis
    is_solution = True  # whether its values explain the syndrome

    @cached_property
    def steps(self) -> tuple[PostStep, ...]:
        """Its steps, worked out on first use, since only a reader needs their words."""
        return self.tell()

    @abstractmethod
    def tell(self) -> tuple[PostStep, ...]:
        """Its steps, at least one. The last has `values` as its estimate."""


Stage = BpRun | PostStage


class Answer(NamedTuple):
    """Which stage's values a decoder gave, and why."""

    stage: Stage
    run: BpRun  # whose beliefs it rests on: the stage itself, if that is a run
    reason: str  # for a verdict, such as "by OSD"; empty if there was only one stage to take
    name: str = ""  # of the decoder, if BP and the stage do not name it

    @property
    def decoder(self) -> str:
        """Who gave it, such as "BP + OSD"."""
        if self.name:
            return self.name
        return f"BP + {self.stage.label}" if isinstance(self.stage, PostStage) else "BP"

    @property
    def steps(self) -> tuple[PostStep, ...]:
        """The post-processor's steps, if it comes from one."""
        return self.stage.steps if isinstance(self.stage, PostStage) else ()
