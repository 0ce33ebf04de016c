"""Marks and blanks that stand for I or 0. Each keeps its column."""

import itertools
import math
import re
from dataclasses import replace
from typing import NamedTuple

from dsbp_gui.formats.text import Line

_DOTS = "·⋅•∙"
_BETWEEN = r"\s,;\"'⊗|\[\]()"
_OF_LETTERS = re.compile(rf"(?i)[IXYZ_.01*+\-{_DOTS}{_BETWEEN}]+")
_OF_BITS = re.compile(rf"[0-3._*\-{_DOTS}{_BETWEEN}]+")
_MARK = re.compile(rf"[*\-{_DOTS}]")
_JOINED = re.compile(rf"(?i)[\s\"'+-]*[IXYZ_](?:\s*[*\-{_DOTS}]\s*[IXYZ_])+[\s\"',;]*")
_SIGN = re.compile(r"(?i)(?:^|(?<=[\s,;\"'\[(]))-(?=\s?[IXYZ_.]{2}|i[IXYZ_])")
_FIRST_DASH = re.compile(r"^([\s\"'\[(]*)-")
_SPARSE = re.compile(r"(?i)[\W_]*(?:[IXYZ]_?[0-9]+[\W_]*)+")
_BLANKED_ROW = re.compile(r"(?i)(?:[I ]*[XYZ][IXYZ ]*| *[1-3][1-3 ]*)")
_FRAME = re.compile(r"^\s*[\[(\"'|]|[\])\"'|][,;]?\s*$")
_QUOTED = re.compile(r"(?i)(?<![^\s,\[(])([\"'])([XYZ ]*)\1(?![^\s,\])])")
_TO_SHAPE = str.maketrans(dict.fromkeys("0123IXYZixyz_.", "x"))
_EMPTY_ENTRY = re.compile(r"[\w\"'] *(?:, *,|\t\t)\s*[\w\"']|\[ *,")


def marks_filled(lines: list[Line]) -> list[Line]:
    """The lines with I or 0 in place of each dash, dot or star that stands for one."""
    for line in lines:
        if line.text.lstrip().startswith(("[", "(")) and (gap := _EMPTY_ENTRY.search(line.text)):
            raise line.error(gap.start() + 1, "an entry is missing here.")
    lines = _within_quotes(lines)
    whole = "".join(line.text for line in lines)
    is_mixed = any(each in whole for each in "01") and any(each in whole for each in "XYZxyz")
    if not (is_mixed or any(mark in whole for mark in f"._*-{_DOTS}")):
        return lines
    of_letters = [line for line in lines if _OF_LETTERS.fullmatch(line.text)]
    has_letters = any(re.search("[XYZxyz]", line.text) for line in of_letters)
    rows = of_letters if has_letters else [ln for ln in lines if _OF_BITS.fullmatch(ln.text)]
    texts = [row.text for row in rows]
    if has_letters and all(map(_FIRST_DASH.match, texts)) and _dash_is_identity(texts):
        raise rows[0].error(
            texts[0].index("-"), "a dash could be a sign or an I here. Write I or _."
        )
    filled = dict(zip(map(id, rows), (_letters if has_letters else _bits)(texts), strict=True))
    return [replace(line, text=filled.get(id(line), line.text)) for line in lines]


def _within_quotes(lines: list[Line]) -> list[Line]:
    """The lines of a program's list, with I for each empty string and each placed blank."""
    listed = [line.text for line in lines if "'" in line.text or '"' in line.text]
    strings = [match[2] for text in listed for match in _QUOTED.finditer(text)]
    if not any(map(str.strip, strings)):
        return lines
    is_set_out = len({*map(len, strings)}) == 1 and len({*map(_shape, strings)}) > 1

    def filled(match: re.Match[str]) -> str:
        return f'"{match[2].replace(" ", "I") if is_set_out else match[2].strip() or "I"}"'

    in_list = (re.match(r"\s*[\[('\"]", line.text) for line in lines)
    return [
        replace(line, text=_QUOTED.sub(filled, line.text)) if is_listed else line
        for line, is_listed in zip(lines, in_list, strict=True)
    ]


def _shape(text: str) -> str:
    """The text with x for each entry, which shows where the entries are."""
    return text.translate(_TO_SHAPE)


