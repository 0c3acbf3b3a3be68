"""Drawing the controls that show icons."""

import struct
from contextlib import suppress
from functools import lru_cache

from .....cards.library import Sprite
from .....errors import InputError
from .....formats import jpeg
from .....palette import RGB565
from ...project.controls import icons
from ...project.controls.base import kind_of, rect_at
from .painter import Painter, aligned

_POINTER_FILTER = 8
_SHOWN = 0x5A
_MAX_BATCH = 4096
_OPAQUE, _FILTER = 0x80, 0x3F  # in the flags of a batch's item


def icon(p: Painter, c: icons.Icon) -> None:
    p.draw_icon(c, c.icon_for(p.memory.value(c.variable)), c.at)


def animated_icon(p: Painter, c: icons.IconAnimation) -> int | None:
    """The icon that it shows now."""
    frames = c.frames_for(value := p.memory.value(c.variable))
    period, moves = max(c.cycles, 1) * p.cycle, len(frames) > 1
    if c.once:
        return frames[p.steps(period, value, moves, len(frames) - 1)]
    # With no `restart`, its stopwatch is only stopped, so it goes on from the same frame.
    step = p.steps(period, value if c.restart else None, moves)
    return frames[step % len(frames)] if frames else None


def animation(p: Painter, c: icons.IconAnimation) -> None:
    p.draw_icon(c, animated_icon(p, c), c.at)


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
        if sprite := p.icon(c.library, frames[p.page_steps(c.period, len(frames) - 1)]):
            p.screen.paste(0, 0, sprite.pixels)


def rotation(p: Painter, c: icons.RotatingIcon) -> None:
    degrees = c.degrees_for(p.memory.value(c.variable, kind_of(c.part)))
    if (sprite := p.icon(c.library, c.icon)) and degrees is not None:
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
            p.draw_icon(c, frames[p.page_steps(p.cycle) % len(frames) if len(frames) > 1 else 0], at)


def _page_sprite(p: Painter, page: int) -> Sprite | None:
    if p.project.page_library and (slot := p.project.settings.page_slot) is not None:
        return p.icon(slot, page)
    pixels = p.project.page_picture(page)
    return None if pixels is None else Sprite(RGB565.to_rgb(pixels))


def _panned_picture(p: Painter, c: icons.PannedIcon) -> Sprite | None:
    return p.icon(c.library, c.icon) if c.library else _page_sprite(p, c.icon)


def pan(p: Painter, c: icons.PannedIcon) -> None:
    """The screen moves the window by the distance in its variable, and clears that distance."""
    x, y, distance = struct.unpack(">3h", p.memory.words(c.variable, 3))
    if distance and (sprite := _panned_picture(p, c)):
        height, width = sprite.pixels.shape
        p.memory.write(c.variable, struct.pack(">3h", *c.corner_after((x, y), distance, (width, height)), 0))


def panned(p: Painter, c: icons.PannedIcon) -> None:
    if sprite := _panned_picture(p, c):
        x, y = struct.unpack(">2h", p.memory.words(c.variable, 2))
        with p.clipped(c.box):
            p.draw_sprite(c, sprite, (c.box[0] - x, c.box[1] - y))


def batch(p: Painter, c: icons.IconBatch) -> None:
    sprite = p.icon(c.library, c.icon) if c.from_icon else _page_sprite(p, p.page)
    count = min(c.count, _MAX_BATCH)
    items = struct.iter_unpack("BBBx", p.memory.words(c.variable, 2 * count))
    places = struct.iter_unpack(">2h", p.memory.words(c.places_variable, 2 * count))
    cuts: dict[int, Sprite | None] = {}
    for (mark, number, flags), at in zip(items, places, strict=True):
        if sprite is None or mark != _SHOWN:
            continue
        if number not in cuts:
            x, y, width, height = struct.unpack(">4H", p.memory.words(c.cuts_variable + 4 * number, 4))
            pixels = sprite.pixels[y : y + height, x : x + width]
            cuts[number] = Sprite(RGB565.to_rgb(pixels)) if pixels.size else None
        if cut := cuts[number]:
            p.screen.paste(*at, cut.pixels, None if flags & _OPAQUE else cut.mask(flags & _FILTER))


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
    if on == _SHOWN and (sprite := p.icon(library, number)):
        p.screen.paste(x, y, sprite.pixels, sprite.mask(_POINTER_FILTER))
