"""The system variables of DGUS II (T5L_DGUSII Application Development Guide v1.0, section 5.1)."""

import struct
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from ....cards.t5l import SLOT_SIZE, SLOTS
from ....errors import InputError
from ....formats import jpeg
from ....formats.crc import crc16_modbus
from ....i18n import tr
from ....screen.part import Part
from ..project import storage
from ..project.files import T5UID
from ..project.storage import BLOCK, BLOCK_SIZE, NOR, NOR_FILE
from ..project.touch_file import read_touch
from ..wire.commands import FIRST_FREE
from .display import icons
from .display.painter import Painter

if TYPE_CHECKING:
    from .core import DgusEmulator

_GO, _KEY, _STOP = b"\x5a", b"\x5a\xa5", b"\x55\xaa\x5a\xa5"
_NOR_BYTES = 2 * 0x40000
_CURVE_WORDS, _CHANNELS = 2048, 8
_SHORTEST_HOLD = 6000
VERSION = b"\x45\x22"  # what the emulator gives as its two version numbers


class System(Part):
    """What both generations' emulators ask of the part that stands for the screen's own functions."""

    emulator: "DgusEmulator"
    first_free, full_light, delay_unit = (
        0,
        100,
        0.01,
    )  # the project's first address; seconds a step of standby
    touch_works = drawing_works = True

    def __init__(self, emulator: "DgusEmulator") -> None:
        super().__init__(emulator.part_context)
        self.emulator = emulator
        emulator.parts.append(self)

    def power_on(self) -> None: ...
    def before_read(self) -> None: ...
    def written(self, address: int, words: int) -> None: ...
    def note_touch(self, state: int, x: int, y: int) -> None: ...
    def note_result(self, address: int, words: int) -> None: ...
    def draw_over(self, painter: Painter) -> None: ...
    def backlight(self) -> tuple[int, int, int]:
        """When lit, in standby, and the delay before that."""
        raise NotImplementedError

    def curve(self, channel: int) -> Sequence[int]:
        raise NotImplementedError

    def add_points(self, channel: int, points: Sequence[int]) -> None:
        raise NotImplementedError

    def on_curve(self, channels: int, points: Sequence[int]) -> None:
        chosen = [channel for channel in range(_CHANNELS) if channels >> channel & 1]
        for place, channel in enumerate(chosen):
            self.add_points(channel, points[place :: len(chosen)])
        self.emulator.acknowledge("curve_written")


