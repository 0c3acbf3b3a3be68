"""The screen part-way through a picture, with a quick estimate of what each wrong pixel will cost to mend."""

import numpy as np
from numpy.typing import NDArray

from ...palette import Mask, Pixels
from .strokes import Box

UNIT = 16  # estimates are in sixteenths of a byte
Costs = NDArray[np.int16]
K = dict(flat=1, left=14, up=14, new=34, start=16, start_new=28)


def _price_table() -> Costs:
    """A wrong pixel is cheap if a fill over its left or upper neighbour can take it in as well."""
    table = np.zeros(32, np.int16)
    for index in range(1, 32, 2):
        wrong_left, wrong_up, same_left, same_up = (bool(index >> bit & 1) for bit in range(1, 5))
        left, up = wrong_left and same_left, wrong_up and same_up
        table[index] = K["flat"] if left and up else K["left"] if left else K["up"] if up else K["new"]
        if not wrong_left:
            table[index] += K["start"] if up else K["start_new"]
    return table


_PRICES = _price_table()


class Sketch:
    def __init__(self, picture: Pixels) -> None:
        self.picture = picture
        self.screen = Box(0, 0, picture.shape[1], picture.shape[0])
        self.texture = np.zeros(picture.shape, np.uint8)
        self.texture[:, 1:] = (picture[:, 1:] == picture[:, :-1]).view(np.uint8) * 8
        self.texture[1:] += (picture[1:] == picture[:-1]).view(np.uint8) * 16
        self.wrong = np.ones(picture.shape, np.bool_)
        self.costs = np.zeros(picture.shape, np.int16)
        self.total = 0

    def price(self, wrong: Mask, box: Box) -> Costs:
        """The cost of each pixel in `box` if those in `wrong` had to be mended."""
        bits = wrong.view(np.uint8)
        index = self.texture[box.slices] + bits
        index[:, 1:] += bits[:, :-1] * 2
        index[1:] += bits[:-1] * 4
        return _PRICES.take(index)

    def estimate(self, wrong: Mask) -> int:
        """The cost of the whole picture if the pixels in `wrong` had to be mended."""
        box = Box.around(wrong)
        return int(self.price(wrong[box.slices], box).sum(dtype=np.int64)) if box else 0

    def start(self, wrong: Mask) -> None:
        self.wrong = wrong
        if box := Box.around(wrong):
            self.costs[box.slices] = self.price(wrong[box.slices], box)
            self.total = int(self.costs[box.slices].sum(dtype=np.int64))

    def gain(self, box: Box, wrong: Mask) -> int:
        """What is saved if `wrong` takes the place of the pixels in `box`, edges included."""
        changed, costs = self._repriced(box, wrong)
        return int((self.costs[changed.slices] - costs).sum(dtype=np.int64))

    def draw(self, box: Box, wrong: Mask) -> None:
        changed, costs = self._repriced(box, wrong)
        self.total -= int((self.costs[changed.slices] - costs).sum(dtype=np.int64))
        self.costs[changed.slices], self.wrong[box.slices] = costs, wrong

    def _repriced(self, box: Box, wrong: Mask) -> tuple[Box, Costs]:
        context = box.grown(1).within(self.screen)
        trial = self.wrong[context.slices].copy()
        inner = box.moved(-context.left, -context.top)
        trial[inner.slices] = wrong
        changed = Box(box.left, box.top, context.right, context.bottom)
        return changed, self.price(trial, context)[inner.top :, inner.left :]
