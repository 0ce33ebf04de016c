"""What lies on what in a scene, worked out from its shapes alone."""

import itertools

import numpy as np
from PySide6.QtCore import QRectF

from dsbp_gui.ui.graph.glyphs import Dot, text_bounds
from dsbp_gui.ui.graph.scene import Scene
from dsbp_gui.ui.graph.shapes import Box, Disc, Polygon, Stamps, Text


def scene_on(view):
    return Scene(view.picture, view.viewport, QRectF(view.rect()))


def outline_points(shape):
    """Points round a filled shape, and its middle."""
    if isinstance(shape, Disc):
        turns = shape.radius * np.exp(2j * np.pi * np.arange(24) / 24)
        return np.column_stack([turns.real, turns.imag]) + np.array([shape.x, shape.y])
    if isinstance(shape, Box):
        left, top, right, bottom = shape.bounds
        corners = np.array([(left, top), (right, top), (right, bottom), (left, bottom)])
    else:
        corners = np.array(shape.corners)
    sides = np.linspace(corners, np.roll(corners, 1, axis=0), 6)[1:-1]
    return np.vstack([*sides, corners.mean(axis=0)])


def glyph_points(all_stamps):
    points = [np.zeros((0, 2))]
    for stamps in all_stamps:
        for which, place in zip(stamps.which, stamps.places, strict=True):
            shapes = stamps.glyphs[which].shapes(stamps.radius)
            first = next(each for each in shapes if isinstance(each, Disc | Box | Polygon))
            points.append(outline_points(first) + place)
    return np.vstack(points)


def dots_in(shapes):
    """Where there are dots. One in the live layer covers that of the ground."""
    stamps = [each for each in shapes if isinstance(each, Stamps)]
    dots = [each for each in stamps if any(isinstance(glyph, Dot) for glyph in each.glyphs)]
    return {tuple(place) for each in dots for place in each.places.tolist()}


def overlaps(scene):
    """Each label that meets another, a node or its marks, an edge, a site's dot or the border.

    In a crowded graph edges run everywhere, so there a label may hide them with its backing.
    """
    texts = [
        each for each in (*scene.ground, *scene.labels) if isinstance(each, Text) and each.text
    ]
    boxes = np.array([text_bounds(text) for text in texts]).reshape(-1, 4)
    found = [
        f"{first.text} on {second.text}"
        for (first, a), (second, b) in itertools.combinations(zip(texts, boxes, strict=True), 2)
        if (a[:2] < b[2:]).all() and (b[:2] < a[2:]).all()
    ]
    curves = scene.edge_curves[1]
    share = np.linspace(0, 1, 150)[:, None, None]
    weights = ((1 - share) ** 2, 2 * share * (1 - share), share**2)
    on_edges = sum(weight * curves[:, index] for index, weight in enumerate(weights)).reshape(-1, 2)
    others = {
        "a node": glyph_points([*scene.live_nodes, *scene.node_marks]),
        "an edge": on_edges,
        "a dot": np.reshape(list(dots_in(scene.ground) - dots_in(scene.live)), (-1, 2)),
    }
    for text, box in zip(texts, boxes, strict=True):
        for name, points in others.items():
            if name == "an edge" and text.backed and scene.picture.placement.is_crowded:
                continue
            if ((points > box[:2]) & (points < box[2:])).all(axis=1).any():
                found.append(f"{text.text} on {name}")
        if not scene.area.contains(QRectF(*box[:2], *(box[2:] - box[:2]))):
            found.append(f"{text.text} is cut off")
    return found
