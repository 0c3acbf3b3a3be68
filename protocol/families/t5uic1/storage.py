"""The screen's memories, and the files that fill them (T5UIC1 application guide v2.3, SD card interface)."""

from pathlib import PurePath

from ...cards.kinds import Kind
from ...formats.filenames import is_junk, leading_number

SLOTS = range(16)  # shared by pictures and icon libraries
SLOT_SIZE = 32 * 1024
SRAM_SIZE = 32 * 1024
DATA_FLASH_SIZE = 16 * 1024
MAX_FONT_SIZE = 384 * 1024

JPEG = Kind("pictures", ".jpg")
LIBRARY = Kind("icons", ".ico")
HZK = Kind("fonts", ".hzk")
CFG = Kind("settings", ".cfg")
DATA = Kind("data", ".bin", b"\xff")


def span(slot: int, size: int) -> range:
    """The slots that `size` bytes take from `slot` on."""
    return range(slot, slot + max(1, -(-size // SLOT_SIZE)))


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
