"""Bitmap faces in the X Window System's BDF and PCF formats.

Read here because FreeType, through Pillow, neither says which characters such a face has nor opens one in a
national encoding, as most Chinese, Japanese and Korean ones are.
"""

import re
import struct
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..errors import InputError
from ..i18n import tr
from .fit import Ink, Pen
from .layout import MAX_CELL, glyph_size, read_glyph

BDF_MARK = b"STARTFONT"
PCF_MARK = b"\x01fcp"

# By CHARSET_REGISTRY: the codec, and the bits that X leaves out of each code.
_CHARSETS = {
    "gb2312": ("gbk", 0x8080),
    "gbk": ("gbk", 0),
    "big5": ("cp950", 0),
    "jisx0208": ("euc_jp", 0x8080),
    "jisx0201": ("cp932", 0),
    "ksc5601": ("cp949", 0x8080),
}
_UNICODE_CHARSETS = ("iso10646", "iso646", "unicode", "fontspecific", "")


class _Glyph(NamedTuple):
    rows: bytes  # packed as in a terminal's font
    width: int
    height: int
    left: int
    ascent: int
    advance: int


def _character(code: int, registry: str, encoding: str) -> str:
    if registry in _UNICODE_CHARSETS:
        return chr(code)
    codec, high_bits = _CHARSETS.get(registry, (f"{registry}-{encoding}", 0))
    try:
        return (bytes([code]) if code < 256 else (code | high_bits).to_bytes(2)).decode(codec)
    except UnicodeError:
        return ""
    except LookupError:
        raise InputError(
            tr("The font's character set {name} is not known; use a Unicode font.", name=ascii(codec))
        ) from None


