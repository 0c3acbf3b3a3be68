"""An image of an SD card as a screen wants it: an MBR, and FAT32 with clusters of 4096 bytes.

The FAT libraries for Python cannot choose the cluster size, or are under the GPL, or are compiled code.
"""

import re
import struct
import zlib
from collections.abc import Mapping
from itertools import count

from ...errors import InputError
from ...i18n import tr
from ...textfile import one_line
from . import fat
from .fat import CLUSTER, ENTRY, FIRST_CLUSTER, SECTOR

Tree = Mapping[str, "bytes | Tree"]  # a folder

_START, _PARTITION_TYPE = 8192, 0x0B  # in sectors, and FAT32: as SD cards come from the factory
_RESERVED, _INFO_SECTOR, _BACKUP_SECTOR = 32, 1, 6
_HEADS, _TRACK = 255, 63
_MEDIUM, _END_OF_CHAIN = 0xF8, 0x0FFFFFFF
_ROWS_A_CLUSTER = CLUSTER // 4  # the table fills whole clusters, which keeps the data aligned
_SPARE_CLUSTERS = 64  # drivers disagree about volumes that lie near FAT32's lower limit
_DATE = (2020 - 1980) << 9 | 1 << 5 | 1  # always 1 January 2020, so that the same files give the same image
_LABEL = b"DWIN".ljust(11)
_LONG_CHARACTERS, _LONGEST_NAME = 13, 255
_NOT_IN_A_NAME = re.compile(r'[\x00-\x1f"*/:<>?\\|\ud800-\udfff]|[. ]$|^$')


def _check_names(tree: Tree) -> None:
    seen: dict[str, str] = {}
    for name in tree:
        if _NOT_IN_A_NAME.search(name) or len(name.encode("utf-16-le")) > 2 * _LONGEST_NAME:
            raise InputError(one_line(tr("An SD card cannot hold the name “{name}”; rename it.", name=name)))
        if (first := seen.setdefault(name.upper(), name)) != name:
            problem = tr("On an SD card, {first} and {second} are the same name; rename one of them.")
            raise InputError(one_line(problem.format(first=first, second=name)))


def _short_name(name: str, taken: set[bytes]) -> tuple[bytes, bool]:
    """Its 8.3 form, and whether that says it all.

    A screen may read only this form. So a space becomes `_`: left out, it would turn `1 2.bmp` into page 12.
    """
    stem, _, suffix = name.rpartition(".") if "." in name[1:] else (name, "", "")
    stem, suffix = (re.sub(r"[^A-Za-z0-9_-]", "_", part.lstrip()).upper() for part in (stem, suffix))
    plain = f"{stem}.{suffix}".rstrip(".")
    fits = plain == name.upper() and len(stem) <= 8 and len(suffix) <= 3
    stems = [stem] if fits else (f"{stem[: 7 - len(str(number))]}~{number}" for number in count(1))
    names = (f"{each:8}{suffix[:3]:3}".encode("ascii") for each in stems)
    taken.add(short := next(each for each in names if each not in taken))
    return short, fits and plain == name


def _long_entries(name: str, short: bytes) -> bytes:
    text, step, entries = name.encode("utf-16-le"), 2 * _LONG_CHARACTERS, []
    for order, at in enumerate(range(0, len(text), step), 1):
        part = (text[at : at + step] + b"\0\0").ljust(step, b"\xff")
        last = fat.LAST_LONG_ENTRY * (at + step >= len(text))
        checksum = fat.name_checksum(short)
        entries.append(
            fat.LONG_ENTRY.pack(order | last, part[:10], fat.LONG_NAME, checksum, part[10:22], part[22:26])
        )
    return b"".join(reversed(entries))


def _entry(short: bytes, attributes: int, cluster: int = 0, size: int = 0) -> bytes:
    times = struct.pack("<3xHH", _DATE, _DATE)
    return ENTRY.pack(short, attributes, 0, times, cluster >> 16, 0, _DATE, cluster & 0xFFFF, size)


