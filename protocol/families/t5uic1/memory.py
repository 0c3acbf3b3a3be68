"""SRAM and the data flash over the line (T5UIC1 application guide v2.3, commands 31 and 32)."""

from collections.abc import Iterator

from ...errors import TerminalError
from ...framing.by_tail import Check, wrap, wrap_in_pieces
from ...i18n import mark, tr
from ...steps import Expect, Job, Progress, Send
from ..base.features import Database
from .commands import COMMANDS, MAX_READ
from .storage import DATA_FLASH_SIZE

_WRITE_PIECE = 240
_TIMEOUT = 2.0  # a flash write takes up to 1 s


def write_frames(crc: Check | None, memory: str, address: int, data: bytes) -> Iterator[tuple[int, bytes]]:
    """Frames for "sram" or "flash", each with the count of bytes it carries."""
    write = COMMANDS[f"write_{memory}"]
    return wrap_in_pieces(
        data, _WRITE_PIECE, lambda at, piece: write(address=address + at, data=piece).body, crc
    )


def read_memory(crc: Check | None, memory: str, address: int, length: int) -> Job[bytes]:
    data, end = b"", address + length
    for at in range(address, end, MAX_READ):
        # A read at the data flash's last address is reported to go unanswered, so start one before it.
        start = at - (at == DATA_FLASH_SIZE - 1)
        asked = {"address": start, "length": min(at + MAX_READ, end) - start}
        yield Send(wrap(COMMANDS[f"read_{memory}"](**asked).body, crc))
        reply = yield Expect(
            lambda frame, asked=asked: frame.is_a(memory) and all(frame[key] == asked[key] for key in asked),
            _TIMEOUT,
            MAX_READ,
        )
        if reply is None:
            raise TerminalError(tr("The screen did not answer a read at 0x{address:04X}.", address=at))
        data += reply["data"][at - start :]
        yield Progress(len(data), length)
    return data


class DataFlash(Database):
    size, written, timeout = DATA_FLASH_SIZE, "flash_written", _TIMEOUT
    differs = mark("The read-back differs at 0x{address:04X}; check the cable and write it again.")

    def __init__(self, crc: Check | None) -> None:
        self._crc = crc

    def read(self, address: int, length: int) -> Job[bytes]:
        self.check(address, length)
        return (yield from read_memory(self._crc, "flash", address, length))

    def write_frames(self, address: int, data: bytes) -> Iterator[tuple[int, bytes]]:
        return write_frames(self._crc, "flash", address, data)
