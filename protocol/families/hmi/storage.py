"""How the 128 MB of flash is divided, and how its font and database parts behave.

DWIN HMI guide v2.0, sections 3.5, 4.2 and 6.3.
"""

import math

import numpy as np

from ...cards.kinds import FONT, Kind
from ...i18n import mark
from ...screen.flash import Flash

BLOCK = 128 * 1024
MEGABYTE = 1024 * 1024

SMALL_FONT_SLOTS = 32
FONT_SLOTS = 60  # that the 28 large ones follow the small ones is inferred
ICON_SLOT, TOUCH_SLOT = 0x1D, 0x1E
PICTURE_MEGABYTES, DATABASE_MEGABYTES = 96, 32
# What a font slot holds on a terminal that is in use, or from the factory (guide 2.4 and 3.5).
OCCUPANTS = {
    0x1C: mark("the animation file"),
    ICON_SLOT: mark("the icon file"),
    TOUCH_SLOT: mark("the touch file"),
    0x1F: mark("the user command file"),
    0x20: mark("the factory font GBK 12×12"),
    0x21: mark("the factory font GBK 16×16"),
    0x22: mark("the factory font GB2312 24×24"),
    0x23: mark("the factory font GB2312 32×32"),
}

DATABASE = Kind("database", ".bin", b"\xff")  # a file for each block
RANDOM_AREA = 0x01DE0000
DATABASE_SIZE = 0x01DF0000


def picture_slots(width: int, height: int, megabytes: int = PICTURE_MEGABYTES) -> int:
    return megabytes * MEGABYTE // BLOCK // math.ceil(width * height * 2 / BLOCK)


def database_slots(width: int, height: int, count: int) -> set[int]:
    """Of `count` picture slots, those that the database may lie in. In a larger memory it may be where it
    is in the standard one, or at the end."""
    first, end = (picture_slots(width, height, PICTURE_MEGABYTES - less) for less in (DATABASE_MEGABYTES, 0))
    return {*range(first, min(end + (count > end), count)), *range(max(count - end + first, first), count)}


def font_address(slot: int) -> int:
    return min(slot, SMALL_FONT_SLOTS) * BLOCK + max(slot - SMALL_FONT_SLOTS, 0) * MEGABYTE


def font_span(slot: int, size: int) -> range:
    end = slot + 1
    while font_address(end) < font_address(slot) + size:
        end += 1
    return range(slot, end)


def store_font(flash: Flash, slot: int, data: bytes) -> None:
    """Store a file, spoiling those it overlaps as real flash would."""
    span = font_span(slot, len(data))
    # Slot 0 is left alone: the later ASCII library is far larger than the slot of the guide's terminals.
    for other in flash.numbers(FONT):
        start = font_address(slot) - font_address(other)
        if other in span:
            flash.put(FONT, other, None)
        elif 0 < other < slot and len(old := flash.get(FONT, other) or b"") > start:
            flash.put(FONT, other, (old[:start] + data + old[start + len(data) :])[: len(old)])
    flash.put(FONT, slot, data)


def _block(flash: Flash, number: int) -> bytes:
    return (flash.get(DATABASE, number) or b"")[:BLOCK].ljust(BLOCK, b"\xff")


def read_database(flash: Flash, address: int, length: int) -> bytes:
    number, start = divmod(address, BLOCK)
    return (_block(flash, number) + _block(flash, number + 1))[start : start + length]


def write_database(flash: Flash, address: int, data: bytes) -> bool:
    """Returns False if some bytes were already written since their page's erase, and so kept their value."""
    whole = True
    while data:
        number, start = divmod(address, BLOCK)
        piece, data = data[: BLOCK - start], data[BLOCK - start :]
        sequential = address < RANDOM_AREA
        block = bytearray(b"\xff" * BLOCK if sequential and start == 0 else _block(flash, number))
        old, new = np.frombuffer(block, np.uint8, len(piece), start), np.frombuffer(piece, np.uint8)
        old[:] = np.where(old == 0xFF, new, old) if sequential else new
        whole &= bool((old == new).all())
        flash.put(DATABASE, number, bytes(block))
        address += len(piece)
    return whole
