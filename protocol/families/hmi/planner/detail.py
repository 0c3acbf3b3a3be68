"""Paints the pixels that copying left wrong: fills and points colour by colour, then 72 spans on top.

Common colours go first, and a fill may run over anything that a later colour or a span will put right.
"""

from typing import NamedTuple

import numpy as np

from ....palette import Mask, Pixels
from .cover import MIN_PIXELS, cover
from .frames import FRAME_BYTES
from .goal import Goal
from .spans import Numbers, Prices, choose_spans
from .strokes import COLOUR_BYTES, PIXEL_BYTES, POINT_BYTES, RECT_BYTES, SPAN_BYTES, Box, Paint, Span, Stroke

COLOURS = 1 << 16
NEVER = 1000.0  # the price of a pixel that only a span can reach
LAST = COLOURS  # the turn of whatever comes after every fill
POINT_ROUNDS = 3
# Fills and spans each depend on the other, so they are chosen in rounds. The first round makes fills look
# cheaper than they are: a later one can drop a fill that did not pay but never learns of a missed one.
FILL_ROUNDS = (0.6, 1.0, 1.0)
MAX_AREA_PER_BYTE = 25  # a plan that is cheaper than this is not worth the time of another round


class _Runs(NamedTuple):
    """Horizontal runs of wrong pixels of one colour, in address order."""

    y: Numbers
    x: Numbers
    lengths: Numbers
    colours: Numbers  # numbered from 0, as indices into `values`
    values: Pixels

    @property
    def firsts(self) -> Numbers:
        """Where each run starts, counting wrong pixels only."""
        return np.cumsum(self.lengths) - self.lengths

    def users(self, spanned: Mask) -> Numbers:
        """How many runs would share the setting up of each run's colour if it were not in a span."""
        return np.bincount(self.colours[~spanned], minlength=len(self.values))[self.colours] + spanned


def paint_detail(goal: Goal, wrong: Mask) -> list[Stroke]:
    """Strokes that put every `wrong` pixel right and leave the others right."""
    box = Box.around(wrong)
    return _Detail(goal, wrong, box).strokes() if box else []


