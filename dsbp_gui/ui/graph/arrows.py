"""This step's messages, as arrows on their edges, with numbers where there is room."""

import numpy as np
from PySide6.QtCore import QRectF

from dsbp_gui.analysis.timeline import Frame, Move
from dsbp_gui.codes.arrays import Floats, Indices, Mask
from dsbp_gui.ui.graph import glyphs
from dsbp_gui.ui.graph.glyphs import HEADINGS, text_bounds, text_size
from dsbp_gui.ui.graph.labels import mark_offsets
from dsbp_gui.ui.graph.picture import Picture, Viewport
from dsbp_gui.ui.graph.shapes import MUTED, TEXT, Ink, Pen, Shape, Text, line, stamp, stamps

_MOST_MESSAGES, _MOST_NUMBERS, _NUMBERED_RADIUS = 1500, 30, 12


def drawn_edges(picture: Picture, frame: Frame) -> Indices:
    """The active edges that get an arrow."""
    model, shown, edges = picture.shot.model, picture.placement.shown, frame.active
    if edges.size == model.edges:
        return picture.placement.edges
    return edges[shown[model.edge_variable[edges]] & shown[model.edge_check_node[edges]]]


def sent_on(frame: Frame, edges: Indices) -> Floats:
    """The messages on these edges, as d or δ."""
    llrs = (frame.to_check if frame.step.move is Move.TO_CHECKS else frame.to_variable)[edges]
    return np.where(np.abs(llrs) < 1e-12, 0.0, np.tanh(llrs / 2))  # rounding has no sign to show


def message_shapes(
    picture: Picture, view: Viewport, area: QRectF, progress: float, labels: list[Text]
) -> list[Shape]:
    """The arrows, and their numbers, which keep off the `labels`."""
    if not (frame := picture.frame):
        return []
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
    arrows = stamps(glyphs.Message, view.radius, places[shown], *(field[shown] for field in fields))
    shapes: list[Shape] = [arrows]
    told = picture.marks.told_edge
    if told is not None and told not in edges and picture.placement.whole:
        shapes += _from_outside(picture, frame, view, told, labels)
    if shown.size > min(view.radius, _MOST_NUMBERS):
        shown = shown[edges[shown] == told]
    if view.radius >= _NUMBERED_RADIUS and shown.size:
        shapes += _numbers(picture, view, values[shown], places[shown], labels)
    return shapes


def _from_outside(
    picture: Picture, frame: Frame, view: Viewport, edge: int, labels: list[Text]
) -> list[Shape]:
    """The message that the caption tells of, if its other end is not in the focus."""
    model, placement, r = picture.shot.model, picture.placement, view.radius
    variable, check = int(model.edge_variable[edge]), int(model.edge_check_node[edge])
    if placement.shown[variable] == placement.shown[check]:
        return []
    inside, outside = (variable, check) if placement.shown[variable] else (check, variable)
    centre = view.pixels(placement.points[inside])
    others = [view.pixels(placement.points[placement.nodes[placement.nodes != inside]])]
    others += [
        view.pixels(placement.along(placement.edges, share)[0]) for share in (0.25, 0.5, 0.75)
    ]
    others.append(np.reshape([(label.x, label.y) for label in labels], (-1, 2)))
    angles = np.arange(0, HEADINGS, 3)
    ways = np.column_stack(
        [np.cos(angles * 2 * np.pi / HEADINGS), np.sin(angles * 2 * np.pi / HEADINGS)]
    )
    best = (
        np.linalg.norm((centre + 2.3 * r * ways)[:, None] - np.vstack(others), axis=2)
        .min(axis=1)
        .argmax()
    )

    def at(distance: float) -> tuple[float, float]:
        x, y = centre + distance * ways[best]
        return x, y

    (value,) = sent_on(frame, np.array([edge]))
    heading = int(angles[best])
    if (frame.step.move is Move.TO_VARIABLES) == (inside == variable):  # it arrives
        heading = (heading + HEADINGS // 2) % HEADINGS
    name, size = model.node_name(outside), max(round(r / 2), view.least_type)
    return [
        line(at(r), at(2.3 * r), Pen(MUTED, 1.2)),
        stamp(glyphs.Message(bool(value < 0), round(4 * abs(value)), heading), r, *at(1.7 * r)),
        Text(*at(2.3 * r + 2 + view.least_type), name, MUTED, size, backed=True),
    ]


def _numbers(
    picture: Picture, view: Viewport, values: Floats, places: Floats, labels: list[Text]
) -> list[Text]:
    """A number beside each arrow, where it covers no node, badge, label, arrow or other number."""
    r, placement = view.radius, picture.placement
    size, arrow = max(round(r / 2), view.least_type), min(0.42 * r, 14)
    nodes = view.pixels(placement.points[placement.nodes])
    written = np.reshape([text_bounds(label) for label in labels], (-1, 4))
    hit = np.intersect1d(np.flatnonzero(picture.shot.faults), placement.nodes)
    badges = view.pixels(placement.points[hit]) - mark_offsets(picture.shot.model.kinds[hit], r)
    squares = (nodes, 0.85 * r), (places, 0.7 * arrow), (badges, glyphs.Badge(0).reach(r))
    boxes = [np.hstack([middle - half, middle + half]) for middle, half in squares]
    above, beside = arrow + 0.65 * size, arrow + 1.9 * size
    centres = places[:, None] + [(0, -above), (0, above), (beside, 0), (-beside, 0)]
    half = np.add(text_size("−0.00", size, bold=True), (6, 0)) / 2

    def overlap(obstacles: Floats) -> Mask:
        """For each number and side, whether it meets an obstacle."""
        low, high = (centres - half)[:, :, None], (centres + half)[:, :, None]
        meets = np.asarray(((obstacles[:, :2] < high) & (obstacles[:, 2:] > low)).all(axis=3))
        return np.asarray(meets.any(axis=2))

    blocked = overlap(np.vstack([*boxes, written]))
    texts = []
    for number, value in enumerate(values.tolist()):
        if not blocked[number].all():
            centre = centres[number, blocked[number].argmin()]
            text, ink = f"{value:+.2f}".replace("-", "−"), Ink("suspicion") if value < 0 else TEXT
            texts.append(Text(centre[0], centre[1], text, ink, size, bold=True, backed=True))
            blocked |= (np.abs(centres - centre) < 2 * half).all(axis=2)
    return texts
