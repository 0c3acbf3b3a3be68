"""Whether a path is a project, and for which screen."""

import io
import os
import zipfile
from collections import Counter
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from PIL import Image

from ...protocol.cards.card import CARD_FOLDER, Files
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family, Likeness
from ...protocol.families.registry import DEFAULT_MODEL, family_class, likeliest, made_for, open_family
from ...protocol.formats.filenames import is_picture_name
from ...protocol.i18n import tr
from ..disk.card_images import read_card_image
from ..disk.card_loader import FoundCard, find_card, load_card, readable
from ..disk.files import shown
from .reading import is_source

_WHOLE_CARDS = ".zip", ".img"
_PARTS = ".hmi", ".icl", ".ico", ".cfg"  # of a project; each stands for its folder
_LOGS = ".log", ".hex", ".csv"
_PICTURES_MEASURED = 30


class Recognised(NamedTuple):
    path: Path
    family: Family


def _project_at(path: Path) -> Path | None:
    if not os.path.isfile(path):
        with suppress(OSError):  # a repository may keep its one card further down
            inner = [each for each in path.glob("*/*") if each.name.upper() == CARD_FOLDER]
            has_own = is_source(path) or any(each.name.upper() == CARD_FOLDER for each in path.iterdir())
            if len(inner) == 1 and not has_own and not any(map(is_picture_name, os.listdir(path))):
                return inner[0]
        return path
    suffix = path.suffix.lower()
    if is_source(path) or suffix in _WHOLE_CARDS or zipfile.is_zipfile(path):
        return path
    if is_picture_name(path.name) or suffix in _LOGS:
        return None
    if suffix in _PARTS or path.parent.name.upper() == CARD_FOLDER:
        return path.parent
    return path if read_card_image(path, lambda folders: True) else None


def _takes_loose_pictures(family: Family) -> bool:
    return bool(family.pictures and family.pictures.slots) and not family.variables


def _family_name(found: FoundCard, files: Files, present: Family) -> str:
    """Where the files leave it open, the family that is chosen stays."""
    claimed, own = made_for(files), present.model.family
    # A file of settings may stray among loose pictures.
    if claimed and (found.has_card_name or family_class(claimed).likeness(files) >= Likeness.CLAIMED):
        is_certain = family_class(claimed).likeness(files) >= Likeness.CERTAIN
        return own if present.claims(files) and not present.variables and not is_certain else claimed
    if _takes_loose_pictures(present) and (present.card_folder or not found.has_card_name):
        return own
    likely = likeliest(files)
    kind = family_class(likely)
    if found.has_card_name or (likely != claimed and kind.likeness(files) >= Likeness.LIKELY):
        return likely
    return open_family(DEFAULT_MODEL).model.family


def _usual_size(files: Files) -> tuple[int, int] | None:
    sizes = Counter[tuple[int, int]]()
    for name in islice(filter(is_picture_name, files), _PICTURES_MEASURED):
        with suppress(OSError, ValueError, Image.DecompressionBombError):  # the panel says what is wrong
            sizes[Image.open(io.BytesIO(files[name])).size] += 1
    return max(sizes, key=lambda size: sizes[size], default=None)


def recognise(given: Path, present: Family, in_use: bool) -> Recognised | None:
    """None for a file that is no project. A terminal that is `in_use` keeps its size."""
    if (path := _project_at(given := given.absolute())) is None:
        return None
    if (found := find_card(path)).built:
        return Recognised(path, found.built[0])
    files = readable(found.files)
    family = open_family(name := _family_name(found, files, present))
    if not (card := load_card(family, path)).names:
        problem = tr("{path} holds no project: no DWIN_SET folder, and no numbered picture or font.")
        raise InputError(problem.format(path=shown(given)))
    if family.variables:
        return Recognised(path, family)
    is_same = name == present.model.family
    size = family.settings_from_files(family.flash_from(card))[0] or _usual_size(files)
    if size not in family.sizes:  # icons, or pictures that are to be fitted
        return Recognised(path, present if is_same else family)
    if is_same and (in_use or size == present.size):
        return Recognised(path, present)
    assert size
    return Recognised(path, open_family("{}:{}x{}".format(name, *size)).for_flash(family.flash_from(card)))
