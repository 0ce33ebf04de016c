"""Work that must not hold up the interface thread."""

import threading
from collections.abc import Callable
from functools import partial
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from dsbp_gui.errors import Cancelled, Checkpoint, InputError

_Result = TypeVar("_Result")


class Job(QObject):
    """One piece of work at a time: starting another cancels the last, whose result is dropped."""

    _arrived = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._cancelled: threading.Event | None = None
        self._delivery: list[Callable[[], None]] = []
        self._arrived.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    @property
    def running(self) -> bool:
        return self._cancelled is not None

    def start(
        self,
        work: Callable[[Checkpoint], _Result],
        done: Callable[[_Result], None],
        refused: Callable[[str], None] | None = None,
        *,
        patience: float = 0.0,
    ) -> None:
        """Run `work` on a thread of its own, and then `done` or `refused` on this thread.

        If the work ends within `patience` seconds, that happens before this returns.
        """
        self.cancel()
        cancelled, delivery = threading.Event(), list[Callable[[], None]]()
        self._cancelled, self._delivery = cancelled, delivery

        def checkpoint() -> None:
            if cancelled.is_set():
                raise Cancelled

        def run() -> None:
            try:
                delivery.append(partial(done, work(checkpoint)))
            except Cancelled:
                return
            except Exception as error:
                expected = refused if isinstance(error, InputError) else None
                delivery.append(
                    partial(expected, str(error)) if expected else partial(_raise, error)
                )
            if not cancelled.is_set():
                self._arrived.emit()

        thread = threading.Thread(target=run, name="job")
        thread.start()
        if patience:
            thread.join(patience)
            self._deliver()

    def cancel(self) -> None:
        if self._cancelled:
            self._cancelled.set()
        self._cancelled, self._delivery = None, []

    def _deliver(self) -> None:
        if self._delivery:
            deliver = self._delivery.pop()
            self._cancelled = None
            deliver()


def _raise(error: Exception) -> None:
    raise error
