"""Choosing a size and a baseline for a cell, and placing each glyph in it without losing a stroke."""

import unicodedata
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..palette import Mask

Grey = NDArray[np.uint8]

DEFAULT_THRESHOLD = 128
_THIN_STROKE = 0.9  # of the threshold: the ink across a stroke that is enough to keep it


class Ink(NamedTuple):
    """A drawn glyph. `left` counts from the middle of its advance, `top` down from the baseline."""

    grey: Grey
    left: int
    top: int


Pen = Callable[[str], Ink | None]


class Extent(NamedTuple):
    top: int
    bottom: int
    width: int  # of the usual glyph: one wide W must not shrink the whole alphabet


def to_dots(grey: Grey, threshold: int) -> Mask:
    """Threshold one cell or a stack of them, keeping the darkest line of a stroke thinner than a dot."""
    padded = np.zeros((*grey.shape[:-2], grey.shape[-2] + 2, grey.shape[-1] + 2), np.int16)
    padded[..., 1:-1, 1:-1] = grey
    dots = grey >= threshold
    across = padded[..., 1:-1, :-2], padded[..., 1:-1, 2:]
    down = padded[..., :-2, 1:-1], padded[..., 2:, 1:-1]
    for before, after in (across, down):
        dots |= (grey > before) & (grey >= after) & (before + grey + after >= threshold * _THIN_STROKE)
    return dots


def _trim(ink: Ink, threshold: int) -> Ink:
    """Drop the outer rows and columns that the threshold leaves blank."""
    dots = to_dots(ink.grey, threshold)
    rows, columns = np.flatnonzero(dots.any(axis=1)), np.flatnonzero(dots.any(axis=0))
    if not len(rows):
        return Ink(ink.grey[:1, :1] * 0, 0, -1)
    top, left = int(rows[0]), int(columns[0])
    return Ink(ink.grey[top : rows[-1] + 1, left : columns[-1] + 1], ink.left + left, ink.top + top)


def measure(pen: Pen, probe: str) -> Extent:
    inks = [_trim(ink, DEFAULT_THRESHOLD) for ink in map(pen, probe) if ink]
    if not inks:
        return Extent(0, 0, 0)
    widths = sorted(ink.grey.shape[1] for ink in inks)
    bottom = max(ink.top + len(ink.grey) for ink in inks)
    return Extent(min(ink.top for ink in inks), bottom, widths[len(widths) * 3 // 4])


def largest_size(
    pen_at: Callable[[int], Pen], sizes: Sequence[int], probe: str, width: int, height: int
) -> int:
    """The largest of the rising `sizes` at which the probe fits the cell, or else the smallest."""
    low, high = 0, len(sizes) - 1
    while low < high:
        middle = (low + high + 1) // 2
        extent = measure(pen_at(sizes[middle]), probe)
        if extent.bottom - extent.top <= height and extent.width <= width:
            low = middle
        else:
            high = middle - 1
    return sizes[low]


def centred_baseline(extent: Extent, height: int) -> int:
    """The first row below the baseline, when the extent lies in the middle of the cell."""
    return (height - (extent.bottom - extent.top)) // 2 - extent.top


def resize(grey: Grey, width: int, height: int) -> Grey:
    if grey.shape == (height, width):
        return grey
    # Shrinking thins the strokes, so darken them or they would fall under the threshold.
    gain = max(1.0, grey.size / (width * height)) ** 0.5
    resized = np.asarray(Image.fromarray(grey).resize((width, height), Image.Resampling.HAMMING))
    return np.minimum(resized * gain, 255).astype(np.uint8)


def _squeeze_about_baseline(grey: Grey, above: int, baseline: int, height: int) -> tuple[Grey, int]:
    """Shorten a letter's accent or tail, so that its body stays on the line. Also gives its new top row."""
    parts = (grey[:above], baseline), (grey[above:], height - baseline)
    rows = [resize(part, grey.shape[1], min(len(part), room)) for part, room in parts if len(part)]
    return np.vstack(rows), baseline - min(above, baseline)


def place(char: str, ink: Ink, width: int, height: int, baseline: int, threshold: int) -> tuple[Grey, bool]:
    """The cell, and whether the glyph had to be squeezed into it."""
    grey, x, y = ink.grey, width // 2 + ink.left, baseline + ink.top
    squeezed = False
    if y + len(grey) == height + 1 and len(grey) > 1 and 2 * int(grey[-1].max()) < threshold * _THIN_STROKE:
        grey = grey[
            :-1
        ]  # one ideograph in four has only a faint fringe below the cell; spare it the slow way
    if x < 0 or y < 0 or x + grey.shape[1] > width or y + len(grey) > height:
        grey, left, top = _trim(ink, threshold)
        x, y, shape = width // 2 + left, baseline + top, grey.shape
        if 0 < -top <= len(grey) + 1 and 0 < baseline < height and unicodedata.category(char) in ("Lu", "Ll"):
            grey, y = _squeeze_about_baseline(grey, -top, baseline, height)
        grey = resize(grey, min(grey.shape[1], width), min(len(grey), height))
        x, y = max(0, min(x, width - grey.shape[1])), max(0, min(y, height - len(grey)))
        squeezed = grey.shape != shape
    cell = np.zeros((height, width), np.uint8)
    cell[y : y + len(grey), x : x + grey.shape[1]] = grey
    return cell, squeezed
