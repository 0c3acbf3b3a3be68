"""What a DWIN model number, such as DMG80480C070_03WTC, says about the screen.

T5L_DGUSII Application Development Guide v1.0, section 1.2, and DWIN's table of T5 models.
"""

import re
from collections.abc import Mapping

from ...errors import InputError
from ...i18n import tr
from .catalogue import Model

_NUMBER = re.compile(
    r"DM(?P<colours>[GTD])(?P<first>\d\d)(?P<second>\d{3})(?P<grade>[A-Z])(?P<inches>\d{3})"
    r"(?:[_-]?(?P<version>[0-9A-Z]\d)(?P<ending>[0-9A-Z_-]{0,12}))?"
)
_FIRST_SIDES = {"85": 854, "10": 1024, "12": 1280, "13": 1366, "19": 1920}
_FIRST_SIDES |= {str(side // 10): side for side in (240, 320, 480, 640, 720, 800)}
_SECOND_SIDES = {"270": 272, "108": 1080, "102": 1024, "128": 1280}
_SMALLEST_SIDE, _LARGEST_T5UID1 = 240, 480 * 320  # pixels
_SLOTS_IN_8_MB, _MODELS_WITH_8_MB = 32, ("DMG32240F028_01", "DMG48480F040_01", "DMG80480C070_15")


def _chip(number: re.Match[str], area: int) -> str:
    """Empty if the number does not tell."""
    if number["colours"] == "G":
        return "T5L"
    if number.string.startswith("DMT48270M043"):
        return "DGUS I"
    if (number["colours"], number["grade"]) != ("T", "C"):
        return ""
    if number["version"] in ("06", "07"):
        return "T5UID1" if area <= _LARGEST_T5UID1 else "T5UID2"
    return {"A2": "T5UID3", "04": "T5UIC1"}.get(number["version"], "")


def _no_size(name: str) -> InputError:
    problem = tr(
        "The number {name} does not give a size that is known here; write all of it, "
        "or the family and the size, as in dgus:800x480."
    )
    return InputError(problem.format(name=name))


def read_model_number(text: str, families: Mapping[str, str]) -> Model | None:
    """None if it is no such number. Raises InputError if the number leaves the family or the size open.

    `families` gives the family of each chip.
    """
    if not (number := _NUMBER.fullmatch(whole := "".join(text.upper().split()))):
        if whole.startswith("DMG"):  # the nearest catalogue number would be of another protocol
            raise _no_size(text)
        return None
    name = number.string[: number.end("inches")]
    name += "_" + number["version"] + number["ending"] if number["version"] else ""
    width = _FIRST_SIDES.get(number["first"], 0)
    height = _SECOND_SIDES.get(number["second"], int(number["second"]))
    chip, has_size = _chip(number, width * height), min(width, height) >= _SMALLEST_SIDE
    if chip and has_size:
        slots = _SLOTS_IN_8_MB if name.startswith(_MODELS_WITH_8_MB) else 0
        note = tr(
            "{name} is taken as dgus:{size}. A screen with the TA kernel has the same number; "
            "for that, choose ta:{size}."
        )
        note = note.format(name=name, size=f"{width}x{height}") if chip == "T5L" else ""
        return Model(name, families[chip], width, height, chip=chip, slots=slots, note=note)
    if not has_size:
        raise _no_size(name)
    problem = tr(
        "The number {name} gives the size, {size}, but not the protocol. Write dgus1:{size}, dgus:{size}, "
        "hmi:{size} or t5uic1:{size}; “dwin-da probe” can ask the screen which it is."
    )
    raise InputError(problem.format(name=name, size=f"{width}x{height}"))
