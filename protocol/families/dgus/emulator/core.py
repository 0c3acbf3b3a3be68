"""A DGUS screen running a project: its memory, its page, and the cycle that draws one from the other.

T5L_DGUSII Application Development Guide v1.0, chapters 3, 5 and 6.
"""

import math
from collections.abc import Callable, Sequence
from datetime import datetime, timedelta
from typing import Any, Protocol, cast

import numpy as np

from ....cards.kinds import Kind
from ....commands.table import Frame
from ....i18n import tr
from ....palette import Pixels
from ....screen.emulator import Declaration, Emulator
from ....screen.flash import Flash
from ....screen.framebuffer import FrameBuffer
from ...base.catalogue import Model
from ..flash import BLOCK, project_in
from ..project.controls.base import CodedTouch
from ..project.controls.graphics import DataSender
from ..project.controls.icons import PageAnimation
from ..project.font_0 import Font0Texts, garbage_remark
from ..project.project import Project
from ..wire.addresses import BACKLIGHT
from ..wire.tables import MAX_READ, READ, WRITE
from .display import page as pages
from .display.painter import Painter
from .limits import limits_of
from .log_words import LogWords
from .memory import MEMORY_WORDS, Memory, Switches
from .system import System, SystemContext, SystemVariables
from .touch.touch_input import TouchContext, TouchInput
from .view import DgusView
from .visits import Visits

_LISTED_WRITES = 48
_MAX_NESTING = 4  # a simulated touch may write the variable that simulates a touch
_WRITE, _READ = WRITE.code[0], READ.code[0]


class DgusDeclaration(Declaration, Protocol):
    """What the emulator needs of its family."""

    model: Model
    first_generation: bool
    last_address: int
    crc: bool
    acknowledgements: dict[str, bytes]


