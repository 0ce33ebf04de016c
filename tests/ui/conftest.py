import gc
import threading

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QFileDialog

from dsbp_gui.ui.app.jobs import Job
from dsbp_gui.ui.app.preferences import Preferences
from dsbp_gui.ui.window import MainWindow
from tests.ui.driver import User


@pytest.fixture
def launch(qtbot, private_state):
    """Opens windows, closes them afterwards, and fails if a thread outlives them."""
    gc.disable()  # as in the application, widgets must be freed on this thread
    gc.freeze()  # so that the collection at the end looks only at this test's objects
    threads, opened = set(threading.enumerate()), []

    def open_window(recovered=None, *, early_verdict=True):
        preferences = Preferences()
        preferences.set("early_verdict", early_verdict)
        window = MainWindow(preferences, recovered)
        if not opened:  # a later window keeps the size that it restored
            window.resize(1366, 740)
        opened.append(window)
        return User(qtbot, window)

    yield open_window
    for window in list(MainWindow.open_windows):
        window.files.may_discard = window.desk.may_discard = lambda: True
        window.close()
    qtbot.waitUntil(lambda: set(threading.enumerate()) <= threads, timeout=60_000)
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    gc.unfreeze()
    gc.enable()


@pytest.fixture
def user(launch):
    return launch()


@pytest.fixture
def pick(monkeypatch):
    """Stands in for the system's file dialog: the paths that the user will choose next."""

    def choose(*paths):
        monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(paths[0]), ""))
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (list(map(str, paths)), ""))
        return paths[0]

    return choose


@pytest.fixture
def slow_jobs(monkeypatch):
    """No job is waited for, so whatever is shown in the meantime can be seen."""
    start = Job.start
    monkeypatch.setattr(Job, "start", lambda *given, patience=0: start(*given))
