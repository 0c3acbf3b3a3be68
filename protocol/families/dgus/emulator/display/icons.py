"""Drawing the controls that show icons."""

import struct
from contextlib import suppress
from functools import lru_cache

from .....cards.library import Sprite
from .....errors import InputError
from .....formats import jpeg
from ...project.controls import icons
from ...project.controls.base import kind_of, rect_at
from .painter import Painter, aligned

_POINTER_FILTER = 8


def icon(p: Painter, c: icons.Icon) -> None:
    p.draw_icon(c, c.icon_for(p.memory.value(c.variable)), c.at)


def animation(p: Painter, c: icons.IconAnimation) -> None:
    frames = c.frames_for(value := p.memory.value(c.variable))
    period, loops = max(c.cycles, 1) * p.cycle, len(frames) > 1 and not c.once
    step = p.steps(period, value) % len(frames) if loops else p.steps(period, value, max(len(frames) - 1, 0))
    p.draw_icon(c, frames[step] if frames else None, c.at)


def slider(p: Painter, c: icons.Slider) -> None:
    p.draw_icon(c, c.icon, c.corner_for(p.memory.value(c.variable, kind_of(c.part))))


def digits(p: Painter, c: icons.IconDigits) -> None:
    numbers = c.icons_for(p.memory.value(c.variable, kind_of(c.kind)))
    sprites = [sprite for number in numbers if (sprite := p.icon(c.library, number))]
    x = c.at[0] + aligned(0, sum(sprite.pixels.shape[1] for sprite in sprites), c.align)
    for sprite in sprites:
        p.draw_sprite(c, sprite, (x, c.at[1]))
        x += sprite.pixels.shape[1]


def page_animation(p: Painter, c: icons.PageAnimation) -> None:
    """From a library. Those that are pages are turned by the emulator."""
    if c.library:
        frames = icons.frames(c.first, c.last)
        if sprite := p.icon(c.library, frames[p.steps(c.period, None, len(frames) - 1)]):
            p.screen.paste(0, 0, sprite.pixels)


def rotation(p: Painter, c: icons.RotatingIcon) -> None:
    if sprite := p.icon(c.library, c.icon):
        degrees = c.degrees_for(p.memory.value(c.variable, kind_of(c.part)))
        p.screen.paste_turned(
            sprite.pixels, None if c.opaque else sprite.mask(c.filter), c.pivot, c.at, degrees
        )


def dial(p: Painter, c: icons.ClockDial) -> None:
    for number, pivot, degrees in c.hands_at(p.now.hour, p.now.minute, p.now.second):
        if sprite := p.icon(c.library, number):
            p.screen.paste_turned(sprite.pixels, sprite.mask(), pivot, c.at, degrees)
    p.draw_again_next_second()


def bits(p: Painter, c: icons.BitIcons) -> None:
    for at, frames in c.frames_for(p.memory.value(c.variable, "uint16")):
        if frames:
            p.draw_icon(c, frames[p.steps(p.cycle) % len(frames) if len(frames) > 1 else 0], at)


@lru_cache(maxsize=4)
def _from_memory(data: bytes) -> Sprite:
    return Sprite(jpeg.decode_rgb(data))


def jpeg_in_memory(p: Painter, c: icons.JpegInMemory) -> None:
    if p.memory.words(c.variable, 1) == b"\x5a\xa5" and all(c.size):
        data = p.memory.words(c.variable + 2, p.memory.value(c.variable + 1, "uint16"))
        with suppress(InputError), p.clipped(rect_at(c.at, *c.size)):
            p.draw_sprite(c, _from_memory(data), c.at)


def pointer(p: Painter, data: bytes) -> None:
    """The icon that lies over every page."""
    on, library, number, x, y = struct.unpack(">BBHhh", data)
    if on == 0x5A and (sprite := p.icon(library, number)):
        p.screen.paste(x, y, sprite.pixels, sprite.mask(_POINTER_FILTER))
