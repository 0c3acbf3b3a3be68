"""Cuts frames into bursts that a terminal can keep up with at a given baud rate.

The guide gives neither drawing times nor the depth of the input buffer, so the limits are assumptions.
"""

import math
import struct
from collections import deque
from collections.abc import Iterable

from . import frames as wire

PIXELS_A_SECOND = 1_000_000  # drawn or copied
COMMAND_WORK = 64  # pixels' worth, for reading a command or setting up one rectangle
# Of 24 frames and 1 KB, with room for what may end a burst: the palette, a save and a handshake.
MAX_FRAMES, MAX_BYTES = 24 - 3, 1000 - 24
MAX_BACKLOG = 1.5  # seconds, so that the handshake behind a burst is answered in time


def _work(frame: bytes, screen: int) -> int:
    """The pixels that one of the planner's frames writes."""
    command, data = frame[1], frame[2 : -len(wire.TAIL)]
    if command in (wire.CLEAR, wire.SHOW):
        return screen
    if command == wire.COPY or command in wire.FILLS:
        corners = struct.iter_unpack(">4H", data[-12:-4] if command == wire.COPY else data)
        return sum((x1 - x0 + 1) * (y1 - y0 + 1) + COMMAND_WORK for x0, y0, x1, y1 in corners)
    return len(data) // 2


def cut(
    frames: Iterable[bytes], screen: int, byte_time: float, longest: float = math.inf
) -> list[list[bytes]]:
    """Each burst starts with the terminal idle. None takes more than `longest` seconds on the wire."""
    bursts: list[list[bytes]] = [[]]
    held: deque[tuple[float, int]] = deque()  # when each frame is done with, and its length
    now = 0.0
    for frame in frames:
        while held and held[0][0] <= now:
            held.popleft()
        full = len(held) >= MAX_FRAMES or sum(size for _, size in held) + len(frame) > MAX_BYTES
        if full or now > longest or (held and held[-1][0] - now > MAX_BACKLOG):
            bursts.append([])
            held.clear()
            now = 0.0
        bursts[-1].append(frame)
        now += len(frame) * byte_time
        start = max(now, held[-1][0]) if held else now
        held.append((start + (_work(frame, screen) + COMMAND_WORK) / PIXELS_A_SECOND, len(frame)))
    return bursts
