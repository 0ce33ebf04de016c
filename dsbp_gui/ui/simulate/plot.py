"""Block error rates on log-log axes."""

import html
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFontMetricsF

from dsbp_gui.simulation.experiment import Curve, Experiment, Point
from dsbp_gui.simulation.threshold import Threshold
from dsbp_gui.ui.figures import series
from dsbp_gui.ui.figures.looks import UPPER_BOUND, CurveLook, curve_looks
from dsbp_gui.ui.figures.series import Polyline, Series
from dsbp_gui.ui.widgets import subscripts
from dsbp_gui.ui.widgets.plotting import plot_item, style_plot
from dsbp_gui.ui.widgets.theme import LIGHT, Theme
from dsbp_gui.wording import one_line


class _DecadeAxis(pg.AxisItem):  # type: ignore[misc]
    """An axis of logarithms. A spacing of 0 stands for plain numbers."""

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = max(min(low, high), -320), min(max(low, high), 320)
        spacing = 0 if series.is_narrow(low, high) else 1
        return [(spacing, series.labelled_ticks(low, high, size))]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        return [series.tick_label(value, plain=not spacing) for value in values]


@dataclass(frozen=True)
class Spot:
    curve: int
    point: Point
    place: QPointF


class _DrawnCurve:
    """One curve's items. Coordinates are logarithms."""

    def __init__(
        self, curve: Curve, look: CurveLook, theme: Theme, size: float, width: float
    ) -> None:
        self.curve = curve
        self.spots: list[Spot] = []
        self.heights: list[float] = []
        colour = look.colour
        self._fills = (pg.mkBrush(colour), pg.mkBrush(theme.canvas))
        pen = look.pen(1.8 * width)
        pen.setCosmetic(True)
        if curve.kind == "decoder":
            marks = {"symbol": look.marker, "symbolSize": 7 * size * look.marker_size}
            self.line = pg.PlotDataItem(pen=pen, symbolBrush=colour, symbolPen=colour, **marks)
            self.sample = pg.PlotDataItem(pen=pen, symbolBrush=colour, symbolPen=colour, **marks)
            self.sample.scatter.setBrush(colour)
            self.sample.scatter.setPen(colour)
        else:
            self.sample = self.line = pg.PlotDataItem(pen=pen)
        self.line.setDynamicRangeLimit(None)  # or it redraws on every change of range
        self.bars = pg.PlotCurveItem(pen=pg.mkPen(colour, width=width))
        self.bounds = pg.ScatterPlotItem(
            symbol=UPPER_BOUND,
            size=11 * size,
            pen=pg.mkPen(colour, width=1.5 * width),
            brush=theme.canvas,
        )

    def show(self, place: int, shown: Series, cap: float) -> None:
        x, y, is_rate, bars, points = shown
        solid, hollow = self._fills
        fills = [
            hollow if p.stopped_at_limit else solid for p in points if not p.estimate.upper_bound
        ]
        marks = {"symbolBrush": fills or solid} if self.curve.kind == "decoder" else {}
        self.line.setData(x[is_rate], y[is_rate], **marks)
        # Each bar is three strokes: itself, and a cap at each end.
        across = bars[:, :1] + cap * np.array([0, 0, -1, 1, -1, 1])
        self.bars.setData(across.ravel(), bars[:, [1, 2, 1, 1, 2, 2]].ravel(), connect="pairs")
        if not is_rate.all() or len(self.bounds.data):
            self.bounds.setData(x[~is_rate], y[~is_rate])
        self.heights = shown.heights
        self.spots = [Spot(place, p, QPointF(a, b)) for p, a, b in zip(points, x, y, strict=False)]


