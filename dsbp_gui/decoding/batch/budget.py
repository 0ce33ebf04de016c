"""One allowance of memory that all threads of the process share."""

import contextlib
import threading
from collections.abc import Iterator

from dsbp_gui.codes.arrays import Mask


class Budget:
    def __init__(self, total: int) -> None:
        self.total, self._taken, self._changed = total, 0, threading.Condition()

    @contextlib.contextmanager
    def taking(self, size: int, stop: Mask) -> Iterator[bool]:
        """Wait for room; give False if stop[0] is set first. A size past the total runs alone."""
        with self._changed:
            while self._taken and self._taken + size > self.total and not stop[0]:
                self._changed.wait(0.05)
            self._taken += size
        try:
            yield not stop[0]
        finally:
            with self._changed:
                self._taken -= size
                self._changed.notify_all()
