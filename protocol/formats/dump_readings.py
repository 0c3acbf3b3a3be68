"""Another tool's log can be read in several ways. The one that gives whole frames is taken."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise, product

from ..i18n import mark, tr
from ..textfile import one_line
from .chunks import Chunk
from .dump_lines import LONG_RUN, DumpLine, number_bytes, read_line
from .dump_tables import read_table
from .dumps import NARROWEST, UNKNOWN, Reading, Refusal, Row, distance, join_rows, with_pauses
from .hextext import HexError

# Comments, rules, a dump's ruler, PuTTY's heading, and what pyserial's spy says of the control lines.
_SKIPPED = re.compile(
    r"\s*(?:$|#|//|[-=_]{2,}\s*$|=~=~|[\d.]+ (?:Q-[RT]X|RTS|DTR|CTS|DSR|RI|CD|BRK)\b)"
    r"|(?:\s{4,}|Offset\S*\s+)00 01 02 03 04 05 06 07\s+08 09 0A 0B 0C 0D 0E 0F\b"
)
_GOES_ON = re.compile(r"[^\w\[{]*[0-9a-fxh]*(?:[^\w\[{]|$)", re.IGNORECASE)
_PAIRS = re.compile(r"(?:[0-9a-fA-F]{2}(?: |$))*+")
_BASES = {16: mark("hex bytes"), 10: mark("decimal bytes"), 8: mark("octal bytes"), 2: mark("binary bytes")}
_DUMP_ROW_SIZES = (8, 16, 32, 64)  # bytes
_ENOUGH = 0.6  # the share of the bytes that must lie in whole frames

_LONE = mark("Line {line}: “{text}” has a byte with one digit; write two for each byte.")
_BASE = mark("Line {line}: “{text}” could be decimal or hex; export the values in hex with 0x.")


# Of the first bytes of some traffic: how many lie in whole frames, and how many were looked at.
Judge = Callable[[Sequence[Chunk]], tuple[float, int]]


class DumpError(HexError):
    sure = False  # other lines show the text to be a log of this sort
    likely = False  # the line starts as those of such a log do


def read_dump(
    text: str, judge: Judge | None = None, lone_digits: bool = True
) -> tuple[list[Chunk], list[str]]:
    """The traffic, and in words how it was read. With no `judge`, only a reading without doubt is taken."""
    lines, is_table = _lines(source := text.split("\n"))
    try:
        best = _choose(_readings(source, lines, is_table, judge, lone_digits), judge)
    except Refusal as refusal:
        message, index = refusal.args
        shown = one_line(source[index].strip()[:40] + "…" * (len(source[index].strip()) > 40))
        error = DumpError(tr(message, line=index + 1, text=shown), sum(map(len, source[:index])) + index)
        marked = [each for each in lines if each.time or each.direction or each.offset or each.is_string]
        others = (each for each in marked if each.numbers and not each.has_words and each.index != index)
        error.sure = "\ufffd" not in text and any(others)
        has_labels = any(each.label for each in lines[:index])
        error.likely = is_table or has_labels or any(each.index <= index for each in marked)
        raise error from None
    passed = [tr("{count} {count:line|lines} passed over", count=best.passed_over)] * bool(best.passed_over)
    return with_pauses(best.chunks), [tr("a table with a heading")] * is_table + best.layout + passed


def _choose(readings: Iterator[Reading | Refusal], judge: Judge | None) -> Reading:
    """They come with the plainest first, which also wins a tie unless it is in doubt."""
    scores: dict[Reading, float] = {}
    refusal, is_perfect = None, False
    for reading in readings:
        if isinstance(reading, Refusal):
            refusal = refusal or reading
            continue
        good, total = judge(reading.chunks) if judge else (0, 0)
        if reading.doubt is None and good == total:
            return reading
        refusal, is_perfect = refusal or reading.doubt, is_perfect or good == total
        if total and (good >= _ENOUGH * total or reading.doubt is None):
            scores[reading] = good - (total - good) + (reading.doubt is None) / 2
    if not scores:
        raise refusal or Refusal(UNKNOWN, 0)
    best = max(scores, key=scores.__getitem__)
    for other, score in scores.items():
        # Where neither comes out whole, a broken line may be the log's fault or the traffic's.
        is_close = score == scores[best] or (other.is_wrapped != best.is_wrapped and not is_perfect)
        if is_close and other.data != best.data:
            problem = tr(
                "The log fits two readings equally well: {first}; or {second}. Save it again in hex."
            )
            error = DumpError(problem.format(first=", ".join(best.layout), second=", ".join(other.layout)))
            error.sure = True
            raise error
    return best


def _lines(source: Sequence[str]) -> tuple[list[DumpLine], bool]:
    lines, wanted = [], [index for index, text in enumerate(source) if not _SKIPPED.match(text)]
    if wanted and (rows := list(read_table(source, wanted[0]))):
        return rows, True
    for index in wanted:
        try:
            lines.append(read_line(source[index], index))
        except (ValueError, OverflowError, OSError):
            lines.append(DumpLine(index, direction="TX", has_slip=True))
    width = len(lines[-2].offset) if len(lines) > 1 else 0
    if width > 3 and [*map(len, lines[-1].numbers)] == [width]:
        lines[-1].offset = lines[-1].numbers.pop()  # a dump ends with its length
    return lines, False


def _unwrapped(source: list[str], lines: list[DumpLine]) -> list[str]:
    """A line that fills the console goes on in the next, unless that starts as a log's line does."""
    width, joined, first = max(NARROWEST, *map(len, source)), list(source), 0
    opening = {line.index for line in lines if line.time or line.direction}
    for index, (before, text) in enumerate(pairwise(source), 1):
        is_full = len(before) == width and not before.endswith(tuple(".)]}"))
        if is_full and index not in opening and _GOES_ON.match(text):
            joined[first], joined[index] = joined[first] + text, ""
        else:
            first = index
    return joined


