"""The graphics control: a list of shapes that the host writes to memory.

T5L_DGUSII Application Development Guide v1.0, section 7.3.16. Commands 0A to 0C and 0E to 10 are as another
maker's manual has them.
"""

import struct
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from itertools import pairwise

import numpy as np

from .....commands.charsets import ASCII, UNICODE
from .....commands.fields import Point
from .....i18n import tr
from .....screen import shapes
from .....screen.framebuffer import FrameBuffer, crop
from ...project.controls.base import CHARSETS, ENCODINGS
from ...project.controls.graphics import Graphics
from ..memory import MEMORY_WORDS, Memory
from .painter import Painter


class Shape(IntEnum):
    DOT = 0x01
    LINE = 0x02
    FRAME = 0x03
    FILL = 0x04
    CIRCLE = 0x05
    COPY = 0x06
    ICON = 0x07
    FLOOD = 0x08
    UPRIGHT_LINE = 0x09
    SEGMENT = 0x0A
    ARC = 0x0B
    CHARACTER = 0x0C
    XOR = 0x0D
    TWO_COLOURS = 0x0E
    BITMAP = 0x0F
    ZOOM = 0x10


# A bitmap's pixels follow these words.
_PACKET_WORDS: dict[int, int] = {
    Shape.LINE: 2,
    **dict.fromkeys((Shape.DOT, Shape.ICON, Shape.FLOOD), 3),
    **dict.fromkeys((Shape.CIRCLE, Shape.UPRIGHT_LINE, Shape.BITMAP), 4),
    **dict.fromkeys((Shape.FRAME, Shape.FILL, Shape.SEGMENT, Shape.XOR), 5),
    **dict.fromkeys((Shape.ARC, Shape.CHARACTER, Shape.TWO_COLOURS, Shape.ZOOM), 6),
    Shape.COPY: 7,
}
_COLOUR_FIRST = Shape.UPRIGHT_LINE, Shape.SEGMENT, Shape.ARC, Shape.CHARACTER
_UNCLIPPED = Shape.COPY, Shape.ICON, Shape.FLOOD, *range(Shape.CHARACTER, Shape.ZOOM + 1)
_MAX_PACKETS = 2048
_MAX_SLOW_PACKETS = 16  # floods and zooms, each of which may cover the screen
_WIDEST_PEN = 16
_END, _SKIP = 0xFF, 0xFE  # in the high byte of a packet's first coordinate

Packet = tuple[int, ...]


@dataclass(frozen=True)
class Pen:
    screen: FrameBuffer
    width: int
    dashes: bytes = b""  # four lengths: drawn, left out, drawn, left out

    def dots(self, dots: shapes.Dots, colour: int) -> None:
        """A square of the pen's width round each."""
        (xs, ys), offsets = dots, np.arange(self.width) - self.width // 2
        outside = -1, -1, self.screen.width, self.screen.height  # so that every dot is checked
        across, down = (xs[:, None] + offsets).ravel(), ys.repeat(self.width)
        for offset in offsets:
            self.screen.dots((across, down + offset), outside, colour)

    def stroke(self, points: Sequence[Point], colour: int) -> None:
        limit = max(self.screen.width, self.screen.height)
        pattern = (
            np.repeat([True, False] * 2, list(self.dashes)) if any(self.dashes) else np.ones(1, np.bool_)
        )
        if lines := [shapes.line(*start, *end, limit=limit) for start, end in pairwise(points)]:
            xs, ys = (np.concatenate(parts) for parts in zip(*lines, strict=True))
            drawn = pattern.take(np.arange(len(xs)), mode="wrap")
            self.dots((xs[drawn], ys[drawn]), colour)

    def arc(self, centre: Point, radius: int, colour: int, start: float = 0, end: float = 360) -> None:
        """In degrees, clockwise from the top."""
        if radius <= 4 * (self.screen.width + self.screen.height):
            dx, dy = shapes.ellipse(radius, radius)
            kept = shapes.between_angles(dx, dy, start - 90, end - 90)
            self.dots((dx[kept] + centre[0], dy[kept] + centre[1]), colour)


