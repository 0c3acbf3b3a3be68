"""Text as editors really save it, and text made safe for one line of a log or a message."""

import codecs
import re
import unicodedata
from collections.abc import Generator
from contextlib import contextmanager, suppress

from .errors import InputError
from .i18n import tr

# UTF-32 comes first: its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_DOS_END_OF_FILE = "\x1a"
_NUMBER = re.compile(r"([-+]?[0-9]{1,20})(?:[.,]00?)?|0x([0-9a-f]{1,16})|([0-9a-f]{1,16})h", re.IGNORECASE)

# Anything but Latin, Greek, Cyrillic, Hebrew and Arabic letters and the common signs.
_RARE_SIGN = re.compile("[^\0-\u017f\u0386-\u03ce\u0400-\u045f\u05d0-\u05ea\u0621-\u064a]")

# Controls, line breaks, the marks that reverse the reading order, and halves of a character.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff]")


def _western(data: bytes) -> str | None:
    """The text, if it is UTF-8 but for lines that look like a Western code page: accents among ASCII."""
    lines = []
    for line in data.removeprefix(codecs.BOM_UTF8).splitlines(keepends=True):
        try:
            lines.append(line.decode("utf-8"))
        except UnicodeDecodeError:
            lines.append(line.decode("cp1252", "replace"))
            if re.search("[^\0-\x7f]{4}|([^\0-\x7f])\\1\\1|^[^\0-\x7f]{3}$|\ufffd", lines[-1]):
                return None
    return None if b"\0" in data else "".join(lines)


def _is_western(gbk: str) -> bool:
    """An accent and the next letter can pass for a rare ideograph, but then it follows an ASCII letter."""
    common = len(gbk.encode("gb2312", "ignore")) != len(gbk.encode("ascii", "ignore"))
    return not common and not re.search("(?<![A-Za-z])[^\0-\x7f]", gbk)


def _passes_for_utf8(data: bytes) -> bool:
    """A few words in GBK, such as 状态, can be valid UTF-8 too. They then read as signs that nobody types."""
    with suppress(UnicodeError):
        if not data.isascii() and data.decode("gb2312") and max(text := data.decode("utf-8")) < "\u0800":
            return _RARE_SIGN.search(text) is not None
    return False


def _encodings(data: bytes) -> tuple[str, ...]:
    """The encodings worth trying, likeliest first."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return (encoding,)
    # Our formats are mostly ASCII, so in UTF-16 they have a zero in every second byte.
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > max(2 * min(even, odd), len(head) // 16):
        return ("utf-16-le" if odd > even else "utf-16-be",)
    if _passes_for_utf8(data):
        return ("gb18030",)
    return ("utf-8", "gb18030")  # GB18030 includes GBK


def exact_encoding(data: bytes) -> str:
    """An encoding in which this text can be read, changed and written again with no other byte changed."""
    for encoding in _encodings(data):
        if encoding in ("utf-16", "utf-32"):  # these would drop the mark, and write their own
            encoding += "-le" if data.startswith(codecs.BOM_UTF16_LE) else "-be"
        with suppress(UnicodeError):
            if data.decode(encoding).encode(encoding) == data:
                return encoding
    return "latin-1"


def _tidy(text: str) -> str:
    text = text.lstrip("\ufeff").removesuffix(_DOS_END_OF_FILE)
    if "\r" in text:
        # CR CR LF is what CR LF becomes when Windows converts it a second time.
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def decode_text(data: bytes, strict: bool = True) -> str:
    """The text of a file, with \\n for line ends. Unless `strict`, what is not text is kept as junk."""
    encodings = _encodings(data)
    for encoding in encodings:
        try:
            text = data.decode(encoding)
        except UnicodeDecodeError:
            continue
        if strict and encoding == "gb18030" and _is_western(text):
            text = _western(data) or text
        if not (strict and "\0" in text):
            return _tidy(text)
    if strict and encodings[0] == "utf-8" and (text := _western(data)):
        return _tidy(text)
    if strict:
        raise InputError(tr("The file is not text in UTF-8, UTF-16 or GBK; save it again as UTF-8."))
    return _tidy(data.decode(encodings[0], "replace"))


def parse_number(text: str) -> int | None:
    """`26`, `0x1A` or `1AH`, in ordinary or full-width characters; or a spreadsheet's `26.00`."""
    found = _NUMBER.fullmatch(unicodedata.normalize("NFKC", text).strip())
    return None if found is None else int(found[1]) if found[1] else int(found[2] or found[3], 16)


def one_line(text: str) -> str:
    """`text` with its control characters and line breaks written as escapes."""
    if text.isprintable():
        return text
    return _UNSAFE.sub(lambda found: found[0].encode("unicode_escape").decode("ascii"), text)


@contextmanager
def naming(file: object) -> Generator[None]:
    """Put a file's name or path, if it has one, before the message of any InputError about its contents."""
    try:
        yield
    except InputError as error:
        error.args = (f"{one_line(str(file))}: {error}" if file else str(error),)
        raise
