"""Glyphs from 0T5UIC1.HZK or the built-in stand-in, and how numbers are spelled.

Sizes: T5UIC1 application guide v2.3, instruction set. The file's layout is that of real files.
"""

from itertools import accumulate

import numpy as np

from ...commands.charsets import GB2312
from ...fonts.builtin import builtin_glyph
from ...fonts.layout import LAYOUTS, glyph_size, read_glyph
from ...palette import Mask
from .commands import NUMBER_CELLS, TEXT_CELLS

_ASCII_STARTS = [0, *accumulate(128 * glyph_size(*cell) for cell in TEXT_CELLS)]
_ASCII_END = 0x1E900  # other data takes the place of the last font's last glyph
_CHINESE_START, _CHINESE_SIDE = 0x20000, 16


def _scaled(glyph: Mask, side: int) -> Mask:
    """Assumed: the nearest dot."""
    nearest = (2 * np.arange(side) + 1) * len(glyph) // (2 * side)
    return glyph[np.ix_(nearest, nearest)]


def stored_glyph(file: bytes, code: bytes, font: int) -> Mask | None:
    """None if the file does not hold it."""
    width, height = TEXT_CELLS[font]
    if code.isascii():
        start = _ASCII_STARTS[font]
        exists = start + code[0] * glyph_size(width, height) < _ASCII_END
        return read_glyph(file, code[0], width, height, start) if exists else None
    index = LAYOUTS["gb2312"].index(code)
    glyph = None if index is None else read_glyph(file, index, _CHINESE_SIDE, _CHINESE_SIDE, _CHINESE_START)
    return None if glyph is None else _scaled(glyph, height)


def stand_in_glyph(code: bytes, font: int) -> Mask:
    """A hollow box for a code that is no character."""
    char, (width, height) = GB2312.decode_char(code), NUMBER_CELLS[font]
    if len(code) == 1:
        return builtin_glyph(char, width, height)
    side = min(height, _CHINESE_SIDE)
    return _scaled(builtin_glyph(char, side, side), height)


def narrowed(glyph: Mask) -> Mask:
    """Proportional spacing, assumed: the inked columns and an eighth of the cell; half a cell if blank."""
    width, inked = glyph.shape[1], np.flatnonzero(glyph.any(axis=0))
    if not len(inked):
        return glyph[:, : width // 2]
    return np.pad(glyph[:, inked[0] : inked[-1] + 1], ((0, 0), (0, max(1, width // 8))))[:, :width]


def spell_number(value: int, cells: int, decimals: int, signed: bool, filler: str) -> str:
    """`filler` pads the whole part to `cells`; with none, the number starts at once."""
    whole, fraction = divmod(abs(value), 10**decimals)
    sign = "-" if value < 0 else " " if signed and filler else ""
    digits = str(whole).rjust(cells, filler) if filler else str(whole)
    return sign + digits + (f".{fraction:0{decimals}d}" if decimals else "")
