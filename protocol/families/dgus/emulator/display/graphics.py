"""Drawing curves, bars and effects (T5L_DGUSII Application Development Guide v1.0, section 7.3)."""

from functools import lru_cache

import numpy as np

from .....commands.charsets import ASCII
from .....commands.fields import Rect
from .....palette import RGB565
from .....screen.framebuffer import FrameBuffer
from .....screen.qr import qr_symbol
from ....base.variables import until_end
from ...project.controls import graphics as controls
from ...project.controls.base import kind_of
from ...wire.addresses import FIRST_FREE
from .drawing_list import Pen
from .painter import Painter

_THICKEST_CURVE = 8


def curve(p: Painter, c: controls.Curve) -> None:
    with p.clipped(c.box):
        pen = Pen(p.screen, min(c.thickness + 1, _THICKEST_CURVE))
        pen.stroke(c.points_for(p.curve(c.channel)), c.colour)


def bar(p: Painter, c: controls.Bar) -> None:
    value = p.memory.value(c.variable, kind_of(c.part))
    if not c.hides_back:
        p.screen.fill(c.box, c.back_colour)
    if filled := c.filled_for(value):
        p.screen.fill(filled, c.colour)
    if not c.hides_border:
        p.screen.outline(c.box, c.border_colour)


def give_percent(p: Painter, c: controls.Bar) -> None:
    if c.gives_percent and c.percent_variable >= FIRST_FREE:
        value = p.memory.value(c.variable, kind_of(c.part))
        p.memory.write(c.percent_variable, c.percent_for(value).to_bytes(2))


def scrolling(p: Painter, c: controls.ScrollingArea) -> None:
    p.screen.shift(c.box, *c.shift_after(p.page_steps(p.cycle)))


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
