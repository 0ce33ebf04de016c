"""Shots as text: Stim's `01` and `dets`, the output of `numpy.savetxt`, and CSV."""

import re

import numpy as np

from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats.shot_bits import ShotBits, ShotShape, WrongWidth, bytes_for
from dsbp_gui.formats.text import MAX_BYTES, tidy, without_comments
from dsbp_gui.wording import counted, listing

_SHOT = re.compile(r"(?i)\s*(?:#.*\s*)*shot\b(?![^\n]*[^\sDLM0-9,;])")
_NUMBERED_ROW = re.compile(r"(?m)^[ \t]*[0-9]")
_SEPARATORS = str.maketrans("", "", " \t,;\"'[]")
_DECIMAL = re.compile(r"(?i)(?<![\w.])([01])(?:\.0*(?:e[+-]?0+)?|,0+e[+-]?0+)(?![\w.])")
_EXPONENT = re.compile(r"(?i)(?<![\w.])[0-9]+(?:\.[0-9]*)?e[+-]?[0-9]{1,3}(?![\w.])")
_DECIMAL_COMMA = re.compile(r"(?<![\w,])([01]),0+(?![\w,])")
_VALUE = re.compile(r"(?i)[01]+(?:[.,][0-9]*)?(?:e[+-]?0+)?|true|false")
_BIT_NAME = re.compile(r"(?i)([DLM])[a-z]*[ _]?([0-9]{1,9})")
_OBSERVABLE_NAME = re.compile(r"(?i)^obs")
_MAYBE_OBSERVABLE = re.compile(r"(?i)obs|logical|flip|^L$")
_INDEX_NAME = re.compile(r"(?i)|shots?(?:[ _]?(?:id|index|number))?|index|id|unnamed: 0")
_MOST_TITLE_LINES = 20


def is_shot_list(text: str) -> bool:
    """Whether it is in `dets`. A CSV header may begin with `shot` too, but numbers follow it."""
    head = text[:10_000]
    return bool(_SHOT.match(head)) and not _NUMBERED_ROW.search(head)


