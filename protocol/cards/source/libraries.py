"""A picture library as picture files, and a note of where each one lies in it."""

import base64
import zlib
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

from ..icl import Icl, IclEntry
from ..ico import Ico, IcoEntry
from ..library import Library
from .folder import digest, number_in

MAX_BYTES = 64 << 20
size_in_bytes, _word = number_in(0, MAX_BYTES), number_in(0, 0xFFFF)


def packed(data: bytes) -> str:
    return base64.b64encode(zlib.compress(data)).decode()


def unpacked(text: str, limit: int = MAX_BYTES) -> bytes:
    unpacker = zlib.decompressobj()
    data = unpacker.decompress(base64.b64decode(text, validate=True), max(limit, 1))
    if not unpacker.eof:
        raise ValueError(text[:20])
    return data


class Place(NamedTuple):
    offset: int
    digest: str  # of the picture's file
    details: tuple[str, ...] = ()  # what else its entry holds

    @classmethod
    def parse(cls, text: str) -> Self:
        offset, file_digest, *details = text.split(" ")
        return cls(size_in_bytes(int(offset)), file_digest, tuple(details))

    def text(self) -> str:
        return " ".join([str(self.offset), self.digest, *self.details])


def _details(entry: IclEntry | IcoEntry) -> tuple[str, ...]:
    if isinstance(entry, IcoEntry):
        return (f"{entry.key:04x}",)
    tail = f"x{entry.tail.hex()}" if any(entry.tail) else str(len(entry.tail))
    return *map(str, (*entry.size, entry.head_length)), f"x{entry.head_padding.hex()}", tail


