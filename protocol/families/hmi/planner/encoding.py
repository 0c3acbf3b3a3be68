"""Turns strokes into frames (DWIN HMI guide v2.0, sections 2.4 and 5.2 to 5.6)."""

from collections.abc import Iterator, Sequence

from ....palette import Pixels
from . import frames as wire
from .frames import frame, pixel_frames, words
from .strokes import POINT_BYTES, Box, Clear, Copy, Paint, Show, Span, Stroke

MAX_FILL_AREA = 100_000  # pixels that the fills of one frame cover, unless one alone is larger


def encode(strokes: Sequence[Stroke], picture: Pixels) -> Iterator[bytes]:
    """The frames that draw `strokes`, whatever the palette was. Spans carry the pixels of `picture`."""
    flat = picture.ravel()
    to_come = [stroke.colour for stroke in reversed(strokes) if isinstance(stroke, Clear | Paint)]
    palette: tuple[int, ...] = ()
    for stroke in strokes:
        if isinstance(stroke, Clear | Paint):
            colour = to_come.pop()
            if colour not in palette or isinstance(stroke, Clear):
                following = next((other for other in reversed(to_come) if other != colour), colour)
                palette = (colour, colour) if words(following, colour) == wire.TAIL else (following, colour)
                yield frame(wire.PALETTE, words(*palette))
        match stroke:
            case Span(address, length):
                for data in pixel_frames(address, flat[address : address + length], picture.shape[1]):
                    yield data
                    if data[1] == wire.PALETTE:
                        palette = ()
            case Paint():
                yield from _paint(stroke, palette.index(stroke.colour))
            case Copy(slot, source, x, y):
                yield frame(wire.COPY, _slot(slot) + _corners(source) + words(x, y))
            case Show(slot):
                yield frame(wire.SHOW, _slot(slot))
            case Clear():
                yield frame(wire.CLEAR)


def _paint(paint: Paint, pen: int) -> Iterator[bytes]:
    fills, points = paint.fills, paint.points
    if fills and len(points) == 1:  # cheaper as one more fill than in a frame of its own
        x, y = points[0]
        fills, points = [*fills, Box(x, y, x + 1, y + 1)], []
    data, area = b"", 0
    for box in fills:
        if data and (len(data) == wire.MAX_DATA or area + box.area > MAX_FILL_AREA):
            yield frame(wire.FILLS[pen], data)
            data, area = b"", 0
        data += _corners(box)
        area += box.area
    if data:
        yield frame(wire.FILLS[pen], data)
    most = wire.MAX_DATA // POINT_BYTES
    for start in range(0, len(points), most):
        part = points[start : start + most]
        yield frame(wire.POINTS[pen], words(*(value for point in part for value in point)))


def _slot(slot: int) -> bytes:
    return slot.to_bytes(1 if slot < 256 else 2, "big")


def _corners(box: Box) -> bytes:
    return words(box.left, box.top, box.right - 1, box.bottom - 1)
