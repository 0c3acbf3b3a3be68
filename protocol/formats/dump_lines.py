"""One line of another tool's log: an optional time, direction, label and offset, bytes, and a text column."""

import ast
import re
import warnings
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Literal

Direction = Literal["TX", "RX"]  # TX is always host to terminal
NO_DATE = datetime(2000, 1, 1)  # where times start that have no date

_SCREEN = r"(?:lcd|hmi|dwin|dgus|screen|display|terminal|屏幕?|终端)"
_END = r"(?![a-z])"
_LEAD = re.compile(
    rf"""\s*(?:
    (?:(?P<date>\d{{4}}[-/.年]\d\d?[-/.月]\d\d?日?|\d\d?[-/.]\d\d?[-/.]\d{{4}})[ T_]+)?
      (?P<clock>\d\d?:\d\d:\d\d(?:[.,]\d+|:\d{{3}})?)(?![:\d][0-9a-f])(?:Z|[-+]\d\d:?\d\d|\s?(?P<half>[AP]M)\b)?
    |(?P<seconds>\d+\.\d+|\d+(?=\s?[mµu]?s\b))(?![.\d])\s?(?P<unit>[mµu]?s\b)?
    |(?P<count>(?:len|length|size|count|from|to|长度)\s?[=:]\s?\d+(?!\w)|\d+\s?(?:bytes?|字节)|\d{{3,}}-\d+(?=\s))
    |(?P<RX>{_SCREEN}\s?(?:[-=]*>+|→)|(?:rxd?|recv|rcv|received?|receiving|read|in|reply|response){_END}|接?收到?|读取?)
    |(?P<TX>{_SCREEN}\s?(?:<+[-=]*|←)|(?:txd?|sen[dt]|sending|write|wrote|out|transmit){_END}|下?发送?|写入?)
    |(?P<right>[-=]+>+|>+|→)|(?P<left><+[-=]*|←)
    |(?P<offset>(?:0x)?[0-9a-f]{{3,16}}h?(?::|(?=\s|$))|\d\d?:(?=\s))
    |(?P<number>[(\[]\s*\d+\s*[)\]])
    |(?P<word>[^\W\d][-\w./]*?(?=[收发]|->|[^-\w./]|$))
    |(?P<mark>[^\w\s])
    )""",
    re.IGNORECASE | re.VERBOSE,
)
_BYTE = r"(?:0x[0-9a-f]{1,2}|[\\$]x?[0-9a-f]{2}|(?:[0-9a-f]{2})+h?|[0-9a-f])"
# Each alternative is used throughout a line. The possessive repeats keep a bad line from taking long.
_BYTES = re.compile(
    rf"""\s*(?:{_BYTE}(?!\w)(?:(?:[,;]?\s+(?:-\s+)?|[-,;:]|(?=\\)){_BYTE}(?!\w))*+,?
    |(?:[\[<{{](?:0x)?[0-9a-f]{{2}}[\]>}}]\s*)++
    |[\[{{(]\s*(?:['"]?0x[0-9a-f]{{1,2}}['"]?,?\s*)++[\]}})]
    |[\[{{("'](?:[0-9a-f]{{2}}[ ]?)++[\]}})"'])""",
    re.IGNORECASE | re.VERBOSE,
)
_DIGITS = re.compile(r"(0x)?([0-9a-f]+)", re.IGNORECASE)
_PYTHON = re.compile(r"""\s*(?:bytearray\(|bytes\()?(b'(?:[^'\\]|\\.)*'|b"(?:[^"\\]|\\.)*")\)?""")
_AFTER = re.compile(r"[\s□]*(?:(?:#|//).*|\((?:\d+ ?(?:bytes?|字节)|len=\d+)\))?", re.IGNORECASE)
_FRAMED = re.compile(r"\s*(?:\|(.*)\||>(.*)<|\[(.*)\]|\"(.*)\"|\((.*)\)|[|;] ?(.*)|(.*))")
_WORDLIKE = re.compile(r"(?=.{3}|[^\x00-\x7f])(?:.*[g-wyz]){2}|.*[^\x00-\x7f]", re.IGNORECASE)
_UNITS = {"ms": 1e-3, "us": 1e-6, "µs": 1e-6, "ns": 1e-9}
_MAX_LEAD = 40  # pieces before the bytes


@dataclass(slots=True)
class DumpLine:
    time: datetime | None = None
    direction: Direction | None = None
    offset: str = ""  # or a row number: only the next line can tell
    labelled: bool = False
    words: list[str] | None = None  # the bytes as they were written, if in hex
    data: bytes = b""
    has_text: bool = False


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


