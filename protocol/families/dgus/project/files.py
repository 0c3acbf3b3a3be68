"""A project's files, read when first needed. A fault in one is reported once, and the rest goes on."""

import re
import threading
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property

import numpy as np

from ....cards import icl, t5l
from ....cards.icl import Icl, Sprite
from ....cards.kinds import CFG, FONT, ICL, PICTURE, Kind
from ....cards.t5l import Settings
from ....errors import InputError
from ....i18n import tr
from ....palette import Pixels
from ....screen.flash import Flash
from ....textfile import decode_text, one_line
from . import display_file, touch_file
from .display_file import Display, read_displays
from .ico import Ico
from .settings import read_config, read_t5uid
from .storage import BLOCK, CONFIG, EDITOR, ICO, SLOT_KINDS, T5UID_CFG, slot_file
from .touch_file import TouchControl, read_touches

_CACHED_PIXELS = 12_000_000  # of decoded pages and icons
_SIZED_BY = 9  # pictures
T5L, T5UID, DGUS1 = "T5L", "T5UID", "DGUS I"


class ProjectFiles:
    def __init__(self, flash: Flash, first_generation: bool) -> None:
        self.flash, self._lock = flash, threading.RLock()
        self._files: dict[tuple[int, Sequence[Kind]], bytes] = {}
        self._libraries: dict[int, Icl | Ico | None] = {}
        self._sprites: dict[tuple[int, int], Sprite | None] = {}
        self._cached = 0
        self.keys = keys = flash.contents()
        kinds = {kind for kind, _ in keys}
        is_t5l = (CFG, 0) in keys or BLOCK in kinds or ICL in kinds or not kinds & {ICO, PICTURE}
        self.generation = DGUS1 if first_generation else T5L if is_t5l and T5UID_CFG not in keys else T5UID
        self.settings = self._read_settings()
        self.page_slot = (
            t5l.page_slot(self.settings, flash.numbers(ICL), self._icl) if self.generation == T5L else None
        )
        self.page_library = None if self.page_slot is None else self._icl(self.page_slot)
        self.page_numbers = set(self.page_library.offsets if self.page_library else flash.numbers(PICTURE))

    def name(self, slot: int, kinds: Sequence[Kind] = SLOT_KINDS) -> str:
        names = (self.flash.names.get((kind, slot)) for kind in kinds)
        return next(filter(None, names), tr("The file in slot {slot}", slot=slot))

    def complainer(self, slot: int, kinds: Sequence[Kind] = SLOT_KINDS) -> Callable[[object], None]:
        return lambda problem: self.flash.report(f"{self.name(slot, kinds)}: {problem}")

    def file(self, slot: int, kinds: Sequence[Kind] = (FONT,)) -> bytes:
        with self._lock:
            if (slot, kinds) not in self._files:
                self._files[slot, kinds] = slot_file(self.flash, slot, kinds)
            return self._files[slot, kinds]

    @property
    def settings_key(self) -> tuple[Kind, int]:
        return {T5L: (CFG, 0), T5UID: T5UID_CFG, DGUS1: (CONFIG, 0)}[self.generation]

    def read_settings(self) -> Settings:
        data = self.flash.get(*self.settings_key)
        if self.generation == DGUS1:
            return read_config(data or b"")
        return (t5l.read_cfg if self.generation == T5L else read_t5uid)(data) if data else Settings()

    def _read_settings(self) -> Settings:
        try:
            return self.read_settings()
        except InputError as error:
            self.complainer(self.settings_key[1], [CFG])(error)
            return Settings()

    @cached_property
    def displays(self) -> dict[int, list[Display]]:
        slot = display_file.SLOT
        return read_displays(self.file(slot), self.settings.page_bytes, self.complainer(slot))

    @cached_property
    def touches(self) -> dict[int, list[TouchControl]]:
        return read_touches(self.file(touch_file.SLOT), self.complainer(touch_file.SLOT))

    def all_displays(self) -> Iterator[Display]:
        return (control for controls in self.displays.values() for control in controls)

    def all_touches(self) -> Iterator[TouchControl]:
        return (control for controls in self.touches.values() for control in controls)

    # Pictures

    def library(self, slot: int) -> Icl | Ico | None:
        with self._lock:
            if slot not in self._libraries:
                kinds = (ICL, ICO) if self.generation == T5L else (ICO, ICL)
                data, self._libraries[slot] = self.file(slot, kinds), None
                is_ico = (ICO, slot) in self.keys and not data.startswith(icl.MAGIC)
                try:
                    self._libraries[slot] = (Ico(data) if is_ico else Icl(data)) if data else None
                except InputError as error:
                    self.complainer(slot, kinds)(error)
            return self._libraries[slot]

    def _icl(self, slot: int) -> Icl | None:
        return library if isinstance(library := self.library(slot), Icl) else None

    def icon_size(self, slot: int, number: int) -> tuple[int, int] | None:
        with suppress(InputError):
            if (library := self.library(slot)) and number in library.offsets:
                return library.size(number)
        return None

    def icon(self, slot: int, number: int) -> Sprite | None:
        with self._lock:
            # Taken out and put back, so that the first is the one least recently used.
            if (sprite := self._sprites.pop((slot, number), None)) is None:
                sprite = self._decode(slot, number)
                self._cached += sprite.pixels.size if sprite else 0
            if sprite:
                self._sprites[slot, number] = sprite
            while self._cached > _CACHED_PIXELS and (old := self._sprites.pop(next(iter(self._sprites)))):
                self._cached -= old.pixels.size
            return sprite

    def _decode(self, slot: int, number: int) -> Sprite | None:
        if (library := self.library(slot)) is None:
            self.flash.report(tr("Icon library {slot} is missing, so its icons are not drawn.", slot=slot))
        elif number in library.offsets:
            try:
                return library.picture(number)
            except InputError as error:
                self.complainer(slot)(tr("Icon {number}: {problem}", number=number, problem=error))
        return None

    def page(self, number: int) -> Pixels | None:
        if self.page_library and self.page_slot is not None:
            return sprite.pixels if (sprite := self.icon(self.page_slot, number)) else None
        pixels = self.flash.picture(number)
        # Pictures for a turned screen lie turned on the card, but the editor's own copies are upright.
        turned = (
            pixels is not None
            and self.size
            and (pixels.shape[1] > pixels.shape[0]) != (self.size[0] > self.size[1])
        )
        return (
            np.rot90(pixels, 1 if self.settings.flags & 3 == 3 else -1)
            if pixels is not None and turned
            else pixels
        )

    @cached_property
    def size(self) -> tuple[int, int] | None:
        if self.page_library:
            return t5l.commonest_size(self.page_library)
        sizes = Counter(filter(None, map(self.flash.picture_size, sorted(self.page_numbers)[:_SIZED_BY])))
        if not sizes:
            return None
        width, height = sizes.most_common(1)[0][0]
        if re.search(rf"SCREENDSIZE\s*=\s*{height}X{width}\b", self.editor_text, re.IGNORECASE):
            return height, width
        corners = [control.rect[2:] for control in self.all_touches()]
        places = (vars(control.fields) for control in self.all_displays())
        corners += [(place["x"], place["y"]) for place in places if "x" in place]
        outside, outside_turned = (
            sum(x > w or y > h for x, y in corners) for w, h in ((width, height), (height, width))
        )
        return (height, width) if outside_turned < outside else (width, height)

    @cached_property
    def editor_text(self) -> str:
        return decode_text(self.flash.get(EDITOR, 0) or b"", strict=False)

    def page_names(self) -> dict[int, str]:
        listed = re.findall(
            r'^[ \t]*(\d{1,5})[ \t]*=[ \t]*"?([^"\n]+)', self.editor_text.partition("[IMG]")[2], re.MULTILINE
        )
        files = {int(number): name for number, name in listed}
        files |= {number: name for (kind, number), name in self.flash.names.items() if kind == PICTURE}
        return {
            number: one_line(re.sub(r"^\s*\d+[\s_.-]*", "", files.get(number, "").strip().rpartition(".")[0]))
            for number in sorted(self.page_numbers | self.displays.keys() | self.touches.keys())
        }
