"""Drawing a picture of the graph, in layers, so that a view can keep those that rarely change.

From the bottom: faces and all edges, faded nodes, the edges near errors, and then what is live.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from dsbp_gui.codes.arrays import Floats, Indices, Mask
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.models.model import BINARY, CHECK, QUATERNARY
from dsbp_gui.ui.graph import glyphs
from dsbp_gui.ui.graph.arrows import draw_messages
from dsbp_gui.ui.graph.faces import draw_faces
from dsbp_gui.ui.graph.glyphs import PIE_STEPS, Words, font_of
from dsbp_gui.ui.graph.heads import draw_heads, has_heads
from dsbp_gui.ui.graph.highlights import STYLES
from dsbp_gui.ui.graph.labels import labels_of, type_size
from dsbp_gui.ui.graph.layers import bands
from dsbp_gui.ui.graph.picture import Picture, Viewport
from dsbp_gui.ui.graph.stamps import Stamper
from dsbp_gui.ui.widgets.theme import PAULI_LINES, Theme, blend

DECADES = 6
# Past these counts more strokes only make the picture darker and slower.
_MOST_EDGES, _MOST_STRONG_EDGES, _MOST_TAGS, _MOST_FACES = 12_000, 400, 150, 3000
_MOST_SPECKS = 3000
_WORTH_A_NUMBER = 0.05


def edge_pen(theme: Theme, value: int, width: float, fade: float = 0) -> QPen:
    """`value` is the edge's Pauli, or 0 for the edge of a binary variable."""
    colour = blend(theme.paulis[value] if value else theme.muted, theme.canvas, fade)
    pen = QPen(colour, width if value else max(0.55 * width, 1.0), PAULI_LINES[value])
    pen.setCapStyle(Qt.PenCapStyle.FlatCap)
    return pen


def on_log_scale(probabilities: Floats) -> Floats:
    """From 0 at 10^−DECADES to 1 at 1."""
    return 1 + np.log10(np.maximum(probabilities, 10.0**-DECADES)) / DECADES


