"""SD card folders, and the libraries of pictures on them."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from ...protocol.cards.findings import Card, Finding
from ...protocol.cards.kinds import PICTURE
from ...protocol.cards.libraries import IconLibraries
from ...protocol.cards.t5l import CARD_FOLDER
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.families.registry import check_folder, made_for, open_family
from ...protocol.formats.filenames import is_picture_name, leading_number
from ...protocol.i18n import tr
from ...protocol.screen.flash import Flash
from ...protocol.textfile import naming
from .files import MEGABYTE, StrPath, list_folder, read_file, reading, shown, write_file, writing
from .flash_folder import MARK, FlashFolder

MAX_CARD_BYTES = 256 * MEGABYTE  # four times what the largest screen holds
_HEAD = 64 * 1024


def card_folder(family: Family, folder: StrPath) -> Path:
    """Takes the card's own folder or its parent."""
    with reading(folder):
        inner = [
            path
            for path in Path(folder).iterdir()
            if path.name.upper() == family.card_folder and path.is_dir()
        ]
    return inner[0] if inner else Path(folder)


def _heads(folder: StrPath) -> dict[str, bytes]:
    """The start of each file in the folder, or else in a DWIN_SET inside it."""
    heads = {}
    with reading(folder):
        inner = [
            path for path in Path(folder).iterdir() if path.name.upper() == CARD_FOLDER and path.is_dir()
        ]
    for path in list_folder(inner[0] if inner else folder):
        with suppress(OSError), path.open("rb") as file:  # whoever needs a file says why it cannot be read
            heads[path.name] = b"" if is_picture_name(path.name) else file.read(_HEAD)
    return heads


def refuse_foreign(family: Family, folder: StrPath) -> None:
    """Raises InputError if the folder was made for another family."""
    heads = _heads(folder)
    with naming(folder):
        check_folder(family, heads)


def read_project(present: Family, folder: StrPath) -> tuple[Family, Flash]:
    """A project's files as they are now, and the screen that they are for. The folder is never written."""
    name = made_for(_heads(folder))
    if not name or (family := open_family(name)).variables is None:
        problem = tr("{path} holds no project with variables; name its DWIN_SET folder.")
        raise InputError(problem.format(path=shown(folder)))
    flash = FlashFolder(folder, family, writable=False)
    for kind, number in flash.contents():
        if kind != PICTURE:  # or a file that is edited later would be taken for what the screen holds
            flash.get(kind, number)
    kept = present.options if present.model.family == name else {}
    return open_family(name, {**kept, **family.settings_from_files(flash)[1]}).for_flash(flash), flash


def find_faults(
    family: Family, folder: StrPath, report: Callable[[int, int], None] = lambda done, total: None
) -> tuple[Path, list[Finding]]:
    """The folder that was checked, and its faults followed by its doubts."""
    if family.check_card is None:
        raise InputError(tr("This terminal takes no SD card."))
    folder, findings, total = card_folder(family, folder), [], 0
    refuse_foreign(family, folder)

    def read(paths: Sequence[Path]) -> dict[str, bytes]:
        nonlocal total
        contents = {}
        for done, path in enumerate(paths):
            report(done, len(paths))
            try:
                contents[path.name] = read_file(path, MAX_CARD_BYTES)
            except InputError as error:
                findings.append(Finding(str(error)))
            if (total := total + len(contents.get(path.name, b""))) > MAX_CARD_BYTES:
                problem = tr("The folder holds over {limit} MB, far more than a screen takes; choose {name}.")
                raise InputError(problem.format(limit=MAX_CARD_BYTES >> 20, name=family.card_folder))
        return contents

    files, sources = read(list_folder(folder)), {}
    if folder.absolute().name.upper() == family.card_folder:
        slots = {leading_number(name) for name in files if not is_picture_name(name)}
        with suppress(OSError):
            beside = [
                path for path in folder.absolute().parent.iterdir() if path.is_dir() and path.name.isdecimal()
            ]
            for path in (path for path in beside if int(path.name) in slots):
                sources[int(path.name)] = read(
                    [file for file in list_folder(path) if is_picture_name(file.name)]
                )
    else:
        findings.append(
            Finding(tr("On the card, the folder must be named {name}.", name=family.card_folder), False)
        )
    card = Card(files, FlashFolder(folder, family, writable=False, own_files=False), sources)
    return folder, sorted([*family.check_card(card), *findings], key=lambda finding: not finding.fault)


def library_format(family: Family, path: StrPath) -> IconLibraries:
    """By the file's ending."""
    for libraries in family.icon_libraries:
        if Path(path).suffix.lower() == libraries.kind.suffix:
            return libraries
    if not family.icon_libraries:
        raise InputError(tr("This terminal has no icon libraries."))
    endings = ", ".join(libraries.kind.suffix for libraries in family.icon_libraries)
    raise InputError(tr("{path} must end in one of: {endings}.", path=shown(path), endings=endings))


def library_room(family: Family, libraries: IconLibraries, path: Path) -> int:
    """Bytes from the slot that its name gives up to the next file beside it, or to the end of flash."""
    first = leading_number(path.name)
    if first is None:
        return len(libraries.slots) * libraries.slot_size
    if first not in libraries.slots:
        problem = tr("Its number must be from {first} to {last}; rename it.")
        raise InputError(
            f"{shown(path)}: {problem.format(first=libraries.slots[0], last=libraries.slots[-1])}"
        )
    beside = list_folder(path.parent) if path.parent.is_dir() else []
    keys = filter(None, (family.classify(other.name) for other in beside))
    following = (number for kind, number in keys if number > first and libraries.shares_slots(kind))
    return (min([*following, libraries.slots.stop]) - first) * libraries.slot_size


def numbered_pictures(folder: StrPath) -> tuple[dict[int, tuple[str, bytes]], list[str]]:
    """Each picture's name and contents by its number, and the names that give none."""
    pictures, unnumbered = {}, []
    for path in (path for path in list_folder(folder) if is_picture_name(path.name)):
        if (number := leading_number(path.name)) is None:
            unnumbered.append(shown(path.name))
        elif number in pictures:
            problem = tr("{first} and {second} are both icon {number}; rename one of them.")
            raise InputError(
                problem.format(first=pictures[number][0], second=shown(path.name), number=number)
            )
        else:
            pictures[number] = shown(path.name), read_file(path)
    if not pictures:
        raise InputError(
            tr("{path} holds no numbered picture; start each name with its number.", path=shown(folder))
        )
    return pictures, unnumbered


def save_card(family: Family, source: Path | None, files: Mapping[str, bytes], target: StrPath) -> Path:
    """A copy of the project's own folder with `files` in place of its own, as a new folder in `target`."""
    folder = (
        Path(target) if Path(target).name.upper() == family.card_folder else Path(target, family.card_folder)
    )
    if folder.is_dir() and list_folder(folder):
        raise InputError(
            tr("{path} is not empty, and is left as it is; choose another place.", path=shown(folder))
        )
    with writing(folder):
        folder.mkdir(parents=True, exist_ok=True)
    for path in list_folder(card_folder(family, source)) if source else ():
        if path.name not in files and path.name != MARK:
            write_file(folder / path.name, read_file(path))
    for name, data in files.items():
        write_file((folder.parent if name in family.beside_card else folder) / name, data)
    return folder
