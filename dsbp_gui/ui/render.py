"""Drawing a workspace's Decode tab to files, with no window. `rendering` runs this."""

import argparse
import os
import sys
from pathlib import Path

from dsbp_gui.ui.app.application import create_application
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.page.document import page_html
from dsbp_gui.ui.page.recording import record, settle
from dsbp_gui.ui.window import MainWindow
from dsbp_gui.workspace.opening import open_workspace
from dsbp_gui.workspace.shared_pages import PAGE_SUFFIXES


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspace", type=Path)
    parser.add_argument("files", type=Path, nargs="+", help="any pictures, and then any page")
    parser.add_argument("--scale", type=float, default=2)
    options = parser.parse_args()
    create_application()
    window = MainWindow(Preferences())
    window.resize(1366, 768)
    window.show()
    window.session.load(open_workspace(options.workspace), None)
    settle(window)
    if refusal := window.decode.state.refusal:
        sys.exit(refusal)
    for path in options.files:
        if path.suffix in PAGE_SUFFIXES:
            page = page_html(record(window), options.workspace.read_bytes())
            path.write_bytes(page.encode(errors="replace"))
        else:
            window.decode.drawing().save(path, options.scale)
    os._exit(0)  # a window that was never seen has nothing to save, and no thread to wait for


if __name__ == "__main__":
    main()
