"""The files of a DWIN_SET, or of any folder of numbered files."""

from collections.abc import Callable, Iterator, Mapping
from copy import copy
from typing import TYPE_CHECKING, Self

from ..errors import InputError, Problems
from ..formats.pictures import decode_picture, picture_size
from ..i18n import tr
from ..palette import Rgb
from ..textfile import naming, one_line
from .kinds import PICTURE, Key, Kind

if TYPE_CHECKING:
    from .source.folder import Source

CARD_FOLDER = "DWIN_SET"

Content = bytes | Callable[[], bytes]
Classify = Callable[[str], Key | None]  # what the screen takes a file of this name for


class Files(Mapping[str, bytes]):
    """Contents by name. Those given as a function are read each time that they are needed."""

    def __init__(self, contents: Mapping[str, Content] | None = None) -> None:
        self._contents = dict(contents._contents if isinstance(contents, Files) else contents or {})

    def __getitem__(self, name: str) -> bytes:
        return content() if callable(content := self._contents[name]) else content

    def __contains__(self, name: object) -> bool:
        return name in self._contents

    def __iter__(self) -> Iterator[str]:
        return iter(self._contents)

    def __len__(self) -> int:
        return len(self._contents)

    def identity(self, name: str) -> object:
        """It stays the same for as long as the file is not replaced."""
        return self._contents.get(name)

    def changed(self, changes: Mapping[str, Content | None]) -> "Files":
        """A copy with these files added or replaced. None takes one out."""
        merged = {**self._contents, **(changes._contents if isinstance(changes, Files) else changes)}
        return Files({name: content for name, content in merged.items() if content is not None})


class Card:
    """Running, checking and downloading only read it. A fault in a file is reported, and the rest goes on."""

    def __init__(self, files: Mapping[str, Content], classify: Classify) -> None:
        self.files, self.classify, self.problems = Files(files), classify, Problems()
        self.opened_files = self.files  # edits and `with_files` leave these as they are
        self.source: Source | None = None  # the source folder that it was read from or saved to
        self.sources: Mapping[int, Files] = {}  # by slot: the pictures in numbered folders beside the card's
        self.names: dict[Key, str] = {}  # the file that counts for each kind and number
        for name in self.files:
            if (key := classify(name)) and (first := self.names.setdefault(key, name)) != name:
                problem = tr("{first} and {second} have the same number; the first is used.")
                self.problems.report(one_line(problem.format(first=first, second=name)))
        self._parse()

    def _parse(self) -> None:
        """For a subclass: start again from `files` and `names`."""

    def with_files(self, changes: Mapping[Key, tuple[str, Content | None]]) -> Self:
        """Another card, with these named files in place of this one's. None takes a file out."""
        other, written = copy(self), self.write()
        other.files = written.changed(dict(changes.values()))
        names = {key: name for name in written if name not in self.files and (key := self.classify(name))}
        names |= self.names | {key: name for key, (name, _) in changes.items()}
        other.names = {key: name for key, name in names.items() if name in other.files}
        other._parse()
        return other

    def write(self) -> Files:
        """The files as they go on an SD card."""
        return self.files

    def numbers(self, kind: Kind) -> list[int]:
        return sorted(number for other, number in self.names if other == kind)

    def data(self, kind: Kind, number: int) -> bytes:
        """Empty if there is no such file, or it cannot be read."""
        try:
            return self.files[self.names[kind, number]] if (kind, number) in self.names else b""
        except InputError as error:
            self.problems.report(str(error))
            return b""

    def name(self, number: int, *kinds: Kind) -> str:
        """For a message."""
        names = (self.names.get((kind, number)) for kind in kinds)
        return one_line(next(filter(None, names), tr("The file in slot {slot}", slot=number)))

    def picture(self, number: int) -> Rgb | None:
        """A picture that is a file of its own. It is decoded at each call."""
        try:
            if name := self.names.get((PICTURE, number)):
                data = self.files[name]
                with naming(name):
                    return decode_picture(data)
        except InputError as error:
            self.problems.report(str(error))
        return None

    def picture_size(self, number: int) -> tuple[int, int] | None:
        try:
            return picture_size(self.data(PICTURE, number))
        except InputError:
            return None
