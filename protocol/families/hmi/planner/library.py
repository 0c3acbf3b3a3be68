"""The pictures that the terminal holds, indexed so that their likenesses to a new picture are quick to find.

Hashes only suggest where to look. Whatever is copied has been compared pixel by pixel.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....palette import Mask, Pixels
from .spans import Numbers
from .strokes import Box

TILE = 4  # four pixels are read as one 64-bit word
TABLE_BITS = 20  # of an anchor's hash choose its row; the other 12 confirm it
MAX_ANCHORS = 1 << 16  # from one picture, so that a photograph does not push everything else out
MIN_VOTES = 2
MAX_MATCHES = 400

Hashes = NDArray[np.integer]  # 32 bits, unsigned
_ODD = (0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D, 0x27D4EB2F, 0x165667B1, 0x2545F491)


@dataclass(eq=False)
class Stored:
    slot: int | None
    pixels: Pixels  # what likenesses are looked for in
    held: Pixels  # what the terminal has
    indexed: bool = False

    @cached_property
    def tiles(self) -> Hashes:
        """A hash of each whole tile."""
        rows, columns = (side // TILE for side in self.pixels.shape)
        if not rows * columns:
            return np.zeros((rows, columns), np.uint32)
        strips = np.ascontiguousarray(self.pixels[: rows * TILE, : columns * TILE]).view(np.uint64)
        hashes = np.zeros((rows, columns), np.uint64)
        for row in range(TILE):
            hashes = (hashes + strips[row::TILE]) * np.uint64(0x9E3779B97F4A7C15)
            hashes ^= hashes >> np.uint64(32)
        return hashes.astype(np.uint32)


class Anchors(NamedTuple):
    """Patches chosen by their content alone, so that a button has the same ones wherever it stands."""

    hashes: Hashes
    y: Numbers
    x: Numbers


class Match(NamedTuple):
    """The page at (x + dx, y + dy) looks like the new picture at each of these (x, y)."""

    page: Stored
    dx: int
    dy: int
    y: Numbers
    x: Numbers


def find_anchors(pixels: Pixels, where: Mask) -> Anchors:
    """Patches of 4 and 8 pixels a side whose centre is in `where` and differs from its neighbours."""
    found = [Anchors(np.zeros(0, np.uint32), np.zeros(0, np.intp), np.zeros(0, np.intp))]
    if box := Box.around(where):
        box = box.grown(4).within(Box(0, 0, pixels.shape[1], pixels.shape[0]))
        part = pixels[box.slices]
        corners = where[box.slices].copy()
        corners[:, 1:] &= part[:, 1:] != part[:, :-1]
        corners[1:] &= part[1:] != part[:-1]
        hashes = part.astype(np.uint32)
        for level, half in enumerate((1, 2, 4)):
            if min(hashes.shape) <= half:
                break
            hashes = hashes[:, :-half] * np.uint32(_ODD[2 * level]) + hashes[:, half:]
            hashes = hashes[:-half] * np.uint32(_ODD[2 * level + 1]) + hashes[half:]
            if level:
                rows, columns = hashes.shape
                places = np.flatnonzero(corners[half : half + rows, half : half + columns])
                mixed = hashes.ravel()[places]
                mixed = (mixed ^ mixed >> 15) * np.uint32(_ODD[0])
                mixed ^= mixed >> 16
                kept = mixed & 0xFF <= 0xFF * MAX_ANCHORS // max(2 * len(places), MAX_ANCHORS)
                y, x = np.divmod(places[kept], columns)
                found.append(Anchors(mixed[kept], y + box.top + half, x + box.left + half))
    return Anchors(*(np.concatenate(parts) for parts in zip(*found, strict=True)))


def _keys(anchors: Anchors) -> tuple[Numbers, Hashes]:
    """Each anchor's row in the table, and the mark that confirms it, which is never 0."""
    spare = 32 - TABLE_BITS
    return (anchors.hashes >> spare).astype(np.intp), (anchors.hashes & (1 << spare) - 1) + 1


class Library:
    def __init__(self) -> None:
        self.slots: dict[int, Stored] = {}
        self._numbered: list[Stored] = []
        # Where each anchor was seen first and last: 13 bits of mark, 19 of page number, 16 each of y and x.
        self._seen = np.zeros((2, 1 << TABLE_BITS), np.uint64)

    def save(self, page: Stored) -> None:
        if page.slot is not None:
            self.slots[page.slot] = page

    def holds(self, page: Stored) -> bool:
        return page.slot is not None and self.slots.get(page.slot) is page

    def index(self, page: Stored, anchors: Anchors) -> None:
        rows, marks = _keys(anchors)
        places = (len(self._numbered) << 32 | anchors.y << 16 | anchors.x).astype(np.uint64)
        known = self._seen[0, rows] >> 51 == marks
        self._seen[known.astype(np.intp), rows] = marks.astype(np.uint64) << 51 | places
        self._numbered.append(page)
        page.indexed = True

    def most_alike(self, page: Stored, tiles: Numbers, weights: Numbers, count: int) -> list[Stored]:
        """The pages that share most of the given tiles with `page`, by weight."""
        wanted = page.tiles.ravel()[tiles]
        scores = [
            (int(weights @ (other.tiles.take(tiles) == wanted)), other) for other in self.slots.values()
        ]
        scores.sort(key=lambda entry: -entry[0])
        return [other for score, other in scores[:count] if score]

    def matches(self, anchors: Anchors) -> Iterator[Match]:
        """Pages and shifts that several anchors agree on, best supported first."""
        rows, marks = _keys(anchors)
        entries = self._seen[:, rows]
        way, which = np.nonzero(entries >> 51 == marks)
        places = (entries[way, which] & (1 << 51) - 1).astype(np.int64)
        y, x = anchors.y[which], anchors.x[which]
        numbers, dy, dx = places >> 32, (places >> 16 & 0xFFFF) - y, (places & 0xFFFF) - x
        keys = (numbers << 36) + (dy << 18) + dx
        order = np.argsort(keys, kind="stable")
        firsts = np.flatnonzero(np.diff(keys[order], prepend=keys[order[:1]] - 1))
        votes = np.diff(firsts, append=len(keys))
        count = min(MAX_MATCHES, int(np.count_nonzero(votes >= MIN_VOTES)))
        for group in np.argsort(-votes, kind="stable")[:count]:
            members = order[firsts[group] : firsts[group] + votes[group]]
            one = members[0]
            page = self._numbered[numbers[one]]
            if self.holds(page):
                yield Match(page, int(dx[one]), int(dy[one]), y[members], x[members])
