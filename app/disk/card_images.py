"""Images of SD cards, as files. A device is never formatted or written."""

import os
from collections.abc import Mapping

from ...protocol.cards.volume.image_writer import Tree, card_image
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.i18n import tr
from .files import StrPath, shown, write_file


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
