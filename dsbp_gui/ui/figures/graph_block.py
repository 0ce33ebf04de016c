"""The graph's scene as a block: fitted to a room, and cropped to what is drawn."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.ui.figures.blocks import Block
from dsbp_gui.ui.figures.extent import extent, smallest_label
from dsbp_gui.ui.figures.style import Style
from dsbp_gui.ui.graph.ground import ground_shapes
from dsbp_gui.ui.graph.heads import has_heads, head_texts, room_for_heads
from dsbp_gui.ui.graph.labels import LABELLED_RADIUS
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.painting import paint_shapes
from dsbp_gui.ui.graph.picture import Picture, Viewport
from dsbp_gui.ui.graph.scene import Scene
from dsbp_gui.ui.graph.shapes import Polygon, Shape, Text
from dsbp_gui.ui.widgets.theme import Theme

# The scene's type has a fixed least size, so it is zoomed: by the first of these at which its nodes
# are large enough to be named. On paper that gives labels of 7 pt, and never below 6.
_ZOOMS_ON_PAPER, _ZOOMS_ON_A_SLIDE = (1.0, 0.93, 0.86), (1.4, 1.25, 1.1, 1.0)
_LARGEST_SCALE = 80
_SMALLEST_TYPE = 10
_ROOMY_RADIUS = LABELLED_RADIUS + 1
_FOR_FULL_HEADS = 400  # the width that the heads of columns need with their glosses
_FOR_LABELS = 14  # kept free at either side of a focus
_FACE_REACH = 0.8  # from the outermost nodes to the middle of the last face that is drawn


@dataclass(frozen=True, eq=False)
class Fitting:
    """How a placement is seen in a room. It is the same at every step, so that nothing jumps."""

    placement: Placement
    area: QRectF
    zoom: float

    @classmethod
    def of(cls, placement: Placement, width: float, height: float, style: Style) -> "Fitting":
        zooms = _ZOOMS_ON_PAPER if style.sheet.is_cropped else _ZOOMS_ON_A_SLIDE
        fittings = [cls(placement, QRectF(0, 0, width / z, height / z), z) for z in zooms]
        # A crowd is not named at any zoom, and columns on paper are named at all of them.
        if placement.is_crowded or (has_heads(placement) and style.sheet.is_cropped):
            return fittings[0]
        return next((each for each in fittings if each.view.radius >= _ROOMY_RADIUS), fittings[-1])

    @property
    def corners(self) -> Floats:
        return np.array([[0, 0], [self.area.width(), self.area.height()]])

    @cached_property
    def view(self) -> Viewport:
        placement, area = self.placement, QRectF(self.area)
        if has_heads(placement):
            area.setTop(room_for_heads(area.height()))
        elif placement.whole and not placement.backdrop:
            area.adjust(_FOR_LABELS, _FOR_LABELS / 2, -_FOR_LABELS, -_FOR_LABELS / 2)
        # Heads and faces reach beyond the nodes, so the nodes give way until those fit too.
        room = self.corners
        for _ in range(4):
            view = Viewport.fitting(placement, area, _LARGEST_SCALE)
            ground = self._trimmed(ground_shapes(placement, view, self.area), view)
            over = ((extent(ground) - room) * [[-1], [1]]).clip(0) if ground else np.zeros((2, 2))
            if over.max() < 0.5 or (over.sum(axis=0) > room[1] / 2).any():
                break
            area.adjust(*over[0].tolist(), *(-over[1]).tolist())
        return view

    def tightened(self) -> "Fitting":
        """The fitting without spare height, which the bands of a graph in time would fill."""
        if not self.placement.is_layered:
            return self
        low, high = self.placement.bounds
        needed = (high[1] - low[1] + 1.6) * self.view.scale + 44
        return replace(self, area=QRectF(0, 0, self.area.width(), min(needed, self.area.height())))

    def shapes(self, picture: Picture, progress: float = 1.0) -> list[Shape]:
        """The scene without the selection, and with only the whole faces around a focus."""
        plain = replace(picture, marks=replace(picture.marks, selected=()))
        shapes = Scene(plain, self.view, self.area, progress).shapes
        return [_legible(shape) for shape in self._trimmed(shapes, self.view)]

    def _trimmed(self, shapes: list[Shape], view: Viewport) -> list[Shape]:
        if has_heads(self.placement) and self.area.width() < _FOR_FULL_HEADS:
            return self._with_short_heads(shapes, view)
        return self._without_far_faces(shapes, view)

    def _with_short_heads(self, shapes: list[Shape], view: Viewport) -> list[Shape]:
        """Each column keeps only its name, with the last word on a line of its own."""
        heads = head_texts(self.placement, view)
        columns = view.pixels(self.placement.points[self.placement.nodes])[:, 0]
        kept = [shape for shape in shapes if not (isinstance(shape, Text) and shape in heads)]
        for name, gloss in zip(heads[::2], heads[1::2], strict=True):
            x = float(columns[np.abs(columns - name.x).argmin()])
            first, _, last = name.text.rpartition(" ")
            kept.append(name._replace(x=x, y=gloss.y, text=last))
            if first:
                kept.append(name._replace(x=x, text=first))
        return kept

    def _without_far_faces(self, shapes: list[Shape], view: Viewport) -> list[Shape]:
        placement = self.placement
        if not (placement.whole and placement.is_lattice):
            return shapes
        low = view.pixels(placement.bounds[0] - _FACE_REACH)
        high = view.pixels(placement.bounds[1] + _FACE_REACH)

        def is_near(face: Polygon) -> bool:
            middle = np.mean(face.corners, axis=0)
            return bool(((low < middle) & (middle < high)).all())

        return [shape for shape in shapes if not isinstance(shape, Polygon) or is_near(shape)]

    def block(self, shapes: list[Shape], corners: Floats, theme: Theme) -> Block:
        return shapes_block(shapes, corners, theme).zoomed(self.zoom)

    def unnamed(self, shapes: list[Shape]) -> int:
        """How many nodes of a focus have no label among the shapes."""
        if not self.placement.whole:
            return 0
        texts = (shape.text for shape in shapes if isinstance(shape, Text))
        written = {text.partition(",")[0] for text in texts}
        names = map(self.placement.model.node_label, self.placement.nodes.tolist())
        return sum(not {name, name.partition("@")[0]} & written for name in names)


def _legible(shape: Shape) -> Shape:
    if isinstance(shape, Text):
        return shape._replace(size=max(shape.size, _SMALLEST_TYPE))
    return shape


def shapes_block(shapes: list[Shape], corners: Floats, theme: Theme) -> Block:
    """The shapes, as a block with these two corners."""
    (left, top), (right, bottom) = corners.tolist()

    def paint(painter: QPainter) -> None:
        painter.translate(-left, -top)
        paint_shapes(painter, shapes, theme)

    return Block(right - left, bottom - top, paint, smallest_label(shapes))


def cropped(shapes: list[Shape], theme: Theme) -> Block:
    return shapes_block(shapes, extent(shapes), theme) if shapes else Block()
