"""The list of families, and the one place where a model's name becomes one."""

import importlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from ..errors import InputError
from ..i18n import tr
from .base.catalogue import MAX_SIDE, MIN_SIDE, Model, catalogue
from .base.family import Family, Likeness
from .base.model_numbers import read_model_number

# Each is a folder here whose family.py has a class FAMILY. They are imported when first used.
FAMILIES = ("hmi", "ta", "dgus", "dgus1", "t5uic1", "dmb32240a", "dmb19264c", "stn3224", "lr040")
_FAMILY_OF_CHIP = {"DGUS I": "dgus1", "T5UIC1": "t5uic1"} | dict.fromkeys(
    ("T5L", "T5UID1", "T5UID2", "T5UID3"), "dgus"
)

DEFAULT_MODEL = "DMT48270S043_01N"
_UP_TO_VERSION = len("DMT48270S043_01")


def family_class(name: str) -> type[Family]:
    return importlib.import_module(f".{name}.family", __package__).FAMILY


def find_model(name: str) -> Model:
    """A model number, or a family with an optional size such as `hmi:480x272`, in any letter case."""
    import difflib

    wanted = name.strip().lower()
    family, colon, size = wanted.partition(":")
    if family in FAMILIES:
        return _sized(family, size) if colon else Model(family, family, *family_class(family).default_size)
    for model in catalogue():
        for ending in "", *model.endings:
            if wanted.replace(" ", "") == (model.name + ending).lower():
                return replace(model, ending=ending)
    # A slip in the last letters of a catalogue number is answered with that number.
    starts = [model.name.lower()[:_UP_TO_VERSION] for model in catalogue()]
    is_slip = any(wanted.startswith(start) or wanted == start.partition("_")[0] for start in starts)
    if not is_slip and (model := read_model_number(name, _FAMILY_OF_CHIP)):
        return model
    names = {known.lower(): known for known in (*FAMILIES, *(model.name for model in catalogue()))}
    nearest = names[difflib.get_close_matches(wanted, names, 1, 0)[0]]
    problem = tr("There is no model “{name}”; the nearest is {nearest}, and “dwin-da models” lists them all.")
    raise InputError(problem.format(name=name, nearest=nearest))


def _sized(family: str, size: str) -> Model:
    match = re.fullmatch(r"\s*([0-9]{1,6})\s*[x×*]\s*([0-9]{1,6})", size)
    width, height = (int(match[1]), int(match[2])) if match else (0, 0)
    if not (min(width, height) >= MIN_SIDE and max(width, height) <= MAX_SIDE):
        problem = tr("“{size}” is not a screen size; write it as 480x272, each side from {low} to {high}.")
        raise InputError(problem.format(size=size, low=MIN_SIDE, high=MAX_SIDE))
    kind = family_class(family)
    if not kind.sizes and (width, height) != kind.default_size:
        problem = tr("{family} comes in one size only, {size}; leave the size out.")
        raise InputError(problem.format(family=family, size="{}x{}".format(*kind.default_size)))
    return Model(f"{family}:{width}x{height}", family, width, height)


def open_family(model: str | Model, options: Mapping[str, Any] | None = None) -> Family:
    model = find_model(model) if isinstance(model, str) else model
    return family_class(model.family)(model, options)


def made_for(files: Mapping[str, bytes]) -> str:
    """The family that a folder's files show it to be for, if any. The start of each is enough to tell."""
    return likeliest(files, [name for name in FAMILIES if family_class(name).claims(files)])


def likeliest(files: Mapping[str, bytes], names: Sequence[str] = FAMILIES) -> str:
    """The family that a card is most probably for."""
    return max(names, key=lambda name: family_class(name).likeness(files), default="")


def check_folder(family: Family, files: Mapping[str, bytes]) -> None:
    """Refuse a folder that was made for another family."""
    if family.claims(files) or not (other := made_for(files)):
        return
    if family.card_folder or family_class(other).likeness(files) >= Likeness.CLAIMED:
        problem = tr("This folder is for a {title} screen; choose the model {name}.")
        raise InputError(problem.format(title=tr(family_class(other).title), name=other))
