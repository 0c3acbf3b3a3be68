"""The DMB32240A's commands and replies (DMB32240A-01W manual, section 2.2)."""

from typing import Any

from ...commands.charsets import ASCII
from ...commands.fields import Blob, Choice, Const, Group, Int, Repeat, Text, rectangle
from ...commands.gb2312_numbers import RowCellText
from ...commands.table import Command, Table
from ...framing.batches import InnerFrame, batch_command
from ...framing.by_silence import MAX_RUN, MemoryWrite
from ...i18n import mark
from . import settings

WIDTH, HEIGHT = 320, 240
SLOTS = range(144)
MAX_DATA = 252
KEYS = 64
JP2 = mark(
    "Needs jumper JP2 ON, which fixes the line at 115200 baud with no parity; otherwise it is ignored."
)

X, Y = Int("x", 2, high=WIDTH - 1, axis="x"), Int("y", high=HEIGHT - 1, axis="y")
AT = Group("at", X, Y)
RECT = rectangle("rect", X, Y)
RADIUS = Int("radius", default=20)
DISTANCE = Int("distance", high=32, default=8)
TOP = Int("top", high=Y.high, axis="y", default=0)
BOTTOM = Int("bottom", high=Y.high, axis="y", default=Y.high)
PICTURE = Int("picture", high=SLOTS[-1])

POINTS = Repeat("points", AT, most=83)
LINES = Repeat("lines", RECT, most=41)
RECTS = Repeat("rects", RECT, most=41)
CIRCLES = Repeat("circles", Group("circle", X, Y, RADIUS), most=62)
AREAS = Repeat("areas", Group("area", *RECT.parts, DISTANCE), most=35)
CURVE_POINTS = Repeat("curve_points", Group("curve_point", X, TOP, BOTTOM, Y), most=50)
_ASCII, _CHINESE = Text("text", ASCII, MAX_RUN, least=1), RowCellText("text", MAX_RUN)

WRITE_MEMORY = MemoryWrite(0x72, 3, WIDTH * HEIGHT // 8)
POWER_ON = InnerFrame("frame", lambda: COMMANDS, MAX_DATA)

COMMANDS: Table = Table(
    Command("handshake", 0x00, "Handshake", reply="handshake"),
    Command("set_mode", 0x40, "Display mode", Choice("mode", {0: "normal", 0xFF: "inverse"}, default=0)),
    Command(
        "set_spacing",
        0x41,
        "Set character spacing",
        Int("x_spacing", high=0x7F, default=0),
        Int("y_spacing", high=0x7F, default=0),
    ),
    Command("text_16", 0x54, "16×16 Chinese text", AT, _CHINESE),
    Command("text_12", 0x6E, "12×12 Chinese text", AT, _CHINESE),
    Command("text_24", 0x6F, "24×24 Chinese text", AT, _CHINESE),
    Command("text_32", 0x55, "32×32 Chinese text", AT, _CHINESE),
    Command("text_8x12", 0x53, "8×12 ASCII text", AT, _ASCII),
    Command("text_8", 0x6D, "8×8 ASCII text", AT, _ASCII),
    Command("points", 0x51, "Draw points", POINTS),
    Command("erase_points", 0x50, "Erase points", POINTS),
    Command(
        "curve",
        0x74,
        "Curve points",
        CURVE_POINTS,
        note="Each point first erases its column from top to bottom.",
    ),
    Command("lines", 0x56, "Draw lines", LINES),
    Command("erase_lines", 0x5D, "Erase lines", LINES),
    Command("circles", 0x57, "Draw circle outlines", CIRCLES),
    Command("erase_circles", 0x68, "Erase circles", CIRCLES),
    Command("fill_discs", 0x6A, "Fill discs", CIRCLES),
    Command("clear_discs", 0x6B, "Clear discs", CIRCLES),
    Command("invert_discs", 0x6C, "Invert discs", CIRCLES),
    Command("rectangles", 0x59, "Draw rectangles", RECTS),
    Command("erase_rectangles", 0x69, "Erase rectangles", RECTS),
    Command("fill_areas", 0x5B, "Fill areas", RECTS),
    Command("clear_areas", 0x5A, "Clear areas", RECTS),
    Command("invert_areas", 0x5C, "Invert areas", RECTS),
    Command("clear", 0x52, "Clear screen"),
    Command("rotate_left", 0x60, "Rotate left", AREAS),
    Command("rotate_right", 0x61, "Rotate right", AREAS),
    Command("move_left", 0x62, "Move left", AREAS),
    Command("move_right", 0x63, "Move right", AREAS),
    Command("rotate_up", 0x64, "Rotate up", AREAS),
    Command("rotate_down", 0x65, "Rotate down", AREAS),
    Command("move_up", 0x66, "Move up", AREAS),
    Command("move_down", 0x67, "Move down", AREAS),
    Command("show_picture", 0x70, "Show picture", PICTURE),
    WRITE_MEMORY,
    Command("backlight_off", 0x5E, "Backlight off", note="Jumper JP1 ON keeps the backlight lit."),
    Command("backlight_on", 0x5F, "Backlight on"),
    Command("buzzer_off", 0x4E, "Buzzer off"),
    Command("buzzer_on", 0x4F, "Buzzer on"),
    Command("save_picture", 0xE2, "Save picture", PICTURE, note=JP2),
    Command("configure", 0xE3, "Configure", *settings.FIELDS, note=JP2),
    Command("calibrate", 0xE4, "Calibrate touch screen", note=JP2),
    Command("map_keys", 0xE5, "Set key codes", Blob("codes", KEYS, KEYS), note=JP2),
    Command("set_power_on", 0xE6, "Set power-on command", POWER_ON, note=JP2),
    batch_command(lambda: COMMANDS, MAX_DATA),
)


class _Matrix(Int):
    """KDATA0 and KDATA1. Section 3.3: bit c of the first and bit r of the second are key K(8c + r)."""

    def describe(self, value: Any) -> str:
        keys = [f"K{8 * c + r}" for c in range(8) for r in range(8) if value >> (8 + c) & value >> r & 1]
        return " ".join([f"0x{value:04X}", *keys])


REPLIES = Table(
    Command("handshake", 0x00, "Handshake reply", Const(b"OK"), Int("year"), Int("month")),
    Command("key", 0x71, "Key", Int("code", hexadecimal=True)),
    Command("raw_key", 0x71, "Raw key", _Matrix("matrix", 2)),
    Command("touched", 0x73, "Touch", AT),
    Command("raw_touch", 0x73, "Raw touch", Group("reading", Int("x", 2), Int("y", 2))),
)