def _pixel_words(command: int, packet: Packet) -> int:
    if command not in (Shape.TWO_COLOURS, Shape.BITMAP):
        return 0
    width, height = packet[2:4]
    return height * (width if command == Shape.BITMAP else -(-width // 16))


def _packets(memory: Memory, address: int, command: int, count: int) -> Iterator[tuple[Packet, bytes]]:
    """Each with its pixels, if it is a bitmap."""
    size = _PACKET_WORDS[command]
    for _ in range(min(count, _MAX_SLOW_PACKETS if command in (Shape.FLOOD, Shape.ZOOM) else _MAX_PACKETS)):
        packet = struct.unpack(f">{size}H", memory.words(address, size))
        mark, more = packet[command in _COLOUR_FIRST] >> 8, _pixel_words(command, packet)
        if mark == _END or address + size + more > MEMORY_WORDS:
            return
        if mark != _SKIP:
            yield packet, memory.words(address + size, more)
        address += size + more


def graphics(p: Painter, c: Graphics) -> None:
    library, command, count = struct.unpack(">BBH", p.memory.words(c.variable, 2))
    if command not in _PACKET_WORDS:
        if command:
            p.report(tr("Graphics command {code:02X} has no known layout, so it is not drawn.", code=command))
        return
    pen = Pen(p.screen, min(c.pen + 1, _WIDEST_PEN), c.dashes.ljust(4, b"\0") if c.dashed else b"")
    has_box = command not in _UNCLIPPED and any(c.box)
    with p.clipped(c.box if has_box else p.screen.rect):
        if command == Shape.LINE:  # one colour, and then one point more than there are lines
            points = [(x, y) for (x, y), _ in _packets(p.memory, c.variable + 3, command, count + 1)]
            pen.stroke(points, p.memory.value(c.variable + 2, "uint16"))
            return
        for packet, pixels in _packets(p.memory, c.variable + 2, command, count):
            _shape(p, pen, command, packet, library, pixels)


def _shape(p: Painter, pen: Pen, command: int, packet: Packet, library: int, data: bytes) -> None:
    screen = p.screen
    match command, packet:
        case Shape.DOT, (x, y, colour):
            screen.fill((x, y, x + pen.width - 1, y + pen.width - 1), colour)
        case Shape.FRAME, (x0, y0, x1, y1, colour):
            pen.stroke([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)], colour)
        case Shape.FILL | Shape.XOR, (*rect, colour):
            screen.fill(rect, colour, xor=command == Shape.XOR)
        case Shape.CIRCLE, (x, y, radius, colour):
            pen.arc((x, y), radius, colour)
        case Shape.COPY, (page, *rect, x, y) if (pixels := p.project.page_picture(page)) is not None:
            screen.paste(x, y, crop(pixels, rect))
        case Shape.ICON, (x, y, number) if sprite := p.icon(library, number):
            screen.paste(x, y, sprite.pixels, sprite.mask())
        case Shape.FLOOD, (x, y, colour):
            screen.flood(x, y, colour)
        case Shape.UPRIGHT_LINE, (colour, x, top, bottom):
            pen.stroke([(x, top), (x, bottom)], colour)
        case Shape.SEGMENT, (colour, x0, y0, x1, y1):
            pen.stroke([(x0, y0), (x1, y1)], colour)
        case Shape.ARC, (colour, x, y, radius, start, end):
            pen.arc((x, y), radius, colour, start / 2, end / 2)
        case Shape.CHARACTER, (colour, x, y, face, size, character):
            font, encoding = divmod(face, 256)
            charset = CHARSETS[ENCODINGS[encoding]] if encoding < len(ENCODINGS) else ASCII
            code = character.to_bytes(2)
            code = code if charset is UNICODE else code.replace(b"\0", b"")
            p.line_of(p.glyphs.text(code, charset, (font, font), *divmod(size, 256)), x, y, colour)
        case Shape.TWO_COLOURS, (x, y, width, height, ink, paper) if data:
            rows = np.frombuffer(data, np.uint8).reshape(height, -1)
            screen.stamp(x, y, np.unpackbits(rows, axis=1, count=width).view(np.bool_), ink, paper)
        case Shape.BITMAP, (x, y, width, height):
            screen.paste(x, y, np.frombuffer(data, ">u2").astype(np.uint16).reshape(height, width))
        case Shape.ZOOM, (x, y, *rect):
            screen.paste(x, y, crop(screen.pixels, rect).repeat(2, axis=0).repeat(2, axis=1))
