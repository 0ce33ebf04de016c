"""Beliefs against time: a row for each variable, and a column for each decoding."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from dsbp_gui.analysis.timeline import Timeline
from dsbp_gui.codes.arrays import Floats, Paulis
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.ui.graph import glyphs
from dsbp_gui.ui.graph.painting import paint_shapes
from dsbp_gui.ui.graph.picture import DECADES, on_log_scale
from dsbp_gui.ui.graph.shapes import stamp
from dsbp_gui.ui.widgets.theme import Theme, blend
from dsbp_gui.wording import round_stride

TYPE_SIZE, KEY_HEIGHT = 11, 34
_AXIS, _CHECKS, _GAP, _TICK = 30, 28, 14, 3
_COUNTS = 50  # the width at the right in which the unexplained checks are counted
_ROW, _TALL_ROW, _SELECTED_ROW = 18, 30, 54
_Align = Qt.AlignmentFlag


@dataclass(frozen=True, eq=False)
class HistoryChart:
    timelines: Sequence[Timeline]
    titles: Sequence[str]
    variables: Sequence[int]
    selected: Sequence[int]
    truth: Paulis
    log_scale: bool
    width: int
    has_key: bool = True

    @cached_property
    def tops(self) -> list[float]:
        """The top of each variable's row, and then the bottom of the last."""
        usual = _TALL_ROW if len(self.variables) <= 12 else _ROW
        heights = [_SELECTED_ROW if v in self.selected else usual for v in self.variables]
        tops: list[float] = np.cumsum([KEY_HEIGHT + _AXIS + _CHECKS, *heights]).tolist()
        return tops

    @property
    def height(self) -> int:
        return round(self.tops[-1]) + 8

    def x_of(self, side: int, time: float) -> float:
        """The bar of an iteration ends where that iteration does; the first is the prior's."""
        left, width = self._column(side)
        count = self.timelines[side].iterations
        return left + width * (min(time, count) + 1) / (count + 1)

    def place_at(self, point: QPointF) -> tuple[int, int, int | None]:
        """The side, the iteration and the variable under a point."""
        side = int(len(self.timelines) == 2 and point.x() >= self._column(1)[0] - _GAP / 2)
        (left, width), count = self._column(side), self.timelines[side].iterations
        iteration = int(np.clip((point.x() - left) / width * (count + 1), 0, count))
        row = int(np.searchsorted(self.tops, point.y())) - 1
        return side, iteration, self.variables[row] if 0 <= row < len(self.variables) else None

    def paint(self, painter: QPainter, theme: Theme) -> None:
        painter.setFont(glyphs.font_of(TYPE_SIZE))
        if self.has_key:
            self._paint_key(painter, theme)
        self._paint_names(painter, theme)
        for side, timeline in enumerate(self.timelines):
            self._paint_checks(painter, theme, side)
            history = timeline.belief_history(np.array(self.variables, dtype=np.intp))
            for row, variable in enumerate(self.variables):
                self._paint_row(
                    painter,
                    theme,
                    side,
                    row,
                    history[:, row],
                    bool(timeline.model.binary[variable]),
                )
            self._paint_axis(painter, theme, side)

    @cached_property
    def _names_width(self) -> float:
        metrics, model = QFontMetricsF(glyphs.font_of(TYPE_SIZE)), self.timelines[0].model
        names = ["checks", *map(model.variable_name, self.variables)]
        return max(map(metrics.horizontalAdvance, names)) + 22

    def _column(self, side: int) -> tuple[float, float]:
        width = (self.width - self._names_width) / len(self.timelines)
        return self._names_width + side * width, max(width - _GAP, 1)

    def _write(
        self,
        painter: QPainter,
        box: QRectF,
        text: str,
        colour: str,
        align: _Align = _Align.AlignLeft,
    ) -> None:
        painter.setPen(QColor(colour))
        painter.drawText(box, align | _Align.AlignVCenter, text)

    def _paint_key(self, painter: QPainter, theme: Theme) -> None:
        model, x = self.timelines[0].model, 62.0
        low, middle = (f"1e-{DECADES}", f"1e-{DECADES // 2}") if self.log_scale else ("0", "50 %")
        self._write(painter, QRectF(6, 1, 60, 15), "Belief in", theme.muted)
        kinds = {bool(model.binary[v]) for v in self.variables}
        entries = [(LETTERS[v], theme.paulis[v]) for v in (1, 2, 3) if False in kinds]
        if True in kinds:
            entries.append((model.binary_values[1], theme.suspicion))
        for text, colour in entries:
            painter.fillRect(QRectF(x, 4, 9, 9), QColor(colour))
            self._write(painter, QRectF(x + 12, 1, 80, 15), text, theme.text)
            x += 32
        scale = f"A row is {low} to 100 %; its line is {middle}."
        self._write(painter, QRectF(6, 16, self.width, 15), scale, theme.muted)

    def _paint_names(self, painter: QPainter, theme: Theme) -> None:
        model, width = self.timelines[0].model, self._names_width - 4
        self._write(
            painter,
            QRectF(0, KEY_HEIGHT + 14, width, 15),
            "iteration",
            theme.muted,
            _Align.AlignRight,
        )
        self._write(
            painter,
            QRectF(0, KEY_HEIGHT + _AXIS - 3, width, _CHECKS),
            "unexpl.\nchecks",
            theme.muted,
            _Align.AlignRight,
        )
        for variable, top, bottom in zip(self.variables, self.tops, self.tops[1:], strict=False):
            colour = theme.accent if variable in self.selected else theme.text
            self._write(
                painter,
                QRectF(0, top, width, bottom - top),
                model.variable_name(variable),
                colour,
                _Align.AlignRight,
            )
            if value := int(self.truth[variable]):
                badge = glyphs.Badge(0 if model.binary[variable] else value)
                paint_shapes(painter, [stamp(badge, 14, 10, (top + bottom) / 2)], theme)

    def _bars(self, side: int, values: Floats) -> tuple[Floats, float, Floats]:
        """The bars' left edges, width and values. Iterations thinner than a pixel are averaged."""
        left, width = self._column(side)
        starts = np.arange(0, len(values), -(-len(values) // max(int(width), 1)))
        means = np.add.reduceat(values, starts) / np.diff([*starts, len(values)])[:, None]
        pitch = width / len(values) * (starts[1] if starts.size > 1 else len(values))
        # Wide bars stand apart, and thin ones overlap, so that no seams show.
        bar_width = pitch - 1 if pitch > 5 else pitch + 0.3
        return left + width * starts / len(values), bar_width, means

    def _paint_checks(self, painter: QPainter, theme: Theme, side: int) -> None:
        trace, bottom = self.timelines[side].trace, self.tops[0] - 3
        start = int(self.timelines[side].frame(0).unexplained.sum())
        counts = np.array(
            [start, *(snapshot.unexplained for snapshot in trace.snapshots)], dtype=np.float64
        )
        lefts, width, means = self._bars(side, counts[:, None])
        for x, (height,) in zip(
            lefts.tolist(), (means / max(counts.max(), 1) * (_CHECKS - 16)).tolist(), strict=True
        ):
            painter.fillRect(
                QRectF(x, bottom - height, width, height), blend(theme.warning, theme.canvas, 0.35)
            )
        left, room = self._column(side)
        box = QRectF(left, bottom - _CHECKS + 3, room, 13)
        self._write(
            painter, box, f"{counts[0]:.0f} → {counts[-1]:.0f}", theme.text, _Align.AlignRight
        )

    def _paint_row(
        self, painter: QPainter, theme: Theme, side: int, row: int, beliefs: Floats, is_binary: bool
    ) -> None:
        (left, room), top, bottom = self._column(side), self.tops[row] + 2, self.tops[row + 1]
        painter.fillRect(
            QRectF(left, top, room, bottom - top), blend(theme.paulis[0], theme.canvas, 0.45)
        )
        lefts, width, means = self._bars(side, beliefs[:, 1:])
        total = means.sum(axis=1, keepdims=True)
        if self.log_scale:
            means = means / np.maximum(total, 1e-300) * on_log_scale(total)
        heights = means * (bottom - top)
        tops = bottom - np.cumsum(heights, axis=1)
        colours = [QColor(theme.suspicion if is_binary else colour) for colour in theme.paulis[1:]]
        for bar, value in zip(*(each.tolist() for each in np.nonzero(heights > 0.2)), strict=True):
            painter.fillRect(
                QRectF(lefts[bar], tops[bar, value], width, heights[bar, value]), colours[value]
            )
        painter.setPen(QPen(blend(theme.muted, theme.canvas, 0.45), 0.6))
        painter.drawLine(
            QPointF(left, (top + bottom) / 2), QPointF(left + room, (top + bottom) / 2)
        )
        # The Pauli that is believed most is written too, after the bars.
        bar, value = map(int, np.unravel_index(means.argmax(), means.shape))
        if not is_binary and heights[bar, value] > 0.1 * (bottom - top):
            box = QRectF(left + room + 1, top, _GAP - 3, bottom - top)
            self._write(painter, box, LETTERS[value + 1], theme.paulis[value + 1])

    def _paint_axis(self, painter: QPainter, theme: Theme, side: int) -> None:
        timeline, (left, room) = self.timelines[side], self._column(side)
        pitch, metrics = room / (timeline.iterations + 1), QFontMetricsF(painter.font())
        for iteration in range(0, timeline.iterations + 1, round_stride(28 / pitch)):
            box = QRectF(left + pitch * (iteration + 0.5) - 20, KEY_HEIGHT + 14, 40, 15)
            self._write(painter, box, str(iteration), theme.muted, _Align.AlignHCenter)
            painter.setPen(QPen(QColor(theme.muted), 0.8))
            x, ticks = box.center().x(), [self.tops[-1] + 1]
            if x < left + room - _COUNTS:
                ticks.append(box.bottom() - 1)
            for y in ticks:
                painter.drawLine(QPointF(x, y), QPointF(x, y + _TICK))
        self._write(painter, QRectF(left, KEY_HEIGHT, room, 15), self.titles[side], theme.text)
        free = left
        if title := self.titles[side]:
            free += metrics.horizontalAdvance(title) + 4
        tries = timeline.tries if len(timeline.tries) > 1 else []
        for own in tries:
            x = left + pitch * own[0]
            painter.setPen(QPen(blend(theme.muted, theme.canvas, 0.4), 0.7))
            painter.drawLine(QPointF(x, KEY_HEIGHT + _AXIS), QPointF(x, self.tops[-1]))
            # The last try gave the result, so it is named whatever else is.
            text, last = (timeline.run_of(each[0]).setup.mark for each in (own, tries[-1]))
            width, end = (
                metrics.horizontalAdvance(text),
                left + room - metrics.horizontalAdvance(last),
            )
            start = min(x, end) if own is tries[-1] else x
            if (
                own is tries[-1]
                or free <= start < min(end, left + pitch * tries[-1][0]) - width - 4
            ):
                self._write(painter, QRectF(start, KEY_HEIGHT, width + 2, 15), text, theme.text)
                free = start + width + 5
