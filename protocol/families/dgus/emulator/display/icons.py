"""Controls that show icons (T5L_DGUSII Application Development Guide v1.0, sections 7.3.1 to 7.3.8)."""

import struct
from contextlib import suppress
from functools import lru_cache
from types import SimpleNamespace

from .....cards.icl import Sprite
from .....commands.fields import Point
from .....errors import InputError
from .....formats import jpeg
from ...project.uses import icon_for, value_kind
from .painter import Painter, aligned, along
from .text import spell

# By a bit icon's `show`, for a clear and for a set bit: nothing, its icon, or an animation.
_NOTHING, _STILL, _MOVING = range(3)
_BIT_STYLES = (1, 1), (1, 0), (1, 2), (0, 1), (0, 2), (2, 1), (2, 0), (2, 2)
_TRANSPARENT = SimpleNamespace(opaque=False, filter=0)


def _run(first: int, last: int) -> range:
    return range(first, last + 1) if first <= last else range(first, last - 1, -1)


def icon(p: Painter, f: SimpleNamespace) -> None:
    p.icon(f, icon_for(f, p.value(f.vp)), f.x, f.y)


def animation(p: Painter, f: SimpleNamespace) -> None:
    value, frames, period = p.value(f.vp), _run(f.first, f.last), max(f.cycles, 1) * p.cycle
    if f.once and value in (f.start, f.stop):
        shown = frames[:: 1 if value == f.start else -1][p.steps(period, value, len(frames) - 1)]
    elif value == f.start != f.stop:
        shown = frames[p.steps(period, value) % len(frames)]
    else:
        p.steps(period, value, 0)
        shown = f.still if f.once or value == f.stop else None
    p.icon(f, shown, f.x, f.y)


def slider(p: Painter, f: SimpleNamespace) -> None:
    place = f.start + round(along(p.value(f.vp, value_kind(f)), f.low, f.high) * (f.end - f.start)) - f.back
    p.icon(f, f.icon, *((f.cross, place) if f.vertical else (place, f.cross)))


def digits(p: Painter, f: SimpleNamespace) -> None:
    spelled = spell(p.value(f.vp, value_kind(f)), f.whole, f.decimals, f.align & 0x80)
    sprites = [
        sprite
        for byte in spelled
        if (sprite := p.files.icon(f.library, f.zero + b"0123456789-.".index(byte)))
    ]
    x = f.x + aligned(0, sum(sprite.pixels.shape[1] for sprite in sprites), f.align)
    for sprite in sprites:
        p.sprite(f, sprite, x, f.y)
        x += sprite.pixels.shape[1]


def slides(p: Painter, f: SimpleNamespace) -> None:
    """From a library. Those that are pages are turned by the emulator."""
    if f.library:
        frames = _run(f.first, f.last)
        if sprite := p.files.icon(f.library, frames[p.steps(max(f.time, 1) * 0.008, None, len(frames) - 1)]):
            p.screen.paste(0, 0, sprite.pixels)


def _turned(
    p: Painter, sprite: Sprite | None, pivot: Point, at: Point, degrees: float, style: SimpleNamespace
) -> None:
    if sprite:
        p.screen.paste_turned(
            sprite.pixels, None if style.opaque else sprite.mask(style.filter), pivot, at, degrees
        )


def rotation(p: Painter, f: SimpleNamespace) -> None:
    sweep = f.end - f.start + 720 * (f.end < f.start)
    angle = f.start + along(p.value(f.vp, value_kind(f)), f.low, f.high) * sweep
    _turned(p, p.files.icon(f.library, f.icon), (f.pivot_x, f.pivot_y), (f.x, f.y), angle / 2, f)


def dial(p: Painter, f: SimpleNamespace) -> None:
    now, values = p.now, vars(f)
    for hand, turns in (
        ("hour", (now.hour + now.minute / 60) / 12),
        ("minute", now.minute / 60),
        ("second", now.second / 60),
    ):
        if values[hand] != 0xFFFF:
            pivot = values[f"{hand}_x"], values[f"{hand}_y"]
            _turned(p, p.files.icon(f.library, values[hand]), pivot, (f.x, f.y), 360 * turns, _TRANSPARENT)
    p.due = min(p.due, p.seconds + 1 - now.microsecond / 1e6)


def bits(p: Painter, f: SimpleNamespace) -> None:
    value, place = p.value(f.vp, "uint16"), 0
    for bit in range(16):
        if f.mask >> bit & 1:
            is_set = value >> bit & 1
            style = _BIT_STYLES[f.show & 7][is_set]
            frames = _run(f.set, f.set_end) if is_set else _run(f.clear, f.clear_end)
            shown = frames[p.steps(p.cycle) % len(frames) if style == _MOVING else 0]
            if style != _NOTHING:
                p.icon(f, shown, *((f.x, f.y + place) if f.layout & 1 else (f.x + place, f.y)))
        place += f.step if f.mask >> bit & 1 or f.layout & 2 else 0


@lru_cache(maxsize=4)
def _from_memory(data: bytes) -> Sprite:
    return Sprite(jpeg.decode_rgb(data))


def jpeg_in_memory(p: Painter, f: SimpleNamespace) -> None:
    if p.data(f.vp, 2) == b"\x5a\xa5":
        with suppress(InputError), p.clipped((f.x, f.y, f.x + f.width - 1, f.y + f.height - 1)):
            p.sprite(f, _from_memory(p.data(f.vp + 2, 2 * p.value(f.vp + 1, "uint16"))), f.x, f.y)


def pointer(p: Painter, data: bytes) -> None:
    """The icon that lies over every page."""
    on, library, number, x, y = struct.unpack(">BBHhh", data)
    if on == 0x5A and (sprite := p.files.icon(library, number)):
        p.screen.paste(x, y, sprite.pixels, sprite.mask(8))