def read_dets(text: str, shape: ShotShape) -> ShotBits:
    """Reads `dets`. A file with no L in it has no observables, unless it must have them."""
    lines = without_comments(text).upper().replace(",", " ").replace(";", " ").split("\n")
    shots = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    counts = {shape.letter: shape.leading, "L": shape.observables}
    widths = {letter: bytes_for(count) for letter, count in counts.items()}
    if not 0 < len(shots) * sum(widths.values()) <= MAX_BYTES:
        raise InputError(
            f"It holds {len(shots):,} shots; the limit is {MAX_BYTES // 10**6} MB of bits."
        )
    places = {
        f"{letter}{bit}": (letter, bit // 8, 1 << (bit % 8))
        for letter, count in counts.items()
        for bit in range(count)
    }
    rows = {letter: bytearray(len(shots) * width) for letter, width in widths.items()}
    for shot, (number, line) in enumerate(shots):
        first, *words = line.split()
        if first != "SHOT":
            raise InputError(f"Line {number} begins with {excerpt(first)}, not with 'shot'.")
        for word in words:
            if word not in places:
                expected = {shape.noun: shape.leading, "observable": shape.observables}
                raise WrongWidth(
                    f"Line {number}: found {excerpt(word)}, but the model has "
                    f"{listing(counted(n, noun) for noun, n in expected.items() if n)}, from 0."
                )
            letter, byte, bit = places[word]
            rows[letter][shot * widths[letter] + byte] |= bit
    leading, flips = (np.array(each, np.uint8).reshape(len(shots), -1) for each in rows.values())
    return ShotBits(leading, flips if flips.any() or shape.must_have_observables else None)


def read_rows(text: str, shape: ShotShape) -> ShotBits:
    """Reads a line of 0 and 1 for each shot, below any title and header."""
    numbered = enumerate(without_comments(tidy(text)).split("\n"), 1)
    lines = [(number, line) for number, line in numbered if line.strip(" \t,;\"'[]")]
    header: list[str] = []
    for _ in range(_MOST_TITLE_LINES):
        if len(lines) > 1 and _is_heading(lines[0][1], shape):
            header = _cells(lines.pop(0)[1])
    if not lines:
        raise InputError("It holds no shots.")
    is_named = len(header) > 1 and all(map(_bit_named, header))
    if not is_named and (len(header) == 1 or len(header) != len(_cells(lines[0][1]))):
        header = []  # it was only a title
    columns = _columns_of_bits(header, lines[0][1], shape)
    rows: list[str] = []
    widths = shape.widths
    for number, line in lines:
        row = _digits(_only(columns, line) if columns else line, number)
        if not rows and len(row) < len(columns or header) and shape.widths[-1] > len(row):
            raise InputError(f"Line {number} has {len(row):,} bits, fewer than the header names.")
        if rows and len(row) != len(rows[0]):
            raise InputError(
                f"Line {number} has {len(row):,} bits, but the first has {len(rows[0]):,}."
            )
        if len(row) not in widths:
            raise shape.refusal(f"Line {number} has {len(row):,} bits")
        rows.append(row)
    bits = np.frombuffer("".join(rows).encode(), dtype=np.uint8).reshape(len(rows), -1) & np.uint8(
        1
    )
    order = _column_order([header[i] for i in columns] if columns else header, bits.shape[1], shape)
    return shape.split(bits if order is None else bits[:, order])


def _cells(line: str) -> list[str]:
    delimiter = next((each for each in ";\t," if each in line), None)
    return [cell.strip(" \"'[]") for cell in line.rstrip(" \t,;").split(delimiter)]


def _is_heading(line: str, shape: ShotShape) -> bool:
    """Whether it is a title or a header, and neither a row nor a row with a mistake in it."""
    cells = _cells(line)
    names = cells[1:] if not cells[0] else cells
    # Where columns have no names, pandas numbers them.
    if names == [str(column) for column in range(len(names))] and (len(names) > 2 or not cells[0]):
        return True
    if len(cells) == 1 and len(cells[0]) in shape.widths and re.search("[01]{2}", line):
        return False
    values = sum(bool(_VALUE.fullmatch(cell)) for cell in cells)
    return 2 * values < len(cells) and bool(re.match(r"[\W_]*[^\W\d]", line))


def _bit_named(cell: str) -> tuple[str, int] | None:
    """Stim's letter and the number of the bit, for a heading such as D3, det_3 or obs0."""
    name = _BIT_NAME.fullmatch(_OBSERVABLE_NAME.sub("L", cell))
    return (name[1].upper(), int(name[2])) if name else None


def _columns_of_bits(header: list[str], first_row: str, shape: ShotShape) -> list[int]:
    """The columns to keep, if the header has others too, such as one that numbers the shots."""
    if len(header) != len(_cells(first_row)):
        return []
    named = [column for column, cell in enumerate(header) if _bit_named(cell)]
    others = [cell for cell in header if not _bit_named(cell)]
    if others and len(named) in shape.widths and not any(map(_MAYBE_OBSERVABLE.search, others)):
        return named
    return list(range(1, len(header))) if _INDEX_NAME.fullmatch(header[0]) else []


def _only(columns: list[int], line: str) -> str:
    cells = _cells(line)
    return ";".join(cells[column] for column in columns if column < len(cells))


def _as_bit(number: re.Match[str]) -> str:
    return {0.0: "0", 1.0: "1"}.get(float(number[0]), number[0])


def _digits(line: str, number: int) -> str:
    """The bits of a row, however each is written."""
    if ";" in line or "\t" in line:
        line = _DECIMAL_COMMA.sub(r"\1", line)
    digits = line.translate(_SEPARATORS)
    if digits.strip("01"):
        line = _DECIMAL.sub(r"\1", line)
        line = _EXPONENT.sub(_as_bit, line)
        line = re.sub(r"(?i)\btrue\b", "1", re.sub(r"(?i)\bfalse\b", "0", line))
        digits = line.translate(_SEPARATORS)
    if stray := digits.strip("01"):
        found = next(cell for cell in re.split(r"[\s,;\"'\[\]]+", line) if cell.strip("01"))
        is_run_of_bits = bool(re.match("[01]{2}", found))
        shown = stray[0] if is_run_of_bits else found
        raise InputError(f"Line {number}: found {excerpt(shown)} where 0 or 1 should be.")
    return digits


def _column_order(header: list[str], width: int, shape: ShotShape) -> list[int] | None:
    """Where each bit is, if the header names them all in a way such as D3 and L0."""
    found = [name for name in map(_bit_named, header) if name]
    if len(found) != width:
        return None
    for first in (0, 1):
        wanted = [(shape.letter, first + bit) for bit in range(shape.leading)]
        wanted += [("L", first + bit) for bit in range(width - shape.leading)]
        if sorted(found) == sorted(wanted):
            columns = {name: column for column, name in enumerate(found)}
            return [columns[name] for name in wanted]
    raise shape.refusal(f"Its header names the columns {header[0]} to {header[-1]}")
