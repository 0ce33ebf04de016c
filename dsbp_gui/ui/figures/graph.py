"""A graph, or two that are compared, with title, legend and narration.

On paper the texts take the room that they need, and the figure is cropped. On a slide each has a
fixed place, so that the graph stands still from one step to the next.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

from dsbp_gui.ui.figures.blocks import Block, flowed, on_sheet, placed, side_by_side, stacked
from dsbp_gui.ui.figures.extent import extent
from dsbp_gui.ui.figures.graph_block import Fitting, cropped, shapes_block
from dsbp_gui.ui.figures.lettering import LEADING, paragraph
from dsbp_gui.ui.figures.style import COLUMN, Part, Style
from dsbp_gui.ui.graph import record
from dsbp_gui.ui.graph.legend import Legend, entries_for
from dsbp_gui.ui.graph.picture import Picture
from dsbp_gui.ui.widgets.drawing import Drawing, restylable
from dsbp_gui.wording import counted

_GAP, _GUTTER = 7, 20
_TEXTS_ON_PAPER = 130  # the height that is left for them
_SHORTEST_MEASURE = 420  # of the texts under a narrow graph
_TEXT_COLUMN = 290  # beside the graph on a slide
_IN_THE_TEXT_COLUMN = 1.2  # the narration is this much larger, since it has the height
_COMPARED_ON_A_SLIDE = 14  # the size of type, which leaves two graphs more room
_SMALLEST_LEGEND = 9


class Words(NamedTuple):
    """What is written with one picture."""

    title: str = ""
    verdict: str = ""
    operators: str = ""
    narration: str = ""


class GraphStep(NamedTuple):
    pictures: Sequence[Picture]
    words: Sequence[Words] = ()  # for each picture
    progress: Sequence[float] = (1.0, 1.0)  # of each picture's arrows


def graph_figure(step: GraphStep, style: Style) -> Drawing:
    parts: list[Part] = ["title", "legend"]
    if any(words.narration for words in step.words):
        parts.append("narration")
    return restylable(partial(_drawn, step), style, parts)


def _drawn(step: GraphStep, style: Style) -> Drawing:
    words = step.words or [Words(each.shot.model.name) for each in step.pictures]
    setter = _Setter(step._replace(words=words), style)
    content, unnamed = setter.on_paper() if style.sheet.is_cropped else setter.on_a_slide()
    remark = f"At this size there is no room to name {counted(unnamed, 'node')}." if unnamed else ""
    return on_sheet(content, style, remark)


@dataclass(frozen=True)
class _Setter:
    """Each layout gives the figure's content, and the number of nodes that it could not name."""

    step: GraphStep
    style: Style

    @property
    def _size(self) -> int:
        size = self.style.sheet.type_size
        return size if len(self.step.pictures) == 1 else min(size, _COMPARED_ON_A_SLIDE)

    def on_paper(self) -> tuple[Block, int]:
        sheet, count = self.style.sheet, len(self.step.pictures)
        is_stacked = sheet.width <= COLUMN.width
        width, height = self._share(sheet.room), float(sheet.height - _TEXTS_ON_PAPER)
        if is_stacked:
            width, height = sheet.room, height if count == 1 else 0.65 * height
        graphs, unnamed = self._graphs(width, height)
        if count == 1:
            width = min(max(graphs[0].width, _SHORTEST_MEASURE), width)
        heads = [self._head(words, width) for words in self.step.words]
        if not is_stacked:  # so that the graphs stand level
            tallest = max(head.height for head in heads)
            heads = [replace(head, height=tallest) for head in heads]
        tales = [self._narration(words, width) for words in self.step.words]
        if count == 1:
            below = [self._record(width), self._legend(width), tales[0]]
            whole = max(block.width for block in (heads[0], graphs[0], *below))
            graph = graphs[0].within(whole, graphs[0].height)
            return stacked([heads[0], graph, *below], _GAP), unnamed
        panels = [
            stacked([head, graph.within(max(width, graph.width), graph.height), tale], _GAP)
            for head, graph, tale in zip(heads, graphs, tales, strict=True)
        ]
        both = stacked(panels, 2 * _GAP) if is_stacked else side_by_side(panels, _GUTTER)
        below = [self._record(sheet.room), self._legend(sheet.room)]
        return stacked([both, *below], _GAP), unnamed

    def on_a_slide(self) -> tuple[Block, int]:
        """The texts stand above and below the graph, or beside it if that leaves it larger."""
        style, sheet, placement = self.style, self.style.sheet, self.step.pictures[0].placement
        line, count = LEADING * self._size, len(self.step.pictures)
        height, strip = sheet.height - 2 * sheet.margin, self._record(sheet.room)
        head_room = tale_room = legend_room = 0.0
        if style.has("title"):
            head_room = 3 * line
        elif count == 2:
            head_room = 1.2 * line
        if style.has("narration") and self.step.words[0].narration:
            tale_room = 3 * line
        if style.has("legend"):
            legend_room = 2.3 * line
        rooms = (head_room, tale_room, legend_room, strip.height)
        between = height - sum(room + _GAP for room in rooms if room)
        if count == 1 and (head_room or tale_room):
            narrow, tall = sheet.room - _TEXT_COLUMN - _GUTTER, height - strip.height
            beside = Fitting.of(placement, narrow, tall, style)
            under = Fitting.of(placement, sheet.room, between, style)
            if beside.view.scale * beside.zoom > under.view.scale * under.zoom:
                return self._beside_its_texts(narrow, height)
        width = self._share(sheet.room)
        graphs, unnamed = self._graphs(width, between)
        panels = []
        for words, graph in zip(self.step.words, graphs, strict=True):
            head = self._head(words, width, head_room).within(width, head_room, 0)
            tale = self._narration(words, width, tale_room).within(width, tale_room, 0)
            panels.append(stacked([head, graph, strip if count == 1 else Block(), tale], _GAP))
        legend = self._legend(sheet.room, legend_room).within(sheet.room, legend_room, 0, 1)
        shared = [legend] if count == 1 else [strip, legend]
        return stacked([side_by_side(panels, _GUTTER), *shared], _GAP), unnamed

    def _beside_its_texts(self, width: float, height: float) -> tuple[Block, int]:
        strip, words = self._record(width), self.step.words[0]
        (graph,), unnamed = self._graphs(width, height - strip.height)
        head_room = 0.22 * height if self.style.has("title") else 0
        legend = self._legend(_TEXT_COLUMN, 0.4 * height)
        tale_room = height - head_room - legend.height - 2 * _GAP
        x = width + _GUTTER
        parts = [
            (stacked([graph, strip], 0, 0.5), 0.0, 0.0),
            (self._head(words, _TEXT_COLUMN, head_room - _GAP), x, 0.0),
            (self._narration(words, _TEXT_COLUMN, tale_room), x, head_room),
            (legend, x, height - legend.height),
        ]
        return placed(parts, x + _TEXT_COLUMN, height), unnamed

    def _share(self, width: float) -> float:
        """The width of each picture, when they stand side by side."""
        return (width + _GUTTER) / len(self.step.pictures) - _GUTTER

    def _graphs(self, width: float, height: float) -> tuple[list[Block], int]:
        pictures, style = self.step.pictures, self.style
        fitting = Fitting.of(pictures[0].placement, width, height, style)
        if style.sheet.is_cropped:
            fitting = fitting.tightened()
        scenes = [fitting.shapes(*pair) for pair in zip(pictures, self.step.progress, strict=False)]
        corners = fitting.corners
        if style.sheet.is_cropped:
            corners = extent(shape for shapes in scenes for shape in shapes)
        blocks = [fitting.block(shapes, corners, style.theme) for shapes in scenes]
        if (share := width / blocks[0].width) < 1:  # a label or a face reaches over the edge
            blocks = [block.zoomed(share) for block in blocks]
        return blocks, max(map(fitting.unnamed, scenes))

    def _head(self, words: Words, width: float, room: float = 0) -> Block:
        """Compared graphs keep their titles, since nothing else says which is which."""
        theme, size = self.style.theme, self._size
        if not self.style.has("title"):
            title = words.title if len(self.step.pictures) == 2 else ""
            return paragraph(title, width, size, theme.text, bold=True, room=room)
        while True:
            head = stacked(
                [
                    paragraph(words.title, width, size + 1, theme.text, bold=True),
                    paragraph(words.verdict, width, size, theme.text),
                    paragraph(words.operators, width, round(0.87 * size), theme.muted),
                ]
            )
            if not room or head.height <= room or size <= _SMALLEST_LEGEND:
                return head
            size -= 1

    def _narration(self, words: Words, width: float, room: float = 0) -> Block:
        text = words.narration if self.style.has("narration") else ""
        size = self._size if width > _TEXT_COLUMN else round(_IN_THE_TEXT_COLUMN * self._size)
        return paragraph(text, width, size, self.style.theme.text, room=room)

    def _legend(self, width: float, room: float = 0) -> Block:
        if not self.style.has("legend"):
            return Block()
        entries = entries_for(self.step.pictures)
        for size in range(round(0.87 * self._size), _SMALLEST_LEGEND - 1, -1):
            legend = flowed((self._entry(Legend((e,), 0, size)) for e in entries), width, size)
            if not room or legend.height <= room:
                break
        return legend

    def _entry(self, legend: Legend) -> Block:
        """A legend of one entry, cropped at its sides only, so that a row has one baseline."""
        shapes = legend.shapes(0)
        corners = extent(shapes)
        corners[:, 1] = 0, legend.height
        return shapes_block(shapes, corners, self.style.theme)

    def _record(self, width: float) -> Block:
        strip = record.strip_of(self.step.pictures[0], width)
        return cropped(strip.shapes, self.style.theme) if strip else Block()
