"""The touch controls (T5L_DGUSII Application Development Guide v1.0, section 7.2).

Assumed: the first control that holds the point wins, keys act on press, and the page turns on release.
"""

import math
from typing import TYPE_CHECKING

from .....commands.fields import Point
from .....screen.framebuffer import crop
from ...project.touch_file import TouchControl, page_or_none
from ..display.painter import Painter, along
from .entry import ENTRIES, Entry

if TYPE_CHECKING:
    from ..core import DgusEmulator

_FIRST_REPEAT, _REPEAT = 0.5, 0.1  # seconds (assumed)
_MAX_REPEATS = 600  # in one stretch of time
_SWIPES = 0x0A, 0x0B  # they lie over other controls, and take nothing from them


class Finger:
    def __init__(self, emulator: "DgusEmulator") -> None:
        self.emulator = emulator
        self.at: Point | None = None
        self.entry: Entry | None = None
        self.pressed: TouchControl | None = None
        self.disabled: set[TouchControl] = set()
        self.replaced: dict[TouchControl, TouchControl] = {}
        self._start, self._due = (0, 0), math.inf
        self._swipes: list[TouchControl] = []
        self._shift = 0, 0  # of the pressed control, if it is a keyboard's

    def controls(self, page: int) -> list[TouchControl]:
        listed = self.emulator.files.touches.get(page, ())
        return [
            self.replaced.get(each, each) for each in listed if each not in self.disabled and each.type.runs
        ]

    def leave_page(self) -> None:
        if self.entry:
            self.entry.close()
        self.entry, self.pressed, self._swipes, self._due = None, None, [], math.inf

    # The finger

    def down(self, x: int, y: int) -> None:
        entry, self._start, self.at = self.entry, (x, y), (x, y)
        self._shift = dx, dy = entry.shift if entry else (0, 0)
        hit = [
            each
            for each in self.controls(entry.page if entry else self.emulator.page)
            if each.contains(x + dx, y + dy)
        ]
        self._swipes = [] if entry else [each for each in hit if each.number in _SWIPES]
        wanted = (each for each in hit if (each.number is None if entry else each.number not in _SWIPES))
        if control := next(wanted, None):
            self._press(control)

    def move(self, x: int, y: int) -> None:
        self.at, control = (x, y), self.pressed
        if control and control.number in (0x03, 0x09):
            self._drag(control, x, y)

    def up(self, x: int, y: int) -> None:
        self.move(x, y)
        control, swipes = self.pressed, self._swipes
        self.at, self.pressed, self._swipes, self._due = None, None, [], math.inf
        if control:
            self._release(control)
        if not any(self._swipe(each, x, y) for each in swipes) and control:
            self._turn(control)

    def fire(self, key: int) -> None:
        """The control that is bound to this key, as if it were tapped."""
        if control := next((each for each in self.controls(self.emulator.page) if each.key == key), None):
            self._press(control)
            self.pressed, self._due = None, math.inf
            self._release(control)
            self._turn(control)

    def advance(self) -> None:
        for _ in range(_MAX_REPEATS):
            if (control := self.pressed) is None or self._due > self.emulator.seconds + 1e-9:
                return
            self._due += math.inf if control.number == 0x05 else _REPEAT
            self._sync(control, "hold") if control.number == 0x08 else self._act(control)

    # The controls

    def _press(self, control: TouchControl) -> None:
        emulator, f = self.emulator, control.fields
        self.pressed = control
        emulator.beeps += bool(emulator.flags & 0x08)
        if self.entry:
            return
        if control.number == 0x05 and f.hold:
            self._due = emulator.seconds + f.hold / 10
            return
        if control.number == 0x08 or (control.number == 0x02 and not f.once):
            self._due = emulator.seconds + (_REPEAT if control.number == 0x08 else _FIRST_REPEAT)
        self._act(control)

    def _act(self, control: TouchControl) -> None:
        f = control.fields
        match control.number:
            case 0x02:
                value = self._get(f.vp, f.where) + (f.step if f.up else -f.step)
                # A limit over 7FFF only makes sense without a sign.
                low, high = (f.low, f.high) if f.low <= f.high else (f.low & 0xFFFF, f.high & 0xFFFF)
                value += 0x10000 if high > 0x7FFF and self._get(f.vp, f.where) < 0 else 0
                if f.wraps and not low <= value <= high:
                    value = low if value > high or (f.up and value < low) else high
                self.put(control, f.where, min(max(value, low), high))
            case 0x03 | 0x09 if self.at:
                self._drag(control, *self.at, always=True)
            case 0x05:
                self.put(control, f.where, f.key)
            case 0x08:
                self._sync(control, "press")
            case 0x0D:
                where = 0x10 | f.bit & 15
                self.put(control, where, (0, 1, 1 - self._get(f.vp, where), 1)[f.action & 3])

    def _release(self, control: TouchControl) -> None:
        if entry := self.entry:
            entry.key(control.code)
            if not entry.is_open:
                self.entry = None
                self._turn(entry.control)
        elif control.number in ENTRIES:
            self.entry = ENTRIES[control.number](self.emulator, control)
        elif control.number == 0x08:
            self._sync(control, "release")
        elif control.number == 0x0D and control.fields.action == 3:
            self.put(control, 0x10 | control.fields.bit & 15, 0)

    def _turn(self, control: TouchControl) -> None:
        opened = self.entry is not None and self.entry.control is control
        if control.next_page is not None and not opened:
            self.emulator.turn_to(control.next_page)

    def _drag(self, control: TouchControl, x: int, y: int, always: bool = False) -> None:
        f = control.fields
        if control.number == 0x03:
            part, share = f.mode >> 4, along(y, f.top, f.bottom) if f.mode & 1 else along(x, f.left, f.right)
        elif f.inner <= math.hypot(x - f.x, y - f.y) <= f.outer:
            sweep = (f.end - f.start) % 720 or 720
            angle = (2 * math.degrees(math.atan2(x - f.x, f.y - y)) - f.start) % 720
            part, share = f.part, min(angle / sweep, 1) if angle < (720 + sweep) / 2 else 0
        else:
            return
        value = f.low + round(share * (f.high - f.low))
        if always or value != self._get(f.vp, part):
            self.put(control, part, value)

    def _sync(self, control: TouchControl, when: str) -> None:
        f = vars(control.fields)
        if f[when] and (length := f[f"{when}_length"]):
            self.result(control, f[f"{when}_to"], self.emulator.memory(f[f"{when}_from"], (length + 1) // 2))

    def _swipe(self, control: TouchControl, x: int, y: int) -> bool:
        """Returns whether it turned the page."""
        f, emulator = control.fields, self.emulator
        vertical = f.vertical if control.number == 0x0A else f.flags & 0x80
        moved = y - self._start[1] if vertical else x - self._start[0]
        if control.number == 0x0A:
            if steps := min(abs(moved) // max(f.step, 1), 255):
                self.result(control, f.vp + 1, bytes([0x00 if moved > 0 else 0xFF, steps]))
            return False
        page = page_or_none(f.previous if moved > 0 else f.next)
        if abs(moved) < max(f.distance, 1) or page is None or not emulator.turn_to(page):
            return False
        if f.flags & 1:
            emulator.upload(0x14, 1)
        return True

    # Their results

    def _get(self, address: int, where: int) -> int:
        word = self.emulator.memory(address, 1)
        if where >= 0x10:
            return int.from_bytes(word) >> (where & 15) & 1
        return word[where - 1] if where in (1, 2) else int.from_bytes(word, signed=True)

    def put(self, control: TouchControl, where: int, value: int) -> None:
        """Into a word, its high or low byte, or one of its bits."""
        address = control.fields.vp
        shift, mask = (
            (where & 15, 1) if where >= 0x10 else {1: (8, 0xFF), 2: (0, 0xFF)}.get(where, (0, 0xFFFF))
        )
        word = int.from_bytes(self.emulator.memory(address, 1)) & ~(mask << shift) | (value & mask) << shift
        self.result(control, address, word.to_bytes(2))

    def result(self, control: TouchControl, address: int, data: bytes) -> None:
        emulator = self.emulator
        emulator.system.note_result(address, len(data) // 2)
        if control.uploads:
            emulator.upload(address, len(data) // 2, data)
        emulator.store(address, data)

    # What it shows

    def draw_pressed(self, p: Painter) -> None:
        control = self.pressed
        if (
            control
            and control.pressed_page is not None
            and (pixels := p.files.page(control.pressed_page)) is not None
        ):
            left, top, right, bottom = (max(edge, 0) for edge in control.rect)
            p.screen.paste(
                left - self._shift[0], top - self._shift[1], crop(pixels, (left, top, right, bottom))
            )
