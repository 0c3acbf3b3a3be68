"""Asking a T5L what its flash holds: by its CRC (variable E0), or by reading it (variable AA).

T5L_DGUSII Application Development Guide v1.0, section 5.1. It names no algorithm for the CRC, so a result
counts only after one has matched CRC-16/MODBUS on this screen.
"""

from collections.abc import Iterable
from typing import Literal

from ....formats.crc import crc16_modbus
from ....steps import Job, Progress
from ..flash import BLOCK_SIZE, SLOT_SIZE
from ..wire import addresses as vp
from ..wire.commands import COMMANDS
from .channel import BUFFER, Channel

CRC_PIECE = 4096
BLANK = b"\xff" * CRC_PIECE
_CHECK_TIME = 5.0
_MARK = b"not read yet: 16"  # left in the variables, to see whether a read fills them
_SLOT_GROUP = 16  # kernels differ in which sixteens of slots they can read
_LAST_SURE_SLOT = 31  # the guide promises reading for slots 16 to 31


def padded(data: bytes, fill: bytes = b"\0") -> bytes:
    """Pad to a multiple of 4 KB, the unit of the screen's CRC. The rest of the last block is not sent."""
    return data + fill * (-len(data) % CRC_PIECE)


class Inspector:
    """Offsets are in bytes from the start of `slot`, and may reach into the following slots."""

    def __init__(self, channel: Channel) -> None:
        self.channel = channel
        self.gives_crc = True  # until it shows otherwise
        self._order: Literal["big", "little"] | None = None  # of the bytes of its CRC
        self._last_crc: bytes | None = None
        self._readable: dict[int, bool] = {}  # by group of slots

    # The CRC

    @property
    def crc_known(self) -> bool:
        return self.gives_crc and self._order is not None

    def crc(self, slot: int, size: int = CRC_PIECE) -> Job[bytes | None]:
        """The screen's result for the first `size` bytes of a slot, whatever its algorithm."""
        command = COMMANDS["check_flash"](slot=slot, pieces=-(-size // CRC_PIECE))
        arguments, found = command.body[5:7], None
        for _ in range(2 if self.gives_crc else 0):
            yield from self.channel.send(command)
            if (yield from self.channel.wait(command, _CHECK_TIME)) is None:
                found = None
                continue
            before, found = self._last_crc, (yield from self.channel.read(vp.FLASH_CRC + 1, 1))
            self._last_crc = found
            if before is not None and found not in (before, arguments):  # or the command may have been lost
                return found
        self.gives_crc = found is not None and (found != arguments or self.crc_known)
        return found if self.gives_crc else None

    def learn_crc(self, guesses: Iterable[tuple[int, bytes]]) -> Job[None]:
        """Try the screen's CRC on a blank slot, on slots that may start with these bytes, and on a read."""
        for slot, data in ((_LAST_SURE_SLOT, BLANK), *guesses):
            yield from self.try_crc(slot, data)
        for slot in _LAST_SURE_SLOT, _LAST_SURE_SLOT - 1:
            if self.gives_crc and not self.crc_known and (data := (yield from self.read(slot, 0, CRC_PIECE))):
                yield from self.try_crc(slot, data)

    def try_crc(self, slot: int, data: bytes) -> Job[None]:
        """If the slot does start with `data`, that shows whether the screen's CRC is the one assumed."""
        if not self.crc_known and (found := (yield from self.crc(slot))):
            expected = crc16_modbus(padded(data[:CRC_PIECE]))
            if found in (expected, expected[::-1]) and expected != expected[::-1]:
                self._order = "little" if found == expected else "big"

    def _leads_to(self, before: bytes | None, data: bytes, after: bytes | None) -> bool:
        """Whether `data` takes the CRC from one result to the next. An SD card leaves FF after a file."""
        if self._order is None or before is None or after is None:
            return False
        whole = len(data) // CRC_PIECE * CRC_PIECE
        state = crc16_modbus(data[:whole], int.from_bytes(before, self._order))
        ends = {padded(data[whole:], fill) for fill in (b"\0", b"\xff")}
        found = int.from_bytes(after, self._order).to_bytes(2, "little")
        return any(crc16_modbus(end, int.from_bytes(state, "little")) == found for end in ends)

    def _crc_up_to(self, slot: int, size: int) -> Job[bytes | None]:
        return (yield from self.crc(slot, size)) if size else b"\xff\xff"

    def _crc_matches(self, slot: int, at: int, data: bytes) -> Job[bool]:
        """The screen starts only at a slot's start, but a CRC carries on from where another one ended."""
        slot, at = slot + at // SLOT_SIZE, at % SLOT_SIZE
        before = yield from self._crc_up_to(slot, at)
        return self._leads_to(before, data, (yield from self._crc_up_to(slot, at + len(data))))

    # Reading

    def can_read(self, slot: int) -> Job[bool]:
        if slot // _SLOT_GROUP not in self._readable:
            yield from self._load(slot, 0, len(_MARK))
        return self._readable[slot // _SLOT_GROUP]

    def _load(self, slot: int, at: int, size: int) -> Job[bool]:
        """Have the screen copy up to a block of its flash into the buffer."""
        slot, channel = slot + at // SLOT_SIZE, self.channel
        group, words = slot // _SLOT_GROUP, -(-max(size, len(_MARK)) // 4) * 2
        command = COMMANDS["read_flash"](slot=slot, offset=at % SLOT_SIZE // 2, variable=BUFFER, count=words)
        for _ in range(2 if self._readable.get(group, True) else 0):
            yield from channel.write(BUFFER, _MARK)
            yield from channel.make_sure(BUFFER, _MARK)
            yield from channel.prepare(command)
            yield from channel.set_off()
            ended = (yield from channel.wait(command, _CHECK_TIME)) is not None
            if ended and _MARK[2:] != (yield from channel.read_twice(BUFFER, len(_MARK) // 2))[2:]:
                self._readable[group] = True
                return True
        self._readable.setdefault(group, False)
        return False

    def read(self, slot: int, at: int, size: int) -> Job[bytes | None]:
        """Up to a block. The line may have changed a byte of it."""
        if not (yield from self._load(slot, at, size)):
            return None
        return (yield from self.channel.read(BUFFER, -(-size // 2)))[:size]

    def start_of(self, slot: int) -> Job[bytes | None]:
        """A slot's first 64 bytes, read twice."""
        if not (yield from self._load(slot, 0, 64)):
            return None
        return (yield from self.channel.read_twice(BUFFER, 32))

    def _reads_as(self, slot: int, at: int, data: bytes) -> Job[bool | None]:
        if not (yield from self._load(slot, at, len(data))):
            return None
        return not (yield from self.channel.wrong_pieces(BUFFER, data))

    # Comparing

    def holds(self, slot: int, at: int, data: bytes) -> Job[bool | None]:
        """Whether up to a block of flash is `data`. None if the screen offers no way to tell."""
        if not self.crc_known:
            return (yield from self._reads_as(slot, at, data))
        if (yield from self._crc_matches(slot, at, data)):
            return True
        # Anything may follow a file's end in its last piece, so that piece is read.
        whole = len(data) // CRC_PIECE * CRC_PIECE
        if whole == len(data) or (whole and not (yield from self._crc_matches(slot, at, data[:whole]))):
            return False
        return bool((yield from self._reads_as(slot, at + whole, data[whole:])))

    def wrong_blocks(self, slot: int, data: bytes, label: str = "") -> Job[list[int] | None]:
        """Where the blocks start that the screen does not hold. None if it offers no way to tell."""
        wrong = []
        for start in range(0, len(data), SLOT_SIZE):
            part = data[start : start + SLOT_SIZE]
            if self.crc_known and (yield from self._crc_matches(slot, start, part)):
                continue
            for at in range(start, start + len(part), BLOCK_SIZE):
                if (same := (yield from self.holds(slot, at, data[at : at + BLOCK_SIZE]))) is None:
                    return None
                wrong += [] if same else [at]
                if label:
                    yield Progress(at, len(data), label)
        return wrong
