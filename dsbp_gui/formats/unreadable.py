"""What a file is, when it is nothing that can be read."""

import itertools
import pickletools
import re
from collections.abc import Iterable

from dsbp_gui.errors import InputError

READABLE = (
    "Readable are rows of Paulis or of 0 and 1 (also as CSV or LaTeX), alist, Matrix Market, "
    "JSON, .npy, .npz, .mat, and Stim's circuits and error models."
)
_SAMPLED_OPCODES = 50
_AS_CSV = "; save the sheet as CSV"
_BY_FIRST_BYTES = {
    b"\x1f\x8b\x08": "gzip data; unpack it first",
    **{b"BZh%d" % level: "bzip2 data; unpack it first" for level in range(1, 10)},
    b"\x28\xb5\x2f\xfd": "Zstandard data; unpack it first",
    b"\x04\x22\x4d\x18": "LZ4 data; unpack it first",
    b"7z\xbc\xaf\x27\x1c": "a 7-Zip archive; unpack it first",
    b"Rar!\x1a\x07": "a RAR archive; unpack it first",
    b"\xfd7zXZ": "xz data; unpack it first",
    b"\x89HDF": "an HDF5 file",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"MATLAB 5.0": "a MATLAB file",
    b"MATLAB 7.3": "a MATLAB file",
    b"SQLite format 3": "an SQLite database",
    b"ARROW1": f"an Arrow or Feather table{_AS_CSV}",
    b"\x7fELF": "a compiled program",
    b"%PDF": "a PDF document",
    b"{\\rtf": "an RTF document; save it as plain text",
    b"\xd0\xcf\x11\xe0": f"an old Excel workbook or Word document{_AS_CSV}",
    b"PAR1": f"a Parquet table{_AS_CSV}",
}
_BY_MEMBER = {
    "xl/": f"an Excel workbook{_AS_CSV}",
    "word/": "a Word document; copy the matrix and paste it",
    "content.xml": f"an OpenDocument file{_AS_CSV}",
}
_BY_TEXT = {
    r"\A\s*<(?:\?xml|!doctype|html|table|svg)": "HTML or XML",
    r"\Aversion https://git-lfs": "a Git LFS pointer, not the file; fetch that first",
    r"^\s*OPENQASM\b": "an OpenQASM circuit, which has no detectors; write it for Stim",
    r"^\s*\(\d+,\s*\d+\)\s+[0-9.tf]|sparse (?:matrix|array) of": "scipy's print-out of a sparse "
    "matrix, which may leave entries out; write the matrix with scipy.sparse.save_npz",
    r"^\s*Columns? \d+(?: through \d+)?\s*$": "MATLAB's print-out, wrapped into blocks of "
    "columns; write the matrix with writematrix or save",
    r"^[\s\d]+\s\\$": "pandas' print-out, wrapped into blocks of columns; use to_csv",
    r"stim\.Tableau|^\+-xz-": "a Stim tableau; print the stabilizers that are measured",
    r"SparseArray\[": "Mathematica's SparseArray; apply Normal first",
    r"^\s*(?:import \w|from \w[\w.]* import|def \w+\(|#include|function \w)": "a program; run it, "
    "and save or paste the matrix that it makes",
    r"\A(?:\s*#.*\n)*\s*---\s*$"
    r"|^[\w-]+:.*\n(?:\s*\n)*\s*(?:- |[\w-]+:(?:\s|$))": "YAML; paste only the rows",
    r"\\(?:begin|documentclass|frac|atop)\b": "LaTeX that is no plain array; paste only the rows",
}


def require_known_bytes(content: bytes, readable: str = READABLE) -> None:
    """Refuses a file of another known format by name. `readable` says what can be read."""
    for magic, description in _BY_FIRST_BYTES.items():
        if content.startswith(magic):
            raise InputError(f"Found {description}. {readable}")
    if content[257:262] == b"ustar":
        raise InputError(f"Found a tar archive; unpack it first. {readable}")
    if _is_pickle(content):
        raise InputError(f"Found a Python pickle, which is never loaded. {readable}")


def _is_pickle(content: bytes) -> bool:
    """Its first two bytes could be packed bits too, so its opcodes are listed, but never run."""
    if not re.match(rb"\x80[\x02-\x05]", content):
        return False
    try:
        opcodes = list(itertools.islice(pickletools.genops(content), _SAMPLED_OPCODES))
    except ValueError:
        return False
    return len(opcodes) > 2


def require_arrays(members: Iterable[str], readable: str = READABLE) -> None:
    """Refuses, by name, a zip archive that is no `.npz`."""
    names = list(members)
    if not any(name.endswith(".npy") for name in names):
        kinds = (
            kind for start, kind in _BY_MEMBER.items() if any(n.startswith(start) for n in names)
        )
        raise InputError(
            f"Found {next(kinds, 'a zip archive with no arrays; unpack it first')}. {readable}"
        )


def named(text: str, error: InputError) -> InputError:
    """The error that names what the text is, if it is of another kind; otherwise `error`."""
    head = "\n".join(line[:300] for line in text[:200_000].split("\n") if line.strip())
    for pattern, description in _BY_TEXT.items():
        if re.search(pattern, head, re.IGNORECASE | re.MULTILINE):
            return InputError(f"Found {description}. {READABLE}")
    return error
