"""One cycle of a DGUS screen: the page's picture, then its controls in order, later ones on top."""

from collections.abc import Callable, Iterable, Mapping
from functools import lru_cache
from typing import Any, TypeVar

import numpy as np

from .....commands.charsets import ASCII
from .....fonts.builtin import builtin_glyph
from .....i18n import tr
from .....screen.framebuffer import FrameBuffer
from .....textfile import one_line
from ....base.variables import until_end
from ...project.controls import graphics as shapes
from ...project.controls import icons as pictures
from ...project.controls import texts
from ...project.controls.base import Display
from ..memory import Memory
from . import drawing_list, graphics, icons, table, text
from .painter import Painter

_GROUND, _INK, _FAINT = 0x18E3, 0xFFFF, 0x9CD3
_DRAWERS: dict[type[Display], Callable[[Painter, Any], None]] = {
    pictures.Icon: icons.icon,
    pictures.IconAnimation: icons.animation,
    pictures.Slider: icons.slider,
    pictures.IconDigits: icons.digits,
    pictures.PageAnimation: icons.page_animation,
    pictures.RotatingIcon: icons.rotation,
    pictures.BitIcons: icons.bits,
    pictures.PannedIcon: icons.panned,
    pictures.IconBatch: icons.batch,
    pictures.JpegInMemory: icons.jpeg_in_memory,
    pictures.ClockDial: icons.dial,
    texts.Number: text.number,
    texts.Text: text.text,
    texts.Clock: text.clock,
    texts.HexDigits: text.hex_digits,
    texts.RollingText: text.rolling_text,
    texts.ValueWheel: text.value_wheel,
    texts.GreyText: text.grey_text,
    shapes.Curve: graphics.curve,
    shapes.Graphics: drawing_list.graphics,
    texts.Table: table.table,
    shapes.Bar: graphics.bar,
    shapes.ScrollingArea: graphics.scrolling,
    shapes.QrCode: graphics.qr_code,
    shapes.DimmedArea: graphics.dimmed,
}
# What controls do in a cycle besides drawing: they keep time, or write to memory.
_WORKERS: dict[type[Display], Callable[[Painter, Any], object]] = {
    pictures.IconAnimation: icons.animated_icon,
    pictures.PannedIcon: icons.pan,
    texts.RollingText: text.rolled,
    shapes.Bar: graphics.give_percent,
}

D = TypeVar("D", bound=Display)
_described: Callable[[Any, bytes], Any] = lru_cache(maxsize=1024)(Display.described_by)


def live(memory: Memory, control: D) -> D:
    """A control with an SP is drawn as the host has left it in memory."""
    if control.sp is None:
        return control
    return _described(control, memory.words(control.sp, control.description_words))


def draw_picture(p: Painter, page: int) -> None:
    pixels = p.project.page_picture(page)
    if pixels is None or pixels.shape != p.screen.pixels.shape:
        p.screen.clear(_GROUND)
    if pixels is not None:
        p.screen.paste(0, 0, pixels)


def _visit(
    p: Painter, controls: Iterable[Display], actions: Mapping[type[Display], Callable[[Painter, Any], object]]
) -> None:
    for control in controls:
        if (act := actions.get(type(control))) and not (shown := live(p.memory, control)).is_hidden:
            p.control = control
            act(p, shown)


def run_controls(p: Painter, page: int) -> None:
    """A page works whether or not anyone looks at it. This changes nothing of when it is drawn next."""
    due = p.due
    _visit(p, p.project.page(page).displays, _WORKERS)
    p.due = due


def draw_controls(p: Painter, page: int) -> None:
    _visit(p, p.project.page(page).displays, _DRAWERS)


def draw_over_popup(p: Painter, page: int) -> None:
    _visit(p, (each for each in p.project.page(page).displays if each.over_popups), _DRAWERS)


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
