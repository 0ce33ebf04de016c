"""All that a drawing of the graph shows, and through which window it is seen."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from dsbp_gui.codes.arrays import Bits, Floats, Indices, Mask, Paulis
from dsbp_gui.decoding.tanner import TannerGraph
from dsbp_gui.decoding.timeline import Frame
from dsbp_gui.ui.graph.layouts import Placement

_FADING_ABOVE_EDGES = 150
_NODE_RADIUS = 0.28


@dataclass(frozen=True, eq=False)
class Shot:
    """What is true, whatever the decoder believes."""

    graph: TannerGraph
    syndrome: Bits
    faults: Paulis  # a value for each variable

    @property
    def is_crowded(self) -> bool:
        return self.graph.code.edges > _FADING_ABOVE_EDGES

    @cached_property
    def near_edges(self) -> Mask:
        """The edges of lit checks and of errors."""
        graph = self.graph
        near: Mask = (self.syndrome[graph.edge_check] | self.faults[graph.edge_variable]) > 0
        return near

    @cached_property
    def near_nodes(self) -> Mask:
        """The nodes that are not faded."""
        graph = self.graph
        near = np.full(
            graph.variables + graph.code.m, not (self.is_crowded and self.near_edges.any())
        )
        near[graph.edge_variable[self.near_edges]] = True
        near[graph.variables + graph.edge_check[self.near_edges]] = True
        return near


@dataclass(frozen=True)
class Marks:
    selected: tuple[int, ...] = ()  # nodes
    ringed: frozenset[int] = frozenset()  # nodes that a tool points at
    meaning: str = ""  # what the rings say, for the legend
    edges: frozenset[int] = frozenset()  # drawn bold


@dataclass(frozen=True, eq=False)
class Picture:
    placement: Placement
    shot: Shot
    frame: Frame | None = None
    marks: Marks = field(default_factory=Marks)
    log_scale: bool = False
    structure_only: bool = False  # no errors or beliefs are meant, so the legend leaves them out


@dataclass(frozen=True)
class Viewport:
    """pixel = point · scale + offset."""

    scale: float
    x: float
    y: float

    @classmethod
    def fitting(cls, placement: Placement, area: QRectF, largest_scale: float) -> "Viewport":
        margin = np.array([1.1, 0.55]) if placement.layout == "columns" else np.array([0.7, 0.7])
        low, high = placement.points.min(axis=0) - margin, placement.points.max(axis=0) + margin
        size, (x, y) = high - low, (low + high) / 2
        scale = max(min(area.width() / size[0], area.height() / size[1], largest_scale), 1e-4)
        return cls(
            float(scale), float(area.center().x() - scale * x), float(area.center().y() - scale * y)
        )

    @property
    def radius(self) -> float:
        """Of a data node in pixels, in steps, so that zooming can reuse drawn nodes."""
        return round(2 * min(max(_NODE_RADIUS * self.scale, 1.5), 60)) / 2

    def pixels(self, points: Floats) -> Floats:
        return np.add(points * self.scale, (self.x, self.y), dtype=np.float64)

    def point(self, x: float, y: float) -> Floats:
        return np.array([(x - self.x) / self.scale, (y - self.y) / self.scale])

    def zoomed(self, factor: float, x: float, y: float) -> "Viewport":
        factor = min(max(self.scale * factor, 0.01), 400) / self.scale
        return Viewport(self.scale * factor, x + (self.x - x) * factor, y + (self.y - y) * factor)


def node_name(graph: TannerGraph, node: int) -> str:
    return graph.variable_name(node) if node < graph.variables else f"z{node - graph.variables + 1}"


def named_node(graph: TannerGraph, name: str) -> int | None:
    """The inverse of `node_name`; None if this graph has no such node."""
    n, m, index = graph.code.n, graph.code.m, int(name[1:]) - 1
    first, count = {"E": (0, n), "e": (n, m), "z": (n + m, m)}[name[0]]
    return first + index if index < count else None


def node_edges(graph: TannerGraph, node: int) -> Indices:
    is_check = node >= graph.variables
    return graph.check_edges(node - graph.variables) if is_check else graph.variable_edges(node)
