"""Chinese text as GB2312 row and cell numbers (区位码): each byte of the usual code less A0.

DMB32240A and DMB19264C manuals, section 2.2. ASCII goes as its full-width form, as in the former's example.
"""

from ..i18n import tr
from .charsets import GB2312, TWO_BYTES, Chars, Charset
from .fields import Text

_OFFSET = 0xA0
_FULL_WIDTH = {" ": "\u3000", **{chr(code): chr(code + 0xFEE0) for code in range(0x21, 0x7F)}}


class _RowCell(Charset):
    def encode_char(self, char: str) -> bytes:
        code = GB2312.encode_char(_FULL_WIDTH.get(char, char))
        if len(code) != 2:
            raise UnicodeError(char)
        return bytes(byte - _OFFSET for byte in code)

    def decode_char(self, code: bytes) -> str:
        if not all(1 <= byte <= 94 for byte in code):
            return "\ufffd"
        return GB2312.decode_char(bytes(byte + _OFFSET for byte in code))

    def remarks(self, text: Chars) -> list[str]:
        if text.raw.isascii():
            return super().remarks(text)
        plain = GB2312.decode(text.raw)
        if "\ufffd" in plain:
            return GB2312.remarks(plain)
        remark = tr("“{text}” was sent as GB2312 bytes; take A0 from each to get row and cell numbers.")
        return GB2312.remarks(plain) or [remark.format(text=plain)]


ROW_CELL = _RowCell("GB2312", "gb2312", TWO_BYTES)


class RowCellText(Text):
    def __init__(self, name: str, most: int) -> None:
        super().__init__(name, ROW_CELL, most, least=2)
        self.unit = 2
