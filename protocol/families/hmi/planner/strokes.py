"""What a plan is made of, before it becomes frames, and what each part costs on the line."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ....palette import Mask

POINT_BYTES = 4
RECT_BYTES = 8
COPY_BYTES = 19
SPAN_BYTES = 9  # a 72 frame without its pixels
PIXEL_BYTES = 2
COLOUR_BYTES = 11  # half of a 40, which sets two colours, and the frame around the colour's points or fills


class Box(NamedTuple):
    """A rectangle that, like a slice, leaves out its right and bottom edges."""

    left: int
    top: int
    right: int
    bottom: int

    @classmethod
    def around(cls, mask: Mask) -> "Box | None":
        """The smallest box that holds every set pixel."""
        rows = np.flatnonzero(mask.any(axis=1))
        if not len(rows):
            return None
        top, bottom = int(rows[0]), int(rows[-1]) + 1
        columns = np.flatnonzero(mask[top:bottom].any(axis=0))
        return cls(int(columns[0]), top, int(columns[-1]) + 1, bottom)

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom), slice(self.left, self.right)

    @property
    def area(self) -> int:
        return (self.right - self.left) * (self.bottom - self.top)

    def moved(self, dx: int, dy: int) -> "Box":
        return Box(self.left + dx, self.top + dy, self.right + dx, self.bottom + dy)

    def grown(self, by: int) -> "Box":
        return Box(self.left - by, self.top - by, self.right + by, self.bottom + by)

    def within(self, other: "Box") -> "Box":
        return Box(
            max(self.left, other.left),
            max(self.top, other.top),
            min(self.right, other.right),
            min(self.bottom, other.bottom),
        )

    def meets(self, other: "Box") -> bool:
        return (
            self.left < other.right
            and other.left < self.right
            and self.top < other.bottom
            and other.top < self.bottom
        )


class Show(NamedTuple):
    slot: int


class Clear(NamedTuple):
    colour: int


class Copy(NamedTuple):
    slot: int
    source: Box
    x: int
    y: int


@dataclass
class Paint:
    colour: int
    fills: list[Box] = field(default_factory=list)
    points: list[tuple[int, int]] = field(default_factory=list)


class Span(NamedTuple):
    """Consecutive pixels of the picture itself."""

    address: int
    length: int


Stroke = Show | Clear | Copy | Paint | Span
