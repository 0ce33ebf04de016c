"""The graph as a widget: pan, zoom, drag, click, and select by keyboard."""

import itertools
import time
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QImage,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QSizePolicy, QToolTip, QWidget

from dsbp_gui.analysis.narration import operator
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.models.model import BINARY
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.graph.layouts import Placement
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
        self.setMinimumSize(200, 140)
        self._preferences = preferences
        self.picture: Picture | None = None
        self._chosen_view: Viewport | None = None
        self._progress, self._large = 1.0, False
        self._drag: _Drag | None = None
        self._layers: dict[str, tuple[object, QImage]] = {}
        self._edges_seen_through, self._edges_are_slow = Viewport(1, 0, 0), False
        # While this runs, slow edges are shown as they were last drawn, stretched to fit.
        self._moving = QTimer(self, singleShot=True, interval=120)
        self._moving.timeout.connect(self.update)
        preferences.changed.connect(self.update)

    def show_picture(self, picture: Picture) -> None:
        old = self.picture.placement if self.picture else None
        if not old or (old.model, old.layout) != (
            picture.placement.model,
            picture.placement.layout,
        ):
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
        area = QRectF(self.rect())
        return Viewport.fitting(self.picture.placement, area, 220 if self._large else 125)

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
            self._paint_edges(canvas)
            canvas.draw_step(self._progress)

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
            on_node = self._node_at(event.position()) is not None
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
        nodes = [drag.node, *np.flatnonzero(model.host_check == model.check_at(drag.node))]
        points[nodes] += np.array([shift.x(), shift.y()]) / view.scale
        drag.placement = replace(placement, points=points)
        self._change_view(view)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        drag, self._drag = self._drag, None
        if not drag:
            return
        if drag.placement:
            if drag.node is not None:
                self.nodes_moved.emit(drag.placement.points)
        elif drag.node is not None:
            self.node_clicked.emit(drag.node)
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
            QToolTip.showText(event.globalPos(), text, self)
            return True
        return super().event(event)

    def _change_view(self, view: Viewport | None) -> None:
        self._moving.start()
        self.set_view(view)
        self.view_changed.emit(view)

    def _paint_edges(self, canvas: Canvas) -> None:
        painter, view, picture = canvas.painter, canvas.view, canvas.picture
        if not (self._moving.isActive() and self._edges_are_slow):
            key = (picture.placement, view, canvas.area, canvas.theme, canvas.density)
            if self._layers.get("all", (None,))[0] != key:
                image = QImage(self.size() * self.devicePixelRatioF(), QImage.Format.Format_RGB32)
                image.setDevicePixelRatio(self.devicePixelRatioF())
                image.fill(QColor(canvas.theme.canvas))
                started = time.perf_counter()
                self._layers["all"] = key, _drawn(image, canvas, Canvas.draw_all_edges)
                self._edges_are_slow = time.perf_counter() - started > _QUICK_SECONDS
            if self._layers.get("near", (None,))[0] != (key, picture.shot):
                image = self._layers["all"][1].copy()
                self._layers["near"] = (
                    (key, picture.shot),
                    _drawn(image, canvas, Canvas.draw_near_edges),
                )
            self._edges_seen_through = view
        then = self._edges_seen_through
        stretch = view.scale / then.scale
        painter.save()
        painter.translate(view.x - then.x * stretch, view.y - then.y * stretch)
        painter.scale(stretch, stretch)
        painter.drawImage(0, 0, self._layers["near"][1])
        painter.restore()

    def _node_at(self, position: QPointF) -> int | None:
        if not self.picture:
            return None
        view, model = self.viewport, self.picture.placement.model
        gaps = np.hypot(*(view.pixels(self.picture.placement.points) - position.toTuple()).T)
        gaps[model.kinds == BINARY] *= 1.4  # diamonds are smaller
        return int(gaps.argmin()) if gaps.min() <= 1.15 * view.radius + 2 else None

    def _edge_at(self, position: QPointF) -> int | None:
        if not self.picture:
            return None
        placement, view = self.picture.placement, self.viewport
        edges, target = np.arange(placement.model.edges), view.point(position.x(), position.y())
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
        gaps = gaps * view.scale + 3 * (
            self.picture.shot.is_crowded & ~self.picture.shot.near_edges
        )
        return int(gaps.argmin()) if gaps.min() <= _EDGE_REACH else None


def describe_node(picture: Picture, node: int) -> str:
    model, frame = picture.placement.model, picture.frame
    name = model.node_name(node)
    if (check := model.check_at(node)) is not None:
        row = model.matrix.operator(check) * (model.host_check < 0)
        terms = f"{capitalised(model.check_phrase(check))}: {operator(model, row)}"
        return (
            terms
            if picture.structure_only
            else f"{terms}\nreads {name} = {picture.shot.syndrome[check]}"
        )
    if model.binary[node]:
        return f"{capitalised(model.binary_noun)} {name}" + (
            f"\n{model.binary_values[1]}: {frame.beliefs[node, 1]:.3g}" if frame else ""
        )
    beliefs = zip(LETTERS, frame.beliefs[node], strict=True) if frame else ()
    return "\n".join([f"Qubit {name}", *(f"{letter}: {p:.3g}" for letter, p in beliefs)])


def _drawn(image: QImage, canvas: Canvas, draw: Callable[[Canvas], None]) -> QImage:
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        draw(replace(canvas, painter=painter))
    return image
