"""Block error rates on log-log axes."""

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QColor, QFontMetricsF

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.simulation.experiment import Experiment, Point
from dsbp_gui.simulation.threshold import Threshold
from dsbp_gui.ui.widgets import subscripts
from dsbp_gui.ui.widgets.plotting import line_scale, plot_item, style_plot
from dsbp_gui.ui.widgets.theme import LIGHT, Theme, blend
from dsbp_gui.wording import one_line, round_stride, superscript

Polyline = Sequence[tuple[float, float, float]]  # ε_D, a rate, and half of its 95 % interval
_SYMBOLS = ("o", "s", "t1", "d", "star", "p", "h", "+")
_DASHES = (Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
_NARROW = 0.95  # decades, below which an axis has plain numbers
_X_CAPTIONS = {"eps": "data error rate ε<sub>D</sub>", "decay": "decay factor λ (per second)"}


class _DecadeAxis(pg.AxisItem):  # type: ignore[misc]
    """An axis of logarithms. It labels whole decades, and round steps if they are few."""

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = max(min(low, high), -320), min(max(low, high), 320)
        decades = range(math.floor(low), math.ceil(high) + 1)
        stride = max(math.ceil(28 * (high - low) / max(size, 1)), 1)
        major = [float(d) for d in decades if d % stride == 0]
        if 0 < high - low < _NARROW:
            unit = 10.0 ** (math.floor(high) - 3)
            unit *= round_stride(max((10**high - 10**low) / unit * 70 / max(size, 1), 1))
            multiples = range(math.ceil(10**low / unit), math.floor(10**high / unit) + 1)
            return [(0, [math.log10(unit * each) for each in multiples if each])]
        digits: Sequence[int] = ()
        if high - low < 1.2:
            digits = range(2, 10)
        elif high - low < 3.2:
            digits = (2, 5)
        steps = [d + math.log10(digit) for d in decades for digit in digits]
        return [(1, [tick for tick in major + steps if low <= tick <= high])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if not spacing:
            return [f"{10**value:.4g}" for value in values]
        powers = [math.floor(value + 1e-9) for value in values]
        digits = [round(10 ** (value - power)) for value, power in zip(values, powers, strict=True)]
        return list(map(_tick_label, digits, powers))


def _tick_label(digit: int, power: int) -> str:
    if power == 0:
        return str(digit)
    decade = f"10{superscript(power)}"
    return f"{digit}×{decade}" if digit > 1 else decade


@dataclass(frozen=True)
class Spot:
    curve: int
    point: Point
    place: QPointF


def _x_caption(experiment: Experiment) -> str:
    captions = {False: _X_CAPTIONS[experiment.axis], True: "scale of the model's own priors"}
    return ", or ".join(captions[kind] for kind in sorted(experiment.level_kinds or {False}))


def curve_colour(theme: Theme, index: int) -> str:
    return theme.curves[index % len(theme.curves)]


class _DrawnCurve:
    """One curve's items. Coordinates are logarithms."""

    def __init__(
        self, experiment: Experiment, index: int, theme: Theme, size: float, width: float
    ) -> None:
        self._experiment, self._index, self.curve = experiment, index, experiment.curves[index]
        self.spots: list[Spot] = []
        self.heights: list[float] = []
        colour = curve_colour(theme, index)
        self._fills = (pg.mkBrush(colour), pg.mkBrush(theme.canvas))
        if self.curve.kind == "decoder":
            marks = {"symbol": _SYMBOLS[index % len(_SYMBOLS)], "symbolSize": 7 * size}
            pen = pg.mkPen(colour, width=1.8 * width)
            self.line = pg.PlotDataItem(pen=pen, symbolBrush=colour, symbolPen=colour, **marks)
            self.sample = pg.PlotDataItem(pen=pen, symbolBrush=colour, symbolPen=colour, **marks)
            self.sample.scatter.setBrush(colour)
            self.sample.scatter.setPen(colour)
        else:
            self.sample = self.line = pg.PlotDataItem(
                pen=pg.mkPen(
                    blend(colour, theme.muted, 0.3), width=1.5 * width, style=_DASHES[index % 3]
                )
            )
        self.line.setDynamicRangeLimit(None)  # or it redraws on every change of range
        self.bars = pg.PlotCurveItem(pen=pg.mkPen(colour, width=width))
        self.bounds = pg.ScatterPlotItem(
            symbol="t", size=11 * size, pen=pg.mkPen(colour, width=1.5 * width), brush=theme.canvas
        )

    def show_line(self, line: Polyline, cap: float) -> None:
        own, y_of = [each for each in line if each[1] > 0], partial(self._experiment.y, self.curve)
        x = np.log10([self._experiment.x(self.curve, eps_d) for eps_d, _, _ in own])
        ranges = [
            [y_of(max(r + side * margin, r / 30)) for side in (0, -1, 1)] for _, r, margin in own
        ]
        heights = np.log10(ranges).reshape(-1, 3)
        self.line.setData(x, heights[:, 0])
        self.heights = heights.ravel().tolist()
        if any(margin for *_, margin in own):
            self._show_bars(x, heights[:, 1:], cap)

    def _show_bars(self, x: Floats, ends: Floats, cap: float) -> None:
        """Draw three strokes for each point: its bar, and a cap at each end."""
        across = x[:, None] + cap * np.array([0, 0, -1, 1, -1, 1])
        self.bars.setData(across.ravel(), ends[:, [0, 1, 0, 0, 1, 1]].ravel(), connect="pairs")

    def show_points(self, points: Sequence[Point], cap: float) -> None:
        own = [point for point in points if point.task.level and point.estimate.high]
        own.sort(key=lambda point: point.task.level)
        x = np.log10([self._experiment.x(self.curve, point.task.level) for point in own])
        rate, low, high = (
            np.array(
                [
                    self._experiment.y(self.curve, each)
                    for p in own
                    for each in (p.estimate.rate, p.estimate.low, p.estimate.high)
                ]
            )
            .reshape(-1, 3)
            .T
        )
        seen = np.array([not point.estimate.upper_bound for point in own], dtype=np.bool_)
        y = np.log10(np.where(seen, rate, high))
        ends = np.log10([np.maximum(low, rate / 30)[seen], high[seen]]).T
        solid, hollow = self._fills
        fills = [hollow if p.stopped_at_limit else solid for p in own if not p.estimate.upper_bound]
        self.line.setData(x[seen], y[seen], symbolBrush=fills or solid)
        self._show_bars(x[seen], ends, cap)
        if not seen.all() or len(self.bounds.data):
            self.bounds.setData(x[~seen], y[~seen])
        self.heights = [*y, *ends.ravel()]
        self.spots = [
            Spot(self._index, p, QPointF(a, b)) for p, a, b in zip(own, x, y, strict=True)
        ]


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

    def set_curves(
        self, experiment: Experiment, theme: Theme, title: str = "", magnification: float = 1
    ) -> None:
        plot, font = self.plotItem, self.font()
        plot.clear()
        self._legend.clear()
        self._bands, self._theme, self._experiment = [], theme, experiment
        self.setBackground(theme.canvas)
        font.setPointSizeF(font.pointSizeF() * magnification)
        style_plot(plot, theme, font, experiment.rate_name, _x_caption(experiment))
        plot.getAxis("left").setWidth(5.5 * QFontMetricsF(font).height())
        plot.getAxis("bottom").setHeight(3 * QFontMetricsF(font).height())
        note = subscripts(html.escape(experiment.sampling_note))
        plot.setTitle(
            f"<b>{html.escape(one_line(title or experiment.heading)[:120])}</b><br>"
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
        self._curves = {
            index: _DrawnCurve(
                experiment, index, theme, magnification, magnification * line_scale(self)
            )
            for index in shown
        }
        for drawn in self._curves.values():
            for item in (drawn.line, drawn.bars, drawn.bounds):
                plot.addItem(item)
            self._legend.addItem(
                drawn.sample, subscripts(html.escape(experiment.name_of(drawn.curve)[:90]))
            )
        self._legend.setVisible(bool(shown))
        for sample, _ in self._legend.items:
            sample.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        xs = [
            experiment.x(experiment.curves[i], e)
            for i in shown
            for e in experiment.point_levels(experiment.curves[i])
            if e
        ]
        span = np.log10(xs or [1e-3, 0.1])
        margin = 0.04 * (np.ptp(span) or 1)  # room for the labels at both ends
        self._across = (span.min() - margin, span.max() + margin)
        self.fit()

    @property
    def _cap(self) -> float:
        return (self._across[1] - self._across[0]) / 190

    def set_points(self, curve: int, points: Sequence[Point]) -> None:
        if curve in self._curves:
            self._curves[curve].show_points(points, self._cap)
            self._follow()

    def set_lines(self, lines: Mapping[int, Polyline]) -> None:
        for curve in lines.keys() & self._curves.keys():
            self._curves[curve].show_line(lines[curve], self._cap)
        self._follow()

    def set_thresholds(self, thresholds: Sequence[Threshold]) -> None:
        """Draw a band for each threshold's interval, and a cross where neighbouring curves meet."""
        for item in self._bands:
            self.plotItem.removeItem(item)
        self._bands, theme = [], self._theme
        for number, found in enumerate(thresholds):
            curve = self._experiment.curves[found.curves[-1]]
            if not (marked := found.marked) or (self._experiment.per_cycle and curve.model.cycles):
                continue
            x = partial(self._experiment.x, curve)
            ends = np.clip(
                [marked.eps_d - marked.margin, marked.eps_d + marked.margin], marked.eps_d / 9, 0.99
            )
            tint = QColor(theme.accent)
            tint.setAlpha(40)
            band = pg.LinearRegionItem(
                np.log10([*map(x, ends)]), brush=tint, pen=pg.mkPen(None), movable=False
            )
            band.setZValue(-10)
            low, high = self.plotItem.vb.viewRange()[1]
            is_high = math.log10(marked.rate) > low + 0.75 * (high - low)
            label = f"{found.family} crossing: {marked}"
            if found.drifts:
                label += ", drifting"
            line = pg.InfiniteLine(
                math.log10(x(marked.eps_d)),
                pen=pg.mkPen(theme.accent, style=Qt.PenStyle.DashLine),
                label=label,
                labelOpts={
                    "position": (0.45 if is_high else 0.95) - 0.06 * number,
                    "color": theme.accent,
                    "fill": theme.canvas,
                },
            )
            places = np.log10([(x(each.eps_d), each.rate) for each in found.crossings]).reshape(
                -1, 2
            )
            crosses = pg.ScatterPlotItem(
                pos=places, symbol="x", size=13, pen=theme.canvas, brush=theme.text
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
        lowest = min(math.floor(min(heights, default=-4)), -1)
        wanted = [list(self._across), [lowest, -0.03 * lowest]]
        if heights and np.ptp(self._across) < _NARROW:
            wanted[1] = [
                math.floor(20 * min(heights) - 0.3) / 20,
                math.ceil(20 * max(heights) + 0.3) / 20,
            ]
        if not self._zoomed and wanted != self.plotItem.vb.viewRange():
            self.plotItem.vb.setRange(xRange=wanted[0], yRange=wanted[1], padding=0)
