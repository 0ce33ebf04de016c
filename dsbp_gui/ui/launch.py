"""The entry point of `dsbp-gui`. It imports Qt only once Qt is known to load."""

import argparse
import gc
import sys
from collections.abc import Sequence

from dsbp_gui.ui.preflight import obstacle


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="dsbp-gui", description="See how a quantum decoder thinks."
    )
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="a workspace, a lesson, a check matrix, an Hx and Hz pair, or a catalogue name",
    )
    options = parser.parse_args(arguments)
    if problem := obstacle(needs_display=True):
        print(f"dsbp-gui cannot open its window. {problem}", file=sys.stderr)
        return 1
    gc.disable()  # imports make no garbage, and from then on the application collects by timer
    from dsbp_gui.ui.application import run

    return run(options.files)


if __name__ == "__main__":
    sys.exit(main())
