"""The pixels of a screen, and the drawing that every emulator does on them."""

import math
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ..commands.fields import Point, Rect
from ..palette import Mask, Pixels
from . import shapes

Keep = Callable[[NDArray[np.intp], NDArray[np.intp]], Mask]  # offsets from the centre -> which to draw
_Area = tuple[slice, slice]


class FrameBuffer:
    """Everything is clipped. A rectangle includes both corners, which may come in either order.

    `touched` grows round all that is drawn, and `clipped` is how far something fell outside; the
    emulator resets both for each command. With `xor`, the colour is XORed in instead of painted.
    """

    def __init__(self, width: int, height: int, colour: int = 0) -> None:
        self.width, self.height = width, height
        self.pixels: Pixels = np.full((height, width), colour, np.uint16)
        self.touched: Rect | None = None
        self.clipped = 0

    @property
    def rect(self) -> Rect:
        return 0, 0, self.width - 1, self.height - 1

    def contains(self, x: int, y: int) -> bool:
        return 0 <= x < self.width and 0 <= y < self.height

    def overshoot(self, pixels: int) -> None:
        self.clipped = max(self.clipped, pixels)

    def area(self, rect: Sequence[int]) -> _Area | None:
        """The rows and columns of a rectangle that are on the screen, noted as touched."""
        x0, y0, x1, y1 = rect
        if x0 > x1:
            x0, x1 = x1, x0
        if y0 > y1:
            y0, y1 = y1, y0
        if x0 < 0 or y0 < 0 or x1 >= self.width or y1 >= self.height:
            self.overshoot(max(-x0, -y0, x1 + 1 - self.width, y1 + 1 - self.height))
            x0, y0, x1, y1 = max(x0, 0), max(y0, 0), min(x1, self.width - 1), min(y1, self.height - 1)
            if x0 > x1 or y0 > y1:
                return None
        if old := self.touched:
            self.touched = min(x0, old[0]), min(y0, old[1]), max(x1, old[2]), max(y1, old[3])
        else:
            self.touched = x0, y0, x1, y1
        return slice(y0, y1 + 1), slice(x0, x1 + 1)

    def fill(self, rect: Sequence[int], colour: int, xor: bool = False) -> None:
        if area := self.area(rect):
            if xor:
                self.pixels[area] ^= colour
            else:
                self.pixels[area] = colour

    def clear(self, colour: int) -> None:
        self.fill(self.rect, colour)

    def outline(self, rect: Sequence[int], colour: int) -> None:
        x0, y0, x1, y1 = rect
        for edge in (x0, y0, x1, y0), (x0, y1, x1, y1), (x0, y0, x0, y1), (x1, y0, x1, y1):
            self.fill(edge, colour)

    def plot(self, x: int, y: int, colour: int) -> None:
        if self.area((x, y, x, y)):
            self.pixels[y, x] = colour

    def dots(self, dots: shapes.Dots, bounds: Sequence[int], colour: int, xor: bool = False) -> None:
        """Pixels that all lie within `bounds`."""
        xs, ys = dots
        if not self.area(bounds):
            return
        if self.clipped:
            inside = (xs >= 0) & (xs < self.width) & (ys >= 0) & (ys < self.height)
            xs, ys = xs[inside], ys[inside]
        self.pixels[ys, xs] = self.pixels[ys, xs] ^ colour if xor else colour

    def line(self, start: Point, end: Point, colour: int) -> None:
        bounds = (*start, *end)
        if start[0] == end[0] or start[1] == end[1]:
            self.fill(bounds, colour)
        else:
            self.dots(shapes.line(*start, *end, limit=max(self.width, self.height)), bounds, colour)

    def polyline(self, points: Sequence[Point], colour: int) -> None:
        if len(points) == 1:
            self.plot(*points[0], colour)
        for start, end in pairwise(points):
            self.line(start, end, colour)

    def ellipse(
        self,
        centre: Point,
        rx: int,
        ry: int,
        colour: int,
        *,
        filled: bool = False,
        xor: bool = False,
        keep: Keep | None = None,
    ) -> None:
        """An ellipse or, with equal radii, a circle. `keep` picks the part that makes an arc or a sector."""
        x, y = centre
        bounds = x - rx, y - ry, x + rx, y + ry
        if not filled:
            dx, dy = shapes.ellipse(rx, ry)
            if keep:
                kept = keep(dx, dy)
                dx, dy = dx[kept], dy[kept]
                if not len(dx):
                    return
                bounds = x + int(dx.min()), y + int(dy.min()), x + int(dx.max()), y + int(dy.max())
            self.dots((dx + x, dy + y), bounds, colour, xor)
        elif area := self.area(bounds):
            dy = np.arange(area[0].start - y, area[0].stop - y)[:, None]
            dx = np.arange(area[1].start - x, area[1].stop - x)[None, :]
            inside = np.abs(dx) <= shapes.half_widths(rx, ry)[dy + ry]
            if keep:
                inside &= keep(dx, dy)
            view = self.pixels[area]
            view[inside] = view[inside] ^ colour if xor else colour

    def paste(self, x: int, y: int, source: Pixels | int, mask: Mask | None = None) -> None:
        """A picture with its top left at (x, y), or one colour, wherever `mask` is set."""
        height, width = np.shape(source if mask is None else mask)
        if not width or not height or not (area := self.area((x, y, x + width - 1, y + height - 1))):
            return
        if self.clipped:
            part = slice(area[0].start - y, area[0].stop - y), slice(area[1].start - x, area[1].stop - x)
            source = source[part] if isinstance(source, np.ndarray) else source
            mask = None if mask is None else mask[part]
        if mask is None:
            self.pixels[area] = source
        else:
            np.copyto(self.pixels[area], source, where=mask)

    def paste_turned(
        self, source: Pixels, mask: Mask | None, pivot: Point, at: Point, degrees: float
    ) -> None:
        """A picture turned clockwise round its own point `pivot`, which lands on `at`."""
        height, width = source.shape
        cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
        corners = [(x - pivot[0], y - pivot[1]) for x in (-1, width) for y in (-1, height)]
        xs, ys = (
            [x * cos - y * sin + at[0] for x, y in corners],
            [x * sin + y * cos + at[1] for x, y in corners],
        )
        clipped, area = self.clipped, self.area([int(edge) for edge in (min(xs), min(ys), max(xs), max(ys))])
        self.clipped = clipped  # the corners of the turned box are mostly empty
        if not area or not source.size:
            return
        dy, dx = np.ogrid[
            area[0].start - at[1] : area[0].stop - at[1], area[1].start - at[0] : area[1].stop - at[0]
        ]
        x = np.rint(dx * cos + dy * sin).astype(np.intp) + pivot[0]
        y = np.rint(dy * cos - dx * sin).astype(np.intp) + pivot[1]
        inside = (x >= 0) & (x < width) & (y >= 0) & (y < height)
        if mask is not None:
            inside[inside] = mask[y[inside], x[inside]]
        self.pixels[area][inside] = source[y[inside], x[inside]]

    def stamp(self, x: int, y: int, mask: Mask, foreground: int | None, background: int | None) -> None:
        """A glyph or a bitmap. A colour of None leaves those pixels as they are."""
        if background is not None and foreground is not None:
            self.paste(x, y, np.array([background, foreground], np.uint16).take(mask))
        elif foreground is not None:
            self.paste(x, y, foreground, mask)
        elif background is not None:
            self.paste(x, y, background, ~mask)

    def write(self, address: int, values: NDArray[np.integer]) -> None:
        """Consecutive pixels from address y * width + x, running on into the next rows."""
        room = self.width * self.height - address
        if len(values) > room:
            self.overshoot(len(values) - room)
            values = values[: max(room, 0)]
        if not len(values):
            return
        self.pixels.reshape(-1)[address : address + len(values)] = values
        (y0, x0), (y1, x1) = divmod(address, self.width), divmod(address + len(values) - 1, self.width)
        self.area((x0, y0, x1, y1) if y0 == y1 else (0, y0, self.width - 1, y1))

    def shift(self, rect: Sequence[int], dx: int, dy: int, fill: int | None = None) -> None:
        """Move an area's content within it. What is freed gets `fill`, or with None what fell out."""
        if not (area := self.area(rect)):
            return
        moved = np.roll(self.pixels[area], (dy, dx), (0, 1))
        if fill is not None:
            moved[:, slice(dx) if dx >= 0 else slice(dx, None)] = fill
            moved[slice(dy) if dy >= 0 else slice(dy, None)] = fill
        self.pixels[area] = moved

    def flood(self, x: int, y: int, colour: int) -> None:
        """Recolour the pixels of the seed's colour that join it by an edge."""
        if not self.area((x, y, x, y)):
            return
        todo = self.pixels == self.pixels[y, x]
        seeds = [(x, y)]
        while seeds:
            x, y = seeds.pop()
            if not todo[y, x]:
                continue
            row = todo[y].tobytes()
            left, right = row.rfind(0, 0, x) + 1, (row + b"\0").find(0, x)
            todo[y, left:right] = False
            self.fill((left, y, right - 1, y), colour)
            for near in (y - 1, y + 1):
                if 0 <= near < self.height:
                    span = b"\0" + todo[near, left:right].tobytes()
                    start = -1
                    while (start := span.find(b"\0\1", start + 1)) >= 0:
                        seeds.append((left + start, near))


def crop(pixels: Pixels, rect: Sequence[int]) -> Pixels:
    """The part of a picture inside a rectangle; smaller if the rectangle reaches past it."""
    x0, y0, x1, y1 = rect
    return pixels[min(y0, y1) : max(y0, y1) + 1, min(x0, x1) : max(x0, x1) + 1]
