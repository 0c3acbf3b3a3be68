"""The pictures that the terminal holds, indexed so that their likenesses to a new picture are quick to find.

Hashes only suggest where to look. Whatever is copied has been compared pixel by pixel.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...palette import Mask, Pixels
from .spans import Numbers
from .strokes import Box

TILE = 4  # four pixels are read as one 64-bit word
TABLE_BITS = 20
MIN_VOTES = 2
K = dict(s4=1, s8=3, minv=2, most=400)

Hashes = NDArray[np.uint32]
_ODD = (0x9E3779B1, 0x85EBCA77, 0xC2B2AE3D, 0x27D4EB2F, 0x165667B1, 0x2545F491)


@dataclass(eq=False)
class Page:
    slot: int | None
    pixels: Pixels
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

    page: Page
    dx: int
    dy: int
    y: Numbers
    x: Numbers


def find_anchors(pixels: Pixels, where: Mask) -> Anchors:
    """Patches of 4 and 8 pixels a side whose centre is in `where` and differs from its neighbours."""
    found = [(np.zeros(0, np.uint32), np.zeros(0, np.intp), np.zeros(0, np.intp))]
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
                mixed = hashes.ravel()[places] * np.uint32(_ODD[0])
                kept = mixed >> 9 & K["s4" if level == 1 else "s8"] == 0
                y, x = np.divmod(places[kept], columns)
                found.append((mixed[kept], y + box.top + half, x + box.left + half))
    return Anchors(*(np.concatenate(parts) for parts in zip(*found, strict=True)))


class Library:
    def __init__(self) -> None:
        self.slots: dict[int, Page] = {}
        self._numbered: list[Page] = []
        # Where each anchor was seen first and last: hash, page number from 1, y and x.
        self._seen = np.zeros(
            (1 << TABLE_BITS, 2), [("hash", "u4"), ("page", "u4"), ("y", "u2"), ("x", "u2")]
        )

    def save(self, page: Page) -> None:
        if page.slot is not None:
            self.slots[page.slot] = page

    def holds(self, page: Page) -> bool:
        return page.slot is not None and self.slots.get(page.slot) is page

    def index(self, page: Page, anchors: Anchors) -> None:
        page.indexed = True
        self._numbered.append(page)
        entries = np.empty(len(anchors.y), self._seen.dtype)
        entries["hash"], entries["y"], entries["x"] = anchors
        entries["page"] = len(self._numbered)
        rows = anchors.hashes >> 32 - TABLE_BITS
        new = self._seen["hash"][rows, 0] != anchors.hashes
        self._seen[rows[new], 0] = entries[new]
        self._seen[rows[~new], 1] = entries[~new]

    def most_alike(self, page: Page, tiles: Numbers, weights: NDArray[np.float32], count: int) -> list[Page]:
        """The pages that share most of the given tiles with `page`, by weight."""
        wanted = page.tiles.ravel()[tiles]
        scores = [
            (float(weights @ (other.tiles.take(tiles) == wanted)), other) for other in self.slots.values()
        ]
        scores.sort(key=lambda entry: -entry[0])
        return [other for score, other in scores[:count] if score]

    def matches(self, anchors: Anchors) -> Iterator[Match]:
        """Pages and shifts that several anchors agree on, best supported first."""
        entries = self._seen[anchors.hashes >> 32 - TABLE_BITS]
        which, way = np.nonzero((entries["hash"] == anchors.hashes[:, None]) & (entries["page"] > 0))
        entries, y, x = entries[which, way], anchors.y[which], anchors.x[which]
        dy, dx = entries["y"] - y, entries["x"] - x
        keys = (entries["page"].astype(np.int64) << 36) + (dy << 18) + dx
        order = np.argsort(keys, kind="stable")
        firsts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        votes = np.diff(firsts, append=len(keys))
        for group in np.argsort(-votes, kind="stable")[
            : min(K["most"], np.count_nonzero(votes >= K["minv"]))
        ]:
            members = order[firsts[group] : firsts[group] + votes[group]]
            one = members[0]
            page = self._numbered[entries["page"][one] - 1]
            if self.holds(page):
                yield Match(page, int(dx[one]), int(dy[one]), y[members], x[members])
