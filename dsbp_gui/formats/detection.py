"""Which reader a file needs, judged by its content alone."""

import contextlib
import re
from dataclasses import replace

from dsbp_gui.codes.limits import MAX_CHECKS, require_size
from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats import (
    alist,
    augmented,
    base_matrices,
    dense,
    grids,
    json_codes,
    numpy_files,
    pauli_strings,
    placeholders,
    printouts,
    sparse_paulis,
    unreadable,
)
from dsbp_gui.formats.content import Content, Numbers, gauge_remark, remarked
from dsbp_gui.formats.text import Line, blanked, content_lines, decode_text, tidy
from dsbp_gui.formats.unreadable import READABLE

_SECTION = re.compile(
    r"(?i)[\s\"']*(name|stabili[sz]er|logical|destabili[sz]er|gauge)s?"
    r"([ _]generators|[ _]operators|[ _]group)?[\s\"':=,;]*"
)
# Program text around a matrix: `Hx = np.array(`, `, dtype=uint8`, `S1:`.
_WRAPPING = re.compile(
    r"^\s*(?![hH]_?[xzXZ]\s*=)[A-Za-z_]\w*\s*=\s*(?=\[|(np\.)?array)|(np\.|numpy\.)?array(?=\()"
    r"|dtype=[\w.]+|^\s*[sSgGM]_?[0-9]+\s*[:=]"
)
_NAMED_HALF = re.compile(r"\s*[hH]_?[xzXZ]\s*=(?=\s*[\[(])")
_SAMPLED_LINES = 60


def read_bytes(content: bytes) -> Content:
    if numpy_files.is_numpy(content):
        read = numpy_files.read_npz if content.startswith(b"PK") else numpy_files.read_npy
        return read(content)
    # The readers that need scipy are imported late, to keep it out of the window's start-up.
    if content.startswith(b"MATLAB") and content[126:128] in (b"IM", b"MI"):
        from dsbp_gui.formats import matlab

        return matlab.read(content)
    unreadable.require_known_bytes(content)
    return read_text(decode_text(content))


def read_text(raw: str) -> Content:
    if "\0" in raw:
        raise InputError(f"Found binary data of an unknown kind. {READABLE}")
    text = tidy(raw)
    if "%%matrixmarket" in text[:10_000].lower():
        from dsbp_gui.formats import matrix_market

        return matrix_market.read(text)
    base_matrices.refuse_text(text)
    if brace := re.search(r"(?m)^[ \t]*\{\s*(?:\}|\"(?![IXYZixyz_+ -]+\"\s*[,}]))", raw[:10_000]):
        # Any title is blanked, so that line numbers stay true.
        title = "\n" * raw.count("\n", 0, brace.start())
        return json_codes.read(json_codes.parse(title + raw[brace.start() :].rstrip("`\n ")))
    if re.match(r"\s*\[\s*(\[\s*)?\"", text):
        document = None
        with contextlib.suppress(InputError):  # the text readers take looser lists
            document = json_codes.parse(text)
        if document:
            return json_codes.read(document)
    try:
        lines = content_lines(text)
        headings = (line.text for line in lines if _SECTION.fullmatch(line.text))
        content = _read_lines(_stabilizer_lines(printouts.plain_lines(lines)))
    except InputError as error:
        raise unreadable.named(text, error) from None
    return remarked(content, gauge_remark(headings))


def _stabilizer_lines(lines: list[Line]) -> list[Line]:
    kept, wanted = [], True
    for line in lines:
        if section := _SECTION.fullmatch(line.text):
            wanted = section[1].lower().startswith("stabili")
        elif wanted:
            has_wrapping = any(sign in line.text for sign in "=:(")
            text = blanked(_WRAPPING, line.text) if has_wrapping else line.text
            if half := _NAMED_HALF.match(text):
                kept.append(replace(line, text=half[0]))
                text = " " * half.end() + text[half.end() :]
            kept.append(replace(line, text=text))
    if not kept and any(_SECTION.fullmatch(line.text) for line in lines[:1]):
        # With no stabilizer section, a lone "name" was only a title.
        return _stabilizer_lines(lines[1:]) if "name" in lines[0].text.lower() else []
    return kept


def _read_lines(lines: list[Line]) -> Content:
    if found := alist.read_if_alist(lines):
        return found
    if len(lines) > 2 * MAX_CHECKS and not any("[" in line.text for line in lines):
        require_size(checks=len(lines))
    digits = printouts.gf4_as_digits(lines)
    grid = grids.without_trimmings(digits or lines)
    data = pauli_strings.without_syndrome_bits(grid.lines)
    content = _read_rows(placeholders.marks_filled(data or grid.lines))
    if isinstance(content, Numbers):
        content = replace(content, is_gf4=bool(digits), maybe_interleaved=grid.is_interleaved)
    elif data:
        content = [augmented.as_ds(content[0])]
    return remarked(content, *grid.remarks)


def _read_rows(lines: list[Line]) -> Content:
    if not lines:
        raise InputError(f"Found no checks. {READABLE}")
    sample = [line.text[:500] for line in lines[:_SAMPLED_LINES]]
    readers = (pauli_strings, sparse_paulis, dense)
    rows = [
        sum(reader.SYNTAX.is_row(line.text) for line in lines[:_SAMPLED_LINES])
        for reader in readers
    ]
    if not any(rows):
        rows = [sum(reader.SYNTAX.resembles_row(text, 2) for text in sample) for reader in readers]
    if not any(rows):
        first = lines[0]
        raise InputError(
            f"Line {first.number}: found {excerpt(first.text.strip())}. {READABLE}",
            line=first.number,
        )
    content: Content = readers[rows.index(max(rows))].read(lines)
    return content
