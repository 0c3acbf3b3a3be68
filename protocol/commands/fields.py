"""The typed fields that commands are made of. Each encodes, decodes, checks and describes its value."""

import operator
import struct
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from enum import Enum
from typing import Any

from ..errors import InputError
from ..i18n import tr
from ..palette import Palette
from .charsets import Chars, Charset

Values = dict[str, Any]
Point = tuple[int, int]
Rect = tuple[int, int, int, int]  # left, top, right, bottom; both corners belong to it

_SHOWN_ITEMS = 4


class Short(InputError):
    """The data ended inside a field. On a stream, more may yet come."""


class Field(ABC):
    default: Any = None  # None: the caller must give a value

    def __init__(self, name: str) -> None:
        self.name = name

    @property
    def label(self) -> str:
        return tr(self.name.replace("_", " "))

    def inputs(self) -> Iterator["Field"]:
        """The fields that hold a value of their own: what a form shows and a caller names."""
        yield self

    @abstractmethod
    def encode(self, values: Values) -> bytes: ...

    @abstractmethod
    def decode(self, data: bytes, at: int, values: Values) -> int:
        """Put the value that starts at `at` into `values`, and return where the next field starts."""

    @abstractmethod
    def layout(self) -> str:
        """The field in the notation of the command reference."""

    def describe(self, value: Any) -> str:
        return str(value)

    def short(self) -> Short:
        return Short(tr("Wrong length: the data ends before “{field}” is complete.", field=self.label))


class _Item(Field):
    """A field that needs no other's value, and so can also be repeated."""

    @abstractmethod
    def pack(self, value: Any) -> bytes: ...

    @abstractmethod
    def unpack(self, data: bytes, at: int) -> tuple[Any, int]:
        """The value, and where it ends."""

    def encode(self, values: Values) -> bytes:
        return self.pack(values[self.name])

    def decode(self, data: bytes, at: int, values: Values) -> int:
        values[self.name], end = self.unpack(data, at)
        return end


class Coding(Enum):
    BIG = "big"
    LITTLE = "little"
    HEX = "hex"  # one upper-case ASCII digit a byte
    BCD = "bcd"


class Int(_Item):
    """An unsigned number. One with an `axis` is a coordinate: forms fill it from the canvas, and a
    received one may exceed its range, since the emulator clips it and says so."""

    def __init__(
        self,
        name: str,
        size: int = 1,
        low: int = 0,
        high: int | None = None,
        *,
        coding: Coding = Coding.BIG,
        default: int | None = None,
        axis: str = "",
        hexadecimal: bool = False,
    ) -> None:
        super().__init__(name)
        self.size, self.coding, self.default, self.axis = size, coding, default, axis
        self.hexadecimal = hexadecimal
        widest = {Coding.HEX: 16, Coding.BCD: 100}.get(coding, 256) ** size - 1
        self.low, self.high = low, widest if high is None else high
        self.unchecked = bool(axis) or (self.low, self.high) == (0, widest)

    def check(self, value: Any) -> int:
        try:
            number = operator.index(value)
        except TypeError:
            raise InputError(
                tr("“{field}” must be a whole number, not {value}.", field=self.label, value=repr(value))
            ) from None
        if not self.low <= number <= self.high:
            raise InputError(
                tr(
                    "“{field}” must be from {low} to {high}, not {value}.",
                    field=self.label,
                    low=self.low,
                    high=self.high,
                    value=number,
                )
            )
        return number

    def pack(self, value: Any) -> bytes:
        number = self.check(value)
        if self.coding is Coding.HEX:
            return b"%0*X" % (self.size, number)
        if self.coding is Coding.BCD:
            return bytes.fromhex(f"{number:0{2 * self.size}d}")
        return number.to_bytes(self.size, "little" if self.coding is Coding.LITTLE else "big")

    def unpack(self, data: bytes, at: int) -> tuple[Any, int]:
        end = at + self.size
        if end > len(data):
            raise self.short()
        if self.coding is Coding.BIG:
            number = data[at] if self.size == 1 else int.from_bytes(data[at:end])
        else:
            number = self._read(data[at:end])
        return number if self.unchecked else self.check(number), end

    def _read(self, raw: bytes) -> int:
        if self.coding is Coding.LITTLE:
            return int.from_bytes(raw, "little")
        if self.coding is Coding.BCD and raw.hex().isdigit():
            return int(raw.hex())
        if self.coding is Coding.HEX and not raw.strip(b"0123456789ABCDEF"):
            return int(raw, 16)
        raise InputError(
            tr(
                "“{field}” is {data}, which is not valid {coding}.",
                field=self.label,
                data=raw.hex(" ").upper(),
                coding="BCD" if self.coding is Coding.BCD else tr("upper-case ASCII hex"),
            )
        )

    def layout(self) -> str:
        return f"{self.name}:{self.size}"

    def describe(self, value: Any) -> str:
        return f"0x{value:02X}" if self.hexadecimal else str(value)


