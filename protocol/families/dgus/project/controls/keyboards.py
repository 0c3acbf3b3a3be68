"""Touch controls that open a keyboard or a menu.

T5L_DGUSII Application Development Guide v1.0, sections 7.2.1, 7.2.2 and 7.2.6; DGUS v2.0 Specification, 4.5.
"""

import re
import struct
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, ClassVar

from .....cards import fields as f
from .....cards.fields import Word
from .....commands.fields import Point, Rect
from .....i18n import mark
from ....base.variables import NUMBERS, TEXT_END, Variable
from .base import KINDS, CodedTouch, kind_of
from .touches import WORD_PARTS, write_part

KEYBOARDS = {1: "other_page", 0: "same_page", 0x0F: "module"}
CURSORS = "black", "white"
CHINESE_MARK, CHINESE = 0x3F, (2, 3)  # the offset and the values that make a text entry a Chinese one
_ENTRY_KINDS = *KINDS[:5], "float"
_LARGEST_FLOAT = 10**38


class Keyboard(CodedTouch):
    """Its keys are the buttons in `keys_box` of `keys_page`, and that box is shown at `keys_at`."""

    keyboard: Word = "other_page"
    keys_page: int = 0  # for a module, the number of its UIC file
    keys_box: Rect = (0, 0, 0, 0)
    keys_at: Point = (0, 0)
    translucency: int = 0

    @property
    def shows_keys(self) -> bool:
        """Whether it shows a part of another page. Otherwise the keys are on its own page, or in a module."""
        return self.keyboard not in ("same_page", "module")

    @property
    def module(self) -> int | None:
        """The number of the UIC file that holds its keys."""
        return self.keys_page if self.keyboard == "module" else None

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | {"keys_at": self.keys_box[:2]}

    def pages(self) -> Iterable[int]:
        return [*super().pages(), *[self.keys_page] * self.shows_keys]


class PopupMenu(Keyboard):
    type, title, code, length = "popup_menu", mark("pop-up menu"), 0x01, 48

    variable: int = f.address(0x11)
    part: Word = f.choice(0x13, WORD_PARTS)
    keys_page: int = f.word(0x14, role="page")
    keys_box: Rect = f.box(0x16)
    keys_at: Point = f.point(0x1E, 0x21)
    translucency: int = f.byte(0x23)

    def variables(self) -> Iterator[Variable]:
        yield Variable(self.variable, kind_of(self.part))


class DigitKeyboard(Keyboard):
    """What is typed shows from the right, with `at` as its top right."""

    at: Point = (0, 0)
    colour: int = 0
    font: int = 0
    font_width: int = 0
    cursor: Word = CURSORS[0]
    shows_digits: bool = True  # otherwise stars

    def takes(self, typed: bytes) -> bool:
        raise NotImplementedError

    def fonts(self) -> Iterable[int]:
        return [self.font] if self.module is None else []


