"""The whole HMI emulator: settings, touch, keys, clock and overlays beside drawing and memory.

DWIN HMI guide v2.0, sections 3.5, 6.1, 6.2, 6.4, 6.5 and 7.1.
"""

from collections.abc import Sequence
from datetime import datetime, timedelta
from functools import partialmethod
from typing import ClassVar, Protocol

import numpy as np

from ...cards.kinds import FONT
from ...commands.charsets import Chars
from ...commands.fields import Point, Rect, Values
from ...commands.table import Frame, Table
from ...fonts.builtin import builtin_glyph
from ...formats.touchmap.records import TouchArea, find_area, is_none, read_touch_areas
from ...framing.by_tail import MAX_DATA, Check
from ...i18n import tr
from ...palette import Pixels
from ...screen.emulator import Declaration, Emulator
from ...screen.flash import Flash
from ...screen.framebuffer import FrameBuffer, crop
from .commands import BAUD_CODES, FONT_DATA
from .decoder import HostDecoder
from .drawing import BLUE, WHITE, Drawing
from .memory import Memory
from .pinyin import candidates
from .scratch import Scratch
from .storage import TOUCH_SLOT

NO_RELEASE, ONCE_A_PRESS, PAGE_SWITCHING, REPORT_PRESS = 0x80, 0x40, 0x20, 0x01
_UNDEFINED_FLAGS = 0x1F
_IDLE_UNIT = 0.5  # seconds, assumed
_REPEAT = 0.1  # seconds between reports of a held touch
_MAX_CLOCK_SHIFT = 200 * 366 * 86400


class HmiDeclaration(Declaration, Protocol):
    """What the HMI emulator needs of its family."""

    commands: Table
    options: dict[str, int]
    check: Check | None
    picture_slots: int


