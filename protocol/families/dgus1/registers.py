"""The 256 registers of DGUS I (DGUS v2.0 Specification, section 1.3)."""

import struct
from collections import deque
from collections.abc import Iterable, Sequence

import numpy as np

from ...commands.fields import Rect
from ...commands.table import Frame
from ...i18n import tr
from ...palette import RGB565
from ...screen.framebuffer import crop
from ..dgus.emulator.core import DgusEmulator
from ..dgus.emulator.system import System
from ..dgus.flash import BLOCK, BLOCK_SIZE, SLOT_SIZE, read_flash
from ..dgus.project.controls.touches import Transfer
from ..dgus.project.file_names import CONFIG_TXT
from ..dgus.project.settings import Dgus1Settings

_CURVE_POINTS = 2048
_WRITABLE = range(64, 128)
_TOUCH_SWITCH, _SETTINGS, _KEYBOARD_OPEN, _CALIBRATE, _CLEAR_CURVES = 0x0B, 0x10, 0xE9, 0xEA, 0xEB
_CLEARED_CHANNELS = {0x55: range(8), **{0x56 + channel: [channel] for channel in range(8)}}
_REGISTER_COPY = 0x6F00  # the variables whose low bytes a transfer copies the registers to and from
_STORED_SETTINGS = *range(0x1, 0x4), *range(0x5, 0xB)
_BAND = 8  # rows of a picture for a printer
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
        registers[0], registers[1], registers[_TOUCH_SWITCH] = 0x71, settings.brightness, 0xFF
        if isinstance(settings, Dgus1Settings):
            registers[_SETTINGS : _SETTINGS + settings.length] = settings.registers()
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
        registers[_KEYBOARD_OPEN] = context.touch_input().entry is not None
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
        self.touch_works = bool(registers[_TOUCH_SWITCH])
        if 2 in covered and registers[2]:
            context.beep()
        if 1 in covered:
            context.wake()
        if 4 in covered:
            context.turn_to(int.from_bytes(registers[3:5]))
        if 0x1F in covered and registers[0x1F] == 0x5A:
            registers[0x1F] = 0
            context.set_time(
                [10 * (byte >> 4) + (byte & 15) for byte in registers[0x20:0x23] + registers[0x24:0x27]]
            )
        if 0x40 in covered and registers[0x40] == 0x5A:
            registers[0x40] = 0
            self._flash(*struct.unpack(">BB3sHH", registers[0x41:0x4A]))
        if 0x4F in covered and (key := registers[0x4F]):
            registers[0x4F] = 0
            context.touch_input().fire(key)
        if _CALIBRATE in covered and registers[_CALIBRATE] == 0x5A:
            registers[_CALIBRATE] = 0
            self.warn(tr("Touch calibration is not emulated."))
        if _CLEAR_CURVES in covered and (channels := _CLEARED_CHANNELS.get(registers[_CLEAR_CURVES])):
            registers[_CLEAR_CURVES] = 0
            for channel in channels:
                self._curves[channel].clear()
        if 0xEF in covered and registers[0xEE:0xF0] == b"\x5a\xa5":
            context.power_on()

    def transfer(self, control: Transfer) -> None:
        """DGUS v2.0 Specification, section 4.8."""
        self._update()
        ram = self.context.ram
        words = bytearray(ram.words(_REGISTER_COPY, 256))
        if control.mode == "registers_to_variables":
            words[1::2] = self.registers[:256]
            ram.write(_REGISTER_COPY, bytes(words))
        elif control.mode == "variables_to_registers":
            # Assumed: it starts no action, and cannot turn off the touch screen that has just been used.
            words[2 * _TOUCH_SWITCH + 1] = self.registers[_TOUCH_SWITCH]
            self.registers[:256] = words[1::2]
            self.context.wake()
            self._store_settings()
        elif control.mode == "area_to_variables":
            box, address = control.copied_area
            ram.write(address, self._printed(box))

    def _store_settings(self) -> None:
        """They count from the next restart."""
        settings = self.context.project().settings
        values = settings.given_registers() if isinstance(settings, Dgus1Settings) else {}
        values |= {number: self.registers[_SETTINGS + number] for number in _STORED_SETTINGS}
        text = "".join(f"R{number:X}={value:02X}\r\n" for number, value in sorted(values.items()))
        self.context.keep(*CONFIG_TXT, text.encode())

    def _printed(self, box: Rect) -> bytes:
        """Assumed: a byte is a column of a band, top bit first, and dark pixels are ink."""
        pixels = crop(self.context.pixels(), box)
        bands, words = len(pixels) // _BAND, pixels.shape[1] // 2
        ink = RGB565.to_rgb(pixels[: bands * _BAND, : 2 * words]).mean(axis=2) < 128
        return b"\x55\x55" + struct.pack(">HH", words, bands) + np.packbits(ink, axis=0).tobytes()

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
