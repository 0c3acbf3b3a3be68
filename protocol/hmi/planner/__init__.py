"""Plans the cheapest HMI commands that paint a sequence of pictures exactly."""

from collections.abc import Iterator, Mapping, Sequence

from ...palette import Pixels
from .frames import pixel_frames

__all__ = ["pixel_frames", "plan_pictures"]


def plan_pictures(
    pictures: Sequence[tuple[int | None, Pixels]], previous: Mapping[int, Pixels] | None = None
) -> Iterator[tuple[int, list[list[bytes]]]]:
    """Yield (index into pictures, bursts of frames) for each picture, in sending order."""
    for index, (_, pixels) in enumerate(pictures):
        yield index, [pixel_frames(0, pixels.ravel(), pixels.shape[1])]
