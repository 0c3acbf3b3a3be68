"""Work in other threads, with its results brought back to the window's."""

import threading
import time
from collections.abc import Callable, Generator
from contextlib import contextmanager
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, Qt, Signal

from ....protocol.errors import Cancelled, DwinError
from ....protocol.i18n import tr
from .faults import explain

T = TypeVar("T")
_REPORT_EVERY = 0.04  # seconds; more reports than this would swamp the window


def is_news(problem: object) -> bool:
    """Whoever cancels knows it, unless the message also says what state the terminal is left in."""
    return not isinstance(problem, Cancelled) or str(problem) != tr("Cancelled.")


class Ticket:
    """A task that is queued or running. One with a title shows in the status bar once it has progress."""

    def __init__(self, title: str = "") -> None:
        self.title, self.cancelled = title, threading.Event()

    def cancel(self) -> None:
        self.cancelled.set()

    def check(self) -> None:
        if self.cancelled.is_set():
            raise Cancelled(tr("Cancelled."))


class Throttle:
    def __init__(self) -> None:
        self._next = 0.0

    def lets_through(self, done: float, total: float) -> bool:
        now = time.perf_counter()
        if now < self._next and done != total:
            return False
        self._next = now + _REPORT_EVERY
        return True


class Background(QObject):
    """`post` may be called from any thread, the rest from the window's."""

    _posted = Signal(object)

    def __init__(self, complain: Callable[[DwinError], None]) -> None:
        super().__init__()
        self._complain = complain
        self._running: dict[Ticket, threading.Thread] = {}
        self._closed = False
        self._posted.connect(self._call, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return bool(self._running)

    def post(self, function: Callable[..., object], *arguments: object) -> None:
        if not self._closed:
            self._posted.emit(lambda: function(*arguments))

    def _call(self, function: Callable[[], object]) -> None:
        if not self._closed:
            try:
                function()
            except DwinError as error:
                self._complain(error)

    def conclude(
        self,
        result: Any,
        error: DwinError | None,
        done: Callable[[Any], None] | None,
        failed: Callable[[DwinError], None] | None,
    ) -> None:
        if error is None:
            if done:
                done(result)
        elif failed:
            failed(error)
        elif is_news(error):
            self._complain(error)

    def start(
        self,
        work: Callable[[Callable[[int, int], None]], T],
        done: Callable[[T], None] | None = None,
        failed: Callable[[DwinError], None] | None = None,
        progress: Callable[[int, int], None] | None = None,
    ) -> Ticket:
        ticket, throttle = Ticket(), Throttle()

        def show(count: int, total: int) -> None:
            if progress and not ticket.cancelled.is_set():
                progress(count, total)

        def report(count: int, total: int) -> None:
            ticket.check()
            if progress and throttle.lets_through(count, total):
                self.post(show, count, total)

        def finish(result: Any, error: DwinError | None) -> None:
            del self._running[ticket]
            self.conclude(
                result, Cancelled(tr("Cancelled.")) if ticket.cancelled.is_set() else error, done, failed
            )

        def run() -> None:
            try:
                self.post(finish, work(report), None)
            except Exception as error:
                self.post(finish, None, explain(error))

        self._running[ticket] = thread = threading.Thread(target=run, name="task", daemon=True)
        thread.start()
        return ticket

    @contextmanager
    def awaited(self) -> Generator[None]:
        earlier = set(self._running)
        yield
        while self._running.keys() - earlier and not self._closed:
            QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
            time.sleep(0.002)

    def cancel_all(self) -> None:
        for ticket in self._running:
            ticket.cancel()

    def close(self, patience: float = 1.0) -> None:
        """Cancel everything. Nothing is called back after this."""
        self._closed = True
        self.cancel_all()
        deadline = time.perf_counter() + patience
        for thread in self._running.values():
            thread.join(max(deadline - time.perf_counter(), 0))
