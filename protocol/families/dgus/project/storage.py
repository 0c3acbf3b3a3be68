"""Which file of a DWIN_SET is what, and the flash that they and a download make together.

T5L_DGUSII Application Development Guide v1.0, sections 3.2, 3.3 and 4.12.
"""

from collections.abc import Sequence
from pathlib import PurePath

from ....cards import icl, t5l
from ....cards.kinds import CFG, FONT, ICL, PICTURE, Kind
from ....cards.t5l import SLOT_SIZE
from ....formats.filenames import is_picture_name, leading_number
from ....screen.flash import Flash

BLOCK_SIZE = 32 * 1024
BLOCKS_A_SLOT = SLOT_SIZE // BLOCK_SIZE
INITIAL_SLOT = 22

ICO = Kind("libraries", ".ico")
BLOCK = Kind("blocks", ".bin")  # written over the line; they lie over the files
CONFIG = Kind("settings", ".txt")
NOR, NOR_FILE = Kind("store", ".bin", b"\0"), Kind("store", ".lib")
CODE = Kind("code", ".bin")
EDITOR = Kind("editor", ".hmi")
EDITOR_FILE = "DWprj.hmi"
T5UID_CFG = CFG, 1
SLOT_KINDS = FONT, ICL, ICO
SLOT_SUFFIXES = ".bin", ".hzk", ".dzk", ".wae"
# The first two are the project's own programs, and the rest are kernels.
CODE_NAMES = "t5l51", "dwinos", "t5l_ui", "t5l_os", "t5uid", "t5os"


def card_file(name: str) -> tuple[Kind, int] | None:
    number, lower = leading_number(name), name.lower()
    suffix = PurePath(lower).suffix
    if found := t5l.card_file(name):
        return found
    if number is not None:
        kind = {ICO.suffix: ICO, NOR_FILE.suffix: NOR_FILE, **dict.fromkeys(SLOT_SUFFIXES, FONT)}.get(suffix)
        return (kind, number) if kind else (PICTURE, number) if is_picture_name(name) else None
    if suffix == ".bin":
        return next(
            ((CODE, place) for place, start in enumerate(CODE_NAMES) if lower.startswith(start)), None
        )
    if suffix == CFG.suffix and lower.startswith("t5uid"):
        return T5UID_CFG
    return {"config.txt": (CONFIG, 0), EDITOR_FILE.lower(): (EDITOR, 0)}.get(lower)


def slot_file(flash: Flash, slot: int, kinds: Sequence[Kind] = SLOT_KINDS) -> bytes:
    """The file that starts in a slot, with every block laid over it that joins on to it."""
    data = next(filter(None, (flash.get(kind, slot) for kind in kinds)), b"")
    first = slot * BLOCKS_A_SLOT
    blocks = [number for number in flash.numbers(BLOCK) if number >= first]
    if not blocks or (blocks[0] - first) * BLOCK_SIZE > len(data):
        return data
    whole = bytearray(data)
    for number in blocks:
        if (start := (number - first) * BLOCK_SIZE) > len(whole):
            break
        whole[start : start + BLOCK_SIZE] = flash.get(BLOCK, number) or b""
    return bytes(whole[: icl.stated_length(bytes(whole[:12])) if whole.startswith(icl.MAGIC) else len(whole)])


def read_flash(flash: Flash, address: int, length: int) -> bytes:
    """As the chip holds it; FF where nothing is known."""
    data = bytearray(b"\xff" * length)
    sizes = dict.fromkeys(SLOT_KINDS, SLOT_SIZE) | {BLOCK: BLOCK_SIZE}
    for kind, size in sizes.items():
        for number in flash.numbers(kind):
            start = number * size - address
            if start < length and (kind != BLOCK or start > -size):
                part = (flash.get(kind, number) or b"")[max(-start, 0) : length - start]
                data[max(start, 0) : max(start, 0) + len(part)] = part
    return bytes(data)
