"""Words and numbers as people write and read them, for every layer."""

import re
from collections.abc import Iterable

from dsbp_gui.errors import InputError, excerpt

# Control characters, halves of surrogate pairs and non-characters: XML and UTF-8 refuse them.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    r"""A user's text, fit for a label, a table or a drawing.

    >>> one_line("a\x07b\n c")
    'a b c'
    """
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def capitalised(text: str) -> str:
    """Unlike `str.capitalize`, it leaves the other letters alone."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(words: Iterable[str], most: int = 4) -> str:
    """
    >>> listing("abc"), listing("abcdefg")
    ('a, b and c', 'a, b, c and 4 more')
    """
    items = list(words)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def number(text: str) -> float:
    """Also with a decimal comma, or as a percentage."""
    plain = text.strip().replace(",", ".").replace("−", "-")
    try:
        return float(plain[:-1]) / 100 if plain.endswith("%") else float(plain)
    except ValueError:
        raise InputError(f"{excerpt(text)} is not a number.") from None


def whole_number(text: str) -> int:
    digits = re.sub(r"[,\s_](?=[0-9]{3}\b)", "", text.strip())
    value = int(digits) if re.fullmatch(r"[0-9]{1,30}", digits) else number(digits)
    if not float(value).is_integer():
        raise InputError(f"{excerpt(text)} is not a whole number.")
    return int(value)
