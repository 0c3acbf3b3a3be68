"""Plans a whole download: the order of the pictures, and for each a base, copies and detail."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from ....palette import Pixels
from . import bursts
from .copies import Budget, draw_copies
from .detail import paint_detail
from .frames import TAIL
from .library import Library, Stored, find_anchors
from .sketch import UNIT, Sketch
from .strokes import PIXEL_BYTES, Clear, Show, Span, Stroke

MAX_BASES = 3  # stored pictures that are tried in full as the base
BASE_BYTES = 16  # to clear the screen or show a picture
BUSY_TILE_WEIGHT = 8  # against a tile like its neighbour, which is cheap to paint
SAMPLE_STEP = 7  # a prime, so that samples do not fall in step with a page's layout


def plan_pictures(
    pictures: Sequence[tuple[int | None, Pixels]], previous: Mapping[int, Pixels] | None = None
) -> Iterator[tuple[int, list[list[bytes]]]]:
    """Yield (index into `pictures`, bursts of frames) for each picture, in the order they are to be sent.

    A picture is its slot (None to show it only) and its RGB565 pixels, at the screen's size. `previous` is
    what the terminal is trusted to hold already. The caller waits for a handshake between bursts and saves
    each picture before sending the next. A picture that is on the screen already has no bursts.
    """
    if not pictures:
        return
    library, budget = Library(), Budget()
    for slot, pixels in (previous or {}).items():
        if pixels.shape == pictures[0][1].shape:
            library.save(Stored(slot, pixels))
    shown: Stored | None = None
    for index in _order(pictures):
        page = Stored(*pictures[index])
        plan = _shortest(_strokes(page, shown, library, budget), page.pixels)
        yield index, plan
        budget.settle(bursts.size(plan), page.pixels.size)
        library.save(page)
        shown = page


def _order(pictures: Sequence[tuple[int | None, Pixels]]) -> list[int]:
    """Plain pages first, since they lay bare the backgrounds that busy ones share; unsaved pictures last."""
    keys: list[float] = []
    latest: dict[int, float] = {}
    for slot, pixels in pictures:
        if slot is None:
            keys.append(np.inf)
            continue
        rows = pixels[::SAMPLE_STEP]
        # Never before an earlier picture for the same slot.
        latest[slot] = max(int(np.count_nonzero(rows[:, 1:] != rows[:, :-1])), latest.get(slot, 0))
        keys.append(latest[slot])
    return sorted(range(len(pictures)), key=keys.__getitem__)


def _strokes(page: Stored, shown: Stored | None, library: Library, budget: Budget) -> list[Stroke]:
    old = library.slots.get(page.slot) if page.slot is not None else None
    if shown and np.array_equal(shown.pixels, page.pixels):
        return []
    if old and old.slot is not None and np.array_equal(old.pixels, page.pixels):
        return [Show(old.slot)]
    sketch = Sketch(page.pixels)
    strokes = _draw_base(sketch, page, shown, library)
    if old and not old.indexed:  # whatever has moved is in the part of the old picture that changes
        library.index(old, find_anchors(old.pixels, old.pixels != page.pixels))
    anchors = find_anchors(page.pixels, sketch.wrong)
    strokes += draw_copies(sketch, page, anchors, library, budget)
    if page.slot is not None:
        library.index(page, anchors)
    return strokes + paint_detail(page.pixels, sketch.wrong)


def _draw_base(sketch: Sketch, page: Stored, shown: Stored | None, library: Library) -> list[Stroke]:
    """Start from the screen as it is, a stored picture or the commonest colour, whichever leaves least."""
    picture = page.pixels
    colour = int(np.bincount(picture[::SAMPLE_STEP, ::SAMPLE_STEP].ravel()).argmax())
    options: list[tuple[list[Stroke], Pixels | int]] = [([], shown.pixels)] if shown else []
    options.append(([Clear(colour)], colour))
    tiles = np.arange(0, page.tiles.size, 3)
    flat = page.tiles.take(tiles) == page.tiles.take(tiles - 1)
    for other in library.most_alike(page, tiles, np.where(flat, 1, BUSY_TILE_WEIGHT), MAX_BASES):
        if other is not shown and other.slot is not None:
            options.append(([Show(other.slot)], other.pixels))
    costs = [sketch.estimate(picture != base) + BASE_BYTES * UNIT * len(first) for first, base in options]
    strokes, base = options[costs.index(min(costs))]
    sketch.start(picture != base)
    return strokes


def _shortest(strokes: list[Stroke], picture: Pixels) -> list[list[bytes]]:
    """The plan's bursts, or plain pixels if those are no longer or the plan spells the tail."""
    planned = bursts.encode(strokes, picture)
    safe = all(frame.find(TAIL) == len(frame) - len(TAIL) for burst in planned for frame in burst)
    if safe and bursts.size(planned) <= PIXEL_BYTES * picture.size:
        return planned
    raw = bursts.encode([Span(0, picture.size)], picture)
    return planned if safe and bursts.size(planned) < bursts.size(raw) else raw
