"""The window as the screen that firmware talks to."""

import queue
import threading
from collections.abc import Callable

from ....protocol.commands.table import Frame
from ....protocol.errors import InputError
from ....protocol.families.base.family import Family
from ....protocol.formats.chunks import Direction
from ....protocol.i18n import tr
from ....widgets.console.lamp import State
from ...host.line import Line
from ...links.base import VIRTUAL, Link
from ...serving.server import Server
from ..common.faults import explain


class _PanelLink(Link):
    """What the panels send runs frame by frame, so it never gets mixed into a frame of the firmware's."""

    name, buffer, has_wire = VIRTUAL, 0, False

    def __init__(self, server: Server, baud: int) -> None:
        self._server, self.baud = server, baud
        self._replies: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def write(self, data: bytes) -> int:
        if not self._server.answers:
            raise InputError(
                tr("The firmware and a real screen share this line, so the window only watches.")
            )
        return len(data)  # the line decodes them, and calls `heard`

    def heard(self, direction: Direction, frame: Frame) -> None:
        if direction == "TX":
            frame.notes += (tr("Sent from this window, not by the firmware."),)
            for reply in self._server.run_aside(frame):
                self._replies.put(reply)

    def read(self, timeout: float) -> bytes:
        try:
            return self._replies.get(timeout=timeout)
        except queue.Empty:
            return b""


class Served:
    """It runs the server from now until `stop`. `heard` and `notify` are called in other threads."""

    def __init__(
        self, server: Server, heard: Callable[[float, Direction, Frame], None], notify: Callable[[str], None]
    ) -> None:
        self.server = server
        listener_before, notify_before = server.listener, server.notify

        def hear(direction: Direction, frame: Frame) -> None:
            heard(server.now().timestamp(), direction, frame)
            if listener_before:
                listener_before(direction, frame)

        def notify_both(text: str) -> None:
            notify_before(text)
            notify(text)

        server.listener, server.notify = hear, notify_both
        self._stop = threading.Event()
        self._thread = threading.Thread(target=self._serve, name="server", daemon=True)
        self._thread.start()

    def _serve(self) -> None:
        try:
            self.server.serve(self._stop)
        except Exception as error:
            self.server.notify(str(explain(error)))

    @property
    def state(self) -> State:
        if not self._thread.is_alive():
            return State.CLOSED
        return State.WAITING if self.server.end.link is None else State.SERVING

    def suits(self, family: Family) -> bool:
        return (family.model, family.options) == (self.server.family.model, self.server.family.options)

    def line(self, baud: int) -> Line:
        """For the panels' jobs."""
        link = _PanelLink(self.server, baud)
        return Line(self.server.family, link, listener=link.heard)

    def stop(self) -> None:
        """Returns with the flash saved and the port closed, which under a flood takes two seconds."""
        self._stop.set()
        self._thread.join()
