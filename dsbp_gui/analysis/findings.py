"""What can be found in a decoding. Each finding is data, and its sentence is made of that alone.

(A) always stands for the truth or a right answer, and (B) for the decoder's answer or a rival.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.models.faults import Observed
from dsbp_gui.models.model import FaultModel
from dsbp_gui.models.phrases import likelier, names, operator, spoken
from dsbp_gui.models.syndromes import observed_text
from dsbp_gui.wording import counted, listing, percent, times

Kind = Literal[
    "ruled-out", "split-belief", "oscillation", "fixed-point", "logical", "confusion", "rivals",
    "thin-belief", "trapping-set",
]  # fmt: skip
Role = Literal["first", "second", "suspect", "logical", "cycle", "ruled-out", "trap"]
Drawing = dict[Role, Paulis]  # a value for each variable, under each kind of mark

SWINGS = 3  # changes of the lead between two rivals, from which on BP is said to swing


@dataclass(frozen=True, eq=False)
class Finding(ABC):
    model: FaultModel

    @property
    @abstractmethod
    def kind(self) -> Kind: ...

    @property
    @abstractmethod
    def sentence(self) -> str: ...

    @property
    def shown(self) -> Drawing:
        return {}


@dataclass(frozen=True, eq=False)
class RuledOut(Finding):
    """The prior gives no chance to what happened."""

    subject: Literal["faults", "syndrome", "observables"]
    variables: tuple[int, ...]  # whose true values have no chance, if the faults are known
    faults: Paulis
    needs_eps_s: bool

    @property
    def kind(self) -> Kind:
        return "ruled-out"

    @property
    def clause(self) -> str:
        """What the prior does, to follow "it"."""
        if self.subject == "syndrome":
            return "allows no error that gives this syndrome"
        if self.subject == "observables":
            return "allows no faults that give these detectors and observables"
        if np.count_nonzero(self.faults) == len(self.variables):
            return f"gives {operator(self.model, self.faults, 5)} no chance"
        return f"gives no chance to what happened on {names(self.model, np.array(self.variables))}"

    @property
    def sentence(self) -> str:
        return f"The prior {self.clause}."

    @property
    def shown(self) -> Drawing:
        return {"ruled-out": self.faults}


@dataclass(frozen=True, eq=False)
class Oscillation(Finding):
    """BP's last decisions repeat. `states` is one period of them, on the variables that move."""

    states: tuple[Paulis, ...]

    @property
    def kind(self) -> Kind:
        return "oscillation"

    @property
    def sentence(self) -> str:
        period, moving = len(self.states), np.flatnonzero(self.shown["cycle"])
        start = f"The decisions of {names(self.model, moving)} oscillate with period {period}"
        if period > 3:
            return f"{start}."
        arrow = " ↔ " if period == 2 else " → "
        return f"{start}: {arrow.join(operator(self.model, each, 6) for each in self.states)}."

    @property
    def shown(self) -> Drawing:
        return {"cycle": np.max(self.states, axis=0)}


@dataclass(frozen=True, eq=False)
class FixedPoint(Finding):
    unexplained: tuple[int, ...]

    @property
    def kind(self) -> Kind:
        return "fixed-point"

    @property
    def sentence(self) -> str:
        count = counted(len(self.unexplained), self.model.check_noun)
        return (
            f"The beliefs have settled at a fixed point that leaves {count} unexplained: "
            f"{check_names(self.model, self.unexplained)}."
        )


@dataclass(frozen=True, eq=False)
class Logical(Finding):
    """The right answer times the decoder's lights no check, and does harm."""

    change: Paulis
    flipped: Observed | None  # if the model names its observables

    @property
    def kind(self) -> Kind:
        return "logical"

    @property
    def sentence(self) -> str:
        left = operator(self.model, self.model.lasting(self.change), lasting=True)
        return (
            f"What is left over is the {self.model.words.unseen} {left}: it lights no "
            f"{self.model.check_noun}, yet {self._harm}."
        )

    @property
    def gist(self) -> str:
        return f"What is left over {self._harm}."

    @property
    def _harm(self) -> str:
        if self.flipped:
            return f"flips the observable {observed_text(self.flipped)}"
        return self.model.words.harm

    @property
    def shown(self) -> Drawing:
        return {"logical": self.change}


