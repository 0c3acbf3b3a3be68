"""The rows that both generations of DGUS have, and a table that gives well-known addresses a name.

T5L_DGUSII Application Development Guide v1.0, section 6.3; DGUS v2.0 Specification, section 2.2.
"""

from collections.abc import Callable
from contextlib import suppress

from ....commands.fields import Blob, Int, Repeat
from ....commands.table import Command, Frame, Table
from ....errors import InputError
from .addresses import FIRST_FREE

ADDRESS = Int("address", 2, hexadecimal=True)
WORDS = Int("words", 1, 1, 0x7D, default=1)
MAX_READ = 0x7C  # words, which leaves room for a CRC
MAX_WRITE = 240  # bytes, as DWIN's own tool sends them

WRITE = Command("write", 0x82, "Write variables", ADDRESS, Blob("data", 1, 252))
READ = Command("read", 0x83, "Read variables", ADDRESS, WORDS, reply="variables")
CURVE = Command(
    "curve",
    0x84,
    "Curve points",
    Int("channels", low=1, default=1, hexadecimal=True),
    Repeat("points", Int("point", 2), most=125),
)
VARIABLES = Command(
    "variables", 0x83, "Variables", ADDRESS, WORDS, Blob("data", size=lambda values: 2 * values["words"])
)


class NamingTable(Table):
    """Every frame is first read as the plain write or read that it is, by the row with a one-byte code.

    If a row with a longer code fits it exactly, it takes that row's name, and has the values of both.
    `remark` may give a note on a frame's body.
    """

    def __init__(self, *commands: Command, remark: Callable[[bytes], str] | None = None) -> None:
        super().__init__(*commands)
        self._plain = Table(*(command for command in commands if len(command.code) == 1))
        self._remark = remark
        self._free_from = FIRST_FREE if "write" in self else 0x10000  # no write from here up has a name

    def decode(self, body: bytes, raw: bytes, offset: int = 0) -> Frame:
        if len(body) > 3 and body[0] == 0x82 and (address := body[1] << 8 | body[2]) >= self._free_from:
            return Frame(raw, offset, WRITE, {"address": address, "data": body[3:]})  # nearly all traffic
        frame = self._plain.decode(body, raw, offset)
        for command in self.starting_with(body[0]) if body and not frame.error else ():
            if len(command.code) > 1 and body.startswith(command.code):
                with suppress(InputError):
                    values, end = command.decode(body)
                    if end == len(body):
                        return Frame(raw, offset, command, values | (frame.values or {}))
        if self._remark and (note := self._remark(body)):
            frame.notes += (note,)
        return frame
