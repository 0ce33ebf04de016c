"""Saying why the window did not start, where there is no console to print to."""

import contextlib
import ctypes
import io
import sys
import traceback
from collections.abc import Iterator

_WARNING_ICON = 0x30


class _Unseen(io.StringIO):
    """A stand-in for the streams that Windows does not give to a program without a console."""


@contextlib.contextmanager
def explaining_without_a_console() -> Iterator[None]:
    """If the block is left by an error or an exit, show what it printed."""
    if sys.stderr is not None:
        yield
        return
    with contextlib.redirect_stdout(unseen := _Unseen()), contextlib.redirect_stderr(unseen):
        try:
            yield
        except Exception as error:
            details = "".join(traceback.format_exception(error, limit=-3))
            print(f"dsbp-gui could not start.\n\n{details}")
            show_unseen_output()
            raise SystemExit(1) from error
        except SystemExit:
            show_unseen_output()
            raise


def show_unseen_output() -> None:
    if isinstance(sys.stderr, _Unseen) and sys.stderr.getvalue():
        native_message(sys.stderr.getvalue())


def native_message(text: str) -> None:
    """Show the text in a box that needs no Qt, since Qt may be what failed."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, "dsbp-gui", _WARNING_ICON)
