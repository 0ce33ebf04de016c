"""The entry point of `dsbp-gui`. It imports Qt only once Qt is known to load."""

import argparse
import gc
import sys
from collections.abc import Sequence
from pathlib import Path

from dsbp_gui.ui.app.console import explaining_without_a_console
from dsbp_gui.ui.app.preflight import obstacle


def main(arguments: Sequence[str] | None = None) -> int:
    with explaining_without_a_console():
        parser = argparse.ArgumentParser(
            prog="dsbp-gui", description="See how a quantum decoder thinks."
        )
        parser.add_argument(
            "files",
            nargs="*",
            metavar="FILE",
            help="a workspace, a lesson, a circuit, a matrix, Hx and Hz, or a catalogue name; "
            "each gets a window",
        )
        # How `explain(…).show()` passes its shot: a temporary workspace, removed once it is read.
        parser.add_argument("--handed-over", type=Path, help=argparse.SUPPRESS)
        options = parser.parse_args(arguments)
        if complaint := obstacle(needs_display=True):
            print(f"dsbp-gui cannot open its window. {complaint}", file=sys.stderr)
            raise SystemExit(1)
        gc.disable()  # imports make no garbage, and from then on the application collects by timer
        from dsbp_gui.ui.app.application import start

        finish = start(options.files, options.handed_over)
    return finish()


if __name__ == "__main__":
    sys.exit(main())