def _cost(strokes: list[Stroke]) -> int:
    total = 0
    for stroke in strokes:
        if isinstance(stroke, Span):
            total += SPAN_BYTES + PIXEL_BYTES * stroke.length
        elif isinstance(stroke, Paint):
            total += COLOUR_BYTES + RECT_BYTES * len(stroke.fills) + POINT_BYTES * len(stroke.points)
            total += FRAME_BYTES if stroke.fills and stroke.points else 0
    return total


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

    def __init__(self, goal: Goal, wrong: Mask, box: Box) -> None:
        self.goal, self.box = goal, box
        self.stride = goal.screen.right + SPAN_BYTES  # between rows: too wide a gap for a span to bridge
        self.target = np.ascontiguousarray(goal.target[box.slices])
        self.wrong = np.ascontiguousarray(wrong[box.slices])

    def strokes(self) -> list[Stroke]:
        runs = _runs(self.target, self.wrong)
        addresses, prices = self._addresses(runs), self._guess_prices(runs)
        plans: list[list[Stroke]] = []
        for discount in FILL_ROUNDS:
            chosen, starts, ends = choose_spans(addresses, runs.lengths, prices * discount)
            paints = self._fill(runs, ~chosen, self._mask_of(starts, ends))
            plans.append(self._finish(paints))
            if len(plans) == len(FILL_ROUNDS) or _cost(plans[-1]) * MAX_AREA_PER_BYTE < self.target.size:
                break
            prices = self._learn_prices(runs, chosen, paints, prices)
        return min(plans, key=_cost)

    def _misses(self, colour: int, box: Box) -> Mask:
        return self.goal.misses(colour, box.moved(self.box.left, self.box.top))

    def _addresses(self, runs: _Runs) -> Numbers:
        return runs.y * self.stride + runs.x

    def _mask_of(self, starts: Numbers, ends: Numbers) -> Mask:
        rows = np.zeros((len(self.target), self.stride), np.bool_)
        rows.ravel()[_spread(starts, ends - starts)] = True
        return rows[:, : self.target.shape[1]]

    def _guess_prices(self, runs: _Runs) -> Prices:
        """What each run would cost in fills and points, judged by how far its colour goes on up and down."""
        columns = _runs(self.target.T.copy(), self.wrong.T.copy())
        height, width = self.target.shape
        tall = np.zeros(width * height, np.int32)
        tall[self.wrong.T.ravel()] = np.repeat(columns.lengths, columns.lengths)
        heights = np.minimum(
            tall[runs.x * height + runs.y], tall[(runs.x + runs.lengths - 1) * height + runs.y]
        )
        prices = np.minimum(RECT_BYTES / heights, POINT_BYTES * runs.lengths)
        return prices + COLOUR_BYTES / np.bincount(runs.colours)[runs.colours]

    def _learn_prices(self, runs: _Runs, spanned: Mask, paints: list[Paint], prices: Prices) -> Prices:
        """What each run did cost, as its share of the fills that left it right or else as points."""
        on_top = np.zeros(self.target.shape, np.int32)
        for number, (colour, fill) in enumerate(
            ((paint.colour, f) for paint in paints for f in paint.fills), 1
        ):
            on_top[fill.slices] = ~self._misses(colour, fill) * number
        fills = on_top[self.wrong]
        paying = np.repeat(~spanned, runs.lengths)
        shares = RECT_BYTES / np.maximum(np.bincount(fills, paying), 1)
        paid = np.add.reduceat(np.where(fills, shares[fills] * paying, POINT_BYTES), runs.firsts)
        paid += COLOUR_BYTES / runs.users(spanned)
        return np.where(~spanned | np.logical_or.reduceat(fills > 0, runs.firsts), paid, prices)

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
            near, misses = turns[box.slices], self._misses(colour, box)
            # Pixels of later colours that this one suits are as well served by it.
            needed = (near >= turn) & (near < LAST) & ~misses
            fills = cover(needed, (near < turn) & misses)
            for fill in () if self.goal.exact else fills:
                near[fill.slices][needed[fill.slices]] = turn
            if fills:
                paints.append(Paint(colour, [fill.moved(box.left, box.top) for fill in fills]))
        return paints

    def _finish(self, paints: list[Paint]) -> list[Stroke]:
        """Add points and spans for whatever is wrong once the fills are drawn."""
        wrong = self.wrong.copy()
        filled_at = np.zeros(wrong.shape, np.int32)
        turn_of = np.full(COLOURS, LAST, np.int32)
        for turn, paint in enumerate(paints):
            turn_of[paint.colour] = turn
            for fill in paint.fills:
                wrong[fill.slices], filled_at[fill.slices] = self._misses(paint.colour, fill), turn
        runs = _runs(self.target, wrong)
        starts = ends = np.zeros(0, np.intp)
        by_colour = {
            paint.colour: Paint(
                paint.colour, [fill.moved(self.box.left, self.box.top) for fill in paint.fills]
            )
            for paint in paints
        }
        if len(runs.x):
            # A colour is set once, so its points cannot mend a pixel that a later colour fills.
            turns = turn_of[runs.values]
            buried = np.maximum.reduceat(filled_at[wrong], runs.firsts) > turns[runs.colours]
            own = np.where(buried, NEVER, POINT_BYTES) * runs.lengths
            setup = np.where(turns < LAST, FRAME_BYTES, COLOUR_BYTES)
            addresses, chosen = self._addresses(runs), buried
            for _ in range(POINT_ROUNDS):  # a colour's setting up is shared by the runs that use it
                prices = own + setup[runs.colours] / runs.users(chosen)
                chosen, starts, ends = choose_spans(addresses, runs.lengths, prices)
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
        y, x = np.divmod(starts, self.stride)
        firsts = (y + self.box.top) * self.goal.screen.right + x + self.box.left
        return [*by_colour.values(), *map(Span, firsts.tolist(), (ends - starts).tolist())]