class NumberEntry(DigitKeyboard):
    type, title, code, length = "number_entry", mark("number entry"), 0x00, 64

    variable: int = f.address(0x11)
    kind: Word = f.choice(0x13, _ENTRY_KINDS)
    digits: int = f.byte(0x14, 3)
    decimals: int = f.byte(0x15)
    at: Point = f.point(0x16)
    colour: int = f.colour(0x1A)
    font: int = f.byte(0x1C, role="font")
    font_width: int = f.byte(0x1D, 16)
    cursor: Word = f.choice(0x1E, CURSORS)
    shows_digits: bool = f.flag(0x1F, default=True)
    keyboard: Word = f.choice(0x21, KEYBOARDS)
    keys_page: int = f.word(0x22, role="page")
    keys_box: Rect = f.box(0x24)
    keys_at: Point = f.point(0x2C)
    limited: bool = f.marker(0x31, b"\xff")
    low: int = f.signed(0x32, size=4)  # as stored, so without the point
    high: int = f.signed(0x36, size=4)
    holds: bool = f.marker(0x3A, b"\x5a")  # a value in another variable, while it is open
    held_variable: int = f.address(0x3B)
    held_value: int = f.word(0x3D)
    translucency: int = f.byte(0x3F)

    def defaults(self) -> dict[str, Any]:
        return super().defaults() | {"limited": bool(self.low or self.high)}

    def variables(self) -> Iterator[Variable]:
        yield Variable(self.variable, kind_of(self.kind), decimals=self.decimals)

    def takes(self, typed: bytes) -> bool:
        fraction = rb"(\.\d{0,%d})?" % self.decimals if self.decimals else b""
        return bool(re.fullmatch(rb"-?\d{0,%d}%b" % (self.digits, fraction), typed))

    def result_for(self, typed: bytes, word: bytes) -> bytes | None:
        """What is stored, or None if it is outside the limits. `word` is what the variable holds now."""
        number, kind = Decimal(typed.decode()), kind_of(self.kind)
        stored = int(number.scaleb(self.decimals))
        if self.limited and not self.low <= stored <= self.high:
            return None
        if kind == "float":
            return struct.pack(">f", max(min(number, _LARGEST_FLOAT), -_LARGEST_FLOAT))
        size = struct.calcsize(NUMBERS[kind])
        return write_part(word, kind, stored) if size == 2 else (stored % 256**size).to_bytes(size)


class ClockEntry(DigitKeyboard):
    """Assumed: year, month, day, hour, minute and second are typed in one go, two digits each."""

    type, title, code, length = "clock_entry", mark("clock entry"), 0x04, 48

    at: Point = f.point(0x14)
    colour: int = f.colour(0x18)
    font: int = f.byte(0x1A, role="font")
    font_width: int = f.byte(0x1B, 16)
    cursor: Word = f.choice(0x1C, CURSORS)
    keyboard: Word = f.choice(0x1D, KEYBOARDS)
    keys_page: int = f.word(0x1E, role="page")
    keys_box: Rect = f.box(0x21)
    keys_at: Point = f.point(0x29)

    def takes(self, typed: bytes) -> bool:
        return typed.isdigit() and len(typed) <= 12

    def time_for(self, typed: bytes) -> list[int] | None:
        return [int(typed[at : at + 2]) for at in range(0, 12, 2)] if len(typed) == 12 else None


class TextEntry(Keyboard):
    type, title, code, length = "text_entry", mark("text entry"), 0x06, 64

    variable: int = f.address(0x11)
    max_words: int = f.byte(0x13, 16)
    edits: bool = f.marker(0x14, b"\x01")  # the old text, instead of starting empty
    font: int = f.byte(0x15, role="font")
    font_width: int = f.byte(0x16, 12)
    font_height: int = f.byte(0x17, 24)
    cursor: Word = f.choice(0x18, CURSORS)
    colour: int = f.colour(0x19)
    at: Point = f.point(0x1B)
    gives_length: bool = f.marker(0x1F, b"\x55")  # as `5A length`, in the word before its variable
    end: Point = f.point(0x21)
    keyboard: Word = f.choice(0x25, KEYBOARDS)
    keys_page: int = f.word(0x26, role="page")
    keys_box: Rect = f.box(0x28)
    keys_at: Point = f.point(0x31)
    shows_stars: bool = f.marker(0x35, b"\x01")
    translucency: int = f.byte(0x36)

    def variables(self) -> Iterator[Variable]:
        yield Variable(self.variable, "text", 2 * self.max_words)

    def fonts(self) -> Iterable[int]:
        return [self.font]

    def result_for(self, typed: bytes) -> bytes:
        return typed + TEXT_END + TEXT_END[: len(typed) % 2]


class ChineseEntry(CodedTouch):
    """Its layout after these fields is not known."""

    type, title, code, length, runs = "chinese_entry", mark("Chinese text entry"), 0x06, 64, False
    fixed: ClassVar = {CHINESE_MARK: bytes(CHINESE[:1])}

    variable: int = f.address(0x11)
    max_words: int = f.byte(0x13, 16)

    def variables(self) -> Iterator[Variable]:
        yield Variable(self.variable, "text", 2 * self.max_words)