class BitmapFace:
    """Drawn at its own size or a whole multiple of it, so that no dot is distorted."""

    def __init__(self, properties: dict[str, str], glyphs: dict[int, _Glyph]) -> None:
        for glyph in glyphs.values():
            if min(glyph.width, glyph.height) < 0 or max(map(abs, glyph[1:])) > 2 * MAX_CELL:
                raise ValueError("impossible glyph size")
            if len(glyph.rows) != glyph_size(glyph.width, glyph.height):
                raise ValueError("bitmap and size disagree")
        registry = properties.get("CHARSET_REGISTRY", "").lower().partition(".")[0]
        encoding = properties.get("CHARSET_ENCODING", "")
        self.name = properties.get("FAMILY_NAME", "")
        self.builtin = False
        self._glyphs = {_character(code, registry, encoding): glyph for code, glyph in glyphs.items()}
        self._size = max(1, int(properties.get("PIXEL_SIZE") or max(g.height for g in glyphs.values())))

    def has(self, char: str) -> bool:
        return char in self._glyphs

    def sizes(self, largest: int) -> Sequence[int]:
        return range(self._size, max(largest, self._size) + 1, self._size)

    def pen(self, size: int) -> Pen:
        scale = max(1, size // self._size)

        def draw(char: str) -> Ink | None:
            glyph = self._glyphs[char]
            dots = read_glyph(glyph.rows, 0, glyph.width, glyph.height) if any(glyph.rows) else None
            if dots is None:
                return None
            grey = (dots * np.uint8(255)).repeat(scale, axis=0).repeat(scale, axis=1)
            return Ink(grey, glyph.left * scale - glyph.advance * scale // 2, -glyph.ascent * scale)

        return draw


def _bdf_fields(text: str) -> dict[str, str]:
    return {key: value.strip().strip('"') for key, value in re.findall(r"(?m)^(\w+)[ \t]+(.*)", text)}


def read_bdf(data: bytes) -> BitmapFace:
    text = re.sub(r"(?m)^[ \t]+", "", data.decode())
    if "\nENDFONT" not in text:
        raise ValueError("cut short")
    head, *blocks = text.split("\nSTARTCHAR")
    glyphs = {}
    for block in blocks:
        lines, bitmap = block.split("\nBITMAP")
        fields = _bdf_fields(lines)
        code = int(fields["ENCODING"].split()[0])
        width, height, left, bottom = map(int, fields["BBX"].split())
        digits = 2 * glyph_size(width, 1)
        rows = bytes.fromhex("".join(row[:digits] for row in bitmap.partition("ENDCHAR")[0].split()))
        advance = int(fields["DWIDTH"].split()[0]) if "DWIDTH" in fields else width
        if code >= 0:
            glyphs[code] = _Glyph(rows, width, height, left, bottom + height, advance)
    return BitmapFace(_bdf_fields(head), glyphs)


_PROPERTIES, _METRICS, _BITMAPS, _ENCODINGS = 1, 4, 8, 32
_HIGH_BYTE_FIRST, _HIGH_BIT_FIRST, _COMPRESSED = 4, 8, 0x100
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class _Table:
    """One table of a PCF file, read from front to back."""

    def __init__(self, data: bytes, kind: int) -> None:
        (count,) = struct.unpack_from("<I", data, 4)
        offsets = {entry[0]: entry[3] for entry in struct.iter_unpack("<4I", data[8 : 8 + 16 * count])}
        (self.format,) = struct.unpack_from("<I", data, offsets[kind])
        self._data, self._position = data, offsets[kind] + 4

    def take(self, size: int) -> bytes:
        chunk = self._data[self._position : self._position + size]
        if len(chunk) != size:
            raise ValueError("cut short")
        self._position += size
        return chunk

    def records(self, fields: str, count: int = 1) -> list[tuple[int, ...]]:
        record = struct.Struct((">" if self.format & _HIGH_BYTE_FIRST else "<") + fields)
        return list(record.iter_unpack(self.take(record.size * count)))

    def number(self, field: str = "I") -> int:
        return self.records(field)[0][0]


def _pcf_properties(table: _Table) -> dict[str, str]:
    entries = table.records("IBi", table.number())
    table.take(-len(entries) % 4)
    strings = table.take(table.number())

    def string(start: int) -> str:
        return strings[start : start + 256].partition(b"\0")[0].decode("latin-1")

    return {string(name): string(value) if is_text else str(value) for name, is_text, value in entries}


def _pcf_metrics(table: _Table) -> list[tuple[int, ...]]:
    """Left edge, right edge, advance, ascent and descent of each glyph."""
    if table.format & _COMPRESSED:
        return [tuple(byte - 0x80 for byte in record) for record in table.records("5B", table.number("H"))]
    return table.records("5h2x", table.number())


def read_pcf(data: bytes) -> BitmapFace:
    metrics = _pcf_metrics(_Table(data, _METRICS))
    table = _Table(data, _BITMAPS)
    offsets = table.records("I", table.number())
    padding, unit = 1 << (table.format & 3), 1 << (table.format >> 4 & 3)
    bits = table.take(table.records("4I")[0][table.format & 3])
    if not table.format & _HIGH_BIT_FIRST:
        bits = bits.translate(_REVERSED_BITS)
    if bool(table.format & _HIGH_BIT_FIRST) != bool(table.format & _HIGH_BYTE_FIRST):
        bits = np.frombuffer(bits, np.uint8).reshape(-1, unit)[:, ::-1].tobytes()

    def glyph(number: int) -> _Glyph:
        left, right, advance, ascent, descent = metrics[number]
        width, height = right - left, ascent + descent
        used = glyph_size(width, 1)
        stride = used + -used % padding
        rows = np.frombuffer(bits, np.uint8, stride * height, offsets[number][0]).reshape(height, stride)
        return _Glyph(rows[:, :used].tobytes(), width, height, left, ascent, advance)

    table = _Table(data, _ENCODINGS)
    first_column, last_column, first_row, last_row, _default = table.records("5H")[0]
    rows, columns = range(256)[first_row : last_row + 1], range(256)[first_column : last_column + 1]
    codes = [row << 8 | column for row in rows for column in columns]
    numbers = zip(codes, table.records("H", len(codes)), strict=True)
    glyphs = {code: glyph(number) for code, (number,) in numbers if number != 0xFFFF}
    return BitmapFace(_pcf_properties(_Table(data, _PROPERTIES)), glyphs)
