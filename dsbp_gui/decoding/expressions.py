"""A formula with its numbers filled in, as a rule hands it to whoever prints it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Number:
    value: float
    edge: int | None = None  # whose message it is; None for a sign or a setting
    note: str = ""  # printed after it, such as "the other 40"


@dataclass(frozen=True)
class Product:
    parts: tuple["Expression", ...]


@dataclass(frozen=True)
class Sum:
    parts: tuple["Expression", ...]


@dataclass(frozen=True)
class Least:
    parts: tuple[Number, ...]
    larger: int = 0  # how many more there are, which are left out because they cannot be least


Expression = Number | Product | Sum | Least


@dataclass(frozen=True)
class Equation:
    """One line of the calculation of a check's answer.

    Attributes:
        symbol: What the line calculates, such as δ.
        expression: Its right-hand side.
        ratio: Its result, as a log-likelihood ratio Λ.
        is_difference: Whether the expression evaluates to δ = tanh(Λ/2) and not to Λ itself.
        words: For a line after the first, how it changes the answer, as the start of a sentence.
    """

    symbol: str
    expression: Expression
    ratio: float
    is_difference: bool
    words: str = ""
