"""A pty whose far end a client opens as if it were a serial port."""

import array
import os
import re
import select
import sys

from ...protocol.errors import LinkError
from ...protocol.i18n import tr
from .base import Link

_UNSET = 50  # baud. No client chooses it, so it shows that none has chosen a rate.
_INPUT_SPEED, _OUTPUT_SPEED = 4, 5  # in what tcgetattr gives
_TCGETS2, _TERMIOS2_SPEED = 0x802C542A, 10  # Linux keeps a rate that has no name, such as 250000, here


class PtyLink(Link):
    has_wire = False
    _near = _far = -1

    def __init__(self) -> None:
        if sys.platform == "win32":
            raise LinkError(tr("Windows has no ptys; use TCP, or a serial port or a pair of virtual ones."))
        import termios
        import tty

        # The far end stays open here too, or reading would fail whenever no client has it open.
        self._near, self._far = os.openpty()
        tty.setraw(self._far)
        settings = termios.tcgetattr(self._far)
        settings[_INPUT_SPEED] = settings[_OUTPUT_SPEED] = termios.B50
        termios.tcsetattr(self._far, termios.TCSANOW, settings)
        self._rates = {
            code: int(name[1:]) for name, code in vars(termios).items() if re.fullmatch(r"B\d+", name)
        }
        os.set_blocking(self._near, False)
        self.name = os.ttyname(self._far)

    def write(self, data: bytes) -> int:
        try:
            return os.write(self._near, data)
        except BlockingIOError:
            return 0

    def read(self, timeout: float) -> bytes:
        return os.read(self._near, 16384) if select.select([self._near], [], [], timeout)[0] else b""

    def peer_baud(self) -> int | None:
        if sys.platform == "win32":
            return None
        import fcntl
        import termios

        try:
            code: int = termios.tcgetattr(self._far)[_OUTPUT_SPEED]
            rate = self._rates.get(code, code)
            if sys.platform == "linux" and code not in self._rates:
                fcntl.ioctl(self._far, _TCGETS2, settings := array.array("I", [0] * 16))
                rate = settings[_TERMIOS2_SPEED]
        except (OSError, termios.error):
            return None
        return rate if rate > _UNSET else None

    def close(self, discard: bool = False) -> None:
        if self._near >= 0:
            os.close(self._near)
            os.close(self._far)
            self._near = -1
