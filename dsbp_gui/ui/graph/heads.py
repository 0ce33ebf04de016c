"""What each column of a small graph is, written above it."""

import numpy as np

from dsbp_gui.models.model import CHECK
from dsbp_gui.ui.graph.glyphs import text_size
from dsbp_gui.ui.graph.layouts import Placement
from dsbp_gui.ui.graph.picture import SMALLEST_TYPE, Viewport
from dsbp_gui.ui.graph.shapes import MUTED, TEXT, Text

_GAP, _TAG = 14, 9


def has_heads(placement: Placement) -> bool:
    return placement.layout == "columns" and not placement.whole


def room_for_heads(height: float) -> float:
    return min(max(0.09 * height, 42), height / 4)


def head_texts(placement: Placement, view: Viewport) -> list[Text]:
    model = placement.model
    column = np.where(model.kinds == CHECK, 1, 0)
    column[: model.variables][model.beside_check >= 0] = 2
    size = max(int(min(0.42 * view.radius, 17)), round(0.85 * view.least_type), SMALLEST_TYPE)
    top = float(view.pixels(placement.bounds[0])[1]) - 1.25 * view.radius - _TAG
    places, widths = [], []
    for index, (name, gloss) in enumerate(model.words.heads):
        if (own := placement.points[(column == index) & placement.shown]).size:
            places.append(float(view.pixels(np.median(own, axis=0))[0]))
            widths.append(max(text_size(name, size + 1, True)[0], text_size(gloss, size, False)[0]))
    if len(places) == 3:  # the last two columns are close, so their heads move apart
        overlap = max((widths[1] + widths[2]) / 2 + _GAP - (places[2] - places[1]), 0)
        places[1:] = places[1] - 0.3 * overlap, places[2] + 0.7 * overlap
    texts = []
    for x, (name, gloss) in zip(places, model.words.heads, strict=False):
        texts.append(Text(x, top - 2.2 * size, name, TEXT, size + 1, bold=True))
        texts.append(Text(x, top - 0.9 * size, gloss, MUTED, size))
    return texts
