"""The cursor and text of the emulated LR040AR/A (LR040AR/A manual, 4.1 A, B and D).

docs/terminals/lr040.md lists what is assumed here.
"""

import numpy as np

from ...cards.kinds import FONT
from ...commands.charsets import GB2312, Chars
from ...commands.fields import Point
from ...fonts.builtin import builtin_glyph
from ...fonts.layout import read_glyph
from ...i18n import tr
from ...palette import Mask, Palette
from ...screen.part import Part, PartContext
from .commands import CELL_HEIGHT, CELL_WIDTH, COLUMNS, MAGNIFICATIONS, ROWS

LAST_X, LAST_Y = (COLUMNS - 1) * CELL_WIDTH, (ROWS - 1) * CELL_HEIGHT


class Writing(Part):
    def __init__(self, context: PartContext, palette: Palette) -> None:
        super().__init__(context)
        self.white = palette.count - 1
        self.foreground, self.background = self.white, 0
        self.x = self.y = 0
        self.cursor_visible, self.cursor_colour = False, self.white
        self.mixed, self.chinese, self.overwrite = True, False, False
        self.zoom = 1, 1
        self.user_size: tuple[int, int] | None = None
        self.lead = b""  # the first byte of a Chinese character whose second has not come

    # The cursor

    def on_cursor_to(self, at: Point) -> None:
        self.x, self.y = at
        self.screen.overshoot(max(self.x - self.screen.width, self.y - self.screen.height) + 1)

    def on_cursor_to_cell(self, column: int, row: int) -> None:
        if column >= COLUMNS or row >= ROWS:
            self.warn(tr("There are 40 columns and 14 rows, so the cursor stops at the last."))
        self.x, self.y = min(column * CELL_WIDTH, LAST_X), min(row * CELL_HEIGHT, LAST_Y)

    def on_new_lines(self, lines: int) -> None:
        self.x = 0
        self.on_cursor_down(lines)

    def on_cursor_down(self, lines: int = 1) -> None:
        self.y = min(self.y + lines * CELL_HEIGHT, max(self.y, LAST_Y))

    def on_cursor_up(self) -> None:
        self.y = max(self.y - CELL_HEIGHT, 0)

    def on_cursor_right(self, columns: int) -> None:
        self.x = min(self.x + columns * CELL_WIDTH, max(self.x, LAST_X))

    def on_cursor_left(self) -> None:
        self.x = max(self.x - CELL_WIDTH, 0)

    def on_cursor_line_start(self) -> None:
        self.x = 0

    def on_cursor_line_end(self) -> None:
        self.x = LAST_X

    def on_cursor_first_row(self) -> None:
        self.y = 0

    def on_cursor_last_row(self) -> None:
        self.y = LAST_Y

    def on_show_cursor(self, visible: bool) -> None:
        self.cursor_visible = visible

    def on_cursor_colours(self, foreground: int, background: int) -> None:
        self.cursor_colour = foreground

    # How text looks

    def on_foreground(self, foreground: int) -> None:
        self.foreground = foreground

    def on_background(self, background: int) -> None:
        self.background = background

    def on_chinese_mode(self) -> None:
        self.chinese = True

    def on_ascii_mode(self) -> None:
        self.chinese = False

    def on_mixed_mode(self, mixed: bool) -> None:
        self.mixed = mixed

    def on_magnify(self, size: int) -> None:
        self.zoom = MAGNIFICATIONS[size]

    def on_magnify_by(self, times_across: int, times_down: int) -> None:
        self.zoom = times_across, times_down

    def on_overwrite(self, overwrite: bool) -> None:
        self.overwrite = overwrite

    def on_user_font_size(self, width: int, height: int) -> None:
        self.user_size = width, height

    # Text

    def on_text(self, text: Chars) -> None:
        for byte in text.raw:
            code, self.lead = self.lead + bytes([byte]), b""
            if len(code) == 1 and (byte >= 0x80 if self.mixed else self.chinese):
                self.lead = code
                continue
            if not self.mixed and (code[0] < 0x80) == self.chinese:
                self.warn(tr("The text does not suit the text mode; turn mixed text on with 1B 25 01."))
            elif code[0] < 0x20:
                self.warn(tr("Control codes are shown as spaces; a new line is 1B 0D 01."))
            self._put(builtin_glyph(GB2312.decode_char(code), CELL_WIDTH * len(code), CELL_HEIGHT))

    def on_user_glyph(self, font: int, glyph: int) -> None:
        if self.user_size is None:
            self.warn(tr("No size has been set for user fonts; send 1B 26 first."))
        elif (mask := read_glyph(self.flash.get(FONT, font) or b"", glyph, *self.user_size)) is None:
            self.warn(
                tr("User font {font} has no glyph {glyph}, as far as is known here.", font=font, glyph=glyph)
            )
        else:
            self._put(mask)

    def _put(self, glyph: Mask) -> None:
        screen, (across, down) = self.screen, self.zoom
        height, width = len(glyph) * down, glyph.shape[1] * across
        if self.x and self.x + width > screen.width:
            self.x, self.y = 0, self.y + height
            if self.y + height > screen.height:
                self.y = 0
        if self.zoom != (1, 1):  # never much more than the screen, however large
            glyph = glyph.take(np.arange(min(width, screen.width + 1)) // across, axis=1)
            glyph = glyph.take(np.arange(min(height, screen.height + 1)) // down, axis=0)
        screen.stamp(self.x, self.y, glyph, self.foreground, self.background if self.overwrite else None)
        self.x += width
