"""Putting new pages into a T5L's page library, with as few of its bytes changed as can be."""

from bisect import insort
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cache

from ....cards import icl
from ....cards.library_formats import IclLibraries
from ....errors import InputError
from ....formats import jpeg
from ....i18n import tr
from ....palette import Rgb
from ..flash import BLOCK_SIZE, SLOT_SIZE

_QUALITIES = range(IclLibraries.usual_quality, 70, -5)


@dataclass(frozen=True)
class Edit:
    data: bytes
    keeps_old: bool  # whether the old library stays whole until its first block is replaced


class PageEdits:
    def __init__(self, pictures: Mapping[int, Rgb]) -> None:
        self.pictures = pictures
        self._encoded = cache(self._encode)

    def _encode(self, quality: int) -> dict[int, bytes]:
        return {
            number: jpeg.encode(rgb, icl.MAX_PICTURE, quality, [jpeg.HALF_COLOUR])
            for number, rgb in self.pictures.items()
        }

    def choices(self, old: bytes, may_move: bool = True) -> Iterator[Edit]:
        """The best first. With `may_move`, the other pictures are moved together where nothing else fits."""
        before = icl.Icl(old)
        for quality in _QUALITIES:
            new = {
                number: file
                for number, file in self._encoded(quality).items()
                if number not in before.entries or before.entries[number].jpeg != file
            }
            if not new:
                yield Edit(old, True)
                return
            beside, in_place = icl.Icl(old), icl.Icl(old)
            _put_beside_old(beside, new)
            in_place.put(new)
            for library in sorted(
                (beside, in_place), key=lambda each: -(-max(each.length, len(old)) // SLOT_SIZE)
            ):
                yield _edit(old, before, library)
            if may_move:
                in_place.compact()
                yield _edit(old, before, in_place)

    def check_others(self, data: bytes) -> None:
        """Raises InputError if a picture that is to stay was partly overwritten."""
        library = icl.Icl(data)
        broken = set(library.faults)
        if not icl.is_sealed(data):
            entries = library.entries.items()
            broken |= {
                n for n, each in entries if each.jpeg[-2:] != b"\xff\xd9" or each.tail.strip(b"\0\xff")
            }
        if broken := broken - self.pictures.keys():
            raise InputError(tr("Page {page} is damaged.", page=min(broken)))


def _put_beside_old(library: icl.Icl, files: Mapping[int, bytes]) -> None:
    """In free room after the first picture, so that those which are replaced stay whole."""
    taken = sorted((library.offsets[number], entry.length) for number, entry in library.entries.items())
    for number in sorted(files.keys() & library.entries.keys()):
        length, place = library.new_entry(files[number]).length, taken[0][0]
        for start, size in taken:
            if start - place >= length:
                break
            place = max(place, start + size + -(start + size) % library.alignment)
        insort(taken, (place, length))
        library.spare[library.offsets[number]] = library.entries.pop(number).to_bytes()
        library.offsets[number] = place  # which `put` takes for its old place
    library.put(files)


def _edit(old: bytes, before: icl.Icl, library: icl.Icl) -> Edit:
    data = library.to_bytes()
    after = data + old[len(data) :]
    places = ((before.offsets[number], entry.length) for number, entry in before.entries.items())
    parts = (slice(max(start, BLOCK_SIZE), start + length) for start, length in places)
    # What follows the new end in its last block is not kept.
    cuts_old = len(data) < len(old) and len(data) > BLOCK_SIZE
    return Edit(data, not before.faults and not cuts_old and all(after[part] == old[part] for part in parts))
