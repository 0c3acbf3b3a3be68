"""Reading and writing the user database over the line (DWIN HMI guide v2.0, section 6.3)."""

from collections.abc import Iterable

from ...errors import InputError, TerminalError
from ...framing.by_tail import wrap_in_pieces
from ...i18n import mark, tr
from ...steps import Expect, Job, Progress, Send
from ..base.family import Family
from ..base.features import Database
from .commands import COMMANDS
from .storage import BLOCK, DATABASE_SIZE, RANDOM_AREA, picture_slots

_READ_PIECE, _WRITE_PIECE = 4096, 240


class HmiDatabase(Database):
    size, written = DATABASE_SIZE, "written"
    timeout = 3.0  # a write may have to erase a page first
    differs = mark(
        "The read-back differs at 0x{address:08X}; a page is erased only by writing its first byte."
    )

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
                self.timeout,
                count,
            )
            if reply is None:
                raise TerminalError(tr("The terminal did not answer a read at 0x{address:08X}.", address=at))
            data += reply["data"]
            yield Progress(len(data), length)
        return bytes(data)

    def write_frames(self, address: int, data: bytes) -> Iterable[tuple[int, bytes]]:
        write = COMMANDS["write_database"]
        return wrap_in_pieces(
            data, _WRITE_PIECE, lambda at, piece: write(address=address + at, data=piece).body
        )