@dataclass
class LibraryLayout:
    """`extracted` has the pictures that go back in unchanged. `placed` has those that a build put in."""

    file: str = ""
    extracted: dict[int, Place] = field(default_factory=dict)
    placed: dict[int, Place] = field(default_factory=dict)
    spare: dict[int, bytes] = field(default_factory=dict)
    fill: bytes = b"\0"
    counts_pictures: bool = False
    # These hold only while every picture is as it was extracted.
    length: int = 0
    header: bytes = b""  # of an ICL: its CRC, length and count
    odd_rows: dict[int, bytes] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, library: Library, files: Mapping[int, bytes], encoded: Collection[int]) -> Self:
        """`files` has each picture's file. Those in `encoded` are not as the library holds them."""
        layout = cls(name, spare=dict(library.spare), length=library.length)
        for number, entry in sorted(library.entries.items()):
            place = Place(library.offsets[number], digest(files[number]))
            if number in encoded:
                layout.placed[number] = place
            else:
                layout.extracted[number] = place._replace(details=_details(entry))
        if isinstance(library, Icl):
            layout.fill, layout.counts_pictures = library.fill, library.counts_pictures
            layout.header = (library.seal or b"") + (library.count or b"")
        elif isinstance(library, Ico):
            layout.odd_rows = dict(library.odd_rows)
        return replace(layout, length=0, header=b"", odd_rows={}) if layout.placed else layout

    @classmethod
    def from_values(cls, values: Mapping[str, Any]) -> Self:
        layout = cls(
            values.get("file", ""),
            {int(number): Place.parse(text) for number, text in values.get("extracted", {}).items()},
            {int(number): Place.parse(text) for number, text in values.get("placed", {}).items()},
            fill=bytes([values.get("fill", 0)]),
            counts_pictures=bool(values.get("counts_pictures")),
            length=size_in_bytes(values.get("length", 0)),
            header=bytes.fromhex(values.get("header", "")),
            odd_rows={int(number): bytes.fromhex(row) for number, row in values.get("odd_rows", {}).items()},
        )
        room = MAX_BYTES
        for offset, text in values.get("spare", {}).items():
            layout.spare[size_in_bytes(int(offset))] = part = unpacked(text, room)
            room -= len(part)
        return layout

    def values(self) -> dict[str, Any]:
        return {
            "file": self.file or None,
            "length": self.length or None,
            "header": self.header.hex() or None,
            "fill": self.fill[0] or None,
            "counts_pictures": self.counts_pictures or None,
            "extracted": {str(number): place.text() for number, place in sorted(self.extracted.items())},
            "placed": {str(number): place.text() for number, place in sorted(self.placed.items())},
            "spare": {str(offset): packed(part) for offset, part in self.spare.items()},
            "odd_rows": {str(number): row.hex() for number, row in self.odd_rows.items()},
        }

    def is_extracted(self, number: int, file_digest: str) -> bool:
        return number in self.extracted and self.extracted[number].digest == file_digest

    def _entry(self, is_ico: bool, number: int, file: bytes, file_digest: str) -> Any:
        place = self.extracted[number] if self.is_extracted(number, file_digest) else None
        if is_ico:
            entry = Ico().new_entry(file)
            return replace(entry, key=_word(int("".join(place.details), 16))) if place else entry
        if not (place and place.offset):  # packed tight, it needs none of its old padding
            return IclEntry.of(file, self.fill)
        width, height, head_length, padding, tail = place.details
        end = bytes.fromhex(tail[1:]) if tail.startswith("x") else bytes(size_in_bytes(int(tail)))
        size = _word(int(width)), _word(int(height))
        return IclEntry(file, size, _word(int(head_length)), bytes.fromhex(padding[1:]), end)

    def build(self, is_ico: bool, files: Mapping[int, bytes], digests: Mapping[int, str]) -> Library:
        """`files` are as the library takes them, and `digests` are of the files that they were made from.

        A picture that has not changed keeps its place. Raises ValueError if the layout is damaged.
        """
        library: Library = Ico() if is_ico else Icl()
        library.spare = dict(self.spare)
        if isinstance(library, Icl):
            library.counts_pictures = self.counts_pictures
        entries = {n: self._entry(is_ico, n, file, digests[n]) for n, file in files.items()}
        placed, kept = (
            {
                n: place.offset
                for n, place in places.items()
                if place.offset and digests.get(n) == place.digest
            }
            for places in (self.placed, self.extracted)
        )
        if self.length and kept.keys() == files.keys() == self.extracted.keys():
            return self._as_extracted(library, entries)
        # What the last build placed comes first: it may lie where a picture lay that has since come back.
        taken: list[tuple[int, int]] = []
        for number, start in (*placed.items(), *(each for each in kept.items() if each[0] not in placed)):
            end = start + entries[number].length
            if not any(first < end and start < last for first, last in taken):
                library.entries[number], library.offsets[number] = entries.pop(number), start
                taken += [(start, end)] if number in placed else []
        old_places = self.extracted | self.placed
        library.offsets |= {number: old_places[number].offset for number in entries if number in old_places}
        library.place(entries)
        return library

    def _as_extracted(self, library: Library, entries: dict[int, Any]) -> Library:
        library.entries, library.length = entries, self.length
        library.offsets = {number: place.offset for number, place in self.extracted.items()}
        if isinstance(library, Icl) and self.header:
            library.seal, library.count = self.header[:6], self.header[6:]
        elif isinstance(library, Ico):
            library.odd_rows = dict(self.odd_rows)
        return library

    def after(self, library: Library, digests: Mapping[int, str]) -> Self:
        """With a note of each picture that does not lie as it was extracted."""
        places = {number: Place(offset, digests[number]) for number, offset in library.offsets.items()}
        placed = {n: p for n, p in places.items() if self.extracted.get(n, ())[:2] != p[:2]}
        return replace(self, placed=placed)

    def tight(self) -> Self:
        """With no place kept: `build` lays the pictures out in order, with no gaps."""
        extracted = {number: place._replace(offset=0) for number, place in self.extracted.items()}
        return replace(self, extracted=extracted, placed={}, spare={}, length=0, header=b"", odd_rows={})
