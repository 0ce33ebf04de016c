"""Drawing a workspace's Decode tab to a file, with no window: `explain(…).save()` runs this."""

import argparse
import os
import sys
from pathlib import Path

from PySide6.QtCore import QEventLoop
from PySide6.QtWidgets import QApplication

from dsbp_gui.ui.app.application import create_application
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.window import MainWindow
from dsbp_gui.workspace.opening import open_workspace


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("workspace", type=Path)
    parser.add_argument("picture", type=Path)
    parser.add_argument("--scale", type=float, default=2)
    options = parser.parse_args()
    create_application()
    window = MainWindow(Preferences())
    window.resize(1366, 768)
    window.show()
    window.session.load(open_workspace(options.workspace), None)
    while window.is_pending():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    if refusal := window.decode.state.refusal:
        sys.exit(refusal)
    window.decode.drawing().save(options.picture, options.scale)
    os._exit(0)  # a window that was never seen has nothing to save, and no thread to wait for


if __name__ == "__main__":
    main()
