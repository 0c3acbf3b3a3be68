"""The HMI emulator's scratch buffer, database and font loading (DWIN HMI guide v2.0, 5.4, 6.3 and 7.1)."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...commands.fields import Point
from ...i18n import tr
from ...screen.emulator import Emulator, Part
from . import storage

_SPOILED_WORDS = 15 * 1024  # the last 30 KB


class Memory(Part):
    def __init__(self, emulator: Emulator, buffer_words: int) -> None:
        super().__init__(emulator)
        self.answer = emulator.answer
        self.buffer = np.zeros(buffer_words, np.uint16)
        self._font: tuple[int, bytearray] | None = None

    # Scratch buffer

    def _words(self, address: int, count: int, stride: int = 1) -> NDArray[np.uint16]:
        words = self.buffer[address : address + count * stride : stride]
        if len(words) < count:
            self.warn(tr("It reaches past the end of the scratch buffer."))
        return words

    def _records(self, address: int, count: int, size: int) -> list[list[int]]:
        words = self._words(address, count * size)
        return words[: len(words) - len(words) % size].reshape(-1, size).tolist()

    def on_write_buffer(self, address: int, words: Sequence[int]) -> None:
        room = self._words(address, len(words))
        room[:] = words[: len(room)]

    def on_read_buffer(self, address: int, count: int) -> None:
        if len(words := self._words(address, count)):
            self.answer("buffer", words=words.tolist())

    def on_buffer_points(self, address: int, count: int) -> None:
        for x, y, colour in self._records(address, count, 3):
            self.screen.plot(x, y, colour)

    def on_buffer_lines(self, address: int, count: int) -> None:
        for x0, y0, x1, y1, colour in self._records(address, count, 5):
            self.screen.line((x0, y0), (x1, y1), colour)

    def on_buffer_curve(
        self, address: int, at: Point, count: int, stride: int, step: int, colour: int, sixteenths: int = 16
    ) -> None:
        # No vertex beyond the first that is off the right edge can be seen.
        heights = self._words(address, count + 1, stride)[: self.screen.width // step + 2].tolist()
        points = [(at[0] + i * step, at[1] - height * sixteenths // 16) for i, height in enumerate(heights)]
        self.screen.polyline(points, colour)

    on_buffer_curve_scaled = on_buffer_curve

    def on_buffer_curve_replace(
        self, address: int, at: Point, count: int, step: int, colour: int, old_address: int, background: int
    ) -> None:
        self.on_buffer_curve(old_address, at, count, 1, step, background)
        self.on_buffer_curve(address, at, count, 1, step, colour)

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
