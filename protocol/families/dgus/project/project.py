"""The one model of a DGUS project. It loses no byte of its files, and running it never changes it."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import replace
from enum import StrEnum
from functools import cached_property
from typing import Self

import numpy as np

from ....cards import icl
from ....cards.card import Content, Files
from ....cards.ico import Ico
from ....cards.kernels import kernels_in
from ....cards.kinds import ICL, ICO, PICTURE, Key, Kind
from ....cards.library import Library
from ....cards.settings import T5lSettings
from ....cards.slots import T5L_SLOTS, T5UID_SLOTS, Slots
from ....commands.charsets import ASCII, Charset
from ....commands.code_pages import code_page_charset
from ....palette import Pixels
from ....textfile import decode_text, naming, one_line
from ...base.variables import Outline, Variable
from .control_files import DISPLAY_SLOT, PAGE_BYTES, TOUCH_SLOT, DisplayFile, TouchFile
from .controls.base import Control, Display, Touch
from .editor_names import NAME_FILES, editor_names
from .edits import ProjectEdits
from .file_names import CONFIG_TXT, EDITOR, SLOT_FILE, T5L_CFG, T5UID_CFG, card_file
from .first_values import FIRST_VALUES_SLOT, FirstValues
from .page import Page
from .settings import Dgus1Settings, T5uidSettings
from .variables import find_variables

_SIZED_BY = 9  # pictures


class Generation(StrEnum):
    T5L = "T5L"
    T5UID = "T5UID"
    DGUS1 = "DGUS I"


# The key, the class and the usual name of each generation's settings file.
SETTINGS_FILES = {
    Generation.T5L: (T5L_CFG, T5lSettings, "T5LCFG.CFG"),
    Generation.T5UID: (T5UID_CFG, T5uidSettings, "T5UID1.CFG"),
    Generation.DGUS1: (CONFIG_TXT, Dgus1Settings, "CONFIG.txt"),
}


class Project(ProjectEdits):
    """`pages`, `first_values`, `settings` and each `library` may be edited, and `write` gives the result.

    `files` stays as it was opened. `variables` and `size` are worked out once: after an edit,
    `with_files({})` gives a project that is up to date in these too.
    """

    name_files = NAME_FILES

    def __init__(self, files: Mapping[str, Content], first_generation: bool = False) -> None:
        self.first_generation = first_generation
        # The screen's files hold neither of these, so they come from the user.
        self.variable_names = {}
        self.code_page = ""  # of 8-bit text, such as cp1251
        super().__init__(files, card_file)

    def _forget(self) -> None:
        for name in "variables", "_size":
            vars(self).pop(name, None)

    def _parse(self) -> None:
        self._forget()
        self.generation = self._find_generation()
        self.settings_key, self.settings_type, _ = SETTINGS_FILES[self.generation]
        self.library_kinds = (ICL, ICO) if self.generation is Generation.T5L else (ICO, ICL)
        super()._parse()
        self.first_values = FirstValues(bytearray(self.slot_file(self.first_values_slot)))
        self.touch_file = TouchFile()
        self.display_file = DisplayFile(indexed=not self.first_generation, page_bytes=self._page_bytes)
        touches = self.touch_file.read(data) if (data := self.slot_file(TOUCH_SLOT)) else {}
        displays = self.display_file.read(data) if (data := self.slot_file(DISPLAY_SLOT)) else {}
        for slot, damage in self.damage().items():
            self.problems.report(f"{self.name(slot, SLOT_FILE)}: {damage}")
        names = self._read_page_names()
        self.pages = {
            number: Page(names.get(number, ""), displays.get(number, []), touches.get(number, []))
            for number in sorted(self.page_numbers | displays.keys() | touches.keys())
        }
        self._opened_pages, self._opened_settings = set(self.pages), self.settings.to_bytes()

    def with_files(self, changes: Mapping[Key, tuple[str, Content | None]]) -> Self:
        other = super().with_files(changes)
        other.variable_names = dict(self.variable_names)
        for number in other.pages.keys() & self.pages.keys():
            if (PICTURE, number) not in changes or self.pages[number].name:
                other.pages[number].name = self.pages[number].name
        return other

    def _find_generation(self) -> Generation:
        kinds = {kind for kind, _ in self.names}
        if self.first_generation:
            return Generation.DGUS1
        if ICL in kinds:
            # The editor leaves ICL files among a T5UID's, and BMP sources among a T5L's.
            has_older = ICO in kinds or any(name.lower().endswith(".bmp") for name in self.names.values())
            is_t5uid = has_older and T5UID_CFG in self.names
        else:
            chips = {kernel.chip[:5] for kernel in kernels_in(self.files)}
            is_t5uid = T5UID_CFG in self.names or bool(kinds & {ICO, PICTURE}) or chips - {""} == {"T5UID"}
        # With a settings file for each, the pages decide.
        has_bitmaps_only = ICL not in kinds and T5UID_CFG in self.names and PICTURE in kinds
        return (
            Generation.T5UID
            if is_t5uid and (T5L_CFG not in self.names or has_bitmaps_only)
            else Generation.T5L
        )

    def _read_library(self, kind: Kind, data: bytes) -> Library:
        return Ico(data) if kind == ICO and not data.startswith(icl.MAGIC) else icl.Icl(data)

    def _read_page_names(self) -> dict[int, str]:
        listed = self._editor_text().partition("[IMG]")[2]
        lines = re.findall(r'^[ \t]*(\d{1,5})[ \t]*=[ \t]*"?([^"\n]+)', listed, re.MULTILINE)
        files = {int(number): name for number, name in lines}
        files |= {number: name for (kind, number), name in self.names.items() if kind == PICTURE}
        stems = {number: name.strip().rpartition(".")[0] for number, name in files.items()}
        return {number: one_line(re.sub(r"^\s*\d+[\s_.-]*", "", stem)) for number, stem in stems.items()}

    def _editor_text(self) -> str:
        return decode_text(self.data(EDITOR, 0), strict=False)

    @property
    def _page_bytes(self) -> int:
        has_128 = isinstance(self.settings, Dgus1Settings) and self.settings.has_128_controls
        return PAGE_BYTES * (2 if has_128 else 1)

    # Its parts

    @property
    def slots(self) -> Slots:
        return T5L_SLOTS if self.generation is Generation.T5L else T5UID_SLOTS

    @property
    def first_values_slot(self) -> int:
        settings = self.settings
        if isinstance(settings, T5lSettings) and settings.sets_first_values_slot:
            return settings.first_values_slot
        return FIRST_VALUES_SLOT

    def slot_file(self, slot: int) -> bytes:
        """A font, or any other file that starts in this slot and is no library. Empty if there is none."""
        return self.data(SLOT_FILE, slot)

    def damage(self) -> dict[int, str]:
        """By slot: why some of the 14 or the 13 file could not be read."""
        files = {DISPLAY_SLOT: self.display_file, TOUCH_SLOT: self.touch_file}
        return {slot: file.damage for slot, file in files.items() if file.damage}

    def page(self, number: int) -> Page:
        """An empty one if the project has no such page."""
        return self.pages.get(number) or Page()

    def displays(self) -> Iterator[tuple[int, Display]]:
        """Each with its page."""
        return ((number, each) for number, page in self.pages.items() for each in page.displays)

    def touches(self) -> Iterator[tuple[int, Touch]]:
        return ((number, each) for number, page in self.pages.items() for each in page.touches)

    def controls(self) -> Iterator[tuple[int, Control]]:
        yield from self.displays()
        yield from self.touches()

    @cached_property
    def variables(self) -> list[Variable]:  # pyright: ignore[reportIncompatibleVariableOverride]
        return find_variables(self.controls(), self.variable_names, self.eight_bit)

    @property
    def eight_bit(self) -> Charset:
        return code_page_charset(self.code_page) if self.code_page else ASCII

    def take_names(self, files: Mapping[str, bytes]) -> None:
        names, problems = editor_names(files, [each for each in self.variables if not each.name])
        self.variable_names = names | self.variable_names
        del self.variables
        for problem in problems:
            self.problems.report(problem)

    def page_names(self) -> dict[int, str]:
        return {number: page.name for number, page in sorted(self.pages.items())}

    def outlines(self, page: int) -> list[Outline]:
        areas = [(each, self.area_of(each)) for each in self.controls_on(page)]
        return [
            Outline(
                rect, each.words(), next((v.address for v in each.variables()), None), isinstance(each, Touch)
            )
            for each, rect in areas
            if rect
        ]

    # Pictures

    def icon_picture(self, library: int, icon: int) -> Pixels | None:
        return sprite.pixels if (sprite := self.icon(library, icon)) else None

    def page_picture(self, page: int) -> Pixels | None:
        pixels = super().page_picture(page)
        if pixels is None or self.page_library or self.size is None:
            return pixels
        # Pictures for a turned screen lie turned on the card, but the editor's own copies are upright.
        if (pixels.shape[1] > pixels.shape[0]) == (self.size[0] > self.size[1]):
            return pixels
        return np.rot90(pixels, 1 if self.settings.direction == "turned_270" else -1)

    @property
    def page_size(self) -> tuple[int, int] | None:
        return self.source.size if self.source else self._size

    @cached_property
    def _size(self) -> tuple[int, int] | None:
        if self.page_library:
            return super().page_size
        sizes = Counter(filter(None, map(self.picture_size, sorted(self.page_numbers)[:_SIZED_BY])))
        if not sizes:
            return None
        width, height = sizes.most_common(1)[0][0]
        if re.search(rf"SCREENDSIZE\s*=\s*{height}X{width}\b", self._editor_text(), re.IGNORECASE):
            return height, width
        corners = [each.box[2:] for _, each in self.touches()]
        corners += [each.values()["at"] for _, each in self.displays() if "at" in each.fields]
        outside, outside_turned = (
            sum(x > w or y > h for x, y in corners) for w, h in ((width, height), (height, width))
        )
        return (height, width) if outside_turned < outside else (width, height)

    # Writing

    def write(self) -> Files:
        """A file that the project did not have is added only if there is something to put in it."""
        written: dict[str, Content | None] = {}

        def name_for(key: Key, usual: str, needed: object) -> str:
            return self.names.get(key, usual if needed else "")

        touches = {number: page.touches for number, page in self.pages.items() if page.touches}
        if name := name_for((SLOT_FILE, TOUCH_SLOT), "13TouchFile.bin", touches):
            with naming(name):
                written[name] = self.touch_file.write(touches) if touches or self.files.get(name) else b""
        displays = {number: page.displays for number, page in self.pages.items() if page.displays}
        if name := name_for((SLOT_FILE, DISPLAY_SLOT), "14ShowFile.bin", displays):
            layout = replace(
                self.display_file,
                page_bytes=self._page_bytes,
                last_page=max([self.display_file.last_page, *(self.pages.keys() - self._opened_pages)]),
            )
            if layout.page_bytes != self.display_file.page_bytes:
                layout.rest = None
            with naming(name):
                written[name] = layout.write(displays) if displays or self.files.get(name) else b""
        slot = self.first_values_slot
        if name := name_for((SLOT_FILE, slot), f"{slot}_Config.bin", self.first_values.memory):
            written[name] = self.first_values.to_bytes()
        settings = self.settings.to_bytes()
        if self.has_settings or settings != self._opened_settings:
            written[name_for(self.settings_key, SETTINGS_FILES[self.generation][2], True)] = settings
        return super().write().changed(written)
