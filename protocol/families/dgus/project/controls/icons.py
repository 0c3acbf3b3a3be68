"""Displays that show icons or pictures.

T5L_DGUSII Application Development Guide v1.0, sections 7.3.1 to 7.3.8 and 7.3.11. Types 07 and 08 are in
its edition of 2020-02-10. Type 31 is as one public study has it.
"""

from collections.abc import Iterable, Iterator
from typing import ClassVar, Literal

from .....cards import fields as f
from .....cards.fields import Word
from .....commands.fields import Point, Rect
from .....i18n import mark
from ....base.variables import Variable
from .base import (
    ALIGNS,
    FULL_TURN,
    KINDS,
    PARTS,
    Display,
    IconSize,
    VariableDisplay,
    icon_size_or_guess,
    kind_of,
    rect_at,
    share,
)
from .texts import spell

NO_ICON = 0xFFFF
_MAX_LISTED_ICONS = 256
_MAX_CHECKED_VALUES = 512
_MAX_CUTS = 256
_DIGIT_ORDER = b"0123456789-."

BitStyle = Literal["none", "still", "moving"]
# For a clear bit and for a set bit.
_BIT_STYLES: dict[Word, tuple[BitStyle, BitStyle]] = {
    "still_still": ("still", "still"),
    "still_none": ("still", "none"),
    "still_moving": ("still", "moving"),
    "none_still": ("none", "still"),
    "none_moving": ("none", "moving"),
    "moving_still": ("moving", "still"),
    "moving_none": ("moving", "none"),
    "moving_moving": ("moving", "moving"),
}


def frames(first: int, last: int) -> range:
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)


class IconDisplay(VariableDisplay):
    library: int = 0
    opaque: bool = False
    filter: int = 0  # widens the range of colours that count as the backdrop


