"""Block error rates on log-log axes."""

import html
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFontMetricsF

from dsbp_gui.codes.arrays import Floats
from dsbp_gui.simulation.experiment import Curve, Experiment, Point
from dsbp_gui.ui.plotting import plot_item, style_plot
from dsbp_gui.ui.theme import Theme, blend
from dsbp_gui.ui.widgets import subscripts

Line = Sequence[tuple[float, float]]
_SYMBOLS = ("o", "s", "t1", "d", "star", "p", "h", "+")
_DASHES = (Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)
_SUPERSCRIPTS = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_X_CAPTIONS = {"eps": "data error rate ε<sub>D</sub>", "decay": "decay factor λ (per second)"}


class _DecadeAxis(pg.AxisItem):  # type: ignore[misc]
    """The plot holds logarithms. Whole decades are labelled, and round steps if they are few."""

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = max(min(low, high), -320), min(max(low, high), 320)
        decades = range(math.floor(low), math.ceil(high) + 1)
        stride = max(math.ceil(28 * (high - low) / max(size, 1)), 1)
        major = [float(d) for d in decades if d % stride == 0]
        digits = range(2, 10) if high - low < 1.2 else (2, 5) if high - low < 3.2 else ()
        steps = [d + math.log10(digit) for d in decades for digit in digits]
        return [(1, [tick for tick in major + steps if low <= tick <= high])]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        powers = [math.floor(value + 1e-9) for value in values]
        digits = [round(10 ** (value - power)) for value, power in zip(values, powers, strict=True)]
        return [
            str(digit)
            if power == 0
            else f"{f'{digit}×' * (digit > 1)}10{str(power).translate(_SUPERSCRIPTS)}"
            for digit, power in zip(digits, powers, strict=True)
        ]


@dataclass(frozen=True)
class Spot:
    curve: int
    point: Point
    place: QPointF


def curve_colour(theme: Theme, index: int) -> str:
    return theme.curves[index % len(theme.curves)]


