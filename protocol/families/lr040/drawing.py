"""The shapes, curves and two layers of the emulated LR040AR/A (LR040AR/A manual, 4.1 C and E).

docs/terminals/lr040.md lists what is assumed here.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from ...commands.fields import Point, Rect
from ...i18n import tr
from ...palette import RGB332, Palette, Pixels
from ...screen.framebuffer import FrameBuffer
from ...screen.part import Part, PartContext
from ...screen.shapes import between_angles
from .commands import CELL_HEIGHT, CELL_WIDTH, CURVES
from .writing import Writing

MAX_RADIUS = 0xFFFF


def mix(front: Pixels, back: Pixels) -> Pixels:
    """Bits 5 and 2 of the front pixel choose how, and then count as copies of bits 6 and 3."""
    colour = (front & 0xDB) | ((front & 0x48) >> 1)
    mode = (front >> 4 & 2) | (front >> 2 & 1)
    return np.choose(mode, [colour | back, colour & back, colour ^ back, colour]).astype(np.uint16)


class Drawing(Part):
    """`screen` is the layer being drawn on: `front` or `back`."""

    def __init__(self, context: PartContext, palette: Palette, writing: Writing) -> None:
        super().__init__(context)
        self.palette, self.writing = palette, writing
        self.front, self.back = FrameBuffer(self.screen.width, self.screen.height), self.screen
        self.aspect = 1, 1
        self.curves: dict[int, tuple[int, int, int]] = {}  # x, y, colour
        for curve in range(CURVES):
            setattr(self, f"on_start_curve_{curve}", partial(self._start_curve, curve))

    def pixels(self) -> Pixels:
        front, pixels = self.front.pixels, self.back.pixels
        if front.any():
            pixels = mix(front, pixels) if self.palette is RGB332 else np.where(front, front, pixels)
        if self.writing.cursor_visible:
            pixels, bottom = pixels.copy(), self.writing.y + CELL_HEIGHT
            pixels[bottom - 2 : bottom, self.writing.x : self.writing.x + CELL_WIDTH] = (
                self.writing.cursor_colour
            )
        return pixels

    def on_clear(self, colour: int) -> None:
        self.screen.clear(colour)
        self.writing.x = self.writing.y = 0

    def on_line(self, colour: int, start: Point, end: Point) -> None:
        self.screen.line(start, end, colour)

    def on_polyline(self, colour: int, points: Sequence[Point]) -> None:
        self.screen.polyline(points, colour)

    def on_rectangle(self, colour: int, rect: Rect) -> None:
        self.screen.outline(rect, colour)

    def on_fill_area(self, colour: int, rect: Rect) -> None:
        self.screen.fill(rect, colour)

    def on_invert_area(self, rect: Rect) -> None:
        self.screen.fill(rect, self.writing.white, xor=True)

    def on_flood(self, at: Point, colour: int, reserved: int) -> None:
        self.screen.flood(*at, colour)

    def on_aspect(self, aspect_x: int, aspect_y: int) -> None:
        self.aspect = aspect_x, aspect_y

    def on_circle(self, colour: int, centre: Point, radius: int, filled: bool = False) -> None:
        if (across := radius * self.aspect[0] // self.aspect[1]) > MAX_RADIUS:
            self.warn(tr("An ellipse wider than {most} dots is not drawn.", most=2 * MAX_RADIUS + 1))
        else:
            self.screen.ellipse(centre, across, radius, colour, filled=filled)

    def on_disc(self, colour: int, centre: Point, radius: int) -> None:
        self.on_circle(colour, centre, radius, filled=True)

    def on_arc(
        self, colour: int, centre: Point, radius: int, start_angle: int, end_angle: int, filled: bool = False
    ) -> None:
        keep = partial(between_angles, start=start_angle, end=end_angle)
        self.screen.ellipse(centre, radius, radius, colour, filled=filled, keep=keep)

    def on_sector(self, colour: int, centre: Point, radius: int, start_angle: int, end_angle: int) -> None:
        self.on_arc(colour, centre, radius, start_angle, end_angle, filled=True)

    def _start_curve(self, curve: int, at: Point, colour: int) -> None:
        self.curves[curve] = (*at, colour)
        self.screen.plot(*at, colour)

    def on_curve_steps(self, steps: Sequence[int]) -> None:
        for step in steps:
            curve, dy, dx = step >> 4, (step >> 2 & 3) - 1, (step & 3) - 1
            if curve not in self.curves:
                self.warn(tr("Curve {curve} has not been started, so its steps are left out.", curve=curve))
            elif dx > 1 or dy > 1:
                self.warn(tr("The step {step:02X} has no meaning, so it is left out.", step=step))
            else:
                x, y, colour = self.curves[curve]
                self._start_curve(curve, (x + dx, y + dy), colour)
