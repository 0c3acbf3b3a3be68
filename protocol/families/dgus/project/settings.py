"""The settings files of T5UID and DGUS I screens.

T5UID2 Development Guide v2.2 and T5UID1 Development Guide v2.1, chapter 5. CONFIG.txt is as real files and
another maker's manual have it.
"""

import re
from dataclasses import dataclass
from typing import Any, ClassVar, Self

from ....cards import fields as f
from ....cards.fields import Field, Word
from ....cards.settings import APPLY, APPLY_BLOCK, DIRECTIONS, CfgFile, Settings
from ....errors import InputError
from ....i18n import tr
from ....textfile import exact_encoding

T5UID_CLOCK, DGUS1_CLOCK = 7_833_600, 6_250_000
DGUS1_BAUDS = (
    *(1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 28800),
    *(76800, 62500, 125000, 250000, 230400, 345600, 691200, 921600),
)
_CYCLES = {"200ms": 0.2, "160ms": 0.16, "120ms": 0.12, "80ms": 0.08}
_SPACE = r"(?:[^\S\r\n]|\ufeff|\xef\xbb\xbf)*"
_LINE = re.compile(
    rf"(?<![^\r\n]){_SPACE}R([0-9A-C]){_SPACE}={_SPACE}([0-9A-F]{{1,2}}(?![0-9A-Z]))?", re.IGNORECASE
)


class T5uidSettings(CfgFile):
    length = 0x70
    fixed: ClassVar = {0: b"T5D1"}

    chip: Word = f.choice(0x03, {ord("1"): "T5UID1", ord("2"): "T5UID2"})
    formats_flash: bool = f.marker(0x04, APPLY_BLOCK)
    calibrates_clock: int = f.word(0x06, role="code")  # 5AA5 or 5AAA; for the factory only
    uploads: bool = f.flag(0x08, 7, True)
    has_128_controls: bool = f.flag(0x08, 6)
    loads_first_values: bool = f.flag(0x08, 5, True)
    sd_slot: bool = f.flag(0x08, 4, True)
    touch_beep: bool = f.flag(0x08, 3, True)
    standby: bool = f.flag(0x08, 2)
    direction: Word = f.choice(0x08, DIRECTIONS, count=2)
    baud: int | None = f.baud(0x09, T5UID_CLOCK)
    sets_backlight: bool = f.marker(0x0B, APPLY)
    brightness: int = f.byte(0x0C)
    standby_brightness: int = f.byte(0x0D)
    standby_delay: int = f.word(0x0E)  # in 5 ms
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
    sets_start_page: bool = f.marker(0x20, APPLY)
    start_page: int = f.word(0x21, role="page")
    sets_start_sound: bool = f.marker(0x23, APPLY)
    start_sound: int = f.byte(0x24)
    start_sound_blocks: int = f.byte(0x25)
    start_volume: int = f.byte(0x26)
    sets_touch: bool = f.marker(0x27, APPLY)
    touch_mode: int = f.byte(0x28)
    touch_sensitivity: int = f.byte(0x29)
    sets_controller: bool = f.marker(0x2A, APPLY)
    panel_controller: int = f.byte(0x2B)
    buzzer: bool = f.flag(0x2C, 7)
    crc: bool = f.flag(0x2C, 6)
    watchdog: bool = f.flag(0x2C, 5)
    synchronous_update: bool = f.flag(0x2C, 4)
    checks_file_counts: bool = f.marker(0x30, APPLY_BLOCK)
    file_counts: bytes = f.data(0x32, 8)
    renames_folder: bool = f.marker(0x40, APPLY_BLOCK)  # and turns on encryption
    folder_name: str = f.text(0x43, 8, counted=True)
    encryption_key: bytes = f.data(0x50, 32)

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        if not data.startswith(b"T5D") or len(data) < 0x10:
            raise InputError(tr("It is not a T5UID settings file: it must start with T5D1 or T5D2."))
        return super().from_bytes(data)

    @property
    def backlight(self) -> tuple[int, int, int]:
        return (super() if self.sets_backlight else Settings()).backlight

    @property
    def first_page(self) -> int:
        return self.start_page if self.sets_start_page else 0

    @property
    def cycle_seconds(self) -> float:
        return 0.04


