"""What an emulated terminal keeps over power-off. This one lives in memory; app keeps one in a folder."""

from collections.abc import Callable, Mapping
from typing import Any

from ..cards.kinds import PICTURE, Key, Kind
from ..palette import Pixels

MAX_PROBLEMS = 200


class Flash:
    def __init__(self) -> None:
        self._items: dict[tuple[Kind, int], Any] = {}
        self._settings: dict[str, Any] = {}
        self.changes = 0  # grows with every write, so that users of the flash can drop what they cached
        self.file_changes = 0  # the same, less the settings
        self.names: dict[Key, str] = {}  # of the user's files that items came from
        self._problems: list[str] = []
        self._reported: set[str] = set()

    def contents(self) -> set[Key]:
        return {key for key, item in list(self._items.items()) if item is not None}

    def numbers(self, kind: Kind) -> list[int]:
        return sorted(number for other, number in self.contents() if other == kind)

    def get(self, kind: Kind, number: int) -> bytes | None:
        return self._get(kind, number)

    def put(self, kind: Kind, number: int, data: bytes | None) -> None:
        """Store, or with None erase."""
        self._put(kind, number, data)

    def picture(self, slot: int) -> Pixels | None:
        """Not to be changed by the caller. One loaded from a file may differ in size from the screen."""
        return self._get(PICTURE, slot)

    def picture_size(self, slot: int) -> tuple[int, int] | None:
        """Width and height, without decoding a picture that is still a file."""
        pixels = self.picture(slot)
        return None if pixels is None else (pixels.shape[1], pixels.shape[0])

    def put_picture(self, slot: int, pixels: Pixels) -> None:
        self._put(PICTURE, slot, pixels.copy() if pixels.flags.writeable else pixels)

    def setting(self, name: str, default: Any) -> Any:
        """A stored JSON value, if it has the type of `default`. It may have been edited: check its range."""
        value = self._settings.get(name, default)
        if type(value) is type(default):
            return value
        # JSON tools write 2.0 for 2, and the other way round.
        if {type(value), type(default)} == {int, float} and abs(value) < 2**53 and value == int(value):
            return type(default)(value)
        self._unusable(name)
        return default

    def put_settings(self, **values: Any) -> None:
        self._settings.update(values)
        self.changes += 1

    def name(self, kind: Kind, number: int) -> str:
        """Of the file that an item came from, as far as that is known."""
        noted = self.setting("names", {}).get(f"{kind.folder}/{number}")
        return noted if isinstance(noted, str) else self.names.get((kind, number), "")

    def put_name(self, kind: Kind, number: int, name: str) -> None:
        self.put_settings(names={**self.setting("names", {}), f"{kind.folder}/{number}": name})

    def erase(self) -> None:
        """Everything, settings too."""
        for key in self.contents():
            self._put(*key, None)
        self._settings.clear()
        self.put_settings()

    def copy_from(self, other: "Flash") -> int:
        """Take over everything but the settings. Returns how many items that was."""
        items = [(key, item) for key in other.contents() if (item := other._get(*key)) is not None]
        self.names |= other.names
        for key, item in items:
            self._put(*key, item)
        return len(items)

    def report(self, problem: str) -> None:
        """Something is wrong with what the flash holds. Each problem is told once."""
        if problem not in self._reported and len(self._reported) < MAX_PROBLEMS:
            self._reported.add(problem)
            self._problems.append(problem)

    def take_problems(self) -> list[str]:
        """What was reported since the last call."""
        problems, self._problems = self._problems, []
        return problems

    def sync(self) -> None:
        """Bring the disk up to date, for a flash that is kept there."""

    def _unusable(self, name: str) -> None:
        """A setting is of the wrong type, which only one read from a file can be."""

    def _get(self, kind: Kind, number: int) -> Any:
        return self._items.get((kind, number))

    def _put(self, kind: Kind, number: int, item: Any) -> None:
        self._items[kind, number] = item
        self.file_changes += 1
        self.changes += 1


class Overlay(Flash):
    """Reads through to another flash and keeps its own writes, so that trying things out changes nothing."""

    def __init__(self, base: Flash) -> None:
        super().__init__()
        self._base = base
        self._settings, self.names = dict(base._settings), dict(base.names)

    def picture_size(self, slot: int) -> tuple[int, int] | None:
        return super().picture_size(slot) if (PICTURE, slot) in self._items else self._base.picture_size(slot)

    def take_problems(self) -> list[str]:
        return self._base.take_problems() + super().take_problems()

    def contents(self) -> set[Key]:
        return self._base.contents() - set(self._items) | super().contents()

    def _get(self, kind: Kind, number: int) -> Any:
        return self._items[kind, number] if (kind, number) in self._items else self._base._get(kind, number)


def flash_with(files: Mapping[str, bytes], classify: Callable[[str], Key | None]) -> Flash:
    """One that holds these files of a card, none of them a picture."""
    flash = Flash()
    for name, data in files.items():
        if key := classify(name):
            flash.put(*key, data)
            flash.names[key] = name
    return flash
