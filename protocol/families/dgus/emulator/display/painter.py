"""What every control draws with."""

import math
from collections.abc import Callable, Generator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from typing import cast

import numpy as np

from .....cards.fields import Word
from .....cards.library import Sprite
from .....commands.fields import Point, Rect
from .....i18n import tr
from .....palette import RGB565, Mask
from .....screen.framebuffer import FrameBuffer
from ...project.controls.icons import IconDisplay
from ...project.project import Project
from ..memory import Memory
from .glyphs import Glyph, Glyphs

_SLACK = 1e-6  # of a period, so that rounding never loses a step


@dataclass
class _Stopwatch:
    """How long a control has been moving in its present state."""

    state: object
    read_at: float
    seconds: float = 0.0
    running: bool = False


class Painter:
    """For one picture of one page. `due` is when something on it will have moved."""

    def __init__(
        self,
        project: Project,
        screen: FrameBuffer,
        memory: Memory,
        curve: Callable[[int], Sequence[int]],
        report: Callable[[str], None],
    ) -> None:
        self.project, self.screen, self.memory, self.curve, self.report = (
            project,
            screen,
            memory,
            curve,
            report,
        )
        self.glyphs = Glyphs(project.slot_file, report, project.eight_bit)
        self.cycle = project.settings.cycle_seconds
        self.seconds, self.due, self.now = 0.0, math.inf, datetime(2000, 1, 1)
        self.page, self._page_began = 0, 0.0
        self._stopwatches: dict[object, _Stopwatch] = {}  # by control
        self.control: object = None  # the one being drawn

    def draw_again_next_second(self) -> None:
        self.due = min(self.due, self.seconds + 1 - self.now.microsecond / 1e6)

    def start_page(self, page: int, seconds: float) -> None:
        self.page, self._page_began = page, seconds
        self._stopwatches.clear()

    def page_steps(self, period: float, most: float = math.inf) -> int:
        """How many periods have passed since the page was shown, up to `most`."""
        return self._count(self.seconds - self._page_began, period, most)

    def steps(self, period: float, state: object, running: bool, most: float = math.inf) -> int:
        """For how many periods the control has been running since it came to this state, up to `most`."""
        if (watch := self._stopwatches.get(self.control)) is None or watch.state != state:
            watch = self._stopwatches[self.control] = _Stopwatch(state, self.seconds)
        watch.seconds += (self.seconds - watch.read_at) * watch.running
        watch.read_at, watch.running = self.seconds, running
        return self._count(watch.seconds, period, most, running)

    def _count(self, seconds: float, period: float, most: float, running: bool = True) -> int:
        count = int(seconds / period + _SLACK)
        if running and count < most:
            self.due = min(self.due, self.seconds + (count + 1) * period - seconds)
        return int(min(count, most))

    def icon(self, library: int, number: int) -> Sprite | None:
        if self.project.library(library) is None:
            self.report(tr("Icon library {slot} is missing, so its icons are not drawn.", slot=library))
        return self.project.icon(library, number)

    def draw_icon(self, control: IconDisplay, number: int | None, at: Point) -> None:
        if number is not None and (sprite := self.icon(control.library, number)):
            self.draw_sprite(control, sprite, at)

    def draw_sprite(self, control: IconDisplay, sprite: Sprite, at: Point) -> None:
        self.screen.paste(*at, sprite.pixels, None if control.opaque else sprite.mask(control.filter))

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


def width_of(glyphs: Sequence[Glyph], gap: int = 0) -> int:
    return max(sum(glyph.shape[1] + gap for glyph in glyphs) - gap, 0)


def aligned(room: int, width: int, align: Word) -> int:
    """The margin on the left."""
    return room - width if align == "right" else (room - width) // 2 if align == "centre" else 0
