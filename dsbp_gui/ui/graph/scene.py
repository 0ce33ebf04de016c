"""What is drawn at one step, worked out once and apart from any painter.

To paint a picture anywhere:

    view, map_box = minimap.framed(picture.placement, area.getRect(), 125)
    for shape in Scene(picture, view, area).shapes: ...

Each shape is one of the seven in `shapes`, in pixels, and later ones lie on top. `Stamps` repeats
glyphs, whose `shapes(radius)` are of the other six kinds. An `Ink` becomes a colour by mixing
`theme.roles[ink.role]` towards the canvas. `painting.paint_shapes` does all that with Qt.

The layers are lazy, and come apart for a painter that keeps what does not change: `ground` depends
on the placement and the view alone, `near` on the shot too, and `faded` and `live` on the step.
`node_places` and `edge_curves` say what lies where, for pointing. The small map, the legend and the
measurement record give shapes of their own: `minimap.map_shapes`, `Legend.shapes` and
`RecordStrip.shapes`. Text is measured with Qt's fonts, so an application object must exist.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF

from dsbp_gui.codes.arrays import Floats, Indices, Mask
from dsbp_gui.models.model import BINARY, CHECK, QUATERNARY
from dsbp_gui.ui.graph import glyphs
from dsbp_gui.ui.graph.arrows import message_shapes
from dsbp_gui.ui.graph.glyphs import PIE_STEPS, edge_pen, trail_pens
from dsbp_gui.ui.graph.ground import ground_shapes, site_covers
from dsbp_gui.ui.graph.highlights import HOLLOW_TRAILS, STYLES
from dsbp_gui.ui.graph.labels import label_texts, mark_offsets, tags_of
from dsbp_gui.ui.graph.picture import Picture, Viewport, on_log_scale
from dsbp_gui.ui.graph.shapes import CANVAS, Curves, Ink, Pen, Shape, Stamps, Text, stamp, stamps

# Past these counts more strokes only make the picture darker and slower.
_MOST_EDGES, _MOST_STRONG_EDGES, _MOST_SPECKS = 12_000, 400, 3000
_FADED_GRAIN = 10  # in steps of a pie


@dataclass(frozen=True, eq=False)
class Scene:
    picture: Picture
    view: Viewport
    area: QRectF
    progress: float = 1.0  # from 0 to 1, as this step's messages travel

    @property
    def shapes(self) -> list[Shape]:
        return [*self.ground, *self.faded, *self.near, *self.live]

    @cached_property
    def ground(self) -> list[Shape]:
        """The lattice or the layers, the heads of the columns, and all edges."""
        placement = self.picture.placement
        shapes = ground_shapes(placement, self.view, self.area)
        if not placement.is_crowded:
            return [*shapes, *self._strokes(placement.edges, self._width, 0.05)]
        fade = float(np.interp(placement.edges.size, (400, 1000, 4000), (0.7, 0.82, 0.92)))
        return [*shapes, *self._strokes(placement.edges, 1, 0.6 if placement.is_lattice else fade)]

    @cached_property
    def faded(self) -> list[Stamps]:
        """In a crowd, the nodes that are far from any error. One that wakes is drawn over this."""
        if not self.picture.placement.is_crowded:
            return []
        return self._nodes(self._visible[~self.picture.shot.near_nodes[self._visible]], faded=True)

    @cached_property
    def near(self) -> list[Curves]:
        """In a crowd, the edges of errors and of lit checks."""
        placement = self.picture.placement
        if not placement.is_crowded:
            return []
        edges = placement.edges[self.picture.shot.near_edges[placement.edges]]
        if edges.size <= _MOST_STRONG_EDGES / 4:
            return self._strokes(edges, self._width, 0.1)
        return self._strokes(edges, 1.0, 0.3, _MOST_EDGES // 4)

    @cached_property
    def live(self) -> list[Shape]:
        """The trails, the nodes that matter, their labels and marks, and this step's messages."""
        picture, frame, marks = self.picture, self.picture.frame, self.picture.marks
        covers = site_covers(picture.placement, self.view, self.labels)
        shapes: list[Shape] = [*covers, *self._trails()]
        if frame and frame.step.is_turn:
            shapes += self._emphasised(frame.active, [Pen(CANVAS, 2.4 * self._width)], 1.7)
        if marks.edges:
            backing = Pen(Ink("accent", 0.6), 4 * self._width)
            shapes += self._emphasised(np.array(sorted(marks.edges)), [backing], 1.7)
        shapes += self.live_nodes
        selected = self._shown(list(marks.selected))
        is_small = picture.shot.model.kinds[selected] == BINARY
        shapes.append(stamps(glyphs.Ring, self.view.radius, self._pixels(selected), is_small))
        shapes += [*self.labels, *self.node_marks]
        if frame and frame.active.size:
            shapes += message_shapes(picture, self.view, self.area, self.progress, self.labels)
        return shapes

    @cached_property
    def live_nodes(self) -> list[Stamps]:
        return self._nodes(self._visible[self._is_live], faded=False)

    @cached_property
    def labels(self) -> list[Text]:
        return label_texts(self.picture, self.view, self.area, self._visible[self._is_live])

    @cached_property
    def node_marks(self) -> list[Stamps]:
        """A badge at the upper left of each true error, and one tag at a node's upper right."""
        shot, r, kinds = self.picture.shot, self.view.radius, self.picture.shot.model.kinds
        hit = self._shown(np.flatnonzero(shot.faults).tolist())
        letters = np.where(kinds[hit] == QUATERNARY, shot.faults[hit], 0)
        marks = [stamps(glyphs.Badge, r, self._pixels(hit) - mark_offsets(kinds[hit], r), letters)]
        tags = tags_of(self.picture)
        nodes = np.array([*tags], dtype=np.intp)
        places = self._pixels(nodes) + mark_offsets(kinds[nodes], r) * (1, -1)
        for tag, (x, y) in zip(tags.values(), places.tolist(), strict=True):
            marks.append(stamp(tag, r, x - tag.height(r) / 2 + tag.half_width(r), y))
        return marks

    @property
    def node_places(self) -> tuple[Indices, Floats]:
        """The nodes in view, and their centres."""
        return self._visible, self._pixels(self._visible)

    @property
    def edge_curves(self) -> tuple[Indices, Floats]:
        """The edges that are drawn, and their points as `Curves` holds them."""
        edges = self.picture.placement.edges
        return edges, self._curves(edges)

    @property
    def _width(self) -> float:
        thinnest = 1.5 if self.view.radius >= 5 else 1.0
        return min(max(self.view.radius / 12, thinnest), 3.0)

    @cached_property
    def _visible(self) -> Indices:
        placement, shot = self.picture.placement, self.picture.shot
        places = self._pixels(placement.nodes)
        nodes = placement.nodes[self._in_view(places, places)]
        is_spare = shot.model.can.hold_paulis or nodes.size > _MOST_SPECKS
        if self.view.radius < 4 and placement.is_crowded and is_spare:  # a flip would be a speck
            is_near = shot.near_nodes[nodes] & shot.near_edges.any()
            nodes = nodes[(shot.model.kinds[nodes] != BINARY) | is_near]
        return nodes

    @cached_property
    def _is_live(self) -> Mask:
        """For each visible node, whether it is drawn at full strength."""
        picture, model = self.picture, self.picture.shot.model
        if not picture.placement.is_crowded:
            return np.ones(self._visible.size, dtype=np.bool_)
        live = picture.shot.near_nodes.copy()
        live[picture.marks.nodes] = True
        if frame := picture.frame:
            live |= np.concatenate([frame.decision > 0, frame.unexplained])
            if frame.step.is_turn:
                live[model.edge_variable[frame.active]] = True
                live[model.edge_check_node[frame.active]] = True
        return live[self._visible]

    def _pixels(self, nodes: Indices) -> Floats:
        return self.view.pixels(self.picture.placement.points[nodes])

    def _curves(self, edges: Indices) -> Floats:
        return self.view.pixels(self.picture.placement.curves(edges))

    def _shown(self, nodes: list[int]) -> Indices:
        wanted = np.array(nodes, dtype=np.intp)
        return wanted[self.picture.placement.shown[wanted]]

    def _in_view(self, low: Floats, high: Floats) -> Mask:
        area, margin = self.area, 2 * self.view.radius + 8
        after_start = high > [area.left() - margin, area.top() - margin]
        before_end = low < [area.right() + margin, area.bottom() + margin]
        return np.asarray((after_start & before_end).all(axis=1))

    def _trails(self) -> list[Curves]:
        """Hollow trails are wider and come first, so that a solid one can run inside them."""
        trails = [each for each in self.picture.marks.highlights if each.edges]
        shapes = []
        for trail in sorted(trails, key=lambda each: each.kind not in HOLLOW_TRAILS):
            is_hollow = trail.kind in HOLLOW_TRAILS
            breadth = (3.6 if is_hollow else 5.5) * self._width
            pens = trail_pens(STYLES[trail.kind].tone, breadth, hollow=is_hollow)
            shapes += self._emphasised(np.array(sorted(trail.edges)), pens, 1)
        return shapes

    def _emphasised(self, edges: Indices, backings: list[Pen], weight: float) -> list[Curves]:
        """The backing hides the thin edge, whose dashes would fill the gaps of the bold one."""
        shown, model = self.picture.placement.shown, self.picture.shot.model
        edges = edges[shown[model.edge_variable[edges]] & shown[model.edge_check_node[edges]]]
        if not edges.size:
            return []
        edges = edges[:_MOST_STRONG_EDGES]
        curves = self._curves(edges)
        strokes = self._by_pauli(edges, curves, weight * self._width, 0)
        return [*(Curves(curves, pen) for pen in backings), *strokes]

    def _strokes(
        self, edges: Indices, width: float, fade: float, most: int = _MOST_EDGES
    ) -> list[Curves]:
        curves = self._curves(edges)
        shown = np.flatnonzero(self._in_view(curves.min(axis=1), curves.max(axis=1)))
        shown = shown[:: shown.size // most + 1]
        return self._by_pauli(edges[shown], curves[shown], width, fade)

    def _by_pauli(self, edges: Indices, curves: Floats, width: float, fade: float) -> list[Curves]:
        model = self.picture.shot.model
        kinds = np.where(model.binary[model.edge_variable[edges]], 0, model.edge_pauli[edges])
        return [
            Curves(curves[kinds == value], edge_pen(value, width, fade))
            for value in sorted(set(kinds.tolist()))
        ]

    def _nodes(self, nodes: Indices, *, faded: bool) -> list[Stamps]:
        picture, model, frame = self.picture, self.picture.shot.model, self.picture.frame
        shapes = []
        for kind in (QUATERNARY, BINARY, CHECK):
            own = nodes[model.kinds[nodes] == kind]
            if not own.size:
                continue
            places, r, fades = self._pixels(own), self.view.radius, np.full(own.size, faded)
            if kind == CHECK:
                rows = own - model.variables
                unexplained = (
                    frame.unexplained[rows] if frame and not faded else np.zeros_like(rows)
                )
                readings = picture.shot.syndrome[rows].astype(np.intp)
                if picture.structure_only:
                    readings[:] = glyphs.BLANK
                shapes.append(stamps(glyphs.Check, r, places, readings, unexplained, fades))
                continue
            steps, decisions = self._beliefs(own, is_pie=kind == QUATERNARY)
            if faded:  # one that is decided for wakes, and coarse pies seldom change
                steps, decisions = _FADED_GRAIN * (steps // _FADED_GRAIN), np.minimum(decisions, 0)
            if kind == QUATERNARY:
                shapes.append(stamps(glyphs.DataNode, r, places, *steps.T, decisions, fades))
            else:
                shapes.append(stamps(glyphs.SyndromeNode, r, places, steps[:, 0], decisions, fades))
        return shapes

    def _beliefs(self, variables: Indices, *, is_pie: bool) -> tuple[Floats, Indices]:
        """The beliefs in X, Y and Z in steps of a pie, and the hard decisions."""
        frame = self.picture.frame
        if not frame:
            return np.zeros((variables.size, 3)), np.full(variables.size, glyphs.BLANK)
        shares = frame.beliefs[variables]
        if self.picture.log_scale:
            shares = on_log_scale(shares)
        if is_pie:
            shares = shares / shares.sum(axis=1, keepdims=True)
        # A small pie cannot show fine steps, and coarse ones are drawn from fewer images.
        grain = 1 if self.view.radius >= 9 else 5
        steps = grain * np.round(shares[:, 1:] * PIE_STEPS / grain)
        return steps, frame.decision[variables].astype(np.intp)
