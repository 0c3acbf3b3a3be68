"""Reading a source folder. No path in it reaches outside it."""

import difflib
import os
from collections.abc import Callable, Iterator, Mapping
from functools import cache
from pathlib import Path

from ...protocol.cards.card import Card, Files
from ...protocol.cards.source.folder import (
    FOLDERS,
    FORMAT,
    LAYOUT,
    SCREEN,
    VARIABLES,
    VERSION,
    SourceFolder,
    number_in,
    one_of,
    text_value,
)
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.families.registry import FAMILIES, open_family
from ...protocol.formats.filenames import is_junk
from ...protocol.i18n import tr
from ..disk.files import MEGABYTE, StrPath, read_file, reading, shown
from .cache import cached

_MAX_FILE_BYTES, _MAX_BYTES = 64 * MEGABYTE, 1024 * MEGABYTE
_NEAR = 0.87  # of two spellings, from 0 to 1
_DEEPEST = 3  # parts of a path, as in icons/40/3.png


def source_root(path: StrPath) -> Path | None:
    """The source folder, if `path` is one or is its screen.toml."""
    given = Path(path)
    folder = given.parent if given.name.lower() == SCREEN else given
    return folder if os.path.isfile(folder / SCREEN) else None


def is_source(path: StrPath) -> bool:
    return source_root(path) is not None


def is_source_path(path: str) -> bool:
    """Whether a file at this path in a source folder belongs to the project."""
    first, *others = parts = path.split("/")
    is_inner = first in FOLDERS and len(parts) <= _DEEPEST and not any(map(is_junk, parts))
    return is_inner if others else first in (SCREEN, VARIABLES, LAYOUT)


def check_inside(root: Path, path: str) -> None:
    if not Path(os.path.realpath(root / path)).is_relative_to(os.path.realpath(root)):
        problem = tr("{path} is a link to a place outside the project; put a copy there instead.")
        raise InputError(problem.format(path=shown(root / path)))


def _paths(root: Path, inner: str) -> Iterator[str]:
    check_inside(root, inner)
    with reading(root / inner), os.scandir(root / inner) as listing:
        entries = sorted((each.name, each.is_dir()) for each in listing if not is_junk(each.name))
    for name, is_folder in entries:
        if not is_folder:
            yield f"{inner}/{name}"
        elif inner.count("/") + 1 < _DEEPEST - 1:
            yield from _paths(root, f"{inner}/{name}")


def source_files(root: Path) -> Files:
    """Each is read once, when it is first needed."""
    paths = [name for name in (SCREEN, VARIABLES, LAYOUT) if os.path.lexists(root / name)]
    paths += [path for folder in FOLDERS if os.path.isdir(root / folder) for path in _paths(root, folder)]
    total = 0

    def reader(path: str) -> Callable[[], bytes]:
        @cache
        def read() -> bytes:
            nonlocal total
            if os.path.islink(root / path):
                check_inside(root, path)
            data = read_file(root / path, _MAX_FILE_BYTES)
            if (total := total + len(data)) > _MAX_BYTES:
                raise InputError(tr("The project holds over {limit} MB.", limit=_MAX_BYTES >> 20))
            return data

        return read

    return Files({path: reader(path) for path in paths})


def _family(model: object) -> Family:
    if (family := open_family(text_value(model))).source_format() is None:
        raise InputError(tr("Only a DGUS project can be a source folder."))
    return family


def _misspelt(root: Path) -> dict[str, str]:
    """By a name such as `variable.toml`: the missing one that it is near."""
    missing = [name for name in (VARIABLES, *FOLDERS) if not os.path.lexists(root / name)]
    with reading(root):
        names = [name for name in os.listdir(root) if name not in (SCREEN, VARIABLES, LAYOUT, *FOLDERS)]
    near = {name: difflib.get_close_matches(name.lower(), missing, 1, _NEAR) for name in names}
    return {name: found[0] for name, found in near.items() if found and not is_junk(name)}


def read_files(
    files: Mapping[str, bytes], tight: bool = False, misspelt: Mapping[str, str] | None = None
) -> tuple[Family, Card]:
    """Raises Mistakes with all that is wrong."""
    folder = SourceFolder(files, cached)
    for name, meant in (misspelt or {}).items():
        folder.mistake(name, tr("Did you mean “{name}”?", name=meant))
    screen = folder.screen
    for key in "format", "version", "model":
        screen.require(key)
    screen.get("format", one_of([FORMAT]), "")
    if screen.get("version", number_in(1, 1 << 30), VERSION) > VERSION:
        screen.mistake("version", tr("A later dwin-da wrote this project; update the program."))
        folder.raise_mistakes()
    family = screen.get("model", _family, None)
    folder.knows_model = family is not None
    # With no model, the other mistakes are still worth listing.
    family = family or next(each for each in map(open_family, FAMILIES) if each.source_format())
    source_format = family.source_format()
    assert source_format
    return family, source_format.read(folder, tight)


def read_source(path: StrPath, tight: bool = False) -> tuple[Family, Card]:
    """The model that a source folder names, and its project."""
    root = source_root(path) or Path(path)
    family, project = read_files(source_files(root), tight, _misspelt(root))
    assert project.source
    project.source.path = os.path.realpath(root)
    return family, project
