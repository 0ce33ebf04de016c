"""Setting lines and paragraphs. All text is plain, but for the subscripts and powers made here."""

import re
from functools import lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from dsbp_gui.ui.figures.blocks import Block, stacked
from dsbp_gui.ui.graph.glyphs import font_of
from dsbp_gui.wording import one_line

LEADING = 1.3
_BASELINE = 1.0  # from the top of a line, in sizes of type
_SCRIPT, _SUBSCRIPT_DROP, _POWER_RISE = 0.75, 0.2, 0.4
_FROM_SUPERSCRIPT = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "−0123456789")
_SCRIPTS = re.compile(r"((?<=ε)_[DS]|[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+)")
# A line does not break inside "α = 0.8", "95 %" or "50 it.".
_BREAKS = re.compile(r"(?<![=±]) (?![=±%]|it\.)")
_SMALLEST = 8


class _Run(NamedTuple):
    text: str
    size: int
    drop: float  # below the baseline


@lru_cache(maxsize=64)
def _font(size: int, bold: bool) -> QFont:
    font = font_of(size, bold=bold)
    # Hinting fits letters to a screen's pixels, and spaces them unevenly at any other scale.
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    return font


def _runs(text: str, size: int) -> list[_Run]:
    runs, small = [], round(_SCRIPT * size)
    for index, piece in enumerate(_SCRIPTS.split(text)):
        if index % 2 == 0:
            runs.append(_Run(piece, size, 0))
        elif piece.startswith("_"):
            runs.append(_Run(piece[1:], small, _SUBSCRIPT_DROP * size))
        else:
            runs.append(_Run(piece.translate(_FROM_SUPERSCRIPT), small, -_POWER_RISE * size))
    return [run for run in runs if run.text]


@lru_cache(maxsize=4096)
def _advance(text: str, size: int, bold: bool) -> float:
    return QFontMetricsF(_font(size, bold)).horizontalAdvance(text)


def _width(text: str, size: int, bold: bool) -> float:
    return sum(_advance(run.text, run.size, bold) for run in _runs(text, size))


def line(text: str, size: int, colour: str, *, bold: bool = False) -> Block:
    def paint(painter: QPainter) -> None:
        painter.setPen(QColor(colour))
        x = 0.0
        for run in _runs(text, size):
            painter.setFont(_font(run.size, bold))
            painter.drawText(QPointF(x, _BASELINE * size + run.drop), run.text)
            x += _advance(run.text, run.size, bold)

    return Block(_width(text, size, bold), LEADING * size, paint, size)


def paragraph(
    text: str, width: float, size: int, colour: str, *, bold: bool = False, room: float = 0
) -> Block:
    """Text set flush left. If there is a `room`, the type is made small enough for that height."""
    lines = _wrapped(one_line(text).strip(), width, size, bold)
    if room and len(lines) * LEADING * size > room and size > _SMALLEST:
        return paragraph(text, width, size - 1, colour, bold=bold, room=room)
    return stacked(line(each, size, colour, bold=bold) for each in lines)


def _wrapped(text: str, width: float, size: int, bold: bool) -> list[str]:
    lines: list[str] = []
    for word in _BREAKS.split(text) if text else ():
        if lines and _width(f"{lines[-1]} {word}", size, bold) <= width:
            lines[-1] += f" {word}"
        elif _width(word, size, bold) <= width:
            lines.append(word)
        else:
            lines.append("")
            for letter in word:
                if _width(lines[-1] + letter, size, bold) > width:
                    lines.append("")
                lines[-1] += letter
    return lines
