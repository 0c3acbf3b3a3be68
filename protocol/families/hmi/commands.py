"""The HMI instruction set, host to terminal.

DWIN HMI guide v2.0: section 2.4 lists the commands, and chapters 4 to 7 lay some of them out. The other
layouts are those that public drivers send; docs/terminals/hmi.md says how sure each is.
"""

from typing import Any

from ...commands.charsets import ASCII, BIG5, GB2312, GBK, SHIFT_JIS, UNICODE
from ...commands.fields import (
    Bits,
    Blob,
    Choice,
    Coding,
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
from ...i18n import mark, tr
from ...palette import RGB565

MAX_TEXT = 236  # guide 3.5
BAUD_CODES = dict(enumerate((1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200)))
CHARSETS = (ASCII, GB2312, GBK, BIG5, SHIFT_JIS, UNICODE)

_HALF = [(8, 8), (6, 12), (8, 16), (12, 24), (16, 32), (20, 40), (24, 48), (28, 56), (32, 64)]
_FULL = [
    *((side, side) for side in (12, 16, 24, 32, 40, 48, 56, 64)),
    *((side, 2 * side) for side in (40, 48, 56, 64)),
    *((side, side) for side in (80, 96, 112, 128)),
    *((6, 8), (8, 10), (8, 12), (100, 200), (200, 200), (48, 64)),
]
ALL_SIZES = _HALF + _FULL


def cell_sizes(encoding: int) -> list[tuple[int, int]]:
    """What the size byte of command 98 counts through."""
    return ALL_SIZES if CHARSETS[encoding] in (ASCII, UNICODE) else _FULL


def _size_exists(values: Values) -> None:
    Int("size", high=len(cell_sizes(values["encoding"])) - 1).check(values["size"])


class PictureNumber(Int):
    """One byte or two, told apart by the length of the frame: `after` bytes follow it."""

    def __init__(self, after: int = 0) -> None:
        super().__init__("picture", 2)
        self.after = after

    def pack(self, value: Any) -> bytes:
        data = super().pack(value)
        return data if data[0] else data[1:]

    def unpack(self, data: bytes, at: int) -> tuple[Any, int]:
        if len(data) - at == self.after + 1:
            return data[at], at + 1
        return super().unpack(data, at)

    def layout(self) -> str:
        return "picture:1|2"


class _Syllable(Text):
    def check(self, data: bytes, values: Values) -> bytes:
        # The guide's example in 6.4 pads with spaces.
        if not (data.strip().isalpha() and data.isupper()):
            raise InputError(tr("A syllable is one to six capital letters, such as TIAN."))
        return super().check(data, values)


X, Y = Int("x", 2, axis="x"), Int("y", 2, axis="y")
AT = Group("at", X, Y)
RECT = rectangle("rect", X, Y)
POINTS = Repeat("points", AT, most=62)
RECTS = Repeat("rects", RECT, most=31)
COLOUR, FOREGROUND, BACKGROUND = (Colour(name, RGB565) for name in ("colour", "foreground", "background"))
KEY = Const(b"\x55\xaa\x5a\xa5")
WORD = Int("word", 2)
RADIUS = Int("radius", default=20)
DISTANCE = Int("distance", low=1, high=16, default=1)
LIBRARY = Int("library", default=0x21)
ENCODING = Choice("encoding", {number: charset.name for number, charset in enumerate(CHARSETS)}, default=2)
CIRCLE_STYLE = Choice(
    "style",
    {0: mark("invert outline"), 1: mark("outline"), 2: mark("invert disc"), 3: mark("disc")},
    default=1,
)
ADDRESS = Int("address", 2, hexadecimal=True)
DATABASE_ADDRESS = Int("address", 4, hexadecimal=True)
DATA = Blob("data")
_COUNT = Int("count", 2)
_CURVE = (ADDRESS, AT, _COUNT, Int("stride", low=1, default=1), Int("step", low=1, high=15, default=1))
_RATIO = (Int("multiplier"), Int("divisor"))
_CUT = (PictureNumber(12), RECT, AT)
_HEIGHTS = Int("height", 2)

_LATER = mark("Not in the guide: later firmware only.")
_DOUBTFUL = mark("Later firmware only, and known from one doubtful source.")
_UNPUBLISHED = mark("Its layout is not published, so the data is shown as plain bytes.")

TEXT_8 = Command("text_8", 0x53, "Text 8×8", AT, Text("text", ASCII, MAX_TEXT))
TEXT_12 = Command("text_12", 0x6E, "Text 12×12", AT, Text("text", GBK, MAX_TEXT))
TEXT_16 = Command("text_16", 0x54, "Text 16×16", AT, Text("text", GBK, MAX_TEXT))
TEXT_24 = Command("text_24", 0x6F, "Text 24×24", AT, Text("text", GB2312, MAX_TEXT))
TEXT_32 = Command("text_32", 0x55, "Text 32×32", AT, Text("text", GB2312, MAX_TEXT))
ANY_TEXT = Text("text", lambda values: CHARSETS[values["encoding"]], MAX_TEXT)

# The file that follows F2 is not framed; the decoder hands it on under this name.
FONT_DATA = Command("font_data", b"", mark("Font file data"), DATA)


def _moves(name: str, code: int, title: str) -> tuple[Command, Command]:
    each = Repeat("areas", Group("area", *RECT.parts, DISTANCE), most=27)
    together = Repeat("rects", RECT, least=2, most=30)

    def not_ambiguous(values: Values) -> None:
        if (8 * len(values["rects"]) + 1) % 9 == 0:
            raise InputError(
                tr("This many areas would be read as the other form of the command; send two frames.")
            )

    note = mark("One distance for all areas, as one driver sends it.")
    return Command(name, code, title, each), Command(
        f"{name}_together", code, title, together, DISTANCE, note=note, rule=not_ambiguous
    )


def _opaque(name: str, code: bytes | int, title: str) -> Command:
    return Command(name, code, title, Blob("data", most=247), note=_UNPUBLISHED, opaque=True)


COMMANDS = Table(
    Command("handshake", 0x00, "Handshake", reply="handshake"),
    Command("set_palette", 0x40, "Set palette", FOREGROUND, BACKGROUND),
    Command("set_spacing", 0x41, "Set text spacing", Int("columns", high=127), Int("rows", high=127)),
    Command("pick_background", 0x42, "Pick background colour", AT),
    Command("pick_foreground", 0x43, "Pick foreground colour", AT),
    Command(
        "cursor_on",
        b"\x44\x01",
        "Show cursor",
        AT,
        Int("width", 1, 1, 31, default=2),
        Int("height", 1, 1, 31, default=16),
    ),
    Command("cursor_off", b"\x44\x00", "Hide cursor", AT, Int("width", default=1), Int("height", default=1)),
    Command("text_box", 0x45, "Confine text to a box", RECT, note=_LATER),
    Command("text_box_off", 0x45, "Lift the text box", Const(b"\x00"), note=_LATER),
    TEXT_8,
    TEXT_12,
    TEXT_16,
    TEXT_24,
    TEXT_32,
    Command(
        "text",
        0x98,
        "Extended text",
        AT,
        LIBRARY,
        Bits(
            (Flag("paint_foreground", True), 7),
            (Flag("paint_background", True), 6),
            (Flag("turned"), 5),
            (Flag("restore_page"), 4),
            (ENCODING, 0),
        ),
        Int("size", high=len(ALL_SIZES) - 1, default=1),
        FOREGROUND,
        BACKGROUND,
        ANY_TEXT,
        rule=_size_exists,
    ),
    Command("erase_points", 0x50, "Erase points", POINTS),
    Command("points", 0x51, "Draw points", POINTS),
    Command("clear", 0x52, "Clear screen"),
    Command("polyline", 0x56, "Draw polyline", POINTS),
    Command("erase_polyline", 0x5D, "Erase polyline", POINTS),
    Command(
        "erase_polyline_6d", 0x6D, "Erase polyline", POINTS, note=mark("The guide's code; drivers send 5D.")
    ),
    Command(
        "circles",
        0x57,
        "Draw circles",
        Repeat("circles", Group("circle", CIRCLE_STYLE, X, Y, RADIUS), most=41),
    ),
    Command(
        "arc",
        b"\x57\x04",
        "Draw arc",
        AT.named("centre"),
        Int("radius", 2),
        Int("start_half_degrees", 2, high=720),
        Int("end_half_degrees", 2, high=720),
        note=_LATER,
    ),
    Command("rectangles", 0x59, "Draw rectangles", RECTS),
    Command("erase_rectangles", 0x69, "Erase rectangles", RECTS),
    Command("clear_areas", 0x5A, "Clear areas", RECTS),
    Command("fill_areas", 0x5B, "Fill areas", RECTS),
    Command("invert_areas", 0x5C, "Invert areas", RECTS),
    *_moves("rotate_left", 0x60, "Rotate area left"),
    *_moves("rotate_right", 0x61, "Rotate area right"),
    *_moves("move_left", 0x62, "Move area left"),
    *_moves("move_right", 0x63, "Move area right"),
    Command("flood_fill", 0x64, "Flood fill", AT, COLOUR, note=_LATER),
    Command("write_pixels", 0x72, "Write video memory", Int("address", 3), Blob("pixels", 2, 248, unit=2)),
    Command("fill_73", 0x73, "Fill (command 73)", AT, COLOUR, note=_DOUBTFUL),
    Command(
        "curve_column",
        0x74,
        "Curve column",
        X,
        Int("top", 2, axis="y"),
        Int("bottom", 2, axis="y"),
        BACKGROUND,
        Repeat("dots", Group("dot", Y, COLOUR), least=0, most=60),
    ),
    Command(
        "spectrum",
        0x75,
        "Spectrum",
        AT,
        Int("full_height", low=1),
        Repeat("heights", Int("height"), most=243),
    ),
    Command(
        "tall_spectrum",
        0x75,
        "Spectrum with 2-byte heights",
        AT,
        Const(b"\x00"),
        Int("full_height", 2),
        Repeat("heights", _HEIGHTS, most=120),
    ),
    Command("line_chart", 0x76, "Line chart", X, Int("step", default=2), Repeat("ys", Y, most=122)),
    Command("command_78", 0x78, "Command 78", AT, Blob("data", most=244), note=_DOUBTFUL),
    Command("show_picture", 0x70, "Show picture", PictureNumber()),
    Command("cut_picture", 0x71, "Cut from picture", *_CUT),
    Command("save_picture", 0xE2, "Save screen as picture", PictureNumber()),
    Command("show_picture_crc", 0x7B, "Show picture and report its CRC", PictureNumber(), note=_LATER),
    Command("cut_over_page", 0x9C, "Cut without backdrop, over the page", *_CUT, note=_LATER),
    Command("cut_over_screen", 0x9D, "Cut without backdrop, over the screen", *_CUT, note=_LATER),
    Command(
        "cut_rotated",
        0x9E,
        "Cut and rotate",
        Flag("opaque"),
        Int("picture", 2),
        RECT,
        AT.named("pivot"),
        Int("angle", 2),
        AT,
        note=_DOUBTFUL,
    ),
    Command("icons", 0x99, "Show icons", Repeat("icons", Group("icon", X, Y, Int("icon", 2)), most=41)),
    Command(
        "library_icons",
        0x97,
        "Show icons from a library",
        AT,
        LIBRARY,
        Int("mode"),
        Repeat("icons", Int("icon", 2), most=121),
        note=_LATER,
    ),
    Command("stop_animation", b"\x9a\xff", "Stop animation"),
    Command("animation", 0x9A, "Start animation", Int("animation", high=254)),
    Command("refresh", 0xD0, "Show the last picture again", note=_LATER),
    Command("write_buffer", 0xC0, "Write scratch buffer", ADDRESS, Repeat("words", WORD, most=123)),
    Command("buffer_points", b"\xc1\x01", "Points from the buffer", ADDRESS, _COUNT),
    Command("buffer_lines", b"\xc1\x02", "Lines from the buffer", ADDRESS, _COUNT),
    Command("buffer_curve", b"\xc1\x03", "Curve from the buffer", *_CURVE, COLOUR),
    Command(
        "buffer_curve_scaled",
        b"\xc1\x03",
        "Scaled curve from the buffer",
        *_CURVE,
        Int("sixteenths", default=16),
        COLOUR,
        note=_LATER,
    ),
    Command(
        "buffer_curve_replace",
        b"\xc1\x04",
        "Replace a curve from the buffer",
        *_CURVE[:3],
        Const(b"\x01"),
        _CURVE[4],
        COLOUR,
        Int("old_address", 2, hexadecimal=True),
        BACKGROUND,
        note=_LATER,
    ),
    Command(
        "buffer_curve_ratio", b"\xc1\x05", "Curve scaled by a ratio", *_CURVE, *_RATIO, COLOUR, note=_DOUBTFUL
    ),
    Command(
        "buffer_curve_limited",
        b"\xc1\x06",
        "Curve scaled by a ratio, with limits",
        *_CURVE,
        *_RATIO,
        COLOUR,
        Int("top", 2, axis="y"),
        Int("bottom", 2, axis="y"),
        note=_DOUBTFUL,
    ),
    Command(
        "buffer_07",
        b"\xc1\x07",
        "Command C1 07",
        Int("mode"),
        ADDRESS,
        Int("width", 2),
        Int("height", 2),
        Blob("data", most=240),
        note=_DOUBTFUL,
    ),
    Command("buffer_numbers", b"\xc1\x08", "Numbers from the buffer", ADDRESS, Int("count"), note=_DOUBTFUL),
    Command(
        "buffer_frames", b"\xc1\x10", "Run frames from the buffer", ADDRESS, Int("count"), note=_DOUBTFUL
    ),
    Command(
        "read_buffer",
        0xC2,
        "Read scratch buffer",
        ADDRESS,
        Int("count", 2, 1, 120),
        reply="buffer",
        note=_LATER,
    ),
    Command(
        "write_database", 0x90, "Write database", KEY, DATABASE_ADDRESS, Blob("data", 1, 240), reply="written"
    ),
    Command(
        "read_database",
        0x91,
        "Read database",
        DATABASE_ADDRESS,
        Int("length", 2, default=16),
        reply="database",
        note=mark("A length of 0 means 65536."),
    ),
    Command(
        "load_font",
        0xF2,
        "Load font file",
        Const(b"\xf2\xf2\x5a\xa5"),
        LIBRARY,
        note=mark("The terminal takes what follows as the file; the Fonts panel does the whole exchange."),
    ),
    Command("backlight_off", 0x5E, "Backlight off"),
    Command(
        "backlight_timer",
        0x5E,
        "Dim the backlight when idle",
        KEY,
        Int("on_level"),
        Int("off_level"),
        Int("time"),
        note=_LATER,
    ),
    Command("backlight_on", 0x5F, "Backlight on"),
    Command("backlight", 0x5F, "Backlight level", Int("level", high=64, default=64)),
    Command("beep", 0x79, "Beep"),
    Command("beep_for", 0x79, "Beep for a time", Int("hundredths", default=10), note=_LATER),
    Command(
        "configure",
        0xE0,
        "Configure",
        KEY,
        Int("panel_id", hexadecimal=True),
        Int("baud_code", default=7),
        Int("flags", hexadecimal=True, default=0),
        note=mark(
            "Send back the panel id from the handshake. Baud codes 0 to 7 are 1200 to 115200. "
            "Flags: 0x80 no release frame, 0x40 one frame a press, 0x20 page switching."
        ),
    ),
    Command("calibrate", 0xE4, "Calibrate touch screen", KEY),
    Command("map_keys", 0xE5, "Set key codes", KEY, Blob("codes", size=lambda _: 64)),
    Command(
        "set_clock",
        0xE7,
        "Set clock",
        KEY,
        Int("year", coding=Coding.BCD),
        Int("month", 1, 1, 12, coding=Coding.BCD),
        Int("day", 1, 1, 31, coding=Coding.BCD),
        Int("hour", 1, 0, 23, coding=Coding.BCD),
        Int("minute", 1, 0, 59, coding=Coding.BCD),
        Int("second", 1, 0, 59, coding=Coding.BCD),
    ),
    Command("clock_off", b"\x9b\x00", "Hide clock"),
    Command(
        "clock_on", b"\x9b\xff", "Show clock", Int("format", default=0), Int("font", default=0), COLOUR, AT
    ),
    Command("read_clock", b"\x9b\x5a", "Read clock", reply="time", note=_LATER),
    Command("pinyin", b"\xb0\x01", "Pinyin query", _Syllable("syllable", ASCII, 6), reply="candidates"),
    _opaque("calculate", b"\xb0\x02", "Calculate (A×B+C)/D"),
    Command("sort", b"\xb0\x03", "Sort words", Repeat("words", WORD, most=123), reply="sorted"),
    _opaque("play_sound", 0x30, "Play sound"),
    _opaque("set_volume", 0x32, "Set volume"),
    _opaque("stop_sound", 0x33, "Stop sound"),
)

# The first bytes of the commands that each series lacks (guide 2.4; 99 needs the icon file).
LACKING = {
    "T": frozenset(bytes.fromhex("75 76 9A C0 C1 C2 90 91 E5 E4 79 9B E7 B0 30 32 33 99")),
    "S": frozenset(bytes.fromhex("9A 79 9B E7 30 32 33")),
    "K": frozenset(bytes.fromhex("E5")),
}
