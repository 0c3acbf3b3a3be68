"""Numbers, text and clocks (T5L_DGUSII Application Development Guide v1.0, sections 7.3.9 to 7.3.14)."""

import math
import re
from collections.abc import Iterable
from types import SimpleNamespace

import numpy as np

from .....commands.charsets import ASCII, GBK, UNICODE, Charset
from ....base.variables import until_end
from ...project.records import CHARSETS, pick
from ...project.uses import ROLLING_OFFSET, value_kind
from .glyphs import Glyph, trimmed
from .painter import Painter, aligned, width_of

_WEEKDAYS = b"MON", b"TUE", b"WED", b"THU", b"FRI", b"SAT", b"SUN"
_MAX_DIGITS = 20


def spell(value: int | float, whole: int, decimals: int, zeros: bool) -> bytes:
    """A float as it is, an integer as so many tenths or hundredths. Too many digits lose the first."""
    whole, decimals = min(whole, _MAX_DIGITS), min(decimals, _MAX_DIGITS)
    if isinstance(value, float):
        value = int(f"{value:.{decimals}f}".replace(".", "")) if math.isfinite(value) else 0
    before, after = divmod(abs(value), 10**decimals)
    digits = str(before % 10**whole).zfill(whole if zeros else 1) if whole or not decimals else ""
    return ("-" * (value < 0) + digits + (f".{after:0{decimals}d}" if decimals else "")).encode()


def number(p: Painter, f: SimpleNamespace) -> None:
    digits = p.glyphs.ascii(
        spell(p.value(f.vp, value_kind(f)), f.whole, f.decimals, f.align & 0x40), f.font, f.width
    )
    room = (f.whole + f.decimals + bool(f.decimals)) * f.width
    unit = p.glyphs.ascii(f.unit[: f.unit_length], f.font, f.width)
    # With bit 7 it starts where it would, but is spaced by its ink, as photographs of a T5L show.
    shown = [trimmed(glyph) for glyph in digits + unit] if f.align & 0x80 else digits + unit
    p.line_of(shown, f.x + aligned(room, width_of(digits), f.align), f.y, f.colour)


