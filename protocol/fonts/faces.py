"""The faces that fonts are built from, told apart by content."""

import logging
import struct
import zlib
from collections.abc import Sequence
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Protocol

from fontTools.ttLib import TTFont

from ..errors import InputError
from ..i18n import tr
from ..textfile import decode_text
from .bitmap import BDF_MARK, PCF_MARK, read_bdf, read_pcf
from .builtin import BUILTIN_FACE, BUILTIN_PATH
from .fit import Pen
from .outline import OutlinePen, damaged_face, load_font

MAX_FACE_BYTES = 256 << 20
MAX_FACES = 256

_COLLECTION_MARK = b"ttcf"
_OUTLINE_MARKS = (b"\0\1\0\0", b"OTTO", b"true", _COLLECTION_MARK)
_GZIP_MARK = b"\x1f\x8b"

# Many good fonts have quirks that fontTools would print on standard error.
logging.getLogger("fontTools").addHandler(logging.NullHandler())


class Face(Protocol):
    name: str
    builtin: bool

    def has(self, char: str) -> bool: ...

    def sizes(self, largest: int) -> Sequence[int]:
        """The sizes in dots that it can be drawn at, rising; never empty."""
        ...

    def pen(self, size: int) -> Pen: ...


def _outline_name(source: bytes | Path, number: int) -> str:
    return " ".join(filter(None, load_font(source, number, 16).getname()))


class OutlineFace:
    def __init__(self, source: bytes | Path, number: int) -> None:
        self._source, self._number = source, number
        self.name = _outline_name(source, number)
        self.builtin = source is BUILTIN_PATH
        try:
            file = BytesIO(source) if isinstance(source, bytes) else source
            with TTFont(file, fontNumber=number, lazy=True) as font:
                # Real glyph names are slow to read and not needed.
                font.setGlyphOrder([".notdef", *map(str, range(1, 0x10000))])
                self._codes = frozenset(font.getBestCmap() or ())
        except Exception as error:  # fontTools has no one error for a bad table
            raise damaged_face() from error
        if not self._codes:
            raise InputError(tr("The font has no Unicode character map; choose another font."))

    def has(self, char: str) -> bool:
        return ord(char) in self._codes

    def sizes(self, largest: int) -> Sequence[int]:
        return range(1, largest + 1)

    def pen(self, size: int) -> Pen:
        return OutlinePen(self._source, self._number, size)


@cache
def builtin_face() -> Face:
    return OutlineFace(BUILTIN_PATH, BUILTIN_FACE)


def _unpacked(data: bytes) -> bytes:
    """PCF fonts are usually installed gzipped."""
    if data.startswith(_GZIP_MARK):
        try:
            data = zlib.decompressobj(wbits=31).decompress(data, MAX_FACE_BYTES + 1)
        except zlib.error as error:
            raise damaged_face() from error
    if len(data) > MAX_FACE_BYTES:
        raise InputError(tr("The font is over {limit} MB; choose a smaller one.", limit=MAX_FACE_BYTES >> 20))
    if BDF_MARK in data[:64].replace(b"\0", b""):  # text, which an editor may have saved in any encoding
        return decode_text(data, strict=False).lstrip().encode()
    return data


def _face_count(data: bytes) -> int:
    count = int.from_bytes(data[8:12]) if data.startswith(_COLLECTION_MARK) else 1
    if not 0 < count <= MAX_FACES:
        raise damaged_face()
    return count


def open_face(data: bytes | None, number: int = 0) -> Face:
    """Face `number` of a font file, or the built-in face for None."""
    data = None if data is None else _unpacked(data)
    count = 1 if data is None else _face_count(data)
    if not 0 <= number < count:
        raise InputError(
            tr("The font has no face {number}; choose 0 to {last}.", number=number, last=count - 1)
        )
    if data is None:
        return builtin_face()
    if data.startswith(_OUTLINE_MARKS):
        return OutlineFace(data, number)
    if not data.startswith((BDF_MARK, PCF_MARK)):
        raise InputError(
            tr("This is not a TTF, OTF, TTC, BDF or PCF font; choose a file of one of those kinds.")
        )
    try:
        return read_bdf(data) if data.startswith(BDF_MARK) else read_pcf(data)
    except InputError:
        raise
    except (ValueError, LookupError, OverflowError, struct.error) as error:
        raise damaged_face() from error


def face_names(data: bytes) -> list[str]:
    """One name for each face in a font file."""
    data = _unpacked(data)
    if data.startswith(_OUTLINE_MARKS):
        return [_outline_name(data, number) for number in range(_face_count(data))]
    return [open_face(data).name]
