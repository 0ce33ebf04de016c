"""Text for a console or a file whose code page lacks the paper's symbols."""

import codecs
import io
import sys
import unicodedata

_HANDLER = "dsbp-spelled-out"
_SPELLINGS = {
    "ε": "eps", "α": "alpha", "γ": "gamma", "δ": "delta", "λ": "lambda", "→": "->", "≤": "<=",
    "≥": ">=", "−": "-", "–": "-", "×": "x", "·": "*", "√": "sqrt ", "⊗": "(x)", "…": "...",
    "“": '"', "”": '"', "¹": "^1", "²": "2", "≈": "~",
}  # fmt: skip


def spell_out_missing_symbols() -> None:
    codecs.register_error(_HANDLER, _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def spelled_for_output(text: str) -> str:
    """As it will be printed, so that a column can be padded to the right width."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, _HANDLER).decode(encoding)


def _spell(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    symbol = error.object[error.start]
    bare = unicodedata.normalize("NFKD", symbol).encode("ascii", "ignore").decode()
    return _SPELLINGS.get(symbol) or bare or ascii(symbol)[1:-1], error.start + 1
