"""What the runner and the emulator server need of a connection."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Literal

from ...protocol.families.base.family import Family
from ...protocol.screen.emulator import Emulator

VIRTUAL = "virtual"
PTY_PREFIXES = "/dev/pts/", "/dev/ttys"  # Linux, macOS
Flow = Literal["off", "dsr", "dsr-inverted"]
Parity = Literal["none", "even", "odd", "mark", "space"]
STOP_BITS = 1, 2


@dataclass(frozen=True)
class PortSettings:
    port: str = VIRTUAL
    baud: int | None = None  # None: the family's own
    flow: Flow = "off"  # "dsr": send only while DSR is asserted
    dtr: bool = True
    rts: bool = True
    parity: Parity | None = None  # None: the family's own
    stop_bits: int = 1

    def parity_letter(self, family: Family) -> str:
        """As in "8E1", and as pyserial takes it."""
        return self.parity[0].upper() if self.parity else family.parity

    def byte_format(self, family: Family) -> str:
        return f"8{self.parity_letter(family)}{self.stop_bits}"

    def extra_bits(self, family: Family) -> int:
        """How many bits longer a byte is than with the family's own settings."""
        return (self.parity_letter(family) != "N") - (family.parity != "N") + self.stop_bits - 1


class Link(ABC):
    """Every failure is a LinkError, and no call blocks for long."""

    name = ""
    baud = 115200
    extra_bits = 0  # see PortSettings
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

    def wire_time(self, family: Family, count: int) -> float:
        baud = self.baud or family.baud
        return family.wire_time(count, baud) + count * self.extra_bits / baud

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
