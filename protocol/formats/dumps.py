"""Traffic as other tools log it: lines of bytes under times, directions and offsets, or a table."""

import csv
import re
import statistics
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from itertools import pairwise

from ..i18n import mark, tr
from ..log_events import LogEvent
from ..textfile import one_line
from .dump_lines import NO_DATE, Direction, DumpLine, after_start, has_lead, read_line
from .hextext import HexError

# Comments, rules, PuTTY's heading, and what pyserial's spy says of the control lines.
_SKIPPED = re.compile(r"\s*(?:$|#|//|[-=_]{2,}\s*$|=~=~|[\d.]+ (?:Q-[RT]X|RTS|DTR|CTS|DSR|RI|CD|BRK)\b)")
_TEXT_MODE = re.compile(r"\bASCII\b", re.IGNORECASE)
_MAX_REPEATED = 64 << 20  # bytes that the * lines of a dump may stand for
_DUMP_ROW_SIZES = (8, 16, 32, 64)  # bytes
_SHORTEST_PAUSE = timedelta(milliseconds=1)

_UNKNOWN = mark("Line {line}: “{text}” is not understood as logged bytes; mend it or put # before it.")
_LONE = mark("Line {line}: “{text}” has a byte with one digit; write two for each byte.")
_GAP = mark("Line {line}: the offset of “{text}” does not follow from the bytes before it.")
_BASE = mark("Line {line}: “{text}” could be decimal or hex; export the values in hex with 0x.")


@dataclass(frozen=True, slots=True)
class Chunk:
    data: bytes
    direction: Direction = "TX"
    time: datetime | None = None
    ends_line: bool = True  # a pause follows on the wire
    event: LogEvent | None = None  # in place of data; only our own logs have these


class DumpError(HexError):
    sure = False  # other lines show the text to be a log of this sort
    likely = False  # the line starts as those of such a log do


class _Text:
    def __init__(self, text: str) -> None:
        self.lines, self.sure, self.labelled = text.split("\n"), False, False

    def error(self, message: str, index: int) -> DumpError:
        line = self.lines[index].strip()
        shown = one_line(line[:40] + "…" * (len(line) > 40))
        error = DumpError(tr(message, line=index + 1, text=shown), sum(map(len, self.lines[:index])) + index)
        error.sure, error.likely = self.sure, has_lead(line) or self.labelled
        return error


def read_dump(text: str, lone_digits: bool = True) -> tuple[list[Chunk], list[str]]:
    """The traffic, and in words what the layout has."""
    source = _Text(text)
    if chunks := _read_table(source):
        return _timed(chunks), [tr("a table with a heading")]
    rows = _read_lines(source)
    lines = [line for _, line in rows if line]
    lone = _check_lone_digits(source, rows, lone_digits)
    swapped = _swap_words(lines)
    chunks, has_offsets = _join(source, rows)
    found = (
        (any(line.time for line in lines), tr("times")),
        (any(line.direction for line in lines), tr("directions")),
        (has_offsets, tr("offsets")),
        (any(line.labelled or (line.offset and not has_offsets) for line in lines), tr("labels")),
        (any(line.words for line in lines) and not swapped, tr("hex bytes")),
        (lone, tr("no leading zeros")),
        (swapped, tr("words with the low byte first")),
        (any(line.data and not line.words for line in lines), tr("Python's bytes")),
        (any(line.has_text for line in lines), tr("a text column")),
    )
    return _timed(chunks), [words for present, words in found if present]


def starts_with_offsets(text: str, allow_clock: bool) -> bool:
    """Whether the first column is clearly a dump's offsets, or a long clock, although it is valid hex.

    One row proves nothing, and neither do short rows: `1000 00 01` and `1002 00 02` are addresses and data.
    """
    rows = [
        words for line in text[:4096].split("\n")[:40] if not _SKIPPED.match(line) and (words := line.split())
    ]
    if len(rows) < 2 or len(rows[0]) < 2 or len(rows[0][0]) <= max(len(rows[0][1]), 3):
        return False
    first = [words[0].lower().removeprefix("0x") for words in rows[:3]]
    if not all(re.fullmatch(r"[0-9a-f]+", word) for word in first):
        return False
    size = len("".join(rows[0][1:]).lower().replace("0x", "").replace(",", "")) // 2
    counts = all(len(word) >= 6 and word.isdigit() for word in first) and first == sorted(set(first))
    if allow_clock and counts and len(first) == 3:
        return True
    ends_with_length = len(rows[-1]) == 1 and not int(first[0], 16)  # as `od` and `hexdump` write it
    follows = any(_steps(first[0], first[1], base) == size for base in (16, 8, 10))
    return follows and (size in _DUMP_ROW_SIZES or ends_with_length)


