"""What the audit of a recorded run found, in words and in the user's own units and indices."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from dsbp_gui.analysis import formula_text
from dsbp_gui.analysis.formula_markup import figure
from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.decoding.audit.conventions import Convention
from dsbp_gui.decoding.audit.differences import Mismatch
from dsbp_gui.decoding.audit.mistakes import Cause
from dsbp_gui.decoding.audit.recorded import MESSAGES, Kind
from dsbp_gui.decoding.audit.stage import AuditedRun, audited_run
from dsbp_gui.decoding.naming import decoder_name
from dsbp_gui.decoding.trace import Trace
from dsbp_gui.wording import counted, listing

# Beyond these sizes of L, tanh(L/2) rounds to ±1.
_SATURATES_AT = {"float32": 16.0, "float64": 36.0}
_FORMULAS = {
    "to_checks": formula_text.message_lines,
    "to_variables": formula_text.answer_lines,
    "beliefs": formula_text.belief_lines,
}


@dataclass(frozen=True)
class Difference:
    """The first recorded number that does not follow from those before it.

    Attributes:
        iteration: Its row in the run, counted from 1.
        kind: Its array: `"to_checks"`, `"to_variables"`, `"beliefs"` or `"estimate"`.
        check: Counted from 0; None for a belief or the estimate.
        variable: Counted from 0.
        got: The number as it was recorded.
        expected: The number that follows, in the run's own units and sign.
    """

    iteration: int
    kind: Kind
    check: int | None
    variable: int
    got: float
    expected: float


@dataclass(frozen=True)
class AuditReport:
    """Whether a run `agrees` with sound BP; if not, its `first` difference and the `cause`.

    `str(report)` says it all in words.
    """

    agrees: bool
    first: Difference | None
    cause: Cause | None
    _text: str = field(default="", repr=False, compare=False)

    def __str__(self) -> str:
        return self._text

    def _repr_pretty_(self, printer: Any, _: bool) -> None:
        """A notebook shows the words."""
        printer.text(self._text)


class AuditWords:
    """The sentences about one audited run."""

    def __init__(self, timeline: Timeline, run: AuditedRun) -> None:
        self._timeline, self._model, self._run = timeline, timeline.model, run
        self._found, self._read = run.examination, run.examination.trial.read
        self.mismatch = run.examination.first

    def report(self) -> AuditReport:
        lines = [self.headline]
        if self.mismatch:
            lines += [f"  {line}" for line in self._calculation(self.mismatch)]
        lines += [*filter(None, [self.because]), *self.remarks()]
        return AuditReport(not self.mismatch, self.difference, self._found.cause, "\n".join(lines))

    @property
    def difference(self) -> Difference | None:
        if not (first := self.mismatch):
            return None
        check, variable = None, first.place
        if first.kind in MESSAGES:
            check = int(self._model.edge_check[first.place])
            variable = int(self._model.edge_variable[first.place])
        got, expected = first.got, first.expected
        if first.kind != "estimate" and first.value is None:
            got, expected = (
                self._read.convention.as_theirs(first.kind, x) for x in (got, expected)
            )
        row = self._read.row_number(first.kind, first.iteration)
        return Difference(row, first.kind, check, variable, got, expected)

    @property
    def edge(self) -> int | None:
        """The edge of the first difference, if that is a message."""
        first = self.mismatch
        return first.place if first and first.kind in MESSAGES else None

    @property
    def step(self) -> int:
        """The step of the timeline at which the first difference shows; 0 if there is none."""
        first, timeline = self.mismatch, self._timeline
        if not first or not first.iteration:
            return 0
        if first.kind not in MESSAGES:
            return timeline.last if first.kind == "estimate" else timeline.end_of(first.iteration)
        order = timeline.order
        places = order.asked_at if first.kind == "to_checks" else order.answered_at
        return timeline.start_of(first.iteration) + int(places[first.place])

    @property
    def headline(self) -> str:
        name = decoder_name(self._timeline.trace.settings, self._model)
        if not (first := self.difference):
            if not self._read.rows:
                return f"The run holds only an estimate, which is the answer of {name} too."
            judged = self._run.chaotic_from - 1 if self._run.chaotic_from else self._read.rows
            what = "message" if self._read.run.has_messages else "belief"
            return (
                f"The run is sound BP: every {what} of {counted(judged, 'iteration')} follows by "
                f"the rules of {name}."
            )
        got, expected = self._numbers(first)
        when = "" if first.kind == "estimate" else f" in iteration {first.iteration}"
        return (
            f"The run first departs from {name}{when}: {self._subject(first)} is {got}, where "
            f"{expected} follows."
        )

    @property
    def because(self) -> str:
        """The cause in words, or that it is unknown and what could be established."""
        found, first = self._found, self.mismatch
        if not first:
            return ""
        if found.cause != "unknown":
            extent = (
                "the whole run" if self._is_all_finite else "the run for as long as it is finite"
            )
            return f"Cause: {found.because} That reproduces {extent}."
        if not first.is_finite:
            return self._on_blowing_up(first)
        if first.kind == "estimate":
            if not self._read.rows:
                return "Record its messages or its beliefs too, to find out why."
            return "All before it is sound, but the estimate is not what the last beliefs decide."
        unknown = found.because or "No known cause reproduces this run."
        return " ".join([unknown, *self._patterns()])

    def remarks(self) -> Iterator[str]:
        trace, rows = self._timeline.trace, self._read.rows
        is_cut_short = 0 < rows < trace.settings.max_iterations and self._run.final.unexplained
        if is_cut_short and not self.mismatch:
            left = counted(self._run.final.unexplained, self._model.check_noun)
            yield (
                f"But it ends there with {left} unexplained, before the limit of "
                f"{trace.settings.max_iterations} iterations. Does it stop too soon?"
            )
        yield from self._found.remarks
        if iteration := self._run.chaotic_from:
            yield (
                f"From iteration {iteration} on, rounding alone could change the beliefs "
                "entirely, so they are not judged. Record the messages to have every one checked."
            )
        if self.mismatch and self.mismatch.is_finite and not self._is_all_finite:
            kind, index = self._first_blow_up()
            value = _number(float(self._read.run.arrays[kind][tuple(index)]))
            yield f"Later, {kind}{index} is {value}."

    @property
    def _is_all_finite(self) -> bool:
        return all(np.isfinite(a[: self._read.rows]).all() for a in self._arrays().values())

    def _arrays(self) -> dict[Kind, np.ndarray]:
        return {kind: a for kind, a in self._read.run.arrays.items() if kind != "estimate"}

    def _first_blow_up(self) -> tuple[Kind, list[int]]:
        places = ((kind, np.argwhere(~np.isfinite(a))) for kind, a in self._arrays().items())
        found = [(kind, where[0].tolist()) for kind, where in places if where.size]
        return min(found, key=lambda place: place[1][0])

    def _subject(self, first: Difference) -> str:
        variable = self._model.variable_name(first.variable)
        if first.check is not None:
            check = self._model.check_phrase(first.check)
            ends = (variable, check) if first.kind == "to_checks" else (check, variable)
            return "the message from {} to {}".format(*ends)
        if first.kind == "estimate":
            return f"the estimate of {variable}"
        if self.mismatch and self.mismatch.value is not None:
            names = self._model.value_names(first.variable)
            value = names[self.mismatch.value] if self.mismatch.value < len(names) else "Y or Z"
            return f"the belief that {variable} is {value}"
        return f"the belief of {variable}"

    def _numbers(self, first: Difference) -> tuple[str, str]:
        """Both numbers, with as many digits as it takes to tell them apart."""
        if first.kind == "estimate":
            names = "01" if self._model.binary[first.variable] else LETTERS
            return names[int(first.got)], names[int(first.expected)]
        digits = next(
            (d for d in range(4, 17) if f"{first.got:.{d}g}" != f"{first.expected:.{d}g}"), 4
        )
        return _number(first.got, digits), _number(first.expected, digits)

    def _calculation(self, first: Mismatch) -> Iterator[str]:
        """Where the number is in the user's arrays, and the formula that gives ours."""
        column = int(self._read.run.places(first.kind).searchsorted(first.place))
        if first.kind == "estimate":
            yield f"It is estimate[{column}]."
            return
        index = [self._read.row_number(first.kind, first.iteration) - 1, column]
        if first.value is not None:
            index.append(first.value)
        where = f"It is {first.kind}{index}"
        if (difference := self.difference) and difference.check is not None:
            where += f", on the edge H[{difference.check}, {difference.variable}]"
        timeline, frame = self._timeline, self._timeline.frame(self.step)
        if not self._read.run.has_messages:
            yield f"{where}. Record the messages too, to see which of them is at fault."
            return
        ours = ", in our convention" if self._read.convention != Convention() else ""
        yield f"{where}. From the run's own earlier numbers{ours}:"
        yield from _FORMULAS[first.kind](timeline, frame, first.place)

    def _on_blowing_up(self, first: Mismatch) -> str:
        sentence = "All before it is sound, but no message or belief may be NaN or infinite."
        is_single = self._read.run.is_single_precision
        kind = "float32" if is_single else "float64"
        variable = self.difference.variable if self.difference else 0
        if np.isfinite(self._run.setup.log_priors[variable]).sum() == 1:
            return f"{sentence} This variable's prior is 0, so leave it out or clip its ratio."
        if first.kind in MESSAGES and abs(first.expected) > _SATURATES_AT[kind]:
            sentence += (
                f" At this size tanh(L/2) rounds to ±1 in {kind}, and the artanh of that is "
                "infinite. Clip the product of d just short of ±1."
            )
        return sentence

    def _patterns(self) -> Iterator[str]:
        """What all the differences have in common, which may point at the line with the bug."""
        arrays, differing = self._arrays(), self._run.differing
        if stuck := [kind for kind in arrays if self._read.run.is_stuck(kind)]:
            yield f"All rows of {listing(stuck)} are equal. Was each appended without .copy()?"
        kinds = {each.kind for each in differing}
        if not self._read.run.has_messages or len(kinds) != 1:
            return
        (kind,) = kinds
        if len(arrays) > 1:
            others = listing(each for each in arrays if each != kind)
            yield f"Only the array {kind} departs; all in {others} follows rightly."
        if kind not in MESSAGES:
            return
        edges, got, expected = (
            np.concatenate([getattr(each, name)[each.differs] for each in differing])
            for name in ("places", "got", "expected")
        )
        if (
            edges.size > 1
            and expected.all()
            and np.allclose(got / expected, got[0] / expected[0], 1e-3)
        ):
            factor = figure(float(got[0] / expected[0]))
            yield f"Each of the {edges.size:,} that depart is {factor} times what follows."
        for noun, ends, name, count in (
            (
                self._model.check_noun,
                self._model.edge_check,
                self._model.check_name,
                self._model.checks,
            ),
            (
                "variable",
                self._model.edge_variable,
                self._model.variable_name,
                self._model.variables,
            ),
        ):
            nodes = np.unique(ends[edges]).tolist()
            if len(nodes) < count and len(nodes) <= 4:
                yield f"They are all at {counted(len(nodes), noun)}: {listing(map(name, nodes))}."


def audit_words(trace: Trace) -> AuditWords | None:
    """The words on a trace's recorded run; None for one of our own decodings."""
    run = audited_run(trace)
    return AuditWords(Timeline(trace), run) if run else None


def _number(value: float, digits: int = 4) -> str:
    if math.isnan(value):
        return "NaN"
    size = f"{abs(value):.{digits}g}".replace("inf", "infinity")
    return f"−{size}" if value < 0 else size
