"""Glyphs of a TrueType or OpenType face, drawn by FreeType."""

import sys
from collections.abc import Iterable, Sequence
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import cast

import numpy as np
from PIL import Image, ImageFont

from ..errors import InputError
from ..i18n import tr
from .fit import Ink


def damaged_face() -> InputError:
    return InputError(tr("The font file is damaged or cut short; copy it again or choose another font."))


@cache
def _openable(path: Path) -> bytes | Path:
    """On Windows FreeType opens only ASCII paths, and Pillow would read any other anew for each size."""
    return path.read_bytes() if sys.platform == "win32" and not str(path).isascii() else path


class OutlinePen:
    """Draws one face at one size. Unless FreeType could open the file itself, each pen holds a copy of it.

    `axes` are a variable font's values; `scale` enlarges a bitmap font by whole dots.
    """

    def __init__(
        self, source: bytes | Path, number: int, size: int, axes: Sequence[float] = (), scale: int = 1
    ) -> None:
        source = source if isinstance(source, bytes) else _openable(source)
        file, self._scale = BytesIO(source) if isinstance(source, bytes) else source, scale
        try:
            # The basic engine draws each character alone; a shaping one would add dotted circles.
            self._font = ImageFont.truetype(file, size, index=number, layout_engine=ImageFont.Layout.BASIC)
            if axes:
                self._font.set_variation_by_axes(list(axes))
        except OSError as error:
            raise damaged_face() from error

    def __call__(self, char: str) -> Ink | None:
        try:
            mask, (left, top) = self._font.getmask2(char, "L", anchor="ms")
        except (OSError, Image.DecompressionBombError) as error:
            raise damaged_face() from error
        width, height = mask.size
        if not width * height:
            return None
        levels = bytes(cast(Iterable[int], mask))  # it can be indexed, and so iterated
        grey, scale = np.frombuffer(levels, np.uint8).reshape(height, width), self._scale
        return Ink(grey.repeat(scale, 0).repeat(scale, 1) if scale > 1 else grey, left * scale, top * scale)
