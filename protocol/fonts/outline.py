"""Glyphs of a TrueType or OpenType face, drawn by FreeType."""

from io import BytesIO
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .fit import Ink


class OutlinePen:
    """Draws one face at one size."""

    def __init__(self, source: bytes | Path, number: int, size: int) -> None:
        # The basic engine draws each character alone; a shaping one would substitute and add dotted circles.
        file = BytesIO(source) if isinstance(source, bytes) else source
        self._font = ImageFont.truetype(file, size, index=number, layout_engine=ImageFont.Layout.BASIC)
        self._x, self._y = size * 3 // 2 + 2, 2 * size + 2
        self._paper = Image.new("L", (2 * self._x, self._y + size + 2))
        self._draw = ImageDraw.Draw(self._paper)

    def __call__(self, char: str) -> Ink | None:
        self._draw.text((self._x, self._y), char, 255, self._font, anchor="ms")
        box = self._paper.getbbox()
        if box is None:
            return None
        grey = np.frombuffer(self._paper.crop(box).tobytes(), np.uint8).reshape(box[3] - box[1], -1)
        self._paper.paste(0, box)
        return Ink(grey, box[0] - self._x, box[1] - self._y)