def _spells(text: str, data: bytes) -> bool:
    """Whether this is the text column of these bytes. Tools differ in what they show for the unprintable."""
    found = _FRAMED.fullmatch(text)
    assert found and found.lastindex
    wanted = "".join(chr(byte) for byte in data if 0x20 < byte < 0x7F and byte != 0x2E)
    for column in found[found.lastindex], text:
        column = column.replace(" ", "")
        if 0 < len(column) <= len(data) and "".join(c for c in column if c.isascii() and c != ".") == wanted:
            return True
    return False


def _joined(words: list[str], swap: bool = False) -> bytes:
    return b"".join(bytes.fromhex(word.zfill(2))[:: -1 if swap else 1] for word in words)


def _take_bytes(line: DumpLine, text: str, at: int) -> bool:
    if (found := _PYTHON.match(text, at)) and _AFTER.fullmatch(text, found.end()):
        with warnings.catch_warnings(action="error"):
            line.data = ast.literal_eval(found[1])
        return True
    if not (found := _BYTES.match(text, at)):
        return False
    pieces = list(_DIGITS.finditer(text, at, found.end()))
    words = [piece[2].zfill(2) if piece[1] else piece[2] for piece in pieces]
    # A text column may itself look like hex, so it is known by being the text of what stands before it.
    for count in range(len(words), 0, -1) if len(words) <= 64 else ():
        rest = text[found.end() if count == len(words) else pieces[count - 1].end() :]
        if rest.startswith(("  ", "\t")) or (rest and count == len(words)):
            for data in _joined(words[:count]), _joined(words[:count], swap=True):
                if _spells(rest, data):
                    line.words, line.data, line.has_text = words[:count], data, True
                    return True
    if _AFTER.fullmatch(text, found.end()):
        line.words, line.data = words, _joined(words)
    return line.words is not None


def has_lead(text: str) -> bool:
    found = _LEAD.match(text.lstrip("[("))
    return bool(found and (found["clock"] or found["TX"] or found["RX"]))


def read_line(text: str) -> DumpLine | None:
    """None if it is not understood. A line with no bytes may be the heading of those below."""
    try:
        return _read(text.rstrip())
    except (ValueError, SyntaxError, OverflowError, OSError, Warning):  # a time or an escape that is none
        return None


def _read(text: str) -> DumpLine | None:
    line, at, may_start = DumpLine(), 0, True
    arrow: Direction | None = None
    for _ in range(_MAX_LEAD):
        lead = _LEAD.match(text, at)
        kind = lead and {"half": "clock", "unit": "seconds"}.get(lead.lastgroup or "", lead.lastgroup)
        is_offset = (
            lead
            and kind == "offset"
            and not line.offset
            and _may_be_offset(lead[0].strip(), text[lead.end() :])
        )
        if lead and not (is_offset or kind in ("clock", "seconds", "count")) and _take_bytes(line, text, at):
            at = len(text) if may_start else -1
        if at in (-1, len(text)):
            line.direction = line.direction or arrow
            return None if at < 0 else line
        if lead is None:
            line.direction = line.direction or arrow
            return line if may_start and _take_bytes(line, text, at) else None
        piece, at, may_start = lead[0].strip(), lead.end(), True
        if kind == "clock":
            line.time = _clock(lead)
        elif kind == "seconds":
            line.time = line.time or after_start(float(lead["seconds"]), lead["unit"])
        elif kind in ("TX", "RX"):
            line.direction = line.direction or kind
        elif kind in ("right", "left"):
            arrow = "TX" if kind == "right" else "RX"
        elif is_offset:
            line.offset = piece
        elif kind == "offset" or (
            kind == "word" and re.fullmatch(r"(?i)[a-f][0-9a-f]?", piece) and text[at : at + 2] != " ("
        ):
            return None  # bytes with a slip among them
        elif kind in ("word", "number"):
            line.labelled, may_start = (
                True,
                kind == "number" or piece == lead[0] != text[:at] or bool(_WORDLIKE.match(piece)),
            )
        elif kind == "mark":
            may_start = piece in ":=|,;-#)]}◇◆▶◀"
    return None


def _may_be_offset(word: str, rest: str) -> bool:
    """Not the first group of bytes that are written in groups."""
    following = rest.split(maxsplit=1)[:1]
    if word.endswith(":") or len(word) % 2:
        return True
    digits = word.lower().removeprefix("0x")
    return (digits[0] == "0" or digits.isdigit()) and (not following or len(following[0]) < len(word))
