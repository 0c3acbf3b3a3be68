"""Drawing curves, shapes, bars and effects (T5L_DGUSII Application Development Guide v1.0, section 7.3)."""

import struct
from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise, product, takewhile

import numpy as np

from .....commands.charsets import ASCII
from .....commands.fields import Point, Rect
from .....i18n import tr
from .....palette import RGB565
from .....screen import shapes
from .....screen.framebuffer import FrameBuffer, crop
from .....screen.qr import qr_symbol
from ....base.variables import until_end
from ...project.controls import graphics as controls
from ...project.controls.base import kind_of
from ...wire.addresses import FIRST_FREE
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
    XOR = 0x0D


_PACKET_WORDS: dict[int, int] = {
    **dict.fromkeys((Shape.DOT, Shape.ICON, Shape.FLOOD), 3),
    **dict.fromkeys((Shape.CIRCLE, Shape.UPRIGHT_LINE), 4),
    **dict.fromkeys((Shape.FRAME, Shape.FILL, Shape.XOR), 5),
    Shape.LINE: 2,
    Shape.COPY: 7,
}
_MAX_PACKETS = 2048
_MAX_FLOODS = 16
_END, _SKIP = 0xFF, 0xFE  # in the high byte of a packet's first coordinate


def _stroke(p: Painter, points: Sequence[Point], colour: int, pen: int, dashes: bytes = b"") -> None:
    limit = max(p.screen.width, p.screen.height)
    pattern = np.repeat([True, False, True, False], list(dashes)) if any(dashes) else np.ones(1, np.bool_)
    lines = [shapes.line(*start, *end, limit=limit) for start, end in pairwise(points)]
    if lines:
        xs, ys = (np.concatenate(parts) for parts in zip(*lines, strict=True))
        drawn = pattern.take(np.arange(len(xs)), mode="wrap")
        for dx, dy in product(range(-(pen // 2), pen - pen // 2), repeat=2):
            p.screen.dots((xs[drawn] + dx, ys[drawn] + dy), (-1, -1, limit, limit), colour)


def curve(p: Painter, c: controls.Curve) -> None:
    with p.clipped(c.box):
        _stroke(p, c.points_for(p.curve(c.channel)), c.colour, min(c.thickness, 7) + 1)


def graphics(p: Painter, c: controls.Graphics) -> None:
    library, command, count = struct.unpack(">BBH", p.memory.words(c.variable, 2))
    if command not in _PACKET_WORDS:
        if command:
            p.report(tr("Graphics command {code:02X} has no known layout, so it is not drawn.", code=command))
        return
    size, joined = _PACKET_WORDS[command], command == Shape.LINE
    count = min(count + joined, _MAX_FLOODS if command == Shape.FLOOD else _MAX_PACKETS)
    data = p.memory.words(c.variable + 2 + joined, size * count)
    first = command == Shape.UPRIGHT_LINE  # which word of a packet is its first coordinate
    listed = takewhile(lambda packet: packet[first] >> 8 != _END, struct.iter_unpack(f">{size}H", data))
    packets = [packet for packet in listed if packet[first] >> 8 != _SKIP]
    pen, dashes = min(c.pen, 7) + 1, c.dashes.ljust(4, b"\0") if c.dashed else b""
    with p.clipped(c.box if c.box[2] > c.box[0] else p.screen.rect):
        if joined:
            _stroke(p, packets, p.memory.value(c.variable + 2, "uint16"), pen, dashes)
        for packet in () if joined else packets:
            _shape(p, command, packet, library, pen, dashes)


def _shape(p: Painter, command: int, packet: tuple[int, ...], library: int, pen: int, dashes: bytes) -> None:
    screen = p.screen
    match command, packet:
        case Shape.DOT, (x, y, colour):
            screen.fill((x, y, x + pen - 1, y + pen - 1), colour)
        case Shape.FRAME, (x0, y0, x1, y1, colour):
            _stroke(p, [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)], colour, pen, dashes)
        case Shape.FILL | Shape.XOR, (*rect, colour):
            screen.fill(rect, colour, xor=command == Shape.XOR)
        case Shape.CIRCLE, (x, y, radius, colour) if radius <= 4 * (screen.width + screen.height):
            screen.ellipse((x, y), radius, radius, colour)
        case Shape.COPY, (page, *rect, x, y) if (pixels := p.project.page_picture(page)) is not None:
            screen.paste(x, y, crop(pixels, rect))
        case Shape.ICON, (x, y, number) if sprite := p.icon(library, number):
            screen.paste(x, y, sprite.pixels, sprite.mask())
        case Shape.FLOOD, (x, y, colour):
            screen.flood(x, y, colour)
        case Shape.UPRIGHT_LINE, (colour, x, top, bottom):
            screen.fill((x, top, x, bottom), colour)


def bar(p: Painter, c: controls.Bar) -> None:
    value = p.memory.value(c.variable, kind_of(c.part))
    if not c.hides_back:
        p.screen.fill(c.box, c.back_colour)
    if filled := c.filled_for(value):
        p.screen.fill(filled, c.colour)
    if not c.hides_border:
        p.screen.outline(c.box, c.border_colour)
    if c.gives_percent and c.percent_variable >= FIRST_FREE:
        p.memory.write(c.percent_variable, c.percent_for(value).to_bytes(2))


def scrolling(p: Painter, c: controls.ScrollingArea) -> None:
    p.screen.shift(c.box, *c.shift_after(p.steps(p.cycle)))


_symbol = lru_cache(maxsize=8)(qr_symbol)


def qr_code(p: Painter, c: controls.QrCode) -> None:
    if (data := until_end(p.memory.data(c.variable, controls.LARGE_QR_BYTES), ASCII)) and c.module:
        ink, paper = (c.ink, c.paper) if c.coloured else (0x0000, 0xFFFF)
        p.screen.stamp(*c.at, _symbol(data, c.version_for(data), min(c.module, 16)), ink, paper)


def dim(screen: FrameBuffer, rect: Rect, percent: int) -> None:
    if area := screen.area(rect):
        rgb = RGB565.to_rgb(screen.pixels[area]).astype(np.uint16) * min(max(percent, 0), 100) // 100
        screen.pixels[area] = RGB565.from_rgb(rgb.astype(np.uint8))


def dimmed(p: Painter, c: controls.DimmedArea) -> None:
    dim(p.screen, c.box, p.memory.value(c.variable))
