"""The emulator's pictures, off-screen areas, icons and animations.

T5UIC1 application guide v2.3, picture and icon commands.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile

import numpy as np

from ...commands.fields import Point, Rect
from ...errors import InputError
from ...formats import jpeg
from ...i18n import tr
from ...palette import Pixels
from ...screen.framebuffer import FrameBuffer, crop
from ...screen.part import Part, PartContext
from .drawing import check_corners
from .icons import find_icon
from .storage import JPEG, LIBRARY, SLOT_SIZE, SLOTS

_BRIGHT_BITS = 0xE71C  # assumed for the strong filter: dark is every 8-bit channel under 32
_decode_icon = lru_cache(maxsize=64)(jpeg.decode)  # menus and animations draw the same few all the time


@dataclass
class Animation:
    at: Point
    library: int
    icons: range
    period: float
    running: bool
    position: int = 0
    waited: float = 0.0


class Pasting(Part):
    """`screen` and `areas` are in drawing coordinates: the panel turned clockwise `direction` times."""

    direction: int
    areas: dict[int, Pixels]  # an area is missing until a known picture is put there
    animations: dict[int, Animation]
    sram: bytearray

    def __init__(
        self, context: PartContext, panel_size: tuple[int, int], warn_empty: Callable[[int], None]
    ) -> None:
        super().__init__(context)
        self._panel_size, self._warn_empty = panel_size, warn_empty

    # Whole pictures

    def _picture(self, slot: int) -> Pixels | None:
        data = self.flash.get(JPEG, slot)
        try:
            pixels = jpeg.decode(data) if data else self.flash.picture(slot)
        except InputError as error:
            self.warn(tr("Picture {slot}: {problem}", slot=slot, problem=error))
            return None
        if pixels is None:
            self._warn_empty(slot)
            return None
        if len(data or b"") > SLOT_SIZE:
            self.warn(tr("Picture {slot} is over 32 KB, so a real screen could not hold it.", slot=slot))
        if pixels.shape[::-1] != self._panel_size:
            self.warn(tr("Picture {slot} is not the size of the panel.", slot=slot))
        panel = FrameBuffer(*self._panel_size)
        panel.paste(0, 0, pixels)
        return np.rot90(panel.pixels, -self.direction)

    def on_show_picture(self, slot: int) -> None:
        if (pixels := self._picture(slot)) is not None:
            self.areas[0] = pixels
            self.screen.paste(0, 0, pixels)

    def on_load_picture(self, slot: int) -> None:
        if (pixels := self._picture(slot)) is not None:
            self.areas[1] = pixels

    # Pieces

    def _area(self, number: int) -> Pixels | None:
        if number not in self.areas:
            self.warn(tr("Off-screen area {number} holds no known picture to copy from.", number=number))
        return self.areas.get(number)

    def _paste(
        self,
        at: Point,
        pixels: Pixels,
        opaque: bool = True,
        restore_background: bool = False,
        strong_filter: bool = False,
    ) -> None:
        if opaque:
            self.screen.paste(*at, pixels)
            return
        if restore_background and (background := self._area(0)) is not None:
            (x, y), (height, width) = at, pixels.shape
            self.screen.paste(x, y, background[y : y + height, x : x + width])
        self.screen.paste(*at, pixels, (pixels & _BRIGHT_BITS if strong_filter else pixels) != 0)

    def on_paste_area(self, off_screen_area: int, rect: Rect, at: Point, **flags: bool) -> None:
        check_corners(self, rect)
        self.screen.overshoot(
            max(max(rect[::2]) - self.screen.width, max(rect[1::2]) - self.screen.height) + 1
        )
        if (area := self._area(off_screen_area)) is not None:
            self._paste(at, crop(area, rect), **flags)

    def on_copy_area(self, rect: Rect, at: Point) -> None:
        self.on_paste_area(1, rect, at)

    def on_sram_picture(self, at: Point, address: int, **flags: bool) -> None:
        try:
            self._paste(at, jpeg.decode(bytes(self.sram[address:])), **flags)
        except InputError as error:
            self.warn(tr("SRAM at 0x{address:04X}: {problem}", address=address, problem=error))

    # Icons

    def _library(self, slot: int) -> bytes:
        """From a card, or else stored over the line one slot at a time."""
        if library := self.flash.get(LIBRARY, slot):
            return library
        stored = (self.flash.get(JPEG, number) or b"" for number in SLOTS[slot:])
        whole = list(takewhile(lambda part: len(part) == SLOT_SIZE, stored))
        return b"".join(whole)

    def _icon(self, slot: int, number: int) -> Pixels | None:
        try:
            if not (library := self._library(slot)):
                self.warn(tr("Slot {slot} holds no icon library, as far as is known here.", slot=slot))
            elif (data := find_icon(library, number)) is None:
                self.warn(tr("Library {slot} has no icon {number}.", slot=slot, number=number))
            else:
                return _decode_icon(data)
        except InputError as error:
            self.warn(
                tr("Icon {number} of library {slot}: {problem}", number=number, slot=slot, problem=error)
            )
        return None

    def on_icons(self, at: Point, library: int, icons: Sequence[int], **flags: bool) -> None:
        x, y = at
        for number in icons:
            if x >= self.screen.width:
                self.screen.overshoot(x)
                break
            if (pixels := self._icon(library, number)) is not None:
                self._paste((x, y), pixels, **flags)
                x += pixels.shape[1]

    def on_animation(
        self,
        at: Point,
        running: bool,
        restart: bool,
        channel: int,
        library: int,
        first_icon: int,
        last_icon: int,
        delay: int,
    ) -> None:
        if first_icon > last_icon:
            self.warn(tr("The first icon of an animation must not come after the last."))
        icons = range(first_icon, max(first_icon, last_icon) + 1)
        animation = Animation(at, library, icons, max(delay, 1) / 100, running)
        if not restart and (old := self.animations.get(channel)) and old.icons[old.position] in icons:
            animation.position = icons.index(old.icons[old.position])
        self.animations[channel] = animation
        self._show(animation)

    def on_run_animations(self, channels: int) -> None:
        for channel, animation in self.animations.items():
            animation.running = bool(channels >> channel & 1)
            self._show(animation)

    def _show(self, animation: Animation) -> None:
        if animation.running:
            self.on_icons(animation.at, animation.library, [animation.icons[animation.position]])

    def advance(self, seconds: float) -> None:
        for animation in self.animations.values():
            if animation.running:
                steps, animation.waited = divmod(animation.waited + seconds, animation.period)
                if steps:
                    animation.position = (animation.position + int(steps)) % len(animation.icons)
                    self._show(animation)
                    self.mark_changed()
