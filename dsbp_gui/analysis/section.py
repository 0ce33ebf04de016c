"""One piece of the evidence of Why?: a title to skim, and under it sentences and figures."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dsbp_gui.analysis.diagnosis import Diagnosis
from dsbp_gui.analysis.findings import Drawing, Role
from dsbp_gui.analysis.places import nodes_around
from dsbp_gui.decoding.messages import probabilities
from dsbp_gui.models.phrases import spoken
from dsbp_gui.wording import percent

MOST_IN_TITLE, MOST_LISTED = 6, 40


class FaultRow(NamedTuple):
    tag: str  # as on the graph
    variable: int
    value: int
    term: str
    description: str  # what a circuit's fault is; "" if the term says it all
    prior: float
    belief: float | None  # BP's last, if it was recorded


class Section(NamedTuple):
    """One piece of evidence.

    Attributes:
        shown, nodes: What to mark on the graph for it, and what to close in on.
        number, anchor: If it is a place where the decoding fails, its number from 1 and the node
            that bears that number.
        shows_reference: Whether what it marks as (A) is part of the reference.
        rival: The letter of the explanation that it sets against (A).
        gist: Its sentences in short, to be read while they are folded.
        step: The step that it speaks of, if that is not the last.
    """

    title: str
    sentences: tuple[str, ...]
    faults: tuple[FaultRow, ...]
    shown: Drawing
    nodes: frozenset[int]
    number: int | None = None
    anchor: int | None = None
    shows_reference: bool = True
    rival: str = "B"
    gist: str = ""
    step: int | None = None

    @property
    def heading(self) -> str:
        return f"{self.number}. {self.title}" if self.number else self.title

    @property
    def text(self) -> str:
        lines = [self.heading, *self.sentences]
        for row in self.faults:
            line = f"{row.tag} {row.term}: prior {figure(row.prior)}".strip()
            if row.belief is not None:
                line += f", belief {figure(row.belief)}"
            lines.append(f"{line}; {row.description}" if row.description else line)
        return "\n   ".join(lines)


def section_of(
    diagnosis: Diagnosis,
    title: str,
    sentences: list[str],
    shown: Drawing,
    *,
    listed: bool = True,
    rival: str = "B",
) -> Section:
    """A section that draws some faults and, if they are `listed`, gives a table of them."""
    model, others = diagnosis.failure.model, [diagnosis.failure.timeline.trace.result.values]
    if diagnosis.reference is not None:
        others.append(diagnosis.reference)
    faults = tuple(_rows(diagnosis, shown, rival))[:MOST_LISTED] if listed else ()
    nodes = frozenset(nodes_around(model, shown, others))
    return Section(title, tuple(filter(None, sentences)), faults, shown, nodes, rival=rival)


def _rows(diagnosis: Diagnosis, shown: Drawing, rival: str) -> Iterator[FaultRow]:
    model, trace = diagnosis.failure.model, diagnosis.failure.timeline.trace
    run, listed = trace.answer.run, set()
    tags: dict[Role, str] = {"first": "(A)", "second": f"({rival})", "suspect": "(?)"}
    for role in (role for role in tags if role in shown):
        for variable in np.flatnonzero(shown[role]).tolist():
            if (variable, value := int(shown[role][variable])) in listed:
                continue
            listed.add((variable, value))
            term, words = model.term(variable, value), spoken(model, variable, value)
            belief = float(probabilities(run.final.log_beliefs[variable])[value])
            yield FaultRow(
                tags[role],
                variable,
                value,
                term,
                "" if words == term else words,
                float(np.exp(trace.log_priors[variable, value])),
                belief if run.has_beliefs else None,
            )


def figure(probability: float) -> str:
    """A probability in a table of faults, where no chance at all must not pass for a small one."""
    return percent(probability) if probability else "0"


def merged(drawings: list[Drawing]) -> Drawing:
    whole: Drawing = {}
    for drawing in drawings:
        for role, values in drawing.items():
            whole[role] = np.where(values > 0, values, whole.get(role, 0)).astype(np.uint8)
    return whole
