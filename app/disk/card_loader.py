"""The one loader of projects: a source folder, a DWIN_SET, a folder that holds one, a zip or a card's image.

It never writes.
"""

import io
import os
import zipfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from functools import cache, partial
from pathlib import Path, PurePath, PurePosixPath

from ...protocol.cards.card import CARD_FOLDER, Card, Content, Files
from ...protocol.cards.kinds import PICTURE
from ...protocol.cards.source.folder import SCREEN
from ...protocol.cards.volume.volume import Volume
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.families.registry import check_folder, made_for, open_family
from ...protocol.formats.filenames import is_junk, is_picture_name, leading_number, natural_key
from ...protocol.i18n import tr
from ...protocol.textfile import naming
from ..source.reading import is_source, is_source_path, read_files, read_source
from .card_images import Folders, Stored, read_card_image
from .files import MEGABYTE, StrPath, list_folder, read_file, reading, shown

MAX_CARD_BYTES = 256 * MEGABYTE  # four times what the largest screen holds
MAX_FILE_BYTES = 64 * MEGABYTE
_UTF8_NAME = 0x800  # a bit of a zip entry's flags


@dataclass(frozen=True)
class FoundCard:
    """No file has been read yet."""

    path: Path  # of its folder; for a zip or an image, with the folders inside it
    files: Files
    place: PurePath  # the same; in a zip or an image, from its root
    sources: Mapping[int, Files] = field(default_factory=dict)  # the pictures in numbered folders beside it
    volume: Volume | None = None  # how the card is formatted, if this is a whole card
    built: tuple[Family, Card] | None = None  # from a source folder: its model and its project

    @property
    def has_card_name(self) -> bool:
        return _is_card(self.place.name)


def _is_card(name: str) -> bool:
    return name.upper() == CARD_FOLDER


def _too_large() -> InputError:
    problem = tr("The folder holds over {limit} MB, far more than a screen takes; choose {name}.")
    return InputError(problem.format(limit=MAX_CARD_BYTES >> 20, name=CARD_FOLDER))


def _check_size(entries: Mapping[str, Stored]) -> None:
    """By the sizes that a zip or an image states, before anything is unpacked."""
    if sum(entry.size for entry in entries.values()) > MAX_CARD_BYTES:
        raise _too_large()


def _files(readers: Mapping[str, Callable[[], bytes]]) -> Files:
    """A file is read when it is first needed. Pictures are large and many, so they are not kept."""
    names = sorted(readers, key=natural_key)
    return Files({name: readers[name] if is_picture_name(name) else cache(readers[name]) for name in names})


def _on_disk(paths: Iterable[Path]) -> Files:
    return _files({path.name: partial(read_file, path, MAX_FILE_BYTES) for path in paths})


def own_files(folder: StrPath) -> Files:
    """Those that lie in the folder itself."""
    return _on_disk(list_folder(folder))


def _matches(path: str, patterns: Sequence[str]) -> bool:
    return any(fnmatchcase(path.lower(), pattern.lower()) for pattern in patterns)


def _matching_files(folder: Path, patterns: Sequence[str]) -> list[Path]:
    """Whatever their letter case, as on Windows."""
    inner, paths = [pattern.partition("/")[0] for pattern in patterns], []
    with suppress(OSError):
        for path in folder.iterdir() if patterns else ():
            if _matches(path.name, inner):
                paths += path.iterdir() if path.is_dir() else [path]
    return [
        each for each in paths if _matches(each.relative_to(folder).as_posix(), patterns) and each.is_file()
    ]


def _card_inside(folder: Path) -> Path | None:
    """A DWIN_SET with files of its own is the card, whatever else it holds."""
    with reading(folder):
        inner = next(
            (path for path in sorted(folder.iterdir()) if _is_card(path.name) and path.is_dir()), None
        )
    if inner and _is_card(Path(os.path.abspath(folder)).name):
        names = [path.name.upper() for path in list_folder(folder)]
        if any(leading_number(name) is not None or name.startswith("T5") for name in names):
            return None
    return inner