class Icon(IconDisplay):
    type, title, code = "icon", mark("icon"), 0x00

    sp_words: int = f.word(0x04, 10)
    at: Point = f.point(0x08)
    low: int = f.signed(0x0C)
    high: int = f.signed(0x0E, 1)
    first: int = f.word(0x10, role="icon")
    last: int = f.word(0x12, role="icon")
    library: int = f.byte(0x14, role="library")
    opaque: bool = f.flag(0x15)
    layer: int = f.byte(0x16)
    icon_gain: int = f.byte(0x17)
    page_gain: int = f.byte(0x18)
    filter: int = f.byte(0x19)

    def icon_for(self, value: int) -> int | None:
        """The range of values is spread over the range of icons."""
        if not self.low <= value <= self.high:
            return None
        return self.first + int((value - self.low) * (self.last - self.first) / (self.high - self.low or 1))

    def shown(self) -> Variable:
        values = range(self.low, min(self.high, self.low + _MAX_LISTED_ICONS) + 1)
        return Variable(self.variable, icons={v: (self.library, self.icon_for(v) or 0) for v in values})

    def icons(self) -> tuple[int, Iterable[int]]:
        values = range(self.low, self.high + 1, max((self.high - self.low) // _MAX_CHECKED_VALUES, 1))
        return self.library, {self.icon_for(value) or 0 for value in values}

    def area(self, icon_size: IconSize) -> Rect:
        return rect_at(self.at, *icon_size_or_guess(icon_size, self.library, self.first))


class IconAnimation(IconDisplay):
    type, title, code = "icon_animation", mark("icon animation"), 0x01

    at: Point = f.point(0x08)
    restart: int = f.word(0x0C)  # with 0, a loop goes on from the frame at which it stopped
    stop: int = f.signed(0x0E, 1)
    start: int = f.signed(0x10)
    still: int = f.word(0x12, role="icon")
    first: int = f.word(0x14, role="icon")
    last: int = f.word(0x16, role="icon")
    library: int = f.byte(0x18, role="library")
    opaque: bool = f.flag(0x19)
    layer: int = f.byte(0x1A)
    icon_gain: int = f.byte(0x1B)
    page_gain: int = f.byte(0x1C)
    cycles: int = f.byte(0x1D, 20)  # of the screen, for each frame
    once: bool = f.flag(0x1E)
    filter: int = f.byte(0x1F)

    def frames_for(self, value: int) -> range:
        """The icons that it steps through. With `once` it stays on the last; otherwise it loops."""
        run = frames(self.first, self.last)
        if value == self.start and (self.once or value != self.stop):
            return run
        if self.once and value == self.stop:
            return run[::-1]
        return range(self.still, self.still + (self.once or value == self.stop))

    def shown(self) -> Variable:
        icons = {self.stop: (self.library, self.still), self.start: (self.library, self.first)}
        return Variable(self.variable, icons=icons)

    def icons(self) -> tuple[int, Iterable[int]]:
        return self.library, frames(self.first, self.last)

    def scratch(self) -> range:
        return range(self.variable, self.variable + 3)

    def area(self, icon_size: IconSize) -> Rect:
        return rect_at(self.at, *icon_size_or_guess(icon_size, self.library, self.first))


class Slider(IconDisplay):
    type, title, code = "slider", mark("slider"), 0x02

    sp_words: int = f.word(0x04, 12)
    low: int = f.signed(0x08)
    high: int = f.signed(0x0A)
    start: int = f.signed(0x0C)
    end: int = f.signed(0x0E)
    icon: int = f.word(0x10, role="icon")
    cross: int = f.signed(0x12)  # its place on the other axis
    back: int = f.byte(0x14)  # pixels by which the icon lies before its place
    vertical: bool = f.flag(0x15)
    library: int = f.byte(0x16, role="library")
    opaque: bool = f.flag(0x17)
    part: Word = f.choice(0x18, PARTS)
    layer: int = f.byte(0x19)
    icon_gain: int = f.byte(0x1A)
    page_gain: int = f.byte(0x1B)
    filter: int = f.byte(0x1C)

    def _corner(self, place: int) -> Point:
        return (self.cross, place - self.back) if self.vertical else (place - self.back, self.cross)

    def corner_for(self, value: int) -> Point:
        return self._corner(self.start + round(share(value, self.low, self.high) * (self.end - self.start)))

    def shown(self) -> Variable:
        return Variable(self.variable, kind_of(self.part))

    def icons(self) -> tuple[int, Iterable[int]]:
        return self.library, [self.icon]

    def area(self, icon_size: IconSize) -> Rect:
        width, height = icon_size_or_guess(icon_size, self.library, self.icon)
        first, (x, y) = map(self._corner, sorted((self.start, self.end)))
        return *first, x + width, y + height


class IconDigits(IconDisplay):
    type, title, code = "icon_digits", mark("icon digits"), 0x03

    sp_words: int = f.word(0x04, 9)
    at: Point = f.point(0x08)  # its left, right or centre, as `align` says
    zero: int = f.word(0x0C, role="icon")
    library: int = f.byte(0x0E, role="library")
    opaque: bool = f.flag(0x0F)
    digits: int = f.byte(0x10, 3)
    decimals: int = f.byte(0x11)
    kind: Word = f.choice(0x12, KINDS)
    align: Word = f.choice(0x13, ALIGNS, count=2)
    leading_zeros: bool = f.flag(0x13, 7)
    layer: int = f.byte(0x14)
    icon_gain: int = f.byte(0x15)
    page_gain: int = f.byte(0x16)
    filter: int = f.byte(0x17)

    def icons_for(self, value: int | float) -> list[int]:
        spelled = spell(value, self.digits, self.decimals, self.leading_zeros)
        return [self.zero + _DIGIT_ORDER.index(char) for char in spelled]

    def shown(self) -> Variable:
        return Variable(self.variable, kind_of(self.kind), decimals=self.decimals)

    def icons(self) -> tuple[int, Iterable[int]]:
        return self.library, range(self.zero, self.zero + 10)

    def area(self, icon_size: IconSize) -> Rect:
        width, height = icon_size_or_guess(icon_size, self.library, self.zero)
        width *= self.digits + self.decimals + bool(self.decimals)
        before = width if self.align == "right" else width // 2 if self.align == "centre" else 0
        return rect_at((self.at[0] - before, self.at[1]), width, height)


class PageAnimation(Display):
    type, title, code = "page_animation", mark("page animation"), 0x04

    sp_words: int = f.word(0x04, 5)
    first: int = f.word(0x08, role="page")
    last: int = f.word(0x0A, role="page")
    time: int = f.byte(0x0C)  # of each picture, in 8 ms
    library: int = f.byte(0x0D, role="library")  # 0 for the pages themselves
    next_page: int | None = f.optional_page(0x0E)  # after the last picture of a library

    @property
    def period(self) -> float:
        return max(self.time, 1) * 0.008

    def pages(self) -> Iterable[int]:
        return () if self.library else frames(self.first, self.last)

    def icons(self) -> tuple[int, Iterable[int]] | None:
        return (self.library, frames(self.first, self.last)) if self.library else None


class RotatingIcon(IconDisplay):
    type, title, code = "rotating_icon", mark("rotating icon"), 0x05

    sp_words: int = f.word(0x04, 12)
    icon: int = f.word(0x08, role="icon")
    pivot: Point = f.point(0x0A)  # in the icon
    at: Point = f.point(0x0E)  # the pivot on the page
    low: int = f.signed(0x12)
    high: int = f.signed(0x14)
    start: int = f.word(0x16)  # half degrees, clockwise
    end: int = f.word(0x18)
    part: Word = f.choice(0x1A, PARTS)
    library: int = f.byte(0x1B, role="library")
    opaque: bool = f.flag(0x1C)
    filter: int = f.byte(0x1D)

    def degrees_for(self, value: int) -> float | None:
        """Outside its range it is not shown."""
        if not min(self.low, self.high) <= value <= max(self.low, self.high):
            return None
        sweep = self.end - self.start + FULL_TURN * (self.end < self.start)
        return (self.start + share(value, self.low, self.high) * sweep) / 2

    def shown(self) -> Variable:
        return Variable(self.variable, kind_of(self.part))

    def icons(self) -> tuple[int, Iterable[int]]:
        return self.library, [self.icon]

    def area(self, icon_size: IconSize) -> Rect:
        corner = self.at[0] - self.pivot[0], self.at[1] - self.pivot[1]
        return rect_at(corner, *icon_size_or_guess(icon_size, self.library, self.icon))


class BitIcons(IconDisplay):
    type, title, code = "bit_icons", mark("bit icons"), 0x06

    scratch_variable: int = f.address(0x08)
    mask: int = f.word(0x0A, 1, "code")
    show: Word = f.choice(0x0C, [*map(str, _BIT_STYLES)], count=3)
    vertical: bool = f.flag(0x0D, 0)
    keeps_places: bool = f.flag(0x0D, 1)  # for the bits that are not in the mask
    opaque: bool = f.flag(0x0E)
    library: int = f.byte(0x0F, role="library")
    clear: int = f.word(0x10, role="icon")
    clear_end: int = f.word(0x12, role="icon")
    set: int = f.word(0x14, role="icon")
    set_end: int = f.word(0x16, role="icon")
    at: Point = f.point(0x18)
    step: int = f.signed(0x1C)
    filter: int = f.byte(0x1E)

    def _frames(self, is_set: bool) -> range:
        run = frames(self.set, self.set_end) if is_set else frames(self.clear, self.clear_end)
        return {"none": run[:0], "still": run[:1], "moving": run}[_BIT_STYLES[self.show][is_set]]

    def frames_for(self, value: int) -> list[tuple[Point, range]]:
        """For each bit of the mask: where it is shown, and the icons that it steps through."""
        (x, y), found = self.at, []
        for bit in range(16):
            if in_mask := self.mask >> bit & 1:
                found.append(((x, y), self._frames(bool(value >> bit & 1))))
            if in_mask or self.keeps_places:
                x, y = (x, y + self.step) if self.vertical else (x + self.step, y)
        return found

    def shown(self) -> Variable:
        return Variable(self.variable, "uint16")

    def icons(self) -> tuple[int, Iterable[int]]:
        return self.library, [*self._frames(False)[:1], *self._frames(True)[:1]]

    def area(self, icon_size: IconSize) -> Rect:
        width, height = icon_size_or_guess(icon_size, self.library, self.set)
        more = self.step * max(self.mask.bit_count() - 1, 0)
        return rect_at(self.at, *((width, height + more) if self.vertical else (width + more, height)))


class PannedIcon(IconDisplay):
    """Its variable holds the window's corner in the icon, a distance to move, and a spare word."""

    type, title, code = "panned_icon", mark("panned icon"), 0x07

    library: int = f.byte(0x08, role="library")  # 0 for the pages
    opaque: bool = f.flag(0x09)
    filter: int = f.byte(0x0A)
    vertical: bool = f.flag(0x0B)
    icon: int = f.word(0x0C, role="icon")
    box: Rect = f.box(0x0E)

    def corner_after(self, corner: Point, distance: int, icon_size: tuple[int, int]) -> Point:
        """The window stops at the icon's edges."""
        axis = int(self.vertical)
        room = icon_size[axis] - (self.box[axis + 2] - self.box[axis] + 1)
        place = max(min(corner[axis] + distance, room, 0x7FFF), 0)
        return (corner[0], place) if self.vertical else (place, corner[1])

    def shown(self) -> Variable:
        return Variable(self.variable, "bytes", 8)

    def pages(self) -> Iterable[int]:
        return () if self.library else [self.icon]

    def icons(self) -> tuple[int, Iterable[int]] | None:
        return (self.library, [self.icon]) if self.library else None

    def area(self, icon_size: IconSize) -> Rect:
        return self.box


class JpegInMemory(IconDisplay):
    """Its variable holds 5A A5, a count of words, and the JPEG."""

    type, title, code, open_ended = "jpeg", mark("JPEG in memory"), 0x08, True

    at: Point = f.point(0x08)
    size: tuple[int, int] = f.size(0x0C)
    icon_gain: int = f.byte(0x10)
    opaque: bool = f.flag(0x11)
    filter: int = f.byte(0x12)

    def shown(self) -> Variable:
        return Variable(self.variable, "bytes", 0x10000)

    def area(self, icon_size: IconSize) -> Rect:
        return rect_at(self.at, *self.size)


class IconBatch(VariableDisplay):
    """Its variable holds `5A cut flags gain` for each item."""

    type, title, code = "icon_batch", mark("icon batch"), 0x09

    places_variable: int = f.address(0x08)
    cuts_variable: int = f.address(0x0A)
    count: int = f.word(0x0C)
    from_icon: bool = f.flag(0x0E)  # otherwise the cuts are from the page
    library: int = f.byte(0x0F, role="library")
    icon: int = f.word(0x10, role="icon")

    def shown(self) -> Variable:
        return Variable(self.variable, "bytes", 4 * self.count)

    def variables(self) -> Iterator[Variable]:
        if not self.is_hidden:
            yield self.shown()
            yield Variable(self.places_variable, "bytes", 4 * self.count)
            yield Variable(self.cuts_variable, "bytes", 8 * min(self.count, _MAX_CUTS))

    def icons(self) -> tuple[int, Iterable[int]] | None:
        return (self.library, [self.icon]) if self.from_icon else None


class ClockDial(Display):
    type, title, code = "clock_dial", mark("clock dial"), 0x12
    fixed: ClassVar = {0x07: b"\x01"}

    at: Point = f.point(0x08)
    hour: int = f.word(0x0C, NO_ICON, "icon")
    hour_pivot: Point = f.point(0x0E)
    minute: int = f.word(0x12, NO_ICON, "icon")
    minute_pivot: Point = f.point(0x14)
    second: int = f.word(0x18, NO_ICON, "icon")
    second_pivot: Point = f.point(0x1A)
    library: int = f.byte(0x1E, role="library")

    def hands_at(self, hour: int, minute: int, second: int) -> list[tuple[int, Point, float]]:
        """The icon, its pivot and its angle in degrees, for each hand that it has."""
        hands = (
            (self.hour, self.hour_pivot, 360 * ((hour + minute / 60) / 12)),
            (self.minute, self.minute_pivot, 360 * (minute / 60)),
            (self.second, self.second_pivot, 360 * (second / 60)),
        )
        return [hand for hand in hands if hand[0] != NO_ICON]

    def icons(self) -> tuple[int, Iterable[int]]:
        return self.library, {self.hour, self.minute, self.second} - {NO_ICON}

    def area(self, icon_size: IconSize) -> Rect:
        return rect_at(self.at, *icon_size_or_guess(icon_size, self.library, 0))


class Video(VariableDisplay):
    """With `sp_words` of 10 it is a camera."""

    type, title, code, runs = "video", mark("video"), 0x31, False

    sp_words: int = f.word(0x04, 8)
    at: Point = f.point(0x08)
    size: tuple[int, int] = f.size(0x0C)
    frame_rate: int = f.byte(0x10)
    library: int = f.word(0x12, role="library")
    sound_file: int = f.word(0x14)

    def shown(self) -> Variable:
        return Variable(self.variable, "bytes", 12)

    def area(self, icon_size: IconSize) -> Rect:
        return rect_at(self.at, *self.size)
