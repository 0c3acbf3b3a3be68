"""Paints the pixels that copying left wrong: fills and points colour by colour, then 72 spans on top.

Common colours go first, and a fill may run over anything that a later colour or a span will put right.
"""

from typing import NamedTuple

import numpy as np

from ...palette import Mask, Pixels
from .cover import MIN_PIXELS, cover
from .frames import FRAME_BYTES
from .spans import Numbers, Prices, choose_spans
from .strokes import COLOUR_BYTES, POINT_BYTES, RECT_BYTES, Box, Paint, Span, Stroke

COLOURS = 1 << 16
NEVER = 1000.0  # the price of a pixel that only a span can reach
LAST = COLOURS  # the turn of whatever comes after every fill
POINT_ROUNDS = 3
K = dict(opt=1.0, pt=4.0, share=1.0, rounds=1)


class _Runs(NamedTuple):
    """Horizontal runs of wrong pixels of one colour, in address order."""

    y: Numbers
    x: Numbers
    lengths: Numbers
    colours: Numbers  # numbered from 0, as indices into `values`
    values: Pixels


def paint_detail(picture: Pixels, wrong: Mask) -> list[Stroke]:
    """Strokes that put every `wrong` pixel right and leave the others as they are."""
    box = Box.around(wrong)
    return _Detail(picture, wrong, box).strokes() if box else []


def _runs(target: Pixels, mask: Mask) -> _Runs:
    continues = mask[:, 1:] & mask[:, :-1] & (target[:, 1:] == target[:, :-1])
    first, last = mask.copy(), mask.copy()
    first[:, 1:] &= ~continues
    last[:, :-1] &= ~continues
    starts = np.flatnonzero(first)
    y, x = np.divmod(starts, mask.shape[1])
    colours = target[y, x]
    present = np.zeros(COLOURS, np.bool_)
    present[colours] = True
    values = np.flatnonzero(present).astype(np.uint16)
    numbers = np.empty(COLOURS, np.uint16)
    numbers[values] = np.arange(len(values))
    return _Runs(y, x, np.flatnonzero(last) + 1 - starts, numbers[colours].astype(np.intp), values)


def _spread(starts: Numbers, lengths: Numbers) -> Numbers:
    """Every position in the given runs."""
    return np.repeat(starts - (np.cumsum(lengths) - lengths), lengths) + np.arange(lengths.sum())