class RatePlot(pg.PlotWidget):  # type: ignore[misc]
    def __init__(self) -> None:
        axes = {side: _DecadeAxis(side) for side in ("left", "bottom")}
        super().__init__(plotItem=plot_item(axisItems=axes))
        self.spots: list[Spot] = []
        self._experiment = Experiment()
        self._items: dict[int, tuple[Any, Any, Any]] = {}
        self._zoomed = False
        self._bounds = ((-3.0, -1.0), (-4.0, 0.0))
        self._legend = self.plotItem.addLegend(offset=(-14, -14), verSpacing=-4)
        self.plotItem.showGrid(True, True, 0.14)
        self.plotItem.layout.setContentsMargins(8, 12, 22, 6)
        self.plotItem.vb.disableAutoRange()
        self.plotItem.vb.sigRangeChangedManually.connect(lambda: setattr(self, "_zoomed", True))

    def set_curves(
        self, experiment: Experiment, theme: Theme, title: str = "", magnification: float = 1
    ) -> None:
        plot, self._experiment = self.plotItem, experiment
        plot.clear()
        self.setBackground(theme.canvas)
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * magnification)
        style_plot(plot, theme, font, "block error rate", _X_CAPTIONS[experiment.axis])
        plot.getAxis("left").setWidth(5.5 * QFontMetricsF(font).height())
        plot.getAxis("bottom").setHeight(3 * QFontMetricsF(font).height())
        self._legend.setLabelTextSize(f"{font.pointSizeF():.0f}pt")
        plot.setTitle(html.escape(title) or None, color=theme.text)
        self._legend.setLabelTextColor(theme.text)
        self._legend.setBrush(pg.mkBrush(theme.canvas))
        self._legend.setPen(pg.mkPen(theme.border))
        self._items = {
            index: self._add_curve(curve, index, theme, magnification)
            for index, curve in enumerate(experiment.curves)
            if curve.visible
        }
        self._legend.setVisible(bool(self._items))
        for sample, _ in self._legend.items:
            sample.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self._zoomed = False

    def set_data(self, points: Sequence[Sequence[Point]], references: Mapping[int, Line]) -> None:
        """`points` and `references` go by the curve's place in the experiment."""
        experiment, heights = self._experiment, [0.0]
        self.spots = []
        curves = [experiment.curves[index] for index in self._items]
        span = np.log10(
            [experiment.x(c, e) for c in curves for e in experiment.eps_values if e] or [1e-3, 0.1]
        )
        margin = 0.04 * max(np.ptp(span), 1)  # room for the labels at both ends
        cap = margin / 7
        for index, (line, bars, bounds) in self._items.items():
            curve = experiment.curves[index]
            own = sorted(
                (p for p in points[index] if p.task.channel.eps_d and p.estimate.high),
                key=lambda p: p.task.channel.eps_d,
            )
            x = np.log10([experiment.x(curve, point.task.channel.eps_d) for point in own])
            rate, low, high = (
                np.array([(p.estimate.rate, p.estimate.low, p.estimate.high) for p in own])
                .reshape(-1, 3)
                .T
            )
            seen = rate > 0
            y = np.log10(np.where(seen, rate, high))
            if curve.kind == "decoder":
                line.setData(x[seen], y[seen])
            else:
                pairs = [(experiment.x(curve, e), r) for e, r in references.get(index, ()) if r > 0]
                across, up = np.log10(pairs).reshape(-1, 2).T
                line.setData(across, up)
                heights += up.tolist()
            ends = np.log10([np.maximum(low, rate / 30)[seen], high[seen]]).T.ravel()
            bars.setData(*_capped_bars(x[seen], ends, cap), connect="pairs")
            bounds.setData(x[~seen], y[~seen])
            heights += [*y, *ends]
            self.spots += [Spot(index, p, QPointF(a, b)) for p, a, b in zip(own, x, y, strict=True)]
        lowest = math.floor(min(heights)) if len(heights) > 1 else -4
        self._bounds = (
            (span.min() - margin, span.max() + margin),
            (min(lowest, -1), -0.03 * min(lowest, -1)),
        )
        if not self._zoomed:
            self.fit()

    def fit(self) -> None:
        self._zoomed = False
        self.plotItem.vb.setRange(xRange=self._bounds[0], yRange=self._bounds[1], padding=0)

    def zoom(self, factor: float) -> None:
        self._zoomed = True
        self.plotItem.vb.scaleBy((1 / factor, 1 / factor))

    def _add_curve(
        self, curve: Curve, index: int, theme: Theme, size: float
    ) -> tuple[Any, Any, Any]:
        colour = curve_colour(theme, index)
        if curve.kind == "decoder":
            marks = {
                "symbol": _SYMBOLS[index % len(_SYMBOLS)],
                "symbolSize": 7 * size,
                "symbolBrush": colour,
                "symbolPen": colour,
            }
            line = pg.PlotDataItem(pen=pg.mkPen(colour, width=1.8 * size), **marks)
        else:
            line = pg.PlotDataItem(
                pen=pg.mkPen(
                    blend(colour, theme.muted, 0.3), width=1.5 * size, style=_DASHES[index % 3]
                )
            )
        bars = pg.PlotCurveItem(pen=pg.mkPen(colour, width=size))
        bounds = pg.ScatterPlotItem(
            symbol="t", size=11 * size, pen=pg.mkPen(colour, width=1.5 * size), brush=theme.canvas
        )
        for item in (line, bars, bounds):
            self.plotItem.addItem(item)
        self._legend.addItem(line, subscripts(html.escape(curve.title[:90])))
        return line, bars, bounds


def _capped_bars(x: Floats, ends: Floats, cap: float) -> tuple[Floats, Floats]:
    """Pairs of points: for each x its bar, then the caps at the two `ends` that it has in turn."""
    across = x[:, None] + cap * np.array([0, 0, -1, 1, -1, 1])
    return across.ravel(), ends.reshape(-1, 2)[:, [0, 1, 0, 0, 1, 1]].ravel()
