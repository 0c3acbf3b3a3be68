"""How text is spelled on the wire, and the mistakes firmware makes with it."""

import re
from dataclasses import dataclass

from ..errors import InputError
from ..i18n import tr


class Chars(str):
    """Decoded text that remembers its bytes, because a terminal finds glyphs by the bytes."""

    raw: bytes

    def __new__(cls, text: str, raw: bytes = b"") -> "Chars":
        self = super().__new__(cls, text)
        self.raw = raw
        return self


@dataclass(frozen=True)
class Charset:
    name: str
    codec: str
    pattern: re.Pattern[bytes]  # one character

    def encode_char(self, char: str) -> bytes:
        """Raises UnicodeError if the set lacks the character."""
        return char.encode(self.codec)

    def decode_char(self, code: bytes) -> str:
        """U+FFFD for a code that is no character."""
        char = code.decode(self.codec, "replace")
        return char if len(char) == 1 else "\ufffd"

    def encode(self, text: str) -> bytes:
        codes = []
        for char in text:
            try:
                code = self.encode_char(char)
                if self.split(code) != [code]:
                    raise UnicodeError(char)
            except UnicodeError:
                raise InputError(
                    tr(
                        "{charset} has no character “{char}” (U+{point:04X}); "
                        "remove it or choose another font.",
                        charset=self.name,
                        char=char if char.isprintable() else "?",
                        point=ord(char),
                    )
                ) from None
            codes.append(code)
        return b"".join(codes)

    def split(self, raw: bytes) -> list[bytes]:
        """The bytes of each character. A half character at the end comes alone."""
        return self.pattern.findall(raw)

    def decode(self, raw: bytes) -> Chars:
        if raw.isascii() and self.pattern is not TWO_BYTES:
            return Chars(raw.decode("ascii"), raw)
        return Chars("".join(map(self.decode_char, self.split(raw))), raw)

    def decode_escaped(self, raw: bytes) -> str:
        """Bytes that are no character are written as \\xCD, so that none is lost."""
        text = self.decode(raw)
        if "\ufffd" not in text or self.pattern is TWO_BYTES:
            return str(text)
        return "".join(
            "".join(f"\\x{byte:02X}" if byte >= 0x80 else chr(byte) for byte in code)
            if char == "\ufffd"
            else char
            for char, code in zip(text, self.split(raw), strict=True)
        )

    def encode_escaped(self, text: str) -> bytes:
        """The reverse of `decode_escaped`."""
        parts = [text] if self.pattern is TWO_BYTES else re.split(r"\\x([89A-Fa-f][0-9A-Fa-f])", text)
        return b"".join(bytes.fromhex(part) if at % 2 else self.encode(part) for at, part in enumerate(parts))

    def remarks(self, text: Chars) -> list[str]:
        """What looks like a mistake in text that was received."""
        if text.isascii():
            return []
        if self.pattern is not TWO_BYTES and (meant := _as_utf8(text.raw)):
            return [
                tr("“{text}” was sent as UTF-8, where {charset} is expected.", text=meant, charset=self.name)
            ]
        for char, code in zip(text, self.split(text.raw), strict=True):
            if char == "\ufffd" and len(code) == 1 and self.pattern is not ONE_BYTE:
                return [tr("The text holds half a Chinese character ({code}).", code=code.hex().upper())]
            if char == "\ufffd":
                return [
                    tr(
                        "{code} is not a character of {charset}.",
                        code=code.hex(" ").upper(),
                        charset=self.name,
                    )
                ]
        return []


def _as_utf8(raw: bytes) -> str | None:
    try:
        text = raw.decode("utf-8")
    except UnicodeError:
        return None
    # Two-byte sequences prove little: the GBK of 模式 is valid UTF-8 too.
    return text if any(char >= "\u2000" or char == "°" for char in text) else None


class _Gb2312(Charset):
    def encode_char(self, char: str) -> bytes:
        # Input methods type the middle dot and the dash as GBK maps them, not as Python's GB2312 does.
        return {"\u00b7": b"\xa1\xa4", "\u2014": b"\xa1\xaa"}.get(char) or char.encode(self.codec)


ONE_BYTE = re.compile(rb".", re.DOTALL)
TWO_BYTES = re.compile(rb"..?", re.DOTALL)
_MIXED = re.compile(rb"[\x81-\xfe][\x40-\xfe]|.", re.DOTALL)

ASCII = Charset("ASCII", "ascii", ONE_BYTE)
GB2312 = _Gb2312("GB2312", "gb2312", re.compile(rb"[\x81-\xfe][\x80-\xfe]|.", re.DOTALL))
GBK = Charset("GBK", "gbk", _MIXED)
BIG5 = Charset("BIG5", "cp950", _MIXED)
SHIFT_JIS = Charset("Shift-JIS", "cp932", re.compile(rb"[\x81-\x9f\xe0-\xfc][\x40-\xfc]|.", re.DOTALL))
UNICODE = Charset("Unicode", "utf-16-be", TWO_BYTES)
