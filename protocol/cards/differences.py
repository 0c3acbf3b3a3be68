"""What differs between two cards, in what a screen reads. File names, order and padding do not count."""

from collections.abc import Callable, Collection, Iterable, Iterator
from functools import partial
from typing import Any

import numpy as np

from ..formats.hextext import format_hex
from ..i18n import tr
from ..palette import RGB565, Pixels
from ..textfile import one_line
from .card import Card
from .fields import Field
from .kinds import PICTURE, Key
from .library import Library
from .record import Record
from .t5l import T5lCard

_NOISE = 48  # of 255; saving a JPEG again changes no colour by more than about this


def value_words(field: Field, value: Any) -> str:
    """As it is written in a project's text."""
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, tuple):
        return ", ".join(map(str, value))
    if isinstance(value, bytes):
        return format_hex(value) or "none"
    if isinstance(value, int) and getattr(field, "role", "") in ("address", "colour", "code"):
        return f"0x{value:04X}"
    return f"“{one_line(value)}”" if isinstance(value, str) else str(value)


def changed_fields(old: Record, new: Record) -> list[str]:
    return [name for name in old.fields if name in new.fields and getattr(old, name) != getattr(new, name)]


def change(what: str, old: object, new: object) -> str:
    return tr("{what} changed from {old} to {new}", what=what, old=old, new=new)


def field_changes(
    old: Record, new: Record, but: Collection[str] = (), words: Callable[[Field, Any], str] = value_words
) -> Iterator[str]:
    for name in changed_fields(old, new):
        if name not in but:
            yield change(name, *(words(each.fields[name], getattr(each, name)) for each in (old, new)))
    if old.unnamed != new.unnamed and type(old) is type(new):
        offsets = sorted({offset for offset, _ in old.unnamed.items() ^ new.unnamed.items()})
        listed = ", ".join(f"0x{offset:02X}" for offset in offsets)
        yield tr("bytes with no name changed, at {offsets}", offsets=listed)


def under(title: str, lines: Iterable[str]) -> Iterator[str]:
    return (tr("{title}: {words}", title=title, words=line) for line in lines)


def added_or_removed(what: str, is_added: bool) -> str:
    return tr("{what} added", what=what) if is_added else tr("{what} removed", what=what)


def picture_change(what: str, old: Pixels | None, new: Pixels | None) -> Iterator[str]:
    """Of two pictures whose files differ. None is one that cannot be decoded."""
    if old is None or new is None:
        yield tr("{what} changed, and one of the two cannot be read", what=what)
    elif old.shape != new.shape:
        yield change(what, *("{1}×{0}".format(*each.shape) for each in (old, new)))
    elif not np.array_equal(old, new):
        before, after = (RGB565.to_rgb(each).astype(np.int16) for each in (old, new))
        gaps = np.abs(before - after).max(axis=2)
        rows, columns = np.nonzero(gaps > (_NOISE if gaps.max() > _NOISE else 0))
        box = f"{columns.min()}, {rows.min()}, {columns.max()}, {rows.max()}"
        if gaps.max() > _NOISE:
            yield tr("{what} changed in the box {box}", what=what, box=box)
        else:
            yield tr("{what} changed slightly in the box {box}", what=what, box=box)


def _stored(library: Library | None, number: int) -> bytes | None:
    """Empty for a damaged picture, and None for a missing one."""
    if library is None or number not in library.offsets:
        return None
    return library.entries[number].to_bytes() if number in library.entries else b""


def _picture_changes(
    what: str, stored: Iterable[bytes | None], decoders: Iterable[Callable[[], Pixels | None]]
) -> Iterator[str]:
    old, new = stored
    if (old is None) != (new is None):
        yield added_or_removed(what, old is None)
    elif old != new:
        yield from picture_change(what, *(decode() for decode in decoders))


