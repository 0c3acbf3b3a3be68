"""Traffic kept in a file: raw bytes, hex text, or our log or another tool's, told apart by content."""

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from ..errors import InputError
from ..i18n import tr
from ..log_events import parse_event
from ..textfile import decode_text, one_line
from .chunks import Chunk, FoldMark
from .dump_readings import DumpError, Judge, read_dump, starts_with_offsets
from .hextext import HexError, format_hex, parse_hex, plain_text

# A download history is a .log too, so each reader must know the other's files.
HISTORY_TITLE = "dwin-da download history"
# Comments round the lines of one job. The first is followed by its title.
FOLD_START, FOLD_END = "#[ ", "#]"

_SAMPLE_SIZE = 16384  # characters that decide what a file is
_ESC = "\x1b"

_LOG_START = re.compile(
    r"^[\ufeff \t]*(\d{4}-\d\d-\d\d)(?:\s{1,8}|T)(\d\d:\d\d:\d\d(?:[.,]\d{1,9})?)\s{1,8}([TR]X)\b",
    re.IGNORECASE | re.MULTILINE,
)
# Events are written as comments, so that a reader that knows only traffic still opens the log.
_EVENT_LINE = re.compile(
    r"^#: (\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{3}) ((?:START|PRESS|RELEASE|END)\b[^#\n]*)", re.MULTILINE
)
_FIRST_CONTENT = re.compile(r"^[^\S\n]*[^#\s]", re.MULTILINE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f]")
_COMMENT = re.compile(r"(?:#|//).*|/\*[\s\S]*?(?:\*/|\Z)")
_HEX_NOTATION = re.compile(
    r"[0\\]x[0-9a-f]|\b(?:[0-9a-f]{2}h?[ \t,;]+){2}[0-9a-f]{2}h?\b|\b[0-9a-f]{12}|\]\s*=\s*\{",
    re.IGNORECASE,
)
# Bytes as other tools log them: one a line, in decimal, as Python's bytes or as octal escapes.
_LOG_NOTATION = re.compile(
    r"(?:[:>,] ?[0-9a-f]{2},*\n.{0,40}){4}|(?:\b\d{1,3}[, ]+){6}|\bb['\"]|(?:\\[0-3][0-7]{2}.{0,9}){2}",
    re.IGNORECASE,
)
# A byte and then another, or then only ASCII: "25 度" is text for the screen.
_STARTS_WITH_BYTE = re.compile(r"\s*[0-9A-Fa-f]{2}\b(?:[ ,][0-9A-Fa-f]{2}\b|[\x00-\x7f]*\Z)")
_CONSOLE_COLOUR = re.compile(r"\x1b\[[0-9;]{0,20}m")  # in text captured from a console


@dataclass(frozen=True)
class Capture:
    chunks: list[Chunk]
    layout: str = ""  # in words, unless it is one of our own
    as_text: InputError | None = (
        None  # why it was not read as a log, if it is text that was taken as raw bytes
    )
    marked: bool = False  # whether the file says which way its bytes went


def format_log_line(time: datetime, direction: str, data: bytes, words: str) -> str:
    line = f"{time.isoformat(' ', 'milliseconds')[:23]} {direction} {format_hex(data)}"
    return f"{line}  # {one_line(words)}" if words else line


def format_event_line(time: datetime, event: str, words: str) -> str:
    """`event` is the text of a `LogEvent`."""
    return f"#: {time.isoformat(' ', 'milliseconds')[:23]} {event}  # {one_line(words)}"


def _sample(text: str) -> str:
    """The start of the text, after any opening comments."""
    content = _FIRST_CONTENT.search(text)
    return text[content.start() : content.start() + _SAMPLE_SIZE] if content else ""


def is_log(text: str) -> bool:
    """One good line near the start is enough, so that a damaged log is still known for one."""
    sample = _sample(text)
    if not sample:
        return _EVENT_LINE.search(text) is not None  # a run with touches and no traffic
    line = _LOG_START.search(sample)
    return line is not None and _ESC not in sample[: line.start()]


def _read_log_line(line: str, fold: FoldMark | None) -> Chunk:
    start = _LOG_START.match(line)
    if start is None:
        raise ValueError(line)
    day, clock, direction = start.groups()
    digits, comment, _ = line[start.end() :].partition("#")
    try:
        data = bytes.fromhex(digits)
    except ValueError:
        data = b"".join(parse_hex(digits))
    if not data and not comment:
        raise ValueError(line)
    time = datetime.fromisoformat(f"{day} {clock}")
    return Chunk(data, "TX" if direction[0] in "Tt" else "RX", time, fold=fold)


def _read_event_line(line: re.Match[str], number: int, fold: FoldMark | None) -> Chunk:
    try:
        return Chunk(b"", "RX", datetime.fromisoformat(line[1]), False, parse_event(line[2]), fold)
    except ValueError:
        problem = tr("Line {line} of the log is a damaged touch or time mark; mend it or put # before it.")
        raise InputError(problem.format(line=number)) from None


def _read_log(text: str) -> list[Chunk]:
    chunks: list[Chunk] = []
    fold = None
    for number, line in enumerate(text.split("\n"), 1):
        line = line.lstrip("\ufeff").strip()
        if not line or line[0] == "#":
            if event := _EVENT_LINE.match(line):
                chunks.append(_read_event_line(event, number, fold))
            elif line.startswith((FOLD_START, FOLD_END)):
                fold = FoldMark(line.removeprefix(FOLD_START)) if line.startswith(FOLD_START) else None
            continue
        try:
            chunk = _read_log_line(line, fold)
        except ValueError:
            raise InputError(
                tr(
                    "Line {line} of the log is not a date, a time, TX or RX and hex bytes; "
                    "mend it or put # before it.",
                    line=number,
                )
            ) from None
        if chunk.data:
            chunks.append(chunk)
    return chunks