def _steps(first: str, second: str, base: int) -> int | None:
    try:
        start, end = (int(word.lower().removeprefix("0x").rstrip(":h"), base) for word in (first, second))
    except ValueError:
        return None
    return end - start


Rows = list[tuple[int, DumpLine | None]]  # by index in the text; None for the * of a dump


def _read_lines(source: _Text) -> Rows:
    rows: Rows = []
    for index, text in enumerate(source.lines):
        if _SKIPPED.match(text):
            continue
        line = None if text.strip() == "*" else read_line(text)
        understood = line and (line.data or line.offset or line.time or line.direction)
        if not (understood or (text.strip() == "*" and rows)) or (
            line and not line.data and _TEXT_MODE.search(text)
        ):
            raise source.error(_UNKNOWN, index)
        if line and line.data and (line.time or line.direction or line.offset or not line.words):
            source.sure = True
        source.labelled |= bool(line and (line.labelled or line.time))
        rows.append((index, line))
    return rows


def _check_lone_digits(source: _Text, rows: Rows, allowed: bool) -> bool:
    """Arduino prints no leading zeros. If other bytes have them, or no letter shows hex, it is a slip."""
    words = [(index, word) for index, line in rows if line for word in line.words or ()]
    lone = [(index, word) for index, word in words if len(word) == 1]
    if lone and not (
        allowed
        and (len(lone) > 1 or lone[0][1] == "0")
        and not any(len(word) > 2 or (word[0] == "0" and word[1:]) for _, word in words)
        and not all(word.isdigit() for _, word in words)
    ):
        raise source.error(_LONE, lone[0][0])
    return bool(lone)


def _swap_words(lines: list[DumpLine]) -> bool:
    """`hexdump` and `od -x` show words as a PC reads them, after an offset with no colon, and no text."""
    if not lines or not lines[0].words or len(lines[0].words[0]) <= 2:
        return False
    if not all(len(line.offset) in (6, 7) and line.offset.isalnum() and not line.has_text for line in lines):
        return False
    for line in lines:
        line.data = b"".join(bytes.fromhex(word)[::-1] for word in line.words or ())
    if not lines[-1].data and lines[-1].offset[-1] in "13579bdf":
        lines[-2].data = lines[-2].data[:-1]  # an odd length was padded
    return True


