"""The colour, marker and dashes of each curve, on the screen and in a figure."""

from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPen

from dsbp_gui.simulation import paper
from dsbp_gui.simulation.experiment import Experiment
from dsbp_gui.ui.widgets.theme import Theme

# Markers have pyqtgraph's names. A triangle that points down is kept for upper bounds.
_MARKERS = ("o", "s", "t1", "d", "star", "p", "t2", "+")
UPPER_BOUND = "t"
# A diamond or a star looks smaller than a square of its width.
_MARKER_SIZES = {"s": 0.88, "t1": 1.1, "t2": 1.1, "d": 1.3, "star": 1.45, "p": 1.15, "+": 1.2}
# The lengths of dash and gap, in widths of the line.
_DASHES = (
    (),
    (5, 2),
    (1.2, 1.4),
    (6, 1.6, 1.2, 1.6),
    (2.6, 1.6),
    (10, 2.5),
    (1, 3),
    (5, 1.5, 1, 1.5, 1, 1.5),
)


class CurveLook(NamedTuple):
    colour: str
    marker: str
    dashes: tuple[float, ...]

    @property
    def marker_size(self) -> float:
        """The marker's width, where a circle's is 1."""
        return _MARKER_SIZES.get(self.marker, 1.0)

    def pen(self, width: float) -> QPen:
        pen = QPen(QColor(self.colour), width)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
        if self.dashes:
            pen.setDashPattern(self.dashes)
        return pen


def curve_looks(experiment: Experiment, theme: Theme) -> list[CurveLook]:
    """A look for each curve. Those of the paper have their own, in whichever plot they are."""
    numbers: dict[int, int] = {}
    for place, curve in enumerate(experiment.curves):
        own = paper.curve_number(curve)
        if own is not None and own not in numbers.values():
            numbers[place] = own
    free = (n for n in range(len(experiment.curves)) if n not in numbers.values())
    return [
        _look(numbers[place] if place in numbers else next(free), theme)
        for place in range(len(experiment.curves))
    ]


def _look(number: int, theme: Theme) -> CurveLook:
    """When the colours come round again, each has another marker and other dashes."""
    lap = number // len(theme.curves)
    return CurveLook(
        theme.curves[number % len(theme.curves)],
        _MARKERS[(number + lap) % len(_MARKERS)],
        _DASHES[(number + 3 * lap) % len(_DASHES)],
    )
