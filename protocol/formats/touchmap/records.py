"""Records of the touch map and the icon table: DWIN HMI development guide v2.0, 7.1 and 7.2.

Every field is a word, high byte first. These readers take whatever is there, as a terminal must;
`files` has the strict ones.
"""

import struct
from collections.abc import Iterable
from dataclasses import dataclass

Rect = tuple[int, int, int, int]  # x0, y0, x1, y1

AREA_RECORD = struct.Struct(">8H")
ICON_RECORD = struct.Struct(">5H")
MAX_AREAS = 8192
MAX_ICONS = 13107
NONE = 0xFF00  # any word from here up means "none", or the end of the file in place of a page


def is_none(word: int) -> bool:
    return word >= NONE


@dataclass(frozen=True)
class TouchArea:
    """The last three fields keep the file's own way of writing "none", so that it saves back unchanged."""

    page: int
    rect: Rect
    next_page: int = NONE
    pressed: int = NONE
    code: int = NONE
    name: str = ""  # for CSV and the C header; the terminal's file has no place for it

    @property
    def words(self) -> tuple[int, ...]:
        return self.page, *self.rect, self.next_page, self.pressed, self.code


@dataclass(frozen=True)
class Icon:
    picture: int
    rect: Rect
    name: str = ""

    @property
    def words(self) -> tuple[int, ...]:
        return self.picture, *self.rect


def read_touch_areas(data: bytes) -> list[TouchArea]:
    """The whole records before the end mark."""
    areas = []
    whole = len(data) - len(data) % AREA_RECORD.size
    for page, x0, y0, x1, y1, next_page, pressed, code in AREA_RECORD.iter_unpack(data[:whole]):
        if is_none(page):
            break
        areas.append(TouchArea(page, (x0, y0, x1, y1), next_page, pressed, code))
    return areas


def find_area(areas: Iterable[TouchArea], page: int, x: int, y: int) -> TouchArea | None:
    """Assumption: the first match wins and the border is outside, as in the guide's own test (6.2.3)."""
    for area in areas:
        x0, y0, x1, y1 = area.rect
        if area.page == page and x0 < x < x1 and y0 < y < y1:
            return area
    return None


def read_icon(data: bytes, number: int) -> Icon | None:
    if not 0 <= number < len(data) // ICON_RECORD.size:
        return None
    picture, x0, y0, x1, y1 = ICON_RECORD.unpack_from(data, number * ICON_RECORD.size)
    return Icon(picture, (x0, y0, x1, y1))
