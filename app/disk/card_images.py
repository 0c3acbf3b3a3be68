"""Images of SD cards, as files. A device is never formatted or written."""

import os
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from ...protocol.cards.volume.image_reader import Entry, FatVolume, volumes_in
from ...protocol.cards.volume.image_writer import Tree, card_image
from ...protocol.cards.volume.volume import Volume
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.formats.filenames import is_junk
from ...protocol.i18n import tr
from ...protocol.textfile import naming
from .files import StrPath, reading, shown, write_file

_MAX_DEPTH, _MAX_FOLDERS = 4, 500  # that are searched for DWIN_SET
_WINDOWS_FOLDERS = "SYSTEM VOLUME INFORMATION", "$RECYCLE.BIN"


class Stored(NamedTuple):
    """A file in a zip or an image."""

    size: int
    read: Callable[[], bytes]


Folders = dict[PurePosixPath, dict[str, Stored]]


class NotFat(InputError):
    """An image whose files cannot be read, by us or by a screen."""

    def __init__(self, path: Path, volume: Volume) -> None:
        problem = tr("{path} is an image of a card that is not FAT32, so its files cannot be read.")
        super().__init__(problem.format(path=shown(path)))
        self.volume = volume


def _read_part(path: Path, offset: int, length: int) -> bytes:
    with reading(path), open(path, "rb") as file:
        file.seek(min(offset, os.fstat(file.fileno()).st_size))
        return file.read(length)


def _read_file(volume: FatVolume, entry: Entry) -> bytes:
    with naming(entry.name):
        return volume.file(entry)


def _folders(volume: FatVolume) -> Folders:
    folders: Folders = {}
    waiting = [(PurePosixPath(), volume.root)]
    for place, folder in waiting:
        files = folders.setdefault(place, {})
        for entry in volume.folder(folder):
            # A name may become that of a file on disk, so it must not be a path.
            if not entry.name or is_junk(entry.name) or set(entry.name) & set("/\\:"):
                continue
            if not entry.is_folder:
                files[entry.name] = Stored(entry.size, partial(_read_file, volume, entry))
            elif len(place.parts) < _MAX_DEPTH and len(waiting) < _MAX_FOLDERS:
                waiting += [(place / entry.name, entry)] * (entry.name.upper() not in _WINDOWS_FOLDERS)
    return folders


def read_card_image(path: Path, wanted: Callable[[Folders], bool]) -> tuple[Volume, Folders] | None:
    """Of the first volume that is `wanted`, or else the first with files. None if this is no card's image."""
    if not (volumes := volumes_in(partial(_read_part, path))):
        return None
    with naming(path):
        readable = [(volume, _folders(files)) for volume, files in volumes if files]
    if not readable:
        raise NotFat(path, volumes[0][0])
    return next((each for each in readable if wanted(each[1])), readable[0])


def write_card_image(family: Family, files: Mapping[str, bytes], path: StrPath) -> None:
    """Write a card's files as an image for any card writer. The same files give the same bytes."""
    if not family.card_folder:
        raise InputError(tr("This terminal takes no SD card."))
    is_device = os.path.exists(path) and not (os.path.isfile(path) or os.path.isdir(path))
    if is_device or os.path.abspath(path).startswith("\\\\.\\"):
        problem = tr("{path} is a device; write the image to a file, and copy that with a card writer.")
        raise InputError(problem.format(path=shown(path)))
    beside = {name: files[name] for name in files if name in family.beside_card}
    tree: Tree = {family.card_folder: {name: files[name] for name in files if name not in beside}, **beside}
    write_file(path, *card_image(tree))