def page_picture_changes(old: T5lCard, new: T5lCard, page: int) -> Iterator[str]:
    stored = [
        _stored(each.page_library, page) if each.page_library else each.data(PICTURE, page) or None
        for each in (old, new)
    ]
    return _picture_changes(tr("picture"), stored, [partial(each.page_picture, page) for each in (old, new)])


def _icon_libraries(card: T5lCard) -> dict[int, Library]:
    slots = {slot for kind in card.library_kinds for slot in card.numbers(kind)}
    libraries = {slot: card.library(slot) for slot in slots}
    return {slot: each for slot, each in libraries.items() if each and each is not card.page_library}


def _icon_pixels(card: T5lCard, slot: int, number: int) -> Pixels | None:
    return sprite.pixels if (sprite := card.icon(slot, number)) else None


def icon_changes(old: T5lCard, new: T5lCard) -> Iterator[str]:
    before, after = _icon_libraries(old), _icon_libraries(new)
    for slot in sorted(before.keys() | after.keys()):
        title = tr("library {slot}", slot=slot)
        if slot not in before or slot not in after:
            yield added_or_removed(title, slot in after)
            continue
        for number in sorted(before[slot].offsets.keys() | after[slot].offsets.keys()):
            stored = [_stored(each[slot], number) for each in (before, after)]
            decoders = [partial(_icon_pixels, each, slot, number) for each in (old, new)]
            yield from under(title, _picture_changes(tr("icon {number}", number=number), stored, decoders))


def settings_changes(old: T5lCard, new: T5lCard) -> Iterator[str]:
    if old.has_settings and new.has_settings:
        yield from under(tr("settings"), field_changes(old.settings, new.settings))


def compared_keys(old: T5lCard, new: T5lCard) -> set[Key]:
    """The files that the functions above look into. A damaged one can only be compared by its bytes."""
    whole, damaged = set[Key](), set[Key]()
    for card in old, new:
        for kind, slot in card.names:
            if kind in card.library_kinds:
                library = card.library(slot) if card.library_key(slot) == (kind, slot) else None
                (whole if library and not library.faults else damaged).add((kind, slot))
            elif kind == PICTURE:
                whole.add((kind, slot))
    if old.has_settings and new.has_settings and old.settings_key == new.settings_key:
        whole.add(old.settings_key)
    return whole - damaged


def file_changes(old: Card, new: Card, but: Collection[Key] = ()) -> Iterator[str]:
    keys = (old.names.keys() | new.names.keys()).difference(but)
    for key in sorted(keys, key=lambda key: (key[1], key[0].folder, key[0].suffix)):
        what = tr("file {name}", name=one_line(new.names.get(key) or old.names[key]))
        if key not in old.names or key not in new.names:
            yield added_or_removed(what, key in new.names)
        elif (before := old.files[old.names[key]]) == (after := new.files[new.names[key]]):
            continue
        elif key[0] == PICTURE:
            yield from picture_change(what, *(_loose_picture(each, key[1]) for each in (old, new)))
        elif len(before) != len(after):
            yield tr("{what} changed from {old} to {new} bytes", what=what, old=len(before), new=len(after))
        else:
            offsets = np.flatnonzero(np.frombuffer(before, np.uint8) != np.frombuffer(after, np.uint8))
            words = tr("{what} changed in {count} of its bytes, the first at 0x{offset:X}")
            yield words.format(what=what, count=len(offsets), offset=int(offsets[0]))


def _loose_picture(card: Card, number: int) -> Pixels | None:
    return None if (rgb := card.picture(number)) is None else RGB565.from_rgb(rgb)


def card_differences(old: Card, new: Card) -> Iterator[str]:
    """A line for each, of cards that have no controls."""
    if not isinstance(old, T5lCard) or not isinstance(new, T5lCard):
        yield from file_changes(old, new)
        return
    yield from settings_changes(old, new)
    for page in sorted(old.page_numbers | new.page_numbers):
        yield from under(tr("page {page}", page=page), page_picture_changes(old, new, page))
    yield from icon_changes(old, new)
    yield from file_changes(old, new, compared_keys(old, new))
