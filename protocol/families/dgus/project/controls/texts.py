"""Displays that show numbers and text.

T5L_DGUSII Application Development Guide v1.0, sections 7.3.9 to 7.3.14. Type 17 is in its edition of
2020-02-10. Types 16, 18 and 22 are as real files, one public study and another maker's manual have them.
"""

import math
from collections.abc import Iterable
from datetime import datetime
from typing import Any

from .....cards import fields as f
from .....cards.fields import Word
from .....commands.charsets import ASCII, GBK, UNICODE, Charset
from .....commands.fields import Point, Rect
from .....i18n import mark
from ....base.variables import Variable
from .base import (
    ALIGNS,
    CHARSETS,
    ENCODINGS,
    KINDS,
    PARTS,
    Display,
    IconSize,
    VariableDisplay,
    kind_of,
    rect_at,
)

_WEEKDAYS = b"MON", b"TUE", b"WED", b"THU", b"FRI", b"SAT", b"SUN"
_MAX_DIGITS = 20


def spell(value: int | float, digits: int, decimals: int, leading_zeros: bool) -> bytes:
    """A float as it is, an integer as so many tenths or hundredths. Too many digits lose the first."""
    digits, decimals = min(digits, _MAX_DIGITS), min(decimals, _MAX_DIGITS)
    if isinstance(value, float):
        value = int(f"{value:.{decimals}f}".replace(".", "")) if math.isfinite(value) else 0
    before, after = divmod(abs(value), 10**decimals)
    whole = str(before % 10**digits).zfill(digits if leading_zeros else 1) if digits or not decimals else ""
    return ("-" * (value < 0) + whole + (f".{after:0{decimals}d}" if decimals else "")).encode()


class Number(VariableDisplay):
    type, title, code = "number", mark("number"), 0x10

    at: Point = f.point(0x08)
    colour: int = f.colour(0x0C)
    font: int = f.byte(0x0E, role="font")
    font_width: int = f.byte(0x0F, 16)
    align: Word = f.choice(0x10, ALIGNS, count=2)
    leading_zeros: bool = f.flag(0x10, 6)
    trims_spacing: bool = f.flag(0x10, 7)
    digits: int = f.byte(0x11, 3)  # before the point
    decimals: int = f.byte(0x12)
    kind: Word = f.choice(0x13, KINDS)
    unit: str = f.text(0x15, 11, counted=True)

    @property
    def cells(self) -> int:
        return self.digits + self.decimals + bool(self.decimals)

    def text_for(self, value: int | float) -> bytes:
        """Without the unit."""
        return spell(value, self.digits, self.decimals, self.leading_zeros)

    def shown(self) -> Variable:
        return Variable(self.variable, kind_of(self.kind), decimals=self.decimals)

    def fonts(self) -> Iterable[int]:
        return [self.font]

    def area(self, icon_size: IconSize) -> Rect:
        return rect_at(self.at, (self.cells + len(self.unit)) * self.font_width, 2 * self.font_width)


class EncodedText(VariableDisplay):
    """In an encoding of one or two bytes a character, the single bytes come from `ascii_font`."""

    box: Rect = (0, 0, 0, 0)
    ascii_font: int = 0
    font: int = 0
    font_width: int = 0
    font_height: int = 0
    encoding: Word = ENCODINGS[0]

    @property
    def charset(self) -> Charset:
        return CHARSETS.get(str(self.encoding), ASCII)

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | {"font_height": min(2 * self.font_width, 255)}

    def fonts(self) -> Iterable[int]:
        return [self.font] if self.charset in (ASCII, UNICODE) else [self.ascii_font, self.font]

    def area(self, icon_size: IconSize) -> Rect:
        return self.box


class Text(EncodedText):
    type, title, code = "text", mark("text"), 0x11

    at: Point = f.point(0x08)
    colour: int = f.colour(0x0C)
    box: Rect = f.box(0x0E)
    max_bytes: int = f.word(0x16, 32)
    ascii_font: int = f.byte(0x18, role="font")
    font: int = f.byte(0x19, role="font")
    font_width: int = f.byte(0x1A, 12)
    font_height: int = f.byte(0x1B, 24)
    encoding: Word = f.choice(0x1C, ENCODINGS, count=4, default="gbk")
    centres_vertically: bool = f.flag(0x1C, 4)
    align: Word = f.choice(0x1C, ALIGNS, 5, 2)
    trims_spacing: bool = f.flag(0x1C, 7)  # on DGUS I it means the opposite
    gap: int = f.byte(0x1D)
    line_gap: int = f.byte(0x1E)

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | {"at": self.box[:2]}

    def shown(self) -> Variable:
        return Variable(self.variable, "text", self.max_bytes, charset=self.charset)


