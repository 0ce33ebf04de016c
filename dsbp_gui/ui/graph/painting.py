"""Drawing a picture of the graph, in layers, so that a view can keep those that rarely change."""

from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen

from dsbp_gui.analysis.timeline import Frame, Move
from dsbp_gui.codes.arrays import Floats, Indices, Mask
from dsbp_gui.models.model import BINARY, CHECK, QUATERNARY
from dsbp_gui.ui.graph import glyphs
from dsbp_gui.ui.graph.glyphs import HEADINGS, PIE_STEPS, font_of, text_box
from dsbp_gui.ui.graph.picture import Picture, Viewport
from dsbp_gui.ui.graph.stamps import Stamper
from dsbp_gui.ui.widgets.theme import PAULI_LINES, Theme, blend

DECADES = 6
# Past these counts more strokes only make the picture darker and slower.
_MOST_EDGES, _MOST_STRONG_EDGES, _MOST_MESSAGES, _MOST_NUMBERS = 12_000, 400, 1500, 30
_LABEL_RADIUS = 15


def edge_pen(theme: Theme, value: int, width: float, fade: float = 0) -> QPen:
    """`value` is the edge's Pauli, or 0 for a syndrome edge."""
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
        self.draw_all_edges()
        self.draw_near_edges()
        self.draw_step(progress)

    def draw_all_edges(self) -> None:
        """Depends on the placement and the view alone."""
        shot = self.picture.shot
        edges = np.arange(shot.model.edges)
        if shot.is_crowded:
            self._stroke(
                edges,
                1.0,
                float(np.interp(edges.size, (400, 1000, 4000), (0.72, 0.85, 0.93))),
                _MOST_EDGES,
            )
        else:
            self._stroke(edges, self._width, 0.3 if self.view.radius > 16 else 0.1, _MOST_EDGES)

    def draw_near_edges(self) -> None:
        if self.picture.shot.is_crowded:
            edges = np.flatnonzero(self.picture.shot.near_edges)
            few = edges.size <= _MOST_STRONG_EDGES / 4
            self._stroke(edges, self._width if few else 1.0, 0.1 if few else 0.3, _MOST_EDGES // 4)

    def draw_step(self, progress: float) -> None:
        """`progress` runs from 0 to 1 as this step's messages travel."""
        frame, marks = self.picture.frame, self.picture.marks
        if frame and frame.step.is_turn:
            self._emphasise(frame.active, QPen(QColor(self.theme.canvas), 2 * self._width))
        if marks.edges:
            glow = QPen(blend(self.theme.accent, self.theme.canvas, 0.6), 4 * self._width)
            self._emphasise(np.array(sorted(marks.edges)), glow)
        self._draw_nodes()
        if frame and frame.active.size:
            self._draw_messages(frame, progress)

    @property
    def _width(self) -> float:
        return min(max(self.view.radius / 12, 1.4 if self.view.radius >= 5 else 1.0), 3.0)

    @property
    def _stamper(self) -> Stamper:
        return Stamper(self.painter, self.theme, self.view.radius, self.density)

    def _in_view(self, low: Floats, high: Floats) -> Mask:
        area, margin = self.area, 2 * self.view.radius + 8
        after_start = high > [area.left() - margin, area.top() - margin]
        before_end = low < [area.right() + margin, area.bottom() + margin]
        return np.asarray((after_start & before_end).all(axis=1))

    def _emphasise(self, edges: Indices, backing: QPen) -> None:
        """The backing hides the thin edge, whose dashes would fill the gaps of the bold one."""
        edges = edges[:_MOST_STRONG_EDGES]
        self._draw_curves(self.view.pixels(self.picture.placement.curves[edges]), backing)
        self._stroke(edges, 1.7 * self._width, 0, _MOST_EDGES)

    def _stroke(self, edges: Indices, width: float, fade: float, most: int) -> None:
        model = self.picture.shot.model
        curves = self.view.pixels(self.picture.placement.curves[edges])
        shown = np.flatnonzero(self._in_view(curves.min(axis=1), curves.max(axis=1)))
        shown = shown[:: shown.size // most + 1]
        edges, curves = edges[shown], curves[shown]
        kinds = model.edge_pauli[edges] * ~model.binary[model.edge_variable[edges]]
        for value in range(4):
            self._draw_curves(curves[kinds == value], edge_pen(self.theme, value, width, fade))

    def _draw_curves(self, curves: Floats, pen: QPen) -> None:
        # A path each: Qt rasterises one large path far more slowly than many small ones.
        self.painter.setPen(pen)
        self.painter.setBrush(Qt.BrushStyle.NoBrush)
        for x0, y0, x1, y1, x2, y2 in curves.reshape(-1, 6).tolist():
            path = QPainterPath(QPointF(x0, y0))
            path.quadTo(x1, y1, x2, y2)
            self.painter.drawPath(path)

    def _draw_nodes(self) -> None:
        picture, r = self.picture, self.view.radius
        shot, marks = picture.shot, picture.marks
        kinds = shot.model.kinds
        places = self.view.pixels(picture.placement.points)
        visible = self._in_view(places, places)
        near = shot.near_nodes.copy()
        near[[*marks.selected, *marks.ringed]] = True
        if frame := picture.frame:
            near |= np.concatenate([frame.decision > 0, frame.unexplained])
            if frame.step.is_turn:
                near[
                    np.concatenate([ends[frame.active] for ends in picture.placement.edge_ends])
                ] = True

        for nodes, selected in ((marks.ringed, False), (marks.selected, True)):
            ringed = np.array(list(nodes), dtype=np.intp)
            is_bit = kinds[ringed] == BINARY
            self._stamper.stamp(glyphs.Ring, places[ringed], np.full(ringed.size, selected), is_bit)
        if r < 4:  # an unremarkable syndrome node would be a speck
            visible &= (kinds != BINARY) | (near & shot.near_edges.any())
        self._stamp_nodes(places, visible, ~near)
        self._draw_labels(np.flatnonzero(visible & near), places)
        hit = np.flatnonzero(shot.faults)
        on_qubit = kinds[hit] == QUATERNARY
        reach = max(0.3 * r, 4.5) + r * np.where(on_qubit, 0.66, 0.28)[:, None]
        beside = places[hit] + reach * np.where(on_qubit[:, None], -1, [1, -1])
        self._stamper.stamp(glyphs.Badge, beside, shot.faults[hit] * on_qubit)

    def _stamp_nodes(self, places: Floats, visible: Mask, faded: Mask) -> None:
        picture, model, frame = self.picture, self.picture.shot.model, self.picture.frame
        variables = model.variables
        steps, decisions = np.zeros((variables, 3)), np.full(variables, glyphs.BLANK)
        if frame:
            shares = on_log_scale(frame.beliefs) if picture.log_scale else frame.beliefs.copy()
            shares[~model.binary] /= shares[~model.binary].sum(axis=1, keepdims=True)
            # A small pie cannot show fine steps, and coarse ones are drawn from fewer images.
            grain = 1 if self.view.radius >= 9 else 5
            steps = grain * np.round(shares[:, 1:] * PIE_STEPS / grain)
            decisions[:] = frame.decision
        unexplained = frame.unexplained if frame else np.zeros(model.checks, dtype=np.bool_)
        readings = np.where(
            picture.structure_only, glyphs.BLANK, picture.shot.syndrome.astype(np.intp)
        )
        qubits, bits, checks = (
            np.flatnonzero(visible & (model.kinds == k)) for k in (QUATERNARY, BINARY, CHECK)
        )
        stamp = self._stamper.stamp
        stamp(glyphs.DataNode, places[qubits], *steps[qubits].T, decisions[qubits], faded[qubits])
        stamp(glyphs.SyndromeNode, places[bits], steps[bits, 0], decisions[bits], faded[bits])
        rows = checks - variables
        stamp(glyphs.Check, places[checks], readings[rows], unexplained[rows], faded[checks])

    def _draw_labels(self, nodes: Indices, places: Floats) -> None:
        picture, r = self.picture, self.view.radius
        model, in_columns = picture.shot.model, picture.placement.layout == "columns"
        if r < (7 if in_columns else _LABEL_RADIUS):
            notable = [*np.flatnonzero(picture.shot.faults)[:20], *picture.marks.selected]
            notable += (
                picture.marks.ringed if len(picture.marks.ringed) <= _MOST_NUMBERS // 2 else []
            )
            notable += [] if picture.shot.is_crowded else model.quaternary_variables.tolist()
            nodes = np.intersect1d(nodes, notable if r >= 7 else []).astype(np.intp)
        font = font_of(max(0.58 * r if in_columns else 0.5 * r, 10))
        size = font.pixelSize()
        self.painter.setFont(font)
        for node in nodes.tolist():
            is_bit = model.kinds[node] == BINARY and model.host_check[node] >= 0
            if in_columns and model.kinds[node] != CHECK:
                offset = QPointF(r + 1.6 * size if is_bit else -1.45 * r - 1.2 * size, 0)
            elif in_columns:
                offset = QPointF(1.15 * r + 1.0 * size, 1.05 * size)
            elif is_bit:
                continue
            else:
                offset = QPointF(
                    0, r * (1.05 if model.kinds[node] == QUATERNARY else 0.95) + 0.65 * size
                )
            name = model.node_name(node)
            box = text_box(name, font, QPointF(*places[node]) + offset)
            self._caption(box, name, self.theme.muted, backed=not in_columns)

    def _caption(self, box: QRectF, text: str, colour: str, *, backed: bool) -> None:
        if backed:
            paper = QColor(self.theme.canvas)
            paper.setAlpha(225)
            self.painter.setPen(Qt.PenStyle.NoPen)
            self.painter.setBrush(paper)
            self.painter.drawRoundedRect(box, 4, 4)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)

    def _draw_messages(self, frame: Frame, progress: float) -> None:
        shot, edges, values = self.picture.shot, frame.active, np.tanh(frame.sent / 2)
        inward = frame.step.move is Move.TO_CHECKS
        # Messages for one node come to rest at different distances, so as not to cover each other.
        rank = (edges if inward else shot.model.edge_check[edges]) % 4
        rest = (
            0.5
            if frame.step.is_turn
            else np.where(
                shot.model.host_check[shot.model.edge_variable[edges]] < 0, 0.52 + 0.09 * rank, 0.5
            )
        )
        travelled = 0.1 + (rest - 0.1) * progress
        points, directions = self.picture.placement.along(
            edges, travelled if inward else 1 - travelled
        )
        places = self.view.pixels(points)
        turns = np.arctan2(*(directions if inward else -directions).T[::-1]) / (2 * np.pi)
        bold = shot.near_edges[edges] | (values < 0) | (frame.step.is_turn or not shot.is_crowded)
        shown = np.flatnonzero(
            self._in_view(places, places) & (bold | (edges.size <= _MOST_MESSAGES))
        )
        shown = shown[:: shown.size // (4 * _MOST_MESSAGES) + 1]
        headings = np.where(bold, np.round(turns * HEADINGS) % HEADINGS, glyphs.BLANK)
        fields = (values < 0, np.round(4 * np.abs(values)), headings)
        self._stamper.stamp(glyphs.Message, places[shown], *(field[shown] for field in fields))
        if (
            shown.size <= min(self.view.radius, _MOST_NUMBERS)
            and self.view.radius >= _LABEL_RADIUS - 3
        ):
            self._draw_numbers(values[shown], places[shown])

    def _draw_numbers(self, values: Floats, places: Floats) -> None:
        """Each beside its arrow, where it covers no node, arrow or other number."""
        r = self.view.radius
        font = font_of(max(0.5 * r, 10), bold=True)
        self.painter.setFont(font)
        arrow, nodes = min(0.42 * r, 14), self.view.pixels(self.picture.placement.points)
        nodes = nodes[
            np.abs(nodes[:, None] - places).max(axis=2).min(axis=1, initial=np.inf) < 5 * r
        ]
        obstacles = np.vstack(
            [
                np.hstack([p - half, p + half])
                for p, half in ((nodes, 0.85 * r), (places, 0.7 * arrow))
            ]
        )
        for value, (x, y) in zip(values.tolist(), places.tolist(), strict=True):
            text = f"{value:+.2f}".replace("-", "−")
            for side in (-1, 1):
                box = text_box(text, font, QPointF(x, y + side * (arrow + 0.65 * font.pixelSize())))
                corners = np.array([box.left(), box.top(), box.right(), box.bottom()])
                if (
                    not ((obstacles[:, :2] < corners[2:]) & (obstacles[:, 2:] > corners[:2]))
                    .all(axis=1)
                    .any()
                ):
                    self._caption(
                        box,
                        text,
                        self.theme.suspicion if value < 0 else self.theme.text,
                        backed=True,
                    )
                    obstacles = np.vstack([obstacles, corners])
                    break
