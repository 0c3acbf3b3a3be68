"""The faces that fonts are built from, told apart by content."""

import logging
import struct
import zlib
from collections.abc import Generator, Sequence
from contextlib import contextmanager
from functools import cache, lru_cache
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple, Protocol

from fontTools.ttLib import TTFont
from fontTools.ttLib.sfnt import SFNTWriter

from ..errors import InputError
from ..i18n import tr
from ..textfile import decode_text
from .bitmap import BDF_MARK, PCF_MARK, read_bdf, read_pcf
from .builtin import BUILTIN_FACE, BUILTIN_PATH
from .fit import Pen
from .outline import OutlinePen, damaged_face

MAX_FACE_BYTES = 256 << 20
MAX_FACES = 256

_COLLECTION_MARK = b"ttcf"
_OUTLINE_MARKS = (b"\0\1\0\0", b"OTTO", b"true", _COLLECTION_MARK)
_WEB_MARKS = b"wOFF", b"wOF2"
_GZIP_MARK = b"\x1f\x8b"
_REGULAR = 400  # on the weight axis
_STRIKE_TABLES = "EBLC", "bloc", "CBLC"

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


class _Member(NamedTuple):
    """A font in a file, or one named style of a variable one."""

    number: int
    family: str
    style: str
    axes: tuple[float, ...] = ()

    @property
    def name(self) -> str:
        return f"{self.family} {self.style}".strip()


@contextmanager
def _tables(source: bytes | Path, number: int) -> Generator[Any]:
    try:
        with TTFont(
            BytesIO(source) if isinstance(source, bytes) else source, fontNumber=number, lazy=True
        ) as font:
            yield font
    except MemoryError:
        raise
    except Exception as error:  # fontTools has no one error for a bad table
        raise damaged_face() from error


def _styles(source: bytes | Path, number: int) -> list[_Member]:
    """The first is the usual one: Regular, though a variable font's own default is often Thin."""
    with _tables(source, number) as font:
        names = font.get("name")
        family = names and (names.getBestFamilyName() or "")
        if "fvar" not in font:
            return [_Member(number, family or "", (names and names.getBestSubFamilyName()) or "")]
        axes = font["fvar"].axes
        styles = [
            _Member(
                number,
                family,
                names.getDebugName(each.subfamilyNameID) or "",
                tuple(each.coordinates[axis.axisTag] for axis in axes),
            )
            for each in font["fvar"].instances[:MAX_FACES]
        ]
        regular = tuple(
            min(max(_REGULAR, axis.minValue), axis.maxValue) if axis.axisTag == "wght" else axis.defaultValue
            for axis in axes
        )
    usual = [each for each in styles if each.style == "Regular"] + [s for s in styles if s.axes == regular]
    first = usual[0] if usual else _Member(number, family, "Regular", regular)
    return [first, *(each for each in styles if each is not first)]


def _strikes(font: Any) -> list[int]:
    """The sizes of a font that has bitmaps and no outlines; none for any other."""
    drawn = sum(font.reader.tables[tag].length for tag in ("glyf", "CFF ", "CFF2") if tag in font.reader)
    if drawn >= 16:  # converters leave an empty outline table
        return []
    table = next((font.reader[tag] for tag in _STRIKE_TABLES if tag in font.reader), b"")
    return sorted(set(table[53::48][: int.from_bytes(table[4:8])]) - {0})  # a record of 48 bytes a size


