"""What a plan must leave on the screen: a picture's exact pixels, or for each pixel a small range."""

import math
from collections.abc import Iterable

import numpy as np

from ....palette import RGB565, Mask, Pixels
from .strokes import Box

Steps = tuple[int, int, int]  # that red, green and blue may be off by
EXACT: Steps = 0, 0, 0
NEAR: Steps = 1, 2, 1
MIN_DECIBELS = 35.0

_LEVELS = 32, 64, 32
_VALUES = np.arange(1 << 16, dtype=np.uint32)
# A byte for each channel, whose top bit then survives a subtraction only if nothing was borrowed.
_SPREAD = (_VALUES >> 11) << 16 | (_VALUES >> 5 & 63) << 8 | _VALUES & 31
_TOPS = np.uint32(0x808080)
_MIN_USES = 3  # a colour that serves fewer pixels is not worth sharing


def flat_pixels(pixels: Pixels) -> Mask:
    """Those whose 3×3 neighbourhood, as far as it is on the screen, is one colour."""
    padded = np.pad(pixels, 1, "edge")
    across = (padded[:, :-2] == padded[:, 1:-1]) & (padded[:, 2:] == padded[:, 1:-1])
    down = (padded[:-2, 1:-1] == pixels) & (padded[2:, 1:-1] == pixels)
    return down & across[:-2] & across[1:-1] & across[2:]


def decibels(picture: Pixels, result: Pixels) -> float:
    """The peak signal-to-noise ratio, in 8-bit RGB."""
    differ = picture != result
    error = np.square(RGB565.table[picture[differ]].astype(np.int64) - RGB565.table[result[differ]]).sum()
    return 10 * math.log10(255**2 * 3 * picture.size / error) if error else math.inf


def shared_colours(pictures: Iterable[Pixels], steps: Steps) -> Pixels:
    """For every colour, a commoner one within `steps`. One table for all pages keeps like parts alike."""
    counts = np.zeros(1 << 16, np.int64)
    for pixels in pictures:
        counts += np.bincount(pixels.ravel(), minlength=1 << 16)
    table = _VALUES.astype(np.uint16).reshape(_LEVELS)
    free = np.ones(_LEVELS, np.bool_)
    for colour in np.argsort(-counts, kind="stable")[: np.count_nonzero(counts >= _MIN_USES)].tolist():
        at = colour >> 11, colour >> 5 & 63, colour & 31
        if free[at]:
            near = tuple(
                slice(max(level - step, 0), level + step + 1) for level, step in zip(at, steps, strict=True)
            )
            table[near][free[near]] = colour
            free[near] = False
    return table.ravel()


class Goal:
    """`target` is `picture` in the colours to paint with, and is itself within range."""

    def __init__(self, picture: Pixels, steps: Steps = EXACT, colours: Pixels | None = None) -> None:
        self.picture = self.target = picture
        self.screen = Box(0, 0, picture.shape[1], picture.shape[0])
        self.exact = steps == EXACT
        if not self.exact:
            slack = np.where(flat_pixels(picture), 0, steps[0] << 16 | steps[1] << 8 | steps[2])
            spread = _SPREAD.take(picture)
            # Biased, so that neither end of a range runs out of its byte.
            self._low, self._high = (
                (_TOPS - spread + slack).astype(np.uint32),
                (_TOPS + spread + slack).astype(np.uint32),
            )
            if colours is not None:
                shared = colours.take(picture)
                self.target = np.where(self.misses(shared, self.screen), picture, shared)

    def misses(self, source: Pixels | int, box: Box) -> Mask:
        """Where `source`, laid on `box`, is out of range."""
        if self.exact:
            return self.picture[box.slices] != source
        spread = _SPREAD.take(source)
        return (self._low[box.slices] + spread) & (self._high[box.slices] - spread) & _TOPS != _TOPS
