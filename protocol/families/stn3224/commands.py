"""The STN3224-4KP instruction set and replies (STN3224-4KP manual, 命令详解 and 通讯协议)."""

from typing import Any

from ...commands.acknowledgement import Acknowledgement
from ...commands.charsets import ASCII, GB2312
from ...commands.fields import Bits, Blob, Choice, Coding, Colour, Flag, Group, Int, Text
from ...commands.table import Command, Table
from ...palette import RGB222

CANVAS = 1024, 512
WINDOW_STEP = 128, 64
TICK = 0.25  # seconds in one unit of `pause`
MAX_TEXT = 256  # bytes; assumed, and twice what fits across the canvas

# For each font: the height of the dot matrix it is made from, and how often that is repeated across and down.
FONTS = (
    (8, 1, 1),
    (16, 1, 1),
    (16, 2, 1),
    (16, 1, 2),
    (16, 2, 2),
    (24, 1, 1),
    (24, 1, 2),
    (24, 2, 1),
    (24, 2, 2),
)


def _number(name: str, digits: int = 2, **more: Any) -> Int:
    return Int(name, digits, coding=Coding.HEX, **more)


def _colour(name: str) -> Colour:
    return Colour(name, RGB222, coding=Coding.HEX)  # the order of the bits is assumed


def _bits(*parts: tuple[Int, int]) -> Bits:
    return Bits(*parts, size=2, coding=Coding.HEX)


def _font_label(matrix: int, across: int, down: int) -> str:
    if matrix == 8:
        return "8×8 ASCII"
    return f"{matrix // 2 * across}×{matrix * down} / {matrix * across}×{matrix * down}"


X, Y = _number("x", 3, high=CANVAS[0] - 1, axis="x"), _number("y", 3, high=CANVAS[1] - 1, axis="y")
AT = Group("at", X, Y)
COLOUR, BACKGROUND = _colour("colour"), _colour("background")
FILL = Choice(
    "fill", {0: "hollow", 1: "solid", 2: "hatched", 3: "cross-hatched"}, 2, coding=Coding.HEX, default=0
)
FILL_COLOUR = _colour("fill_colour")
DIRECTION = Choice("direction", {0: "up", 1: "down", 2: "left", 3: "right"}, default=1)
_QUADRANTS = _bits(
    (Flag("upper_right", True), 0),
    (Flag("upper_left", True), 1),
    (Flag("lower_left", True), 2),
    (Flag("lower_right", True), 3),
    (Flag("filled"), 4),
)
_TEXT_STYLE = _bits(
    (Choice("font", {i: _font_label(*font) for i, font in enumerate(FONTS)}, default=1), 0),
    (Choice("direction", {0: "right", 1: "left", 2: "up", 3: "down"}, default=0), 4),
    (Flag("transparent"), 6),
)
_CAPTION = Text("text", GB2312, MAX_TEXT)
_CAPTION.default = ""


def _management(name: str, code: bytes, title: str) -> Command:
    note = "For the vendor's management program; its layout is not published."
    return Command(name, code, title, Blob("data", most=MAX_TEXT), note=note, opaque=True)


COMMANDS = Table(
    _management("list_batches", b"3", "Read the table of batch files"),
    _management("list_pictures", b"4", "Read the table of pictures"),
    _management("download_file", b"5", "Download a file"),
    _management("erase_file", b"6", "Erase a file"),
    Command("reset", b"7", "Soft reset"),
    Command(
        "rectangle",
        b"8",
        "Draw rectangle",
        COLOUR,
        AT,
        _number("width", 3, high=CANVAS[0] - 1),
        _number("height", 3, high=CANVAS[1] - 1),
        FILL,
        FILL_COLOUR,
    ),
    Command(
        "button",
        b"9",
        "Draw 3-D button",
        COLOUR,
        AT,
        _number("width"),
        _number("height"),
        _number("font", 1, default=0),
        _CAPTION,
        note="The terminal does not draw a button's text; write it on top.",
    ),
    Command(
        "ellipse",
        b":",
        "Draw ellipse",
        COLOUR,
        _number("radius_x", default=40),
        _number("radius_y", default=20),
        AT.named("centre"),
        _QUADRANTS,
    ),
    Command(
        "circle", b";", "Draw circle", COLOUR, _number("radius", default=20), AT.named("centre"), _QUADRANTS
    ),
    Command("line", b">", "Draw line", COLOUR, AT.named("start"), AT.named("end")),
    Command("point", b"?", "Draw point", COLOUR, AT),
    Command(
        "scroll",
        b"@",
        "Scroll the window",
        _bits((DIRECTION, 6), (Int("y_steps", high=7, default=0), 3), (Int("x_steps", high=7, default=0), 0)),
        note="A step is 128 dots across or 64 dots down.",
    ),
    Command(
        "text",
        b"A",
        "Write text",
        _colour("foreground"),
        BACKGROUND,
        _TEXT_STYLE,
        AT,
        Text("text", lambda values: GB2312 if values.get("font", 1) else ASCII, MAX_TEXT),
    ),
    Command("show_picture", b"B", "Show picture", _number("picture", default=0), AT),
    Command("clear", b"C", "Clear screen", COLOUR),
    Command(
        "move_window",
        b"D",
        "Move the window",
        _bits((Int("x_steps", high=7, default=0), 0), (Int("y_steps", high=7, default=0), 4)),
        note="A step is 128 dots across or 64 dots down.",
    ),
    Command("run_batch", b"E", "Run batch file", _number("number", default=0)),
    Command(
        "pause",
        b"F",
        "Wait",
        _number("quarter_seconds", low=1, default=4),
        note="It has an effect only in a batch file.",
    ),
    _management("set_start_up", b"G", "Set the power-on parameters"),
)

REPLIES = Table(
    Command("busy", b"B", "Busy"),
    Command("error", b"E", "Error: send again"),
    Acknowledgement("done", b"O", "Done"),
)