class Clock(Display):
    type, title, code = "clock", mark("clock"), 0x12

    at: Point = f.point(0x08)
    colour: int = f.colour(0x0C)
    font: int = f.bits(0x0E, 0, 7, role="font")
    trims_spacing: bool = f.flag(0x0E, 7)
    font_width: int = f.byte(0x0F, 16)
    format: str = f.text(0x10, 16, "H:Q:S")

    def text_for(self, now: datetime) -> bytes:
        parts = dict(zip("MDHQS", (b"%02d" % part for part in now.timetuple()[1:6]), strict=True))
        parts |= {"Y": b"%04d" % now.year, "W": _WEEKDAYS[now.weekday()]}
        return b"".join(parts.get(char, char.encode("latin-1")) for char in self.format)

    def fonts(self) -> Iterable[int]:
        return [self.font]

    def area(self, icon_size: IconSize) -> Rect:
        return rect_at(self.at, 2 * len(self.format) * self.font_width, 2 * self.font_width)


class HexDigits(VariableDisplay):
    type, title, code = "hex_digits", mark("hex digits"), 0x13

    at: Point = f.point(0x08)
    colour: int = f.colour(0x0C)
    count: int = f.bits(0x0E, 0, 4, 2)  # bytes
    decimal: bool = f.flag(0x0E, 7)
    font: int = f.byte(0x0F, role="font")
    font_width: int = f.byte(0x10, 16)
    separators: bytes = f.data(0x11, 15)  # one after each byte; 00 is none, and 0D a new line

    def lines_for(self, data: bytes) -> list[bytes]:
        pairs = [b"%02d" % (byte % 100) if self.decimal else b"%02X" % byte for byte in data]
        text = b"".join(pair + self.separators[place : place + 1] for place, pair in enumerate(pairs))
        return text.replace(b"\0", b"").split(b"\r")

    def shown(self) -> Variable:
        return Variable(self.variable, "bytes", self.count)

    def fonts(self) -> Iterable[int]:
        return [self.font]

    def area(self, icon_size: IconSize) -> Rect:
        return rect_at(self.at, 3 * self.count * self.font_width, 2 * self.font_width)


class RollingText(EncodedText):
    """The screen keeps the first three words of its variable for itself."""

    type, title, code, open_ended = "rolling_text", mark("rolling text"), 0x14, True

    sp_words: int = f.word(0x04, 12)
    direction: Word = f.choice(0x08, ("left", "right", "up"))
    speed: int = f.byte(0x09, 1)  # pixels a cycle
    align: Word = f.choice(0x0A, ALIGNS, count=2)
    run: Word = f.choice(0x0B, ("rolls_if_too_long", "paused", "off", "still", "always_rolls"))
    colour: int = f.colour(0x0C)
    box: Rect = f.box(0x0E)
    ascii_font: int = f.byte(0x16, role="font")
    font: int = f.byte(0x17, role="font")
    font_width: int = f.byte(0x18, 12)
    font_height: int = f.byte(0x19, 24)
    encoding: Word = f.choice(0x1A, ENCODINGS, count=4, default="gbk")
    fixed_spacing: bool = f.flag(0x1A, 7)
    gap: int = f.byte(0x1B)
    slowness: int = f.byte(0x1C)  # cycles that it waits after each step

    def scratch(self) -> range:
        return range(self.variable, self.variable + 3)

    def shown(self) -> Variable:
        return Variable(self.scratch().stop, "text", 256, charset=self.charset)


