"""The T5UIC1 instruction set, screen to host (T5UIC1 application guide v2.3, instruction set)."""

from ...commands.fields import Blob, Const, Int, Values
from ...commands.table import Command, Table

OK = b"OK"


class _Done(Const):
    """The guide's table puts A5 before the OK and its examples do not, so both are taken."""

    def decode(self, data: bytes, at: int, values: Values) -> int:
        return super().decode(data, at + data.startswith(b"\xa5", at), values)


_ADDRESS = Int("address", 2, hexadecimal=True)
_COUNTED = Int("length"), Blob("data", size=lambda values: values["length"])

REPLIES = Table(
    Command("handshake", 0x00, "Handshake reply", Const(OK)),
    Command("flash_written", b"\x31\xa5", "Data flash written", Const(OK)),
    Command("sram", b"\x32\x5a", "SRAM contents", _ADDRESS, *_COUNTED),
    Command("flash", b"\x32\xa5", "Data flash contents", _ADDRESS, *_COUNTED),
    Command("picture_stored", 0x33, "Picture stored", _Done(OK)),
    Command("direction_set", 0x34, "Direction set", _Done(OK)),
    Command("uart_received", 0x3A, "Received on the second UART", *_COUNTED),
    Command("crc_failed", b"\xff\x01", "A frame failed its CRC"),
)

# Their data may hold the tail, so these are framed by their length byte.
LENGTHS = {0x32: (6, lambda start: 6 + start[5]), 0x3A: (3, lambda start: 3 + start[2])}
