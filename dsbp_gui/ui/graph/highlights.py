"""What a tool can point at on the graph. Each kind has its own tag and colour, and one meaning."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.codes.pauli import ANTICOMMUTES
from dsbp_gui.decoding.stages import StepMark
from dsbp_gui.models.model import FaultModel

Kind = Literal[
    "first", "second", "suspect", "logical", "cycle", "ruled-out", "trap", "differ", "often",
    "unprotected", "lesson", "hint", "place", "noted", "chosen", "dropped",
]  # fmt: skip


class Style(NamedTuple):
    tag: str
    tone: int  # a place in `Theme.tones`
    meaning: str


STYLES: dict[Kind, Style] = {
    "first": Style("A", 0, "one explanation"),
    "second": Style("B", 1, "its rival"),
    "suspect": Style("?", 1, "also suspected"),
    "logical": Style("L", 2, "logical operator"),
    "cycle": Style("↻", 3, "oscillates"),
    "ruled-out": Style("∅", 2, "ruled out by the prior"),
    "trap": Style("T", 3, "trapping set"),
    "differ": Style("≠", 3, "decisions differ"),
    "often": Style("★", 1, "often in a failure"),
    "unprotected": Style("!", 1, "weak against a wrong measurement, by Theorem 2"),
    "lesson": Style("◀", 0, "look here"),
    "hint": Style("?", 0, "BP suspects it"),
    "place": Style("1", 3, "a place where it fails"),
    # A post-processor's marks bring their own symbols and meanings.
    "noted": Style("", 3, ""),
    "chosen": Style("", 1, ""),
    "dropped": Style("", 2, ""),
}
# The tags that the text of Why? refers to. C is a further rival, drawn like the first.
TAG_TONES = {STYLES[kind].tag: STYLES[kind].tone for kind in ("first", "second", "suspect")}
TAG_TONES["C"] = TAG_TONES["B"]
# What the decoder has chosen or suspects has two rails for its trail; the others have a solid band.
HOLLOW_TRAILS: set[Kind] = {"second", "suspect", "chosen"}
SOLID_TAGS: set[Kind] = {"first", "place"}
# Of several tags on a node, that of the lowest rank is drawn. The kinds not listed have rank 0.
TAG_RANKS: dict[Kind, int] = {"lesson": -2, "place": -2, "second": -1, "logical": 1, "differ": 2}


@dataclass(frozen=True)
class Highlight:
    kind: Kind
    tags: tuple[tuple[int, str], ...]  # each node, and the text of its tag, if it has one
    edges: frozenset[int] = frozenset()  # a trail runs along these
    meaning: str = ""  # for the legend, if there is more to say than the kind does
    symbol: str = ""  # for the legend, if the kind has no tag of its own
    faults: tuple[tuple[int, int], ...] = ()  # each variable and its value, if it traces faults

    @property
    def nodes(self) -> list[int]:
        return [node for node, _ in self.tags]


def tagged(kind: Kind, nodes: Iterable[int] | Mapping[int, str]) -> Highlight:
    if isinstance(nodes, Mapping):
        return Highlight(kind, tuple(nodes.items()))
    return Highlight(kind, tuple((node, STYLES[kind].tag) for node in nodes))


def traced(kind: Kind, model: FaultModel, values: Paulis, meaning: str = "") -> Highlight:
    """Some faults, and the edges along which they light their checks."""
    edges = np.flatnonzero(ANTICOMMUTES[model.edge_pauli, values[model.edge_variable]])
    variables = np.flatnonzero(values).tolist()
    faults = tuple(zip(variables, values[variables].tolist(), strict=True))
    tags = tagged(kind, variables).tags
    return Highlight(kind, tags, frozenset(edges.tolist()), meaning, faults=faults)


def lettered(highlight: Highlight, symbol: str) -> Highlight:
    """The highlight with another symbol on each of its nodes, and in the legend."""
    return replace(highlight, tags=tuple((node, symbol) for node in highlight.nodes), symbol=symbol)


def of_step(model: FaultModel, mark: StepMark) -> Highlight:
    """What a post-processor's step points at."""
    if mark.faults is None:
        drawn = tagged(mark.role, mark.tags)
    else:
        drawn = lettered(traced(mark.role, model, mark.faults), mark.symbol)
    return replace(drawn, meaning=mark.meaning, symbol=mark.symbol)


def together(highlights: list[Highlight]) -> list[Highlight]:
    """The highlights, changed so that they do not paint over each other.

    Only the truth and its rival keep their trails, which together make a logical operator.
    """
    kinds = {each.kind for each in highlights}
    if "first" not in kinds:
        return highlights
    drawn = []
    for each in highlights:
        if each.kind not in ("first", "second"):
            each = replace(each, edges=frozenset())
        if each.kind == "logical":
            meaning = f"both trails together are the {each.meaning or STYLES[each.kind].meaning}"
            untagged = tuple((node, "") for node in each.nodes)
            each = replace(each, tags=untagged, meaning=meaning)
        drawn.append(each)
    return drawn
