"""The DMB19264C's 27 commands and two replies (DMB19264C manual, sections 2.2 and 3)."""

from typing import Any

from ...commands.charsets import ASCII
from ...commands.fields import Blob, Group, Int, Text, rectangle
from ...commands.gb2312_numbers import RowCellText
from ...commands.table import Command, Table
from ...framing.batches import batch_command
from ...framing.by_silence import MAX_RUN, MemoryWrite
from ...i18n import mark, tr

WIDTH, HEIGHT = 192, 64
MAX_DATA = 250
BROADCAST = 0
KEYPAD = 4, 4


def key_bit(row: int, column: int) -> int:
    """Rows are pins 1 to 4 of the keypad's connector, and columns pins 5 to 8."""
    return 1 << (4 * column + row)


def keys_in(bits: int) -> set[tuple[int, int]]:
    return {(row, column) for row in range(4) for column in range(4) if bits & key_bit(row, column)}


class _Keys(Int):
    def describe(self, value: Any) -> str:
        keys = [tr("row {row} column {column}", row=r + 1, column=c + 1) for r, c in sorted(keys_in(value))]
        return f"0x{value:04X} ({', '.join(keys) or tr('no key')})"


class _Address(Int):
    def describe(self, value: Any) -> str:
        return f"0x{value:04X}"


class _Version(Blob):
    def describe(self, value: Any) -> str:
        text = value.decode("latin-1")
        return f"“{text}”" if text.isascii() and text.isprintable() else value.hex(" ").upper()


X, Y = Int("x", high=WIDTH - 1, axis="x"), Int("y", high=HEIGHT - 1, axis="y")
AT = Group("at", X, Y)
RECT = rectangle("rect", X, Y)
ADDRESS = _Address("address", 2, default=BROADCAST, hexadecimal=True)
_LINE = AT.named("start"), AT.named("end")
_CIRCLE = AT.named("centre"), Int("radius", default=20)
_CHINESE = RowCellText("text", MAX_RUN)
_ROUNDED = mark("The area grows up and down to whole bands of 8 rows.")

# Assumed: 0x600 bytes. The manual's last address, 0x5fff, has a digit too many for this screen.
WRITE_MEMORY = MemoryWrite(0x57, 2, WIDTH * HEIGHT // 8)

COMMANDS: Table = Table(
    Command("handshake", 0x00, "Read version", reply="handshake"),
    Command(
        "text_16", 0x54, "16×16 Chinese text", AT, _CHINESE, note="Needs the 16-dot font in the terminal."
    ),
    Command(
        "text_12", 0x70, "12×12 Chinese text", AT, _CHINESE, note="Needs the 12-dot font in the terminal."
    ),
    Command("text_8", 0x53, "8×8 ASCII text", AT, Text("text", ASCII, MAX_RUN, least=1)),
    Command("point", 0x51, "Draw point", AT),
    Command("erase_point", 0x50, "Erase point", AT),
    Command("line", 0x55, "Draw line", *_LINE),
    Command("erase_line", 0x63, "Erase line", *_LINE),
    Command("circle", 0x56, "Draw circle", *_CIRCLE),
    Command("erase_circle", 0x64, "Erase circle", *_CIRCLE),
    Command("rectangle", 0x5D, "Draw rectangle", RECT),
    Command("erase_rectangle", 0x65, "Erase rectangle", RECT),
    Command("fill_area", 0x5B, "Fill area", RECT),
    Command("clear_area", 0x5A, "Clear area", RECT),
    Command("invert_area", 0x5C, "Invert area", RECT),
    Command("move_left", 0x5F, "Move left", RECT, note=_ROUNDED),
    Command("move_right", 0x5E, "Move right", RECT, note=_ROUNDED),
    Command("rotate_left", 0x62, "Rotate left", RECT, note=_ROUNDED),
    Command("rotate_right", 0x61, "Rotate right", RECT, note=_ROUNDED),
    Command("clear", 0x52, "Clear screen"),
    Command("show_picture", 0x60, "Show picture", Int("picture", high=0xAA)),
    WRITE_MEMORY,
    Command("buzzer_on", 0x59, "Buzzer on"),
    Command("buzzer_off", 0x58, "Buzzer off"),
    Command("read_keys", 0x71, "Read keys", reply="keys"),
    Command(
        "set_address",
        0x72,
        "Set address",
        _Address("address", 2, hexadecimal=True),
        note="Sent to the broadcast address, it gives every terminal on the bus the same address.",
    ),
    batch_command(lambda: COMMANDS, MAX_DATA),
)

REPLIES = Table(
    # No layout is published. One byte would not do: an echo with a glitch after it looks like that.
    Command("handshake", 0x00, "Version reply", _Version("version", 2), opaque=True),
    Command("keys", 0x71, "Keys", _Keys("keys", 2)),
)
