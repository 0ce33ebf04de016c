"""Where nodes go. They are numbered data nodes, syndrome nodes, checks, and lie about 1 apart."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.codes.code import Code, Geometry
from dsbp_gui.decoding.tanner import TannerGraph, tanner_graph
from dsbp_gui.workspace.state import Layout

LAYOUT_NAMES = {"columns": "Columns", "geometry": "Code geometry", "force": "Force-directed"}
_COLUMNS_UP_TO = 16
_FORCES_UP_TO = 3000
_BESIDE_CHECK, _ABOVE_CHECK = np.array([0.38, -0.38]), np.array([0, -0.52])


@dataclass(frozen=True, eq=False)
class Placement:
    graph: TannerGraph
    layout: Layout
    points: Floats  # [node, 2]

    @cached_property
    def edge_ends(self) -> tuple[Indices, Indices]:
        return self.graph.edge_variable, self.graph.variables + self.graph.edge_check

    @cached_property
    def curves(self) -> Floats:
        """[edge, (variable's end, control point, check's end), 2]."""
        start, end = (self.points[nodes] for nodes in self.edge_ends)
        middle, along = (start + end) / 2, end - start
        if self.layout == "geometry":
            # On a lattice a long straight edge would run through the nodes between its ends.
            length = np.hypot(*along.T)[:, None]
            bulge = np.where(length > 1.6, np.minimum(0.5 + 0.09 * length, 1.4), 0)
            middle = middle + bulge * along[:, ::-1] * [1, -1] / np.maximum(length, 1e-9)
        return np.stack([start, middle, end], axis=1)

    def along(self, edges: Indices, shares: float | Floats) -> tuple[Floats, Floats]:
        """The point and the direction at a share of the way from variable to check."""
        share = np.reshape(shares, (-1, 1))
        start, control, end = self.curves[edges].transpose(1, 0, 2)
        near, far = start + share * (control - start), control + share * (end - control)
        return near + share * (far - near), far - near


def resolved(layout: Layout, code: Code) -> Layout:
    if layout == "auto" or (layout == "geometry" and not code.geometry):
        small = max(code.n, code.m) <= _COLUMNS_UP_TO
        return "geometry" if code.geometry else "columns" if small else "force"
    return layout


def place(code: Code, layout: Layout) -> Placement:
    """A force-directed layout takes a while the first time."""
    layout = resolved(layout, code)
    if layout == "columns":
        points = _columns(code)
    elif layout == "geometry" and code.geometry:
        points = _from_geometry(code, code.geometry)
    else:
        points = _forces(code)
    return Placement(tanner_graph(code), layout, points)


def provisional(code: Code) -> Placement:
    """Something to show at once: every node on a grid, in order."""
    cells = np.arange(code.n + code.m)
    return Placement(tanner_graph(code), "force", _with_syndrome_nodes(_on_grid(cells), code.n))


def _columns(code: Code) -> Floats:
    height = max(code.n, code.m, 2) - 1
    width = max(3.4, 0.75 * height)

    def stack(x: float, count: int) -> Floats:
        pitch = min(height / max(count - 1, 1), 1.5 if height < _COLUMNS_UP_TO else np.inf)
        return np.column_stack([np.full(count, x), (np.arange(count) - (count - 1) / 2) * pitch])

    return np.vstack([stack(0, code.n), stack(width + 1.3, code.m), stack(width, code.m)])


def _from_geometry(code: Code, geometry: Geometry) -> Floats:
    points = np.array(geometry.qubits + geometry.checks)
    across = points[code.edge_qubit, 0] - points[code.n + code.edge_check, 0]
    # Where no edge is vertical, as on a rotated lattice, the room straight above a check is free.
    return _with_syndrome_nodes(points, code.n, _ABOVE_CHECK if across.all() else _BESIDE_CHECK)


def _with_syndrome_nodes(points: Floats, n: int, offset: Floats = _BESIDE_CHECK) -> Floats:
    return np.vstack([points[:n], points[n:] + offset, points[n:]])


def _on_grid(cells: Indices) -> Floats:
    width = int(np.ceil(np.sqrt(1.8 * cells.size)))
    return np.column_stack(np.divmod(cells, width)[::-1]).astype(np.float64)


@lru_cache(maxsize=8)
def _forces(code: Code) -> Floats:
    import networkx  # slow to import, and not needed at start-up

    count = code.n + code.m
    graph: networkx.Graph[int] = networkx.empty_graph(count)
    graph.add_edges_from(
        zip(code.edge_qubit.tolist(), (code.n + code.edge_check).tolist(), strict=True)
    )
    if count > _FORCES_UP_TO:
        # Forces cost the square of the size; a bandwidth-reducing order keeps neighbours near.
        order = list(networkx.utils.reverse_cuthill_mckee_ordering(graph))
        return _with_syndrome_nodes(_on_grid(np.argsort(order)), code.n)
    found = networkx.spring_layout(
        graph, seed=1, iterations=200 if count < 500 else 40, method="force"
    )
    points = np.array([found[node] for node in range(count)], dtype=np.float64)
    points -= np.median(points, axis=0)
    spread = np.maximum(np.percentile(np.abs(points), 90, axis=0), 1e-6)
    points = np.clip(points / spread, -1.4, 1.4) * np.sqrt(count) * [0.72, 0.42]
    return _with_syndrome_nodes(_apart(points), code.n)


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
