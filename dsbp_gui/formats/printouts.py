"""Matrices as other programs print them, rewritten into the plain rows that every reader takes.

Lines keep their numbers, and a cell its column wherever that is possible.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from dsbp_gui.formats.text import Line, blanked

_Rules = list[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]]]


def _rules(*pairs: tuple[str, str | Callable[[re.Match[str]], str]]) -> _Rules:
    return [(re.compile(pattern, re.IGNORECASE), new) for pattern, new in pairs]


_IS_LATEX = re.compile(
    r"\\\\\s*(?:$|\\hline)|\\begin\{|\\(?:otimes|sigma|omega)\b|_\{\d|\w\s*&\s*\w"
)
_LATEX = _rules(
    (r"(?<!\\)%.*|\\(?:caption|label)\{.*", ""),
    (r"\\begin\{(?:array|tabular)\}(?:\[\w\])?\{(?:[^{}]|\{(?:[^{}]|\{[^{}]*\})*\})*\}", ""),
    (r"\\(?:begin|end)\{[\w*]+\}(?:\[[\w!]+\])?|\\cline\{[^}]*\}", ""),
    (r"\\(?:left|right|[bB]igg?[lr]?)\s*(?:\\[{}]|\\[lr]angle|[.()\[\]|])|\\[lr]angle", ""),
    (r"\\(?:hline|hdashline|(?:top|mid|bottom)rule|centering|nonumber|q?quad|vline)\b", ""),
    (r"(?<!\\)\\[\[\](),;:! {}]|[$~]", " "),
    (r"\\(?:bar|overline)\s*\{?\s*\\omega\s*\}?|\\omega\^\{?2\}?", "w^2"),
    (r"\\omega", "w"),
    (r"\\(?:bar|overline)\s*(?:\{\s*([XZ])[^{}]*\}|([XZ]))", r"\1\2bar"),
    (r"\\sigma[_^]\{?([xyzXYZ])\}?", lambda match: match[1].upper()),
    (r"\\sigma[_^]\{?0\}?|\\(?:openone|mathbbm?\{[1I]\}|mathds\{1\}|[iI]d\b)", "I"),
    (r"\\[clvd]?dots[bc]?", "..."),
    (r"\\cdot", "·"),
    (r"\\otimes", "⊗"),
    (r"\\(?:math\w+|text(?:rm|tt|bf|sf|it)?|hat|tilde|bf|tt)\b|[{}]", ""),
    (r"^\s*(?:[A-Za-z]\w*\s*=\s*)(?=[^=]*$)", ""),
    (r"&\s*=|=\s*&", " = "),
)
_PROGRAMS = _rules(
    # Prompts with their commands, and what is said about the result.
    (r"^\s*(?:gap>|sage:|julia>|In\s*\[\d+\]|>>>?|> [A-Z]\w*\()[^\[{]*$", ""),
    (r"^\s*(?:gap>|sage:|julia>|>>>?|Out\s*\[\d+\](?://\w+)?[=:]|In\s*\[\d+\]:=?)", ""),
    (r"^\s*(?:\[\d+ rows x \d+ columns\]|dtype: \w+)\s*$|//\s*MatrixForm|\bMatrixForm(?=\[)", ""),
    (r"^(?=.*\|)(?=.*---)[\s|:-]+$", ""),
    (r"^[\w\s]+(?:\[\d*\]){2}\s*(?==)", "H "),
    (r":=", " ="),
    # GAP's field elements.
    (r"\b0\s*\*\s*Z\((?:2|4|2\^2)\)", "0"),
    (r"\*\s*(?:One\(GF\(2\)\)|Z\(2\)(?:\^0)?)", ""),
    (r"\bZ\((?:2|4|2\^2)\)\^0|\bZ\(2\)", "1"),
    (r"\bZ\((?:4|2\^2)\)", "w"),
    (r"\b(?:stim\.)?PauliString(?=\()|\b(?:Pauli|PauliList|GF2?|(?:np\.)?matrix)(?=\([\[\"'])", ""),
    (r",\s*order=2(?=\))", ""),
    (r"^\s*\[\d+,\]|\[,\d+\]", ""),
)
# Looking for these is far quicker than trying the rules on a large plain matrix.
_SIGNS_OF_A_PROGRAM = (*">(:=/", "--", "rows x", "orm[", ",]", "[,")
_GF4 = re.compile(r"(?i)(?<![\w^.$])(?:(?:w|ω|a|z2|\$\.1)(\^2|2|\s?\+\s?1|\u0304)?)(?![\w^])")
_GF4_ROW = re.compile(r"[01\s,;\[\]()|&]*")
_SHORTENED = re.compile(r"(?:^|(?<=[\s,;&\[(]))(?:\.\.\.|[⋮⋯⋱])(?=$|[\s,;&\])])")
_SINGLE_CELL = re.compile(
    r"(?i)(?<![^\s,;&\[(])[\"']?(?:[0-3]\.?0*|[ixyz]|true|false)[\"']?(?![^\s,;&\])])"
)


def plain_lines(lines: list[Line]) -> list[Line]:
    if any("&" in line.text or "\\" in line.text or "_{" in line.text for line in lines) and any(
        _IS_LATEX.search(line.text) for line in lines
    ):
        lines = list(_latex_rows(lines))
    lines = [*map(_rewritten, lines)]
    if any("{" in line.text for line in lines):  # Mathematica and C
        braces = str.maketrans("{}", "[]")
        lines = [replace(line, text=line.text.translate(braces)) for line in lines]
    lines = [line for line in lines if line.text.strip(" \t,;&")]
    _refuse_shortened(lines)
    return lines


def gf4_as_digits(lines: list[Line]) -> list[Line] | None:
    """The lines with 2 for w and 3 for w², if some rows are over GF(4)."""
    if not any(_is_gf4_row(line.text) for line in lines[:60]):
        return None

    def digit(match: re.Match[str]) -> str:
        return ("3" if match[1] else "2").ljust(len(match[0]))

    return [
        replace(line, text=_GF4.sub(digit, line.text)) if _is_gf4_row(line.text) else line
        for line in lines
    ]


def _is_gf4_row(text: str) -> bool:
    rest, count = _GF4.subn("", text)
    return bool(count and count + len(re.findall("[01]", rest)) > 1 and _GF4_ROW.fullmatch(rest))


def _rewritten(line: Line) -> Line:
    text = line.text
    if not any(sign in text for sign in _SIGNS_OF_A_PROGRAM):
        return line
    for pattern, new in _PROGRAMS:
        text = blanked(pattern, text, str(new))
    return replace(line, text=text)


def _latex_rows(lines: list[Line]) -> Iterator[Line]:
    """The rows of a LaTeX array. Each ends at a double backslash, wherever the lines end."""
    has_ends = any("\\\\" in line.text for line in lines)
    pending: Line | None = None
    for line in lines:
        parts = re.split(r"\\\\(?:\[[\w. -]+\])?", line.text)
        for place, text in enumerate(parts, 1):
            for pattern, new in _LATEX:
                text = pattern.sub(new, text)
            row = replace(line, text=text)
            meet = f"{pending.text.rstrip()[-1]}{text.lstrip()[:1]}" if pending else ""
            if pending and "&" in pending.text and "&" in meet:
                row = replace(pending, text=pending.text + text)
            elif pending:
                yield pending
            pending = row if has_ends and place == len(parts) and text.strip() else None
            if not pending:
                yield row
    if pending:
        yield pending


def _refuse_shortened(lines: list[Line]) -> None:
    """Refuses a print-out cut short with three dots. In a run of letters they are identities."""
    for place, line in enumerate(lines):
        has_dots = "..." in line.text or not line.text.isascii()
        if has_dots and (dots := _SHORTENED.search(line.text)):
            is_alone = not _SHORTENED.sub("", line.text).strip(" \t,;&")
            cells = _SINGLE_CELL.findall((lines[place - 1] if is_alone else line).text)
            if len(cells) > 1:
                raise line.error(
                    dots.start(),
                    "this print-out was shortened with '...', so entries are missing. Print it in "
                    "full, or save the matrix with numpy.savetxt.",
                )
