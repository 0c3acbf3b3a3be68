"""What the canvas shows, copied from an emulator so that it can be painted while that one works on."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QColor, QImage

from ...protocol.commands.fields import Point, Rect
from ...protocol.palette import Palette, Pixels
from ...protocol.screen.emulator import Emulator

Tint = tuple[str, str] | None


@lru_cache(maxsize=8)
def _shades(palette: Palette, tint: Tint, brightness: float) -> NDArray[np.uint32]:
    table = palette.table
    if tint and len(tint) == palette.count:
        table = np.array([list(QColor(name).rgb().to_bytes(4))[1:] for name in tint])
    red, green, blue = (table * min(max(brightness, 0.0), 1.0)).astype(np.uint32).T
    return np.uint32(0xFF000000) | red << 16 | green << 8 | blue


@dataclass(frozen=True, eq=False)
class Snapshot:
    pixels: Pixels
    palette: Palette
    tint: Tint = None
    brightness: float = 1.0
    origin: Point = 0, 0  # the coordinates of the top left pixel
    window: Rect | None = None  # the part that the glass shows, if this is more than that
    has_window: bool = False

    @classmethod
    def of(cls, emulator: Emulator, whole: bool = False) -> "Snapshot":
        """With `whole`, all that a terminal with a moving window can draw on."""
        pixels, corner = emulator.pixels(), emulator.window()
        look = emulator.palette, emulator.family.tint, emulator.shade
        if corner is None or not whole:
            return cls(pixels.copy(), *look, corner or (0, 0), None, corner is not None)
        window = *corner, corner[0] + pixels.shape[1] - 1, corner[1] + pixels.shape[0] - 1
        return cls(emulator.screen.pixels.copy(), *look, (0, 0), window, True)

    @property
    def size(self) -> tuple[int, int]:
        return self.pixels.shape[1], self.pixels.shape[0]

    def value_at(self, at: Point) -> int | None:
        x, y = at[0] - self.origin[0], at[1] - self.origin[1]
        return int(self.pixels[y, x]) if 0 <= x < self.size[0] and 0 <= y < self.size[1] else None

    def image(self) -> QImage:
        colours = _shades(self.palette, self.tint, self.brightness).take(self.pixels, mode="wrap")
        return QImage(colours.data, *self.size, 4 * self.size[0], QImage.Format.Format_RGB32).copy()