def _in_folder(given: Path, beside: Sequence[str]) -> FoundCard:
    folder = _card_inside(given) or given
    folder = _card_inside(folder) or folder  # unpacking a zip often puts one DWIN_SET inside another
    place, sources = Path(os.path.abspath(folder)), {}
    parent, has_card_name = place.parent, _is_card(place.name)
    editor_files = _on_disk(_matching_files(parent, beside))
    with suppress(OSError, InputError):
        for path in parent.iterdir() if has_card_name else ():
            if path.name.isdecimal() and path.is_dir():
                sources[int(path.name)] = _on_disk(
                    file for file in list_folder(path) if is_picture_name(file.name)
                )
    files = own_files(folder)
    return FoundCard(folder, files.changed(editor_files).changed(files), place, sources)


def _zip_name(entry: zipfile.ZipInfo) -> PurePosixPath:
    """Windows writes names in its own code page, and macOS in UTF-8, and neither says so."""
    name = entry.filename
    for encoding in () if entry.flag_bits & _UTF8_NAME else ("utf-8", "gbk"):
        with suppress(UnicodeError):
            name = entry.filename.encode("cp437").decode(encoding)
            break
    return PurePosixPath(name.replace("\\", "/"))


def _unzip(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, path: Path) -> bytes:
    try:
        with archive.open(entry) as file:
            return file.read(entry.file_size + 1)  # never more than it states
    except MemoryError:
        raise
    except Exception as error:  # each kind of compression has its own errors, and so has a password
        problem = tr("{name} cannot be taken out of {path}: it is damaged, or has a password.")
        raise InputError(problem.format(name=shown(_zip_name(entry).name), path=shown(path))) from error


def _zip_folders(path: Path) -> Folders:
    data = read_file(path)
    try:
        archive = zipfile.ZipFile(io.BytesIO(data))
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OverflowError):
        problem = tr(
            "{path} is neither a folder nor a whole zip file or card image; name the DWIN_SET folder."
        )
        raise InputError(problem.format(path=shown(path))) from None
    folders: Folders = {}
    for entry in archive.infolist():
        name = _zip_name(entry)
        # Only the last part of a name is ever used as a file's name, and a colon there would name a drive.
        is_plain = name.name and ":" not in name.name and not is_junk(name.name)
        if is_plain and not entry.filename.endswith(("/", "\\")) and "__MACOSX" not in name.parts:
            stored = Stored(entry.file_size, partial(_unzip, archive, entry, path))
            folders.setdefault(name.parent, {})[name.name] = stored
    return folders


def _zipped_source(folders: Mapping[PurePosixPath, Mapping[str, Stored]]) -> Files | None:
    """The files of the one source folder in a zip, if there is no DWIN_SET nearer to the zip's root."""
    roots = [folder for folder, entries in folders.items() if SCREEN in entries]
    if len(roots) != 1 or any(
        _is_card(each.name) and len(each.parts) <= len(roots[0].parts) for each in folders
    ):
        return None
    inside = {f.relative_to(roots[0]): own for f, own in folders.items() if f.is_relative_to(roots[0])}
    entries = {str(f / name): each for f, own in inside.items() for name, each in sorted(own.items())}
    entries = {path: each for path, each in entries.items() if is_source_path(path)}
    _check_size(entries)
    return Files({path: cache(entry.read) for path, entry in entries.items()})


def _in_file(path: Path, beside: Sequence[str]) -> FoundCard:
    image = read_card_image(path, lambda folders: any(_is_card(folder.name) for folder in folders))
    volume, folders = image or (None, _zip_folders(path))
    if not volume and (source := _zipped_source(folders)):
        family, project = read_files(source)
        return FoundCard(path, project.files, PurePath(CARD_FOLDER), built=(family, project))
    named, filled = (
        [each for each in folders if _is_card(each.name)],
        [each for each in folders if folders[each]],
    )
    cards = [each for each in named if folders[each]] or named or filled or [PurePosixPath()]
    depth = min(len(folder.parts) for folder in cards)
    folder, *others = sorted(each for each in cards if len(each.parts) == depth)
    if others and not volume:
        problem = tr("{path} holds both {first} and {second}; unpack it, and name the one that is meant.")
        raise InputError(problem.format(path=shown(path), first=shown(folder), second=shown(others[0])))

    def as_files(entries: Mapping[str, Stored]) -> Files:
        _check_size(entries)
        return _files({name: entry.read for name, entry in entries.items()})

    editor_files = {
        name: entry
        for other, entries in folders.items()
        for name, entry in entries.items()
        if other.is_relative_to(folder.parent)
        and _matches(str(other.relative_to(folder.parent) / name), beside)
    }
    sources = {
        int(other.name): as_files({name: entry for name, entry in entries.items() if is_picture_name(name)})
        for other, entries in folders.items()
        if _is_card(folder.name) and other.parent == folder.parent and other.name.isdecimal()
    }
    files = as_files(editor_files | folders.get(folder, {}))
    return FoundCard(Path(path, *folder.parts[folder.is_absolute() :]), files, folder, sources, volume)


