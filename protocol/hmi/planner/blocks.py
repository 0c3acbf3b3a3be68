"""Finds the copies and large fills that pay for themselves, best first.

A block need not match throughout: what it gets wrong is mended by later blocks or with the detail.
"""

import heapq
import itertools
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...palette import Mask
from .library import TILE, Anchors, Library, Page
from .sketch import UNIT, Sketch
from .spans import Numbers
from .strokes import COPY_BYTES, Box, Copy, Paint, Stroke

K = dict(
    copy=24, fill=60, pages=8, colours=6, margin=16, near=48, wa=6, wt=4, effort=1000, tries=6, trial=15000
)


@dataclass
class _Lead:
    """A source, and places where it is likely to help."""

    source: Page | int  # a page or a colour
    dx: int
    dy: int
    y: Numbers
    x: Numbers
    weight: int  # the expected saving for each unit of cost at those places
    box: Box | None = None  # the best block, once it has been looked for
    age: int = 0  # how many blocks had been drawn by then
    misses: int = 0


def draw_blocks(sketch: Sketch, page: Page, anchors: Anchors, library: Library) -> list[Stroke]:
    """Choose blocks, and draw them on `sketch`."""
    search = _Search(sketch)
    for lead in _leads(sketch, page, anchors, library):
        search.offer(lead)
    return list(search.run())


def _leads(sketch: Sketch, page: Page, anchors: Anchors, library: Library) -> Iterator[_Lead]:
    for match in library.matches(anchors):
        yield _Lead(*match, K["wa"])
    rows, columns = page.tiles.shape
    costs = sketch.costs[: rows * TILE, : columns * TILE]
    costs = sum(costs[row::TILE] for row in range(TILE))
    costs = sum(np.asarray(costs)[:, column::TILE] for column in range(TILE))
    tiles = np.flatnonzero(costs)
    if not len(tiles):
        return
    weights = np.take(costs, tiles).astype(np.float32)
    # Each tile is stood for by its costliest pixel.
    y, x = (TILE * place for place in np.divmod(tiles, columns))
    blocks = sketch.costs[: rows * TILE, : columns * TILE].reshape(rows, TILE, columns, TILE)
    down, across = np.divmod(blocks[y // TILE, :, x // TILE].reshape(len(tiles), -1).argmax(axis=1), TILE)
    y, x = y + down, x + across
    for other in library.most_alike(page, tiles, weights, K["pages"]):
        same = other.tiles.take(tiles) == page.tiles.take(tiles)
        yield _Lead(other, 0, 0, y[same], x[same], K["wt"])
    colours = page.pixels[y, x]
    flat = sketch.texture[y, x] == 24
    values, numbers = np.unique(colours[flat], return_inverse=True)
    for colour in values[np.argsort(-np.bincount(numbers, weights[flat]), kind="stable")[: K["colours"]]]:
        same = flat & (colours == colour)
        yield _Lead(int(colour), 0, 0, y[same], x[same], K["wt"])


class _Search:
    def __init__(self, sketch: Sketch) -> None:
        self.sketch = sketch
        self.queue: list[tuple[int, int, _Lead]] = []
        self.tickets = itertools.count()
        self.drawn: list[Box] = []
        self.effort = 0

    def offer(self, lead: _Lead) -> None:
        hope = self._hope(lead)
        if hope > COPY_BYTES * UNIT:
            self._push(lead, hope)

    def run(self) -> Iterator[Stroke]:
        sketch = self.sketch
        while self.queue:
            expected, _, lead = heapq.heappop(self.queue)
            if lead.box is None:
                if self.effort > K["effort"] * (sketch.total // UNIT + COPY_BYTES * len(self.drawn) + 200):
                    continue
                if self._hope(lead) < -expected * 0.7:
                    self.offer(lead)
                else:
                    self._explore(lead)
            elif any(lead.box.meets(box) for box in self.drawn[lead.age :]):
                lead.box, box = None, lead.box
                if self._hope(lead):
                    self._explore(lead)
            else:
                box = lead.box
                sketch.draw(box, self._errors(lead, box))
                self.drawn.append(box)
                if isinstance(lead.source, int):
                    yield Paint(lead.source, [box])
                else:
                    assert lead.source.slot is not None
                    yield Copy(lead.source.slot, box.moved(lead.dx, lead.dy), box.left, box.top)
                self._move_on(lead, box)

    def _push(self, lead: _Lead, saving: int) -> None:
        heapq.heappush(self.queue, (-saving, next(self.tickets), lead))

    def _hope(self, lead: _Lead) -> int:
        """Drop the places that are right by now, and guess what the rest could save."""
        costs = self.sketch.costs[lead.y, lead.x]
        open_ = costs > 0
        lead.y, lead.x = lead.y[open_], lead.x[open_]
        return int(costs.sum()) * lead.weight

    def _move_on(self, lead: _Lead, done: Box) -> None:
        outside = (
            (lead.x < done.left) | (lead.x >= done.right) | (lead.y < done.top) | (lead.y >= done.bottom)
        )
        lead.y, lead.x, lead.box = lead.y[outside], lead.x[outside], None
        self.offer(lead)

    def _errors(self, lead: _Lead, box: Box) -> Mask:
        source = lead.source
        pixels = source if isinstance(source, int) else source.pixels[box.moved(lead.dx, lead.dy).slices]
        return self.sketch.picture[box.slices] != pixels

    def _explore(self, lead: _Lead) -> None:
        """Find the best block around the lead's most promising place, widening the view while it grows."""
        sketch = self.sketch
        limit = sketch.screen.within(sketch.screen.moved(-lead.dx, -lead.dy))
        cells = (lead.y >> 5) * ((sketch.screen.right >> 5) + 1) + (lead.x >> 5)
        inside = np.flatnonzero(cells == np.bincount(cells, sketch.costs[lead.y, lead.x]).argmax())
        seed = inside[len(inside) // 2]
        x, y = int(lead.x[seed]), int(lead.y[seed])
        near = (abs(lead.x - x) < K["near"]) & (abs(lead.y - y) < K["near"])
        xs, ys = lead.x[near], lead.y[near]
        view = Box(int(xs.min()), int(ys.min()), int(xs.max()) + 1, int(ys.max()) + 1)
        view = view.grown(K["margin"]).within(limit)
        while True:
            self.effort += K["trial"] + view.area
            gains = sketch.costs[view.slices] - sketch.price(self._errors(lead, view), view)
            box = _best_box(gains, x - view.left, y - view.top).moved(view.left, view.top)
            wider = _widened(view, box).within(limit)
            if wider == view:
                break
            view = wider
        gain = sketch.gain(box, self._errors(lead, box))
        if gain > UNIT * K["fill" if isinstance(lead.source, int) else "copy"]:
            lead.box, lead.age = box, len(self.drawn)
            self._push(lead, gain)
        elif lead.misses < K["tries"]:
            lead.misses += 1
            self._move_on(lead, box.grown(K["margin"]))


def _widened(view: Box, box: Box) -> Box:
    """Move out each side of the view that the box comes close to."""
    reach = box.grown(K["margin"] // 2)
    width, height = view.right - view.left, view.bottom - view.top
    return Box(
        view.left - width * (reach.left < view.left),
        view.top - height * (reach.top < view.top),
        view.right + width * (reach.right > view.right),
        view.bottom + height * (reach.bottom > view.bottom),
    )


def _best_box(gains: NDArray[np.int16], x: int, y: int) -> Box:
    """A box around (x, y) with a high sum: the best columns for its rows, and rows for its columns, in turn."""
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
