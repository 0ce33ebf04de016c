"""The graph as a widget: pan, zoom, drag, click, and select by keyboard."""

import itertools
import time
from collections.abc import Callable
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
from dsbp_gui.models.model import BINARY
from dsbp_gui.models.phrases import operator
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.graph.labels import labels_of
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.minimap import draw_map, framed
from dsbp_gui.ui.graph.painting import Canvas
from dsbp_gui.ui.graph.picture import Picture, Viewport
from dsbp_gui.ui.widgets import tooltip
from dsbp_gui.wording import capitalised

_QUICK_SECONDS = 0.012
_EDGE_REACH = 6


@dataclass
class _Drag:
    start: QPointF
    view: Viewport
    node: int | None
    placement: Placement | None = None  # once it has moved far enough to be a drag


class GraphView(QWidget):
    node_clicked = Signal(int)
    node_opened = Signal(int, bool)  # to bring in its neighbours; and whether it was just clicked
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
        self._progress, self._large = 1.0, False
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
        self.picture = picture
        self.update()

    def show_progress(self, progress: float) -> None:
        self._progress = progress
        self.update()

    def set_large(self, large: bool) -> None:
        """Type and nodes that read from the back of a room."""
        self._large = large
        self.set_view(None)

    @property
    def viewport(self) -> Viewport:
        if self._chosen_view or not self.picture:
            return self._chosen_view or Viewport(1, 0, 0)
        return self.fitted(self.picture.placement)[0]

    def fitted(self, placement: Placement) -> tuple[Viewport, QRectF | None]:
        """The view that shows all of it, and the place of its map."""
        return framed(placement, self.rect().getRect(), 220 if self._large else 125)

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
            painter.fillRect(self.rect(), QColor(theme.canvas))
            if not self.picture:
                return
            picture = self.picture
            if self._drag and self._drag.placement:
                picture = replace(picture, placement=self._drag.placement)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            canvas = Canvas(
                painter,
                picture,
                self.viewport,
                QRectF(self.rect()),
                theme,
                self.devicePixelRatioF(),
            )
            self._paint_kept_layers(canvas)
            canvas.draw_step(self._progress)
            if box := self.fitted(self.picture.placement)[1]:
                self._paint_map(painter, self.picture, box)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """On the whole graph it is a second click, so that errors can be cycled fast."""
        node = self._clicked_node
        if node is not None and self.picture and self.picture.placement.whole:
            self.node_opened.emit(node, True)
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
            targets = (self._node_at(event.position()), self._count_at(event.position()))
            on_node = targets != (None, None) or self._is_on_map(event.position())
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
        elif (node := self._count_at(event.position())) is not None:
            self.node_opened.emit(node, False)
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
            elif node is None and self._count_at(QPointF(event.pos())) is not None:
                text = tooltip("Click to bring in this node's hidden neighbours.")
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    def _change_view(self, view: Viewport | None) -> None:
        self._moving.start()
        self.set_view(view)
        self.view_changed.emit(view)

    def _paint_kept_layers(self, canvas: Canvas) -> None:
        painter, view, picture = canvas.painter, canvas.view, canvas.picture
        is_crowded = picture.placement.is_crowded
        if not (self._moving.isActive() and self._edges_are_slow):
            key = (picture.placement, view, canvas.area, canvas.theme, canvas.density)
            started = time.perf_counter()
            if self._keep("ground", key, canvas, Canvas.draw_ground):
                self._edges_are_slow = time.perf_counter() - started > _QUICK_SECONDS
            self._keep(
                "near", (key, picture.shot) if is_crowded else None, canvas, Canvas.draw_near_edges
            )
            self._edges_seen_through = view

        def show(layer: str) -> None:
            then = self._edges_seen_through
            stretch = view.scale / then.scale
            painter.save()
            painter.translate(view.x - then.x * stretch, view.y - then.y * stretch)
            painter.scale(stretch, stretch)
            painter.drawImage(0, 0, self._layers[layer][1])
            painter.restore()

        show("ground")
        if is_crowded:
            canvas.draw_faded_nodes()
            show("near")

    def _keep(
        self, layer: str, key: object, canvas: Canvas, draw: Callable[[Canvas], None]
    ) -> bool:
        """Draw a layer again if its key has changed."""
        if layer in self._layers and self._layers[layer][0] == key:
            return False
        image = self._image(self.size(), opaque=layer == "ground")
        with QPainter(image) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            draw(replace(canvas, painter=painter))
        self._layers[layer] = key, image
        return True

    def _paint_map(self, painter: QPainter, picture: Picture, box: QRectF) -> None:
        theme, ratio = self._preferences.theme, self.devicePixelRatioF()
        key = (picture.placement, picture.shot, box.size(), theme, ratio)
        if self._layers.get("map", (None,))[0] != key:
            image = self._image(box.size().toSize() + QSize(2, 2), opaque=False)
            with QPainter(image) as own:
                own.setRenderHint(QPainter.RenderHint.Antialiasing)
                draw_map(
                    own,
                    picture.placement,
                    picture.shot,
                    QRectF(QPointF(0.5, 0.5), box.size()),
                    theme,
                )
            self._layers["map"] = key, image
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

    def _count_at(self, position: QPointF) -> int | None:
        """The node whose count of hidden neighbours is there."""
        if not (self.picture and self.picture.placement.whole):
            return None
        nodes = self.picture.placement.nodes
        labels = labels_of(self.picture, self.viewport, QRectF(self.rect()), nodes)
        return next(
            (each.node for each in labels if each.hidden and each.box.contains(position)), None
        )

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
        gaps = gaps * view.scale + 3 * (placement.is_crowded & ~self.picture.shot.near_edges[edges])
        return int(edges[gaps.argmin()]) if gaps.min(initial=np.inf) <= _EDGE_REACH else None


def describe_node(picture: Picture, node: int) -> str:
    model, frame = picture.placement.model, picture.frame
    name, note = model.node_name(node), model.node_note(node)
    if (check := model.check_at(node)) is not None:
        row = model.matrix.operator(check) * (model.beside_check < 0)
        lines = [f"{capitalised(model.check_phrase(check))}: {operator(model, row)}", note]
        reading = model.readings[picture.shot.syndrome[check]]
        lines += [f"{name} {reading}"] * (not picture.structure_only)
    elif model.binary[node]:
        lines = [f"{capitalised(model.binary_noun)} {name}", note]
        lines += [f"{model.binary_values[1]}: {frame.beliefs[node, 1]:.3g}"] if frame else []
    else:
        beliefs = zip(LETTERS, frame.beliefs[node], strict=True) if frame else ()
        lines = [f"Qubit {name}", *(f"{letter}: {p:.3g}" for letter, p in beliefs)]
    return "\n".join(filter(None, lines))


def _subject(placement: Placement) -> tuple[object, ...]:
    """What a zoom is of. It is kept for as long as this stays the same."""
    return placement.model, placement.layout, placement.nodes.tobytes() if placement.whole else None
