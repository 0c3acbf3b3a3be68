"""The HMI instruction set, terminal to host (DWIN HMI guide v2.0, chapters 6 and 7)."""

from typing import Any

from ...commands.charsets import GB2312
from ...commands.fields import Blob, Coding, Const, Int, Repeat, Text, Values
from ...commands.table import Command, Table
from ...i18n import tr
from .commands import AT, DATABASE_ADDRESS, WORD

GREETING = b"OK_V"


class _Status(Blob):
    """`1.0`, panel id, baud code, flags, picture. Firmware differs, so a shorter one is accepted too."""

    def decode(self, data: bytes, at: int, values: Values) -> int:
        end = super().decode(data, at, values)
        values.update(self.parse(values[self.name]))
        return end

    @staticmethod
    def parse(status: bytes) -> Values:
        if len(status) < 6 or status[1:2] != b".":
            return {}
        # Some firmware sends the version's digits as ASCII, some as plain numbers.
        version = ".".join(chr(digit) if digit in b"0123456789" else str(digit) for digit in status[0:3:2])
        parts = {"version": version, "panel_id": status[3], "baud_code": status[4], "flags": status[5]}
        return parts | ({"picture": int.from_bytes(status[6:8])} if status[6:] else {})

    def describe(self, value: Any) -> str:
        if not (parts := self.parse(value)):
            return super().describe(value)
        return tr(
            "version {version}, panel id 0x{panel_id:02X}, baud code {baud_code}, flags 0x{flags:02X}",
            **parts,
        )


_CODE = Int("code", 2, hexadecimal=True)
_TIME = ("year", "month", "day", "weekday", "hour", "minute", "second")

REPLIES = Table(
    Command("handshake", 0x00, "Handshake reply", Const(GREETING), _Status("status")),
    Command("key", 0x71, "Key", Int("code", hexadecimal=True)),
    Command("released", 0x72, "Touch released", AT),
    Command("touched", 0x73, "Touch held", AT),
    Command("touch_code", 0x78, "Touch code", _CODE),
    Command("press_code", 0x79, "Touch code on press", _CODE),
    Command("written", 0x90, "Database written", Const(b"OK")),
    Command(
        "database",
        0x91,
        "Database contents",
        DATABASE_ADDRESS,
        Int("length", 2),
        Blob("data", size=lambda values: values["length"] or 65536),
    ),
    Command("time", b"\x9b\x5a", "Time", *(Int(name, coding=Coding.BCD) for name in _TIME)),
    Command("candidates", b"\xb0\x01", "Pinyin candidates", Int("count"), Text("text", GB2312)),
    Command("calculated", b"\xb0\x02", "Result of a calculation", Blob("data"), opaque=True),
    Command("sorted", b"\xb0\x03", "Sorted words", Repeat("words", WORD)),
    Command("buffer", 0xC2, "Buffer contents", Repeat("words", WORD)),
    Command("picture_crc", 0x7B, "Picture CRC", Blob("data"), opaque=True),
    Command("sound", 0x3F, "Sound reply", Blob("data"), opaque=True),
)

# Stored data may hold the tail, so a database reply is framed by its length.
LENGTHS = {0x91: (8, lambda start: 8 + (int.from_bytes(start[6:8]) or 65536))}
