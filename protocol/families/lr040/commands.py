"""The LR040AR/A instruction set (LR040AR/A manual, 4.1). Each code includes its 1B, since text has none."""

import re
from functools import cache
from typing import Any

from ...commands.charsets import GB2312
from ...commands.fields import Blob, Choice, Coding, Field, Flag, Group, Int, Repeat, Text, Values, rectangle
from ...commands.table import Command, Table
from ...errors import InputError
from ...i18n import mark, tr
from ...palette import Palette
from .fields import RESERVED_BLOCKS, Block, Cell, Ink, One, PageCount, Payload, Steps

ESC = b"\x1b"
SIZE = 320, 234
COLUMNS, ROWS = 40, 14
CELL_WIDTH, CELL_HEIGHT = 8, 16
TICK = 0.25  # seconds in one unit of `delay`
CURVES = 8

PAGE, PAGES, CALLABLE_PAGES = 128, 256, 128
BLOCK, BLOCKS = 128 * 1024, 128
BITMAP_PAGE = 512  # assumed
FONT_UNIT, STANDARD_FONT_UNIT = 0x200, 0x2000
MAX_GLYPH = 1536  # bytes
MAX_TEXT = 1024  # bytes in one frame; a full screen holds 560
MAX_STEPS = 1024  # of curves in one frame

MAGNIFICATIONS = {0x51: (1, 1), 0x52: (2, 1), 0x53: (1, 2), 0x54: (2, 2)}
WRITES_FLASH = "write_pages", "store_picture", "store_bitmap", "load_user_font", "load_standard_font"


def word(name: str, **more: Any) -> Int:
    return Int(name, 2, coding=Coding.LITTLE, **more)


X, Y, SHORT_Y = word("x", axis="x"), word("y", axis="y"), Int("y", coding=Coding.LITTLE, axis="y")
AT, RECT = Group("at", X, Y), rectangle("rect", X, Y)
CENTRE, RADIUS = AT.named("centre"), word("radius", default=20)
ANGLES = word("start_angle", high=360, default=0), word("end_angle", high=360, default=120)
OVERWRITE = One("overwrite")
ZOOM = Int("times_across", low=1, default=1), Int("times_down", low=1, default=1)
FONT = Int("font", high=9, default=0)
GLYPH_SIZE = Int("width", low=8, high=248, default=16), Int("height", low=1, default=16)
GLYPH = word("glyph", default=0)
_STEPS = Steps(MAX_STEPS)


class _Data(Command):
    def describe(self, values: Values) -> str:
        return tr(
            "Data: {count} bytes, and {left} to come", count=len(values["data"]), left=values["bytes_left"]
        )


# What follows a command in frames of its own. They are no rows of the table, since they cannot be sent alone.
DATA = _Data("data", b"", mark("Data"), Blob("data"), Int("bytes_left", 4))
MORE_STEPS = Command("curve_steps", b"", mark("More curve steps"), _STEPS)


def payload(command: Command | None) -> Payload | None:
    last = command.fields[-1] if command and command.fields else None
    return last if isinstance(last, Payload) else None


def glyph_fits(values: Values) -> None:
    width, height = values["width"], values["height"]
    if width % 8 or width * height // 8 > MAX_GLYPH:
        problem = tr(
            "A user font's width must be a multiple of 8, and a glyph at most {most} bytes; not {size}."
        )
        raise InputError(problem.format(most=MAX_GLYPH, size=f"{width}×{height}"))


def _bitmap_fits(values: Values) -> None:
    if values["width"] * values["height"] > BLOCK:
        problem = tr("A bitmap has at most {most} dots, not {width}×{height}.")
        raise InputError(problem.format(most=BLOCK, width=values["width"], height=values["height"]))


def _pages_fit(values: Values) -> None:
    if values["page"] + values["pages"] > PAGES:
        problem = tr("{pages} pages from page {page} reach past the last one, {last}; start earlier.")
        raise InputError(problem.format(pages=values["pages"], page=values["page"], last=PAGES - 1))


