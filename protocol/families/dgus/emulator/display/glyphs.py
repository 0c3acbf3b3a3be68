"""Finding a character in a project's fonts. The built-in face stands in for a font that it does not bring.

One-bit fonts have no header. Grey ones start `DGUS_2`; their layout is as real files have it.
"""

import struct
from collections.abc import Callable
from functools import lru_cache
from typing import cast

import numpy as np
from numpy.typing import NDArray

from .....commands.charsets import ASCII, UNICODE, Charset
from .....fonts.builtin import builtin_glyph, library_0_glyph
from .....fonts.layout import ASCII_LIBRARY_WIDTHS, LAYOUTS, ascii_library_start, read_glyph
from .....i18n import tr
from ...project.controls.base import CHARSETS
from ...project.font_0 import GREY, garbage_remark, is_in_font_0

Glyph = NDArray[np.bool_] | NDArray[np.uint8]  # dots, or coverage from 0 to 15

LAYOUT_NAMES = {"GB2312": "gb2312", "GBK": "gbk", "BIG5": "big5", "Shift-JIS": "sjis189"}
_MAX_CACHED = 2048


def _grey_index(data: bytes, width: int) -> tuple[int, int, int]:
    """Where the index for this width is, and the glyphs' cell: its width is 0 where each has its own."""
    if data[0x0C] == 1:
        return 0x100, data[0x14], data[0x15]
    sizes = [entry for entry in struct.iter_unpack(">xBBxI", data[0x20:0x800]) if entry[2]]
    index = int.from_bytes(data[0x24 + 8 * max(width - 4, 0) :][:4])
    return index, 0, max((height for _, height, other in sizes if other == index), default=0)


def _grey_glyph(data: bytes, code: int, width: int) -> Glyph | None:
    if len(data) < 0x800:
        return None
    index, cell, height = _grey_index(data, width)
    entry = data[index + 5 * code : index + 5 * code + 5].ljust(5, b"\0")
    advance, sort, start = entry[0], entry[1] >> 4, int.from_bytes(entry[1:]) & 0x0FFFFFFF
    count = (cell or advance) * height
    packed = np.frombuffer(data[start : start + (count + 1) // 2], np.uint8)
    if sort != 15 or not count or 2 * len(packed) < count:
        return np.zeros((max(height, 1), advance or width), np.uint8) if sort else None
    cover = np.stack([packed >> 4, packed & 15], axis=1).astype(np.uint8).ravel()
    return cover[:count].reshape(height, -1)[:, : advance or cell]


def _blank(width: int, height: int) -> Glyph:
    return np.zeros((height, width), np.bool_)


def trimmed(glyph: Glyph) -> Glyph:
    """Only as wide as its ink, and a dot more. A blank keeps half its cell."""
    inked = glyph.any(axis=0).tobytes()
    first, last = inked.find(1), inked.rfind(1)
    if first < 0:
        return glyph[:, : max(glyph.shape[1] // 2, 1)]
    if last + 1 < len(inked):
        return glyph[:, first : last + 2]
    return cast(Glyph, np.hstack([glyph[:, first:], np.zeros_like(glyph[:, :1])]))


def spaced(glyphs: list[Glyph], trims: bool) -> list[Glyph]:
    return [*map(trimmed, glyphs)] if trims else glyphs


class Glyphs:
    def __init__(
        self, font_file: Callable[[int], bytes], report: Callable[[str], None], eight_bit: Charset
    ) -> None:
        self._font_file, self._report = font_file, report
        self._charsets = {each.name: each for each in CHARSETS.values()} | {ASCII.name: eight_bit}
        self.find = lru_cache(maxsize=_MAX_CACHED)(self._find)

    def ascii(self, text: bytes, font: int, width: int) -> list[Glyph]:
        """In cells twice as high as wide."""
        return (
            [self.find(font, ASCII.name, bytes([byte]), width, 2 * width) for byte in text] if width else []
        )

    def text(
        self, text: bytes, charset: Charset, fonts: tuple[int, int], width: int, height: int
    ) -> list[Glyph]:
        """`fonts` are those for ASCII and for the rest."""
        glyphs = []
        for code in charset.split(text) if width and height else ():
            if charset in (ASCII, UNICODE):
                glyphs.append(self.find(fonts[1], charset.name, code, width, height))
            elif len(code) == 1:  # font 0 has one shape, so its height decides
                glyphs.append(
                    self.find(
                        fonts[0], ASCII.name, code, max((width if fonts[0] else height) // 2, 1), height
                    )
                )
            else:
                glyphs.append(self.find(fonts[1], charset.name, code, width, height))
        return glyphs

    def _find(self, font: int, charset: str, code: bytes, width: int, height: int) -> Glyph:
        data, number = self._font_file(font), int.from_bytes(code)
        if data.startswith(GREY):
            glyph = _grey_glyph(data, number, width)
            return glyph if glyph is not None else _blank(width, height)
        if font == 0 and not is_in_font_0(code):
            self._report(garbage_remark())
        if one_shape := font == 0 and len(code) == 1:
            width = max(height // 2, 1)
        if not data:
            if font:
                self._report(tr("Font slot {slot} is empty here; the built-in face stands in.", slot=font))
            char = self._charsets[charset].decode_char(code)
            return (builtin_glyph if font else library_0_glyph)(char, min(width, 255), min(height, 255))
        # Like the screen, this reads whatever lies at the place that the formula gives.
        if not one_shape:
            index = LAYOUTS[LAYOUT_NAMES[charset]].index(code) if charset in LAYOUT_NAMES else number
            glyph = None if index is None else read_glyph(data, index, width, height)
        elif width in ASCII_LIBRARY_WIDTHS:
            glyph = read_glyph(data, number, width, 2 * width, ascii_library_start(width))
        else:
            glyph = None
        return glyph if glyph is not None else _blank(width, height)
