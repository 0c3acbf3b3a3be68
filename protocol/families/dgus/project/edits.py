"""The edits of a DGUS project that take more than setting a field."""

import io
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from copy import copy, deepcopy
from itertools import count
from pathlib import PurePath
from typing import Self, cast

import numpy as np
from PIL import Image

from ....cards import icl
from ....cards.findings import listed
from ....cards.ico import Ico
from ....cards.kinds import ICL, PICTURE, Key
from ....cards.library import Library
from ....cards.library_formats import IclLibraries, IcoLibraries
from ....cards.slots import Slots
from ....cards.t5l import T5lCard
from ....commands.fields import Point, Rect
from ....errors import InputError
from ....formats import jpeg
from ....formats.filenames import leading_number
from ....formats.pictures import decode_picture, place_picture
from ....i18n import tr
from ....palette import Rgb
from ....textfile import naming, one_line
from ...base.editing import EditableProject, PageControl, Picture, plain_picture
from .control_files import DisplayFile, TouchFile
from .controls import placing
from .controls.base import Control, Display, Touch
from .controls.catalogue import DGUS2_ONLY, DISPLAYS, TOUCH_PAGES, TOUCHES
from .controls.texts import Table
from .controls.touches import Transfer
from .file_names import SLOT_KINDS
from .page import Page

_FIRST_VARIABLE = 0x1000  # below it lie the system's variables on DGUS II
_DGUS1_ONLY = Table, Transfer
_NOT_IN_NAMES = '\\/:*?"<>|'
_PICTURE_FORMATS = {".bmp": "BMP", ".png": "PNG", ".gif": "GIF"}  # any other name is a JPEG's


def _jpeg(rgb: Rgb) -> bytes:
    return jpeg.encode(rgb, icl.MAX_PICTURE, IclLibraries.usual_quality, [jpeg.HALF_COLOUR])


def _picture_file(rgb: Rgb, name: str) -> bytes:
    if (kind := _PICTURE_FORMATS.get(PurePath(name).suffix.lower())) is None:
        return _jpeg(rgb)
    Image.fromarray(np.ascontiguousarray(rgb)).save(file := io.BytesIO(), kind)
    return file.getvalue()


def _check_page_name(name: str) -> None:
    if name != one_line(name) or set(name) & set(_NOT_IN_NAMES):
        problem = tr("A page's name is also a file's, so it cannot hold any of {signs}")
        raise InputError(problem.format(signs=" ".join(_NOT_IN_NAMES)))


