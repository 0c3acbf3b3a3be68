"""The emulator's shapes, text and symbols (T5UIC1 application guide v2.3, drawing and text commands)."""

from collections.abc import Sequence

import numpy as np

from ...commands.charsets import GB2312, Chars
from ...commands.fields import Point, Rect
from ...i18n import tr
from ...palette import Mask
from ...screen.part import Part
from . import glyphs, symbols
from .commands import MAX_QR_BYTES, OUTLINE, TEXT_CELLS, XOR
from .storage import HZK

BLACK, WHITE = 0x0000, 0xFFFF
_STEPS = (-1, 0), (1, 0), (0, -1), (0, 1)


def check_corners(part: Part, rect: Rect) -> None:
    if rect[0] > rect[2] or rect[1] > rect[3]:
        part.warn(tr("The corners are reversed; what a real screen does then is not known."))


class Drawing(Part):
    def on_clear(self, colour: int) -> None:
        self.screen.clear(colour)

    def on_points(self, colour: int, width: int, height: int, points: Sequence[Point]) -> None:
        for x, y in points:
            self.screen.fill((x, y, x + width - 1, y + height - 1), colour)

    def on_polyline(self, colour: int, points: Sequence[Point]) -> None:
        self.screen.polyline(points, colour)

    def on_rectangle(self, style: int, colour: int, rect: Rect) -> None:
        check_corners(self, rect)
        if style == OUTLINE:
            self.screen.outline(rect, colour)
        else:
            self.screen.fill(rect, colour, xor=style == XOR)

    def on_bitmap(self, at: Point, width: int, foreground: int, background: int, bits: bytes) -> None:
        row = (width + 7) // 8
        height, spare = divmod(len(bits), row)
        if spare:
            self.warn(tr("The last row is not whole, and is left out."))
        rows = np.frombuffer(bits, np.uint8, height * row).reshape(height, row)
        self.screen.stamp(
            *at, np.unpackbits(rows, axis=1, count=width).view(np.bool_), foreground, background
        )

    def on_move_area(self, fill_gap: bool, towards: int, distance: int, colour: int, rect: Rect) -> None:
        check_corners(self, rect)
        if distance > self.screen.width // 2:
            self.warn(tr("The distance is more than half the screen's width, which is the guide's limit."))
        dx, dy = _STEPS[towards]
        self.screen.shift(rect, dx * distance, dy * distance, colour if fill_gap else None)

    def on_text(
        self,
        proportional: bool,
        paint_background: bool,
        font: int,
        foreground: int,
        background: int,
        at: Point,
        text: Chars,
    ) -> None:
        cells = [
            glyphs.narrowed(self._glyph(code, font))
            if proportional and code.isascii()
            else self._glyph(code, font)
            for code in GB2312.split(text.raw)
        ]
        if cells:
            self.screen.stamp(*at, np.hstack(cells), foreground, background if paint_background else None)

    def on_number(
        self,
        paint_background: bool,
        signed: bool,
        right_aligned: bool,
        leading_zeros: bool,
        font: int,
        foreground: int,
        background: int,
        whole_digits: int,
        decimals: int,
        at: Point,
        value: int,
    ) -> None:
        if abs(value) >= 10 ** (whole_digits + decimals):
            problem = tr("The value has more than {count} whole digits; a real screen may not show them all.")
            self.warn(problem.format(count=whole_digits))
        filler = ("0" if leading_zeros else " ") if right_aligned else ""
        text = glyphs.spell_number(value, whole_digits, decimals, signed, filler)
        cells = [self._glyph(char.encode(), font) for char in text]
        self.screen.stamp(*at, np.hstack(cells), foreground, background if paint_background else None)

    def _glyph(self, code: bytes, font: int) -> Mask:
        file = self.flash.get(HZK, 0)
        if file and font < len(TEXT_CELLS):
            if (glyph := glyphs.stored_glyph(file, code, font)) is not None:
                return glyph
            self.warn(tr("The font file lacks a character, so the built-in one stands in."))
        return glyphs.stand_in_glyph(code, font)

    def on_qr_code(self, at: Point, scale: int, data: bytes) -> None:
        if len(data) > MAX_QR_BYTES:
            self.warn(tr("A QR code holds at most {most} bytes, so nothing is drawn.", most=MAX_QR_BYTES))
        else:
            self.screen.stamp(*at, symbols.qr_square(data, scale), BLACK, WHITE)

    def on_barcode(self, at: Point, digits: int) -> None:
        if at[0] % 2 or at[1] % 2:
            self.warn(tr("A barcode needs even coordinates."))
        self.screen.stamp(*at, symbols.ean13(digits), BLACK, WHITE)
