"""Keyboards and menus, which take every touch until they are closed.

T5L_DGUSII Application Development Guide v1.0, sections 7.2.1, 7.2.2 and 7.2.6.
"""

import re
import struct
from abc import ABC, abstractmethod
from decimal import Decimal
from typing import TYPE_CHECKING

from .....commands.charsets import ASCII
from .....screen.framebuffer import crop
from ....base.variables import NUMBERS, until_end
from ...project.records import PARTS, box_of
from ...project.touch_file import TouchControl
from ...project.uses import entry_kind
from ..display.graphics import dim
from ..display.painter import Painter, width_of

if TYPE_CHECKING:
    from ..core import DgusEmulator

CANCEL, ENTER, BACKSPACE, DELETE, CAPS_LOCK, LEFT, RIGHT = 0xF0, 0xF1, 0xF2, 0xF3, 0xF4, 0xF7, 0xF8
_NO_CHOICE = 0x00FF


class Entry(ABC):
    """Its keys are the buttons of `page`, which lie `shift` from where they are shown."""

    def __init__(self, emulator: "DgusEmulator", control: TouchControl) -> None:
        self.emulator, self.control, self.f = emulator, control, control.fields
        f = self.f
        self.box = box_of(f) if getattr(f, "elsewhere", True) else None
        self.page = f.keys_page if self.box else emulator.page
        self.shift = (f.left - f.keys_x, f.top - f.keys_y) if self.box else (0, 0)
        self.is_open = True

    @abstractmethod
    def key(self, code: int) -> None: ...

    def close(self) -> None:
        self.is_open = False

    def draw_keys(self, p: Painter) -> None:
        if self.box and (pixels := p.files.page(self.page)) is not None:
            if level := getattr(self.f, "translucency", 0):
                dim(p.screen, p.screen.rect, 100 - level * 100 // 255)
            left, top = max(self.f.left, 0), max(self.f.top, 0)
            p.screen.paste(
                left - self.shift[0], top - self.shift[1], crop(pixels, (left, top, *self.box[2:]))
            )

    def draw_typed(self, p: Painter) -> None:  # noqa: B027
        """Drawn over the keys."""

    def _cursor(self, p: Painter, x: int, y: int, height: int) -> None:
        p.screen.fill((x, y, x + 1, y + height - 1), 0xFFFF if self.f.cursor else 0x0000)


class Menu(Entry):
    def key(self, code: int) -> None:
        self.close()
        if code != _NO_CHOICE:
            self.emulator.finger.put(self.control, self.f.where, code)


class Digits(Entry):
    """Typed from the right, with `xy` at the top right."""

    typed = b""

    def key(self, code: int) -> None:
        code &= 0xFF
        if code in (CANCEL, ENTER):
            self.close()
            if code == ENTER and self.typed.strip(b"-."):
                self.enter()
        elif code in (BACKSPACE, DELETE):
            self.typed = self.typed[:-1]
        elif self.takes(typed := self.extended(bytes([code]))):
            self.typed = typed

    def extended(self, char: bytes) -> bytes:
        return self.typed + char

    @abstractmethod
    def takes(self, typed: bytes) -> bool: ...

    @abstractmethod
    def enter(self) -> None: ...

    def draw_typed(self, p: Painter) -> None:
        f = self.f
        glyphs = p.glyphs.ascii(
            self.typed if getattr(f, "shown", True) else b"*" * len(self.typed), f.font, f.width
        )
        p.line_of(glyphs, f.x - width_of(glyphs), f.y, f.colour)
        self._cursor(p, f.x, f.y, 2 * f.width)


class Number(Digits):
    def __init__(self, emulator: "DgusEmulator", control: TouchControl) -> None:
        super().__init__(emulator, control)
        self._before = emulator.memory(self.f.hold_vp, 1)
        if self.f.holds == 0x5A:
            emulator.store(self.f.hold_vp, self.f.hold_value.to_bytes(2))

    def close(self) -> None:
        super().close()
        if self.f.holds == 0x5A:
            self.emulator.store(self.f.hold_vp, self._before)

    def extended(self, char: bytes) -> bytes:
        if char == b"-":
            return self.typed[1:] if self.typed.startswith(char) else char + self.typed
        return self.typed + char

    def takes(self, typed: bytes) -> bool:
        fraction = rb"(\.\d{0,%d})?" % self.f.decimals if self.f.decimals else b""
        return bool(re.fullmatch(rb"-?\d{0,%d}%b" % (self.f.whole, fraction), typed))

    def enter(self) -> None:
        f, number, kind = self.f, Decimal(self.typed.decode()), entry_kind(self.f)
        stored = int(number.scaleb(f.decimals))
        if f.limited == 0xFF and not f.low <= stored <= f.high:
            return
        if kind.endswith("_byte"):
            self.emulator.finger.put(self.control, PARTS.index(kind), stored)
            return
        size = struct.calcsize(NUMBERS[kind])
        data = (
            struct.pack(">f", max(min(number, 10**38), -(10**38)))
            if kind == "float"
            else (stored % 256**size).to_bytes(size)
        )
        self.emulator.finger.result(self.control, f.vp, data)


class Time(Digits):
    """Assumed: year, month, day, hour, minute and second are typed in one go, two digits each."""

    def takes(self, typed: bytes) -> bool:
        return typed.isdigit() and len(typed) <= 12

    def enter(self) -> None:
        if len(self.typed) == 12:
            self.emulator.set_time([int(self.typed[at : at + 2]) for at in range(0, 12, 2)])


class Text(Entry):
    def __init__(self, emulator: "DgusEmulator", control: TouchControl) -> None:
        super().__init__(emulator, control)
        old = until_end(emulator.memory(self.f.vp, self.f.words), ASCII)
        self.typed = bytearray(old if self.f.edits == 1 else b"")
        self.place, self.capitals = len(self.typed), False

    def key(self, code: int) -> None:
        char = code & 0xFF
        if char in (CANCEL, ENTER):
            self.close()
            if char == ENTER:
                self._enter()
        elif char in (BACKSPACE, DELETE) and (at := self.place - (char == BACKSPACE)) >= 0:
            del self.typed[at : at + 1]
            self.place = at
        elif char in (LEFT, RIGHT):
            self.place = min(max(self.place + (1 if char == RIGHT else -1), 0), len(self.typed))
        elif char == CAPS_LOCK:
            self.capitals = not self.capitals
        elif 0 < char < CANCEL and len(self.typed) < 2 * self.f.words:
            self.typed.insert(self.place, code >> 8 if self.capitals and code >> 8 else char)
            self.place += 1

    def _enter(self) -> None:
        f, count = self.f, len(self.typed)
        if f.counts == 0x55 and f.vp:
            self.emulator.store(f.vp - 1, bytes([0x5A, count & 0xFF]))
        self.emulator.finger.result(self.control, f.vp, bytes(self.typed) + b"\xff" * (2 + count % 2))

    def draw_typed(self, p: Painter) -> None:
        f, x, y = self.f, self.f.x, self.f.y
        shown = b"*" * len(self.typed) if f.hidden == 1 else bytes(self.typed)
        glyphs = p.glyphs.text(shown, ASCII, (f.font, f.font), f.width, f.height)
        for place, glyph in enumerate([*glyphs, None]):
            if glyph is not None and x > f.x and x + glyph.shape[1] > f.end_x:
                x, y = f.x, y + f.height
            if place == self.place:
                self._cursor(p, x, y, f.height)
            if glyph is not None:
                p.glyph(glyph, x, y, f.colour)
                x += glyph.shape[1]


ENTRIES: dict[int | None, type[Entry]] = {0x00: Number, 0x01: Menu, 0x04: Time, 0x06: Text}
