"""The card of a T5L, whether it runs DGUS or TA: a settings file, and pages and icons in ICL libraries.

T5L_DGUSII Application Development Guide v1.0, sections 3.2, 3.3 and 4.1.
"""

import math
import threading
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

from ..errors import InputError
from ..formats.filenames import leading_number
from ..i18n import tr
from ..palette import Pixels
from .card import Card, Files
from .icl import Icl
from .kinds import CFG, ICL, PICTURE, Key, Kind
from .library import Library, Sprite
from .settings import Settings, T5lSettings

USUAL_PAGE_SLOT = 32
_SMALLEST_PAGE = 240 * 240  # pixels
_CACHED_PIXELS = 12_000_000  # of decoded pages and icons
_NEAR = 0.03  # of a side: so far off are the pages of real projects
# The panels that are made, with the long side first.
_PANELS = (
    *((240, 240), (320, 240), (360, 360), (480, 272), (480, 320), (480, 480), (640, 480), (720, 720)),
    *((800, 480), (800, 600), (800, 800), (854, 480), (1024, 600), (1024, 768), (1280, 480), (1280, 720)),
    *((1280, 800), (1364, 768), (1366, 768), (1920, 480), (1920, 1080)),
)


def card_file(name: str) -> Key | None:
    number, lower = leading_number(name), name.lower()
    if lower.startswith("t5lcfg") and lower.endswith(CFG.suffix):
        return CFG, 0
    return (ICL, number) if number is not None and lower.endswith(ICL.suffix) else None


def commonest_size(library: Library) -> tuple[int, int] | None:
    """Single pages may be a few pixels off."""
    sizes = Counter(entry.size for entry in islice(library.entries.values(), 256))
    return max(sizes, key=sizes.__getitem__, default=None)


def is_near(size: Sequence[int], panel: Sequence[int]) -> bool:
    return all(abs(own - side) <= _NEAR * side for own, side in zip(size, panel, strict=True))


def panel_for(size: tuple[int, int], settings: Settings) -> tuple[int, int]:
    """The panel that pages of this size were drawn for: the one that is timed, or else the nearest."""
    for panels in [settings.panel_size] * settings.sets_timing, _PANELS:
        turned = [(max(each), min(each)) if size[0] >= size[1] else (min(each), max(each)) for each in panels]
        if near := [each for each in turned if is_near(size, each)]:
            return min(near, key=lambda each: math.dist(each, size))
    return size


class _Sprites:
    """The pictures that were shown last, decoded. Any thread may ask."""

    def __init__(self) -> None:
        self._lock, self._pixels = threading.Lock(), 0
        self._sprites: dict[object, Sprite] = {}

    def get(self, key: object, decode: Callable[[], Sprite | None]) -> Sprite | None:
        with self._lock:
            # Taken out and put back, so that the first is the one least recently used.
            if (sprite := self._sprites.pop(key, None)) is None:
                sprite = decode()
                self._pixels += sprite.pixels.size if sprite else 0
            if sprite:
                self._sprites[key] = sprite
            while self._pixels > _CACHED_PIXELS:
                self._pixels -= self._sprites.pop(next(iter(self._sprites))).pixels.size
            return sprite


class T5lCard(Card):
    """A library is read when it is first needed, and a picture is decoded when it is shown."""

    settings_key: Key = CFG, 0
    settings_type: type[Settings] = T5lSettings
    library_kinds: tuple[Kind, ...] = (ICL,)

    def _parse(self) -> None:
        self._libraries: dict[int, Library | None] = {}
        # It is keyed by content, so a card that is made from this one shares it.
        self._sprites: _Sprites = vars(self).get("_sprites") or _Sprites()
        self.settings_fault = ""
        self.settings = self._read_settings()

    def _read_settings(self) -> Settings:
        try:
            if data := self.data(*self.settings_key):
                return self.settings_type.from_bytes(data)
        except InputError as error:
            self.settings_fault = str(error)
            self.problems.report(f"{self.name(self.settings_key[1], self.settings_key[0])}: {error}")
        settings = self.settings_type()
        if settings.page_slot is not None:
            settings.page_slot = self._likely_page_slot()
        return settings

    @property
    def has_settings(self) -> bool:
        """If not, `settings` are only what is assumed."""
        return self.settings_key in self.names and not self.settings_fault

    def _likely_page_slot(self) -> int:
        """The usual one, or else the library with the largest pictures."""
        if USUAL_PAGE_SLOT in self.numbers(ICL):
            return USUAL_PAGE_SLOT
        libraries = {slot: self.library(slot) for slot in self.numbers(ICL)}
        areas = {slot: math.prod(commonest_size(each) or [0]) for slot, each in libraries.items() if each}
        large = (slot for slot, area in areas.items() if area >= _SMALLEST_PAGE)
        return max(large, key=areas.__getitem__, default=USUAL_PAGE_SLOT)

    # Libraries

    def library_key(self, slot: int) -> Key | None:
        return next(((kind, slot) for kind in self.library_kinds if (kind, slot) in self.names), None)

    def _read_library(self, kind: Kind, data: bytes) -> Library:
        return Icl(data)

    def library(self, slot: int) -> Library | None:
        if slot not in self._libraries:
            library = None
            try:
                if (key := self.library_key(slot)) and (data := self.data(*key)):
                    library = self._read_library(key[0], data)
            except InputError as error:
                self.problems.report(f"{self.name(slot, *self.library_kinds)}: {error}")
            self._libraries.setdefault(slot, library)
        return self._libraries[slot]

    def write(self) -> Files:
        """A library that was never opened is copied as it is."""
        opened = {self.library_key(slot): each for slot, each in list(self._libraries.items()) if each}
        return self.files.changed({self.names[key]: each.to_bytes() for key, each in opened.items() if key})

    def icon_size(self, slot: int, number: int) -> tuple[int, int] | None:
        library = self.library(slot)
        return library.size(number) if library and number in library.entries else None

    def icon(self, slot: int, number: int) -> Sprite | None:
        if (library := self.library(slot)) is None or number not in library.offsets:
            return None
        try:
            return self._sprites.get(entry := library.entry(number), entry.sprite)
        except InputError as error:
            problem = tr("Icon {number}: {problem}", number=number, problem=error)
            self.problems.report(f"{self.name(slot, *self.library_kinds)}: {problem}")
            return None

    # Pages

    @property
    def page_library(self) -> Library | None:
        slot = self.settings.page_slot
        return library if slot is not None and isinstance(library := self.library(slot), Icl) else None

    @property
    def page_numbers(self) -> set[int]:
        """Those that have a picture. Pictures that are files of their own stand in for a missing library."""
        library = self.page_library
        return set(library.offsets if library else self.numbers(PICTURE))

    def page_picture(self, page: int) -> Pixels | None:
        def decode() -> Sprite | None:
            return None if (rgb := self.picture(page)) is None else Sprite(rgb)

        if self.page_library and self.settings.page_slot is not None:
            sprite = self.icon(self.settings.page_slot, page)
        else:
            sprite = self._sprites.get(self.files.identity(self.names.get((PICTURE, page), "")), decode)
        return sprite.pixels if sprite else None

    @property
    def page_size(self) -> tuple[int, int] | None:
        return commonest_size(library) if (library := self.page_library) else None

    @property
    def size(self) -> tuple[int, int] | None:
        """The screen's. Its pages may be a little larger or smaller."""
        return (size := self.page_size) and panel_for(size, self.settings)
