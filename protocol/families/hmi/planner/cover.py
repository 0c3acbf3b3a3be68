"""Covers the pixels of one colour with rectangles. A row is a Python integer with one bit a pixel."""

import numpy as np

from ....palette import Mask
from .strokes import Box

MIN_PIXELS = 3  # two points cost as much as one rectangle
MAX_IDLE_ROWS = 12  # a rectangle is not stretched further than this in search of more pixels


def cover(needed: Mask, blocked: Mask) -> list[Box]:
    """Rectangles over needed pixels that touch no blocked one. Pixels that are cheaper as points are left."""
    height, width = needed.shape
    need, walls = _rows(needed), _rows(blocked)
    boxes: list[Box] = []
    for top in range(height):
        while row := need[top]:
            seed = row & -row
            columns, hits, count = _best_from(seed, top, need, walls, width)
            if count < MIN_PIXELS:
                need[top] ^= seed
                continue
            used = 0
            for y in hits:
                used |= need[y] & columns
                need[y] &= ~columns
            boxes.append(Box((used & -used).bit_length() - 1, top, used.bit_length(), hits[-1] + 1))
    return boxes


def _rows(mask: Mask) -> list[int]:
    packed = np.packbits(mask, axis=1, bitorder="little")
    return [int.from_bytes(row, "little") for row in packed.view(f"S{packed.shape[1]}").ravel().tolist()]


def _best_from(
    seed: int, top: int, need: list[int], walls: list[int], width: int
) -> tuple[int, list[int], int]:
    """The fullest rectangle with `seed` in its top row: its columns, its rows that count, and its pixels."""
    columns = (1 << width) - 1
    hits: list[int] = []
    count, last = 0, top
    best = (0, hits, 0)
    for y in range(top, len(need)):
        if wall := walls[y] & columns:
            if wall & seed:
                break
            if count > best[2]:
                best = (columns, hits, count)
            if before := wall & (seed - 1):
                columns &= -1 << before.bit_length()
            if after := wall ^ before:
                columns &= (after & -after) - 1
            earlier, hits, count = hits, [], 0
            for row in earlier:
                if found := need[row] & columns:
                    hits.append(row)
                    count += found.bit_count()
        if found := need[y] & columns:
            hits.append(y)
            count += found.bit_count()
            last = y
        elif y - last > MAX_IDLE_ROWS:
            break
    return (columns, hits, count) if count > best[2] else best
