"""From a Project to the files of a source folder."""

import codecs
import re
from collections import Counter
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from ....cards.icl import Icl
from ....cards.ico import Ico
from ....cards.kinds import ICL, ICO, PICTURE
from ....cards.library import Library
from ....cards.settings import CfgFile
from ....cards.source import toml_text
from ....cards.source.folder import (
    FILES,
    FORMAT,
    ICONS,
    LAYOUT,
    PAGES,
    SCREEN,
    VARIABLES,
    VERSION,
    Source,
    digest,
    numbered,
)
from ....cards.source.libraries import LibraryLayout
from ....cards.source.records import Wording
from ....cards.source.toml_text import Block
from ....errors import InputError
from ....formats.pictures import picture_size
from ....i18n import tr
from ....textfile import decode_text
from ..project.control_files import DISPLAY_SLOT, TOUCH_SLOT
from ..project.file_names import SLOT_FILE, card_file
from ..project.project import Generation, Project
from ..project.settings import Dgus1Settings
from . import layout as parts
from .fonts import FONT_0_NAME
from .layout import PAGE_LIBRARY, Layout, PictureFile
from .pages import PageFormat, PageText
from .reader import Details, base_settings, unique_names
from .variables import Shapes, write_variables

_EDITOR_SUFFIXES = ".hmi", ".tft", ".xls"
_LONGEST_NAME = 60  # characters of a page's name in its file's name


def _file_name_part(name: str) -> str:
    return re.sub(r'[\\/:*?"<>|\x00-\x1f\ud800-\udfff]', "_", name)[:_LONGEST_NAME].strip(" .")


def is_for_screen(project: Project, name: str) -> bool:
    """The editor leaves its own copies of a T5L's pages on the card, and its project file beside it."""
    kind = (card_file(name) or [None])[0]
    is_editors = name.lower().endswith(_EDITOR_SUFFIXES)
    return not is_editors and not (kind == PICTURE and project.generation is Generation.T5L)


