"""The libraries of pictures on an SD card."""

from pathlib import Path

from ...protocol.cards.library_formats import IconLibraries
from ...protocol.errors import InputError
from ...protocol.families.base.family import Family
from ...protocol.formats.filenames import is_picture_name, leading_number
from ...protocol.i18n import tr
from .files import StrPath, list_folder, read_file, shown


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
    first, slots = leading_number(path.name), libraries.slots
    if first is None:
        return len(slots.numbers) * slots.size
    if first not in slots.numbers:
        problem = tr("Its number must be from {first} to {last}; rename it.")
        raise InputError(f"{shown(path)}: {problem.format(first=slots.numbers[0], last=slots.numbers[-1])}")
    beside = list_folder(path.parent) if path.parent.is_dir() else []
    keys = filter(None, (family.classify(other.name) for other in beside))
    following = (number for kind, number in keys if number > first and libraries.shares_slots(kind))
    return (min([*following, slots.numbers.stop]) - first) * slots.size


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
