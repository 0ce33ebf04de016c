"""Words and numbers as people write and read them, for every layer."""

import itertools
import math
import re
from collections.abc import Iterable, Iterator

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
    """The text with a capital first letter. Unlike `str.capitalize`, it leaves the rest alone."""
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(words: Iterable[str], most: int = 4) -> str:
    """Words joined as in a sentence, and cut short if there are too many.

    >>> listing("abc"), listing("abcdefg")
    ('a, b and c', 'a, b, c and 4 more')
    """
    items = list(words)
    if len(items) > most:
        items = [*items[: most - 1], f"{len(items) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def number(text: str) -> float:
    """The number in a text, which may have a decimal comma or be a percentage."""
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


def percent(probability: float) -> str:
    """A probability as a percentage, with enough digits to tell it from 0 and from 1.

    >>> [percent(p).replace("\N{NO-BREAK SPACE}", " ") for p in (0.314, 0.0003, 0.9987, 1e-9)]
    ['31 %', '0.03 %', '99.87 %', 'under 0.001 %']
    """
    gap = 100 * min(probability, 1 - probability)
    if gap < 0.001:
        text = "under 0.001" if probability < 0.5 else "over 99.999"
    else:
        digits = max(1 - math.floor(math.log10(gap)), 0) if gap < 5 else 0
        text = f"{100 * probability:.{digits}f}"
        text = text.rstrip("0").rstrip(".") if digits else text
    return f"{text}\N{NO-BREAK SPACE}%"


def times(log_ratio: float) -> str:
    """A ratio of 1 or more, from its natural logarithm.

    >>> times(0.5), times(8), times(40)
    ('1.6', '3,000', '10¹⁷')
    """
    if log_ratio > math.log(1e6):
        return "10" + superscript(round(log_ratio / math.log(10)))
    ratio = float(f"{math.exp(log_ratio):.2g}")
    return f"{ratio:,.0f}" if ratio >= 10 else f"{ratio:g}"


def superscript(number: int) -> str:
    return str(number).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def round_stride(least: float) -> int:
    """The first of 1, 2, 5, 10, 20, … that is at least this, for the ticks of an axis."""
    strides: Iterator[int] = (d * 10**power for power in itertools.count() for d in (1, 2, 5))
    return next(stride for stride in strides if stride >= least)