class RatePlot(pg.PlotWidget):  # type: ignore[misc]
    """The plot of an experiment. A curve is known by its place in the experiment."""

    def __init__(self) -> None:
        axes = {side: _DecadeAxis(side) for side in ("left", "bottom")}
        super().__init__(plotItem=plot_item(axisItems=axes))
        self._curves: dict[int, _DrawnCurve] = {}
        self._bands: list[pg.GraphicsObject] = []
        self._theme, self._experiment = LIGHT, Experiment()
        self._zoomed = False
        self._across = (-3.0, -1.0)
        self._legend = self.plotItem.addLegend(offset=(-14, -14), verSpacing=-4)
        self.plotItem.showGrid(True, True, 0.14)
        self.plotItem.layout.setContentsMargins(8, 12, 22, 6)
        self.plotItem.vb.disableAutoRange()
        self.plotItem.vb.sigRangeChangedManually.connect(lambda: setattr(self, "_zoomed", True))

    @property
    def spots(self) -> list[Spot]:
        return [spot for curve in self._curves.values() for spot in curve.spots]

    def set_curves(self, experiment: Experiment, theme: Theme, magnification: float = 1) -> None:
        plot, font = self.plotItem, self.font()
        plot.clear()
        self._legend.clear()
        self._bands, self._theme, self._experiment = [], theme, experiment
        self.setBackground(theme.canvas)
        font.setPointSizeF(font.pointSizeF() * magnification)
        style_plot(
            plot, theme, font, experiment.rate_name, subscripts(series.x_caption(experiment))
        )
        plot.getAxis("left").setWidth(5.5 * QFontMetricsF(font).height())
        plot.getAxis("bottom").setHeight(3 * QFontMetricsF(font).height())
        note = subscripts(html.escape(experiment.sampling_note))
        plot.setTitle(
            f"<b>{html.escape(one_line(experiment.heading)[:120])}</b><br>"
            f"<span style='color: {theme.muted}'>{note}</span>",
            color=theme.text,
            size=f"{font.pointSizeF():.0f}pt",
        )
        plot.titleLabel.setMinimumWidth(1)
        plot.titleLabel.setMaximumHeight(height := 2.6 * QFontMetricsF(font).height())
        plot.layout.setRowFixedHeight(0, height)
        self._legend.setLabelTextSize(f"{font.pointSizeF():.0f}pt")
        self._legend.setLabelTextColor(theme.text)
        self._legend.setBrush(pg.mkBrush(theme.canvas))
        self._legend.setPen(pg.mkPen(theme.border))
        shown = [index for index, curve in enumerate(experiment.curves) if curve.visible]
        looks, width = curve_looks(experiment, theme), magnification * self.devicePixelRatioF()
        self._curves = {
            index: _DrawnCurve(experiment.curves[index], looks[index], theme, magnification, width)
            for index in shown
        }
        for drawn in self._curves.values():
            for item in (drawn.line, drawn.bars, drawn.bounds):
                plot.addItem(item)
            self._legend.addItem(
                drawn.sample, subscripts(html.escape(experiment.legend_of(drawn.curve)[:110]))
            )
        self._legend.setVisible(bool(shown))
        for sample, _ in self._legend.items:
            sample.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._across = series.x_span(experiment)
        self.fit()

    @property
    def _cap(self) -> float:
        return (self._across[1] - self._across[0]) / 190

    def set_points(self, curve: int, points: Sequence[Point]) -> None:
        if drawn := self._curves.get(curve):
            shown = series.measured_series(self._experiment, drawn.curve, points)
            drawn.show(curve, shown, self._cap)
            self._follow()

    def set_lines(self, lines: Mapping[int, Polyline]) -> None:
        for curve in lines.keys() & self._curves.keys():
            drawn = self._curves[curve]
            shown = series.reference_series(self._experiment, drawn.curve, lines[curve])
            drawn.show(curve, shown, self._cap)
        self._follow()

    def set_thresholds(self, thresholds: Sequence[Threshold]) -> None:
        """Draw a band for each threshold's interval, and a cross where neighbouring curves meet."""
        for item in self._bands:
            self.plotItem.removeItem(item)
        self._bands, theme = [], self._theme
        for number, mark in enumerate(series.threshold_marks(self._experiment, thresholds)):
            tint = QColor(theme.accent)
            tint.setAlpha(40)
            band = pg.LinearRegionItem(mark.band, brush=tint, pen=pg.mkPen(None), movable=False)
            band.setZValue(-10)
            low, high = self.plotItem.vb.viewRange()[1]
            is_high = mark.y > low + 0.75 * (high - low)
            line = pg.InfiniteLine(
                mark.x,
                pen=pg.mkPen(theme.accent, style=Qt.PenStyle.DashLine),
                label=mark.label,
                labelOpts={
                    "position": (0.45 if is_high else 0.95) - 0.06 * number,
                    "color": theme.accent,
                    "fill": theme.canvas,
                },
            )
            crosses = pg.ScatterPlotItem(
                pos=mark.crossings, symbol="x", size=13, pen=theme.canvas, brush=theme.text
            )
            self._bands += [band, line, crosses]
        for item in self._bands:
            self.plotItem.addItem(item)

    def fit(self) -> None:
        self._zoomed = False
        self._follow()

    def zoom(self, factor: float) -> None:
        self._zoomed = True
        self.plotItem.vb.scaleBy((1 / factor, 1 / factor))

    def _follow(self) -> None:
        heights = [height for curve in self._curves.values() for height in curve.heights]
        wanted = [list(self._across), list(series.y_span(heights, self._across))]
        if not self._zoomed and wanted != self.plotItem.vb.viewRange():
            self.plotItem.vb.setRange(xRange=wanted[0], yRange=wanted[1], padding=0)
