"""The wire frames that the planner sends.

DWIN HMI guide v2.0, sections 2.1 (framing), 5.2 (fills), 5.3 (copies) and 5.6 (direct pixel writes).
Frames have no escaping, so data must never spell the tail.
"""

import struct
from itertools import pairwise

from ....framing.by_tail import MAX_DATA, TAIL, enclose
from ....palette import Pixels

FRAME_BYTES = 2 + len(TAIL)  # around the data of every frame

PALETTE, CLEAR, SHOW, COPY, PIXELS = 0x40, 0x52, 0x70, 0x71, 0x72
POINTS, FILLS = (0x51, 0x50), (0x5B, 0x5A)  # in the foreground, in the background


def frame(command: int, data: bytes = b"") -> bytes:
    return enclose(bytes((command,)) + data)


def words(*values: int) -> bytes:
    return struct.pack(f">{len(values)}H", *values)


def pixel_frames(address: int, pixels: Pixels, width: int) -> list[bytes]:
    """72 frames for the pixels from `address` on, split at row ends and wherever the tail would appear."""
    ends = [0, *range(width - address % width, len(pixels), width), len(pixels)]
    return [each for start, end in pairwise(ends) for each in _row(address + start, pixels[start:end], width)]


def _row(address: int, pixels: Pixels, width: int) -> list[bytes]:
    """Colour C33C at an address ending in CC33 spells the tail with its own address, and after a pixel of
    CC33 too, so no 72 frame can carry it. That one pixel goes as a 40 and a 51, which changes the palette.
    """
    data = pixels.astype(">u2").tobytes()
    frames: list[bytes] = []
    start, count = 0, len(data) // 2
    while start < count:
        body = _pixel_data(address, data, start)
        if len(body) == 3 and start:
            earlier = _pixel_data(address, data, start - 1)
            if len(earlier) > 5:
                start, body = start - 1, earlier
        if len(body) > 3:
            frames.append(frame(PIXELS, body))
            start += (len(body) - 3) // 2
            continue
        y, x = divmod(address + start, width)
        colour = data[2 * start : 2 * start + 2]
        frames += [frame(PALETTE, colour * 2), frame(POINTS[0], words(x, y))]
        start += 1
    return frames


def _pixel_data(address: int, data: bytes, start: int) -> bytes:
    """The address and as many pixels from `start` as one frame can carry, which may be none."""
    body = (address + start).to_bytes(3, "big") + data[2 * start : 2 * start + MAX_DATA]
    found = body.find(TAIL)
    return body if found < 0 else body[: 3 + found // 2 * 2]


def copy_for_show(data: bytes, size: tuple[int, int]) -> bytes:
    """A 70 as the 71 that leaves the same screen; any other frame as it is."""
    if data[1] != SHOW:
        return data
    return frame(COPY, data[2 : -len(TAIL)] + words(0, 0, size[0] - 1, size[1] - 1, 0, 0))
