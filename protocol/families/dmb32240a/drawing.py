"""The DMB32240A's drawing commands (DMB32240A-01W manual, sections 2.2 and 3.4)."""

from collections.abc import Sequence
from functools import partialmethod

import numpy as np

from ...commands.fields import Point, Rect
from ...screen.monochrome import CLEAR, SET
from ...screen.part import Part

Items = Sequence[Sequence[int]]


class Drawing(Part):
    def on_write_memory(self, address: int, data: bytes) -> None:
        self.screen.write(8 * address, np.unpackbits(np.frombuffer(data, np.uint8)))

    def on_curve(self, curve_points: Items) -> None:
        for x, top, bottom, y in curve_points:
            self.screen.fill((x, top, x, bottom), CLEAR)
            self.screen.plot(x, y, SET)

    def _points(self, colour: int, points: Sequence[Point]) -> None:
        for x, y in points:
            self.screen.plot(x, y, colour)

    def _lines(self, colour: int, lines: Sequence[Rect]) -> None:
        for x0, y0, x1, y1 in lines:
            self.screen.line((x0, y0), (x1, y1), colour)

    def _circles(self, colour: int, circles: Items, filled: bool = False, xor: bool = False) -> None:
        for x, y, radius in circles:
            self.screen.ellipse((x, y), radius, radius, colour, filled=filled, xor=xor)

    def _outlines(self, colour: int, rects: Items) -> None:
        for rect in rects:
            self.screen.outline(rect, colour)

    def _areas(self, colour: int, rects: Items, xor: bool = False) -> None:
        for rect in rects:
            self.screen.fill(rect, colour, xor)

    def _shift(self, dx: int, dy: int, fill: int | None, areas: Items) -> None:
        for *rect, distance in areas:
            self.screen.shift(rect, dx * distance, dy * distance, fill)

    on_points = partialmethod(_points, SET)
    on_erase_points = partialmethod(_points, CLEAR)
    on_lines = partialmethod(_lines, SET)
    on_erase_lines = partialmethod(_lines, CLEAR)
    on_circles = partialmethod(_circles, SET)
    on_erase_circles = partialmethod(_circles, CLEAR)
    on_fill_discs = partialmethod(_circles, SET, filled=True)
    on_clear_discs = partialmethod(_circles, CLEAR, filled=True)
    on_invert_discs = partialmethod(_circles, SET, filled=True, xor=True)
    on_rectangles = partialmethod(_outlines, SET)
    on_erase_rectangles = partialmethod(_outlines, CLEAR)
    on_fill_areas = partialmethod(_areas, SET)
    on_clear_areas = partialmethod(_areas, CLEAR)
    on_invert_areas = partialmethod(_areas, SET, xor=True)
    on_rotate_left = partialmethod(_shift, -1, 0, None)
    on_rotate_right = partialmethod(_shift, 1, 0, None)
    on_rotate_up = partialmethod(_shift, 0, -1, None)
    on_rotate_down = partialmethod(_shift, 0, 1, None)
    on_move_left = partialmethod(_shift, -1, 0, CLEAR)
    on_move_right = partialmethod(_shift, 1, 0, CLEAR)
    on_move_up = partialmethod(_shift, 0, -1, CLEAR)
    on_move_down = partialmethod(_shift, 0, 1, CLEAR)
