"""The structures of a FAT volume and of an MBR (Microsoft FAT32 File System Specification v1.03)."""

import struct
from typing import NamedTuple

SECTOR = 512  # bytes
CLUSTER = 4096  # bytes; the only size that a screen reads
FIRST_CLUSTER = 2
FEWEST_CLUSTERS = {"FAT32": 65525, "FAT16": 4085, "FAT12": 0}  # their count tells the three apart
SIGNATURE, SIGNATURE_AT = b"\x55\xaa", 510

# Status, first sector as cylinder/head/sector, type, last sector likewise, first sector, count of sectors.
PARTITION, PARTITIONS_AT = struct.Struct("<B3sB3sII"), 446

# Short name, attributes, letter case, times, first cluster's high word, time, date, its low word, size.
ENTRY = struct.Struct("<11sBB7sHHHHI")
# Order, 5 characters, attributes, the short name's checksum, 6 characters, 2 characters.
LONG_ENTRY = struct.Struct("<B10sBxB12s2x4s")
LABEL, FOLDER, ARCHIVE, LONG_NAME = 0x08, 0x10, 0x20, 0x0F  # attributes
LAST_LONG_ENTRY = 0x40  # a bit of its order

BOOT, BOOT_AT = struct.Struct("<HBHBHHBHHHIIIHHI"), 11


class Boot(NamedTuple):
    """The numbers in a volume's first sector. Lengths are in sectors; the last four are FAT32's alone."""

    sector_bytes: int
    cluster_length: int
    reserved_length: int
    tables: int
    root_entries: int
    short_length: int
    medium: int
    short_table_length: int
    track_length: int
    heads: int
    hidden_length: int
    length: int
    table_length: int
    flags: int
    version: int
    root_cluster: int


def fat_kind(clusters: int) -> str:
    return next(kind for kind, fewest in FEWEST_CLUSTERS.items() if clusters >= fewest)


def name_checksum(short_name: bytes) -> int:
    total = 0
    for byte in short_name:
        total = ((total >> 1 | total << 7) + byte) & 0xFF
    return total
