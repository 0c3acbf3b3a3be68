"""The T5UIC1 instruction set, host to screen (T5UIC1 application guide v2.3, instruction set).

Commands that the guide lacks, and layouts it leaves open, follow public clients.
"""

from typing import Any

from ...commands.charsets import GB2312
from ...commands.fields import (
    Bits,
    Blob,
    Choice,
    Colour,
    Const,
    Flag,
    Group,
    Int,
    Repeat,
    Text,
    Values,
    rectangle,
)
from ...commands.table import Command, Table
from ...errors import InputError
from ...framing.by_tail import MAX_DATA
from ...i18n import tr
from ...palette import RGB565
from .storage import DATA_FLASH_SIZE, SLOTS, SRAM_SIZE

TEXT_CELLS = [(width, 2 * width) for width in (6, 8, 10, 12, 14, 16, 20, 24, 28, 32)]
NUMBER_CELLS = [*TEXT_CELLS, (64, 120), (44, 80)]
MAX_DIGITS = 20
MAX_QR_BYTES = 154
MAX_READ = 0xF0
OUTLINE, FILL, XOR = range(3)


class _Value(Int):
    """Up to 8 bytes, as many as the frame has left. Sent as 4 where that is enough, as clients do."""

    def __init__(self) -> None:
        super().__init__("value", 8, -(1 << 63))

    def encode(self, values: Values) -> bytes:
        signed = bool(values["signed"])
        number = self.check(values[self.name])
        if number < 0 and not signed:
            raise InputError(tr("A negative value needs “signed” to be on."))
        if signed:
            Int(self.name, 8, self.low, -self.low - 1).check(number)
        return number.to_bytes(4 if -(1 << 31) <= number < 1 << 31 else 8, signed=signed)

    def decode(self, data: bytes, at: int, values: Values) -> int:
        if not (raw := data[at : at + self.size]):
            raise self.short()
        values[self.name] = int.from_bytes(raw, signed=values["signed"])
        return at + len(raw)

    def layout(self) -> str:
        return "value:1-8"


class _Digits(Int):
    """The twelve digits of an EAN-13 number, one a byte."""

    def __init__(self) -> None:
        super().__init__("digits", 12, high=10**12 - 1, default=0)

    def pack(self, value: Any) -> bytes:
        return bytes(map(int, self.describe(self.check(value))))

    def unpack(self, data: bytes, at: int) -> tuple[Any, int]:
        digits, end = Group(self.name, *[Int(self.name, high=9)] * self.size).unpack(data, at)
        return int("".join(map(str, digits))), end

    def describe(self, value: Any) -> str:
        return f"{value:012d}"


class _Link(Blob):
    """What a QR code holds: any bytes, but nearly always an address worth reading in the log."""

    def describe(self, value: Any) -> str:
        return f"“{value.decode('utf-8', 'replace')}”"


class _Flagged(Command):
    """A row with several flags. The log gives its subject first, and only the flags that are on."""

    def describe(self, values: Values) -> str:
        *others, subject = (field for field in self.inputs if not isinstance(field, Flag))
        parts = [f"{field.label} {field.describe(values[field.name])}" for field in (subject, *others)]
        flags = [field.label for field in self.inputs if isinstance(field, Flag) and values[field.name]]
        return f"{tr(self.title)}: {', '.join(parts + flags)}"


def _few_digits(values: Values) -> None:
    if values["whole_digits"] + values["decimals"] > MAX_DIGITS:
        raise InputError(tr("A number has at most {most} digits, decimals included.", most=MAX_DIGITS))