def _readings(
    source: list[str], lines: list[DumpLine], is_table: bool, judge: Judge | None, lone_digits: bool
) -> Iterator[Reading | Refusal]:
    for is_wrapped in (False, True) if judge and not is_table else (False,):
        if is_wrapped:
            if (joined := _unwrapped(source, lines)) == source:
                return
            source, lines = joined, _lines(joined)[0]
        for (led, lead_is_sure), base in product(_leading_numbers(source, lines), _BASES):
            try:
                rows = _without_chatter([_row(line, line.label in led, base) for line in lines], judge)
                reading = join_rows(source, rows, judge is not None)
                _describe(reading, [row for row in rows if row.data], base, is_table, lone_digits)
                reading.layout += [tr("wrapped lines")] * is_wrapped
                reading.is_wrapped = is_wrapped
                if is_wrapped or not lead_is_sure:
                    reading.doubt = reading.doubt or Refusal(UNKNOWN, lines[0].index)
                yield reading
            except Refusal as refusal:
                yield refusal


def _leading_numbers(source: list[str], lines: list[DumpLine]) -> list[tuple[set[str], bool]]:
    """The ways to read each run's first number: the labels under which it is no byte, and if that is sure.

    It must look like an offset, a clock or a count. Otherwise it may be the very fault that the user seeks.
    """
    runs = [each for each in lines if len(each.numbers) > 1 and not (each.has_text or each.is_string)]
    long_runs = [each for each in runs if len(each.numbers) > LONG_RUN]
    if not (runs := long_runs or [each for each in runs if not each.has_words]):
        return [(set(), True)]
    firsts, labels = [each.numbers[0].lower() for each in runs], {each.label for each in runs}
    is_wide = all(len(each.numbers[0]) > max(len(each.numbers[1]), 2) for each in runs)
    is_marked = any(each.label or each.time or len(each.numbers[0]) % 2 for each in runs)
    is_number = all(first.isdigit() or first[0] == "0" for first in firsts)
    size = len(runs[0].numbers) - 1
    follows = len(runs) > 1 and any(distance(firsts[0], firsts[1], base) == size for base in (16, 8, 10))
    if is_wide and is_number and (is_marked or follows or starts_with_offsets("\n".join(source[:99]), True)):
        return [(labels, True), (set(), False)]
    rises = (
        all(map(str.isdigit, firsts))
        and sorted(firsts, key=lambda each: each.zfill(20)) == firsts
        and len(set(firsts)) > 1
    )
    counts = all(
        a.zfill(2) in (f"{len(b.numbers) - 1:02}", f"{len(b.numbers) - 1:02x}")
        for a, b in zip(firsts, runs, strict=True)
    )
    is_word = all(first.isalpha() and len(first) != 2 for first in firsts)  # such as D or feed
    return [(set(), True), *[(labels, False)] * (rises or counts or is_word)]


