"""Plans a whole download: the order of the pictures, and for each a base, copies and detail."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ....palette import Pixels
from .copies import Budget, draw_copies
from .detail import paint_detail
from .encoding import encode
from .frames import TAIL
from .goal import EXACT, MIN_DECIBELS, NEAR, Goal, decibels, shared_colours
from .library import Library, Stored, find_anchors
from .sketch import UNIT, Sketch
from .strokes import PIXEL_BYTES, Clear, Copy, Paint, Show, Span, Stroke

MAX_BASES = 3  # stored pictures that are tried in full as the base
BASE_BYTES = 16  # to clear the screen or show a picture
BUSY_TILE_WEIGHT = 8  # against a tile like its neighbour, which is cheap to paint
_RANGES = NEAR, (1, 1, 0), (0, 1, 0), EXACT
SAMPLE_STEP = 7  # a prime, so that samples do not fall in step with a page's layout


class Planned(NamedTuple):
    number: int  # in the pictures given
    frames: list[bytes]  # none if the picture is on the screen already
    result: Pixels  # what they leave on the screen


def plan_pictures(
    pictures: Sequence[tuple[int | None, Pixels]],
    previous: Mapping[int, Pixels] | None = None,
    near_lossless: bool = False,
) -> Iterator[Planned]:
    """A plan for each picture, in the order they are to be sent.

    A picture is its slot (None to show it only) and its RGB565 pixels, at the screen's size. `previous` is
    what the terminal is trusted to hold already. The caller saves each picture before sending the next.
    """
    if not pictures:
        return
    library, budget = Library(), Budget()
    colours = shared_colours((pixels for _, pixels in pictures), NEAR) if near_lossless else None
    for slot, pixels in (previous or {}).items():
        if pixels.shape == pictures[0][1].shape:
            library.save(Stored(slot, pixels if colours is None else colours.take(pixels), pixels))
    shown: Stored | None = None
    for index in _order(pictures):
        slot, picture = pictures[index]
        page = Stored(slot, picture if colours is None else colours.take(picture), picture)
        # A page with little that is flat can keep every pixel in range and still look grainy.
        strokes: list[Stroke] = []
        for steps in _RANGES if near_lossless else [EXACT]:
            goal = Goal(picture, steps, colours)
            strokes = _strokes(goal, page, shown, library, budget)
            result = picture if goal.exact else _result(strokes, picture, shown, library)
            if decibels(picture, result) >= MIN_DECIBELS:
                page.held = result
                break
        frames = _shortest(strokes, page, picture)
        yield Planned(index, frames, page.held)
        budget.settle(sum(map(len, frames)), picture.size)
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


def _strokes(
    goal: Goal, page: Stored, shown: Stored | None, library: Library, budget: Budget
) -> list[Stroke]:
    old = library.slots.get(page.slot) if page.slot is not None else None
    if shown and not goal.misses(shown.held, goal.screen).any():
        return []
    if old and old.slot is not None and not goal.misses(old.held, goal.screen).any():
        return [Show(old.slot)]
    sketch = Sketch(goal)
    strokes = _draw_base(sketch, page, shown, library)
    if old and not old.indexed:  # whatever has moved is in the part of the old picture that changes
        library.index(old, find_anchors(old.pixels, old.pixels != page.pixels))
    anchors = find_anchors(page.pixels, sketch.wrong)
    strokes += draw_copies(sketch, page, anchors, library, budget)
    if page.slot is not None and not page.indexed:
        library.index(page, anchors)
    return strokes + paint_detail(goal, sketch.wrong)


def _draw_base(sketch: Sketch, page: Stored, shown: Stored | None, library: Library) -> list[Stroke]:
    """Start from the screen as it is, a stored picture or the commonest colour, whichever leaves least."""
    goal = sketch.goal
    colour = int(np.bincount(goal.target[::SAMPLE_STEP, ::SAMPLE_STEP].ravel()).argmax())
    options: list[tuple[list[Stroke], Pixels | int]] = [([], shown.held)] if shown else []
    options.append(([Clear(colour)], colour))
    tiles = np.arange(0, page.tiles.size, 3)
    flat = page.tiles.take(tiles) == page.tiles.take(tiles - 1)
    for other in library.most_alike(page, tiles, np.where(flat, 1, BUSY_TILE_WEIGHT), MAX_BASES):
        if other is not shown and other.slot is not None:
            options.append(([Show(other.slot)], other.held))
    starts = [(first, goal.misses(base, goal.screen)) for first, base in options]
    strokes, wrong = min(
        starts, key=lambda start: sketch.estimate(start[1]) + BASE_BYTES * UNIT * len(start[0])
    )
    sketch.start(wrong)
    return strokes


def _result(strokes: list[Stroke], picture: Pixels, shown: Stored | None, library: Library) -> Pixels:
    screen = shown.held.copy() if shown else np.empty(picture.shape, np.uint16)
    for stroke in strokes:
        match stroke:
            case Show(slot):
                screen[:] = library.slots[slot].held
            case Clear(colour):
                screen[:] = colour
            case Copy(slot, source, x, y):
                screen[source.moved(x - source.left, y - source.top).slices] = library.slots[slot].held[
                    source.slices
                ]
            case Span(address, length):
                screen.flat[address : address + length] = picture.flat[address : address + length]
            case Paint():
                for fill in stroke.fills:
                    screen[fill.slices] = stroke.colour
                for x, y in stroke.points:
                    screen[y, x] = stroke.colour
    return screen


def _shortest(strokes: list[Stroke], page: Stored, picture: Pixels) -> list[bytes]:
    """The plan's frames, or plain pixels if those are no longer or the plan spells the tail."""
    planned = list(encode(strokes, picture))
    size = sum(map(len, planned))
    safe = all(frame.find(TAIL) == len(frame) - len(TAIL) for frame in planned)
    if safe and size <= PIXEL_BYTES * picture.size:
        return planned
    raw = list(encode([Span(0, picture.size)], picture))
    if safe and size < sum(map(len, raw)):
        return planned
    page.held = picture
    return raw
