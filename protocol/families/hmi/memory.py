"""The HMI emulator's database and font loading (DWIN HMI guide v2.0, sections 6.3 and 7.1)."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from ...i18n import tr
from ...screen.part import Part, PartContext
from . import storage

_SPOILED_WORDS = 15 * 1024  # the last 30 KB


class Memory(Part):
    def __init__(self, context: PartContext, buffer: NDArray[np.uint16], answer: Callable[..., None]) -> None:
        super().__init__(context)
        self.answer, self.buffer = answer, buffer
        self._font: tuple[int, bytearray] | None = None

    # Database

    def _in_database(self, address: int, length: int) -> int:
        room = max(storage.DATABASE_SIZE - address, 0)
        if length > room:
            self.warn(tr("It reaches past the end of the database."))
        return min(length, room)

    def on_write_database(self, address: int, data: bytes) -> None:
        data = data[: self._in_database(address, len(data))]
        if not storage.write_database(self.flash, address, data):
            self.warn(tr("Some bytes were written before and keep their value until their page is erased."))
        if data and address + len(data) > storage.RANDOM_AREA:
            copy = storage.read_database(
                self.flash, storage.DATABASE_SIZE - 2 * _SPOILED_WORDS, 2 * _SPOILED_WORDS
            )
            self.buffer[-_SPOILED_WORDS:] = np.frombuffer(copy, ">u2")
        self.answer("written")

    def on_read_database(self, address: int, length: int) -> None:
        count = length or 65536
        data = storage.read_database(self.flash, address, self._in_database(address, count))
        self.answer("database", address=address, length=length, data=data.ljust(count, b"\xff"))

    # Font files

    def on_load_font(self, library: int) -> None:
        if library >= storage.FONT_SLOTS:
            self.warn(tr("There is no font slot {slot}.", slot=library))
        if library == 0:
            self.warn(tr("Slot 0 holds the terminal's own ASCII font, which must not be replaced."))
        self._font = library, bytearray()

    def on_font_data(self, data: bytes) -> None:
        if self._font:
            slot, file = self._font
            room = storage.font_address(storage.FONT_SLOTS) - storage.font_address(slot) - len(file)
            file += data[: max(room, 0)]
            if len(data) > room:
                self.warn(tr("The file reaches past the last font slot."))

    def end_font(self) -> None:
        if self._font and self._font[1]:
            storage.store_font(self.flash, self._font[0], bytes(self._font[1]))
        self._font = None
