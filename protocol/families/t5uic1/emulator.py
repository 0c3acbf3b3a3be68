"""The whole T5UIC1 emulator: power-on, settings and memories beside drawing and pasting.

T5UIC1 application guide v2.3, configuration and memory commands.
"""

import numpy as np

from ...cards.kinds import CFG
from ...commands.fields import Values
from ...commands.table import Frame, Message
from ...errors import InputError
from ...formats.crc import crc16_modbus
from ...framing.by_tail import HEAD, TAIL, enclose
from ...i18n import tr
from ...screen.emulator import Emulator
from ...screen.flash import Flash
from ...screen.framebuffer import FrameBuffer
from ..base.family import Family
from .commands import COMMANDS
from .decoders import HostDecoder
from .drawing import Drawing
from .pasting import Pasting
from .settings import Settings, read_settings
from .storage import DATA, DATA_FLASH_SIZE, JPEG, LIBRARY, SLOT_SIZE, SRAM_SIZE, span

_FLICKERING = range(1, 0x20)


class T5uic1Emulator(Emulator[Family]):
    def __init__(self, family: Family, flash: Flash) -> None:
        super().__init__(family, flash)
        self.decoder = self._framer = HostDecoder(COMMANDS)
        self.pasting = Pasting(self.part_context, family.size, self.warn_empty)
        self.parts += Drawing(self.part_context), self.pasting
        self._power_on()

    # Power-on

    def _power_on(self) -> None:
        self._notes.clear()
        self._cfg = self.flash.get(CFG, 0)
        settings = self._read_settings()
        self._crc_on_card = settings.crc
        self._choose_crc()
        self.screen, self.pasting.direction = FrameBuffer(*self.family.size), 0
        self.pasting.areas, self.pasting.animations, self.pasting.sram = {}, {}, bytearray(SRAM_SIZE)
        self.baud, self.brightness = settings.baud, 0.0 if settings.starts_dark else 1.0
        self._turn_to(settings.direction)
        if not settings.starts_dark and (self.flash.get(JPEG, 0) or self.flash.picture(0) is not None):
            self.pasting.on_show_picture(0)
        self._untold = list(self._notes)  # no frame caused them, so they go with the next one
        self.changes += 1

    def _choose_crc(self) -> None:
        self._framer.check = crc16_modbus if self._crc_on_card or self.family.options["crc"] else None

    def follow(self, family: Family) -> None:
        super().follow(family)
        self.decoder = self._framer
        self._choose_crc()

    def _read_settings(self) -> Settings:
        if not self._cfg:
            return Settings()
        try:
            settings = read_settings(self._cfg)
        except InputError as error:
            self.warn(tr("T5UIC1.CFG is not used. {problem}", problem=error))
            return Settings()
        if settings.crc and not self.family.options["crc"]:
            self.warn(tr("T5UIC1.CFG turns the CRC on, so every frame needs one; the option “crc” adds it."))
        if self.family.options["crc"] and not settings.crc:
            self.warn(tr("T5UIC1.CFG leaves the CRC off, but the option “crc” is on and is followed."))
        if settings.size and settings.size != self.family.size:
            problem = tr("T5UIC1.CFG is for a {0}×{1} panel; choose the model t5uic1:{0}x{1}.")
            self.warn(problem.format(*settings.size))
        if settings.starts_dark:
            self.warn(tr("T5UIC1.CFG starts the screen with its backlight off."))
        return settings

    def _follow_card(self) -> None:
        """New settings take a restart, as after an update from an SD card."""
        if self.flash.get(CFG, 0) != self._cfg:
            self._power_on()

    def feed(self, data: bytes) -> list[Frame]:
        self._follow_card()
        return super().feed(data)

    def advance(self, seconds: float) -> None:
        self._follow_card()
        super().advance(seconds)
        self.pasting.advance(seconds)

    def execute(self, frame: Frame) -> None:
        while self._untold:
            self.warn(self._untold.pop(0))
        raw, check = frame.raw, self._framer.check
        if check and raw.startswith(HEAD) and raw.endswith(TAIL) and check(raw[1:-6]) != raw[-6:-4]:
            self.answer("crc_failed")
        super().execute(frame)

    @property
    def turned(self) -> int:
        return 90 * self.pasting.direction

    def state(self) -> dict[str, Values]:
        return {"direction": {"direction": self.pasting.direction}}

    def reply(self, message: Message) -> None:
        self.transmit(enclose(message.body, self._framer.check))

    # Settings

    def on_handshake(self) -> None:
        self.answer("handshake")

    def on_backlight(self, level: int) -> None:
        self.brightness = level / 255
        if level in _FLICKERING:
            self.warn(tr(COMMANDS["backlight"].note))

    def _turn_to(self, direction: int) -> None:
        """Assumed: what is on the glass stays there."""
        pasting = self.pasting
        turns, pasting.direction = pasting.direction - direction, direction
        if turns:
            pixels = np.rot90(self.screen.pixels, turns)
            self.screen = FrameBuffer(pixels.shape[1], pixels.shape[0])
            self.screen.paste(0, 0, pixels)
            pasting.areas = {number: np.rot90(area, turns) for number, area in pasting.areas.items()}

    def on_direction(self, direction: int) -> None:
        self._turn_to(direction)
        self.answer("direction_set")

    def on_update(self) -> None:
        """Assumed: drawing shows at once, and this only marks the end of a batch."""

    def on_uart_rate(self, divisor: int) -> None:
        """Nothing is connected to the second UART."""

    def on_uart_send(self, data: bytes) -> None:
        """Nothing is connected to the second UART."""

    # Memories

    def _data_flash(self) -> bytearray:
        """Assumed: FF where nothing was written."""
        return bytearray((self.flash.get(DATA, 0) or b"")[:DATA_FLASH_SIZE].ljust(DATA_FLASH_SIZE, b"\xff"))

    def _fits(self, memory: bytearray, end: int) -> bool:
        if end > len(memory):
            self.warn(tr("It runs past the memory's last address, 0x{last:X}.", last=len(memory) - 1))
        return end <= len(memory)

    def _write(self, memory: bytearray, address: int, data: bytes) -> None:
        if not self._fits(memory, address + len(data)):
            data = data[: len(memory) - address]
        memory[address : address + len(data)] = data

    def _read(self, name: str, memory: bytearray, address: int, length: int) -> None:
        if self._fits(memory, address + length):
            self.answer(name, address=address, length=length, data=memory[address : address + length])

    def on_write_sram(self, address: int, data: bytes) -> None:
        self._write(self.pasting.sram, address, data)

    def on_read_sram(self, address: int, length: int) -> None:
        self._read("sram", self.pasting.sram, address, length)

    def on_write_flash(self, address: int, data: bytes) -> None:
        memory = self._data_flash()
        self._write(memory, address, data)
        self.flash.put(DATA, 0, bytes(memory))
        self.answer("flash_written")

    def on_read_flash(self, address: int, length: int) -> None:
        if address == DATA_FLASH_SIZE - 1:
            self.warn(tr("Real screens are reported not to answer a read at this address."))
        self._read("flash", self._data_flash(), address, length)

    def on_store_picture(self, slot: int) -> None:
        data = bytes(self.pasting.sram)
        for first in self.flash.numbers(LIBRARY):
            library = self.flash.get(LIBRARY, first)
            if library and slot in span(first, len(library)):
                self.warn(tr("This overwrites part of icon library {slot}.", slot=first))
                start = (slot - first) * SLOT_SIZE
                self.flash.put(LIBRARY, first, library[:start] + data + library[start + SLOT_SIZE :])
        self.flash.put(JPEG, slot, data)
        self.answer("picture_stored")
