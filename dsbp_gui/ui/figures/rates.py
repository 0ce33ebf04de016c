"""A plot of error rates, with title, legend and notes."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from dsbp_gui.simulation import paper
from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import SCALING_NOTE, Experiment
from dsbp_gui.simulation.threshold import thresholds
from dsbp_gui.ui.figures import series
from dsbp_gui.ui.figures.axes import Axes
from dsbp_gui.ui.figures.blocks import Block, on_sheet, side_by_side, stacked
from dsbp_gui.ui.figures.lettering import paragraph
from dsbp_gui.ui.figures.looks import CurveLook, curve_looks
from dsbp_gui.ui.figures.series import Polyline, Series, ThresholdMark
from dsbp_gui.ui.figures.style import COLUMN, Style
from dsbp_gui.ui.widgets.drawing import Drawing, restylable
from dsbp_gui.wording import capitalised

_LONGEST_NAME = 160
_LEGEND_SHARE = 0.34  # of the width, where the legend stands beside the plot


def rate_figure(
    experiment: Experiment,
    results: Mapping[str, Counts],
    references: Mapping[int, Polyline],
    style: Style,
    title: str = "",
) -> Drawing:
    curves = {}
    for place, curve in enumerate(experiment.curves):
        if curve.visible and curve.kind == "decoder":
            points = experiment.points(place, results)
            curves[place] = series.measured_series(experiment, curve, points)
        elif curve.visible:
            curves[place] = series.reference_series(experiment, curve, references.get(place, ()))
    marks = series.threshold_marks(experiment, thresholds(experiment, results))
    plot = _Plot(experiment, curves, marks, title or experiment.heading)
    return restylable(plot.drawn, style, ("title", "legend", "notes"))


@dataclass(frozen=True)
class _Plot:
    experiment: Experiment
    curves: Mapping[int, Series]  # by their place in the experiment
    marks: Sequence[ThresholdMark]
    title: str

    def drawn(self, style: Style) -> Drawing:
        """The legend takes a free corner. Failing that, it goes below in a column, else beside."""
        sheet, theme, size = style.sheet, style.theme, style.sheet.type_size
        title = self.title[:_LONGEST_NAME] if style.has("title") else ""
        head = paragraph(title, sheet.room, round(1.2 * size) - 1, theme.text, bold=True)
        notes = paragraph(self._notes(style), sheet.room, min(size - 1, 13), theme.muted)
        gap, is_column = 0.5 * size, sheet.width <= COLUMN.width
        height = (0.8 if is_column else 0.56) * sheet.room
        if not sheet.is_cropped:
            texts = sum(block.height + gap for block in (head, notes) if block.height)
            height = sheet.height - 2 * sheet.margin - texts
        across = series.x_span(self.experiment)
        up = series.y_span([y for curve in self.curves.values() for y in curve.heights], across)
        captions = (series.x_caption(self.experiment), self.experiment.rate_name)
        axes = Axes(sheet.room, height, across, up, captions, size, theme)
        if not (style.has("legend") and self.curves):
            body = self._plot(axes)
        elif inside := self._with_legend_inside(axes):
            body = inside
        elif is_column:
            body = stacked([self._plot(axes), self._legend(axes, sheet.room)], gap)
        else:
            legend = self._legend(axes, _LEGEND_SHARE * sheet.room)
            narrower = replace(axes, width=sheet.room - legend.width - size)
            body = side_by_side([self._plot(narrower), legend], size)
        return on_sheet(stacked([head, body, notes], gap), style)

    def _notes(self, style: Style) -> str:
        """What a reader needs to trust the plot. That a matrix is not the paper's always stays."""
        experiment, notes = self.experiment, []
        shown = [experiment.curves[place] for place in self.curves]
        points = [point for curve in self.curves.values() for point in curve.points]
        if style.has("notes"):
            if experiment.sampling_note:
                notes.append(f"{capitalised(experiment.sampling_note)}.")
            if any(point.estimate.upper_bound for point in points):
                notes.append("▽ is an upper bound.")
            if any(p.stopped_at_limit and not p.estimate.upper_bound for p in points):
                notes.append("A hollow marker stopped at the shot limit.")
            if any(c.model.can.scale_priors and c.model.can.trust_priors for c in shown):
                notes.append(SCALING_NOTE)
        if any(map(paper.is_reconstructed, shown)):
            notes.append(paper.RECONSTRUCTION_IN_A_FIGURE)
        return " ".join(notes)

    def _plot(self, axes: Axes) -> Block:
        looks = curve_looks(self.experiment, axes.theme)

        def paint(painter: QPainter) -> None:
            for mark in self.marks:
                axes.paint_band(painter, mark)
            axes.paint_frame(painter)
            # References lie under what was measured.
            for place in sorted(self.curves, key=lambda place: bool(self.curves[place].points)):
                axes.paint_curve(painter, self.curves[place], looks[place])
            for mark in self.marks:
                axes.paint_crossings(painter, mark)

        return Block(axes.width, axes.height, paint, axes.size)

    def _legend(self, axes: Axes, width: float) -> Block:
        experiment, theme, size = self.experiment, axes.theme, round(0.9 * axes.size)
        looks, small = curve_looks(experiment, theme), replace(axes, size=size)
        entries = []
        for place in self.curves:
            curve = experiment.curves[place]
            sample = small.sample(looks[place], has_marker=curve.kind == "decoder")
            entries.append((sample, experiment.legend_of(curve)[:_LONGEST_NAME]))
        for mark in self.marks:
            entries.append(
                (small.sample(CurveLook(theme.accent, "x", (4, 3)), has_marker=False), mark.label)
            )
        gap = 0.6 * size
        rows = (
            side_by_side(
                [sample, paragraph(text, width - sample.width - gap, size, theme.text)], gap
            )
            for sample, text in entries
        )
        return stacked(rows, 0.2 * size)

    def _with_legend_inside(self, axes: Axes) -> Block | None:
        """The plot with its legend in a corner that no curve comes near, if there is one."""
        inset, pad = 0.9 * axes.size, 0.4 * axes.size
        room = axes.frame.adjusted(inset, inset, -inset, -inset)
        legend, plot = self._legend(axes, room.width() - 2 * pad), self._plot(axes)
        width, height = legend.width + 2 * pad, legend.height + 2 * pad
        corners = (
            QRectF(room.right() - width, room.bottom() - height, width, height),
            QRectF(room.left(), room.top(), width, height),
        )
        box = next((box for box in corners if self._is_free(axes, box)), None)
        if box is None or height > room.height():
            return None

        def paint(painter: QPainter) -> None:
            plot.paint(painter)
            painter.fillRect(box, QColor(axes.theme.canvas))
            legend.paint_at(painter, box.left() + pad, box.top() + pad)

        return Block(plot.width, plot.height, paint, legend.smallest_type)

    def _is_free(self, axes: Axes, box: QRectF) -> bool:
        strokes = []
        for curve in self.curves.values():
            places, (x, low, high) = axes.places(curve.x, curve.y), curve.bars.T
            strokes += [(places, places), (places[:-1], places[1:])]
            strokes.append((axes.places(x, low), axes.places(x, high)))
        for mark in self.marks:
            ends = axes.places(np.full(2, mark.x), np.array(axes.up))
            strokes.append((ends[:1], ends[1:]))
        points = np.vstack([np.linspace(*ends, 60).reshape(-1, 2) for ends in strokes])
        reach = np.array([box.width(), box.height()]) / 2 + 0.5 * axes.size
        return not (np.abs(points - box.center().toTuple()) < reach).all(axis=1).any()