class _Detail:
    """Works within the box around the wrong pixels."""

    def __init__(self, picture: Pixels, wrong: Mask, box: Box) -> None:
        self.box = box
        self.screen_width = picture.shape[1]
        self.target = np.ascontiguousarray(picture[box.slices])
        self.wrong = np.ascontiguousarray(wrong[box.slices])

    def strokes(self) -> list[Stroke]:
        runs = _runs(self.target, self.wrong)
        chosen, starts, ends = choose_spans(self._addresses(runs), runs.lengths, self._guess_prices(runs))
        paints = self._fill(runs, ~chosen, self._mask_of(starts, ends))
        return self._finish(paints)

    def _addresses(self, runs: _Runs) -> Numbers:
        return (runs.y + self.box.top) * self.screen_width + runs.x + self.box.left

    def _mask_of(self, starts: Numbers, ends: Numbers) -> Mask:
        rows = np.zeros((len(self.target), self.screen_width), np.bool_)
        rows.ravel()[_spread(starts - self.box.top * self.screen_width, ends - starts)] = True
        return rows[:, self.box.left : self.box.right]

    def _guess_prices(self, runs: _Runs) -> Prices:
        """What each run would cost in fills and points, judged by how far its colour goes on up and down."""
        columns = _runs(self.target.T.copy(), self.wrong.T.copy())
        height, width = self.target.shape
        tall = np.zeros(width * height, np.int32)
        tall[self.wrong.T.ravel()] = np.repeat(columns.lengths, columns.lengths)
        heights = np.minimum(
            tall[runs.x * height + runs.y], tall[(runs.x + runs.lengths - 1) * height + runs.y]
        )
        prices = np.minimum(K["opt"] * RECT_BYTES / heights, K["pt"] * runs.lengths)
        return prices + K["share"] * COLOUR_BYTES / np.bincount(runs.colours)[runs.colours]

    def _fill(self, runs: _Runs, painted: Mask, spanned: Mask) -> list[Paint]:
        """Fills for the runs that are to be `painted`, in drawing order."""
        y, x, lengths, colours = (part[painted] for part in runs[:4])
        counts = np.bincount(colours, lengths, len(runs.values))
        order = np.argsort(-counts, kind="stable")
        turn_of = np.empty(len(order), np.int32)
        turn_of[order] = np.arange(len(order))
        # When each pixel gets its final colour; -1 if it has it already.
        turns = np.where(spanned, np.int32(LAST), np.int32(-1))
        turns[self.wrong & ~spanned] = np.repeat(turn_of[colours], lengths)
        bounds = np.zeros((4, len(order)), np.intp)
        bounds[:2] = self.target.size
        np.minimum.at(bounds[0], colours, x)
        np.minimum.at(bounds[1], colours, y)
        np.maximum.at(bounds[2], colours, x + lengths)
        np.maximum.at(bounds[3], colours, y + 1)
        paints: list[Paint] = []
        for turn, number in enumerate(order[: np.count_nonzero(counts >= MIN_PIXELS)]):
            colour, box = int(runs.values[number]), Box(*bounds[:, number].tolist())
            near = turns[box.slices]
            fills = cover(near == turn, (near < turn) & (self.target[box.slices] != colour))
            if fills:
                paints.append(Paint(colour, [fill.moved(box.left, box.top) for fill in fills]))
        return paints

    def _finish(self, paints: list[Paint]) -> list[Stroke]:
        """Add points and spans for whatever is wrong once the fills are drawn."""
        screen = np.where(self.wrong, ~self.target, self.target)
        filled_at = np.zeros(screen.shape, np.int32)
        turn_of = np.full(COLOURS, LAST, np.int32)
        for turn, paint in enumerate(paints):
            turn_of[paint.colour] = turn
            for fill in paint.fills:
                screen[fill.slices], filled_at[fill.slices] = paint.colour, turn
        wrong = screen != self.target
        runs = _runs(self.target, wrong)
        starts = ends = np.zeros(0, np.intp)
        by_colour = {paint.colour: paint for paint in paints}
        if len(runs.x):
            # A colour is set once, so its points cannot mend a pixel that a later colour fills.
            firsts = np.cumsum(runs.lengths) - runs.lengths
            turns = turn_of[runs.values]
            buried = np.maximum.reduceat(filled_at[wrong], firsts) > turns[runs.colours]
            own = np.where(buried, NEVER, POINT_BYTES) * runs.lengths
            setup = np.where(turns < LAST, FRAME_BYTES, COLOUR_BYTES)
            addresses, chosen = self._addresses(runs), buried
            for _ in range(POINT_ROUNDS):  # a colour's setting up is shared by the runs that use it
                users = np.bincount(runs.colours[~chosen], minlength=len(setup))[runs.colours] + chosen
                chosen, starts, ends = choose_spans(
                    addresses, runs.lengths, own + setup[runs.colours] / users
                )
            y, x, lengths, colours = (part[~chosen] for part in runs[:4])
            for colour, column, row in zip(
                np.repeat(runs.values[colours], lengths).tolist(),
                (_spread(x, lengths) + self.box.left).tolist(),
                (np.repeat(y, lengths) + self.box.top).tolist(),
                strict=True,
            ):
                if colour not in by_colour:
                    by_colour[colour] = Paint(colour)
                by_colour[colour].points.append((column, row))
        for paint in paints:
            paint.fills = [fill.moved(self.box.left, self.box.top) for fill in paint.fills]
        return [*by_colour.values(), *map(Span, starts.tolist(), (ends - starts).tolist())]