def _flow(
    p: Painter, f: SimpleNamespace, paragraphs: Iterable[list[Glyph]], height: int, align: int, centred: bool
) -> None:
    """Lines that wrap at the box's right edge, and stop below it."""
    lines: list[list[Glyph]] = []
    x, pitch = f.x, height + f.line_gap
    for paragraph in paragraphs:
        lines.append([])
        for glyph in paragraph:
            if lines[-1] and x + glyph.shape[1] - 1 > f.right:
                if f.y + len(lines) * pitch + height // 2 <= f.bottom:
                    lines.append([])
                    x = f.left
                elif x > f.right:  # real projects count on a last cell that only starts inside the box
                    break
            lines[-1].append(glyph)
            x += glyph.shape[1] + f.gap
        x = f.left
    y = max(f.top + (f.bottom - f.top + 1 - len(lines) * pitch + f.line_gap) // 2, f.top) if centred else f.y
    for count, line in enumerate(lines):
        if y > max(f.bottom, f.y):
            break
        start = f.left + aligned(f.right - f.left + 1, width_of(line, f.gap), align)
        p.line_of(line, start if count or align in (1, 2) else f.x, y, f.colour, f.gap)
        y += pitch


def _paragraphs(p: Painter, address: int, length: int, charset: Charset) -> list[bytes]:
    data = until_end(p.data(address, min(length, 2048)), charset)
    return data.split(b"\0\r\0\n") if charset is UNICODE else re.split(rb"\r\n|\r|\n", data)


def text(p: Painter, f: SimpleNamespace) -> None:
    charset, fonts = pick(CHARSETS, f.coding & 15), (f.ascii_font, f.font)
    paragraphs = []
    for part in _paragraphs(p, f.vp, f.length, charset):
        glyphs = p.glyphs.text(part, charset, fonts, f.width, f.height)
        if not f.coding & 0x80:  # spaced by their ink, except in font 0
            own = [fonts[len(code) > 1 or charset in (ASCII, UNICODE)] for code in charset.split(part)]
            glyphs = [trimmed(glyph) if font else glyph for glyph, font in zip(glyphs, own, strict=False)]
        paragraphs.append(glyphs)
    _flow(p, f, paragraphs, f.height, f.coding >> 5 & 3, bool(f.coding & 0x10))


def _scaled(glyph: Glyph, sixteenths: int) -> Glyph:
    rows, columns = (
        np.arange(min(max(side * sixteenths // 16, 1), 512)) * 16 // sixteenths for side in glyph.shape
    )
    return glyph.take(rows, axis=0, mode="clip").take(columns, axis=1, mode="clip") if glyph.size else glyph


def grey_text(p: Painter, f: SimpleNamespace) -> None:
    font = f.font if f.font < 256 else f.font >> 8
    paragraphs = [
        [
            _scaled(glyph, f.scale & 0x7F or 16)
            for glyph in p.glyphs.text(part[:256], GBK, (font, font), 32, 32)
        ]
        for part in _paragraphs(p, f.vp, f.length, GBK)[:32]
    ]
    height = max((len(glyph) for paragraph in paragraphs for glyph in paragraph), default=0)
    _flow(p, f, paragraphs, height, f.align & 3, False)


def rolling_text(p: Painter, f: SimpleNamespace) -> None:
    charset = pick(CHARSETS, f.coding & 15)
    data = until_end(p.data(f.vp + ROLLING_OFFSET, 512), charset)
    glyphs = p.glyphs.text(data, charset, (f.ascii_font, f.font), f.width, f.height)
    glyphs = glyphs if f.coding & 0x80 else [trimmed(glyph) for glyph in glyphs]
    room, width = f.right - f.left + 1, width_of(glyphs, f.gap)
    if width <= room:
        p.line_of(glyphs, f.left + aligned(room, width, f.align), f.top, f.colour, f.gap)
        return
    moved = (p.steps(p.cycle, data) * f.speed + room) % max(width + room, 1)
    with p.clipped((f.left, f.top, f.right, max(f.bottom, f.top + f.height))):
        p.line_of(glyphs, f.right + 1 - moved, f.top, f.colour, f.gap)


def clock(p: Painter, f: SimpleNamespace) -> None:
    now = p.now
    parts = dict(zip(b"MDHQS", (b"%02d" % part for part in now.timetuple()[1:6]), strict=True))
    parts |= {ord("Y"): b"%04d" % now.year, ord("W"): _WEEKDAYS[now.weekday()]}
    shown = b"".join(parts.get(byte, bytes([byte])) for byte in f.format.partition(b"\0")[0])
    p.line_of(p.glyphs.ascii(shown, f.font & 0x7F, f.width), f.x, f.y, f.colour)
    p.due = min(p.due, p.seconds + 1 - now.microsecond / 1e6)


def hex_digits(p: Painter, f: SimpleNamespace) -> None:
    pairs = [
        b"%02d" % (byte % 100) if f.count & 0x80 else b"%02X" % byte for byte in p.data(f.vp, f.count & 15)
    ]
    shown = b"".join(pair + bytes([mark]) for pair, mark in zip(pairs, f.separators, strict=False))
    for count, line in enumerate(shown.replace(b"\0", b"").split(b"\r")):
        p.line_of(p.glyphs.ascii(line, f.font, f.width), f.x, f.y + 2 * f.width * count, f.colour)


def value_wheel(p: Painter, f: SimpleNamespace) -> None:
    """Assumed: the first style is the chosen row's, and `rows` others stand on each side."""
    chosen, count = p.value(f.vp), f.high - f.low + 1
    for row in range(-min(f.rows, 8), min(f.rows, 8) + 1):
        value = chosen + row * max(f.step, 1)
        value = f.low + (value - f.low) % count if f.flags & 4 and count > 0 else value
        if f.low <= value <= f.high:
            height, colour = (f.other_height, f.other_colour) if row else (f.height, f.colour)
            shown = b"+" * (bool(f.flags & 2) and value > 0) + spell(value, f.whole, f.decimals, f.flags & 1)
            glyphs = p.glyphs.ascii(shown, 0, height // 2)
            middle = f.y + row * f.other_height + int(np.sign(row)) * (f.height - f.other_height) // 2
            p.line_of(glyphs, f.x - width_of(glyphs) // 2, middle - height // 2, colour)