def _join(source: _Text, rows: Rows) -> tuple[list[Chunk], bool]:
    """Lines that go on from a heading or an offset have no pause between them."""
    chunks: list[Chunk] = []
    numbered = [line for _, line in rows if line and line.offset]
    base = next(
        (
            base
            for first, second in pairwise(numbered)
            for base in (16, 8, 10)
            if first.data and _steps(first.offset, second.offset, base) == len(first.data)
        ),
        16 if any(line is None for _, line in rows) else 0,
    )
    if (
        not base
        and len({line.offset for line in numbered}) > 1
        and re.fullmatch("0{6,}:?", numbered[0].offset)
    ):
        raise source.error(_UNKNOWN, rows[0][0])  # a dump, but not of bytes in hex
    heading, before, repeats, spare = None, None, False, _MAX_REPEATED
    for (index, line), following in pairwise([*rows, (0, DumpLine(direction="TX"))]):
        if line is None:
            if not (before and before.offset and before.data and following[1] and following[1].offset):
                raise source.error(_UNKNOWN, index)
            repeats = True
            continue
        opens, after = bool(line.time or line.direction), following[1]
        goes_on = bool(heading and not opens and before and before.data)
        if base and line.offset and before and before.offset and _steps("0", line.offset, base) != 0:
            gap = (_steps(before.offset, line.offset, base) or 0) - len(before.data)
            if repeats and 0 < gap <= spare and not gap % len(before.data):
                chunks[-1] = replace(chunks[-1], data=before.data * (gap // len(before.data) + 1))
                spare -= gap
            elif gap and line.direction == before.direction:
                raise source.error(_GAP, index)
            goes_on = not gap or repeats
        elif not line.data and not (opens and after and after.data and not (after.time or after.direction)):
            raise source.error(_UNKNOWN, index)
        if opens:
            heading = line
        if line.data:
            if goes_on and chunks:
                chunks[-1] = replace(chunks[-1], ends_line=False)
            chunks.append(Chunk(line.data, (heading and heading.direction) or "TX", heading and heading.time))
        before, repeats = line, False
    return chunks, bool(base or (numbered and not _steps("0", numbered[0].offset, 16)))


def _timed(chunks: list[Chunk]) -> list[Chunk]:
    """A clock with no date runs past midnight. Where a row is a byte, only the times can show a pause."""
    days = timedelta()
    for at, (first, second) in enumerate(pairwise(list(chunks)), 1):
        if first.time and second.time and second.time.date() == NO_DATE.date():
            days += timedelta(days=first.time - second.time > timedelta(hours=12))
            chunks[at] = replace(second, time=second.time + days) if days else second
    if len(chunks) < 2 or any(len(chunk.data) > 1 for chunk in chunks):
        return chunks
    gaps = [b.time - a.time if a.time and b.time else timedelta() for a, b in pairwise(chunks)]
    pause = max(2.5 * statistics.median_low(gaps), _SHORTEST_PAUSE)
    return [
        Chunk(chunk.data, chunk.direction, chunk.time, gap > pause)
        for chunk, gap in zip(chunks, [*gaps, timedelta.max], strict=True)
    ]


# Tables

_VALUE_NAME = re.compile(r"value|data|byte|hex|数据|数值|uart|^[rt]xd?\b", re.IGNORECASE)
_TIME_NAME = re.compile(r"time|时间", re.IGNORECASE)
_UNIT = re.compile(r"[\[(_ ]([mµun]s)\b", re.IGNORECASE)
_PREFIXED = re.compile(r".*\(0x([0-9a-f]{2})\)|0x([0-9a-f]{1,2})", re.IGNORECASE)


def _direction(text: str) -> Direction | None:
    found = set(re.findall(r"(?i)(?<![a-z])[rt]x", text.lower()))
    if found:
        return None if len(found) > 1 else "RX" if "rx" in found else "TX"
    line = read_line(text)
    return line and line.direction


def _read_table(source: _Text) -> list[Chunk]:
    start = next((index for index, line in enumerate(source.lines) if not _SKIPPED.match(line)), None)
    if start is None or not (heading := source.lines[start]) or re.search(r"0x|\b[0-9A-F]{2}\b", heading):
        return []
    delimiter = max(",;\t", key=heading.count)
    reader = csv.reader(source.lines[start:], delimiter=delimiter, skipinitialspace=True)
    try:
        names = [name.strip() for name in next(reader)]
        columns = [at for at, name in enumerate(names) if _VALUE_NAME.search(name) and len(name) < 32]
        if not columns or (len(names) == 1 and not names[0].isalpha()):
            return []
        if not all(_direction(names[at]) for at in columns):  # unless each direction has its own
            columns = [next((at for at in columns if "hex" in names[at].lower()), columns[-1])]
        rows = [(start + reader.line_num - 1, row) for row in reader if "".join(row).strip()]
    except csv.Error:
        raise source.error(_UNKNOWN, start + reader.line_num - 1) from None
    source.sure = len(names) > 1
    cells = [row[at].strip() for _, row in rows for at in columns if at < len(row)]
    decimal = all(cell.isdigit() or not cell for cell in cells) and "hex" not in names[columns[0]].lower()
    if decimal and rows and not any(len(cell) == 3 for cell in cells):
        raise source.error(_BASE, rows[0][0])
    clock = next((at for at, name in enumerate(names) if _TIME_NAME.search(name)), None)
    unit = _UNIT.search(names[clock]) if clock is not None else None
    chunks = []
    for index, row in rows:
        try:
            time = None if clock is None else _cell_time(row[clock].strip(), unit and unit[1])
            others = (_direction(cell) for at, cell in enumerate(row) if at not in (*columns, clock))
            direction: Direction = "RX" if "RX" in others else "TX"
            chunks += [
                Chunk(_cell_bytes(row[at].strip(), decimal), _direction(names[at]) or direction, time)
                for at in columns
                if row[at].strip() or len(columns) == 1
            ]
        except (ValueError, IndexError, OverflowError, OSError):
            raise source.error(_UNKNOWN, index) from None
    return chunks


def _cell_time(cell: str, unit: str | None) -> datetime:
    if ":" not in cell:
        return after_start(float(cell.replace(",", ".")), unit)
    if not ((line := read_line(cell)) and line.time):
        raise ValueError(cell)
    return line.time


def _cell_bytes(cell: str, decimal: bool) -> bytes:
    if found := _PREFIXED.fullmatch(cell):
        return bytes([int(found[1] or found[2], 16)])
    if not cell:
        raise ValueError(cell)
    return bytes([int(cell)]) if decimal else bytes.fromhex(cell.lower().replace("0x", ""))
