"""The thread that owns the open line. It takes one request at a time and listens in between."""

import queue
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

from PySide6.QtCore import QThread

from ....protocol.errors import DwinError, LinkError
from ....protocol.i18n import tr
from ...host.line import Line
from ..common.background import Ticket
from ..common.faults import explain

_POLL = 0.01
_DRAIN_TIME = 0.5
RETRY_EVERY = 1.0  # seconds between looks for a port that has gone

Finish = Callable[[Any, DwinError | None], None]


class Worker(QThread):
    """Only `submit` and `stop` are for other threads. Every callback runs in this one."""

    def __init__(self, lost: Callable[[DwinError], None], back: Callable[[], None]) -> None:
        super().__init__()
        self.line: Line | None = None
        self.reopen: Callable[[], Line] | None = None  # tried now and then while there is no line
        self._lost, self._back = lost, back
        self._requests: queue.SimpleQueue[tuple[Callable[[], Any], Finish]] = queue.SimpleQueue()
        self._stopping = Ticket()
        self._next_try = 0.0

    def submit(self, work: Callable[[], Any], finish: Finish) -> None:
        self._requests.put((work, finish))

    def stop(self) -> None:
        """Returns with the port closed. Cancel the requests first."""
        self._stopping.cancel()
        self.submit(lambda: None, lambda result, error: None)
        self.wait()

    def run(self) -> None:
        while not self._stopping.cancelled.is_set():
            try:
                work, finish = self._requests.get(self.line is None, RETRY_EVERY / 4)
            except queue.Empty:
                self._listen(_POLL)
                continue
            try:
                result, error = work(), None
            except Exception as problem:
                result, error = None, explain(problem)
            if isinstance(error, LinkError):
                self._listen(0)  # tells a port that has gone from one that is only full
            finish(result, error)
        self.drop()

    def need_line(self) -> Line:
        if self.line is None:
            raise LinkError(tr("No port is open; choose one in the console and press Open."))
        return self.line

    def drop(self) -> None:
        """A command just sent may still leave the wire; the rest of a long transfer is thrown away."""
        line, self.line = self.line, None
        if line:
            with suppress(Exception):  # the port is closed before anything that could fail
                line.close(discard=not line.link.has_wire or line.backlog() > _DRAIN_TIME)

    def connect_line(self, opener: Callable[[], Line], wanted: Callable[[], bool]) -> None:
        """An address that does not answer blocks for seconds, so it is opened aside and can be abandoned."""
        opening: Future[Line] = Future()

        def attempt() -> None:
            try:
                opening.set_result(opener())
            except Exception as error:
                opening.set_exception(error)

        thread = threading.Thread(target=attempt, name="open", daemon=True)
        thread.start()
        thread.join(0.2)
        while thread.is_alive() and wanted():
            thread.join(_POLL)
        if opening.done():
            self.line = opening.result()
        else:
            opening.add_done_callback(lambda late: late.exception() or late.result().link.close(True))

    def _listen(self, timeout: float) -> None:
        if self.line:
            try:
                self.line.poll(timeout)
            except Exception as error:
                self.drop()
                self._next_try = time.perf_counter() + RETRY_EVERY
                self._lost(explain(error))
        elif self.reopen and time.perf_counter() >= self._next_try:
            with suppress(Exception):  # still gone
                self.connect_line(self.reopen, self._requests.empty)
            self._next_try = time.perf_counter() + RETRY_EVERY
            if self.line:
                self._back()
