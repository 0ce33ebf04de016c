"""What all pyqtgraph plots share: their set-up and their theme."""

from typing import Any

import pyqtgraph as pg
from PySide6.QtGui import QColor, QFont

from dsbp_gui.ui.widgets.theme import Theme, blend

pg.setConfigOptions(antialias=True, imageAxisOrder="row-major", exitCleanup=False)


def plot_item(**options: Any) -> Any:
    plot = pg.PlotItem(enableMenu=False, **options)
    plot.hideButtons()
    for side in ("left", "bottom"):
        plot.getAxis(side).enableAutoSIPrefix(False)
    return plot


def style_plot(plot: Any, theme: Theme, font: QFont, left: str, bottom: str) -> None:
    """Give a plot the theme's look and its captions, which are our own markup."""
    for side, caption in (("left", left), ("bottom", bottom)):
        axis = plot.getAxis(side)
        axis.setPen(blend(theme.muted, theme.canvas, 0.2))
        axis.setTextPen(QColor(theme.muted))
        axis.setTickFont(font)
        axis.setLabel(caption, **{"color": theme.text, "font-size": f"{font.pointSizeF():.0f}pt"})
