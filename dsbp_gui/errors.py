"""The errors that this package raises on purpose."""

from collections.abc import Callable

Checkpoint = Callable[[], None]


class InputError(ValueError):
    """Something a user gave us is wrong. The message is fit to show them as it is."""

    def __init__(self, message: str, *, line: int | None = None) -> None:
        """`line` counts from 1, in the text that was being read."""
        super().__init__(message)
        self.line = line


class Cancelled(Exception):
    """Raised by a long computation's `checkpoint` callback to abandon it."""


def never_cancel() -> None:
    """The default `checkpoint`."""


def excerpt(text: object, limit: int = 40) -> str:
    """Quote a user's text in a message, cut short if it is long."""
    shown = str(text)
    return repr(shown if len(shown) <= limit else shown[:limit] + "…")
