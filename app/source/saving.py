"""Saving a project as a source folder. It never writes over an edit that it has not read."""

import os
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ...protocol.cards.card import Card
from ...protocol.cards.source.folder import LAYOUT, SCREEN, Mistakes, Source, is_plain_name
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.i18n import tr
from ..disk.files import StrPath, shown, write_file, writing
from .faults import known_faults
from .reading import check_inside, read_files, source_files


def save_source(family: Family, project: Card, folder: StrPath, since: Source | None = None) -> Source:
    """Returns what the folder now holds, which also becomes `project.source`.

    `since` is what was last read or saved, if that is not `project.source`. Its comments and order are kept.
    """
    if (source_format := family.source_format()) is None:
        raise InputError(tr("Only a DGUS project can be a source folder."))
    source, root = since or project.source, Path(folder)
    faults = list(source.known_faults) if source else known_faults(family, project)
    files = source_format.write(project, source, faults)
    if odd := [path for path in files if not all(map(is_plain_name, path.split("/")))]:
        raise InputError(
            tr("{name} cannot be the name of a file on every system; rename it.", name=shown(odd[0]))
        )
    # Nothing is written unless it reads back as the same project.
    saved = read_files(files)[1]
    if changed := source_format.changed_files(project, saved):
        problem = tr("{name} cannot be written as text without loss, so nothing was saved.")
        raise InputError(problem.format(name=shown(changed[0])))
    is_own = source is not None and source.path == os.path.realpath(root) and os.path.isfile(root / SCREEN)
    write_source_files(root, files, source.files if source and is_own else {})
    assert saved.source
    saved.source.path, project.source = os.path.realpath(root), saved.source
    return saved.source


def write_source_files(root: Path, files: Mapping[str, bytes], before: Mapping[str, bytes]) -> None:
    """`before` is what the folder held when it was read."""
    held = source_files(root) if os.path.isdir(root) else {}
    # A file that we leave as we read it keeps any edit that was made to it since.
    paths = [
        path for path in {*files, *(before or held)} if not before or files.get(path) != before.get(path)
    ]
    paths = sorted(path for path in paths if files.get(path) != held.get(path))
    edited = [path for path in paths if path in held and held[path] != before.get(path)]
    if edited := [path for path in edited if not (before and path == LAYOUT)]:
        problem = (
            tr("{path} was changed by another program, so nothing was saved; save to another folder.")
            if before
            else tr("{path} is there already and differs, so nothing was written; choose an empty folder.")
        )
        raise Mistakes([problem.format(path=shown(root / path)) for path in edited[:10]])
    for path in paths:
        check_inside(root, path)
    # A name that only changes its case is the same file on Windows, so that one must go first.
    gone, lowered = [path for path in paths if path not in files], {path.lower() for path in files}
    _remove(root, [path for path in gone if path.lower() in lowered])
    # With screen.toml last, a new folder that was cut off halfway is not taken for a project.
    for path in sorted((path for path in paths if path in files), key=lambda path: path == SCREEN):
        with writing(root):
            (root / path).parent.mkdir(parents=True, exist_ok=True)
        write_file(root / path, files[path])
    _remove(root, [path for path in gone if path.lower() not in lowered])


def _remove(root: Path, paths: list[str]) -> None:
    for path in paths:
        with writing(root / path):
            (root / path).unlink(missing_ok=True)
        with suppress(OSError):  # unless it holds more
            (root / path).parent.rmdir()
