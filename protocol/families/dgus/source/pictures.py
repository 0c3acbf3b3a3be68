"""The pictures of a source folder, made into libraries or into the BMP files of older screens."""

import io
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import PurePosixPath

import numpy as np
from PIL import Image
from PIL import __version__ as pillow_version

from ....cards.library import Library
from ....cards.library_formats import IclLibraries, IcoLibraries
from ....cards.source.folder import LAYOUT, SourceFolder, digest, numbered
from ....cards.source.libraries import LibraryLayout
from ....errors import InputError
from ....formats.pictures import decode_picture, encode_png, picture_size, transparent_parts
from ....i18n import tr
from .layout import PictureFile, damaged_layout

_SIZE_SLACK = 16  # pixels; real pages are often a few off


def by_number(folder: SourceFolder, paths: Iterable[str], numbers: range) -> dict[int, str]:
    found: dict[int, str] = {}
    for path in paths:
        number = numbered(PurePosixPath(path).stem)[0]
        if number is None or number not in numbers:
            problem = tr("Start its name with its number, from {first} to {last}.")
            folder.mistake(path, problem.format(first=numbers[0], last=numbers[-1]))
        elif found.setdefault(number, path) != path:
            folder.mistake(path, tr("{name} has the same number; keep only one.", name=found[number]))
    return dict(sorted(found.items()))


def check_page_size(data: bytes, sizes: list[tuple[int, ...]]) -> None:
    """The first of `sizes` is the screen's. The others will do too."""
    size = picture_size(data) or sizes[0]
    if all(max(abs(size[0] - each[0]), abs(size[1] - each[-1])) > _SIZE_SLACK for each in sizes):
        problem = tr("It is {0}×{1}, but the screen is {2}×{3}; scale it, or correct the model.")
        raise InputError(problem.format(*size, *sizes[0]))


@dataclass
class PictureSet:
    """The pictures of one library."""

    key: str  # in the layout
    path: str  # of its folder
    slot: int | None
    name: str
    paths: dict[int, str]
    is_ico: bool
    digests: dict[int, str] = field(default_factory=dict)
    library: Library | None = None  # None after a mistake

    def file_name(self, slot: int, layout: LibraryLayout) -> str:
        if numbered(layout.file)[0] == slot and layout.file.lower().endswith(".ico") == self.is_ico:
            return layout.file
        return f"{slot}.ico" if self.is_ico else f"{slot}.icl"

    def build(
        self, folder: SourceFolder, layout: LibraryLayout, quality: int | None, page: tuple[int, int] | None
    ) -> None:
        """`page` is the screen's size, if these are its pages."""
        files = {}
        for number, path in self.paths.items():
            with folder.noting(path):
                data = folder.files[path]
                self.digests[number] = digest(data)
                if not layout.is_extracted(number, self.digests[number]):
                    data = self._encode(folder, number, quality, page, layout)
                files[number] = data
        if len(files) == len(self.paths):
            try:
                self.library = layout.build(self.is_ico, files, self.digests)
            except ValueError:
                folder.mistake(LAYOUT, damaged_layout())

    def _encode(
        self,
        folder: SourceFolder,
        number: int,
        quality: int | None,
        page: tuple[int, int] | None,
        layout: LibraryLayout,
    ) -> bytes:
        data = folder.files[self.paths[number]]
        if page:
            old = layout.extracted[number].details[:2] if number in layout.extracted else ()
            check_page_size(
                data, [page, *([(*map(int, old),)] if old and all(map(str.isdecimal, old)) else [])]
            )

        def encode() -> bytes:
            # A page has nothing behind it, so its transparent parts are black.
            flat = encode_png(decode_picture(data)) if page and transparent_parts(data).any() else data
            return (IcoLibraries() if self.is_ico else IclLibraries()).encode(flat, quality)

        key = f"picture {pillow_version} {self.digests[number]} {self.is_ico} {quality} {bool(page)}"
        return folder.cached(key, encode)


def page_file(
    number: int, data: bytes, size: tuple[int, int], turns: int, old: PictureFile | None
) -> tuple[str, bytes]:
    """A page of a T5UID or DGUS I screen. `turns` are the quarter turns to the left that its panel needs."""
    if old and old.digest == digest(data):
        return old.name, data
    check_page_size(data, [size, *[size[::-1]] * bool(turns), *([old[2:]] if old else [])])
    rgb = decode_picture(data)
    height, width = rgb.shape[:2]
    if (width > height) == (size[0] > size[1]) and not (old and old[2:] == (width, height)):
        rgb = np.rot90(rgb, turns)
    file = io.BytesIO()
    Image.fromarray(rgb).save(file, "BMP")
    return old.name if old and old.name.lower().endswith(".bmp") else f"{number}.bmp", file.getvalue()
