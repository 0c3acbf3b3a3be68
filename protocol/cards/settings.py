"""What a screen's settings file says, and the file of a T5L.

T5L_DGUSII Application Development Guide v1.0, section 4.1. Fields marked "one study" are not in the guide.
"""

from typing import ClassVar, Self

from ..errors import InputError
from ..i18n import tr
from . import fields as f
from .fields import Word
from .record import Record

T5L_CLOCK = 3_225_600
APPLY, APPLY_BLOCK = b"\x5a", b"\x5a\xa5"  # a part of the file counts only if it starts so
DIRECTIONS = "upright", "turned_90", "turned_180", "turned_270"
_SHORTEST = 0x10


class Settings(Record):
    """What every screen has. These values stand where its own file has no such field."""

    baud: int | None = None
    crc: bool = False
    loads_first_values: bool = True
    uploads: bool = True
    touch_beep: bool = True
    standby: bool = False
    direction: Word = DIRECTIONS[0]
    brightness: int = 100
    standby_brightness: int = 50
    standby_delay: int = 1000  # in the screen's own steps
    page_slot: int | None = None
    formats_flash: bool = False
    sets_timing: bool = False
    panel_size: tuple[int, int] = (0, 0)
    sets_touch: bool = False

    @property
    def backlight(self) -> tuple[int, int, int]:
        """When lit, in standby, and the delay before standby."""
        return self.brightness, self.standby_brightness, self.standby_delay

    @property
    def wipes_flash(self) -> bool:
        return self.formats_flash

    @property
    def first_page(self) -> int:
        return 0

    @property
    def header(self) -> int:
        """The two bytes that start a DGUS frame."""
        return 0x5AA5

    @property
    def cycle_seconds(self) -> float:
        """The time from one drawing of the page to the next."""
        return 0.02


class CfgFile(Settings):
    """A binary settings file. Real ones have many lengths, and each keeps its own."""

    usual_length: ClassVar[int] = 0x30

    @property
    def file_length(self) -> int:
        return vars(self).get("_file_length", self.usual_length)

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        return super().from_bytes(data).with_length(len(data))

    def with_length(self, length: int) -> Self:
        self._file_length = length
        return self

    def to_bytes(self) -> bytes:
        """The file grows only for a field that lies past its end and is not zero."""
        data = super().to_bytes().rstrip(b"\0")
        grown = len(data) + -len(data) % 16
        return data.ljust(self.file_length if len(data) <= self.file_length else grown, b"\0")


class T5lSettings(CfgFile):
    """The defaults change nothing about the panel, and are what is assumed of a card with no such file."""

    length = 0x80
    fixed: ClassVar = {0: b"T5LC1"}

    crc: bool = f.flag(0x05, 7)
    plays_music: bool = f.flag(0x05, 6)
    loads_first_values: bool = f.flag(0x05, 5, True)
    uploads: bool = f.flag(0x05, 4, True)
    touch_beep: bool = f.flag(0x05, 3, True)
    standby: bool = f.flag(0x05, 2)
    direction: Word = f.choice(0x05, DIRECTIONS, count=2)
    pwm_backlight: bool = f.flag(0x06, 7)
    has_nand: bool = f.flag(0x06, 6)
    formats_flash: bool = f.flag(0x06, 5)
    large_nand: bool = f.flag(0x06, 4)
    erases_flash: bool = f.flag(0x06, 3)  # this and the next three: one study
    wide_adc: bool = f.flag(0x06, 2)
    encrypted_code: bool = f.flag(0x06, 1)
    os_runs_while_flashing: bool = f.flag(0x06, 0)
    sound_slot: int = f.byte(0x07, 16)
    page_slot: int | None = f.byte(0x08, 32, "library")
    touch_rate: int = f.byte(0x09, 40)  # a divisor of 400 Hz
    baud: int | None = f.baud(0x0A, T5L_CLOCK)
    brightness: int = f.byte(0x0C, 100)
    standby_brightness: int = f.byte(0x0D, 50)
    standby_delay: int = f.word(0x0E, 1000)  # in 10 ms
    sets_timing: bool = f.marker(0x10, APPLY_BLOCK)
    clock_edge: int = f.byte(0x12)
    clock_divisor: int = f.byte(0x13)
    horizontal_sync: int = f.byte(0x14)
    horizontal_start: int = f.byte(0x15)
    panel_size: tuple[int, int] = f.size(0x16, 0x1B)
    horizontal_end: int = f.byte(0x18)
    vertical_sync: int = f.byte(0x19)
    vertical_start: int = f.byte(0x1A)
    vertical_end: int = f.byte(0x1D)
    panel_controller: int = f.byte(0x1E)
    sets_touch: bool = f.marker(0x20, APPLY)
    touch_chip: int = f.bits(0x21, 4, 4)
    calibrates_touch: bool = f.flag(0x21, 3)
    flips_touch_x: bool = f.flag(0x21, 2)
    flips_touch_y: bool = f.flag(0x21, 1)
    swaps_touch_axes: bool = f.flag(0x21, 0)
    touch_sensitivity: int = f.byte(0x22)
    touch_frequency: int = f.byte(0x23)
    sets_clock_output: bool = f.marker(0x24, APPLY)
    clock_output: int = f.byte(0x25)
    clock_output_divisor: int = f.byte(0x26)
    sets_buzzer: bool = f.marker(0x27, APPLY)
    buzzer_divisor: int = f.byte(0x28)
    buzzer_second_divisor: int = f.word(0x29)
    buzzer_duty: int = f.word(0x2B)
    buzzer_time: int = f.byte(0x2D)
    sets_first_values_slot: bool = f.marker(0x2E, APPLY)  # from here to 0x33, and at 0x70: one study
    first_values_slot: int = f.byte(0x2F)
    sets_clock_trim: bool = f.marker(0x30, APPLY)
    clock_trim: int = f.byte(0x31)
    sets_replacement_slot: bool = f.marker(0x32, APPLY)
    replacement_slot: int = f.byte(0x33)
    renames_folder: bool = f.marker(0x40, APPLY_BLOCK)
    folder_name: str = f.text(0x43, 8, counted=True)
    sets_backlight_delay: bool = f.marker(0x70, APPLY)
    backlight_delay: int = f.byte(0x71)  # in 10 ms

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        if not data.startswith(b"T5LC") or len(data) < _SHORTEST:
            raise InputError(
                tr("It is not a T5L settings file: it must start with T5LC1 and have 16 bytes or more.")
            )
        return super().from_bytes(data)

    @property
    def wipes_flash(self) -> bool:
        return self.formats_flash or self.erases_flash
