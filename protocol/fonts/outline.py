"""Glyphs of a TrueType or OpenType face, drawn by FreeType."""

from collections.abc import Iterable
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


def load_font(source: bytes | Path, number: int, size: int) -> ImageFont.FreeTypeFont:
    file = BytesIO(source) if isinstance(source, bytes) else source
    try:
        # The basic engine draws each character alone; a shaping one would substitute and add dotted circles.
        return ImageFont.truetype(file, size, index=number, layout_engine=ImageFont.Layout.BASIC)
    except OSError as error:
        raise damaged_face() from error


class OutlinePen:
    """Draws one face at one size."""

    def __init__(self, source: bytes | Path, number: int, size: int) -> None:
        self._font = load_font(source, number, size)

    def __call__(self, char: str) -> Ink | None:
        try:
            mask, (left, top) = self._font.getmask2(char, "L", anchor="ms")
        except (OSError, Image.DecompressionBombError) as error:
            raise damaged_face() from error
        width, height = mask.size
        if not width * height:
            return None
        levels = bytes(cast(Iterable[int], mask))  # it can be indexed, and so iterated
        return Ink(np.frombuffer(levels, np.uint8).reshape(height, width), left, top)
