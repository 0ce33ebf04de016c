"""Where each node's name goes, and what it says."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF

from dsbp_gui.codes.arrays import Floats, Indices
from dsbp_gui.models.model import BINARY, CHECK, QUATERNARY
from dsbp_gui.ui.graph.glyphs import font_of, text_box
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.picture import Picture, Viewport

# From this radius on, every node has its name.
LABELLED_RADIUS, _LABELLED_IN_COLUMNS = 11.5, 7
_EXTENTS = {QUATERNARY: 1.12, BINARY: 0.7, CHECK: 0.95}
# Below, above, beside, and then the corners.
_DIRECTIONS = np.array([(0, 1), (0, -1), (1, 0), (-1, 0), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_FEW = 15


class Label(NamedTuple):
    node: int
    name: str
    hidden: str  # such as " +3"
    box: QRectF  # of the first line; a variable of a focus has room for its belief below


def can_be_labelled(placement: Placement, view: Viewport) -> bool:
    if placement.is_crowded:
        return False
    return view.radius >= (
        _LABELLED_IN_COLUMNS if placement.layout == "columns" else LABELLED_RADIUS
    )


def type_size(placement: Placement, view: Viewport) -> int:
    return round(max((0.58 if placement.layout == "columns" else 0.52) * view.radius, 10))


def labels_of(picture: Picture, view: Viewport, area: QRectF, live: Indices) -> list[Label]:
    """`live` are the nodes in view that are not faded."""
    placement, model, r = picture.placement, picture.shot.model, view.radius
    if placement.whole:
        own = (each for each in picture.marks.highlights if each.kind != "differ")
        letters = Counter(node for each in own for node, text in each.tags for _ in text)
        wide = frozenset((node, count) for node, count in letters.items() if count > 1)
        return _placed_clear(placement, view, area.getCoords(), wide)
    in_columns = placement.layout == "columns"
    if r < (_LABELLED_IN_COLUMNS if in_columns else LABELLED_RADIUS):
        notable = [*np.flatnonzero(picture.shot.faults)[:20], *picture.marks.nodes[:_FEW]]
        live = np.intersect1d(live, notable if r >= _LABELLED_IN_COLUMNS else []).astype(np.intp)
    size = type_size(placement, view)
    font, labels = font_of(size), []
    for node, (x, y) in zip(
        live.tolist(), view.pixels(placement.points[live]).tolist(), strict=True
    ):
        kind = model.kinds[node]
        is_flip = kind == BINARY and model.beside_check[node] >= 0
        if in_columns and kind != CHECK:
            offset = QPointF(r + 1.6 * size if is_flip else -1.45 * r - 1.2 * size, 0)
        elif in_columns:
            offset = QPointF(1.15 * r + 1.0 * size, 1.05 * size)
        elif placement.is_layered and kind == QUATERNARY:
            # Below it runs the edge of a flip, and to its right are its own.
            offset = QPointF(-1.2 * r - 0.9 * size, 0)
        elif is_flip:
            continue
        else:
            offset = QPointF(0, r * _EXTENTS[kind] + 0.6 * size)
        name = model.node_label(node)
        if placement.is_layered and kind != BINARY:  # its band names the cycle
            name = name.partition("@")[0]
        labels.append(Label(node, name, "", text_box(name, font, QPointF(x, y) + offset)))
    return labels


@lru_cache(maxsize=8)
def _placed_clear(
    placement: Placement,
    view: Viewport,
    area: tuple[float, ...],
    wide_tags: frozenset[tuple[int, int]],
) -> list[Label]:
    """Each on the side of its node where it covers least: edges, nodes, badges and other labels."""
    model, r, nodes = placement.model, view.radius, placement.nodes
    metrics = QFontMetricsF(font_of(type_size(placement, view)))
    centres, line = view.pixels(placement.points[nodes]), metrics.height()
    extents = r * np.array([_EXTENTS[kind] for kind in model.kinds[nodes].tolist()])[:, None]
    is_variable = model.kinds[nodes] != CHECK
    # Any variable may get a badge at its upper left, and tags at its upper right.
    badges, tags = (centres - extents)[is_variable], centres + extents * (1, -1) + (4, 0)
    further = [
        tags[place] + (14 * letter, 0)
        for place, node in enumerate(nodes.tolist())
        for letter in range(1, dict(wide_tags).get(node, 1))
    ]
    marks = ((centres, extents), (badges, 8), (np.vstack([tags[is_variable], *further]), 9))
    texts = [
        (model.node_label(node), f" (+{count})" * bool(count))
        for node in nodes.tolist()
        for count in [len(placement.hidden_neighbours[node])]
    ]
    widths = np.array([metrics.horizontalAdvance("".join(each)) + 4 for each in texts])
    least = metrics.horizontalAdvance("X 100 %") * is_variable
    half = (
        np.column_stack([np.maximum(widths, least), line * (1 + 0.85 * is_variable)])[:, None] / 2
    )
    reach = extents[:, None] * np.where(_DIRECTIONS.all(axis=1), 0.68, 1)[:, None] + 1
    middles = centres[:, None] + _DIRECTIONS * (reach + half)
    boxes = np.concatenate([middles - half, middles + half], axis=2)  # [node, side, corner]
    cut_off = np.maximum(area[:2] - boxes[..., :2], boxes[..., 2:] - area[2:]).clip(0, 2 * half)
    shares = np.linspace(0.1, 0.9, 14).repeat(placement.edges.size)
    x, y = view.pixels(placement.along(np.tile(placement.edges, 14), shares)[0]).T.copy()
    left, top, right, bottom = np.moveaxis(boxes, 2, 0)[..., None]
    crossed = np.count_nonzero((left < x) & (x < right) & (top < y) & (y < bottom), axis=2)
    costs = 14 * crossed + 40 * cut_off.sum(axis=2) + 3 * np.arange(8)
    costs += _covered(boxes, np.vstack([np.hstack([c - h, c + h]) for c, h in marks]))
    labels = []
    for place, (node, width) in enumerate(zip(nodes.tolist(), widths.tolist(), strict=True)):
        best = int(costs[place].argmin())
        costs += _covered(boxes, boxes[place, best, None])
        box = QRectF(middles[place, best, 0] - width / 2, boxes[place, best, 1], width, line)
        labels.append(Label(node, *texts[place], box))
    return labels


def _covered(boxes: Floats, others: Floats) -> Floats:
    """The area of each box that lies on the others. Both are (left, top, right, bottom)."""
    across, down = (
        np.minimum(boxes[..., axis + 2, None], others[:, axis + 2])
        - np.maximum(boxes[..., axis, None], others[:, axis])
        for axis in (0, 1)
    )
    area: Floats = (np.maximum(across, 0) * np.maximum(down, 0)).sum(axis=-1)
    return area
