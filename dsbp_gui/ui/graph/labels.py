"""Where each node's name goes, and what it says."""

from collections import Counter
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QFontMetricsF

from dsbp_gui.codes.arrays import Indices
from dsbp_gui.models.model import BINARY, CHECK, QUATERNARY
from dsbp_gui.ui.graph.glyphs import font_of, text_box
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.picture import Picture, Shot, Viewport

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
        return _placed_clear(placement, picture.shot, view, area.getCoords(), wide)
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


@lru_cache(maxsize=4)
def _placed_clear(
    placement: Placement,
    shot: Shot,
    view: Viewport,
    area: tuple[float, ...],
    wide_tags: frozenset[tuple[int, int]],
) -> list[Label]:
    """Each on the side of its node where it covers least: edges, nodes, badges and other labels."""
    model, r, nodes = placement.model, view.radius, placement.nodes
    metrics = QFontMetricsF(font_of(type_size(placement, view)))
    centres, line = view.pixels(placement.points[nodes]), metrics.height()
    on_edges = view.pixels(
        np.vstack([placement.along(placement.edges, s)[0] for s in np.linspace(0.1, 0.9, 14)])
    )
    extents = r * np.array([_EXTENTS[kind] for kind in model.kinds[nodes].tolist()])[:, None]
    is_variable = model.kinds[nodes] != CHECK
    # Badges stand at the upper left of a true fault, and tags at the upper right of any variable.
    badges = (centres - extents)[np.isin(nodes, np.flatnonzero(shot.faults))]
    tags = (centres + extents * (1, -1) + (4, 0))[is_variable]
    further = [
        centres[place] + extents[place] * (1, -1) + (4 + 14 * letter, 0)
        for place, node in enumerate(nodes.tolist())
        for letter in range(1, dict(wide_tags).get(node, 1))
    ]
    tags = np.vstack([tags, *further])
    taken = np.vstack(
        [np.hstack([c - h, c + h]) for c, h in ((centres, extents), (badges, 8), (tags, 9))]
    )
    labels = []
    for place, node in enumerate(nodes.tolist()):
        count = len(placement.hidden_neighbours[node])
        name, hidden = model.node_label(node), f" (+{count})" * bool(count)
        width = metrics.horizontalAdvance(name + hidden) + 4
        half = (
            np.array(
                [
                    max(width, metrics.horizontalAdvance("X 100 %") * is_variable[place]),
                    line * (1 + 0.85 * is_variable[place]),
                ]
            )
            / 2
        )
        reach = extents[place] * np.where(_DIRECTIONS.all(axis=1), 0.68, 1)[:, None] + 1
        middles = centres[place] + _DIRECTIONS * (reach + half)
        low, high = middles - half, middles + half
        covered = (
            np.minimum(high[:, None], taken[:, 2:]) - np.maximum(low[:, None], taken[:, :2])
        ).clip(0)
        crossed = (np.abs(on_edges - middles[:, None]) < half).all(axis=2).sum(axis=1)
        cut_off = np.maximum(area[:2] - low, high - area[2:]).clip(0, 2 * half).sum(axis=1)
        cost = covered.prod(axis=2).sum(axis=1) + 14 * crossed + 40 * cut_off
        best = int(np.argmin(cost + 3 * np.arange(8)))
        taken = np.vstack([taken, [*low[best], *high[best]]])
        labels.append(
            Label(
                node, name, hidden, QRectF(middles[best, 0] - width / 2, low[best, 1], width, line)
            )
        )
    return labels
