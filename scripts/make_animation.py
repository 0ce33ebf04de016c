"""Record the README's animation from the real window. It needs a display."""

import os
import tempfile
from pathlib import Path

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest

from dsbp_gui.ui.app.application import create_application, open_windows
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.figures.animation import write_gif

IMAGES = Path(__file__).resolve().parent.parent / "docs" / "images"


def wait(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def record(window):
    view, state, frames = window.decode.stage.views[0], window.decode.state, []

    def hold(milliseconds):
        wait(60)
        frames.append((window.grab().toImage(), milliseconds))

    def step_to_the_end():
        while not state.at_end:
            QTest.keyClick(view, Qt.Key.Key_Right)
            for _ in range(4):
                hold(70)
            wait(600)
            hold(2500 if state.at_end else 600)

    hold(1500)
    step_to_the_end()
    QTest.mouseClick(view, Qt.MouseButton.RightButton, pos=view.node_position(1).toPoint())
    hold(3000)
    write_gif(frames, IMAGES / "decoding.gif")


def main():
    with tempfile.TemporaryDirectory() as state:
        os.environ["DSBP_STATE_DIR"] = state
        application = create_application()
        (window,) = open_windows(Preferences(), [])
        window.resize(1280, 680)
        wait(500)
        IMAGES.mkdir(exist_ok=True)
        record(window)
        window.close()
        application.processEvents()


if __name__ == "__main__":
    main()
