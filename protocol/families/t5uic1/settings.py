"""T5UIC1.CFG (T5UIC1 application guide v2.3, configuration file)."""

from dataclasses import dataclass

from ...errors import InputError
from ...i18n import tr

PANELS = {0: (480, 272), 2: (320, 240), 4: (320, 480), 6: (320, 480)} | dict.fromkeys(
    (1, 3, 5, 7, 8), (240, 320)
)
_CLOCK = 7833600
_MAX_DIVISOR = 1023


@dataclass(frozen=True)
class Settings:
    """The defaults stand for a screen with no CFG."""

    direction: int = 0
    starts_dark: bool = False
    crc: bool = False
    baud: int | None = None
    size: tuple[int, int] | None = None  # None where the file leaves the panel as it is
    calibrates: bool = False


def read_settings(data: bytes) -> Settings:
    if len(data) < 10 or not data.startswith(b"T5C1"):
        raise InputError(
            tr("It is not a settings file, which is binary, starts T5C1 and has 10 bytes or more.")
        )
    flags, panel, divisor = data[4], data[5], int.from_bytes(data[8:10])
    sets_panel = data[10:11] == b"\x5a"
    if not 1 <= divisor <= _MAX_DIVISOR:
        problem = tr("Its baud divisor is {value}; make it 1 to {most} (68 gives 115200).")
        raise InputError(problem.format(value=divisor, most=_MAX_DIVISOR))
    if sets_panel and panel not in PANELS:
        raise InputError(tr("Its panel code is {value}; make it 0 to 8.", value=panel))
    return Settings(
        direction=flags & 3,
        starts_dark=bool(flags & 0x40),
        crc=bool(flags & 0x20),
        baud=round(_CLOCK / divisor),
        size=PANELS[panel] if sets_panel else None,
        calibrates=data[6:8] == b"\x5a\xa5",
    )
