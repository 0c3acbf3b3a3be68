"""Drawing numbers, text and clocks."""

import re
from collections.abc import Iterable

import numpy as np

from .....commands.charsets import ASCII, GBK, UNICODE, Charset
from ....base.variables import until_end
from ...project.controls import texts
from ...project.controls.base import kind_of
from .glyphs import Glyph, spaced
from .painter import Painter, aligned, width_of

_MAX_WHEEL_ROWS = 17
_MAX_ROLLING_BYTES = 512


def glyphs_of(p: Painter, c: texts.EncodedText, data: bytes, trims: bool) -> list[Glyph]:
    return spaced(p.glyphs.text(data, c.charset, (c.ascii_font, c.font), c.font_width, c.font_height), trims)


def number(p: Painter, c: texts.Number) -> None:
    digits = p.glyphs.ascii(c.text_for(p.memory.value(c.variable, kind_of(c.kind))), c.font, c.font_width)
    unit = p.glyphs.ascii(c.unit.encode("latin-1"), c.font, c.font_width)
    # Trimmed, it starts where it would, but is spaced by its ink, as photographs of a T5L show.
    shown = spaced(digits + unit, c.trims_spacing)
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
    trims = c.trims_spacing != p.project.first_generation  # DGUS I reads the bit the other way round
    parts = _paragraphs(p, c.variable, c.max_bytes, c.charset)
    _flow(p, c, [glyphs_of(p, c, part, trims) for part in parts], c.font_height, c.centres_vertically)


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


def _rolling_data(p: Painter, c: texts.RollingText) -> bytes:
    return until_end(p.memory.data(c.scratch().stop, _MAX_ROLLING_BYTES), c.charset)


def rolled(p: Painter, c: texts.RollingText) -> int:
    """By how many pixels it has moved. A new text starts again."""
    data = _rolling_data(p, c)
    running = c.run not in ("paused", "off", "still")
    return c.speed * p.steps(p.cycle * (c.slowness + 1), data, running)


def _wrapped(glyphs: list[Glyph], room: int, gap: int) -> list[list[Glyph]]:
    lines: list[list[Glyph]] = [[]]
    used = 0
    for glyph in glyphs:
        if lines[-1] and used + glyph.shape[1] > room:
            lines.append([])
            used = 0
        lines[-1].append(glyph)
        used += glyph.shape[1] + gap
    return lines


def rolling_text(p: Painter, c: texts.RollingText) -> None:
    """It leaves its box wholly, and then comes in again from the other side."""
    if c.run == "off":
        return
    glyphs = glyphs_of(p, c, _rolling_data(p, c), not c.fixed_spacing)
    left, top, right, bottom = c.box
    bottom, width, upward = max(bottom, top + c.font_height - 1), right - left + 1, c.direction == "up"
    lines = _wrapped(glyphs, width, c.gap) if upward else [glyphs]
    length, room = (
        (len(lines) * c.font_height, bottom - top + 1) if upward else (width_of(glyphs, c.gap), width)
    )
    rolls = c.run != "still" and (c.run == "always_rolls" or length > room)
    is_aligned = c.run != "still" and (upward or not rolls)
    moved = rolled(p, c) * (1 if c.direction == "right" else -1) if rolls else 0
    # The place lies between just before the box and just after it.
    shift = (moved + length) % max(length + room, 1) - length
    x, y = (left, top + shift) if upward else (left + shift, top)
    with p.clipped((left, top, right, bottom)):
        for count, line in enumerate(lines):
            margin = aligned(width, width_of(line, c.gap), c.align) if is_aligned else 0
            p.line_of(line, x + margin, y + count * c.font_height, c.colour, c.gap)


def clock(p: Painter, c: texts.Clock) -> None:
    glyphs = p.glyphs.ascii(c.text_for(p.now), c.font, c.font_width)
    p.line_of(spaced(glyphs, c.trims_spacing), *c.at, c.colour)
    p.draw_again_next_second()


def hex_digits(p: Painter, c: texts.HexDigits) -> None:
    x, y = c.at
    for count, line in enumerate(c.lines_for(p.memory.data(c.variable, c.count))):
        p.line_of(p.glyphs.ascii(line, c.font, c.font_width), x, y + 2 * c.font_width * count, c.colour)


def value_wheel(p: Painter, c: texts.ValueWheel) -> None:
    """Its rows touch each other, with the chosen one centred on `at`."""
    chosen, side, (x, y) = p.memory.value(c.variable), min(c.rows, _MAX_WHEEL_ROWS) // 2, c.at
    top = y - c.font_height // 2 - side * c.other_height
    for row in range(-side, side + 1):
        width, height, colour = (
            (c.other_width, c.other_height, c.other_colour)
            if row
            else (c.font_width, c.font_height, c.colour)
        )
        glyphs = p.glyphs.text(c.text_for(chosen, row), ASCII, (c.font, c.font), width, height)
        glyphs = spaced(glyphs, c.trims_spacing)
        p.line_of(glyphs, x - width_of(glyphs) // 2, top, colour)
        top += height
