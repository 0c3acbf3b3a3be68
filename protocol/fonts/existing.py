"""A font file of unknown make: guessing its format, finding a character, changing a dot."""

import re
from dataclasses import dataclass

from ..errors import InputError
from ..i18n import tr
from ..palette import Mask
from .layout import (
    ASCII_LIBRARY_SIZE,
    ASCII_LIBRARY_WIDTHS,
    GB2312_TO_ROW_F7,
    LAYOUTS,
    MAX_CELL,
    MAX_FONT_BYTES,
    Layout,
    ascii_library_start,
    glyph_size,
    read_glyph,
)

# The likelier of two cells with the same number of bytes comes first.
_HEIGHTS = (16, 24, 32, 12, 48, 64, 40, 56, 80, 96, 112, 128, 200, 20, 28, 36, 14, 18)
_SQUARE = [(height, height) for height in _HEIGHTS]
_NARROW = [(height // 2, height) for height in _HEIGHTS]
_OTHER = [(8, 8), (8, 10), (8, 12), (6, 8), (48, 64)]

_OTHER_FILES = (b"\x89PNG", b"\xff\xd8\xff\xe0", b"\xff\xd8\xff\xe1", b"GIF8", b"PK\3\4", b"%PDF")
_FACES = (b"\0\1\0\0\0", b"OTTO", b"ttcf", b"STARTFONT", b"\x01fcp")


@dataclass(frozen=True)
class FontFormat:
    layout: Layout
    width: int
    height: int
    start: int = 0  # the ASCII library holds many fonts, one after another
    exact: bool = True  # False where the length merely divides into glyphs

    def count(self, data: bytes) -> int:
        most = (
            128 if len(data) == ASCII_LIBRARY_SIZE and not self.layout.rows else max(self.layout.count, 256)
        )
        return min(most, max(0, len(data) - self.start) // glyph_size(self.width, self.height))

    def glyph(self, data: bytes, index: int) -> Mask | None:
        return read_glyph(data, index, self.width, self.height, self.start)

    def dot(self, index: int, x: int, y: int) -> tuple[int, int]:
        """The file offset of a dot, and its bit in that byte."""
        row = self.start + index * glyph_size(self.width, self.height) + glyph_size(self.width, y)
        return row + x // 8, 0x80 >> x % 8


def check_font_file(data: bytes) -> None:
    """A font file has no mark of its own, so only what is plainly something else can be refused."""
    if not data:
        raise InputError(tr("The file is empty; choose a terminal font file."))
    if len(data) > MAX_FONT_BYTES:
        raise InputError(tr("The font is over {limit} MB; choose a smaller one.", limit=MAX_FONT_BYTES >> 20))
    if data.startswith(_FACES) and not any(guess.exact for guess in guess_formats(len(data))):
        raise InputError(tr("This is a computer's font, not a terminal's; convert it in the font builder."))
    if data.startswith(_OTHER_FILES) or data[:2] + data[6:10] == b"BM\0\0\0\0":
        raise InputError(tr("This is a picture or a document; choose a terminal font file."))


def guess_formats(length: int, name: str = "") -> list[FontFormat]:
    """The formats that a file of this length could have, the likeliest first.

    A name that the builder gave it, such as 1_unicode_24x24.hzk, settles what the length cannot.
    """
    guesses = _by_length(length)
    match = re.search(r"([a-z0-9]+)_([1-9]\d{0,2})x([1-9]\d{0,2})", name)
    if not match or match[1] not in (*LAYOUTS, "list"):
        return guesses
    width, height = int(match[2]), int(match[3])
    told = FontFormat(LAYOUTS.get(match[1], LAYOUTS["unicode"]), width, height)
    any_length = told.layout.name == "unicode" and max(width, height) <= MAX_CELL
    if told in guesses or (any_length and length % glyph_size(width, height) == 0):
        return [told, *(guess for guess in guesses if guess.exact and guess != told)]
    return guesses


def _by_length(length: int) -> list[FontFormat]:
    one_byte = LAYOUTS["ascii"]
    if length == ASCII_LIBRARY_SIZE:
        widths = sorted(ASCII_LIBRARY_WIDTHS, key=lambda width: width != 12)
        return [FontFormat(one_byte, width, 2 * width, ascii_library_start(width)) for width in widths]
    kinds = [(layout, layout.count, _SQUARE) for layout in LAYOUTS.values() if layout.rows]
    kinds.append((LAYOUTS["gb2312"], GB2312_TO_ROW_F7, _SQUARE))
    kinds += [(one_byte, count, _NARROW + _OTHER + _SQUARE) for count in (128, 256)]
    kinds += [(layout, layout.count, _NARROW + _OTHER) for layout in LAYOUTS.values() if layout.rows]
    exact = [
        FontFormat(layout, *cell)
        for layout, count, cells in kinds
        for cell in cells
        if count * glyph_size(*cell) == length
    ]
    return exact or [
        FontFormat(LAYOUTS["unicode"], *cell, exact=False)
        for cell in _SQUARE + _NARROW + _OTHER
        if length % glyph_size(*cell) == 0 and 0 < length <= 0x10000 * glyph_size(*cell)
    ]


def find_glyph(layout: Layout, query: str) -> int | None:
    """The glyph number of a character, of its code in hex (B0A1), of U+554A, or of #1410."""
    if len(query) == 1:
        return layout.find(query)
    query = query.strip()
    if re.fullmatch(r"#\d{1,6}", query):
        return int(query[1:])
    if match := re.fullmatch(r"(?i)U\+([0-9A-F]{2,4})", query):
        return layout.find(chr(int(match[1], 16)))
    if match := re.fullmatch(r"(?i)(?:0x)?([0-9A-F]{2}(?: ?[0-9A-F]{2})?)", query):
        return layout.index(bytes.fromhex(match[1]).rjust(2 if layout.rows else 1, b"\0"))
    return layout.find(query[0]) if query else None
