"""The graph as a widget: pan, zoom, drag, click, and select by keyboard."""

import itertools
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QSizePolicy, QToolTip, QWidget

from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.models.detectors import knows_origins, origin_of
from dsbp_gui.models.model import BINARY
from dsbp_gui.models.phrases import operator, spoken
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.graph.highlights import STYLES
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.minimap import framed, map_shapes
from dsbp_gui.ui.graph.painting import paint_shapes
from dsbp_gui.ui.graph.picture import Picture, Viewport
from dsbp_gui.ui.graph.scene import Scene
from dsbp_gui.ui.graph.shapes import Shape
from dsbp_gui.ui.widgets import tooltip
from dsbp_gui.wording import capitalised, counted

_QUICK_SECONDS = 0.012
_EDGE_REACH = 6
_PROJECTED_TYPE = 12  # pixels, before it is magnified


@dataclass
class _Drag:
    start: QPointF
    view: Viewport
    node: int | None
    placement: Placement | None = None  # once it has moved far enough to be a drag


class GraphView(QWidget):
    node_clicked = Signal(int)
    node_opened = Signal(int)  # by a double-click, to bring in its neighbours
    map_clicked = Signal()
    resized = Signal()
    node_inspected = Signal(int, bool)  # and whether it joins the selection
    edge_clicked = Signal(int)
    background_clicked = Signal()
    nodes_moved = Signal(object)  # the points of all nodes
    view_changed = Signal(object)  # a Viewport, or None for fitted

    def __init__(self, preferences: Preferences, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(150, 90)
        self._preferences = preferences
        self.picture: Picture | None = None
        self._chosen_view: Viewport | None = None
        self._progress, self._magnification = 1.0, 1.0
        self._drag: _Drag | None = None
        self._clicked_node: int | None = None
        self._layers: dict[str, tuple[object, QImage]] = {}
        self._edges_seen_through, self._edges_are_slow = Viewport(1, 0, 0), False
        # While this runs, slow edges are shown as they were last drawn, stretched to fit.
        self._moving = QTimer(self, singleShot=True, interval=120)
        self._moving.timeout.connect(self.update)
        preferences.changed.connect(self.update)

    def show_picture(self, picture: Picture) -> None:
        old = self.picture.placement if self.picture else None
        if not old or _subject(old) != _subject(picture.placement):
            self._chosen_view = self._drag = None
        if not old or old is not picture.placement:
            self._moving.stop()  # the kept image is of other nodes
        self.picture = picture
        self.update()

    def show_progress(self, progress: float) -> None:
        self._progress = progress
        self.update()

    def set_magnification(self, magnification: float) -> None:
        """Above 1, use type and nodes that read from the back of a room."""
        self._magnification = magnification
        self.set_view(None)
        self.resized.emit()

    @property
    def is_projected(self) -> bool:
        return self._magnification > 1

    @property
    def viewport(self) -> Viewport:
        if self._chosen_view or not self.picture:
            return self._chosen_view or Viewport(1, 0, 0)
        return self.fitted(self.picture.placement)[0]

    def fitted(self, placement: Placement) -> tuple[Viewport, QRectF | None]:
        """The view that shows all of it, and the place of its map."""
        box = self.rect().getRect()
        if self.is_projected:
            return framed(placement, box, 260, round(_PROJECTED_TYPE * self._magnification))
        return framed(placement, box, 125)

    def set_view(self, view: Viewport | None) -> None:
        self._chosen_view = view
        self.update()

    def fit(self) -> None:
        self._change_view(None)

    def zoom(self, factor: float, about: QPointF | None = None) -> None:
        centre = about or QRectF(self.rect()).center()
        self._change_view(self.viewport.zoomed(factor, centre.x(), centre.y()))

    def node_position(self, node: int) -> QPointF:
        return (
            QPointF(*self.viewport.pixels(self.picture.placement.points[node]))
            if self.picture
            else QPointF()
        )

    def reveal(self, node: int) -> None:
        place, area, view = self.node_position(node), QRectF(self.rect()), self.viewport
        if not area.contains(place):
            shift = area.center() - place
            self._change_view(replace(view, x=view.x + shift.x(), y=view.y + shift.y()))

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = self._preferences.theme
        with QPainter(self) as painter:
            if not self.picture:
                painter.fillRect(self.rect(), QColor(theme.canvas))
                return
            picture = self.picture
            if self._drag and self._drag.placement:
                picture = replace(picture, placement=self._drag.placement)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            scene = Scene(picture, self.viewport, QRectF(self.rect()), self._progress)
            self._paint_kept_layers(painter, scene)
            paint_shapes(painter, scene.live, theme, self.devicePixelRatioF())
            if box := self.fitted(self.picture.placement)[1]:
                self._paint_map(painter, self.picture, box)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """On the whole graph it is a second click, so that errors can be cycled fast."""
        node = self._clicked_node
        if node is not None and self.picture and self.picture.placement.whole:
            self.node_opened.emit(node)
        else:
            self.mousePressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        node = self._node_at(event.position())
        joins = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if event.button() == Qt.MouseButton.RightButton or (joins and node is not None):
            if node is not None:
                self.node_inspected.emit(node, joins)
            elif (edge := self._edge_at(event.position())) is not None:
                self.edge_clicked.emit(edge)
        else:
            self._drag = _Drag(event.position(), self.viewport, node)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        drag = self._drag
        if not drag or not self.picture:
            is_on_node = self._node_at(event.position()) is not None
            on_node = is_on_node or self._is_on_map(event.position())
            self.setCursor(
                Qt.CursorShape.PointingHandCursor if on_node else Qt.CursorShape.ArrowCursor
            )
            return
        shift, view = event.position() - drag.start, drag.view
        if not drag.placement and shift.manhattanLength() < QApplication.startDragDistance():
            return
        drag.placement = placement = self.picture.placement
        if drag.node is None:
            self._change_view(replace(view, x=view.x + shift.x(), y=view.y + shift.y()))
            return
        points, model = placement.points.copy(), placement.model
        # A check takes its syndrome node along.
        nodes = [drag.node, *np.flatnonzero(model.beside_check == model.check_at(drag.node))]
        points[nodes] += np.array([shift.x(), shift.y()]) / view.scale
        drag.placement = replace(placement, points=points)
        self._change_view(view)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag, self._clicked_node = self._drag, None, None
        if not drag:
            return
        if drag.placement:
            if drag.node is not None:
                self.nodes_moved.emit(drag.placement.points)
        elif drag.node is not None:
            self._clicked_node = drag.node
            self.node_clicked.emit(drag.node)
        elif self._is_on_map(event.position()):
            self.map_clicked.emit()
        elif (edge := self._edge_at(event.position())) is not None:
            self.edge_clicked.emit(edge)
        else:
            self.background_clicked.emit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.0015 ** event.angleDelta().y(), event.position())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.picture:
            node = self._node_at(QPointF(event.pos()))
            text = "" if node is None else tooltip(describe_node(self.picture, node))
            if self._is_on_map(QPointF(event.pos())):
                text = tooltip("Where the focus lies. Click for the whole graph.")
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    def _change_view(self, view: Viewport | None) -> None:
        self._moving.start()
        self.set_view(view)
        self.view_changed.emit(view)

    def _paint_kept_layers(self, painter: QPainter, scene: Scene) -> None:
        """Paint all that lies under the live nodes, from an image that most steps leave alone."""
        view, picture, size = scene.view, scene.picture, self.size()
        is_crowded = picture.placement.is_crowded
        if not (self._moving.isActive() and self._edges_are_slow):
            key = (picture.placement, view)
            started = time.perf_counter()
            if self._keep("ground", key, size, lambda: scene.ground):
                self._edges_are_slow = time.perf_counter() - started > _QUICK_SECONDS
            if is_crowded:
                self._keep("near", (key, picture.shot), size, lambda: scene.near)
                self._keep_crowd(scene)
            self._edges_seen_through = view
        then = self._edges_seen_through
        image = self._layers.get("crowd" if is_crowded else "ground", self._layers["ground"])[1]
        if then != view or image.deviceIndependentSize().toSize() != size:
            painter.fillRect(self.rect(), QColor(self._preferences.theme.canvas))
        stretch = view.scale / then.scale
        painter.save()
        painter.translate(view.x - then.x * stretch, view.y - then.y * stretch)
        painter.scale(stretch, stretch)
        painter.drawImage(0, 0, image)
        painter.restore()

    def _keep_crowd(self, scene: Scene) -> None:
        """Keep the ground, the faded nodes and the near edges as one image."""
        near_key, near = self._layers["near"]
        key = (near_key, [(each.glyphs, each.which.tobytes()) for each in scene.faded])
        if self._layers.get("crowd", (None,))[0] != key:
            image = self._layers["ground"][1].copy()
            with QPainter(image) as painter:
                paint_shapes(
                    painter, scene.faded, self._preferences.theme, image.devicePixelRatio()
                )
                painter.drawImage(0, 0, near)
            self._layers["crowd"] = key, image

    def _keep(
        self, layer: str, key: object, size: QSize, shapes: Callable[[], Sequence[Shape]]
    ) -> bool:
        """Paint a layer's image again if its key has changed, and say whether it had."""
        theme, density = self._preferences.theme, self.devicePixelRatioF()
        key = (key, size, theme, density)
        if layer in self._layers and self._layers[layer][0] == key:
            return False
        image = self._image(size, opaque=layer == "ground")
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            paint_shapes(painter, shapes(), theme, density)
        self._layers[layer] = key, image
        return True

    def _paint_map(self, painter: QPainter, picture: Picture, box: QRectF) -> None:
        placement, shot, inside = picture.placement, picture.shot, QRectF(box)
        inside.moveTo(0.5, 0.5)
        size = box.size().toSize() + QSize(2, 2)
        self._keep("map", (placement, shot), size, lambda: map_shapes(placement, shot, inside))
        painter.drawImage(box.topLeft().toPoint(), self._layers["map"][1])

    def _image(self, size: QSize, *, opaque: bool) -> QImage:
        kind = QImage.Format.Format_RGB32 if opaque else QImage.Format.Format_ARGB32_Premultiplied
        image = QImage(size * self.devicePixelRatioF(), kind)
        image.setDevicePixelRatio(self.devicePixelRatioF())
        image.fill(QColor(self._preferences.theme.canvas) if opaque else QColor(0, 0, 0, 0))
        return image

    def _is_on_map(self, position: QPointF) -> bool:
        box = self.fitted(self.picture.placement)[1] if self.picture else None
        return box is not None and box.contains(position)

    def _node_at(self, position: QPointF) -> int | None:
        if not self.picture:
            return None
        view, placement = self.viewport, self.picture.placement
        gaps = np.hypot(*(view.pixels(placement.points[placement.nodes]) - position.toTuple()).T)
        gaps[placement.model.kinds[placement.nodes] == BINARY] *= 1.4  # diamonds are smaller
        return int(placement.nodes[gaps.argmin()]) if gaps.min() <= 1.15 * view.radius + 2 else None

    def _edge_at(self, position: QPointF) -> int | None:
        if not self.picture:
            return None
        placement, view = self.picture.placement, self.viewport
        edges, target = placement.edges, view.point(position.x(), position.y())
        gaps = np.full(edges.size, np.inf)
        corners = (placement.along(edges, share)[0] for share in np.linspace(0, 1, 7))
        for start, end in itertools.pairwise(corners):
            along = end - start
            share = ((target - start) * along).sum(axis=1) / np.maximum(
                (along**2).sum(axis=1), 1e-12
            )
            gaps = np.minimum(
                gaps, np.hypot(*(start + share.clip(0, 1)[:, None] * along - target).T)
            )
        # Where edges crowd, the faded ones are not what the user is aiming at.
        gaps *= view.scale
        if placement.is_crowded:
            gaps[~self.picture.shot.near_edges[edges]] += 3
        return int(edges[gaps.argmin()]) if gaps.min(initial=np.inf) <= _EDGE_REACH else None


