"""Touch controls that act at once (T5L_DGUSII Application Development Guide v1.0, section 7.2).

Type 07 is from the DGUS v2.0 Specification, section 4.8. Type 0D is as one public study has it.
"""

import math
import struct
from collections.abc import Iterable, Iterator
from typing import Literal

from .....cards import fields as f
from .....cards.fields import Word
from .....commands.fields import Point, Rect
from .....errors import InputError
from .....i18n import mark, tr
from ....base.variables import Variable
from .base import FULL_TURN, PARTS, SILENT, UPLOADS, CodedTouch, Touch, kind_of, share

WORD_PARTS = {**dict(enumerate(PARTS)), **{0x10 + bit: f"bit{bit}" for bit in range(16)}}
# The lowest bit and the count of bits of each part but the whole word.
_PART_BITS = {"high_byte": (8, 8), "low_byte": (0, 8), **{f"bit{bit}": (bit, 1) for bit in range(16)}}

Moment = Literal["press", "hold", "release"]


def read_part(word: bytes, part: Word) -> int:
    """A whole word has a sign."""
    if part not in _PART_BITS:
        return int.from_bytes(word, signed=True)
    low, count = _PART_BITS[str(part)]
    return (int.from_bytes(word) >> low) % (1 << count)


def write_part(word: bytes, part: Word, value: int) -> bytes:
    low, count = _PART_BITS.get(str(part), (0, 16))
    mask = (1 << count) - 1 << low
    return (int.from_bytes(word) & ~mask | value << low & mask).to_bytes(2)


class Button(Touch):
    """It turns the page, or is a key of a keyboard or a menu. It sends nothing."""

    type, title = "button", mark("button")

    key: int = f.word(0x0E, role="code")

    def detail(self) -> str:
        return tr("key {key:04X}", key=self.key) if self.key else ""

    def to_bytes(self) -> bytes:
        if self.key.to_bytes(2).startswith((UPLOADS, SILENT)):
            raise InputError(tr("A button's key cannot start with FD or FE; those are other controls."))
        return super().to_bytes()


class WordTouch(CodedTouch):
    """It changes a word, or a part of one. Its methods take the word and give the new one, if it changes."""

    variable: int = f.address(0x11)
    part: Word = PARTS[0]

    def variables(self) -> Iterator[Variable]:
        yield Variable(self.variable, kind_of(self.part))

    def on_press(self, word: bytes, at: Point | None) -> bytes | None:
        """`at` is None if a key has fired it."""
        return None

    def on_move(self, word: bytes, at: Point) -> bytes | None:
        return None

    def on_release(self, word: bytes) -> bytes | None:
        return None


class Increment(WordTouch):
    type, title, code = "increment", mark("increment"), 0x02

    part: Word = f.choice(0x13, WORD_PARTS)
    up: bool = f.flag(0x14, default=True)
    wraps: bool = f.flag(0x15)
    step: int = f.word(0x16, 1)
    low: int = f.signed(0x18)
    high: int = f.signed(0x1A)
    once: bool = f.flag(0x1C)  # otherwise it repeats while it is held
    repeat_delay: int = f.byte(0x1D)

    def on_press(self, word: bytes, at: Point | None) -> bytes:
        value, low, high = read_part(word, self.part), self.low, self.high
        if low > high:  # values are signed, unless the minimum would then exceed the maximum
            low, high = low % 0x10000, high % 0x10000
            value = value % 0x10000 if high > 0x7FFF else value
        value += self.step if self.up else -self.step
        if self.wraps and not low <= value <= high:
            value = low if value > high or self.up else high
        return write_part(word, self.part, min(max(value, low), high))


class Track(WordTouch):
    """Its value follows the finger."""

    low: int = 0
    high: int = 0

    def share_at(self, x: int, y: int) -> float | None:
        raise NotImplementedError

    def on_press(self, word: bytes, at: Point | None) -> bytes | None:
        if at is None or (along := self.share_at(*at)) is None:
            return None
        return write_part(word, self.part, self.low + round(along * (self.high - self.low)))

    def on_move(self, word: bytes, at: Point) -> bytes | None:
        return None if (new := self.on_press(word, at)) == word else new


class Drag(Track):
    type, title, code = "drag", mark("drag"), 0x03

    part: Word = f.choice(0x13, PARTS, 4, 4)
    vertical: bool = f.flag(0x13, 0)
    track: Rect = f.box(0x14)
    low: int = f.signed(0x1C)  # at the left or the top
    high: int = f.signed(0x1E)

    def share_at(self, x: int, y: int) -> float:
        left, top, right, bottom = self.track
        return share(y, top, bottom) if self.vertical else share(x, left, right)


class ReturnKey(WordTouch):
    type, title, code = "return_key", mark("return key"), 0x05

    part: Word = f.choice(0x13, WORD_PARTS)
    key: int = f.word(0x14, 1, "code")
    hold: int = f.byte(0x16)  # tenths of a second before it acts

    def on_press(self, word: bytes, at: Point | None) -> bytes:
        return write_part(word, self.part, self.key)

    def detail(self) -> str:
        return tr("key {key:04X}", key=self.key)


class Transfer(CodedTouch):
    """DGUS I only."""

    type, title, code = "transfer", mark("transfer"), 0x07

    mode: Word = f.choice(0x11, ("registers_to_variables", "variables_to_registers", "area_to_variables"))
    data: bytes = f.data(0x12, 14)  # for an area: its box, and the variable

    @property
    def copied_area(self) -> tuple[Rect, int]:
        """The box, and the variable that gets its picture."""
        left, top, right, bottom, variable = struct.unpack_from(">5H", self.data.ljust(10, b"\0"))
        return (left, top, right, bottom), variable


