"""Finding a character's dots: in a font file in flash if there is one, else in the built-in face."""

import numpy as np

from ...cards.kinds import FONT
from ...fonts.builtin import builtin_glyph, library_0_glyph
from ...fonts.layout import ASCII_LIBRARY_SIZE, LAYOUTS, ascii_library_start, read_glyph
from ...palette import Mask
from ...screen.flash import Flash
from ...screen.typeset import CR, LF
from .commands import CHARSETS

LAYOUT_NAMES = ("ascii", "gb2312", "gbk", "big5", "sjis", "unicode")  # by the encoding's number
_MAX_CACHED = 2048


class Glyphs:
    def __init__(self, flash: Flash) -> None:
        self.flash = flash
        self._cache: dict[tuple[int, int, int, int, bytes], Mask | str] = {}
        self._changes = flash.changes

    def of(self, raw: bytes, library: int, encoding: int, width: int, height: int) -> list[Mask | str]:
        if self._changes != self.flash.changes or len(self._cache) > _MAX_CACHED:
            self._cache.clear()
            self._changes = self.flash.changes
        glyphs = []
        for code in CHARSETS[encoding].split(raw):
            key = library, encoding, width, height, code
            if (glyph := self._cache.get(key)) is None:
                glyph = self._cache[key] = self._find(*key)
            glyphs.append(glyph)
        return glyphs

    def _find(self, library: int, encoding: int, width: int, height: int, code: bytes) -> Mask | str:
        char, layout = CHARSETS[encoding].decode_char(code), LAYOUT_NAMES[encoding]
        if char in (CR, LF):
            return char
        if layout in ("ascii", "unicode"):
            index = int.from_bytes(code)
        elif len(code) == 1:
            # Half width and from the ASCII library, whichever library the command names.
            library, width, index = 0, width // 2, code[0]
        else:
            index = LAYOUTS[layout].index(code)
        data, start = self.flash.get(FONT, library), 0
        if data and library == 0:
            # Only the later library 0 has a known layout, and it holds only cells twice as high as wide.
            known = len(data) == ASCII_LIBRARY_SIZE and height == 2 * width and 4 <= width <= 64
            data, start = (data, ascii_library_start(width)) if known and (index or 0) < 128 else (None, 0)
        if not data or index is None:
            return (library_0_glyph if library == 0 else builtin_glyph)(char, width, height)
        glyph = read_glyph(data, index, width, height, start)
        return np.zeros((height, width), bool) if glyph is None else glyph
