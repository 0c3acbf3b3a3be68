"""The settings files of T5UID and DGUS I screens, read into the T5L's terms.

T5UID2 Development Guide v2.2, chapter 5. CONFIG.txt is as real files have it.
"""

import re
import struct

from ....cards.t5l import Settings, baud_from, panel_timing
from ....errors import InputError
from ....i18n import tr
from ....textfile import decode_text

DGUS1_BAUDS = (
    *(1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200, 28800),
    *(76800, 62500, 125000, 250000, 230400, 345600, 691200, 921600),
)
_LINE = re.compile(
    r"^[^\S\n]*R([0-9A-C])[^\S\n]*=[^\S\n]*([0-9A-F]{1,2}(?![0-9A-Z]))?", re.IGNORECASE | re.MULTILINE
)


def read_t5uid(data: bytes) -> Settings:
    if not data.startswith(b"T5D") or len(data) < 0x10:
        raise InputError(tr("It is not a T5UID settings file: it must start with T5D1 or T5D2."))
    data = data.ljust(0x30, b"\0")
    on, dim, delay = struct.unpack_from(">BBH", data, 0x0C)
    return Settings(
        flags=(data[0x2C] & 0x40) << 1 | (data[8] & 0x80) >> 3 | data[8] & 0x2F,
        baud=baud_from(7_833_600, data[9:11]),
        backlight=struct.pack(">BBH", on, dim, delay) if data[0x0B] == 0x5A else Settings.backlight,
        start_page=int.from_bytes(data[0x21:0x23]) if data[0x20] == 0x5A else 0,
        cycle=0.04,
        formats=data[4:6] == b"\x5a\xa5",
        timing=panel_timing(data),
    )


def config_registers(data: bytes) -> dict[int, int]:
    lines = _LINE.findall(decode_text(data, strict=False))
    return {int(name, 16): int(value, 16) for name, value in lines if value}


def read_config(data: bytes) -> Settings:
    for name, value in _LINE.findall(decode_text(data, strict=False)):
        if not value:
            raise InputError(
                tr("R{name} must be two hex digits, as in R1=07; mend that line.", name=name.upper())
            )
    registers = {1: 7, 2: 0x0C, 3: 0x5A, 6: 0x40, 7: 0x10, 8: 0xFF, 0xA: 0xA5} | config_registers(data)
    bits, code = registers[2], registers[1]
    divisor = bytes([registers.get(5, 0), registers.get(9, 0)])
    return Settings(
        flags=(bits & 0x10) << 3 | (bits & 0x04) << 3 | (bits & 0x08) << 1 | 0x08 | (bits & 0x20) >> 3,
        baud=DGUS1_BAUDS[code] if code < len(DGUS1_BAUDS) else baud_from(6_250_000, divisor),
        backlight=struct.pack(">BBH", registers[6], registers[7], registers[8]),
        header=registers[3] << 8 | registers[0xA],
        cycle=(0.2, 0.16, 0.12, 0.08)[bits & 3],
        page_bytes=4096 if registers.get(0xC, 0) & 0x10 else 2048,
    )