class PressSync(CodedTouch):
    """It copies memory on a press, while it is held, and on release. A mode of 0 copies nothing."""

    type, title, code, length = "press_sync", mark("press sync"), 0x08, 48

    press_mode: int = f.byte(0x11)
    press_from: int = f.address(0x12)
    press_to: int = f.address(0x14)
    press_bytes: int = f.byte(0x17)
    hold_mode: int = f.byte(0x19)
    hold_from: int = f.address(0x1A)
    hold_to: int = f.address(0x1C)
    hold_bytes: int = f.byte(0x1F)
    release_mode: int = f.byte(0x21)
    release_from: int = f.address(0x22)
    release_to: int = f.address(0x24)
    release_bytes: int = f.byte(0x27)

    @classmethod
    def fixed_bytes(cls) -> dict[int, bytes]:
        return {**super().fixed_bytes(), 0x18: b"\xfe"}

    def copies(self) -> dict[Moment, tuple[int, int, int]]:
        """From, to, and how many bytes."""
        listed: dict[Moment, tuple[int, int, int, int]] = {
            "press": (self.press_mode, self.press_from, self.press_to, self.press_bytes),
            "hold": (self.hold_mode, self.hold_from, self.hold_to, self.hold_bytes),
            "release": (self.release_mode, self.release_from, self.release_to, self.release_bytes),
        }
        return {moment: each[1:] for moment, each in listed.items() if each[0]}

    def variables(self) -> Iterator[Variable]:
        for *addresses, count in self.copies().values():
            yield from (Variable(address, "bytes", count) for address in addresses)


class Dial(Track):
    type, title, code, length = "dial", mark("dial"), 0x09, 48

    part: Word = f.choice(0x13, PARTS)
    at: Point = f.point(0x14)  # its centre
    inner: int = f.word(0x18)
    outer: int = f.word(0x1A)
    start: int = f.word(0x1C)  # half degrees; assumed to be clockwise from the top
    low: int = f.signed(0x1E)
    end: int = f.word(0x21)
    high: int = f.signed(0x23)

    def share_at(self, x: int, y: int) -> float | None:
        right, up = x - self.at[0], self.at[1] - y
        if not self.inner <= math.hypot(right, up) <= self.outer:
            return None
        sweep = (self.end - self.start) % FULL_TURN or FULL_TURN
        angle = (2 * math.degrees(math.atan2(right, up)) - self.start) % FULL_TURN
        return min(angle / sweep, 1) if angle < (FULL_TURN + sweep) / 2 else 0  # outside it, the nearer end


class Swipe(CodedTouch):
    """It lies over other controls, and takes no touch from them."""

    vertical: bool = False

    def moved(self, start: Point, end: Point) -> int:
        return end[self.vertical] - start[self.vertical]


class SwipeValue(Swipe):
    """The word after its variable gets the direction and the count of steps."""

    type, title, code = "swipe_value", mark("swipe value"), 0x0A

    variable: int = f.address(0x11)
    vertical: bool = f.flag(0x13)
    step: int = f.byte(0x14, 1)  # pixels

    def result_for(self, moved: int) -> bytes | None:
        steps = min(abs(moved) // max(self.step, 1), 255)
        return bytes([0x00 if moved > 0 else 0xFF, steps]) if steps else None

    def variables(self) -> Iterator[Variable]:
        yield Variable(self.variable + 1)


class SwipePage(Swipe):
    type, title, code = "swipe_page", mark("swipe page"), 0x0B

    page_before: int | None = f.optional_page(0x11)
    page_after: int | None = f.optional_page(0x13)
    band_top: int = f.signed(0x15)
    band_bottom: int = f.signed(0x17)
    time: int = f.byte(0x19)  # in 40 ms
    distance: int = f.word(0x1A)
    uploads_page: bool = f.flag(0x1C, 0)
    vertical: bool = f.flag(0x1C, 7)
    speed: int = f.byte(0x1D)

    def page_for(self, moved: int) -> int | None:
        page = self.page_before if moved > 0 else self.page_after
        return page if abs(moved) >= max(self.distance, 1) else None

    def pages(self) -> Iterable[int]:
        return [*super().pages(), *(page for page in (self.page_before, self.page_after) if page is not None)]


class IconStrip(CodedTouch):
    """Dragging pans the panned icon that has the same box and variable. It has no next or pressed page."""

    type, title, code = "icon_strip", mark("icon strip"), 0x0C

    variable: int = f.address(0x11)
    vertical: bool = f.flag(0x13)
    icon: int = f.word(0x14, role="icon")
    speed: int = f.byte(0x16)

    def distance_for(self, start: Point, end: Point) -> int:
        """The picture follows the finger, so the window moves the other way."""
        return start[self.vertical] - end[self.vertical]

    def pages(self) -> Iterable[int]:
        return ()

    def variables(self) -> Iterator[Variable]:
        yield Variable(self.variable, "bytes", 8)


class BitButton(WordTouch):
    type, title, code = "bit_button", mark("bit button"), 0x0D

    bit: int = f.bits(0x13, 0, 4)
    action: Word = f.choice(0x14, ("clear", "set", "toggle", "set_while_held"), count=2)

    def on_press(self, word: bytes, at: Point | None) -> bytes:
        part = f"bit{self.bit}"
        is_set = not read_part(word, part) if self.action == "toggle" else self.action != "clear"
        return write_part(word, part, is_set)

    def on_release(self, word: bytes) -> bytes | None:
        return write_part(word, f"bit{self.bit}", 0) if self.action == "set_while_held" else None
