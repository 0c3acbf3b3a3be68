"""Displays that draw curves, shapes, bars and effects.

T5L_DGUSII Application Development Guide v1.0, sections 7.3.15 to 7.3.19. Type 30 is in its edition of
2020-02-10. Type 23 is as real files and one public study have it.
"""

import struct
from collections.abc import Iterator, Sequence

from .....cards import fields as f
from .....cards.fields import Word
from .....commands.fields import Point, Rect
from .....i18n import mark
from ....base.variables import Variable
from .base import HIDDEN, PARTS, Display, IconSize, VariableDisplay, kind_of, rect_at, share

CURVE_RINGS = range(0x1000, 0x5000, 0x800)  # where each channel's points lie on DGUS II
SMALL_QR_BYTES, LARGE_QR_BYTES = 154, 458  # what 45 and 73 modules hold
_SMALL_QR_MODULES = 45


class BoxDisplay(VariableDisplay):
    box: Rect = f.box(0x08)

    def area(self, icon_size: IconSize) -> Rect:
        return self.box


class Curve(Display):
    type, title, code = "curve", mark("curve"), 0x20

    sp_words: int = f.word(0x04, 11)
    direction: int = f.word(0x06)  # with 0, the newest point is at the right edge
    box: Rect = f.box(0x08)
    centre: int = f.signed(0x10)  # the y at which the value `middle` lies
    middle: int = f.word(0x12)
    colour: int = f.colour(0x14)
    gain: int = f.word(0x16, 256)  # pixels for 256 of the value
    channel: int = f.byte(0x18)
    step: int = f.byte(0x19, 1)
    thickness: int = f.byte(0x1A)

    def points_for(self, values: Sequence[int]) -> list[Point]:
        """Newest first, as far as the box reaches."""
        (left, _, right, _), step = self.box, max(self.step, 1)
        values = values[-(max(right - left, 0) // step + 2) :]
        start, step = (left, step) if self.direction else (right, -step)
        return [
            (start + age * step, self.centre - (value - self.middle) * self.gain // 256)
            for age, value in enumerate(reversed(values))
        ]

    def scratch(self) -> range:
        start = CURVE_RINGS.start + self.channel * CURVE_RINGS.step
        return range(start, start + CURVE_RINGS.step * (start in CURVE_RINGS))

    def area(self, icon_size: IconSize) -> Rect:
        return self.box


class Graphics(BoxDisplay):
    """Its variable holds a command, a count, and that many packets."""

    type, title, code, open_ended = "graphics", mark("graphics"), 0x21, True

    sp_words: int = f.word(0x04, 8)
    dashed: bool = f.marker(0x10, b"\x5a")
    dashes: bytes = f.data(0x11, 4)  # lengths: drawn, left out, drawn, left out
    pen: int = f.byte(0x15)  # one less than its width

    def shown(self) -> Variable:
        return Variable(self.variable, "bytes", 4096)


class Bar(BoxDisplay):
    type, title, code = "bar", mark("bar"), 0x23

    border_colour: int = f.colour(0x10)
    colour: int = f.colour(0x12)
    back_colour: int = f.colour(0x14, 0x0000)
    high: int = f.signed(0x16, 100)
    low: int = f.signed(0x18)
    hides_border: bool = f.flag(0x1A, 0)
    hides_back: bool = f.flag(0x1A, 1)
    gives_percent: bool = f.flag(0x1A, 7)
    direction: Word = f.choice(0x1B, ("right", "left", "down", "up"), count=2)
    part: Word = f.choice(0x1C, PARTS)
    percent_variable: int = f.address(0x1E)

    def percent_for(self, value: int) -> int:
        return round(100 * share(value, self.low, self.high))

    def filled_for(self, value: int) -> Rect | None:
        left, top, right, bottom = self.box
        full = bottom - top + 1 if self.direction in ("down", "up") else right - left + 1
        grown = round(share(value, self.low, self.high) * full)
        rects: dict[Word, Rect] = {
            "right": (left, top, left + grown - 1, bottom),
            "left": (right - grown + 1, top, right, bottom),
            "down": (left, top, right, top + grown - 1),
            "up": (left, bottom - grown + 1, right, bottom),
        }
        return rects[self.direction] if grown > 0 else None

    def shown(self) -> Variable:
        return Variable(self.variable, kind_of(self.part))


class ScrollingArea(BoxDisplay):
    type, title, code = "scrolling_area", mark("scrolling area"), 0x24

    speed: int = f.word(0x10, 1)  # pixels a cycle
    direction: Word = f.choice(0x12, ("left", "right", "up", "down"), count=2)

    def shift_after(self, cycles: int) -> Point:
        dx, dy = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}[str(self.direction)]
        return dx * cycles * self.speed, dy * cycles * self.speed


class QrCode(VariableDisplay):
    type, title, code, open_ended = "qr_code", mark("QR code"), 0x25, True

    at: Point = f.point(0x08)
    module: int = f.word(0x0C, 3)  # pixels
    always_large: bool = f.flag(0x0E)
    coloured: bool = f.flag(0x0F, 7)
    paper: int = f.colour(0x10)
    ink: int = f.colour(0x12, 0x0000)

    def version_for(self, text: bytes) -> int:
        return 14 if self.always_large or len(text) > SMALL_QR_BYTES else 7

    def shown(self) -> Variable:
        return Variable(self.variable, "text", LARGE_QR_BYTES)

    def area(self, icon_size: IconSize) -> Rect:
        return rect_at(self.at, _SMALL_QR_MODULES * self.module, _SMALL_QR_MODULES * self.module)


class DimmedArea(BoxDisplay):
    """Its variable is the brightness, from 0 to 100."""

    type, title, code = "dimmed_area", mark("dimmed area"), 0x26


class DataSender(Display):
    """It draws nothing. When its page appears it writes the page, its box and its data to its variable."""

    type, title, code = "data_sender", mark("data sender"), 0x30

    variable: int = f.address(0x06)
    uploads: bool = f.marker(0x08, b"\xff")
    box: Rect = f.box(0x0A)
    data: bytes = f.data(0x12, 14)

    @property
    def is_hidden(self) -> bool:
        return self.variable >= HIDDEN

    def result_on(self, page: int) -> bytes:
        return struct.pack(">H4h14s", page, *self.box, self.data)

    def variables(self) -> Iterator[Variable]:
        yield Variable(self.variable, "bytes", 24)