def _row(line: DumpLine, is_led: bool, base: int) -> Row:
    offset, numbers = line.offset, line.numbers
    is_sentence = line.has_words and not line.has_slip and len(numbers) < LONG_RUN
    if is_led and numbers and not (offset or line.has_text or line.is_string or is_sentence):
        offset, *numbers = numbers
    try:
        if base == 16 and _PAIRS.fullmatch(
            digits := " ".join(numbers)
        ):  # nearly every line, and much quicker
            return Row(line, offset, numbers, bytes.fromhex(digits))
        return Row(line, offset, numbers, b"".join(number_bytes(each, base) for each in numbers))
    except ValueError:
        is_bare = not (line.label or line.has_words or line.time)
        if is_bare or len(numbers) >= (2 if line.direction else LONG_RUN):
            raise Refusal(UNKNOWN, line.index) from None
        return Row(line, "", [], b"")


def _without_chatter(rows: list[Row], judge: Judge | None) -> list[Row]:
    """Numbers in the firmware's own messages are no bytes. They stand among words, or make no frame."""
    groups: dict[str, list[Row]] = defaultdict(list)
    for row in rows:
        if len(row.numbers) >= LONG_RUN or (row.data and not row.line.has_words):
            groups[row.line.label].append(row)
    main = max(groups.values(), key=lambda group: sum(len(row.data) for row in group), default=[])

    def score(*chosen: list[Row]) -> float:
        some = sorted((row for group in chosen for row in group[:300]), key=lambda row: row.line.index)
        good, total = (
            judge([Chunk(row.data, row.line.direction or "TX") for row in some]) if judge else (0, 0)
        )
        return good - (total - good)

    own = score(main) if len(groups) > 1 else 0
    for label, group in list(groups.items()) if own > 0 else ():
        is_traffic = group is main or any(
            len(row.numbers) >= LONG_RUN and (row.line.direction or not label) for row in group
        )
        if not (is_traffic or score(group) > 0 or (not label and score(main, group) >= own)):
            del groups[label]
    kept = {row.line.index for group in groups.values() for row in group}
    for row in rows:
        is_whole = judge and row.data and score([row]) == len(row.data) if row.line.has_slip else True
        if not is_whole and (row.line.label in groups or row.line.direction or not groups):
            raise Refusal(UNKNOWN, row.line.index)
    return [row if row.line.index in kept or not row.data else Row(row.line, "", [], b"") for row in rows]


def _describe(reading: Reading, rows: list[Row], base: int, is_table: bool, lone_digits: bool) -> None:
    """Say what the layout has, and whether the way that its numbers are written leaves a doubt."""
    # Each different number without a prefix, with the first line that has it.
    firsts = {each: row.line.index for row in reversed(rows) for each in row.numbers}
    bare = sorted(
        (index, each) for each, index in firsts.items() if each.isalnum() and "x" not in each.lower()
    )
    lone = [(index, each) for index, each in bare if len(each) == 1 and base == 16]
    only_digits = bool(bare) and all(each.isdigit() for _, each in bare)
    # Arduino prints no leading zeros. If other bytes have them, a single digit is a slip.
    if lone and not (lone_digits and not any(each[0] == "0" and len(each) == 2 for _, each in bare)):
        raise Refusal(_LONE, lone[0][0])
    if not rows or (base != 16 and not only_digits):
        raise Refusal(UNKNOWN, rows[0].line.index if rows else 0)
    if lone and (
        only_digits
        or (lone[0][1] != "0" and sum(len(each) == 1 for row in rows for each in row.numbers) == 1)
    ):
        reading.doubt = reading.doubt or Refusal(_LONE, lone[0][0])
    elif (
        only_digits
        and (base != 16 or is_table or (rows[0].offset and not reading.has_offsets))
        and not (is_table and base == 10 and any(len(each) == 3 for _, each in bare))
    ):
        reading.doubt = reading.doubt or Refusal(_BASE, bare[0][0])
    elif wordy := [row for row in rows if row.line.has_words]:
        reading.doubt = reading.doubt or Refusal(UNKNOWN, wordy[0].line.index)
    is_binary = re.fullmatch("0b[01]{8}", rows[0].numbers[0])
    found = (
        (any(chunk.time for chunk in reading.chunks), tr("times")),
        (reading.has_directions, tr("directions")),
        (
            any(row.offset for row in rows),
            tr("offsets") if reading.has_offsets else tr("a number before each line"),
        ),
        (any(re.search(r"\w", row.line.label) for row in rows), tr("labels")),
        (True, tr("strings") if rows[0].line.is_string else tr(_BASES[2 if is_binary else base])),
        (lone, tr("no leading zeros")),
        (any(row.line.has_text for row in rows), tr("a text column")),
    )
    reading.layout = [words for present, words in found if present] + reading.layout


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
    follows = any(distance(first[0], first[1], base) == size for base in (16, 8, 10))
    return follows and (size in _DUMP_ROW_SIZES or ends_with_length)
