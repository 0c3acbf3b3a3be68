"""What an emulator showed, as an animated picture."""

import io
import zlib
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from PIL import Image, ImageDraw

from ..commands.fields import Point
from ..errors import InputError
from ..i18n import tr
from ..screen.emulator import Emulator

STEP = 0.1  # seconds: the least time that a picture stands
MAX_PICTURES = 500
_LONGEST, _LAST = 3.0, 1.5  # seconds
_FORMATS = {".gif": "GIF", ".png": "PNG"}
_RING = 9  # the radius of the mark for a finger


class _Picture(NamedTuple):
    seconds: float
    size: tuple[int, int]
    packed: bytes
    finger: Point | None


class Animation:
    def __init__(self) -> None:
        self._pictures: list[_Picture] = []
        self._seen: object = None

    def add(self, emulator: Emulator, finger: Point | None) -> None:
        """Keep what it shows now, if that is new. A long run keeps every other picture of its past."""
        if (state := (emulator.changes, emulator.brightness, finger)) == self._seen:
            return
        self._seen, rgb = state, emulator.image()
        picture = _Picture(
            emulator.seconds, (rgb.shape[1], len(rgb)), zlib.compress(rgb.tobytes(), 1), finger
        )
        if not self._pictures or picture[1:] != self._pictures[-1][1:]:
            if len(self._pictures) == MAX_PICTURES:
                del self._pictures[1::2]
            self._pictures.append(picture)

    def copy(self) -> "Animation":
        other = Animation()
        other._pictures = self._pictures[:]
        return other

    def _images(self) -> Iterator[Image.Image]:
        size = self._pictures[-1].size
        for picture in self._pictures:
            image = Image.frombytes("RGB", picture.size, zlib.decompress(picture.packed)).crop((0, 0, *size))
            if picture.finger:
                x, y = picture.finger
                for radius, colour in (_RING + 2, "black"), (_RING, "white"):  # one shows on any ground
                    box = x - radius, y - radius, x + radius, y + radius
                    ImageDraw.Draw(image).ellipse(box, outline=colour, width=2)
            yield image

    def encode(self, suffix: str) -> bytes:
        if suffix.lower() not in _FORMATS:
            raise InputError(tr("An animated picture's name must end in .gif or .png."))
        times = [each.seconds for each in self._pictures]
        lengths = [min(max(end - start, STEP), _LONGEST) for start, end in pairwise(times)]
        durations = [round(1000 * seconds) for seconds in (*lengths, _LAST)]
        images, file, kind = self._images(), io.BytesIO(), _FORMATS[suffix.lower()]
        first = next(images)
        # Pillow reads a PNG's pictures twice, so those must be a list.
        rest = list(images) if kind == "PNG" else images
        duration = durations if len(durations) > 1 else durations[0]
        first.save(file, kind, save_all=True, append_images=rest, duration=duration, loop=0)
        return file.getvalue()
