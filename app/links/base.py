"""What the runner and the emulator server need of a connection."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from ...protocol.screen.emulator import Emulator

VIRTUAL = "virtual"
PTY_PREFIXES = "/dev/pts/", "/dev/ttys"  # Linux, macOS
Flow = Literal["off", "dsr", "dsr-inverted"]


@dataclass(frozen=True)
class PortSettings:
    port: str = VIRTUAL
    baud: int | None = None  # None: the family's own
    flow: Flow = "off"  # "dsr": send only while DSR is asserted
    dtr: bool = True
    rts: bool = True


class Link(ABC):
    """Every failure is a LinkError, and no call blocks for long."""

    name = ""
    baud = 115200
    buffer = 16 * 1024  # how many written bytes may still be waiting for the wire
    has_wire = True  # whether written bytes take time to arrive
    has_lines = False  # DSR, DTR and RTS

    @abstractmethod
    def write(self, data: bytes) -> int:
        """Returns how many bytes were taken, which is 0 after a short wait if there is no room."""

    @abstractmethod
    def read(self, timeout: float) -> bytes:
        """What has arrived, waiting up to `timeout` seconds for the first byte."""

    def set_baud(self, baud: int) -> None:
        self.baud = baud

    def peer_baud(self) -> int | None:
        """The rate that the other end has set, where that can be seen."""
        return None

    def set_lines(self, dtr: bool, rts: bool) -> None:  # noqa: B027
        """Ignored by a link without these lines."""

    def dsr(self) -> bool:
        return True

    def close(self, discard: bool = False) -> None:  # noqa: B027
        """With `discard`, bytes that are still waiting are dropped."""


class VirtualLink(Link):
    """The line's own mirror answers, so the canvas and the terminal cannot differ."""

    name, buffer, has_wire = VIRTUAL, 0, False

    def __init__(self, emulator: Emulator, baud: int) -> None:
        self.emulator, self.baud = emulator, baud

    def write(self, data: bytes) -> int:
        return len(data)  # the line feeds its mirror everything it writes

    def read(self, timeout: float) -> bytes:
        return self.emulator.next_output()
