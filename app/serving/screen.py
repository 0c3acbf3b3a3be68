"""`serve`: an emulator that firmware under test connects to, driven from the test."""

import logging
import threading
from collections import defaultdict, deque
from functools import partial

from ...protocol.commands.table import Frame
from ...protocol.errors import InputError
from ...protocol.formats.chunks import Direction
from ..disk.files import StrPath
from ..disk.log_file import LogFile
from .live_driver import LiveDriver
from .server import Server

_MAX_UNREAD = 4096  # of each command, so that a flood of one does not push out another
_log = logging.getLogger("dwin_da")


class Screen(LiveDriver):
    """It serves from a thread of its own until it is closed."""

    def __init__(self, server: Server, log: StrPath | None) -> None:
        super().__init__(server)
        self.address = server.address
        try:
            self._file = None if log is None else LogFile(log, _log.warning, server.now)
        except InputError:
            server.close()
            raise
        self._unread: dict[str, deque[Frame]] = defaultdict(partial(deque, maxlen=_MAX_UNREAD))
        self._arrived, self._stop = threading.Condition(), threading.Event()
        server.listener, server.notify = self._heard, _log.warning
        self._thread = threading.Thread(target=server.serve, args=(self._stop,), name="server", daemon=True)
        self._thread.start()

    def __enter__(self) -> "Screen":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._stop.set()
        self._thread.join()
        with self._arrived:
            self._arrived.notify_all()
        if self._file:
            self._file.close()
        self._server.emulator.flash.sync()

    def _heard(self, direction: Direction, frame: Frame) -> None:
        if self._file:
            self._file.add(direction, frame)
        super()._heard(direction, frame)
        if direction == "TX" and frame.name and frame.error is None:
            with self._arrived:
                self._unread[frame.name].append(frame)
                self._arrived.notify_all()

    def wait_for(self, *names: str, timeout: float | None = None) -> Frame | None:
        """The oldest unread command with one of these names, or with none given of any name."""
        wanted = [self._server.family.commands[name].name for name in names]

        def waiting() -> list[deque[Frame]]:
            return [frames for name in wanted or self._unread if (frames := self._unread[name])]

        with self._arrived:
            self._arrived.wait_for(lambda: waiting() or not self._thread.is_alive(), timeout)
            return min(waiting(), key=lambda frames: frames[0].offset).popleft() if waiting() else None
