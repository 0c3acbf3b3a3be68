"""What a terminal is known to hold, slot by slot."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from ...cards.kinds import PICTURE, Kind
from ...palette import Pixels
from ...screen.flash import Flash


@dataclass(frozen=True)
class StoredFile:
    """`data` is empty for one that is known to be there but has never been seen, such as a factory font."""

    slots: range
    name: str
    suffix: str = ".bin"
    data: bytes = b""
    replaceable: bool = False  # over the line


@dataclass(frozen=True)
class MemoryMap:
    pictures: Mapping[int, str]  # the name of each, or ""
    picture: Callable[[int], Pixels | None]  # any thread may call it
    files: Sequence[StoredFile]


def picture_names(flash: Flash, *kinds: Kind) -> dict[int, str]:
    return {
        slot: flash.name(kind, slot) or flash.name(PICTURE, slot)
        for kind in kinds
        for slot in flash.numbers(kind)
    }


def stored_files(flash: Flash, kind: Kind, title: str, span: Callable[[int, int], range]) -> list[StoredFile]:
    """Those of a kind that comes from an SD card. `title` stands in for a name that is not known."""
    held = ((slot, flash.get(kind, slot) or b"") for slot in flash.numbers(kind))
    return [
        StoredFile(span(slot, len(data)), flash.name(kind, slot) or title, kind.suffix, data)
        for slot, data in held
        if data
    ]
