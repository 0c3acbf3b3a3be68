"""A pty whose far end a client opens as if it were a serial port."""

import os
import select
import sys

from ...protocol.errors import LinkError
from ...protocol.i18n import tr
from .base import Link


class PtyLink(Link):
    has_wire = False
    _near = _far = -1

    def __init__(self) -> None:
        if sys.platform == "win32":
            raise LinkError(tr("Windows has no ptys; use TCP, or a serial port or a pair of virtual ones."))
        import tty

        # The far end stays open here too, or reading would fail whenever no client has it open.
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        os.set_blocking(self._near, False)
        self.name = os.ttyname(self._far)

    def write(self, data: bytes) -> int:
        try:
            return os.write(self._near, data)
        except BlockingIOError:
            return 0

    def read(self, timeout: float) -> bytes:
        return os.read(self._near, 16384) if select.select([self._near], [], [], timeout)[0] else b""

    def close(self, discard: bool = False) -> None:
        if self._near >= 0:
            os.close(self._near)
            os.close(self._far)
            self._near = -1
