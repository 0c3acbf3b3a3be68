"""Every row of the log. Full blocks are packed and moved out of memory, so a long day loses nothing."""

import marshal
import threading
import time
import zlib
from bisect import bisect_right
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import IO, NamedTuple

from ...protocol.analysis.summary import Summary
from ...protocol.commands.acknowledgement import only_acknowledges
from ...protocol.commands.table import Frame
from ...protocol.families.base.family import Family
from ...protocol.i18n import language, retranslate
from ...protocol.screen.event_frame import EventFrame
from ...protocol.textfile import one_line
from .wording import Origin, reworded

BLOCK = 512  # rows
_CACHED_BLOCKS = 8
FINE, REMARK, MALFORMED = range(3)


class Row(NamedTuple):
    time: float | None  # a capture may have none
    direction: str
    data: bytes
    words: str
    level: int
    offset: int
    title: str = ""  # of its command, untranslated
    problems: tuple[str, ...] = ()
    event: str = ""  # for a touch, which has no direction and no data: its text in a log file
    is_acknowledgement: bool = False


def _log_line(row: Row) -> str:
    from ...protocol.formats.capture import format_event_line, format_log_line

    when = datetime.fromtimestamp(row.time or time.time())
    if row.event:
        return format_event_line(when, row.event, row.words)
    return format_log_line(when, row.direction, row.data, row.words)


@dataclass
class Fold:
    """Rows `start` up to `end` are one job's."""

    title: str
    start: int
    end: int
    size: int = 0
    problems: int = 0


class Rows:
    """Only grows, and any thread may read it. Without a scratch file to spill to, blocks stay in memory."""

    def __init__(self, spill: IO[bytes] | None = None) -> None:
        self.count = 0
        self.folds: list[Fold] = []
        self.origins: list[Origin] = []
        self.summary = Summary()
        self._spill, self._lock = spill, threading.Lock()
        self._packed: list[bytes | tuple[int, int]] = []  # a block, or its place in the spill
        self._last: list[tuple] = []
        self._cache: dict[int, list[tuple]] = {}

    def __del__(self) -> None:
        if self._spill:
            with suppress(OSError):
                self._spill.close()

    def append(self, row: tuple) -> None:
        self._last.append(row)
        if len(self._last) == BLOCK:
            packed = self._put_away(zlib.compress(marshal.dumps(self._last), 1))
            with self._lock:
                self._remember(len(self._packed), self._last)
                self._packed.append(packed)
                self._last = []
        self.count += 1

    def _put_away(self, data: bytes) -> bytes | tuple[int, int]:
        if self._spill:
            with self._lock, suppress(OSError):  # on a full disk the block stays in memory
                start = self._spill.seek(0, 2)
                if self._spill.write(data) == len(data):
                    return start, len(data)
        return data

    def _remember(self, number: int, rows: list[tuple]) -> None:
        if len(self._cache) >= _CACHED_BLOCKS:
            del self._cache[next(iter(self._cache))]
        self._cache[number] = rows

    def origin(self, index: int) -> Origin | None:
        return (
            self.origins[bisect_right(self.origins, index, key=lambda each: each.start) - 1]
            if self.origins
            else None
        )

    def translated(self, text: str, index: int) -> str:
        """A text that was made along with this row."""
        return retranslate(text, origin.language, language()) if (origin := self.origin(index)) else text

    def _worded(self, index: int, row: tuple) -> tuple:
        origin = self.origin(index)
        if origin is None or origin.language == language():
            return row
        if not row[2]:  # a touch
            return *row[:3], self.translated(row[3], index), *row[4:]
        return *row[:3], reworded(origin, language(), row[1], row[2], row[6], row[7]), *row[4:]

    def part(self, start: int, end: int) -> list[tuple]:
        """Plain tuples with the fields of `Row`, all from one block."""
        rows = self._block(start // BLOCK)[start % BLOCK :][: end - start]
        if all(origin.language == language() for origin in self.origins):
            return rows
        return [self._worded(index, row) for index, row in enumerate(rows, start)]

    def _block(self, number: int) -> list[tuple]:
        with self._lock:
            if number == len(self._packed):
                return self._last
            if rows := self._cache.get(number):
                return rows
            packed = self._packed[number]
            if isinstance(packed, tuple):
                assert self._spill
                self._spill.seek(packed[0])
                packed = self._spill.read(packed[1])
        rows = marshal.loads(zlib.decompress(packed))
        with self._lock:
            self._remember(number, rows)
        return rows

    def __getitem__(self, index: int) -> Row:
        return Row(*self._worded(index, self._block(index // BLOCK)[index % BLOCK]))

    def as_log(self, count: int) -> Iterator[bytes]:
        """The first `count` rows as a .log file, a block at a time."""
        from ...protocol.formats.capture import FOLD_END, FOLD_START

        folds = self.folds[:]
        before = {
            fold.start: f"{FOLD_START}{one_line(self.translated(fold.title, fold.start))}\n" for fold in folds
        }
        after = {fold.end - 1: f"{FOLD_END}\n" for fold in folds}
        for start in range(0, count, BLOCK):
            lines = (
                f"{before.get(index, '')}{_log_line(Row(*row))}\n{after.get(index, '')}"
                for index, row in enumerate(self.part(start, count), start)
            )
            yield "".join(lines).encode("utf-8", "replace")


class LogStore:
    """Any thread may add, and read `rows`. Clearing starts new rows, so a save under way keeps its own."""

    def __init__(self, open_spill: Callable[[], IO[bytes] | None] = lambda: None) -> None:
        self._open_spill, self._lock = open_spill, threading.Lock()
        self.rows = Rows(open_spill())
        self._title: str | None = None
        self._fold: Fold | None = None
        self.family: Family | None = None
        self.baud = 0
        self.listener: Callable[[float | None, str, Frame], None] | None = None  # hears each row

    def follow(self, family: Family, baud: int | None = None) -> None:
        """Whose traffic it is from now on."""
        self.family, self.baud = family, baud or family.baud

    def add(self, direction: str, frame: Frame) -> None:
        self.add_at(time.time(), direction, frame)

    def add_at(self, when: float | None, direction: str, frame: Frame) -> None:
        level = MALFORMED if frame.error else REMARK if frame.notes else FINE
        event = frame.event.text() if isinstance(frame, EventFrame) else ""
        row = when, "" if event else direction, frame.raw, frame.words(), level, frame.offset
        row += (
            frame.command.title if frame.command else "",
            tuple(map(str, frame.problems())) if level else (),
            event,
            only_acknowledges(frame),
        )
        with self._lock:
            rows = self.rows
            origin = rows.origins[-1] if rows.origins else None
            if not origin or origin.language != language() or origin.family is not self.family:
                rows.origins.append(origin := Origin(rows.count, language(), self.family))
            origin.explain = frame.explain or origin.explain
            if self._title is not None and self._fold is None:
                self._fold = Fold(self._title, rows.count, rows.count + 1)
                rows.folds.append(self._fold)
            if fold := self._fold:
                fold.end = rows.count + 1
                fold.size += len(frame.raw)
                fold.problems += level != FINE
            rows.append(row)
            rows.summary.add(direction, frame)
            if self.listener:
                self.listener(when, direction, frame)

    def begin_fold(self, title: str) -> None:
        with self._lock:
            self._title, self._fold = title, None

    def end_fold(self) -> None:
        with self._lock:
            self._title = self._fold = None

    def clear(self) -> None:
        with self._lock:
            self.rows, self._fold = Rows(self._open_spill()), None