@dataclass(frozen=True, eq=False)
class Confusion(Finding):
    """Data errors and flips on the same checks, of which the decoder has both wrong."""

    qubits: tuple[int, ...]
    flips: tuple[int, ...]
    error_is_real: bool
    flip_is_real: bool

    @property
    def kind(self) -> Kind:
        return "confusion"

    @property
    def sentence(self) -> str:
        on, of = (names(self.model, np.array(each)) for each in (self.qubits, self.flips))
        return {
            (True, False): f"A data error on {on} was mistaken for a flip of {of}.",
            (False, False): f"It took a flip of {of} to hide a data error on {on}.",
            (True, True): f"The flip of {of} hid part of the data error on {on}.",
            (False, True): f"The flip of {of} was mistaken for a data error on {on}.",
        }[self.error_is_real, self.flip_is_real]

    @property
    def gist(self) -> str:
        return "That confuses data errors with wrong measurements."


@dataclass(frozen=True, eq=False)
class Rivals(Finding):
    """Two explanations of the same checks. Each is 0 wherever they agree."""

    first: Paulis
    second: Paulis
    log_ratio: float  # ln of the second's prior over the first's

    @property
    def kind(self) -> Kind:
        return "rivals"

    @property
    def sentence(self) -> str:
        return self.told("B")

    def told(self, letter: str) -> str:
        """The sentence, with this letter for the second explanation."""
        checks, rival = f"{self.model.check_noun}s", f"({letter})"
        if self.first.any() and self.second.any():
            return f"(A) and {rival} light the same {checks}. {self._odds('(A)', rival)}".strip()
        if self.first.any():
            return f"(A) lights no {checks}. {self._odds('(A)', 'no fault here')}".strip()
        return f"{rival} lights no {checks}. {self._odds('no fault here', rival)}".strip()

    @property
    def gist(self) -> str:
        checks = f"{self.model.check_noun}s"
        if not (self.first.any() and self.second.any()):
            return f"({'A' if self.first.any() else 'B'}) as a whole lights no {checks}."
        merit = "and the prior favours it"
        if np.isnan(self.log_ratio):
            merit = "and the prior rules out both"
        elif np.isfinite(self.log_ratio) and times(abs(self.log_ratio)) == "1":
            merit = "and is just as likely"
        elif self.log_ratio < 0:
            merit = "though the prior favours (A)"
        elif np.count_nonzero(self.second) < np.count_nonzero(self.first):
            merit = "with fewer faults"
        return f"(B) lights the same {checks} as (A), {merit}."

    def _odds(self, first: str, second: str) -> str:
        if not np.isfinite(self.log_ratio):
            return ""
        if times(abs(self.log_ratio)) == "1":
            return "By the prior, they are equally likely."
        more, less = (second, first) if self.log_ratio > 0 else (first, second)
        return f"By the prior, {more} is {likelier(abs(self.log_ratio))} as {less}."

    @property
    def shown(self) -> Drawing:
        return {"first": self.first, "second": self.second}


