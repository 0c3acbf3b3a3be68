"""Every row of the log. Full blocks are packed and moved out of memory, so a long day loses nothing."""

import marshal
import threading
import time
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import IO, NamedTuple

from ...protocol.commands.table import Frame
from ...protocol.formats.capture import format_log_line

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

    def block(self, number: int) -> list[tuple]:
        """Plain tuples with the fields of `Row`."""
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
        return Row._make(self.block(index // BLOCK)[index % BLOCK])

    def as_log(self, count: int) -> Iterator[bytes]:
        """The first `count` rows as a .log file, a block at a time."""
        for start in range(0, count, BLOCK):
            lines = (
                format_log_line(datetime.fromtimestamp(when or time.time()), direction, data, words) + "\n"
                for when, direction, data, words, _, _ in self.block(start // BLOCK)[: count - start]
            )
            yield "".join(lines).encode("utf-8", "replace")


class LogStore:
    """Any thread may add, and read `rows`. Clearing starts new rows, so a save under way keeps its own."""

    def __init__(self, open_spill: Callable[[], IO[bytes] | None] = lambda: None) -> None:
        self._open_spill, self._lock = open_spill, threading.Lock()
        self.rows = Rows(open_spill())
        self._title: str | None = None
        self._fold: Fold | None = None

    def add(self, direction: str, frame: Frame) -> None:
        self.add_at(time.time(), direction, frame)

    def add_at(self, when: float | None, direction: str, frame: Frame) -> None:
        level = MALFORMED if frame.error else REMARK if frame.notes else FINE
        row = when, direction, frame.raw, frame.words(), level, frame.offset
        with self._lock:
            rows = self.rows
            if self._title is not None and self._fold is None:
                self._fold = Fold(self._title, rows.count, rows.count + 1)
                rows.folds.append(self._fold)
            if fold := self._fold:
                fold.end = rows.count + 1
                fold.size += len(frame.raw)
                fold.problems += level != FINE
            rows.append(row)

    def begin_fold(self, title: str) -> None:
        with self._lock:
            self._title, self._fold = title, None

    def end_fold(self) -> None:
        with self._lock:
            self._title = self._fold = None

    def clear(self) -> None:
        with self._lock:
            self.rows, self._fold = Rows(self._open_spill()), None