class Choice(Int):
    """One of a few numbers, each with a name."""

    def __init__(self, name: str, options: Mapping[int, str], size: int = 1, **more: Any) -> None:
        super().__init__(name, size, min(options), max(options), **more)
        self.options, self.unchecked = options, False

    def check(self, value: Any) -> int:
        if not isinstance(value, int) or value not in self.options:
            allowed = ", ".join(f"{number} ({tr(text)})" for number, text in self.options.items())
            raise InputError(
                tr(
                    "“{field}” must be one of {allowed}; not {value}.",
                    field=self.label,
                    allowed=allowed,
                    value=value,
                )
            )
        return value

    def describe(self, value: Any) -> str:
        return tr(self.options[value])


class Flag(Int):
    def __init__(self, name: str, default: bool = False) -> None:
        super().__init__(name, 1, 0, 1, default=default)

    def check(self, value: Any) -> int:
        return bool(super().check(value))

    def describe(self, value: Any) -> str:
        return tr("yes") if value else tr("no")


class Colour(Int):
    """Forms start one named "background" from the background swatch, and any other from the foreground."""

    def __init__(self, name: str, palette: Palette, size: int = 2, **more: Any) -> None:
        super().__init__(name, size, **{"high": palette.count - 1, **more})
        self.palette = palette

    def describe(self, value: Any) -> str:
        return self.palette.format(value)


class Bits(Field):
    """Several values in one number. Each part is (field, lowest bit); its range gives its width."""

    def __init__(self, *parts: tuple[Int, int], size: int = 1, coding: Coding = Coding.BIG) -> None:
        super().__init__(parts[0][0].name)
        self.whole = Int(self.name, size, coding=coding)
        self.parts = [(part, shift, (1 << part.high.bit_length()) - 1) for part, shift in parts]

    def inputs(self) -> Iterator[Field]:
        return (part for part, _, _ in self.parts)

    def encode(self, values: Values) -> bytes:
        return self.whole.pack(sum(part.check(values[part.name]) << shift for part, shift, _ in self.parts))

    def decode(self, data: bytes, at: int, values: Values) -> int:
        number, end = self.whole.unpack(data, at)
        for part, shift, mask in self.parts:
            values[part.name] = part.check((number >> shift) & mask)
        return end

    def layout(self) -> str:
        return (
            "[" + " ".join(f"{part.name}@{shift}" for part, shift, _ in self.parts) + f"]:{self.whole.size}"
        )


class Const(Field):
    def __init__(self, data: bytes) -> None:
        super().__init__("")
        self.data = data

    @property
    def label(self) -> str:
        return self.layout()

    def inputs(self) -> Iterator[Field]:
        return iter(())

    def encode(self, values: Values) -> bytes:
        return self.data

    def decode(self, data: bytes, at: int, values: Values) -> int:
        found = data[at : at + len(self.data)]
        if not self.data.startswith(found):
            raise InputError(
                tr(
                    "{found} stands where {expected} must.",
                    found=found.hex(" ").upper(),
                    expected=self.layout(),
                )
            )
        if found != self.data:
            raise self.short()
        return at + len(found)

    def layout(self) -> str:
        return self.data.hex(" ").upper()


