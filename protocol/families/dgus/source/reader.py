"""From a source folder to a Project."""

from collections import Counter
from dataclasses import dataclass, field, replace
from pathlib import PurePosixPath
from typing import Any, cast

from ....cards import icl, ico
from ....cards.settings import CfgFile, Settings, T5lSettings
from ....cards.slots import T5L_SLOTS, T5UID_SLOTS
from ....cards.source.folder import (
    FILES,
    ICONS,
    PAGES,
    SCREEN,
    Source,
    SourceFolder,
    is_plain_name,
    number_in,
    numbered,
    one_of,
    text_value,
)
from ....cards.source.libraries import LibraryLayout
from ....cards.source.records import Wording, read_unnamed
from ....cards.t5l import USUAL_PAGE_SLOT
from ....commands.charsets import ASCII
from ....commands.code_pages import code_page_charset
from ....errors import InputError
from ....formats.filenames import is_picture_name, natural_key
from ....i18n import tr
from ...base.catalogue import Model
from ...base.features import Fonts
from ..project.control_files import DISPLAY_SLOT, PAGE_BYTES, TOUCH_SLOT, ControlFile, DisplayFile
from ..project.controls.catalogue import TOUCH_PAGES
from ..project.file_names import SLOT_FILE, SLOT_KINDS, card_file
from ..project.first_values import DGUS1_LENGTH, DGUS2_LENGTH, FIRST_VALUES_SLOT
from ..project.page import Page
from ..project.project import SETTINGS_FILES, Generation, Project
from ..project.settings import Dgus1Settings
from ..project.variables import find_variables
from . import layout as parts
from .fonts import FONT_0_NAME, Font, builtin_font_0, read_font
from .layout import PAGE_LIBRARY, Layout
from .pages import DISPLAY, TOUCH, PageFormat, PageText
from .pictures import PictureSet, by_number, page_file
from .slots import LAST_FONT_SLOT, FreeSlots
from .variables import Entry, Shapes, read_entries, read_values

KEYS = "format", "version", "model", "generation", "code_page", "flash_mb", "quality", "settings", "font"
PAGE_NUMBERS = range(0xFF00)
_LONGEST_CFG = 0x10000
_VALUES_TAIL = 4  # bytes that the editor writes after the last variable
_TURNS = {"turned_90": 1, "turned_270": -1}


@dataclass
class Details:
    """What saving needs in order to change no more of the folder than it must."""

    layout: Layout
    screen: dict[str, Any]
    wording: Wording
    card: dict[str, bytes] = field(default_factory=dict)  # the files that were built
    copied: dict[str, str] = field(default_factory=dict)  # by a file of the card: its path in `files`
    fonts: set[str] = field(default_factory=set)  # the files of the card that were built as fonts
    pages: dict[int, PageText] = field(default_factory=dict)
    pictures: dict[int, str] = field(default_factory=dict)  # the path of each page's
    libraries: dict[int, PictureSet] = field(default_factory=dict)  # by slot
    variables: list[Entry] = field(default_factory=list)


def base_settings(layout: Layout) -> Settings:
    """What is left of a screen's settings file when the text gives no key."""
    settings = SETTINGS_FILES[Generation(layout.generation)][1]()
    if isinstance(settings, CfgFile) and layout.settings_length:
        settings.with_length(layout.settings_length)
    elif isinstance(settings, Dgus1Settings):
        defaults, settings = settings.values(), Dgus1Settings.from_bytes(layout.settings_text)
        vars(settings).update(defaults)
    return settings


def unique_names(names: dict[int, str]) -> dict[str, int]:
    counts = Counter(names.values())
    return {name: number for number, name in names.items() if name and counts[name] == 1}


