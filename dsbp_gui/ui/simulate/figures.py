"""A plot of error rates for a paper or a slide, at a fixed size."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QApplication

from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.simulation.references import reference_line
from dsbp_gui.simulation.threshold import thresholds
from dsbp_gui.ui.simulate.plot import Polyline, RatePlot
from dsbp_gui.ui.widgets.drawing import PICTURE_KINDS, Drawing
from dsbp_gui.ui.widgets.plotting import plot_drawing
from dsbp_gui.ui.widgets.theme import LIGHT, Theme


def rate_drawing(
    experiment: Experiment,
    results: Mapping[str, Counts],
    references: Mapping[int, Polyline],
    title: str = "",
    theme: Theme = LIGHT,
) -> Drawing:
    plot = RatePlot()
    plot.set_curves(experiment, theme, title)
    plot.set_lines(references)
    for index, curve in enumerate(experiment.curves):
        if curve.kind == "decoder":
            plot.set_points(index, experiment.points(index, results))
    plot.set_thresholds(thresholds(experiment, results))
    return plot_drawing(plot, QSize(760, 560))


def save_figure_headless(
    experiment: Experiment, results: Mapping[str, Counts], title: str, stem: Path
) -> None:
    if QApplication.instance() is None:
        if sys.platform == "linux":  # elsewhere Qt always starts, and only then finds fonts
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        QApplication(["dsbp"])
    references = {
        index: reference_line(curve, experiment).line
        for index, curve in enumerate(experiment.curves)
        if curve.kind != "decoder"
    }
    drawing = rate_drawing(experiment, results, references, title)
    for suffix in PICTURE_KINDS:
        drawing.save(stem.with_suffix(suffix))
