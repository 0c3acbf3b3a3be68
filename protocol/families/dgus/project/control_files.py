"""Files 13 and 14: where each page's records lie in them.

T5L_DGUSII Application Development Guide v1.0, sections 7.2 and 7.3; DGUS v2.0 Specification, chapter 5.
The index of DGUS II's 14 file is as real files have it.
"""

import struct
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Generic, TypeVar

from ....errors import InputError
from ....i18n import tr
from .controls.base import Control, Display, Touch
from .controls.catalogue import damaged_file, read_display, read_touch, touch_record

TOUCH_SLOT, DISPLAY_SLOT = 13, 14
MAGIC = b"\x14DGUS_2"
MAX_CONTROLS = 32768
PAGE_BYTES = 2048  # of a 14 file that has no index
_RECORD = Display.length
_INDEXED = MAGIC + b"\x10"
_LAST_PAGE, _INDEX, _FIRST_RECORD = 0x08, 0x10, 0x4000  # offsets
_INDEX_PAGES, _FIXED_PAGES = 4092, 1024
_RECORD_STARTS, _UNUSED_STARTS = (0x5A, 0x5F), (0x00, 0xFF)
_TOUCH_END = b"\xff\xff"

C = TypeVar("C", bound=Control)
Records = Mapping[int, Sequence[bytes]]  # by page


@dataclass
class ControlFile(ABC, Generic[C]):
    """What must be known, besides the controls, to write the file again byte for byte.

    A file that is not laid out as DWIN's editor does it keeps `places` and `rest`. They hold for as long as
    no control is added or removed.
    """

    places: dict[int, list[range]] = field(default_factory=dict)  # by page: where its records lie
    rest: bytes | None = None  # the file with zeros in those places
    damage: str = ""  # why some of it could not be read

    @abstractmethod
    def _scan(self, data: bytes) -> Iterator[tuple[int, C, range]]: ...

    @abstractmethod
    def _record(self, page: int, control: C) -> bytes: ...

    @abstractmethod
    def _usual(self, records: Records) -> bytes:
        """The file as DWIN's editor lays it out."""

    def read(self, data: bytes) -> dict[int, list[C]]:
        """The controls by page. Damaged records are left out."""
        pages: dict[int, list[C]] = {}
        places: dict[int, list[range]] = {}
        try:
            for count, (page, control, place) in enumerate(self._scan(data)):
                if count == MAX_CONTROLS:
                    problem = tr("It has over {limit} controls; the rest are left out.", limit=MAX_CONTROLS)
                    raise InputError(problem)
                pages.setdefault(page, []).append(control)
                places.setdefault(page, []).append(place)
        except InputError as error:
            self.damage = str(error)
        records = {page: [data[each.start : each.stop] for each in own] for page, own in places.items()}
        if self.damage or self._usual(records) != data:
            self.places, self.rest = (
                places,
                _put(data, [(each, b"") for own in places.values() for each in own]),
            )
        return pages

    def write(self, pages: Mapping[int, Sequence[C]]) -> bytes:
        records = {page: [self._record(page, each) for each in own] for page, own in pages.items() if own}
        lengths = {page: [*map(len, own)] for page, own in records.items()}
        if self.rest is not None and lengths == {page: [*map(len, own)] for page, own in self.places.items()}:
            placed = [pair for page in records for pair in zip(self.places[page], records[page], strict=True)]
            data = _put(self.rest, placed)
            if all(data.startswith(record, place.start) for place, record in placed):  # pages may share some
                return data
        if self.damage:
            raise InputError(
                tr("Some of it could not be read, so no control can be added or removed; export it again.")
            )
        return self._usual(records)


def _put(data: bytes, records: Sequence[tuple[range, bytes]]) -> bytes:
    changed = bytearray(data)
    for place, record in records:
        changed[place.start : place.stop] = record.ljust(len(place), b"\0")
    return bytes(changed)