def describe_node(picture: Picture, node: int) -> str:
    model, frame = picture.placement.model, picture.frame
    name, note = model.node_name(node), model.node_note(node)
    if (check := model.check_at(node)) is not None:
        row = np.where(model.beside_check < 0, model.matrix.operator(check), 0)
        lines = [f"{capitalised(model.check_phrase(check))}: {operator(model, row)}", note]
        if not picture.structure_only:
            lines.append(f"{name} {model.readings[picture.shot.syndrome[check]]}")
    elif model.binary[node]:
        lines = [f"{capitalised(model.binary_noun)} {name}", note]
        if knows_origins(model) and origin_of(model, node):
            lines[0] += f": {spoken(model, node, 1)}"
        if frame:
            lines.append(f"{model.binary_values[1]}: {frame.beliefs[node, 1]:.3g}")
    else:
        beliefs = zip(LETTERS, frame.beliefs[node], strict=True) if frame else ()
        lines = [f"Qubit {name}", *(f"{letter}: {p:.3g}" for letter, p in beliefs)]
    for highlight in picture.marks.highlights:
        if node in highlight.nodes:
            lines.append(f"Marked: {highlight.meaning or STYLES[highlight.kind].meaning}")
    if hidden := picture.placement.hidden_neighbours.get(node):
        lines.append(f"+{counted(len(hidden), 'hidden neighbour')}: double-click to bring in")
    return "\n".join(filter(None, lines))


def _subject(placement: Placement) -> tuple[object, ...]:
    """What a zoom is of. It is kept for as long as this stays the same."""
    nodes = placement.nodes.tobytes() if placement.whole else None
    pitch = placement.backdrop.pitch if placement.backdrop else None
    return placement.model, placement.layout, nodes, pitch