class SystemVariables(System):
    """An action starts when its variable's first byte is 5A, which the screen clears when it is done."""

    first_free = FIRST_FREE

    def __init__(self, emulator: "DgusEmulator") -> None:
        super().__init__(emulator)
        self._get, self._put = emulator.memory, emulator.poke
        self._banks = bytearray(256 * 257)
        # By address: how many words it has, what starts it, and what it does with those words.
        self._actions: dict[int, tuple[int, bytes, Callable[[bytes], object]]] = {
            0x04: (2, _STOP, lambda _: emulator.power_on()),
            0x06: (2, _GO, lambda _: self.warn(tr("Storing CPU code is not emulated."))),
            0x08: (4, _GO, self._nor),
            0x0C: (2, _GO, lambda _: self.warn(tr("The emulator keeps its baud rate and its CRC setting."))),
            0x80: (2, _GO, self._configure),
            0x84: (2, _GO, self._page),
            0x9C: (4, _KEY, lambda data: emulator.set_time(data[2:8])),
            0xA2: (4, _GO, self._pixels),
            0xA6: (4, _GO, self._jpeg),
            0xAA: (6, _GO, self._flash),
            0xB0: (4, _KEY, self._touch_control),
            0xD4: (4, _KEY, self._simulate),
            0xE0: (2, _GO, self._crc),
            0x310: (0x70, _KEY, self._curves),
        }

    def power_on(self) -> None:
        settings, screen = self.emulator.files.settings, self.screen
        self.delay_unit = 0.005 if self.emulator.files.generation == T5UID else 0.01
        self.touch_works = self.drawing_works = True
        self._put(0x0F, VERSION)
        self._put(0x7A, struct.pack(">HH", screen.width, screen.height))
        self._put(0x80, b"\x00\x14\x10" + bytes([settings.flags]) + settings.backlight)

    def before_read(self) -> None:
        now, emulator = self.emulator.now, self.emulator
        clock = bytes(
            [now.year % 100, now.month, now.day, now.isoweekday() % 7, now.hour, now.minute, now.second, 0]
        )
        self._put(0x10, clock + emulator.page.to_bytes(2) + b"\0\0")
        self._put(0x31, bytes([0x5A, round(100 * emulator.brightness)]))

    def backlight(self) -> tuple[int, int, int]:
        return struct.unpack(">BBH", self._get(0x82, 2))

    def written(self, address: int, words: int) -> None:
        if address >= FIRST_FREE:
            return
        covered = range(address, address + words)
        if 0x10 in covered and 0x13 in covered:
            self.emulator.set_time((clock := self._get(0x10, 4))[:3] + clock[4:7])
        if 0x82 in covered:
            self.emulator.wake()
        if 0xA0 in covered:
            self.emulator.beeps += bool(self._get(0xA0, 1)[1])
        if 0xFC in covered or 0xFD in covered:
            self.drawing_works, self.touch_works = (
                self._get(0xFC, 2) != key for key in (_STOP, b"\x55\xaa\x5a\x5a")
            )
        for start, (size, key, act) in self._actions.items():
            data = self._get(start, size) if start < covered.stop and address < start + size else b""
            if data.startswith(key) or (start == 0x08 and data.startswith(b"\xa5")):
                self._put(start, bytes(len(key)))
                act(data)

    def note_touch(self, state: int, x: int, y: int) -> None:
        self._put(0x16, struct.pack(">BBHH", 0x5A, state, x & 0xFFFF, y & 0xFFFF))

    def note_result(self, address: int, words: int) -> None:
        self._put(0xF00, struct.pack(">BHB", 0x5A, address & 0xFFFF, words & 0xFF))

    def draw_over(self, painter: Painter) -> None:
        icons.pointer(painter, self._get(0xD8, 4))

    # Registers, which belong to the user's own processor

    def on_write_registers(self, bank: int, register: int, data: bytes) -> None:
        self._banks[256 * bank + register : 256 * bank + register + len(data)] = data
        self.emulator.acknowledge("registers_written")

    def on_read_registers(self, bank: int, register: int, length: int) -> None:
        data = bytes(self._banks[256 * bank + register :][:length])
        self.emulator.answer("registers", bank=bank, register=register, length=length, data=data)

    # Actions

    def _configure(self, data: bytes) -> None:
        self.emulator.flags = self.emulator.flags & 0xE0 | data[3] & 0x1F

    def _page(self, data: bytes) -> None:
        page = int.from_bytes(data[2:4])
        if data[1] == 2 and self.emulator.files.generation == T5UID:
            self.emulator.keep_picture(page, self.emulator.pixels())
        elif data[1] == 1:
            self.emulator.turn_to(page)

    def _nor(self, data: bytes) -> None:
        start, (address, words) = 2 * int.from_bytes(data[1:4]), struct.unpack(">HH", data[4:8])
        if start % 4 or address % 2 or words % 2 or start + 2 * words > _NOR_BYTES:
            self.warn(tr("Addresses and the count are in words, and must be even."))
            return
        store = bytearray(self.flash.get(NOR, 0) or b"")
        for number in () if store else self.flash.numbers(NOR_FILE):
            if (at := 4096 * number) < _NOR_BYTES:
                store[at:] = (
                    bytes(max(at - len(store), 0)) + (self.flash.get(NOR_FILE, number) or b"")[:_NOR_BYTES]
                )
        store += bytes(max(start + 2 * words - len(store), 0))  # assumed: zeros where nothing was saved
        if data[0] == 0x5A:
            self._put(address, bytes(store[start : start + 2 * words]))
        else:
            store[start : start + 2 * words] = self._get(address, words)
            self.emulator.keep(NOR, 0, bytes(store))

    def _pixels(self, data: bytes) -> None:
        address, words = struct.unpack(">HH", data[1:5])
        self.emulator.paint().write(
            int.from_bytes(data[5:8]), np.frombuffer(self._get(address, words), ">u2")
        )

    def _jpeg(self, data: bytes) -> None:
        mode, address, first, second = struct.unpack(">xBHHH", data)
        try:
            pixels = jpeg.decode(self._get(address, 0x8000))
        except InputError as error:
            self.warn(tr("The picture at {address:04X}: {problem}", address=address, problem=error))
            return
        if mode == 2:
            self.emulator.keep_picture(first, pixels)
        else:
            self.emulator.paint().paste(first, second, pixels)

    def _flash(self, data: bytes) -> None:
        block, source, hold = struct.unpack(">HHH", data[2:8])
        if data[1] == 1:
            address, words = struct.unpack(">HH", data[6:10])
            start = data[2] * SLOT_SIZE + 2 * int.from_bytes(data[3:6])
            self._put(address, storage.read_flash(self.flash, start, 2 * words))
        elif data[1] != 2 or block >= len(SLOTS) * storage.BLOCKS_A_SLOT:
            self.warn(tr("There is no such flash block or operation, so nothing is written."))
        else:
            if hold < _SHORTEST_HOLD:
                self.warn(tr("A hold of under 6000 ms has left a screen unable to start."))
            self.emulator.keep(BLOCK, block, self._get(source, BLOCK_SIZE // 2))

    def _crc(self, data: bytes) -> None:
        crc = crc16_modbus(storage.read_flash(self.flash, data[2] * SLOT_SIZE, data[3] * 4096))
        self._put(0xE1, crc[::-1])

    def _touch_control(self, data: bytes) -> None:
        page, index, code, mode = struct.unpack(">2xHBBH", data)
        finger, listed = self.emulator.finger, self.emulator.files.touches.get(page, [])
        # The guide counts from 1 and skips plain buttons; T5UID firmware in use counts every record from 0.
        readings = [[None, *(each for each in listed if each.number is not None)], listed]
        found = (
            each[index]
            for each in readings[:: -1 if self.emulator.files.generation == T5UID else 1]
            if index < len(each)
        )
        if (control := next((each for each in found if each and each.number == code), None)) is None:
            self.warn(tr("Page {page} has no such touch control.", page=page))
        elif mode < 2:
            finger.disabled.discard(control) if mode else finger.disabled.add(control)
        elif mode == 2:
            self._put(0xB4, (finger.replaced.get(control) or control).raw)
        else:
            try:
                finger.replaced[control] = read_touch(self._get(0xB4, 32))
            except InputError:
                self.warn(tr("Variable 00B4 holds no touch control."))

    def _simulate(self, data: bytes) -> None:
        action, x, y = struct.unpack(">2xHHH", data)
        finger = self.emulator.finger
        if x >> 8 == 0xFF and y == 1:
            finger.fire(x & 0xFF)
        elif (x >> 8, y >> 8) == (0xAA, 0xA5) and (entry := finger.entry):
            entry.key((x & 0xFF) << 8 | y & 0xFF)
            finger.entry = entry if entry.is_open else None
        else:
            for down in {1: [True], 2: [False], 3: [True], 4: [True, False]}.get(action, ()):
                self.emulator.touch(x, y, down)

    # Curves

    def _curves(self, data: bytes) -> None:
        at = 4
        for _ in range(min(data[2], _CHANNELS)):
            channel, count = data[at : at + 2].ljust(2, b"\0")
            if channel >= _CHANNELS or at + 2 + 2 * count > len(data):
                self.warn(tr("A curve block names no channel, or runs past variable 037F."))
                return
            self.add_points(channel, struct.unpack_from(f">{count}H", data, at + 2))
            at += 2 + 2 * count

    def add_points(self, channel: int, points: Sequence[int]) -> None:
        place, count = struct.unpack(">HH", self._get(0x300 + 2 * channel, 2))
        for point in points:
            self._put(FIRST_FREE + channel * _CURVE_WORDS + place % _CURVE_WORDS, point.to_bytes(2))
            place = (place + 1) % _CURVE_WORDS
        self._put(0x300 + 2 * channel, struct.pack(">HH", place, min(count + len(points), _CURVE_WORDS)))

    def curve(self, channel: int) -> Sequence[int]:
        place, count = struct.unpack(">HH", self._get(0x300 + 2 * (channel % _CHANNELS), 2))
        ring = np.frombuffer(self._get(FIRST_FREE + channel % _CHANNELS * _CURVE_WORDS, _CURVE_WORDS), ">u2")
        return ring.take(np.arange(place - min(count, _CURVE_WORDS), place), mode="wrap").tolist()