class ProjectEdits(T5lCard, EditableProject):
    """The base of `Project`. An edit replaces what it changes, so that a fork may share the rest."""

    pages: dict[int, Page]
    first_generation: bool

    @property
    @abstractmethod
    def slots(self) -> Slots: ...

    @abstractmethod
    def controls(self) -> Iterator[tuple[int, Control]]: ...

    @abstractmethod
    def _forget(self) -> None:
        """Drop whatever was worked out from the project as it was."""

    def fork(self) -> Self:
        other = copy(self)
        other.pages, other._libraries = dict(self.pages), dict(self._libraries)
        other.settings = self.settings.copy()
        return other

    def start(self, size: tuple[int, int]) -> None:
        self.add_page(plain_picture(size), "start")
        # Without these, a screen would keep the controls of whatever it held before.
        self.put_file("13TouchFile.bin", TouchFile().write({}))
        self.put_file("14ShowFile.bin", DisplayFile(indexed=not self.first_generation).write({}))

    def _need_page(self, number: int) -> Page:
        if number not in self.pages:
            raise InputError(tr("The project has no page {page}.", page=number))
        return self.pages[number]

    def _set_page(self, number: int, page: Page) -> None:
        self.pages = dict(sorted({**self.pages, number: page}.items()))
        self._forget()

    # Controls

    def control_types(self) -> Sequence[type[PageControl]]:
        others = DGUS2_ONLY if self.first_generation else _DGUS1_ONLY
        return [kind for kind in (*DISPLAYS, *TOUCHES) if kind.type != "unknown" and kind not in others]

    def controls_on(self, page: int) -> list[PageControl]:
        own = self.pages.get(page) or Page()
        return [*own.displays, *own.touches]

    def set_controls(self, page: int, controls: Iterable[PageControl]) -> None:
        old, controls = self._need_page(page), list(controls)
        displays = [each for each in controls if isinstance(each, Display)]
        self._set_page(page, Page(old.name, displays, [each for each in controls if isinstance(each, Touch)]))
        replaced = {each.sp: each for each in old.displays if each.sp is not None and each not in displays}
        edited = [each for each in displays if each.sp in replaced and each not in old.displays]
        for each in edited:
            if each.sp is not None and each.description() != replaced[each.sp].description():
                self._share_description(each, edited)

    def _sharers(self, display: Display) -> dict[Display, int]:
        """The other displays that a screen draws from the same description, each with its page."""
        return {
            each: page
            for page, each in (self.controls() if display.sp is not None else ())
            if isinstance(each, type(display)) and each.sp == display.sp and each is not display
        }

    def _share_description(self, display: Display, edited: Sequence[Display]) -> None:
        """Or the screen would go on drawing it as one of the others has it."""
        sharers = {each: page for each, page in self._sharers(display).items() if each not in edited}
        description = display.description()
        for number in set(sharers.values()):
            page = self.pages[number]
            displays = [each.described_by(description) if each in sharers else each for each in page.displays]
            self._set_page(number, Page(page.name, displays, page.touches))

    def remark_on(self, control: PageControl) -> str:
        pages = sorted(set(self._sharers(control).values())) if isinstance(control, Display) else []
        remark = tr("Other displays share its description pointer, so they change with it. Pages: {pages}.")
        return remark.format(pages=listed(pages)) if pages else ""

    def new_control(self, kind: type[PageControl], at: Point) -> PageControl:
        libraries = sorted(slot for each, slot in self.names if each in self.library_kinds)
        library = next((slot for slot in libraries if slot != self.settings.page_slot), 0)
        sample = placing.new_control(cast(type[Control], kind), at, 0, library)
        words = max([1, *(each.address + each.words for each in sample.variables())])
        return placing.new_control(type(sample), at, self._free_address(words), library)

    def _free_address(self, words: int) -> int:
        taken = [range(address, address + 1) for address in self.variable_names.values()]
        for _, control in self.controls():
            taken += [range(each.address, each.address + max(each.words, 1)) for each in control.variables()]
            if isinstance(control, Display):
                taken.append(control.scratch())
                taken += [] if control.sp is None else [range(control.sp, control.sp + control.sp_words)]
        address = _FIRST_VARIABLE
        for each in sorted(filter(None, taken), key=lambda each: each.start):
            if each.start >= address + words:
                break
            address = max(address, each.stop)
        return address

    def duplicate(self, control: PageControl) -> PageControl:
        other = control.copy()
        if isinstance(other, Display):
            other.sp = None  # two displays with one description would be drawn as one
        return other

    def area_of(self, control: PageControl) -> Rect | None:
        if isinstance(control, Touch):
            return control.box if control.bound_key is None else None
        return cast(Display, control).area(self.icon_size)

    def can_resize(self, control: PageControl) -> bool:
        return placing.can_resize(cast(Control, control))

    def placed(self, control: PageControl, area: Rect) -> PageControl:
        old = self.area_of(control)
        return placing.placed(cast(Control, control), old, area) if old else control

    # Pages

    @property
    def _pages_are_files(self) -> bool:
        """Otherwise they lie in a library, as on a T5L."""
        return not self.page_library and (self.settings.page_slot is None or bool(self.numbers(PICTURE)))

    def picture_identity(self, page: int) -> object:
        library = self.page_library
        return (
            library.entries.get(page) if library else self.files.identity(self.names.get((PICTURE, page), ""))
        )

    def set_page_picture(self, page: int, picture: Picture, fit: str | None = None) -> None:
        if page not in TOUCH_PAGES:
            raise InputError(tr("A page's number must be from 0 to {last}.", last=TOUCH_PAGES[-1]))
        rgb = decode_picture(picture) if isinstance(picture, bytes) else picture
        rgb = place_picture(rgb, self.size or (rgb.shape[1], rgb.shape[0]), fit=fit)
        name = self.names.get((PICTURE, page))
        if self._pages_are_files:
            name, rgb = name or f"{page}.bmp", self._as_on_card(rgb)
        else:
            self._put_pages({page: _jpeg(rgb)})
        if name:  # beside a library, it is the picture that the library was made from
            self._set_file((PICTURE, page), name, _picture_file(rgb, name))
        self._set_page(page, self.pages.get(page) or Page())

    def _as_on_card(self, rgb: Rgb) -> Rgb:
        """The pictures of a turned screen may lie turned on its card."""
        size = next(filter(None, map(self.picture_size, self.numbers(PICTURE))), None)
        if size is None or (size[0] > size[1]) == (rgb.shape[1] > len(rgb)):
            return rgb
        return np.rot90(rgb, -1 if self.settings.direction == "turned_270" else 1)

    def _put_pages(self, files: Mapping[int, bytes | None]) -> None:
        slot = self.settings.page_slot
        assert slot is not None
        self._put_pictures(slot, files, f"{slot}_pages{ICL.suffix}")

    def _free_page(self) -> int:
        return next(number for number in count() if number not in self.pages)

    def add_page(self, picture: Picture, name: str = "", fit: str | None = None) -> int:
        _check_page_name(name)
        self.set_page_picture(number := self._free_page(), picture, fit)
        self.rename_page(number, name)
        return number

    def copy_page(self, page: int) -> int:
        name, number, library = self._need_page(page).name, self._free_page(), self.page_library
        if library and page in library.offsets:
            self._put_pages({number: library.entry(page).file()})
        elif not library and (file := self.names.get((PICTURE, page))):
            self._set_file((PICTURE, number), f"{number}{PurePath(file).suffix}", self.files[file])
        self._set_page(number, Page(name))
        self.set_controls(number, map(self.duplicate, self.controls_on(page)))
        return number

    def rename_page(self, page: int, name: str) -> None:
        own = self._need_page(page)
        _check_page_name(name)
        self._set_page(page, Page(name.strip(), own.displays, own.touches))

    def remove_page(self, page: int) -> None:
        self._need_page(page)
        if self.page_numbers == {page}:
            raise InputError(tr("A project needs at least one page; add another first."))
        if self.page_library and page in self.page_numbers:
            self._put_pages({page: None})
        if name := self.names.get((PICTURE, page)):
            self._set_file((PICTURE, page), name, None)
        self.pages = {number: each for number, each in self.pages.items() if number != page}
        self._forget()

    # Variables

    def name_variable(self, address: int, name: str) -> None:
        names = {other: at for other, at in self.variable_names.items() if at != address}
        if name and not name.isidentifier():
            raise InputError(tr("“{name}” cannot name a variable; use letters, digits and _.", name=name))
        if name in names:
            raise InputError(
                tr("“{name}” already names variable {address:04X}.", name=name, address=names[name])
            )
        self.variable_names = names | ({name: address} if name else {})
        self._forget()

    # Libraries and other files

    def put_icons(self, slot: int, icons: Mapping[int, bytes | None]) -> None:
        kind = (self.library_key(slot) or self.library_kinds)[0]
        encode = (IclLibraries if kind == ICL else IcoLibraries)().encode
        files = {number: data and encode(data) for number, data in icons.items()}
        self._put_pictures(slot, files, f"{slot}_icons{kind.suffix}")
        if slot == self.settings.page_slot:
            for page in self.page_numbers - self.pages.keys():
                self._set_page(page, Page())

    def _put_pictures(self, slot: int, files: Mapping[int, bytes | None], new_name: str) -> None:
        if slot not in self.slots.numbers:
            raise InputError(tr("A library's slot must be from 0 to {last}.", last=self.slots.numbers[-1]))
        key = self.library_key(slot) or (self.library_kinds[0], slot)
        name = self.names.get(key, new_name)
        with naming(name):
            library = self._library_to_edit(key)
            for number in [number for number, data in files.items() if data is None]:
                library.remove(number)
            if added := {number: data for number, data in files.items() if data is not None}:
                library.put(added)
            if not library.entries:
                raise InputError(tr("An icon library needs at least one icon; add one."))
        self._fit(library, key, name)
        if key not in self.names:
            self._set_file(key, name, library.to_bytes())
        self._libraries[slot] = library
        if beside := self.sources.get(slot):  # the library is no longer made from these
            gone = dict.fromkeys(each for each in beside if leading_number(each) in files)
            self.sources = {**self.sources, slot: beside.changed(gone)}
        self._forget()

    def _library_to_edit(self, key: Key) -> Library:
        if key not in self.names:
            return icl.Icl() if key[0] == ICL else Ico()
        held = self.library(key[1]) or self._read_library(key[0], self.data(*key))  # raises its fault
        return deepcopy(held, {id(entry): entry for entry in held.entries.values()})  # entries never change

    def _fit(self, library: Library, key: Key, name: str) -> None:
        """Close its gaps if it would grow into the next file, and refuse it if that is not enough."""
        slot, end = key[1], self.slots.numbers.stop
        others = (number for kind, number in self.names if kind in SLOT_KINDS and (kind, number) != key)
        following = min((number for number in others if number >= slot), default=end)
        held = self.library(slot)
        room = max((following - slot) * self.slots.size, held.length if held else 0)
        if library.length > room:
            library.compact()
        if library.length > room:
            other = self.name(following, *SLOT_KINDS) if following < end else tr("the end of flash")
            problem = tr("{name} would grow into {other}; use a plainer picture, or make room.")
            raise InputError(problem.format(name=name, other=other))

    def _set_file(self, key: Key, name: str, data: bytes | None) -> None:
        """For a file that nothing has been parsed from."""
        self.files = self.files.changed({name: data})
        self.names = {each: own for each, own in (self.names | {key: name}).items() if own in self.files}

    def put_file(self, name: str, data: bytes) -> None:
        if PurePath(name).name != name or (key := self.classify(name)) is None:
            problem = tr("The screen takes no file named {name}; start its name with its slot.")
            raise InputError(problem.format(name=one_line(name)))
        if key[0] == PICTURE:
            return self.set_page_picture(key[1], data)
        other = self.with_files({})
        if old := other.names.get(key):
            other._set_file(key, old, None)
        other._set_file(key, name, data)
        self._become(other)

    def remove_file(self, name: str) -> None:
        other = self.with_files({})
        if name not in other.files:
            raise InputError(tr("The project has no file named {name}.", name=one_line(name)))
        other.files = other.files.changed({name: None})
        other.names = {key: own for key, own in other.names.items() if own != name}
        self._become(other)

    def _become(self, other: Self) -> None:
        other._parse()
        vars(self).update(vars(other))
        self._forget()
