"""Drawing numbers, text and clocks."""

import re
from collections.abc import Iterable

import numpy as np

from .....commands.charsets import ASCII, GBK, UNICODE, Charset
from ....base.variables import until_end
from ...project.controls import texts
from ...project.controls.base import kind_of
from .glyphs import Glyph, trimmed
from .painter import Painter, aligned, width_of

_MAX_WHEEL_ROWS = 8


def number(p: Painter, c: texts.Number) -> None:
    digits = p.glyphs.ascii(c.text_for(p.memory.value(c.variable, kind_of(c.kind))), c.font, c.font_width)
    unit = p.glyphs.ascii(c.unit.encode("latin-1"), c.font, c.font_width)
    # Trimmed, it starts where it would, but is spaced by its ink, as photographs of a T5L show.
    shown = [trimmed(glyph) for glyph in digits + unit] if c.trims_spacing else digits + unit
    x = c.at[0] + aligned(c.cells * c.font_width, width_of(digits), c.align)
    p.line_of(shown, x, c.at[1], c.colour)


def _flow(
    p: Painter, c: texts.Text | texts.GreyText, paragraphs: Iterable[list[Glyph]], height: int, centred: bool
) -> None:
    """Lines that wrap at the box's right edge, and stop below it."""
    lines: list[list[Glyph]] = []
    (left, top, right, bottom), (x, y), pitch = c.box, c.at, height + c.line_gap
    for paragraph in paragraphs:
        lines.append([])
        for glyph in paragraph:
            if lines[-1] and x + glyph.shape[1] - 1 > right:
                if y + len(lines) * pitch + height // 2 <= bottom:
                    lines.append([])
                    x = left
                elif x > right:  # real projects count on a last cell that only starts inside the box
                    break
            lines[-1].append(glyph)
            x += glyph.shape[1] + c.gap
        x = left
    if centred:
        y = max(top + (bottom - top + 1 - len(lines) * pitch + c.line_gap) // 2, top)
    for count, line in enumerate(lines):
        if y > max(bottom, c.at[1]):
            break
        start = left + aligned(right - left + 1, width_of(line, c.gap), c.align)
        p.line_of(line, start if count or c.align in ("right", "centre") else c.at[0], y, c.colour, c.gap)
        y += pitch


def _paragraphs(p: Painter, address: int, length: int, charset: Charset) -> list[bytes]:
    data = until_end(p.memory.data(address, min(length, 2048)), charset)
    return data.split(b"\0\r\0\n") if charset is UNICODE else re.split(rb"\r\n|\r|\n", data)


def text(p: Painter, c: texts.Text) -> None:
    charset, fonts = c.charset, (c.ascii_font, c.font)
    paragraphs = []
    for part in _paragraphs(p, c.variable, c.max_bytes, charset):
        glyphs = p.glyphs.text(part, charset, fonts, c.font_width, c.font_height)
        if not c.trims_spacing:  # the guide's reading of the bit; font 0 is never trimmed
            own = [fonts[len(code) > 1 or charset in (ASCII, UNICODE)] for code in charset.split(part)]
            glyphs = [trimmed(glyph) if font else glyph for glyph, font in zip(glyphs, own, strict=False)]
        paragraphs.append(glyphs)
    _flow(p, c, paragraphs, c.font_height, c.centres_vertically)


def _scaled(glyph: Glyph, sixteenths: int) -> Glyph:
    rows, columns = (
        np.arange(min(max(side * sixteenths // 16, 1), 512)) * 16 // sixteenths for side in glyph.shape
    )
    return glyph.take(rows, axis=0, mode="clip").take(columns, axis=1, mode="clip") if glyph.size else glyph


def grey_text(p: Painter, c: texts.GreyText) -> None:
    fonts = c.font_slot, c.font_slot
    paragraphs = [
        [_scaled(glyph, c.scale or 16) for glyph in p.glyphs.text(part[:256], GBK, fonts, 32, 32)]
        for part in _paragraphs(p, c.variable, c.max_bytes, GBK)[:32]
    ]
    height = max((len(glyph) for paragraph in paragraphs for glyph in paragraph), default=0)
    _flow(p, c, paragraphs, height, False)


def rolling_text(p: Painter, c: texts.RollingText) -> None:
    data = until_end(p.memory.data(c.scratch().stop, 512), c.charset)
    glyphs = p.glyphs.text(data, c.charset, (c.ascii_font, c.font), c.font_width, c.font_height)
    glyphs = glyphs if c.fixed_spacing else [trimmed(glyph) for glyph in glyphs]
    left, top, right, bottom = c.box
    room, width = right - left + 1, width_of(glyphs, c.gap)
    if width <= room:
        p.line_of(glyphs, left + aligned(room, width, c.align), top, c.colour, c.gap)
        return
    moved = (p.steps(p.cycle, data) * c.speed + room) % max(width + room, 1)
    with p.clipped((left, top, right, max(bottom, top + c.font_height))):
        p.line_of(glyphs, right + 1 - moved, top, c.colour, c.gap)


def clock(p: Painter, c: texts.Clock) -> None:
    p.line_of(p.glyphs.ascii(c.text_for(p.now), c.font, c.font_width), *c.at, c.colour)
    p.draw_again_next_second()


def hex_digits(p: Painter, c: texts.HexDigits) -> None:
    x, y = c.at
    for count, line in enumerate(c.lines_for(p.memory.data(c.variable, c.count))):
        p.line_of(p.glyphs.ascii(line, c.font, c.font_width), x, y + 2 * c.font_width * count, c.colour)


def value_wheel(p: Painter, c: texts.ValueWheel) -> None:
    """Assumed: the first style is the chosen row's, and `rows` others stand on each side."""
    chosen, side, (x, y) = p.memory.value(c.variable), min(c.rows, _MAX_WHEEL_ROWS), c.at
    for row in range(-side, side + 1):
        height, colour = (c.font_height, c.colour) if row else (c.other_height, c.other_colour)
        glyphs = p.glyphs.ascii(c.text_for(chosen, row), 0, height // 2)
        middle = y + row * c.font_height + int(np.sign(row)) * (c.other_height - c.font_height) // 2
        p.line_of(glyphs, x - width_of(glyphs) // 2, middle - height // 2, colour)
