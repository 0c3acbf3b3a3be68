"""The HMI emulator's text, shapes and pictures (DWIN HMI guide v2.0, chapters 4, 5 and 7.2)."""

from collections.abc import Callable, Mapping, Sequence
from functools import partialmethod
from typing import Any

import numpy as np

from ...cards.kinds import FONT
from ...commands.charsets import Chars
from ...commands.fields import Point, Rect
from ...formats.touchmap.records import read_icon
from ...i18n import tr
from ...palette import Pixels
from ...screen.framebuffer import crop
from ...screen.part import Part, PartContext
from ...screen.shapes import between_angles
from ...screen.typeset import typeset
from .commands import cell_sizes
from .glyphs import Glyphs
from .storage import ICON_SLOT

WHITE, BLUE = 0xFFFF, 0x001F  # the palette at power-on, guide 2.3.2
_PLACEHOLDER = 0xC618, 0x3186

Areas = Sequence[tuple[int, int, int, int, int]]


class Drawing(Part):
    """`libraries` gives the font slot of each standard text size."""

    def __init__(
        self,
        context: PartContext,
        libraries: Mapping[int, int],
        picture_slots: int,
        picture: Callable[[int], Pixels | None],
        warn_empty: Callable[[int], None],
        show_placeholder: Callable[[int, int, int], None],
    ) -> None:
        super().__init__(context)
        self._picture, self._warn_empty, self._show_placeholder = picture, warn_empty, show_placeholder
        self.preset_libraries, self.picture_slots = libraries, picture_slots
        self.foreground, self.background = WHITE, BLUE
        self.spacing = 0, 0
        self.text_box: Rect | None = None
        self.glyphs = Glyphs(self.flash)
        self.page = 0
        if picture(0) is not None:
            self.on_show_picture(0)

    # State

    def on_set_palette(self, foreground: int, background: int) -> None:
        self.foreground, self.background = foreground, background

    def on_set_spacing(self, columns: int, rows: int) -> None:
        self.spacing = columns, rows

    def on_pick_background(self, at: Point) -> None:
        if self.screen.area(at * 2):
            self.background = int(self.screen.pixels[at[1], at[0]])

    def on_pick_foreground(self, at: Point) -> None:
        if self.screen.area(at * 2):
            self.foreground = int(self.screen.pixels[at[1], at[0]])

    def on_text_box(self, rect: Rect) -> None:
        self.text_box = rect

    def on_text_box_off(self) -> None:
        self.text_box = None

    # Text

    def _standard_text(self, at: Point, text: Chars, side: int, encoding: int) -> None:
        glyphs = self.glyphs.of(text.raw, self.preset_libraries.get(side, 0), encoding, side, side)
        typeset(
            self.screen, glyphs, at, side, (self.foreground, self.background), self.spacing, self.text_box
        )

    on_text_8 = partialmethod(_standard_text, side=8, encoding=0)
    on_text_12 = partialmethod(_standard_text, side=12, encoding=2)
    on_text_16 = partialmethod(_standard_text, side=16, encoding=2)
    on_text_24 = partialmethod(_standard_text, side=24, encoding=1)
    on_text_32 = partialmethod(_standard_text, side=32, encoding=1)

    def on_text(
        self,
        at: Point,
        library: int,
        paint_foreground: bool,
        paint_background: bool,
        turned: bool,
        restore_page: bool,
        encoding: int,
        size: int,
        foreground: int,
        background: int,
        text: Chars,
    ) -> None:
        sizes = cell_sizes(encoding)
        if size >= len(sizes):
            self.warn(tr("This encoding has no size {size}.", size=size))
            return
        if turned or restore_page:
            self.warn(tr("Mode bits 4 and 5 are not emulated."))
        factory = library == 0 or library in self.preset_libraries.values()
        if not factory and not self.flash.get(FONT, library):
            self.warn(tr("Font slot {slot} is empty here; the built-in face stands in.", slot=library))
        glyphs = self.glyphs.of(text.raw, library, encoding, *sizes[size])
        colours = foreground if paint_foreground else None, background if paint_background else None
        typeset(self.screen, glyphs, at, sizes[size][1], colours, self.spacing, self.text_box)

    # Shapes

    def on_clear(self) -> None:
        self.screen.clear(self.background)

    def on_points(self, points: Sequence[Point]) -> None:
        for x, y in points:
            self.screen.plot(x, y, self.foreground)

    def on_erase_points(self, points: Sequence[Point]) -> None:
        for x, y in points:
            self.screen.plot(x, y, self.background)

    def on_polyline(self, points: Sequence[Point]) -> None:
        self.screen.polyline(points, self.foreground)

    def on_erase_polyline(self, points: Sequence[Point]) -> None:
        self.screen.polyline(points, self.background)

    on_erase_polyline_6d = on_erase_polyline

    def on_circles(self, circles: Sequence[tuple[int, int, int, int]]) -> None:
        for style, x, y, radius in circles:
            invert = not style & 1
            colour = WHITE if invert else self.foreground
            self.screen.ellipse((x, y), radius, radius, colour, filled=style >= 2, xor=invert)

    def on_arc(self, centre: Point, radius: int, start_half_degrees: int, end_half_degrees: int) -> None:
        start, end = start_half_degrees / 2 - 90, end_half_degrees / 2 - 90  # they count from twelve o'clock
        self.screen.ellipse(
            centre, radius, radius, self.foreground, keep=lambda x, y: between_angles(x, y, start, end)
        )

    def on_rectangles(self, rects: Sequence[Rect]) -> None:
        for rect in rects:
            self.screen.outline(rect, self.foreground)

    def on_erase_rectangles(self, rects: Sequence[Rect]) -> None:
        for rect in rects:
            self.screen.outline(rect, self.background)

    def on_fill_areas(self, rects: Sequence[Rect]) -> None:
        for rect in rects:
            self.screen.fill(rect, self.foreground)

    def on_clear_areas(self, rects: Sequence[Rect]) -> None:
        for rect in rects:
            self.screen.fill(rect, self.background)

    def on_invert_areas(self, rects: Sequence[Rect]) -> None:
        for rect in rects:
            self.screen.fill(rect, WHITE, xor=True)

    def _move(
        self, sign: int, fills: bool, areas: Areas = (), rects: Sequence[Rect] = (), distance: int = 0
    ) -> None:
        for *rect, pixels in areas or [(*rect, distance) for rect in rects]:
            self.screen.shift(rect, sign * pixels, 0, self.background if fills else None)

    on_rotate_left, on_rotate_right = partialmethod(_move, -1, False), partialmethod(_move, 1, False)
    on_move_left, on_move_right = partialmethod(_move, -1, True), partialmethod(_move, 1, True)
    on_rotate_left_together, on_rotate_right_together = on_rotate_left, on_rotate_right
    on_move_left_together, on_move_right_together = on_move_left, on_move_right

    def on_flood_fill(self, at: Point, colour: int) -> None:
        self.screen.flood(*at, colour)

    def on_write_pixels(self, address: int, pixels: bytes) -> None:
        if address % self.screen.width + len(pixels) // 2 > self.screen.width:
            self.warn(tr("It crosses the end of a row; a real terminal needs a new frame for each row."))
        self.screen.write(address, np.frombuffer(pixels, ">u2"))

    # Charts

    def on_curve_column(self, x: int, top: int, bottom: int, background: int, dots: Sequence[Point]) -> None:
        self.screen.fill((x, top, x, bottom), background)
        for y, colour in dots:
            self.screen.plot(x, y, colour)

    def on_spectrum(self, at: Point, full_height: int, heights: Sequence[int]) -> None:
        left, bottom = at
        for x, height in enumerate(heights, left):
            for pixels, colour in (full_height, self.background), (height, self.foreground):
                if pixels:
                    self.screen.fill((x, bottom - pixels + 1, x, bottom), colour)

    on_tall_spectrum = on_spectrum

    def on_line_chart(self, x: int, step: int, ys: Sequence[int]) -> None:
        self.screen.polyline([(x + i * step, y) for i, y in enumerate(ys)], self.foreground)

    # Pictures

    def _slot_exists(self, slot: int) -> bool:
        if slot >= self.picture_slots:
            problem = tr("There is no picture slot {slot}; this terminal has {first} to {last}.")
            self.warn(problem.format(slot=slot, first=0, last=self.picture_slots - 1))
        return slot < self.picture_slots

    def _stored(self, slot: int) -> Pixels | None:
        picture = self._picture(slot)
        if picture is None and self._slot_exists(slot):
            self._warn_empty(slot)
        return picture

    def on_show_picture(self, picture: int) -> None:
        self.page = picture
        if (pixels := self._stored(picture)) is None:
            self._show_placeholder(picture, *_PLACEHOLDER)
        else:
            self.screen.paste(0, 0, pixels)

    on_show_picture_crc = on_show_picture  # the layout of its reply is unknown, so none is sent

    def on_refresh(self) -> None:
        self.on_show_picture(self.page)

    def on_save_picture(self, picture: int) -> None:
        if self._slot_exists(picture):
            self.flash.put_picture(picture, self.screen.pixels)

    def on_cut_picture(self, picture: int, rect: Rect, at: Point, transparent: bool = False) -> None:
        if (pixels := self._stored(picture)) is None:
            return
        self.screen.overshoot(max(max(rect[::2]) - pixels.shape[1], max(rect[1::2]) - len(pixels)) + 1)
        if (part := crop(pixels, rect)).size:
            # Assumed, as in command 97: the backdrop is the colour of the top left pixel.
            self.screen.paste(*at, part, part != part[0, 0] if transparent else None)

    def on_cut_over_screen(self, picture: int, rect: Rect, at: Point) -> None:
        self.on_cut_picture(picture, rect, at, transparent=True)

    def on_cut_over_page(self, picture: int, rect: Rect, at: Point) -> None:
        self.on_cut_picture(
            self.page, (*at, at[0] + abs(rect[2] - rect[0]), at[1] + abs(rect[3] - rect[1])), at
        )
        self.on_cut_over_screen(picture, rect, at)

    def on_cut_rotated(
        self, opaque: bool, picture: int, rect: Rect, pivot: Point, angle: int, at: Point
    ) -> None:
        if (pixels := self._stored(picture)) is not None and (part := crop(pixels, rect)).size:
            within = pivot[0] - min(rect[::2]), pivot[1] - min(rect[1::2])
            self.screen.paste_turned(part, None if opaque else part != part[0, 0], within, at, angle / 2)

    def on_library_icons(self, **values: Any) -> None:
        self.warn(tr("The format of this terminal's icon libraries is not known, so nothing is drawn."))

    def on_icons(self, icons: Sequence[tuple[int, int, int]]) -> None:
        for x, y, number in icons:
            if icon := read_icon(self.flash.get(FONT, ICON_SLOT) or b"", number):
                self.on_cut_picture(icon.picture, icon.rect, (x, y))
            else:
                self.warn(tr("The icon file (1D) has no icon {number}.", number=number))
