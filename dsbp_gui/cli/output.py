"""Printing: remarks after a result, and text for a code page that lacks the paper's symbols."""

import argparse
import codecs
import io
import sys
import unicodedata
from collections.abc import Iterable, Mapping
from typing import Any

from dsbp_gui.cli.options import show

_HANDLER = "dsbp-spelled-out"
_SPELLINGS = {
    "ε": "eps", "α": "alpha", "γ": "gamma", "δ": "delta", "λ": "lambda", "→": "->", "≤": "<=",
    "≥": ">=", "−": "-", "–": "-", "×": "x", "·": "*", "√": "sqrt ", "⊗": "(x)", "…": "...",
    "“": '"', "”": '"', "¹": "^1", "²": "2", "≈": "~",
}  # fmt: skip


def show_with_remarks(
    options: argparse.Namespace,
    record: Mapping[str, Any],
    lines: Iterable[str],
    remarks: Iterable[str],
) -> None:
    """Print a result and the remarks that are not empty. In JSON they are its `remarks`."""
    said = [remark for remark in remarks if remark]
    show(options, {**record, "remarks": said} if said else record, [*lines, *said])


def spell_out_missing_symbols() -> None:
    codecs.register_error(_HANDLER, _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def spelled_for_output(text: str) -> str:
    """The text as it will be printed, so that a column can be padded to the right width."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _HANDLER).decode(encoding)


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    symbol = error.object[error.start]
    bare = unicodedata.normalize("NFKD", symbol).encode("ascii", "ignore").decode()
    return _SPELLINGS.get(symbol) or bare or ascii(symbol)[1:-1], error.start + 1
