"""The emulated LR040AR/A: bitmaps, flash, preset pages and buffering (LR040AR/A manual, 3.1 and 4.1).

docs/terminals/lr040.md lists what is assumed here.
"""

import math

import numpy as np

from ...cards.kinds import FONT
from ...commands.fields import Point
from ...commands.table import Frame
from ...i18n import tr
from ...palette import Pixels
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...screen.sequencer import Sequencer
from ..base.family import Family
from . import memory
from .commands import BITMAP_PAGE, BLOCK, DATA, SIZE, TICK, WRITES_FLASH
from .decoder import data_follows
from .drawing import Drawing
from .pages import PRESET, page_frames
from .writing import Writing

MAX_BUFFERED = 4096  # bytes
_FLOOD_WORK = 200


class LrEmulator(Emulator[Family]):
    def __init__(self, family: Family, flash: Flash) -> None:
        super().__init__(family, flash)
        self.writing = Writing(self.part_context, self.palette)
        self.drawing, self.white = Drawing(self.part_context, self.palette, self.writing), self.writing.white
        self.parts += self.writing, self.drawing
        self.pages = Sequencer(self.part_context, self._load_page, self.execute)
        self._held: list[Frame] | None = None  # while buffering
        self._held_size = 0
        self._header: Frame | None = None  # the command whose data is arriving
        self._data = bytearray()
        if flash.get(PRESET, 0):
            self.pages.call(0)

    def pixels(self) -> Pixels:
        return self.drawing.pixels()

    def advance(self, seconds: float) -> None:
        super().advance(seconds)
        self.pages.advance(seconds)

    def pause(self, seconds: float) -> list[Frame]:
        frames = super().pause(seconds)
        if seconds == math.inf:
            self.pages.run_out()
            self.writing.lead = b""
        return frames

    def execute(self, frame: Frame) -> None:
        if self.pages.running:
            self.pages.spend(self._extra_work(frame))
        elif self._held is not None and not frame.is_a("buffer"):
            self._held_size += len(frame.raw)
            if self._held_size <= MAX_BUFFERED:
                self._held.append(frame)
                return
            self.warn(
                tr("More than 4 KB is buffered, which the terminal does not allow; buffering ends here.")
            )
            self.on_buffer(2)
        self.pages.run_out()
        if frame.name != "text":
            self.writing.lead = b""
        if frame.command is not DATA:
            self._header, self._data = None, bytearray()
        if self.pages.running and frame.name in WRITES_FLASH:
            self.warn(tr("A preset page cannot write to flash."))
        elif frame.command is not DATA and data_follows(frame):
            self._header = frame
        else:
            super().execute(frame)

    def _extra_work(self, frame: Frame) -> int:
        """For what costs far more than its length and its area suggest."""
        if frame.is_a("text"):
            return len(frame.raw) * (1 + min(self.writing.zoom[0] * self.writing.zoom[1], 256) // 32)
        if frame.is_a("polyline"):
            return sum(1 + x // 2048 for x, _ in frame["points"])
        if frame.is_a("circle", "disc", "arc", "sector"):
            return min(frame["radius"] * self.drawing.aspect[0], 0xFFFF) // 256
        return _FLOOD_WORK if frame.is_a("flood") else 0

    def on_buffer(self, state: int) -> None:
        if self.pages.running:
            return
        if state == 2:
            held, self._held = self._held or [], None
            for frame in held:
                self.execute(frame)
        elif self._held is None:
            self._held, self._held_size = [], 0
        else:
            self.warn(tr("Buffering has already begun and cannot be nested."))

    def on_layer(self, layer: int) -> None:
        self.screen = self.drawing.back if layer else self.drawing.front
        self.screen.touched, self.screen.clipped = None, 0

    def on_backlight(self, level: int) -> None:
        self.brightness = level / 9

    # Bitmaps

    def on_data(self, data: bytes, bytes_left: int) -> None:
        """A bitmap appears row by row. Anything else takes effect when all its data has come."""
        if (header := self._header) is None:
            return
        start = len(self._data)
        self._data += data
        if header.is_a("bitmap"):
            (x, y), width = header["at"], header["width"]
            first, end = start // width, len(self._data) // width
            self.on_bitmap((x, y + first), width, end - first, bytes(self._data[first * width : end * width]))
        elif not bytes_left:
            getattr(self, f"on_{header.name}")(**{**(header.values or {}), "data": bytes(self._data)})

    def _pixels(self, data: bytes, width: int, height: int) -> Pixels:
        return (np.frombuffer(data, np.uint8) & self.white).astype(np.uint16).reshape(height, width)

    def on_bitmap(self, at: Point, width: int, height: int, data: bytes) -> None:
        self.screen.paste(*at, self._pixels(data, width, height))

    def on_store_picture(self, block: int, reserved: int, data: bytes) -> None:
        self.flash.put_picture(block, self._pixels(data, *SIZE))

    def on_show_picture(self, block: int) -> None:
        if (picture := self.flash.picture(block)) is not None:
            self.screen.paste(0, 0, picture & np.uint16(self.white))
        elif data := memory.read_blocks(self.flash, block * BLOCK, SIZE[0] * SIZE[1]):
            self.on_bitmap((0, 0), *SIZE, data)
        else:
            self.show_placeholder(block, self.white, 0)

    def on_store_bitmap(self, block: int, page: int, pages: int, data: bytes) -> None:
        memory.write_blocks(self.flash, block * BLOCK + page * BITMAP_PAGE, data, self.white)

    def on_show_bitmap(self, block: int, page: int, at: Point, width: int, height: int) -> None:
        data = memory.read_blocks(self.flash, block * BLOCK + page * BITMAP_PAGE, width * height)
        if data is None:
            self.warn(
                tr("Page {page} of block {block} is empty, as far as is known here.", page=page, block=block)
            )
        else:
            self.on_bitmap(at, width, height, data)

    # Fonts

    def on_load_user_font(self, units: int, font: int, data: bytes) -> None:
        self.flash.put(FONT, font, data)

    def on_load_standard_font(self, units: int, data: bytes) -> None:
        self.warn(tr("The standard font's layout is not published, so the emulator keeps its own glyphs."))

    # Preset pages

    def on_write_pages(self, page: int, pages: int, data: bytes) -> None:
        memory.write_pages(self.flash, page, data)

    def on_call_page(self, page: int) -> None:
        self.pages.call(page)

    def on_end_page(self) -> None:
        """From the line it does nothing; in a page, loading stops at it."""

    def on_delay(self, quarter_seconds: int) -> None:
        self.pages.wait(quarter_seconds * TICK)

    def _load_page(self, page: int) -> list[Frame]:
        frames = page_frames(self.family.commands, memory.read_pages(self.flash, page))
        if not frames:
            self.warn(tr("Preset page {page} is empty, as far as is known here.", page=page))
        return frames