class _Writer:
    def __init__(self, edited: Project, model: str, source: Source | None) -> None:
        self.project = project = edited.with_files({})
        project.pages = dict(sorted((edited.pages | project.pages).items()))
        self.model, self.is_new = model, source is None
        self.old_files = source.files if source else {}
        self.old: Details = source.details if source else Details(Layout(project.generation), {}, Wording())
        self.layout = Layout(
            project.generation, slots=dict(self.old.layout.slots), sp_words=self.old.layout.sp_words
        )
        self.files: dict[str, bytes] = {}
        self.left = {name for name in project.files if is_for_screen(project, name)}  # for `files`
        self.left |= self.old.copied.keys() & project.files.keys()
        self.wording = Wording(dict(self.old.wording.names), project.eight_bit)
        self.names = {number: _file_name_part(page.name) for number, page in project.pages.items()}
        self.wording.names |= {"address": project.variable_names, "page": unique_names(self.names)}

    def write(self, faults: list[str]) -> dict[str, bytes]:
        self.layout.faults = faults
        self._write_libraries()
        self._write_page_pictures()
        self._write_pages()
        self._write_variables()
        self._write_screen()
        self._write_files()
        self._put_text(LAYOUT, self.layout.text(), LAYOUT)
        old = self.old
        ours = {SCREEN, VARIABLES, LAYOUT, *old.copied.values(), *old.pictures.values()}
        ours |= {page.path for page in old.pages.values()}
        ours |= {path for each in old.libraries.values() for path in each.paths.values()}
        return {path: self.old_files[path] for path in self.old_files if path not in ours} | self.files

    def _old_text(self, path: str) -> str:
        return decode_text(self.old_files[path]) if path in self.old_files else ""

    def _put_text(self, path: str, text: str, old_path: str) -> None:
        """An unchanged file keeps its bytes. A changed one becomes UTF-8, with the line ends that it had."""
        old = self.old_files.get(old_path, b"")
        if old_path in self.old_files and text == self._old_text(old_path):
            self.files[path] = old
        else:
            mark = codecs.BOM_UTF8 if old.startswith(codecs.BOM_UTF8) else b""
            self.files[path] = mark + (text.replace("\n", "\r\n") if b"\r" in old else text).encode()

    def _take(self, part: str, key: Any) -> bytes:
        """The file that is built from the text. An empty one is only copied."""
        data = self.project.data(*key)
        self.layout.names[part] = name = self.project.names[key] if data else ""
        self.left.discard(name)
        if not data and not self.is_new and not self.old.layout.lacks(part):
            del self.layout.names[part]
        return data

    def _page_path(self, number: int, suffix: str, old_path: str = "") -> str:
        name = self.names.get(number, "")
        if old_path and name == self._old_name(number):
            return str(PurePosixPath(old_path).with_suffix(suffix))
        return f"{PAGES}/{number} {name}".rstrip() + suffix

    def _old_name(self, number: int) -> str:
        paths = self.old.pages.get(number, PageText()).path, self.old.pictures.get(number, "")
        return next(filter(None, (numbered(PurePosixPath(path).stem)[1] for path in paths)), "")

    # Pictures

    def _write_libraries(self) -> None:
        project = self.project
        is_t5l = project.generation is Generation.T5L
        kind, library_type = (ICL, Icl) if is_t5l else (ICO, Ico)
        for slot in project.numbers(kind):
            library = project.library(slot)
            # A damaged library is copied as it is.
            is_whole = isinstance(library, library_type) and library.entries and not library.faults
            name = project.names[kind, slot]
            if library and is_whole and slot < 256 and name not in self.old.copied:
                self._write_library(slot, name, library, is_t5l and slot == project.settings.page_slot)
                self.left.discard(name)
        slot = project.settings.page_slot
        if is_t5l and slot is not None and project.page_library and not project.has_settings:
            self.layout.slots[PAGE_LIBRARY] = slot

    def _write_library(self, slot: int, name: str, library: Library, is_pages: bool) -> None:
        old = self.old.libraries.get(slot)
        old = old if old and (old.key == PAGE_LIBRARY) == is_pages else None
        key = old.key if old else PAGE_LIBRARY if is_pages else str(slot)
        old_layout = self.old.layout.libraries.get(key, LibraryLayout()) if old else LibraryLayout()
        old_entries = old.library.entries if old and old.library else {}
        old_numbers = {entry: number for number, entry in old_entries.items()}
        files, encoded = {}, set()
        for number, entry in sorted(library.entries.items()):
            was = number if old_entries.get(number) == entry else old_numbers.get(entry)
            if old and was is not None and (was == number or was not in old_layout.extracted):
                files[number], suffix = self.old_files[old.paths[was]], PurePosixPath(old.paths[was]).suffix
                encoded |= set() if old_layout.is_extracted(number, old.digests[was]) else {number}
            else:
                files[number], suffix = entry.file(), ".png" if isinstance(library, Ico) else ".jpg"
            old_path = old.paths.get(number, "") if old else ""
            if is_pages:
                path = self._page_path(number, suffix, old_path)
            else:
                path = old_path or f"{old.path if old else f'{ICONS}/{slot}'}/{number}{suffix}"
            self.files[str(PurePosixPath(path).with_suffix(suffix))] = files[number]
        if old and self.old.card.get(name) == self.project.files[name]:
            self.layout.libraries[key] = old_layout
        else:
            layout = LibraryLayout.of(name, library, files, encoded)
            self.layout.libraries[key] = replace(layout, fill=old_layout.fill) if old else layout

    def _write_page_pictures(self) -> None:
        """Those that are files of their own. On a T5L they stand in for a library that the card lacks."""
        project = self.project
        is_t5l = project.generation is Generation.T5L
        if is_t5l and project.library_key(project.settings.page_slot or 0):
            return
        for number in project.numbers(PICTURE):
            name, old_path = project.names[PICTURE, number], self.old.pictures.get(number, "")
            data, suffix = project.files[name], PurePosixPath(name).suffix.lower()
            self.left.discard(name)
            if old_path and self.old.card.get(name) == data:
                data, suffix = self.old_files[old_path], PurePosixPath(old_path).suffix
                if number in self.old.layout.pictures:
                    self.layout.pictures[number] = self.old.layout.pictures[number]
            elif not is_t5l:
                self.layout.pictures[number] = PictureFile(name, digest(data), *_size_of(data))
            self.files[self._page_path(number, suffix, old_path)] = data

    # Text

    def _write_pages(self) -> None:
        project, layout = self.project, self.layout
        if self._take(parts.TOUCHES, (SLOT_FILE, TOUCH_SLOT)):
            layout.touch_file = project.touch_file
        if self._take(parts.DISPLAYS, (SLOT_FILE, DISPLAY_SLOT)):
            layout.display_file, layout.highest_page = project.display_file, max(project.pages, default=0)
        if self.is_new:
            layout.sp_words = _usual_sp_words(project)
        page_format = PageFormat(self.wording, layout.sp_words, project.first_generation)
        for number, page in project.pages.items():
            old = self.old.pages.get(number, PageText())
            if page.displays or page.touches or old.path or number not in project.page_numbers:
                self._put_text(
                    self._page_path(number, ".toml", old.path), page_format.write(page, old), old.path
                )

    def _write_variables(self) -> None:
        project = self.project
        if data := self._take(parts.FIRST_VALUES, (SLOT_FILE, project.first_values_slot)):
            self.layout.first_values_length = len(data)
        shapes, old_text = Shapes(project.variables, project.eight_bit), self._old_text(VARIABLES)
        text = write_variables(
            project.variable_names, project.first_values, shapes, old_text, self.old.variables
        )
        if text or VARIABLES in self.old_files:
            self._put_text(VARIABLES, text if text.split() != old_text.split() else old_text, VARIABLES)

    def _write_screen(self) -> None:
        project, given = self.project, self.old.screen
        top: dict[str, Any] = {"format": FORMAT, "version": VERSION, "model": self.model}
        top["generation"] = str(project.generation) if project.generation is Generation.T5UID else None
        top["code_page"] = project.code_page or None
        if not self.is_new:
            top = {key: top[key] for key in ("code_page",) if top[key] != given.get(key)}
        changes = {key: None if value is None else toml_text.value_text(value) for key, value in top.items()}
        settings = self._settings_changes(given.get("settings", {}))
        if self.is_new:
            tables = [Block.new("settings", settings)] if settings else []
            text = toml_text.join([Block("", toml_text.key_lines(changes)), *tables])
        else:
            text = toml_text.change(
                toml_text.change(self._old_text(SCREEN), "", changes), "settings", settings
            )
        self._put_text(SCREEN, text, SCREEN)

    def _settings_changes(self, given: dict[str, Any]) -> dict[str, str | None]:
        project, settings = self.project, self.project.settings
        if not project.has_settings:
            self.layout.names[parts.SETTINGS] = ""
            return {}
        data = self._take(parts.SETTINGS, project.settings_key)
        if not data:
            return {}
        if isinstance(settings, CfgFile):
            self.layout.settings_length = len(data)
        elif isinstance(settings, Dgus1Settings):
            self.layout.settings_text = data
        defaults = base_settings(Layout(project.generation)).values()
        if self.is_new:  # those that people look for are written even if they are the default
            defaults |= dict.fromkeys(["baud", "crc", *["page_slot"] * bool(project.page_library)], object())
        elif PAGE_LIBRARY in self.layout.slots:
            defaults["page_slot"] = self.layout.slots[PAGE_LIBRARY]
        return self.wording.changes(settings, defaults, given)

    def _write_files(self) -> None:
        project, old = self.project, self.old
        for name in old.fonts:
            if project.files.get(name) == old.card[name]:
                self.left.discard(name)
            elif name != FONT_0_NAME or any(each.get("slot") == 0 for each in old.screen.get("font", [])):
                problem = tr("{name} is built from a font in screen.toml; change or remove it there.")
                raise InputError(problem.format(name=name))
        if (SLOT_FILE, 0) not in project.names and (
            self.is_new or old.layout.lacks(parts.FONT_0) or old.pages
        ):
            self.layout.names[parts.FONT_0] = ""
        for name in self.left:
            self.files[f"{FILES}/{name}"] = project.files[name]


def _size_of(data: bytes) -> tuple[int, int]:
    try:
        return picture_size(data) or (0, 0)
    except InputError:
        return 0, 0


def _usual_sp_words(project: Project) -> dict[str, int]:
    """The count follows the editor's version, and means nothing to a control with no SP."""
    counts = Counter((type(each), each.sp_words) for _, each in project.displays() if each.sp is None)
    usual = {kind: words for (kind, words), _ in reversed(counts.most_common())}
    return {kind.type: words for kind, words in usual.items() if words != kind.fields["sp_words"].default}


def write_source(project: Project, model: str, source: Source | None, faults: list[str]) -> dict[str, bytes]:
    """Every file of the folder. Those of `source` change as little as they can."""
    return _Writer(project, model, source).write(faults)
