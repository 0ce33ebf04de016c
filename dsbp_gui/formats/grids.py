"""Tables from spreadsheets, pandas, Markdown and LaTeX, with headers, labels and empty cells."""

import csv
import itertools
import re
from functools import lru_cache
from typing import NamedTuple

from dsbp_gui.errors import excerpt
from dsbp_gui.formats.text import Line

_ZERO = r"0(?:[.,]0*)?(?:e[+-]?0+)?|false|[-·⋅•*]"
_ENTRY = re.compile(rf"(?i)[+-]?[IXYZ_.]+|-?[1-3](?:[.,]0*)?(?:e[+-]?0+)?|[01]+|true|{_ZERO}")
_IDENTITY = re.compile(rf"(?i)[I_.]|{_ZERO}")
_PAULIS = re.compile(r"(?i)[+-]?[I_.]*[XYZ][IXYZ_.]*")
_LOGICAL = re.compile(r"(?i)[XZ](?:bar|\u0304|_?L)\w*|L_?[XZ]\w*|logical.*")
_IN_BRACKETS = re.compile(r"^ *\[([^\[\]]*)\][,;]? *$")
_DELIMITERS = ("\t", ";", ",", "&", "|", " ")
_SAMPLED_LINES, _SAMPLED_CELLS = 40, 200
_LONGEST_LINE = 1_500_000  # a row within the limits is shorter
_Cells = list[str]


class Grid(NamedTuple):
    lines: list[Line]  # with the rows as plain cells
    remarks: list[str]
    is_interleaved: bool = False  # by its header: x1 z1 x2 z2 …


def without_trimmings(lines: list[Line]) -> Grid:
    """The lines as they are, unless they are a table with more in it than entries."""
    sample = [line for line in lines[:_SAMPLED_LINES] if len(line.text) <= _LONGEST_LINE]
    bare = [
        Line(line.number, _IN_BRACKETS.sub(r" \1", line.text)) if "[" in line.text else line
        for line in lines
    ]
    for delimiter in _DELIMITERS:
        if sample and _has_empty_cells(bare, delimiter):
            found = _Table(bare, delimiter).trimmed()
        else:
            found = _Table(sample, delimiter).trimmed() and _Table(lines, delimiter).trimmed()
        if found:
            return found
    return Grid(lines, [])