class OutlineFace:
    def __init__(self, source: bytes | Path, member: _Member) -> None:
        self._source, self._member, self.name = source, member, member.name
        self.builtin = source is BUILTIN_PATH
        with _tables(source, member.number) as font:
            # Real glyph names are slow to read and not needed.
            font.setGlyphOrder([".notdef", *map(str, range(1, 0x10000))])
            self._codes = frozenset(font.getBestCmap() or ())
            self._strikes = _strikes(font)
        self.pen(self.sizes(1)[0])  # FreeType may refuse what fontTools reads
        if not self._codes:
            raise InputError(tr("The font has no Unicode character map; choose another font."))

    def has(self, char: str) -> bool:
        return ord(char) in self._codes

    def sizes(self, largest: int) -> Sequence[int]:
        if not self._strikes:
            return range(1, largest + 1)
        multiples = {size for strike in self._strikes for size in range(strike, largest + 1, strike)}
        return sorted(multiples) or self._strikes[:1]

    def pen(self, size: int) -> Pen:
        own = max((strike for strike in self._strikes if size % strike == 0), default=size)
        return OutlinePen(self._source, self._member.number, own, self._member.axes, size // own)


@cache
def builtin_face() -> Face:
    return OutlineFace(BUILTIN_PATH, _styles(BUILTIN_PATH, BUILTIN_FACE)[0])


@lru_cache(maxsize=1)  # a large WOFF2 takes seconds, and is asked for its names and then for a face
def _from_web(data: bytes) -> bytes:
    """The font inside a WOFF or WOFF2 file."""
    with _tables(data, 0) as font:
        tables = {tag: font.reader[tag] for tag in font.reader.keys()}  # noqa: SIM118
        writer = SFNTWriter(file := BytesIO(), len(tables), font.sfntVersion)
        for tag, table in tables.items():
            writer[tag] = table
        writer.close()
    return file.getvalue()


def _unpacked(data: bytes) -> bytes:
    if data.startswith(_GZIP_MARK):  # as PCF fonts are usually installed
        try:
            data = zlib.decompressobj(wbits=31).decompress(data, MAX_FACE_BYTES + 1)
        except zlib.error as error:
            raise damaged_face() from error
    size = int.from_bytes(data[16:20]) if data.startswith(_WEB_MARKS) else len(data)
    if size > MAX_FACE_BYTES:
        raise InputError(tr("The font is over {limit} MB; choose a smaller one.", limit=MAX_FACE_BYTES >> 20))
    if data.startswith(_WEB_MARKS):
        return _from_web(data)
    if BDF_MARK in data[:64].replace(b"\0", b""):  # text, which an editor may have saved in any encoding
        return decode_text(data, strict=False).lstrip().encode()
    return data


def _members(data: bytes | None) -> list[_Member]:
    """A collection's fonts keep their own numbers, so further styles come after them all."""
    if data is None or not data.startswith(_OUTLINE_MARKS):
        return [_Member(0, "", "")]
    count = int.from_bytes(data[8:12]) if data.startswith(_COLLECTION_MARK) else 1
    if not 0 < count <= MAX_FACES:
        raise damaged_face()
    fonts = [_styles(data, number) for number in range(count)]
    return [styles[0] for styles in fonts] + [style for styles in fonts for style in styles[1:]]


def _choose(members: Sequence[_Member], face: int | str) -> _Member:
    if isinstance(face, int):
        if 0 <= face < len(members):
            return members[face]
        problem = tr("The font has no face {number}; choose 0 to {last}.")
        raise InputError(problem.format(number=face, last=len(members) - 1))
    for member in members:
        if face.strip().casefold() in (member.name.casefold(), member.style.casefold()):
            return member
    names = ", ".join(member.name or "0" for member in members)
    raise InputError(tr("The font has no face “{name}”; choose one of: {names}.", name=face, names=names))


def open_face(data: bytes | None, face: int | str = 0) -> Face:
    """A face of a font file by its number, name or style; or the built-in face for None."""
    data = None if data is None else _unpacked(data)
    member = _choose(_members(data), face)
    if data is None:
        return builtin_face()
    if data.startswith(_OUTLINE_MARKS):
        return OutlineFace(data, member)
    if not data.startswith((BDF_MARK, PCF_MARK)):
        raise InputError(
            tr("This is not a TTF, OTF, TTC, WOFF, BDF or PCF font; choose a file of one of those kinds.")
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
        return [member.name for member in _members(data)]
    return [open_face(data).name]


def other_styles(data: bytes) -> list[str]:
    """What a variable font offers besides the style that face 0 has."""
    return [member.style for member in _members(_unpacked(data))[1:] if member.number == 0]