def _spares_fonts(values: Values) -> None:
    if (values["page"] + values["pages"]) * BITMAP_PAGE > BLOCK and values["block"] + 1 in RESERVED_BLOCKS:
        problem = tr("The data runs on into block {block}, which is reserved for fonts; start earlier.")
        raise InputError(problem.format(block=values["block"] + 1))


def _printable(values: Values) -> None:
    text = values["text"]
    if isinstance(text, str) and (found := re.search("[\x00-\x1f\x7f]", text)):
        problem = tr(
            "The text holds the control code {code:02X}; remove it, and move the cursor with a command."
        )
        raise InputError(problem.format(code=ord(found[0])))


def _row(name: str, code: str, title: str, *fields: Field, **more: Any) -> Command:
    return Command(name, ESC + bytes.fromhex(code), title, *fields, **more)


def _text_rows(palette: Palette) -> list[Command]:
    foreground, background = Ink("foreground", palette, 1), Ink("background", palette, 1)
    return [
        Command("text", b"", "Write text", Text("text", GB2312, MAX_TEXT, least=1), rule=_printable),
        _row("new_lines", "0D", "Carriage return and line feeds", Int("lines", default=1)),
        _row("cursor_line_end", "10", "Cursor to the end of the line"),
        _row("cursor_line_start", "11", "Cursor to the start of the line"),
        _row("cursor_first_row", "1E", "Cursor to the first row"),
        _row("cursor_last_row", "1F", "Cursor to the last row"),
        _row("cursor_down", "44", "Cursor down"),
        _row("cursor_up", "55", "Cursor up"),
        _row("cursor_left", "4C", "Cursor left"),
        _row("cursor_right", "52", "Cursor right", Int("columns", default=1)),
        _row(
            "cursor_to_cell",
            "47",
            "Cursor to column and row",
            Cell("column", high=COLUMNS - 1, default=0),
            Cell("row", high=ROWS - 1, default=0),
        ),
        _row("cursor_to", "48", "Cursor to a dot", AT),
        _row("show_cursor", "57", "Show the cursor", Flag("visible", True)),
        _row("cursor_colours", "38", "Cursor colours", foreground, background),
        _row("foreground", "43", "Set the text colour", foreground),
        _row("background", "49", "Set the colour behind text", background),
        _row("chinese_mode", "23", "Chinese text mode", note="It applies while mixed text is off."),
        _row("ascii_mode", "24", "ASCII text mode", note="It applies while mixed text is off."),
        _row("mixed_mode", "25", "Mixed Chinese and ASCII text", Flag("mixed", True)),
        _row(
            "magnify",
            "4D",
            "Magnify text",
            Choice("size", {code: f"{x}×{y}" for code, (x, y) in MAGNIFICATIONS.items()}, default=0x51),
        ),
        _row("magnify_by", "4D 55", "Magnify text freely", *ZOOM),
        _row("overwrite", "58", "Text overwrites what is behind it", OVERWRITE),
        _row("user_font_size", "26", "Set the user font's size", *GLYPH_SIZE, rule=glyph_fits),
        _row("user_glyph", "27", "Show a user font's glyph", FONT, GLYPH),
    ]


