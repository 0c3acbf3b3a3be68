"""The 256 registers of DGUS I (DGUS v2.0 Specification, section 1.3)."""

import struct
from collections import deque
from collections.abc import Iterable, Sequence

from ...commands.table import Frame
from ...i18n import tr
from ..dgus.emulator.core import DgusEmulator
from ..dgus.emulator.system import System
from ..dgus.flash import BLOCK, BLOCK_SIZE, SLOT_SIZE, read_flash
from ..dgus.project.settings import Dgus1Settings

_CURVE_POINTS = 2048
_WRITABLE = range(64, 128)
_TIMERS = (
    (0x4A, 2, 0.004),
    (0x4C, 1, 0.004),
    (0x4D, 1, 0.004),
    (0x4E, 1, 0.004),
)  # register, bytes, seconds a step


def _bcd(numbers: Iterable[int]) -> bytes:
    return bytes.fromhex("".join(f"{number % 100:02d}" for number in numbers))


class Registers(System):
    full_light, delay_unit = 64, 1.0

    def power_on(self) -> None:
        self.registers = registers = bytearray(512)
        self._curves = [deque[int](maxlen=_CURVE_POINTS) for _ in range(8)]
        self._began, self._counted = self.context.seconds(), self.context.seconds()
        settings = self.context.project().settings
        registers[0], registers[1], registers[0x0B] = 0x71, settings.brightness, 0xFF
        for number, value in (
            settings.given_registers().items() if isinstance(settings, Dgus1Settings) else ()
        ):
            registers[0x10 + number] = value
        self.touch_works = True

    def backlight(self) -> tuple[int, int, int]:
        return self.registers[1], *self.context.project().settings.backlight[1:]

    def note_touch(self, state: int, x: int, y: int) -> None:
        if self.registers[5] != 0x5A:  # it stands until the host clears it
            self.registers[5:11] = struct.pack(">BBHH", 0x5A, state, x & 0xFFFF, y & 0xFFFF)

    def curve(self, channel: int) -> Sequence[int]:
        return list(self._curves[channel % 8])

    def add_points(self, channel: int, points: Sequence[int]) -> None:
        self._curves[channel].extend(points)

    def _update(self) -> None:
        context, registers, now = self.context, self.registers, self.context.now()
        minutes, seconds = divmod(int(context.seconds() - self._began), 60)
        registers[3:5] = context.page().to_bytes(2)
        registers[0x0C:0x10] = _bcd([minutes // 6000, minutes // 60, minutes % 60, seconds])
        registers[0x20:0x27] = _bcd(
            [now.year, now.month, now.day, now.isoweekday() % 7, now.hour, now.minute, now.second]
        )
        for start, size, step in _TIMERS:
            passed = int(context.seconds() / step) - int(self._counted / step)
            registers[start : start + size] = max(
                int.from_bytes(registers[start : start + size]) - passed, 0
            ).to_bytes(size)
        self._counted = context.seconds()

    def read(self, register: int, length: int) -> None:
        self._update()
        data = bytes(self.registers[register : register + length])
        self.context.answer("registers", register=register, length=length, data=data)

    def write(self, register: int, data: bytes) -> None:
        self._update()
        context, registers, covered = self.context, self.registers, range(register, register + len(data))
        registers[register : covered.stop] = data
        self.touch_works = bool(registers[0x0B])
        if 2 in covered and registers[2]:
            context.beep()
        if 1 in covered:
            context.wake()
        if 4 in covered:
            context.turn_to(int.from_bytes(registers[3:5]))
        if registers[0x1F] == 0x5A:
            registers[0x1F] = 0
            context.set_time(
                [10 * (byte >> 4) + (byte & 15) for byte in registers[0x20:0x23] + registers[0x24:0x27]]
            )
        if registers[0x40] == 0x5A:
            registers[0x40] = 0
            self._flash(*struct.unpack(">BB3sHH", registers[0x41:0x4A]))
        if key := registers[0x4F]:
            registers[0x4F] = 0
            context.touch_input().fire(key)
        for curve in self._curves if 0xEB in covered else ():
            curve.clear()
        if registers[0xEE:0xF0] == b"\x5a\xa5":
            context.power_on()

    def _flash(self, operation: int, slot: int, offset: bytes, address: int, words: int) -> None:
        start = slot * SLOT_SIZE + 2 * int.from_bytes(offset)
        if operation == 0xA0:
            self.context.ram.write(address, read_flash(self.context.flash(), start, 2 * words))
        elif operation == 0x50 and slot in _WRITABLE:
            first, skip = divmod(start, BLOCK_SIZE)
            blocks = bytearray(
                read_flash(
                    self.context.flash(), start - skip, -(-(skip + 2 * words) // BLOCK_SIZE) * BLOCK_SIZE
                )
            )
            blocks[skip : skip + 2 * words] = self.context.ram.words(address, words)
            for number, at in enumerate(range(0, len(blocks), BLOCK_SIZE), first):
                self.context.keep(BLOCK, number, bytes(blocks[at : at + BLOCK_SIZE]))
        else:
            self.warn(tr("There is no such flash block or operation, so nothing is written."))


class Dgus1Emulator(DgusEmulator):
    system_type = Registers

    def execute(self, frame: Frame) -> None:
        """A named command is the register access that it was read as."""
        assert isinstance(self.system, Registers)
        if frame.command and frame.command.code[0] == 0x80:
            self.system.write(frame["register"], frame["data"])
        elif frame.command and frame.command.code[0] == 0x81:
            self.system.read(frame["register"], frame["length"])
        else:
            super().execute(frame)
