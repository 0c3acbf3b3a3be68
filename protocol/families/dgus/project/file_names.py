"""Which file of a DWIN_SET is what (T5L_DGUSII Application Development Guide v1.0, sections 3.2 and 3.3)."""

from pathlib import PurePath

from ....cards import t5l
from ....cards.kinds import CFG, FONT, ICL, ICO, PICTURE, Key, Kind
from ....formats.filenames import is_picture_name, leading_number

SLOT_FILE = FONT  # a font, a sound, or file 13, 14 or 22: whatever starts in a slot and is no library
CONFIG = Kind("settings", ".txt")
NOR_FILE = Kind("store", ".lib")
MODULE = Kind("modules", ".uic")  # a ready-made keyboard
CODE = Kind("code", ".bin")
EDITOR = Kind("editor", ".hmi")

EDITOR_FILE = "DWprj.hmi"
T5L_CFG, T5UID_CFG, CONFIG_TXT = (CFG, 0), (CFG, 1), (CONFIG, 0)
SLOT_KINDS = SLOT_FILE, ICL, ICO
SLOT_SUFFIXES = ".bin", ".hzk", ".dzk", ".wae"
OWN_PROGRAMS = "t5l51", "dwinos"
CODE_NAMES = *OWN_PROGRAMS, "t5l_ui", "t5l_os", "t5uid", "t5os"  # the others are kernels
_NUMBERED = {kind.suffix: kind for kind in (ICO, NOR_FILE, MODULE)} | dict.fromkeys(SLOT_SUFFIXES, SLOT_FILE)


def card_file(name: str) -> Key | None:
    number, lower = leading_number(name), name.lower()
    suffix = PurePath(lower).suffix
    if found := t5l.card_file(name):
        return found
    if number is not None:
        kind = _NUMBERED.get(suffix, PICTURE if is_picture_name(name) else None)
        return kind and (kind, number)
    if suffix == CODE.suffix:
        return next(((CODE, at) for at, start in enumerate(CODE_NAMES) if lower.startswith(start)), None)
    if suffix == CFG.suffix and lower.startswith("t5uid"):
        return T5UID_CFG
    return {"config.txt": CONFIG_TXT, EDITOR_FILE.lower(): (EDITOR, 0)}.get(lower)
