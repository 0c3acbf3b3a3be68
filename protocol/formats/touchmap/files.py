"""Opening and saving the binary touch map and icon table: DWIN HMI development guide v2.0, 7.1 and 7.2."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...errors import InputError
from ...i18n import tr
from .records import (
    AREA_RECORD,
    ICON_RECORD,
    MAX_AREAS,
    Icon,
    TouchArea,
    is_none,
    read_icon,
    read_touch_areas,
)

MAX_FILE_BYTES = 1 << 20  # eight times what the terminal takes, so that an overfull file can be mended
MAX_NUMBER = 8191  # of a picture or a coordinate; the words of a text file are all higher
END_MARK = b"\xff\xff"
UNUSED_ICON = Icon(0xFFFF, (0xFFFF, 0xFFFF, 0xFFFF, 0xFFFF))  # as erased flash reads

_FEW = 16


@dataclass(frozen=True)
class TouchMap:
    areas: tuple[TouchArea, ...] = ()
    tail: bytes = b""  # the end mark and any padding, if it came from a file

    def to_bytes(self) -> bytes:
        records = b"".join(AREA_RECORD.pack(*area.words) for area in self.areas)
        full = len(self.areas) == MAX_AREAS  # fills its slot, with no room for a mark
        return records + (self.tail or (b"" if full else END_MARK))


@dataclass(frozen=True)
class IconTable:
    icons: tuple[Icon, ...] = ()
    tail: bytes = b""  # none is needed, but a table assembled like a touch map has an end mark

    def to_bytes(self) -> bytes:
        return b"".join(ICON_RECORD.pack(*icon.words) for icon in self.icons) + self.tail


def _check_size(data: bytes) -> None:
    if not data:
        raise InputError(tr("The file is empty; choose another."))
    if len(data) > MAX_FILE_BYTES:
        raise InputError(tr("The file is far too large for a touch map or an icon table; choose another."))


def _is_nonsense(records: Sequence[TouchArea | Icon]) -> bool:
    """These files have no mark, so judge by the numbers. One slip among good records is only a warning."""
    wild = [max(record.words[:5]) > MAX_NUMBER for record in records]
    empty = sum(not any(record.rect) for record in records)
    bad = sum(wild) + (empty if len(records) > _FEW else 0)
    return bool(records) and (records[0].words[0] > MAX_NUMBER or 2 * bad > len(records))


def open_touch_map(data: bytes) -> TouchMap:
    _check_size(data)
    areas = read_touch_areas(data)
    tail = data[len(areas) * AREA_RECORD.size :]
    if _is_nonsense(areas) or (not areas and tail.strip(b"\0\xff") and is_none(tail[0] << 8)):
        raise InputError(
            tr("This is not a touch map; choose the binary file for slot 1E, or import a CSV file.")
        )
    if not tail.startswith(b"\xff") and (tail or len(areas) != MAX_AREAS):
        raise InputError(
            tr(
                "The touch map is cut short, with no end mark after {count} whole areas; copy it again.",
                count=len(areas),
            )
        )
    return TouchMap(tuple(areas), tail)


def open_icon_table(data: bytes) -> IconTable:
    _check_size(data)
    count = len(data) // ICON_RECORD.size
    icons = [icon for number in range(count) if (icon := read_icon(data, number))]
    tail = data[count * ICON_RECORD.size :]
    while icons and icons[-1].words == (0,) * 5 and len(icons) > _FEW:  # padding
        icons.pop()
    if not any(data) or _is_nonsense([icon for icon in icons if icon != UNUSED_ICON]):
        raise InputError(
            tr("This is not an icon table; choose the binary file for slot 1D, or import a CSV file.")
        )
    if tail.strip(b"\xff") and any(data[-ICON_RECORD.size :]):
        raise InputError(
            tr(
                "The icon table is cut short after {count} whole icons, or is another kind of file; "
                "check it and copy it again.",
                count=count,
            )
        )
    return IconTable(tuple(icons), data[len(icons) * ICON_RECORD.size :])
