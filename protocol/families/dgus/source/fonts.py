"""The fonts that screen.toml asks for, built from a font file or from the built-in face."""

import lzma
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any

from .....resources import FOLDER
from ....cards.source.folder import FONTS, SourceFolder, Table, digest, number_in, one_of, text_value, unknown
from ....commands.code_pages import CODE_PAGES
from ....errors import InputError
from ....fonts.build import build_font_file
from ....fonts.layout import ALL_ASCII_SIZES, MAX_CELL
from ....i18n import tr
from ...base.features import Fonts

KEYS = "slot", "name", "file", "size", "encoding", "face", "range", "font_size", "offset", "threshold"
FONT_0_NAME = "0_DWIN_ASC.HZK"
_BUILDER = 1  # raised when the builder gives other glyphs, so that fonts are built again


@cache
def builtin_font_0() -> bytes:
    """It ships ready made, since building its 61 sizes takes many seconds."""
    return lzma.decompress((FOLDER / "font0.xz").read_bytes())


@dataclass
class Font:
    table: Table
    slot: int | None
    name: str
    data: bytes = b""  # empty after a mistake

    @property
    def key(self) -> str:
        """In the layout."""
        return f"{FONTS}/{self.name}"

    def file_name(self, slot: int) -> str:
        return f"{slot}_font.DZK" if slot else FONT_0_NAME


def _pair(low: int, high: int) -> Callable[[Any], tuple[int, int]]:
    def check(value: Any) -> tuple[int, int]:
        if not isinstance(value, list) or len(value) != 2:
            problem = tr("{value} does not fit; use a list of {count} numbers.")
            raise InputError(problem.format(value=repr(value), count=2))
        return number_in(low, high)(value[0]), number_in(low, high)(value[1])

    return check


def _font_file(folder: SourceFolder, value: Any) -> bytes:
    path, known = text_value(value).replace("\\", "/"), folder.inside(FONTS)
    for each in path, f"{FONTS}/{path}":
        if each in known:
            return folder.files[each]
    raise unknown(tr("The folder “fonts” does not hold {name}; copy the font file there."), value, known)


def read_font(folder: SourceFolder, table: Table, fonts: Fonts, last_slot: int) -> Font:
    table.allow(KEYS)
    checks: dict[str, Callable[[Any], Any]] = {
        "slot": number_in(0, last_slot),
        "name": text_value,
        "file": lambda value: _font_file(folder, value),
        "size": _pair(1, MAX_CELL),
        "encoding": one_of([each for each in fonts.encodings if each != ALL_ASCII_SIZES] + [*CODE_PAGES]),
        "face": lambda value: value if isinstance(value, str) else number_in(0, 0xFFFF)(value),
        "range": _pair(0, 0xFFFF),
        "font_size": number_in(1, 2 * MAX_CELL),
        "offset": _pair(-MAX_CELL, MAX_CELL),
        "threshold": number_in(1, 255),
    }
    given = {key: table.get(key, check, None) for key, check in checks.items() if key in table.values}
    is_whole = None not in given.values()
    font = Font(table, given.pop("slot", None), given.pop("name", None) or "")
    if font.slot == 0:
        for key in given.keys() & {"size", "encoding", "range", "font_size", "offset"}:
            table.mistake(key, tr("Font 0 is ASCII in every size; leave this key out."))
            is_whole = False
    else:
        needed = "size", "encoding", *(() if font.name else ("slot",))
        is_whole = all([table.require(key) for key in needed]) and is_whole  # noqa: C419
    if is_whole:
        with table.noting():
            font.data = _build(folder, fonts, given) if given else builtin_font_0()
    return font


def _build(folder: SourceFolder, fonts: Fonts, given: dict[str, Any]) -> bytes:
    file, size = given.pop("file", None), given.pop("size", (12, 24))
    encoding = given.pop("encoding", ALL_ASCII_SIZES)
    if encoding != ALL_ASCII_SIZES:
        fonts.check_size(encoding, *size)
        encoding = fonts.layout(encoding)
    given["code_range"] = given.pop("range", None)
    key = f"font {_BUILDER} {digest(file or b'')} {encoding} {size} {sorted(given.items())}"
    return folder.cached(key, lambda: build_font_file(file, encoding, *size, **given).data)
