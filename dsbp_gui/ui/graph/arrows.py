"""This step's messages, as arrows on their edges, with numbers where there is room."""

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from dsbp_gui.analysis.timeline import Frame, Move
from dsbp_gui.codes.arrays import Floats, Indices, Mask
from dsbp_gui.ui.graph import glyphs
from dsbp_gui.ui.graph.glyphs import HEADINGS, Words, text_size
from dsbp_gui.ui.graph.picture import Picture, Viewport
from dsbp_gui.ui.graph.stamps import Stamper

_MOST_MESSAGES, _MOST_NUMBERS, _NUMBERED_RADIUS = 1500, 30, 12


def drawn_edges(picture: Picture, frame: Frame) -> Indices:
    """The active edges that get an arrow."""
    model, shown, edges = picture.shot.model, picture.placement.shown, frame.active
    if edges.size == model.edges:
        return picture.placement.edges
    return edges[shown[model.edge_variable[edges]] & shown[model.edge_check_node[edges]]]


def sent_on(frame: Frame, edges: Indices) -> Floats:
    """d or δ."""
    llrs = (frame.to_check if frame.step.move is Move.TO_CHECKS else frame.to_variable)[edges]
    return np.where(np.abs(llrs) < 1e-12, 0.0, np.tanh(llrs / 2))  # rounding has no sign to show


def draw_messages(
    painter: QPainter,
    stamper: Stamper,
    picture: Picture,
    view: Viewport,
    area: QRectF,
    progress: float,
    taken: list[QRectF],
) -> None:
    """`taken` are the boxes of labels, which numbers must not cover."""
    if not (frame := picture.frame):
        return
    shot, model, edges = picture.shot, picture.shot.model, drawn_edges(picture, frame)
    values, inward = sent_on(frame, edges), frame.step.move is Move.TO_CHECKS
    # Messages for one node come to rest at different distances, so as not to cover each other.
    rank = (edges if inward else model.edge_check[edges]) % 4
    is_spread = (model.beside_check[model.edge_variable[edges]] < 0) & (not frame.step.is_turn)
    is_spread &= not (picture.placement.whole or picture.placement.is_lattice)
    travelled = 0.1 + (np.where(is_spread, 0.52 + 0.09 * rank, 0.5) - 0.1) * progress
    points, directions = picture.placement.along(edges, travelled if inward else 1 - travelled)
    places = view.pixels(points)
    turns = np.arctan2(*(directions if inward else -directions).T[::-1]) / (2 * np.pi)
    bold = (
        shot.near_edges[edges]
        | (values < 0)
        | (frame.step.is_turn or not picture.placement.is_crowded)
    )
    in_view = (
        np.abs(places - area.center().toTuple()) < (area.width() / 2 + 20, area.height() / 2 + 20)
    ).all(axis=1)
    shown = np.flatnonzero(in_view & (bold | (edges.size <= _MOST_MESSAGES)))
    shown = shown[:: shown.size // (4 * _MOST_MESSAGES) + 1]
    headings = np.where(bold, np.round(turns * HEADINGS) % HEADINGS, glyphs.BLANK)
    fields = (values < 0, np.round(4 * np.abs(values)), headings)
    stamper.stamp(glyphs.Message, places[shown], *(field[shown] for field in fields))
    told = picture.marks.told_edge
    if told is not None and told not in edges and picture.placement.whole:
        _draw_from_outside(painter, stamper, picture, frame, view, told, taken)
    if shown.size > min(view.radius, _MOST_NUMBERS):
        shown = shown[edges[shown] == told]
    if view.radius >= _NUMBERED_RADIUS:
        _draw_numbers(stamper, picture, view, values[shown], places[shown], taken)


def _draw_from_outside(
    painter: QPainter,
    stamper: Stamper,
    picture: Picture,
    frame: Frame,
    view: Viewport,
    edge: int,
    taken: list[QRectF],
) -> None:
    """The message that the caption tells of, if its other end is not in the focus."""
    model, placement, r, theme = picture.shot.model, picture.placement, view.radius, stamper.theme
    variable, check = int(model.edge_variable[edge]), int(model.edge_check_node[edge])
    if placement.shown[variable] == placement.shown[check]:
        return
    inside, outside = (variable, check) if placement.shown[variable] else (check, variable)
    centre = view.pixels(placement.points[inside])
    others = [view.pixels(placement.points[placement.nodes[placement.nodes != inside]])]
    others += [
        view.pixels(placement.along(placement.edges, share)[0]) for share in (0.25, 0.5, 0.75)
    ]
    others.append(np.array([box.center().toTuple() for box in taken]))
    angles = np.arange(0, HEADINGS, 3)
    ways = np.column_stack(
        [np.cos(angles * 2 * np.pi / HEADINGS), np.sin(angles * 2 * np.pi / HEADINGS)]
    )
    best = (
        np.linalg.norm((centre + 2.3 * r * ways)[:, None] - np.vstack(others), axis=2)
        .min(axis=1)
        .argmax()
    )

    def at(distance: float) -> QPointF:
        return QPointF(*(centre + distance * ways[best]))

    painter.setPen(QPen(QColor(theme.muted), 1.2, Qt.PenStyle.SolidLine))
    painter.drawLine(at(r), at(2.3 * r))
    (value,) = sent_on(frame, np.array([edge]))
    arrives = (frame.step.move is Move.TO_VARIABLES) == (inside == variable)
    heading = int(angles[best] + HEADINGS // 2 * arrives) % HEADINGS
    stamper.draw(
        glyphs.Message(bool(value < 0), round(4 * abs(value)), heading), *at(1.7 * r).toTuple()
    )
    name = ((model.node_name(outside), theme.muted),)
    stamper.write(Words(name, max(round(r / 2), 10), backed=True), at(2.3 * r + 12))


def _draw_numbers(
    stamper: Stamper,
    picture: Picture,
    view: Viewport,
    values: Floats,
    places: Floats,
    taken: list[QRectF],
) -> None:
    """Each beside its arrow, where it covers no node, label, arrow or other number."""
    r, theme, placement = view.radius, stamper.theme, picture.placement
    size, arrow = max(round(r / 2), 10), min(0.42 * r, 14)
    nodes = view.pixels(placement.points[placement.nodes])
    labels = np.reshape([box.getCoords() for box in taken], (-1, 4))
    boxes = [
        np.hstack([p - half, p + half]) for p, half in ((nodes, 0.85 * r), (places, 0.7 * arrow))
    ]
    above, beside = arrow + 0.65 * size, arrow + 1.9 * size
    centres = places[:, None] + [(0, -above), (0, above), (beside, 0), (-beside, 0)]
    half = np.add(text_size("−0.00", size, bold=True), (6, 0)) / 2

    def overlap(obstacles: Floats) -> Mask:
        """[number, side]."""
        low, high = (centres - half)[:, :, None], (centres + half)[:, :, None]
        meets = np.asarray(((obstacles[:, :2] < high) & (obstacles[:, 2:] > low)).all(axis=3))
        return np.asarray(meets.any(axis=2))

    blocked = overlap(np.vstack([*boxes, labels]))
    for number, value in enumerate(values.tolist()):
        if not blocked[number].all():
            centre = centres[number, blocked[number].argmin()]
            text = f"{value:+.2f}".replace("-", "−"), theme.suspicion if value < 0 else theme.text
            stamper.write(Words((text,), size, backed=True, bold=True), QPointF(*centre))
            blocked |= (np.abs(centres - centre) < 2 * half).all(axis=2)