def _is_even(texts: list[str]) -> bool:
    return len({len(re.findall(r"(?i)[IXYZ_.]", text)) for text in texts} - {0}) <= 1


def _dash_is_identity(texts: list[str]) -> bool:
    unsigned = (_SIGN.sub("", _FIRST_DASH.sub("", text)) for text in texts)
    return any("-" in text for text in unsigned) and not all(map(_JOINED.fullmatch, texts))


def _letters(texts: list[str]) -> list[str]:
    digits = {digit for digit in "01" if any(digit in text for text in texts)}
    if digits:
        is_sparse = all(_SPARSE.fullmatch(text) for text in texts)
        filled = [re.sub("[01]", "I", text) for text in texts]
        has_identity = any(re.search("[Ii_.]", text) for text in texts)
        is_mark = len(digits) == 1 and not (is_sparse or has_identity) and _is_even(filled)
        return filled if is_mark else texts
    # What stands between every two letters joins them.
    if not any(map(_MARK.search, texts)) or all(map(_JOINED.fullmatch, texts)):
        return [re.sub(f"[{_DOTS}]", " ", text) for text in texts]
    if not _dash_is_identity(texts):
        filled = [re.sub(f"[*{_DOTS}]", "I", text) for text in texts]
        # A dash in front is a sign, unless its row is too short without it.
        if _is_even(filled) or any(re.search("[Ii_.+]", text) for text in filled):
            return filled
    as_marks = [_MARK.sub("I", text) for text in texts]
    after_sign = [_MARK.sub("I", _FIRST_DASH.sub(r"\1+", text)) for text in texts]
    has_signs = any("+" in text for text in texts) or not _is_even(as_marks)
    return after_sign if has_signs else as_marks


def _bits(texts: list[str]) -> list[str]:
    alone = rf"(?<![^{_BETWEEN}])[._*\-{_DOTS}](?![^{_BETWEEN}])"
    marks = rf"{alone}|[_*{_DOTS}]"
    if not any("0" in text for text in texts):
        # In a run with no 0, a dot is no decimal point and a dash no minus sign.
        for mark in ("\\.", "-"):
            inside = re.compile(rf"{mark}{mark}|[1-3]{mark}[1-3]|[1-3]-|\.[1-3]")
            if any(mark[-1] in text and inside.search(text) for text in texts):
                marks += f"|{mark}"
    pattern = re.compile(marks)
    return [pattern.sub("0", text) if re.search(f"[._*{_DOTS}-]", text) else text for text in texts]


class Blanks(NamedTuple):
    lines: list[Line]  # with I or 0 for each
    are_meant: bool  # they can hardly be mere spacing


def blanks_filled(lines: list[Line]) -> Blanks | None:
    """The rows with their blanks filled, if they are set in columns and their gaps differ."""
    if len({_shape(line.text) for line in lines}) == 1:
        return None
    framed = (_FRAME.sub(lambda edge: " " * len(edge[0]), line.text) for line in reversed(lines))
    texts = [*itertools.takewhile(_BLANKED_ROW.fullmatch, framed)][::-1]
    whole = "".join(texts)
    is_bits, has_identity = bool(re.search("[1-3]", whole)), bool(re.search("[Ii]", whole))
    is_padded = len({*map(len, texts)}) == 1
    if (is_bits and re.search("[XYZxyz]", whole)) or (has_identity and not is_padded):
        return None
    if len({_shape(text.rstrip()) for text in texts}) < 2:
        return None
    places = {match.start() for text in texts for match in re.finditer(r"\S", text)}
    first, last = min(places), max(places)
    pitch = math.gcd(*(place - first for place in places)) or 1
    title, rows = lines[: -len(texts)], lines[-len(texts) :]
    identity = "0" if is_bits else "I"
    filled = (
        replace(row, text=text.ljust(last + 1)[first : last + 1 : pitch].replace(" ", identity))
        for row, text in zip(rows, texts, strict=True)
    )
    # Sloppy indentation leaves rows of one shape that differ from each other, or XXXX and ZZZZ.
    squeezed = {text.replace(" ", "") for text in texts}
    are_distinct = len(squeezed) == len(texts) or (is_bits and len(texts) == 2)
    shapes = {_shape(text.strip()) for text in texts}
    is_sloppy = len(shapes) == 1 and are_distinct and not is_padded
    return Blanks([*title, *filled], not (has_identity or is_sloppy))
