"""DGUS I: the plain commands, and the registers as commands of their own.

DGUS v2.0 Specification, sections 1.3 and 2.2; DGUS Command Demonstration, chapter 4.
"""

from ...commands.acknowledgement import Acknowledgement
from ...commands.fields import Blob, Coding, Const, Int
from ...commands.table import Command
from ...i18n import mark
from ..dgus.wire.generations import remarker
from ..dgus.wire.tables import CURVE, READ, VARIABLES, WRITE, NamingTable

_REGISTER, _PAGE = Int("register", hexadecimal=True), Int("page", 2)
_LIMITS = {
    "year": (0, 99),
    "month": (1, 12),
    "day": (1, 31),
    "weekday": (0, 7),
    "hour": (0, 23),
    "minute": (0, 59),
    "second": (0, 59),
}
_CLOCK = [Int(name, 1, *limits, coding=Coding.BCD) for name, limits in _LIMITS.items()]

COMMANDS = NamingTable(
    Command("handshake", b"\x81\x00\x01", "Read the version", reply="handshake"),
    WRITE,
    READ,
    Command("write_registers", 0x80, "Write registers", _REGISTER, Blob("data", 1, 251)),
    Command("read_registers", 0x81, "Read registers", _REGISTER, Int("length", 1, 1, 250), reply="registers"),
    Command("show_page", b"\x80\x03", "Show page", _PAGE, words=mark("Show page {page}")),
    Command("read_page", b"\x81\x03\x02", "Read the page number", reply="page"),
    Command("backlight", b"\x80\x01", "Backlight level", Int("level", high=64, default=64)),
    Command("beep", b"\x80\x02", "Beep", Int("hundredths", default=10)),
    Command("set_clock", b"\x80\x1f\x5a", "Set clock", *_CLOCK),
    Command("read_clock", b"\x81\x20\x07", "Read clock", reply="time"),
    Command("touch_off", b"\x80\x0b\x00", "Touch off"),
    Command("touch_on", b"\x80\x0b\xff", "Touch on"),
    Command("fire_key", b"\x80\x4f", "Fire the control bound to a key", Int("key", low=1, hexadecimal=True)),
    Command("clear_curves", b"\x80\xeb", "Clear the curves", Int("code", default=0x55, hexadecimal=True)),
    Command("reset", b"\x80\xee\x5a\xa5", "Restart"),
    CURVE,
    remark=remarker(first_generation=True),
)

REPLIES = NamingTable(
    Command("handshake", b"\x81\x00\x01", "Version", Int("version", hexadecimal=True)),
    VARIABLES,
    Acknowledgement("written", 0x82, "Written", Const(b"OK"), note=mark("Only with the option “ack”.")),
    Command(
        "registers",
        0x81,
        "Registers",
        _REGISTER,
        Int("length"),
        Blob("data", size=lambda values: values["length"]),
    ),
    Command("page", b"\x81\x03\x02", "Page", _PAGE, words=mark("Page {page}")),
    Command("time", b"\x81\x20\x07", "Time", *_CLOCK),
)