def _sequence(field: Field, value: Any) -> list[Any]:
    if isinstance(value, str) or not isinstance(value, Iterable):
        raise InputError(tr("“{field}” must be a list, not {value}.", field=field.label, value=repr(value)))
    return list(value)


class Group(_Item):
    """A few numbers that belong together, such as a point or a rectangle. Its value is a tuple."""

    def __init__(self, name: str, *parts: Int) -> None:
        super().__init__(name)
        self.parts, self.size = parts, sum(part.size for part in parts)
        self.struct: struct.Struct | None = None  # the fast way, where nothing needs checking
        order = {Coding.BIG: ">", Coding.LITTLE: "<"}.get(parts[0].coding)
        if order and all(
            part.coding is parts[0].coding and part.unchecked and part.size <= 2 for part in parts
        ):
            self.struct = struct.Struct(order + "".join("BH"[part.size - 1] for part in parts))

    def named(self, name: str) -> "Group":
        return Group(name, *self.parts)

    def pack(self, value: Any) -> bytes:
        numbers = _sequence(self, value)
        if len(numbers) != len(self.parts):
            names = ", ".join(part.label for part in self.parts)
            raise InputError(tr("“{field}” takes these numbers: {names}.", field=self.label, names=names))
        return b"".join(part.pack(number) for part, number in zip(self.parts, numbers, strict=True))

    def unpack(self, data: bytes, at: int) -> tuple[Any, int]:
        if at + self.size > len(data):
            raise self.short()
        if self.struct:
            return self.struct.unpack_from(data, at), at + self.size
        numbers = []
        for part in self.parts:
            number, at = part.unpack(data, at)
            numbers.append(number)
        return tuple(numbers), at

    def layout(self) -> str:
        return f"{self.name}({' '.join(part.layout() for part in self.parts)})"

    def describe(self, value: Any) -> str:
        return (
            "(" + ", ".join(part.describe(item) for part, item in zip(self.parts, value, strict=True)) + ")"
        )


def rectangle(name: str, x: Int, y: Int) -> Group:
    corners = [
        Int(f"{axis.axis}{i}", axis.size, axis.low, axis.high, coding=axis.coding, axis=axis.axis)
        for i in (0, 1)
        for axis in (x, y)
    ]
    return Group(name, *corners)


