"""The screen's memories, and the files that fill them (T5UIC1 application guide v2.3, SD card interface)."""

from pathlib import PurePath

from ...cards.kinds import CFG, Kind
from ...cards.slots import Slots
from ...formats.filenames import is_junk, leading_number

FLASH_SLOTS = Slots(range(16), 32 * 1024)  # shared by pictures and icon libraries
SLOTS, SLOT_SIZE, span = FLASH_SLOTS.numbers, FLASH_SLOTS.size, FLASH_SLOTS.span
SRAM_SIZE = 32 * 1024
DATA_FLASH_SIZE = 16 * 1024
MAX_FONT_SIZE = 384 * 1024

JPEG = Kind("pictures", ".jpg")
LIBRARY = Kind("icons", ".ico")
HZK = Kind("fonts", ".hzk")
DATA = Kind("data", ".bin", b"\xff")


def card_file(name: str) -> tuple[Kind, int] | None:
    """What the screen takes a file in DWIN_SET for."""
    number, suffix = leading_number(name), PurePath(name).suffix.lower()
    if is_junk(name):
        return None
    if suffix == CFG.suffix:
        return (CFG, 0) if name.upper().startswith("T5UIC1") else None
    if suffix == HZK.suffix:
        return (HZK, 0) if number == 0 else None
    kind = {JPEG.suffix: JPEG, LIBRARY.suffix: LIBRARY}.get(suffix)
    return None if kind is None or number is None else (kind, number)
