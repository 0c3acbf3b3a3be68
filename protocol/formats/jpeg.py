"""JPEG as the screen takes it: baseline only, and as stored, whatever its EXIF data says.

T5UIC1 application guide v2.3, SD card interface.
"""

import io
from bisect import bisect_left

import numpy as np
from PIL import Image, JpegImagePlugin

from ..errors import InputError
from ..i18n import tr
from ..palette import RGB565, Pixels, Rgb

MAX_SIDE = 1024  # over twice the largest panel
_FULL_COLOUR, _HALF_COLOUR = 0, 2  # Pillow's names for 4:4:4 and 4:2:0, the two that stock files use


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
    """Raises InputError for what the screen could not show."""
    image = header(data)
    if image.info.get("progressive"):
        raise InputError(tr("It is a progressive JPEG, which the screen cannot show; save it as baseline."))
    if image.mode == "CMYK":
        raise InputError(tr("It is a CMYK JPEG; save it in RGB."))
    _check_sides(*image.size)
    try:
        return RGB565.from_rgb(np.asarray(image.convert("RGB")))
    except Exception as error:
        raise _damaged() from error


def _best_that_fits(image: Image.Image, subsampling: int, best: int, limit: int) -> bytes | None:
    def save(quality: int) -> bytes:
        file = io.BytesIO()
        image.save(file, "JPEG", quality=quality, subsampling=subsampling)
        return file.getvalue()

    qualities = range(best, 0, -1)
    first = bisect_left(qualities, True, key=lambda quality: len(save(quality)) <= limit)
    return save(qualities[first]) if first < len(qualities) else None


def encode(rgb: Rgb, limit: int, best: int = 100) -> bytes:
    """The truest JPEG of at most `limit` bytes: of the best quality at each colour resolution, the closer."""
    image = Image.fromarray(rgb)
    _check_sides(*image.size)
    found = [
        data for kind in (_FULL_COLOUR, _HALF_COLOUR) if (data := _best_that_fits(image, kind, best, limit))
    ]
    if not found:
        raise InputError(
            tr("The picture does not fit {limit} KB at any JPEG quality; simplify it.", limit=limit >> 10)
        )
    return min(
        found, key=lambda data: np.square(np.asarray(header(data), np.int32) - rgb).sum(dtype=np.int64)
    )