class Repeat(Field):
    """Items to the end of the frame, or as many as a `count` in front says. Its value is a tuple."""

    def __init__(
        self, name: str, item: Int | Group, least: int = 1, most: int | None = None, count: Int | None = None
    ) -> None:
        super().__init__(name)
        self.item, self.least, self.most, self.count = item, least, most, count

    def encode(self, values: Values) -> bytes:
        items = _sequence(self, values[self.name])
        if len(items) < self.least:
            raise InputError(tr("“{field}” needs at least {count}.", field=self.label, count=self.least))
        if self.most is not None and len(items) > self.most:
            raise InputError(
                tr(
                    "“{field}” takes at most {most}, not {count}.",
                    field=self.label,
                    most=self.most,
                    count=len(items),
                )
            )
        return (self.count.pack(len(items)) if self.count else b"") + b"".join(map(self.item.pack, items))

    def decode(self, data: bytes, at: int, values: Values) -> int:
        size = self.item.size
        count, at = self.count.unpack(data, at) if self.count else ((len(data) - at) // size, at)
        end = at + count * size
        if count < self.least or end > len(data):
            raise self.short()
        if isinstance(self.item, Group) and self.item.struct:
            values[self.name] = tuple(self.item.struct.iter_unpack(data[at:end]))
        else:
            values[self.name] = tuple(self.item.unpack(data, start)[0] for start in range(at, end, size))
        return end

    def layout(self) -> str:
        parts = self.item.parts if isinstance(self.item, Group) else [self.item]
        count = f"{self.count.layout()} " if self.count else ""
        return f"{count}{self.name}({' '.join(part.layout() for part in parts)})*"

    def describe(self, value: Any) -> str:
        shown = " ".join(map(self.item.describe, value[:_SHOWN_ITEMS]))
        return shown + (tr(" … ({count} in all)", count=len(value)) if len(value) > _SHOWN_ITEMS else "")


class Blob(Field):
    """Bytes to the end of the frame in whole `unit`s, or exactly `size` of them."""

    def __init__(
        self,
        name: str,
        least: int = 0,
        most: int | None = None,
        *,
        unit: int = 1,
        size: Callable[[Values], int] | None = None,
    ) -> None:
        super().__init__(name)
        self.least, self.most, self.unit, self.size = least, most, unit, size

    def check(self, data: bytes, values: Values) -> bytes:
        least, most = (self.size(values),) * 2 if self.size else (self.least, self.most)
        if len(data) < least:
            problem = tr("“{field}” needs at least {limit} bytes, not {count}.")
            raise InputError(problem.format(field=self.label, limit=least, count=len(data)))
        if most is not None and len(data) > most:
            problem = tr("“{field}” takes at most {limit} bytes, not {count}.")
            raise InputError(problem.format(field=self.label, limit=most, count=len(data)))
        if len(data) % self.unit:
            problem = tr("“{field}” takes a multiple of {limit} bytes, not {count}.")
            raise InputError(problem.format(field=self.label, limit=self.unit, count=len(data)))
        return data

    def encode(self, values: Values) -> bytes:
        value = values[self.name]
        if not isinstance(value, bytes | bytearray | memoryview):
            raise InputError(tr("“{field}” must be bytes, not {value}.", field=self.label, value=repr(value)))
        return self.check(bytes(value), values)

    def decode(self, data: bytes, at: int, values: Values) -> int:
        end = at + self.size(values) if self.size else len(data) - (len(data) - at) % self.unit
        if end > len(data) or end - at < self.least:
            raise self.short()
        values[self.name] = data[at:end]
        return end

    def layout(self) -> str:
        return f"{self.name}…"

    def describe(self, value: Any) -> str:
        return value.hex(" ").upper() if 0 < len(value) <= 8 else tr("({count} bytes)", count=len(value))


class Text(Blob):
    """Text to the end of the frame. The charset may depend on earlier fields. Bytes are taken as they are."""

    def __init__(
        self,
        name: str,
        charset: Charset | Callable[[Values], Charset],
        most: int | None = None,
        least: int = 0,
    ) -> None:
        super().__init__(name, least, most)
        self._charset = charset

    def charset(self, values: Values) -> Charset:
        return self._charset if isinstance(self._charset, Charset) else self._charset(values)

    def encode(self, values: Values) -> bytes:
        value = values[self.name]
        if isinstance(value, str):
            value = value.raw if isinstance(value, Chars) else self.charset(values).encode(value)
        return super().encode({**values, self.name: value})

    def decode(self, data: bytes, at: int, values: Values) -> int:
        end = super().decode(data, at, values)
        values[self.name] = self.charset(values).decode(values[self.name])
        return end

    def describe(self, value: Any) -> str:
        return f"“{value}”"


def inputs_of(fields: Sequence[Field]) -> tuple[Field, ...]:
    return tuple(part for field in fields for part in field.inputs())


def complete(inputs: Sequence[Field], given: Mapping[str, Any], owner: str) -> Values:
    """`given` with defaults filled in. A name that is unknown or missing is an error."""
    values = {field.name: given.get(field.name, field.default) for field in inputs}
    wrong = [name for name in given if name not in values] + [name for name in values if values[name] is None]
    if wrong:
        problem = tr("“{owner}” takes these values: {names}; “{name}” is unknown or missing.")
        raise InputError(problem.format(owner=owner, names=", ".join(values) or tr("none"), name=wrong[0]))
    return values