def _drawing_rows(palette: Palette) -> list[Command]:
    colour = Ink("colour", palette, 1)
    points = Repeat("points", Group("at", X, SHORT_Y), least=0, most=255, count=Int("count"))
    return [
        _row("clear", "42", "Clear screen", colour),
        _row("line", "46", "Draw line", colour, AT.named("start"), AT.named("end")),
        _row("polyline", "40", "Draw polyline", colour, points),
        _row("rectangle", "5A", "Draw rectangle", colour, RECT),
        _row("fill_area", "41", "Fill area", colour, RECT),
        _row("invert_area", "14", "Invert area", rectangle("rect", X, SHORT_Y)),
        _row(
            "aspect",
            "4E",
            "Set the aspect ratio",
            Int("aspect_x", low=1, default=1),
            Int("aspect_y", low=1, default=1),
            note="Circles and discs that follow become ellipses; their radius is the vertical one.",
        ),
        _row("circle", "59", "Draw circle", colour, CENTRE, RADIUS),
        _row("disc", "13", "Fill disc", colour, CENTRE, RADIUS),
        _row(
            "arc",
            "16",
            "Draw arc",
            colour,
            CENTRE,
            RADIUS,
            *ANGLES,
            note="Degrees go clockwise from the right.",
        ),
        _row(
            "sector",
            "17",
            "Draw sector",
            colour,
            CENTRE,
            RADIUS,
            *ANGLES,
            note="Degrees go clockwise from the right.",
        ),
        _row("flood", "2A", "Flood fill", AT, colour, Int("reserved", default=0)),
        *(_row(f"start_curve_{n}", f"3{n}", f"Start curve {n}", AT, colour) for n in range(CURVES)),
        _row(
            "curve_steps", "45", "Draw curves", _STEPS, note="A step is 16 × curve + 4 × (dy + 1) + (dx + 1)."
        ),
        _row(
            "bitmap",
            "18",
            "Show bitmap",
            AT,
            word("width"),
            word("height"),
            Payload(lambda values: values["width"] * values["height"]),
            rule=_bitmap_fits,
        ),
        _row("buffer", "61", "Buffering", Choice("state", {1: "hold commands", 2: "run them"}, default=1)),
        _row(
            "layer",
            "60",
            "Choose the layer",
            Choice("layer", {0: "front layer", 1: "back layer"}, default=1),
            note="On the front layer, bits 5 and 2 of a colour choose OR, AND, XOR or cover.",
        ),
        _row("backlight", "12", "Backlight", Int("level", high=9, default=9)),
    ]


def _counted(unit: int, name: str = "pages") -> Payload:
    return Payload(lambda values: values[name] * unit)


_FLASH_ROWS = [
    _row("call_page", "50", "Call preset page", Int("page", high=CALLABLE_PAGES - 1, default=0)),
    _row("end_page", "50 FF", "End of preset page"),
    _row(
        "write_pages",
        "56",
        "Write preset pages",
        Int("page"),
        Int("pages", low=1),
        _counted(PAGE),
        rule=_pages_fit,
    ),
    _row(
        "delay", "53", "Wait", Int("quarter_seconds", default=4), note="The next byte received ends the wait."
    ),
    _row(
        "store_picture",
        "20",
        "Store a full-screen picture",
        Block(BLOCKS),
        Int("reserved", default=0),
        Payload(lambda values: SIZE[0] * SIZE[1]),
    ),
    _row("show_picture", "19", "Show picture", Block(BLOCKS)),
    _row(
        "store_bitmap",
        "28",
        "Store a bitmap",
        Block(64),
        Int("page"),
        PageCount(),
        _counted(BITMAP_PAGE),
        rule=_spares_fonts,
    ),
    _row(
        "show_bitmap",
        "29",
        "Show a stored bitmap",
        Block(BLOCKS),
        Int("page", default=0),
        AT,
        word("width", default=32),
        word("height", default=32),
        rule=_bitmap_fits,
    ),
    _row(
        "load_user_font", "20 08", "Send a user font", Int("units", low=1), FONT, _counted(FONT_UNIT, "units")
    ),
    _row(
        "load_standard_font",
        "20 0A",
        "Send the standard font",
        Int("units", low=1),
        _counted(STANDARD_FONT_UNIT, "units"),
        note="It replaces the factory font, whose file layout is not published.",
    ),
]


@cache
def table(palette: Palette) -> Table:
    """The two variants differ only in their colours."""
    return Table(*_text_rows(palette), *_drawing_rows(palette), *_FLASH_ROWS)