class _Reader:
    def __init__(self, folder: SourceFolder, model: Model, first_generation: bool, fonts: Fonts) -> None:
        self.folder, self.screen, self.model, self.font_rules = folder, folder.screen, model, fonts
        self.size = (model.width, model.height) if folder.knows_model else None
        self.screen.allow(KEYS)
        generations = [Generation.DGUS1] if first_generation else [Generation.T5L, Generation.T5UID]
        self.generation = Generation(self.screen.get("generation", one_of(generations), generations[0]))
        self.is_t5l, self.first_generation = self.generation is Generation.T5L, first_generation
        self.slots = T5L_SLOTS if self.is_t5l else T5UID_SLOTS
        self.layout = Layout.read(folder, self.generation)
        eight_bit = self.screen.get("code_page", lambda name: code_page_charset(text_value(name)), ASCII)
        self.wording = Wording({}, eight_bit)
        self.details = Details(self.layout, self.screen.values, self.wording)
        self.card = self.details.card
        self._has_pages = False
        self.page_names: dict[int, str] = {}
        self.made_from: dict[str, str] = {}  # by a file of the card

    def read(self, tight: bool) -> Project:
        if tight:
            self.layout.libraries = {key: each.tight() for key, each in self.layout.libraries.items()}
        page_paths = self._find_pages()
        self._copy_files()
        libraries = self._read_libraries()
        settings = self._read_settings()
        fonts = self._read_fonts()
        self._place(libraries, fonts, settings)
        if not self.is_t5l:
            self._write_page_pictures(settings)

        usual_length = DGUS1_LENGTH if self.first_generation else DGUS2_LENGTH
        length = self.layout.first_values_length or usual_length
        last_address = (usual_length - _VALUES_TAIL) // 2 - 1
        words = max((length + 1) // 2 if self.layout.first_values_length else 0, last_address + 1)
        self.details.variables = entries = read_entries(self.folder, words, last_address)
        self.wording.names["address"] = names = {e.name: max(e.address, 0) for e in entries if e.name}
        pages = self._read_pages(page_paths)
        controls = [(n, each) for n, page in pages.items() for each in (*page.displays, *page.touches)]
        shapes = Shapes(find_variables(controls, {}, self.wording.eight_bit), self.wording.eight_bit)
        values = bytes(read_values(entries, shapes, words).memory).rstrip(b"\0")
        values = values.ljust(length if len(values) <= length else max(length, usual_length), b"\0")

        self._write_controls(pages, settings)
        slot = _values_slot(settings)
        self._add_part(parts.FIRST_VALUES, f"{slot}_Config.bin", values, any(values))
        given = self.screen.table("settings").values
        usual_name = SETTINGS_FILES[self.generation][2]
        self._add_part(parts.SETTINGS, usual_name, settings.to_bytes(), bool(given), always=True)
        self.folder.raise_mistakes()
        return self._project(pages, names)

    def _project(self, pages: dict[int, Page], names: dict[str, int]) -> Project:
        project = Project(
            {n: self.card[n] for n in sorted(self.card, key=natural_key)}, self.first_generation
        )
        project.variable_names, project.code_page = dict(names), self.screen.values.get("code_page", "")
        for number, page in pages.items():
            project.pages.setdefault(number, Page()).name = page.name
        project.pages = dict(sorted(project.pages.items()))
        size = self.model.width, self.model.height
        project.source = Source(
            self.folder.files, self.model.name, size, self.layout.text(), self.layout.faults, self.details
        )
        return project

    # The files of the card

    def _add(self, name: str, data: bytes, made_from: str) -> None:
        """A file in `files` may share its number, as on some shipped cards, but must not take its place."""
        key = card_file(name)
        for other in self.card:
            is_copy = other in self.details.copied
            hides = card_file(other) == key and (not is_copy or natural_key(other) < natural_key(name))
            if other.lower() == name.lower() or (key and hides):
                problem = tr("It is in the way of {name}, which is built from {source}; keep only one.")
                self.folder.mistake(self.made_from[other], problem.format(name=name, source=made_from))
        self.card[name], self.made_from[name] = data, made_from

    def _add_part(self, part: str, usual_name: str, data: bytes, needed: bool, always: bool = False) -> None:
        """A new project gets every part. An extracted one gets those that it had, and those that it needs."""
        name, key = self.layout.names.get(part) or usual_name, card_file(usual_name)
        name = name if card_file(name) == key else usual_name
        is_copied = key in map(card_file, self.details.copied)
        is_usual = not self.layout.lacks(part) and not is_copied and (always or self._has_pages)
        if needed or self.layout.names.get(part) or is_usual:
            self._add(name, data, SCREEN if part == parts.SETTINGS else PAGES)

    def _copy_files(self) -> None:
        for path in self.folder.inside(FILES):
            with self.folder.noting(path):
                if not is_plain_name(name := path.partition("/")[2]):
                    raise InputError(
                        tr("A card takes only files with plain names that lie in “files” itself.")
                    )
                self.card[name], self.made_from[name] = self.folder.files[path], path
                self.details.copied[name] = path

    def _read_settings(self) -> Settings:
        table, settings = self.screen.table("settings"), base_settings(Layout(self.generation))
        with self.folder.noting(parts.LAYOUT):
            settings = base_settings(self.layout)
        for key, value in self.wording.read(type(settings), table).items():
            setattr(settings, key, value)
        is_cfg = isinstance(settings, CfgFile)
        settings.unnamed = read_unnamed(table, _LONGEST_CFG if is_cfg else settings.length)
        return settings

    def _read_fonts(self) -> list[Font]:
        last = min(self.slots.numbers[-1], LAST_FONT_SLOT)
        fonts = [read_font(self.folder, table, self.font_rules, last) for table in self.screen.tables("font")]
        has_font_0 = any(font.slot == 0 for font in fonts) or (SLOT_FILE, 0) in map(card_file, self.card)
        if self._has_pages and not has_font_0 and not self.layout.lacks(parts.FONT_0):
            self._add(FONT_0_NAME, builtin_font_0(), SCREEN)
            self.details.fonts.add(FONT_0_NAME)
        return fonts

    # Pictures

    def _find_pages(self) -> dict[int, str]:
        """The path of each page's text."""
        paths = [path for path in self.folder.inside(PAGES) if path.count("/") == 1]
        for path in (path for path in paths if path.lower().endswith(".toml.txt")):
            self.folder.mistake(path, tr("Take .txt off the end of its name."))
        self.details.pictures = by_number(self.folder, filter(is_picture_name, paths), PAGE_NUMBERS)
        texts = by_number(
            self.folder, (path for path in paths if path.lower().endswith(".toml")), PAGE_NUMBERS
        )
        self._has_pages = bool(texts or self.details.pictures)
        named = (self.details.pictures | texts).items()
        self.page_names = {number: numbered(PurePosixPath(path).stem)[1] for number, path in sorted(named)}
        for number, path in self.details.pictures.items():
            self.page_names[number] = self.page_names[number] or numbered(PurePosixPath(path).stem)[1]
        self.wording.names["page"] = unique_names(self.page_names)
        return texts

    def _read_libraries(self) -> list[PictureSet]:
        folders: dict[str, list[str]] = {}
        for path in filter(is_picture_name, self.folder.inside(ICONS)):
            if path.count("/") == 1:
                self.folder.mistake(path, tr("Put it in the folder of its library, as in icons/40/3.png."))
            elif path.count("/") == 2:
                folders.setdefault(path.rpartition("/")[0], []).append(path)
        sets = []
        if self.is_t5l and self.details.pictures:
            sets.append(PictureSet(PAGE_LIBRARY, PAGES, None, "", self.details.pictures, False))
        for path, paths in folders.items():
            slot, name = numbered(path.partition("/")[2])
            if slot is not None and slot not in range(256):
                problem = tr("Start its name with its number, from {first} to {last}.")
                self.folder.mistake(path, problem.format(first=0, last=self.slots.numbers[-1]))
                continue
            pictures = by_number(self.folder, paths, icl.IDS if self.is_t5l else ico.IDS)
            key = f"{ICONS}/{name}" if slot is None else str(slot)
            sets += [PictureSet(key, path, slot, name, pictures, not self.is_t5l)] if pictures else []
        self.layout.libraries = {
            each.key: self.layout.libraries.get(each.key, LibraryLayout()) for each in sets
        }
        for each in sets:
            self._build(each)
        return sets

    def _build(self, pictures: PictureSet) -> None:
        quality = self.screen.get("quality", number_in(1, 100), None)
        page = self.size if pictures.key == PAGE_LIBRARY else None
        pictures.build(self.folder, self.layout.libraries[pictures.key], quality, page)

    def _write_page_pictures(self, settings: Settings) -> None:
        size, turns = self.size or (0, 0), _TURNS.get(str(settings.direction), 0)
        for number, path in self.details.pictures.items() if self.size else ():
            with self.folder.noting(path):
                old = self.layout.pictures.get(number)
                self._add(*page_file(number, self.folder.files[path], size, turns, old), path)

    # Slots

    def _place(self, libraries: list[PictureSet], fonts: list[Font], settings: Settings) -> None:
        free = FreeSlots(self.slots, self.screen.get("flash_mb", number_in(4, 64), 0))
        chosen, self.layout.slots = self.layout.slots, {}
        pages = next((each for each in libraries if each.key == PAGE_LIBRARY), None)
        if pages and "page_slot" in self.screen.table("settings").values:
            pages.slot = settings.page_slot
        elif pages and self.layout.lacks(parts.SETTINGS):  # the screen looks for them where it did before
            pages.slot = self.layout.slots[PAGE_LIBRARY] = chosen.get(PAGE_LIBRARY, USUAL_PAGE_SLOT)
        self._take_given_slots(free, libraries, fonts, settings)

        lengths: list[tuple[PictureSet | Font, int]] = [(f, len(f.data)) for f in fonts if f.data]
        lengths[:0] = [(each, each.library.length) for each in libraries if each.library]
        # The pages come first, and then whatever had a slot before, so that a newcomer does not take it.
        lengths.sort(key=lambda pair: (pair[0] is not pages, pair[0].key not in chosen))
        for each, length in (pair for pair in lengths if pair[0].slot is None):
            with each.table.noting() if isinstance(each, Font) else self.folder.noting(each.path):
                wished = [chosen.get(each.key), USUAL_PAGE_SLOT if each is pages else None]
                each.slot = self.layout.slots[each.key] = free.choose(length, wished, with_room=each is pages)
        if pages and pages.slot is not None:
            settings.page_slot = pages.slot
        self._add_placed(libraries, fonts)
        for name, slot in self._first_slots().items():
            with self.folder.noting(self.made_from[name]):
                free.check_inside(name, slot, len(self.card[name]))

    def _first_slots(self) -> dict[str, int]:
        """By name, of the card's files so far."""
        return {name: key[1] for name in self.card if (key := card_file(name)) and key[0] in SLOT_KINDS}

    def _take_given_slots(
        self, free: FreeSlots, libraries: list[PictureSet], fonts: list[Font], settings: Settings
    ) -> None:
        taken = [(slot, 1) for slot in (TOUCH_SLOT, DISPLAY_SLOT, FIRST_VALUES_SLOT, _values_slot(settings))]
        taken += [(slot, len(self.card[name])) for name, slot in self._first_slots().items()]
        taken += [(font.slot, len(font.data)) for font in fonts if font.slot is not None]
        starts = {slot for slot, _ in taken} | {each.slot for each in libraries if each.slot is not None}
        for each in libraries:
            if each.library and each.slot is not None:
                self._close_gaps(each, min((slot for slot in starts if slot > each.slot), default=free.end))
                taken.append((each.slot, each.library.length))
        for slot, length in taken:
            free.take(slot, length)

    def _close_gaps(self, pictures: PictureSet, next_slot: int) -> None:
        """Edits leave gaps. They are closed when the library would grow into the next file."""
        library, layout = pictures.library, self.layout.libraries[pictures.key]
        assert library and pictures.slot is not None
        is_edited = layout.after(library, pictures.digests).placed
        if is_edited and self.slots.span(pictures.slot, library.length).stop > next_slot:
            self.layout.libraries[pictures.key] = layout.tight()
            self._build(pictures)

    def _add_placed(self, libraries: list[PictureSet], fonts: list[Font]) -> None:
        for each in libraries:
            if each.library and each.slot is not None:
                layout = self.layout.libraries[each.key]
                self._add(each.file_name(each.slot, layout), each.library.to_bytes(), each.path)
                self.layout.libraries[each.key] = layout.after(each.library, each.digests)
                self.details.libraries[each.slot] = each
        for font in fonts:
            if font.data and font.slot is not None:
                self._add(font.file_name(font.slot), font.data, SCREEN)
                self.details.fonts.add(font.file_name(font.slot))
        self.wording.names["library"] = {each.name: each.slot or 0 for each in libraries if each.name}
        self.wording.names["font"] = {font.name: font.slot or 0 for font in fonts if font.name}

    # Controls

    def _read_pages(self, paths: dict[int, str]) -> dict[int, Page]:
        page_format = PageFormat(self.wording, self.layout.sp_words, self.first_generation)
        pages = {number: Page(name) for number, name in self.page_names.items()}
        for number, path in paths.items():
            self.details.pages[number] = text = page_format.read(number, self.folder.toml(path))
            for group, controls in (DISPLAY, pages[number].displays), (TOUCH, pages[number].touches):
                cast(list[Any], controls).extend(control for control, _ in text.controls[group])
        return pages

    def _write_controls(self, pages: dict[int, Page], settings: Settings) -> None:
        has_128 = isinstance(settings, Dgus1Settings) and settings.has_128_controls
        page_bytes = PAGE_BYTES * (2 if has_128 else 1)
        file = self.layout.display_file or DisplayFile(indexed=not self.first_generation)
        highest = -1 if self.layout.highest_page is None else self.layout.highest_page
        last_page = max([file.last_page, *(n for n in pages if n > highest and n in TOUCH_PAGES)])
        rest = file.rest if file.page_bytes == page_bytes else None
        file = replace(file, page_bytes=page_bytes, last_page=last_page, rest=rest)
        displays = {number: page.displays for number, page in pages.items() if page.displays}
        touches = {number: page.touches for number, page in pages.items() if page.touches}
        self._write_control_file(parts.DISPLAYS, "14ShowFile.bin", file, displays)
        self._write_control_file(parts.TOUCHES, "13TouchFile.bin", self.layout.touch_file, touches)

    def _write_control_file(self, part: str, name: str, file: ControlFile, pages: dict[int, Any]) -> None:
        try:
            self._add_part(part, name, file.write(pages), bool(pages))
        except InputError as error:
            if file.damage:
                return self.folder.mistake(PAGES, error, key=self.layout.names.get(part, name))
            for number, controls in pages.items():  # to name the page's file
                with self.folder.noting(self.details.pages[number].path):
                    replace(file, rest=None).write({number: controls})


def _values_slot(settings: Settings) -> int:
    is_set = isinstance(settings, T5lSettings) and settings.sets_first_values_slot
    return cast(T5lSettings, settings).first_values_slot if is_set else FIRST_VALUES_SLOT


def read_source(
    folder: SourceFolder, model: Model, first_generation: bool, fonts: Fonts, tight: bool = False
) -> Project:
    """Raises Mistakes with all that is wrong. `tight` closes the gaps that edits have left in libraries."""
    return _Reader(folder, model, first_generation, fonts).read(tight)
