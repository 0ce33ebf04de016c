"""Where nodes go. They lie about 1 apart, and a lone flip stays beside its check."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices, Mask
from dsbp_gui.models.model import CHECK, FaultModel
from dsbp_gui.models.one_shot import BESIDE_CHECK
from dsbp_gui.workspace.state import Layout

LAYOUT_NAMES = {"columns": "Columns", "geometry": "Code geometry", "force": "Force-directed"}
SHORT_EDGE = 1.25
MARGIN = 0.75  # around a focus
_FADING_ABOVE_EDGES = 150
_COLUMNS_UP_TO = 16
_FORCES_UP_TO = 3000
_AROUND_COLUMNS = (3.5, 1.6)  # the room for their labels and heads, across and down


class Face(NamedTuple):
    corners: Floats
    pauli: int  # of its check; 0 if it has several, or is no check's


class Backdrop(NamedTuple):
    """The lattice under a graph in time, seen from above or once for each layer."""

    faces: list[Face]
    sites: Floats  # of detectors, for a lattice without faces of its own
    titles: list[tuple[str, Floats]]  # each layer's name and its place; none from above
    pitch: float  # from one layer to the next
    bounds: Floats  # the lowest and the highest corner


@dataclass(frozen=True, eq=False)
class Placement:
    model: FaultModel
    layout: Layout
    points: Floats  # [node, 2]
    omitted: Mask | None = None  # nodes that are not drawn
    whole: "Placement | None" = None  # if this is a focus, the graph that it is a part of
    backdrop: Backdrop | None = None

    @cached_property
    def shown(self) -> Mask:
        return np.ones(self.model.nodes, dtype=np.bool_) if self.omitted is None else ~self.omitted

    @cached_property
    def nodes(self) -> Indices:
        return np.flatnonzero(self.shown)

    @cached_property
    def edges(self) -> Indices:
        return np.flatnonzero(
            self.shown[self.model.edge_variable] & self.shown[self.model.edge_check_node]
        )

    @cached_property
    def bounds(self) -> tuple[Floats, Floats]:
        points = self.points[self.nodes]
        if self.backdrop:
            points = np.vstack([points, self.backdrop.bounds])
        return points.min(axis=0), points.max(axis=0)

    @cached_property
    def hidden_neighbours(self) -> dict[int, list[int]]:
        """For each node of a focus, those that only the whole graph has."""
        if not self.whole:
            return {}
        is_hidden = self.whole.shown & ~self.shown
        neighbours = {node: self.model.neighbours(node) for node in self.nodes.tolist()}
        return {node: own[is_hidden[own]].tolist() for node, own in neighbours.items()}

    @cached_property
    def is_lattice(self) -> bool:
        """Whether the geometry has nearly every check amid its few qubits."""
        places = self.model.places
        if self.layout != "geometry" or self.model.layers is not None or places is None:
            return False
        main = ~self.model.binary[self.model.edge_variable]
        along = places[self.model.edge_variable[main]] - places[self.model.edge_check_node[main]]
        return bool(main.any() and np.mean(np.hypot(*along.T) <= SHORT_EDGE) >= 0.74)

    @cached_property
    def is_layered(self) -> bool:
        """Whether time runs from left to right, through bands that hold columns of nodes."""
        return self.layout == "geometry" and self.model.layers is not None and not self.backdrop

    @cached_property
    def is_crowded(self) -> bool:
        """Whether what is far from any error has to fade."""
        if self.whole:
            return False
        main = self.model.beside_check[self.model.edge_variable] < 0
        return bool(np.count_nonzero(main) > _FADING_ABOVE_EDGES)

    def curves(self, edges: Indices) -> Floats:
        """The points of the edges, as [edge, (variable's end, control point, check's end), 2]."""
        start, end = (
            self.points[ends[edges]]
            for ends in (self.model.edge_variable, self.model.edge_check_node)
        )
        middle, along = (start + end) / 2, end - start
        if self.layout == "geometry" and self.model.layers is None:
            # On a lattice a long straight edge would run through the nodes between its ends.
            length = np.hypot(*along.T)[:, None]
            bulge = np.where(length > 1.6, np.minimum(0.5 + 0.09 * length, 1.4), 0)
            middle = middle + bulge * along[:, ::-1] * [1, -1] / np.maximum(length, 1e-9)
        return np.stack([start, middle, end], axis=1)

    def along(self, edges: Indices, shares: float | Floats) -> tuple[Floats, Floats]:
        """The point and the direction at a share of the way from variable to check."""
        share = np.reshape(shares, (-1, 1))
        start, control, end = self.curves(edges).transpose(1, 0, 2)
        near, far = start + share * (control - start), control + share * (end - control)
        return near + share * (far - near), far - near


def resolved(layout: Layout, model: FaultModel) -> Layout:
    if layout == "auto" or (layout == "geometry" and model.places is None):
        if model.places is not None:
            return "geometry"
        small = max(int(np.count_nonzero(model.beside_check < 0)), model.checks) <= _COLUMNS_UP_TO
        return "columns" if small else "force"
    return layout


def place(model: FaultModel, layout: Layout) -> Placement:
    """A force-directed layout takes a while the first time."""
    layout = resolved(layout, model)
    if layout == "columns":
        points = _columns(model)
    elif layout == "geometry" and model.places is not None:
        points = model.places
    else:
        points = _forces(model)
    return Placement(model, layout, points)


def provisional(model: FaultModel) -> Placement:
    """A layout to show at once: every node on a grid, in order."""
    return Placement(model, "force", _with_flips(model, _on_grid(np.arange(_main(model).size))))


def _columns(model: FaultModel) -> Floats:
    left, right = (
        np.flatnonzero(~_is_flip(model)[: model.variables]),
        np.flatnonzero(_is_flip(model)),
    )
    height = max(left.size, model.checks, 2) - 1
    width = max(3.4, 0.75 * height)

    def stack(x: float, count: int) -> Floats:
        pitch = min(height / max(count - 1, 1), 1.5 if height < _COLUMNS_UP_TO else np.inf)
        return np.column_stack([np.full(count, x), (np.arange(count) - (count - 1) / 2) * pitch])

    points, checks = np.zeros((model.nodes, 2)), stack(width, model.checks)
    points[left], points[model.kinds == CHECK] = stack(0, left.size), checks
    points[right] = checks[model.beside_check[right]] + [1.3, 0]
    return points


@lru_cache(maxsize=2)
def widened(columns: Placement, aspect: float) -> Placement:
    """The columns moved apart, until they fill a canvas that is `aspect` times as wide as high."""
    low, high = columns.bounds
    width, height = high - low
    spare = aspect * (height + _AROUND_COLUMNS[1]) - _AROUND_COLUMNS[0] - width
    if spare <= 0 or not width:
        return columns
    points = columns.points.copy()
    points[:, 0] *= 1 + spare / width
    return replace(columns, points=points)


def _is_flip(model: FaultModel) -> Mask:
    """The nodes that have no place of their own: one lone binary variable for each check."""
    is_flip = np.zeros(model.nodes, dtype=np.bool_)
    hosts, first = np.unique(model.beside_check, return_index=True)
    is_flip[first[hosts >= 0]] = True
    return is_flip


def _main(model: FaultModel) -> Indices:
    return np.flatnonzero(~_is_flip(model))


def _with_flips(model: FaultModel, main_points: Floats) -> Floats:
    points, flips = np.zeros((model.nodes, 2)), np.flatnonzero(_is_flip(model))
    points[_main(model)] = main_points
    points[flips] = points[model.kinds == CHECK][model.beside_check[flips]] + BESIDE_CHECK
    return points


def _on_grid(cells: Indices) -> Floats:
    width = int(np.ceil(np.sqrt(1.8 * cells.size)))
    return np.column_stack(np.divmod(cells, width)[::-1]).astype(np.float64)


@lru_cache(maxsize=8)
def _forces(model: FaultModel) -> Floats:
    import networkx  # slow to import, and not needed at start-up

    main, kept = _main(model), ~_is_flip(model)[model.edge_variable]
    count = main.size
    ends = (
        main.searchsorted(nodes[kept]).tolist()
        for nodes in (model.edge_variable, model.edge_check_node)
    )
    graph: networkx.Graph[int] = networkx.empty_graph(count)
    graph.add_edges_from(zip(*ends, strict=True))
    if count > _FORCES_UP_TO:
        # Forces cost the square of the size; a bandwidth-reducing order keeps neighbours near.
        order = list(networkx.utils.reverse_cuthill_mckee_ordering(graph))
        return _with_flips(model, _on_grid(np.argsort(order)))
    found = networkx.spring_layout(
        graph, seed=1, iterations=200 if count < 500 else 40, method="force"
    )
    points = np.array([found[node] for node in range(count)], dtype=np.float64)
    points -= np.median(points, axis=0)
    spread = np.maximum(np.percentile(np.abs(points), 90, axis=0), 1e-6)
    points = np.clip(points / spread, -1.4, 1.4) * np.sqrt(count) * [0.72, 0.42]
    return _with_flips(model, _apart(points))


def _apart(points: Floats) -> Floats:
    """Push overlapping nodes apart, which springs alone do not."""
    from scipy.spatial import KDTree

    points = points + np.random.default_rng(0).normal(0, 0.01, points.shape)
    for _ in range(150):
        first, second = KDTree(points).query_pairs(1.05, output_type="ndarray").T
        gap = points[first] - points[second]
        push = gap * (1.1 / np.hypot(*gap.T) - 1)[:, None] * 0.4
        np.add.at(points, first, push)
        np.subtract.at(points, second, push)
    return points
