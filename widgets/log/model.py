"""The rows on show: filtered, folded, and taken from the store a bounded batch at a time."""

import time
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt

from ...protocol.formats.chunks import NO_DATE
from ...protocol.formats.hextext import format_hex
from ...protocol.i18n import tr
from ..common.plain import plain_tooltip
from ..theme import colour
from .store import BLOCK, FINE, MALFORMED, Fold, LogStore, Row

TIME, DIRECTION, DATA, WORDS, OFFSET = range(5)
_SLICE = 64  # rows between looks at the clock
_BATCH_TIME = 0.005  # seconds of each tick that go to filtering
_BYTES_IN_CELL = 48
_BYTES_IN_TIP = 272
_TOP = QModelIndex()
_Index = QModelIndex | QPersistentModelIndex
_DISPLAY, _TIP = Qt.ItemDataRole.DisplayRole.value, Qt.ItemDataRole.ToolTipRole.value
_INK = Qt.ItemDataRole.ForegroundRole.value


@dataclass(frozen=True)
class Filter:
    """`text` is looked for in the words and in the hex; `kind` is "", "TX", "RX" or "problems"."""

    text: str = ""
    kind: str = ""
    hides_acknowledgements: bool = False  # by itself this leaves downloads folded, so it counts as no filter

    def __bool__(self) -> bool:
        return bool(self.text.strip() or self.kind)

    def select(self, rows: Iterable[tuple], first: int) -> list[int]:
        needle, kind = self.text.strip().lower(), self.kind
        # Half a byte at the end counts too, or rows would vanish at every other key.
        digits = needle.replace(" ", "")
        is_hex = not digits.strip("0123456789abcdef")
        whole = bytes.fromhex(digits[: len(digits) // 2 * 2]) if is_hex else b""
        wanted = " ".join(digits[at : at + 2] for at in range(0, len(digits), 2))
        return [
            index
            for index, (_, direction, data, words, level, *_, acknowledges) in enumerate(rows, first)
            if (not kind or kind == direction or (level and kind == "problems"))
            and not (acknowledges and self.hides_acknowledgements)
            and (needle in words.lower() or (is_hex and whole in data and wanted in data.hex(" ")))
        ]


class LogModel(QAbstractTableModel):
    """A filter looks inside folds too. With `offsets`, a further column is the place in the byte stream."""

    def __init__(self, store: LogStore, offsets: bool = False, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.store, self.offsets, self.filter = store, offsets, Filter()
        self._start_over()

    def _start_over(self) -> None:
        self.rows = self.store.rows
        self._shown = array("i")  # rows of the store; fold number n stands as -1 - n
        self._seen = self._next_fold = self._limit = 0
        self._expanded: set[int] = set()

    def set_filter(self, wanted: Filter) -> None:
        limit = self._limit if self.rows is self.store.rows else 0
        self.beginResetModel()
        self._start_over()
        self.filter, self._limit = wanted, limit
        self.endResetModel()

    @property
    def behind(self) -> bool:
        return self._seen < self._limit

    def catch_up(self, paused: bool = False) -> bool:
        """Take a batch, and say whether there was one. While paused, new rows are left waiting."""
        if self.rows is not self.store.rows:
            self.set_filter(self.filter)
        if not paused:
            self._limit = self.rows.count
        if not self.behind:
            return False
        deadline, fresh = time.perf_counter() + _BATCH_TIME, array("i")
        while self.behind and time.perf_counter() < deadline:
            fresh.extend(self._filtered(self._limit) if self.filter else self._folded())
        self._insert(len(self._shown), fresh)
        return True

    def _filtered(self, end: int) -> list[int]:
        start = self._seen
        self._seen = min((start // _SLICE + 1) * _SLICE, end)
        return self.filter.select(self.rows.part(start, self._seen), start)

    def _folded(self) -> Iterable[int]:
        start, folds, number = self._seen, self.rows.folds, self._next_fold
        end = min(self._limit, start + 32 * BLOCK)
        if number and start < folds[number - 1].end:
            self._seen = min(end, folds[number - 1].end)
            return range(start, self._seen) if number - 1 in self._expanded else ()
        if number < len(folds) and folds[number].start == start:
            self._next_fold += 1
            return [-1 - number]
        end = min(end, folds[number].start) if number < len(folds) else end
        if self.filter.hides_acknowledgements:
            return self._filtered(end)
        self._seen = end
        return range(start, end)

    def _insert(self, at: int, entries: "array[int]") -> None:
        if entries:
            self.beginInsertRows(_TOP, at, at + len(entries) - 1)
            self._shown[at:at] = entries
            self.endInsertRows()

    def toggle(self, line: int) -> None:
        """Expand or collapse the fold on this line, if it is one."""
        if not 0 <= line < len(self._shown) or (number := -1 - self._shown[line]) < 0:
            return
        fold = self.rows.folds[number]
        members = range(fold.start, min(fold.end, self._seen))
        self._expanded ^= {number}
        if number in self._expanded:
            self._insert(line + 1, array("i", members))
        elif members:
            self.beginRemoveRows(_TOP, line + 1, line + len(members))
            del self._shown[line + 1 : line + 1 + len(members)]
            self.endRemoveRows()

    def index_on(self, line: int) -> int:
        """The store's row on this line; for a fold, its first."""
        entry = self._shown[line]
        return entry if entry >= 0 else self.rows.folds[-1 - entry].start

    def line_of(self, index: int) -> int | None:
        """Where this row of the store is shown."""
        line = bisect_left(range(len(self._shown)), index, key=self.index_on)
        line += line < len(self._shown) and self._shown[line] < 0 and self.index_on(line) == index
        return line if line < len(self._shown) and self._shown[line] == index else None

    def reveal(self, index: int) -> None:
        """Open the fold that holds this row."""
        if self.line_of(index) is None:
            self.toggle(bisect_right(range(len(self._shown)), index, key=self.index_on) - 1)

    def indices(self, spans: Iterable[tuple[int, int]]) -> Iterator[int]:
        """The store's rows on these runs of lines, folds opened, each once. Any thread may read them."""
        parts, folds = [self._shown[first : last + 1] for first, last in sorted(spans)], self.rows.folds

        def walk() -> Iterator[int]:
            following = 0
            for entry in (entry for part in parts for entry in part):
                fold = folds[-1 - entry] if entry < 0 else None
                start, end = (fold.start, fold.end) if fold else (entry, entry + 1)
                yield from range(max(start, following), end)
                following = max(following, end)

        return walk()

    # What Qt asks

    def rowCount(self, parent: _Index = _TOP) -> int:
        return len(self._shown)

    def columnCount(self, parent: _Index = _TOP) -> int:
        return 5 if self.offsets else 4

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role != _DISPLAY or orientation != Qt.Orientation.Horizontal:
            return None
        return (tr("Time"), "", tr("Bytes"), tr("Meaning"), tr("Byte offset"))[section]

    def data(self, index: _Index, role: int = _DISPLAY) -> Any:
        if role not in (_DISPLAY, _INK, _TIP):
            return None
        if role == _TIP:
            row = self._row_on(index.row())
            when = _clock(row.time, dated=True)
            return plain_tooltip("\n".join(filter(None, [when, row.words, _hex(row.data, _BYTES_IN_TIP)])))
        text, ink = self.cells(index.row())[index.column()]
        return text if role == _DISPLAY else None if ink == "text" else colour(ink)

    def _row_on(self, line: int) -> Row:
        entry, row = self._shown[line], self.rows[self.index_on(line)]
        return row if entry >= 0 else self._heading(self.rows.folds[-1 - entry], row)

    def cells(self, line: int) -> list[tuple[str, str]]:
        """The text of each column, and the name of its colour."""
        row, number = self._row_on(line), -1 - self._shown[line]
        data = _hex(row.data, _BYTES_IN_CELL)
        if number >= 0:
            fold = self.rows.folds[number]
            sizes = tr(
                "{count} {count:frame|frames}, {size} {size:byte|bytes}",
                count=fold.end - fold.start,
                size=fold.size,
            )
            data = ("▾ " if number in self._expanded else "▸ ") + sizes
        return [
            (_clock(row.time), "muted"),
            (row.direction, "accent" if row.direction == "TX" else "good"),
            (data, "text"),
            (
                row.words[:400],
                "text" if row.level == FINE else "bad" if row.level == MALFORMED else "warning",
            ),
            (str(row.offset), "muted"),
        ]

    def _heading(self, fold: Fold, first: Row) -> Row:
        problems = " — " + tr("with remarks: {count}", count=fold.problems) if fold.problems else ""
        return first._replace(
            data=b"",
            words=self.rows.translated(fold.title, fold.start) + problems,
            level=min(fold.problems, 1),
        )


def _clock(when: float | None, dated: bool = False) -> str:
    if when is None:
        return ""
    moment = datetime.fromtimestamp(when)
    return moment.isoformat(" ", "milliseconds")[0 if dated and moment.year != NO_DATE.year else 11 :]


def _hex(data: bytes, most: int) -> str:
    return format_hex(data[:most]) + (" …" if len(data) > most else "")
