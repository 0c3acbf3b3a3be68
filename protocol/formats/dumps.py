"""The rows of another tool's log, joined into chunks of traffic by their headings, offsets and times."""

import re
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import pairwise

from ..i18n import mark, tr
from .chunks import NO_DATE, Chunk
from .dump_lines import LONG_RUN, DumpLine

_MAX_REPEATED = 64 << 20  # bytes that the * lines of a dump may stand for
_SHORTEST_PAUSE = timedelta(milliseconds=1)
NARROWEST = 40  # columns at which a console may wrap its lines
_HEADING_WORDS = 4

UNKNOWN = mark("Line {line}: “{text}” is not understood as logged bytes; mend it or put # before it.")
_GAP = mark("Line {line}: the offset of “{text}” does not follow from the bytes before it.")


class Refusal(Exception):
    """Its arguments are a message and the index of a line."""


@dataclass(eq=False)
class Reading:
    chunks: list[Chunk] = field(default_factory=list)
    layout: list[str] = field(default_factory=list)  # in words
    doubt: Refusal | None = None  # why it stands only if the frames come out whole
    passed_over: int = 0  # lines
    is_wrapped: bool = False
    has_offsets: bool = False
    has_directions: bool = False

    @property
    def data(self) -> bytes:
        return b"".join(chunk.data for chunk in self.chunks)


@dataclass(slots=True)
class Row:
    line: DumpLine
    offset: str
    numbers: list[str]
    data: bytes


def distance(first: str, second: str, base: int) -> int | None:
    try:
        start, end = (int(word.lower().removeprefix("0x").rstrip(":h"), base) for word in (first, second))
    except ValueError:
        return None
    return end - start


def join_rows(source: list[str], rows: list[Row], is_judged: bool) -> Reading:
    """Lines that go on from a heading or an offset have no pause between them."""
    reading, numbered = Reading(), [row for row in rows if row.offset]
    steps = ((a, b, base) for a, b in pairwise(numbered) if a.offset[0] == "0" for base in (16, 8, 10))
    base = next(
        (base for a, b, base in steps if a.data and distance(a.offset, b.offset, base) == len(a.data)), 0
    )
    base = base or 16 * any(source[row.line.index].strip() == "*" for row in rows if numbered)
    if not base and len({row.offset for row in numbered}) > 1 and re.fullmatch("0{6,}", numbered[0].offset):
        raise Refusal(UNKNOWN, numbered[0].line.index)  # a dump, but not of bytes in this base
    reading.has_offsets = bool(base or (numbered and not distance("0", numbered[0].offset, 16)))
    if base and _swap_words(source, numbered):
        reading.layout.append(tr("words with the low byte first"))
    is_log = is_judged and any(
        len(row.numbers) >= LONG_RUN and (row.line.label or row.line.time or base) for row in rows
    )
    chunks, time, direction, before, repeats, spare = reading.chunks, None, None, None, False, _MAX_REPEATED
    for row, after in zip(rows, [*rows[1:], None], strict=True):
        line, text = row.line, source[row.line.index]
        if text.strip() == "*" and before and before.offset and after and after.offset:
            repeats = True
            continue
        opens = bool(line.time or line.direction)
        goes_on = bool((time or direction) and not opens and not line.label and before and before.data)
        if base and row.offset and before and before.offset and distance("0", row.offset, base) != 0:
            gap = (distance(before.offset, row.offset, base) or 0) - len(before.data)
            if repeats and 0 < gap <= spare and before.data and not gap % len(before.data):
                chunks[-1] = replace(chunks[-1], data=before.data * (gap // len(before.data) + 1))
                spare -= gap
            elif gap and line.direction == before.line.direction:
                raise Refusal(_GAP, line.index)
            goes_on = not gap or repeats
        elif not row.data:
            if opens and re.search(r"\bASCII\b", text, re.IGNORECASE):  # the text below it is no hex
                raise Refusal(UNKNOWN, line.index)
            lacks = (
                after
                and after.data
                and ((line.time and not after.line.time) or (line.direction and not after.line.direction))
            )
            if not (lacks and not line.numbers and len(re.findall(r"[^\W\d]{3,}", text)) <= _HEADING_WORDS):
                reading.passed_over += 1
                may_be_wrapped = line.numbers and not opens and len(source[line.index - 1]) >= NARROWEST
                reading.doubt = reading.doubt or (
                    None if is_log and not may_be_wrapped else Refusal(UNKNOWN, line.index)
                )
                continue
        if opens:
            is_headed = before and not before.data and not before.offset
            time, direction = (
                line.time or (time if is_headed else None),
                line.direction or (direction if is_headed else None),
            )
        if row.data:
            if goes_on and chunks:
                chunks[-1] = replace(chunks[-1], ends_line=False)
            chunks.append(Chunk(row.data, direction or "TX", time))
            reading.has_directions |= direction is not None
        before, repeats = row, False
    return reading


def _swap_words(source: list[str], rows: list[Row]) -> bool:
    """`hexdump` and `od -x` show words as a PC reads them, after an offset with no colon, and no text."""
    is_plain = all(
        len(row.offset) in (6, 7) and source[row.line.index].replace(" ", "").strip().isalnum()
        for row in rows
    )
    if not is_plain or rows[0].line.has_text or len(rows[0].data) <= len(rows[0].numbers):
        return False
    for row in rows:
        row.data = b"".join(bytes.fromhex(word.zfill(4))[::-1] for word in row.numbers)
    if not rows[-1].data and rows[-1].offset[-1] in "13579bdf":
        rows[-2].data = rows[-2].data[:-1]  # an odd length was padded
    return True


def with_pauses(chunks: list[Chunk]) -> list[Chunk]:
    """A clock with no date runs past midnight. Where a row is a byte, only the times can show a pause."""
    import statistics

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
