"""A terminal's colour format, and conversion to and from 8-bit RGB."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Pixels = NDArray[np.uint16]  # height x width, in a palette's own values
Rgb = NDArray[np.uint8]  # height x width x 3
Mask = NDArray[np.bool_]  # height x width

_BAYER = np.array([[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]])


def widen(bits: int) -> NDArray[np.uint8]:
    """The 8-bit value of each level, by repeating its bits."""
    return np.array([int((f"{level:0{bits}b}" * 8)[:8], 2) for level in range(1 << bits)], np.uint8)


def _dither(channel: NDArray[np.uint8], bits: int) -> NDArray[np.intp]:
    """Ordered dither. A value that the palette holds exactly stays as it is."""
    position = np.interp(np.arange(256), widen(bits), np.arange(1 << bits))[channel]
    rows, columns = np.ogrid[: channel.shape[0], : channel.shape[1]]
    return (position + (_BAYER[rows % 4, columns % 4] + 0.5) / 16).astype(np.intp)


@dataclass(frozen=True)
class Palette:
    """Red, green and blue packed into one number, red highest."""

    name: str
    bits: tuple[int, ...]

    @property
    def count(self) -> int:
        return 1 << sum(self.bits)

    @cached_property
    def table(self) -> NDArray[np.uint8]:
        """The RGB of every value."""
        values = np.arange(self.count)
        channels = [
            widen(bits)[(values >> sum(self.bits[i + 1 :])) & ((1 << bits) - 1)]
            for i, bits in enumerate(self.bits)
        ]
        return np.stack(channels, axis=-1)

    def to_rgb(self, pixels: Pixels) -> Rgb:
        return self.table.take(pixels, axis=0, mode="wrap")

    def from_rgb(self, rgb: Rgb, dither: bool = False) -> Pixels:
        """Narrow by dropping the low bits, or by dithering."""
        pixels = np.zeros(rgb.shape[:2], np.uint16)
        for i, bits in enumerate(self.bits):
            level = _dither(rgb[..., i], bits) if dither else rgb[..., i] >> (8 - bits)
            pixels = (pixels << bits) | level.astype(np.uint16)
        return pixels.astype(np.uint16, copy=False)

    def rgb(self, value: int) -> tuple[int, int, int]:
        red, green, blue = self.table[value % self.count].tolist()
        return red, green, blue

    def value(self, red: int, green: int, blue: int) -> int:
        return int(self.from_rgb(np.array([[[red, green, blue]]], np.uint8))[0, 0])

    def format(self, value: int) -> str:
        return f"0x{value:0{4 if self.count > 256 else 2}X}"


class _Monochrome(Palette):
    """1 is a set dot, shown black on white."""

    @cached_property
    def table(self) -> NDArray[np.uint8]:
        return np.array([[255, 255, 255], [0, 0, 0]], np.uint8)

    def from_rgb(self, rgb: Rgb, dither: bool = False) -> Pixels:
        grey = Image.fromarray(rgb).convert("L")
        light = np.asarray(grey.convert("1")) if dither else np.asarray(grey) >= 128
        return (~light).astype(np.uint16)

    def format(self, value: int) -> str:
        return str(value)


RGB565 = Palette("RGB565", (5, 6, 5))
RGB444 = Palette("RGB444", (4, 4, 4))
RGB332 = Palette("RGB332", (3, 3, 2))
RGB222 = Palette("RGB222", (2, 2, 2))
RGB111 = Palette("RGB111", (1, 1, 1))
MONOCHROME = _Monochrome("1 bit", (1,))