def found_source(path: StrPath, tight: bool = False) -> FoundCard:
    """A source folder, as the card that it builds."""
    family, project = read_source(path, tight)
    return FoundCard(Path(path), project.files, PurePath(CARD_FOLDER), built=(family, project))


def find_card(path: StrPath, beside: Sequence[str] = ()) -> FoundCard:
    """`beside` has patterns for the editor's files beside a DWIN_SET that are to count as part of it."""
    if is_source(path):
        return found_source(path)
    return (_in_file if os.path.isfile(path) else _in_folder)(Path(path), beside)


def read_all(
    files: Files,
    report: Callable[[int, int], None] = lambda done, total: None,
    on_error: Callable[[InputError], None] | None = None,
    wanted: Callable[[str], object] = lambda name: True,
) -> Files:
    """Read the wanted files now. With `on_error`, one that cannot be read is left out."""
    read: dict[str, Content | None] = {}
    total = 0
    for done, name in enumerate(filter(wanted, files)):
        report(done, len(files))
        try:
            read[name] = data = files[name]
        except InputError as error:
            if on_error is None:
                raise
            on_error(error)
            read[name], data = None, b""
        if (total := total + len(data)) > MAX_CARD_BYTES:
            raise _too_large()
    return files.changed(read)


def readable(files: Files) -> Files:
    """Whoever needs a file says why it cannot be read, so here it is only empty."""

    def read(name: str) -> bytes:
        with suppress(InputError):
            return files[name]
        return b""

    return Files({name: partial(read, name) for name in files})


def refuse_foreign(family: Family, found: FoundCard) -> None:
    """Raises InputError if the files were made for another family."""
    with naming(found.path):
        if found.built and (own := found.built[0]).model.family != family.model.family:
            problem = tr("This folder is for a {title} screen; choose the model {name}.")
            raise InputError(problem.format(title=tr(own.title), name=own.model.family))
        check_folder(family, readable(found.files))


def load_card(family: Family, path: StrPath) -> Card:
    """The project as it is now. All but its pictures are read at once, so that later edits do not mix in."""
    found = find_card(path, family.beside_card)
    refuse_foreign(family, found)
    if found.built:
        return found.built[1]
    # A terminal that takes no SD card knows no DWIN_SET.
    files = own_files(path) if not family.card_folder and os.path.isdir(path) else found.files
    card = family.open_card(
        read_all(files, wanted=lambda name: (key := family.classify(name)) and key[0] != PICTURE)
    )
    card.sources = found.sources
    return card


def load_project(family: Family, path: StrPath) -> Card:
    """The same, where a folder with nothing for the screen can only be a slip."""
    if not (card := load_card(family, path)).names:
        with naming(path):
            raise InputError(
                tr("The folder holds nothing that the screen takes; choose the DWIN_SET folder.")
            )
    return card


def family_for(path: StrPath) -> Family | None:
    """The family that a project's files show it to be for."""
    return _family_of(find_card(path))


def _family_of(found: FoundCard) -> Family | None:
    name = found.built[0].model.family if found.built else made_for(readable(found.files))
    return open_family(name) if name else None


def load_any_project(present: Family, path: StrPath) -> tuple[Family, Card]:
    """A project with variables, and the screen that it is for, whichever model is chosen at present."""
    found = find_card(path)
    if (family := _family_of(found)) is None or family.variables is None:
        problem = tr("{path} holds no project with variables; name its DWIN_SET folder.")
        raise InputError(problem.format(path=shown(path)))
    card = found.built[1] if found.built else load_card(family, path)  # a source folder is built only once
    name, flash = family.model.family, family.flash_from(card)
    kept = present.options if present.model.family == name else {}
    return open_family(name, {**kept, **family.settings_from_files(flash)[1]}).for_flash(flash), flash.card
