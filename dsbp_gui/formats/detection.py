"""Which reader a file needs, judged by its content alone."""

import contextlib
import re
from dataclasses import replace

from dsbp_gui.errors import InputError, excerpt
from dsbp_gui.formats import alist, dense, json_codes, pauli_strings, sparse_paulis
from dsbp_gui.formats.content import Content
from dsbp_gui.formats.text import Line, blanked, content_lines, decode_text, tidy

_READABLE = (
    "Readable are Pauli strings, sparse Paulis, dense bits or digits, alist, Matrix Market, "
    "JSON, .npy, .npz and .mat."
)
_FOREIGN = {
    b"\x1f\x8b": "gzip data; unpack it first",
    **{bytes([0x80, version]): "a Python pickle, which is never loaded" for version in range(2, 6)},
    b"\x89HDF": "an HDF5 file",
    b"\x89PNG": "a picture",
    b"%PDF": "a PDF document",
}
_SECTION = re.compile(
    r"(?i)[\s\"']*(name|stabili[sz]er|logical|destabili[sz]er|gauge)s?"
    r"( generators| operators)?[\s\"':,;]*"
)
# Program text around a matrix: `Hx = np.array(`, `, dtype=uint8`, `S1:`.
_WRAPPING = re.compile(
    r"^\s*(?![hH]_?[xzXZ]\s*=)[A-Za-z_]\w*\s*=\s*(?=\[|(np\.)?array)|(np\.|numpy\.)?array(?=\()"
    r"|dtype=[\w.]+|^\s*[sSgG]_?[0-9]+\s*[:=]"
)
_NAMED_HALF = re.compile(r"\s*[hH]_?[xzXZ]\s*=(?=\s*[\[(])")
_SAMPLED_LINES = 60


def read_bytes(content: bytes) -> Content:
    # The readers that need scipy are imported late, to keep it out of the window's start-up.
    if content.startswith((b"\x93NUMPY", b"PK\x03\x04", b"PK\x05\x06")):
        from dsbp_gui.formats.numpy_files import read_npy, read_npz

        return read_npz(content) if content.startswith(b"PK") else read_npy(content)
    if content.startswith(b"MATLAB") and content[126:128] in (b"IM", b"MI"):
        from dsbp_gui.formats import matlab

        return matlab.read(content)
    for magic, description in _FOREIGN.items():
        if content.startswith(magic):
            raise InputError(f"Found {description}. {_READABLE}")
    return read_text(decode_text(content))


def read_text(raw: str) -> Content:
    if "\0" in raw:
        raise InputError(f"Found binary data of an unknown kind. {_READABLE}")
    text = tidy(raw)
    if "%%matrixmarket" in text[:10_000].lower():
        from dsbp_gui.formats import matrix_market

        return matrix_market.read(text)
    if brace := re.search(r"(?m)^[ \t]*\{\s*[\"}]", raw[:10_000]):
        # Any title is blanked, so that line numbers stay true.
        title = "\n" * raw.count("\n", 0, brace.start())
        return json_codes.read(json_codes.parse(title + raw[brace.start() :].rstrip("`\n ")))
    if re.match(r"\s*\[\s*(\[\s*)?\"", text):
        document = None
        with contextlib.suppress(InputError):  # the text readers take looser lists
            document = json_codes.parse(text)
        if document:
            return json_codes.read(document)
    return _read_lines(_stabilizer_lines(content_lines(text)))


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
    if not lines:
        raise InputError(f"Found no checks. {_READABLE}")
    if alist.matches(lines):
        return alist.read(lines)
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
            f"Line {first.number}: found {excerpt(first.text.strip())}. {_READABLE}",
            line=first.number,
        )
    content: Content = readers[rows.index(max(rows))].read(lines)
    return content
