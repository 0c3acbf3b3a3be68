"""JPEG as DWIN's screens take it: baseline only, and as stored, whatever its EXIF data says.

T5UIC1 application guide v2.3, SD card interface; T5L_DGUSII Application Development Guide v1.0, 3.2.1.
"""

import io
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from functools import cache

import numpy as np
from PIL import Image, JpegImagePlugin

from ..errors import InputError
from ..i18n import tr
from ..palette import RGB565, Pixels, Rgb
from .pictures import decode_picture

MAX_SIDE = 4096
APP0, DQT, SOF0, DHT, SOS, DRI = 0xE0, 0xDB, 0xC0, 0xC4, 0xDA, 0xDD
_JFIF = APP0, b"JFIF\0\1\1\0\0\1\0\1\0\0"
_SAMPLINGS = b"\x11\x11\x11", b"\x22\x11\x11"
FULL_COLOUR, HALF_COLOUR = 0, 2  # Pillow's names for 4:4:4 and 4:2:0, the two that stock files use


def _damaged() -> InputError:
    return InputError(tr("It is not a JPEG, or is damaged or cut short; save it again as a baseline JPEG."))


def _check_sides(width: int, height: int) -> None:
    if max(width, height) > MAX_SIDE:
        problem = tr("It is {width}×{height}, far larger than the screen; scale it down.")
        raise InputError(problem.format(width=width, height=height))


def header(data: bytes) -> Image.Image:
    """The picture with its pixels not yet read."""
    try:
        return JpegImagePlugin.JpegImageFile(io.BytesIO(data))
    except Exception as error:  # Pillow meets bad data with many kinds of error
        raise _damaged() from error


def decode(data: bytes) -> Pixels:
    return RGB565.from_rgb(decode_rgb(data))


def decode_rgb(data: bytes) -> Rgb:
    """Raises InputError for what the screen could not show."""
    image = header(data)
    if image.info.get("progressive"):
        raise InputError(tr("It is a progressive JPEG, which the screen cannot show; save it as baseline."))
    if image.mode == "CMYK":
        raise InputError(tr("It is a CMYK JPEG; save it in RGB."))
    _check_sides(*image.size)
    try:
        return np.asarray(image.convert("RGB"))
    except MemoryError:
        raise
    except Exception as error:
        raise _damaged() from error


def segments(data: bytes) -> tuple[list[tuple[int, bytes]], bytes]:
    """The marker and contents of each segment up to SOS, and the scan that follows."""
    found, at = [], 2
    while data.startswith(b"\xff\xd8") and data.startswith(b"\xff", at) and at + 4 <= len(data):
        marker, end = data[at + 1], at + 2 + max(int.from_bytes(data[at + 2 : at + 4]), 2)
        found.append((marker, data[at + 4 : end]))
        if marker == SOS and found[-1][1]:
            return found, data[end:]
        at = end
    raise _damaged()


def join(parts: Iterable[tuple[int, bytes]]) -> bytes:
    return b"\xff\xd8" + b"".join(
        bytes([0xFF, marker]) + (len(body) + 2).to_bytes(2) + body for marker, body in parts
    )


def _tables(parts: Iterable[tuple[int, bytes]], wanted: int) -> Iterator[tuple[int, bytes]]:
    """A segment for each quantisation or Huffman table, however the file groups them."""
    for marker, body in parts:
        while marker == wanted and body:
            size = 65 if marker == DQT else 17 + sum(body[1:17])
            yield marker, body[:size]
            body = body[size:]


@cache
def _standard_huffman() -> set[tuple[int, bytes]]:
    return set(_tables(segments(save(Image.new("RGB", (8, 8)), 75))[0], DHT))


def as_shown(data: bytes) -> bytes | None:
    """The same picture without its metadata, if it is a JPEG that a screen shows as it is meant."""
    try:
        (parts, scan), image = segments(data), header(data)
        decode_rgb(data)
    except InputError:
        return None
    named, huffman, quantisers = dict(parts), list(_tables(parts, DHT)), list(_tables(parts, DQT))
    plain = (
        named.get(SOF0, b"")[7::3] in _SAMPLINGS
        and not any(named.get(DRI, b""))
        and set(huffman) == _standard_huffman()
        and all(table[0] < 16 for _, table in quantisers)
        and image.info.get("adobe_transform", 1) == 1
    )
    # EXIF may turn it, and a profile may change its colours.
    if not plain or not np.array_equal(decode_picture(data), decode_rgb(data)):
        return None
    first = APP0, named.get(APP0, b"")
    return (
        join(
            [
                first if first[1].startswith(b"JFIF") else _JFIF,
                *quantisers,
                (SOF0, named[SOF0]),
                *huffman,
                parts[-1],
            ]
        )
        + scan
    )


def save(image: Image.Image, quality: int, subsampling: int = FULL_COLOUR) -> bytes:
    file = io.BytesIO()
    image.save(file, "JPEG", quality=quality, subsampling=subsampling)
    return file.getvalue()


def _best_that_fits(image: Image.Image, subsampling: int, best: int, limit: int) -> bytes | None:
    if len(data := save(image, best, subsampling)) <= limit:
        return data
    qualities = range(best, 0, -1)
    first = bisect_left(qualities, True, key=lambda quality: len(save(image, quality, subsampling)) <= limit)
    return save(image, qualities[first], subsampling) if first < len(qualities) else None


def encode(
    rgb: Rgb, limit: int, best: int = 100, samplings: Iterable[int] = (FULL_COLOUR, HALF_COLOUR)
) -> bytes:
    """The truest JPEG of at most `limit` bytes: of the best quality at each colour resolution, the closer."""
    image = Image.fromarray(rgb)
    _check_sides(*image.size)
    found = [data for kind in samplings if (data := _best_that_fits(image, kind, best, limit))]
    if not found:
        raise InputError(
            tr("The picture does not fit {limit} KB at any JPEG quality; simplify it.", limit=limit >> 10)
        )
    if len(found) == 1:
        return found[0]
    return min(
        found, key=lambda data: np.square(np.asarray(header(data), np.int32) - rgb).sum(dtype=np.int64)
    )
