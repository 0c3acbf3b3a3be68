"""The kinds of field in a binary record. Each reads and writes only its own bits.

The functions at the end declare a field in a `Record` class. They are typed as the field's value.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral
from typing import Any, Literal

from ..errors import InputError
from ..i18n import tr

# What a number stands for, so that a text or a form can show it in the usual way.
Role = Literal["number", "address", "code", "colour", "page", "library", "icon", "font"]
Word = str | int  # a choice: its word, or the stored number if no word is known for it

_NO_PAGE = 0xFF  # the high byte of a page number
_MAX_DIVISOR = 0x3FF
_BAUD_TOLERANCE = 0.02


@dataclass(frozen=True)
class Field(ABC):
    offset: int
    _: KW_ONLY
    default: Any

    @abstractmethod
    def read(self, data: bytes | bytearray) -> Any: ...

    @abstractmethod
    def write(self, data: bytearray, value: Any) -> None:
        """`data` holds the record's unnamed bytes, and `value` has been checked."""

    @abstractmethod
    def clear(self, data: bytearray) -> None:
        """Take out what `read` has read. What is left of a record is carried along unnamed."""

    @abstractmethod
    def check(self, value: Any) -> Any:
        """The value as `read` would give it. Raises InputError if the field cannot hold it."""


