"""All that a drawing of the graph shows, and through which window it is seen."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from dsbp_gui.analysis.timeline import Frame
from dsbp_gui.codes.arrays import Bits, Floats, Mask, Paulis
from dsbp_gui.models.model import FaultModel
from dsbp_gui.ui.graph.focus_layout import BAND_TITLE
from dsbp_gui.ui.graph.highlights import Highlight
from dsbp_gui.ui.graph.layouts import MARGIN, Placement

DECADES = 6
SMALLEST_TYPE = 10  # pixels, at a desk
_NODE_RADIUS = 0.28


def on_log_scale(probabilities: Floats) -> Floats:
    """The probabilities as lengths, from 0 at 10^−DECADES to 1 at 1."""
    return 1 + np.log10(np.maximum(probabilities, 10.0**-DECADES)) / DECADES


@dataclass(frozen=True, eq=False)
class Shot:
    """What is true, whatever the decoder believes."""

    model: FaultModel
    syndrome: Bits
    faults: Paulis  # a value for each variable

    @cached_property
    def near_edges(self) -> Mask:
        """The edges of lit checks and of errors."""
        model = self.model
        near: Mask = (self.syndrome[model.edge_check] | self.faults[model.edge_variable]) > 0
        return near

    @cached_property
    def lit_nodes(self) -> Mask:
        return np.pad(self.syndrome > 0, (self.model.variables, 0))

    @cached_property
    def near_nodes(self) -> Mask:
        """The nodes that do not fade in a crowd."""
        model = self.model
        near = np.full(model.nodes, not self.near_edges.any())
        near[model.edge_variable[self.near_edges]] = True
        near[model.edge_check_node[self.near_edges]] = True
        return near


@dataclass(frozen=True)
class Marks:
    selected: tuple[int, ...] = ()  # nodes
    highlights: tuple[Highlight, ...] = ()
    edges: frozenset[int] = frozenset()  # selected, and so drawn bold
    told_edge: int | None = None  # the one whose message the caption is about
    priors: tuple[tuple[int, str], ...] = ()  # variables that show their prior, and its text

    @property
    def nodes(self) -> list[int]:
        return [*self.selected, *(node for each in self.highlights for node in each.nodes)]


@dataclass(frozen=True, eq=False)
class Picture:
    placement: Placement
    shot: Shot
    frame: Frame | None = None
    marks: Marks = field(default_factory=Marks)
    log_scale: bool = False
    structure_only: bool = False  # no errors or beliefs are meant, so the legend leaves them out
    badges: str = ""  # what they mean, if not the truth; there are no beliefs then


@dataclass(frozen=True)
class Viewport:
    """How a placement is seen: pixel = point · scale + (x, y)."""

    scale: float
    x: float
    y: float
    least_type: int = SMALLEST_TYPE  # the size of labels and numbers, however small the nodes

    @classmethod
    def fitting(
        cls,
        placement: Placement,
        area: QRectF,
        largest_scale: float,
        least_type: int = SMALLEST_TYPE,
    ) -> "Viewport":
        margin = np.array([1.1, 0.55] if placement.layout == "columns" else [0.7, 0.7])
        if placement.is_layered:
            margin[0] += 0.15
        if placement.whole:
            margin, largest_scale = np.array([MARGIN, MARGIN]), 0.75 * largest_scale
        if placement.is_layered:
            area = area.adjusted(0, min(BAND_TITLE, area.height() / 4), 0, 0)
        low, high = placement.bounds[0] - margin, placement.bounds[1] + margin
        size, (x, y) = high - low, (low + high) / 2
        scale = max(min(area.width() / size[0], area.height() / size[1], largest_scale), 1e-4)
        return cls(
            float(scale),
            float(area.center().x() - scale * x),
            float(area.center().y() - scale * y),
            least_type,
        )

    @cached_property
    def radius(self) -> float:
        """A data node's radius in pixels. It goes in steps, so zooming can reuse drawn nodes."""
        return round(2 * min(max(_NODE_RADIUS * self.scale, 1.5), 60)) / 2

    @property
    def is_projected(self) -> bool:
        return self.least_type > SMALLEST_TYPE

    @property
    def title_type(self) -> int:
        """The size of a layer's name."""
        return max(self.least_type, 12)

    def pixels(self, points: Floats) -> Floats:
        return np.add(points * self.scale, (self.x, self.y), dtype=np.float64)

    def point(self, x: float, y: float) -> Floats:
        return np.array([(x - self.x) / self.scale, (y - self.y) / self.scale])

    def zoomed(self, factor: float, x: float, y: float) -> "Viewport":
        factor = min(max(self.scale * factor, 0.01), 400) / self.scale
        return replace(
            self,
            scale=self.scale * factor,
            x=x + (self.x - x) * factor,
            y=y + (self.y - y) * factor,
        )