def _whole_rows(values: Values) -> None:
    Blob("bits", unit=(values["width"] + 7) // 8).check(values["bits"], values)


def _even_place(values: Values) -> None:
    if any(coordinate % 2 for coordinate in values["at"]):
        raise InputError(tr("A barcode needs even coordinates."))


def _ascending(values: Values) -> None:
    if values["first_icon"] > values["last_icon"]:
        raise InputError(tr("The first icon of an animation must not come after the last."))


def _font(cells: list[tuple[int, int]]) -> Choice:
    return Choice("font", {number: f"{w}×{h}" for number, (w, h) in enumerate(cells)}, default=1)


def _memory(name: str, code: bytes, size: int, titles: tuple[str, str], written: str = "") -> list[Command]:
    """The write and the read of one memory."""
    address = Int("address", 2, high=size - 1, hexadecimal=True)

    def inside(values: Values) -> None:
        if values["address"] + (values.get("length") or len(values["data"])) > size:
            raise InputError(tr("It runs past the memory's last address, 0x{last:X}.", last=size - 1))

    data, length = Blob("data", 1, MAX_DATA - 3), Int("length", 1, 1, MAX_READ)
    return [
        Command(f"write_{name}", b"\x31" + code, titles[0], address, data, reply=written, rule=inside),
        Command(f"read_{name}", b"\x32" + code, titles[1], address, length, reply=name, rule=inside),
    ]


_X, _Y = Int("x", 2, axis="x"), Int("y", 2, axis="y")
AT = Group("at", _X, _Y)
RECT = rectangle("rect", _X, _Y)
COLOUR = Colour("colour", RGB565)
BACKGROUND = Colour("background", RGB565, default=0)
_COLOURS = Colour("foreground", RGB565), BACKGROUND
_SLOT = Int("slot", high=SLOTS[-1])
_LIBRARY = Int("library", high=SLOTS[-1], default=9)  # where the stock Ender-3 V2 keeps its icons
ICON = Int("icon")
_OPAQUE, _STRONG_FILTER = (Flag("opaque", True), 7), (Flag("strong_filter"), 5)
_PASTE = _OPAQUE, (Flag("restore_background"), 6), _STRONG_FILTER
_PAINT = Flag("paint_background")
_KEY = Const(b"\x5a\xa5")

COMMANDS = Table(
    Command("handshake", 0x00, "Handshake", reply="handshake"),
    Command("clear", 0x01, "Clear screen", COLOUR),
    Command(
        "points",
        0x02,
        "Draw points",
        COLOUR,
        Int("width", 1, 1, 15, default=1),
        Int("height", 1, 1, 15, default=1),
        Repeat("points", AT, most=(MAX_DATA - 4) // 4),
    ),
    Command("polyline", 0x03, "Draw line", COLOUR, Repeat("points", AT, 2, (MAX_DATA - 2) // 4)),
    Command(
        "rectangle",
        0x05,
        "Rectangle",
        Choice("style", {OUTLINE: "outline", FILL: "filled", XOR: "XOR"}, default=OUTLINE),
        COLOUR,
        RECT,
    ),
    Command(
        "bitmap",
        0x08,
        "Two-colour bitmap",
        AT,
        Int("width", 2, 1, 480, default=8),
        *_COLOURS,
        Blob("bits", 1, MAX_DATA - 10),
        note="Needs kernel 2.2. Each row is padded to whole bytes, and the top bit is leftmost.",
        rule=_whole_rows,
    ),
    Command(
        "move_area",
        0x09,
        "Move area",
        Bits(
            (Flag("fill_gap"), 7),
            (Choice("towards", {0: "left", 1: "right", 2: "up", 3: "down"}, default=0), 0),
        ),
        Int("distance", 2, default=8),
        COLOUR,
        RECT,
        note="Unless the gap is filled, what leaves on one side comes back on the other.",
    ),
    _Flagged(
        "text",
        0x11,
        "Text",
        Bits((Flag("proportional"), 7), (_PAINT, 6), (_font(TEXT_CELLS), 0)),
        *_COLOURS,
        AT,
        Text("text", GB2312, MAX_DATA - 9),
    ),
    _Flagged(
        "number",
        0x14,
        "Show number",
        Bits(
            (_PAINT, 7),
            (Flag("signed"), 6),
            (Flag("right_aligned"), 5),
            (Flag("leading_zeros"), 4),
            (_font(NUMBER_CELLS), 0),
        ),
        *_COLOURS,
        Int("whole_digits", 1, 1, MAX_DIGITS, default=5),
        Int("decimals", high=MAX_DIGITS - 1, default=0),
        AT,
        _Value(),
        note="The value is a whole number: 125 with two decimals shows as 1.25.",
        rule=_few_digits,
    ),
    Command(
        "qr_code", 0x21, "QR code", AT, Int("scale", 1, 1, 15, default=3), _Link("data", 1, MAX_QR_BYTES)
    ),
    Command("show_picture", b"\x22\x00", "Show picture", _SLOT),
    _Flagged("icons", 0x23, "Draw icons", AT, Bits(*_PASTE, (_LIBRARY, 0)), Repeat("icons", ICON, 1, 243)),
    Command(
        "sram_picture",
        0x24,
        "Draw JPEG from SRAM",
        AT,
        Bits(_OPAQUE, _STRONG_FILTER),
        Int("address", 2, high=SRAM_SIZE - 1, default=0, hexadecimal=True),
    ),
    Command("load_picture", b"\x25\x01", "Load picture into area 1", _SLOT),
    Command("copy_area", 0x26, "Copy from area 1", RECT, AT),
    _Flagged(
        "paste_area",
        0x27,
        "Paste from an off-screen area",
        Bits(*_PASTE, (Int("off_screen_area", high=1, default=1), 0)),
        RECT,
        AT,
    ),
    Command(
        "animation",
        0x28,
        "Icon animation",
        AT,
        Bits((Flag("running", True), 7), (Flag("restart", True), 6), (Int("channel", high=15, default=0), 0)),
        _LIBRARY,
        Int("first_icon"),
        Int("last_icon"),
        Int("delay", default=10),
        note="The delay is in steps of 10 ms.",
        rule=_ascending,
    ),
    Command(
        "run_animations",
        0x29,
        "Run or stop animations",
        Int("channels", 2, default=0, hexadecimal=True),
        note="Bit n runs channel n, or stops it if it is 0.",
    ),
    Command("barcode", 0x2A, "EAN-13 barcode", AT, _Digits(), note="Needs kernel 2.2.", rule=_even_place),
    Command(
        "backlight", 0x30, "Backlight", Int("level", default=255), note="Levels from 1 to 31 may flicker."
    ),
    *_memory("sram", b"\x5a", SRAM_SIZE, ("Write SRAM", "Read SRAM")),
    *_memory("flash", b"\xa5", DATA_FLASH_SIZE, ("Write data flash", "Read data flash"), "flash_written"),
    Command("store_picture", 0x33, "Store SRAM as a picture", _KEY, _SLOT, reply="picture_stored"),
    Command(
        "direction",
        0x34,
        "Set direction",
        _KEY,
        Choice("direction", {turns: f"{90 * turns}°" for turns in range(4)}, default=1),
        reply="direction_set",
        note="The Ender-3 V2 uses 90°. The setting is lost at power-off.",
    ),
    Command(
        "uart_rate",
        0x38,
        "Set the second UART's rate",
        Int("divisor", 2, 1, 0x3FF, default=0x88),
        note="The baud rate is 15667200 divided by the divisor.",
    ),
    Command("uart_send", 0x39, "Send on the second UART", Blob("data", 1, MAX_DATA)),
    Command(
        "update",
        0x3D,
        "Update display",
        note="Not in the guide; clients send it after each batch of drawing.",
    ),
)