class HmiEmulator(Emulator[HmiDeclaration]):
    preset_libraries: ClassVar[dict[int, int]] = {12: 0x20, 16: 0x21, 24: 0x22, 32: 0x23}
    buffer_words = 40960
    touch_slot = TOUCH_SLOT

    def __init__(self, family: HmiDeclaration, flash: Flash) -> None:
        super().__init__(family, flash, BLUE)
        context, libraries, slots = self.part_context, self.preset_libraries, family.picture_slots
        self.drawing = Drawing(
            context, libraries, slots, self.picture, self.warn_empty, self.show_placeholder
        )
        scratch = Scratch(context, self.buffer_words, self.drawing.glyphs, self.answer, self.execute)
        self.memory = Memory(context, scratch.buffer, self.answer)
        self.parts += self.drawing, scratch, self.memory
        self.panel_id = flash.setting("panel_id", 0) & 0xFF
        self.baud_code = flash.setting("baud_code", 7) & 0xFF
        self.flags = flash.setting("flags", 0) & 0xFF
        self._take_options()
        self.baud = BAUD_CODES.get(self.baud_code)
        self.cursor: Rect | None = None
        self.clock: tuple[str, int, Point] | None = None
        self._idle: tuple[int, int, float] | None = (
            None  # the backlight after a touch, later, and how much later
        )
        self._touched = 0.0
        self._in_database = False  # and the host has had no chance to see the reply
        self.calibration: list[Point] = []  # the points still to be tapped
        self._finger: Point | None = None
        self._next_report = 0.0
        self._pressed: tuple[TouchArea, int, Pixels] | None = None  # the area, its page, what it covered

    def picture(self, slot: int) -> Pixels | None:
        return self.flash.picture(slot)

    def _take_options(self) -> None:
        """They stand for an E0 that was sent before the firmware under test ever ran."""
        options = self.family.options
        self.panel_id = options.get("panel") or self.panel_id
        self.flags |= PAGE_SWITCHING if options.get("page_switching") else 0
        self.drawing.picture_slots = self.family.picture_slots

    def follow(self, family: HmiDeclaration) -> None:
        if self.family.options.get("page_switching") and not family.options["page_switching"]:
            self.flags &= ~PAGE_SWITCHING
        super().follow(family)
        self._take_options()

    def state(self) -> dict[str, Values]:
        drawing, box = self.drawing, self.drawing.text_box
        state: dict[str, Values] = {
            "set_spacing": dict(zip(("columns", "rows"), drawing.spacing, strict=True)),
            "text_box" if box else "text_box_off": {"rect": box} if box else {},
            "set_palette": {"foreground": drawing.foreground, "background": drawing.background},
        }
        return {name: values for name, values in state.items() if name in self.family.commands}

    def execute(self, frame: Frame) -> None:
        if frame.command is not FONT_DATA:
            self.memory.end_font()
        if frame.command is not FONT_DATA and frame.values is not None:
            self._check_limits(frame)
        super().execute(frame)

    def _check_limits(self, frame: Frame) -> None:
        if self._in_database:
            self.warn(
                tr("It follows a database command at once; until its reply a real terminal takes nothing.")
            )
        self._in_database = frame.name in ("write_database", "read_database")
        count = len(frame.raw) - (8 if self.family.check else 6)
        if count > MAX_DATA and count > (most := MAX_DATA + 3 * (frame.name == "write_pixels")):
            self.warn(tr("It has {count} data bytes; the screen takes {most}.", count=count, most=most))

    def hear(self, frame: Frame, news: bool = True) -> None:
        self._in_database &= not frame.is_a("written", "database")

    def next_output(self) -> bytes:
        output = super().next_output()
        self._in_database &= not output
        return output

    def pause(self, seconds: float) -> list[Frame]:
        frames = super().pause(seconds)
        self._in_database = False
        if not (isinstance(self.decoder, HostDecoder) and self.decoder.in_file):
            self.memory.end_font()
        return frames

    # Settings and helpers

    def on_handshake(self) -> None:
        settings = bytes([self.panel_id, self.baud_code, self.flags])
        self.answer("handshake", status=b"2.0" + settings + self.drawing.page.to_bytes(2))

    def on_configure(self, panel_id: int, baud_code: int, flags: int) -> None:
        self.panel_id, self.baud_code, self.flags = panel_id, baud_code, flags
        self.flash.put_settings(panel_id=panel_id, baud_code=baud_code, flags=flags)
        if bits := flags & _UNDEFINED_FLAGS:
            self.warn(tr("The flag bits 0x{bits:02X} are undefined; the guide says to send 0.", bits=bits))
        if baud_code not in BAUD_CODES:
            self.warn(
                tr("The rate of baud code {code} is not known, so the link keeps its own.", code=baud_code)
            )

    def _light(self, level: int) -> None:
        self.brightness = 1.0 if level >= 63 else level / 64  # drivers disagree on whether 3F or 40 is full

    def on_backlight(self, level: int) -> None:
        self._idle = None
        self._light(level)

    on_backlight_on, on_backlight_off = partialmethod(on_backlight, 64), partialmethod(on_backlight, 0)

    def on_backlight_timer(self, on_level: int, off_level: int, time: int) -> None:
        self._idle, self._touched = (on_level, off_level, time * _IDLE_UNIT), self.seconds
        self._light(on_level)

    def on_beep(self, hundredths: int = 10) -> None:
        self.beeps += 1

    on_beep_for = on_beep

    def on_pinyin(self, syllable: Chars) -> None:
        found = candidates(syllable.strip())
        self.answer("candidates", count=len(found), text=found)

    def on_sort(self, words: Sequence[int]) -> None:
        self.answer("sorted", words=sorted(words))

    # Clock and overlays

    @property
    def now(self) -> datetime:
        shift = self.flash.setting("clock_shift", 0.0)
        return super().now + timedelta(seconds=shift if abs(shift) < _MAX_CLOCK_SHIFT else 0)

    def on_set_clock(self, year: int, month: int, day: int, hour: int, minute: int, second: int) -> None:
        try:
            time = datetime(2000 + year, month, day, hour, minute, second)
        except ValueError:
            self.warn(tr("There is no such date."))
        else:
            self.flash.put_settings(clock_shift=(time - super().now).total_seconds())

    def on_read_clock(self) -> None:
        now = self.now
        date = {"year": now.year % 100, "month": now.month, "day": now.day, "weekday": now.isoweekday() % 7}
        self.answer("time", **date, hour=now.hour, minute=now.minute, second=now.second)

    def on_clock_on(self, format: int, font: int, colour: int, at: Point) -> None:
        self.clock = "%Y-%m-%d %H:%M:%S" if format else "%H:%M:%S", colour, at  # only format 0 is known

    def on_clock_off(self) -> None:
        self.clock = None

    def on_cursor_on(self, at: Point, width: int, height: int) -> None:
        self.cursor = *at, at[0] + width - 1, at[1] + height - 1
        self.screen.area(self.cursor)

    def on_cursor_off(self, at: Point, width: int, height: int) -> None:
        self.cursor = None

    def on_calibrate(self) -> None:
        right, bottom = self.screen.width - 11, self.screen.height - 11
        self.calibration = [(10, 10), (right, 10), (right, bottom)]

    def pixels(self) -> Pixels:
        if not (self.cursor or self.clock or self.calibration):
            return self.screen.pixels
        view = FrameBuffer(self.screen.width, self.screen.height)
        if self.calibration:
            view.ellipse(self.calibration[0], 3, 3, WHITE, filled=True)
            return view.pixels
        view.paste(0, 0, self.screen.pixels)
        if self.clock:
            pattern, colour, at = self.clock
            digits = [builtin_glyph(char, 8, 16) for char in self.now.strftime(pattern)]
            view.stamp(*at, np.hstack(digits), colour, None)
        if self.cursor and self.seconds % 1 < 0.5:
            view.fill(self.cursor, WHITE, xor=True)
        return view.pixels

    def advance(self, seconds: float) -> None:
        before = int(self.seconds * 2)
        super().advance(seconds)
        if (self.cursor or self.clock) and int(self.seconds * 2) != before:
            self.changes += 1
        if self._idle and not self._finger and self.seconds - self._touched >= self._idle[2]:
            self._light(self._idle[1])
        repeats = not self.flags & (ONCE_A_PRESS | PAGE_SWITCHING) and not self.calibration
        if self._finger and repeats and self.seconds >= self._next_report:
            self._report_touch(self._finger)

    # Keys and touches

    def on_map_keys(self, codes: bytes) -> None:
        self.flash.put_settings(key_codes=list(codes))

    def key(self, row: int, column: int, down: bool) -> None:
        number, codes = row * 8 + column, self.flash.setting("key_codes", [])
        code = codes[number] if len(codes) == 64 and codes[number] in range(256) else number
        if down:
            self.answer("key", code=int(code))

    def touch(self, x: int, y: int, down: bool) -> None:
        was_down, self._finger = self._finger is not None, (x, y) if down else None
        if down == was_down:
            return
        self.changes += 1
        if self._idle:
            self._touched = self.seconds
            self._light(self._idle[0])
        if self.calibration:
            if not down:
                del self.calibration[0]
        elif self.flags & PAGE_SWITCHING:
            self._press(x, y) if down else self._release()
        elif down:
            self._report_touch((x, y))
            if self.flash.get(FONT, self.touch_slot) and self.flash.setting("flags", -1) < 0:
                self.flash.report(
                    tr(
                        "The flash has a touch file, but page switching is off; if a real terminal was set "
                        "up to use it, give the option page_switching=on."
                    )
                )
        elif self.family.has_touch and not self.flags & NO_RELEASE:
            self.answer("released", at=(x, y))

    def _report_touch(self, at: Point) -> None:
        self._next_report = self.seconds + _REPEAT
        if self.family.has_touch:
            self.answer("touched", at=at)

    def _press(self, x: int, y: int) -> None:
        area = find_area(
            read_touch_areas(self.flash.get(FONT, self.touch_slot) or b""), self.drawing.page, x, y
        )
        self._pressed = area and (area, self.drawing.page, crop(self.screen.pixels, area.rect).copy())
        if area and not is_none(area.pressed):
            self.drawing.on_cut_picture(area.pressed, area.rect, area.rect[:2])
        if area and self.flags & REPORT_PRESS and not is_none(area.code):
            self.answer("press_code", code=area.code)

    def _release(self) -> None:
        if not self._pressed:
            return
        (area, page, covered), self._pressed = self._pressed, None
        if not is_none(area.next_page):
            self.drawing.on_show_picture(area.next_page)
        elif not is_none(area.pressed) and page == self.drawing.page:
            self.screen.paste(area.rect[0], area.rect[1], covered)
        if not is_none(area.code):
            self.answer("touch_code", code=area.code)
