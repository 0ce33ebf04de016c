"""The frame of a plot of rates, with its ticks, and the curves inside it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF, QTransform

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.ui.figures import series
from dsbp_gui.ui.figures.blocks import Block
from dsbp_gui.ui.figures.lettering import LEADING, line
from dsbp_gui.ui.figures.looks import UPPER_BOUND, CurveLook
from dsbp_gui.ui.figures.series import Series, Span, ThresholdMark
from dsbp_gui.ui.widgets.theme import Theme, blend

# In sizes of type, so that a slide is drawn as much bolder as it is written.
_CURVE, _RULE, _MARKER, _CAP, _TICK = 0.125, 0.07, 0.52, 0.2, 0.45
_SCREEN_TYPE = 13  # the size for which `series` spaces its ticks


@dataclass(frozen=True)
class Axes:
    width: float  # with the labels
    height: float
    across: Span
    up: Span
    captions: tuple[str, str]  # of x and y
    size: int  # of type
    theme: Theme

    @cached_property
    def frame(self) -> QRectF:
        top, bottom = 0.4 * self.size, self.height - (2 * LEADING + 0.55) * self.size
        widths = [label.width for _, label in self._labels(self.up, bottom - top)]
        left = (LEADING + 0.75) * self.size + max(widths, default=0)
        return QRectF(QPointF(left, top), QPointF(self.width - 1, bottom))

    def places(self, x: Floats, y: Floats) -> Floats:
        return np.column_stack([[*map(self._x, x)], [*map(self._y, y)]])

    def paint_frame(self, painter: QPainter) -> None:
        frame, size, theme = self.frame, self.size, self.theme
        columns = [(self._x(x), text) for x, text in self._labels_across()]
        rows = [(self._y(y), text) for y, text in self._labels(self.up, frame.height())]
        painter.setPen(_rule(blend(theme.muted, theme.canvas, 0.87), 0.8 * _RULE * size))
        painter.drawLines([QLineF(x, frame.top(), x, frame.bottom()) for x, _ in columns])
        painter.drawLines([QLineF(frame.left(), y, frame.right(), y) for y, _ in rows])
        painter.setPen(_rule(QColor(theme.text), _RULE * size))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(frame)
        self._paint_ticks(painter, [x for x, _ in columns], [y for y, _ in rows], _TICK * size)
        minor_x = map(self._x, series.minor_ticks(*self.across, self._spaced(frame.width())))
        minor_y = map(self._y, series.minor_ticks(*self.up, self._spaced(frame.height())))
        self._paint_ticks(painter, list(minor_x), list(minor_y), _TICK * size / 2)
        for x, label in columns:
            left = min(x - label.width / 2, self.width - label.width)
            label.paint_at(painter, left, frame.bottom() + 0.35 * size)
        for y, label in rows:
            label.paint_at(painter, frame.left() - 0.35 * size - label.width, y - label.height / 2)
        below, beside = (line(text, size, theme.text) for text in self.captions)
        below.paint_at(painter, frame.center().x() - below.width / 2, self.height - below.height)
        painter.save()
        painter.rotate(-90)
        beside.paint_at(painter, -frame.center().y() - beside.width / 2, 0)
        painter.restore()

    def paint_curve(self, painter: QPainter, curve: Series, look: CurveLook) -> None:
        places, cap = self.places(curve.x, curve.y), _CAP * self.size
        painter.setPen(look.pen(_CURVE * self.size))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPolyline(QPolygonF([QPointF(x, y) for x, y in places[curve.is_rate]]))
        painter.setPen(_rule(QColor(look.colour), _RULE * self.size))
        for level, *ends in curve.bars:
            x, (low, high) = self._x(level), map(self._y, ends)
            caps = [QLineF(x - cap, y, x + cap, y) for y in (low, high)]
            painter.drawLines([QLineF(x, low, x, high), *caps])
        for point, (x, y) in zip(curve.points, places, strict=False):
            is_bound = point.estimate.upper_bound
            own = look._replace(marker=UPPER_BOUND) if is_bound else look
            self._paint_marker(painter, own, x, y, is_hollow=is_bound or point.stopped_at_limit)

    def paint_band(self, painter: QPainter, mark: ThresholdMark) -> None:
        frame, theme = self.frame, self.theme
        left, right, x = map(self._x, np.clip([*mark.band, mark.x], *self.across))
        band = QRectF(left, frame.top(), right - left, frame.height())
        painter.fillRect(band, blend(theme.accent, theme.canvas, 0.86))
        painter.setPen(CurveLook(theme.accent, "", (4, 3)).pen(_RULE * self.size))
        painter.drawLine(QLineF(x, frame.top(), x, frame.bottom()))

    def paint_crossings(self, painter: QPainter, mark: ThresholdMark) -> None:
        for x, y in self.places(*mark.crossings.T):
            self._paint_marker(painter, CurveLook(self.theme.text, "x", ()), x, y)

    def sample(self, look: CurveLook, *, has_marker: bool) -> Block:
        """A piece of a curve for the legend, long enough to show its dashes."""
        width, height = 3.2 * self.size, LEADING * self.size

        def paint(painter: QPainter) -> None:
            painter.setPen(look.pen(_CURVE * self.size))
            painter.drawLine(QLineF(0, height / 2, width, height / 2))
            if has_marker:
                self._paint_marker(painter, look, width / 2, height / 2)

        return Block(width, height, paint)

    def _x(self, value: float) -> float:
        share = (value - self.across[0]) / (self.across[1] - self.across[0])
        return self.frame.left() + share * self.frame.width()

    def _y(self, value: float) -> float:
        share = (value - self.up[0]) / (self.up[1] - self.up[0])
        return self.frame.bottom() - share * self.frame.height()

    def _spaced(self, length: float) -> float:
        return 1.25 * length * _SCREEN_TYPE / self.size

    def _labels(self, span: Span, length: float) -> list[tuple[float, Block]]:
        plain = series.is_narrow(*span)
        return [
            (tick, line(series.tick_label(tick, plain=plain), self.size, self.theme.text))
            for tick in series.labelled_ticks(*span, self._spaced(length))
        ]

    def _labels_across(self) -> list[tuple[float, Block]]:
        """Labels such as 2×10⁻³ are wide, so only the decades stay where they would crowd."""
        labels = self._labels(self.across, self.frame.width())
        is_crowded = sum(label.width for _, label in labels) > 0.65 * self.frame.width()
        decades = [(tick, label) for tick, label in labels if tick == round(tick)]
        return decades if is_crowded and len(decades) > 1 else labels

    def _paint_ticks(
        self, painter: QPainter, xs: Sequence[float], ys: Sequence[float], length: float
    ) -> None:
        """Ticks point inwards from all four sides."""
        frame = self.frame
        for edge, step in ((frame.top(), length), (frame.bottom(), -length)):
            painter.drawLines([QLineF(x, edge, x, edge + step) for x in xs])
        for edge, step in ((frame.left(), length), (frame.right(), -length)):
            painter.drawLines([QLineF(edge, y, edge + step, y) for y in ys])

    def _paint_marker(
        self, painter: QPainter, look: CurveLook, x: float, y: float, *, is_hollow: bool = False
    ) -> None:
        width = _MARKER * self.size * look.marker_size
        painter.setPen(look._replace(dashes=()).pen(_RULE * self.size))
        painter.setBrush(QColor(self.theme.canvas if is_hollow else look.colour))
        painter.drawPath(QTransform(width, 0, 0, width, x, y).map(Symbols[look.marker]))


def _rule(colour: QColor, width: float) -> QPen:
    return QPen(colour, width, c=Qt.PenCapStyle.FlatCap, j=Qt.PenJoinStyle.MiterJoin)