@dataclass(frozen=True)
class _Dgus1Baud(Field):
    """A code in R1. The code after the last means that R5 and R9 hold a divisor."""

    def read(self, data: bytes | bytearray) -> int | None:
        if data[1] < len(DGUS1_BAUDS):
            return DGUS1_BAUDS[data[1]]
        return round(DGUS1_CLOCK / divisor) if (divisor := data[5] << 8 | data[9]) else None

    def write(self, data: bytearray, value: int | None) -> None:
        if value is None or value == self.read(data):
            return
        data[1] = DGUS1_BAUDS.index(value) if value in DGUS1_BAUDS else len(DGUS1_BAUDS)
        if value not in DGUS1_BAUDS:
            data[5], data[9] = round(DGUS1_CLOCK / value).to_bytes(2)

    def clear(self, data: bytearray) -> None:
        if data[1] < len(DGUS1_BAUDS):
            data[1] = 0

    def check(self, value: Any) -> int | None:
        divided = f.Baud(0, default=None, clock=DGUS1_CLOCK)
        return value if type(value) is int and value in DGUS1_BAUDS else divided.check(value)


class Dgus1Settings(Settings):
    """The registers R0 to RC of CONFIG.txt. Writing changes only the digits of those that were changed."""

    length = 13

    panel_type: int = f.byte(0x0, role="code")
    baud: int | None = _Dgus1Baud(0x1, default=115200)  # pyright: ignore[reportAssignmentType]
    direction: Word = f.choice(0x2, {0: "upright", 2: "turned_90", 1: "turned_180", 3: "turned_270"}, 6, 2)
    standby: bool = f.flag(0x2, 5)
    crc: bool = f.flag(0x2, 4)
    uploads: bool = f.flag(0x2, 3, True)
    loads_first_values: bool = f.flag(0x2, 2, True)
    cycle: Word = f.choice(0x2, tuple(_CYCLES), count=2)
    header_high: int = f.byte(0x3, 0x5A, "code")
    clock_phase: int = f.byte(0x4, role="code")
    brightness: int = f.byte(0x6, 0x40)
    standby_brightness: int = f.byte(0x7, 0x10)
    standby_delay: int = f.byte(0x8, 0xFF)  # seconds
    header_low: int = f.byte(0xA, 0xA5, "code")
    formats_flash: bool = f.marker(0xB, APPLY)
    runs_os: bool = f.flag(0xC, 6)
    touch_sound: bool = f.flag(0xC, 5)
    has_128_controls: bool = f.flag(0xC, 4)

    @property
    def header(self) -> int:
        return self.header_high << 8 | self.header_low

    @property
    def cycle_seconds(self) -> float:
        return _CYCLES[str(self.cycle)]

    @property
    def text(self) -> bytes:
        """The file as it was read, with its comments and its other lines."""
        return vars(self).get("_text", b"")

    def given_registers(self) -> dict[int, int]:
        """Those that the text has a line for."""
        lines = _LINE.findall(self.text.decode(exact_encoding(self.text)))
        for name in (name.upper() for name, digits in lines if not digits):
            raise InputError(tr("R{name} must be two hex digits, as in R1=07; mend that line.", name=name))
        return {int(name, 16): int(digits, 16) for name, digits in lines}

    def registers(self) -> bytes:
        return super().to_bytes()

    @classmethod
    def from_bytes(cls, data: bytes) -> Self:
        settings = cls()
        settings._text = data
        registers = dict(enumerate(settings.registers())) | settings.given_registers()
        vars(settings).update(vars(super().from_bytes(bytes(registers.values()))))
        return settings

    def to_bytes(self) -> bytes:
        encoding = exact_encoding(self.text)
        text, old = self.text.decode(encoding), self.from_bytes(self.text).registers()
        changed = {number: new for number, new in enumerate(self.registers()) if new != old[number]}
        if not self.text:  # a new file says what it counts on, since the screen may hold anything
            changed = {number: self.registers()[number] for number in (0x1, 0x2, 0x3, 0xA)} | changed
        for line in reversed(list(_LINE.finditer(text))):  # of two lines for one register, the last counts
            if (new := changed.pop(int(line[1], 16), None)) is not None:
                digits = f"{new:02x}" if line[2].islower() else f"{new:02X}"
                text = text[: line.start(2)] + digits + text[line.end(2) :]
        line_end = found[0] if (found := re.search(r"\r\n|\r|\n", text)) else "\r\n"
        if changed and text and not text.endswith(("\r", "\n")):
            text += line_end
        text += "".join(f"R{number:X}={new:02X}{line_end}" for number, new in sorted(changed.items()))
        return text.encode(encoding)
