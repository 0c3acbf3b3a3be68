"""Objects saved by .NET's BinaryFormatter (Microsoft, [MS-NRBF] .NET Remoting: Binary Format Data Structure).

Only what DWIN's editor writes is read. Nothing in the data is ever run.
"""

import struct
from dataclasses import dataclass
from enum import IntEnum
from typing import Any

from ..errors import InputError
from ..i18n import tr


class _Record(IntEnum):  # section 2.1.2.1
    HEADER = 0
    SAME_CLASS = 1
    SYSTEM_CLASS = 4
    CLASS = 5
    STRING = 6
    ARRAY = 7
    PRIMITIVE = 8
    REFERENCE = 9
    NULL = 10
    END = 11
    LIBRARY = 12
    FEW_NULLS = 13
    MANY_NULLS = 14
    PRIMITIVE_ARRAY = 15
    OBJECT_ARRAY = 16
    STRING_ARRAY = 17


# The types of a member (section 2.1.2.2), and the layout of each primitive type (section 2.1.2.3).
_PRIMITIVE, _SYSTEM_CLASS, _CLASS, _PRIMITIVE_ARRAY = 0, 3, 4, 7
_LAYOUTS = {1: "?", 2: "B", 6: "d", 7: "h", 8: "i", 9: "q", 10: "b", 11: "f", 12: "q", 13: "Q"}
_LAYOUTS |= {14: "H", 15: "I", 16: "Q"}
_DECIMAL = 5  # stored as a string
_FIRST_WITH_BOUNDS = 3  # of the kinds of array


@dataclass(frozen=True)
class _Reference:
    number: int


@dataclass(frozen=True)
class _Nulls:
    count: int


class _Reader:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0
        self.strings: dict[int, str] = {}
        self.objects: list[dict[str, Any]] = []
        self._classes: dict[int, list[tuple[str, int | None]]] = {}  # each member, and its primitive type

    def number(self, layout: str = "I") -> Any:
        (value,) = struct.unpack_from("<" + layout, self.data, self.at)
        self.at += struct.calcsize("<" + layout)
        return value

    def string(self) -> str:
        length = 0
        for shift in range(0, 35, 7):
            length |= ((byte := self.number("B")) & 0x7F) << shift
            if byte < 0x80:
                break
        return self.number(f"{length}s").decode("utf-8", "replace")

    def value(self, primitive: int | None) -> Any:
        if primitive is None:
            return self.record()
        return self.string() if primitive == _DECIMAL else self.number(_LAYOUTS[primitive])

    def primitive_type(self, member_type: int) -> int | None:
        """Reads the further facts that follow a member's type."""
        if member_type in (_SYSTEM_CLASS, _CLASS):
            self.string()
            self.at += 4 * (member_type == _CLASS)
        code = self.number("B") if member_type in (_PRIMITIVE, _PRIMITIVE_ARRAY) else None
        return code if member_type == _PRIMITIVE else None

    def object(self, class_number: int) -> None:
        self.objects.append({name: self.value(primitive) for name, primitive in self._classes[class_number]})

    def skip_items(self, count: int, primitive: int | None) -> None:
        if primitive in _LAYOUTS:
            self.at += count * struct.calcsize("<" + _LAYOUTS[primitive])
            return
        while count > 0:
            count -= item.count if isinstance(item := self.value(primitive), _Nulls) else 1

    def record(self) -> Any:
        match kind := _Record(self.number("B")):
            case _Record.HEADER:
                self.at += 16
            case _Record.LIBRARY:  # it comes before the record that needs it
                self.number()
                self.string()
                return self.record()
            case _Record.CLASS | _Record.SYSTEM_CLASS:
                number, _ = self.number(), self.string()
                names = [self.string() for _ in range(self.number())]
                types = [self.primitive_type(each) for each in [self.number("B") for _ in names]]
                self.at += 4 * (kind is _Record.CLASS)
                self._classes[number] = list(zip(names, types, strict=True))
                self.object(number)
            case _Record.SAME_CLASS:
                self.number()
                self.object(self.number())
            case _Record.STRING:
                number = self.number()
                return self.strings.setdefault(number, self.string())
            case _Record.PRIMITIVE:
                return self.value(self.number("B"))
            case _Record.REFERENCE:
                return _Reference(self.number())
            case _Record.FEW_NULLS | _Record.MANY_NULLS:
                return _Nulls(self.number("B" if kind is _Record.FEW_NULLS else "I"))
            case _Record.ARRAY:
                _, shape, rank, count = self.number(), self.number("B"), self.number(), 1
                for _ in range(rank):
                    count = min(count * self.number(), 2**32)
                self.at += 4 * rank * (shape >= _FIRST_WITH_BOUNDS)
                self.skip_items(count, self.primitive_type(self.number("B")))
            case _Record.PRIMITIVE_ARRAY | _Record.OBJECT_ARRAY | _Record.STRING_ARRAY:
                _, count = self.number(), self.number()
                self.skip_items(count, self.number("B") if kind is _Record.PRIMITIVE_ARRAY else None)
            case _Record.NULL | _Record.END:
                pass
        return None


def read_objects(data: bytes) -> list[dict[str, Any]]:
    """Each object's members by name. One that is neither a number nor a string is None."""
    reader = _Reader(data)
    try:
        while data[reader.at] != _Record.END:
            reader.record()
    except (struct.error, LookupError, ValueError, RecursionError):
        raise InputError(tr("The file is damaged, or was not saved by DWIN's editor.")) from None
    return [
        {
            name: reader.strings.get(value.number) if isinstance(value, _Reference) else value
            for name, value in members.items()
        }
        for members in reader.objects
    ]
