"""DGUS II: the plain commands, and the system variables as commands of their own.

T5L_DGUSII Application Development Guide v1.0, sections 5.1 and 6.2 to 6.3.
"""

from typing import Any

from ....commands.acknowledgement import Acknowledgement
from ....commands.fields import Blob, Choice, Const, Field, Group, Int, Repeat, Values
from ....commands.table import Command
from ....errors import InputError
from ....i18n import mark, tr
from .addresses import FIRST_FREE
from .generations import remarker
from .tables import CURVE, READ, VARIABLES, WRITE, NamingTable

_LATE = mark("Late T5L kernels only, and known from one source.")
_PAGE = Int("page", 2)
_AT = Group("at", Int("x", 2, axis="x"), Int("y", 2, axis="y"))
_LEVEL, _STANDBY = Int("level", high=100, default=100), Int("standby_level", high=100, default=10)
_DATE = Int("year", high=99, default=26), Int("month", 1, 1, 12), Int("day", 1, 1, 31)
_TIME = Int("hour", high=23), Int("minute", high=59), Int("second", high=59)
_CLOCK = *_DATE, Int("weekday", high=6), *_TIME, Const(b"\0")
_VARIABLE, _COUNT = Int("variable", 2, hexadecimal=True, default=FIRST_FREE), Int("count", 2, default=2)
_STORE = Int("store_address", 3, high=0x03FFFE, hexadecimal=True), _VARIABLE, _COUNT
_EVEN = mark("Addresses and the count are in words, and must be even.")
_REGISTER = Int("bank"), Int("register", hexadecimal=True)
_OK = Const(b"OK")


class _CountOf(Int):
    """A curve channel, sent as the low byte of the address of its count."""

    def pack(self, value: Any) -> bytes:
        return bytes([1 + 2 * self.check(value)])

    def unpack(self, data: bytes, at: int) -> tuple[Any, int]:
        channel, odd = divmod(Int(self.name).unpack(data, at)[0], 2)
        return self.check(channel if odd else -1), at + 1


def _even(values: Values) -> None:
    if any(values[name] % 2 for name in ("store_address", "variable", "count")):
        raise InputError(tr(_EVEN))


def _row(name: str, code: str, title: str, *fields: Field, **more: Any) -> Command:
    return Command(name, bytes.fromhex(code), title, *fields, **more)


