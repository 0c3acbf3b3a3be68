"""Reading and writing the user database over the line (DWIN HMI guide v2.0, section 6.3)."""

from ..errors import InputError, TerminalError
from ..family import Family
from ..features import Database
from ..i18n import tr
from ..jobs import Expect, Hazard, Job, Progress, Send, expect, share
from ..tailed import wrap_in_pieces
from .commands import COMMANDS
from .storage import BLOCK, DATABASE_SIZE, RANDOM_AREA, picture_slots

_READ_PIECE, _WRITE_PIECE = 4096, 240
_TIMEOUT = 3.0  # a write may have to erase a page first


class HmiDatabase(Database):
    size = DATABASE_SIZE

    def __init__(self, family: Family) -> None:
        self.family = family

    def warnings(self, address: int, length: int) -> list[str]:
        self.check(address, length)
        found = []
        if starts := range(-(-address // BLOCK) * BLOCK, min(address + length, RANDOM_AREA), BLOCK):
            problem = tr("This erases everything from 0x{first:08X} to 0x{last:08X}.")
            found.append(problem.format(first=starts[0], last=starts[-1] + BLOCK - 1))
        if address < RANDOM_AREA and address % BLOCK:
            found.append(tr("It starts inside a page: bytes there that were written before cannot change."))
        if address + length > RANDOM_AREA:
            found.append(tr("Writing the random area spoils the last 30 KB of the scratch buffer."))
        shared = picture_slots(*self.family.size, megabytes=64)
        found.append(tr("The database shares its flash with the pictures from slot {slot} up.", slot=shared))
        return found

    def read(self, address: int, length: int) -> Job[bytes]:
        self.check(address, length)
        data = bytearray()
        while len(data) < length:
            at, count = address + len(data), min(_READ_PIECE, length - len(data))
            try:
                request = self.family.encode(COMMANDS["read_database"](address=at, length=count))
            except InputError:  # address and length spell the tail, which a length of 1 never does
                count = 1
                request = self.family.encode(COMMANDS["read_database"](address=at, length=count))
            yield Send(request)
            reply = yield Expect(
                lambda frame, asked=(at, count): (
                    frame.is_a("database") and (frame["address"], frame["length"]) == asked
                ),
                _TIMEOUT,
                count,
            )
            if reply is None:
                raise TerminalError(tr("The terminal did not answer a read at 0x{address:08X}.", address=at))
            data += reply["data"]
            yield Progress(len(data), length)
        return bytes(data)

    def write(self, address: int, data: bytes) -> Job[None]:
        self.check(address, len(data))
        done = 0
        pieces = wrap_in_pieces(
            data,
            _WRITE_PIECE,
            lambda at, piece: COMMANDS["write_database"](address=address + at, data=piece).body,
        )
        for count, frame in pieces:
            yield Hazard(
                tr("The terminal confirmed the first {count} bytes; nothing was verified.", count=done)
            )
            yield Send(frame)
            if (yield expect("written", timeout=_TIMEOUT)) is None:
                raise TerminalError(
                    tr("The terminal did not answer a write at 0x{address:08X}.", address=address + done)
                )
            done += count
            yield Progress(done, 2 * len(data))
        yield Hazard(tr("All of it was written, but not verified."))
        back = yield from share(self.read(address, len(data)), len(data), len(data), 2 * len(data))
        yield Hazard()
        if back != data:
            wrong = address + next(
                i for i, (ours, theirs) in enumerate(zip(data, back, strict=True)) if ours != theirs
            )
            problem = tr(
                "The read-back differs at 0x{address:08X}; a page is erased only by writing its first byte."
            )
            raise TerminalError(problem.format(address=wrong))