@dataclass(frozen=True)
class Canvas:
    painter: QPainter
    picture: Picture
    view: Viewport
    area: QRectF
    theme: Theme
    density: float | None = None  # of the screen; None for a file

    def draw_all(self, progress: float = 1.0) -> None:
        self.draw_ground()
        self.draw_faded_nodes()
        self.draw_near_edges()
        self.draw_step(progress)

    def draw_ground(self) -> None:
        """Depends on the placement and the view alone."""
        placement = self.picture.placement
        if placement.is_lattice:
            pixels = self.view.pixels(placement.points)
            centres = pixels[placement.model.kinds == CHECK]
            checks = np.flatnonzero(
                self._in_view(centres - self.view.scale, centres + self.view.scale)
            )
            if checks.size <= _MOST_FACES:
                draw_faces(self.painter, placement, pixels, checks, self.theme)
        if placement.is_layered:
            self._draw_bands()
        if has_heads(placement):
            draw_heads(self._stamper, placement, self.view, self.theme)
        if placement.is_crowded:
            fade = np.interp(placement.edges.size, (400, 1000, 4000), (0.72, 0.85, 0.93))
            self._stroke(placement.edges, 1.0, 0.6 if placement.is_lattice else float(fade))
        else:
            self._stroke(placement.edges, self._width, 0.25 if self.view.radius > 16 else 0.1)

    def draw_faded_nodes(self) -> None:
        self._stamp_nodes(self._visible[~self._is_live], faded=True)

    def draw_near_edges(self) -> None:
        """Depends on the shot too."""
        placement = self.picture.placement
        if placement.is_crowded:
            edges = placement.edges[self.picture.shot.near_edges[placement.edges]]
            few = edges.size <= _MOST_STRONG_EDGES / 4
            self._stroke(edges, self._width if few else 1.0, 0.1 if few else 0.3, _MOST_EDGES // 4)

    def draw_step(self, progress: float) -> None:
        """`progress` runs from 0 to 1 as this step's messages travel."""
        frame, marks, live = self.picture.frame, self.picture.marks, self._visible[self._is_live]
        self._draw_glows()
        if frame and frame.step.is_turn:
            self._emphasise(frame.active, QColor(self.theme.canvas), 1.7)
        if marks.edges:
            self._emphasise(
                np.array(sorted(marks.edges)), blend(self.theme.accent, self.theme.canvas, 0.6), 4
            )
        self._stamp_nodes(live, faded=False)
        selected, kinds = self._shown(list(marks.selected)), self.picture.shot.model.kinds
        self._stamper.stamp(glyphs.Ring, self._pixels(selected), kinds[selected] == BINARY)
        taken = self._draw_labels(live)
        self._draw_marks()
        if frame and frame.active.size:
            draw_messages(
                self.painter, self._stamper, self.picture, self.view, self.area, progress, taken
            )

    @property
    def _width(self) -> float:
        return min(max(self.view.radius / 12, 1.4 if self.view.radius >= 5 else 1.0), 3.0)

    @property
    def _stamper(self) -> Stamper:
        return Stamper(self.painter, self.theme, self.view.radius, self.density)

    @cached_property
    def _visible(self) -> Indices:
        placement, shot = self.picture.placement, self.picture.shot
        places = self._pixels(placement.nodes)
        nodes = placement.nodes[self._in_view(places, places)]
        is_spare = not shot.model.is_binary or nodes.size > _MOST_SPECKS
        if self.view.radius < 4 and placement.is_crowded and is_spare:  # a flip would be a speck
            is_near = shot.near_nodes[nodes] & shot.near_edges.any()
            nodes = nodes[(shot.model.kinds[nodes] != BINARY) | is_near]
        return nodes

    @cached_property
    def _is_live(self) -> Mask:
        """For each visible node."""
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

    def _shown(self, nodes: list[int]) -> Indices:
        wanted = np.array(nodes, dtype=np.intp)
        return wanted[self.picture.placement.shown[wanted]]

    def _drawn(self, edges: Indices) -> Indices:
        shown, model = self.picture.placement.shown, self.picture.shot.model
        return edges[shown[model.edge_variable[edges]] & shown[model.edge_check_node[edges]]]

    def _in_view(self, low: Floats, high: Floats) -> Mask:
        area, margin = self.area, 2 * self.view.radius + 8
        after_start = high > [area.left() - margin, area.top() - margin]
        before_end = low < [area.right() + margin, area.bottom() + margin]
        return np.asarray((after_start & before_end).all(axis=1))

    def _draw_bands(self) -> None:
        placement, theme, area = self.picture.placement, self.theme, self.area
        before = 0.45 if placement.whole else 0.7  # there the names stand to the left
        for name, *sides in bands(placement.model, placement.nodes, placement.points, before):
            left, right = (x * self.view.scale + self.view.x for x in sides)
            box = QRectF(left, area.top() + 2, right - left, area.height() - 4)
            if box.intersects(area):
                self.painter.setPen(Qt.PenStyle.NoPen)
                self.painter.setBrush(blend(theme.muted, theme.canvas, 0.93))
                self.painter.drawRoundedRect(box, 6, 6)
                names = (name, name.split()[-1], "")
                fitting = next(
                    n for n in names if glyphs.text_size(n, 12, True)[0] <= box.width() + 22
                )
                words = Words(((fitting, theme.muted),), 12, backed=False, bold=True)
                self._stamper.write(words, QPointF(box.center().x(), box.top() + 10))

    def _draw_glows(self) -> None:
        r, kinds = self.view.radius, self.picture.shot.model.kinds
        for highlight in self.picture.marks.highlights:
            if highlight.edges:
                tone = self.theme.tones[STYLES[highlight.kind].tone]
                colour = blend(tone, self.theme.canvas, 0.62)
                self._emphasise(np.array(sorted(highlight.edges)), colour, 5, bold=1)
                nodes = self._shown(highlight.nodes)[:_MOST_TAGS]
                self.painter.setPen(Qt.PenStyle.NoPen)
                self.painter.setBrush(colour)
                for node, place in zip(nodes.tolist(), self._pixels(nodes).tolist(), strict=True):
                    reach = r * (0.9 if kinds[node] == BINARY else 1.2) + 2
                    self.painter.drawEllipse(QPointF(*place), reach, reach)

    def _emphasise(
        self, edges: Indices, backing: QColor, breadth: float, bold: float = 1.7
    ) -> None:
        """The backing hides the thin edge, whose dashes would fill the gaps of the bold one."""
        edges = self._drawn(edges)[:_MOST_STRONG_EDGES]
        curves = self.view.pixels(self.picture.placement.curves(edges))
        self._draw_curves(curves, QPen(backing, breadth * self._width))
        self._stroke(edges, bold * self._width, 0)

    def _stroke(self, edges: Indices, width: float, fade: float, most: int = _MOST_EDGES) -> None:
        model = self.picture.shot.model
        curves = self.view.pixels(self.picture.placement.curves(edges))
        shown = np.flatnonzero(self._in_view(curves.min(axis=1), curves.max(axis=1)))
        shown = shown[:: shown.size // most + 1]
        edges, curves = edges[shown], curves[shown]
        kinds = model.edge_pauli[edges] * ~model.binary[model.edge_variable[edges]]
        for value in np.unique(kinds).tolist():
            self._draw_curves(curves[kinds == value], edge_pen(self.theme, value, width, fade))

    def _draw_curves(self, curves: Floats, pen: QPen) -> None:
        # A path each: Qt rasterises one large path far more slowly than many small ones.
        self.painter.setPen(pen)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        for x0, y0, x1, y1, x2, y2 in curves.reshape(-1, 6).tolist():
            path = QPainterPath(QPointF(x0, y0))
            path.quadTo(x1, y1, x2, y2)
            self.painter.drawPath(path)

    def _stamp_nodes(self, nodes: Indices, *, faded: bool) -> None:
        if not nodes.size:
            return
        picture, model, frame = self.picture, self.picture.shot.model, self.picture.frame
        stamp = self._stamper.stamp
        qubits, bits, checks = (nodes[model.kinds[nodes] == k] for k in (QUATERNARY, BINARY, CHECK))

        def looks(variables: Indices) -> tuple[Floats, Indices, Mask]:
            steps, decisions = np.zeros((variables.size, 3)), np.full(variables.size, glyphs.BLANK)
            if frame:
                shares = frame.beliefs[variables]
                shares = on_log_scale(shares) if picture.log_scale else shares
                shares = (
                    shares / shares.sum(axis=1, keepdims=True) if variables is qubits else shares
                )
                # A small pie cannot show fine steps, and coarse ones are drawn from fewer images.
                grain = 1 if self.view.radius >= 9 else 5
                steps = grain * np.round(shares[:, 1:] * PIE_STEPS / grain)
                decisions[:] = frame.decision[variables]
            return steps, decisions, np.full(variables.size, faded)

        steps, *rest = looks(qubits)
        stamp(glyphs.DataNode, self._pixels(qubits), *steps.T, *rest)
        steps, *rest = looks(bits)
        stamp(glyphs.SyndromeNode, self._pixels(bits), steps[:, 0], *rest)
        rows = checks - model.variables
        unexplained = frame.unexplained[rows] if frame else np.zeros(rows.size)
        readings = np.where(
            picture.structure_only, glyphs.BLANK, picture.shot.syndrome[rows].astype(np.intp)
        )
        stamp(glyphs.Check, self._pixels(checks), readings, unexplained, np.full(rows.size, faded))

    def _draw_marks(self) -> None:
        """A badge at the upper left of each true error, and tags at the right."""
        shot, marks, r, stamper = (
            self.picture.shot,
            self.picture.marks,
            self.view.radius,
            self._stamper,
        )
        kinds = shot.model.kinds

        def corner(nodes: Indices) -> Floats:
            return max(0.3 * r, 6) + r * np.where(kinds[nodes] == BINARY, 0.4, 0.68)[:, None]

        hit = self._shown(np.flatnonzero(shot.faults).tolist())
        stamper.stamp(
            glyphs.Badge,
            self._pixels(hit) - corner(hit),
            shot.faults[hit] * (kinds[hit] == QUATERNARY),
        )
        used: dict[int, float] = {}
        for highlight in marks.highlights:
            texts = dict(highlight.tags)
            nodes = self._shown([node for node in texts if texts[node]])[:_MOST_TAGS]
            places = self._pixels(nodes) + corner(nodes) * (1, -1)
            for node, (x, y) in zip(nodes.tolist(), places.tolist(), strict=True):
                tag = glyphs.Tag(texts[node], STYLES[highlight.kind].tone)
                left = used.get(node, x - tag.height(r) / 2)
                stamper.draw(tag, left + tag.reach(r), y)
                used[node] = left + 2 * tag.reach(r) + 1

    def _draw_labels(self, live: Indices) -> list[QRectF]:
        picture, theme, write = self.picture, self.theme, self._stamper.write
        placement, model, taken = picture.placement, picture.shot.model, []
        font = font_of(size := type_size(placement, self.view))
        backed = placement.layout != "columns" and not placement.is_lattice
        is_roomy = placement.is_lattice and not placement.is_crowded
        has_numbers = placement.whole or is_roomy
        ink = theme.text if placement.whole else theme.muted
        for node, name, hidden, box in labels_of(picture, self.view, self.area, live):
            taken.append(box)
            parts = ((name, ink), (hidden, theme.accent))
            write(Words(parts, size, backed or node in picture.marks.selected), box.center())
            if has_numbers and picture.frame and model.check_at(node) is None:
                beliefs = picture.frame.beliefs[node].tolist()
                value = beliefs.index(belief := max(beliefs[1:]), 1)
                if belief >= _WORTH_A_NUMBER:
                    text = f"{LETTERS[value]} " * (not model.binary[node]) + f"{100 * belief:.0f} %"
                    below = box.center() + QPointF(0, 0.85 * box.height())
                    colour = theme.suspicion if model.binary[node] else theme.paulis[value]
                    write(Words(((text, colour),), size, backed=False), below)
                    taken.append(glyphs.text_box(text, font, below))
        return taken