COMMANDS = NamingTable(
    _row("handshake", "83 000F 01", "Read the version", reply="handshake"),
    WRITE,
    READ,
    _row("show_page", "82 0084 5A01", "Show page", _PAGE, words=mark("Show page {page}")),
    _row("read_page", "83 0014 01", "Read the page number", reply="page"),
    _row("backlight", "82 0082", "Backlight level", _LEVEL),
    _row("backlight_levels", "82 0082", "Backlight levels", _LEVEL, _STANDBY),
    _row("standby", "82 0082", "Backlight and standby", _LEVEL, _STANDBY, Int("hundredths", 2, default=3000)),
    _row(
        "beep", "82 00A0 00", "Beep", Int("length", default=25), note=mark("The length is in steps of 8 ms.")
    ),
    _row(
        "play_sound",
        "82 00A0",
        "Play sound",
        Int("sound"),
        Int("count", default=1),
        Int("volume", default=0x40),
        Int("state", default=0),
    ),
    _row(
        "set_clock", "82 009C 5AA5", "Set clock", *_DATE, *_TIME, note=mark("For a screen with a clock chip.")
    ),
    _row("set_soft_clock", "82 0010", "Set the clock of a screen with no clock chip", *_CLOCK),
    _row("read_clock", "83 0010 04", "Read clock", reply="time"),
    _row("reset", "82 0004 55AA5AA5", "Restart"),
    _row("touch_off", "82 00FC 55AA5A5A", "Touch off", note=_LATE),
    _row("touch_on", "82 00FC 00000000", "Touch and drawing on", note=_LATE),
    _row("drawing_off", "82 00FC 55AA5AA5", "Drawing off", note=_LATE),
    _row(
        "touch_control",
        "82 00B0 5AA5",
        "Turn one touch control on or off",
        _PAGE,
        Int("control"),
        Int("type", default=5, hexadecimal=True),
        Choice(
            "mode",
            {0: mark("turn off"), 1: mark("turn on"), 2: mark("copy to B4"), 3: mark("replace from B4")},
            2,
        ),
    ),
    _row(
        "simulate_touch",
        "82 00D4 5AA5",
        "Simulate a touch",
        Choice(
            "action", {1: mark("press"), 2: mark("release"), 3: mark("hold"), 4: mark("click")}, 2, default=4
        ),
        _AT,
    ),
    _row("pointer", "82 00D8 5A", "Show a pointer icon", Int("library"), Int("icon", 2), _AT),
    _row(
        "curve_points",
        "82 0310 5AA5 0100",
        "Add points to a curve",
        Int("channel", high=7, default=0),
        Repeat("points", Int("point", 2), most=109, count=Int("count")),
    ),
    _row("clear_curve", "82 03", "Clear a curve", _CountOf("channel", high=7, default=0), Const(b"\0\0")),
    _row("store", "82 0008 A5", "Save variables in the NOR store", *_STORE, rule=_even, note=_EVEN),
    _row("load", "82 0008 5A", "Load variables from the NOR store", *_STORE, rule=_even, note=_EVEN),
    _row(
        "configure",
        "82 0080 5A",
        "Configure until restart",
        Int("sensitivity", default=0),
        Int("mode", default=0),
        Int("flags", hexadecimal=True, default=0x38),
    ),
    _row(
        "write_flash",
        "82 00AA 5A02",
        "Write 32 KB of variables to flash",
        Int("block", 2, high=0x7FF),
        _VARIABLE,
        Int("hold_ms", 2, default=6000),
        Const(bytes(4)),
        note=mark("A hold of under 6000 ms has left a screen unable to start."),
    ),
    _row(
        "read_flash",
        "82 00AA 5A01",
        "Read flash into variables",
        Int("slot"),
        Int("offset", 3, hexadecimal=True),
        _VARIABLE,
        _COUNT,
        Const(bytes(2)),
    ),
    _row("check_flash", "82 00E0 5A00", "Work out the CRC of flash", Int("slot"), Int("pieces", default=64)),
    CURVE,
    Command("write_registers", 0x80, "Write registers", *_REGISTER, Blob("data", 1, 250)),
    Command(
        "read_registers", 0x81, "Read registers", *_REGISTER, Int("length", 1, 1, 249), reply="registers"
    ),
    Command("write_long", 0x86, "Write double words", Blob("data", 1, 252), note=_LATE, opaque=True),
    Command("read_long", 0x87, "Read double words", Blob("data", 1, 252), note=_LATE, opaque=True),
    remark=remarker(first_generation=False),
)

REPLIES = NamingTable(
    _row(
        "handshake",
        "83 000F 01",
        "Version",
        Int("display", hexadecimal=True),
        Int("system", hexadecimal=True),
    ),
    Acknowledgement("written", 0x82, "Written", _OK),
    VARIABLES,
    _row("page", "83 0014 01", "Page", _PAGE, words=mark("Page {page}")),
    _row("time", "83 0010 04", "Time", *_CLOCK),
    Acknowledgement("registers_written", 0x80, "Registers written", _OK),
    Command(
        "registers",
        0x81,
        "Registers",
        *_REGISTER,
        Int("length"),
        Blob("data", size=lambda values: values["length"]),
    ),
    Acknowledgement("curve_written", 0x84, "Curve points taken", _OK),
    Acknowledgement("long_written", 0x86, "Double words written", Blob("data"), opaque=True),
    Command("long_values", 0x87, "Double words", Blob("data"), opaque=True),
)
