"""Where a character's dots lie in a terminal font file.

Code ranges: DWIN HMI development guide v2.0, 4.1 and 4.2. A file has no header. A glyph is its rows, top
first, each padded to whole bytes with the leftmost dot in the top bit. The GB2312 and GBK orders agree with
real files; the BIG5, Shift-JIS and Hangul orders are assumptions.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..commands.code_pages import CODE_PAGES
from ..palette import Mask

MAX_CELL = 256  # dots a side
MAX_FONT_BYTES = 64 << 20  # twice any terminal's font storage

# Python's GB2312 gives the middle dot and the dash other code points than Windows and Chinese fonts do.
_AS_WINDOWS = {"gb2312": {"\u30fb": "\u00b7", "\u2015": "\u2014"}}


def _span(*bounds: tuple[int, int]) -> bytes:
    return b"".join(bytes(range(first, last + 1)) for first, last in bounds)


@dataclass(frozen=True)
class Layout:
    """A table with a row for each first byte and a column for each second byte, stored row by row."""

    name: str
    title: str
    codec: str
    rows: bytes  # empty where a character is one byte
    columns: bytes
    suggested: bool = False  # no source confirms the order

    @property
    def count(self) -> int:
        return max(len(self.rows), 1) * len(self.columns)

    @property
    def double_byte(self) -> bool:
        """A national two-byte encoding, whose ASCII the terminal takes from another font."""
        return 0 < len(self.rows) < 256

    def index(self, code: bytes) -> int | None:
        """The glyph number of one character's wire bytes. One-byte fonts may go on past 7F."""
        if not self.rows:
            return code[0] if len(code) == 1 else None
        if len(code) != 2:
            return None
        row, column = self.rows.find(code[0]), self.columns.find(code[1])
        return row * len(self.columns) + column if row >= 0 and column >= 0 else None

    def code(self, index: int) -> bytes:
        """The wire bytes of a glyph number."""
        if not self.rows:
            return bytes([index])
        row, column = divmod(index, len(self.columns))
        return bytes([self.rows[row], self.columns[column]])

    def character(self, index: int) -> str:
        """The character at a glyph number, or "" where the encoding has none."""
        try:
            char = self.code(index).decode(self.codec)
        except (ValueError, IndexError):
            return ""
        return _AS_WINDOWS.get(self.codec, {}).get(char, char)

    @cached_property
    def characters(self) -> tuple[str, ...]:
        """`character` of every glyph number."""
        return tuple(map(self.character, range(self.count)))

    def find(self, char: str) -> int | None:
        """The glyph number of a character."""
        usual = {new: old for old, new in _AS_WINDOWS.get(self.codec, {}).items()}
        try:
            return self.index(usual.get(char, char).encode(self.codec))
        except UnicodeError:
            return None


_GBK = _span((0x81, 0xFE)), _span((0x40, 0x7E), (0x80, 0xFE))
_BIG5 = _span((0xA1, 0xF9)), _span((0x40, 0x7E), (0xA1, 0xFE))
_SJIS = _span((0x81, 0x9F), (0xE0, 0xFC)), _span((0x40, 0x7E), (0x80, 0xFC))

LAYOUTS = {
    layout.name: layout
    for layout in (
        Layout("ascii", "ASCII", "ascii", b"", _span((0, 0x7F))),
        Layout("gb2312", "GB2312", "gb2312", _span((0xA1, 0xFE)), _span((0xA1, 0xFE))),
        Layout("gbk", "GBK", "gbk", *_GBK),
        Layout("big5", "BIG5", "cp950", *_BIG5, suggested=True),
        Layout("sjis", "Shift-JIS", "cp932", *_SJIS, suggested=True),
        Layout("sjis189", "Shift-JIS (DGUS)", "cp932", _SJIS[0], _span((0x40, 0xFC)), suggested=True),
        Layout("hangul", "Hangul", "cp949", *_GBK, suggested=True),
        Layout("unicode", "Unicode", "utf-16-be", _span((0, 0xFF)), _span((0, 0xFF))),
        *(Layout(name, f"8-bit ({name})", name, b"", _span((0, 0xFF))) for name in CODE_PAGES),
    )
}


GB2312_TO_ROW_F7 = 87 * 94  # glyphs; the rows after that hold no character


def glyph_size(width: int, height: int) -> int:
    return (width + 7) // 8 * height


def read_glyph(data: bytes, index: int, width: int, height: int, start: int = 0) -> Mask | None:
    """Glyph `index` of the font that begins at byte `start`, or None if the file ends before it does."""
    size = glyph_size(width, height)
    offset = start + index * size
    if index < 0 or offset + size > len(data):
        return None
    rows = np.frombuffer(data, np.uint8, size, offset).reshape(height, -1)
    return np.unpackbits(rows, axis=1, count=width).view(np.bool_)


def pack_glyph(mask: Mask) -> bytes:
    """The bytes of one glyph, or of a stack of them."""
    return np.packbits(mask, axis=-1).tobytes()


# The later library 0 holds ASCII in each of these widths in turn, twice as high as wide.
ASCII_LIBRARY_WIDTHS = range(4, 65)
ALL_ASCII_SIZES = "font0"  # its name among the builder's encodings


def ascii_library_start(width: int) -> int:
    return sum(128 * glyph_size(w, 2 * w) for w in range(ASCII_LIBRARY_WIDTHS.start, width))


ASCII_LIBRARY_SIZE = ascii_library_start(ASCII_LIBRARY_WIDTHS.stop)
