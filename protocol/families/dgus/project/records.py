"""The layout of a control's record, written as names with `struct` codes."""

import struct
from collections.abc import Sequence
from functools import lru_cache
from types import SimpleNamespace

from ....commands.charsets import ASCII, BIG5, GB2312, GBK, SHIFT_JIS, UNICODE
from ....commands.fields import Rect
from ....steps import T


class RecordType:
    """`fields` is like "vp:H x:h 3x mode:B": a word is H, or h with a sign; a bare code is passed over."""

    def __init__(self, title: str, fields: str = "", runs: bool = True) -> None:
        self.title, self.runs = title, runs and bool(fields)
        parts = [part.rpartition(":") for part in fields.split()]
        codes = [code for _, _, code in parts]
        self.struct = struct.Struct(">" + "".join(codes))
        self.offsets = {
            name: struct.calcsize(">" + "".join(codes[:place]))
            for place, (name, _, _) in enumerate(parts)
            if name
        }
        self.read = lru_cache(maxsize=1024)(self._read)

    def _read(self, data: bytes) -> SimpleNamespace:
        values = self.struct.unpack_from(data.ljust(self.struct.size, b"\0"))
        return SimpleNamespace(**dict(zip(self.offsets, values, strict=True)))

    def write(self, **values: int | bytes) -> bytes:
        return self.struct.pack(*(vars(self.read(b"")) | values).values())


def box_of(fields: SimpleNamespace) -> Rect:
    return fields.left, fields.top, fields.right, fields.bottom


BOX = "left:h top:h right:h bottom:h"
# How a value lies in memory, by the byte that controls call its kind, or its part of a word.
VALUE_KINDS = "int16", "int32", "high_byte", "low_byte", "int64", "uint16", "uint32", "float", "double"
PARTS = "int16", "high_byte", "low_byte"
CHARSETS = ASCII, GB2312, GBK, BIG5, SHIFT_JIS, UNICODE


def pick(options: Sequence[T], number: int) -> T:
    """The first stands for any that is not defined."""
    return options[number if number < len(options) else 0]