def _meant_as_hex(text: str) -> bool:
    """Whether text that does not parse is hex with a slip in it, rather than words for the screen."""
    sample = _COMMENT.sub("", _sample(text))
    if _HEX_NOTATION.search(sample) or _STARTS_WITH_BYTE.match(sample):
        return True
    # Counted in bytes, so that a few Chinese characters outweigh the number beside them.
    signs = "".join(sign for sign in sample if sign.isalnum() or sign == "\ufffd").encode()
    digits = len(signs) - len(signs.translate(None, b"0123456789ABCDEFabcdef"))
    return digits > 0.6 * len(signs)


def _is_binary(text: str, allow_strays: bool) -> bool:
    """Control bytes mean a raw stream, unless they are strays in a log or follow a good start in hex."""
    if _ESC in text:
        return True
    control = _CONTROL.search(text, 0, _SAMPLE_SIZE)
    if control is None:
        return False
    sample = text[:_SAMPLE_SIZE]
    few = "\ufffd" not in sample and len(_CONTROL.findall(sample)) * 20 < len(sample)
    logged = _HEX_NOTATION.search(sample) or _LOG_NOTATION.search(sample)
    if allow_strays and few and "\n" in sample[: control.start()] and logged:
        return False
    try:
        return sum(map(len, parse_hex(text[: control.start()].rstrip("0123456789ABCDEFabcdef")))) < 4
    except HexError:
        return True


def _only_looks_like_hex(text: str, as_hex: Capture, judge: Judge) -> Capture | None:
    """A count of milliseconds before each line is valid hex too, and so are binary digits."""
    good, total = judge(as_hex.chunks)
    if good == total or len(as_hex.chunks) < 2:  # one row proves nothing
        return None
    with suppress(DumpError):
        start = _sample(text).rpartition("\n")[0] if len(text) > _SAMPLE_SIZE else text
        chunks, layout = read_dump(start, judge)
        better, out_of = judge(chunks)
        if better * total > good * out_of and tr("offsets") not in layout:
            chunks, layout = read_dump(text, judge)
            return Capture(chunks, ", ".join(layout), marked=tr("directions") in layout)
    return None


def _read_text(text: str, judge: Judge | None, pasted: bool = False) -> Capture:
    text, slip = plain_text(text), None
    if not starts_with_offsets(text, allow_clock=not pasted):
        try:
            as_hex = Capture([Chunk(item) for item in parse_hex(text)])
            return (judge and _only_looks_like_hex(text, as_hex, judge)) or as_hex
        except HexError as error:
            if "\ufffd" in text and not (_HEX_NOTATION.search(text) or _LOG_NOTATION.search(_sample(text))):
                raise  # raw bytes, in which something could pass for a label and a number
            slip = error
    try:
        chunks, layout = read_dump(text, judge, lone_digits=not pasted)
    except DumpError as error:
        raise (error if error.sure or error.likely or slip is None else slip) from None
    return Capture(chunks, ", ".join(layout), marked=tr("directions") in layout)


def open_pasted(text: str) -> Capture:
    """Typed or pasted text. Each byte needs two digits."""
    return _read_text(text, None, pasted=True)


def read_pasted(text: str) -> list[bytes]:
    """What is to be sent, with a pause after each item."""
    items = [bytearray()]
    for chunk in open_pasted(text).chunks:
        if chunk.direction == "TX":
            items[-1] += chunk.data
            items += [bytearray()] * chunk.ends_line
    return [bytes(item) for item in items if item]


def _is_hex_text(text: str) -> bool:
    try:
        parse_hex(text)
    except HexError:
        return False
    return True


def open_capture(data: bytes, prints_text: bool = False, judge: Judge | None = None) -> Capture:
    """If the terminal `prints_text`, words such as `Temperature 25` are text, not a label and a byte."""
    text = _CONSOLE_COLOUR.sub("", decode_text(data, strict=False))
    if is_log(text):
        try:
            return Capture(_read_log(text), marked=True)
        except InputError:
            if _EVENT_LINE.search(text):
                raise
            with suppress(HexError):  # another tool's, which starts its lines as ours does
                return _read_text(text, None, pasted=True)
            raise
    if HISTORY_TITLE in text[:200].lower():
        raise InputError(tr("This is a download history, not a communication log; import it under Pictures."))
    raw = [Chunk(data, ends_line=False)]
    if _is_binary(text, allow_strays=not prints_text):
        return Capture(raw)
    if prints_text and not _meant_as_hex(text) and not _is_hex_text(text):
        return Capture(raw, "" if "\ufffd" in text else tr("plain text"))
    try:
        return _read_text(text, judge)
    except HexError as error:
        is_dump = isinstance(error, DumpError) and error.sure
        if is_dump or _meant_as_hex(text) or _LOG_NOTATION.search(_COMMENT.sub("", _sample(text))):
            raise
        return Capture(raw) if "\ufffd" in text else Capture(raw, tr("plain text"), error)


def read_capture(data: bytes, prints_text: bool = False, judge: Judge | None = None) -> list[Chunk]:
    return open_capture(data, prints_text, judge).chunks
