"""The touch map and the icon table behind one face, so that one editor serves both."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Container, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import Any, Generic, TypeVar

from ...i18n import mark
from . import sheets
from .checks import Problem, check_areas, check_icons
from .files import END_MARK, UNUSED_ICON, IconTable, TouchMap, open_icon_table, open_touch_map
from .records import MAX_AREAS, MAX_ICONS, Icon, Rect, TouchArea, is_none

R = TypeVar("R", TouchArea, Icon)


@dataclass(frozen=True)
class Column:
    """A field of a record as text. `parse` raises InputError."""

    title: str
    field: str
    parse: Callable[[str], Any] = sheets.read_cell
    format: Callable[[Any], str] = str
    corner: int | None = None  # which number of `rect`

    def text(self, record: TouchArea | Icon) -> str:
        value = getattr(record, self.field)
        return self.format(value if self.corner is None else value[self.corner])

    def changed(self, record: R, text: str) -> R:
        value = self.parse(text)
        if self.corner is not None:
            value = (*record.rect[: self.corner], value, *record.rect[self.corner + 1 :])
        return replace(record, **{self.field: value})


_CORNERS = [Column(title, "rect", corner=n) for n, title in enumerate(("x0", "y0", "x1", "y1"))]
_NAME = Column(mark("Name"), "name", lambda text: " ".join(text.split()))


class Kind(ABC, Generic[R]):
    title: str
    file_name: str
    limit: int
    columns: Sequence[Column]
    page_field: str

    def page(self, record: R) -> int | None:
        """The picture that a record lies on; None for an unused icon."""
        page = getattr(record, self.page_field)
        return None if is_none(page) else page

    def on_page(self, record: R, page: int) -> R:
        return replace(record, **{self.page_field: page})

    @abstractmethod
    def new(self, records: Sequence[R], page: int, rect: Rect) -> R: ...

    @abstractmethod
    def without(self, records: Sequence[R], rows: Collection[int]) -> tuple[R, ...]: ...

    @abstractmethod
    def label(self, row: int, record: R) -> str:
        """A few characters to write on its box."""

    @abstractmethod
    def open(self, data: bytes) -> tuple[tuple[R, ...], bytes]:
        """The records, and whatever follows them in the file."""

    @abstractmethod
    def pack(self, records: tuple[R, ...], tail: bytes = b"") -> bytes: ...

    @abstractmethod
    def from_csv(self, data: bytes) -> tuple[R, ...]: ...

    @abstractmethod
    def to_csv(self, records: Sequence[R]) -> bytes: ...

    @abstractmethod
    def check(
        self, records: Sequence[R], size: tuple[int, int], pages: Container[int] | None
    ) -> list[Problem]: ...


class _Areas(Kind[TouchArea]):
    title, file_name, limit, page_field = mark("Touch areas"), "touch", MAX_AREAS, "page"
    columns = (
        *_CORNERS,
        Column(mark("Next page"), "next_page", sheets.parse_optional, sheets.format_optional),
        Column(mark("Pressed picture"), "pressed", sheets.parse_optional, sheets.format_optional),
        Column(
            mark("Key code"),
            "code",
            sheets.parse_code,
            lambda code: sheets.format_optional(code, as_hex=True),
        ),
        _NAME,
    )

    def new(self, records: Sequence[TouchArea], page: int, rect: Rect) -> TouchArea:
        taken = {area.code for area in records}
        return TouchArea(page, rect, code=next(code for code in count(1) if code not in taken))

    def without(self, records: Sequence[TouchArea], rows: Collection[int]) -> tuple[TouchArea, ...]:
        return tuple(area for row, area in enumerate(records) if row not in rows)

    def label(self, row: int, record: TouchArea) -> str:
        return str(row) if is_none(record.next_page) else f"{row} → {record.next_page}"

    def open(self, data: bytes) -> tuple[tuple[TouchArea, ...], bytes]:
        opened = open_touch_map(data)
        return opened.areas, opened.tail

    def pack(self, records: tuple[TouchArea, ...], tail: bytes = b"") -> bytes:
        return TouchMap(records, tail).to_bytes()

    def from_csv(self, data: bytes) -> tuple[TouchArea, ...]:
        return sheets.areas_from_csv(data)

    def to_csv(self, records: Sequence[TouchArea]) -> bytes:
        return sheets.areas_to_csv(records)

    def check(
        self, records: Sequence[TouchArea], size: tuple[int, int], pages: Container[int] | None
    ) -> list[Problem]:
        return check_areas(records, size, pages)


class _Icons(Kind[Icon]):
    title, file_name, limit, page_field = mark("Icons"), "icons", MAX_ICONS, "picture"
    columns = (*_CORNERS, _NAME)

    def new(self, records: Sequence[Icon], page: int, rect: Rect) -> Icon:
        return Icon(page, rect)

    def without(self, records: Sequence[Icon], rows: Collection[int]) -> tuple[Icon, ...]:
        """Firmware calls icons by number, so the others keep theirs."""
        icons = [UNUSED_ICON if row in rows else icon for row, icon in enumerate(records)]
        while icons and icons[-1] == UNUSED_ICON:
            icons.pop()
        return tuple(icons)

    def label(self, row: int, record: Icon) -> str:
        return str(row)

    def open(self, data: bytes) -> tuple[tuple[Icon, ...], bytes]:
        opened = open_icon_table(data)
        return opened.icons, opened.tail

    def pack(self, records: tuple[Icon, ...], tail: bytes = b"") -> bytes:
        return IconTable(records, tail).to_bytes() or END_MARK

    def from_csv(self, data: bytes) -> tuple[Icon, ...]:
        return sheets.icons_from_csv(data)

    def to_csv(self, records: Sequence[Icon]) -> bytes:
        return sheets.icons_to_csv(records)

    def check(
        self, records: Sequence[Icon], size: tuple[int, int], pages: Container[int] | None
    ) -> list[Problem]:
        return check_icons(records, size, pages)


AREAS, ICONS = _Areas(), _Icons()
