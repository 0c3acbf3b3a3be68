"""A DGUS screen running a project: its memory, its page, and the cycle that draws one from the other.

T5L_DGUSII Application Development Guide v1.0, chapters 3, 5 and 6.
"""

import math
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any, cast

from ....cards.kinds import Kind
from ....commands.table import Frame
from ....i18n import tr
from ....palette import Pixels
from ....screen.emulator import Emulator
from ....screen.flash import Flash
from ....screen.framebuffer import FrameBuffer
from ..project.display_file import NO_POINTER, TYPES
from ..project.files import ProjectFiles
from ..project.program import DgusProgram
from ..project.storage import BLOCK, INITIAL_SLOT
from ..project.touch_file import page_or_none
from ..wire.tables import MAX_READ
from .display import page as pages
from .display.painter import MEMORY_WORDS, Painter
from .touch.touch_input import Finger

if TYPE_CHECKING:
    from ..family import Dgus

_LISTED_WRITES = 48
_MAX_NESTING = 4  # a simulated touch may write the variable that simulates a touch
_WRITE, _READ = 0x82, 0x83


class DgusEmulator(Emulator["Dgus"]):
    """It draws only when asked for its pixels, so writes cost the same whatever the page holds."""

    def __init__(self, family: "Dgus", flash: Flash) -> None:
        super().__init__(family, flash)
        self.ram = bytearray(2 * MEMORY_WORDS)
        self.system = family.system(self)
        self.clock_shift = timedelta()
        self._nesting = 0
        self.power_on()

    def power_on(self) -> None:
        self._open_files()
        settings, first = self.files.settings, 2 * self.system.first_free
        self.flags, self.baud, self.finger = settings.flags, settings.baud, Finger(self)
        self.ram[:] = bytes(len(self.ram))
        if settings.flags & 0x20:
            self.poke(first // 2, self.files.file(INITIAL_SLOT)[first:])
        for control in self.files.all_displays():
            if control.pointer != NO_POINTER:
                self.poke(control.pointer, control.description[: control.copied])
        self._writes: dict[int, bytes] = {}
        self._waking = False
        self.system.power_on()
        self._show(settings.start_page)
        self.wake()

    def _open_files(self) -> None:
        self._file_changes, self._rewritten = self.flash.file_changes, False
        self.files = ProjectFiles(self.flash, self.family.first_generation)
        self._program = DgusProgram(self.files)
        self._program.announce()
        self.has_project = bool(self.files.page_numbers or self.files.displays)
        if self.files.size not in (None, self.family.size):
            problem = tr("The project's pages are {0}×{1}; choose the model {2}:{0}x{1}.")
            self.flash.report(problem.format(*self.files.size or (), self.family.model.family))
        self.painter = Painter(self.files, self.screen, self.ram)
        self.painter.curve, self._drawn = self.system.curve, -1

    def _follow_flash(self) -> None:
        """Other files take a restart, as after an update from an SD card."""
        if self.flash.file_changes != self._file_changes:
            self.power_on()

    @property
    def program(self) -> DgusProgram:
        self._follow_flash()
        if self._rewritten and self.system.drawing_works:
            self._open_files()
        return self._program

    def keep(self, kind: Kind, number: int, data: bytes) -> None:
        """Write flash without a restart."""
        self.flash.put(kind, number, data)
        self._file_changes, self._rewritten = self.flash.file_changes, self._rewritten or kind == BLOCK

    def keep_picture(self, page: int, pixels: Pixels) -> None:
        self.flash.put_picture(page, pixels)
        self._open_files()

    # Memory

    def memory(self, address: int, words: int) -> bytes:
        return bytes(self.ram[2 * address : 2 * (address + words)]).ljust(2 * words, b"\0")

    def poke(self, address: int, data: bytes) -> None:
        """Write, and start nothing by it."""
        data = data[: max(len(self.ram) - 2 * address, 0)]
        self.ram[2 * address : 2 * address + len(data)] = data

    def store(self, address: int, data: bytes) -> None:
        self.poke(address, data)
        self.changes += 1
        if address < self.system.first_free and self._nesting < _MAX_NESTING:
            self._nesting += 1
            try:
                self.system.written(address, (len(data) + 1) // 2)
            finally:
                self._nesting -= 1

    def upload(self, address: int, words: int, data: bytes | None = None) -> None:
        if self.flags & 0x10 and 0 <= address < MEMORY_WORDS:
            self.system.before_read()
            data = (self.memory(address, words) if data is None else data)[: 2 * MAX_READ]
            self.answer("variables", address=address, words=len(data) // 2, data=data)

    def acknowledge(self, name: str) -> None:
        if self.family.acknowledgements:
            self.transmit(self.family.acknowledgements[name])

    # The line

    def run(self, frames: list[Frame]) -> list[Frame]:
        self._follow_flash()
        for frame in frames:
            command, values = frame.command, frame.values
            if command is None or values is None:
                continue
            self._notes.clear()
            if command.code[0] == _WRITE:
                self._write(frame, values["address"], values["data"])
            elif command.code[0] == _READ:
                self._read(values["address"], values["words"])
            else:
                self.execute(frame)
            if self._notes:
                frame.notes += tuple(self._notes)
        self.changes += len(frames)
        return frames

    def _write(self, frame: Frame, address: int, data: bytes) -> None:
        self.acknowledge("written")
        if address + (len(data) + 1) // 2 > self.family.last_address + 1:
            self.warn(
                tr("It runs past the memory's last address, 0x{last:X}.", last=self.family.last_address)
            )
        if not self.has_project:
            self._writes.pop(address, None)
            self._writes[address] = data
            if len(self._writes) > _LISTED_WRITES:
                del self._writes[next(iter(self._writes))]
        # With drawing off, memory is only the way to flash.
        elif self.system.drawing_works:
            program = self._program
            frame.explain, frame.area = program.explain, program.area(self.page, address)
            if address >= self.system.first_free and (remark := program.remark(address, data)):
                self.warn(remark)
        self.store(address, data)

    def _read(self, address: int, words: int) -> None:
        if words > MAX_READ and self.family.crc:
            self.warn(
                tr("With a CRC, at most {most} words fit in the reply, so there is none.", most=MAX_READ)
            )
            return
        self.system.before_read()
        self.answer("variables", address=address, words=words, data=self.memory(address, words))

    def hear(self, frame: Frame, news: bool = True) -> None:
        frame.explain = self._program.explain
        if frame.error or frame.values is None or not news:
            return
        if frame.name == "page" and frame["page"] != self.page:
            self._show(frame["page"])
        elif frame.name == "variables":
            self.poke(frame["address"], frame["data"])
            if frame["address"] == 0x82:
                self.wake()
            self.changes += 1

    # Pages

    def turn_to(self, page: int) -> bool:
        if self._rewritten and self.system.drawing_works:
            self._open_files()
        if self.files.page_numbers and page not in self.files.page_numbers:
            self.warn(tr("Page {page} has no picture, so the screen stays where it is.", page=page))
            return False
        self._show(page)
        return True

    def _show(self, page: int) -> None:
        self.page, self._painted = page, None
        self.finger.leave_page()
        self.painter.since.clear()
        controls = (each for each in self.files.displays.get(page, ()) if each.type is TYPES[0x04])
        self._slides = next(
            ((pages.live_fields(self.painter, each), self.seconds) for each in controls), None
        )
        self.changes += 1

    def _step_slides(self) -> None:
        if self._slides is None:
            return
        f, since = self._slides
        count, steps = (
            max(f.last - f.first, 0) + 1,
            int((self.seconds - since) / (max(f.time, 1) * 0.008) + 1e-9),
        )
        if f.library:
            if steps >= count and f.next != self.page and page_or_none(f.next) is not None:
                self._slides = None
                self.turn_to(f.next)
            return
        loops = any(each.type is TYPES[0x04] for each in self.files.displays.get(f.last, ()))
        page = f.first + (steps % count if loops else min(steps, count - 1))
        if steps and page != self.page and page in self.files.page_numbers:
            self._show(page)
            self._slides = (f, since) if loops or page != f.last else None

    def paint(self) -> FrameBuffer:
        """The page's picture, for the host to draw on until another page is shown."""
        if self._painted is None:
            pages.draw_picture(self.painter, self.page)
            self._painted = FrameBuffer(*self.family.size)
            self._painted.pixels[:] = self.screen.pixels
        return self._painted

    def pixels(self) -> Pixels:
        self._follow_flash()
        if self._drawn != self.changes and (self.system.drawing_works or self._drawn < 0):
            if self._rewritten:
                self._open_files()
            self._draw()
            self._drawn = self.changes
        return self.screen.pixels

    def _draw(self) -> None:
        p, finger = self.painter, self.finger
        p.seconds, p.now, p.due = self.seconds, self.now, math.inf
        if not self.has_project:
            pages.draw_writes(self.screen, self.page, self._writes)
            return
        self.system.before_read()
        self.screen.paste(0, 0, self._painted.pixels) if self._painted else pages.draw_picture(p, self.page)
        if not finger.entry:
            finger.draw_pressed(p)
        pages.draw_controls(p, self.page)
        if finger.entry:
            finger.entry.draw_keys(p)
            finger.draw_pressed(p)
            finger.entry.draw_typed(p)
        self.system.draw_over(p)

    # Time, light and touch

    @property
    def now(self) -> datetime:
        return super().now + self.clock_shift

    def set_time(self, parts: Sequence[int]) -> None:
        try:
            self.clock_shift = datetime(2000 + parts[0], *cast(Any, parts[1:6])) - super().now
        except ValueError:
            self.warn(tr("There is no such date."))

    def wake(self) -> None:
        self._touched_at, self._asleep = self.seconds, False
        self.brightness = min(self.system.backlight()[0] / self.system.full_light, 1.0)

    def advance(self, seconds: float) -> None:
        self._follow_flash()
        super().advance(seconds)
        self.finger.advance()
        self._step_slides()
        if self.seconds + 1e-9 >= self.painter.due:
            self.painter.due = math.inf
            self.changes += 1
        _, dim, delay = self.system.backlight()
        idle = self.seconds - self._touched_at if self.finger.at is None else 0
        if self.flags & 0x04 and delay and not self._asleep and idle >= delay * self.system.delay_unit:
            self._asleep, self.brightness = True, min(dim / self.system.full_light, 1.0)

    def touch(self, x: int, y: int, down: bool) -> None:
        self._follow_flash()
        finger = self.finger
        if not self.system.touch_works:
            return
        # The touch that ends standby does nothing else.
        waking = self._waking or self._asleep
        self._waking = waking and down
        self.wake()
        self.changes += 1
        if not waking and (down or finger.at):
            self.system.note_touch(2 if not down else 3 if finger.at else 1, x, y)
            (finger.up if not down else finger.move if finger.at else finger.down)(x, y)