@dataclass(frozen=True, eq=False)
class Torn(Rivals):
    """Rivals that a stalled BP believes both.

    Attributes:
        stabilizer: The check whose stabilizer they differ by, if there is one.
        is_even: They are of one weight, and BP believes both on every qubit of that stabilizer.
        held: How many faults of each are in BP's last decision.
        lead_changes: How often, from one iteration to the next, the other is believed more.
        is_moving: Whether the beliefs in them still changed in BP's last iteration.
        is_split: Whether BP ends with a good belief in both, on some variable.
    """

    equivalent: bool
    stabilizer: int | None
    is_even: bool
    held: tuple[int, int]
    lead_changes: int
    iterations: int
    is_moving: bool
    is_split: bool

    @property
    def swings(self) -> bool:
        return self.is_moving and self.lead_changes >= SWINGS

    @property
    def kind(self) -> Kind:
        return "split-belief" if self.is_even else "rivals"

    def told(self, letter: str) -> str:
        rival = f"({letter})"
        relation = f"(A) and {rival} {self._likeness}."
        if self.stabilizer is not None:
            name = self.model.check_name(self.stabilizer)
            relation = f"(A) and {rival} differ by the stabilizer {name}, so either would do."
        parts = [relation, self._odds("(A)", rival)]
        if self.swings:
            parts.append(
                f"BP swings between them: the lead changes {self.lead_changes} times in "
                f"{self.iterations} iterations."
            )
        parts.append(f"Each node decides alone, and BP ends with {self._taken(rival)}.")
        return " ".join(filter(None, parts))

    @property
    def gist(self) -> str:
        doubts = ""
        if self.swings or self.is_split:
            doubts = f"{'swings' if self.swings else 'splits its belief'} between them, and "
        return f"They {self._likeness}. BP {doubts}ends with {self._taken('(B)')}."

    @property
    def _likeness(self) -> str:
        ending = "and either would do" if self.equivalent else "but only one can be right"
        return f"light the same {self.model.check_noun}s, {ending}"

    def _taken(self, rival: str) -> str:
        first, second = map(_part, self.held, (self.first, self.second))
        return f"{first} (A) and {second} {rival}" if any(self.held) else "neither"


@dataclass(frozen=True, eq=False)
class ThinBelief(Finding):
    """Faults that a stalled BP does not decide on, and others at their checks that it suspects.

    `beliefs` holds BP's last belief in each of both, by variable.
    """

    missed: Paulis
    suspects: Paulis
    beliefs: dict[int, float]

    @property
    def kind(self) -> Kind:
        return "thin-belief"

    @property
    def sentence(self) -> str:
        sentence = f"BP ends with too little belief in {self._believed(self.missed)}."
        if self.suspects.any():
            sentence += f" Part of the suspicion goes to (?) {self._believed(self.suspects)}."
        return sentence

    def _believed(self, values: Paulis) -> str:
        hit = sorted(np.flatnonzero(values).tolist(), key=lambda v: -self.beliefs[v])
        return listing(f"{self.model.term(v, values[v])} ({percent(self.beliefs[v])})" for v in hit)

    @property
    def shown(self) -> Drawing:
        return {"suspect": self.suspects}


@dataclass(frozen=True, eq=False)
class TrappingSet(Finding):
    """The variables that a stalled BP ends wrong on, and the checks left unexplained."""

    change: Paulis
    unexplained: tuple[int, ...]

    @property
    def kind(self) -> Kind:
        return "trapping-set"

    @property
    def sentence(self) -> str:
        model, members, odd = self.model, np.flatnonzero(self.change), self.unexplained
        return (
            f"It ends on a ({members.size}, {len(odd)}) trapping set: "
            f"{counted(members.size, 'wrong variable')} ({names(model, members, 6)}), and "
            f"{counted(len(odd), f'unexplained {model.check_noun}')} ({check_names(model, odd)})."
        )

    @property
    def shown(self) -> Drawing:
        return {"trap": self.change}


def check_names(model: FaultModel, checks: tuple[int, ...], most: int = 6) -> str:
    return listing(map(model.check_name, checks), most)


def what_it_is(model: FaultModel, variable: int) -> str:
    """Words in brackets to follow the name of a circuit's fault; "" for any other variable."""
    words = spoken(model, variable, 1)
    if words == model.term(variable, 1):
        return ""
    return f" ({words.replace(' (', ', ').replace(')', '')})"  # brackets do not nest


def _part(held: int, faults: Paulis) -> str:
    if not held:
        return "none of"
    return "all of" if held == np.count_nonzero(faults) else "part of"
