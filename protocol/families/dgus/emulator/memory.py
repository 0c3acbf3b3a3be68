"""A DGUS screen's variable memory, and the switches that the host may change until the next restart."""

import struct
from typing import Any, Self

from ....cards import fields as f
from ....cards.fields import Word
from ....cards.record import Record
from ....cards.settings import DIRECTIONS, Settings
from ...base.variables import NUMBERS

MEMORY_WORDS = 0x10000


class Memory:
    """Addresses count words. Past the end it reads as zeros and takes nothing."""

    def __init__(self) -> None:
        self._data = bytearray(2 * MEMORY_WORDS)

    def clear(self) -> None:
        self._data[:] = bytes(len(self._data))

    def data(self, address: int, length: int) -> bytes:
        return bytes(self._data[2 * address : 2 * address + length]).ljust(length, b"\0")

    def words(self, address: int, count: int) -> bytes:
        return self.data(address, 2 * count)

    def value(self, address: int, kind: str = "int16") -> Any:
        return struct.unpack_from(NUMBERS[kind], self.data(address, 8))[0]

    def write(self, address: int, data: bytes) -> None:
        data = data[: max(len(self._data) - 2 * address, 0)]
        self._data[2 * address : 2 * address + len(data)] = data


class Switches(Record):
    """The last byte of variable 80 (T5L_DGUSII Application Development Guide v1.0, section 5.1)."""

    length = 1

    crc: bool = f.flag(0, 7)
    plays_music: bool = f.flag(0, 6)
    loads_first_values: bool = f.flag(0, 5)
    uploads: bool = f.flag(0, 4)
    touch_beep: bool = f.flag(0, 3)
    standby: bool = f.flag(0, 2)
    direction: Word = f.choice(0, DIRECTIONS, count=2)

    @classmethod
    def of(cls, settings: Settings) -> Self:
        return cls(**{name: getattr(settings, name, False) for name in cls.fields})

    def configure(self, data: bytes) -> None:
        """The host may change only these."""
        wanted = self.from_bytes(data)
        self.uploads, self.touch_beep = wanted.uploads, wanted.touch_beep
        self.standby, self.direction = wanted.standby, wanted.direction
