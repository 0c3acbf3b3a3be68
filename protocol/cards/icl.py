"""ICL libraries of T5L screens: numbered JPEG pictures behind an index.

No guide lays them out; this follows real files. `DGUS_3`, a CRC, the length, `04 n 00`, then a file offset
for each number. An entry is its size and a JPEG whose SOS segment is padded to a multiple of four.
"""

import struct
from dataclasses import dataclass
from typing import Self

from ..errors import InputError
from ..formats import jpeg
from ..i18n import tr
from .library import Library, Sprite, damaged, outside
from .long_crc import long_crc

MAGIC = b"DGUS_3"
IDS = range(0x10000)
MAX_PICTURE = 253_942  # bytes; what a T5L1 takes
MAX_T5L2_PICTURE = 778_230
_CRC, _LENGTH, _COUNT, _INDEX = 0x06, 0x08, 0x0C, 0x10  # offsets in the header
_ENTRY = struct.Struct(">HHHI")  # width, height, bytes up to the scan, bytes of scan
_JPEG_END = b"\xff\xd9"


def stated_length(data: bytes) -> int:
    return int.from_bytes(data[_LENGTH:_COUNT]) + _LENGTH


def is_sealed(data: bytes) -> bool:
    """Whether its length and CRC are right. Some writers get them wrong, and screens do not seem to mind."""
    length = stated_length(data)
    return length <= len(data) and long_crc(data[_LENGTH:length]) == data[_CRC:_LENGTH]


def _split_jpeg(data: bytes) -> tuple[list[tuple[int, bytes]], bytes, bytes, bytes]:
    """The segments, the padding of the SOS segment, the scan, and what follows the JPEG's end."""
    (*parts, (_, last)), rest = jpeg.segments(data)
    used = 4 + 2 * last[0]
    scan, end, tail = rest.partition(_JPEG_END)
    return [*parts, (jpeg.SOS, last[:used])], last[used:], scan + end, tail


@dataclass(frozen=True)
class IclEntry:
    jpeg: bytes  # as any program reads it
    size: tuple[int, int]
    head_length: int  # as the entry states it
    head_padding: bytes  # added to the SOS segment
    tail: bytes

    @classmethod
    def of(cls, file: bytes, fill: bytes = b"\0") -> Self:
        """A JPEG as DWIN's tool stores it. The byte `fill` pads its head; with none, nothing is padded."""
        parts, _, scan, _ = _split_jpeg(file)
        head = jpeg.join(parts)
        padding, tail = fill * (-(_ENTRY.size + len(head)) % 4), bytes(-len(scan) % 4 + 8) if fill else b""
        return cls(head + scan, jpeg.header(file).size, len(head + padding), padding, tail)

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        width, height, head_length, _ = _ENTRY.unpack_from(data)
        parts, padding, scan, tail = _split_jpeg(data[_ENTRY.size :])
        return cls(jpeg.join(parts) + scan, (width, height), head_length, padding, tail)

    @property
    def length(self) -> int:
        return _ENTRY.size + len(self.jpeg) + len(self.head_padding) + len(self.tail)

    def to_bytes(self) -> bytes:
        (*parts, (_, last)), scan = jpeg.segments(self.jpeg)
        lengths = _ENTRY.pack(*self.size, self.head_length, self.length - _ENTRY.size - self.head_length)
        return lengths + jpeg.join([*parts, (jpeg.SOS, last + self.head_padding)]) + scan + self.tail

    def file(self) -> bytes:
        return self.jpeg

    def sprite(self) -> Sprite:
        return Sprite(jpeg.decode_rgb(self.jpeg))


class Icl(Library[IclEntry]):
    ids, alignment = IDS, 4

    def __init__(self, data: bytes | None = None) -> None:
        """Without `data` it is a new, empty library."""
        super().__init__()
        self.seal: bytes | None = None  # the CRC and the length as they were read; None to work them out
        self.count: bytes | None = None  # the same for `04 n 00`
        self.counts_pictures = False  # n is the number of pictures in some files, and the highest in most
        if data is None:
            return
        if not data.startswith(MAGIC):
            raise InputError(tr("This is not an ICL library: it does not start with DGUS_3."))
        self.seal, self.count = data[_CRC:_COUNT], data[_COUNT:_INDEX]
        # Since n cannot be trusted, the first entry ends the index.
        at, end = _INDEX, min(len(data), _INDEX + 4 * len(IDS))
        while at + 4 <= end:
            if offset := int.from_bytes(data[at : at + 4]):
                self.offsets[(at - _INDEX) // 4] = offset
                end = min(end, max(offset, at + 4))
            at += 4
        self.counts_pictures = int.from_bytes(self.count[1:3]) == len(self.offsets) != self._highest
        self._read_entries(data)
        self._keep_spare(data)

    def _read_entries(self, data: bytes) -> None:
        read: dict[int, IclEntry] = {}
        budget = 2 * len(data)  # a damaged index could repeat an entry until memory runs out
        for number, start in self.offsets.items():
            try:
                if start not in read:
                    lengths = data[start : start + _ENTRY.size].ljust(_ENTRY.size, b"\0")
                    end = start + _ENTRY.size + sum(_ENTRY.unpack(lengths)[2:])
                    if end > len(data):
                        raise outside(number)
                    if (budget := budget - (end - start)) < 0:
                        raise damaged(tr("its pictures overlap"))
                    read[start] = _read_entry(number, data[start:end])
                self.entries[number] = read[start]
            except InputError as error:
                self.faults[number] = str(error)

    @property
    def _highest(self) -> int:
        return max(self.offsets, default=0)

    @property
    def fill(self) -> bytes:
        """The byte that pads the heads of its entries."""
        return next((each.head_padding[:1] for each in self.entries.values() if each.head_padding), b"\0")

    def new_entry(self, file: bytes) -> IclEntry:
        return IclEntry.of(file, self.fill)

    def _index_end(self) -> int:
        return _INDEX + 4 * (max(self.offsets, default=-1) + 1)

    def _end_edit(self) -> None:
        super()._end_edit()
        self.seal = self.count = None

    def _index(self, data: bytearray) -> bytes:
        numbers = range((self._index_end() - _INDEX) // 4)
        count = min(len(self.offsets), IDS[-1]) if self.counts_pictures else self._highest
        index = struct.pack(">BHx", 4, count) if self.count is None else self.count
        index += b"".join(self.offsets.get(number, 0).to_bytes(4) for number in numbers)
        if self.seal is not None:
            return MAGIC + self.seal + index
        index = (len(data) - _LENGTH).to_bytes(4) + index
        return MAGIC + long_crc(index + data[_LENGTH + len(index) :]) + index


def _read_entry(number: int, data: bytes) -> IclEntry:
    try:
        if (entry := IclEntry.from_bytes(data)).to_bytes() == data:
            return entry
    except (InputError, struct.error):
        pass
    raise damaged(tr("icon {number} is not a JPEG", number=number))
