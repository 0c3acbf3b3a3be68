"""ICO libraries of T5UID and DGUS I screens, as real files have them; not the T5UIC1's, nor Windows icons.

A 256 KB index has `width height where:4 key:2` for each number, and RGB565 pixels follow it.
"""

import math
import struct
from collections.abc import Mapping

import numpy as np

from ....cards.icl import Sprite, damaged
from ....cards.libraries import IconLibraries
from ....cards.t5l import SLOT_SIZE
from ....errors import InputError
from ....formats.pictures import decode_picture, encode_png
from ....i18n import tr
from ....palette import RGB565, Mask, Pixels
from .storage import ICO

IDS = range(SLOT_SIZE // 8)
MAX_SIDE = 1023
_INDEX = np.dtype([("width", "u1"), ("height", "u1"), ("where", ">u4"), ("key", ">u2")])


class KeyedSprite(Sprite):
    def __init__(self, pixels: Pixels, key: int) -> None:
        self.pixels, self._key = pixels, key

    def mask(self, strength: int = 0) -> Mask:
        return self.pixels != self._key


class Ico:
    def __init__(self, data: bytes) -> None:
        if len(data) < SLOT_SIZE:
            raise damaged(tr("it ends inside its directory"))
        self.data, self._index = data, np.frombuffer(data, _INDEX, len(IDS))
        used = np.flatnonzero(self._index["where"])
        self.offsets = {int(number): 2 * (int(self._index["where"][number]) & 0x0FFFFFFF) for number in used}

    def size(self, number: int) -> tuple[int, int]:
        width, height, where, _ = self._index[number].item()
        width, height = width | (where >> 30) << 8, height | (where >> 28 & 3) << 8
        if not width * height or self.offsets[number] + 2 * width * height > len(self.data):
            raise damaged(tr("icon {number} lies outside the file's data", number=number))
        return width, height

    def picture(self, number: int) -> Sprite:
        width, height = self.size(number)
        pixels = np.frombuffer(self.data, ">u2", width * height, self.offsets[number]).reshape(height, width)
        return KeyedSprite(pixels.astype(np.uint16), int(self._index["key"][number]))


class IcoLibraries(IconLibraries):
    kind, slots, slot_size, ids, picture_suffix = ICO, range(256), SLOT_SIZE, IDS, ".png"

    def read(self, data: bytes) -> dict[int, bytes]:
        library = Ico(data)
        if not library.offsets:
            raise damaged(tr("its directory is empty"))
        if sum(math.prod(library.size(number)) for number in library.offsets) > 2 * len(data):
            raise damaged(tr("its pictures overlap"))
        return {
            number: encode_png(RGB565.to_rgb(library.picture(number).pixels)) for number in library.offsets
        }

    def write(self, icons: Mapping[int, bytes]) -> bytes:
        if not icons:
            raise InputError(tr("An icon library needs at least one icon; add one."))
        data = bytearray(SLOT_SIZE)
        for number, icon in sorted(icons.items()):
            pixels = RGB565.from_rgb(decode_picture(icon))
            height, width = pixels.shape
            where = (width >> 8) << 30 | (height >> 8) << 28 | len(data) // 2
            struct.pack_into(">BBIH", data, 8 * number, width & 0xFF, height & 0xFF, where, int(pixels[0, 0]))
            data += pixels.astype(">u2").tobytes()
        return bytes(data)

    def encode(self, data: bytes, quality: int = 100) -> bytes:
        rgb = self.flatten(data)
        if max(rgb.shape[:2]) > MAX_SIDE:
            raise InputError(tr("An icon is at most {most} pixels a side; scale it down.", most=MAX_SIDE))
        return encode_png(rgb)
