"""ICO libraries, which have nothing to do with Windows icons.

The guide does not lay them out; this follows the stock Ender-3 V2 library. A directory of 256 entries
(width, height, offset, length) is followed by one whole JPEG for each icon.
"""

import struct
from collections.abc import Mapping
from contextlib import suppress

import numpy as np

from ...cards.kinds import Kind
from ...cards.library import damaged
from ...cards.library_formats import IconLibraries
from ...commands.fields import Point
from ...commands.table import Message
from ...errors import InputError
from ...formats import jpeg
from ...formats.pictures import decode_picture
from ...i18n import tr
from ...palette import Rgb
from .commands import COMMANDS, ICON
from .storage import FLASH_SLOTS, JPEG, LIBRARY, SLOT_SIZE, SLOTS

IDS = range(256)
_ENTRY = struct.Struct(">HHI3s5x")
_DIRECTORY_SIZE = len(IDS) * _ENTRY.size
_MAX_SIZE = len(SLOTS) * SLOT_SIZE
_WINDOWS_ICON = b"\0\0\1\0"


def _check_size(size: int) -> None:
    if size > _MAX_SIZE:
        problem = tr("An icon library holds at most {most} bytes, not {count}; remove some icons.")
        raise InputError(problem.format(most=_MAX_SIZE, count=size))


def find_icon(library: bytes, number: int) -> bytes | None:
    """One icon's JPEG, or None if its entry is unused."""
    if library.startswith(_WINDOWS_ICON):
        raise InputError(tr("This is a Windows icon, not a DWIN icon library; add it as a PNG to a library."))
    if len(library) < _DIRECTORY_SIZE:
        raise damaged(tr("it ends inside its directory"))
    _, _, offset, size = _ENTRY.unpack_from(library, number * _ENTRY.size)
    end = offset + int.from_bytes(size)
    if not end:
        return None
    if offset < _DIRECTORY_SIZE or end > len(library):
        raise damaged(tr("icon {number} lies outside the file's data", number=number))
    return library[offset:end]


def _icon_size(number: int, data: bytes) -> tuple[int, int]:
    try:
        return jpeg.header(data).size
    except InputError:
        raise damaged(tr("icon {number} is not a JPEG", number=number)) from None


class IcoLibraries(IconLibraries):
    kind, slots, ids, picture_limit = LIBRARY, FLASH_SLOTS, IDS, SLOT_SIZE
    usual_quality = 95  # above it a library fills up for no visible gain

    def read(self, data: bytes) -> dict[int, bytes]:
        _check_size(len(data))
        icons = {number: icon for number in IDS if (icon := find_icon(data, number)) is not None}
        if not icons:
            raise damaged(tr("its directory is empty"))
        for number, icon in icons.items():
            _icon_size(number, icon)
        return icons

    def write(self, icons: Mapping[int, bytes]) -> bytes:
        if not icons:
            raise InputError(tr("An icon library needs at least one icon; add one."))
        _check_size(_DIRECTORY_SIZE + sum(map(len, icons.values())))
        library = bytearray(_DIRECTORY_SIZE)
        for number, icon in sorted(icons.items()):
            entry = *_icon_size(number, icon), len(library), len(icon).to_bytes(3)
            _ENTRY.pack_into(library, ICON.check(number) * _ENTRY.size, *entry)
            library += icon
        return bytes(library)

    def shares_slots(self, kind: Kind) -> bool:
        return kind in (LIBRARY, JPEG)

    def flatten(self, data: bytes) -> Rgb:
        """The backdrop that this screen drops is always black."""
        return decode_picture(data)

    def encode(self, data: bytes, quality: int | None = None, keyed_quality: int = 100) -> bytes:
        # Stock icons have Huffman tables and segments of every sort, so nothing need be taken out.
        with suppress(InputError):
            if (
                len(data) <= SLOT_SIZE
                and jpeg.header(data).mode == "RGB"
                and np.array_equal(jpeg.decode_rgb(data), decode_picture(data))
            ):
                return data
        return super().encode(data, quality, keyed_quality)

    def compress(self, data: bytes, quality: int, keyed_quality: int) -> bytes:
        """Any black may be dropped as backdrop, so every icon gets the truer colour resolution."""
        return jpeg.encode(self.flatten(data), self.picture_limit, min(quality, keyed_quality))

    def drawing(self, slot: int, icon: int, at: Point) -> Message:
        return COMMANDS["icons"](at=at, library=slot, icons=[icon])
