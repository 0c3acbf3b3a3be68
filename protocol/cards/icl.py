"""ICL libraries of T5L screens: numbered JPEG pictures behind an index.

No guide lays them out; this follows real files. `DGUS_3`, a CRC, the length, `04 n 00`, then a file offset
for each number. An entry is its size and a JPEG whose SOS segment is padded to a multiple of four.
"""

import struct
from collections.abc import Mapping

import numpy as np

from ..errors import InputError
from ..formats import jpeg
from ..formats.crc import crc16_modbus
from ..i18n import tr
from ..palette import RGB565, Mask, Rgb

MAGIC = b"DGUS_3"
IDS = range(0x10000)
MAX_PICTURE = 253_942  # bytes; what a T5L1 takes. A T5L2 takes three times as much.
_INDEX = 0x10
_ENTRY = struct.Struct(">HHHI")  # width, height, bytes up to the scan, bytes of scan
_END = b"\xff\xd9"


def damaged(reason: str) -> InputError:
    return InputError(tr("The icon library is damaged: {reason}; use another copy.", reason=reason))


def stated_length(data: bytes) -> int:
    return int.from_bytes(data[8:12]) + 8


def is_sealed(data: bytes) -> bool:
    """Whether its length and CRC are right. Some writers get them wrong, and screens do not seem to mind."""
    return stated_length(data) <= len(data) and crc16_modbus(data[8 : stated_length(data)]) == data[6:8]


class Icl:
    """Only the index is read at first."""

    def __init__(self, data: bytes) -> None:
        if not data.startswith(MAGIC):
            raise InputError(tr("This is not an ICL library: it does not start with DGUS_3."))
        self.data = data
        self.offsets: dict[int, int] = {}
        # The count in the header means different things in different files; the first entry ends the index.
        at, end = _INDEX, min(len(data), _INDEX + 4 * len(IDS))
        while at + 4 <= end:
            if offset := int.from_bytes(data[at : at + 4]):
                self.offsets[(at - _INDEX) // 4] = offset
                end = min(end, max(offset, at + 4))
            at += 4

    def _entry(self, number: int) -> tuple[int, int, int, int]:
        """Width, height, and where its JPEG starts and ends."""
        start = self.offsets[number] + _ENTRY.size
        if start <= len(self.data):
            width, height, head, body = _ENTRY.unpack_from(self.data, start - _ENTRY.size)
            if start + head + body <= len(self.data):
                return width, height, start, start + head + body
        raise damaged(tr("icon {number} lies outside the file's data", number=number))

    def size(self, number: int) -> tuple[int, int]:
        return self._entry(number)[:2]

    def extent(self, number: int) -> tuple[int, int]:
        return self.offsets[number], self._entry(number)[3]

    def file(self, number: int) -> bytes:
        """A JPEG that any program reads."""
        start, end = self._entry(number)[2:]
        try:
            (*parts, (_, last)), scan = jpeg.segments(self.data[start:end])
        except InputError:
            raise damaged(tr("icon {number} is not a JPEG", number=number)) from None
        stop = scan.find(_END)
        return jpeg.join([*parts, (jpeg.SOS, last[: 4 + 2 * last[0]])]) + (
            scan if stop < 0 else scan[: stop + 2]
        )

    def picture(self, number: int) -> "Sprite":
        return Sprite(jpeg.decode_rgb(self.file(number)))


class Sprite:
    """A decoded picture, and which of its pixels show when it is drawn without its backdrop."""

    def __init__(self, rgb: Rgb) -> None:
        self.pixels = RGB565.from_rgb(rgb)
        self._rgb: Rgb | None = rgb
        self._distance = np.zeros((0, 0), np.uint8)

    def mask(self, strength: int = 0) -> Mask:
        """The backdrop is the top left pixel's colour. How closely a screen matches it is assumed."""
        if (rgb := self._rgb) is not None:
            gaps = (np.abs(np.arange(256) - key).astype(np.uint8) for key in rgb[0, 0])
            red, green, blue = (gap.take(rgb[..., channel]) for channel, gap in enumerate(gaps))
            self._distance = np.maximum(np.maximum(red, green), blue)
            self._rgb = None
        return self._distance > min(KEY_RANGE + 2 * strength, 255)


KEY_RANGE = 24


def entry(data: bytes) -> bytes:
    """A JPEG as a library holds it."""
    (*parts, (_, last)), scan = jpeg.segments(data)
    last += bytes(-(_ENTRY.size + len(jpeg.join([*parts, (jpeg.SOS, last)]))) % 4)
    head, scan = jpeg.join([*parts, (jpeg.SOS, last)]), scan[: scan.find(_END) + 2] if _END in scan else scan
    scan += bytes(-len(scan) % 4 + 8)
    return _ENTRY.pack(*jpeg.header(data).size, len(head), len(scan)) + head + scan


def _sealed(data: bytearray, offsets: Mapping[int, int]) -> bytes:
    highest = max(offsets)
    index = b"".join(offsets.get(number, 0).to_bytes(4) for number in range(highest + 1))
    data[8 : _INDEX + len(index)] = struct.pack(">IBHx", len(data) - 8, 4, highest) + index
    data[:8] = MAGIC + crc16_modbus(bytes(data[8:]))
    return bytes(data)


def write(pictures: Mapping[int, bytes]) -> bytes:
    data, offsets = bytearray(_INDEX + 4 * (max(pictures) + 1)), {}
    for number, picture in sorted(pictures.items()):
        offsets[number] = len(data)
        data += entry(picture)
    return _sealed(data, offsets)


def patch(library: Icl, pictures: Mapping[int, bytes]) -> bytes:
    """The library with these pictures put in, and the others left where they lie as far as can be."""
    data, index_end = bytearray(library.data), _INDEX + 4 * (max(*library.offsets, *pictures, 0) + 1)
    kept = {number: library.extent(number) for number in library.offsets if number not in pictures}
    entries = {number: entry(picture) for number, picture in pictures.items()}
    for number in [number for number, (start, _) in kept.items() if start < index_end]:
        entries[number] = library.data[slice(*kept.pop(number))]  # the index grows over it
    for number, new in entries.items():
        start = index_end
        for taken, end in sorted(kept.values()):
            if taken - start >= len(new):
                break
            start = max(start, end + -end % 4)
        data[start : start + len(new)] = new if start <= len(data) else bytes(start - len(data)) + new
        kept[number] = start, start + len(new)
    first, last = min(start for start, _ in kept.values()), max(end for _, end in kept.values())
    data[_INDEX:first] = bytes(first - _INDEX)  # or what lay there would be read as more of the index
    return _sealed(data[:last], {number: start for number, (start, _) in kept.items()})