class _Clusters:
    """The data area. Each file lies in one piece."""

    def __init__(self) -> None:
        self.table = [_END_OF_CHAIN & ~0xFF | _MEDIUM, _END_OF_CHAIN]
        self.parts: list[bytes] = []

    def add_file(self, data: bytes) -> int:
        """Returns its first cluster."""
        if not data:
            return 0
        first = len(self.table)
        self.table += [*range(first + 1, first + -(-len(data) // CLUSTER)), _END_OF_CHAIN]
        self.parts += data, bytes(-len(data) % CLUSTER)
        return first

    def add_folder(self, tree: Tree, parent: int | None = None) -> int:
        """The root has no parent."""
        _check_names(tree)
        names, taken = [], set[bytes]()
        for name in sorted(tree):
            short, is_whole = _short_name(name, taken)
            names.append((name, short, b"" if is_whole else _long_entries(name, short)))
        # There is room for `.` and `..`, and for the empty entry that ends the folder.
        room = 3 * ENTRY.size + sum(len(long) + ENTRY.size for _, _, long in names)
        place, first = len(self.parts), self.add_file(bytes(room))
        if parent is None:
            entries = [_entry(_LABEL, fat.LABEL)]
        else:
            entries = [_entry(b".".ljust(11), fat.FOLDER, first), _entry(b"..".ljust(11), fat.FOLDER, parent)]
        for name, short, long in names:
            if isinstance(content := tree[name], Mapping):
                cluster = self.add_folder(content, 0 if parent is None else first)
                entries += long, _entry(short, fat.FOLDER, cluster)
            else:
                entries += long, _entry(short, fat.ARCHIVE, self.add_file(content), len(content))
        self.parts[place] = b"".join(entries).ljust(room, b"\0")
        return first


def _signed(sector: bytes) -> bytes:
    return sector.ljust(fat.SIGNATURE_AT, b"\0") + fat.SIGNATURE


def _cylinder_head_sector(number: int) -> bytes:
    track, sector = divmod(number, _TRACK)
    cylinder, head = divmod(track, _HEADS)
    return bytes([head, (sector + 1) | (cylinder >> 8 & 3) << 6, cylinder & 0xFF])


def _partition_table(length: int, serial: int) -> bytes:
    first, last = _cylinder_head_sector(_START), _cylinder_head_sector(_START + length - 1)
    row = fat.PARTITION.pack(0, first, _PARTITION_TYPE, last, _START, length)
    return _signed(struct.pack("<I2x", serial).rjust(fat.PARTITIONS_AT, b"\0") + row)


def _reserved_sectors(boot: fat.Boot, serial: int, free: int, next_free: int) -> bytes:
    rest = struct.pack(
        "<HH12xBxBI11s8s", _INFO_SECTOR, _BACKUP_SECTOR, 0x80, 0x29, serial, _LABEL, b"FAT32   "
    )
    # It jumps to code that tells a PC to start from another disk.
    first = _signed(b"\xeb\x58\x90MSWIN4.1" + fat.BOOT.pack(*boot) + rest + b"\xcd\x18")
    info = _signed(struct.pack("<4s480x4sII", b"RRaA", b"rrAa", free, next_free))
    copy = (first + info + _signed(b"")).ljust(_BACKUP_SECTOR * SECTOR, b"\0")
    return (2 * copy).ljust(_RESERVED * SECTOR, b"\0")


def card_image(tree: Tree) -> tuple[list[bytes], int]:
    """The start of the image in parts, and its whole length. The rest is zeros."""
    data, serial = _Clusters(), 0
    data.add_folder(tree)
    for part in data.parts:
        serial = zlib.crc32(part, serial)
    used = len(data.table) - FIRST_CLUSTER
    clusters = max(fat.FEWEST_CLUSTERS["FAT32"], used) + _SPARE_CLUSTERS
    rows = clusters + FIRST_CLUSTER
    table = struct.pack(f"<{len(data.table)}I", *data.table).ljust(
        4 * (rows + -rows % _ROWS_A_CLUSTER), b"\0"
    )
    length = _RESERVED + (2 * len(table) + clusters * CLUSTER) // SECTOR
    boot = fat.Boot._make([0] * len(fat.Boot._fields))._replace(
        sector_bytes=SECTOR,
        cluster_length=CLUSTER // SECTOR,
        reserved_length=_RESERVED,
        tables=2,
        medium=_MEDIUM,
        track_length=_TRACK,
        heads=_HEADS,
        hidden_length=_START,
        length=length,
        table_length=len(table) // SECTOR,
        root_cluster=FIRST_CLUSTER,
    )
    start = _partition_table(length, serial).ljust(_START * SECTOR, b"\0")
    reserved = _reserved_sectors(boot, serial, clusters - used, len(data.table))
    return [start, reserved, table, table, *data.parts], (_START + length) * SECTOR
