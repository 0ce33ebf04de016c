"""From a file's bytes to clean lines, and errors that point at a place in them."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from dsbp_gui.errors import InputError

MAX_BYTES = 200_000_000
_MAX_LINES = 5_000_000
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A spreadsheet's #N/A or #DIV/0! is a mistake in a row, not a comment. ``` is a Markdown fence.
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|```")
_CODE_PARAMETERS = re.compile(r"\[\[\s*([4-9]|[0-9]{2,})\s*[,;][\s0-9,;|]+\]\][\s,;]*")


@dataclass(frozen=True)
class Line:
    number: int
    text: str

    def error(self, column: int, complaint: str) -> InputError:
        """An error at a column of this line. `column` counts from 0."""
        return InputError(f"Line {self.number}, column {column + 1}: {complaint}", line=self.number)


def require_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise InputError(f"It holds {size / 1e6:,.0f} MB; the limit is {MAX_BYTES // 10**6} MB.")


@contextmanager
def naming(name: str) -> Iterator[None]:
    """Put a file's name before any complaint about it."""
    try:
        yield
    except InputError as error:
        error.args = (f"{name}: {error}",)
        raise


def read_file(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise InputError("This is a folder, not a file.")
        require_bytes(path.stat().st_size)
        with path.open("rb") as file:
            # A pipe or a device does not know its size.
            content = file.read() if path.is_file() else file.read(MAX_BYTES + 1)
        require_bytes(len(content))
    except (OSError, ValueError) as error:
        raise InputError(
            f"Cannot read {path}: {getattr(error, 'strerror', None) or error}"
        ) from error
    return content


def decode_text(content: bytes) -> str:
    """The text of a file in any usual encoding, with plain line ends.

    Matrices are ASCII, so a wrong guess at a legacy code page can only garble a comment.
    """
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), "utf-8")
    head = content[:4096]
    if encoding == "utf-8" and head.count(0) > len(head) // 4:
        encoding = "utf-16-be" if head[0::2].count(0) > head[1::2].count(0) else "utf-16-le"
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError:
        text = content.decode("cp1252" if encoding == "utf-8" else encoding, errors="replace")
    return text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def tidy(text: str) -> str:
    """The text with plain spaces, digits, quotes and minus signs for a word processor's."""
    if text.isascii():
        return text
    plain = str.maketrans("−–‘’“”", "--''\"\"", "\u200b")
    return unicodedata.normalize("NFKC", text).translate(plain)


def content_lines(text: str) -> list[Line]:
    """The lines that hold more than separators, without their comments."""
    if text.count("\n") > _MAX_LINES:
        raise InputError(f"It has more lines than the limit of {_MAX_LINES:,}.")
    lines = (
        Line(n, _COMMENT.split(line, maxsplit=1)[0]) for n, line in enumerate(text.split("\n"), 1)
    )
    return [line for line in lines if line.text.strip(" \t\f\v,;\"'")[:1] not in ("", "%")]


def without_comments(text: str) -> str:
    """The text with the same lines, each cut where its comment begins."""
    if "#" not in text and "```" not in text:  # far quicker than the pattern, on many shots
        return text
    return re.sub(f"(?:{_COMMENT.pattern}).*", "", text)


def blanked(pattern: re.Pattern[str], text: str, new: str = "") -> str:
    """`text` with `new` and spaces over each match, so that columns stay where they were."""
    return pattern.sub(lambda match: new.ljust(len(match[0])), text)


@dataclass(frozen=True)
class RowSyntax:
    """Enough of a text format to tell its rows, its mistyped rows and a title apart."""

    cell: re.Pattern[str]
    filler: re.Pattern[str]
    expected: str

    def strays(self, text: str) -> str:
        """`text` with all that belongs in a row blanked out."""
        return blanked(self.filler, blanked(self.cell, text))

    def is_row(self, text: str) -> bool:
        # A long line is judged by its start, cut where a word ends.
        head = re.sub(r"[\s,;|][^\s,;|]*$", "", text[:500]) if len(text) > 500 else text
        is_title = _CODE_PARAMETERS.fullmatch(head.lstrip())
        return bool(self.cell.search(head)) and not self.strays(head).strip() and not is_title

    def resembles_row(self, text: str, width: int) -> bool:
        text = _CODE_PARAMETERS.sub(" ", text)
        good, strays = len(self.cell.findall(text)), self.strays(text)
        bad = len(re.findall(r"[0-9]+|\S", strays)) - len(re.findall(r"[^\W\d][0-9]", strays))
        if not good:
            return False
        words = [word for word in self.filler.split(text) if word and not self.strays(word).strip()]
        _, colon, tail = text.rpartition(":")
        is_labelled_row = colon and self.is_row(tail) and len(self.cell.findall(tail)) == width
        if is_labelled_row or len(words) >= max(width - 1, 3):
            return True
        if bad <= max(1, good // 3):
            return good >= min(width / 2, 2)
        has_word = re.search(r"[^\W\d]{4}", strays)
        return not has_word and abs(good + bad - width) <= 1 and good >= 0.4 * width

    def complain(self, line: Line) -> InputError:
        stray = re.search(r"\S+", self.strays(line.text))
        column, found = (stray.start(), stray[0][:20]) if stray else (0, line.text[:20])
        return line.error(column, f"found {found!r} where {self.expected} should be.")

    def after_title(self, lines: list[Line]) -> Iterator[Line]:
        """Drop the lines above the first row, unless one of them is a row with a mistake in it."""
        if not lines:
            raise InputError("Found headings, but no checks.")
        first = next((index for index, line in enumerate(lines) if self.is_row(line.text)), 0)
        width = len(self.cell.findall(lines[first].text))
        for line in lines[:first]:
            if self.resembles_row(line.text, width):
                raise self.complain(line)
            if not self.strays(line.text).strip() and not self.cell.search(line.text):
                yield line  # an opening bracket
        yield from lines[first:]
