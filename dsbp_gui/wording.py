"""Small pieces of English that every layer needs."""

import re
from collections.abc import Iterable

# Control characters, halves of surrogate pairs and non-characters: XML and UTF-8 refuse them.
_UNPRINTABLE = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def one_line(text: str) -> str:
    r"""A user's text, fit for a label, a table or a drawing.

    >>> one_line("a\x07b\n c")
    'a b c'
    """
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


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
