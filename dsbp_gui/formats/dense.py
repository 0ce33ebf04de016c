"""Matrices of bits or digits written out in full, from CSV to a printed numpy array."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from dsbp_gui.codes.arrays import Paulis
from dsbp_gui.formats import placeholders
from dsbp_gui.formats.content import Content, Numbers, TableBuilder, remarked
from dsbp_gui.formats.interpretation import of_halves
from dsbp_gui.formats.text import Line, RowSyntax

SYNTAX = RowSyntax(
    cell=re.compile(r"(?i)-?[0-3](?:\.0*(?![0-9]))?(?:e[+-]?0+(?![0-9]))?|true|false"),
    filler=re.compile(r"[\s,;\"'|\[\]()+]+"),
    expected="0, 1, 2 or 3",
)
_NOT_SIMPLE = re.compile(r"[^0-3 \t,;\"'|\[\]()]")
_BARRED_ROW = re.compile(r"\s*\[[01\s,;]+\|[01\s,;]+\][\s,;]*")
_HEADING = re.compile(r"(?i)[\s\"']*(?:h_?([xz])|([xz])[ -](?:checks|stabili[sz]ers))[\s\"':=,;]*")
_DECIMAL_COMMAS = re.compile(r"(?i)\s*(\"?[0-3],0+(e\+0+)?\"?[;\t ]+)+\"?[0-3],0+(e\+0+)?\"?[;\s]*")
_PIECE = re.compile(r"[\[(]|[\])]|[^\[\]()]+")
_MOST_SPLITS = 8


def read(lines: list[Line]) -> Content:
    blanks = placeholders.blanks_filled(lines)
    if blanks and blanks.are_meant:
        return remarked(_read(blanks.lines), "Blanks are taken as 0.")
    if any("-1" in line.text and SYNTAX.is_row(line.text) for line in lines):
        return remarked(_read(lines), "-1 is taken as 1.")
    return _read(lines)


def _read(lines: list[Line]) -> Content:
    headings = {
        line.number: (h[1] or h[2]).lower()
        for line in lines
        if (h := _HEADING.fullmatch(line.text))
    }
    lines = [_without_decimal_commas(line) for line in lines if not _HEADING.fullmatch(line.text)]
    barred = next((line for line in lines if _BARRED_ROW.fullmatch(line.text)), None)
    if barred:
        # codetables.de prints its rows amid prose.
        width = len(SYNTAX.cell.findall(barred.text))
        lines = [line for line in lines if SYNTAX.resembles_row(line.text, width) or _has_bar(line)]
    rows = _Rows()
    for line in SYNTAX.after_title(lines):
        rows.take(line)
    if rows.depth:
        raise lines[-1].error(len(lines[-1].text), "the text ends before its last bracket closes.")

    table = rows.builder.build()
    if rows.barred and table.is_binary:
        return Numbers(table, is_barred=True)
    kinds = [kind for number, kind in headings.items() if number <= rows.last_lines[-1]]
    ends = {int(np.searchsorted(rows.last_lines, number)) for number in headings} | rows.block_ends
    ends -= {0, table.height}
    if len(ends) > 1:
        line = next(line for line in lines if line.number == rows.last_lines[sorted(ends)[1]])
        raise line.error(0, "a third matrix begins here; a file holds one, or Hx and Hz.")
    if ends:
        halves = table.rows(0, min(ends)), table.rows(min(ends), table.height)
        return of_halves(*(halves[::-1] if kinds[:1] == ["z"] else halves))
    return Numbers(table, splits=_gaps(rows.last_lines), name=f"h{kinds[0]}" if kinds else "")


class _Rows:
    """Cuts lines into rows. Inside a nested list a row may run over several lines."""

    def __init__(self) -> None:
        self.builder = TableBuilder()
        self.last_lines: list[int] = []
        self.block_ends: set[int] = set()
        self.depth = 0
        self.barred = False
        self._cells: list[Paulis] = []
        self._nested = self._just_closed = False

    def take(self, line: Line) -> None:
        if _NOT_SIMPLE.search(line.text) and SYNTAX.strays(line.text).strip():
            raise SYNTAX.complain(line)
        for piece in _PIECE.finditer(line.text):
            if piece[0] in "[(":
                self._end_row(line, piece.start())
                self._nested, self._just_closed = self.depth > 0, False
                self.depth += 1
            elif piece[0] in "])":
                self._close(line, piece.start())
            else:
                self._take_cells(line, piece)
        if self.depth < 2:
            self._end_row(line, len(line.text))

    def _close(self, line: Line, column: int) -> None:
        if not self.depth:
            raise line.error(column, "this bracket closes nothing.")
        self._end_row(line, column)
        self.depth -= 1
        if self._nested and self._just_closed:
            self.block_ends.add(self.builder.height)
        self._just_closed = True

    def _take_cells(self, line: Line, piece: re.Match[str]) -> None:
        # As in MATLAB, a semicolon ends the row if something else parts the cells.
        ends_rows = ";" in piece[0] and re.search(r"[0-9][ ,]+[0-9]", piece[0])
        for index, part in enumerate(piece[0].split(";") if ends_rows else [piece[0]]):
            if index:
                self._end_row(line, piece.start())
            halves = [_cells(half) for half in part.split("|")]
            self.barred |= len(halves) == 2 and halves[0].size == halves[1].size > 0
            self._cells += [half for half in halves if half.size]

    def _end_row(self, line: Line, column: int) -> None:
        if self._cells:
            self.builder.add(np.concatenate(self._cells), partial(line.error, column))
            self.last_lines.append(line.number)
            self._cells = []


def _cells(text: str) -> Paulis:
    if _NOT_SIMPLE.search(text):
        words = (word.lower().lstrip("-")[0] for word in SYNTAX.cell.findall(text))
        text = "".join(words).replace("t", "1").replace("f", "0")
    digits = text.encode().translate(None, b" \t,;\"'")
    return np.frombuffer(digits, dtype=np.uint8) - np.uint8(ord("0"))


def _has_bar(line: Line) -> bool:
    return line.text.lstrip().startswith("[") and bool(re.search(r"\S\s\S\s*\|", line.text))


def _without_decimal_commas(line: Line) -> Line:
    is_decimal = "," in line.text and _DECIMAL_COMMAS.fullmatch(line.text)
    return replace(line, text=line.text.replace(",", ".")) if is_decimal else line


def _gaps(line_numbers: list[int]) -> tuple[int, ...]:
    """The rows that have more blank lines above them than others do, the widest gaps first."""
    gaps = np.diff(line_numbers)
    if gaps.size == 1:
        return (1,) if gaps[0] > 1 else ()
    wide = np.flatnonzero(gaps > max(gaps.min(initial=1 << 30), 1)) + 1
    order = sorted(wide.tolist(), key=lambda row: (-gaps[row - 1], abs(2 * row - gaps.size - 1)))
    return tuple(order[:_MOST_SPLITS])
