"""Traffic kept in a file: raw bytes, hex text or a saved log, told apart by content."""

import re
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from ..errors import InputError
from ..i18n import tr
from ..textfile import decode_text, one_line
from .hextext import HexError, format_hex, parse_hex

# A download history is a .log too, so each reader must know the other's files.
HISTORY_TITLE = "dwin-da download history"

_SAMPLE_SIZE = 16384  # characters that decide what a file is
_ESC = "\x1b"

_LOG_START = re.compile(
    r"^[\ufeff \t]*(\d{4}-\d\d-\d\d)(?:\s{1,8}|T)(\d\d:\d\d:\d\d(?:[.,]\d{1,9})?)\s{1,8}([TR]X)\b",
    re.IGNORECASE | re.MULTILINE,
)
_FIRST_CONTENT = re.compile(r"^[^\S\n]*[^#\s]", re.MULTILINE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f]")
_COMMENT = re.compile(r"(?:#|//).*|/\*[\s\S]*?(?:\*/|\Z)")
_HEX_NOTATION = re.compile(
    r"[0\\]x[0-9a-f]|\b(?:[0-9a-f]{2}h?[ \t,;]+){2}[0-9a-f]{2}h?\b|\b[0-9a-f]{12}|\]\s*=\s*\{",
    re.IGNORECASE,
)
# A byte and then another, or then only ASCII: "25 度" is text for the screen.
_STARTS_WITH_BYTE = re.compile(r"\s*[0-9A-Fa-f]{2}\b(?:[ ,][0-9A-Fa-f]{2}\b|[\x00-\x7f]*\Z)")
_CONSOLE_COLOUR = re.compile(r"\x1b\[[0-9;]{0,20}m")  # in text captured from a console


@dataclass(frozen=True, slots=True)
class Chunk:
    data: bytes
    direction: Literal["TX", "RX"] = "TX"
    time: datetime | None = None
    ends_line: bool = True  # a pause follows on the wire


def format_log_line(time: datetime, direction: str, data: bytes, words: str) -> str:
    line = f"{time.isoformat(' ', 'milliseconds')[:23]} {direction} {format_hex(data)}"
    return f"{line}  # {one_line(words)}" if words else line


def _sample(text: str) -> str:
    """The start of the text, after any opening comments."""
    content = _FIRST_CONTENT.search(text)
    return text[content.start() : content.start() + _SAMPLE_SIZE] if content else ""


def is_log(text: str) -> bool:
    """One good line near the start is enough, so that a damaged log is still known for one."""
    sample = _sample(text)
    line = _LOG_START.search(sample)
    return line is not None and _ESC not in sample[: line.start()]


def _read_log_line(line: str) -> Chunk:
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
    return Chunk(data, "TX" if direction[0] in "Tt" else "RX", datetime.fromisoformat(f"{day} {clock}"))


def _read_log(text: str) -> list[Chunk]:
    chunks: list[Chunk] = []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.lstrip("\ufeff").strip()
        if not line or line[0] == "#":
            continue
        try:
            chunk = _read_log_line(line)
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


def _is_binary(text: str) -> bool:
    """Control bytes mean a raw stream, unless a stray one follows a good start in hex."""
    if _ESC in text:
        return True
    control = _CONTROL.search(text, 0, _SAMPLE_SIZE)
    if control is None:
        return False
    try:
        return sum(map(len, parse_hex(text[: control.start()].rstrip("0123456789ABCDEFabcdef")))) < 4
    except HexError:
        return True


def read_capture(data: bytes) -> list[Chunk]:
    text = _CONSOLE_COLOUR.sub("", decode_text(data, strict=False))
    if is_log(text):
        return _read_log(text)
    if HISTORY_TITLE in text[:200].lower():
        raise InputError(tr("This is a download history, not a communication log; import it under Pictures."))
    if not _is_binary(text):
        try:
            return [Chunk(item) for item in parse_hex(text)]
        except HexError:
            if _meant_as_hex(text):
                raise
    return [Chunk(data, ends_line=False)]
