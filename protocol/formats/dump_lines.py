"""One line of another tool's log, in parts: a time, a direction, a label, and a run of numbers.

What the numbers mean is decided for the whole file, in `dumps`.
"""

import codecs
import re
import warnings
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import product

from .chunks import NO_DATE, Direction

LONG_RUN = 4  # numbers; so many are hardly part of a sentence

_CLOCK = re.compile(
    r"""(?:(?P<date>\d{4}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?[-/.]\d\d?[-/.]\d{4})[ T_]+|(?<![\w:]))
    (?P<clock>\d\d?:\d\d:\d\d(?:[.,]\d+|:\d{3})?)(?![:\d][0-9a-f])(?:Z|[-+]\d\d:?\d\d|\s?(?P<half>[AP]M)\b)?""",
    re.IGNORECASE | re.VERBOSE,
)
_SECONDS = re.compile(r"(?<![\w.])(\d+\.\d+(?![.\d])|\d+(?=\s?[mµu]?s\b))\s?([mµu]?s\b)?")
_COUNT = re.compile(r"(?:len|length|size|count|from|to|长度)\s?[=:]\s?\d+(?!\w)|\b\d+\s?(?:bytes?\b|字节)")
_MAY_COUNT = re.compile("[ylnsto长字]")  # a quick test for the above
_SCREEN = r"(?:lcd|hmi|dwin|dgus|screen|display|terminal|屏幕?|终端)\s?"
# Each is TX and then RX. An earlier one wins, so "Write Reply" is a reply.
_DIRECTIONS = [
    re.compile(rf"(?<![a-z])(?:({sent})|({received}))", re.IGNORECASE)
    for sent, received in (
        (rf"{_SCREEN}(?:<+[-=]*|←)", rf"{_SCREEN}(?:[-=]*>+|→)"),
        (
            "tx|sen[dt]|transmit|request|发|请求",
            "rx|re?cv|receiv|repl[yi]|respons|answer|got\\b|收|返回|应答|回复",
        ),
        (r"(?:writ(?:e|ing|ten)|wrote|out)\b|写", r"(?:read|in)\b|读"),
    )
] + [re.compile(r".*?(?:(>+|→)|(<+|←))[^<>←→]*$")]
_NUMBER = r"(?:(?:0x|\\x|\$)[0-9a-f]{1,16}|(?<![\w.])[0-9a-f]++h?)(?![^\W_]|\.\d)"
_SEPARATOR = r"""[,;]?\s++(?:-\s+)?|[-,;:|]|['"],?\s?['"]|[\]>}]\s?[\[<{]|(?=\\)"""
# The possessive repeat keeps a bad line from taking long.
_RUN = re.compile(rf"{_NUMBER}(?:(?:{_SEPARATOR}){_NUMBER})*+", re.IGNORECASE)
_NUMBERS = re.compile(_NUMBER, re.IGNORECASE)
_STRING = re.compile(r"""\bb(['"])((?:(?!\1)[^\\]|\\.)*)\1|"((?:[^"\\]*\\[0-7x])(?:[^"\\]|\\.)*)"(?!\.)""")
_OFFSET = re.compile(r"(?<![\w-])(?:0x)?([0-9a-f]{2,16})h?:\s*$", re.IGNORECASE)
_ONLY_MARKS = re.compile(r"[^\w\0-\x08]*?(?:(?:#|//).*)?")
_SLIP = re.compile(r"(?:^|[\s:])(?![rt]x|in)[0-9a-z][0-9a-z?]?\s+$|^\d\d? ~|[\0-\x08]", re.IGNORECASE)
_FRAMED = re.compile(r"\s*(?:\|(.*)\||>(.*)<|\[(.*)\]|\"(.*)\"|\((.*)\)|[|;] ?(.*)|(.*))")
_UNITS = {"ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}


@dataclass(slots=True)
class DumpLine:
    index: int  # in the text
    time: datetime | None = None
    direction: Direction | None = None
    label: str = ""  # all that stands before the numbers, with its digits and its direction made alike
    offset: str = ""  # if a colon or a text column shows the first number to be no byte
    numbers: list[str] = field(default_factory=list)  # as they were written
    is_string: bool = False  # the numbers are the characters of a string
    has_text: bool = False  # a column that spells the bytes
    has_words: bool = False  # they stand so close to the numbers that these may be part of a sentence
    has_slip: bool = False  # what stands next to the numbers looks like a mistyped one


def after_start(seconds: float, unit: str | None = None) -> datetime:
    seconds *= _UNITS.get((unit or "").lower(), 1)
    return datetime.fromtimestamp(seconds) if seconds > 1e9 else NO_DATE + timedelta(seconds=seconds)


def _clock(found: re.Match[str]) -> datetime:
    hour, minute, second, *rest = re.split(r"\D", found["clock"])
    hours = int(hour) % 12 + 12 * (found["half"][0] in "Pp") if found["half"] else int(hour)
    day = [int(part) for part in re.findall(r"\d+", found["date"] or "")]
    # Whether a day or a month comes first cannot be told, so such a date is left out.
    start = datetime(day[0], day[1], day[2]) if day and day[0] > 31 else NO_DATE
    fraction = int("".join(rest)[:6].ljust(6, "0"))
    return start.replace(hour=hours, minute=int(minute), second=int(second), microsecond=fraction)


@lru_cache(maxsize=256)  # most lines start alike, once their times are blanked
def direction_in(text: str) -> tuple[Direction | None, str]:
    """Also the text with every word for a direction made alike."""
    found = next(filter(None, (pattern.search(text) for pattern in _DIRECTIONS)), None)
    for pattern in _DIRECTIONS[:-1] if found else ():
        text = pattern.sub(">", text)
    return found and ("TX" if found[1] else "RX"), text.replace("<", ">")


@lru_cache(maxsize=4096)
def number_bytes(number: str, base: int = 16) -> bytes:
    """A prefix or a suffix wins over `base`. Raises ValueError if it is no byte, or in hex no whole bytes."""
    if len(number) == 10 and number.startswith("0b"):
        return bytes([int(number, 2)])
    digits = number.lower().removeprefix("0x").lstrip("\\x$").removesuffix("h")
    if base == 16 or len(digits) < len(number):
        return bytes.fromhex(digits.zfill(2))
    return bytes([int(digits, base)])


def _spells(text: str, numbers: list[str]) -> bool:
    """Whether this is the text column of these bytes. Tools differ in what they show for the unprintable."""
    found = _FRAMED.fullmatch(text)
    assert found and found.lastindex
    try:
        words = [*map(number_bytes, numbers)]
    except ValueError:
        return False
    for order in 1, -1:
        data = b"".join(word[::order] for word in words)
        wanted = "".join(chr(byte) for byte in data if 0x20 < byte < 0x7F and byte != 0x2E)
        for column in found[found.lastindex].replace(" ", ""), text.replace(" ", ""):
            if (
                0 < len(column) <= len(data)
                and "".join(c for c in column if c.isascii() and c != ".") == wanted
            ):
                numbers[:] = [word[::order].hex() for word in words]
                return True
    return False


def _take_text_column(line: DumpLine, text: str, run: re.Match[str]) -> bool:
    """A text column may itself look like hex, so it is known by being the text of what stands before it."""
    found = list(_NUMBERS.finditer(text, run.start(), run.end()))
    cuts = [count for count, each in enumerate(found, 1) if text.startswith(("  ", "\t"), each.end())]
    # The first number may be an offset, unless one with a colon stands before it.
    is_wide = (
        len(found) > 1 and len(found[0][0]) > len(found[1][0]) and not _OFFSET.search(text, 0, run.start())
    )
    for count, first in product([*cuts[:-4:-1], len(found)], (1, 0) if is_wide else (0,)):
        numbers = [each[0] for each in found[first:count]]
        if numbers and _spells(text[found[count - 1].end() :], numbers):
            line.numbers, line.offset, line.has_text = numbers, found[0][0] * first, True
            return True
    return False


def _take_numbers(line: DumpLine, text: str, masked: str) -> int:
    """The first run that nothing but marks follows, or else the longest. Returns where it starts."""
    longest: tuple[list[str], int, int] = [], len(text), len(text)
    for run in _RUN.finditer(masked):
        may_have_text = text.startswith((" ", "\t", "|"), run.end()) or "  " in run[0] or "\t" in run[0]
        if may_have_text and _take_text_column(line, text, run):
            return run.start()
        numbers = _NUMBERS.findall(run[0])
        if min(len(numbers), len(longest[0])) >= LONG_RUN and not re.search(
            "#|//", masked[longest[2] : run.start()]
        ):
            raise ValueError(text)  # one of the two would be lost
        if _ONLY_MARKS.fullmatch(masked, run.end()) and len(longest[0]) < max(len(numbers), LONG_RUN):
            line.numbers = numbers
            return run.start()
        longest = max(longest, (numbers, *run.span()), key=lambda each: len(each[0]))
    line.numbers, start, end = longest
    line.has_words = bool(line.numbers)
    line.has_slip = bool(
        re.match(r"\s*(?:\S{1,2}(?:\s|$)|[^#]*\b[0-9a-f]{2} [0-9a-f]{2}\b)", masked[end:], re.I)
    )
    return start


def _blank(found: re.Match[str]) -> str:
    return "~" * len(found[0])


def read_line(text: str, index: int = 0) -> DumpLine:
    """Raises ValueError for a time or an escape that is none."""
    line, text = DumpLine(index), text.rstrip()
    masked = _COUNT.sub(_blank, text) if _MAY_COUNT.search(text) else text
    string = _STRING.search(text) if "'" in text or '"' in text else None
    if (
        string := None
        if string and re.search(r"(?i)(?:\b[0-9a-f]{2} |\b[0-9a-f]{4} ){2}", text[: string.start()])
        else string
    ):
        with warnings.catch_warnings(action="ignore"):
            data = codecs.escape_decode((string[2] or string[3] or "").encode("ascii"))[0]
        line.numbers, line.is_string, line.has_words = [f"0x{byte:x}" for byte in data], True, not string[1]
        masked = masked[: string.start()]
    if clock := _CLOCK.search(masked) if ":" in masked else None:
        masked = masked.replace(clock[0], _blank(clock), 1)
    if seconds := _SECONDS.search(masked) if "." in masked or "s" in masked else None:
        masked = _SECONDS.sub(_blank, masked)
    lead = masked if string else masked[: _take_numbers(line, text, masked)]
    if clock and clock.start() < len(lead):
        line.time = _clock(clock)
    elif seconds and seconds.start() < len(lead):
        line.time = after_start(float(seconds[1]), seconds[2])
    lead = re.sub(r"^~+ ->", "", lead)  # Arduino's monitor puts this arrow after every time
    if offset := _OFFSET.search(lead):
        line.offset, lead = offset[1], lead[: offset.start()]
    line.direction, label = direction_in(
        lead.rstrip("<") if len(line.numbers) > 1 and ">" in text[len(lead) :] else lead
    )
    line.label = re.sub(r"[\d~\s]+|(?<=>)[a-z]+", "", label)
    line.has_slip |= bool(line.numbers and _SLIP.search(lead))
    return line
