"""Keyboards and menus while they are open. They take every touch until they are closed."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar

from .....commands.charsets import ASCII
from ....base.variables import until_end
from ...project.controls.base import CodedTouch
from ...project.controls.keyboards import (
    ClockEntry,
    DigitKeyboard,
    Keyboard,
    NumberEntry,
    PopupMenu,
    TextEntry,
)
from ...project.controls.touches import write_part
from ..display.graphics import dim
from ..display.painter import Painter, width_of
from ..memory import Memory
from .keys import Keys

CANCEL, ENTER, BACKSPACE, DELETE, CAPS_LOCK, LEFT, RIGHT = 0xF0, 0xF1, 0xF2, 0xF3, 0xF4, 0xF7, 0xF8
_NO_CHOICE = 0x00FF

K = TypeVar("K", bound=Keyboard)
D = TypeVar("D", bound=DigitKeyboard)


@dataclass(frozen=True)
class EntryContext:
    """What an open keyboard needs of the screen."""

    ram: Memory
    store: Callable[[int, bytes], None]
    deliver: Callable[[CodedTouch, int, bytes], None]
    set_time: Callable[[Sequence[int]], None]


class Entry(ABC, Generic[K]):
    def __init__(self, context: EntryContext, control: K, keys: Keys) -> None:
        self.control, self.keys, self.is_open = control, keys, True
        self._context, self._ram = context, context.ram
        self.open()

    def open(self) -> None:
        """For a subclass."""

    @abstractmethod
    def key(self, code: int) -> None: ...

    def close(self) -> None:
        self.is_open = False

    def is_closed_by(self, code: int) -> bool:
        return code % 256 in (CANCEL, ENTER)

    def has_way_out(self, size: tuple[int, int]) -> bool:
        """Whether a key that closes it can be seen on a screen of this size, and so be pressed."""
        (dx, dy), keys = self.keys.shift, self.keys
        if keys.picture is None and self.control.keyboard != "same_page":
            return False
        boxes = (each.box for each in keys.buttons if self.is_closed_by(each.key))
        return any(
            max(left - dx, 0) <= min(right - dx, size[0] - 1)
            and max(top - dy, 0) <= min(bottom - dy, size[1] - 1)
            for left, top, right, bottom in boxes
        )

    def draw_keys(self, p: Painter) -> None:
        if self.keys.picture is not None:
            if level := self.control.translucency:
                dim(p.screen, p.screen.rect, 100 - level * 100 // 255)
            p.screen.paste(*self.keys.at, self.keys.picture)

    def draw_typed(self, p: Painter) -> None:
        """Drawn over the keys."""


def _draw_cursor(p: Painter, control: DigitKeyboard | TextEntry, x: int, y: int, height: int) -> None:
    p.screen.fill((x, y, x + 1, y + height - 1), 0x0000 if control.cursor == "black" else 0xFFFF)


class OpenMenu(Entry[PopupMenu]):
    def is_closed_by(self, code: int) -> bool:
        return True

    def key(self, code: int) -> None:
        self.close()
        if code != _NO_CHOICE:
            c = self.control
            self._context.deliver(c, c.variable, write_part(self._ram.words(c.variable, 1), c.part, code))


class OpenDigits(Entry[D]):
    typed = b""

    def key(self, code: int) -> None:
        char = code % 256
        if char in (CANCEL, ENTER):
            self.close()
            if char == ENTER and self.typed.strip(b"-."):
                self.enter()
        elif char in (BACKSPACE, DELETE):
            self.typed = self.typed[:-1]
        elif self.control.takes(typed := self._extended(bytes([char]))):
            self.typed = typed

    def _extended(self, char: bytes) -> bytes:
        if char == b"-":
            return self.typed[1:] if self.typed.startswith(char) else char + self.typed
        return self.typed + char

    @abstractmethod
    def enter(self) -> None: ...

    def draw_typed(self, p: Painter) -> None:
        c, (x, y) = self.control, self.control.at
        if c.module is not None:  # where a module shows it is not known
            return
        glyphs = p.glyphs.ascii(
            self.typed if c.shows_digits else b"*" * len(self.typed), c.font, c.font_width
        )
        p.line_of(glyphs, x - width_of(glyphs), y, c.colour)
        _draw_cursor(p, c, x, y, 2 * c.font_width)


class OpenNumber(OpenDigits[NumberEntry]):
    def open(self) -> None:
        self._before = self._ram.words(self.control.held_variable, 1)
        if self.control.holds:
            self._context.store(self.control.held_variable, self.control.held_value.to_bytes(2))

    def close(self) -> None:
        super().close()
        if self.control.holds:
            self._context.store(self.control.held_variable, self._before)

    def enter(self) -> None:
        c = self.control
        if data := c.result_for(self.typed, self._ram.words(c.variable, 1)):
            self._context.deliver(c, c.variable, data)


class OpenClock(OpenDigits[ClockEntry]):
    def enter(self) -> None:
        if parts := self.control.time_for(self.typed):
            self._context.set_time(parts)


class OpenText(Entry[TextEntry]):
    def open(self) -> None:
        c = self.control
        self.typed = bytearray(until_end(self._ram.words(c.variable, c.max_words), ASCII) if c.edits else b"")
        self.place, self.capitals = len(self.typed), False

    def key(self, code: int) -> None:
        capital, char = divmod(code, 256)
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
        elif 0 < char < CANCEL and len(self.typed) < 2 * self.control.max_words:
            self.typed.insert(self.place, capital if self.capitals and capital else char)
            self.place += 1

    def _enter(self) -> None:
        c = self.control
        if c.gives_length and c.variable:
            self._context.store(c.variable - 1, bytes([0x5A, len(self.typed) % 256]))
        self._context.deliver(c, c.variable, c.result_for(bytes(self.typed)))

    def draw_typed(self, p: Painter) -> None:
        c, (x, y) = self.control, self.control.at
        shown = b"*" * len(self.typed) if c.shows_stars else bytes(self.typed)
        glyphs = p.glyphs.text(shown, ASCII, (c.font, c.font), c.font_width, c.font_height)
        for place, glyph in enumerate([*glyphs, None]):
            if glyph is not None and x > c.at[0] and x + glyph.shape[1] > c.end[0]:
                x, y = c.at[0], y + c.font_height
            if place == self.place:
                _draw_cursor(p, c, x, y, c.font_height)
            if glyph is not None:
                p.glyph(glyph, x, y, c.colour)
                x += glyph.shape[1]


ENTRIES: dict[type[Keyboard], type[Entry]] = {
    NumberEntry: OpenNumber,
    PopupMenu: OpenMenu,
    ClockEntry: OpenClock,
    TextEntry: OpenText,
}
