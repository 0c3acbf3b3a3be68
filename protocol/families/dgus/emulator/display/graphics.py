"""Curves, shapes, bars and effects (T5L_DGUSII Application Development Guide v1.0, 7.3.15 to 7.3.19)."""

import struct
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise, product, takewhile
from types import SimpleNamespace

import numpy as np

from .....commands.charsets import ASCII
from .....commands.fields import Point, Rect
from .....i18n import tr
from .....palette import RGB565
from .....screen import shapes
from .....screen.framebuffer import FrameBuffer, crop
from .....screen.qr import qr_symbol
from ....base.variables import until_end
from ...project.records import box_of
from ...project.uses import value_kind
from .painter import Painter, along

_PACKET_WORDS = {0x01: 3, 0x02: 2, 0x03: 5, 0x04: 5, 0x05: 4, 0x06: 7, 0x07: 3, 0x08: 3, 0x09: 4, 0x0D: 5}
_MAX_PACKETS = 2048
_MAX_FLOODS = 16
_END, _SKIP = 0xFF, 0xFE
_SMALL_QR, _LARGE_QR = 154, 458  # bytes that 45 and 73 modules hold


def _stroke(p: Painter, points: Sequence[Point], colour: int, pen: int, dashes: bytes = b"") -> None:
    limit = max(p.screen.width, p.screen.height)
    pattern = np.repeat([True, False, True, False], list(dashes)) if any(dashes) else np.ones(1, np.bool_)
    lines = [shapes.line(*start, *end, limit=limit) for start, end in pairwise(points)]
    if lines:
        xs, ys = (np.concatenate(parts) for parts in zip(*lines, strict=True))
        drawn = pattern.take(np.arange(len(xs)), mode="wrap")
        for dx, dy in product(range(-(pen // 2), pen - pen // 2), repeat=2):
            p.screen.dots((xs[drawn] + dx, ys[drawn] + dy), (-1, -1, limit, limit), colour)


def curve(p: Painter, f: SimpleNamespace) -> None:
    step = max(f.step, 1)
    values = p.curve(f.channel)[-(max(f.right - f.left, 0) // step + 2) :]
    start, step = (f.left, step) if f.direction else (f.right, -step)
    points = [
        (start + age * step, f.centre - (value - f.middle) * f.gain // 256)
        for age, value in enumerate(reversed(values))
    ]
    with p.clipped(box_of(f)):
        _stroke(p, points, f.colour, min(f.thickness, 7) + 1)


def graphics(p: Painter, f: SimpleNamespace) -> None:
    library, command, count = struct.unpack(">BBH", p.data(f.vp, 4))
    if command not in _PACKET_WORDS:
        if command:
            p.files.flash.report(
                tr("Graphics command {code:02X} has no known layout, so it is not drawn.", code=command)
            )
        return
    size, joined = _PACKET_WORDS[command], command == 0x02
    data = p.data(
        f.vp + 2 + joined, 2 * size * min(count + joined, _MAX_FLOODS if command == 0x08 else _MAX_PACKETS)
    )
    first = command == 0x09  # which word of a packet is its first coordinate
    listed = takewhile(lambda packet: packet[first] >> 8 != _END, struct.iter_unpack(f">{size}H", data))
    packets = [packet for packet in listed if packet[first] >> 8 != _SKIP]
    pen, dashes = min(f.pen, 7) + 1, f.dashes if f.dashed == 0x5A else b""
    with p.clipped(box_of(f) if f.right > f.left else p.screen.rect):
        if joined:
            _stroke(p, packets, p.value(f.vp + 2, "uint16"), pen, dashes)
        for packet in () if joined else packets:
            _shape(p, command, packet, library, pen, dashes)


def _shape(p: Painter, command: int, packet: tuple[int, ...], library: int, pen: int, dashes: bytes) -> None:
    screen = p.screen
    match command, packet:
        case 0x01, (x, y, colour):
            screen.fill((x, y, x + pen - 1, y + pen - 1), colour)
        case 0x03, (x0, y0, x1, y1, colour):
            _stroke(p, [(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)], colour, pen, dashes)
        case 0x04 | 0x0D, (*rect, colour):
            screen.fill(rect, colour, xor=command == 0x0D)
        case 0x05, (x, y, radius, colour) if radius <= 4 * (screen.width + screen.height):
            screen.ellipse((x, y), radius, radius, colour)
        case 0x06, (page, *rect, x, y) if (pixels := p.files.page(page)) is not None:
            screen.paste(x, y, crop(pixels, rect))
        case 0x07, (x, y, number) if sprite := p.files.icon(library, number):
            screen.paste(x, y, sprite.pixels, sprite.mask())
        case 0x08, (x, y, colour):
            screen.flood(x, y, colour)
        case 0x09, (colour, x, top, bottom):
            screen.fill((x, top, x, bottom), colour)


def bar(p: Painter, f: SimpleNamespace) -> None:
    share = along(p.value(f.vp, value_kind(f)), f.low, f.high)
    if not f.flags & 2:
        p.screen.fill(box_of(f), f.back)
    across, down = round(share * (f.right - f.left + 1)), round(share * (f.bottom - f.top + 1))
    if (across, down)[f.direction >> 1 & 1] > 0:
        grown: Sequence[Rect] = (
            (f.left, f.top, f.left + across - 1, f.bottom),
            (f.right - across + 1, f.top, f.right, f.bottom),
            (f.left, f.top, f.right, f.top + down - 1),
            (f.left, f.bottom - down + 1, f.right, f.bottom),
        )
        p.screen.fill(grown[int(f.direction) & 3], f.colour)
    if not f.flags & 1:
        p.screen.outline(box_of(f), f.border)
    if f.flags & 0x80 and f.percent_vp >= 0x1000:
        p.ram[2 * f.percent_vp : 2 * f.percent_vp + 2] = round(100 * share).to_bytes(2)


def scrolling(p: Painter, f: SimpleNamespace) -> None:
    dx, dy = ((-1, 0), (1, 0), (0, -1), (0, 1))[f.direction & 3]
    moved = p.steps(p.cycle) * f.speed
    p.screen.shift(box_of(f), dx * moved, dy * moved)


_symbol = lru_cache(maxsize=8)(qr_symbol)


def qr_code(p: Painter, f: SimpleNamespace) -> None:
    if (data := until_end(p.data(f.vp, _LARGE_QR), ASCII)) and f.module:
        version = 14 if f.fixed or len(data) > _SMALL_QR else 7
        ink, paper = (f.ink, f.paper) if f.coloured & 0x80 else (0x0000, 0xFFFF)
        p.screen.stamp(f.x, f.y, _symbol(data, version, min(f.module, 16)), ink, paper)


def dim(screen: FrameBuffer, rect: Rect, percent: int) -> None:
    if area := screen.area(rect):
        rgb = RGB565.to_rgb(screen.pixels[area]).astype(np.uint16) * min(max(percent, 0), 100) // 100
        screen.pixels[area] = RGB565.from_rgb(rgb.astype(np.uint8))


def dimmed(p: Painter, f: SimpleNamespace) -> None:
    dim(p.screen, box_of(f), p.value(f.vp))
