"""ICO libraries of T5UID and DGUS I screens, as real files have them; not the T5UIC1's, nor Windows icons.

A 256 KB index has `width height where:4 key:2` for each number, and RGB565 pixels follow it.
"""

import struct
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..formats.pictures import decode_picture, encode_png
from ..i18n import tr
from ..palette import RGB565, Mask, Pixels
from .library import Library, Sprite, damaged, outside

IDS = range(0x8000)
MAX_SIDE = 1023
_ROW = struct.Struct(">BBIH")
_INDEX_SIZE = len(IDS) * _ROW.size
# `where` holds the top two bits of the width and of the height, and then the offset in words.
_WIDTH_SHIFT, _HEIGHT_SHIFT, _OFFSET_BITS = 30, 28, 0x0FFFFFFF


class KeyedSprite(Sprite):
    def __init__(self, pixels: Pixels, key: int) -> None:
        self.pixels, self._key = pixels, key

    def mask(self, strength: int = 0) -> Mask:
        return self.pixels != self._key


@dataclass(frozen=True)
class IcoEntry:
    pixels: bytes
    size: tuple[int, int]
    key: int  # the colour that is transparent

    @property
    def length(self) -> int:
        return len(self.pixels)

    def to_bytes(self) -> bytes:
        return self.pixels

    def file(self) -> bytes:
        return encode_png(RGB565.to_rgb(self.sprite().pixels))

    def sprite(self) -> Sprite:
        return KeyedSprite(np.frombuffer(self.pixels, ">u2").reshape(self.size[::-1]).astype("u2"), self.key)


def check_size(width: int, height: int) -> None:
    if max(width, height) > MAX_SIDE:
        raise InputError(tr("An icon is at most {most} pixels a side; scale it down.", most=MAX_SIDE))


class Ico(Library[IcoEntry]):
    ids, alignment = IDS, 2

    def __init__(self, data: bytes | None = None) -> None:
        """Without `data` it is a new, empty library."""
        super().__init__()
        self.odd_rows: dict[int, bytes] = {}  # of the index: those that describe no entry, and are not zeros
        if data is None:
            return
        if len(data) < _INDEX_SIZE:
            raise damaged(tr("it ends inside its directory"))
        budget = 2 * len(data)  # a damaged index could repeat an entry until memory runs out
        for number in np.flatnonzero(np.frombuffer(data, ">u8", len(IDS))).tolist():
            row = data[number * _ROW.size : (number + 1) * _ROW.size]
            width, height, where, key = _ROW.unpack(row)
            width, height = width | (where >> _WIDTH_SHIFT) << 8, height | (where >> _HEIGHT_SHIFT & 3) << 8
            start, length = 2 * (where & _OFFSET_BITS), 2 * width * height
            if where:
                self.offsets[number] = start
                if not length or start + length > len(data):
                    self.faults[number] = str(outside(number))
                elif (budget := budget - length) < 0:
                    self.faults[number] = str(damaged(tr("its pictures overlap")))
                else:
                    self.entries[number] = IcoEntry(data[start : start + length], (width, height), key)
            if number not in self.entries:
                self.odd_rows[number] = row
        self._keep_spare(data)

    def new_entry(self, file: bytes) -> IcoEntry:
        pixels = RGB565.from_rgb(decode_picture(file))
        height, width = pixels.shape
        check_size(width, height)
        return IcoEntry(pixels.astype(">u2").tobytes(), (width, height), int(pixels[0, 0]))

    def _index_end(self) -> int:
        return _INDEX_SIZE

    def _end_edit(self) -> None:
        super()._end_edit()
        self.odd_rows = {}

    def _index(self, data: bytearray) -> bytes:
        index, rows = bytearray(_INDEX_SIZE), dict(self.odd_rows)
        for number, entry in self.entries.items():
            width, height = entry.size
            where = (width >> 8) << _WIDTH_SHIFT | (height >> 8) << _HEIGHT_SHIFT | self.offsets[number] // 2
            rows[number] = _ROW.pack(width % 256, height % 256, where, entry.key)
        for number, row in rows.items():
            index[number * _ROW.size : (number + 1) * _ROW.size] = row
        return bytes(index)
