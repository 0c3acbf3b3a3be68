"""Finds the copies from stored pictures that pay for themselves, best first.

A copy need not match throughout: what it gets wrong is mended by later copies or with the detail.
"""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ....palette import Mask
from .library import TILE, Anchors, Library, Stored
from .sketch import UNIT, Costs, Sketch
from .spans import Numbers
from .strokes import COPY_BYTES, Box, Copy

MAX_PAGES = 8  # searched for parts that stay where they are
MAX_MISSES = 6  # places tried in vain before a lead is given up
PLACE_WEIGHT = 12  # a place stands for about this many pixels like it
MARGIN = 24  # pixels looked at around a lead's places
CELL = 32  # places are counted in squares of this side, to find the best to start from

# Effort is counted in pixels looked at, not in seconds, so that a plan is the same on every computer.
EFFORT_PER_BYTE = 1100
EFFORT_PER_VIEW = 15_000
EFFORT_PER_PIXEL = 5  # for everything else that is done to plan a picture
MAX_SAVED_EFFORT = 20_000_000
CAUTION = 6  # the sketch's estimate can be this many times too high


class Budget:
    """Keeps planning ahead of the line: every byte that is sent pays for some searching."""

    def __init__(self) -> None:
        self.saved = 0

    def allows(self, sketch: Sketch) -> bool:
        return self.saved + EFFORT_PER_BYTE * sketch.total // (UNIT * CAUTION) > 0

    def spend(self, view: Box) -> None:
        self.saved -= EFFORT_PER_VIEW + view.area

    def settle(self, sent: int, pixels: int) -> None:
        """Account for a finished picture. Debts are capped too, or cheap pages would starve a costly one."""
        saved = self.saved + EFFORT_PER_BYTE * sent - EFFORT_PER_PIXEL * pixels
        self.saved = max(-MAX_SAVED_EFFORT // 10, min(saved, MAX_SAVED_EFFORT))


@dataclass
class _Lead:
    """A page and a shift, and places where they are likely to help."""

    source: Stored
    dx: int
    dy: int
    y: Numbers
    x: Numbers
    box: Box | None = None  # the best copy, once it has been looked for
    age: int = 0  # how many copies had been drawn by then
    misses: int = 0


def draw_copies(
    sketch: Sketch, page: Stored, anchors: Anchors, library: Library, budget: Budget
) -> list[Copy]:
    """Choose copies, and draw them on `sketch`."""
    search = _Search(sketch, budget)
    for lead in _leads(sketch, page, anchors, library):
        search.offer(lead)
    return list(search.run())


def _leads(sketch: Sketch, page: Stored, anchors: Anchors, library: Library) -> Iterator[_Lead]:
    for match in library.matches(anchors):
        yield _Lead(*match)
    y, x, weights = _open_tiles(sketch)
    tiles = y // TILE * page.tiles.shape[1] + x // TILE
    for other in library.most_alike(page, tiles, weights, MAX_PAGES):
        same = other.tiles.take(tiles) == page.tiles.take(tiles)
        yield _Lead(other, 0, 0, y[same], x[same])


def _open_tiles(sketch: Sketch) -> tuple[Numbers, Numbers, Numbers]:
    """For each whole tile with something left to pay: the y and x of its costliest pixel, and its cost."""
    rows, columns = (side // TILE for side in sketch.costs.shape)
    costs = sketch.costs[: rows * TILE, : columns * TILE]
    strips = costs.reshape(rows, TILE, columns * TILE).max(axis=1)
    row, column = np.nonzero(strips.view(np.uint64))  # a tile's four columns are one word
    tiles = costs.reshape(rows, TILE, columns, TILE)[row, :, column].reshape(len(row), TILE * TILE)
    down, across = np.divmod(tiles.argmax(axis=1), TILE)
    return row * TILE + down, column * TILE + across, tiles.sum(axis=1, dtype=np.intp)


class _Search:
    """A queue of leads by their saving: hoped for at first, measured once they reach the front."""

    def __init__(self, sketch: Sketch, budget: Budget) -> None:
        self.sketch = sketch
        self.budget = budget
        self.queue: list[tuple[int, int, _Lead]] = []
        self.tickets = itertools.count()
        self.drawn: list[Box] = []

    def offer(self, lead: _Lead) -> None:
        hope = self._hope(lead)
        if hope > COPY_BYTES * UNIT:
            self._push(lead, hope)

    def run(self) -> Iterator[Copy]:
        while self.queue:
            key, _, lead = heapq.heappop(self.queue)
            box, lead.box = lead.box, None
            if box and not any(box.meets(other) for other in self.drawn[lead.age :]):
                yield self._draw(lead, box)
            elif self.budget.allows(self.sketch):
                if self._hope(lead) > -key * 2 // 3:
                    self._explore(lead)
                else:
                    self.offer(lead)

    def _draw(self, lead: _Lead, box: Box) -> Copy:
        self.sketch.draw(box, self._errors(lead, box))
        self.drawn.append(box)
        self._move_on(lead, box)
        assert lead.source.slot is not None
        return Copy(lead.source.slot, box.moved(lead.dx, lead.dy), box.left, box.top)

    def _push(self, lead: _Lead, saving: int) -> None:
        heapq.heappush(self.queue, (-saving, next(self.tickets), lead))

    def _hope(self, lead: _Lead) -> int:
        """Drop the places that are right by now, and guess what the rest could save."""
        costs = self.sketch.costs[lead.y, lead.x]
        open_ = costs > 0
        lead.y, lead.x = lead.y[open_], lead.x[open_]
        return int(costs.sum()) * PLACE_WEIGHT

    def _move_on(self, lead: _Lead, done: Box) -> None:
        outside = (
            (lead.x < done.left) | (lead.x >= done.right) | (lead.y < done.top) | (lead.y >= done.bottom)
        )
        lead.y, lead.x = lead.y[outside], lead.x[outside]
        self.offer(lead)

    def _errors(self, lead: _Lead, box: Box) -> Mask:
        return self.sketch.goal.misses(lead.source.held[box.moved(lead.dx, lead.dy).slices], box)

    def _explore(self, lead: _Lead) -> None:
        """Find the best copy around the lead's most promising place, widening the view while it grows."""
        sketch = self.sketch
        limit = sketch.screen.within(sketch.screen.moved(-lead.dx, -lead.dy))
        cells = lead.y // CELL * (sketch.screen.right // CELL + 1) + lead.x // CELL
        inside = np.flatnonzero(cells == np.bincount(cells, sketch.costs[lead.y, lead.x]).argmax())
        seed = inside[len(inside) // 2]
        x, y = int(lead.x[seed]), int(lead.y[seed])
        near = (abs(lead.x - x) < 2 * MARGIN) & (abs(lead.y - y) < 2 * MARGIN)
        xs, ys = lead.x[near], lead.y[near]
        view = Box(int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1)
        view = view.grown(MARGIN).within(limit)
        while True:
            self.budget.spend(view)
            gains = sketch.costs[view.slices] - sketch.price(self._errors(lead, view), view)
            box = _best_box(gains, x - view.left, y - view.top).moved(view.left, view.top)
            wider = _widened(view, box).within(limit)
            if wider == view:
                break
            view = wider
        gain = sketch.gain(box, self._errors(lead, box))
        if gain > COPY_BYTES * UNIT:
            lead.box, lead.age = box, len(self.drawn)
            self._push(lead, gain)
        elif lead.misses < MAX_MISSES:
            lead.misses += 1
            self._move_on(lead, box.grown(MARGIN))


def _widened(view: Box, box: Box) -> Box:
    """Move out each side of the view that the box comes close to."""
    reach = box.grown(MARGIN // 2)
    width, height = view.right - view.left, view.bottom - view.top
    return Box(
        view.left - width * (reach.left < view.left),
        view.top - height * (reach.top < view.top),
        view.right + width * (reach.right > view.right),
        view.bottom + height * (reach.bottom > view.bottom),
    )


def _best_box(gains: Costs, x: int, y: int) -> Box:
    """A box around (x, y) with a high sum: by turns, the best columns for its rows and the reverse."""
    height, width = gains.shape
    sums = np.zeros((height + 1, width + 1), np.int32)
    np.cumsum(gains.cumsum(axis=1, dtype=np.int32), axis=0, out=sums[1:, 1:])
    best, best_sum = Box(x, y, x + 1, y + 1), 0
    for top, bottom in ((max(y - 2, 0), min(y + 2, height)), (0, height)):
        for _ in range(4):
            left, right, _ = _best_interval(sums[bottom] - sums[top], x)
            rows = top, bottom
            top, bottom, total = _best_interval(sums[:, right] - sums[:, left], y)
            if total > best_sum:
                best, best_sum = Box(left, top, right, bottom), total
            if rows == (top, bottom):
                break
    return best


def _best_interval(running: NDArray[np.int32], seed: int) -> tuple[int, int, int]:
    """The shortest interval around `seed` with the highest sum, given running sums."""
    start = seed - int(running[seed::-1].argmin())
    end = seed + 1 + int(running[seed + 1 :].argmax())
    return start, end, int(running[end]) - int(running[start])