class ValueWheel(VariableDisplay):
    type, title, code = "value_wheel", mark("value wheel"), 0x15

    low: int = f.signed(0x08)
    high: int = f.signed(0x0A)
    digits: int = f.byte(0x0C, 3)
    decimals: int = f.byte(0x0D)
    rows: int = f.byte(0x0E, 3)  # in all, with the chosen one in the middle
    leading_zeros: bool = f.flag(0x0F, 0)
    plus_sign: bool = f.flag(0x0F, 1)
    wraps: bool = f.flag(0x0F, 2)
    trims_spacing: bool = f.flag(0x0F, 3)
    at: Point = f.point(0x10)  # its centre
    step: int = f.word(0x14, 1)
    other_width: int = f.byte(0x16, 12)
    other_height: int = f.byte(0x17, 24)
    other_colour: int = f.colour(0x18)
    font_width: int = f.byte(0x1A, 16)
    font_height: int = f.byte(0x1B, 32)
    colour: int = f.colour(0x1C)
    font: int = f.byte(0x1E, role="font")

    def text_for(self, chosen: int, row: int) -> bytes:
        """`row` counts down from the chosen one. Empty where the values have ended."""
        value, count = chosen + row * max(self.step, 1), self.high - self.low + 1
        if self.wraps and count > 0:
            value = self.low + (value - self.low) % count
        if not self.low <= value <= self.high:
            return b""
        sign = b"+" * (self.plus_sign and value > 0)
        return sign + spell(value, self.digits, self.decimals, self.leading_zeros)

    def shown(self) -> Variable:
        return Variable(self.variable, decimals=self.decimals)

    def fonts(self) -> Iterable[int]:
        return [self.font]

    def area(self, icon_size: IconSize) -> Rect:
        width = (self.digits + self.decimals + 1) * self.font_height // 2
        height = self.font_height + max(self.rows - 1, 0) * self.other_height
        return rect_at((self.at[0] - width // 2, self.at[1] - height // 2), width, height)


class GreyText(VariableDisplay):
    type, title, code = "grey_text", mark("grey text"), 0x16

    at: Point = f.point(0x08)
    colour: int = f.colour(0x0C)
    box: Rect = f.box(0x10)
    max_bytes: int = f.word(0x18, 32)
    font: int = f.word(0x1A, role="font")
    scale: int = f.bits(0x1C, 0, 7, 16)  # in sixteenths
    other_spacing: bool = f.flag(0x1C, 7)
    gap: int = f.byte(0x1D)
    line_gap: int = f.byte(0x1E)
    align: Word = f.choice(0x1F, ALIGNS, count=2)

    @property
    def font_slot(self) -> int:
        """Real files have it in either byte."""
        return self.font if self.font < 256 else self.font >> 8

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | {"at": self.box[:2]}

    def shown(self) -> Variable:
        return Variable(self.variable, "text", self.max_bytes, charset=GBK)

    def fonts(self) -> Iterable[int]:
        return [self.font_slot]

    def area(self, icon_size: IconSize) -> Rect:
        return self.box


class Roller(VariableDisplay):
    """Its faces are in a UIC module. For strings, byte 09 is the words of each, and `step` their address."""

    type, title, code, runs = "roller", mark("roller"), 0x17, False

    part: Word = f.choice(0x08, {**dict(enumerate(PARTS)), 0xE: "character", 0xF: "strings"}, 4, 4)
    side_rows: int = f.bits(0x08, 0, 4)
    digits: int = f.bits(0x09, 4, 4)
    decimals: int = f.bits(0x09, 0, 4)
    step: int = f.word(0x0A, 1)
    low: int = f.signed(0x0C)
    high: int = f.signed(0x0E)
    leading_zeros: bool = f.flag(0x10, 7)
    face: int = f.bits(0x10, 4, 3)
    plus_sign: bool = f.flag(0x10, 3)
    opaque: bool = f.flag(0x10, 2)
    align: Word = f.choice(0x10, ("centre", "left", "right"), count=2)
    speeds: int = f.byte(0x11)
    module: int = f.word(0x12)
    at: Point = f.point(0x14)
    row_pitches: bytes = f.data(0x18, 4)
    other_brightness: int = f.byte(0x1C)
    chosen_height: int = f.byte(0x1D)
    row_faces: int = f.word(0x1E, role="code")

    def shown(self) -> Variable:
        return Variable(self.variable, kind_of(self.part), decimals=self.decimals * (self.part in PARTS))

    def scratch(self) -> range:
        return range(self.variable, self.variable + 4)


class IconFont(VariableDisplay):
    """Text from a GTF file, whose format is not known."""

    type, title, code, runs, open_ended = "icon_font", mark("icon font"), 0x18, False, True

    file: int = f.word(0x08)
    face: int = f.word(0x0A)
    at: Point = f.point(0x0C)
    box: Rect = f.box(0x10)
    gap: int = f.byte(0x18)
    line_gap: int = f.byte(0x19)
    opaque: bool = f.flag(0x1A, 7)
    align: Word = f.choice(0x1A, ("left", "centre", "right"), count=2)

    def shown(self) -> Variable:
        return Variable(self.variable, "text", 256)

    def area(self, icon_size: IconSize) -> Rect:
        return self.box


def _in_view(first: int, count: int, keeps_first: bool) -> list[int]:
    return [each for each in range(count) if each >= first or (keeps_first and each == 0)]


class Table(EncodedText):
    """DGUS I only. With no `cell_words`, its variable starts with a byte for each column that gives them."""

    type, title, code, open_ended = "table", mark("table"), 0x22, True

    columns: int = f.byte(0x08, 1)
    rows: int = f.byte(0x09, 1)
    first_column: int = f.byte(0x0A)
    first_row: int = f.byte(0x0B)
    cell_words: int = f.byte(0x0C)
    fixed_spacing: bool = f.flag(0x0D, 7)
    cells_have_format: bool = f.flag(0x0D, 6)
    hides_lines: bool = f.flag(0x0D, 5)
    encoding: Word = f.choice(0x0D, ENCODINGS, count=4, default="gbk")
    box: Rect = f.box(0x0E)
    line_colour: int = f.colour(0x16)
    colour: int = f.colour(0x18)
    ascii_font: int = f.byte(0x1A, role="font")
    font: int = f.byte(0x1B, role="font")
    font_width: int = f.byte(0x1C, 12)
    font_height: int = f.byte(0x1D, 24)
    keeps_first_column: bool = f.flag(0x1E)
    keeps_first_row: bool = f.flag(0x1F)

    def columns_in_view(self) -> list[int]:
        return _in_view(self.first_column, self.columns, self.keeps_first_column)

    def rows_in_view(self) -> list[int]:
        return _in_view(self.first_row, self.rows, self.keeps_first_row)

    def shown(self) -> Variable:
        return Variable(self.variable, "bytes", 2 * self.columns * self.rows * self.cell_words or 4096)
