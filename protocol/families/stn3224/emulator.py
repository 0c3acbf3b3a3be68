"""The STN3224-4KP's canvas, window and replies (STN3224-4KP manual, 命令详解).

The manual gives layouts and no pictures; docs/terminals/stn3224.md lists what is assumed here.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ...commands.charsets import GB2312, Chars
from ...commands.fields import Point
from ...commands.table import Frame
from ...fonts.builtin import builtin_glyph
from ...i18n import tr
from ...palette import RGB222, RGB444, Mask, Pixels
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...screen.framebuffer import FrameBuffer
from ...screen.sequencer import Sequencer
from ..base.family import Family
from .batches import BATCH, MAX_BATCH
from .commands import CANVAS, FONTS, TICK, WINDOW_STEP
from .packets import is_packet, split

INK: list[int] = RGB444.from_rgb(RGB222.table[None])[0].tolist()  # the pixel for each drawing colour
HATCH = 4  # dots between the lines of a pattern
BEVEL, LIGHT, SHADOW = 2, 0xFFF, 0x555


def _glyph(code: bytes, font: int) -> Mask:
    matrix, across, down = FONTS[font]
    if matrix == 8:
        return builtin_glyph(GB2312.decode_char(code), 8, 8)
    glyph = builtin_glyph(GB2312.decode_char(code), matrix // 2 * len(code), matrix)
    return glyph.repeat(down, axis=0).repeat(across, axis=1)


class StnEmulator(Emulator):
    def __init__(self, family: Family, flash: Flash) -> None:
        super().__init__(family, flash)
        self.screen = FrameBuffer(*CANVAS)
        self.origin = 0, 0
        self.batches = Sequencer(self.part_context, self._load_batch, self.execute)

    def window(self) -> Point:
        return self.origin

    def pixels(self) -> Pixels:
        (x, y), (width, height) = self.origin, self.family.size
        rows = self.screen.pixels.take(np.arange(y, y + height), axis=0, mode="wrap")
        return rows.take(np.arange(x, x + width), axis=1, mode="wrap")

    def execute(self, frame: Frame) -> None:
        if self.batches.running:
            super().execute(frame)
        elif not frame.error:
            self.batches.run_out()
            if frame.is_a("run_batch"):
                self.answer("busy")
            super().execute(frame)
            self.answer("done")
        elif is_packet(frame.raw):
            self.answer("error")

    def advance(self, seconds: float) -> None:
        super().advance(seconds)
        self.batches.advance(seconds)

    def pause(self, seconds: float) -> list[Frame]:
        frames = super().pause(seconds)
        if seconds == math.inf:
            self.batches.run_out()
        return frames

    # Shapes and text

    def on_clear(self, colour: int) -> None:
        self.screen.clear(INK[colour])

    def on_point(self, colour: int, at: Point) -> None:
        self.screen.plot(*at, INK[colour])

    def on_line(self, colour: int, start: Point, end: Point) -> None:
        self.screen.line(start, end, INK[colour])

    def on_rectangle(
        self, colour: int, at: Point, width: int, height: int, fill: int, fill_colour: int
    ) -> None:
        if not width or not height:
            return
        x, y = at
        rect = x, y, x + width - 1, y + height - 1
        if fill == 1:
            self.screen.fill(rect, INK[fill_colour])
        elif fill:
            # Counted from the canvas's corner, so that neighbouring rectangles join up.
            ys, xs = np.ogrid[y : y + height, x : x + width]
            mask = xs % HATCH == -ys % HATCH
            self.screen.paste(
                x, y, INK[fill_colour], mask | (xs % HATCH == ys % HATCH) if fill == 3 else mask
            )
        self.screen.outline(rect, INK[colour])

    def on_button(self, colour: int, at: Point, width: int, height: int, font: int, text: Chars) -> None:
        if text:
            self.warn(tr("The terminal does not draw a button's text; write it on top."))
        if not width or not height:
            return
        x0, y0, x1, y1 = *at, at[0] + width - 1, at[1] + height - 1
        self.screen.fill((x0, y0, x1, y1), INK[colour])
        for i in range(min(BEVEL, width // 2, height // 2)):
            corners = (x0 + i, y1 - i), (x1 - i, y0 + i)
            for corner, ink in ((x0 + i, y0 + i), LIGHT), ((x1 - i, y1 - i), SHADOW):
                self.screen.polyline([corners[0], corner, corners[1]], ink)

    def on_circle(self, colour: int, radius: int, centre: Point, **parts: bool) -> None:
        self.on_ellipse(colour, radius, radius, centre, **parts)

    def on_ellipse(self, colour: int, radius_x: int, radius_y: int, centre: Point, **parts: bool) -> None:
        def keep(dx: NDArray[np.intp], dy: NDArray[np.intp]) -> Mask:
            upper = ((dx >= 0) & parts["upper_right"]) | ((dx <= 0) & parts["upper_left"])
            lower = ((dx >= 0) & parts["lower_right"]) | ((dx <= 0) & parts["lower_left"])
            return (upper & (dy <= 0)) | (lower & (dy >= 0))

        self.screen.ellipse(centre, radius_x, radius_y, INK[colour], filled=parts["filled"], keep=keep)

    def on_text(
        self,
        foreground: int,
        background: int,
        font: int,
        direction: int,
        transparent: bool,
        at: Point,
        text: Chars,
    ) -> None:
        x, y = at
        codes = GB2312.split(text.raw) if font else [bytes([byte]) for byte in text.raw]
        self.batches.spend(len(codes))
        for index, code in enumerate(codes):
            glyph = _glyph(code, font)
            height, width = glyph.shape
            if index and direction == 1:
                x -= width
            self.screen.stamp(x, y, glyph, INK[foreground], None if transparent else INK[background])
            x, y = x + (width, 0, 0, 0)[direction], y + (0, 0, -height, height)[direction]

    def on_show_picture(self, picture: int, at: Point) -> None:
        if (pixels := self.flash.picture(picture)) is None:
            self.warn_empty(picture)
        else:
            self.screen.paste(*at, pixels)

    # The window

    def on_move_window(self, x_steps: int, y_steps: int) -> None:
        self.origin = x_steps * WINDOW_STEP[0] % CANVAS[0], y_steps * WINDOW_STEP[1] % CANVAS[1]

    def on_scroll(self, direction: int, y_steps: int, x_steps: int) -> None:
        dx, dy = ((0, -y_steps), (0, y_steps), (-x_steps, 0), (x_steps, 0))[direction]
        if not dx and not dy:
            self.warn(tr("The distance in that direction is 0, so the window stays."))
        self.on_move_window(self.origin[0] // WINDOW_STEP[0] + dx, self.origin[1] // WINDOW_STEP[1] + dy)

    def on_reset(self) -> None:
        self.batches.stop()
        self.screen.clear(0)
        self.origin = 0, 0

    # Batch files

    def on_run_batch(self, number: int) -> None:
        self.batches.call(number)

    def on_pause(self, quarter_seconds: int) -> None:
        self.batches.wait(quarter_seconds * TICK)

    def _load_batch(self, number: int) -> list[Frame]:
        data = self.flash.get(BATCH, number) or b""
        if not data:
            self.warn(tr("Batch file {number} is not in the emulator's flash.", number=number))
        if len(data) > MAX_BATCH:
            self.warn(
                tr(
                    "Batch file {number} is larger than the terminal's flash, so it is not run.",
                    number=number,
                )
            )
            return []
        return split(data)
