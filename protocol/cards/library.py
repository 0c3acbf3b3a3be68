"""A picture library in parts: its entries, where each lies, and the bytes between them."""

from abc import ABC, abstractmethod
from bisect import insort
from collections.abc import Iterable, Mapping
from typing import ClassVar, Generic, Protocol, TypeVar

import numpy as np

from ..errors import InputError
from ..i18n import tr
from ..palette import RGB565, Mask, Rgb

KEY_RANGE = 12  # how far a colour may be from the backdrop's, of 255, and still be dropped


def damaged(reason: str) -> InputError:
    return InputError(tr("The icon library is damaged: {reason}; use another copy.", reason=reason))


def outside(number: int) -> InputError:
    return damaged(tr("icon {number} lies outside the file's data", number=number))


class Sprite:
    """A decoded picture, and which of its pixels show when it is drawn without its backdrop."""

    def __init__(self, rgb: Rgb) -> None:
        self.pixels = RGB565.from_rgb(rgb)
        self._rgb: Rgb | None = rgb
        self._distance = np.zeros((0, 0), np.uint8)

    def mask(self, strength: int = 0) -> Mask:
        """The backdrop is the top left pixel's colour. How closely a screen matches it is assumed."""
        if (rgb := self._rgb) is not None:
            gaps = (np.abs(np.arange(256) - key).astype(np.uint8) for key in rgb[0, 0])
            red, green, blue = (gap.take(rgb[..., channel]) for channel, gap in enumerate(gaps))
            self._distance = np.maximum(np.maximum(red, green), blue)
            self._rgb = None
        return self._distance > min(KEY_RANGE + 2 * strength, 255)


class Entry(Protocol):
    """One picture, as a library stores it."""

    @property
    def size(self) -> tuple[int, int]: ...
    @property
    def length(self) -> int: ...
    def to_bytes(self) -> bytes: ...
    def file(self) -> bytes:
        """A picture file that any program reads."""
        ...

    def sprite(self) -> Sprite: ...


E = TypeVar("E", bound=Entry)


class Library(ABC, Generic[E]):
    """No picture is decoded until `picture` is called. An edit leaves the other entries where they lie."""

    ids: ClassVar[range]
    alignment: ClassVar[int]  # bytes; a new entry starts at a multiple of this

    def __init__(self) -> None:
        self.entries: dict[int, E] = {}
        self.offsets: dict[int, int] = {}  # of every number in the index, damaged ones too
        self.faults: dict[int, str] = {}  # why a number in the index has no entry
        self.spare: dict[int, bytes] = {}  # by offset: bytes of no entry, other than zeros
        self.length = 0

    @abstractmethod
    def new_entry(self, file: bytes) -> E: ...

    @abstractmethod
    def _index(self, data: bytearray) -> bytes:
        """The start of the file, up to the end of its index. `data` is the file without it."""

    @abstractmethod
    def _index_end(self) -> int: ...

    def entry(self, number: int) -> E:
        if number in self.faults:
            raise InputError(self.faults[number])
        return self.entries[number]

    def size(self, number: int) -> tuple[int, int]:
        return self.entry(number).size

    def picture(self, number: int) -> Sprite:
        return self.entry(number).sprite()

    def check(self) -> None:
        """Raises InputError if it has no picture, or one is damaged."""
        if not self.offsets:
            raise damaged(tr("its directory is empty"))
        if self.faults:
            raise InputError(self.faults[min(self.faults)])

    def files(self) -> dict[int, bytes]:
        """Every picture as a file."""
        self.check()
        return {number: entry.file() for number, entry in sorted(self.entries.items())}

    def put(self, files: Mapping[int, bytes]) -> None:
        """Add or replace pictures. Each goes to its old place if it fits, or else to the first gap."""
        if wrong := [number for number in files if number not in self.ids]:
            problem = tr("There is no icon {number} in a library; use {first} to {last}.")
            raise InputError(problem.format(number=wrong[0], first=self.ids[0], last=self.ids[-1]))
        self.place({number: self.new_entry(file) for number, file in files.items()})

    def place(self, new: Mapping[int, E]) -> None:
        entries = dict(sorted(new.items()))
        self._start_edit(entries)
        old_offsets = dict(self.offsets)
        self.offsets |= dict.fromkeys(entries, 0)
        if not self.entries:
            self.entries = entries
            return self.compact()
        index_end = self._index_end()
        for number in [each for each in self.entries if self.offsets[each] < index_end]:
            entries[number] = self.entries.pop(number)  # the index grows over it
        taken = sorted(self._extents())
        for number, entry in entries.items():
            start = old_offsets.get(number, 0)
            if start < index_end or any(a < start + entry.length and start < b for a, b in taken):
                start = self._first_gap(taken, index_end, entry.length)
            self.entries[number], self.offsets[number] = entry, start
            insort(taken, (start, start + entry.length))
        self._end_edit()

    def remove(self, number: int) -> None:
        self._start_edit([number])
        self.offsets.pop(number, None)
        self._end_edit()

    def compact(self) -> None:
        """Lay the entries out in order, with no gaps."""
        self._start_edit([])
        self.spare, start = {}, self._index_end()
        for number, entry in sorted(self.entries.items()):
            self.offsets[number], start = start, start + entry.length + -entry.length % self.alignment
        self._end_edit()

    def to_bytes(self) -> bytes:
        data = bytearray(self.length)
        placed = {(self.offsets[number], entry) for number, entry in self.entries.items()}  # some are shared
        for offset, part in (*self.spare.items(), *((at, entry.to_bytes()) for at, entry in placed)):
            data[offset : offset + len(part)] = part
        index = self._index(data)
        data[: len(index)] = index
        return bytes(data[: self.length])

    def _extents(self) -> set[tuple[int, int]]:
        return {(self.offsets[n], self.offsets[n] + entry.length) for n, entry in self.entries.items()}

    def _first_gap(self, taken: Iterable[tuple[int, int]], start: int, length: int) -> int:
        for begin, end in taken:
            if begin - start >= length:
                break
            start = max(start, end + -end % self.alignment)
        return start

    def _keep_spare(self, data: bytes) -> None:
        """For a subclass that has read the entries of `data`."""
        self.length, start = len(data), self._index_end()
        for begin, end in [*sorted(self._extents()), (len(data), len(data))]:
            if part := (gap := data[start:begin]).strip(b"\0"):
                self.spare[start + gap.index(part[:1])] = part
            start = max(start, end)

    def _start_edit(self, numbers: Iterable[int]) -> None:
        """These entries are given up. Their bytes stay, so that a download has fewer blocks to send."""
        numbers = set(numbers)
        if others := self.faults.keys() - numbers:
            raise InputError(self.faults[min(others)])
        self.faults = {}
        for number in numbers & self.entries.keys():
            self.spare[self.offsets[number]] = self.entries.pop(number).to_bytes()

    def _end_edit(self) -> None:
        extents = self._extents()
        self.length = max((end for _, end in extents), default=self._index_end())
        # Whatever lay before the first entry would be read as more of the index.
        first = min((start for start, _ in extents), default=self.length)
        self.spare = {
            max(at, first): kept
            for at, part in self.spare.items()
            if (kept := part[max(first - at, 0) : max(self.length - at, 0)])
        }
