"""The whole DMB32240A: settings, stored pictures, keys and touches beside drawing.

DMB32240A-01W manual, sections 2.2 and 3.1 to 3.3. It obeys E2 to E6 as if jumper JP2 were ON.
"""

from contextlib import suppress
from functools import partialmethod

import numpy as np

from ...commands.fields import Point, Values, inputs_of
from ...errors import InputError
from ...i18n import tr
from ...palette import Pixels
from ...screen.emulator import GAMMA
from ...screen.flash import Flash
from ...screen.monochrome import CLEAR, MonochromeEmulator
from ..base.family import Family
from . import settings
from .commands import HEIGHT, JP2, KEYS, MAX_DATA, WIDTH
from .drawing import Drawing

_REPEAT = 0.2  # five reports a second
_UNLIT = 0.5**GAMMA  # the glass can still be read without its backlight (assumed)
_RAW_FULL_SCALE = 4095  # assumed


class Dmb32240aEmulator(MonochromeEmulator):
    on_text_8x12 = partialmethod(MonochromeEmulator.write, width=8, height=12)
    on_text_24 = partialmethod(MonochromeEmulator.write, width=24, height=24)
    on_text_32 = partialmethod(MonochromeEmulator.write, width=32, height=32)

    def __init__(self, family: Family, flash: Flash) -> None:
        super().__init__(family, flash)
        self.parts.append(Drawing(self.part_context))
        self.inverse = False
        self._finger: Point | None = None
        self._next_report = 0.0
        self.settings: Values = {field.name: field.default for field in inputs_of(settings.FIELDS)}
        with suppress(InputError):
            self.settings = family.commands["configure"].decode(b"\xe3" + self._stored("configuration"))[0]
        self.baud = settings.baud_of(self.settings["baud_word"])
        self.brightness = 1.0 if self.settings["backlight"] else _UNLIT
        if self.settings["run_power_on_command"] and (power_on := self._stored("power_on")):
            with suppress(InputError):
                self.run_inner("set_power_on", power_on)

    def state(self) -> dict[str, Values]:
        return {
            "set_mode": {"mode": int(self.inverse)},
            "set_spacing": {"x_spacing": self.spacing[0], "y_spacing": self.spacing[1]},
        }

    def _stored(self, name: str) -> bytes:
        """Bytes kept as hex; none if a person's edit has spoilt them."""
        with suppress(ValueError):
            if len(data := bytes.fromhex(self.flash.setting(name, ""))) <= MAX_DATA:
                return data
        return b""

    def _store(self, name: str, data: bytes) -> None:
        self.warn(tr(JP2))
        self.flash.put_settings(**{name: data.hex(" ").upper()})

    def pixels(self) -> Pixels:
        return (self.screen.pixels == CLEAR).astype(np.uint16) if self.inverse else self.screen.pixels

    def on_handshake(self) -> None:
        self.answer("handshake", year=4, month=3)  # the manual's example

    def on_set_spacing(self, x_spacing: int, y_spacing: int) -> None:
        self.spacing = x_spacing, y_spacing

    def on_set_mode(self, mode: int) -> None:
        self.inverse = bool(mode)
        self.screen.area(self.screen.rect)

    def on_backlight_on(self) -> None:
        self.brightness = 1.0

    def on_backlight_off(self) -> None:
        self.brightness = _UNLIT

    # What needs the jumper

    def on_save_picture(self, picture: int) -> None:
        self.warn(tr(JP2))
        self.flash.put_picture(picture, self.screen.pixels)
        self.screen.clear(CLEAR)

    def on_configure(self, **values: int) -> None:
        self._store("configuration", self.family.commands["configure"](**values).body[1:])
        self.settings, self.baud = values, settings.baud_of(values["baud_word"])
        options = self.family.options
        timeout = -(-values["timeout_ticks"] // settings.TICKS_PER_MS)
        if values["parity"] != options["parity"] or timeout > options["timeout_ms"]:
            remark = tr("Once JP2 is OFF, use the options parity={parity} and timeout_ms={timeout}.")
            self.warn(remark.format(parity=values["parity"], timeout=max(timeout, 1)))

    def on_calibrate(self) -> None:
        self.warn(tr(JP2))
        self.warn(tr("The manual does not describe the calibration screen, so it is not emulated."))

    def on_map_keys(self, codes: bytes) -> None:
        self._store("key_codes", codes)

    def on_set_power_on(self, frame: bytes) -> None:
        self._store("power_on", frame)
        if not self.settings["run_power_on_command"]:
            self.warn(tr("The configuration has the power-on command switched off."))

    # Keys and touches

    def key(self, row: int, column: int, down: bool) -> None:
        if not down:
            return
        if self.settings["mapped_keys"]:
            number, codes = 8 * column + row, self._stored("key_codes")
            self.answer("key", code=codes[number] if len(codes) == KEYS else number)
        else:
            self.answer("raw_key", matrix=0x100 << column | 1 << row)

    def touch(self, x: int, y: int, down: bool) -> None:
        was_down, self._finger = self._finger, (x, y) if down and self.screen.contains(x, y) else None
        if self._finger and not was_down:
            self._report_touch(x, y)

    def advance(self, seconds: float) -> None:
        super().advance(seconds)
        if self._finger and self.seconds >= self._next_report:
            self._report_touch(*self._finger)

    def _report_touch(self, x: int, y: int) -> None:
        self._next_report = self.seconds + _REPEAT
        if self.settings["mapped_touches"]:
            self.answer("touched", at=(x, y))
        else:
            reading = x * _RAW_FULL_SCALE // (WIDTH - 1), y * _RAW_FULL_SCALE // (HEIGHT - 1)
            self.answer("raw_touch", reading=reading)
