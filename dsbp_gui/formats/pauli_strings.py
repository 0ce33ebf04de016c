"""Checks as Pauli strings: `XYZ`, `+X_Z`, `x y z`, `"XYZ", "ZZI"`."""

import re
from contextlib import suppress
from dataclasses import replace
from functools import partial

from dsbp_gui.codes import pauli
from dsbp_gui.codes.code import CheckMatrix
from dsbp_gui.errors import InputError
from dsbp_gui.formats import placeholders
from dsbp_gui.formats.content import Candidate, TableBuilder
from dsbp_gui.formats.text import MAX_BYTES, Line, RowSyntax

SYNTAX = RowSyntax(
    cell=re.compile(r"[IXYZixyz_.]"),
    filler=re.compile(r"[\s,;\"'⊗*|\[\]()+-]+"),
    expected="I, X, Y or Z",
)
_WORD = re.compile(r"[IXYZixyz_.]+")
_STRAY = re.compile(r"[^IXYZixyz_.\s,;\"'⊗*|\[\]()+-]")
_ROW_BREAK = re.compile(r"[\])]|(?<=[\s,;])[+-]")
_BITS_AFTER = re.compile(r"([^0-9]*[IXYZixyz_.])[\s,;|]*([01][01\s,;]*)[\])\s,;]*")
_Row = tuple[Line, int, str]


def read(lines: list[Line]) -> list[Candidate]:
    blanks = placeholders.blanks_filled(lines)
    if not blanks:
        return _without_blanks(lines)
    description, told = "Pauli strings with a blank for I", "Each blank keeps its column."
    filled = Candidate("blanks", description, _without_blanks(blanks.lines)[0].matrix, told)
    if not blanks.are_meant:
        return [*_without_blanks(lines), filled]
    with suppress(InputError):
        return [filled, *_without_blanks(lines)]
    return [filled]


def without_syndrome_bits(lines: list[Line]) -> list[Line] | None:
    """The Paulis of rows in the paper's notation `X Y I 1 0`, if the bits are an identity."""
    if not (lines and _BITS_AFTER.fullmatch(lines[-1].text)):
        return None
    tails = [_BITS_AFTER.fullmatch(line.text) for line in lines]
    rows = [(line, tail) for line, tail in zip(lines, tails, strict=True) if tail]
    bits = [re.sub("[^01]", "", tail[2]) for _, tail in rows]
    if len(rows) < 2 or bits != [f"{'0' * i}1".ljust(len(rows), "0") for i in range(len(rows))]:
        return None
    return [
        replace(ln, text=tail[1]) if tail else ln for ln, tail in zip(lines, tails, strict=True)
    ]


def _without_blanks(lines: list[Line]) -> list[Candidate]:
    by_line: list[_Row] = []
    by_word: list[_Row] = []
    for line in SYNTAX.after_title(lines):
        if _STRAY.search(line.text):
            raise SYNTAX.complain(line)
        start = 0
        for part in _parts(line.text):
            words = list(_WORD.finditer(part))
            if words:
                whole = (line, start + words[0].start(), "".join(word[0] for word in words))
                by_line.append(whole)
                spelled = len(whole[2]) == len(words)
                by_word += [whole] if spelled else [(line, start + w.start(), w[0]) for w in words]
            start += len(part) + 1
    lines_are_rows = ("lines", "Pauli strings, a check on each line", by_line)
    words_are_rows = ("words", "Pauli strings, a check in each word", by_word)
    if len(by_line) == len(by_word):
        ways = [lines_are_rows]
    elif len(by_line) == 1 or any(re.search(r"[,;\"']\s*[\w.]{2}", row[0].text) for row in by_line):
        # One long row always commutes, which would hide a mistake in a list of words.
        ways = [words_are_rows]
    else:
        ways = [lines_are_rows, words_are_rows]
    candidates, errors = [], []
    for key, description, rows in ways:
        try:
            candidates.append(Candidate(key, description, _matrix(rows)))
        except InputError as error:
            errors.append(error)
    if not candidates:
        raise errors[0]
    return candidates


def write(matrix: CheckMatrix) -> bytes:
    if (matrix.n + 1) * matrix.m > MAX_BYTES:
        raise InputError(
            "As Pauli strings this code is too large to open again. Use .alist, .mtx or .npz."
        )
    return "".join(f"{row}\n" for row in matrix.rows).encode()


def _parts(text: str) -> list[str]:
    """Split a line where a bracket, a sign, or a comma between spelled-out rows ends a row."""
    if re.search(r"\b\w[ ⊗]+\w\b", text[:200]):
        text = re.sub(r"[,;]", "]", text)
    return _ROW_BREAK.split(text)


def _matrix(rows: list[_Row]) -> CheckMatrix:
    builder = TableBuilder()
    for line, column, letters in rows:
        builder.add(pauli.from_string(letters), partial(line.error, column))
    return builder.build().as_paulis()
