"""Saving a plot of error rates with no window, for one column of a paper."""

import os
import sys
from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QApplication

from dsbp_gui.simulation.counts import Counts
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.simulation.references import reference_line
from dsbp_gui.ui.figures.rates import rate_figure
from dsbp_gui.ui.figures.style import COLUMN, Style
from dsbp_gui.ui.widgets.drawing import PICTURE_KINDS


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
    drawing = rate_figure(experiment, results, references, Style(COLUMN), title)
    for suffix in PICTURE_KINDS:
        drawing.save(stem.with_suffix(suffix), drawing.scale_at(COLUMN.dpi[-1]))
