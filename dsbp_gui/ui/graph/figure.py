"""The graph of a tab as a figure, in the usual style. `ui.figures` sets it."""

from dsbp_gui.ui.figures.graph import GraphStep, graph_figure
from dsbp_gui.ui.figures.style import Style
from dsbp_gui.ui.widgets.drawing import Drawing
from dsbp_gui.ui.widgets.theme import Theme

Scene = GraphStep


def graph_drawing(step: GraphStep, theme: Theme) -> Drawing:
    return graph_figure(step, Style(theme=theme))
