"""The screen part-way through a picture, with a quick estimate of what each wrong pixel will cost to mend."""

import numpy as np
from numpy.typing import NDArray

from ....palette import Mask
from .goal import Goal
from .strokes import Box

UNIT = 16  # estimates are in sixteenths of a byte
EDGE_COST = 26  # a pixel that carries on the colour of one wrong neighbour
LONE_COST = 40  # one that carries on neither
START_COST = 16  # more for the first wrong pixel after a right one

Costs = NDArray[np.integer]


def _price_table() -> bytes:
    """Costs by five bits: wrong here, to the left and above; same colour to the left and above."""
    table = bytearray(256)
    for index in range(1, 32, 2):
        wrong_left, wrong_up, same_left, same_up = (index >> bit & 1 for bit in range(1, 5))
        neighbours = wrong_left * same_left + wrong_up * same_up
        table[index] = (LONE_COST, EDGE_COST, 0)[neighbours] + (0 if wrong_left else START_COST)
    return bytes(table)


_PRICES = _price_table()


class Sketch:
    def __init__(self, goal: Goal) -> None:
        self.goal, self.screen, picture = goal, goal.screen, goal.target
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
        # Faster than a numpy look-up, which would first widen every index.
        return np.frombuffer(index.tobytes().translate(_PRICES), np.uint8).reshape(index.shape)

    def estimate(self, wrong: Mask) -> int:
        """The cost of the whole picture if the pixels in `wrong` had to be mended."""
        box = Box.around(wrong)
        return int(self.price(wrong[box.slices], box).sum(dtype=np.int64)) if box else 0

    def start(self, wrong: Mask) -> None:
        """Begin from a base that leaves these pixels wrong."""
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
