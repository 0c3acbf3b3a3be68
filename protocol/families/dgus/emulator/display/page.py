"""One cycle of a DGUS screen: the page's picture, then its controls in order, later ones on top."""

from collections.abc import Mapping
from types import SimpleNamespace

import numpy as np

from .....commands.charsets import ASCII
from .....fonts.builtin import builtin_glyph
from .....i18n import tr
from .....screen.framebuffer import FrameBuffer
from .....textfile import one_line
from ....base.variables import until_end
from ...project.display_file import DIAL, NO_POINTER, TYPES, Display
from . import graphics, icons, text
from .painter import Painter

_GROUND, _INK, _FAINT = 0x18E3, 0xFFFF, 0x9CD3
_DRAWERS = {
    TYPES[0x00]: icons.icon,
    TYPES[0x01]: icons.animation,
    TYPES[0x02]: icons.slider,
    TYPES[0x03]: icons.digits,
    TYPES[0x04]: icons.slides,
    TYPES[0x05]: icons.rotation,
    TYPES[0x06]: icons.bits,
    TYPES[0x08]: icons.jpeg_in_memory,
    TYPES[0x10]: text.number,
    TYPES[0x11]: text.text,
    TYPES[0x12]: text.clock,
    DIAL: icons.dial,
    TYPES[0x13]: text.hex_digits,
    TYPES[0x14]: text.rolling_text,
    TYPES[0x15]: text.value_wheel,
    TYPES[0x16]: text.grey_text,
    TYPES[0x20]: graphics.curve,
    TYPES[0x21]: graphics.graphics,
    TYPES[0x23]: graphics.bar,
    TYPES[0x24]: graphics.scrolling,
    TYPES[0x25]: graphics.qr_code,
    TYPES[0x26]: graphics.dimmed,
}


def live_fields(p: Painter, control: Display) -> SimpleNamespace:
    """With a description pointer, as the host has left them in memory."""
    if control.pointer == NO_POINTER:
        return control.fields
    return control.type.read(p.data(control.pointer, control.copied) + control.description[control.copied :])


def draw_picture(p: Painter, page: int) -> None:
    pixels = p.files.page(page)
    if pixels is None or pixels.shape != p.screen.pixels.shape:
        p.screen.clear(_GROUND)
    if pixels is not None:
        p.screen.paste(0, 0, pixels)


def draw_controls(p: Painter, page: int) -> None:
    for control in p.files.displays.get(page, ()):
        fields = live_fields(p, control)
        if control.type in _DRAWERS and getattr(fields, "vp", 0) < 0xFF00:
            p.control = control
            _DRAWERS[control.type](p, fields)


def draw_writes(screen: FrameBuffer, page: int, writes: Mapping[int, bytes]) -> None:
    """With no project there is nothing to show but what the host has written last."""
    screen.clear(_GROUND)
    lines = [(tr("No project is open. Page {page}", page=page), _FAINT)]
    for address, data in list(writes.items())[::-1][: screen.height // 24]:
        plain = until_end(data, ASCII)
        words = (
            f"“{plain.decode()}”" if len(plain) > 2 and plain.isascii() else data[:24].hex(" ", -2).upper()
        )
        lines.append((f"{address:04X} = {one_line(words[:80])}", _INK))
    for count, (line, colour) in enumerate(lines):
        glyphs = [builtin_glyph(char, 20 if ord(char) > 0x2E00 else 10, 20) for char in line]
        screen.stamp(8, 6 + 24 * count, np.hstack(glyphs), colour, None)
