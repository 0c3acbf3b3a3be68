"""Chooses which pixels go in 72 frames, given what each would cost by other means."""

import numpy as np
from numpy.typing import NDArray

from ....palette import Mask
from .strokes import PIXEL_BYTES, SPAN_BYTES

Numbers = NDArray[np.intp]
Prices = NDArray[np.floating]


def choose_spans(starts: Numbers, lengths: Numbers, prices: Prices) -> tuple[Mask, Numbers, Numbers]:
    """The cheapest choice for runs of pixels at rising addresses: which runs, and each span's start and end.

    A run outside a span costs its price; a span also pays for the gaps that it bridges. This is a shortest
    path over two states, in which only the extra cost of being inside a span has to be carried along.
    """
    count = len(starts)
    if not count:
        return np.zeros(0, np.bool_), starts, starts
    ends = starts + lengths
    bridge = np.full(count, SPAN_BYTES + 1, np.float32)
    bridge[1:] = np.minimum(PIXEL_BYTES * (starts[1:] - ends[:-1]), SPAN_BYTES + 1)
    loss = (PIXEL_BYTES * lengths - prices).astype(np.float32)
    extra = _clipped_sums(bridge + loss, np.maximum(SPAN_BYTES + loss, 0))
    bridge[1:] += extra[:-1]
    joined = bridge <= SPAN_BYTES
    pays = np.minimum(bridge, SPAN_BYTES) + loss < 0
    # A run is in a span if it pays, or is joined without a break to a later run that does.
    index = np.arange(count)
    next_paying = np.minimum.accumulate(np.where(pays, index, count)[::-1])[::-1]
    chain = np.cumsum(~joined)
    chosen = np.append(chain, -1)[next_paying] == chain
    continues = chosen & joined & np.append(False, chosen[:-1])
    return chosen, starts[chosen & ~continues], ends[chosen & ~np.append(continues[1:], False)]


def _clipped_sums(steps: Prices, ceilings: Prices) -> Prices:
    """x[i] = clip(x[i - 1] + steps[i], 0, ceilings[i]), from x[0] = ceilings[0].

    Two clipped additions in a row are again one clipped addition, so they are combined by doubling.
    """
    add, low, high = steps.copy(), np.zeros_like(steps), ceilings.copy()
    low[0] = high[0]
    reach = 1
    while reach < len(add) and (low != high).any():
        step, floor, ceiling = add[reach:], low[reach:], high[reach:]
        new_low = np.minimum(np.maximum(low[:-reach] + step, floor), ceiling)
        high[reach:] = np.minimum(np.maximum(high[:-reach] + step, floor), ceiling)
        low[reach:] = new_low
        add[reach:] = add[:-reach] + step
        reach *= 2
    return low
