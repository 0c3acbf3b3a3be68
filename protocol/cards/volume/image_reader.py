"""The partitions of a card's image, and the files of a FAT12, FAT16 or FAT32 volume in it.

An image may have many gigabytes, so only the parts that are needed are read.
"""

import struct
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache

from ...errors import InputError
from ...i18n import tr
from . import fat
from .fat import ENTRY, FIRST_CLUSTER, SECTOR
from .volume import GPT, MBR, NO_TABLE, Volume

Read = Callable[[int, int], bytes]  # from an offset and a length; it gives less at the end of the image

_GPT_TYPE, _EXTENDED_TYPES, _FIRST_LOGICAL = 0xEE, (0x05, 0x0F, 0x85), 5
_MAX_PARTITIONS, _MAX_FOLDER_BYTES = 128, 65536 * ENTRY.size
_OTHER_SYSTEMS = {"exFAT": (3, b"EXFAT   "), "NTFS": (3, b"NTFS    "), "APFS": (32, b"NXSB")}
_OTHER_SYSTEMS |= {"HFS+": (1024, b"H+\0\4"), "ext4": (1080, b"\x53\xef")}
_ENTRY_BITS = {"FAT12": 12, "FAT16": 16, "FAT32": 32}
_TABLE_PIECE = 3 * 4096  # bytes; it holds whole entries of each width
_DELETED, _LOWER_STEM, _LOWER_SUFFIX = 0xE5, 0x08, 0x10


@dataclass(frozen=True)
class Entry:
    name: str
    is_folder: bool
    cluster: int
    size: int


def _damaged() -> InputError:
    return InputError(tr("The card's image is cut short or damaged; make it again."))


def _boot(sector: bytes) -> fat.Boot | None:
    """None if this is not the first sector of a FAT volume."""
    if len(sector) < SECTOR or sector[0] not in (0xEB, 0xE9):  # it starts with a jump
        return None
    boot = fat.Boot._make(fat.BOOT.unpack_from(sector, fat.BOOT_AT))
    is_sound = boot.sector_bytes in (512, 1024, 2048, 4096) and boot.cluster_length.bit_count() == 1
    return boot if is_sound and boot.reserved_length and boot.tables else None


def _short_name(short: bytes, case: int) -> str:
    stem, suffix = short[:8].rstrip(), short[8:].rstrip()
    stem = stem.lower() if case & _LOWER_STEM else stem
    name = stem + (b"." + (suffix.lower() if case & _LOWER_SUFFIX else suffix) if suffix else b"")
    with suppress(UnicodeError):
        return name.decode("gbk")  # Chinese Windows stores a short Chinese name so
    return name.decode("cp437")