class _Table:
    def __init__(self, lines: list[Line], delimiter: str) -> None:
        self._lines, self._delimiter = lines, delimiter
        self._cells = [_split(line.text, delimiter) for line in lines]
        self._places = _row_places(self._cells, delimiter)
        self._remarks: list[str] = []

    def trimmed(self) -> Grid | None:
        """The bare entries; None if it is no table, or there is nothing to take off or fill in."""
        if not self._is_table():
            return None
        header = self._take_header()
        names = [] if header is None else self._cells[header]
        rows = [self._cells[place] for place in self._places]
        if self._delimiter == " " and len({*map(len, rows)}) > 1:
            return None
        columns = [list(column) for column in itertools.zip_longest(*rows, fillvalue="")]
        start = _label_columns(columns, names)
        stop = len(columns)
        if self._delimiter != " ":
            stop -= _remark_columns(columns[start:])
        if stop < len(columns):
            self._remarks.append(f"The text after column {stop} is left out.")
        if start and not names and _counts_up(columns[0]):
            self._remarks.append("The first column is taken for the rows' numbers.")
        is_trimmed = bool(names or start or self._remarks or self._delimiter in "&|")
        is_certain = is_trimmed if self._delimiter != " " else bool(names)
        if start == stop or not self._holds_entries(columns[start:stop], must=is_certain):
            return None
        body = self._filled(columns[start:stop], rows, sum(map(bool, names)) >= stop - start)
        if not body or not (is_trimmed or self._remarks):
            return None
        texts = dict(zip(self._places, map(" ".join, zip(*body, strict=True)), strict=True))
        for place, label in zip(self._places, columns[0], strict=True):
            if start and _LOGICAL.fullmatch(label):
                texts[place] = ""
                self._remarks.append(f"The row {excerpt(label)} is left out as a logical operator.")
        lines = [
            Line(line.number, texts.get(place, line.text))
            for place, line in enumerate(self._lines)
            if place != header and texts.get(place, line.text)
        ]
        return Grid(lines, self._remarks, "xzxz" in "".join(name[:1].lower() for name in names))

    def _is_table(self) -> bool:
        """Whether most lines below the title are rows, and none is a list in brackets."""
        places = self._places
        firsts = (self._cells[place][0] for place in places)
        return (
            bool(places)
            and 2 * len(places) >= len(self._lines) - places[0]
            and not any(re.match(r"[\[(]|.*=\s*[\[(]", cell) for cell in firsts)
            and not any(self._lines[place].text.lstrip()[0] in "[(" for place in places)
        )

    def _take_header(self) -> int | None:
        """The place of a line that numbers or names the columns, or gives the size."""
        first, *rest = self._places
        below = [self._cells[place] for place in rest]
        if below and (
            _numbers_columns(self._cells[first], below) or _is_size(self._cells[first], below)
        ):
            return self._places.pop(0)
        above, rows = self._cells[first - 1] if first else [], [self._cells[first], *below]
        # Between spaces, words may as well be a title, so only numbered names count.
        is_name = _is_text if self._delimiter != " " else re.compile(r"\D+\d+").fullmatch
        names_columns = len(rows[0]) - len(above) in (0, 1) and all(
            is_name(cell) or cell == "0" for cell in above[1:] or above
        )
        return first - 1 if above and (names_columns or _is_size(above, rows)) else None

    def _holds_entries(self, columns: list[_Cells], *, must: bool) -> bool:
        """Whether all cells are entries. If they `must` be, any other cell is an error."""
        for column in columns:
            if strays := [*filter(_is_text, set(column))]:
                if not must:
                    return False
                row = min(map(column.index, strays))
                line, cell = self._lines[self._places[row]], column[row]
                raise line.error(
                    line.text.rfind(cell), f"found {excerpt(cell)} where an entry should be."
                )
        return True

    def _filled(self, columns: list[_Cells], rows: list[_Cells], are_named: bool) -> list[_Cells]:
        """The columns with I or 0 in each empty cell.

        Where identities are written out, an empty column is only a spacer, and is dropped.
        """
        cells = set(itertools.chain(*columns))
        used = [index for index, column in enumerate(columns) if are_named or any(column)]
        has_gaps = any("" in columns[index] for index in used)
        is_word_list = any(len(cell) > 1 and _PAULIS.fullmatch(cell) for cell in cells)
        if not used or (is_word_list and len(used) > 1):
            return []
        if any(map(_IDENTITY.fullmatch, cells)):
            if has_gaps and any(len(row) <= used[-1] for row in rows):
                return []  # a row is simply too short, which its reader will say
            columns = [columns[index] for index in used]
        elif not has_gaps:
            columns = columns[used[0] : used[-1] + 1]
        mark = "I" if any(map(_PAULIS.fullmatch, cells)) else "0"
        if not (are_named or any(columns[-1])):
            line = self._lines[self._places[0]]
            if mark == "I":
                complaint = "no row fills the last column. Write an I in it, or remove it."
                raise line.error(len(line.text) - 1, complaint)
            columns = columns[: len(columns) // 2 * 2]  # a delimiter may end every line
        if any("" in column for column in columns):
            self._remarks.append(f"Empty cells are taken as {mark}.")
        return [[cell.replace(",", ".") or mark for cell in column] for column in columns]


def _has_empty_cells(lines: list[Line], delimiter: str) -> bool:
    """Whether any cell is empty, other than one at the end of every line."""
    own = (line.text for line in lines if delimiter != " " and delimiter in line.text)
    texts = [text.replace(" ", "").replace('"', "") for text in own]
    has_gap = any(text.startswith(delimiter) or 2 * delimiter in text for text in texts)
    return has_gap or len({text.endswith(delimiter) for text in texts}) > 1


def _split(text: str, delimiter: str) -> _Cells:
    if delimiter == " ":
        return [cell for cell in text.split() if cell not in ("|", "=", "&", "⊗")]
    if delimiter == "|":
        is_markdown = text.strip().startswith("|") and text.count("|") > 2
        if not is_markdown:
            return [""]
        text = text.strip().removeprefix("|").removesuffix("|")
    cells = text.split(delimiter)
    if '"' in text and len(text) < csv.field_size_limit():
        cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


@lru_cache(maxsize=4096)
def _is_text(cell: str) -> bool:
    """Whether a cell is neither empty nor an entry."""
    return bool(cell) and not _ENTRY.fullmatch(cell)


def _row_places(lines: list[_Cells], delimiter: str) -> list[int]:
    """Which lines are rows. One with a single entry is, if it has as many cells as the others."""
    places = {place for place, cells in enumerate(lines) if _is_row(cells)}
    widths = {len(lines[place]) for place in places if delimiter != " "}
    for place, cells in enumerate(lines):
        is_like = len(cells) in widths and "[[" not in "".join(cells)  # as in [[7,1,3]]
        if is_like and any(cell not in ("", "0") and not _is_text(cell) for cell in cells):
            places.add(place)
    return sorted(places)


def _is_row(cells: _Cells) -> bool:
    filled = [*itertools.islice(filter(None, cells), _SAMPLED_CELLS)]
    entries = [cell for cell in filled if not _is_text(cell)]
    is_word = any(len(cell) > 3 or (len(cell) > 1 and _PAULIS.fullmatch(cell)) for cell in entries)
    return len(cells) > 1 and (is_word or len(entries) > 1 or len(entries) == len(filled) > 0)


def _counts_up(cells: _Cells) -> bool:
    """Whether the cells are 0, 1, 2, … or 1, 2, 3, …."""
    return any(
        all(c.removesuffix(".0") == str(i) for i, c in enumerate(cells, first)) for first in (0, 1)
    )


def _is_size(cells: _Cells, rows: list[_Cells]) -> bool:
    return len(cells) == 2 < len(rows[0]) and {*cells} == {str(len(rows)), str(len(rows[0]))}


def _numbers_columns(cells: _Cells, rows: list[_Cells]) -> bool:
    """Whether a line numbers the columns.

    A short count could also be a row of bits or digits, so something must set it apart.
    """
    numbers = [cell for cell in cells if cell.isdigit()]
    if (
        len(numbers) < max(2, len(cells) - 3)
        or not _counts_up(numbers)
        or any(map(_PAULIS.fullmatch, cells))
    ):
        return False
    entries = {cell for row in rows for cell in row[1:]}
    if len(numbers) > 4 or len(cells) != len(rows[0]) or any(map(_PAULIS.fullmatch, entries)):
        return True
    if len(numbers) < len(cells):
        return any(map(_is_text, cells)) or _counts_up([row[0] for row in rows])
    return len(numbers) == 4 and entries.isdisjoint("23")


def _label_columns(columns: list[_Cells], names: _Cells) -> int:
    """How many columns at the left number or name the rows."""
    height, rest = len(columns[0]), set(itertools.chain(*columns[1:]))
    has_corner = bool(names) and (
        len(names) == len(columns) - 1
        or not names[0]
        or (names[-1].isdigit() and not names[0].isdigit())
    )
    is_apart = height > 4 or any(map(_PAULIS.fullmatch, rest))
    is_apart = is_apart or (height > 2 and rest.isdisjoint("23"))
    numbers_rows = _counts_up(columns[0]) and (has_corner or (height > 1 and is_apart))
    count = 1 if numbers_rows else 0
    if height > 1 or names:
        count += len([*itertools.takewhile(lambda column: _is_prose(column, 1), columns[count:])])
    return count


def _remark_columns(columns: list[_Cells]) -> int:
    """How many columns at the right hold text, with the empty ones among and after them."""
    tail = [*itertools.takewhile(lambda c: _is_prose(c, 3) or not any(c), columns[::-1])]
    while tail and not any(tail[-1]):
        tail.pop()
    return len(tail)


def _is_prose(column: _Cells, letters: int) -> bool:
    """Whether no cell is an entry or a mistake such as #N/A, and one has this many letters."""
    cells = set(column) - {""}
    has_words = any(len(re.findall(r"[^\W\d]", cell)) >= letters for cell in cells)
    bare = (cell.strip("+-,;\"'") for cell in cells)
    return has_words and all(_is_text(cell) and cell[0] != "#" for cell in bare)
