"""A driver for a screen that runs in real time, so that a test must wait for the firmware."""

import logging
import time
from collections.abc import Callable, Generator
from contextlib import contextmanager
from dataclasses import replace

from ...protocol.analysis.animation import STEP
from ...protocol.commands.table import Frame
from ...protocol.errors import InputError
from ...protocol.families.base.screen_view import ScreenView
from ...protocol.families.base.variables import Value, kind_for
from ...protocol.formats.chunks import Direction
from ...protocol.i18n import tr
from ...protocol.log_events import LogEvent
from .driver import Driver, Stroke
from .server import Server

_log = logging.getLogger("dwin_da")


class LiveDriver(Driver):
    """Whoever makes it must pass the server's frames to `_heard`."""

    _tap_time = 0.02  # firmware that polls the touch screen gets a chance to see the finger

    def __init__(self, server: Server) -> None:
        super().__init__()
        self._server, self._core, self._family = server, server.emulator, server.family
        self._next_picture = 0.0
        server.watcher = self._watch

    def _heard(self, direction: Direction, frame: Frame) -> None:
        if self._summary.add(direction, frame):
            self._tell(frame.words())

    def _tell(self, text: str) -> None:
        _log.warning("%s", text)

    def _watch(self, event: LogEvent | None) -> None:
        if event or self._core.seconds >= self._next_picture:
            self._next_picture = self._core.seconds + STEP
            self._take_picture(event)

    @contextmanager
    def _looking(self) -> Generator[None]:
        self._server.catch_up()
        with self._server.lock:
            yield

    def _play(self, stroke: Stroke) -> None:
        self._server.play(stroke)

    def key(self, row: int, column: int, down: bool) -> None:
        self._server.key(row, column, down)

    def _wait(
        self, holds: Callable[[ScreenView], bool], timeout: float | None, miss: Callable[[], str]
    ) -> bool:
        start = time.perf_counter()
        while True:
            # Noted before the look, so that a test that was held up itself still looks once more.
            is_over = self._server.closed or (timeout is not None and time.perf_counter() - start >= timeout)
            with self._viewing() as view:
                if holds(view):
                    return True
                if is_over:
                    problem = miss()
                    break
        self._missed(f"{problem} {self.describe()}", timeout)
        return False

    def _missed(self, text: str, timeout: float | None) -> None:
        if timeout != 0:  # that is a question rather than a wait
            self._tell(text)

    def _page_number(self, page: int | str) -> int:
        names = self._running().running_project.page_names()
        numbers = [number for number, name in names.items() if page in (number, name)]
        if isinstance(page, int) and not names:
            return page
        if not numbers or page == "":
            raise InputError(tr("The project has no page {page}.", page=repr(page)))
        return numbers[0]

    def wait_for_page(self, page: int | str, timeout: float | None = None) -> bool:
        """By number or name. A page that comes and goes during the wait counts too."""
        with self._server.lock:  # without catching up first, which could already pass the page
            number = self._page_number(page)
            before = self._running().view().times_shown(number)
        return self._wait(
            lambda view: self._running().page == number or view.times_shown(number) > before,
            timeout,
            lambda: tr("Page {page} did not come.", page=page),
        )

    def wait_for_variable(
        self, address: int | str, value: Value, timeout: float | None = None, *, kind: str | None = None
    ) -> bool:
        with self._looking():
            variable = self._variable(address, kind, None, kind_for(value))
        if variable.kind == "bytes" and isinstance(value, bytes):
            variable = replace(variable, length=len(value))
        wanted = variable.decode(variable.encode(value))  # as it would be stored: a float is rounded
        problem = tr("Variable {variable} is {found}, not {value}.")
        return self._wait(
            lambda view: self._value(variable) == wanted,
            timeout,
            lambda: problem.format(
                variable=variable.label, found=repr(self._value(variable)), value=repr(value)
            ),
        )

    def wait_for_text(self, text: str, timeout: float | None = None) -> bool:
        """Until it is one of `texts`, or a part of one."""
        return self._wait(
            lambda view: any(text in shown for shown in view.texts()),
            timeout,
            lambda: tr("The text “{text}” did not come.", text=text),
        )