class FatVolume:
    def __init__(self, read: Read, start: int, boot: fat.Boot) -> None:
        self._read_image, sector = read, boot.sector_bytes
        self.cluster_bytes, self.size = (
            boot.cluster_length * sector,
            (boot.short_length or boot.length) * sector,
        )
        self._table_at = start + boot.reserved_length * sector
        self._root_at = self._table_at + boot.tables * (boot.short_table_length or boot.table_length) * sector
        self._data_at = self._root_at + -(-boot.root_entries * ENTRY.size // sector) * sector
        self._clusters = (start + self.size - self._data_at) // self.cluster_bytes
        # Some tools make a FAT32 with too few clusters, and every system reads it as FAT32.
        self.kind = fat.fat_kind(max(self._clusters, 0)) if boot.short_table_length else "FAT32"
        self.root = Entry("", True, boot.root_cluster if self.kind == "FAT32" else 0, 0)
        self._table_piece = cache(lambda index: read(self._table_at + index * _TABLE_PIECE, _TABLE_PIECE))

    def _read(self, offset: int, length: int) -> bytes:
        if len(data := self._read_image(offset, length)) < length:
            raise _damaged()
        return data

    def _next_cluster(self, cluster: int) -> int:
        bits = _ENTRY_BITS[self.kind]
        index, bit = divmod(cluster * bits, 8 * _TABLE_PIECE)
        value = int.from_bytes(self._table_piece(index)[bit // 8 : bit // 8 + 4], "little") >> bit % 8
        return value & (1 << min(bits, 28)) - 1

    def _chain(self, cluster: int, most: int) -> bytes:
        """At most so many bytes. Clusters that follow one another are read together."""
        runs: list[list[int]] = []  # the first cluster, and the count
        seen: set[int] = set()
        while 0 <= cluster - FIRST_CLUSTER < self._clusters and len(seen) * self.cluster_bytes < most:
            if cluster in seen:
                raise _damaged()
            seen.add(cluster)
            if not runs or sum(runs[-1]) != cluster:
                runs.append([cluster, 0])
            runs[-1][1] += 1
            cluster = self._next_cluster(cluster)
        step = self.cluster_bytes
        return b"".join(
            self._read(self._data_at + (at - FIRST_CLUSTER) * step, count * step) for at, count in runs
        )[:most]

    def file(self, entry: Entry) -> bytes:
        if len(data := self._chain(entry.cluster, entry.size)) < entry.size:
            raise _damaged()
        return data

    def folder(self, entry: Entry) -> Iterator[Entry]:
        if entry.cluster:
            data = self._chain(entry.cluster, _MAX_FOLDER_BYTES)
        else:
            data = self._read(self._root_at, self._data_at - self._root_at)
        long, checksum = b"", None
        for row in (data[at : at + ENTRY.size] for at in range(0, len(data), ENTRY.size)):
            short, attributes, case, _, high, _, _, low, size = ENTRY.unpack(row)
            if not row[0]:
                return
            if row[0] != _DELETED and attributes == fat.LONG_NAME:
                order, first, _, checksum, second, third = fat.LONG_ENTRY.unpack(row)
                long = first + second + third + (b"" if order & fat.LAST_LONG_ENTRY else long)
                continue
            if row[0] not in (_DELETED, ord(".")) and not attributes & fat.LABEL:
                name = long.decode("utf-16-le", "replace").partition("\0")[0]
                name = name if checksum == fat.name_checksum(short) else _short_name(short, case)
                cluster = low | high << 16 if self.kind == "FAT32" else low
                yield Entry(name, bool(attributes & fat.FOLDER), cluster, size)
            long, checksum = b"", None


def _mbr_rows(sector: bytes) -> list[tuple[int, int]]:
    """The type and the first sector of each of the four. None at all if this is no MBR."""
    if sector[fat.SIGNATURE_AT : SECTOR] != fat.SIGNATURE:
        return []
    rows = [*fat.PARTITION.iter_unpack(sector[fat.PARTITIONS_AT : fat.SIGNATURE_AT])]
    return [(row[2], row[4]) for row in rows] if all(row[0] in (0, 0x80) for row in rows) else []


def _gpt_starts(read: Read) -> Iterator[int]:
    header = read(SECTOR, SECTOR).ljust(SECTOR, b"\0")
    first, count, length = struct.unpack_from("<QII", header, 72)
    for index in range(min(count, _MAX_PARTITIONS)):
        yield int.from_bytes(read(first * SECTOR + index * length + 32, 8), "little")


def _partitions(read: Read) -> Iterator[tuple[Volume, int]]:
    """Each with its first sector."""
    rows = _mbr_rows(read(0, SECTOR))
    if any(kind == _GPT_TYPE for kind, _ in rows):
        for number, start in enumerate(_gpt_starts(read), 1):
            yield from [(Volume(table=GPT, partition=number), start)] * bool(start)
        return
    for number, (kind, start) in enumerate(rows, 1):
        if kind in _EXTENDED_TYPES and (inner := _mbr_rows(read(start * SECTOR, SECTOR))):
            yield Volume(table=MBR, partition=_FIRST_LOGICAL), start + inner[0][1]
        elif kind:
            yield Volume(table=MBR, partition=number), start


def _volume_at(read: Read, volume: Volume, start: int) -> tuple[Volume, FatVolume | None]:
    head = read(start * SECTOR, 3 * SECTOR)
    if boot := _boot(head):
        files = FatVolume(read, start * SECTOR, boot)
        return replace(
            volume, file_system=files.kind, cluster_bytes=files.cluster_bytes, size=files.size
        ), files
    kinds = (kind for kind, (at, sign) in _OTHER_SYSTEMS.items() if head.startswith(sign, at))
    return replace(volume, file_system=next(kinds, "")), None


def volumes_in(read: Read) -> list[tuple[Volume, FatVolume | None]]:
    """Empty if this is no image of a card. Only a FAT volume's files can be read."""
    whole = _volume_at(read, Volume(table=NO_TABLE), 0)
    parts = [_volume_at(read, volume, start) for volume, start in _partitions(read)]
    # An old volume's first sector may be left in front of a new partition table.
    if any(volume.file_system for volume, _ in parts):
        return parts
    return [whole] if whole[0].file_system and read(fat.SIGNATURE_AT, 2) == fat.SIGNATURE else parts
