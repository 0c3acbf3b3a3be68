"""What every control draws with."""

import math
import struct
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager
from datetime import datetime
from types import SimpleNamespace
from typing import Any, cast

import numpy as np

from .....cards.icl import Sprite
from .....commands.fields import Rect
from .....palette import RGB565, Mask
from .....screen.framebuffer import FrameBuffer
from ....base.variables import NUMBERS
from ...project.files import ProjectFiles
from .glyphs import Glyph, Glyphs

MEMORY_WORDS = 0x10000


class Painter:
    """For one picture of one page. `due` is when something on it will have moved."""

    def __init__(self, files: ProjectFiles, screen: FrameBuffer, ram: bytearray) -> None:
        self.files, self.screen, self.ram, self.glyphs = files, screen, ram, Glyphs(files)
        self.cycle = files.settings.cycle
        self.seconds, self.due, self.now = 0.0, math.inf, datetime(2000, 1, 1)
        self.curve: Callable[[int], Sequence[int]] = lambda channel: ()
        self.since: dict[object, tuple[object, float]] = {}  # by control: its state, and when that began
        self.control: object = None  # the one being drawn

    def data(self, address: int, length: int) -> bytes:
        return bytes(self.ram[2 * address : 2 * address + length]).ljust(length, b"\0")

    def value(self, address: int, kind: str = "int16") -> Any:
        return struct.unpack_from(NUMBERS[kind], self.data(address, 8))[0]

    def steps(self, period: float, state: object = None, most: float = math.inf) -> int:
        """How many periods have passed since the control came to this state, up to `most`."""
        if (known := self.since.get(self.control)) is None or known[0] != state:
            known = self.since[self.control] = state, self.seconds
        count = int((self.seconds - known[1]) / period + 1e-9)
        if count < most:
            self.due = min(self.due, known[1] + (count + 1) * period)
        return int(min(count, most))

    def icon(self, fields: SimpleNamespace, number: int | None, x: int, y: int) -> None:
        if number is not None and (sprite := self.files.icon(fields.library, number)):
            self.sprite(fields, sprite, x, y)

    def sprite(self, fields: SimpleNamespace, sprite: Sprite, x: int, y: int) -> None:
        self.screen.paste(x, y, sprite.pixels, None if fields.opaque else sprite.mask(fields.filter))

    def glyph(self, glyph: Glyph, x: int, y: int, colour: int) -> None:
        if glyph.dtype == np.bool_:
            self.screen.paste(x, y, colour, cast(Mask, glyph))
        elif glyph.size and (area := self.screen.area((x, y, x + glyph.shape[1] - 1, y + len(glyph) - 1))):
            cover = glyph[
                area[0].start - y : area[0].stop - y, area[1].start - x : area[1].stop - x, None
            ].astype(np.uint16)
            mixed = (
                RGB565.to_rgb(self.screen.pixels[area]) * (15 - cover) + RGB565.table[colour] * cover
            ) // 15
            self.screen.pixels[area] = RGB565.from_rgb(mixed.astype(np.uint8))

    def line_of(self, glyphs: Sequence[Glyph], x: int, y: int, colour: int, gap: int = 0) -> None:
        for glyph in glyphs:
            if x < self.screen.width and x + glyph.shape[1] > 0:
                self.glyph(glyph, x, y, colour)
            x += glyph.shape[1] + gap

    @contextmanager
    def clipped(self, rect: Rect) -> Generator[None]:
        """What is drawn meanwhile shows only inside `rect`."""
        before = self.screen.pixels.copy()
        yield
        if area := self.screen.area(rect):
            before[area] = self.screen.pixels[area]
        self.screen.pixels = before


def along(value: float, low: float, high: float) -> float:
    """How far from `low` to `high`, from 0 to 1. Either may be the larger."""
    return min(max((value - low) / (high - low), 0.0), 1.0) if high != low else 0.0


def width_of(glyphs: Sequence[Glyph], gap: int = 0) -> int:
    return max(sum(glyph.shape[1] + gap for glyph in glyphs) - gap, 0)


def aligned(room: int, width: int, align: int) -> int:
    """The margin on the left: 0 is left, 1 right and 2 centre."""
    return (0, room - width, (room - width) // 2, 0)[align & 3]
