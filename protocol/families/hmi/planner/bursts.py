"""Turns strokes into frames, and cuts the frames into bursts that a terminal can keep up with.

DWIN HMI guide v2.0, sections 2.4 and 5.2 to 5.6. The guide gives neither drawing times nor the depth of the
input buffer, so the limits below are assumptions. Work is counted in pixels written.
"""

from collections.abc import Iterable, Iterator, Sequence

from ....palette import Pixels
from . import frames as wire
from .frames import frame, pixel_frames, words
from .strokes import POINT_BYTES, Box, Clear, Copy, Paint, Show, Span, Stroke

MAX_BURST_SCREENS = 2  # the most work between two handshakes
SMALLEST_SCREEN = 320 * 240  # smaller pictures are allowed as much work as this one
COMMAND_WORK = 64  # for reading a command or setting up one rectangle
WORK_PER_BYTE = 32  # what the terminal is assumed to draw while one byte arrives
MAX_BACKLOG = 1024 * WORK_PER_BYTE  # no frame starts with more than 1 KB's worth of work still to do
HANDSHAKE_BYTES = wire.FRAME_BYTES

Task = tuple[bytes, int]  # a frame and the pixels it writes


def encode(strokes: Sequence[Stroke], picture: Pixels) -> list[list[bytes]]:
    """The bursts that draw `strokes`, whatever the palette was."""
    return _cut(_tasks(strokes, picture), MAX_BURST_SCREENS * max(picture.size, SMALLEST_SCREEN))


def size(bursts: list[list[bytes]]) -> int:
    """Bytes on the line, with the handshakes between bursts."""
    return sum(sum(map(len, burst)) for burst in bursts) + HANDSHAKE_BYTES * max(len(bursts) - 1, 0)


def _cut(tasks: Iterable[Task], limit: int) -> list[list[bytes]]:
    bursts: list[list[bytes]] = []
    total = backlog = 0
    for data, pixels in tasks:
        work = pixels + COMMAND_WORK
        if not bursts or backlog > MAX_BACKLOG or total + work > limit:
            bursts.append([])
            total = backlog = 0
        bursts[-1].append(data)
        total += work
        backlog = max(0, backlog - len(data) * WORK_PER_BYTE) + work
    return bursts


def _tasks(strokes: Sequence[Stroke], picture: Pixels) -> Iterator[Task]:
    flat = picture.ravel()
    to_come = [stroke.colour for stroke in reversed(strokes) if isinstance(stroke, Clear | Paint)]
    palette: tuple[int, ...] = ()
    for stroke in strokes:
        if isinstance(stroke, Clear | Paint):
            colour = to_come.pop()
            if colour not in palette or isinstance(stroke, Clear):
                following = next((other for other in reversed(to_come) if other != colour), colour)
                palette = (colour, colour) if words(following, colour) == wire.TAIL else (following, colour)
                yield frame(wire.PALETTE, words(*palette)), 0
        match stroke:
            case Span(address, length):
                for data in pixel_frames(address, flat[address : address + length], picture.shape[1]):
                    yield data, len(data) // 2
                    if data[1] == wire.PALETTE:
                        palette = ()
            case Paint():
                yield from _paint(stroke, palette.index(stroke.colour))
            case Copy(slot, source, x, y):
                yield frame(wire.COPY, _slot(slot) + _corners(source) + words(x, y)), source.area
            case Show(slot):
                yield frame(wire.SHOW, _slot(slot)), picture.size
            case Clear():
                yield frame(wire.CLEAR), picture.size


def _paint(paint: Paint, pen: int) -> Iterator[Task]:
    fills, points = paint.fills, paint.points
    if fills and len(points) == 1:  # cheaper as one more fill than in a frame of its own
        x, y = points[0]
        fills, points = [*fills, Box(x, y, x + 1, y + 1)], []
    data, work = b"", 0
    for box in fills:
        if data and (len(data) == wire.MAX_DATA or work + box.area > MAX_BACKLOG):
            yield frame(wire.FILLS[pen], data), work
            data, work = b"", 0
        data += _corners(box)
        work += box.area + COMMAND_WORK
    if data:
        yield frame(wire.FILLS[pen], data), work
    most = wire.MAX_DATA // POINT_BYTES
    for start in range(0, len(points), most):
        part = points[start : start + most]
        yield frame(wire.POINTS[pen], words(*(value for point in part for value in point))), len(part)


def _slot(slot: int) -> bytes:
    return slot.to_bytes(1 if slot < 256 else 2, "big")


def _corners(box: Box) -> bytes:
    return words(box.left, box.top, box.right - 1, box.bottom - 1)