class DgusEmulator(Emulator[DgusDeclaration]):
    """It draws only when asked for its pixels, so writes cost the same whatever the page holds."""

    system_type: type[System] = SystemVariables

    def __init__(self, family: DgusDeclaration, flash: Flash) -> None:
        super().__init__(family, flash)
        self.after_frame: Callable[[Any], None] | None = None
        self.ram, self.visits = Memory(), Visits()
        self.system = self.system_type(self._system_context())
        self.parts.append(self.system)
        self.clock_shift = timedelta()
        self._nesting, self.page = 0, 0
        self.power_on()

    def _system_context(self) -> SystemContext:
        return SystemContext(
            ram=self.ram,
            size=self.family.size,
            flash=lambda: self.flash,
            project=lambda: self.project,
            switches=lambda: self.switches,
            touch_input=lambda: self.touch_input,
            page=lambda: self.page,
            seconds=lambda: self.seconds,
            now=lambda: self.now,
            brightness=lambda: self.brightness,
            pixels=self.pixels,
            paint=self.paint,
            power_on=self.power_on,
            wake=self.wake,
            beep=self._beep,
            turn_to=self.turn_to,
            set_time=self.set_time,
            touch=self.touch,
            keep=self.keep,
            keep_picture=self.keep_picture,
            acknowledge=self.acknowledge,
            answer=self.answer,
            warn=self.warn,
        )

    def _touch_context(self) -> TouchContext:
        return TouchContext(
            ram=self.ram,
            page=lambda: self.page,
            store=self.store,
            deliver=self.deliver,
            set_time=self.set_time,
            size=self.family.size,
            project=lambda: self.project,
            seconds=lambda: self.seconds,
            beep=lambda: self._beep() if self.switches.touch_beep else None,
            turn_to=self.turn_to,
            upload=self.upload,
            transfer=self.system.transfer,
            report=lambda text: self.flash.report(text),
        )

    def power_on(self) -> None:
        self._open_project()
        project, first = self.project, self.system.first_free
        self.switches, self.touch_input = Switches.of(project.settings), TouchInput(self._touch_context())
        self.baud = project.settings.baud if project.has_settings or project.first_generation else None
        self.ram.clear()
        if self.switches.loads_first_values:
            self.ram.write(first, project.first_values.read(first, MEMORY_WORDS - first))
        self._copy_descriptions()
        self._writes: dict[int, bytes] = {}
        self._waking = False
        self.system.power_on()
        self._show(project.settings.first_page)
        self.wake()

    def switch_to(self, flash: Flash) -> None:
        """Run an edited project without a restart. The page stays, and so do the variables, except those
        whose first value was edited."""
        old, page = self.project.first_values, self.page
        self.flash = flash
        self._open_project()
        project, first = self.project, self.system.first_free
        self.switches, self.touch_input = Switches.of(project.settings), TouchInput(self._touch_context())
        before, after = (each.read(first, MEMORY_WORDS - first) for each in (old, project.first_values))
        if self.switches.loads_first_values and before != after:
            for word in np.flatnonzero(np.frombuffer(before, ">u2") != np.frombuffer(after, ">u2")).tolist():
                self.ram.write(first + word, after[2 * word : 2 * word + 2])
        self._copy_descriptions()
        self._show(page if page in project.pages else project.settings.first_page)

    def _copy_descriptions(self) -> None:
        for _, control in self.project.displays():
            if control.sp is not None:
                self.ram.write(control.sp, control.description())

    def _open_project(self) -> None:
        self._file_changes, self._rewritten = self.flash.file_changes, False
        self.project: Project = project_in(self.flash, self.family.first_generation)
        project = self.project
        self._log_words, self._font_0_texts = LogWords(project), Font0Texts(project)
        for text in limits_of(project):
            self.flash.report(text)
        self.has_project = bool(project.page_numbers or next(project.displays(), None))
        if project.size not in (None, self.family.size):
            problem = tr("The project's pages are {0}×{1}; choose the model {2}:{0}x{1}.")
            self.flash.report(problem.format(*project.size or (), self.family.model.family))
        self.painter = Painter(project, self.screen, self.ram, self.system.curve, self.flash.report)
        self.painter.start_page(self.page, self.seconds)
        self._drawn = self._worked = -1

    def _follow_flash(self) -> None:
        """Other files take a restart, as after an update from an SD card."""
        if self.flash.file_changes != self._file_changes:
            self.power_on()

    @property
    def running_project(self) -> Project:
        """`project`, after taking in what has happened to the flash."""
        self._follow_flash()
        if self._rewritten and self.system.drawing_works:
            self._open_project()
        return self.project

    def keep(self, kind: Kind, number: int, data: bytes) -> None:
        """Write flash without a restart."""
        self.flash.put(kind, number, data)
        self._file_changes, self._rewritten = self.flash.file_changes, self._rewritten or kind == BLOCK

    def keep_picture(self, page: int, pixels: Pixels) -> None:
        self.flash.put_picture(page, pixels)
        self._open_project()

    # Memory

    def memory(self, address: int, words: int) -> bytes:
        self._run_controls()
        return self.ram.words(address, words)

    def store(self, address: int, data: bytes) -> None:
        """Write, and start whatever a write to that address starts."""
        self.ram.write(address, data)
        self.changes += 1
        if address < self.system.first_free and self._nesting < _MAX_NESTING:
            self._nesting += 1
            try:
                self.system.written(address, (len(data) + 1) // 2)
            finally:
                self._nesting -= 1

    def deliver(self, control: CodedTouch, address: int, data: bytes) -> None:
        """Store what a touch control has made, and send it to the host if the control does that."""
        self.system.note_result(address, len(data) // 2)
        if control.uploads:
            self.upload(address, data)
        self.store(address, data)

    def upload(self, address: int, data: bytes) -> None:
        if self.switches.uploads and 0 <= address < MEMORY_WORDS:
            data = data[: 2 * MAX_READ]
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
            if self.after_frame:
                self.after_frame(self)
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
        elif not self.system.is_stopped:
            words = self._log_words
            frame.explain, frame.area = words.explain, words.area(self.page, address)
            if address >= self.system.first_free and (remark := words.remark(address, data, self.memory)):
                self.warn(remark)
            if self._font_0_texts.show_garbage(address, data):
                self.warn(garbage_remark())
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
        frame.explain = self._log_words.explain
        if frame.error or frame.values is None or not news:
            return
        if frame.name == "page" and frame["page"] != self.page:
            self._show(frame["page"])
        elif frame.name == "variables":
            self.ram.write(frame["address"], frame["data"])
            if frame["address"] == BACKLIGHT:
                self.wake()
            self.changes += 1

    # Pages

    def turn_to(self, page: int) -> bool:
        if self._rewritten and self.system.drawing_works:
            self._open_project()
        if (shown := self.project.page_numbers) and page not in shown:
            self.warn(tr("Page {page} has no picture, so the screen stays where it is.", page=page))
            return False
        self._show(page)
        return True

    def _show(self, page: int) -> None:
        self.page, self._painted = page, None
        self.visits.pages[page] += 1
        self.touch_input.leave_page()
        self.painter.start_page(page, self.seconds)
        first = self._page_animation(page)
        self._slides = first and (pages.live(self.ram, first), self.seconds)
        self.changes += 1
        self._send_page_data()

    def _send_page_data(self) -> None:
        """Only one of a page's data senders uploads."""
        displays, has_uploaded = self.project.page(self.page).displays, False
        for sender in (pages.live(self.ram, each) for each in displays if isinstance(each, DataSender)):
            if not sender.is_hidden:
                self.ram.write(sender.variable, data := sender.result_on(self.page))
                if sender.uploads and not has_uploaded:
                    self.upload(sender.variable, data)
                    has_uploaded = True

    def _run_controls(self) -> None:
        """Let the page's controls take in what has changed, without drawing them."""
        if self._worked != self.changes and self.system.drawing_works:
            self._worked, self.painter.seconds = self.changes, self.seconds
            pages.run_controls(self.painter, self.page)

    def _page_animation(self, page: int) -> PageAnimation | None:
        return next(
            (each for each in self.project.page(page).displays if isinstance(each, PageAnimation)), None
        )

    def _step_slides(self) -> None:
        if self._slides is None:
            return
        c, since = self._slides
        count, steps = max(c.last - c.first, 0) + 1, int((self.seconds - since) / c.period + 1e-9)
        if c.library:
            if steps >= count and c.next_page is not None and c.next_page != self.page:
                self._slides = None
                self.turn_to(c.next_page)
            return
        loops = self._page_animation(c.last) is not None
        page = c.first + (steps % count if loops else min(steps, count - 1))
        if steps and page != self.page and page in self.project.page_numbers:
            self._show(page)
            self._slides = (c, since) if loops or page != c.last else None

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
                self._open_project()
            self._draw()
            self._drawn = self.changes
        return self.screen.pixels

    def _draw(self) -> None:
        p, finger = self.painter, self.touch_input
        p.seconds, p.now, p.due = self.seconds, self.now, math.inf
        if not self.has_project:
            pages.draw_writes(self.screen, self.page, self._writes)
            return
        self.system.before_read()
        self._run_controls()
        self.screen.paste(0, 0, self._painted.pixels) if self._painted else pages.draw_picture(p, self.page)
        if not finger.entry:
            finger.draw_pressed(p)
        pages.draw_controls(p, self.page)
        if finger.entry:
            finger.entry.draw_keys(p)
            finger.draw_pressed(p)
            pages.draw_over_popup(p, self.page)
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

    @property
    def notice(self) -> str:
        if self.system.is_stopped:
            return tr("Drawing is stopped")
        if self.system.is_held:
            left = math.ceil(self.system.held_until - self.seconds)
            return tr("Held after a flash write: {seconds} s", seconds=left)
        if not self.system.touch_works:
            return tr("Touch is off")
        return tr("Standby: touch to wake") if self._asleep else ""

    def _beep(self) -> None:
        self.beeps += 1

    def wake(self) -> None:
        self._touched_at, self._asleep = self.seconds, False
        self.brightness = min(self.system.backlight()[0] / self.system.full_light, 1.0)

    def advance(self, seconds: float) -> None:
        self._follow_flash()
        self._run_controls()
        was_held = self.system.is_held
        super().advance(seconds)
        self.touch_input.advance()
        self._step_slides()
        if self.seconds + 1e-9 >= self.painter.due or was_held != self.system.is_held:
            self.painter.due = math.inf
            self.changes += 1
        _, dim, delay = self.system.backlight()
        idle = self.seconds - self._touched_at if self.touch_input.at is None else 0
        if self.switches.standby and delay and not self._asleep and idle >= delay * self.system.delay_unit:
            self._asleep, self.brightness = True, min(dim / self.system.full_light, 1.0)

    def touch(self, x: int, y: int, down: bool) -> None:
        self._follow_flash()
        finger = self.touch_input
        if not self.system.touch_works:
            return
        # The touch that ends standby does nothing else.
        waking = self._waking or self._asleep
        self._waking = waking and down
        self.wake()
        self.changes += 1
        if not waking and (down or finger.at):
            self.system.note_touch(2 if not down else 3 if finger.at else 1, x, y)
            if not down:
                self.visits.before_release(finger, self.page, (x, y))
                finger.up(x, y)
            elif finger.at:
                finger.move(x, y)
            else:
                finger.down(x, y)
                self.visits.after_press(finger, self.page, (x, y))

    def view(self) -> DgusView:
        return DgusView(self)

    def touch_effect(self, down: bool) -> str:
        pressed = self.touch_input.pressed
        return tr("page {page}", page=self.page) if not down else pressed.words() if pressed else ""
