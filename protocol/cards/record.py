"""The base of controls and settings: a binary record with named fields, which loses no byte."""

import difflib
from collections.abc import Mapping
from typing import Any, ClassVar, Self, dataclass_transform

from ..errors import InputError
from ..i18n import tr
from ..textfile import naming
from .fields import Field


@dataclass_transform(kw_only_default=True, eq_default=False)
class Record:
    """A subclass declares its fields with the functions of `fields`. A value is checked when it is set."""

    length: ClassVar[int] = 0  # bytes
    fixed: ClassVar[Mapping[int, bytes]] = {}  # by offset: what every such record holds
    fields: ClassVar[Mapping[str, Field]] = {}
    rare_fields: ClassVar[tuple[str, ...]] = ()  # a form shows them last
    _blank: ClassVar[bytes] = b""

    def __init_subclass__(cls) -> None:
        declared = {name: each for name, each in vars(cls).items() if isinstance(each, Field)}
        cls.fields = {**cls.fields, **declared}
        blank = bytearray(cls.length)
        for offset, data in cls.fixed_bytes().items():
            blank[offset : offset + len(data)] = data
        cls._blank = bytes(blank)

    @classmethod
    def fixed_bytes(cls) -> Mapping[int, bytes]:
        return cls.fixed

    def __init__(self, **values: Any) -> None:
        self.unnamed: dict[int, int] = {}  # by offset: what a byte holds besides its fields
        vars(self).update({name: field.default for name, field in self.fields.items()})
        for name, value in values.items():
            setattr(self, name, value)
        for name, value in self.defaults().items():
            if name not in values:
                setattr(self, name, value)

    def __setattr__(self, name: str, value: Any) -> None:
        if name in self.fields:
            with naming(name):
                value = self.fields[name].check(value)
        elif name != "unnamed" and not name.startswith("_"):
            nearest = difflib.get_close_matches(name, self.fields, 1, 0)[0]
            problem = tr("There is no field “{name}”; the nearest is “{nearest}”.")
            raise InputError(problem.format(name=name, nearest=nearest))
        vars(self)[name] = value

    def __repr__(self) -> str:
        listed = ", ".join(f"{name}={value!r}" for name, value in self.values().items())
        return f"{type(self).__name__}({listed})"

    def defaults(self) -> dict[str, Any]:
        """What each field holds when it is not given. A subclass may work some out from other fields."""
        return {name: field.default for name, field in self.fields.items()}

    def values(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.fields}

    def copy(self) -> Self:
        other = object.__new__(type(self))
        vars(other).update(vars(self), unnamed=dict(self.unnamed))
        return other

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        record, rest = object.__new__(cls), bytearray(data.ljust(cls.length, b"\0"))
        vars(record).update({name: field.read(rest) for name, field in cls.fields.items()})
        for field in cls.fields.values():
            field.clear(rest)
        blank = cls._blank.ljust(len(rest), b"\0")
        record.unnamed = {} if rest == blank else {at: v for at, v in enumerate(rest) if v != blank[at]}
        return record

    def to_bytes(self) -> bytes:
        data = bytearray(self._blank.ljust(max(self.unnamed, default=0) + 1, b"\0"))
        for offset, value in self.unnamed.items():
            data[offset] = value
        for name, field in self.fields.items():
            field.write(data, getattr(self, name))
        return bytes(data)
