"""From files on disk to the pages and fonts that a download takes."""

import glob
import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from ...protocol.cards.card import Card
from ...protocol.cards.kinds import FONT
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.families.base.features import FontFile
from ...protocol.families.base.pictures import Page
from ...protocol.fonts.layout import MAX_FONT_BYTES
from ...protocol.formats.filenames import is_picture_name, leading_number, natural_key
from ...protocol.formats.pictures import Conversion, decode_picture, place_picture
from ...protocol.i18n import tr
from ...protocol.jobs.download import DownloadSet
from ...protocol.palette import Rgb
from ...protocol.textfile import naming
from .card_loader import load_card
from .files import StrPath, list_folder, read_file, read_picture, shown

MAX_PAGES = 4096


def make_page(family: Family, rgb: Rgb, slot: int | None, name: str, conversion: Conversion) -> Page:
    pictures, palette = family.need_pictures(), family.screen_palette
    if slot is not None:
        pictures.check_slot(slot)
    # Margins are the colour of a cleared pixel: black, or no dot on a monochrome screen.
    placed = place_picture(rgb, family.size, conversion.rotate, conversion.fit, palette.rgb(0))
    return Page(
        palette.from_rgb(placed, conversion.dither), slot, name, placed if pictures.full_colour else None
    )


def load_page(family: Family, path: StrPath, slot: int | None, conversion: Conversion) -> Page:
    family.need_pictures()
    rgb = read_picture(path, family.screen_palette.rgb(0))
    with naming(path):
        return make_page(family, rgb, slot, shown(Path(path).name), conversion)


def expand(paths: Iterable[StrPath]) -> Iterator[Path]:
    """cmd and PowerShell leave * and ? to the program. Brackets are part of a name, as they are there."""
    for path in (os.fspath(each) for each in paths):
        if os.path.lexists(path) or not {"*", "?"} & set(path):
            yield Path(path)
            continue
        found = map(Path, sorted(glob.glob(path.replace("[", "[[]")), key=natural_key))
        if not (pictures := [each for each in found if is_picture_name(each.name) or each.is_dir()]):
            raise InputError(tr("No picture matches {path}; check the name.", path=shown(path)))
        yield from pictures


def picture_files(paths: Iterable[StrPath]) -> list[Path]:
    """The files named, with each folder replaced by the pictures in it."""
    return [
        file
        for path in expand(paths)
        for file in (
            [file for file in list_folder(path) if is_picture_name(file.name)] if path.is_dir() else [path]
        )
    ]


def assign_slots(
    family: Family, paths: Sequence[StrPath], first: int | None = None
) -> tuple[list[tuple[int | None, Path]], list[Path]]:
    """Slots counted from `first`, or else taken from the names. Also returns the files passed over:
    those in a folder whose name has no number."""
    given = list(expand(paths))
    files, slots = picture_files(given), family.need_pictures().slots
    if not files:
        raise InputError(tr("{path} holds no pictures.", path=shown(paths[0]) if paths else "[]"))
    if len(files) > MAX_PAGES:
        raise InputError(
            tr("{count} pictures are more than the limit of {limit}.", count=len(files), limit=MAX_PAGES)
        )
    if first is not None:
        return list(enumerate(files, first)), []
    numbers = [leading_number(file.name) if slots else None for file in files]
    if len(files) == 1 or not slots:
        return list(zip(numbers, files, strict=True)), []
    unnumbered = [file for number, file in zip(numbers, files, strict=True) if number is None]
    named = set(given)
    if lost := [file for file in unnumbered if file in named or len(unnumbered) == len(files)]:
        problem = tr("{path} has no slot: start its name with a number, or give the first slot.")
        raise InputError(problem.format(path=shown(lost[0])))
    return [
        (number, file) for number, file in zip(numbers, files, strict=True) if number is not None
    ], unnumbered


def load_font(family: Family, path: StrPath, slot: int) -> FontFile:
    return _font_file(family, read_file(path, MAX_FONT_BYTES), slot, Path(path).name)


def _font_file(family: Family, data: bytes, slot: int, name: str) -> FontFile:
    return FontFile(family.fonts.trimmed(data) if family.fonts else data, slot, shown(name))


def load_download(family: Family, path: StrPath, conversion: Conversion) -> DownloadSet:
    return download_of(family, load_card(family, path), conversion)


def download_of(family: Family, card: Card, conversion: Conversion) -> DownloadSet:
    """What the line can carry of a project. Whether its files clash is for `DownloadSet.check` to say."""
    pages, fonts, ignored, files = [], [], [], card.write()
    if family.fonts:
        family.fonts.check_folder(family.flash_from(card))
    # Such a terminal takes only the library that is built from the pictures.
    takes_library = bool(family.pictures and family.pictures.patches)
    for name in files:
        kind, slot = family.classify(name) or (None, None)
        if slot is not None and is_picture_name(name) and not takes_library:
            family.need_pictures()
            data = files[name]
            with naming(name):
                rgb = decode_picture(data, family.screen_palette.rgb(0))
                pages.append(make_page(family, rgb, slot, shown(name), conversion))
        elif slot is not None and kind in (family.fonts.kinds if family.fonts else [FONT]):
            fonts.append(replace(_font_file(family, files[name], slot, name), card=card))
        elif name not in family.beside_card:
            ignored.append(shown(name))
    return DownloadSet(pages, fonts, ignored)
