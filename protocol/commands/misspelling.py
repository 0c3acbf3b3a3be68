"""Telling from its bytes that a text was sent in another encoding than the one expected."""

import re
from contextlib import suppress

from .charsets import UNICODE, Charset

# The GBK of 模式 is valid UTF-8 too, so two-byte sequences count only as units, accents or whole words.
_UTF8_SIGNS = re.compile("[\u2000-\uffff°±µ²³]|[A-Za-z][À-ž]|[À-ž][A-Za-z]|[\u0391-\u045f]{4}")
_WORDS = re.compile(r"[A-Za-z0-9 .,:;%/()!?'=+_-]{3,}")
_WIDE_ASCII = re.compile(rb"(?:\0[ -~]){2,}")
_SWAPPED_ASCII = re.compile(rb"(?:[ -~]\0){2,}")
# Where the everyday characters of Chinese, Japanese and Korean end in each national encoding.
_EVERYDAY = {"gb2312": b"\xd7\xf9", "big5": b"\xc6\x7e", "shift_jis": b"\x98\x72", "euc_kr": b"\xc8\xfe"}


def _decoded(raw: bytes, codec: str) -> str:
    with suppress(UnicodeError):
        if (text := raw.decode(codec)) and "".join(text.split()).isprintable():
            return text
    return ""


def _is_everyday(text: str, *codecs: str) -> bool:
    def has(codec: str, char: str) -> bool:
        code = char.encode(codec, "ignore")
        return 0 < len(code) <= 2 and code <= _EVERYDAY[codec]

    return bool(text) and any(all(has(codec, char) for char in text) for codec in codecs)


def meant_text(data: bytes, expected: Charset) -> tuple[str, str] | None:
    """The encoding that `data` seems to be in and its text, if that is not `expected`."""
    raw = data.partition(b"\xff\xff")[0]
    narrow = raw.rstrip(b"\0")
    if expected is not UNICODE:
        if _WIDE_ASCII.fullmatch(narrow):
            return "UTF-16", narrow.decode("utf-16-be")
        text = "" if narrow.isascii() else _decoded(narrow.partition(b"\0")[0], "utf-8")
        return ("UTF-8", text) if _UTF8_SIGNS.search(text) else None
    wide = _decoded(narrow + bytes(len(narrow) % 2), "utf-16-be")
    if _SWAPPED_ASCII.fullmatch(narrow + b"\0"):
        return "UTF-16LE", narrow[::2].decode("ascii")
    if b"\0" in narrow or _is_everyday(wide, *_EVERYDAY):
        return None
    if text := _decoded(narrow, "utf-8"):
        if _WORDS.fullmatch(text):
            return "ASCII", text
        return ("UTF-8", text) if _UTF8_SIGNS.search(text) else None
    text = _decoded(narrow, "gb2312")
    return ("GBK", text) if len(narrow) > 3 and _is_everyday(text, "gb2312") else None
