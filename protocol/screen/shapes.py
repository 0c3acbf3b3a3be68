"""Which pixels a line, circle or ellipse covers.

No manual gives them. Assumed: Bresenham lines with both ends drawn, and midpoint circles.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

Dots = tuple[NDArray[np.intp], NDArray[np.intp]]  # xs, ys

_CACHED_RADIUS = 512


def line(x0: int, y0: int, x1: int, y1: int, limit: int | None = None) -> Dots:
    """From the first end to the second: each step along the longer axis takes the nearest pixel.

    With a `limit`, steps that are outside 0 to `limit` on that axis may be left out.
    """
    dx, dy = x1 - x0, y1 - y0
    steps = max(abs(dx), abs(dy))
    if steps <= 32:
        xs, ys = _short_line(dx, dy, 0, steps)
    elif limit is None or steps <= limit:
        xs, ys = _line(dx, dy, 0, steps)
    else:
        start, delta = (x0, dx) if abs(dx) == steps else (y0, dy)
        first = -start if delta > 0 else start - limit
        xs, ys = _line(dx, dy, max(first, 0), min(first + limit, steps))
    return xs + x0, ys + y0


def _line(dx: int, dy: int, first: int, last: int) -> Dots:
    steps, taken = max(abs(dx), abs(dy)) or 1, np.arange(first, last + 1)

    def along(delta: int) -> NDArray[np.intp]:
        return taken if delta == steps else (taken * (2 * delta) + steps) // (2 * steps)

    return along(dx), along(dy)


_short_line = lru_cache(maxsize=4096)(_line)


def _quadrant(rx: int, ry: int) -> Dots:
    """The nearest pixel in every column where the curve is flat, and in every row where it is steep."""
    if not rx or not ry:
        return line(0, 0, rx, ry)
    columns, rows = np.arange(rx + 1), np.arange(ry + 1)
    heights = np.rint(ry * np.sqrt(1 - (columns / rx) ** 2)).astype(np.intp)
    widths = np.rint(rx * np.sqrt(1 - (rows / ry) ** 2)).astype(np.intp)
    flat = columns * float(ry * ry) <= (heights + 0.5) * float(rx * rx)
    steep = rows * float(rx * rx) <= (widths + 0.5) * float(ry * ry)
    return np.concatenate([columns[flat], widths[steep]]), np.concatenate([heights[flat], rows[steep]])


def _outline(rx: int, ry: int) -> Dots:
    xs, ys = _quadrant(rx, ry)
    return np.concatenate([xs, -xs, xs, -xs]), np.concatenate([ys, ys, -ys, -ys])


def _half_widths(rx: int, ry: int) -> NDArray[np.intp]:
    xs, ys = _quadrant(rx, ry)
    widths = np.zeros(ry + 1, np.intp)
    np.maximum.at(widths, ys, xs)
    return np.concatenate([widths[:0:-1], widths])


_small_outline = lru_cache(maxsize=256)(_outline)
_small_half_widths = lru_cache(maxsize=256)(_half_widths)


def ellipse(rx: int, ry: int) -> Dots:
    """The outline as offsets from the centre. A pixel may be listed twice."""
    return (_small_outline if max(rx, ry) <= _CACHED_RADIUS else _outline)(rx, ry)


def half_widths(rx: int, ry: int) -> NDArray[np.intp]:
    """How far the filled ellipse, outline included, reaches from its axis in each row from -ry to ry."""
    return (_small_half_widths if max(rx, ry) <= _CACHED_RADIUS else _half_widths)(rx, ry)


def between_angles(dx: NDArray[np.intp], dy: NDArray[np.intp], start: float, end: float) -> NDArray[np.bool_]:
    """Which offsets lie from `start` to `end` degrees, clockwise on the screen from three o'clock."""
    sweep = 360 if end - start >= 360 else (end - start) % 360
    angles = np.round(np.degrees(np.arctan2(dy, dx)) - start, 6) % 360
    return (angles <= sweep) | ((dx == 0) & (dy == 0))
