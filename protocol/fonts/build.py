"""Building a terminal font file from a face."""

import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..commands.code_pages import code_page_name
from ..errors import InputError
from ..i18n import tr
from ..palette import Mask
from .builtin import SMALLEST_OUTLINE, builtin_glyph
from .faces import Face, open_face, other_styles
from .fit import DEFAULT_THRESHOLD, Grey, centred_baseline, largest_size, measure, place, to_dots
from .layout import (
    ALL_ASCII_SIZES,
    ASCII_LIBRARY_SIZE,
    ASCII_LIBRARY_WIDTHS,
    GB2312_TO_ROW_F7,
    LAYOUTS,
    MAX_CELL,
    MAX_FONT_BYTES,
    Layout,
    glyph_size,
    pack_glyph,
)

MAX_FONT_SIZE = 2 * MAX_CELL
MAX_LISTED = 0x10000

Progress = Callable[[int, int], None]  # glyphs done, glyphs in all; raises Cancelled to stop the build

_PROBE_LENGTH = 96
_BATCH = 64  # glyphs between two reports of progress
_EXAMPLES = 12


@dataclass(frozen=True)
class FontSpec:
    """What to build. With `characters`, glyph n is the nth of them and the layout plays no part."""

    layout: Layout
    width: int
    height: int
    code_range: tuple[int, int] | None = None  # Unicode only, both ends included
    font_size: int | None = None  # None fills the cell
    offset: tuple[int, int] = (0, 0)
    threshold: int = DEFAULT_THRESHOLD
    characters: str | None = None
    all_sizes: bool = False  # font 0: ASCII in every width; the cell is only that of its preview

    def __post_init__(self) -> None:
        if not (0 < self.width <= MAX_CELL and 0 < self.height <= MAX_CELL):
            raise InputError(tr("A glyph must be 1 to {limit} dots wide and high.", limit=MAX_CELL))
        if self.font_size is not None and not 0 < self.font_size <= MAX_FONT_SIZE:
            raise InputError(tr("The font size must be 1 to {limit} dots.", limit=MAX_FONT_SIZE))
        if not 0 < self.threshold <= 255:
            raise InputError(tr("The threshold must be 1 to 255."))
        if abs(self.offset[0]) >= self.width or abs(self.offset[1]) >= self.height:
            raise InputError(tr("The offset moves every glyph out of its cell; make it smaller."))
        if self.characters is not None and not 0 < len(self.characters) <= MAX_LISTED:
            raise InputError(tr("List 1 to {limit} characters for the font to hold.", limit=MAX_LISTED))
        if self.code_range is not None:
            if self.layout is not LAYOUTS["unicode"] or self.characters is not None:
                raise InputError(tr("Only a Unicode font takes a range; leave the range out."))
            if not 0 <= self.code_range[0] <= self.code_range[1] <= 0xFFFF:
                raise InputError(tr("A Unicode range must rise and lie within 0000-FFFF."))
        if self.file_size > MAX_FONT_BYTES:
            raise InputError(
                tr(
                    "The font would take {size} MB, more than any terminal holds; "
                    "choose smaller glyphs or fewer characters.",
                    size=self.file_size >> 20,
                )
            )

    @property
    def count(self) -> int:
        if self.characters is not None:
            return len(self.characters)
        if self.layout.name == "gb2312" and (self.width, self.height) == (32, 32):
            return GB2312_TO_ROW_F7  # so that it fits one 1 MB slot (DWIN HMI guide v2.0, 3.5)
        return self.code_range[1] + 1 if self.code_range else self.layout.count

    @property
    def file_size(self) -> int:
        return ASCII_LIBRARY_SIZE if self.all_sizes else self.count * glyph_size(self.width, self.height)

    def contents(self) -> Sequence[str]:
        """The character of each glyph number, "" for none. Unicode counts from 0 whatever the range."""
        if self.characters is not None:
            return self.characters
        first = self.code_range[0] if self.code_range else 0
        return ("",) * first + self.layout.characters[first : self.count]

    def index(self, char: str) -> int | None:
        """The glyph number of a character, if the font holds it."""
        if self.characters is not None:
            return self.characters.index(char) if char in self.characters else None
        index = self.layout.find(char)
        first = self.code_range[0] if self.code_range else 0
        return index if index is not None and first <= index < self.count else None


