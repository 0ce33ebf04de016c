"""Formulas and their numbers as rich text. A link `edge:N` says where a number came from."""

import html
import math
import re
from typing import Literal

from dsbp_gui.decoding import messages
from dsbp_gui.decoding.expressions import Equation, Expression, Least, Number, Product, Sum

Units = Literal["difference", "probability", "ratio"]


def figure(value: float) -> str:
    """A number with the digits that a reader needs.

    >>> figure(0.5), figure(-0.99999), figure(2.5e-7)
    ('0.5', '−1', '2.5e-7')
    """
    text = f"{value:.4g}" if not 0 < abs(value) < 1e-3 else f"{value:.2e}".replace("0e", "e")
    return re.sub("^-", "−", text.replace("e-0", "e-").replace("nan", "NaN").replace("inf", "∞"))


def message_text(ratio: float, units: Units) -> str:
    """A log-likelihood ratio in the chosen units, without losing the digits near ±1."""
    if not math.isfinite(ratio):  # only a recorded run has such a message
        return figure(ratio)
    if units != "difference":
        return figure(ratio if units == "ratio" else messages.chance_of_one(ratio))
    if (gap := messages.gap_to_certainty(ratio)) < 1e-4:
        return f"1−{figure(gap)}" if ratio > 0 else f"−1+{figure(gap)}"
    return figure(messages.difference(ratio))


def statement_markup(statement: str) -> str:
    """A rule's statement, with its superscripts raised."""
    return re.sub(r"\^\{(.*?)\}", r"<sup>\1</sup>", html.escape(statement))


def equation_markup(equation: Equation) -> str:
    """The right-hand side and its result, such as `(−1) × 0.98 = −0.98`."""
    result = message_text(equation.ratio, "difference" if equation.is_difference else "ratio")
    return f"{_expression(equation.expression)} = <b>{result}</b>"


def plain_text(markup: str) -> str:
    """The markup of a formula without its tags, for a terminal."""
    return html.unescape(re.sub(r"<[^>]*>", "", markup.replace("<sup>", "^")))


def edge_link(edge: int | None, markup: str) -> str:
    return markup if edge is None else f'<a href="edge:{edge}">{markup}</a>'


def _expression(expression: Expression) -> str:
    match expression:
        case Number(value, edge, note):
            text = edge_link(edge, f"({figure(value)})" if value < 0 else figure(value))
            return f"{text} <span class=muted>({html.escape(note)})</span>" if note else text
        case Product(parts):
            return " × ".join(
                f"({_expression(part)})" if isinstance(part, Sum) else _expression(part)
                for part in parts
            )
        case Sum(parts):
            return " + ".join(map(_expression, parts))
        case Least(parts, larger):
            shown = [*map(_expression, parts)]
            if larger:
                shown.append(f"{larger} larger")
            return f"min({', '.join(shown)})"
