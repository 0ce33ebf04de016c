"""The ensemble's tally under the graph: a bar for each class, made of its solutions."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from dsbp_gui.analysis.tallying import Bar, GrowingTally
from dsbp_gui.codes.pauli import LETTERS
from dsbp_gui.ui import widgets as w
from dsbp_gui.ui.decode.state import DecodeState, Side
from dsbp_gui.ui.graph.highlights import traced
from dsbp_gui.ui.widgets.theme import Theme, blend
from dsbp_gui.wording import capitalised, counted, percent

_MOST_BARS, _LEAST_WIDTH, _MARGIN = 3, 4, 12
_LEAST_PITCH = 19  # pixels
_MOST_BROUGHT_IN = 30  # of a solution's variables, into the focus
_HINT = "Each piece is one solution, as wide as it is likely. Click one to draw it."
_Align = Qt.AlignmentFlag


class _Piece(NamedTuple):
    box: QRectF
    bar: Bar
    place: int  # among the bar's solutions


class TallyStrip(QWidget):
    def __init__(self, state: DecodeState) -> None:
        super().__init__()
        self._state = state
        w.described(self, "Tally", f"The ensemble's solutions, added up by class. {_HINT}")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setMouseTracking(True)
        self._chosen: object = None  # the solution that is drawn on the graph
        state.decoded.connect(self._fit)
        state.stepped.connect(self._follow)
        state.revealed.connect(self.update)
        self._fit()

    def pieces(self) -> Iterator[_Piece]:
        left, room = self._bar_room()
        for row, bar in enumerate(self._bars()[:_MOST_BARS], 1):
            x = left
            for place, share in enumerate(bar.shares):
                width = max(share * room, _LEAST_WIDTH)
                yield _Piece(QRectF(x, row * self._pitch + 2, width, self._pitch - 4), bar, place)
                x += width

    @property
    def heading(self) -> str:
        if not (shown := self._shown):
            return ""
        side, tally = shown
        if piece := next((each for each in self.pieces() if self._is_chosen(each)), None):
            return tally.describe(piece.bar, piece.place)
        done, bars = tally.tries_done(side.frame.step.index), self._bars()
        if not bars:
            return "Tally: each try's solution will be added to its class here."
        tries = "1 try" if done == 1 else f"{done} tries"
        text = f"Tally after {tries}. {_HINT}"
        if rest := bars[_MOST_BARS:]:
            share = percent(sum(bar.share for bar in rest))
            text += f" Not shown: {len(rest)} more of the classes, with {share}."
        return text

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, pitch = self._state.session.preferences.theme, self._pitch
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.canvas))
            room = self.width() - 2 * _MARGIN
            heading = self.fontMetrics().elidedText(self.heading, Qt.TextElideMode.ElideRight, room)
            self._write(painter, _MARGIN, 0, heading, theme.text if self._chosen else theme.muted)
            ends: dict[str, float] = {}
            for piece in self.pieces():
                self._paint_piece(painter, theme, piece)
                ends[piece.bar.name] = piece.box.right()
            for row, bar in enumerate(self._bars()[:_MOST_BARS], 1):
                self._write(painter, _MARGIN, row * pitch, capitalised(bar.name), theme.text)
                x = ends[bar.name] + 8
                for text, colour in self._notes(bar, row == 1, theme):
                    x += self._write(painter, x, row * pitch, text, colour) + 10

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._choose(self._piece_at(event.position()))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        is_over = self._piece_at(event.position()) is not None
        self.setCursor(Qt.CursorShape.PointingHandCursor if is_over else Qt.CursorShape.ArrowCursor)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter draws one solution after another."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            event.ignore()
            return
        pieces = list(self.pieces())
        now = next((place for place, each in enumerate(pieces) if self._is_chosen(each)), -1)
        self._choose(pieces[now + 1] if now + 1 < len(pieces) else None)

    def event(self, event: QEvent) -> bool:
        piece = self._piece_at(QPointF(event.pos())) if isinstance(event, QHelpEvent) else None
        if isinstance(event, QHelpEvent) and piece and (shown := self._shown):
            text = shown[1].describe(piece.bar, piece.place)
            QToolTip.showText(event.globalPos(), w.tooltip(text), self)
            return True
        if event.type() == QEvent.Type.FontChange:
            self._fit_height()
        return super().event(event)

    @property
    def _shown(self) -> tuple[Side, GrowingTally] | None:
        """The watched side if it is an ensemble, or else the other if that is."""
        sides = sorted(self._state.sides, key=lambda side: side is not self._state.watched)
        return next(((s, s.decoding.tally) for s in sides if s.decoding.tally), None)

    @property
    def _pitch(self) -> int:
        return max(self.fontMetrics().height(), _LEAST_PITCH)

    def _bars(self) -> list[Bar]:
        shown = self._shown
        return shown[1].bars(shown[0].frame.step.index) if shown else []

    def _bar_room(self) -> tuple[float, float]:
        """Where the bars begin, and the width of 100 %."""
        measure = self.fontMetrics().horizontalAdvance
        left = _MARGIN + measure("Class 00") + 6
        notes = measure("over 99.999 % in 16 solutions  the answer  ✗ wrong class") + 40
        return left, max(self.width() - left - notes, 60)

    def _notes(self, bar: Bar, leads: bool, theme: Theme) -> Iterator[tuple[str, str]]:
        total = "100 %" if len(self._bars()) == 1 else percent(bar.share)
        yield f"{total} in {counted(len(bar.solutions), 'solution')}", theme.text
        if (shown := self._shown) and shown[0].is_over:
            if leads:
                yield "the answer", theme.accent
            if bar.is_right:
                yield "✓ right class", theme.good
            elif bar.is_right is not None and leads:
                yield "✗ wrong class", theme.bad

    def _write(self, painter: QPainter, x: float, y: float, text: str, colour: str) -> float:
        """Write a line of text, and give its width."""
        painter.setPen(QColor(colour))
        painter.drawText(QRectF(x, y, self.width(), self._pitch), _Align.AlignVCenter, text)
        return self.fontMetrics().horizontalAdvance(text)

    def _paint_piece(self, painter: QPainter, theme: Theme, piece: _Piece) -> None:
        is_chosen = self._is_chosen(piece)
        fill = QColor(theme.accent) if is_chosen else blend(theme.accent, theme.canvas, 0.7)
        painter.setBrush(fill)
        painter.setPen(QPen(QColor(theme.accent), 1))
        painter.drawRect(piece.box.adjusted(0, 0, -2, 0))
        share = percent(piece.bar.shares[piece.place])
        if (
            piece.bar.shares[1:]
            and piece.box.width() > self.fontMetrics().horizontalAdvance(share) + 8
        ):
            painter.setPen(QColor(theme.on_accent if is_chosen else theme.text))
            painter.drawText(piece.box, _Align.AlignCenter, share)

    def _piece_at(self, point: QPointF) -> _Piece | None:
        return next((piece for piece in self.pieces() if piece.box.contains(point)), None)

    def _is_chosen(self, piece: _Piece) -> bool:
        return piece.bar.solutions[piece.place] is self._chosen

    def _choose(self, piece: _Piece | None) -> None:
        """Draw a solution on the graph. A second click, or one beside the bars, takes it off."""
        state, shown = self._state, self._shown
        if not (piece and shown) or self._is_chosen(piece):
            self._let_go()
            return
        side, solution = shown[0], piece.bar.solutions[piece.place]
        state.go_to_own(side, side.timeline.last)
        self._chosen, model = solution, side.timeline.model
        hit = np.flatnonzero(solution.values).tolist()
        if state.playback and not set(hit) <= set(state.playback.focus.variables):
            state.look(revealed=state.session.workspace.revealed | set(hit[:_MOST_BROUGHT_IN]))
        tags = tuple((v, "●" if model.binary[v] else LETTERS[solution.values[v]]) for v in hit)
        drawn = traced("chosen", model, solution.values, f"a solution of {piece.bar.name}")
        state.highlight(self, [replace(drawn, tags=tags, symbol="●")], side.index)
        self.update()

    def _let_go(self) -> None:
        self._chosen = None
        self._state.highlight(self)
        self.update()

    def _follow(self) -> None:
        if self._chosen and not ((shown := self._shown) and shown[0].is_over):
            self._let_go()
        self.update()

    def _fit_height(self) -> None:
        """Its height is that of the finished tally, so that the graph stays put as it grows."""
        if shown := self._shown:
            self.setFixedHeight(self._pitch * (1 + min(len(shown[1].classes), _MOST_BARS)) + 4)

    def _fit(self) -> None:
        self._let_go()
        self._fit_height()
        is_coming = any(each.tries > 1 for each in self._state.session.workspace.decoders)
        self.setVisible(self._shown is not None or (is_coming and not self._state.sides))