@dataclass(frozen=True)
class BuiltFont:
    data: bytes
    missing: str  # characters that the face lacks, left blank
    notes: tuple[str, ...]  # translated sentences for the user; `missing` is not among them


def examples(characters: str) -> str:
    """The first few, for a message."""
    shown = (char if char.isprintable() else f"U+{ord(char):04X}" for char in characters[:_EXAMPLES])
    return " ".join(shown) + (" …" if len(characters) > _EXAMPLES else "")


def missing_note(missing: str) -> str:
    return tr(
        "Not in the face, so left blank ({count}): {characters}",
        count=len(missing),
        characters=examples(missing),
    )


def _is_visible(char: str) -> bool:
    return bool(char) and unicodedata.category(char)[0] not in "CZ"


def _is_ideograph(char: str) -> bool:
    return "\u4e00" <= char <= "\u9fff" or "\uac00" <= char <= "\ud7a3"


def _spread(characters: Sequence[str]) -> str:
    return "".join(characters[:: len(characters) // _PROBE_LENGTH + 1])


def _probe(face: Face, spec: FontSpec) -> str:
    """The characters that decide size and baseline: a rare tall sign must not shrink all the others."""
    present = [char for char in spec.contents() if char and face.has(char) and char != "|"]
    if spec.characters is not None:
        return _spread(present)
    usual = _spread(list(filter(_is_ideograph, present))) + "".join(c for c in present if " " < c <= "~")
    return usual or _spread(list(filter(_is_visible, present)))


@lru_cache(maxsize=4)
def _filling_size(face: Face, probe: str, width: int, height: int) -> int:
    if any(map(_is_ideograph, probe)):  # designed to fill their square, with the gap built in
        return largest_size(face.pen, face.sizes(height), probe, width, height)
    gap = 1 if width > 6 else 0
    return largest_size(face.pen, face.sizes(2 * height), probe, width - gap, height)


def _shifted(cells: Mask, right: int, down: int) -> Mask:
    _, height, width = cells.shape
    padded = np.pad(cells, ((0, 0), (height, height), (width, width)))
    return padded[:, height - down :, width - right :][:, :height, :width]


class Typesetter:
    """Draws a font's glyphs. The preview and the file both come from here. For one thread at a time."""

    def __init__(self, face: Face, spec: FontSpec) -> None:
        self.face, self.spec = face, spec
        probe = _probe(face, spec)
        self.font_size = spec.font_size or _filling_size(face, probe, spec.width, spec.height)
        if self.font_size not in (sizes := face.sizes(MAX_FONT_SIZE)):
            own = [size for at, size in enumerate(sizes) if all(size % less for less in sizes[:at])]
            problem = tr("This bitmap font's size must be a multiple of {size} dots.")
            raise InputError(problem.format(size=" / ".join(map(str, own))))
        self._pen = face.pen(self.font_size)
        self._baseline = centred_baseline(measure(self._pen, probe), spec.height)
        self._tiny = face.builtin and spec.height < SMALLEST_OUTLINE and spec.font_size is None
        self._missing: dict[str, None] = {}  # these three are sets that keep their order
        self._squeezed: dict[str, None] = {}
        self._cut: dict[str, None] = {}

    def _grey(self, char: str) -> Grey | None:
        spec = self.spec
        if not char or not self.face.has(char) or unicodedata.category(char) == "Cc":
            if _is_visible(char):
                self._missing[char] = None
            return None
        if self._tiny and char.isascii():
            return builtin_glyph(char, spec.width, spec.height).astype(np.uint8) * 255
        ink = self._pen(char)
        if ink is None:
            return None
        cell, squeezed = place(char, ink, spec.width, spec.height, self._baseline, spec.threshold)
        if squeezed:
            self._squeezed[char] = None
        return cell

    def glyphs(self, characters: Sequence[str]) -> Mask:
        """A stack of cells, one for each character; "" gives a blank one."""
        spec = self.spec
        greys = np.zeros((len(characters), spec.height, spec.width), np.uint8)
        for number, grey in enumerate(map(self._grey, characters)):
            if grey is not None:
                greys[number] = grey
        cells = to_dots(greys, spec.threshold)
        if spec.offset == (0, 0):
            return cells
        moved = _shifted(cells, *spec.offset)
        for number in np.flatnonzero(moved.sum(axis=(1, 2)) < cells.sum(axis=(1, 2))).tolist():
            self._cut[characters[number]] = None
        return moved

    @property
    def missing(self) -> str:
        """Of the characters drawn so far, those that the face lacks."""
        return "".join(self._missing)

    def notes(self) -> tuple[str, ...]:
        """What the user should know about the layout and the glyphs drawn so far."""
        notes = []
        if self.spec.layout.suggested and self.spec.characters is None:
            notes.append(
                tr(
                    "The order of glyphs in a {encoding} font is only suggested; try it on your terminal.",
                    encoding=self.spec.layout.title,
                )
            )
        if squeezed := "".join(self._squeezed):
            text = tr(
                "Squeezed to fit ({count}): {characters}", count=len(squeezed), characters=examples(squeezed)
            )
            notes.append(text)
        if cut := "".join(self._cut):
            notes.append(
                tr("Cut off by the offset ({count}): {characters}", count=len(cut), characters=examples(cut))
            )
        return tuple(notes)


def _all_ascii_sizes(face: Face, spec: FontSpec, progress: Progress | None) -> BuiltFont:
    """A font size, an offset and the notes on fit only mean something for one cell, so they play no part."""
    parts = []
    for done, width in enumerate(ASCII_LIBRARY_WIDTHS):
        if progress:
            progress(done * spec.count // len(ASCII_LIBRARY_WIDTHS), spec.count)
        parts.append(build_font(face, FontSpec(spec.layout, width, 2 * width, threshold=spec.threshold)))
    return BuiltFont(b"".join(part.data for part in parts), parts[-1].missing, ())


def build_font(face: Face, spec: FontSpec, progress: Progress | None = None) -> BuiltFont:
    if spec.all_sizes:
        return _all_ascii_sizes(face, spec, progress)
    setter = Typesetter(face, spec)
    contents = spec.contents()
    glyphs = []
    for start in range(0, spec.count, _BATCH):
        if progress:
            progress(start, spec.count)
        glyphs.append(pack_glyph(setter.glyphs(contents[start : start + _BATCH])))
    if progress:
        progress(spec.count, spec.count)
    return BuiltFont(b"".join(glyphs), setter.missing, setter.notes())


def build_font_file(
    font: bytes | None,
    encoding: str,
    width: int,
    height: int,
    *,
    face: int | str = 0,
    code_range: tuple[int, int] | None = None,
    font_size: int | None = None,
    offset: tuple[int, int] = (0, 0),
    threshold: int = DEFAULT_THRESHOLD,
    characters: str | None = None,
    progress: Progress | None = None,
) -> BuiltFont:
    """Build from the contents of a font file, or from the built-in face for None."""
    encoding = code_page_name(encoding) or encoding
    if encoding == ALL_ASCII_SIZES:
        spec = FontSpec(LAYOUTS["ascii"], 12, 24, threshold=threshold, all_sizes=True)
    elif encoding in LAYOUTS:
        spec = FontSpec(
            LAYOUTS[encoding], width, height, code_range, font_size, offset, threshold, characters
        )
    else:
        raise InputError(
            tr(
                "There is no encoding {name}; choose one of {names}.",
                name=repr(encoding),
                names=", ".join(LAYOUTS),
            )
        )
    built = build_font(chosen := open_face(font, face), spec, progress)
    if font and face == 0 and (others := other_styles(font)):
        note = tr("Built from {name}; the font's other faces are {names}.")
        return replace(built, notes=(*built.notes, note.format(name=chosen.name, names=", ".join(others))))
    return built