def _whole_number(value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        problem = tr("{value} does not fit; use a whole number from {low} to {high}.")
        raise InputError(problem.format(value=repr(value), low=low, high=high))
    return int(value)


def _boolean(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(tr("{value} does not fit; use true or false.", value=repr(value)))
    return value


@dataclass(frozen=True, kw_only=True)
class Integer(Field):
    size: int = 1  # bytes
    signed: bool = False
    role: Role = "number"

    @property
    def limits(self) -> tuple[int, int]:
        count = 256**self.size
        return (-count // 2, count // 2 - 1) if self.signed else (0, count - 1)

    def read(self, data: bytes | bytearray) -> Any:
        return int.from_bytes(data[self.offset : self.offset + self.size], signed=self.signed)

    def write(self, data: bytearray, value: Any) -> None:
        data[self.offset : self.offset + self.size] = value.to_bytes(self.size, signed=self.signed)

    def clear(self, data: bytearray) -> None:
        data[self.offset : self.offset + self.size] = bytes(self.size)

    def check(self, value: Any) -> Any:
        return _whole_number(value, *self.limits)


@dataclass(frozen=True, kw_only=True)
class OptionalAddress(Integer):
    """FFFF is None."""

    def read(self, data: bytes | bytearray) -> int | None:
        return None if (address := super().read(data)) == 0xFFFF else address

    def write(self, data: bytearray, value: int | None) -> None:
        super().write(data, 0xFFFF if value is None else value)

    def check(self, value: Any) -> int | None:
        return None if value is None else _whole_number(value, 0, 0xFFFE)


@dataclass(frozen=True, kw_only=True)
class OptionalPage(Integer):
    """FFxx is None, whatever xx is."""

    def read(self, data: bytes | bytearray) -> int | None:
        return None if data[self.offset] == _NO_PAGE else super().read(data)

    def write(self, data: bytearray, value: int | None) -> None:
        super().write(data, _NO_PAGE << 8 | data[self.offset + 1] if value is None else value)

    def clear(self, data: bytearray) -> None:
        super().write(data, data[self.offset + 1] if self.read(data) is None else 0)

    def check(self, value: Any) -> int | None:
        return None if value is None else _whole_number(value, 0, (_NO_PAGE << 8) - 1)


@dataclass(frozen=True, kw_only=True)
class Baud(Integer):
    """Stored as a divisor of `clock`. A divisor that the screen does not take is None."""

    clock: int

    def read(self, data: bytes | bytearray) -> int | None:
        return round(self.clock / divisor) if 0 < (divisor := super().read(data)) <= _MAX_DIVISOR else None

    def write(self, data: bytearray, value: int | None) -> None:
        if value is not None:
            super().write(data, round(self.clock / value))

    def clear(self, data: bytearray) -> None:
        if self.read(data) is not None:
            super().clear(data)

    def check(self, value: Any) -> int | None:
        if value is None:
            return None
        rate = _whole_number(value, round(self.clock / _MAX_DIVISOR), self.clock)
        nearest = round(self.clock / round(self.clock / rate))
        if abs(nearest - rate) > _BAUD_TOLERANCE * rate:
            problem = tr("The screen cannot make {baud} baud; the nearest rate is {nearest}.")
            raise InputError(problem.format(baud=rate, nearest=nearest))
        return nearest


@dataclass(frozen=True, kw_only=True)
class Bits(Field):
    """A number in `count` bits of one byte, from bit `low` up."""

    low: int = 0
    count: int = 8
    role: Role = "number"

    @property
    def limits(self) -> tuple[int, int]:
        return 0, (1 << self.count) - 1

    def read(self, data: bytes | bytearray) -> Any:
        return data[self.offset] >> self.low & (1 << self.count) - 1

    def write(self, data: bytearray, value: Any) -> None:
        self.clear(data)
        data[self.offset] |= value << self.low

    def clear(self, data: bytearray) -> None:
        data[self.offset] &= ~((1 << self.count) - 1 << self.low)

    def check(self, value: Any) -> Any:
        return _whole_number(value, *self.limits)


@dataclass(frozen=True, kw_only=True)
class Choice(Bits):
    words: Mapping[int, str]

    def read(self, data: bytes | bytearray) -> Word:
        return self.words.get(number := super().read(data), number)

    def write(self, data: bytearray, value: Word) -> None:
        super().write(data, next((number for number, word in self.words.items() if word == value), value))

    def check(self, value: Any) -> Word:
        if not isinstance(value, str):
            return self.words.get(number := super().check(value), number)
        if value not in self.words.values():
            problem = tr("{value} does not fit; use one of: {words}.")
            raise InputError(problem.format(value=repr(value), words=", ".join(self.words.values())))
        return value


@dataclass(frozen=True, kw_only=True)
class Flag(Bits):
    """On if any of its bits is set."""

    def read(self, data: bytes | bytearray) -> bool:
        return bool(super().read(data))

    def write(self, data: bytearray, value: bool) -> None:
        if value != self.read(data):
            data[self.offset] &= ~(self.limits[1] << self.low)
            data[self.offset] |= value << self.low

    def clear(self, data: bytearray) -> None:
        if super().read(data) == 1:  # any other way to say "on" is carried along
            super().clear(data)

    def check(self, value: Any) -> bool:
        return _boolean(value)


@dataclass(frozen=True, kw_only=True)
class Marker(Field):
    """On only if it holds exactly the bytes `on`, such as 5A A5."""

    on: bytes
    off: bytes

    def read(self, data: bytes | bytearray) -> bool:
        return data.startswith(self.on, self.offset)

    def write(self, data: bytearray, value: bool) -> None:
        if value != self.read(data):
            data[self.offset : self.offset + len(self.on)] = self.on if value else self.off

    def clear(self, data: bytearray) -> None:
        self.write(data, False)

    def check(self, value: Any) -> bool:
        return _boolean(value)


@dataclass(frozen=True, kw_only=True)
class Coordinates(Field):
    """A point or a size (two numbers), or a box (left, top, right, bottom)."""

    parts: tuple[Integer, ...]
    shape: Literal["point", "size", "box"]

    def read(self, data: bytes | bytearray) -> tuple[int, ...]:
        return tuple([part.read(data) for part in self.parts])

    def write(self, data: bytearray, value: Sequence[int]) -> None:
        for part, number in zip(self.parts, value, strict=True):
            part.write(data, number)

    def clear(self, data: bytearray) -> None:
        for part in self.parts:
            part.clear(data)

    def check(self, value: Any) -> tuple[int, ...]:
        if not isinstance(value, list | tuple) or len(value) != len(self.parts):
            problem = tr("{value} does not fit; use a list of {count} numbers.")
            raise InputError(problem.format(value=repr(value), count=len(self.parts)))
        return tuple(part.check(number) for part, number in zip(self.parts, value, strict=True))


@dataclass(frozen=True, kw_only=True)
class Data(Field):
    """Bytes, without the zeros that fill the rest of the field."""

    size: int

    def read(self, data: bytes | bytearray) -> Any:
        return bytes(data[self.offset : self.offset + self.size]).rstrip(b"\0")

    def write(self, data: bytearray, value: Any) -> None:
        data[self.offset : self.offset + self.size] = value.ljust(self.size, b"\0")

    def clear(self, data: bytearray) -> None:
        Data.write(self, data, b"")

    def check(self, value: Any) -> Any:
        if not isinstance(value, bytes) or len(value) > self.size:
            problem = tr("{value} does not fit; use at most {count} bytes.")
            raise InputError(problem.format(value=repr(value), count=self.size))
        return value.rstrip(b"\0")


@dataclass(frozen=True, kw_only=True)
class Text(Data):
    """One byte a character, as in Latin-1. Its length is in the byte before it, or else a zero ends it."""

    counted: bool = False

    def read(self, data: bytes | bytearray) -> str:
        text = data[self.offset : self.offset + self.size]
        return (text[: data[self.offset - 1]] if self.counted else text.partition(b"\0")[0]).decode("latin-1")

    def write(self, data: bytearray, value: str) -> None:
        text = value.encode("latin-1")
        if not self.counted:
            text = (text + b"\0")[: self.size]
        elif min(data[self.offset - 1], self.size) != len(text):
            data[self.offset - 1] = len(text)
        data[self.offset : self.offset + len(text)] = text

    def clear(self, data: bytearray) -> None:
        length = len(self.read(data))
        data[self.offset : self.offset + length] = bytes(length)
        if self.counted and data[self.offset - 1] == length:
            data[self.offset - 1] = 0

    def check(self, value: Any) -> str:
        lowest = "\0" if self.counted else "\1"
        if isinstance(value, str) and len(value) <= self.size and all(lowest <= c <= "\xff" for c in value):
            return value
        problem = tr("{value} does not fit; use at most {count} characters of one byte each.")
        raise InputError(problem.format(value=repr(value), count=self.size))


def byte(offset: int, default: int = 0, role: Role = "number") -> Any:
    return Integer(offset, default=default, role=role)


def word(offset: int, default: int = 0, role: Role = "number") -> Any:
    return Integer(offset, default=default, size=2, role=role)


def signed(offset: int, default: int = 0, size: int = 2) -> Any:
    return Integer(offset, default=default, size=size, signed=True)


def address(offset: int) -> Any:
    return word(offset, role="address")


def colour(offset: int, default: int = 0xFFFF) -> Any:
    return word(offset, default, "colour")


def optional_address(offset: int) -> Any:
    return OptionalAddress(offset, default=None, size=2, role="address")


def optional_page(offset: int) -> Any:
    return OptionalPage(offset, default=None, size=2, role="page")


def baud(offset: int, clock: int) -> Any:
    return Baud(offset, default=115200, size=2, clock=clock)


def bits(offset: int, low: int, count: int, default: int = 0, role: Role = "number") -> Any:
    return Bits(offset, default=default, low=low, count=count, role=role)


def choice(
    offset: int, words: Sequence[str] | Mapping[int, str], low: int = 0, count: int = 8, default: str = ""
) -> Any:
    """Words in a sequence are numbered from 0. The first is the default."""
    numbered = dict(words if isinstance(words, Mapping) else enumerate(words))
    first = next(iter(numbered.values()))
    return Choice(offset, default=default or first, low=low, count=count, words=numbered)


def flag(offset: int, bit: int | None = None, default: bool = False) -> Any:
    """One bit, or else the whole byte."""
    return Flag(offset, default=default, low=bit or 0, count=8 if bit is None else 1)


def marker(offset: int, on: bytes, off: bytes = b"", default: bool = False) -> Any:
    return Marker(offset, default=default, on=on, off=off or bytes(len(on)))


def point(offset: int, y_offset: int = 0) -> Any:
    parts = signed(offset), signed(y_offset or offset + 2)
    return Coordinates(offset, default=(0, 0), parts=parts, shape="point")


def size(offset: int, height_offset: int = 0) -> Any:
    parts = word(offset), word(height_offset or offset + 2)
    return Coordinates(offset, default=(0, 0), parts=parts, shape="size")


def box(offset: int) -> Any:
    parts = tuple(signed(offset + 2 * place) for place in range(4))
    return Coordinates(offset, default=(0, 0, 0, 0), parts=parts, shape="box")


def data(offset: int, size: int) -> Any:
    return Data(offset, default=b"", size=size)


def text(offset: int, size: int, default: str = "", counted: bool = False) -> Any:
    return Text(offset, default=default, size=size, counted=counted)
