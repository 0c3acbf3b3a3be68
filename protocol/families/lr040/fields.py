"""The field types that only the LR040AR/A needs (LR040AR/A manual, 4.1)."""

from collections.abc import Callable
from typing import Any

from ...commands.fields import Blob, Colour, Flag, Int, Repeat, Values
from ...errors import InputError
from ...i18n import tr

RESERVED_BLOCKS = 8, 10
MAX_INLINE = 512  # bytes of data that are decoded with their command
STEPS_END = b"\x80"


class Block(Int):
    def __init__(self, count: int) -> None:
        super().__init__("block", high=count - 1, default=0)

    def check(self, value: Any) -> int:
        if (block := super().check(value)) in RESERVED_BLOCKS:
            raise InputError(tr("Block {block} is reserved for fonts; use any but 8 and 10.", block=block))
        return block


class PageCount(Int):
    """1 to 256 in one byte. That 256 goes as 0 is assumed."""

    def __init__(self) -> None:
        super().__init__("pages", low=1, high=256)

    def pack(self, value: Any) -> bytes:
        return bytes([self.check(value) % 256])

    def unpack(self, data: bytes, at: int) -> tuple[Any, int]:
        return data[at] or 256, at + 1


class Ink(Colour):
    """The 8-colour variant looks at the low three bits only."""

    def unpack(self, data: bytes, at: int) -> tuple[Any, int]:
        return data[at] & self.high, at + 1


class Cell(Int):
    """A column or a row. The terminal takes one that is too large for the last."""

    def unpack(self, data: bytes, at: int) -> tuple[Any, int]:
        return data[at], at + 1


class One(Flag):
    """1 is yes and any other value no."""

    def unpack(self, data: bytes, at: int) -> tuple[Any, int]:
        return data[at] == 1, at + 1


class Steps(Repeat):
    """Bytes under 80, ended by any other byte."""

    def __init__(self, most: int) -> None:
        super().__init__("steps", Int("step", high=0x7F, hexadecimal=True), least=0, most=most)

    def encode(self, values: Values) -> bytes:
        return super().encode(values) + STEPS_END

    def decode(self, data: bytes, at: int, values: Values) -> int:
        values[self.name] = tuple(step for step in data[at:] if step < STEPS_END[0])
        return len(data)

    def layout(self) -> str:
        return super().layout() + " 80"


class Payload(Blob):
    """`length` bytes. More than MAX_INLINE are decoded as frames of their own, and leave this field empty."""

    def __init__(self, length: Callable[[Values], int]) -> None:
        super().__init__("data", size=lambda values: size if (size := length(values)) <= MAX_INLINE else 0)
        self.length = length

    def check(self, data: bytes, values: Values) -> bytes:
        if data or self.length(values) <= MAX_INLINE:
            self.check_whole(data, values)
        return data

    def check_whole(self, data: bytes, values: Values) -> None:
        Blob(self.name, size=self.length).check(data, values)

    def describe(self, value: Any) -> str:
        return super().describe(value) if value else tr("follows")
