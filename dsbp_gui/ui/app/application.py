"""The process around the windows."""

import gc
import itertools
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from dsbp_gui.resource_files import RESOURCES
from dsbp_gui.ui.app.console import show_unseen_output
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.documents.autosave import abandoned_autosaves
from dsbp_gui.ui.window import MainWindow

_GRACE_SECONDS = 1.5
_COLLECT_MS, _FULL_COLLECTION_EVERY = 250, 400


def start(files: Sequence[str], handed_over: Path | None = None) -> Callable[[], int]:
    """Open the windows. The result runs them until the last is closed."""
    application = create_application()
    sys.excepthook = report_exception
    # Python's own handler would wait for the next event. The autosave keeps the work.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    preferences = Preferences()
    if handed_over:
        (window := MainWindow(preferences)).show()
        window.files.take_over(handed_over)
        window.decode.show_findings()
    else:
        open_windows(preferences, files)
    return partial(_run, application, preferences)


def _run(application: QApplication, preferences: Preferences) -> int:
    status = application.exec()
    preferences.flush()
    if not _threads_finish():
        # Compiling cannot be cancelled. Files are written atomically, so nothing is left broken.
        os._exit(status)
    return status


def create_application() -> QApplication:
    qInstallMessageHandler(_explain_fatal_message)
    application = QApplication(["dsbp-gui"])
    qInstallMessageHandler(None)
    application.setApplicationName("dsbp-gui")
    application.setWindowIcon(QIcon(str(RESOURCES / "icons" / "dsbp-gui.svg")))
    # With the default of 5 ms, every call into Qt could wait that long for a busy worker.
    sys.setswitchinterval(0.0002)
    _collect_garbage_on_this_thread(application)
    return application


def open_windows(preferences: Preferences, files: Sequence[str]) -> list[MainWindow]:
    """Open a window for each workspace that a killed process left unsaved, and one for `files`."""
    windows = [MainWindow(preferences, recovered) for recovered in abandoned_autosaves()]
    if files or not windows:
        windows.append(MainWindow(preferences))
    for window in windows:
        window.show()
    if files:
        windows[-1].files.open_sources(files)
    return windows


def report_exception(
    kind: type[BaseException], error: BaseException, trace: TracebackType | None
) -> None:
    details = "".join(traceback.format_exception(kind, error, trace))
    print(details, file=sys.stderr)
    active = QApplication.activeWindow()
    for window in [active] if isinstance(active, MainWindow) else MainWindow.open_windows[-1:]:
        window.report_fault(details)


def _threads_finish() -> bool:
    """Give cancelled work a moment to notice, so that the interpreter does not end under it."""
    deadline = time.monotonic() + _GRACE_SECONDS
    others = [thread for thread in threading.enumerate() if thread is not threading.main_thread()]
    for thread in others:
        thread.join(max(deadline - time.monotonic(), 0))
    return not any(thread.is_alive() for thread in others)


def _explain_fatal_message(kind: QtMsgType, _: QMessageLogContext, message: str) -> None:
    if kind != QtMsgType.QtFatalMsg:
        print(message, file=sys.stderr)
        return
    display = os.environ.get("WAYLAND_DISPLAY") or os.environ.get("DISPLAY") or "the display"
    print(
        (
            f"dsbp-gui cannot open its window: Qt could not use {display}. Check that it is "
            "running, or use the `dsbp` command, which needs none."
        ),
        file=sys.stderr,
        flush=True,
    )
    show_unseen_output()
    os._exit(1)  # Qt would abort next


def _collect_garbage_on_this_thread(application: QApplication) -> None:
    """Collect garbage from a timer, because a widget that is freed on a worker crashes Qt."""
    gc.disable()
    gc.freeze()
    ticks = itertools.count(1)
    timer = QTimer(application, interval=_COLLECT_MS)
    timer.timeout.connect(lambda: gc.collect(0 if next(ticks) % _FULL_COLLECTION_EVERY else 2))
    timer.start()
