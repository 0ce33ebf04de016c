"""The History chart as a figure, with as many of its rows as the sheet holds."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from PySide6.QtGui import QPainter

from dsbp_gui.ui.decode.history_chart import KEY_HEIGHT, TYPE_SIZE, HistoryChart
from dsbp_gui.ui.decode.verdict import SIDE_NAMES
from dsbp_gui.ui.figures.blocks import Block, on_sheet, stacked
from dsbp_gui.ui.figures.lettering import LEADING, paragraph
from dsbp_gui.ui.figures.style import Style
from dsbp_gui.ui.widgets.drawing import Drawing, restylable

_ZOOM_ON_A_SLIDE = 1.2
_TALLEST_ON_PAPER = 860  # about the text of a page


def history_figure(chart: HistoryChart, decoders: Sequence[str], style: Style) -> Drawing:
    draw = partial(_drawn, replace(chart, selected=()), decoders)
    return restylable(draw, style, ("title", "legend"))


def _drawn(chart: HistoryChart, decoders: Sequence[str], style: Style) -> Drawing:
    sheet, theme, size = style.sheet, style.theme, style.sheet.type_size
    title = f"Beliefs in {chart.timelines[0].model.name[:40]}"
    sides = ""
    if len(decoders) == 1:
        title += f", {decoders[0]}"
    else:
        sides = "; ".join(f"{s}: {name}" for s, name in zip(SIDE_NAMES, decoders, strict=True))
    heading = paragraph(title, sheet.room, size + 1, theme.text, bold=True)
    head = stacked(
        [heading if style.has("title") else Block(), paragraph(sides, sheet.room, size, theme.text)]
    )
    zoom, room = 1.0, float(_TALLEST_ON_PAPER)
    if not sheet.is_cropped:
        zoom, room = _ZOOM_ON_A_SLIDE, sheet.height - 2 * sheet.margin
    room -= head.height + (LEADING + 0.6) * size
    cut = 0 if style.has("legend") else KEY_HEIGHT
    chart = replace(chart, width=int(sheet.room / zoom), has_key=style.has("legend"))
    count, remark = len(chart.variables), ""
    while zoom * (chart.height - cut) > room and len(chart.variables) > 1:
        chart = replace(chart, variables=chart.variables[:-1])
        remark = f"The first {len(chart.variables)} of {count} rows."

    def paint(painter: QPainter) -> None:
        painter.translate(0, -cut)
        chart.paint(painter, theme)

    rows = Block(chart.width, chart.height - cut, paint, TYPE_SIZE).zoomed(zoom)
    note = paragraph(remark, sheet.room, round(0.87 * size), theme.muted)
    return on_sheet(stacked([head, rows, note], 0.3 * size), style, remark)
