"""A write that can only block, as on Windows, made into one that never does."""

import threading
from collections.abc import Callable

ROOM = 4096  # bytes, as a driver's own buffer


class Writer:
    """Takes bytes while it has room, and a thread passes them on. A failure is raised by the next call."""

    def __init__(self, write: Callable[[bytes], object]) -> None:
        self._write, self._changed = write, threading.Condition()
        self._waiting, self._busy, self._closed = b"", False, False
        self._error: Exception | None = None
        self._thread = threading.Thread(target=self._run, name="writer", daemon=True)
        self._thread.start()

    def write(self, data: bytes, wait: float) -> int:
        with self._changed:
            self._changed.wait_for(lambda: len(self._waiting) < ROOM or self._error, wait)
            if self._error:
                raise self._error
            taken = data[: ROOM - len(self._waiting)]
            self._waiting += taken
            self._changed.notify_all()
            # The caller times its silences from now, so an idle line must really have started.
            self._changed.wait_for(lambda: self._busy or not self._waiting, wait)
            return len(taken)

    def drain(self, wait: float) -> None:
        with self._changed:
            self._changed.wait_for(lambda: not (self._waiting or self._busy), wait)

    def close(self, cancel: Callable[[], object]) -> None:
        """Drop what is waiting. `cancel` ends a write that is under way."""
        with self._changed:
            self._closed, self._waiting = True, b""
            self._changed.notify_all()
        for _ in range(10):  # the write may be just about to begin
            self._thread.join(0.02)
            if self._thread.is_alive():
                cancel()

    def _run(self) -> None:
        while not self._error:
            with self._changed:
                self._changed.wait_for(lambda: self._waiting or self._closed)
                if self._closed:
                    return
                data, self._waiting, self._busy = self._waiting, b"", True
                self._changed.notify_all()
            try:
                self._write(data)
            except Exception as error:
                self._error = error
            with self._changed:
                self._busy, self._waiting = False, b"" if self._error else self._waiting
                self._changed.notify_all()
