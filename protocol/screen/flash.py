"""What an emulated terminal keeps over power-off. This one lives in memory; app keeps one in a folder."""

from collections.abc import Collection
from functools import partial
from typing import Any, TypeVar

from ..cards.card import Card, Content
from ..cards.kinds import PICTURE, Key, Kind
from ..errors import Problems
from ..formats.pictures import encode_png
from ..palette import RGB565, Palette, Pixels
from ..textfile import one_line

C = TypeVar("C", bound=Card)


class Flash:
    """It starts as the files of `card`. What is stored lies over them, and the card is never changed."""

    def __init__(self, card: Card | None = None, palette: Palette = RGB565) -> None:
        self.card, self.palette = card or Card({}, lambda name: None), palette
        self._items: dict[Key, Any] = {}  # None for one that was erased
        self._card_pictures: dict[int, Pixels] = {}
        self._settings: dict[str, Any] = {}
        self.changes = 0  # grows with every write, so that users of the flash can drop what they cached
        self.file_changes = 0  # the same, less the settings
        self.names = {key: one_line(name) for key, name in self.card.names.items()}  # of the user's files
        self._problems = Problems()

    def change_card(self, card: Card) -> None:
        """Put another card under what is stored."""
        own_names = {key: name for key, name in self.names.items() if key not in self.card.names}
        self.card, self._card_pictures = card, {}
        self.names = {key: one_line(name) for key, name in card.names.items()} | own_names
        self.file_changes += 1
        self.changes += 1

    def stored(self) -> set[Key]:
        """What has been written or erased since it started as the card."""
        return set(self._items)

    def contents(self) -> set[Key]:
        erased = {key for key, item in list(self._items.items()) if item is None}
        return (self.card.names.keys() | self.stored()) - erased

    def as_card(self, empty: C, leave_out: Collection[Kind] = ()) -> C:
        """The card, with the files that have been stored since. `empty` stands in if there was none."""
        card = self.card if isinstance(self.card, type(empty)) else empty
        card.problems = self.card.problems
        changes: dict[Key, tuple[str, Content | None]] = {}
        held = self.contents()
        for kind, number in (key for key in self.stored() if key[0] not in leave_out):
            name = self.names.get((kind, number), f"{number}_{kind.folder}{kind.suffix}")
            changes[kind, number] = (
                name,
                partial(self._file, kind, number) if (kind, number) in held else None,
            )
        return card.with_files(changes) if changes else card

    def _file(self, kind: Kind, number: int) -> bytes:
        if (item := self._get(kind, number)) is None:
            return b""
        return encode_png(self.palette.to_rgb(item)) if kind == PICTURE else item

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
        if (PICTURE, slot) not in self.stored():
            return self.card.picture_size(slot)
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
        self._problems.report(problem)

    def take_problems(self) -> list[str]:
        """What was reported since the last call, of the card too."""
        return self.card.problems.take() + self._problems.take()

    def sync(self) -> None:
        """Bring the disk up to date, for a flash that is kept there."""

    def _unusable(self, name: str) -> None:
        """A setting is of the wrong type, which only one read from a file can be."""

    def _get(self, kind: Kind, number: int) -> Any:
        if (kind, number) in self._items:
            return self._items[kind, number]
        if kind != PICTURE:
            return self.card.data(kind, number) or None
        if number not in self._card_pictures and (rgb := self.card.picture(number)) is not None:
            self._card_pictures[number] = self.palette.from_rgb(rgb)
        return self._card_pictures.get(number)

    def _put(self, kind: Kind, number: int, item: Any) -> None:
        self._items[kind, number] = item
        self.file_changes += 1
        self.changes += 1


class Overlay(Flash):
    """Reads through to another flash and keeps its own writes, so that trying things out changes nothing."""

    def __init__(self, base: Flash) -> None:
        super().__init__(base.card, base.palette)
        self._base = base
        self._settings, self.names = dict(base._settings), dict(base.names)

    def stored(self) -> set[Key]:
        return self._base.stored() | super().stored()

    def take_problems(self) -> list[str]:
        return self._base.take_problems() + super().take_problems()

    def contents(self) -> set[Key]:
        own = dict(self._items)
        return self._base.contents() - own.keys() | {key for key, item in own.items() if item is not None}

    def _get(self, kind: Kind, number: int) -> Any:
        return self._items[kind, number] if (kind, number) in self._items else self._base._get(kind, number)