@dataclass
class TouchFile(ControlFile[Touch]):
    page_order: list[int] = field(default_factory=list)  # empty if the pages come in rising order

    def _scan(self, data: bytes) -> Iterator[tuple[int, Touch, range]]:
        at, order = 0, {}
        while at < len(data) and data[at] != _TOUCH_END[0]:
            page, control, end = read_touch(data, at)
            yield page, control, range(at, end)
            at, order[page] = end, None
        self.page_order = [] if list(order) == sorted(order) else list(order)

    def _record(self, page: int, control: Touch) -> bytes:
        return touch_record(page, control)

    def _usual(self, records: Records) -> bytes:
        pages = dict.fromkeys([*self.page_order, *sorted(records)])
        return b"".join(record for page in pages for record in records.get(page, ())) + _TOUCH_END


@dataclass
class DisplayFile(ControlFile[Display]):
    indexed: bool = True  # as on DGUS II; otherwise each page has `page_bytes`
    page_bytes: int = PAGE_BYTES
    last_page: int = 0  # the project's highest, even if it has no controls

    def _starts(self, data: bytes) -> Iterator[tuple[int, range]]:
        """Each page, and where its records may start."""
        if data.startswith(_INDEXED):
            if len(data) < _FIRST_RECORD:
                raise InputError(tr("It ends inside its index; export it again."))
            for page, (count, offset) in enumerate(struct.iter_unpack("B3s", data[_INDEX:_FIRST_RECORD])):
                if count:
                    yield page, range(start := int.from_bytes(offset), start + count * _RECORD, _RECORD)
        else:
            stated = data[len(MAGIC) : len(MAGIC) + 1] if self.indexed else b""
            size = PAGE_BYTES * max(stated[0], 1) if stated else self.page_bytes
            for page, start in enumerate(range(0, min(len(data), _FIXED_PAGES * size), size)):
                yield page, range(start, min(start + size, len(data) - _RECORD + 1), _RECORD)

    def _scan(self, data: bytes) -> Iterator[tuple[int, Display, range]]:
        self.indexed = data.startswith(MAGIC) if data else self.indexed
        stated = int.from_bytes(data[_LAST_PAGE : _LAST_PAGE + 2])
        self.last_page = (
            stated if self.indexed else min(max(len(data) // self.page_bytes, 1), _FIXED_PAGES) - 1
        )
        cut_record = b"" if self.indexed else data[len(data) - len(data) % _RECORD :]
        if cut_record and cut_record[0] not in _UNUSED_STARTS:
            self.damage = str(damaged_file())
        for page, starts in self._starts(data):
            for start in starts:
                record = data[start : start + _RECORD]
                if len(record) == _RECORD and record[0] in _RECORD_STARTS:
                    yield page, read_display(record, not self.indexed), range(start, start + _RECORD)
                elif len(record) < _RECORD or not (record[0] in _UNUSED_STARTS or record.startswith(MAGIC)):
                    self.damage = str(damaged_file())
                    break

    def _record(self, page: int, control: Display) -> bytes:
        return control.to_bytes()

    def _usual(self, records: Records) -> bytes:
        pages, most = (_INDEX_PAGES, 255) if self.indexed else (_FIXED_PAGES, self.page_bytes // _RECORD)
        for page, own in records.items():
            if page not in range(pages) or len(own) > most:
                problem = tr("Page {page} does not fit: pages are 0 to {last}, with {most} displays each.")
                raise InputError(problem.format(page=page, last=pages - 1, most=most))
        last = max([self.last_page, *records])
        bodies = [b"".join(records.get(page, ())) for page in range(min(last + 1, pages))]
        if not self.indexed:
            return b"".join(body.ljust(self.page_bytes, b"\0") for body in bodies)
        index, offset = [], _FIRST_RECORD
        for body in bodies:
            index.append(bytes([len(body) // _RECORD]) + offset.to_bytes(3))
            offset += len(body)
        index.append(offset.to_bytes(4) * (pages - len(bodies)))  # the empty pages after the last
        header = (_INDEXED + last.to_bytes(2)).ljust(_INDEX, b"\0")
        return b"".join([header, *index, *bodies, b"\xff" * _RECORD])
