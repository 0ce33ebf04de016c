"""An alist whose lines break anywhere, which programs that read a stream of numbers accept."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

from dsbp_gui.formats.text import Line

_NUMBER = re.compile(r"[0-9]{1,12}")
_ONLY_NUMBERS = re.compile(r"[0-9\s,;\"]+")
_DIGIT_OF_NO_MATRIX = re.compile(r"[4-9]")


class _Number(NamedTuple):
    value: int
    line: int


def rewrappings(lines: list[Line]) -> Iterator[list[Line]]:
    """The same numbers with a line for each list, in each layout that they may have.

    There is none unless the first numbers are an alist's sizes and weights.
    """
    lines = list(itertools.dropwhile(lambda line: not _ONLY_NUMBERS.fullmatch(line.text), lines))
    if _may_be_dense(lines):
        return
    numbers = (
        _Number(int(word[0]), line.number) for line in lines for word in _NUMBER.finditer(line.text)
    )
    sizes = list(itertools.islice(numbers, 4))
    if len(sizes) < 4:
        return
    n, m, column_most, row_most = (size.value for size in sizes)
    columns = list(itertools.islice(numbers, n))
    rows = list(itertools.islice(numbers, m))
    column_weights, row_weights = ([each.value for each in part] for part in (columns, rows))
    is_alist = (
        (len(columns), len(rows)) == (n, m)
        and 0 < sum(column_weights) == sum(row_weights)
        and max(column_weights) <= min(column_most, m)
        and max(row_weights) <= min(row_most, n)
        and all(_ONLY_NUMBERS.fullmatch(line.text) for line in lines)
    )
    if not is_alist:
        return
    head = [_joined(part) for part in (sizes[:2], sizes[2:], columns, rows)]
    entries = [number for number in numbers if number.value]  # without the padding
    weights = column_weights + row_weights
    # Small digits could be a matrix with blanks in it, so the count must bear the header out.
    is_whole = len(entries) in (sum(weights), 2 * sum(weights)) and max(n, m) > 1
    if not (is_whole or any(_DIGIT_OF_NO_MATRIX.search(line.text) for line in lines)):
        return
    if len(entries) > 3 * sum(weights) // 2:
        yield head + _cut(entries, weights + row_weights + column_weights)  # values appended
        yield head + _cut(entries, [2 * weight for weight in weights])  # values paired
    else:
        yield head + _cut(entries, weights)


def _may_be_dense(lines: list[Line]) -> bool:
    """Whether its first lines are rows of one length, in the digits 0 to 3."""
    sample = [line.text[:2000] for line in lines[:20]]
    if any(map(_DIGIT_OF_NO_MATRIX.search, sample)):
        return False
    return len(sample) > 1 and len({len(re.findall("[0-3]", text)) for text in sample}) == 1


def _cut(numbers: list[_Number], lengths: list[int]) -> list[Line]:
    """Lines of these lengths, and one more if any numbers are left over."""
    ends = [0, *itertools.accumulate(lengths), len(numbers)]
    parts = (numbers[start:stop] for start, stop in itertools.pairwise(ends))
    return [_joined(part) for part in parts if part]


def _joined(numbers: list[_Number]) -> Line:
    return Line(numbers[0].line, " ".join(str(number.value) for number in numbers))
